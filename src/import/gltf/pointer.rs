//! What a pointer of `KHR_animation_pointer` leads to.

use std::collections::HashSet;

use super::schema::{ChannelTarget, Document};
use crate::asset::clip::{MaterialProperty, Property};
use crate::asset::material::TextureSlot;

/// What a channel animates. Its node or material goes by the file's own index.
pub(super) enum PointerTarget {
    Node(usize, Property),
    Material(usize, MaterialProperty),
    Factor(usize, Factor),
}

/// A material's property that gives one of our values only together with another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Factor {
    BaseColor,
    Transmission,
    EmissiveColor,
    EmissiveStrength,
}

impl Factor {
    /// How many numbers a value has.
    pub fn width(self) -> usize {
        match self {
            Self::BaseColor => 4,
            Self::EmissiveColor => 3,
            Self::Transmission | Self::EmissiveStrength => 1,
        }
    }
}

pub(super) fn of(target: &ChannelTarget) -> Option<&str> {
    target.extensions["KHR_animation_pointer"]["pointer"].as_str()
}

/// `None` for a property that cannot be animated here.
pub(super) fn target(pointer: &str) -> Option<PointerTarget> {
    let (list, rest) = pointer.strip_prefix('/')?.split_once('/')?;
    let (index, path) = rest.split_once('/')?;
    let index = index.parse().ok()?;
    match (list, factor(path)) {
        ("nodes", _) => Some(PointerTarget::Node(index, node_property(path)?)),
        ("materials", Some(factor)) => Some(PointerTarget::Factor(index, factor)),
        ("materials", None) => Some(PointerTarget::Material(index, texture_property(path)?)),
        _ => None,
    }
}

pub(super) fn materials_with_animated_transmission(document: &Document) -> HashSet<usize> {
    let mut materials = HashSet::new();
    for channel in document.animations.iter().flat_map(|animation| animation.channels.iter()) {
        if let Some(PointerTarget::Factor(material, Factor::Transmission)) = of(&channel.target).and_then(target) {
            materials.insert(material);
        }
    }
    materials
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

fn factor(path: &str) -> Option<Factor> {
    match path.strip_prefix("extensions/").unwrap_or(path) {
        "pbrMetallicRoughness/baseColorFactor" | "KHR_materials_pbrSpecularGlossiness/diffuseFactor" => {
            Some(Factor::BaseColor)
        }
        "KHR_materials_transmission/transmissionFactor" => Some(Factor::Transmission),
        "emissiveFactor" => Some(Factor::EmissiveColor),
        "KHR_materials_emissive_strength/emissiveStrength"
        | "VRMC_materials_hdr_emissiveMultiplier/emissiveMultiplier" => Some(Factor::EmissiveStrength),
        _ => None,
    }
}

fn texture_property(path: &str) -> Option<MaterialProperty> {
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
