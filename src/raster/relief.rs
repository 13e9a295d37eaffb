//! Self-shadow maps and their file format.
//!
//! A file is a PNG of equal tiles, one under another. A text chunk gives the version and the number of tiles; an image
//! without it is a single tile, as any tool can paint.

use super::Image;
use crate::{Error, Result};

const KEYWORD: &str = "acetate-self-shadow";
const VERSION: u32 = 1;

/// Directions in a horizon map, anticlockwise from +X (right) through +Y (up the image).
pub(crate) const HORIZON_DIRECTIONS: u32 = 16;

/// Layer 0: normal and aperture. Layer 1: the cone's axis and the cosine of its half angle, both range-compressed.
/// Then the sines of the horizon's elevations, four directions a layer. A map may stop after layer 0 or 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ReliefMap {
    pub layers: Vec<Image>,
}

impl ReliefMap {
    /// The layers that `aperture`, `cone` and `horizon` need.
    pub const LAYERS: [u32; 3] = [1, 2, 2 + HORIZON_DIRECTIONS / 4];

    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let sheet = Image::decode(bytes)?;
        let count = layer_count(bytes)?;
        if !Self::LAYERS.contains(&count) || !sheet.height.is_multiple_of(count) {
            return Err(Error::input(format!("its height does not divide into {count} layers; bake it again")));
        }

        let width = sheet.width;
        let height = sheet.height / count;
        let mut layers = Vec::new();
        for pixels in sheet.pixels.chunks(width as usize * height as usize) {
            layers.push(Image::new(width, height, pixels.to_vec()));
        }
        Ok(Self { layers })
    }

    pub fn encode(&self) -> Result<Vec<u8>> {
        self.encode_png().map_err(Error::output)
    }

    fn encode_png(&self) -> std::result::Result<Vec<u8>, png::EncodingError> {
        let count = self.layers.len() as u32;
        let mut rgba = Vec::new();
        for layer in &self.layers {
            rgba.extend_from_slice(layer.as_bytes());
        }

        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.layers[0].width, self.layers[0].height * count);
        encoder.set_color(png::ColorType::Rgba);
        encoder.add_text_chunk(KEYWORD.to_owned(), format!("version={VERSION} layers={count}"))?;
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&rgba)?;
        writer.finish()?;
        Ok(bytes)
    }
}

fn layer_count(bytes: &[u8]) -> Result<u32> {
    let Ok(reader) = png::Decoder::new(std::io::Cursor::new(bytes)).read_info() else { return Ok(1) };
    let Some(chunk) = reader.info().uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == KEYWORD) else {
        return Ok(1);
    };
    let field = |prefix: &str| chunk.text.split(' ').find_map(|field| field.strip_prefix(prefix)?.parse::<u32>().ok());
    match (field("version="), field("layers=")) {
        (Some(VERSION), Some(count)) => Ok(count),
        (Some(newer), _) if newer > VERSION => Err(Error::input(format!(
            "it is a version {newer} self-shadow map, and this Acetate reads version {VERSION}; upgrade it"
        ))),
        _ => Err(Error::input("its self-shadow description is damaged; bake it again")),
    }
}
