//! The humanoid bones, expressions and first-person meshes of VRM 0.x and 1.0.

use std::collections::HashSet;

use glam::{BVec2, Vec2, Vec4};
use serde_json::Value;

use super::json::Json;
use super::schema::Document;
use super::tree::SceneTree;
use crate::asset::Asset;
use crate::asset::avatar::{Avatar, ColorBind, ColorSlot, Expression, ExpressionOverride, MorphBind, UvBind};
use crate::import::colors::linear_rgba;
use crate::import::uv_transform::flipped_offset;

/// VRM 0.x's preset names, with 1.0's.
const PRESETS: [(&str, &str); 17] = [
    ("neutral", "neutral"),
    ("joy", "happy"),
    ("angry", "angry"),
    ("sorrow", "sad"),
    ("fun", "relaxed"),
    ("a", "aa"),
    ("i", "ih"),
    ("u", "ou"),
    ("e", "ee"),
    ("o", "oh"),
    ("blink", "blink"),
    ("blink_l", "blinkLeft"),
    ("blink_r", "blinkRight"),
    ("lookup", "lookUp"),
    ("lookdown", "lookDown"),
    ("lookleft", "lookLeft"),
    ("lookright", "lookRight"),
];

/// A mesh is nearly always shown once; this keeps a crowd of copies from multiplying the binds.
const MOST_COPIES: usize = 16;
/// VRM 0.x gives a morph's weight in per cent.
const FULL_WEIGHT_0: f32 = 100.0;

/// `None` for plain glTF. A bind to something that is not there is dropped, as editors leave many such.
pub(super) fn read(document: &Document, tree: &SceneTree, asset: &mut Asset) -> Option<Avatar> {
    let reader = AvatarReader { document, tree, asset };
    let (mut avatar, first_person_nodes) = if document.is_vrm_1() {
        let vrm = &document.extensions["VRMC_vrm"];
        (reader.version_1(vrm), reader.first_person_nodes_1(vrm))
    } else if document.is_vrm_0() {
        let vrm = &document.extensions["VRM"];
        (reader.version_0(vrm), reader.first_person_nodes_0(vrm))
    } else {
        return None;
    };

    for expression in &mut avatar.expressions {
        let is_void =
            |bind: &ColorBind| bind.slot == ColorSlot::Emission && asset.materials[bind.material].is_only_unlit();
        expression.colors.retain(|bind| !is_void(bind));
    }
    hide_meshes(asset, &first_person_nodes);
    // Expressions add up from 0, whatever weights the mesh was saved with.
    for bind in avatar.expressions.iter().flat_map(|expression| &expression.morphs) {
        asset.nodes[bind.node].morph_weights[bind.target] = 0.0;
    }
    Some(avatar)
}

/// Hides the meshes of these nodes, but not the nodes below them.
fn hide_meshes(asset: &mut Asset, nodes: &HashSet<usize>) {
    let was_hidden = asset.hidden_nodes(None, 0.0, &[]);
    for (index, node) in asset.nodes.iter_mut().enumerate() {
        node.is_hidden |= nodes.contains(&index);
        node.has_own_visibility |= node.parent.is_some_and(|parent| nodes.contains(&parent) && !was_hidden[parent]);
    }
}

/// The annotations of the meshes that only the avatar's wearer sees. `flag` is the key that says so.
fn first_person_only<'a>(vrm: &'a Value, flag: &'a str) -> impl Iterator<Item = &'a Value> {
    let annotations = vrm["firstPerson"]["meshAnnotations"].items().iter();
    annotations.filter(move |json| json[flag].as_str().is_some_and(|text| text.eq_ignore_ascii_case("firstPersonOnly")))
}

