//! Style files.

use std::fmt::Write;
use std::path::Path;

use toml::Value as Toml;

use super::value::Kind;
use super::{MATERIALS, Setting, Style};
use crate::{Error, Result, names};

const VERSION: i64 = 1;

impl Style {
    /// `fallback` is the style to build on if the text names no base.
    pub(super) fn from_toml(text: &str, folder: &Path, fallback: impl FnOnce() -> Self) -> Result<Self> {
        let mut table: toml::Table = text.parse().map_err(|error| syntax_error(text, &error))?;
        if table.is_empty() {
            return Err(Error::input(format!("it holds no settings; a style file starts with `version = {VERSION}`")));
        }
        match table.remove("version") {
            None | Some(Toml::Integer(VERSION)) => {}
            Some(Toml::Integer(newer)) if newer > VERSION => {
                return Err(Error::input(format!(
                    "it is a version {newer} style, and this Acetate reads version {VERSION}; upgrade it"
                )));
            }
            Some(other) => return Err(Error::input(format!("version must be {VERSION}, not {other}"))),
        }
        let mut style = match table.remove("base") {
            None => fallback(),
            Some(base) => Self::named(&flat_text(&base)).map_err(|error| error.about("base"))?,
        };
        style.apply_table("", &table, folder)?;
        Ok(style)
    }

    fn apply_table(&mut self, prefix: &str, table: &toml::Table, folder: &Path) -> Result<()> {
        table.iter().try_for_each(|(key, value)| match value {
            Toml::Table(inner) => self.apply_table(&format!("{prefix}{key}."), inner, folder),
            _ => {
                let key = format!("{prefix}{key}");
                let is_one_color = super::split_key(&key)?.1.kind == Kind::Color;
                self.set_from(&key, &if is_one_color { flat_text(value) } else { list_text(value) }, folder)
            }
        })
    }

    /// The style as a file that will be kept in `folder`: its base, and what differs from that.
    pub(crate) fn to_toml(&self, folder: &Path) -> String {
        let folder = std::path::absolute(folder.join(".")).unwrap_or_default();
        let mut text = format!("version = {VERSION}\n");
        if let Some(base) = self.base {
            let _ = writeln!(text, "base = \"{base}\"");
        }
        let mut open_table = String::new();
        for change in self.changes() {
            let (group, name) = change.setting.group_and_name();
            let (table, key) = match &change.material {
                Some(pattern) => {
                    (format!("{MATERIALS}.{}", Toml::from(pattern.replace('\n', "?"))), change.setting.key)
                }
                None => (group.to_owned(), name),
            };
            if table != open_table {
                let _ = writeln!(text, "\n[{table}]");
                open_table = table;
            }
            let _ = writeln!(text, "{key} = {}", typed(change.setting, &change.value, &folder));
        }
        text
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
    let number = before.matches('\n').count();
    let line: String = text.lines().nth(number).unwrap_or_default().trim().chars().take(80).collect();
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    let cure = match value.chars().next() {
        Some('#' | '“' | '‘') => "; put the value in straight quotes",
        Some('"') if value.contains('\\') => "; write a path with / or in single quotes",
        Some('0'..='9' | '-') if value.contains(',') => "; write decimals with a point, and lists in [brackets]",
        _ => "",
    };
    Error::input(names::printable(&format!("line {}, `{line}`: {}{cure}", number + 1, error.message().trim())))
}

fn flat_text(value: &Toml) -> String {
    match value {
        Toml::String(text) => text.clone(),
        Toml::Array(items) => items.iter().map(flat_text).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

/// Semicolons keep the items of a list apart, though each may be a list itself.
fn list_text(value: &Toml) -> String {
    match value {
        Toml::Array(items) => items.iter().map(|item| flat_text(item) + ";").collect(),
        other => flat_text(other),
    }
}

fn typed(setting: &Setting, text: &str, folder: &Path) -> String {
    let quoted = |text: &str| Toml::from(text).to_string();
    let is_path = Path::new(text).is_absolute();
    match setting.kind {
        Kind::Switch | Kind::Integer | Kind::Number => text.to_owned(),
        Kind::Length if !text.ends_with('%') => text.to_owned(),
        Kind::Numbers => format!("[{}]", text.replace("none", "").replace(',', ", ")),
        Kind::Ramp | Kind::File if is_path => {
            quoted(&Path::new(text).strip_prefix(folder).unwrap_or(Path::new(text)).to_string_lossy())
        }
        Kind::Colors | Kind::Ramp if text.contains([',', ';']) => {
            let separator = if text.contains(';') || !text.starts_with('#') { ';' } else { ',' };
            format!("[{}]", text.split(separator).map(quoted).collect::<Vec<_>>().join(", "))
        }
        _ => quoted(text),
    }
}
