//! The statements of an MTL material library.

use std::path::PathBuf;

use glam::{Vec2, Vec3};

use super::statements::statements;
use crate::asset::material::{Texture, Wrap};
use crate::color::to_linear;
use crate::import::context::Context;
use crate::import::images::ImageSet;
use crate::import::phong::Phong;
use crate::import::uv_transform::flipped_offset;
use crate::import::words::{WordReader, number};
use crate::{Result, memory, text};

/// Numbers stay below this, so that the product of two is finite.
const LARGEST_NUMBER: f32 = 1e12;
/// Parsing takes this much at worst, where every line is one letter.
const WORKING_BYTES_A_BYTE: u64 = 40;
/// The `Ns` of a perfectly polished surface.
const MOST_SHININESS: f32 = 1000.0;

pub(super) struct Library {
    path: PathBuf,
    /// Blender writes linear colours, where other tools write them as displayed.
    is_from_blender: bool,
    pub definitions: Vec<Definition>,
}

pub(super) struct Definition {
    pub name: String,
    statements: Vec<String>,
}

/// The statements that only together give one of a material's values.
#[derive(Default)]
struct Stated {
    dissolve: Option<f32>,
    transparency: Option<f32>,
    shininess: Option<f32>,
    roughness: Option<f32>,
    emission: Option<Vec3>,
    names_emission_texture: bool,
}

/// A `map_` statement.
#[derive(Clone, Copy)]
struct MapStatement {
    texture: Texture,
    /// The value of the `-bm` option.
    bump_strength: f32,
}

impl Library {
    pub fn open(path: PathBuf, context: &Context) -> Result<Self> {
        let bytes = context.read(&path)?;
        memory::ensure_room(bytes.len() as u64 * WORKING_BYTES_A_BYTE)?;
        let text = text::decode(&bytes);

        let mut definitions: Vec<Definition> = Vec::new();
        for (_, statement) in statements(&text) {
            let mut words = WordReader(&statement);
            let Some(keyword) = words.next() else { continue };
            if keyword.eq_ignore_ascii_case("newmtl") {
                definitions.push(Definition { name: words.rest_of_line().to_owned(), statements: Vec::new() });
            } else if let Some(definition) = definitions.last_mut() {
                if names_image(keyword) {
                    let (_, references) = MapStatement::parse(words);
                    for reference in references {
                        context.mention(reference, &path);
                    }
                }
                definition.statements.push(statement.into_owned());
            }
        }
        let is_from_blender = WordReader(&text).take(2).any(|word| word.starts_with("Blender"));
        Ok(Self { path, is_from_blender, definitions })
    }

    pub fn read(&self, definition: &Definition, images: &mut ImageSet) -> Phong {
        let mut phong = Phong { texture_replaces_color: self.is_from_blender, ..Phong::default() };
        let mut stated = Stated::default();
        for statement in &definition.statements {
            self.read_statement(WordReader(statement), &mut phong, &mut stated, images);
        }

        // A surface with no diffuse colour at all shows only by its ambient texture.
        if !phong.names_color_texture && phong.material.base_color.truncate() == Vec3::ZERO {
            for statement in &definition.statements {
                let mut words = WordReader(statement);
                if words.next().is_some_and(|keyword| keyword.eq_ignore_ascii_case("map_ka")) {
                    self.read_color_map(words, &mut phong, images);
                }
            }
        }

        let material = &mut phong.material;
        material.base_color.w = stated.opacity();
        material.roughness = stated.roughness();
        material.emission = stated.emission(material.emission_texture.is_some());
        phong
    }

    fn read_statement(&self, mut words: WordReader, phong: &mut Phong, stated: &mut Stated, images: &mut ImageSet) {
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        let first_number = words.clone().find_map(finite);
        let material = &mut phong.material;
        match keyword.as_str() {
            "kd" => {
                if let Some(color) = self.color(words) {
                    material.base_color = color.min(Vec3::ONE).extend(1.0);
                }
            }
            "ks" => phong.specular = self.color(words).unwrap_or_default(),
            // The illumination models with reflection and without glass.
            "illum" => phong.reflects = matches!(words.next(), Some("3" | "5" | "8")),
            "ke" => stated.emission = self.color(words),
            "d" => stated.dissolve = first_number,
            "tr" => stated.transparency = first_number,
            "ns" => stated.shininess = first_number,
            "pr" => stated.roughness = first_number,
            "pm" => material.metallic = first_number.unwrap_or(0.0).clamp(0.0, 1.0),
            "map_kd" => self.read_color_map(words, phong, images),
            "map_ke" => {
                stated.names_emission_texture = true;
                material.emission_texture = self.map(words, images).map(|map| map.texture);
            }
            "map_d" => phong.opacity_texture = self.map(words, images).map(|map| map.texture),
            "norm" | "map_kn" | "map_normal" => {
                phong.bump_maps.extend(self.map(words, images).map(|map| (map.texture, map.bump_strength)));
            }
            // These more often hold heights, so a `norm` is preferred wherever it stands.
            "map_bump" | "bump" => {
                if let Some(map) = self.map(words, images) {
                    phong.bump_maps.insert(0, (map.texture, map.bump_strength));
                }
            }
            _ => {}
        }
    }

