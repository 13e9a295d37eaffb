//! Which cases a benchmark runs.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::cli::flags::{Flags, parse_size};
use crate::paths::file_name;
use crate::profile::{Subject, Technique};
use crate::request::{Assignment, StyleChanges, StyleRequest, is_style_file};
use crate::style::presets::PRESETS;
use crate::{Result, Style};

const USUAL_MODEL: &str = "builtin:knot";
/// Without a normal map, `self-shadow` has nothing to do.
const NORMAL_MAPPED_MODEL: &str = "builtin:bricks";
const USUAL_SIZE: [u32; 2] = [1024, 1024];
const SIZES: [[u32; 2]; 4] = [[256, 256], [512, 512], USUAL_SIZE, [1920, 1080]];
/// A torus of N segments has N² triangles and about half as many vertices.
const TRIANGLE_SEGMENTS: [u32; 4] = [32, 100, 316, 1000];
const STRIP_SEGMENTS: [u32; 4] = [44, 140, 446, 1412];
/// The suites that scale the work use the slowest of the usual styles, and a fast one.
const SCALED_STYLES: [&str; 2] = ["toon", "cel"];
/// These settings give the bands of `strip`, but worked out for each pixel.
const PER_PIXEL: [(&str, &str); 7] = [
    ("shading", "toon"),
    ("toon.ramp", "builtin:three-tone"),
    ("toon.saturation", "0"),
    ("toon.sky", "0"),
    ("toon.brighten", "0"),
    ("toon.highlight", "0"),
    ("toon.rim", "0"),
];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Suite {
    /// Every style
    Styles,
    /// From 256x256 to 1920x1080
    Sizes,
    /// From a thousand to a million triangles
    Triangles,
    /// Strip shading by compute pass, by the original CPU loop and per pixel, from a thousand to a million vertices
    Strip,
}

#[derive(Args)]
#[command(next_help_heading = "Cases")]
pub(super) struct CaseFlags {
    /// A model file, a scene file, builtin:NAME or builtin:NAME:SEGMENTS [default: built-in scenes]
    #[arg(help_heading = None)]
    model: Option<PathBuf>,
    /// The parts to run; repeatable [default: styles with a MODEL, else all that --style and --size leave]
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    suite: Vec<Suite>,
    /// A style, preset or style file; repeatable [default: every style]
    #[arg(long, value_name = "NAME|FILE.toml")]
    style: Vec<String>,
    /// The picture's size in pixels; repeatable [default: 1024x1024]
    #[arg(long, value_name = "WxH", value_parser = parse_size)]
    size: Vec<[u32; 2]>,
    /// Samples for each pixel; repeatable [default: the style's]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    samples: Vec<u32>,
    /// Draw this many copies of the model, in a grid; repeatable
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "1")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    instances: Vec<u32>,
    #[command(flatten)]
    pub changes: Flags<StyleChanges>,
}

pub(super) struct PlannedCase {
    pub subject: Subject,
    pub model: PathBuf,
    pub style: Style,
}

/// What a suite draws, at each size, sample count and number of copies.
struct Workload<'a> {
    model: PathBuf,
    style: &'a str,
    technique: Option<Technique>,
}

impl CaseFlags {
    /// Each case once, in order. Unless suites are asked for, `only_styles` leaves out those that scale the work.
    pub fn plan(&self, only_styles: bool) -> Result<Vec<PlannedCase>> {
        let mut plan: Vec<PlannedCase> = Vec::new();
        for suite in self.suites(only_styles) {
            let usual_sizes: &[[u32; 2]] = if suite == Suite::Sizes { &SIZES } else { &[USUAL_SIZE] };
            let sizes = given_or(self.size.clone(), usual_sizes);
            for workload in self.workloads(suite) {
                for case in self.cases_of(&workload, &sizes)? {
                    if plan.iter().all(|other| other.subject != case.subject) {
                        plan.push(case);
                    }
                }
            }
        }
        Ok(plan)
    }

