//! MTL material libraries.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use glam::{Vec2, Vec3};

use super::parse::statements;
use crate::asset::Asset;
use crate::asset::material::{Texture, Wrap};
use crate::color::to_linear;
use crate::import::context::Context;
use crate::import::phong::{self, Phong};
use crate::import::quote::quoted;
use crate::import::surface::plain_material;
use crate::import::textures::{ImageSet, flipped_offset};
use crate::import::words::{Words, number};
use crate::{Result, text};

struct Library {
    path: PathBuf,
    /// Blender writes linear colours; other tools write them as displayed.
    is_linear: bool,
    /// Each material's name and statements.
    materials: Vec<(String, Vec<String>)>,
}

/// Gives `model` the materials that its primitives number by `names`.
pub(super) fn add_materials(
    model: &mut Asset,
    references: &[String],
    names: &[String],
    context: &Context,
) -> Result<()> {
    let libraries = open_libraries(references, names.len() > 1, context);
    let definitions = || {
        libraries.iter().flat_map(|library| library.materials.iter().map(move |(name, lines)| (name, (library, lines))))
    };
    // An exact name wins over one in another letter case.
    let mut defined: HashMap<_, _> =
        definitions().map(|(name, definition)| (name.to_lowercase(), definition)).collect();
    defined.extend(definitions().map(|(name, definition)| (name.clone(), definition)));
    let mut images = ImageSet::new(context);
    let mut materials = Vec::new();
    let mut numbers = HashMap::new();
    for primitive in model.meshes.iter_mut().flat_map(|mesh| &mut mesh.primitives) {
        let (name, has_colors) = (&names[primitive.material], !primitive.colors.is_empty());
        primitive.material = *numbers.entry(primitive.material).or_insert_with(|| {
            let mut phong = Phong { material: plain_material(has_colors), opacity_texture: None };
            match defined.get(name).or_else(|| defined.get(&name.to_lowercase())) {
                Some((library, statements)) => read(statements, library, &mut phong, &mut images),
                None if libraries.is_empty() || ["", "(null)", "none", "default"].contains(&&*name.to_lowercase()) => {}
                None => {
                    context.warn(format!("material {} is in no material library, and is drawn plain", quoted(name)))
                }
            }
            if !name.is_empty() {
                phong.material.name.clone_from(name);
            }
            materials.push(phong);
            materials.len() - 1
        });
    }
    (model.materials, model.images) = phong::finish(materials, &images)?;
    Ok(())
}

fn open_libraries(references: &[String], names_materials: bool, context: &Context) -> Vec<Library> {
    let find = |reference: &str| context.find(reference, &context.path);
    // Renaming both files leaves the old name inside the OBJ.
    let namesake = || find(&format!("{}.mtl", context.stem()));
    let mut paths: Vec<PathBuf> = Vec::new();
    for reference in references.iter().filter(|reference| !reference.is_empty()) {
        // A space is more often in a name than between two.
        let found = find(reference).map(|path| vec![path]).or_else(|error| {
            let several =
                Words(reference).take_while(|word| !word.starts_with('#')).map(find).collect::<Result<Vec<_>>>();
            several.or_else(|_| namesake().map(|path| vec![path])).map_err(|_| error)
        });
        let about = format!("material library {} is left out", quoted(reference));
        paths.extend(found.map_err(|cause| context.warn(cause.about(about))).unwrap_or_default());
    }
    if references.is_empty() && names_materials {
        paths.extend(namesake());
    }
    let mut seen = HashSet::new();
    paths.retain(|path| seen.insert(path.clone()));
    paths.into_iter().filter_map(|path| open(path, context).map_err(|cause| context.warn(cause)).ok()).collect()
}

fn open(path: PathBuf, context: &Context) -> Result<Library> {
    let bytes = context.read(&path)?;
    let text = text::decode(&bytes);
    let mut materials: Vec<(String, Vec<String>)> = Vec::new();
    for (_, statement) in statements(&text) {
        let mut words = Words(&statement);
        if words.next().is_some_and(|keyword| keyword.eq_ignore_ascii_case("newmtl")) {
            materials.push((words.rest_of_line().to_owned(), Vec::new()));
        } else if let Some((_, statements)) = materials.last_mut() {
            statements.push(statement.into_owned());
        }
    }
    Ok(Library { path, is_linear: Words(&text).take(2).any(|word| word.starts_with("Blender")), materials })
}

