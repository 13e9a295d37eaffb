//! `acetate bake`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::device_flags::DeviceFlags;
use crate::bake::{self, HeightField};
use crate::paths::has_extension;
use crate::raster::relief::ReliefMap;
use crate::sources::Sources;
use crate::{Error, Image, Result, export, text};

const GREATEST_DEPTH: f32 = 1.0;
const GREATEST_STRENGTH: f32 = 100.0;
/// JPEG leaves a grey pixel's channels up to this many levels apart.
const GREY_TOLERANCE: u8 = 8;
/// The share of its pixels that makes an image a height map, or else a normal map.
const LEAST_GREY_SHARE: f32 = 0.98;
const LEAST_BLUE_SHARE: f32 = 0.95;

/// Bake a self-shadow map from a height map or a normal map
#[derive(Args)]
pub(super) struct Bake {
    /// A height map (white is high) or a tangent-space normal map
    image: PathBuf,
    /// The map to write, for the setting self_shadow.map
    #[arg(short, long, value_name = "MAP.png")]
    output: PathBuf,
    /// What the image is [default: a height map if it is grey]
    #[arg(long)]
    from: Option<MapKind>,
    /// The most exact self_shadow.mode that the map serves. An aperture map is a plain normal map with alpha
    #[arg(long, default_value = "horizon")]
    mode: Mode,
    /// From black to white in a height map, as a share of its width
    #[arg(long, value_name = "SHARE", default_value_t = 0.03, allow_negative_numbers = true)]
    depth: f32,
    /// Multiplies a normal map's slopes
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, allow_negative_numbers = true)]
    strength: f32,
    /// Where a normal map's green points: up as in glTF and OpenGL, or down as in DirectX
    #[arg(long, default_value = "up")]
    green: Green,
    /// The image does not tile: nothing lies beyond its edges
    #[arg(long)]
    clamp: bool,
    #[command(flatten)]
    device: DeviceFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MapKind {
    Height,
    Normal,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mode {
    Aperture,
    Cone,
    Horizon,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Green {
    Up,
    Down,
}

impl Bake {
    pub fn run(self) -> Result<()> {
        self.check()?;
        let file = text::read_file(&self.image)?;
        let surface = self.surface(&file).map_err(|error| error.in_file(&self.image))?;

        let renderer = self.device.open()?;
        let mut map = bake::bake(renderer.gpu(), surface)?;
        let layer_count = ReliefMap::LAYERS[self.mode as usize];
        map.layers.truncate(layer_count as usize);

        export::write_file(&self.output, &map.encode()?)?;
        renderer.close()
    }

    fn check(&self) -> Result<()> {
        check_positive("--depth", self.depth, GREATEST_DEPTH)?;
        check_positive("--strength", self.strength, GREATEST_STRENGTH)?;

        if !has_extension(&self.output, &["png"]) {
            let error = Error::usage("a self-shadow map is a PNG, so its name must end in .png");
            return Err(error.about(self.output.display()));
        }
        Sources(vec![self.image.clone()]).check_output(&self.output)
    }

    fn surface(&self, file: &[u8]) -> Result<HeightField> {
        let image = Image::decode(file)?;
        let source = match self.from {
            Some(source) => source,
            None => guess_source(&image)?,
        };
        Ok(match source {
            MapKind::Normal => self.surface_of_normals(image),
            MapKind::Height => self.surface_of_heights(file, &image),
        })
    }

    fn surface_of_normals(&self, mut image: Image) -> HeightField {
        if self.green == Green::Down {
            for [_, green, _, _] in &mut image.pixels {
                *green = u8::MAX - *green;
            }
        }
        HeightField::from_normals(image, self.strength, !self.clamp)
    }

    fn surface_of_heights(&self, file: &[u8], image: &Image) -> HeightField {
        // Eight bits would turn a 16-bit height map's slopes into terraces.
        let Ok(deep) = ::image::load_from_memory(file) else {
            return HeightField::from_height_image(image, self.depth, !self.clamp);
        };
        let levels = deep.into_luma16().into_raw();
        let heights = levels.into_iter().map(|level| f32::from(level) / f32::from(u16::MAX));
        HeightField::from_heights([image.width, image.height], heights, self.depth, !self.clamp)
    }
}

fn check_positive(flag: &str, value: f32, greatest: f32) -> Result<()> {
    if value > 0.0 && value <= greatest {
        return Ok(());
    }
    Err(Error::usage(format!("{flag} must be above 0 and at most {greatest}, not {value}")))
}

fn guess_source(image: &Image) -> Result<MapKind> {
    let is_grey = |[red, green, blue, _]: [u8; 4]| red.abs_diff(green).max(green.abs_diff(blue)) < GREY_TOLERANCE;
    // A normal points out of its surface, so its blue is in the upper half.
    let is_blue = |[_, _, blue, _]: [u8; 4]| blue > u8::MAX / 2;

    if share_of_pixels(image, is_grey) > LEAST_GREY_SHARE {
        Ok(MapKind::Height)
    } else if share_of_pixels(image, is_blue) > LEAST_BLUE_SHARE {
        Ok(MapKind::Normal)
    } else {
        Err(Error::input("it is neither grey like a height map nor blue like a normal map; say which with --from"))
    }
}

fn share_of_pixels(image: &Image, counts: impl Fn([u8; 4]) -> bool) -> f32 {
    let count = image.pixels.iter().filter(|&&pixel| counts(pixel)).count();
    count as f32 / image.pixels.len() as f32
}
