//! The chunks of a `.vox` file.

use std::collections::{HashMap, HashSet};

use glam::{DMat3, DMat4, DVec3, UVec3};

use super::bytes::{Bytes, Dictionary, damaged};
use crate::import::errors::check_count;
use crate::{Result, memory};

/// A voxel's coordinates are bytes.
pub(super) const LARGEST_SIDE: u32 = 256;
const MOST_GRAPH_NODES: usize = 1_000_000;

pub(super) struct VoxelModel<'a> {
    pub size: UVec3,
    /// A voxel is its x, y and z and a colour's number, which counts from 1.
    pub voxels: &'a [[u8; 4]],
}

pub(super) enum GraphNode {
    Transform { name: String, is_hidden: bool, layer: u32, to_parent: DMat4, child: u32 },
    Group { children: Vec<u32> },
    Shape { model: u32 },
}

#[derive(Default)]
pub(super) struct VoxFile<'a> {
    pub models: Vec<VoxelModel<'a>>,
    /// The scene graph's nodes by id, where 0 is the root. Files from before MagicaVoxel 0.99 have none.
    pub graph: HashMap<u32, GraphNode>,
    pub hidden_layers: HashSet<u32>,
    /// The colours as displayed, starting with colour 1. Some writers list only as many as they use.
    pub palette: Option<&'a [[u8; 4]]>,
    /// The properties of each colour's material, by the colour's number.
    pub materials: HashMap<u8, Dictionary>,
    pub is_animated: bool,
    /// What the next model's size will be.
    next_size: Option<UVec3>,
}

impl<'a> VoxFile<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self> {
        let mut file = Bytes(bytes);
        if file.take(4)? != b"VOX " {
            return Err(damaged("it does not start as a MagicaVoxel file does"));
        }
        let _version = file.number()?;
        let main = Chunk::read(&mut file)?;
        if main.kind != b"MAIN" {
            return Err(damaged("it has no main chunk"));
        }

        let mut document = Self::default();
        // Some writers leave the main chunk's length at 0.
        let mut chunks = if main.children.is_empty() { file } else { Bytes(main.children) };
        while !chunks.0.is_empty() {
            let chunk = Chunk::read(&mut chunks)?;
            document.add(chunk.kind, Bytes(chunk.content))?;
        }
        document.is_animated |= document.graph.is_empty() && document.models.len() > 1;
        Ok(document)
    }

    pub fn uses_unlisted_colors(&self) -> bool {
        let Some(palette) = self.palette else { return false };
        self.models.iter().flat_map(|model| model.voxels).any(|&[.., color]| usize::from(color) > palette.len())
    }

    pub fn node(&self, id: u32) -> Result<&GraphNode> {
        self.graph.get(&id).ok_or_else(|| damaged(format!("its scene graph lacks node {id}")))
    }

    fn add(&mut self, kind: &[u8], mut content: Bytes<'a>) -> Result<()> {
        match kind {
            b"SIZE" => self.next_size = Some(UVec3::new(content.number()?, content.number()?, content.number()?)),
            b"XYZI" => self.add_model(content)?,
            b"RGBA" => self.palette = Some(content.0.as_chunks().0),
            b"nTRN" | b"nGRP" | b"nSHP" => self.add_node(kind, content)?,
            b"LAYR" => {
                let id = content.number()?;
                if is_hidden(&content.dictionary()?) {
                    self.hidden_layers.insert(id);
                }
            }
            b"MATL" => {
                if let Ok(color) = u8::try_from(content.number()?) {
                    self.materials.insert(color, content.dictionary()?);
                }
            }
            b"MATT" => self.add_old_material(content)?,
            _ => {}
        }
        Ok(())
    }

    /// Restates a material from before MagicaVoxel 0.99 as later versions would. A `MATL` chunk wins over it.
    fn add_old_material(&mut self, mut content: Bytes) -> Result<()> {
        const TYPES: [&str; 4] = ["_diffuse", "_metal", "_glass", "_emit"];
        let color = u8::try_from(content.number()?);
        let kind = TYPES.get(content.number()? as usize);
        let weight = f32::from_bits(content.number()?);
        if let (Ok(color), Some(&kind)) = (color, kind) {
            let properties = [("_type".into(), kind.into()), ("_weight".into(), weight.to_string())];
            self.materials.entry(color).or_insert(properties.into());
        }
        Ok(())
    }

    fn add_model(&mut self, mut content: Bytes<'a>) -> Result<()> {
        let size = self.next_size.take().ok_or_else(|| damaged("a model has no size"))?;
        if size.max_element() > LARGEST_SIDE {
            return Err(damaged(format!(
                "a model states a side of {}, over the limit of {LARGEST_SIDE}",
                size.max_element()
            )));
        }
        let count = content.number()?;
        memory::push(&mut self.models, VoxelModel { size, voxels: content.items(count)? })
    }

    fn add_node(&mut self, kind: &[u8], mut content: Bytes) -> Result<()> {
        check_count("nodes in its scene graph", self.graph.len() + 1, MOST_GRAPH_NODES)?;
        let id = content.number()?;
        let attributes = content.dictionary()?;
        let node = match kind {
            b"nTRN" => self.read_transform(&attributes, content)?,
            b"nGRP" => {
                let count = content.number()?;
                GraphNode::Group {
                    children: content.items(count)?.iter().map(|&child| u32::from_le_bytes(child)).collect(),
                }
            }
            _ => {
                let frame_count = content.number()?;
                self.is_animated |= frame_count > 1;
                GraphNode::Shape { model: content.number()? }
            }
        };
        self.graph.insert(id, node);
        Ok(())
    }

    fn read_transform(&mut self, attributes: &Dictionary, mut content: Bytes) -> Result<GraphNode> {
        let child = content.number()?;
        let _reserved = content.number()?;
        let layer = content.number()?;
        let frame_count = content.number()?;
        self.is_animated |= frame_count > 1;
        let frame = if frame_count > 0 { content.dictionary()? } else { Dictionary::new() };

        let mut to_parent = DMat4::IDENTITY;
        if let Some(text) = frame.get("_r") {
            to_parent = DMat4::from_mat3(rotation(text).ok_or_else(|| damaged("a rotation is not valid"))?);
        }
        if let Some(text) = frame.get("_t") {
            to_parent.w_axis = translation(text).ok_or_else(|| damaged("a translation is not valid"))?.extend(1.0);
        }
        let name = attributes.get("_name").cloned().unwrap_or_default();
        Ok(GraphNode::Transform { name, is_hidden: is_hidden(attributes), layer, to_parent, child })
    }
}

