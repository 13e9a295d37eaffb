//! What the default look makes of scans, cloth, metal, glass, folds and dark models.

use crate::asset::TextureImage;
use glam::{DVec3, Vec4};

use super::regions::{is_shade, region_count};
use super::*;

fn grey(value: f32) -> Material {
    Material { base_color: Vec3::splat(value).extend(1.0), ..Material::default() }
}

fn ball(material: Material) -> Asset {
    Asset { materials: vec![material], ..shape("sphere:64", DMat4::from_scale(DVec3::splat(0.9))) }
}

fn wall(material: Material) -> Asset {
    model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![material])
}

/// One texel on the left and another on the right.
fn halves(left: [u8; 4], right: [u8; 4]) -> Vec<std::sync::Arc<TextureImage>> {
    vec![Image::from_fn(64, 64, |x, _| if x < 32 { left } else { right }).into()]
}

#[test]
fn a_scans_bumps_make_no_flecks_and_leave_its_terminator_in_place() {
    let scan = || {
        let mut scan = shape("sphere:400", DMat4::from_scale(DVec3::splat(0.9)));
        let surface = &mut scan.meshes[0].primitives[0];
        for (normal, position) in surface.normals.iter_mut().zip(&surface.positions) {
            *normal = (*normal + 0.25 * (*position * 70.0).map(f32::sin)).normalize();
        }
        scan
    };
    with_renderer(|renderer| {
        let view = lit_from([1.0, 0.0, 0.0], 256);
        let settings = format!("{TWO_TONE} toon.thresholds=0 shadow.enabled=false");
        let raw = draw(renderer, scan(), &format!("{settings} toon.simplify=0"), &view);
        let calm = draw(renderer, scan(), &settings, &view);
        assert!(region_count(&raw, is_shade) > 1);
        assert_eq!(region_count(&calm, is_shade), 1);
        assert_eq!([-0.05, 0.05].map(|x| is_shade(at(&calm, x, 0.2))), [true, false]);
    });
}

#[test]
fn a_normal_maps_weave_makes_no_flecks() {
    let cloth = || Asset {
        images: vec![
            Image::from_fn(512, 512, |x, y| [if (x / 2 + y / 2) % 2 == 0 { 40 } else { 215 }, 128, 220, 255]).into(),
        ],
        ..wall(Material { normal_texture: Some(Texture::new(0)), ..Material::default() })
    };
    with_renderer(|renderer| {
        let view = lit_from([1.0, 0.0, 0.5], 512);
        let mut has_shade = |settings: &str| {
            draw(renderer, cloth(), &format!("{TWO_TONE} {settings}"), &view).pixels.into_iter().any(is_shade)
        };
        assert!(has_shade("toon.simplify=0"));
        assert!(!has_shade(""));
    });
}

#[test]
fn a_matt_surface_ignores_its_maps_slight_tilts_and_keeps_its_steep_ones() {
    // Tilted 12 and 37 degrees towards a light that the wall itself hardly catches.
    let mapped = |roughness: f32| Asset {
        images: halves([154, 128, 252, 255], [204, 128, 230, 255]),
        ..wall(Material { normal_texture: Some(Texture::new(0)), roughness, ..Material::default() })
    };
    with_renderer(|renderer| {
        for (roughness, expected) in [(1.0, [true, false]), (0.2, [false, false])] {
            let picture = draw(renderer, mapped(roughness), TWO_TONE, &lit_from([1.0, 0.0, 0.12], 64));
            assert_eq!([-0.5, 0.5].map(|x| is_shade(at(&picture, x, 0.0))), expected);
        }
    });
}

#[test]
fn the_roughness_map_decides_where_a_highlight_shows() {
    let mapped = |roughness: u8| Asset {
        images: vec![Image::filled(4, 4, [0, roughness, 0, 255]).into()],
        ..ball(Material { metallic_roughness_texture: Some(Texture::new(0)), ..grey(0.1) })
    };
    with_renderer(|renderer| {
        let view = lit_from([0.0, 0.0, 1.0], 64);
        let [polished, cloth] =
            [50, 205].map(|roughness| at(&draw(renderer, mapped(roughness), "toon", &view), 0.0, 0.0));
        let matt = at(&draw(renderer, ball(grey(0.1)), "toon", &view), 0.0, 0.0);
        assert!(polished[0] > matt[0] + 40);
        assert_eq!(cloth, matt);
    });
}

