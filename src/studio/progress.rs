//! What long work reports, as it goes and at its end.

use std::path::PathBuf;

use crate::Error;

/// How far a long piece of work has come. Callbacks get one after each picture, and after each model that fails.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The share of the work that is done, from 0 to 1.
    pub fraction: f64,
    /// How many pictures have been drawn.
    pub frames: u64,
    /// Why a batch has just given up on a model. The text names the model.
    pub failure: Option<&'a Error>,
}

impl Progress<'_> {
    pub(super) fn after(done: usize, total: usize) -> Self {
        Self { fraction: done as f64 / total as f64, frames: done as u64, failure: None }
    }
}

/// What a batch came to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BatchReport {
    /// How many files were written.
    pub files: u64,
    /// How many models were tried. Those left to other shards, or skipped without being read, do not count.
    pub models: usize,
    /// The models that could not be drawn. Each error's text names its model.
    pub failures: Vec<(PathBuf, Error)>,
    /// The models in folders that were not tried, as they are in formats that cannot be read, such as `.blend`.
    pub passed_over: Vec<PathBuf>,
    /// What is amiss with a model's output: [what its SVG lacks](crate::Drawing::warnings), or a clip that is split over
    /// the pages of its sheet.
    pub warnings: Vec<(PathBuf, String)>,
    /// Remarks on a model's output, such as pages that are left over from a larger sheet.
    pub notes: Vec<(PathBuf, String)>,
    /// The models of which no picture showed anything.
    pub(crate) blank: Vec<PathBuf>,
}
