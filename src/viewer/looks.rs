//! The styles on offer. Each keeps its own edits, so that trying another loses nothing.

use std::path::PathBuf;

use super::watch::Watch;
use crate::cli::options::{self, SettingOptions, StyleOptions};
use crate::style::presets::{PRESETS, Preset};
use crate::{Result, Style};

pub(super) struct Look {
    /// As `--style` takes it; `None` is the default style.
    choice: Option<String>,
    /// As it was read.
    original: Style,
    /// Keys and values, in the order they were set.
    edits: Vec<(String, String)>,
    pub style: Style,
    watch: Watch,
}

impl Look {
    fn new(choice: Option<&str>) -> Result<Self> {
        let mut watch = Watch::default();
        watch.set(choice.map(PathBuf::from));
        let original = SettingOptions::default().style(choice, None)?;
        let mut look =
            Self { choice: choice.map(str::to_owned), style: original.clone(), original, edits: Vec::new(), watch };
        look.watch_files();
        Ok(look)
    }

    pub fn file(&self) -> Option<PathBuf> {
        self.choice.as_deref().filter(|choice| options::is_style_file(choice)).map(PathBuf::from)
    }

    pub fn name(&self) -> String {
        let file_name = self.file().and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
        file_name.or(self.choice.clone()).unwrap_or("default".to_owned())
    }

    pub fn about(&self) -> &str {
        let usual = "toon, but with MToon for the materials that declare it";
        self.choice.as_deref().map_or(usual, |choice| Preset::find(choice).map_or(choice, |preset| preset.about()))
    }

    /// On an error the style stays as it was.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.style.set(key, value)?;
        self.edits.retain(|edit| edit.0 != key);
        self.edits.push((key.to_owned(), value.to_owned()));
        self.watch_files();
        Ok(())
    }

    pub fn is_edited(&self, key: &str) -> bool {
        self.edits.iter().any(|edit| edit.0 == key)
    }

    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    /// Takes back the edit of one key, or of all.
    pub fn revert(&mut self, key: Option<&str>) -> Result<()> {
        self.rebuild(self.original.clone(), |edited| key.is_some_and(|key| key != edited))
    }

    /// Reads its files again. Edits stay, except of the settings that the file has changed since.
    pub fn reload(&mut self) -> Result<()> {
        let fresh = SettingOptions::default().style(self.choice.as_deref(), None)?;
        let stale = self.original.clone();
        self.rebuild(fresh.clone(), |key| fresh.get(key).ok() == stale.get(key).ok())
    }

    pub fn was_saved(&mut self) -> bool {
        self.watch.was_saved()
    }

    fn rebuild(&mut self, original: Style, keeps: impl Fn(&str) -> bool) -> Result<()> {
        let edits: Vec<_> = self.edits.iter().filter(|edit| keeps(&edit.0)).cloned().collect();
        let mut style = original.clone();
        edits.iter().try_for_each(|(key, value)| style.set(key, value))?;
        (self.original, self.edits, self.style) = (original, edits, style);
        self.watch_files();
        Ok(())
    }

    fn watch_files(&mut self) {
        self.watch.set(self.file().into_iter().chain(self.style.files()));
    }
}

pub(super) struct Looks {
    pub all: Vec<Look>,
    pub chosen: usize,
    /// The one on the right of a split view.
    pub compared: Option<usize>,
}

impl Looks {
    /// The command line's settings are every style's first edits.
    pub fn new(options: &StyleOptions) -> Result<Self> {
        let named = PRESETS.iter().map(|preset| Some(preset.name));
        let all = [None].into_iter().chain(named).map(Look::new).collect::<Result<_>>()?;
        let mut looks = Self { all, chosen: 0, compared: None };
        match options.style.as_deref() {
            Some(path) if options::is_style_file(path) => looks.open(path)?,
            Some(name) => {
                let name = Preset::find(name)?.name;
                looks.chosen = looks.all.iter().position(|look| look.name() == name).unwrap_or(0);
            }
            None => {}
        }
        options.settings.set.iter().try_for_each(|(key, value)| looks.set_in_all(key, value))?;
        options.samples.map_or(Ok(()), |samples| looks.set_in_all("samples", &samples.to_string()))?;
        options.settings.background.map_or(Ok(()), |color| looks.set_in_all("background", &color.to_string()))?;
        Ok(looks)
    }

    pub fn current(&self) -> &Look {
        &self.all[self.chosen]
    }

    pub fn current_mut(&mut self) -> &mut Look {
        &mut self.all[self.chosen]
    }

    /// The chosen one, then the compared one.
    pub fn shown(&self) -> impl Iterator<Item = &Look> {
        [self.chosen].into_iter().chain(self.compared).map(|index| &self.all[index])
    }

    pub fn set_in_all(&mut self, key: &str, value: &str) -> Result<()> {
        self.all.iter_mut().try_for_each(|look| look.set(key, value))
    }

    /// Reads a style file and chooses it.
    pub fn open(&mut self, path: &str) -> Result<()> {
        let look = Look::new(Some(path))?;
        let place = |look: &Look| look.file().and_then(|path| path.canonicalize().ok());
        let known = self.all.iter().position(|known| place(known).is_some() && place(known) == place(&look));
        self.chosen = known.unwrap_or(self.all.len());
        match known {
            Some(index) => self.all[index] = look,
            None => self.all.push(look),
        }
        Ok(())
    }

    /// The next one in the list that looks different: on most models the first two are the same.
    pub fn neighbour(&self, is_forward: bool) -> usize {
        let count = self.all.len();
        match (self.chosen, is_forward) {
            (0, true) => 2,
            (chosen, true) => (chosen + 1) % count,
            (chosen, false) => (chosen + count - 1) % count,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reload_keeps_edits_unless_the_file_changed_them_and_a_broken_file_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("look.toml");
        std::fs::write(&path, "cel.shades = 2").unwrap();
        let mut look = Look::new(path.to_str()).unwrap();
        look.set("cel.shades", "3").unwrap();
        look.set("ink.width", "7").unwrap();
        let values = |look: &Look| ["cel.shades", "ink.width"].map(|key| look.style.get(key).unwrap());

        std::fs::write(&path, "cel.shades = ").unwrap();
        assert!(look.reload().is_err());
        assert_eq!(values(&look), ["3", "7"]);
        std::fs::write(&path, "cel.shades = 5").unwrap();
        look.reload().unwrap();
        assert_eq!(values(&look), ["5", "7"]);
        look.revert(Some("ink.width")).unwrap();
        assert_eq!(look.style, Style::load(&path).unwrap());
    }
}
