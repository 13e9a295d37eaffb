//! How a model is read, and what of it shows.

use std::path::PathBuf;

use clap::Args;

use super::parse;
use crate::cli::wildcards;
use crate::request::ModelRequest;
use crate::scene::instance::LookAt;
use crate::{Axis, Error, LoadOptions, Result};

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub(crate) struct ModelFlags {
    /// The model's axis that becomes +Y [default: the format's own; +Z for STL, 3MF and VOX]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    up: Option<Axis>,
    /// Make another model's origin follow a node, by its name or its humanoid name; repeatable
    #[arg(long, value_name = "BONE=MODEL", value_parser = parse::attachment)]
    attach: Vec<(String, PathBuf)>,
    /// Give the materials that match, or all, another colour texture; repeatable
    #[arg(long, value_name = "[MATERIAL=]IMAGE", value_parser = parse::texture)]
    texture: Vec<(String, PathBuf)>,
    /// Add the clips of a glTF, FBX, BVH or VRMA file, or of a folder, retargeted if need be; repeatable
    #[arg(long, value_name = "FILE|FOLDER")]
    clips: Vec<PathBuf>,
    /// Hide the nodes whose names match, with * and ?; repeatable
    #[arg(long, value_name = "PATTERN")]
    hide: Vec<String>,
    /// Show only the nodes whose names match; repeatable
    #[arg(long, value_name = "PATTERN")]
    only: Vec<String>,
    /// Show the nodes whose names match, though their author or a scene file hid them; repeatable
    #[arg(long, value_name = "PATTERN")]
    show: Vec<String>,
    /// Set a morph target; repeatable
    #[arg(long, value_name = "NAME=WEIGHT", value_parser = parse::weighted)]
    morph: Vec<(String, f32)>,
    /// Set a VRM expression, such as happy or blink=0.5; repeatable
    #[arg(long, value_name = "NAME[=WEIGHT]", value_parser = parse::weighted)]
    expression: Vec<(String, f32)>,
    /// Lower a humanoid's arms from the T-pose
    #[arg(long)]
    relaxed: bool,
    /// Leave a VRM avatar's hair and clothes as they were modelled
    #[arg(long)]
    no_springs: bool,
    /// Turn a character's eyes, or else its head, to the camera or to a point
    #[arg(long, value_name = "camera|X,Y,Z", value_parser = look_at, allow_hyphen_values = true)]
    look_at: Option<LookAt>,
    /// The glTF scene to show [default: the file's own]
    #[arg(long, value_name = "NAME|INDEX")]
    scene: Option<String>,
    /// The glTF material variant to show
    #[arg(long, value_name = "NAME|INDEX")]
    variant: Option<String>,
    /// Also look for textures in and below this folder; repeatable
    #[arg(long, value_name = "DIR")]
    texture_dir: Vec<PathBuf>,
    /// Smooth a glTF mesh that has no normals, as other formats' are
    #[arg(long)]
    smooth_normals: bool,
    /// Where normals must be made, keep edges sharper than this hard [default: 40]
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    crease_angle: Option<f32>,
    /// Read no file outside this folder
    #[arg(long, value_name = "DIR")]
    asset_root: Option<PathBuf>,
    /// Make warnings, such as a missing texture, fail
    #[arg(long)]
    strict: bool,
}

fn look_at(text: &str) -> Result<LookAt> {
    if text.eq_ignore_ascii_case("camera") {
        return Ok(LookAt::Camera);
    }
    let point = parse::vector(text).map_err(|_| Error::usage("write `camera`, or a point as X,Y,Z"))?;
    Ok(LookAt::Point(point.into()))
}

impl ModelFlags {
    pub fn expand_wildcards(&mut self) -> Result<()> {
        self.clips = wildcards::expand(&self.clips)?;
        Ok(())
    }

    pub fn request(&self) -> ModelRequest {
        ModelRequest {
            loading: self.load_options(),
            attachments: self.attach.clone(),
            textures: self.texture.clone(),
            clips: self.clips.clone(),
            hide: self.hide.clone(),
            only: self.only.clone(),
            show: self.show.clone(),
            morphs: self.morph.clone(),
            expressions: self.expression.clone(),
            relaxed: self.relaxed,
            no_springs: self.no_springs,
            look_at: self.look_at,
        }
    }

    fn load_options(&self) -> LoadOptions {
        LoadOptions {
            up: self.up,
            strict: self.strict,
            smooth_normals: self.smooth_normals,
            crease_angle: self.crease_angle,
            asset_root: self.asset_root.clone(),
            scene: self.scene.clone(),
            texture_dirs: self.texture_dir.clone(),
            variant: self.variant.clone(),
            ..LoadOptions::default()
        }
    }
}
