//! `detail=auto` draws less, and shows the same.

use super::goldens::strays;
use super::*;

/// With the bytes that the model takes on a device of its own.
fn picture_and_bytes(scene: &Scene, description: &str, size: u32) -> (Image, u64) {
    let mut renderer = open();
    let mut view = View::new(size, size);
    view.camera.elevation = 40.0;
    renderer.render(&Scene::load("builtin:cube").unwrap(), &style(description), &view).unwrap();
    let before = renderer.gpu().allocated_bytes();
    let picture = renderer.render(scene, &style(description), &view).unwrap();
    let bytes = renderer.gpu().allocated_bytes().saturating_sub(before);
    renderer.close().unwrap();
    (picture, bytes)
}

#[test]
fn a_dense_mesh_takes_a_fraction_of_the_memory_and_looks_the_same() {
    let knot = Scene::load("builtin:torus:256").unwrap();
    let (merged, merged_bytes) = picture_and_bytes(&knot, "toon", 200);
    let (full, full_bytes) = picture_and_bytes(&knot, "toon detail=full", 200);
    assert!(3 * merged_bytes < full_bytes, "{merged_bytes} of {full_bytes}");

    let covered = full.pixels.iter().filter(|pixel| pixel[3] > 0).count();
    let changed = strays(&merged, &full).max(strays(&full, &merged));
    assert!(50 * changed < covered, "{changed} of {covered}");
}

#[test]
fn a_classic_shading_keeps_every_triangle_unless_it_is_told_otherwise() {
    let torus = Scene::load("builtin:torus:128").unwrap();
    with_renderer(|renderer| {
        let mut draw = |description: &str| renderer.render(&torus, &style(description), &View::new(48, 48)).unwrap();
        for name in ["cel", "unlit shading=cel"] {
            let full = draw(&format!("{name} detail=full"));
            assert!(draw(name) == full, "{name}");
            assert!(draw(&format!("{name} detail=auto")) != full, "{name}");
        }
    });
}

#[test]
fn only_the_levels_of_a_texture_that_the_picture_reads_are_uploaded() {
    let checks = Image::from_fn(1024, 1024, |x, y| [(x / 64 % 2 * 255) as u8, (y / 32 % 2 * 255) as u8, x as u8, 255]);
    let material = Material { base_texture: Some(Texture::new(0)), ..Material::default() };
    let mut asset = model(vec![quad([-1.0; 2], [1.0; 2], 0.0, 0)], vec![material]);
    asset.images = vec![checks.into()];
    let poster = Scene::new(asset);

    let (coarse, coarse_bytes) = picture_and_bytes(&poster, "unlit", 170);
    let (full, full_bytes) = picture_and_bytes(&poster, "unlit detail=full", 170);
    assert!(3 * coarse_bytes < full_bytes, "{coarse_bytes} of {full_bytes}");
    assert_eq!(share_that_differs(&coarse, &full, 2), 0.0);
}
