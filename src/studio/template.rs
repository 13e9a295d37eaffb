//! Output names with placeholders, such as `out/{model}_{frame:4}.png`.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::models::ModelFile;
use super::pass::Pass;
use crate::export::Format;
use crate::sources::resolved;
use crate::{Error, Result, names};

const MOST_DIGITS: usize = 12;
/// With this many, frame numbers are taken to be of one length, so that they cannot run into a model's name.
const UNAMBIGUOUS_DIGITS: usize = 4;

pub(crate) struct Template {
    tokens: Vec<Token>,
    pub format: Format,
    /// Each has a file of its own. There is at least one.
    pub(super) passes: Vec<Pass>,
}

#[derive(PartialEq)]
enum Token {
    Text(OsString),
    Model,
    Path,
    Pass,
    Frame { digits: usize },
}

impl Template {
    /// A name for pictures that have no passes.
    pub fn parse(output: &Path) -> Result<Self> {
        let template = Self::read(output)?;
        if template.tokens.contains(&Token::Pass) {
            return Err(Error::usage("there are no passes here for {pass} to name").about(output.display()));
        }
        Ok(template)
    }

    /// With no `passes`, a name that holds `{pass}` gets them all, and any other gets the colour.
    pub fn with_passes(output: &Path, passes: &[Pass]) -> Result<Self> {
        let mut template = Self::read(output)?;
        let names_passes = template.tokens.contains(&Token::Pass);
        if !passes.is_empty() {
            template.passes = Pass::distinct(passes);
        } else if names_passes {
            template.passes = Pass::ALL.to_vec();
        }

        let has_passes = template.passes != [Pass::Color];
        let obstacle = if has_passes && template.format.has_layers() {
            "this file holds the passes as layers already; ask for none, or use .png"
        } else if has_passes && template.format == Format::Svg {
            "an SVG holds only the colour and the lines; write passes as .png"
        } else if template.passes.len() > 1 && !names_passes {
            "each pass needs a file of its own; put {pass} in the name"
        } else {
            return Ok(template);
        };
        Err(Error::usage(obstacle).about(output.display()))
    }

    fn read(output: &Path) -> Result<Self> {
        let Some(text) = output.to_str() else {
            if output.as_os_str().as_encoded_bytes().contains(&b'{') {
                return Err(Error::usage("a name with placeholders must be UTF-8").about(output.display()));
            }
            return Self::literal(output);
        };
        let tokens = tokenize(text).map_err(|error| error.about(output.display()))?;
        Ok(Self { tokens, format: Format::of(output)?, passes: vec![Pass::Color] })
    }

    /// A name in which braces are only braces.
    pub(super) fn literal(output: &Path) -> Result<Self> {
        Ok(Self { tokens: vec![Token::Text(output.into())], format: Format::of(output)?, passes: vec![Pass::Color] })
    }

    /// Whether each frame gets a file of its own.
    pub fn numbers_frames(&self) -> bool {
        self.tokens.iter().any(|token| matches!(token, Token::Frame { .. }))
    }

    pub(super) fn names_models(&self) -> bool {
        self.tokens.contains(&Token::Model) || self.tokens.contains(&Token::Path)
    }

    /// The file of each of a frame's passes.
    pub(super) fn files(&self, model: &ModelFile, frame: u32) -> Vec<(Pass, PathBuf)> {
        self.passes.iter().map(|&pass| (pass, self.path_of(model, frame, pass))).collect()
    }

    /// The file of a frame that has only one.
    pub(super) fn path(&self, model: &ModelFile, frame: u32) -> PathBuf {
        self.path_of(model, frame, self.passes[0])
    }

    fn path_of(&self, model: &ModelFile, frame: u32, pass: Pass) -> PathBuf {
        let mut path = OsString::new();
        for token in &self.tokens {
            match token {
                Token::Text(text) => path.push(text),
                Token::Model => path.push(&model.name),
                Token::Path => path.push(&model.label),
                Token::Pass => path.push(pass.name()),
                Token::Frame { digits } => path.push(format!("{frame:0digits$}")),
            }
        }
        path.into()
    }

