//! Many nodes and many assets: their cost, and that sharing changes no picture.

use glam::{DVec3, Vec4};

use super::*;
use crate::gpu::CommandCounts;
use crate::scene::instance::Visibility;

const CUBE_SCALE: f64 = 0.3;

/// Nodes on a grid in the plane z = 0, each turned its own way and every third a mirror image.
fn grid_matrices(side: u32) -> Vec<DMat4> {
    let mut matrices = Vec::new();
    for index in 0..side * side {
        let cell = DVec3::new((index % side).into(), (index / side).into(), 0.0) - f64::from(side - 1) / 2.0;
        let mirror = if index % 3 == 0 { -1.0 } else { 1.0 };
        let scale = DVec3::new(mirror, 1.0, 1.0) * CUBE_SCALE;
        let turn = DMat4::from_rotation_y(index.into()) * DMat4::from_rotation_x(0.4);
        matrices.push(DMat4::from_translation(cell.with_z(0.0)) * turn * DMat4::from_scale(scale));
    }
    matrices
}

fn sharing_one_mesh(side: u32) -> Asset {
    let mut asset = shape("cube", DMat4::IDENTITY);
    let node = |matrix| Node { mesh: Some(0), matrix: Some(matrix), ..Node::default() };
    asset.nodes = grid_matrices(side).into_iter().map(node).collect();
    asset
}

fn with_a_mesh_each(side: u32) -> Asset {
    let mut asset = sharing_one_mesh(side);
    asset.meshes.clear();
    for (index, node) in asset.nodes.iter_mut().enumerate() {
        asset.meshes.extend(shape("cube", DMat4::IDENTITY).meshes);
        node.mesh = Some(index);
    }
    asset
}

/// Each node gives the shared mesh's morph a weight of its own.
fn morphed_apart(side: u32) -> Asset {
    let mut asset = posing::bendy_strip();
    asset.nodes = sharing_one_mesh(side).nodes;
    for (index, node) in asset.nodes.iter_mut().enumerate() {
        node.morph_weights = vec![index as f32 / 100.0];
    }
    asset
}

/// Of a frame in which the scene has turned and its morphs have changed, but nothing is new.
fn counts(renderer: &mut Renderer, asset: Asset, description: &str) -> CommandCounts {
    let mut scene = Scene::new(asset);
    let style = style(description);
    for frame in 0..2 {
        scene = scene.turned(DVec3::ZERO, 10.0);
        if !scene.asset().meshes[0].morph_names.is_empty() {
            scene.instances[0].morphs.insert((0, 0), 2.0 + frame as f32);
        }
        renderer.render(&scene, &style, &View::new(32, 32)).unwrap();
    }
    renderer.queue.executor.counts
}

#[test]
fn barriers_and_descriptor_writes_do_not_grow_with_the_nodes() {
    with_renderer(|renderer| {
        let few = counts(renderer, sharing_one_mesh(2), "toon");
        assert!(few.barriers > 0 && few.descriptor_writes > 0 && few.draws > 0);
        assert_eq!(few.dispatches, 2);
        assert_eq!(counts(renderer, sharing_one_mesh(70), "toon"), few);

        type MakeAsset = fn(u32) -> Asset;
        let cases: [(MakeAsset, _); 3] =
            [(sharing_one_mesh, "strip ink.width=1"), (with_a_mesh_each, "toon"), (morphed_apart, "toon")];
        for (asset, description) in cases {
            let few = counts(renderer, asset(2), description);
            let many = counts(renderer, asset(9), description);
            assert_eq!((many.barriers, many.descriptor_writes), (few.barriers, few.descriptor_writes), "{description}");
        }
    });
}

#[test]
fn instanced_nodes_look_like_one_mesh_modelled_so() {
    const SIDE: u32 = 7;
    let faces = shape("cube", DMat4::IDENTITY).meshes.remove(0).primitives;
    let mut merged = Primitive::default();
    for (matrix, face) in
        grid_matrices(SIDE).into_iter().flat_map(|matrix| faces.iter().map(move |face| (matrix, face)))
    {
        let first = merged.positions.len() as u32;
        let mut indices: Vec<u32> = face.indices.iter().map(|index| first + index).collect();
        if matrix.determinant() < 0.0 {
            indices.reverse();
        }
        let matrix = matrix.as_mat4();
        merged.indices.extend(indices);
        merged.positions.extend(face.positions.iter().map(|&position| matrix.transform_point3(position)));
        merged.normals.extend(face.normals.iter().map(|&normal| matrix.transform_vector3(normal).normalize()));
    }
    let view = View::new(384, 384);
    with_renderer(|renderer| {
        // Contact shading is worked out for each mesh alone.
        for description in ["toon contact.mode=off", "strip"] {
            let expected = draw(renderer, model(vec![merged.clone()], vec![Material::default()]), description, &view);
            for asset in [sharing_one_mesh(SIDE), with_a_mesh_each(SIDE)] {
                let share = share_that_differs(&draw(renderer, asset, description, &view), &expected, 8);
                assert!(share < 0.002, "{description}: {share}");
            }
        }
    });
}

