//! `acetate info`.

mod summary;
mod text;

use std::path::PathBuf;

use clap::Args;

use super::flags::{ModelFlags, PoseFlags};
use super::loading;
use crate::{Error, Result, names, terminal};
use summary::Summary;

/// List what a model holds: nodes, clips, morphs, materials and bounds
#[derive(Args)]
pub(super) struct Info {
    /// A model file, a scene file, or builtin:NAME
    model: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pose: PoseFlags,
    #[command(flatten)]
    loading: ModelFlags,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let pose = self.pose.request();
        let model = self.loading.request().with_animation_files(&pose.animation);
        let mut scene = loading::load(&model, &self.model)?;
        pose.apply(&mut scene)?;

        let summary = Summary::of(&scene);
        if self.json {
            let json = serde_json::to_string_pretty(&summary).map_err(Error::output)?;
            terminal::print(names::printable_json(&json) + "\n")
        } else {
            terminal::print(text::describe(&summary))
        }
    }
}
