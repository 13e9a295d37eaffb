//! The parts of a glTF document that we read.
//!
//! The schema is our own because it must take what exporters write and the specification forbids: `-1` or `null` for
//! an index, `3.0` for a count, a missing member. A strict one refuses the whole file over any of these.
//!
//! Whatever a file has thousands of is a struct; materials and VRM data stay loose JSON, read through `json`.

use std::collections::HashMap;

use serde::Deserialize;
use serde::de::{self, Deserializer};
use serde_json::Value;

use crate::Result;
use crate::import::errors::broken;

/// Declares objects whose every member may be absent.
macro_rules! objects {
    ($($name:ident { $($(#[$note:meta])* $member:ident: $kind:ty),* $(,)? })*) => {$(
        #[derive(Debug, Default, Deserialize)]
        #[serde(default, rename_all = "camelCase", expecting = "an object")]
        pub(super) struct $name {
            $($(#[$note])* pub $member: $kind),*
        }
    )*};
}

objects! {
    Document {
        asset: Option<Asset>,
        extensions_required: List<String>,
        extensions_used: Value,
        extensions: Value,
        scene: Id,
        scenes: List<Scene>,
        nodes: List<Node>,
        meshes: List<Mesh>,
        skins: List<Skin>,
        animations: List<Animation>,
        accessors: List<Accessor>,
        buffer_views: List<View>,
        buffers: List<Buffer>,
        images: List<Image>,
        materials: List<Value>,
        textures: List<Value>,
        samplers: List<Value>,
        cameras: List<Value>,
    }
    Asset { version: Value, min_version: Value }
    Scene { name: Option<String>, nodes: List<Whole> }
    Node {
        name: Option<String>,
        children: List<Whole>,
        mesh: Id,
        skin: Id,
        camera: Id,
        matrix: Option<Box<[f64; 16]>>,
        translation: Option<[f64; 3]>,
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        weights: List<f32>,
        extensions: Value,
    }
    Mesh { name: Option<String>, primitives: List<Primitive>, weights: List<f32>, extras: Value }
    Primitive {
        attributes: HashMap<String, Id>,
        indices: Id,
        material: Id,
        mode: Id,
        targets: List<HashMap<String, Id>>,
        extensions: Value,
        extras: Value,
    }
    Skin { joints: List<Whole>, inverse_bind_matrices: Id }
    Animation { name: Option<String>, channels: List<Channel>, samplers: List<Sampler> }
    Channel { sampler: Whole, target: ChannelTarget }
    ChannelTarget { node: Id, path: Path, extensions: Value }
    Sampler { input: Whole, output: Whole, interpolation: Option<String> }
    Accessor {
        buffer_view: Id,
        byte_offset: Whole,
        component_type: Whole,
        normalized: Option<bool>,
        count: Whole,
        #[serde(rename = "type")]
        shape: Shape,
        sparse: Option<Box<Sparse>>,
    }
    Sparse { count: Whole, indices: SparsePart, values: SparsePart }
    SparsePart { buffer_view: Whole, byte_offset: Whole, component_type: Whole }
    View { buffer: Whole, byte_offset: Whole, byte_length: Whole, byte_stride: Id, extensions: Option<Box<ViewExtensions>> }
    ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression")]
        meshopt_ext: Option<Meshopt>,
        #[serde(rename = "KHR_meshopt_compression")]
        meshopt_khr: Option<Meshopt>,
    }
    Meshopt {
        buffer: Whole,
        byte_offset: Whole,
        byte_length: Whole,
        byte_stride: Whole,
        count: Whole,
        mode: String,
        filter: Option<String>,
    }
    Buffer { uri: Option<String> }
    Image { name: Option<String>, uri: Option<String>, buffer_view: Id }
}

impl Document {
    pub fn is_vrm_1(&self) -> bool {
        self.extensions.get("VRMC_vrm").is_some()
    }

    pub fn is_vrm_0(&self) -> bool {
        self.extensions.get("VRM").is_some() && !self.is_vrm_1()
    }
}

impl View {
    pub fn meshopt(&self) -> Option<&Meshopt> {
        let extensions = self.extensions.as_ref()?;
        extensions.meshopt_khr.as_ref().or(extensions.meshopt_ext.as_ref())
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum Shape {
    Scalar,
    Vec2,
    Vec3,
    Vec4,
    Mat4,
    #[default]
    #[serde(other)]
    Other,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Path {
    Translation,
    Rotation,
    Scale,
    Weights,
    #[default]
    #[serde(other)]
    Other,
}

/// An array, which `null` leaves empty.
#[derive(Debug)]
pub(super) struct List<T>(Vec<T>);

impl<T> List<T> {
    /// The item at an index that the file gave.
    pub fn item(&self, what: &str, index: usize) -> Result<&T> {
        let count = self.0.len();
        self.0.get(index).ok_or_else(|| broken(format!("it refers to {what} {index}, but the file has {count}")))
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> std::ops::Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Option::deserialize(from).map(|items| Self(items.unwrap_or_default()))
    }
}

/// An index or count, which may be written `3.0`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Whole(pub usize);

/// An index that may be absent, which Unity's exporters write as -1 and others as `null`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Id(pub Option<usize>);

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        match Option::<f64>::deserialize(from)? {
            None | Some(-1.0) => Ok(Self(None)),
            Some(number) if number as usize as f64 == number => Ok(Self(Some(number as usize))),
            Some(number) => Err(de::Error::custom(format!("{number:?} is no index or count"))),
        }
    }
}

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        match Id::deserialize(from)? {
            Id(Some(number)) => Ok(Self(number)),
            Id(None) => Err(de::Error::custom("an index or count is negative or null")),
        }
    }
}
