//! Photoshop's format, which Clip Studio, Krita and most other paint programs read too.

use std::io::{self, Write};

use super::layer::{Blending, LayerInfo, Step};
use super::packbits;
use crate::Image;
use crate::export::dpi::Dpi;

/// Readers take lengths for signed 32-bit numbers.
const MOST_BYTES: usize = i32::MAX as usize;
const SIGNATURE: &[u8] = b"8BIM";
const RUN_LENGTH_CODED: u16 = 1;
/// Red, green, blue and alpha, as a layer's record numbers them.
const CHANNEL_IDS: [i16; 4] = [0, 1, 2, -1];

/// One image's red, green, blue and alpha.
#[derive(Default)]
pub(super) struct Channels([Channel; 4]);

#[derive(Default)]
struct Channel {
    /// Two bytes for each row.
    row_lengths: Vec<u8>,
    rows: Vec<u8>,
}

impl Channels {
    pub fn add(&mut self, band: &Image) {
        let mut values = Vec::new();
        for y in 0..band.height {
            for (index, channel) in self.0.iter_mut().enumerate() {
                values.clear();
                values.extend(band.row(y).iter().map(|pixel| pixel[index]));
                let start = channel.rows.len();
                packbits::append_row(&values, &mut channel.rows);
                channel.row_lengths.extend(((channel.rows.len() - start) as u16).to_be_bytes());
            }
        }
    }

    pub fn byte_count(&self) -> usize {
        self.0.iter().map(Channel::byte_count).sum()
    }
}

impl Channel {
    /// With the two that say how it is coded.
    fn byte_count(&self) -> usize {
        size_of_val(&RUN_LENGTH_CODED) + self.row_lengths.len() + self.rows.len()
    }
}

pub(super) fn check_size(bytes: usize) -> io::Result<()> {
    /// More than the headers of any number of layers that a user would ask for.
    const HEADER_ROOM: usize = 16 << 20;
    if bytes > MOST_BYTES - HEADER_ROOM {
        return Err(io::Error::other("a PSD holds at most 2 GiB; use .ora, or write passes as PNGs"));
    }
    Ok(())
}

/// The preview's colours are stored as they look over white, with its alpha beside them.
pub(super) fn matted(band: &Image) -> Image {
    let over_white = band.rgb_over_white();
    let pixels = over_white.as_chunks().0.iter().zip(&band.pixels);
    Image::new(
        band.width,
        band.height,
        pixels.map(|(&[red, green, blue], pixel)| [red, green, blue, pixel[3]]).collect(),
    )
}

pub(super) fn write(
    out: &mut impl Write,
    size: [u32; 2],
    dpi: Option<Dpi>,
    steps: &[Step<Channels>],
    preview: &Channels,
    is_opaque: bool,
) -> io::Result<()> {
    let preview = &preview.0[..if is_opaque { 3 } else { 4 }];
    out.write_all(&header(size, preview.len() as u16))?;
    out.write_all(&with_length(&resources(dpi)))?;
    write_layers(out, size, steps, is_opaque)?;

    out.write_all(&RUN_LENGTH_CODED.to_be_bytes())?;
    for channel in preview {
        out.write_all(&channel.row_lengths)?;
    }
    for channel in preview {
        out.write_all(&channel.rows)?;
    }
    out.flush()
}

fn header([width, height]: [u32; 2], channel_count: u16) -> Vec<u8> {
    const VERSION: u16 = 1;
    const BITS_A_CHANNEL: u16 = 8;
    const RGB_MODE: u16 = 3;
    let mut bytes = b"8BPS".to_vec();
    bytes.extend(VERSION.to_be_bytes());
    bytes.extend([0; 6]);
    bytes.extend(channel_count.to_be_bytes());
    bytes.extend(height.to_be_bytes());
    bytes.extend(width.to_be_bytes());
    bytes.extend(BITS_A_CHANNEL.to_be_bytes());
    bytes.extend(RGB_MODE.to_be_bytes());

    let color_table = with_length(&[]);
    bytes.extend(color_table);
    bytes
}

/// Only the resolution.
fn resources(dpi: Option<Dpi>) -> Vec<u8> {
    const RESOLUTION: u16 = 1005;
    const SCREEN_DPI: u16 = 72;
    const INCHES: u16 = 1;
    // The number has 16 bits of fraction. Its own unit follows, and then the unit in which lengths are shown.
    let axis = [dpi.map_or(SCREEN_DPI, Dpi::value), 0, INCHES, INCHES].map(u16::to_be_bytes);

    let mut bytes = SIGNATURE.to_vec();
    bytes.extend(RESOLUTION.to_be_bytes());
    let empty_name = [0, 0];
    bytes.extend(empty_name);
    bytes.extend(with_length([axis, axis].as_flattened().as_flattened()));
    bytes
}

