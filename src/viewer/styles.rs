//! The styles on offer. Each keeps its own edits, so that trying another loses nothing.

use std::path::{Path, PathBuf};

use super::watch::Watch;
use crate::paths::file_name;
use crate::request::{StyleRequest, is_style_file};
use crate::sources::{self, Sources, is_same_file};
use crate::style::Key;
use crate::style::presets::{PRESETS, Preset};
use crate::style::value::Value;
use crate::{Result, Style, export};

/// Changes to a style's settings, in the order in which they were made.
pub(super) type Edits = Vec<(Key, Value)>;

/// Where a style comes from.
enum StyleOrigin {
    Default,
    Preset(&'static Preset),
    File(PathBuf),
}

impl StyleOrigin {
    fn read(&self) -> Result<Style> {
        match self {
            Self::Default => Ok(Style::default()),
            Self::Preset(preset) => Style::named(preset.name),
            Self::File(path) => Style::load(path),
        }
    }
}

pub(super) struct EditedStyle {
    /// The style that is drawn, which is `unedited` with `edits` applied.
    pub style: Style,
    origin: StyleOrigin,
    unedited: Style,
    edits: Edits,
    watch: Watch,
}

impl EditedStyle {
    fn new(origin: StyleOrigin) -> Result<Self> {
        // Watched before it is read, so that no save falls between the two.
        let mut watch = Watch::default();
        if let StyleOrigin::File(path) = &origin {
            watch.set([sources::absolute(path)]);
        }

        let unedited = origin.read()?;
        let mut edited = Self { style: unedited.clone(), origin, unedited, edits: Vec::new(), watch };
        edited.watch_files();
        Ok(edited)
    }

    pub fn file(&self) -> Option<&Path> {
        match &self.origin {
            StyleOrigin::File(path) => Some(path),
            _ => None,
        }
    }

    pub fn name(&self) -> String {
        match &self.origin {
            StyleOrigin::Default => "default".to_owned(),
            StyleOrigin::Preset(preset) => preset.name.to_owned(),
            StyleOrigin::File(path) => file_name(path),
        }
    }

    pub fn about(&self) -> String {
        match &self.origin {
            StyleOrigin::Default => "toon, but with MToon for the materials that declare it".to_owned(),
            StyleOrigin::Preset(preset) => preset.about().to_owned(),
            StyleOrigin::File(path) => path.display().to_string(),
        }
    }

    /// On an error the style stays as it was.
    pub fn set(&mut self, key: &Key, value: Value) -> Result<()> {
        self.style.set_value(key, value.clone())?;
        self.edits.retain(|(edited, _)| edited != key);
        self.edits.push((key.clone(), value));
        self.watch_files();
        Ok(())
    }

    pub fn is_edited(&self, key: &Key) -> bool {
        self.edits.iter().any(|(edited, _)| edited == key)
    }

    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    pub fn revert(&mut self, key: &Key) -> Result<()> {
        let others = self.edits.iter().filter(|(edited, _)| edited != key).cloned().collect();
        self.rebuild(self.unedited.clone(), others)
    }

    pub fn revert_all(&mut self) -> Result<()> {
        self.rebuild(self.unedited.clone(), Vec::new())
    }

    /// Reads its files again. Edits stay, except of the settings that the file has changed since.
    pub fn reload(&mut self) -> Result<()> {
        let fresh = self.origin.read()?;

        let mut edits = Vec::new();
        for (key, value) in &self.edits {
            if fresh.value(key) != self.unedited.value(key) {
                continue;
            }
            let value = match value.file() {
                Some(image) => key.setting.parse(&image.to_string_lossy())?,
                None => value.clone(),
            };
            edits.push((key.clone(), value));
        }
        self.rebuild(fresh, edits)
    }

    fn rebuild(&mut self, unedited: Style, edits: Edits) -> Result<()> {
        let mut style = unedited.clone();
        for (key, value) in &edits {
            style.set_value(key, value.clone())?;
        }

        self.style = style;
        self.unedited = unedited;
        self.edits = edits;
        self.watch_files();
        Ok(())
    }

    fn watch_files(&mut self) {
        self.watch.set(self.style.sources.0.clone());
    }

    pub fn is_from(&self, path: &Path) -> bool {
        self.file().is_some_and(|own| is_same_file(own, path))
    }
}

/// The default style, the presets, and the files that were opened.
pub(super) struct StyleList {
    pub all: Vec<EditedStyle>,
    pub chosen: usize,
    /// The one on the right of a split view.
    pub compared: Option<usize>,
}

impl StyleList {
    /// The request's settings are every style's first edits.
    pub fn new(request: &StyleRequest) -> Result<Self> {
        let mut all = vec![EditedStyle::new(StyleOrigin::Default)?];
        for preset in &PRESETS {
            all.push(EditedStyle::new(StyleOrigin::Preset(preset))?);
        }
        let mut styles = Self { all, chosen: 0, compared: None };

        match request.style.as_deref() {
            Some(path) if is_style_file(path) => styles.open(Path::new(path))?,
            Some(name) => {
                let name = Preset::find(name)?.name;
                styles.chosen = styles.all.iter().position(|style| style.name() == name).unwrap_or(0);
            }
            None => {}
        }
        for (key, value) in request.values()? {
            styles.set_in_all(&key, &value)?;
        }
        Ok(styles)
    }

