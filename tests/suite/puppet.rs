//! A model with clips, and ways to find it in a picture. It has a blue body, a red nose and a green left hand.

use image::RgbaImage;

use crate::binary::Folder;

pub const PUPPET: &str = include_str!("puppet.gltf");
pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];

impl Folder {
    /// A folder that holds `puppet.gltf`.
    pub fn with_puppet() -> Self {
        let folder = Self::new();
        folder.put("puppet.gltf", PUPPET);
        folder
    }

    pub fn put(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text).unwrap();
    }

    /// The name and bytes of each file in a subfolder, hidden ones too, sorted.
    pub fn files_in(&self, name: &str) -> Vec<(String, Vec<u8>)> {
        let entries = std::fs::read_dir(self.path(name)).unwrap().map(Result::unwrap);
        let mut files: Vec<_> = entries
            .map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap()))
            .collect();
        files.sort();
        files
    }

    pub fn names_in(&self, name: &str) -> Vec<String> {
        self.files_in(name).into_iter().map(|file| file.0).collect()
    }
}

/// The left, top, right and bottom edges of the pixels that count.
#[track_caller]
pub fn edges(picture: &RgbaImage, counts: impl Fn([u8; 4]) -> bool) -> [u32; 4] {
    let boxes = picture.enumerate_pixels().filter(|(.., pixel)| counts(pixel.0)).map(|(x, y, _)| [x, y, x + 1, y + 1]);
    boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]).expect("no such pixel")
}

#[track_caller]
pub fn assert_unclipped(picture: &RgbaImage) {
    let [left, top, right, bottom] = edges(picture, |pixel| pixel[3] > 0);
    assert!(left > 0 && top > 0 && right < picture.width() && bottom < picture.height(), "it touches the border");
}