struct Chunk<'a> {
    kind: &'a [u8],
    content: &'a [u8],
    children: &'a [u8],
}

impl<'a> Chunk<'a> {
    fn read(bytes: &mut Bytes<'a>) -> Result<Self> {
        let kind = bytes.take(4)?;
        let content_length = bytes.number()? as usize;
        let children_length = bytes.number()? as usize;
        Ok(Self { kind, content: bytes.take(content_length)?, children: bytes.take(children_length)? })
    }
}

fn is_hidden(attributes: &Dictionary) -> bool {
    attributes.get("_hidden").is_some_and(|value| value == "1")
}

fn translation(text: &str) -> Option<DVec3> {
    let mut numbers = text.split_whitespace().map(|word| word.parse::<i32>().ok().map(f64::from));
    Some(DVec3::new(numbers.next()??, numbers.next()??, numbers.next()??))
}

/// One byte. Two bits each say which axis the first two rows take, and bits 4 to 6 negate the three rows.
fn rotation(text: &str) -> Option<DMat3> {
    const FIRST_SIGN_BIT: usize = 4;
    let bits = usize::from(text.trim().parse::<u8>().ok()?);
    let first = bits & 0b11;
    let second = (bits >> 2) & 0b11;
    if first == second || first > 2 || second > 2 {
        return None;
    }
    let third = 3 - first - second;

    let row = |row: usize, axis: usize| {
        let is_negated = bits & (1 << (FIRST_SIGN_BIT + row)) != 0;
        if is_negated { -DVec3::AXES[axis] } else { DVec3::AXES[axis] }
    };
    Some(DMat3::from_cols(row(0, first), row(1, second), row(2, third)).transpose())
}
