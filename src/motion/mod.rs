//! How an asset's nodes move. A pose is a pure function of time.
//!
//! An [`Animator`] poses one model. A [`ClipFile`] holds clips apart from any model; adding it to an animator binds it,
//! by name on the same rig (`same_rig`) and through the T-pose on another humanoid (`retarget`).

mod animator;
mod appearance;
mod binding;
mod clip_file;
mod constraints;
mod copies;
mod face;
mod hierarchy;
mod humanoid;
mod keys;
mod lead_in;
mod look_at;
mod neutral;
mod playlist;
mod reference;
mod relax;
mod retarget;
mod rig;
mod root_motion;
mod same_rig;
mod sample;
mod sides;
mod skeleton;
mod springs;
#[cfg(test)]
mod tests;
mod track;
mod vertices;

pub(crate) use animator::{Animated, Animator, PoseOptions};
pub(crate) use clip_file::ClipFile;
pub(crate) use face::morphs;
pub(crate) use humanoid::{Bone, Side};
pub(crate) use keys::has_clip_for_each_object;
pub(crate) use playlist::{ALL_CLIPS, ClipId, PlayableClip};
