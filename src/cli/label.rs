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

/// Writes letters and dashes, white on dark, in the top left corner of a picture that has room for them.
pub(super) fn write(picture: &mut Image, text: &str) {
    const DOT: u32 = 2;
    const BORDER: u32 = 3;
    let glyph = |letter: u8| LETTERS.get(usize::from(letter.wrapping_sub(b'a'))).copied().unwrap_or(DASH);
    let is_inked = |x: u32, y: u32| {
        let (x, y) = (x.checked_sub(BORDER)?, y.checked_sub(BORDER).filter(|&y| y < 7)?);
        Some(x % 6 < 5 && glyph(*text.as_bytes().get(x as usize / 6)?) >> (34 - y * 5 - x % 6) & 1 == 1)
    };
    let pixel =
        |x, y| if is_inked(x / DOT, y / DOT) == Some(true) { [u8::MAX; 4] } else { [0x1d, 0x16, 0x26, u8::MAX] };
    picture.paste(&Image::from_fn((6 * text.len() as u32 - 1 + 2 * BORDER) * DOT, (7 + 2 * BORDER) * DOT, pixel), 0, 0);
}
