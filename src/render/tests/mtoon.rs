//! MToon against the formulas of its specification.

use glam::{DVec3, Vec4};

use super::reference::cast;
use super::*;
use crate::Light;
use crate::asset::material::{Filter, MToon, OutlineWidth, RenderQueue};

fn material(mtoon: MToon) -> Material {
    Material { mtoon: Some(Box::new(mtoon)), ..Material::default() }
}

#[test]
fn lighting_illumination_emission_matcap_and_rim_follow_the_specification() {
    let (base, shade, emission, rim) =
        (DVec3::new(0.6, 0.4, 0.3), DVec3::new(0.1, 0.05, 0.2), DVec3::new(0.0, 0.05, 0.0), DVec3::new(0.3, 0.1, 0.0));
    let mut model = shape("sphere:24", DMat4::IDENTITY);
    let flat = |image| Some(Texture::new(image));
    // As colour, 188 is 0.503; the matcap is white above its middle and black below.
    model.images = vec![
        Image::filled(1, 1, [188, 255, 255, 255]).into(),
        Image::from_fn(64, 64, |_, y| [[255; 4], [0, 0, 0, 255]][y as usize / 32]).into(),
    ];
    model.materials[0] = Material {
        base_color: base.as_vec3().extend(1.0),
        emission: emission.as_vec3(),
        ..material(MToon {
            shade_color: shade.as_vec3(),
            shade_texture: flat(0),
            shading_shift: -0.4,
            shading_shift_texture: flat(0),
            shading_shift_texture_scale: 0.3,
            shading_toony: 0.6,
            gi_equalization: 0.25,
            matcap_color: Vec3::Z * 0.2,
            matcap_texture: flat(1),
            rim_color: rim.as_vec3(),
            rim_texture: flat(0),
            rim_lighting_mix: 0.5,
            rim_fresnel_power: 3.0,
            rim_lift: 0.1,
            ..MToon::default()
        })
    };
    // The specification says to ignore them.
    model.meshes[0].primitives[0].colors = vec![Vec4::W; model.meshes[0].vertex_count()];
    let mut view = View { light: Light::Direction([1.0, 0.5, 0.5]), ..View::new(64, 64) };
    (view.camera.position, view.camera.target) = (Some([1.0, 1.0, 4.0]), Some([0.0; 3]));
    let hits = cast(&model.meshes[0].primitives[0], DMat4::IDENTITY, &view);
    with_renderer(|renderer| {
        let picture = draw(renderer, model, "mtoon samples=1 light.color=#ffffbc mtoon.sky=#0000bc", &view);
        let (texel, light) = (DVec3::new(0.503, 1.0, 1.0), DVec3::new(1.0, 1.0, 0.503));
        let mut judged = 0;
        for (hit, pixel) in hits.iter().zip(picture.pixels).filter_map(|(hit, pixel)| Some((hit.as_ref()?, pixel))) {
            let (n, v, l) =
                (hit.vector(|v| v.n).normalize(), hit.vector(|v| v.to_eye).normalize(), hit.vector(|v| v.l));
            let shading = ((n.dot(l) - 0.4 + 188.0 / 255.0 * 0.3 + 0.4) / 0.8).clamp(0.0, 1.0);
            let gi = DVec3::Z * 0.503 * ((n.y * 0.5 + 0.5) * 0.75 + 0.5 * 0.25);
            let up = v.cross(DVec3::new(v.z, 0.0, -v.x).normalize()).dot(n);
            let rim = DVec3::Z * 0.2 * f64::from(up > 0.0) + rim * (1.1 - n.dot(v)).clamp(0.0, 1.0).powi(3);
            let color = (shade * texel).lerp(base, shading) * light
                + gi * base
                + emission
                + rim * texel * DVec3::ONE.lerp(light + gi, 0.5);
            if up.abs() > 0.15 && n.dot(v) > 0.25 {
                assert_near(pixel, opaque(color.map(encoded)));
                judged += 1;
            }
        }
        assert!(judged > 1500);
    });
}

