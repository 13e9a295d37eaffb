//! A summary as people read it.

use super::summary::{MaterialSummary, ModelSummary, NodeSummary, SceneSummary};
use crate::{names, terminal};

/// A long chain of bones would otherwise run off the screen.
const DEEPEST_INDENT: usize = 16;

type Cells = Vec<String>;

pub(super) fn describe(summary: &SceneSummary) -> String {
    let SceneSummary { format, triangles, vertices, bounds, .. } = summary;
    let name = names::printable(summary.name);
    let mut text = format!("{name}: {format}, {triangles} triangles, {vertices} vertices\n");
    text += &format!("Bounds: ({}) to ({})\n", point(bounds.min), point(bounds.max));

    if summary.models.len() > 1 {
        text += &section("Models", summary.models.iter().map(|model| model_row(model, summary)).collect());
    }
    text += &section("Nodes", node_rows(summary));
    for model in &summary.models {
        let owner =
            if summary.models.len() > 1 { format!(" of {}", names::printable(model.name)) } else { String::new() };
        let rows = model.skeleton.0.iter().map(|(bone, node)| vec![bone.clone(), node.to_string()]).collect();
        text += &section(&format!("Skeleton{owner}"), rows);
    }
    text += &section("Clips", clip_rows(summary));
    text += &section("Morphs", name_rows(&summary.morphs));
    text += &section("Expressions", name_rows(&summary.expressions));
    text += &section("Cameras", numbered(name_rows(&summary.cameras)));
    text += &section("Variants", name_rows(&summary.variants));
    text += &section("Materials", summary.materials.iter().map(material_row).collect());
    text
}

/// Single precision prints without the noise of the last digits.
fn point(point: [f64; 3]) -> String {
    point.map(|number| (number as f32).to_string()).join(", ")
}

/// A titled table. It is left out if it has no rows.
fn section(title: &str, mut rows: Vec<Cells>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    for row in &mut rows {
        // An empty first column indents the rest.
        row.insert(0, String::new());
    }
    format!("\n{title}\n{}", terminal::table(rows))
}

fn name_rows(names: &[&str]) -> Vec<Cells> {
    names.iter().map(|name| vec![name.to_string()]).collect()
}

fn numbered(mut rows: Vec<Cells>) -> Vec<Cells> {
    for (index, row) in rows.iter_mut().enumerate() {
        row.insert(0, index.to_string());
    }
    rows
}

/// Joins the words that are paired with `true`.
fn traits(words: &[(bool, &str)]) -> String {
    let set: Vec<&str> = words.iter().filter(|(is_set, _)| *is_set).map(|(_, word)| *word).collect();
    set.join(", ")
}

fn model_row(model: &ModelSummary, summary: &SceneSummary) -> Cells {
    let mut remarks = Vec::new();
    if let Some(node) = model.attached_to {
        let node = &summary.nodes[node];
        remarks.push(format!("on {}/{}", summary.models[node.model].name, node.name));
    }
    if let Some(clip) = model.animation {
        remarks.push(format!("plays {clip}"));
    }
    vec![model.name.to_owned(), model.file.to_owned(), model.format.to_owned(), remarks.join(", ")]
}

fn clip_rows(summary: &SceneSummary) -> Vec<Cells> {
    numbered(summary.clips.iter().map(|clip| vec![clip.name.to_owned(), format!("{:.2} s", clip.seconds)]).collect())
}

fn material_row(material: &MaterialSummary) -> Cells {
    let traits = traits(&[
        (material.textured, "textured"),
        (material.normal_mapped, "normal map"),
        (material.double_sided, "double-sided"),
        (material.mtoon, "MToon"),
    ]);
    vec![material.name.to_owned(), material.color.clone(), material.alpha.to_owned(), traits]
}

/// The tree, each node under its parent.
fn node_rows(summary: &SceneSummary) -> Vec<Cells> {
    // Both lists run backwards, as they are taken from their ends.
    let mut children = vec![Vec::new(); summary.nodes.len()];
    let mut waiting = Vec::new();
    for (index, node) in summary.nodes.iter().enumerate().rev() {
        match node.parent {
            Some(parent) => children[parent].push(index),
            None => waiting.push((index, 0)),
        }
    }

    let mut rows = Vec::new();
    while let Some((index, depth)) = waiting.pop() {
        let node = &summary.nodes[index];
        let indent = " ".repeat(depth.min(DEEPEST_INDENT));
        let triangles = format!("{} triangles", node.triangles);
        let traits = traits(&[(node.mesh.is_some(), &triangles), (node.skinned, "skinned"), (node.hidden, "hidden")]);
        rows.push(vec![indent + &node_name(node, summary), traits]);
        waiting.extend(children[index].iter().map(|&child| (child, depth + 1)));
    }
    rows
}

/// Among several models, each one's roots say whose they are.
fn node_name(node: &NodeSummary, summary: &SceneSummary) -> String {
    let name = if node.name.is_empty() { "(unnamed)" } else { node.name };
    let model = &summary.models[node.model];
    let is_root = node.parent == model.attached_to;
    if is_root && summary.models.len() > 1 { format!("{}/{name}", model.name) } else { name.to_owned() }
}
