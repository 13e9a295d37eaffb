//! Pictures for formats that have no alpha, or only opaque and clear.

use crate::Image;

const HALF_OPAQUE: u8 = 128;

/// The pixel's colour, if it is at least half opaque.
pub(super) fn thresholded([red, green, blue, alpha]: [u8; 4]) -> Option<[u8; 3]> {
    if alpha >= HALF_OPAQUE { Some([red, green, blue]) } else { None }
}

impl Image {
    pub(super) fn is_opaque(&self) -> bool {
        self.pixels.iter().all(|pixel| pixel[3] == u8::MAX)
    }

    /// Three bytes for each pixel.
    pub(super) fn rgb_over_white(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(3 * self.pixels.len());
        for &[red, green, blue, alpha] in &self.pixels {
            if alpha == u8::MAX {
                bytes.extend([red, green, blue]);
            } else {
                bytes.extend([red, green, blue].map(|level| over_white(level, alpha)));
            }
        }
        bytes
    }
}

fn over_white(level: u8, alpha: u8) -> u8 {
    let darkness = u32::from(u8::MAX - level) * u32::from(alpha);
    let rounded = (darkness + 127) / 255;
    u8::MAX - rounded as u8
}
