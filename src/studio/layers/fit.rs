//! Makes a drawing's named images into layers that stack to its picture.
//!
//! The images nearly do as they are. They miss where glass mixes several surfaces in one pixel, where there is nothing
//! opaque for a multiply layer to darken, and where a palette has changed the colours afterwards.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use crate::Image;
use crate::lines::Kind;
use crate::render::{ImageName, NamedImages};
use crate::studio::compositing::{CLEAR, blend_over, premultiplied, straight};

/// From the bottom up.
pub(super) const PAINT: [ImageName; 5] =
    [ImageName::Flats, ImageName::Shade, ImageName::Shadow, ImageName::Light, ImageName::Tone];
/// From the bottom up, above the paint.
pub(super) const LINE_KINDS: [Kind; 6] =
    [Kind::Hidden, Kind::Intersection, Kind::MaterialBorder, Kind::Crease, Kind::Border, Kind::Silhouette];

/// Smaller errors are left, so that the layers stay clean.
const TOLERANCE: f32 = 8.0 / 255.0;
const NEARLY_OPAQUE: f32 = 0.995;

/// One pixel of each layer, premultiplied.
struct Stack {
    backdrop: Vec4,
    flats: Vec4,
    shade: Vec4,
    shadow: Vec4,
    light: Vec4,
    tone: Vec4,
    lines: Vec4,
}

/// The images that [`layers`] reads.
pub(super) fn image_names() -> Vec<ImageName> {
    let mut names = vec![ImageName::Color, ImageName::Lines];
    names.extend(PAINT);
    names.extend(LINE_KINDS.map(ImageName::LinesOf));
    names
}

/// The paint and then the lines, which over `backdrop` give `picture`.
pub(super) fn layers(images: &NamedImages, picture: &Image, backdrop: [u8; 4]) -> Vec<Image> {
    let paint = PAINT.map(|name| &images.get(name).pixels);
    let all_lines = &images.get(ImageName::Lines).pixels;
    let fitted_pixel = |index: usize| {
        // Most of a picture is often bare background.
        if picture.pixels[index] == backdrop
            && all_lines[index][3] == 0
            && paint.iter().all(|pixels| pixels[index][3] == 0)
        {
            return [CLEAR; 6];
        }
        let [flats, shade, shadow, light, tone] = paint.map(|pixels| premultiplied(pixels[index]));
        let lines = premultiplied(all_lines[index]);
        let mut stack = Stack { backdrop: premultiplied(backdrop), flats, shade, shadow, light, tone, lines };
        stack.fit(premultiplied(picture.pixels[index]));
        stack.pixels()
    };
    let fitted: Vec<[[u8; 4]; 6]> = (0..picture.pixels.len()).into_par_iter().map(fitted_pixel).collect();

    let mut layers = Vec::new();
    for layer in 0..PAINT.len() {
        layers.push(Image::new(picture.width, picture.height, fitted.iter().map(|pixels| pixels[layer]).collect()));
    }

    // Lines that cross do not add up, as layers would, so each pixel goes to the kind that is strongest there.
    let kinds = LINE_KINDS.map(|kind| &images.get(ImageName::LinesOf(kind)).pixels);
    let mut line_layers = vec![Image::filled(picture.width, picture.height, CLEAR); kinds.len()];
    for (index, &[.., line]) in fitted.iter().enumerate() {
        if line != CLEAR {
            let strongest = (0..kinds.len()).max_by_key(|&kind| kinds[kind][index][3]).unwrap_or_default();
            line_layers[strongest].pixels[index] = line;
        }
    }
    layers.extend(line_layers);
    layers
}

impl Stack {
    fn fit(&mut self, wanted: Vec4) {
        let is_translucent = self.base().w < NEARLY_OPAQUE;
        if is_translucent && self.flats.w > 0.0 {
            self.merge_into_flats();
        }
        if self.stacked().abs_diff_eq(wanted, TOLERANCE) {
            return;
        }

        let cover = blend_over(self.lines, self.tone);
        if cover.w >= 0.5 {
            return self.repaint_cover(wanted);
        }
        let beneath = ((wanted - cover) / (1.0 - cover.w)).clamp(Vec4::ZERO, Vec4::ONE);
        if is_translucent || beneath.w < NEARLY_OPAQUE {
            self.repaint_flats(beneath);
        } else {
            self.relight(beneath.truncate());
        }
    }

