//! Where the key light is.

use clap::Args;

use super::parse;
use crate::Light;

#[derive(Args)]
#[command(next_help_heading = "Light")]
pub(crate) struct LightFlags {
    /// A point light, in world units [default: a key light that follows the camera]
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::vector, allow_hyphen_values = true, conflicts_with = "light_direction")]
    light_position: Option<[f64; 3]>,
    /// A distant light; the direction is towards it
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::vector, allow_hyphen_values = true)]
    light_direction: Option<[f64; 3]>,
}

impl LightFlags {
    pub fn light(&self) -> Light {
        if let Some(position) = self.light_position {
            Light::Position(position)
        } else if let Some(direction) = self.light_direction {
            Light::Direction(direction)
        } else {
            Light::Key
        }
    }
}
