//! Every style in one picture.

use super::caption;
use crate::style::presets::PRESETS;
use crate::{Image, Light, Renderer, Result, Scene, Style, View};

const CELL_SIDE: u32 = 384;
const COLUMNS: u32 = 5;
/// The `pixel` style is drawn small, and shown this many times as large.
const PIXEL_MAGNIFICATION: u32 = 6;
/// This light is so low over the bricks that they shade one another.
const RAKING_LIGHT: Light = Light::Direction([-0.5, 0.6, 0.6]);

/// Without a scene, each style gets the built-in model that shows it best.
pub(super) fn render(renderer: &mut Renderer, scene: Option<&Scene>) -> Result<Image> {
    let teapot = Scene::load("builtin:teapot")?;
    let bricks = Scene::load("builtin:bricks")?;

    let rows = (PRESETS.len() as u32).div_ceil(COLUMNS);
    let mut sheet = Image::filled(CELL_SIDE * COLUMNS, CELL_SIDE * rows, [u8::MAX; 4]);
    for (preset, index) in PRESETS.iter().zip(0..) {
        let cell = match scene {
            Some(scene) => render_cell(renderer, scene, preset.name, Light::Key)?,
            None if preset.name == "self-shadow" => render_cell(renderer, &bricks, preset.name, RAKING_LIGHT)?,
            None => render_cell(renderer, &teapot, preset.name, Light::Key)?,
        };
        sheet.paste(&cell, index % COLUMNS * CELL_SIDE, index / COLUMNS * CELL_SIDE);
    }
    Ok(sheet)
}

fn render_cell(renderer: &mut Renderer, scene: &Scene, style: &str, light: Light) -> Result<Image> {
    let magnification = if style == "pixel" { PIXEL_MAGNIFICATION } else { 1 };
    let side = CELL_SIDE / magnification;
    let view = View { light, ..View::new(side, side) };
    let picture = renderer.render(scene, &Style::named(style)?, &view)?;

    let mut cell = Image::from_fn(CELL_SIDE, CELL_SIDE, |x, y| picture.pixel(x / magnification, y / magnification));
    caption::write(&mut cell, style);
    Ok(cell)
}
