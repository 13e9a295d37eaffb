//! GLSL's `smoothstep`.

/// It is 0 up to `low`, 1 from `high`, and smooth between.
pub(crate) fn smoothstep(low: f32, high: f32, value: f32) -> f32 {
    let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
