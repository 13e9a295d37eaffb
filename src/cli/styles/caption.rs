//! Captions on the sheet of styles.

use crate::Image;

/// The capitals A to Z in 5x7 dots: 35 bits each, with the top left dot in the highest.
#[rustfmt::skip]
const LETTERS: [u64; 26] = [
    0x3a31fc631, 0x7a31f463e, 0x3e108420f, 0x7a318c63e, 0x7e10f421f, 0x7e10f4210, 0x3e109c62f,
    0x4631fc631, 0x38842108e, 0x04210862e, 0x4654c5251, 0x42108421f, 0x4775ac631, 0x4739ace71,
    0x3a318c62e, 0x7a31f4210, 0x3a318d64d, 0x7a31f4a31, 0x3e107043e, 0x7c8421084, 0x46318c62e,
    0x46318a944, 0x4631ad771, 0x462a22a31, 0x462a21084, 0x7c222221f,
];
const DASH: u64 = 0b01110 << 15;

const GLYPH_WIDTH: u32 = 5;
const GLYPH_HEIGHT: u32 = 7;
/// The distance from one letter to the next, in dots.
const ADVANCE: u32 = GLYPH_WIDTH + 1;
/// The margin around the text, in dots.
const BORDER: u32 = 3;
const PIXELS_PER_DOT: u32 = 2;
const INK: [u8; 4] = [u8::MAX; 4];
const GROUND: [u8; 4] = [0x1d, 0x16, 0x26, u8::MAX];

/// Writes small letters and dashes in the top left corner of a picture that has room for them.
pub(super) fn write(picture: &mut Image, text: &str) {
    let text_width = ADVANCE * text.len() as u32 - 1;
    let width = (text_width + 2 * BORDER) * PIXELS_PER_DOT;
    let height = (GLYPH_HEIGHT + 2 * BORDER) * PIXELS_PER_DOT;

    let pixel = |x, y| if is_inked(text, x / PIXELS_PER_DOT, y / PIXELS_PER_DOT) { INK } else { GROUND };
    picture.paste(&Image::from_fn(width, height, pixel), 0, 0);
}

/// `x` and `y` count dots from the caption's top left corner.
fn is_inked(text: &str, x: u32, y: u32) -> bool {
    if x < BORDER || y < BORDER {
        return false;
    }
    let Some(&letter) = text.as_bytes().get(((x - BORDER) / ADVANCE) as usize) else { return false };

    let column = (x - BORDER) % ADVANCE;
    let row = y - BORDER;
    if column >= GLYPH_WIDTH || row >= GLYPH_HEIGHT {
        return false;
    }
    let highest_bit = GLYPH_WIDTH * GLYPH_HEIGHT - 1;
    let bit = highest_bit - (row * GLYPH_WIDTH + column);
    (glyph(letter) >> bit) & 1 == 1
}

fn glyph(letter: u8) -> u64 {
    if letter.is_ascii_lowercase() { LETTERS[usize::from(letter - b'a')] } else { DASH }
}
