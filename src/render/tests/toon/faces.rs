//! Faces.

use super::regions::{is_light, is_shade, region_count};
use super::*;
use crate::asset::clip::{Channel, Clip, Interpolation, Property};
use crate::asset::{Joint, Skin};
use crate::geometry::mesh::Influences;

const SIZE: u32 = 160;
const RADIUS: f32 = 0.7;

/// A coarse ball with a nose and two eye sockets, flat-shaded, as a low-polygon head is.
fn head() -> Primitive {
    let ball = shapes::build("sphere:24").unwrap().meshes.remove(0).primitives.remove(0);
    let mut head = ball.gather(&ball.indices, (0..ball.indices.len() as u32).collect());
    for position in &mut head.positions {
        let bump = |x: f32, y: f32| (-position.distance_squared(Vec3::new(x, y, 1.0).normalize()) / 0.04).exp();
        *position *= RADIUS * (1.0 + 0.3 * bump(0.0, -0.1) - 0.2 * bump(0.45, 0.25) - 0.2 * bump(-0.45, 0.25));
    }
    for (corners, normals) in head.positions.chunks(3).zip(head.normals.chunks_mut(3)) {
        normals.fill((corners[1] - corners[0]).cross(corners[2] - corners[0]).normalize_or(normals[0]));
    }
    let on_head = Influences { joints: [0; 4], weights: [1.0, 0.0, 0.0, 0.0] };
    head.influence_sets = vec![vec![on_head; head.positions.len()]];
    head
}

/// The head on a bone.
fn bust() -> Asset {
    let mut bust = model(vec![head()], vec![Material { name: "Face".into(), roughness: 0.2, ..Material::default() }]);
    bust.nodes[0].skin = Some(0);
    bust.nodes.push(Node { name: "Head".into(), ..Node::default() });
    bust.skins.push(Skin { joints: vec![Joint { node: 1, mesh_to_joint: DMat4::IDENTITY }] });
    bust
}

fn lit_at(degrees: f64) -> View {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    View { light: Light::Direction([sine, 0.0, cosine]), ..front_view(SIZE) }
}

/// The share of the head that is in shade.
fn shaded_share(picture: &Image) -> f64 {
    let count = |is_counted: fn([u8; 4]) -> bool| picture.pixels.iter().filter(|pixel| is_counted(**pixel)).count();
    count(is_shade) as f64 / (count(is_shade) + count(is_light)) as f64
}

#[test]
fn one_shade_sweeps_steadily_over_a_face_as_the_light_orbits() {
    with_renderer(|renderer| {
        let mut most_raw_regions = 0;
        for degrees in (-130..=130).step_by(10).filter(|degrees: &i32| degrees.abs() >= 30) {
            let view = lit_at(degrees.into());
            let picture = draw(renderer, bust(), &format!("{TWO_TONE} toon.thresholds=0"), &view);
            assert_eq!(region_count(&picture, is_shade), 1, "shade at {degrees} degrees");
            assert_eq!(region_count(&picture, is_light), 1, "light at {degrees} degrees");

            // The phases of the moon. The nose puts the proxy's centre a little forward of the ball's.
            let expected = (1.0 - f64::from(degrees).to_radians().cos()) / 2.0;
            let found = shaded_share(&picture);
            assert!((found - expected).abs() < 0.13, "{found} is in shade at {degrees} degrees, not {expected}");
            let further = lit_at((degrees + 10 * degrees.signum()).into());
            let gain =
                shaded_share(&draw(renderer, bust(), &format!("{TWO_TONE} toon.thresholds=0"), &further)) - found;
            assert!((0.02..0.12).contains(&gain), "the shade grows by {gain} after {degrees} degrees");

            let raw = draw(renderer, bust(), &format!("{TWO_TONE} toon.thresholds=0 face.mode=off"), &view);
            most_raw_regions = most_raw_regions.max(region_count(&raw, is_shade));
        }
        assert!(most_raw_regions > 1, "left alone, this head is blotchy");
    });
}

#[test]
fn a_hat_still_shades_a_face() {
    let mut hatted = bust();
    let mut brim = quad([-0.8, 0.0], [0.8, 1.2], 0.0, 0);
    brim.positions.iter_mut().for_each(|position| *position = Vec3::new(position.x, 0.75, position.y));
    hatted.meshes.push(Mesh::new("hat", vec![Primitive { material: 1, ..brim }]));
    hatted.materials.push(Material::default());
    hatted.nodes.push(Node { mesh: Some(1), parent: Some(1), ..Node::default() });
    with_renderer(|renderer| {
        // The brim's edge casts on the line y = z - 0.45, which meets the face at about y = 0.25.
        let view = View { light: Light::Direction([0.0, 1.0, 1.0]), ..front_view(SIZE) };
        let picture = draw(renderer, hatted, TWO_TONE, &view);
        assert_eq!([0.6, 0.4, 0.1].map(|y| is_shade(at(&picture, 0.0, y))), [true, true, false]);
    });
}

#[test]
fn a_face_takes_no_accents_or_creases_unless_they_are_asked_for() {
    with_renderer(|renderer| {
        let mut picture =
            |settings: &str| draw(renderer, bust(), &format!("toon color=#804020 {settings}"), &lit_at(20.0));
        let by_default = picture("");
        assert_eq!(by_default, picture("toon.highlight=0 toon.rim=0"));

        // A line where the mouth would be is kept.
        let upper_half = |picture: Image| Image::from_fn(SIZE, SIZE / 2, |x, y| picture.pixel(x, y));
        let by_default = upper_half(by_default);
        assert_eq!(by_default, upper_half(picture("ink.creases=false")));
        assert_ne!(by_default, upper_half(picture("ink.creases=true")));
    });
}

#[test]
fn a_face_map_says_when_each_texel_falls_into_shade_and_is_mirrored_for_the_other_side() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("face.png");
    Image::from_fn(256, 4, |x, _| [x as u8, 0, 0, 255]).save(&path).unwrap();
    let mut style = style(TWO_TONE);
    style.set("face.map", path.to_str().unwrap()).unwrap();

    let wall = Scene::new(model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![Material::default()]));
    style.set("shadow.enabled", "false").unwrap();
    with_renderer(|renderer| {
        // A quarter of the way round, the darkest quarter of the map is in shade.
        for (degrees, xs) in [(45.0, [-0.55, -0.45]), (-45.0, [0.55, 0.45]), (135.0, [0.45, 0.55])] {
            let picture = renderer.render(&wall, &style, &lit_at(degrees)).unwrap();
            assert_eq!(xs.map(|x| is_shade(at(&picture, x, 0.0))), [true, false], "at {degrees} degrees");
        }
    });
}

#[test]
fn the_shade_goes_where_the_head_goes() {
    let mut moved = bust();
    let channel = Channel {
        node: 1,
        property: Property::Translation,
        interpolation: Interpolation::Linear,
        times: vec![0.0],
        values: vec![0.25, 0.0, 0.0],
    };
    moved.clips.push(Clip { name: "aside".into(), duration: 1.0, channels: vec![channel], ..Clip::default() });
    let mut scene = Scene::new(moved);
    scene.set_animation("aside").unwrap();
    with_renderer(|renderer| {
        // Lit from the side, the terminator runs down the middle of the head.
        let picture = renderer.render(&scene, &style(&format!("{TWO_TONE} toon.thresholds=0")), &lit_at(90.0)).unwrap();
        assert_eq!([0.21, 0.29].map(|x| is_shade(at(&picture, x, -0.3))), [true, false]);
    });
}