/// Finds a colour by its name in either version of VRM.
fn color_slot(name: &str) -> Option<ColorSlot> {
    match name {
        "_Color" | "color" => Some(ColorSlot::Base),
        "_EmissionColor" | "emissionColor" => Some(ColorSlot::Emission),
        "_ShadeColor" | "shadeColor" => Some(ColorSlot::Shade),
        "_MatcapColor" | "matcapColor" => Some(ColorSlot::Matcap),
        "_RimColor" | "rimColor" => Some(ColorSlot::Rim),
        "_OutlineColor" | "outlineColor" => Some(ColorSlot::Outline),
        _ => None,
    }
}

fn override_mode(json: &Value) -> ExpressionOverride {
    match json.as_str() {
        Some("block") => ExpressionOverride::Block,
        Some("blend") => ExpressionOverride::Blend,
        _ => ExpressionOverride::None,
    }
}

struct AvatarReader<'a> {
    document: &'a Document,
    tree: &'a SceneTree,
    asset: &'a Asset,
}

impl AvatarReader<'_> {
    fn morph(&self, node: usize, bind: &Value, full_weight: f32) -> Option<MorphBind> {
        let target = bind["index"].as_index()?;
        if target >= self.asset.nodes[node].morph_weights.len() {
            return None;
        }
        let weight = bind["weight"].number_or(full_weight) / full_weight;
        Some(MorphBind { node, target, weight: weight.clamp(0.0, 1.0) })
    }

    fn first_person_nodes_1(&self, vrm: &Value) -> HashSet<usize> {
        first_person_only(vrm, "type").filter_map(|json| self.tree.node(&json["node"])).collect()
    }

    fn first_person_nodes_0(&self, vrm: &Value) -> HashSet<usize> {
        let meshes: HashSet<usize> =
            first_person_only(vrm, "firstPersonFlag").filter_map(|json| json["mesh"].as_index()).collect();
        let nodes = self.document.nodes.iter().zip(&self.tree.places);
        nodes
            .filter(|(node, _)| node.mesh.0.is_some_and(|mesh| meshes.contains(&mesh)))
            .map(|(_, &place)| place)
            .collect()
    }

    fn version_1(&self, vrm: &Value) -> Avatar {
        let mut avatar = Avatar::default();
        for (name, bone) in vrm["humanoid"]["humanBones"].members() {
            if let Some(node) = self.tree.node(&bone["node"]) {
                avatar.bones.insert(name.clone(), node);
            }
        }
        for (name, json) in vrm["expressions"]["preset"].members().chain(vrm["expressions"]["custom"].members()) {
            avatar.expressions.push(self.expression_1(name, json));
        }
        avatar
    }

    fn expression_1(&self, name: &str, json: &Value) -> Expression {
        let mut expression = Expression {
            name: name.to_owned(),
            is_binary: json["isBinary"] == true,
            override_blink: override_mode(&json["overrideBlink"]),
            override_look_at: override_mode(&json["overrideLookAt"]),
            override_mouth: override_mode(&json["overrideMouth"]),
            ..Expression::default()
        };
        for (old, new) in PRESETS {
            if new == name && old != new {
                expression.aliases.push(old.to_owned());
            }
        }

        for bind in json["morphTargetBinds"].items() {
            if let Some(node) = self.tree.node(&bind["node"]) {
                expression.morphs.extend(self.morph(node, bind, 1.0));
            }
        }
        for bind in json["materialColorBinds"].items() {
            if let Some(material) = self.material_1(bind)
                && let Some(slot) = bind["type"].as_str().and_then(color_slot)
            {
                expression.colors.push(ColorBind { material, slot, target: bind["targetValue"].rgba_or(Vec4::ONE) });
            }
        }
        for bind in json["textureTransformBinds"].items() {
            if let Some(material) = self.material_1(bind) {
                let scale = bind["scale"].vec2_or(Vec2::ONE);
                let offset = bind["offset"].vec2_or(Vec2::ZERO);
                expression.uv_transforms.push(UvBind { material, scale, offset });
            }
        }
        expression
    }

    fn material_1(&self, bind: &Value) -> Option<usize> {
        bind["material"].as_index().filter(|&index| index < self.document.materials.len())
    }

    fn version_0(&self, vrm: &Value) -> Avatar {
        let mut avatar = Avatar::default();
        for bone in vrm["humanoid"]["humanBones"].items() {
            let (Some(name), Some(node)) = (bone["bone"].as_str(), self.tree.node(&bone["node"])) else { continue };
            // 1.0 names each joint of the thumb one nearer the wrist.
            let name = name.replace("ThumbProximal", "ThumbMetacarpal").replace("ThumbIntermediate", "ThumbProximal");
            avatar.bones.insert(name, node);
        }

        let mut nodes_of_mesh = vec![Vec::new(); self.document.meshes.len()];
        for (node, &place) in self.document.nodes.iter().zip(&self.tree.places) {
            if let Some(nodes) = node.mesh.0.and_then(|mesh| nodes_of_mesh.get_mut(mesh)) {
                nodes.push(place);
            }
        }
        for group in vrm["blendShapeMaster"]["blendShapeGroups"].items() {
            avatar.expressions.push(self.expression_0(group, &nodes_of_mesh));
        }
        avatar
    }

    fn expression_0(&self, group: &Value, nodes_of_mesh: &[Vec<usize>]) -> Expression {
        let mut expression = named_expression_0(group);
        expression.is_binary = group["isBinary"] == true;

        for bind in group["binds"].items() {
            let Some(nodes) = bind["mesh"].as_index().and_then(|mesh| nodes_of_mesh.get(mesh)) else { continue };
            for &node in nodes.iter().take(MOST_COPIES) {
                expression.morphs.extend(self.morph(node, bind, FULL_WEIGHT_0));
            }
        }
        for bind in group["materialValues"].items() {
            let Some(material) =
                self.asset.materials.iter().position(|material| bind["materialName"] == *material.name)
            else {
                continue;
            };
            let property = bind["propertyName"].as_str().unwrap_or_default();
            if let Some(axes) = property.strip_prefix("_MainTex_ST") {
                expression.uv_transforms.extend(self.uv_bind_0(material, axes, &bind["targetValue"]));
            } else if let Some(slot) = color_slot(property) {
                let color = bind["targetValue"].rgba_or(Vec4::ONE);
                let target = if slot == ColorSlot::Emission { color } else { linear_rgba(color) };
                expression.colors.push(ColorBind { material, slot, target });
            }
        }
        expression
    }

    /// `axes` is `_S` or `_T` where only u or only v changes.
    fn uv_bind_0(&self, material: usize, axes: &str, value: &Value) -> Option<UvBind> {
        let [width, height, x, y] = value.as_floats()?;
        let scale = Vec2::new(width, height);
        let offset = flipped_offset(scale, 0.0, Vec2::new(x, y));

        let rest = self.asset.materials[material].base_texture;
        let changes = BVec2::new(axes != "_T", axes != "_S");
        Some(UvBind {
            material,
            scale: Vec2::select(changes, scale, rest.map_or(Vec2::ONE, |rest| rest.scale)),
            offset: Vec2::select(changes, offset, rest.map_or(Vec2::ZERO, |rest| rest.offset)),
        })
    }
}

/// An empty expression under a preset's name in 1.0, which answers to its old name and its author's too.
fn named_expression_0(group: &Value) -> Expression {
    let preset = group["presetName"].as_str().unwrap_or_default();
    let authors_name = group["name"].as_str().unwrap_or_default();
    let find_preset = |name: &str| PRESETS.into_iter().find(|(old, _)| old.eq_ignore_ascii_case(name));
    let Some((old, new)) = find_preset(preset).or(find_preset(authors_name)) else {
        return Expression { name: authors_name.to_owned(), ..Expression::default() };
    };

    let mut aliases = Vec::new();
    if !old.eq_ignore_ascii_case(new) {
        aliases.push(old.to_owned());
    }
    if !["", old, new].iter().any(|known| known.eq_ignore_ascii_case(authors_name)) {
        aliases.push(authors_name.to_owned());
    }
    Expression { name: new.to_owned(), aliases, ..Expression::default() }
}
