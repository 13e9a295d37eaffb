//! How different two colours look, by Björn Ottosson's Oklab.

use glam::{Mat3, Vec3, Vec4};

use crate::color::linear_rgb;

/// sRGB with straight alpha.
pub(super) type Rgba = [u8; 4];

const LINEAR_TO_CONES: Mat3 = Mat3::from_cols(
    Vec3::new(0.412_221_46, 0.211_903_5, 0.088_302_46),
    Vec3::new(0.536_332_55, 0.680_699_5, 0.281_718_85),
    Vec3::new(0.051_445_995, 0.107_396_96, 0.629_978_7),
);
const CONES_TO_OKLAB: Mat3 = Mat3::from_cols(
    Vec3::new(0.210_454_26, 1.977_998_5, 0.025_904_037),
    Vec3::new(0.793_617_8, -2.428_592_2, 0.782_771_77),
    Vec3::new(-0.004_072_047, 0.450_593_7, -0.808_675_77),
);

/// Hue tells materials apart, where lightness mostly shades one, so it counts for more.
const HUE_WEIGHT: f32 = 1.5;
/// Further than any two opaque colours are apart, so that neither kind ever stands for the other.
const TRANSLUCENT_OFFSET: f32 = 3.0;

/// Lightness from 0 to 1, two axes of hue, and transparency.
pub(super) fn point(color: Rgba) -> Vec4 {
    let [.., alpha] = color;
    let cones = (LINEAR_TO_CONES * linear_rgb(color)).map(f32::cbrt);
    let weighted = CONES_TO_OKLAB * cones * Vec3::new(1.0, HUE_WEIGHT, HUE_WEIGHT);

    if alpha == u8::MAX {
        return weighted.extend(0.0);
    }
    weighted.extend(TRANSLUCENT_OFFSET + f32::from(u8::MAX - alpha) / 255.0)
}

/// The same with hue counted more again, as a palette must keep fair hair apart from skin.
pub(super) fn palette_point(color: Rgba) -> Vec4 {
    const MORE_HUE: Vec4 = Vec4::new(1.0, 2.0, 2.0, 1.0);
    point(color) * MORE_HUE
}

/// Black and white are 1 apart.
pub(super) fn distance(a: Rgba, b: Rgba) -> f32 {
    point(a).distance(point(b))
}

/// The index of the candidate nearest to `target`; 0 if there is none.
pub(super) fn nearest(candidates: impl IntoIterator<Item = Vec4>, target: Vec4) -> usize {
    let mut nearest = 0;
    let mut least_distance = f32::INFINITY;
    for (index, candidate) in candidates.into_iter().enumerate() {
        let distance = candidate.distance_squared(target);
        if distance < least_distance {
            nearest = index;
            least_distance = distance;
        }
    }
    nearest
}
