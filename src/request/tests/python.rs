//! Python's declarations of the options, which are written from ours.

use std::collections::BTreeSet;
use std::path::Path;

use crate::options::{Arity, Declaration, OptionField, Options};
use crate::request::{
    CameraRequest, LightRequest, ModelRequest, OutputRequest, PartsRequest, PoseRequest, RenderRequest, SheetRequest,
    StyleRequest,
};
use crate::{Motion, SpriteOptions};

const HEAD: &str = r#""""Every option, as the library declares it. `ACETATE_BLESS=1 cargo test --lib request` writes this file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypedDict

from ._style import StyleLike
from ._values import Color, FilePath, Names, Size, Value, Vector
"#;
const LINE_LENGTH: usize = 120;

#[derive(Default)]
struct Module {
    text: String,
    flags: BTreeSet<String>,
}

impl Module {
    /// Keywords of a function.
    fn add_keywords<T: Options>(&mut self, name: &str) {
        self.text += &format!("\n\nclass {name}(TypedDict, total=False):\n");
        for (declaration, field) in T::default().fields() {
            self.add_field(&declaration, annotation(&declaration, field));
        }
    }

    /// Fields of an object.
    fn add_dataclass<T: Options>(&mut self, name: &str) {
        self.text += &format!("\n\n@dataclass(frozen=True, kw_only=True)\nclass {name}:\n");
        for (declaration, field) in T::default().fields() {
            let default =
                field.to_toml().map_or("None".to_owned(), |value| value.to_string().replace("false", "False"));
            self.add_field(&declaration, format!("{} = {default}", annotation(&declaration, field)));
        }
    }

    fn add_field(&mut self, declaration: &Declaration, annotation: String) {
        self.flags.insert(declaration.flag_name());
        self.text += &format!("    {}: {annotation}\n", declaration.key);

        let mut line = "   ".to_owned();
        for word in format!("\"\"\"{}\"\"\"", declaration.about()).split_whitespace() {
            if line.len() + 1 + word.len() > LINE_LENGTH {
                self.text += &format!("{line}\n");
                line = "   ".to_owned();
            }
            line += &format!(" {word}");
        }
        self.text += &format!("{line}\n");
    }
}

fn annotation(declaration: &Declaration, field: &dyn OptionField) -> String {
    let notation = field.notation();
    let value = match notation.choices {
        [] => notation.python.to_owned(),
        choices => format!("Literal{choices:?}"),
    };
    match (declaration.key, field.arity()) {
        // Python's own code takes more for these two.
        ("style", _) => "StyleLike".to_owned(),
        ("once", Arity::Many) => "bool | Names".to_owned(),

        (_, Arity::Many) if value == "str | int" => "Names".to_owned(),
        (_, Arity::Many) if !value.contains("Mapping") => format!("{value} | Sequence[{value}]"),
        _ if field.texts().is_empty() => format!("{value} | None"),
        _ => value,
    }
}

#[test]
fn python_declares_every_option() {
    let mut module = Module { text: HEAD.to_owned(), ..Module::default() };
    module.add_keywords::<ModelRequest>("ModelOptions");
    module.add_keywords::<StyleRequest>("StyleOptions");
    module.add_keywords::<OutputRequest>("OutputOptions");
    module.add_keywords::<PartsRequest>("PartsOptions");
    module.add_keywords::<PoseRequest>("PoseOptions");
    module.add_keywords::<Motion>("MotionOptions");
    module.add_keywords::<SpriteOptions>("SheetOptions");
    module.add_dataclass::<CameraRequest>("CameraOptions");
    module.add_dataclass::<LightRequest>("LightOptions");

    for (declaration, _) in RenderRequest::default().fields().into_iter().chain(SheetRequest::default().fields()) {
        assert!(module.flags.contains(&declaration.flag_name()), "Python lacks the group of `{}`", declaration.key);
    }

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("python/acetate/_options.py");
    if std::env::var_os("ACETATE_BLESS").is_some() {
        std::fs::write(&path, &module.text).unwrap();
    }
    let committed = std::fs::read_to_string(&path).unwrap().replace('\r', "");
    assert!(committed == module.text, "the options have changed; run `ACETATE_BLESS=1 cargo test --lib request`");
}