fn finite(word: &str) -> Option<f32> {
    number(word).filter(|number| number.abs() < 1e12).map(|number| number as f32)
}

fn read(statements: &[String], library: &Library, phong: &mut Phong, images: &mut ImageSet) {
    let material = &mut phong.material;
    let (mut dissolve, mut transparency, mut shininess, mut roughness) = (None, None, None, None);
    let (mut glow, mut glow_map) = (None, None);
    for statement in statements {
        let mut words = Words(statement);
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        let numbers: Vec<f32> = words.clone().filter_map(finite).take(3).collect();
        let first = numbers.first().copied();
        let color = numbers.first_chunk().map(|&rgb| Vec3::from_array(rgb)).or(first.map(Vec3::splat));
        let color = color
            .map(|color| color.max(Vec3::ZERO))
            .map(|color| if library.is_linear { color } else { color.map(to_linear) });
        let mut map = || read_map(words.clone(), &library.path, images);
        match keyword.as_str() {
            "kd" => material.base_color = color.map_or(material.base_color, |color| color.min(Vec3::ONE).extend(1.0)),
            "ke" => glow = color.map(|color| color.min(Vec3::splat(1e12))),
            "d" => dissolve = first,
            // Half the tools that write `Tr 1` mean opaque, and nobody means invisible.
            "tr" => transparency = first.filter(|&transparency| transparency < 1.0),
            "ns" => shininess = first,
            "pr" => roughness = first,
            "map_kd" => material.base_texture = map().map(|(texture, _)| texture),
            "map_ke" => glow_map = Some(map().map(|(texture, _)| texture)),
            "map_d" => phong.opacity_texture = map().map(|(texture, _)| texture),
            "norm" | "map_kn" | "map_bump" | "bump" => {
                if let Some((texture, strength)) = map() {
                    (material.normal_texture, material.normal_scale) = (Some(texture), strength);
                }
            }
            _ => {}
        }
    }
    material.base_color.w = dissolve.or(transparency.map(|transparency| 1.0 - transparency)).unwrap_or(1.0);
    let of_shininess = shininess.map(|exponent: f32| 1.0 - (exponent.max(0.0) / 1000.0).sqrt());
    material.roughness = roughness.or(of_shininess).unwrap_or(1.0);
    material.emission_texture = glow_map.flatten();
    material.emission = match glow_map {
        None => glow.unwrap_or_default(),
        // The colour without its missing map would light up the whole surface.
        Some(None) => Vec3::ZERO,
        Some(Some(_)) => glow.filter(|glow| *glow != Vec3::ZERO).unwrap_or(Vec3::ONE),
    };
}

/// Options, and then a file name that may have spaces. Returns the texture and its `-bm` strength.
fn read_map(mut words: Words, library: &Path, images: &mut ImageSet) -> Option<(Texture, f32)> {
    let (mut texture, mut strength) = (Texture::new(0), 1.0);
    loop {
        let mut after = words.clone();
        let option = after.next()?.to_ascii_lowercase();
        let mut numbers = |most: usize| -> Vec<f32> {
            let numbers: Vec<f32> = after.clone().take(most).map_while(finite).collect();
            after.by_ref().take(numbers.len()).for_each(drop);
            numbers
        };
        let pair = |numbers: Vec<f32>, default| {
            Vec2::from_array([0, 1].map(|axis| numbers.get(axis).copied().unwrap_or(default)))
        };
        match option.as_str() {
            "-s" => texture.scale = pair(numbers(3), 1.0),
            "-o" => texture.offset = pair(numbers(3), 0.0),
            "-bm" => strength = pair(numbers(1), 1.0).x,
            "-t" | "-mm" | "-boost" | "-texres" => drop(numbers(3)),
            "-clamp" | "-blendu" | "-blendv" | "-cc" | "-imfchan" | "-type" | "-colorspace" => {
                if after.next() == Some("on") && option == "-clamp" {
                    texture.sampler.wrap = [Wrap::Clamp; 2];
                }
            }
            _ => break,
        }
        words = after;
    }
    let name = words.rest_of_line();
    let before_comment = name.split_once(" #").map(|(name, _)| name);
    let added = images
        .add_file(name, library)
        .or_else(|error| before_comment.and_then(|name| images.add_file(name, library).ok()).ok_or(error));
    let image = added.map_err(|cause| images.leave_out(name, cause)).ok()?;
    Some((Texture { image, offset: flipped_offset(texture.scale, texture.offset), ..texture }, strength))
}