    /// Fails if two models would write one file.
    pub(super) fn check_distinct(&self, models: &[ModelFile]) -> Result<()> {
        // Frame 11 of `a` and frame 1 of `a1` would both be `a11`.
        let runs_on = |pair: &[Token]| matches!(pair, [Token::Model, Token::Frame { digits: ..UNAMBIGUOUS_DIGITS }]);
        if models.len() > 1 && self.tokens.windows(2).any(runs_on) {
            return Err(Error::usage("{model}{frame} could give two models one name; put a _ between the two"));
        }

        let mut owners = HashMap::new();
        for model in models {
            for (_, path) in self.files(model, 0) {
                if let Some(earlier) = owners.insert(file_identity(&path), model) {
                    return Err(self.collision(earlier, model, &path));
                }
            }
        }
        Ok(())
    }

    fn collision(&self, first: &ModelFile, second: &ModelFile, path: &Path) -> Error {
        let cure = if !self.names_models() {
            "put {model} in the output's name"
        } else if first.path == second.path {
            "name the model once"
        } else if first.label == second.label {
            "name the folder that holds both, and use {path}"
        } else {
            "use {path} in place of {model}"
        };
        let first = first.path.display();
        let second = second.path.display();
        Error::usage(format!("{first} and {second} would both be written to {}; {cure}", path.display()))
    }
}

/// Equal for two paths that this system takes for one file, whether or not it exists yet.
pub(super) fn file_identity(path: &Path) -> PathBuf {
    let path = resolved(path);
    let ignores_case = cfg!(any(windows, target_os = "macos"));
    if ignores_case { path.to_string_lossy().to_lowercase().into() } else { path }
}

/// Whether a resumed run can take the file as done.
pub(super) fn is_written(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
}

fn tokenize(mut text: &str) -> Result<Vec<Token>> {
    let mut tokens = Vec::new();
    while let Some((before, after)) = text.split_once('{') {
        push_text(&mut tokens, before);
        if let Some(rest) = after.strip_prefix('{') {
            push_text(&mut tokens, "{");
            text = rest;
        } else if let Some((name, rest)) = after.split_once('}') {
            tokens.push(placeholder(name)?);
            text = rest;
        } else {
            return Err(Error::usage("a { is never closed; write {{ for a brace of its own"));
        }
    }
    push_text(&mut tokens, text);
    Ok(tokens)
}

fn push_text(tokens: &mut Vec<Token>, text: &str) {
    if !text.is_empty() {
        tokens.push(Token::Text(text.replace("}}", "}").into()));
    }
}

fn placeholder(name: &str) -> Result<Token> {
    if let Some(digits) = name.strip_prefix("frame:") {
        return match digits.parse() {
            Ok(digits @ 1..=MOST_DIGITS) => Ok(Token::Frame { digits }),
            _ => Err(Error::usage(format!("write the number of digits, from 1 to {MOST_DIGITS}, as in {{frame:4}}"))),
        };
    }
    match name {
        "model" => Ok(Token::Model),
        "path" => Ok(Token::Path),
        "pass" => Ok(Token::Pass),
        "frame" => Ok(Token::Frame { digits: 1 }),
        _ => Err(names::unknown("placeholder", name, ["model", "path", "pass", "frame"])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn placeholders_are_filled_once_and_stay_inside_the_output_folder() {
        let fill = |template: &str, model: &str| {
            Template::parse(Path::new(template)).unwrap().path(&ModelFile::new(Path::new(model)), 7)
        };
        assert_eq!(fill("{model}_{frame:4}.png", "in/{frame}.v2.glb"), Path::new("{frame}.v2_0007.png"));
        assert_eq!(fill("out/{path}.png", "../in/a.obj"), Path::new("out/in/a.obj.png"));
        for model in ["...glb", "in/...scene.toml", "pack.zip/. .glb"] {
            assert_eq!(fill("out/{model}/a.png", model), Path::new("out/__/a.png"));
        }
        assert_eq!(fill(".{model}/a.png", "..glb"), Path::new("._/a.png"));
        assert_eq!(fill("{model}/{path}/a.png", ""), Path::new("_/_/a.png"));
        assert_eq!(fill("{{{model}}}{frame}.png", "builtin:torus:24"), Path::new("{torus-24}7.png"));
    }
}
