//! `acetate info`.

mod summary;
mod text;

use std::path::PathBuf;

use clap::Args;

use super::flags::Flags;
use super::loading;
use crate::request::{ModelRequest, PoseRequest};
use crate::{Error, Result, names, terminal};
use summary::SceneSummary;

/// List what a model holds: nodes, clips, morphs, materials and bounds
#[derive(Args)]
pub(super) struct Info {
    /// A model file, a scene file, or builtin:NAME
    model: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pose: Flags<PoseRequest>,
    #[command(flatten)]
    loading: Flags<ModelRequest>,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let model = self.loading.with_animation_files(&self.pose.animation);
        let mut scene = loading::load(&model, &self.model)?;
        self.pose.apply(&mut scene)?;

        let summary = SceneSummary::of(&scene);
        if self.json {
            let json = serde_json::to_string_pretty(&summary).map_err(Error::output)?;
            terminal::print(names::printable_json(&json) + "\n")
        } else {
            terminal::print(text::describe(&summary))
        }
    }
}
