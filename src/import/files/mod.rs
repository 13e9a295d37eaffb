//! The files that a model names: where they may be, and finding them there.

pub(super) mod archive;
mod disk;
pub(super) mod finder;
mod listing;
pub(super) mod packed;
pub(super) mod recent;
pub(super) mod reference;
pub(super) mod root;
pub(super) mod stdin;
mod texture_folders;
