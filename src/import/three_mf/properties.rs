//! The groups of materials, colours and texture coordinates that triangles pick from.

use std::collections::HashMap;

use glam::{Vec2, Vec4};

use super::xml::{Tag, broken, parse_index, parse_list, parse_number};
use crate::asset::material::{Filter, Sampler, Wrap};
use crate::import::colors::linear_of_bytes;
use crate::import::quote::quoted;
use crate::import::vertices::flip_v;
use crate::{Result, memory};

const MOST_RESOURCES: usize = 1_000_000;

pub(super) struct BaseMaterial {
    pub name: String,
    /// As displayed.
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
        picks: Vec<Vec<u32>>,
    },
}

pub(super) struct TextureResource {
    pub path: String,
    pub sampler: Sampler,
    pub has_own_filter: bool,
}

/// What one entry of a group gives a corner.
#[derive(Clone, Copy)]
pub(super) enum Paint<'a> {
    Plain,
    Material(&'a BaseMaterial),
    /// Linear.
    Color(Vec4),
    /// `under` is the linear colour that shows where the texture is clear.
    Texture {
        texture: u32,
        uv: Vec2,
        under: Option<Vec4>,
    },
}

/// By resource id.
#[derive(Default)]
pub(super) struct Properties {
    groups: HashMap<u32, Group>,
    pub textures: HashMap<u32, TextureResource>,
    /// The group that entries are added to.
    latest: Option<u32>,
}

impl Properties {
    /// Ignores a tag that is none of its business.
    pub fn read(&mut self, tag: &Tag) -> Result<()> {
        if self.groups.len() + self.textures.len() > MOST_RESOURCES {
            return Err(broken(format!("it has more than the limit of {MOST_RESOURCES} groups and textures")));
        }
        let group = match tag.name() {
            b"basematerials" => Group::Materials(Vec::new()),
            b"colorgroup" => Group::Colors(Vec::new()),
            b"texture2dgroup" => Group::Uvs { texture: tag.index("texid")?, uvs: Vec::new() },
            b"compositematerials" => Group::Mixtures {
                group: tag.index("matid")?,
                materials: indices(tag, "matindices")?,
                shares: Vec::new(),
            },
            b"multiproperties" => Group::Layers { groups: indices(tag, "pids")?, picks: Vec::new() },
            b"texture2d" => {
                self.textures.insert(tag.index("id")?, read_texture(tag)?);
                return Ok(());
            }
            _ => return self.read_entry(tag),
        };
        let id = tag.index("id")?;
        self.groups.insert(id, group);
        self.latest = Some(id);
        Ok(())
    }

    fn read_entry(&mut self, tag: &Tag) -> Result<()> {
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

    /// `None` if there is no such group or entry.
    pub fn paint(&self, group: u32, index: u32) -> Option<Paint<'_>> {
        let Group::Layers { groups, picks } = self.groups.get(&group)? else { return self.single_paint(group, index) };
        let picks = picks.get(index as usize)?;
        let mut paint = Paint::Plain;
        for (layer, &group) in groups.iter().enumerate() {
            paint = self.single_paint(group, picks.get(layer).copied().unwrap_or(0))?.over(paint);
        }
        Some(paint)
    }

    fn single_paint(&self, group: u32, index: u32) -> Option<Paint<'_>> {
        let index = index as usize;
        match self.groups.get(&group)? {
            Group::Materials(materials) => Some(Paint::Material(materials.get(index)?)),
            Group::Colors(colors) => Some(Paint::Color(linear_of_bytes(*colors.get(index)?))),
            Group::Uvs { texture, uvs } => {
                Some(Paint::Texture { texture: *texture, uv: *uvs.get(index)?, under: None })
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
    pub fn color(self) -> Option<Vec4> {
        match self {
            Self::Material(material) => Some(linear_of_bytes(material.color)),
            Self::Color(color) => Some(color),
            Self::Plain | Self::Texture { .. } => None,
        }
    }

    fn over(self, below: Self) -> Self {
        match (self, below.color()) {
            (Self::Texture { texture, uv, .. }, under) => Self::Texture { texture, uv, under },
            (Self::Color(color), Some(under)) => Self::Color(under.lerp(color, color.w)),
            _ => self,
        }
    }
}

fn indices(tag: &Tag, attribute: &str) -> Result<Vec<u32>> {
    let [text] = tag.raw([attribute]);
    parse_list(text, parse_index)
}

/// `#RRGGBB` or `#RRGGBBAA`.
fn color(tag: &Tag, attribute: &str) -> Result<[u8; 4]> {
    let [text] = tag.raw([attribute]);
    let text = text.ok_or_else(|| tag.lacks(attribute))?;
    let digits = text.trim().trim_start_matches('#');
    match (digits.len(), u32::from_str_radix(digits, 16)) {
        (6, Ok(rgb)) => Ok(((rgb << 8) | 0xff).to_be_bytes()),
        (8, Ok(rgba)) => Ok(rgba.to_be_bytes()),
        _ => Err(broken(format!("{} is not a colour", quoted(text)))),
    }
}

fn read_texture(tag: &Tag) -> Result<TextureResource> {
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
    })
}