#[test]
fn what_is_out_of_view_is_not_drawn_unless_its_ink_or_shadow_reaches_in() {
    let beside = |x: f64, z: f64| {
        let mut asset = model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![Material::default()]);
        asset.meshes.push(Mesh::new("other", vec![quad([0.0, -0.5], [1.0, 0.5], 0.0, 0)]));
        let matrix = Some(DMat4::from_translation(DVec3::new(x, 0.0, z)));
        asset.nodes.push(Node { mesh: Some(1), matrix, ..Node::default() });
        asset
    };
    with_renderer(|renderer| {
        for (x, draws) in [(0.9, 2), (1.5, 1), (-2.5, 1)] {
            draw(renderer, beside(x, 0.5), "unlit samples=1", &front_view(64));
            assert_eq!(renderer.queue.executor.counts.draws, draws, "at {x}");
        }
        let inked = draw(renderer, beside(1.15, 0.5), "unlit ink.width=20 ink.color=red ink.tint=0", &front_view(64));
        assert_eq!(at(&inked, 0.95, 0.0), [255, 0, 0, 255]);

        let view = View { light: crate::Light::Direction([1.0, 0.0, 1.0]), ..front_view(64) };
        let shadowed = draw(renderer, beside(2.0, 2.0), toon::TWO_TONE, &view);
        assert_eq!([-0.5, 0.5].map(|x| at(&shadowed, x, 0.0)[0]), [255, 0]);
    });
}

#[test]
fn a_skinned_mesh_is_culled_by_where_its_joints_take_it() {
    let mut asset = posing::bendy_strip();
    asset.nodes[1].rest.translation.x = -5.0;
    asset.nodes[2].rest.translation.x = 5.0;
    with_renderer(|renderer| assert_eq!(at(&draw(renderer, asset, "unlit", &front_view(64)), 0.0, 0.68)[3], 255));
}

fn colored_quad(base_color: Vec4, left: f32, z: f32) -> Scene {
    Scene::new(model(
        vec![quad([left, -0.5], [left + 1.0, 0.5], z, 0)],
        vec![Material { base_color, ..Material::default() }],
    ))
}

fn red_before_blue() -> Scene {
    let mut scene = colored_quad(Vec4::new(1.0, 0.0, 0.0, 1.0), -0.75, 0.5);
    scene.instances.extend(colored_quad(Vec4::new(0.0, 0.0, 1.0, 1.0), -0.25, 0.0).instances);
    scene
}

#[test]
fn several_assets_stay_resident_until_no_scene_holds_them() {
    let both = red_before_blue();
    let other = Scene::new(shape("sphere:64", DMat4::IDENTITY));
    let style = style("unlit");
    with_renderer(|renderer| {
        let uploads = |renderer: &mut Renderer, scene: &Scene| {
            renderer.render(scene, &style, &front_view(16)).unwrap();
            renderer.timings().passes.iter().any(|pass| pass.name == "upload")
        };
        assert_eq!([&both, &other, &both, &other].map(|scene| uploads(renderer, scene)), [true, true, false, false]);

        let with_other = renderer.gpu().allocated_bytes();
        drop(other);
        let picture = renderer.render(&both, &style, &front_view(16)).unwrap();
        assert_eq!([0.0, 0.5].map(|x| at(&picture, x, 0.0)), [[255, 0, 0, 255], [0, 0, 255, 255]]);
        assert!(renderer.gpu().allocated_bytes() < with_other);
    });
}

#[test]
fn a_holdout_hides_without_showing_and_a_shadow_only_object_does_neither() {
    const BLUE: [u8; 4] = [0, 0, 255, 255];
    let mut scene = red_before_blue();
    with_renderer(|renderer| {
        for description in ["unlit ink.width=4", "unlit samples=1 ink.width=1 ink.method=pixels"] {
            for (visibility, overlap) in [(Visibility::Holdout, [0; 4]), (Visibility::ShadowOnly, BLUE)] {
                scene.instances[0].visibility.fill(visibility);
                let picture = renderer.render(&scene, &style(description), &front_view(64)).unwrap();
                assert_eq!([0.0, 0.5].map(|x| at(&picture, x, 0.0)), [overlap, BLUE]);
                assert!((0..16).all(|x| picture.pixel(x, 32) == [0; 4]), "neither has an outline");
            }
        }
    });
}

#[test]
fn a_steady_frame_allocates_nothing() {
    let scene = Scene::new(sharing_one_mesh(70));
    let style = style("toon");
    with_renderer(|renderer| {
        let counts = [0.0, 5.0, 10.0].map(|degrees| {
            renderer.render(&scene.turned(DVec3::ZERO, degrees), &style, &View::new(32, 32)).unwrap();
            renderer.gpu().allocation_count()
        });
        assert_eq!(counts[1], counts[2]);
    });
}