fn write_layers(out: &mut impl Write, size: [u32; 2], steps: &[Step<Channels>], is_opaque: bool) -> io::Result<()> {
    // A negative count says that the preview's fourth channel is its transparency.
    let count = if is_opaque { steps.len() as i16 } else { -(steps.len() as i16) };
    let mut records = count.to_be_bytes().to_vec();
    let mut pixel_bytes = 0;
    let no_pixels = Channels::default();
    let mut pixels = Vec::new();
    for step in steps {
        let channels = if let Step::Layer(_, channels) = step { channels } else { &no_pixels };
        records.extend(record(step, size, channels));
        pixel_bytes += channels.byte_count();
        pixels.push(channels);
    }

    let unpadded = records.len() + pixel_bytes;
    let length = unpadded.next_multiple_of(4);
    let global_mask = with_length(&[]);
    out.write_all(&((size_of::<u32>() + length + global_mask.len()) as u32).to_be_bytes())?;
    out.write_all(&(length as u32).to_be_bytes())?;
    out.write_all(&records)?;
    for channel in pixels.iter().flat_map(|channels| &channels.0) {
        let coding = if channel.rows.is_empty() { 0 } else { RUN_LENGTH_CODED };
        out.write_all(&coding.to_be_bytes())?;
        out.write_all(&channel.row_lengths)?;
        out.write_all(&channel.rows)?;
    }
    out.write_all(&vec![0; length - unpadded])?;
    out.write_all(&global_mask)
}

/// A group is two records without pixels, one beneath its layers and one above them.
fn record(step: &Step<Channels>, [width, height]: [u32; 2], channels: &Channels) -> Vec<u8> {
    const HIDDEN: u8 = 1 << 1;
    /// The second flag says that the first is there.
    const NO_PIXELS: u8 = 1 << 4 | 1 << 3;
    const OPEN_GROUP: u32 = 1;
    const BOTTOM_OF_GROUP: u32 = 3;
    const PASS_THROUGH: &[u8] = b"pass";

    let (name, bounds, blend_key, flags, section) = match step {
        Step::Layer(layer, _) => {
            let flags = if layer.is_visible { 0 } else { HIDDEN };
            (layer.name.as_str(), [0, 0, height, width], blend_key(layer), flags, None)
        }
        Step::EnterGroup => ("</Layer group>", [0; 4], &b"norm"[..], NO_PIXELS, Some(BOTTOM_OF_GROUP)),
        Step::LeaveGroup(name) => (name.as_str(), [0; 4], PASS_THROUGH, NO_PIXELS, Some(OPEN_GROUP)),
    };

    let mut bytes = bounds.map(u32::to_be_bytes).as_flattened().to_vec();
    bytes.extend((CHANNEL_IDS.len() as u16).to_be_bytes());
    for (id, channel) in CHANNEL_IDS.iter().zip(&channels.0) {
        bytes.extend(id.to_be_bytes());
        bytes.extend((channel.byte_count() as u32).to_be_bytes());
    }
    bytes.extend([SIGNATURE, blend_key].concat());
    let opacity = u8::MAX;
    let is_clipped = 0;
    bytes.extend([opacity, is_clipped, flags, 0]);

    let mask = with_length(&[]);
    let blending_ranges = with_length(&[]);
    let mut extra = [mask, blending_ranges, ascii_name(name), tagged(b"luni", unicode_name(name))].concat();
    if let Some(section) = section {
        extra.extend(tagged(b"lsct", [&section.to_be_bytes(), SIGNATURE, blend_key].concat()));
    }
    bytes.extend(with_length(&extra));
    bytes
}

fn blend_key(layer: &LayerInfo) -> &'static [u8] {
    match layer.blending {
        Blending::Normal => b"norm",
        Blending::Multiply => b"mul ",
        Blending::Screen => b"scrn",
    }
}

/// For readers that know no other.
fn ascii_name(name: &str) -> Vec<u8> {
    let letters = name.chars().take(u8::MAX.into()).map(|letter| if letter.is_ascii() { letter as u8 } else { b'?' });
    let mut bytes: Vec<u8> = letters.collect();
    bytes.insert(0, bytes.len() as u8);
    padded(bytes)
}

fn unicode_name(name: &str) -> Vec<u8> {
    let mut bytes = (name.encode_utf16().count() as u32).to_be_bytes().to_vec();
    bytes.extend(name.encode_utf16().flat_map(u16::to_be_bytes));
    bytes
}

fn tagged(key: &[u8], contents: Vec<u8>) -> Vec<u8> {
    [SIGNATURE, key, &with_length(&padded(contents))].concat()
}

fn padded(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

fn with_length(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}
