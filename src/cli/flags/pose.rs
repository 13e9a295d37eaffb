//! One instant of one clip.

use clap::Args;

use crate::request::PoseRequest;

#[derive(Args)]
#[command(next_help_heading = "Pose")]
pub(crate) struct PoseFlags {
    /// The clip that poses the model, a file of clips, or all of its clips at once [default: the rest pose, or the first clip with --time]
    #[arg(long, value_name = "NAME|INDEX|FILE|all")]
    animation: Option<String>,
    /// The time in the clip, on its file's clock
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time: Option<f64>,
}

impl PoseFlags {
    pub fn request(&self) -> PoseRequest {
        PoseRequest { animation: self.animation.clone(), time: self.time }
    }
}
