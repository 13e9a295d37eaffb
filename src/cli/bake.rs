//! `acetate bake`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::options::DeviceOptions;
use crate::bake::{self, Surface};
use crate::raster::relief::ReliefMap;
use crate::{Error, Image, Result, export, text};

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
    from: Option<Source>,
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
    device: DeviceOptions,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Source {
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
        for (option, value, most) in [("--depth", self.depth, 1.0), ("--strength", self.strength, 100.0)] {
            if !(value > 0.0 && value <= most) {
                return Err(Error::usage(format!("{option} must be above 0 and at most {most}, not {value}")));
            }
        }
        if !self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("png")) {
            return Err(Error::usage(format!(
                "{}: a self-shadow map is a PNG, so its name must end in .png",
                self.output.display()
            )));
        }
        let surface = self.surface(&text::read_file(&self.image)?).map_err(|error| error.in_file(&self.image))?;
        let renderer = self.device.open()?;
        let mut map = bake::bake(renderer.gpu(), &surface)?;
        map.layers.truncate(ReliefMap::LAYERS[self.mode as usize] as usize);
        export::write_file(&self.output, &map.encode()?)?;
        renderer.close()
    }

    fn surface(&self, file: &[u8]) -> Result<Surface> {
        let mut image = Image::decode(file)?;
        let share = |is_so: fn(&[u8; 4]) -> bool| {
            image.pixels.iter().filter(|pixel| is_so(pixel)).count() as f32 / image.pixels.len() as f32
        };
        let source = match self.from {
            Some(source) => source,
            None if share(|&[red, green, blue, _]| red.abs_diff(green).max(green.abs_diff(blue)) < 8) > 0.98 => {
                Source::Height
            }
            None if share(|pixel| pixel[2] >= 128) > 0.95 => Source::Normal,
            None => {
                return Err(Error::input(
                    "it is neither grey like a height map nor blue like a normal map; say which with --from",
                ));
            }
        };
        if source == Source::Normal {
            if self.green == Green::Down {
                image.pixels.iter_mut().for_each(|pixel| pixel[1] = u8::MAX - pixel[1]);
            }
            return Ok(Surface::from_normals(image, self.strength, !self.clamp));
        }
        // Eight bits would turn a 16-bit height map's slopes into terraces.
        Ok(match ::image::load_from_memory(file) {
            Ok(deep) => {
                let levels =
                    deep.into_luma16().into_raw().into_iter().map(|level| f32::from(level) / f32::from(u16::MAX));
                Surface::from_heights([image.width, image.height], levels, self.depth, !self.clamp)
            }
            Err(_) => Surface::from_height_image(&image, self.depth, !self.clamp),
        })
    }
}
