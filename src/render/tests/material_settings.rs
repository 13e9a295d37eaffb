//! Culling, texture filtering, the size of points, and outline shells.

use super::*;
use crate::geometry::mesh::Topology;

fn named(name: &str) -> Material {
    Material { name: name.into(), ..Material::default() }
}

#[test]
fn culling_is_set_for_each_material() {
    let backs = |double_sided| {
        let mut quads = vec![quad([-1.0, -1.0], [0.0, 1.0], 0.0, 0), quad([0.0, -1.0], [1.0, 1.0], 0.0, 1)];
        for quad in &mut quads {
            quad.indices.reverse();
        }
        model(quads, vec![Material { double_sided, ..named("left") }, Material { double_sided, ..named("right") }])
    };
    with_renderer(|renderer| {
        for (double_sided, cull, expected) in [(false, "none", [255, 0]), (true, "back", [0, 255])] {
            let style = format!("unlit materials.left.surface.cull={cull}");
            let picture = draw(renderer, backs(double_sided), &style, &front_view(16));
            assert_eq!([-0.5, 0.5].map(|x| at(&picture, x, 0.0)[3]), expected, "{cull}");
        }
    });
}

#[test]
fn the_filter_setting_overrides_the_files() {
    let ramp = |magnify| {
        let mut texture = Texture::new(0);
        texture.sampler.magnify = magnify;
        let material = Material { base_texture: Some(texture), ..named("ramp") };
        let mut ramp = model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![material]);
        ramp.images = vec![Image::from_fn(2, 1, |x, _| [[0, 0, 0, 255], [255; 4]][x as usize]).into()];
        ramp
    };
    with_renderer(|renderer| {
        use crate::asset::material::Filter::{Linear, Nearest};
        for (own, setting, is_sharp) in
            [(Linear, "auto", false), (Linear, "nearest", true), (Nearest, "auto", true), (Nearest, "linear", false)]
        {
            let picture =
                draw(renderer, ramp(own), &format!("unlit materials.ramp.surface.filter={setting}"), &front_view(32));
            assert_eq!(at(&picture, -0.1, 0.0)[0] == 0, is_sharp, "{own:?} with {setting}");
        }
    });
}

#[test]
fn points_grow_with_the_picture() {
    let point = || {
        let point = Primitive {
            topology: Topology::Points,
            positions: vec![Vec3::new(0.01, 0.01, 0.0)],
            indices: vec![0],
            ..Primitive::default()
        };
        model(vec![point], vec![Material::default()])
    };
    with_renderer(|renderer| {
        for (size, style, width) in [
            (100, "toon", 1),
            (500, "toon", 2),
            (1000, "toon", 4),
            (1000, "blueprint", 4),
            (100, "toon surface.point_size=9px", 9),
        ] {
            let picture = draw(renderer, point(), &format!("{style} samples=1"), &front_view(size));
            let covered = picture.pixels.iter().filter(|pixel| pixel[3] > 0).count();
            assert_eq!(covered, width * width, "{style} at {size}");
        }
    });
}

#[test]
fn an_outline_shell_is_a_rim_that_neither_shades_nor_is_inked() {
    let ball = || shape("sphere:48", DMat4::from_scale(glam::DVec3::splat(0.7)));
    let wrapped = || {
        let mut wrapped = ball();
        let mut shell = wrapped.meshes[0].primitives[0].clone();
        shell.material = 1;
        shell.indices.reverse();
        for (position, normal) in shell.positions.iter_mut().zip(&mut shell.normals) {
            *position *= 1.2;
            *normal = -*normal;
        }
        wrapped.meshes[0].primitives.push(shell);
        wrapped.materials.push(Material { base_color: glam::Vec4::W, is_outline_shell: true, ..Material::default() });
        wrapped
    };
    with_renderer(|renderer| {
        let style = "toon ink.width=6px ink.color=red ink.tint=0";
        let bare = draw(renderer, ball(), style, &front_view(128));
        let picture = draw(renderer, wrapped(), style, &front_view(128));
        assert_near(at(&picture, -0.2, 0.3), at(&bare, -0.2, 0.3));
        assert_near(at(&picture, 0.81, 0.0), [0, 0, 0, 255]);
        assert_eq!(at(&picture, 0.87, 0.0)[3], 0);
    });
}
