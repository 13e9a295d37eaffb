//! The report as a Chrome trace, with a track for the CPU and one for the GPU.

use serde_json::{Value, json};

use super::case::{Case, FrameRecord};
use super::report::Report;
use super::summary::NANOSECONDS_PER_MS;

const NANOSECONDS_PER_MICROSECOND: f64 = 1e3;
const PROCESS_ID: u32 = 1;

/// A row of the trace. Its number is the thread ID there.
#[derive(Clone, Copy)]
enum Track {
    Cpu = 1,
    Gpu = 2,
}

impl Report {
    pub fn to_trace(&self) -> String {
        let mut events = vec![
            metadata("process_name", Track::Cpu, &format!("acetate on {}", self.device.name)),
            metadata("thread_name", Track::Cpu, "CPU"),
            metadata("thread_name", Track::Gpu, "GPU"),
        ];
        for case in &self.results {
            events.extend(case_slice(case));
            for record in &case.records {
                events.extend(frame_slices(record));
            }
        }

        let lines: Vec<String> = events.iter().map(Value::to_string).collect();
        let about = json!({ "version": self.version, "device": self.device.label(), "motion": self.conditions.motion });
        format!("{{\"traceEvents\":[\n{}\n],\"displayTimeUnit\":\"ms\",\"otherData\":{about}}}\n", lines.join(",\n"))
    }
}

fn metadata(kind: &str, track: Track, name: &str) -> Value {
    json!({ "ph": "M", "pid": PROCESS_ID, "tid": track as u32, "name": kind, "args": { "name": name } })
}

fn case_slice(case: &Case) -> Option<Value> {
    let first = case.records.first()?;
    let last = case.records.last()?;
    Some(slice(Track::Cpu, &case.subject.label(), first.start_ms, last.start_ms + last.wall_ms))
}

fn frame_slices(record: &FrameRecord) -> Vec<Value> {
    let start = record.start_ms;
    let submitted = start + record.timings.record_ms;
    let end = start + record.wall_ms;
    let mut slices = vec![
        slice(Track::Cpu, "frame", start, end),
        slice(Track::Cpu, "record", start, submitted),
        slice(Track::Cpu, "wait", submitted, end),
    ];

    // The two clocks are not calibrated against each other, so the first pass is drawn where recording ended.
    for pass in &record.timings.passes {
        let pass_start = submitted + pass.start_ms;
        slices.push(slice(Track::Gpu, pass.name, pass_start, pass_start + pass.gpu_ms));
    }
    slices
}

/// Ends are rounded to whole nanoseconds before the length is taken, so that a child never outlasts its parent.
fn slice(track: Track, name: &str, from_ms: f64, to_ms: f64) -> Value {
    let from = (from_ms * NANOSECONDS_PER_MS).round();
    let to = (to_ms * NANOSECONDS_PER_MS).round();
    let category = match track {
        Track::Cpu => "cpu",
        Track::Gpu => "gpu",
    };
    json!({
        "ph": "X",
        "pid": PROCESS_ID,
        "tid": track as u32,
        "cat": category,
        "name": name,
        "ts": from / NANOSECONDS_PER_MICROSECOND,
        "dur": (to - from) / NANOSECONDS_PER_MICROSECOND,
    })
}
