//! The system's fonts, for the letters that egui's own lack: names in Japanese, Chinese, Korean and other scripts.

use std::collections::HashSet;

use egui::epaint::ClippedShape;
use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Context, FontData, FontDefinitions, FontFamily, Shape};
use fontdb::{Database, FaceInfo, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

#[derive(Default)]
pub(super) struct SystemFonts {
    /// The letters that have been looked for, so that none is looked for twice.
    seen: HashSet<char>,
    /// The fonts in use: egui's own and those that were added. They are read when the first letter past ASCII shows.
    loaded: Vec<FontData>,
    /// The system's fonts, which are listed when a letter is first missing.
    installed: Option<Database>,
}

impl SystemFonts {
    /// Adds a font for each letter on show that has none. True if any was added.
    pub fn cover(&mut self, context: &Context, shapes: &[ClippedShape]) -> bool {
        let mut letters = Vec::new();
        for clipped in shapes {
            let Shape::Text(text) = &clipped.shape else { continue };
            for letter in text.galley.text().chars() {
                if !letter.is_ascii() && self.seen.insert(letter) {
                    letters.push(letter);
                }
            }
        }
        // Kana come before the ideographs, which a Japanese name then takes from a Japanese font.
        letters.sort_unstable();

        let mut has_added = false;
        for letter in letters {
            if let Some(font) = self.font_to_add(letter) {
                let name = format!("system {}", self.loaded.len());
                let families =
                    vec![InsertFontFamily { family: FontFamily::Proportional, priority: FontPriority::Lowest }];
                context.add_font(FontInsert { name, data: font.clone(), families });
                self.loaded.push(font);
                has_added = true;
            }
        }
        has_added
    }

    fn font_to_add(&mut self, letter: char) -> Option<FontData> {
        if self.loaded.is_empty() {
            let own = FontDefinitions::default();
            self.loaded =
                own.families[&FontFamily::Proportional].iter().map(|name| (*own.font_data[name]).clone()).collect();
        }
        if self.loaded.iter().any(|font| has_letter(&font.font, font.index, letter)) {
            return None;
        }

        let installed = self.installed.get_or_insert_with(|| {
            let mut database = Database::new();
            database.load_system_fonts();
            database
        });
        let mut faces: Vec<&FaceInfo> = installed.faces().collect();
        faces.sort_by_key(|face| rank(face));
        let has_it = |bytes: &[u8], index| has_letter(bytes, index, letter);
        let face = faces.into_iter().find(|face| installed.with_face_data(face.id, has_it) == Some(true))?;

        // A font stays for as long as the window, and its clones then share the bytes.
        installed
            .with_face_data(face.id, |bytes, index| FontData { index, ..FontData::from_static(bytes.to_vec().leak()) })
    }
}

/// A sort key that puts first the upright fonts of the usual weight that were made for screens.
fn rank(face: &FaceInfo) -> (bool, u16, bool, bool) {
    const SCREEN_FONTS: [&str; 6] = ["Sans", "Gothic", "Hei", "Meiryo", "PingFang", "UI"];
    let is_for_screens = SCREEN_FONTS.iter().any(|word| face.post_script_name.contains(word));
    (face.style != Style::Normal, face.weight.0.abs_diff(Weight::NORMAL.0), !is_for_screens, face.monospaced)
}

/// Whether a font has the letter as an outline. egui cannot draw a font of bitmaps.
fn has_letter(bytes: &[u8], index: u32, letter: char) -> bool {
    let Ok(font) = FontRef::from_index(bytes, index) else { return false };
    font.charmap().map(letter).is_some_and(|glyph| font.outline_glyphs().get(glyph).is_some())
}
