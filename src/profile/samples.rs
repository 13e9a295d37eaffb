//! Made-up measurements for tests.

use super::case::{Case, FrameRecord};
use super::conditions::{Conditions, Device};
use super::report::Report;
use super::subject::Subject;
use crate::{PassTiming, Timings};

/// A case whose frames take these times, of which one pass takes this share.
pub(super) fn case(times: &[f64], share: Option<f64>) -> Case {
    let mut records = Vec::new();
    for &wall_ms in times {
        let mut timings = Timings::default();
        if let Some(share) = share {
            timings.passes.push(PassTiming { name: "toon", start_ms: 0.0, gpu_ms: wall_ms * share });
        }
        records.push(FrameRecord { start_ms: 0.0, wall_ms, timings });
    }
    Case::of(Subject::default(), records, false)
}

pub(super) fn report(case: Case) -> Report {
    Report::new(Device::default(), Conditions::default(), vec![case])
}
