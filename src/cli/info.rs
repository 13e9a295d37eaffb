//! `acetate info`.

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::options::{ModelOptions, PoseOptions};
use super::terminal;
use crate::asset::Node;
use crate::asset::material::{Alpha, Material};
use crate::{Color, Error, Result, Scene, color, names};

/// List what a model holds: nodes, clips, morphs, materials and bounds
#[derive(Args)]
pub(super) struct Info {
    /// A model file, or builtin:NAME
    model: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pose: PoseOptions,
    #[command(flatten)]
    loading: ModelOptions,
}

#[derive(Serialize)]
struct Summary<'a> {
    version: u32,
    name: &'a str,
    format: &'a str,
    /// Of what is visible, counting each instance.
    triangles: usize,
    vertices: usize,
    bounds: BoundsSummary,
    nodes: Vec<NodeSummary<'a>>,
    clips: Vec<ClipSummary<'a>>,
    morphs: Vec<&'a str>,
    expressions: Vec<&'a str>,
    cameras: Vec<&'a str>,
    materials: Vec<MaterialSummary<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct BoundsSummary {
    min: [f64; 3],
    max: [f64; 3],
}

#[derive(Serialize)]
struct NodeSummary<'a> {
    name: &'a str,
    parent: Option<usize>,
    mesh: Option<&'a str>,
    triangles: usize,
    skinned: bool,
    hidden: bool,
}

#[derive(Serialize)]
struct ClipSummary<'a> {
    name: &'a str,
    seconds: f64,
}

#[derive(Serialize)]
struct MaterialSummary<'a> {
    name: &'a str,
    color: String,
    alpha: &'a str,
    double_sided: bool,
    textured: bool,
    normal_mapped: bool,
    mtoon: bool,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let mut scene = self.loading.load(&self.model)?;
        self.pose.apply(&mut scene)?;
        let summary = Summary::of(&scene);
        terminal::print(if self.json {
            serde_json::to_string_pretty(&summary).map_err(Error::output)? + "\n"
        } else {
            summary.text()
        })
    }
}

impl<'a> MaterialSummary<'a> {
    fn of(material: &'a Material) -> Self {
        let displayed = material.base_color.truncate().map(color::to_display).extend(material.base_color.w);
        Self {
            name: &material.name,
            color: Color::from_bytes(displayed.to_array().map(color::to_byte)).to_string(),
            alpha: match material.alpha {
                Alpha::Opaque => "opaque",
                Alpha::Mask { .. } => "mask",
                Alpha::Blend => "blend",
            },
            double_sided: material.double_sided,
            textured: material.base_texture.is_some(),
            normal_mapped: material.normal_texture.is_some(),
            mtoon: material.mtoon.is_some(),
        }
    }
}

/// The words whose flags are set.
fn flags<const N: usize>(words: [(bool, &str); N]) -> String {
    words.into_iter().filter_map(|(is_set, word)| is_set.then_some(word)).collect::<Vec<_>>().join(", ")
}

impl<'a> Summary<'a> {
    fn of(scene: &'a Scene) -> Self {
        let (model, pose) = (scene.asset(), scene.pose());
        let bounds = pose.bounds();
        let node = |(node, &visibility): (&'a Node, _)| {
            let mesh = node.mesh.map(|mesh| &model.meshes[mesh]);
            let (triangles, skinned) = (mesh.map_or(0, |mesh| mesh.triangle_count()), node.skin.is_some());
            NodeSummary {
                name: &node.name,
                parent: node.parent,
                mesh: mesh.map(|mesh| mesh.name.as_str()),
                triangles,
                skinned,
                hidden: visibility == crate::scene::instance::Visibility::Hidden,
            }
        };
        let mut seen = std::collections::HashSet::new();
        Self {
            version: 1,
            name: &model.name,
            format: model.format,
            triangles: pose.triangle_count() as usize,
            vertices: pose.vertex_count() as usize,
            bounds: BoundsSummary { min: bounds.min.to_array(), max: bounds.max.to_array() },
            nodes: model.nodes.iter().zip(&scene.instances[0].visibility).map(node).collect(),
            clips: scene.animations().map(|(name, seconds)| ClipSummary { name, seconds }).collect(),
            morphs: model
                .meshes
                .iter()
                .flat_map(|mesh| &mesh.morph_names)
                .map(String::as_str)
                .filter(|name| seen.insert(*name))
                .collect(),
            expressions: model
                .avatar
                .iter()
                .flat_map(|avatar| &avatar.expressions)
                .map(|expression| expression.name.as_str())
                .collect(),
            cameras: model.cameras.iter().map(|camera| camera.name.as_str()).collect(),
            materials: model.materials.iter().map(MaterialSummary::of).collect(),
            warnings: scene.warnings(),
        }
    }

    fn text(&self) -> String {
        // Single precision prints without the noise of the last digits.
        let point = |point: [f64; 3]| point.map(|number| (number as f32).to_string()).join(", ");
        let mut text = format!(
            "{}: {}, {} triangles, {} vertices\n",
            names::printable(self.name),
            self.format,
            self.triangles,
            self.vertices
        );
        let _ = writeln!(text, "Bounds: ({}) to ({})", point(self.bounds.min), point(self.bounds.max));
        let mut section = |title: &str, rows: Vec<Vec<String>>| {
            if !rows.is_empty() {
                let indented = rows.into_iter().map(|row| [vec![String::new()], row].concat());
                let _ = write!(text, "\n{title}\n{}", terminal::table(indented));
            }
        };
        let plain = |names: &[&str]| names.iter().map(|name| vec![name.to_string()]).collect();
        section("Nodes", self.node_rows());
        section(
            "Clips",
            self.clips
                .iter()
                .enumerate()
                .map(|(index, clip)| vec![index.to_string(), clip.name.to_owned(), format!("{:.2} s", clip.seconds)])
                .collect(),
        );
        section("Morphs", plain(&self.morphs));
        section("Expressions", plain(&self.expressions));
        section(
            "Cameras",
            self.cameras.iter().enumerate().map(|(index, name)| vec![index.to_string(), name.to_string()]).collect(),
        );
        let material = |material: &MaterialSummary| {
            let MaterialSummary { double_sided, textured, normal_mapped, mtoon, .. } = *material;
            let traits = flags([
                (textured, "textured"),
                (normal_mapped, "normal map"),
                (double_sided, "double-sided"),
                (mtoon, "MToon"),
            ]);
            vec![material.name.to_owned(), material.color.clone(), material.alpha.to_owned(), traits]
        };
        section("Materials", self.materials.iter().map(material).collect());
        text
    }

    /// The tree, each node under its parent.
    fn node_rows(&self) -> Vec<Vec<String>> {
        const DEEPEST_INDENT: usize = 16;
        let mut children = vec![Vec::new(); self.nodes.len()];
        let mut waiting = Vec::new();
        for (index, node) in self.nodes.iter().enumerate().rev() {
            match node.parent {
                Some(parent) => children[parent].push(index),
                None => waiting.push((index, 0)),
            }
        }
        let mut rows = Vec::new();
        while let Some((index, depth)) = waiting.pop() {
            let node = &self.nodes[index];
            let name = if node.name.is_empty() { "(unnamed)" } else { node.name };
            let triangles = format!("{} triangles", node.triangles);
            let traits = flags([(node.mesh.is_some(), &triangles), (node.skinned, "skinned"), (node.hidden, "hidden")]);
            rows.push(vec![" ".repeat(depth.min(DEEPEST_INDENT)) + name, traits]);
            waiting.extend(children[index].iter().map(|&child| (child, depth + 1)));
        }
        rows
    }
}
