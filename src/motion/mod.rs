//! How an asset's nodes move. A pose is a pure function of time.

mod relax;
mod root_motion;

pub(crate) use relax::relax_arms;
pub(crate) use root_motion::root_motion;
pub(crate) use sample::animate;
mod sample;
