//! Output names with placeholders, such as `out/{model}_{frame:4}.png`.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::models::Source;
use crate::export::Format;
use crate::{Error, Result, names};

pub(crate) struct Template {
    pieces: Vec<Piece>,
    pub format: Format,
}

#[derive(PartialEq)]
enum Piece {
    Text(OsString),
    Model,
    Path,
    Frame { digits: usize },
}

impl Template {
    pub fn parse(output: &Path) -> Result<Self> {
        let pieces = match output.to_str() {
            Some(text) => pieces(text).map_err(|error| error.about(output.display()))?,
            None if !output.as_os_str().as_encoded_bytes().contains(&b'{') => vec![Piece::Text(output.into())],
            None => return Err(Error::usage("a name with placeholders must be UTF-8").about(output.display())),
        };
        Ok(Self { pieces, format: Format::of(output)? })
    }

    /// Whether each frame gets a file of its own.
    pub fn numbers_frames(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Frame { .. }))
    }

    pub(super) fn names_models(&self) -> bool {
        self.pieces.contains(&Piece::Model) || self.pieces.contains(&Piece::Path)
    }

    pub(super) fn path(&self, source: &Source, frame: u32) -> PathBuf {
        let mut path = OsString::new();
        for piece in &self.pieces {
            match piece {
                Piece::Text(text) => path.push(text),
                Piece::Model => path.push(&source.name),
                Piece::Path => path.push(&source.label),
                Piece::Frame { digits } => path.push(format!("{frame:0digits$}")),
            }
        }
        path.into()
    }

    /// Fails if two models would write one file.
    pub(super) fn check_distinct(&self, sources: &[Source]) -> Result<()> {
        // Frame 11 of `a` and frame 1 of `a1` would both be `a11`.
        let runs_on = |pair: &[Piece]| matches!(pair, [Piece::Model, Piece::Frame { digits: ..4 }]);
        if sources.len() > 1 && self.pieces.windows(2).any(runs_on) {
            return Err(Error::usage("{model}{frame} could give two models one name; put a _ between the two"));
        }
        let mut owners = HashMap::new();
        for source in sources {
            let path = self.path(source, 0);
            let ignores_case = cfg!(any(windows, target_os = "macos"));
            let key = if ignores_case { path.to_string_lossy().to_lowercase().into() } else { path.clone() };
            let Some(first) = owners.insert(key, source) else { continue };
            let cure = match self.names_models() {
                false => "put {model} in the output's name",
                true if first.path == source.path => "name the model once",
                true if first.label == source.label => "name the folder that holds both, and use {path}",
                true => "use {path} in place of {model}",
            };
            let [first, second, path] = [&first.path, &source.path, &path].map(|path| path.display());
            return Err(Error::usage(format!("{first} and {second} would both be written to {path}; {cure}")));
        }
        Ok(())
    }
}

fn pieces(mut text: &str) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    while let Some((before, after)) = text.split_once('{') {
        pieces.push(Piece::Text(before.replace("}}", "}").into()));
        let piece;
        (piece, text) = match (after.strip_prefix('{'), after.split_once('}')) {
            (Some(rest), _) => (Piece::Text("{".into()), rest),
            (None, Some((name, rest))) => (placeholder(name)?, rest),
            (None, None) => return Err(Error::usage("a { is never closed; write {{ for a brace of its own")),
        };
        pieces.push(piece);
    }
    pieces.push(Piece::Text(text.replace("}}", "}").into()));
    pieces.retain(|piece| *piece != Piece::Text(OsString::new()));
    Ok(pieces)
}

fn placeholder(name: &str) -> Result<Piece> {
    match (name, name.strip_prefix("frame:").map(str::parse)) {
        ("model", _) => Ok(Piece::Model),
        ("path", _) => Ok(Piece::Path),
        ("frame", _) => Ok(Piece::Frame { digits: 1 }),
        (_, Some(Ok(digits @ 1..=12))) => Ok(Piece::Frame { digits }),
        (_, Some(_)) => Err(Error::usage("write the number of digits, from 1 to 12, as in {frame:4}")),
        (_, None) => Err(names::unknown("placeholder", name, ["model", "path", "frame"])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn placeholders_are_filled_once_and_stay_inside_the_output_folder() {
        let fill = |template: &str, model: &str| {
            Template::parse(Path::new(template)).unwrap().path(&Source::file(Path::new(model)), 7)
        };
        assert_eq!(fill("{model}_{frame:4}.png", "in/{frame}.v2.glb"), Path::new("{frame}.v2_0007.png"));
        assert_eq!(fill("out/{path}.png", "../in/a.obj"), Path::new("out/in/a.obj.png"));
        assert_eq!(fill("{{{model}}}{frame}.png", "builtin:torus:24"), Path::new("{torus-24}7.png"));
    }
}