    pub fn current(&self) -> &EditedStyle {
        &self.all[self.chosen]
    }

    pub fn current_mut(&mut self) -> &mut EditedStyle {
        &mut self.all[self.chosen]
    }

    /// The chosen one, then the compared one.
    pub fn shown(&self) -> impl Iterator<Item = &EditedStyle> {
        std::iter::once(self.chosen).chain(self.compared).map(|index| &self.all[index])
    }

    pub fn edits(&self) -> Vec<Edits> {
        self.all.iter().map(|style| style.edits.clone()).collect()
    }

    /// The files that any of the styles has read.
    pub fn sources(&self) -> Sources {
        Sources(self.all.iter().flat_map(|edited| edited.style.sources.0.clone()).collect())
    }

    /// Puts back what `edits` gave.
    pub fn restore(&mut self, edits: Vec<Edits>) -> Result<()> {
        for (style, edits) in self.all.iter_mut().zip(edits) {
            if style.edits != edits {
                style.rebuild(style.unedited.clone(), edits)?;
            }
        }
        Ok(())
    }

    pub fn set_in_all(&mut self, key: &Key, value: &Value) -> Result<()> {
        for style in &mut self.all {
            style.set(key, value.clone())?;
        }
        Ok(())
    }

    /// Reads a style file and chooses it.
    pub fn open(&mut self, path: &Path) -> Result<()> {
        let opened = EditedStyle::new(StyleOrigin::File(path.to_owned()))?;
        match self.all.iter().position(|known| known.is_from(path)) {
            Some(index) => {
                self.all[index] = opened;
                self.chosen = index;
            }
            None => {
                self.chosen = self.all.len();
                self.all.push(opened);
            }
        }
        Ok(())
    }

    /// Writes the chosen style, and goes on with that file.
    pub fn save_current(&mut self, path: &Path) -> Result<()> {
        let folder = path.parent().unwrap_or(Path::new(""));
        export::write_file(path, self.current().style.to_toml(folder).as_bytes())?;
        self.open(path)
    }

    /// `None` if no file was saved. One that is broken does not keep the others from reloading.
    pub fn reload_saved(&mut self) -> Option<Result<()>> {
        let mut outcomes = Vec::new();
        for style in &mut self.all {
            if style.watch.was_saved() {
                outcomes.push(style.reload());
            }
        }
        outcomes.into_iter().reduce(Result::and)
    }

    pub fn choose_next(&mut self) {
        self.chosen = self.next();
    }

    pub fn choose_previous(&mut self) {
        self.chosen = (self.chosen + self.all.len() - 1) % self.all.len();
    }

    pub fn toggle_split(&mut self) {
        self.compared = match self.compared {
            Some(_) => None,
            None => Some(self.next()),
        };
    }

    fn next(&self) -> usize {
        // On most models `toon`, which follows the default, looks the same as it.
        let step = if self.chosen == 0 { 2 } else { 1 };
        (self.chosen + step) % self.all.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::style::value::Length;

    #[test]
    fn a_reload_keeps_edits_unless_the_file_changed_them_and_a_broken_file_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("look.toml");
        std::fs::write(&path, "cel.shades = 2").unwrap();
        let ink_width: Key = "ink.width".parse().unwrap();
        let values = |edited: &EditedStyle| ["cel.shades", "ink.width"].map(|key| edited.style.get(key).unwrap());

        let mut edited = EditedStyle::new(StyleOrigin::File(path.clone())).unwrap();
        edited.set(&"cel.shades".parse().unwrap(), Value::Integer(3)).unwrap();
        edited.set(&ink_width, Value::Length(Length::Pixels(7.0))).unwrap();

        std::fs::write(&path, "cel.shades = ").unwrap();
        assert!(edited.reload().is_err());
        assert_eq!(values(&edited), ["3", "7"]);

        std::fs::write(&path, "cel.shades = 5").unwrap();
        edited.reload().unwrap();
        assert_eq!(values(&edited), ["5", "7"]);

        edited.revert(&ink_width).unwrap();
        assert_eq!(edited.style, Style::load(&path).unwrap());
    }

    #[test]
    fn a_reload_reads_the_image_of_an_edit_again() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("ramp.png");
        let paint = |grey| image::RgbImage::from_pixel(1, 1, image::Rgb([grey; 3])).save(&path).unwrap();
        let key: Key = "toon.ramp".parse().unwrap();

        paint(10);
        let mut edited = EditedStyle::new(StyleOrigin::Default).unwrap();
        edited.set(&key, key.setting.parse(path.to_str().unwrap()).unwrap()).unwrap();

        paint(200);
        edited.reload().unwrap();
        assert_eq!(*edited.style.settings.toon.ramp.texels, [[200, 200, 200, 255]]);
    }
}