    fn suites(&self, only_styles: bool) -> Vec<Suite> {
        if !self.suite.is_empty() {
            return self.suite.clone();
        }
        let mut suites = vec![Suite::Styles];
        if only_styles || self.model.is_some() {
            return suites;
        }

        if self.size.is_empty() {
            suites.push(Suite::Sizes);
        }
        suites.push(Suite::Triangles);
        if self.style.is_empty() || self.style.iter().any(|style| style == "strip") {
            suites.push(Suite::Strip);
        }
        suites
    }

    fn workloads(&self, suite: Suite) -> Vec<Workload<'_>> {
        let mut workloads = Vec::new();
        match suite {
            Suite::Styles | Suite::Sizes => {
                let every_style = PRESETS.map(|preset| preset.name);
                for style in self.styles_or(if suite == Suite::Styles { &every_style } else { &SCALED_STYLES }) {
                    workloads.push(self.on_one_model(style));
                }
            }
            Suite::Triangles => {
                for model in self.model_or_tori(TRIANGLE_SEGMENTS) {
                    for style in self.styles_or(&SCALED_STYLES) {
                        workloads.push(Workload { model: model.clone(), style, technique: None });
                    }
                }
            }
            Suite::Strip => {
                for model in self.model_or_tori(STRIP_SEGMENTS) {
                    for technique in Technique::ALL {
                        workloads.push(Workload { model: model.clone(), style: "strip", technique: Some(technique) });
                    }
                }
            }
        }
        workloads
    }

    fn styles_or(&self, usual: &[&'static str]) -> Vec<&str> {
        given_or(self.style.iter().map(String::as_str).collect(), usual)
    }

    fn model_or_tori(&self, segments: [u32; 4]) -> Vec<PathBuf> {
        match &self.model {
            Some(model) => vec![model.clone()],
            None => segments.iter().map(|count| format!("builtin:torus:{count}").into()).collect(),
        }
    }

    fn on_one_model<'a>(&self, style: &'a str) -> Workload<'a> {
        let usual = if style == "self-shadow" { NORMAL_MAPPED_MODEL } else { USUAL_MODEL };
        Workload { model: self.model.clone().unwrap_or(usual.into()), style, technique: None }
    }

    fn cases_of(&self, workload: &Workload, sizes: &[[u32; 2]]) -> Result<Vec<PlannedCase>> {
        let sample_counts = given_or(self.samples.iter().copied().map(Some).collect(), &[None]);

        let mut cases = Vec::new();
        for &size in sizes {
            for &samples in &sample_counts {
                let style = self.style_of(workload, samples)?;
                for &instances in &self.instances {
                    let subject = workload.subject(&style, size, instances);
                    cases.push(PlannedCase { subject, model: workload.model.clone(), style: style.clone() });
                }
            }
        }
        Ok(cases)
    }

    fn style_of(&self, workload: &Workload, samples: Option<u32>) -> Result<Style> {
        // These come first, so that the user's own settings win.
        let mut changes = self.changes.clone();
        changes.settings.insert(0, Assignment::new("detail", "full"));
        if workload.technique == Some(Technique::PerPixel) {
            changes.settings.splice(..0, PER_PIXEL.map(|(key, value)| Assignment::new(key, value)));
        }
        StyleRequest { style: Some(workload.style.to_owned()), samples, changes }.style()
    }
}

impl Workload<'_> {
    fn subject(&self, style: &Style, [width, height]: [u32; 2], instances: u32) -> Subject {
        let style_name = match style.base {
            Some(own_spelling) if !is_style_file(self.style) => own_spelling,
            _ => self.style,
        };
        Subject {
            style: style_name.to_owned(),
            technique: self.technique,
            // Without its folder, the model has one name in the reports of two checkouts.
            model: file_name(&self.model),
            width,
            height,
            samples: style.settings.samples,
            instances,
        }
    }
}

fn given_or<T: Clone>(given: Vec<T>, usual: &[T]) -> Vec<T> {
    if given.is_empty() { usual.to_vec() } else { given }
}
