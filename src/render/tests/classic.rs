//! The four classic techniques against their formulas.

use glam::{DQuat, DVec3, Vec4};

use super::reference::{Hit, cast};
use super::*;
use crate::Light;
use crate::raster::relief::ReliefMap;

const LINEAR: DVec3 = DVec3::new(0.6, 0.25, 0.1);

fn sat(color: DVec3) -> DVec3 {
    color.clamp(DVec3::ZERO, DVec3::ONE)
}

/// Draws a turned, unevenly scaled shape under both kinds of camera and light. `expected` may decline to judge a pixel.
fn compare(shape_name: &str, style: &Style, expected: impl Fn(&Hit, DVec3) -> Option<DVec3>) {
    let turn = DQuat::from_rotation_x(0.6) * DQuat::from_rotation_z(0.3);
    let matrix = DMat4::from_scale_rotation_translation(DVec3::new(0.8, 1.3, 1.1), turn, DVec3::new(0.1, -0.1, 0.2));
    let mut model = shape(shape_name, matrix);
    model.materials[0].base_color = Vec4::from((LINEAR.as_vec3(), 1.0));
    let scene = Scene::new(model);
    with_renderer(|renderer| {
        for (orthographic, light) in
            [(false, Light::Position([2.5, 1.0, 2.0])), (true, Light::Direction([-1.0, 0.2, 0.8]))]
        {
            let mut view = View { light, ..View::new(96, 72) };
            (view.camera.position, view.camera.target) = (Some([0.5, 0.4, 4.5]), Some([0.0; 3]));
            (view.camera.fov, view.camera.orthographic) = (40.0, orthographic);
            let picture = renderer.render(&scene, style, &view).unwrap();
            let (mut judged, mut wrong) = (0, 0);
            for (hit, &pixel) in cast(&scene.asset().meshes[0].primitives[0], matrix, &view).iter().zip(&picture.pixels)
            {
                let wanted = match hit {
                    Some(hit) => expected(hit, LINEAR.map(encoded)).map(opaque),
                    None => (pixel != [0; 4]).then_some([0; 4]),
                };
                judged += usize::from(wanted.is_some());
                wrong += usize::from(wanted.is_some_and(|wanted| difference(pixel, wanted) > 2));
            }
            // Pixels that lie on a band's edge may round either way.
            assert!(judged > 1000 && wrong * 100 < judged, "{wrong} of {judged} pixels are wrong under {light:?}");
        }
    });
}

#[test]
fn cel_follows_its_formula() {
    let style = style(
        "cel samples=1 cel.shades=5 cel.edge_width=0.3 cel.edge_color=0.2,0,0.1 cel.ambient=0.1 cel.shininess=12 cel.specular=0.7",
    );
    compare("torus:24", &style, |hit, color| {
        let band = (hit.number(|v| v.n.dot(v.l)) * 5.0).floor() / 5.0;
        let body = if hit.number(|v| v.n.dot(v.e)) < 0.3 {
            DVec3::new(0.2, 0.0, 0.1)
        } else {
            sat(color * band + color / 5.0) + color * 0.1
        };
        let (n, e, l) =
            (hit.vector(|v| v.n).normalize(), hit.vector(|v| v.e).normalize(), hit.vector(|v| v.l).normalize());
        Some(body + 0.7 * (2.0 * n.dot(l) * n - l).dot(e).max(0.0).powi(12))
    });
}

#[test]
fn cel_with_many_shades_and_a_coloured_ambient_follows_its_formula() {
    compare(
        "torus:24",
        &style("cel samples=1 cel.shades=9 cel.edge_width=0.2 cel.ambient=0.1,0.2,0.4 cel.specular=0"),
        |hit, color| {
            let level = ((hit.number(|v| v.n.dot(v.l)) * 9.0).floor() + 1.0) / 9.0;
            Some(
                (sat(color * level) + color * DVec3::new(0.1, 0.2, 0.4))
                    * f64::from(hit.number(|v| v.n.dot(v.e)) >= 0.2),
            )
        },
    );
}

