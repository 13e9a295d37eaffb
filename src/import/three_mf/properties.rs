//! The groups of materials, colours and texture coordinates that triangles pick from.

use std::collections::HashMap;
use std::rc::Rc;

use glam::{Vec2, Vec4};

use super::layers::{BlendLayer, LayerSource, TextureResource, blend};
use super::xml::{XmlTag, parse_color, parse_index, parse_list, parse_number};
use crate::asset::material::{Filter, Sampler, Wrap};
use crate::color::to_display;
use crate::import::colors::{NEUTRAL, linear_of_bytes, unit_rgba};
use crate::import::errors::check_count;
use crate::import::vertices::flip_v;
use crate::{Result, memory};

const MOST_RESOURCES: usize = 1_000_000;

pub(super) struct BaseMaterial {
    pub name: String,
    /// The colour is as displayed.
    pub color: [u8; 4],
}

enum Group {
    Materials(Vec<BaseMaterial>),
    Colors(Vec<[u8; 4]>),
    Uvs {
        texture: u32,
        uvs: Vec<Vec2>,
    },
    /// Each entry gives a share to each of some materials of another group.
    Mixtures {
        group: u32,
        materials: Vec<u32>,
        shares: Vec<Vec<f64>>,
    },
    /// Each entry picks from each of several groups, which lie over one another.
    Layers {
        groups: Vec<u32>,
        /// For each group after the first, whether it multiplies those below.
        multiplies: Vec<bool>,
        picks: Vec<Vec<u32>>,
    },
}

/// What colours a corner.
#[derive(Clone, Copy)]
pub(super) enum Paint<'a> {
    Plain,
    Material(&'a BaseMaterial),
    /// The colour is linear.
    Color(Vec4),
    Texture {
        resource: &'a TextureResource,
        uv: Vec2,
    },
    /// One of a slicer's filaments, with its colour as displayed.
    Filament {
        number: u32,
        color: [u8; 4],
    },
}

/// A model file's groups and textures, by their resource ids.
#[derive(Default)]
pub(super) struct Properties {
    groups: HashMap<u32, Group>,
    textures: HashMap<u32, Rc<TextureResource>>,
    /// The group that entries are added to.
    latest: Option<u32>,
}

impl Properties {
    /// Ignores a tag that is none of its business.
    pub fn read(&mut self, tag: &XmlTag) -> Result<()> {
        check_count("groups and textures", self.groups.len() + self.textures.len(), MOST_RESOURCES)?;
        let group = match tag.name() {
            b"basematerials" => Group::Materials(Vec::new()),
            b"colorgroup" => Group::Colors(Vec::new()),
            b"texture2dgroup" => Group::Uvs { texture: tag.index("texid")?, uvs: Vec::new() },
            b"compositematerials" => Group::Mixtures {
                group: tag.index("matid")?,
                materials: indices(tag, "matindices")?,
                shares: Vec::new(),
            },
            b"multiproperties" => Group::Layers {
                groups: indices(tag, "pids")?,
                multiplies: parse_list(tag.raw(["blendmethods"])[0], |method| Ok(method == "multiply"))?,
                picks: Vec::new(),
            },
            b"texture2d" => {
                self.textures.insert(tag.index("id")?, Rc::new(read_texture(tag)?));
                return Ok(());
            }
            _ => return self.read_entry(tag),
        };
        let id = tag.index("id")?;
        self.groups.insert(id, group);
        self.latest = Some(id);
        Ok(())
    }

    fn read_entry(&mut self, tag: &XmlTag) -> Result<()> {
        let Some(group) = self.latest.and_then(|id| self.groups.get_mut(&id)) else { return Ok(()) };
        match (tag.name(), group) {
            (b"base", Group::Materials(materials)) => memory::push(
                materials,
                BaseMaterial { name: tag.text("name").unwrap_or_default(), color: color(tag, "displaycolor")? },
            ),
            (b"color", Group::Colors(colors)) => memory::push(colors, color(tag, "color")?),
            (b"tex2coord", Group::Uvs { uvs, .. }) => {
                let [u, v] = tag.numbers(["u", "v"])?;
                memory::push(uvs, flip_v(u, v))
            }
            (b"composite", Group::Mixtures { shares, .. }) => {
                memory::push(shares, parse_list(tag.raw(["values"])[0], parse_number)?)
            }
            (b"multi", Group::Layers { picks, .. }) => memory::push(picks, indices(tag, "pindices")?),
            _ => Ok(()),
        }
    }

