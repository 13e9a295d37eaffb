//! The system's fonts, for the letters that egui's own lack: names in Japanese, Chinese, Korean and other scripts.

use std::collections::HashSet;

use egui::epaint::ClippedShape;
use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use egui::{Context, FontData, FontDefinitions, FontFamily, Shape};
use fontdb::{Database, FaceInfo, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

#[derive(Default)]
pub(super) struct SystemFonts {
    /// Each letter is looked for once.
    seen: HashSet<char>,
    /// egui's own, and those that were added. They are read when the first letter past ASCII shows.
    loaded: Vec<FontData>,
    /// Listed when a letter is first missing.
    installed: Option<Database>,
}

impl SystemFonts {
    /// Adds a font for each letter on show that has none. True if any was added.
    pub fn cover(&mut self, context: &Context, shapes: &[ClippedShape]) -> bool {
        let mut letters = Vec::new();
        for clipped in shapes {
            if let Shape::Text(text) = &clipped.shape {
                letters.extend(
                    text.galley.text().chars().filter(|&letter| !letter.is_ascii() && self.seen.insert(letter)),
                );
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
        // A font stays for as long as the window, and its clones then share the bytes.
        let kept = |bytes: &[u8], index| FontData { index, ..FontData::from_static(bytes.to_vec().leak()) };
        let if_it_has = |bytes: &[u8], index| has_letter(bytes, index, letter).then(|| kept(bytes, index));
        faces.into_iter().find_map(|face| installed.with_face_data(face.id, if_it_has).flatten())
    }
}

/// Lowest for an upright font of the usual weight that was made for screens.
fn rank(face: &FaceInfo) -> (bool, u16, bool, bool) {
    const SCREEN_FONTS: [&str; 6] = ["Sans", "Gothic", "Hei", "Meiryo", "PingFang", "UI"];
    let is_for_screens = SCREEN_FONTS.iter().any(|word| face.post_script_name.contains(word));
    (face.style != Style::Normal, face.weight.0.abs_diff(Weight::NORMAL.0), !is_for_screens, face.monospaced)
}

/// As an outline: egui cannot draw a font of bitmaps.
fn has_letter(bytes: &[u8], index: u32, letter: char) -> bool {
    let Ok(font) = FontRef::from_index(bytes, index) else { return false };
    font.charmap().map(letter).is_some_and(|glyph| font.outline_glyphs().get(glyph).is_some())
}