    fn base(&self) -> Vec4 {
        blend_over(self.flats, self.backdrop)
    }

    fn stacked(&self) -> Vec4 {
        let shaded = multiply(self.shadow, multiply(self.shade, self.base()));
        blend_over(self.lines, blend_over(self.tone, screen(self.light, shaded)))
    }

    /// Each further layer would add its own alpha to a translucent pixel, so the flats take all its paint.
    fn merge_into_flats(&mut self) {
        let shaded = color(self.flats, Vec3::ONE) * color(self.shade, Vec3::ONE) * color(self.shadow, Vec3::ONE);
        let lit = shaded + color(self.light, Vec3::ZERO) * (1.0 - shaded);
        self.flats = lit.extend(1.0) * self.flats.w;
        [self.shade, self.shadow, self.light] = [Vec4::ZERO; 3];
    }

    fn repaint_flats(&mut self, wanted: Vec4) {
        let alpha = ((wanted.w - self.backdrop.w) / (1.0 - self.backdrop.w).max(f32::EPSILON)).clamp(0.0, 1.0);
        self.flats = (wanted - self.backdrop * (1.0 - alpha)).clamp(Vec4::ZERO, Vec4::splat(alpha)).with_w(alpha);
        [self.shade, self.shadow, self.light] = [Vec4::ZERO; 3];
    }

    fn repaint_cover(&mut self, wanted: Vec4) {
        let is_line = self.lines.w >= self.tone.w;
        if wanted.w < NEARLY_OPAQUE {
            [self.flats, self.shade, self.shadow, self.light, self.tone] = [Vec4::ZERO; 5];
        }
        if is_line {
            self.lines = wanted;
        } else {
            [self.tone, self.lines] = [wanted, Vec4::ZERO];
        }
    }

    /// Darkens by the shade, or on the ground by the shadow, and lightens by the highlights.
    fn relight(&mut self, wanted: Vec3) {
        let base = self.base();
        let shaded = multiply(self.shadow, multiply(self.shade, base)).truncate();
        let light = (wanted - shaded) / (1.0 - shaded).max(Vec3::splat(f32::EPSILON));
        self.light = light.clamp(Vec3::ZERO, Vec3::ONE).extend(1.0);

        let darkening = ((wanted + f32::EPSILON) / (shaded + f32::EPSILON)).min(Vec3::ONE);
        let layer = if self.flats.w > 0.0 { &mut self.shade } else { &mut self.shadow };
        *layer = (multiply(*layer, Vec4::ONE).truncate() * darkening).extend(1.0);
    }

    /// The paint and then the lines, each clear where it changes nothing.
    fn pixels(&self) -> [[u8; 4]; 6] {
        // Screening a colour is the same as screening its hue at full strength through that much alpha.
        let light = self.light.with_w(self.light.truncate().max_element());
        let [flats, light, tone, lines] = [self.flats, light, self.tone, self.lines].map(straight);
        [flats, as_wash(self.shade), as_wash(self.shadow), light, tone, lines]
    }
}

/// A multiply layer's pixel with the same effect, which is translucent where it darkens little, as a painter's would be.
fn as_wash(pixel: Vec4) -> [u8; 4] {
    /// A pixel that darkens some channel by this much is opaque.
    const OPAQUE_DARKENING: f32 = 0.25;
    /// Less than this is only rounding.
    const LEAST_DARKENING: f32 = 1.5 / 255.0;
    let darkening = pixel.w - pixel.truncate();
    if darkening.max_element() < LEAST_DARKENING {
        return CLEAR;
    }
    let alpha = (darkening.max_element() / OPAQUE_DARKENING).min(pixel.w);
    straight((alpha - darkening).extend(alpha))
}

/// A premultiplied pixel's own colour.
fn color(pixel: Vec4, if_clear: Vec3) -> Vec3 {
    if pixel.w > 0.0 { pixel.truncate() / pixel.w } else { if_clear }
}

fn multiply(top: Vec4, bottom: Vec4) -> Vec4 {
    top * bottom + top * (1.0 - bottom.w) + bottom * (1.0 - top.w)
}

fn screen(top: Vec4, bottom: Vec4) -> Vec4 {
    top + bottom - top * bottom
}
