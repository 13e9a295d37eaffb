//! What our TOML formats share: any encoding, syntax errors with their cures, and a version.

use toml::{Table, Value};

use crate::{Error, Result, names, text};

/// The most letters of a broken line that an error shows.
const LONGEST_QUOTATION: usize = 80;

pub(crate) struct TomlFormat {
    /// As in "a style file".
    pub name: &'static str,
    /// As in "it holds no settings".
    pub contents: &'static str,
    /// The newest that we read. A file that states none is taken for this one.
    pub version: i64,
}

impl TomlFormat {
    /// The file's table, without its `version`. The caller adds the file's name to an error.
    pub fn parse(&self, bytes: &[u8]) -> Result<Table> {
        let text = text::decode(bytes);
        let mut table: Table = text.parse().map_err(|error| syntax_error(&text, &error))?;

        if table.is_empty() {
            let Self { name, contents, version } = self;
            return Err(Error::input(format!(
                "it holds no {contents}; a {name} file starts with `version = {version}`"
            )));
        }
        if let Some(stated) = table.remove("version") {
            self.check_version(&stated)?;
        }
        Ok(table)
    }

    fn check_version(&self, stated: &Value) -> Result<()> {
        let Self { name, version, .. } = *self;
        match stated.as_integer() {
            Some(number) if (1..=version).contains(&number) => Ok(()),
            Some(newer) if newer > version => Err(Error::input(format!(
                "it is a version {newer} {name}, and this Acetate reads version {version}; upgrade it"
            ))),
            _ => Err(Error::input(format!("version must be {version}, not {stated}"))),
        }
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let offset = error.span().map_or(0, |span| span.start);
    let lines_before = text.get(..offset).unwrap_or_default().matches('\n').count();
    let line = text.lines().nth(lines_before).unwrap_or_default();
    let quotation: String = line.trim().chars().take(LONGEST_QUOTATION).collect();

    let mut message = format!("line {}, `{quotation}`: {}", lines_before + 1, error.message().trim());
    if let Some(cure) = cure_for(&quotation) {
        message += "; ";
        message += cure;
    }
    Error::input(names::printable(&message))
}

/// The usual slips of people who have not written TOML before.
fn cure_for(line: &str) -> Option<&'static str> {
    let value = line.split_once('=')?.1.trim();
    match value.chars().next()? {
        '#' | '“' | '‘' => Some("put the value in straight quotes"),
        '"' if value.contains('\\') => Some("write a path with / or in single quotes"),
        '0'..='9' | '-' if value.contains(',') => Some("write decimals with a point, and lists in [brackets]"),
        _ => None,
    }
}