#[test]
fn outlines_have_their_width_in_the_world_or_on_the_screen() {
    with_renderer(|renderer| {
        // The picture is 2 high, so both are 0.1 wide.
        for outline in [OutlineWidth::World(0.1), OutlineWidth::Screen(0.05)] {
            let mut model = shape("sphere", DMat4::from_scale(DVec3::splat(0.5)));
            model.materials[0] = material(MToon {
                outline,
                outline_color: Vec3::X,
                outline_lighting_mix: 0.0,
                shade_color: Vec3::ONE,
                shading_toony: 1.0,
                ..MToon::default()
            });
            let picture = draw(renderer, model, "mtoon", &front_view(200));
            assert_eq!(
                [0.48, 0.52, 0.58, 0.62].map(|x| at(&picture, x, 0.0)),
                [[255; 4], [255, 0, 0, 255], [255, 0, 0, 255], [0; 4]]
            );
        }
    });
}

#[test]
fn uvs_scroll_and_turn_with_time() {
    let corners = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4]];
    with_renderer(|renderer| {
        // The top left of the quad, at UV (1/4, 1/4), moves to (3/4, 1/4) or turns to (1/4, 3/4).
        for (uv_scroll, uv_rotation, expected) in
            [(Vec2::X * 0.25, 0.0, corners[1]), (Vec2::ZERO, std::f32::consts::FRAC_PI_4, corners[2])]
        {
            let mut texture = Texture::new(0);
            texture.sampler.magnify = Filter::Nearest;
            let material = Material {
                base_texture: Some(texture),
                ..material(MToon { uv_scroll, uv_rotation, ..MToon::default() })
            };
            let images = vec![Image::from_fn(2, 2, |x, y| corners[(x + 2 * y) as usize]).into()];
            let scene = Scene {
                time: 2.0,
                ..Scene::new(Asset { images, ..model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![material]) })
            };
            assert_eq!(at(&renderer.render(&scene, &style("mtoon"), &front_view(16)).unwrap(), -0.5, 0.5), expected);
        }
    });
}

#[test]
fn the_render_queue_outranks_distance() {
    let layer = |color: Vec3, offset| Material {
        base_color: color.extend(1.0),
        alpha: Alpha::Blend,
        render_queue: Some(RenderQueue { writes_depth: false, offset }),
        ..material(MToon::default())
    };
    let model = model(
        vec![quad([-1.0; 2], [1.0; 2], 0.0, 0), quad([-1.0; 2], [1.0; 2], 1.0, 1)],
        vec![layer(Vec3::X, 0), layer(Vec3::Z, -1)],
    );
    with_renderer(|renderer| {
        assert_eq!(at(&draw(renderer, model, "mtoon", &front_view(8)), 0.0, 0.0), [255, 0, 0, 255])
    });
}

#[test]
fn an_unlit_material_keeps_its_queue_and_its_depth_write() {
    let layer = |color: Vec3, writes_depth, offset| Material {
        base_color: color.extend(0.5),
        alpha: Alpha::Blend,
        render_queue: Some(RenderQueue { writes_depth, offset }),
        ..Material::default()
    };
    with_renderer(|renderer| {
        for description in ["unlit", "mtoon", "toon ink.width=0 toon.sky=0 toon.rim=0 toon.highlight=0"] {
            let mut centre = |near: Material| {
                let quads = vec![quad([-1.0; 2], [1.0; 2], 0.0, 0), quad([-1.0; 2], [1.0; 2], 1.0, 1)];
                let model = model(quads, vec![layer(Vec3::X, false, 0), near]);
                at(&draw(renderer, model, description, &front_view(8)), 0.0, 0.0)
            };
            let [red, _, blue, _] = centre(layer(Vec3::Z, false, -1));
            assert!(red > blue && blue > 40, "{description}: the far red is drawn last");
            let [.., alpha] = centre(layer(Vec3::Z, true, 0));
            assert!(alpha.abs_diff(128) <= 1, "{description}: the near blue hides the red");
        }
    });
}

#[test]
fn a_declared_material_uses_it_unless_a_style_is_named() {
    let scene = Scene::new(model(
        vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)],
        vec![material(MToon { shade_color: Vec3::Y, ..MToon::default() })],
    ));
    let view = View { light: Light::Direction([0.0, 0.0, -1.0]), ..front_view(16) };
    with_renderer(|renderer| {
        let is_mtoon = [Style::default(), style("toon"), style("toon mtoon.declared=true materials.*.shading=cel")]
            .map(|style| at(&renderer.render(&scene, &style, &view).unwrap(), 0.0, 0.0) == [0, 255, 0, 255]);
        assert_eq!(is_mtoon, [true, false, false]);
    });
}
