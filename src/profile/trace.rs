//! The report as a Chrome trace, with a track for the CPU and one for the GPU.

use serde_json::{Value, json};

use super::{FrameRecord, Report};

const CPU: u32 = 1;
const GPU: u32 = 2;

/// Ends are rounded to whole nanoseconds before the length is taken, so that a child never outlasts its parent.
fn slice(track: u32, name: &str, from_ms: f64, to_ms: f64) -> Value {
    let [from, to] = [from_ms, to_ms].map(|time| (time * 1e6).round());
    let category = if track == CPU { "cpu" } else { "gpu" };
    json!({ "ph": "X", "pid": 1, "tid": track, "cat": category, "name": name, "ts": from / 1e3, "dur": (to - from) / 1e3 })
}

fn frame_slices(record: &FrameRecord) -> Vec<Value> {
    let (start, timings) = (record.start_ms, &record.timings);
    let (submitted, end) = (start + timings.record_ms, start + record.wall_ms);
    let mut slices = vec![
        slice(CPU, "frame", start, end),
        slice(CPU, "record", start, submitted),
        slice(CPU, "wait", submitted, end),
    ];
    // The two clocks are not calibrated against each other, so the first pass is drawn where recording ended.
    let pass = |pass: &crate::PassTiming| {
        slice(GPU, pass.name, submitted + pass.start_ms, submitted + pass.start_ms + pass.gpu_ms)
    };
    slices.extend(timings.passes.iter().map(pass));
    slices
}

impl Report {
    pub fn to_trace(&self) -> String {
        let named = |what, track, name: &str| json!({ "ph": "M", "pid": 1, "tid": track, "name": what, "args": { "name": name } });
        let names = [
            named("process_name", CPU, &format!("acetate on {}", self.device.name)),
            named("thread_name", CPU, "CPU"),
            named("thread_name", GPU, "GPU"),
        ];
        let slices = self.results.iter().flat_map(|case| {
            let ends = case.records.first().zip(case.records.last());
            let whole = ends
                .map(|(first, last)| slice(CPU, &case.subject.label(), first.start_ms, last.start_ms + last.wall_ms));
            whole.into_iter().chain(case.records.iter().flat_map(frame_slices))
        });
        let events: Vec<String> = names.into_iter().chain(slices).map(|event| event.to_string()).collect();
        let about = json!({ "version": self.version, "device": self.device.label(), "motion": self.conditions.motion });
        format!("{{\"traceEvents\":[\n{}\n],\"displayTimeUnit\":\"ms\",\"otherData\":{about}}}\n", events.join(",\n"))
    }
}
