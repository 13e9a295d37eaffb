//! What an image's bytes stand for, which decides how a format of floats stores them.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// As displayed. They become linear, and premultiplied.
    #[default]
    Colors,
    /// Each channel runs from -1 to 1.
    Directions,
    /// They are kept as they are.
    Labels,
    /// Each pixel is one `f32`.
    Distances,
}
