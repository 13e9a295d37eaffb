//! OpenEXR, of 32-bit floats. It is written a row at a time, so that the whole picture is never in memory.

use std::io::{self, Seek, SeekFrom, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;

use super::meaning::Meaning;
use crate::Image;
use crate::color::LINEAR_OF_BYTE;
use crate::raster::depth::distance_of;

const MAGIC_AND_VERSION: [u8; 8] = [0x76, 0x2f, 0x31, 0x01, 2, 0, 0, 0];
/// Each row is deflated alone.
const ZIP_EACH_ROW: u8 = 2;

pub(super) struct Exr<W> {
    out: W,
    meaning: Meaning,
    table_start: u64,
    /// Where each row so far begins, and last where the next will.
    row_starts: Vec<u64>,
}

impl<W: Write + Seek> Exr<W> {
    pub fn new(mut out: W, size: [u32; 2], meaning: Meaning) -> io::Result<Self> {
        let mut bytes = header(size, channel_names(meaning));
        let table_start = bytes.len() as u64;
        bytes.resize(bytes.len() + size[1] as usize * size_of::<u64>(), 0);
        out.write_all(&bytes)?;
        Ok(Self { out, meaning, table_start, row_starts: vec![bytes.len() as u64] })
    }

    pub fn add(&mut self, band: &Image) -> io::Result<()> {
        let meaning = self.meaning;
        let rows: io::Result<Vec<_>> =
            (0..band.height).into_par_iter().map(|y| packed(&floats(band.row(y), meaning))).collect();
        for row in rows? {
            let y = self.row_starts.len() - 1;
            let block = [&(y as u32).to_le_bytes(), &(row.len() as u32).to_le_bytes(), &row[..]].concat();
            self.out.write_all(&block)?;
            self.row_starts.push(self.row_starts[y] + block.len() as u64);
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.row_starts.pop();
        let table: Vec<u8> = self.row_starts.iter().flat_map(|start| start.to_le_bytes()).collect();
        self.out.seek(SeekFrom::Start(self.table_start))?;
        self.out.write_all(&table)?;
        Ok(self.out)
    }
}

/// In the format's order, which is alphabetical. Compositors look for a distance in Z, and viewers show Y.
fn channel_names(meaning: Meaning) -> &'static [u8] {
    if meaning == Meaning::Distances { b"YZ" } else { b"ABGR" }
}

fn header([width, height]: [u32; 2], channel_names: &[u8]) -> Vec<u8> {
    const FLOAT: u32 = 2;
    const TOP_ROW_FIRST: u8 = 0;
    let mut channels = Vec::new();
    for &name in channel_names {
        channels.extend([name, 0]);
        // The type, a reserved word, and one sample for each pixel across and down.
        channels.extend([FLOAT, 0, 1, 1].map(u32::to_le_bytes).as_flattened());
    }
    channels.push(0);
    let window = [0, 0, width - 1, height - 1].map(u32::to_le_bytes);

    let mut bytes = MAGIC_AND_VERSION.to_vec();
    for (name, kind, value) in [
        ("channels", "chlist", &channels[..]),
        ("compression", "compression", &[ZIP_EACH_ROW]),
        ("dataWindow", "box2i", window.as_flattened()),
        ("displayWindow", "box2i", window.as_flattened()),
        ("lineOrder", "lineOrder", &[TOP_ROW_FIRST]),
        ("pixelAspectRatio", "float", &1_f32.to_le_bytes()),
        ("screenWindowCenter", "v2f", &[0; 8]),
        ("screenWindowWidth", "float", &1_f32.to_le_bytes()),
    ] {
        bytes.extend(format!("{name}\0{kind}\0").bytes());
        bytes.extend((value.len() as u32).to_le_bytes());
        bytes.extend(value);
    }
    bytes.push(0);
    bytes
}

/// One channel's values after another's.
fn floats(row: &[[u8; 4]], meaning: Meaning) -> Vec<u8> {
    let mut bytes = Vec::new();
    for &name in channel_names(meaning) {
        bytes.extend(row.iter().flat_map(|&pixel| value(pixel, name, meaning).to_le_bytes()));
    }
    bytes
}

fn value(pixel: [u8; 4], channel_name: u8, meaning: Meaning) -> f32 {
    let share = |byte: u8| f32::from(byte) / f32::from(u8::MAX);
    let [red, green, blue, alpha] = pixel;
    let byte = match channel_name {
        b'R' => red,
        b'G' => green,
        b'B' => blue,
        _ => alpha,
    };
    match meaning {
        Meaning::Distances => distance_of(pixel),
        _ if channel_name == b'A' => share(alpha),
        Meaning::Colors => LINEAR_OF_BYTE[usize::from(byte)] * share(alpha),
        Meaning::Directions => (2.0 * share(byte) - 1.0) * share(alpha),
        Meaning::Labels => share(byte),
    }
}

/// The even bytes and then the odd ones, as differences, deflated. A row that this does not shrink is stored as it is.
fn packed(row: &[u8]) -> io::Result<Vec<u8>> {
    const ZERO_DIFFERENCE: u8 = 128;
    let mut previous = ZERO_DIFFERENCE;
    let mut differences = Vec::with_capacity(row.len());
    for &byte in row.iter().step_by(2).chain(row.iter().skip(1).step_by(2)) {
        differences.push(byte.wrapping_sub(previous).wrapping_add(ZERO_DIFFERENCE));
        previous = byte;
    }

    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(&differences)?;
    let deflated = encoder.finish()?;
    Ok(if deflated.len() < row.len() { deflated } else { row.to_vec() })
}
