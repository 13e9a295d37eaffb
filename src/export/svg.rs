//! A picture whose lines are vectors, and its form as SVG.

use std::path::Path;

use glam::{Vec2, Vec3};

use super::dpi::Dpi;
use super::draft::write_file;
use super::markup::{escaped, png_data_url};
use crate::color::to_byte;
use crate::lines::outline::{Step, outline};
use crate::lines::travel::in_plotting_order;
use crate::lines::{Kind, Stroke, Strokes};
use crate::sources::Sources;
use crate::{Color, Image, ImageFormat, Result};

/// The layers of strokes from the bottom up, each with its id and the label that Inkscape shows.
const LAYERS: [(Kind, &str, &str); 6] = [
    (Kind::Hidden, "hidden-lines", "Hidden lines"),
    (Kind::Intersection, "intersections", "Intersections"),
    (Kind::MaterialBorder, "material-borders", "Material borders"),
    (Kind::Crease, "creases", "Creases"),
    (Kind::Border, "borders", "Borders"),
    (Kind::Silhouette, "silhouettes", "Silhouettes"),
];

const NAMESPACES: &str = r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape""#;

/// A picture whose ink is still strokes, from [`Renderer::render_drawing`](crate::Renderer::render_drawing).
#[derive(Clone)]
pub struct Drawing {
    pub(crate) title: String,
    pub(crate) size: [u32; 2],
    /// With a dpi, the SVG states its size in millimetres.
    pub(crate) dpi: Option<Dpi>,
    pub(crate) backdrop: Backdrop,
    pub(crate) strokes: Strokes,
    pub(crate) warnings: Vec<String>,
    pub(crate) sources: Sources,
}

/// What lies beneath the strokes.
#[derive(Clone)]
pub(crate) enum Backdrop {
    Picture(Image),
    Plain(Color),
}

impl Drawing {
    /// The text of an SVG file: a path for each stroke, in a layer for each kind of line, over the colour.
    pub fn to_svg(&self) -> Result<String> {
        let [width, height] = self.size;
        let size = format!(r#"width="{width}" height="{height}""#);
        let page_size = match self.dpi {
            Some(dpi) => format!(r#"width="{}mm" height="{}mm""#, dpi.millimetres(width), dpi.millimetres(height)),
            None => size.clone(),
        };
        let mut svg = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        svg += &format!("<svg {NAMESPACES} {page_size} viewBox=\"0 0 {width} {height}\">\n");
        svg += &format!("<title>{}</title>\n", escaped(&self.title));

        match &self.backdrop {
            Backdrop::Picture(picture) => {
                let url = png_data_url(&picture.encode(ImageFormat::Png)?);
                svg += &layer("colour", "Colour", "", &format!("<image {size} xlink:href=\"{url}\"/>\n"));
            }
            Backdrop::Plain(color) if color.alpha() > 0.0 => {
                let rectangle = format!("<rect {size} fill=\"{}\"{}/>\n", hex(color.display()), opacity(color.alpha()));
                svg += &layer("background", "Background", "", &rectangle);
            }
            Backdrop::Plain(_) => {}
        }

        for (kind, id, label) in LAYERS {
            let strokes: Vec<Stroke> = self.strokes.0.iter().filter(|stroke| stroke.kind == kind).cloned().collect();
            if !strokes.is_empty() {
                svg += &stroke_layer(id, label, &in_plotting_order(strokes));
            }
        }
        Ok(svg + "</svg>\n")
    }

    /// Writes [`to_svg`](Self::to_svg) to a file. Missing folders are made, and a failure leaves any old file whole.
    /// It refuses to replace a file that it was drawn from.
    pub fn save_svg(&self, path: impl AsRef<Path>) -> Result<()> {
        self.sources.check_output(path.as_ref())?;
        write_file(path.as_ref(), self.to_svg()?.as_bytes())
    }

    /// What a picture would show as lines, but this has no strokes for.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl std::fmt::Debug for Drawing {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Drawing({}x{}, {} strokes)", self.size[0], self.size[1], self.strokes.0.len())
    }
}

fn layer(id: &str, label: &str, attributes: &str, content: &str) -> String {
    format!("<g id=\"{id}\" inkscape:groupmode=\"layer\" inkscape:label=\"{label}\"{attributes}>\n{content}</g>\n")
}

fn stroke_layer(id: &str, label: &str, strokes: &[Stroke]) -> String {
    // As in the picture, faint strokes do not darken where they cross if the layer holds their opacity.
    let layer_alpha = strokes.iter().map(|stroke| stroke.alpha).fold(0.0, f32::max);
    let mut paths = String::new();
    for stroke in strokes {
        let color = hex(stroke.mean_color());
        let own_opacity = if stroke.alpha < layer_alpha { opacity(stroke.alpha / layer_alpha) } else { String::new() };
        let (paint, data) = match stroke.even_width() {
            Some(width) => (format!(r#"stroke="{color}" stroke-width="{}""#, number(width)), centre_line(stroke)),
            None => (format!(r#"fill="{color}""#), filled_outline(stroke)),
        };
        paths += &format!("<path {paint}{own_opacity} d=\"{data}\"/>\n");
    }
    let attributes = format!(r#" fill="none" stroke-linecap="round" stroke-linejoin="round"{}"#, opacity(layer_alpha));
    layer(id, label, &attributes, &paths)
}

fn centre_line(stroke: &Stroke) -> String {
    let places: Vec<String> = stroke.points.iter().map(|point| place(point.position)).collect();
    format!("M{}", places.join("L"))
}

fn filled_outline(stroke: &Stroke) -> String {
    let steps = outline(&stroke.points);
    let (Step::Line(start) | Step::Arc { to: start, .. }) = steps[steps.len() - 1];
    let mut data = format!("M{}", place(start));
    for step in steps {
        data += &match step {
            Step::Line(to) => format!("L{}", place(to)),
            Step::Arc { radius, to } => format!("A{0} {0} 0 0 1 {1}", number(radius), place(to)),
        };
    }
    data + "Z"
}

fn place(position: Vec2) -> String {
    format!("{} {}", number(position.x), number(position.y))
}

/// Rounds to a hundredth. Adding zero turns -0 into 0.
fn number(value: f32) -> f32 {
    (value * 100.0).round() / 100.0 + 0.0
}

fn hex(color: Vec3) -> String {
    let [red, green, blue] = color.to_array().map(to_byte);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// An attribute, or nothing for what is opaque.
fn opacity(alpha: f32) -> String {
    if alpha < 1.0 { format!(r#" opacity="{alpha:.3}""#) } else { String::new() }
}
