//! The humanoid bones and expressions of VRM 0.x and 1.0.

use glam::{Vec2, Vec4};
use serde_json::Value;

use super::json::Json;
use super::mtoon;
use super::nodes::Tree;
use super::schema::Document;
use crate::asset::Asset;
use crate::asset::avatar::{Avatar, ColorBind, ColorSlot, Expression, MorphBind, Override, UvBind};
use crate::import::textures::flipped_offset;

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

/// Each colour that an expression can change, with its names in 0.x and 1.0.
const COLOR_SLOTS: [(ColorSlot, &str, &str); 6] = [
    (ColorSlot::Base, "_Color", "color"),
    (ColorSlot::Emission, "_EmissionColor", "emissionColor"),
    (ColorSlot::Shade, "_ShadeColor", "shadeColor"),
    (ColorSlot::Matcap, "_MatcapColor", "matcapColor"),
    (ColorSlot::Rim, "_RimColor", "rimColor"),
    (ColorSlot::Outline, "_OutlineColor", "outlineColor"),
];

pub(super) fn is_version_1(document: &Document) -> bool {
    document.extensions.get("VRMC_vrm").is_some()
}

pub(super) fn is_version_0(document: &Document) -> bool {
    document.extensions.get("VRM").is_some() && !is_version_1(document)
}

/// `None` for plain glTF. A bind to something that is not there is dropped, as editors leave many such.
pub(super) fn read(document: &Document, tree: &Tree, model: &Asset) -> Option<Avatar> {
    let reader = Reader { document, tree, model };
    let extensions = &document.extensions;
    extensions
        .get("VRMC_vrm")
        .map(|vrm| reader.version_1(vrm))
        .or_else(|| extensions.get("VRM").map(|vrm| reader.version_0(vrm)))
}

struct Reader<'a> {
    document: &'a Document,
    tree: &'a Tree,
    model: &'a Asset,
}

