//! The passes. Each is a function that takes its inputs and returns its output; none submits, waits or writes a barrier.

pub(super) mod finish;
pub(super) mod ground;
pub(super) mod ids;
pub(super) mod ink;
mod inputs;
pub(super) mod pose;
pub(super) mod shadow;
pub(super) mod strip;
pub(super) mod surfaces;

pub(super) use inputs::{PassInputs, SampleLayout};
