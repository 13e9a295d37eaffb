//! A material's ink settings, in the pixels of one picture.

use super::segment::Kind;
use crate::geometry::smoothstep;
use crate::style::Settings;
use crate::style::settings::HiddenLines;

/// The fields mean what the `ink` settings of their names do, but every length is in pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pen {
    pub width: f32,
    pub inner_width: f32,
    pub alpha: f32,
    pub simplify: f32,
    /// This rises from 0 in a sprite to 1 in a picture that has room for every inner line.
    pub detail: f32,
    pub taper: f32,
    pub shade_weight: f32,
    pub near_weight: f32,
    pub outer_weight: f32,
    pub pressure: f32,
    pub wobble: f32,
    pub overshoot: f32,
    pub dash: f32,
    pub dash_gap: f32,
    pub hidden: HiddenLines,
    pub seed: u32,
    pub is_antialiased: bool,
    /// Gaps and fragments are judged by this width, which a bold pen does not raise.
    pub(super) ordinary_width: f32,
}

impl Pen {
    /// `seconds` is the time that boil follows.
    pub fn new(settings: &Settings, size: [u32; 2], seconds: f64) -> Self {
        /// The picture's shorter side, in pixels.
        const SPRITE_SIDE: f32 = 144.0;
        const FULL_DETAIL_SIDE: f32 = 400.0;
        /// Keeps a frame that falls on a redraw from rounding to the drawing before.
        const ROUNDING: f64 = 1e-6;
        let ink = &settings.ink;
        let width = ink.width.pixels(size);
        let side = size[0].min(size[1]) as f32;
        let redraws = (seconds * f64::from(ink.boil) + ROUNDING) as u32;
        Self {
            width,
            inner_width: width * ink.inner_width,
            alpha: ink.color.alpha(),
            simplify: ink.simplify,
            detail: smoothstep(SPRITE_SIDE, FULL_DETAIL_SIDE, side / ink.simplify),
            taper: ink.taper,
            shade_weight: ink.shade_weight,
            near_weight: ink.near_weight,
            outer_weight: ink.outer_weight,
            pressure: ink.pressure,
            wobble: ink.wobble * width,
            overshoot: ink.overshoot * width,
            dash: ink.dash.pixels(size),
            dash_gap: ink.dash_gap,
            hidden: ink.hidden,
            seed: ink.seed.wrapping_add(redraws << u16::BITS),
            is_antialiased: settings.samples > 1,
            ordinary_width: ordinary_width(width, side),
        }
    }

    pub fn width_of(&self, kind: Kind) -> f32 {
        /// Hidden lines get at least this share of the full width, so that they show even where inner lines are off.
        const THINNEST_HIDDEN: f32 = 0.4;
        match kind {
            Kind::Silhouette | Kind::Border => self.width,
            Kind::Crease | Kind::MaterialBorder | Kind::Intersection => self.inner_width,
            Kind::Hidden => self.inner_width.clamp(THINNEST_HIDDEN * self.width, self.width),
        }
    }

    /// Whether its lines of a kind keep one width. Hidden lines always do.
    pub fn is_even(&self, kind: Kind) -> bool {
        let shaping = [self.taper, self.shade_weight, self.near_weight, self.outer_weight, self.pressure];
        kind == Kind::Hidden || shaping == [0.0; 5]
    }

    /// Fragments of a noisy contour that lie within this many pixels of each other are one line.
    pub(super) fn merge_radius(&self) -> f32 {
        const SLACK: f32 = 0.6;
        SLACK + self.ordinary_width / 2.0
    }

    pub(super) fn greatest_merge_radius(pens: &[Self]) -> f32 {
        pens.iter().map(Self::merge_radius).fold(1.0, f32::max)
    }

    /// The distance between the points at which a line is weighed and bent.
    pub(super) fn step(&self) -> f32 {
        const LEAST_PIXELS: f32 = 5.0;
        const WIDTHS: f32 = 1.5;
        (WIDTHS * self.width).max(LEAST_PIXELS)
    }
}

/// A bold pen counts as an ordinary one, or it would cut the corners of the model's own outline.
fn ordinary_width(width: f32, side: f32) -> f32 {
    /// The widest ordinary line: a share of the picture's shorter side, or so many pixels in a small picture.
    const ORDINARY_SHARE: f32 = 0.008;
    const ORDINARY_PIXELS: f32 = 3.0;
    width.min((ORDINARY_SHARE * side).max(ORDINARY_PIXELS))
}