#[test]
fn metal_has_a_dark_band_between_lighter_ones_and_gltfs_defaults_make_no_metal() {
    let steel = |metallic: f32, roughness: f32| ball(Material { metallic, roughness, ..grey(0.4) });
    let settings = "toon ink.width=0 toon.thresholds= toon.colors=white toon.sky=0 toon.rim=0 toon.highlight=0";
    with_renderer(|renderer| {
        let view = lit_from([1.0, 0.0, 0.3], 128);
        let paint = draw(renderer, steel(0.0, 0.2), settings, &view);
        let metal = draw(renderer, steel(1.0, 0.2), settings, &view);
        let own = i32::from(at(&paint, 0.0, 0.0)[0]);
        let changes: Vec<i32> = (-7..=7).map(|step| i32::from(at(&metal, step as f32 / 10.0, 0.0)[0]) - own).collect();
        let darkest = changes.iter().position(|&change| change < -50).expect("a dark band");
        assert!(changes[..darkest].iter().any(|&change| change >= 0), "{changes:?}");
        assert!(changes[darkest..].iter().any(|&change| change > 25), "{changes:?}");

        assert_eq!(draw(renderer, steel(1.0, 1.0), settings, &view), paint);
        assert_eq!(draw(renderer, steel(1.0, 0.2), &format!("{settings} metal.mode=off"), &view), paint);
        assert_eq!(draw(renderer, steel(0.0, 1.0), &format!("{settings} metal.mode=on"), &view), metal);
    });
}

fn glass() -> Material {
    Material { base_color: Vec4::new(1.0, 1.0, 1.0, 0.3), alpha: Alpha::Blend, roughness: 0.0, ..Material::default() }
}

#[test]
fn glass_is_tinted_and_clear_in_the_middle_with_a_brighter_edge_and_a_streak_on_the_lights_side() {
    with_renderer(|renderer| {
        let picture =
            draw(renderer, ball(glass()), "toon ink.width=0 toon.highlight=0", &lit_from([-1.0, 0.3, 1.0], 200));
        let [red, _, blue, alpha] = at(&picture, 0.0, 0.0);
        assert!(blue > red + 30 && alpha.abs_diff(77) <= 1);
        assert!(at(&picture, 0.0, 0.87)[3] > 150);
        assert!(at(&picture, -0.53, 0.0)[3] > 220);
        assert_eq!(at(&picture, 0.53, 0.0)[3], alpha);
    });
}

#[test]
fn lines_are_fainter_behind_glass_but_not_on_it_or_before_it() {
    let window = || {
        let behind = quad([-0.9, 0.2], [0.5, 0.5], -0.5, 0);
        let before = quad([-0.9, -0.5], [0.5, -0.2], 0.5, 0);
        model(vec![behind, before, quad([0.0, -0.8], [0.8, 0.8], 0.0, 1)], vec![Material::default(), glass()])
    };
    with_renderer(|renderer| {
        let settings = "toon ink.only=true ink.width=5 glass.dim_lines=0.5";
        let picture = draw(renderer, window(), settings, &front_view(200));
        let alphas = [(-0.4, 0.5), (0.25, 0.5), (0.25, -0.5), (0.8, 0.0)].map(|(x, y)| at(&picture, x, y)[3]);
        assert_near(alphas, [255, 128, 255, 255]);
    });
}

#[test]
fn a_cut_outs_contour_is_fainter_behind_glass_too() {
    let (leaf, image) = disc_cut_out();
    let primitives = vec![quad([-1.0; 2], [1.0; 2], -0.5, 0), quad([0.0, -0.8], [0.8, 0.8], 0.0, 1)];
    let window = Asset { images: vec![image.into()], ..model(primitives, vec![leaf, glass()]) };
    with_renderer(|renderer| {
        let picture = draw(renderer, window, "toon ink.only=true ink.width=5 glass.dim_lines=0.5", &front_view(200));
        assert_eq!(at(&picture, -0.5, 0.0)[3], 255);
        assert!(at(&picture, 0.5, 0.0)[3].abs_diff(128) <= 1);
    });
}

