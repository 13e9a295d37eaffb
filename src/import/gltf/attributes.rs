//! A primitive's vertex data, from accessors or from Draco.

use std::collections::HashMap;

use glam::{Vec2, Vec3, Vec4};

use super::accessor::Accessor;
use super::buffers::File;
use super::draco::Draco;
use super::material::MaterialInputs;
use super::schema::{self, Id};
use crate::Result;
use crate::geometry::mesh::{Influences, MorphTarget, Primitive};
use crate::import::errors::broken;

pub(super) struct Attributes<'a> {
    pub file: &'a File<'a>,
    pub json: &'a schema::Primitive,
    pub draco: Option<Draco<'a>>,
    pub vertex_count: usize,
    /// The vertices that are drawn, unless all are.
    pub used: Option<Vec<u32>>,
}

impl Attributes<'_> {
    /// A primitive with the vertices, and as yet no indices.
    pub fn read(&self, inputs: MaterialInputs) -> Result<Primitive> {
        let mut primitive = Primitive {
            positions: self.attribute("POSITION", Vec3::from_array)?,
            normals: self.attribute("NORMAL", Vec3::from_array)?,
            tangents: self.attribute("TANGENT", Vec4::from_array)?,
            ..Primitive::default()
        };
        for (uvs, set) in primitive.uvs.iter_mut().zip(inputs.uv_sets) {
            *uvs = self.attribute(&format!("TEXCOORD_{set}"), Vec2::from_array)?;
        }
        if inputs.reads_colors {
            primitive.colors = self.colors()?;
        }
        if let Some(glass) = inputs.glass {
            for color in &mut primitive.colors {
                color.w = glass.coverage(color.w);
            }
        }
        while let Some(set) = self.influences(primitive.influence_sets.len())? {
            primitive.influence_sets.push(set);
        }
        for deltas in self.json.targets.iter() {
            primitive.morph_targets.push(self.morph_target(deltas, &primitive, inputs)?);
        }
        Ok(primitive)
    }

    /// A target changes only those UVs and colours that the primitive has.
    fn morph_target(
        &self,
        json: &HashMap<String, Id>,
        base: &Primitive,
        inputs: MaterialInputs,
    ) -> Result<MorphTarget> {
        let mut target = MorphTarget {
            positions: self.deltas(json, "POSITION", Vec3::from_array)?,
            normals: self.deltas(json, "NORMAL", Vec3::from_array)?,
            ..MorphTarget::default()
        };
        for (ours, set) in inputs.uv_sets.into_iter().enumerate() {
            if !base.uvs[ours].is_empty() {
                target.uvs[ours] = self.deltas(json, &format!("TEXCOORD_{set}"), Vec2::from_array)?;
            }
        }
        if !base.colors.is_empty() {
            target.colors = self.deltas(json, "COLOR_0", Vec4::from_array)?;
        }
        Ok(target)
    }

    fn colors(&self) -> Result<Vec<Vec4>> {
        let has_alpha = self.accessor(&self.json.attributes, "COLOR_0")?.is_some_and(|colors| colors.width >= 4);
        self.attribute("COLOR_0", |[red, green, blue, alpha]| {
            Vec4::new(red, green, blue, if has_alpha { alpha } else { 1.0 })
        })
    }

    fn influences(&self, set: usize) -> Result<Option<Vec<Influences>>> {
        let joints = self.attribute(&format!("JOINTS_{set}"), |joints: [f32; 4]| joints.map(|joint| joint as u16))?;
        let weights = self.attribute(&format!("WEIGHTS_{set}"), |weights| weights)?;
        if joints.is_empty() || weights.is_empty() {
            return Ok(None);
        }
        Ok(Some(joints.into_iter().zip(weights).map(|(joints, weights)| Influences { joints, weights }).collect()))
    }

    fn accessor(&self, attributes: &HashMap<String, Id>, name: &str) -> Result<Option<Accessor<'_>>> {
        let Some(&Id(Some(index))) = attributes.get(name) else { return Ok(None) };
        let accessor = self.file.accessor(index)?;
        let holds_fractions = name.starts_with("COLOR") || name.starts_with("WEIGHTS");
        Ok(Some(if holds_fractions { accessor.normalised() } else { accessor }))
    }

    /// The list is empty if the primitive lacks the attribute.
    fn attribute<T, const N: usize>(&self, name: &str, convert: impl Fn([f32; N]) -> T) -> Result<Vec<T>> {
        let Some(accessor) = self.accessor(&self.json.attributes, name)? else { return Ok(Vec::new()) };
        let values = match self.draco_values(&accessor, name)? {
            Some(values) => values,
            None => self.values(&accessor, name)?,
        };
        Ok(values.into_iter().map(convert).collect())
    }

    /// `None` unless the attribute is among the compressed ones.
    fn draco_values<const N: usize>(&self, accessor: &Accessor, name: &str) -> Result<Option<Vec<[f32; N]>>> {
        let Some(draco) = &self.draco else { return Ok(None) };
        self.file.context.budget.claim(self.vertex_count, size_of::<[f32; N]>())?;
        let Some(stored) = draco.attribute::<N>(name) else { return Ok(None) };

        let value = |vertex: usize| stored[vertex].map(|number| accessor.scale(number));
        Ok(Some(match &self.used {
            Some(used) => used.iter().map(|&vertex| value(vertex as usize)).collect(),
            None => (0..self.vertex_count).map(value).collect(),
        }))
    }

    /// Empty also where they are all zero, as most of a face's targets are on most of its primitives.
    fn deltas<T, const N: usize>(
        &self,
        target: &HashMap<String, Id>,
        name: &str,
        convert: impl Fn([f32; N]) -> T,
    ) -> Result<Vec<T>> {
        let Some(accessor) = self.accessor(target, name)? else { return Ok(Vec::new()) };
        let deltas = self.values(&accessor, "a morph target")?;
        if deltas.iter().all(|delta| *delta == [0.0; N]) {
            return Ok(Vec::new());
        }
        Ok(deltas.into_iter().map(convert).collect())
    }

    fn values<const N: usize>(&self, accessor: &Accessor, what: &str) -> Result<Vec<[f32; N]>> {
        if accessor.count < self.vertex_count {
            return Err(broken(format!("{what} has {} values for {} vertices", accessor.count, self.vertex_count)));
        }
        let mut values = accessor.floats(self.used.as_deref())?;
        values.truncate(self.vertex_count);
        Ok(values)
    }
}
