//! Which cases a benchmark runs.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::cli::options::{self, SettingOptions};
use crate::profile::{Subject, Technique};
use crate::style::presets::PRESETS;
use crate::{Result, Style};

const USUAL_MODEL: &str = "builtin:knot";
const USUAL_SIZE: [u32; 2] = [1024, 1024];
const SIZES: [[u32; 2]; 4] = [[256, 256], [512, 512], USUAL_SIZE, [1920, 1080]];
/// A torus of N segments has N² triangles and about half as many vertices.
const TRIANGLE_SEGMENTS: [u32; 4] = [32, 100, 316, 1000];
const STRIP_SEGMENTS: [u32; 4] = [44, 140, 446, 1412];
/// The dearest of the usual styles, and a cheap one.
const SCALED_STYLES: [&str; 2] = ["toon", "cel"];
/// Makes of `strip` the same bands, worked out for each pixel.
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
pub(super) struct CaseOptions {
    /// A model file, builtin:NAME or builtin:NAME:SEGMENTS [default: built-in scenes]
    #[arg(help_heading = None)]
    model: Option<PathBuf>,
    /// The parts to run; repeatable [default: styles with a MODEL, else all that --style and --size leave]
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    suite: Vec<Suite>,
    /// A style, preset or style file; repeatable [default: every style]
    #[arg(long, value_name = "NAME|FILE.toml")]
    style: Vec<String>,
    /// The picture's size in pixels; repeatable [default: 1024x1024]
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    size: Vec<[u32; 2]>,
    /// Samples for each pixel; repeatable [default: the style's]
    #[arg(long, value_name = "N", value_delimiter = ',')]
    samples: Vec<u32>,
    /// Draw this many copies of the model, in a grid; repeatable
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "1")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    instances: Vec<u32>,
    #[command(flatten)]
    pub settings: SettingOptions,
}

pub(super) struct Planned {
    pub subject: Subject,
    pub model: PathBuf,
    pub style: Style,
}

/// A model, a style and a technique.
type Look<'a> = (PathBuf, &'a str, Option<Technique>);

impl CaseOptions {
    /// Each case once, in order.
    pub fn plan(&self) -> Result<Vec<Planned>> {
        let samples: Vec<Option<u32>> = or(self.samples.iter().copied().map(Some).collect(), &[None]);
        let mut cases: Vec<Planned> = Vec::new();
        for suite in self.suites() {
            let sizes = or(self.size.clone(), if suite == Suite::Sizes { &SIZES } else { &[USUAL_SIZE] });
            for look in self.looks(suite) {
                for (&size, &samples) in sizes.iter().flat_map(|size| samples.iter().map(move |count| (size, count))) {
                    for &instances in &self.instances {
                        let case = self.case(&look, size, samples, instances)?;
                        if cases.iter().all(|other| other.subject != case.subject) {
                            cases.push(case);
                        }
                    }
                }
            }
        }
        Ok(cases)
    }

    fn suites(&self) -> Vec<Suite> {
        let is_usual = |suite: &Suite| match suite {
            Suite::Styles => true,
            _ if self.model.is_some() => false,
            Suite::Sizes => self.size.is_empty(),
            Suite::Triangles => true,
            Suite::Strip => self.style.is_empty() || self.style.iter().any(|style| style == "strip"),
        };
        or(self.suite.clone(), &Suite::value_variants().iter().copied().filter(is_usual).collect::<Vec<_>>())
    }

    fn looks(&self, suite: Suite) -> Vec<Look<'_>> {
        let styles = |usual: &[&'static str]| or(self.style.iter().map(String::as_str).collect(), usual);
        let tori = |segments: [u32; 4]| {
            or(Vec::from_iter(self.model.clone()), &segments.map(|count| format!("builtin:torus:{count}").into()))
        };
        // Without a normal map, `self-shadow` has nothing to do.
        let on_one_model = |style| {
            let usual = if style == "self-shadow" { "builtin:bricks" } else { USUAL_MODEL };
            (self.model.clone().unwrap_or(usual.into()), style, None)
        };
        match suite {
            Suite::Styles => styles(&PRESETS.map(|preset| preset.name)).into_iter().map(on_one_model).collect(),
            Suite::Sizes => styles(&SCALED_STYLES).into_iter().map(on_one_model).collect(),
            Suite::Triangles => {
                let each =
                    |model: PathBuf| styles(&SCALED_STYLES).into_iter().map(move |name| (model.clone(), name, None));
                tori(TRIANGLE_SEGMENTS).into_iter().flat_map(each).collect()
            }
            Suite::Strip => {
                let each = |model: PathBuf| Technique::ALL.map(|technique| (model.clone(), "strip", Some(technique)));
                tori(STRIP_SEGMENTS).into_iter().flat_map(each).collect()
            }
        }
    }

    fn case(&self, look: &Look, [width, height]: [u32; 2], samples: Option<u32>, instances: u32) -> Result<Planned> {
        let (model, name, technique) = look.clone();
        let mut settings = self.settings.clone();
        if technique == Some(Technique::PerPixel) {
            settings.set.splice(..0, PER_PIXEL.map(|(key, value)| (key.to_owned(), value.to_owned())));
        }
        let style = settings.style(Some(name), samples)?;
        let subject = Subject {
            style: style.base.filter(|_| !options::is_style_file(name)).unwrap_or(name).to_owned(),
            technique,
            model: file_name(&model),
            width,
            height,
            samples: style.settings.samples,
            instances,
        };
        Ok(Planned { subject, model, style })
    }
}

/// Without its folder, so that reports from two checkouts can be compared.
fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

fn or<T: Clone>(given: Vec<T>, usual: &[T]) -> Vec<T> {
    if given.is_empty() { usual.to_vec() } else { given }
}
