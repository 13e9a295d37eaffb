//! What one frame cost.

/// The cost of one frame.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Timings {
    /// Milliseconds that the CPU spent recording the frame.
    pub record_ms: f64,
    /// The passes that ran, in order. Empty on a device without timestamps.
    pub passes: Vec<PassTiming>,
    /// The triangles of every visible mesh, before any culling.
    pub triangles: u64,
    /// Present when asked for, on a device that counts them.
    pub(crate) statistics: Option<PipelineStatistics>,
}

impl Timings {
    /// The GPU time of all the passes together.
    pub(crate) fn gpu_ms(&self) -> f64 {
        self.passes.iter().map(|pass| pass.gpu_ms).sum()
    }
}

/// The GPU time of one pass.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PassTiming {
    /// The pass: `pose`, `shadow`, `toon`, `ink`, ...
    pub name: &'static str,
    /// Milliseconds from the start of the frame's first pass to the start of this one.
    pub start_ms: f64,
    /// Milliseconds between the timestamps around the pass.
    pub gpu_ms: f64,
}

/// The device's own counts over a whole frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct PipelineStatistics {
    pub input_primitives: u64,
    pub vertex_invocations: u64,
    pub clipped_primitives: u64,
    pub fragment_invocations: u64,
    pub compute_invocations: u64,
}

impl PipelineStatistics {
    pub fn named(self) -> [(&'static str, u64); 5] {
        [
            ("input_primitives", self.input_primitives),
            ("vertex_invocations", self.vertex_invocations),
            ("clipped_primitives", self.clipped_primitives),
            ("fragment_invocations", self.fragment_invocations),
            ("compute_invocations", self.compute_invocations),
        ]
    }
}
