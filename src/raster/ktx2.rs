//! KTX2 textures that hold Basis Universal data.

use super::errors::{damaged, unknown_format};
use crate::Result;

const SIGNATURE: &[u8] = b"\xabKTX 20\xbb\r\n\x1a\n";

// Where the header's fields lie.
const VULKAN_FORMAT: usize = 12;
const WIDTH: usize = 20;
const HEIGHT: usize = 24;
const LAYER_COUNT: usize = 32;
const FACE_COUNT: usize = 36;
const CODEBOOKS_OFFSET: usize = 64;
const CODEBOOKS_LENGTH: usize = 72;
const FIRST_LEVEL_OFFSET: usize = 80;
const FIRST_LEVEL_LENGTH: usize = 88;
const FIRST_LEVEL_INFLATED_LENGTH: usize = 96;

const BLOCK_SIDE: u32 = 4;
const BLOCK_BYTES: u64 = 16;

pub(super) fn is_ktx2(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE)
}

pub(super) fn measure(bytes: &[u8]) -> Result<(u32, u32)> {
    Ok((read_u32(bytes, WIDTH)?, read_u32(bytes, HEIGHT)?))
}

pub(super) fn decode(bytes: &[u8]) -> Result<Vec<u8>> {
    let is_basis = read_u32(bytes, VULKAN_FORMAT)? == 0;
    if !is_basis || read_u32(bytes, LAYER_COUNT)? > 1 || read_u32(bytes, FACE_COUNT)? > 1 {
        return Err(unknown_format());
    }
    check_lengths(bytes)?;

    basisu::Transcoder::new(bytes)
        .and_then(|texture| texture.transcode(0, basisu::TargetFormat::Rgba32, basisu::DecodeFlags::NONE))
        .map_err(|_| damaged("its Basis Universal data cannot be transcoded"))
}

/// Checks the lengths in the header, which the transcoder would trust.
fn check_lengths(bytes: &[u8]) -> Result<()> {
    for (offset, length) in [(CODEBOOKS_OFFSET, CODEBOOKS_LENGTH), (FIRST_LEVEL_OFFSET, FIRST_LEVEL_LENGTH)] {
        let end = read_u64(bytes, offset)?.saturating_add(read_u64(bytes, length)?);
        if end > bytes.len() as u64 {
            return Err(damaged("its data lies past its end"));
        }
    }

    let (width, height) = measure(bytes)?;
    let blocks = u64::from(width.div_ceil(BLOCK_SIDE)) * u64::from(height.div_ceil(BLOCK_SIDE));
    if read_u64(bytes, FIRST_LEVEL_INFLATED_LENGTH)? > blocks * BLOCK_BYTES {
        return Err(damaged("it states more data than its size needs"));
    }
    Ok(())
}

fn read_u32(bytes: &[u8], offset: usize) -> Result<u32> {
    field(bytes, offset).map(u32::from_le_bytes)
}

fn read_u64(bytes: &[u8], offset: usize) -> Result<u64> {
    field(bytes, offset).map(u64::from_le_bytes)
}

fn field<const N: usize>(bytes: &[u8], offset: usize) -> Result<[u8; N]> {
    let field = bytes.get(offset..).and_then(<[u8]>::first_chunk);
    field.copied().ok_or_else(|| damaged("its header is incomplete"))
}
