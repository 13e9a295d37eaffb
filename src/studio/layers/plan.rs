//! Which pictures are drawn for a layered file, and which layers are made of each.

use super::{cast_shadow, fit};
use crate::export::sheet::Layer;
use crate::export::{Blending, LayerInfo};
use crate::lines::Kind;
use crate::raster::depth::DepthRange;
use crate::render::{ImageName, Job, NamedImages};
use crate::scene::instance::Visibility;
use crate::studio::compositing::CLEAR;
use crate::studio::node_layers::{NodeLayers, SpriteLayer};
use crate::{Color, Image, Result, Scene, Style};

/// Hidden layers, from the bottom up.
const DATA: [(&str, ImageName); 4] = [
    ("Normals", ImageName::Normal),
    ("Depth", ImageName::Distance),
    ("Material IDs", ImageName::Material),
    ("Object IDs", ImageName::Object),
];

pub(in crate::studio) struct LayerPlan<'a> {
    style: &'a Style,
    groups: &'a [SpriteLayer],
    node_layers: NodeLayers,
    /// A group is drawn on nothing, as the set has the background and the ground.
    group_style: Style,
}

impl<'a> LayerPlan<'a> {
    /// `poses` are those that will be drawn.
    pub fn new(poses: &[Scene], style: &'a Style, groups: &'a [SpriteLayer]) -> Result<Self> {
        let mut group_style = style.clone();
        group_style.settings.background = Color::TRANSPARENT;
        group_style.settings.shadow.ground = false;
        Ok(Self { style, groups, node_layers: NodeLayers::assign(&poses[0], poses, groups)?, group_style })
    }

    /// From the bottom up, as [`images`](Self::images) gives them.
    pub fn layers(&self) -> Vec<LayerInfo> {
        let mut layers = vec![LayerInfo::new("Background", &[], Blending::Normal)];
        let set = if self.groups.is_empty() { Vec::new() } else { vec!["Set".to_owned()] };
        layers.extend(painted_layers(set));
        for group in self.groups {
            layers.push(LayerInfo::new(format!("Shadow of {}", group.name), &[], Blending::Multiply));
        }
        for group in self.groups {
            layers.extend(painted_layers(vec![group.name.clone()]));
        }
        for (name, _) in DATA {
            layers.push(LayerInfo { is_visible: false, ..LayerInfo::new(name, &[], Blending::Normal) });
        }
        layers
    }

    /// The set; the set under the shadows of one more group each; each group; and last the whole picture.
    /// Without groups, the set is the whole picture.
    pub fn jobs<'j>(&'j self, whole: Job<'j>) -> Vec<Job<'j>> {
        let data = DATA.map(|(_, image)| image);
        if self.groups.is_empty() {
            return vec![Job { images: [&fit::image_names()[..], &data].concat(), ..whole }];
        }

        let showing = |visibility_of: &dyn Fn(Layer) -> Visibility| {
            let mut job = whole.clone();
            self.node_layers.apply(&mut job.scene, visibility_of);
            job
        };
        let set_under_shadows = |casters: usize| {
            showing(&|layer| match layer {
                Layer::Named(index) if index < casters => Visibility::ShadowOnly,
                Layer::Named(_) => Visibility::Hidden,
                _ => Visibility::Shown,
            })
        };

        let mut jobs = vec![Job { images: fit::image_names(), ..set_under_shadows(0) }];
        jobs.extend((1..=self.groups.len()).map(set_under_shadows));
        for index in 0..self.groups.len() {
            let own =
                showing(&|layer| if layer == Layer::Named(index) { Visibility::Shown } else { Visibility::Holdout });
            jobs.push(Job { style: &self.group_style, images: fit::image_names(), pixel_art: None, ..own });
        }
        jobs.push(Job { images: [&[ImageName::Color][..], &data].concat(), ..whole });
        jobs
    }

    /// The layers and the flat picture, from what the jobs drew. Without a range, the depth spans what these hold.
    pub fn images(&self, drawn: &[NamedImages], depth_range: Option<DepthRange>) -> (Vec<Image>, Image) {
        let count = self.groups.len();
        let color = |job: usize| drawn[job].get(ImageName::Color);
        let whole = &drawn[drawn.len() - 1];
        let picture = whole.get(ImageName::Color);

        let background = self.background();
        let mut layers = vec![Image::filled(picture.width, picture.height, background)];
        layers.extend(fit::layers(&drawn[0], color(0), background));
        layers.extend((0..count).map(|group| cast_shadow::between(color(group), color(group + 1))));
        for group in &drawn[count + 1..][..count] {
            layers.extend(fit::layers(group, &self.group_picture(group.get(ImageName::Color), picture), CLEAR));
        }

        for (_, name) in DATA {
            let image = whole.get(name);
            layers.push(match name {
                ImageName::Distance => depth_range.unwrap_or_else(|| DepthRange::EMPTY.including(image)).greys(image),
                _ => image.clone(),
            });
        }
        (layers, picture.clone())
    }

    fn background(&self) -> [u8; 4] {
        let settings = &self.style.settings;
        let mut pixel = Image::filled(1, 1, settings.background.bytes());
        pixel.snap_to_palette(&settings.palette.texels);
        if settings.background.alpha() == 0.0 { CLEAR } else { pixel.pixel(0, 0) }
    }

    /// Pixel art that is drawn alone gets a palette of its own, so its colours are taken from the whole picture.
    fn group_picture(&self, alone: &Image, whole: &Image) -> Image {
        let is_pixel_art = self.style.settings.pixel_art_options().is_some();
        Image::from_fn(alone.width, alone.height, |x, y| match alone.pixel(x, y) {
            [.., u8::MAX] if is_pixel_art => whole.pixel(x, y),
            pixel => pixel,
        })
    }
}

/// Those that [`fit::layers`] makes.
fn painted_layers(mut groups: Vec<String>) -> Vec<LayerInfo> {
    let mut layers = Vec::new();
    for image in fit::PAINT {
        let (name, blending) = match image {
            ImageName::Flats => ("Flats", Blending::Normal),
            ImageName::Shade => ("Shade", Blending::Multiply),
            ImageName::Shadow => ("Cast shadow", Blending::Multiply),
            ImageName::Light => ("Highlights", Blending::Screen),
            _ => ("Tone", Blending::Normal),
        };
        layers.push(LayerInfo::new(name, &groups, blending));
    }

    groups.push("Lines".to_owned());
    for kind in fit::LINE_KINDS {
        let name = match kind {
            Kind::Silhouette => "Silhouettes",
            Kind::Border => "Borders",
            Kind::Crease => "Creases",
            Kind::MaterialBorder => "Material borders",
            Kind::Intersection => "Intersections",
            Kind::Hidden => "Hidden lines",
        };
        let is_optional = kind != Kind::Silhouette;
        layers.push(LayerInfo { is_optional, ..LayerInfo::new(name, &groups, Blending::Normal) });
    }
    layers
}
