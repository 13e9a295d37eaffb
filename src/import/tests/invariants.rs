//! What the importers promise the renderer.

use crate::asset::Asset;
use crate::asset::clip::Interpolation;
use crate::geometry::mesh::{Mesh, Primitive, Topology};

pub(super) fn assert_sound(asset: &Asset) {
    assert!(asset.file_to_world.is_finite());
    assert_nodes(asset);
    for mesh in &asset.meshes {
        assert!(!mesh.primitives.is_empty());
        mesh.primitives.iter().for_each(|primitive| assert_primitive(asset, mesh, primitive));
    }
    let mut is_used = vec![false; asset.images.len()];
    for material in &mut asset.materials.clone() {
        let printed = format!("{:?}", crate::asset::material::Material { name: String::new(), ..material.clone() });
        assert!(!printed.contains("NaN") && !printed.contains("inf"), "{printed}");
        for texture in material.slots_mut().into_iter().flatten() {
            assert!(texture.uv_set < 2);
            is_used[texture.image] = true;
        }
    }
    assert!(!is_used.contains(&false));
    assert!(
        asset
            .images
            .iter()
            .map(|image| image.full_size().unwrap())
            .all(|image| image.width > 0 && image.pixels.len() == (image.width * image.height) as usize)
    );
    let mut joints = asset.skins.iter().flat_map(|skin| &skin.joints);
    assert!(joints.all(|joint| joint.node < asset.nodes.len() && joint.mesh_to_joint.is_finite()));
    assert!(asset.cameras.iter().all(|camera| camera.node < asset.nodes.len()));
    assert_clips(asset);
    let Some(avatar) = &asset.avatar else { return };
    assert!(avatar.bones.values().all(|&node| node < asset.nodes.len()));
    for expression in &avatar.expressions {
        assert!(expression.morphs.iter().all(|bind| bind.target < asset.nodes[bind.node].morph_weights.len()));
        assert!(expression.colors.iter().all(|bind| bind.material < asset.materials.len() && bind.target.is_finite()));
        assert!(expression.uv_transforms.iter().all(|bind| bind.material < asset.materials.len()));
    }
}

fn assert_nodes(asset: &Asset) {
    for (index, node) in asset.nodes.iter().enumerate() {
        assert!(node.parent.is_none_or(|parent| parent < index));
        assert!(node.rest.rotation.is_normalized() && node.rest.matrix().is_finite());
        assert!(node.matrix.iter().chain(&node.instances).all(|matrix| matrix.is_finite()));
        let mesh = node.mesh.map(|mesh| &asset.meshes[mesh]);
        assert_eq!(node.morph_weights.len(), mesh.map_or(0, |mesh| mesh.morph_names.len()));
        assert!(node.morph_weights.iter().all(|weight| weight.is_finite()));
        if let Some(skin) = node.skin {
            let influences = mesh.unwrap().primitives.iter().flat_map(|primitive| &primitive.influence_sets).flatten();
            assert!(
                influences
                    .flat_map(|four| four.joints)
                    .all(|joint| usize::from(joint) < asset.skins[skin].joints.len())
            );
        }
    }
}

fn assert_primitive(asset: &Asset, mesh: &Mesh, primitive: &Primitive) {
    let Primitive {
        topology,
        indices,
        material,
        positions,
        normals,
        tangents,
        uvs,
        colors,
        influence_sets,
        morph_targets,
    } = primitive;
    let count = positions.len();
    let corners = match topology {
        Topology::Triangles => 3,
        Topology::Lines => 2,
        Topology::Points => 1,
    };
    assert!(
        !indices.is_empty() && indices.len() % corners == 0 && indices.iter().all(|&index| (index as usize) < count)
    );
    assert!(*material < asset.materials.len());
    assert!(*topology != Topology::Triangles || normals.len() == count);
    let deltas = || morph_targets.iter().flat_map(|target| [&target.positions, &target.normals]);
    let lengths = [normals.len(), tangents.len(), uvs[0].len(), uvs[1].len(), colors.len()];
    assert!(lengths.into_iter().chain(deltas().map(Vec::len)).all(|length| length == 0 || length == count));
    assert!(morph_targets.is_empty() || morph_targets.len() == mesh.morph_names.len());
    assert!(positions.iter().chain(deltas().flatten()).all(|vector| vector.is_finite()));
    assert!(normals.iter().all(|normal| normal.is_normalized()));
    assert!(tangents.iter().all(|tangent| tangent.truncate().is_normalized() && tangent.w.abs() == 1.0));
    assert!(uvs.iter().flatten().all(|uv| uv.is_finite()) && colors.iter().all(|color| color.is_finite()));
    assert!(influence_sets.iter().all(|set| set.len() == count));
    let weight_sum = |vertex| primitive.influences(vertex).map(|(_, weight)| weight).sum::<f32>();
    assert!(influence_sets.is_empty() || (0..count).all(|vertex| (weight_sum(vertex) - 1.0).abs() < 1e-4));
}

fn assert_clips(asset: &Asset) {
    for clip in &asset.clips {
        assert!(clip.duration.is_finite() && clip.duration >= 0.0);
        for channel in &clip.material_channels {
            let value_count = channel.times.len() * channel.interpolation.values_per_key();
            assert!(channel.material < asset.materials.len() && channel.times.is_sorted());
            assert_eq!(channel.values.len(), value_count * channel.property.width());
        }
        for channel in &clip.channels {
            assert!(channel.node < asset.nodes.len() && !channel.times.is_empty() && channel.times.is_sorted());
            assert!(channel.times.iter().chain(&channel.values).all(|number| number.is_finite()));
            let groups = channel.times.len() * if channel.interpolation == Interpolation::Cubic { 3 } else { 1 };
            match channel.property.width() {
                Some(width) => assert_eq!(channel.values.len(), groups * width),
                None => assert_eq!(channel.values.len() % groups, 0),
            }
        }
    }
}
