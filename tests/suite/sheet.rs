//! Reading a sprite sheet back through its JSON, as an engine would.

use image::{GenericImage, GenericImageView, RgbaImage};
use serde_json::Value;

use crate::binary::Folder;

pub struct Page {
    pub json: Value,
    /// With any trimming undone, and without the colour of clear pixels.
    pub cells: Vec<RgbaImage>,
}

pub fn numbers<const N: usize>(object: &Value, keys: [&str; N]) -> [u32; N] {
    keys.map(|key| object[key].as_u64().unwrap() as u32)
}

impl Page {
    pub fn render(folder: &Folder, arguments: &str) -> Self {
        folder.succeeds(&format!("sprites {arguments} -o s.png"));
        Self::read(folder, "s.json", "/meta/image")
    }

    pub fn read(folder: &Folder, name: &str, picture: &str) -> Self {
        let json: Value = serde_json::from_slice(&std::fs::read(folder.path(name)).unwrap()).unwrap();
        let picture = folder.picture(json.pointer(picture).unwrap().as_str().unwrap());
        assert_eq!(numbers(&json["meta"]["size"], ["w", "h"]), [picture.width(), picture.height()]);
        let cell = |index: usize| {
            let frame = &json["frames"][index.to_string()];
            let [x, y, w, h] = numbers(&frame["frame"], ["x", "y", "w", "h"]);
            let [width, height] = numbers(&frame["sourceSize"], ["w", "h"]);
            let [left, top] = numbers(&frame["spriteSourceSize"], ["x", "y"]);
            let mut cell = RgbaImage::new(width, height);
            cell.copy_from(&*picture.view(x, y, w, h), left, top).unwrap();
            for pixel in cell.pixels_mut().filter(|pixel| pixel[3] == 0) {
                pixel.0 = [0; 4];
            }
            cell
        };
        Self { cells: (0..json["frames"].as_object().unwrap().len()).map(cell).collect(), json }
    }

    pub fn tags(&self) -> Vec<(&str, [u32; 2])> {
        let tags = self.json["meta"]["frameTags"].as_array().unwrap();
        tags.iter().map(|tag| (tag["name"].as_str().unwrap(), numbers(tag, ["from", "to"]))).collect()
    }

    pub fn pivot(&self) -> [u32; 2] {
        numbers(&self.json["meta"]["slices"][0]["keys"][0]["pivot"], ["x", "y"])
    }
}
