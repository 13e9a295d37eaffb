//! Lenient reading of loose JSON: whatever is absent or of the wrong type reads as `None`.

use glam::{Vec2, Vec3, Vec4};
use serde_json::Value;

/// Numbers are clamped to this, so that the product of two is finite.
const LARGEST_NUMBER: f64 = 1e12;

pub(super) trait Json {
    fn as_float(&self) -> Option<f32>;
    fn as_index(&self) -> Option<usize>;
    /// The first `N` numbers of an array.
    fn as_floats<const N: usize>(&self) -> Option<[f32; N]>;
    /// The items of an array. Any other value has none.
    fn items(&self) -> &[Value];
    /// The members of an object. Any other value has none.
    fn members(&self) -> impl Iterator<Item = (&String, &Value)>;

    fn number_or(&self, default: f32) -> f32 {
        self.as_float().unwrap_or(default)
    }

    fn vec2_or(&self, default: Vec2) -> Vec2 {
        self.as_floats().map_or(default, Vec2::from_array)
    }

    fn rgb_or(&self, default: Vec3) -> Vec3 {
        self.as_floats().map_or(default, Vec3::from_array).max(Vec3::ZERO)
    }

    /// Three numbers are an opaque colour.
    fn rgba_or(&self, default: Vec4) -> Vec4 {
        let alpha = self.items().get(3).map_or(default.w, |alpha| alpha.number_or(default.w));
        self.rgb_or(default.truncate()).extend(alpha.clamp(0.0, 1.0))
    }
}

impl Json for Value {
    fn as_float(&self) -> Option<f32> {
        Some(self.as_f64()?.clamp(-LARGEST_NUMBER, LARGEST_NUMBER) as f32)
    }

    fn as_index(&self) -> Option<usize> {
        let number = self.as_f64()?;
        if number >= 0.0 { Some(number as usize) } else { None }
    }

    fn as_floats<const N: usize>(&self) -> Option<[f32; N]> {
        let mut numbers = [0.0; N];
        for (number, item) in numbers.iter_mut().zip(self.items().first_chunk::<N>()?) {
            *number = item.as_float()?;
        }
        Some(numbers)
    }

    fn items(&self) -> &[Value] {
        self.as_array().map_or(&[], Vec::as_slice)
    }

    fn members(&self) -> impl Iterator<Item = (&String, &Value)> {
        self.as_object().into_iter().flatten()
    }
}