    /// `None` if there is no such group or entry. A group that [is to be flattened](Self::textured_layers) has none.
    pub fn paint(&self, group: u32, index: u32) -> Option<Paint<'_>> {
        let Group::Layers { .. } = self.groups.get(&group)? else { return self.single_paint(group, index) };
        let layers = self.layers(group)?;
        if layers.iter().any(|layer| layer.texture().is_some()) {
            return None;
        }
        let colors = self.layer_values(group, index, Vec4::ONE)?;
        Some(Paint::Color(blend(&layers, colors.into_iter()).extend(1.0)))
    }

    /// The layers of a group whose textures lie over or under something. Such a group is flattened to one texture.
    pub fn textured_layers(&self, group: u32) -> Option<Vec<BlendLayer>> {
        self.layers(group).filter(|layers| layers.iter().any(|layer| layer.texture().is_some()))
    }

    /// An entry's value in each layer. `object_color` is as displayed, and shows beyond a texture that does not tile.
    pub fn layer_values(&self, group: u32, index: u32, object_color: Vec4) -> Option<Vec<Vec4>> {
        let Group::Layers { groups, picks, .. } = self.groups.get(&group)? else {
            return Some(vec![object_color, self.single_paint(group, index)?.layer_value()]);
        };
        let picks = picks.get(index as usize)?;
        let mut values = Vec::new();
        for (layer, &group) in groups.iter().enumerate() {
            values.push(self.single_paint(group, picks.get(layer).copied().unwrap_or(0))?.layer_value());
        }
        Some(values)
    }

    /// A group's layers, from the bottom up.
    fn layers(&self, group: u32) -> Option<Vec<BlendLayer>> {
        match self.groups.get(&group)? {
            Group::Layers { groups, multiplies, .. } => {
                let mut layers = Vec::new();
                for (index, &group) in groups.iter().enumerate() {
                    let multiplies = index > 0 && multiplies.get(index - 1) == Some(&true);
                    layers.push(BlendLayer { source: self.source(group)?, multiplies });
                }
                Some(layers)
            }
            Group::Uvs { texture, .. } => {
                let resource = self.textures.get(texture).filter(|resource| resource.ends.contains(&true))?.clone();
                let sources = [LayerSource::Color, LayerSource::Texture { resource, has_alpha: false }];
                Some(sources.map(|source| BlendLayer { source, multiplies: false }).into())
            }
            _ => None,
        }
    }

    fn source(&self, group: u32) -> Option<LayerSource> {
        match self.groups.get(&group)? {
            Group::Materials(_) | Group::Mixtures { .. } => Some(LayerSource::Material),
            Group::Colors(_) => Some(LayerSource::Color),
            Group::Uvs { texture, .. } => {
                Some(LayerSource::Texture { resource: self.textures.get(texture)?.clone(), has_alpha: true })
            }
            Group::Layers { .. } => None,
        }
    }

    fn single_paint(&self, group: u32, index: u32) -> Option<Paint<'_>> {
        let index = index as usize;
        match self.groups.get(&group)? {
            Group::Materials(materials) => Some(Paint::Material(materials.get(index)?)),
            Group::Colors(colors) => Some(Paint::Color(linear_of_bytes(*colors.get(index)?))),
            Group::Uvs { texture, uvs } => {
                Some(Paint::Texture { resource: self.textures.get(texture)?, uv: *uvs.get(index)? })
            }
            Group::Mixtures { group, materials, shares } => {
                self.mixture(*group, materials, shares.get(index)?).map(Paint::Color)
            }
            Group::Layers { .. } => None,
        }
    }

    fn mixture(&self, group: u32, picks: &[u32], shares: &[f64]) -> Option<Vec4> {
        let Group::Materials(materials) = self.groups.get(&group)? else { return None };
        let mut sum = Vec4::ZERO;
        for (&pick, &share) in picks.iter().zip(shares) {
            sum += linear_of_bytes(materials.get(pick as usize)?.color).with_w(1.0) * share as f32;
        }
        // The sum of the shares is in `w`.
        if sum.w > 0.0 { Some(sum / sum.w) } else { None }
    }
}

impl Paint<'_> {
    /// Returns the colour as displayed, or a texture's u and v.
    pub fn layer_value(self) -> Vec4 {
        let displayed = |linear: Vec4| linear.map(to_display).with_w(linear.w);
        match self {
            Self::Plain => displayed(NEUTRAL),
            Self::Material(&BaseMaterial { color, .. }) | Self::Filament { color, .. } => unit_rgba(color),
            Self::Color(color) => displayed(color),
            Self::Texture { uv, .. } => uv.extend(0.0).extend(0.0),
        }
    }
}

fn indices(tag: &XmlTag, attribute: &str) -> Result<Vec<u32>> {
    let [text] = tag.raw([attribute]);
    parse_list(text, parse_index)
}

fn color(tag: &XmlTag, attribute: &str) -> Result<[u8; 4]> {
    let [text] = tag.raw([attribute]);
    parse_color(text.ok_or_else(|| tag.lacks(attribute))?)
}

fn read_texture(tag: &XmlTag) -> Result<TextureResource> {
    let [tile_u, tile_v, filter] = tag.raw(["tilestyleu", "tilestylev", "filter"]);
    let wrap = |style: Option<&str>| match style {
        Some("mirror") => Wrap::Mirror,
        Some("clamp" | "none") => Wrap::Clamp,
        _ => Wrap::Repeat,
    };
    let magnify = if filter == Some("nearest") { Filter::Nearest } else { Filter::Linear };
    Ok(TextureResource {
        path: tag.text("path").ok_or_else(|| tag.lacks("path"))?,
        sampler: Sampler { wrap: [wrap(tile_u), wrap(tile_v)], magnify, ..Sampler::default() },
        has_own_filter: matches!(filter, Some("nearest" | "linear")),
        ends: [tile_u, tile_v].map(|style| style == Some("none")),
    })
}