#[test]
fn white_cel_has_the_published_bands() {
    with_renderer(|renderer| {
        let view = View { light: Light::Direction([0.0, 0.0, 1.0]), ..front_view(64) };
        let picture = draw(
            renderer,
            shape("sphere", DMat4::IDENTITY),
            "cel samples=1 cel.ambient=0 cel.specular=0 cel.edge_width=0",
            &view,
        );
        let greys: std::collections::BTreeSet<u8> =
            picture.pixels.iter().filter(|pixel| pixel[3] > 0).map(|pixel| pixel[0]).collect();
        assert_eq!(Vec::from_iter(greys), [64, 128, 191, 255]);
    });
}

fn glow(hit: &Hit, exponent: f64, rejection: f64) -> f64 {
    let edge = (1.0 - hit.vector(|v| v.n).normalize().dot(hit.vector(|v| v.to_eye).normalize()))
        .clamp(0.0, 1.0)
        .powf(exponent);
    if edge < rejection { 0.0 } else { edge }
}

#[test]
fn glow_follows_its_formula() {
    let style = style("glow samples=1 glow.color=red glow.exponent=0.5 glow.rejection=0.5");
    compare("torus:24", &style, |hit, _| Some(DVec3::X * glow(hit, 0.5, 0.5)));
}

#[test]
fn glow_adds_over_another_style() {
    compare("torus:24", &style("unlit samples=1 glow.strength=0.5 glow.color=blue"), |hit, color| {
        Some(color + DVec3::Z * 0.5 * glow(hit, 2.0, 0.0))
    });
}

#[test]
fn strip_blends_between_texel_centres() {
    compare("torus:24", &style("strip samples=1 strip.ramp=#333333,#666666,#ffffff"), |hit, color| {
        let texel = (hit.number(|v| v.n.dot(v.l).max(0.0)) * 3.0 - 0.5).clamp(0.0, 2.0);
        Some(color * if texel < 1.0 { 0.2 + 0.2 * texel } else { 0.4 + 0.6 * (texel - 1.0) })
    });
}

#[test]
fn strip_from_the_view_gives_silhouettes() {
    compare(
        "torus:24",
        &style("strip samples=1 strip.ramp=black,white strip.source=view strip.filter=nearest"),
        |hit, color| Some(color * f64::from(hit.number(|v| v.n.dot(v.e).max(0.0)) >= 0.5)),
    );
}

#[test]
fn self_shadow_follows_its_formula() {
    let texels = [[190, 128, 235, 20], [70, 160, 230, 60], [128, 60, 232, 100], [128, 200, 228, 0]];
    let map = ReliefMap { layers: vec![Image::from_fn(64, 64, |x, y| texels[(x / 32 + y / 32 * 2) as usize])] };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, map.encode().unwrap()).unwrap();
    let mut style = style("self-shadow samples=1 self_shadow.light_color=1,0.9,0.5 self_shadow.ambient=0.1");
    style.set("self_shadow.map", file.path().to_str().unwrap()).unwrap();
    compare("bricks:4", &style, |hit, color| {
        let place = hit.vector(|v| v.uv.extend(0.0)).truncate() * 2.0;
        let [red, green, blue, alpha] =
            texels[(place.x as usize).min(1) + (place.y as usize).min(1) * 2].map(|byte| f64::from(byte) / 255.0);
        let light = hit.vector(|v| DVec3::new(v.l.dot(v.tangent), v.l.dot(v.n.cross(v.tangent)), v.l.dot(v.n)));
        let d = (DVec3::new(red, green, blue) * 2.0 - 1.0).dot(light);
        let lit = if d * (light.z / 2.0 + 0.5) + alpha > 0.5 { d.clamp(0.0, 1.0) } else { 0.0 };
        // Filtering blends the blocks where they meet.
        ((place.fract() - 0.5).abs().max_element() < 0.42).then(|| sat(DVec3::new(1.0, 0.9, 0.5) * lit + 0.1) * color)
    });
}
