use std::collections::HashMap;

use glam::Vec4;

use super::inspect::{albedo, assert_albedo, shown};
use super::samples::packages::{Vox, vox_scene};
use super::*;
use crate::asset::material::Alpha;
use crate::geometry::Bounds;

fn block(size: [u8; 3], color: impl Fn([u8; 3]) -> u8) -> Vox {
    let mut voxels = Vec::new();
    for x in 0..size[0] {
        for y in 0..size[1] {
            for z in 0..size[2] {
                voxels.push([x, y, z, color([x, y, z])]);
            }
        }
    }
    voxels.retain(|&[.., color]| color != 0);
    Vox::default().model(size.map(u32::from), &voxels)
}

#[test]
fn a_block_of_one_colour_is_twelve_triangles_with_z_up() {
    let scene = load("a.vox", block([2, 4, 6], |_| 1).bytes());
    assert_eq!(scene.asset().meshes[0].triangle_count(), 12);
    assert_eq!(
        Bounds::of(corners(&scene)),
        Bounds { min: DVec3::new(-1.0, -3.0, -2.0), max: DVec3::new(1.0, 3.0, 2.0) }
    );
}

#[test]
fn merged_faces_close_without_t_junctions_and_enclose_every_voxel() {
    let color = |[x, y, z]: [u8; 3]| if z > x + y / 2 { 0 } else { 1 + u8::from(x == 3 && y > 1) };
    let scene = load("a.vox", block([7, 6, 5], color).bytes());
    let mut balance = HashMap::new();
    let mut volume = 0.0;
    for &[a, b, c] in corners(&scene).as_chunks::<3>().0 {
        assert!((b - a).cross(c - a).length() > 0.0);
        volume += a.dot(b.cross(c)) / 6.0;
        let [a, b, c] = [a, b, c].map(|corner| (corner * 2.0).round().as_ivec3().to_array());
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
        }
    }
    assert!(balance.values().all(|&balance| balance == 0));
    let voxel_count: u32 = (0..7).flat_map(|x| (0..6).map(move |y| (x + y / 2 + 1).min(5))).sum();
    assert!((volume - f64::from(voxel_count)).abs() < 1e-6, "{volume} is not {voxel_count}");
}

#[test]
fn colours_come_from_the_palette_or_the_default_one() {
    assert_albedo(
        &load("a.vox", block([1; 3], |_| 2).palette(&[[0; 4], [0, 255, 0, 0]]).bytes()),
        [0.0, 1.0, 0.0, 1.0],
    );
    for (color, expected) in [
        (1, Vec3::ONE),
        (6, Vec3::new(1.0, 1.0, 0.0)),
        (36, Vec3::X),
        (226, Vec3::Y * 0.855),
        (255, Vec3::splat(0.0056)),
    ] {
        assert_albedo(&load("a.vox", block([1; 3], |_| color).bytes()), expected.extend(1.0));
    }
}

#[test]
fn the_scene_graph_places_and_hides_models() {
    let mut scene = load("a.vox", vox_scene().bytes());
    assert_eq!(shown(&scene), ["Bar"]);
    assert_eq!(
        Bounds::of(corners(&scene)),
        Bounds { min: DVec3::new(9.0, 5.0, -1.0), max: DVec3::new(10.0, 6.0, 1.0) }
    );
    scene.show_only(&["Sketch"]).unwrap();
    assert_eq!(shown(&scene), ["Sketch"]);
}

#[test]
fn glass_shows_what_it_covers_and_lights_glow() {
    let vox = block([3; 3], |voxel| if voxel == [1; 3] { 2 } else { 1 })
        .palette(&[[255; 4], [255, 0, 0, 255]])
        .material(1, &[("_type", "_glass"), ("_trans", "1")])
        .material(2, &[("_type", "_emit"), ("_emit", "0.5")]);
    let scene = load("a.vox", vox.bytes());
    let [glass, core] = &scene.asset().meshes[0].primitives[..] else { panic!("two materials") };
    assert_eq!([glass.triangles().len(), core.triangles().len()], [12, 12]);
    assert!(scene.asset().materials[glass.material].alpha == Alpha::Blend && albedo(&scene, glass).w < 0.5);
    assert_eq!(scene.asset().materials[core.material].emission, Vec3::X * 0.5);
    assert_eq!(albedo(&scene, core), Vec4::new(1.0, 0.0, 0.0, 1.0));
}

#[test]
fn further_frames_warn() {
    let scene = load("a.vox", block([1; 3], |_| 1).model([1; 3], &[[0, 0, 0, 2]]).bytes());
    assert_eq!(shown(&scene).len(), 1);
    assert_warns(&scene, "first frame");
}

#[test]
fn bad_files_are_refused() {
    let whole = vox_scene().bytes();
    for length in [6, 19, 44, 58, whole.len() / 2, whole.len() - 1] {
        assert_refused("a.vox", &whole[..length], "cut off");
    }
    let mut countless = whole.clone();
    countless[56..60].fill(0xff);
    assert_refused("a.vox", countless, "cut off");
    assert_refused("a.vox", Vox::default().model([1, 1, 100_000], &[]).bytes(), "over the limit of 256");

    let voxel = || block([1; 3], |_| 1);
    assert_refused("a.vox", voxel().transform([0, 1, 0], &[], &[]).group(1, &[0]).bytes(), "cycle");
    assert_refused("a.vox", voxel().shape(0, 3).bytes(), "model 3");
    let doublings = (0..40).fold(voxel(), |vox, id| vox.group(id, &[id + 1, id + 1]));
    assert_refused("a.vox", doublings.shape(40, 0).bytes(), "more than the limit");
}

#[test]
fn a_palette_may_list_only_the_colours_in_use() {
    let short =
        |color: u8| load("a.vox", block([1; 3], |_| color).chunk(b"RGBA", &[&[0; 4], &[0, 255, 0, 255]]).bytes());
    assert_albedo(&short(2), [0.0, 1.0, 0.0, 1.0]);
    assert!(short(2).warnings().is_empty());
    assert_warns(&short(3), "past the end of its palette");
}

#[test]
fn old_materials_are_read_as_the_new_ones_that_replaced_them() {
    for (kind, name) in [(2_u32, "_glass"), (3, "_emit")] {
        let fields = [1_u32.to_le_bytes(), kind.to_le_bytes(), 0.5_f32.to_le_bytes(), [0; 4]];
        let old = load("a.vox", block([1; 3], |_| 1).chunk(b"MATT", &[fields.as_flattened()]).bytes());
        let new = load("a.vox", block([1; 3], |_| 1).material(1, &[("_type", name), ("_weight", "0.5")]).bytes());
        assert_ne!(old.asset().materials[0].name, "voxels");
        assert_eq!(contents(&old), contents(&new));
    }
}
