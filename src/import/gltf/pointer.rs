//! What a pointer of `KHR_animation_pointer` leads to.

use crate::asset::clip::{MaterialProperty, Property};
use crate::asset::material::TextureSlot;

/// By the file's own indices.
pub(super) enum Target {
    Node(usize, Property),
    Material(usize, MaterialProperty),
    EmissiveStrength { material: usize },
}

/// `None` for a property that cannot be animated here.
pub(super) fn target(pointer: &str) -> Option<Target> {
    let (list, rest) = pointer.strip_prefix('/')?.split_once('/')?;
    let (index, path) = rest.split_once('/')?;
    let index = index.parse().ok()?;
    match (list, path) {
        ("nodes", _) => Some(Target::Node(index, node_property(path)?)),
        ("materials", "extensions/KHR_materials_emissive_strength/emissiveStrength") => {
            Some(Target::EmissiveStrength { material: index })
        }
        ("materials", _) => Some(Target::Material(index, material_property(path)?)),
        _ => None,
    }
}

fn node_property(path: &str) -> Option<Property> {
    match path {
        "translation" => Some(Property::Translation),
        "rotation" => Some(Property::Rotation),
        "scale" => Some(Property::Scale),
        "weights" => Some(Property::MorphWeights),
        "extensions/KHR_node_visibility/visible" => Some(Property::Visibility),
        _ => Some(Property::MorphWeight { target: path.strip_prefix("weights/")?.parse().ok()? }),
    }
}

fn material_property(path: &str) -> Option<MaterialProperty> {
    match path {
        "pbrMetallicRoughness/baseColorFactor" | "extensions/KHR_materials_pbrSpecularGlossiness/diffuseFactor" => {
            return Some(MaterialProperty::BaseColor);
        }
        "emissiveFactor" => return Some(MaterialProperty::Emission),
        _ => {}
    }

    let (texture, property) = path.split_once("/extensions/KHR_texture_transform/")?;
    let slot = match texture {
        "pbrMetallicRoughness/baseColorTexture" | "extensions/KHR_materials_pbrSpecularGlossiness/diffuseTexture" => {
            TextureSlot::Base
        }
        "normalTexture" => TextureSlot::Normal,
        "emissiveTexture" => TextureSlot::Emission,
        _ => return None,
    };
    match property {
        "offset" => Some(MaterialProperty::UvOffset(slot)),
        "rotation" => Some(MaterialProperty::UvRotation(slot)),
        "scale" => Some(MaterialProperty::UvScale(slot)),
        _ => None,
    }
}
