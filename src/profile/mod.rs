//! Statistics and reports of timings.

mod case;
mod change;
mod colors;
mod comparison;
mod conditions;
mod csv;
mod frame_chart;
mod html;
mod markup;
mod numbers;
mod report;
#[cfg(test)]
mod samples;
mod scaling_chart;
mod shader_cost;
mod subject;
mod summary;
mod table;
mod thumbnail;
mod trace;

pub(crate) use case::{Case, FrameRecord};
pub(crate) use colors::pass_color;
pub(crate) use comparison::Comparison;
pub(crate) use conditions::{Conditions, Device};
pub(crate) use numbers::{grouped, milliseconds};
pub(crate) use report::Report;
pub(crate) use shader_cost::ShaderCost;
pub(crate) use subject::{Subject, Technique};
