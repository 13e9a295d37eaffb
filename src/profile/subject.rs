//! What one case of a benchmark draws.

use serde::{Deserialize, Serialize};

/// The ways to the same banded picture that the strip study compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Technique {
    Compute,
    CpuLoop,
    PerPixel,
}

/// What a case draws.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub style: String,
    pub technique: Option<Technique>,
    pub model: String,
    pub width: u32,
    pub height: u32,
    pub samples: u32,
    pub instances: u32,
}

impl Technique {
    pub const ALL: [Self; 3] = [Self::Compute, Self::CpuLoop, Self::PerPixel];

    pub fn name(self) -> &'static str {
        match self {
            Self::Compute => "compute",
            Self::CpuLoop => "cpu-loop",
            Self::PerPixel => "per-pixel",
        }
    }
}

impl Subject {
    /// The style, and the technique if there is one.
    pub fn style_label(&self) -> String {
        match self.technique {
            Some(technique) => format!("{} ({})", self.style, technique.name()),
            None => self.style.clone(),
        }
    }

    /// The model, and how many of it if there are several.
    pub fn model_label(&self) -> String {
        if self.instances > 1 { format!("{} x{}", self.model, self.instances) } else { self.model.clone() }
    }

    /// The picture's size and its samples.
    pub fn size_label(&self) -> String {
        format!("{}x{} {}x", self.width, self.height, self.samples)
    }

    pub fn label(&self) -> String {
        format!("{}, {}, {}", self.style_label(), self.model_label(), self.size_label())
    }
}