impl Reader<'_> {
    fn node(&self, index: &Value) -> Option<usize> {
        self.tree.places.get(index.as_index()?).copied()
    }

    fn morph(&self, node: usize, bind: &Value, full_weight: f32) -> Option<MorphBind> {
        let target = bind["index"].as_index().filter(|&target| target < self.model.nodes[node].morph_weights.len())?;
        Some(MorphBind { node, target, weight: (bind["weight"].number_or(full_weight) / full_weight).clamp(0.0, 1.0) })
    }

    fn version_1(&self, vrm: &Value) -> Avatar {
        let bones = members(&vrm["humanoid"]["humanBones"]);
        let expressions = members(&vrm["expressions"]["preset"]).chain(members(&vrm["expressions"]["custom"]));
        Avatar {
            bones: bones.filter_map(|(name, bone)| Some((name.clone(), self.node(&bone["node"])?))).collect(),
            expressions: expressions.map(|(name, described)| self.expression_1(name, described)).collect(),
        }
    }

    fn expression_1(&self, name: &str, described: &Value) -> Expression {
        let material =
            |bind: &Value| bind["material"].as_index().filter(|&index| index < self.document.materials.len());
        let color = |bind: &Value| {
            let slot = COLOR_SLOTS.iter().find(|slot| bind["type"] == slot.2)?.0;
            Some(ColorBind { material: material(bind)?, slot, target: bind["targetValue"].rgba_or(Vec4::ONE) })
        };
        let uv_transform = |bind: &Value| {
            let (scale, offset) = (bind["scale"].vec2_or(Vec2::ONE), bind["offset"].vec2_or(Vec2::ZERO));
            Some(UvBind { material: material(bind)?, scale, offset })
        };
        let morph = |bind: &Value| self.morph(self.node(&bind["node"])?, bind, 1.0);
        let mode = |key: &str| match described[key].as_str() {
            Some("block") => Override::Block,
            Some("blend") => Override::Blend,
            _ => Override::None,
        };
        Expression {
            name: name.to_owned(),
            aliases: PRESETS
                .iter()
                .filter(|(old, new)| *new == name && old != new)
                .map(|(old, _)| (*old).to_owned())
                .collect(),
            is_binary: described["isBinary"] == true,
            override_blink: mode("overrideBlink"),
            override_look_at: mode("overrideLookAt"),
            override_mouth: mode("overrideMouth"),
            morphs: described["morphTargetBinds"].items().iter().filter_map(morph).collect(),
            colors: described["materialColorBinds"].items().iter().filter_map(color).collect(),
            uv_transforms: described["textureTransformBinds"].items().iter().filter_map(uv_transform).collect(),
        }
    }

    fn version_0(&self, vrm: &Value) -> Avatar {
        let bone = |bone: &Value| {
            // 1.0 names each joint of the thumb one nearer the wrist.
            let name = bone["bone"].as_str()?.replace("ThumbProximal", "ThumbMetacarpal");
            Some((name.replace("ThumbIntermediate", "ThumbProximal"), self.node(&bone["node"])?))
        };
        let mut nodes_of_mesh = vec![Vec::new(); self.document.meshes.len()];
        for (node, &place) in self.document.nodes.iter().zip(&self.tree.places) {
            node.mesh.0.and_then(|mesh| nodes_of_mesh.get_mut(mesh)).into_iter().for_each(|nodes| nodes.push(place));
        }
        let groups = vrm["blendShapeMaster"]["blendShapeGroups"].items();
        Avatar {
            bones: vrm["humanoid"]["humanBones"].items().iter().filter_map(bone).collect(),
            expressions: groups.iter().map(|group| self.expression_0(group, &nodes_of_mesh)).collect(),
        }
    }

    fn expression_0(&self, group: &Value, nodes_of_mesh: &[Vec<usize>]) -> Expression {
        /// A mesh is nearly always shown once; this keeps a crowd of copies from multiplying the binds.
        const MOST_COPIES: usize = 16;
        let [preset, authors_name] = ["presetName", "name"].map(|key| group[key].as_str().unwrap_or_default());
        let known = |name: &str| PRESETS.iter().find(|(old, _)| old.eq_ignore_ascii_case(name));
        let mut expression = Expression { is_binary: group["isBinary"] == true, ..Expression::default() };
        match known(preset).or_else(|| known(authors_name)) {
            Some(&(old, new)) => {
                expression.name = new.to_owned();
                let others = [old, authors_name]
                    .into_iter()
                    .filter(|other| !other.is_empty() && !other.eq_ignore_ascii_case(new));
                expression.aliases = others.map(str::to_owned).collect();
                expression.aliases.dedup_by(|a, b| a.eq_ignore_ascii_case(b));
            }
            None => expression.name = authors_name.to_owned(),
        }
        for bind in group["binds"].items() {
            let nodes = bind["mesh"].as_index().and_then(|mesh| nodes_of_mesh.get(mesh)).into_iter().flatten();
            expression.morphs.extend(nodes.take(MOST_COPIES).filter_map(|&node| self.morph(node, bind, 100.0)));
        }
        group["materialValues"].items().iter().for_each(|bind| _ = self.bind_material_0(bind, &mut expression));
        expression
    }

    fn bind_material_0(&self, bind: &Value, expression: &mut Expression) -> Option<()> {
        let material = self.model.materials.iter().position(|material| bind["materialName"] == *material.name)?;
        let (property, value) = (bind["propertyName"].as_str()?, &bind["targetValue"]);
        if let Some(axes) = property.strip_prefix("_MainTex_ST") {
            let [width, height, x, y] = value.as_floats()?;
            let rest = self.model.materials[material]
                .base_texture
                .map_or((Vec2::ONE, Vec2::ZERO), |rest| (rest.scale, rest.offset));
            let moves = glam::BVec2::new(axes != "_T", axes != "_S");
            let scale = Vec2::new(width, height);
            let offset = Vec2::select(moves, flipped_offset(scale, Vec2::new(x, y)), rest.1);
            expression.uv_transforms.push(UvBind { material, scale: Vec2::select(moves, scale, rest.0), offset });
        } else {
            let (slot, color) = (COLOR_SLOTS.iter().find(|slot| slot.1 == property)?.0, value.rgba_or(Vec4::ONE));
            let target = if slot == ColorSlot::Emission { color } else { mtoon::linear(color) };
            expression.colors.push(ColorBind { material, slot, target });
        }
        Some(())
    }
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}
