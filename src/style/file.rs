//! Style files, of which the built-in styles are some.

use std::path::Path;

use toml::{Table, Value as Toml};
use toml_edit::DocumentMut;

use super::definition::Style;
use super::key::{Key, MATERIALS};
use super::presets::Preset;
use super::toml_value;
use crate::toml_file::TomlFormat;
use crate::{Result, sources, text};

const FORMAT: TomlFormat = TomlFormat { name: "style", contents: "settings", version: 1 };

impl Style {
    /// A built-in style: `toon`, `cel`, `glow`, `self-shadow`, `strip`, `unlit`, `mtoon`, or a preset such as `manga`.
    pub fn named(name: &str) -> Result<Self> {
        let preset = Preset::find(name)?;
        let style = Self::read(preset.text.as_bytes(), Path::new(""), Self::blank)?;
        Ok(style.into_base(preset.name))
    }

    /// Reads a style file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let folder = path.parent().unwrap_or(Path::new(""));
        let bytes = text::read_file(path)?;
        let mut style = Self::read(&bytes, folder, Self::default).map_err(|error| error.in_file(path))?;
        style.sources.add(path);
        Ok(style)
    }

    /// Reads the text of a style file. A path in it is relative to the working folder.
    ///
    /// ```
    /// let style = acetate::Style::from_toml(
    ///     r#"
    ///     base = "comic"
    ///     ink.width = 2
    ///
    ///     [materials."*face*"]
    ///     ink.creases = false
    ///     "#,
    /// )?;
    /// assert_eq!(style.get("ink.width")?, "2");
    /// # acetate::Result::Ok(())
    /// ```
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::read(text.as_bytes(), Path::new(""), Self::default)
    }

    /// `default_base` makes the style to build on if the file names none.
    fn read(bytes: &[u8], folder: &Path, default_base: fn() -> Self) -> Result<Self> {
        let mut table = FORMAT.parse(bytes)?;
        let mut style = match table.remove("base") {
            Some(base) => Self::named(&toml_value::spelling(&base)).map_err(|error| error.about("base"))?,
            None => default_base(),
        };

        style.set_table("", &table, folder)?;
        Ok(style)
    }

    /// `prefix` holds the names of the tables around this one, each with its dot.
    fn set_table(&mut self, prefix: &str, table: &Table, folder: &Path) -> Result<()> {
        for (name, toml) in table {
            if let Toml::Table(inner) = toml {
                self.set_table(&format!("{prefix}{name}."), inner, folder)?;
                continue;
            }

            let key: Key = format!("{prefix}{name}").parse()?;
            key.check_scope()?;

            let setting = key.setting;
            let value = toml_value::read(setting.kind, setting.limits, toml, folder);
            self.set_value(&key, value.map_err(|error| error.about(setting.key))?)?;
        }
        Ok(())
    }

    /// The style as a file that will be kept in `folder`: its base, and what was set on that.
    pub(crate) fn to_toml(&self, folder: &Path) -> String {
        let folder = sources::absolute(folder);
        let mut document = DocumentMut::new();
        document["version"] = FORMAT.version.into();
        if let Some(base) = self.base {
            document["base"] = base.into();
        }

        for (key, value) in self.changes() {
            let mut table = document.as_table_mut();
            if let Some(pattern) = &key.pattern {
                table = inner_table(inner_table(table, MATERIALS), pattern);
            }
            let (group, name) = key.setting.group_and_name();
            if !group.is_empty() {
                table = inner_table(table, group);
                // A material's settings stay under its one heading, as in `ink.width = 2`.
                table.set_dotted(key.pattern.is_some());
            }
            table[name] = toml_value::write(&value, &folder).into();
        }
        document.to_string()
    }
}

/// Makes the table if it is missing. It gets a heading only if it holds values of its own.
fn inner_table<'a>(outer: &'a mut toml_edit::Table, name: &str) -> &'a mut toml_edit::Table {
    let inner = outer.entry(name).or_insert(toml_edit::table());
    let inner = inner.as_table_mut().expect("no setting has the name of a group");
    inner.set_implicit(true);
    inner
}