#[test]
fn an_inner_corner_is_shaded_in_two_bands_however_large_its_triangles() {
    let corner = || {
        let mut side = quad([0.0, -1.0], [1.0, 1.0], 0.0, 0);
        side.positions.iter_mut().for_each(|position| *position = Vec3::new(-1.0, position.y, 1.0 - position.x));
        side.normals.fill(Vec3::X);
        model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0), side], vec![Material::default()])
    };
    with_renderer(|renderer| {
        // The model's radius is 1.5, so the reach is 0.3.
        let settings =
            format!("{TWO_TONE} samples=1 shadow.enabled=false contact.mode=auto contact.strength=1 contact.reach=0.2");
        let picture = draw(renderer, corner(), &settings, &lit_from([1.0, 0.0, 1.0], 200));
        let mut row: Vec<u8> = picture.row(100)[1..].iter().map(|pixel| pixel[0]).collect();
        assert!(row[30..].iter().all(|&value| value == 255), "nothing is shaded beyond the reach");
        row.dedup();
        assert_eq!(row, [0, (encoded(0.5) * 255.0).round() as u8, 255]);

        let off = draw(renderer, corner(), &format!("{settings} contact.mode=off"), &lit_from([1.0, 0.0, 1.0], 200));
        assert_eq!(at(&off, -0.97, 0.0), [255; 4]);
    });
}

#[test]
fn the_occlusion_map_shades_by_its_strength() {
    let mapped = |occlusion_strength: f32| Asset {
        images: halves([0, 255, 255, 255], [255, 0, 0, 255]),
        ..wall(Material { occlusion_texture: Some(Texture::new(0)), occlusion_strength, ..Material::default() })
    };
    with_renderer(|renderer| {
        for (strength, expected) in [(1.0, [0, 255]), (0.0, [255, 255])] {
            let picture = draw(renderer, mapped(strength), &format!("{TWO_TONE} contact.strength=1"), &front_view(64));
            assert_eq!([-0.5, 0.5].map(|x| at(&picture, x, 0.0)[0]), expected);
        }
    });
}

#[test]
fn manga_prints_a_dark_model_in_tones_and_leaves_black_black() {
    let dark = || {
        let left = quad([-1.0; 2], [0.0, 1.0], 0.0, 0);
        model(
            vec![left, quad([0.0, -1.0], [1.0; 2], 0.0, 1)],
            vec![grey(0.01), Material { base_color: Vec4::new(0.12, 0.02, 0.01, 1.0), ..Material::default() }],
        )
    };
    let paper = |picture: &Image, columns: std::ops::Range<usize>| {
        let values =
            (0..picture.height).flat_map(|y| &picture.row(y)[columns.clone()]).map(|pixel| f64::from(pixel[0]));
        values.sum::<f64>() / (255.0 * columns.len() as f64 * f64::from(picture.height))
    };
    with_renderer(|renderer| {
        let settings = "manga ink.width=0 pattern.spacing=8";
        let fixed = draw(renderer, dark(), &format!("{settings} toon.auto_exposure=0"), &front_view(128));
        let own = draw(renderer, dark(), settings, &front_view(128));
        assert!(paper(&fixed, 68..124) < 0.05);
        assert!((0.4..0.9).contains(&paper(&own, 68..124)));
        assert!(paper(&own, 4..60) < 0.05);
    });
}

#[test]
fn ink_turns_light_over_solid_black_and_stays_dark_along_the_outline() {
    let patched = || model(vec![quad([-0.8; 2], [0.8; 2], 0.0, 0), quad([-0.4; 2], [0.4; 2], 0.3, 0)], vec![grey(0.0)]);
    with_renderer(|renderer| {
        let picture = draw(renderer, patched(), "manga background=white ink.width=5", &front_view(200));
        assert_eq!([0.0, 0.4, 0.6, 0.79].map(|x| at(&picture, x, 0.0)[0]), [0, 255, 0, 0]);
    });
}

#[test]
fn subdividing_rounds_a_coarse_balls_outline() {
    with_renderer(|renderer| {
        let [coarse, round] = [0, 3].map(|levels| {
            let picture = draw(
                renderer,
                shape("sphere:10", DMat4::IDENTITY),
                &format!("unlit subdivide={levels}"),
                &front_view(128),
            );
            let area: f64 = picture.pixels.iter().map(|pixel| f64::from(pixel[3]) / 255.0).sum();
            area / (std::f64::consts::PI * 64.0 * 64.0)
        });
        assert!(coarse < 0.95 && round > 0.98, "{coarse} and {round} of a disc");
    });
}
