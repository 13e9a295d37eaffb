//! Lossless WebP. The `image` crate encodes each picture; an animation is those pictures in one RIFF file.

use std::io::{self, Seek, SeekFrom, Write};

use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::dpi::Dpi;
use super::playback::Playback;
use super::region::Region;
use super::sink::Sink;
use crate::Image;

/// `RIFF`, the size of what follows, and `WEBP`.
const FILE_HEADER_SIZE: usize = 12;
const FILE_SIZE_OFFSET: u64 = 4;

const HAS_ANIMATION: u8 = 1 << 1;
const HAS_EXIF: u8 = 1 << 3;
const HAS_ALPHA: u8 = 1 << 4;
const REPLACES_CANVAS: u8 = 1 << 1;

pub(super) fn encode(image: &Image, dpi: Option<Dpi>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = WebPEncoder::new_lossless(&mut bytes);
    if let Some(dpi) = dpi {
        encoder.set_exif_metadata(dpi.exif()).map_err(io::Error::other)?;
    }
    let encoded = if image.is_opaque() {
        encoder.encode(&image.rgb_over_white(), image.width, image.height, ExtendedColorType::Rgb8)
    } else {
        encoder.encode(image.as_bytes(), image.width, image.height, ExtendedColorType::Rgba8)
    };
    encoded.map_err(io::Error::other)?;
    Ok(bytes)
}

/// Each frame after the first holds only the rectangle that changed.
pub(super) struct AnimatedWebP {
    file: Sink,
    playback: Playback,
    dpi: Option<Dpi>,
    frames_written: u32,
    previous: Option<Image>,
}

impl AnimatedWebP {
    pub fn new(
        mut file: Sink,
        size: [u32; 2],
        is_opaque: bool,
        playback: Playback,
        dpi: Option<Dpi>,
    ) -> io::Result<Self> {
        const FOR_EVER: u16 = 0;
        const CLEAR: [u8; 4] = [0; 4];
        // The size is filled in last.
        file.write_all(b"RIFF\0\0\0\0WEBP")?;

        let mut flags = HAS_ANIMATION;
        if !is_opaque {
            flags |= HAS_ALPHA;
        }
        if dpi.is_some() {
            flags |= HAS_EXIF;
        }
        let mut canvas = vec![flags, 0, 0, 0];
        for side in size {
            canvas.extend(three_bytes(side - 1));
        }
        write_chunk(&mut file, b"VP8X", &canvas)?;

        let plays = if playback.loops { FOR_EVER } else { 1 };
        write_chunk(&mut file, b"ANIM", &[&CLEAR[..], &plays.to_le_bytes()].concat())?;
        Ok(Self { file, playback, dpi, frames_written: 0, previous: None })
    }

    pub fn add(&mut self, image: Image) -> io::Result<()> {
        let changed = Region::changed(self.previous.as_ref(), &image);
        // A frame starts on an even column and row.
        let region =
            Region { x: changed.x & !1, y: changed.y & !1, w: changed.w + changed.x % 2, h: changed.h + changed.y % 2 };
        let milliseconds = self.playback.ticks(self.frames_written, 1000.0) as u32;

        let mut frame = Vec::new();
        for number in [region.x / 2, region.y / 2, region.w - 1, region.h - 1, milliseconds] {
            frame.extend(three_bytes(number));
        }
        frame.push(REPLACES_CANVAS);
        frame.extend(&encode(&region.crop(&image), None)?[FILE_HEADER_SIZE..]);
        write_chunk(&mut self.file, b"ANMF", &frame)?;

        self.frames_written += 1;
        self.previous = Some(image);
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        if let Some(dpi) = self.dpi {
            write_chunk(&mut self.file, b"EXIF", &dpi.exif())?;
        }
        let after_size = FILE_SIZE_OFFSET + size_of::<u32>() as u64;
        let size = u32::try_from(self.file.stream_position()? - after_size)
            .map_err(|_| io::Error::other("a WebP holds at most 4 GiB; use fewer frames, or a video"))?;
        self.file.seek(SeekFrom::Start(FILE_SIZE_OFFSET))?;
        self.file.write_all(&size.to_le_bytes())
    }
}

fn three_bytes(number: u32) -> [u8; 3] {
    let [low, middle, high, _] = number.to_le_bytes();
    [low, middle, high]
}

fn write_chunk(file: &mut Sink, name: &[u8; 4], contents: &[u8]) -> io::Result<()> {
    let padding = &[0][..contents.len() % 2];
    file.write_all(&[name, &(contents.len() as u32).to_le_bytes(), contents, padding].concat())
}