    fn read_color_map(&self, words: WordReader, phong: &mut Phong, images: &mut ImageSet) {
        phong.names_color_texture = words.clone().next().is_some();
        phong.material.base_texture = self.map(words, images).map(|map| map.texture);
    }

    /// Three numbers, or one for a grey.
    fn color(&self, words: WordReader) -> Option<Vec3> {
        let numbers: Vec<f32> = words.filter_map(finite).take(3).collect();
        let color = match numbers[..] {
            [red, green, blue] => Vec3::new(red, green, blue),
            [grey, ..] => Vec3::splat(grey),
            [] => return None,
        };
        let color = color.max(Vec3::ZERO);
        let linear = if self.is_from_blender { color } else { color.map(to_linear) };
        Some(linear.min(Vec3::splat(LARGEST_NUMBER)))
    }

    fn map(&self, words: WordReader, images: &mut ImageSet) -> Option<MapStatement> {
        let (mut map, references) = MapStatement::parse(words);
        map.texture.image = images.add_file(&references, &self.path)?;
        Some(map)
    }
}

fn names_image(keyword: &str) -> bool {
    let keyword = keyword.to_ascii_lowercase();
    keyword.starts_with("map_") || matches!(keyword.as_str(), "bump" | "norm" | "disp" | "decal" | "refl")
}

impl MapStatement {
    /// Reads a file name that may have spaces, with options before it or, as Maya writes them, after it.
    /// Also returns each way to take the name.
    fn parse(words: WordReader<'_>) -> (Self, Vec<&str>) {
        let mut map = Self { texture: Texture::new(0), bump_strength: 1.0 };
        let written = map.read_options(words).rest_of_line();
        if written.is_empty() {
            return (map, Vec::new());
        }

        let before_comment = written.split_once(" #").map_or(written, |(before, _)| before);
        let before_options = map.read_trailing_options(before_comment);
        let mut references =
            if before_options == before_comment { vec![written] } else { vec![before_options, written] };
        if before_comment != written {
            references.push(before_comment);
        }

        map.texture.offset = flipped_offset(map.texture.scale, 0.0, map.texture.offset);
        (map, references)
    }

    /// Returns the words that follow the options.
    fn read_options<'a>(&mut self, mut words: WordReader<'a>) -> WordReader<'a> {
        loop {
            let mut after = words.clone();
            match after.next().unwrap_or_default().to_ascii_lowercase().as_str() {
                "-s" => self.texture.scale = take_pair(&mut after, 1.0),
                "-o" => self.texture.offset = take_pair(&mut after, 0.0),
                "-bm" => self.bump_strength = take_number(&mut after).unwrap_or(1.0),
                "-clamp" => {
                    if after.next().is_some_and(|word| word.eq_ignore_ascii_case("on")) {
                        self.texture.sampler.wrap = [Wrap::Clamp; 2];
                    }
                }
                "-t" | "-mm" | "-boost" | "-texres" => _ = take_pair(&mut after, 0.0),
                "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => _ = after.next(),
                _ => return words,
            }
            words = after;
        }
    }

    /// Returns the name before them. What only starts like an option, as in `wall -s old.png`, is part of the name.
    fn read_trailing_options<'a>(&mut self, text: &'a str) -> &'a str {
        let mut words = WordReader(text);
        while words.next().is_some() {
            let mut trial = *self;
            let rest = trial.read_options(words.clone());
            if rest.clone().next().is_none() {
                *self = trial;
                return text[..text.len() - words.0.len()].trim_end();
            }
            words = rest;
        }
        text
    }
}

impl Stated {
    fn opacity(&self) -> f32 {
        match (self.dissolve, self.transparency) {
            (Some(dissolve), _) => dissolve,
            // Half the tools that write `Tr 1` mean opaque, and nobody means invisible.
            (None, Some(transparency)) if transparency < 1.0 => 1.0 - transparency,
            _ => 1.0,
        }
    }

    fn roughness(&self) -> f32 {
        match (self.roughness, self.shininess) {
            (Some(roughness), _) => roughness,
            (None, Some(shininess)) => 1.0 - (shininess.max(0.0) / MOST_SHININESS).sqrt(),
            (None, None) => 1.0,
        }
    }

    fn emission(&self, has_texture: bool) -> Vec3 {
        let color = self.emission.unwrap_or(Vec3::ZERO);
        if has_texture && color == Vec3::ZERO {
            Vec3::ONE
        } else if self.names_emission_texture && !has_texture {
            // The colour without its missing map would light up the whole surface.
            Vec3::ZERO
        } else {
            color
        }
    }
}

fn finite(word: &str) -> Option<f32> {
    let number = number(word)? as f32;
    if number.abs() < LARGEST_NUMBER { Some(number) } else { None }
}

/// Moves past the next word if it is a number.
fn take_number(words: &mut WordReader) -> Option<f32> {
    let number = finite(words.clone().next()?)?;
    words.next();
    Some(number)
}

/// The u and v of up to three numbers.
fn take_pair(words: &mut WordReader, default: f32) -> Vec2 {
    let u = take_number(words).unwrap_or(default);
    let v = take_number(words).unwrap_or(default);
    take_number(words);
    Vec2::new(u, v)
}
