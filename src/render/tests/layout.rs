//! Rust's structs against the offsets in the compiled SPIR-V.

use std::collections::{BTreeMap, HashMap};

use crate::gpu::ShaderStruct;
use crate::render::styles::{self, strip};
use crate::render::{geometry, globals, ground, ink, pose, surface, textures};
use crate::shaders;

type Fields = Vec<(String, usize)>;

/// Each struct that has explicit offsets, by name, and whether the CPU fills it as a uniform or a push constant.
fn structs(spirv: &[u8]) -> Vec<(String, Fields, bool)> {
    let words: Vec<u32> = spirv.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect();
    let text = |words: &[u32]| {
        std::ffi::CStr::from_bytes_until_nul(bytemuck::cast_slice(words)).unwrap().to_str().unwrap().to_owned()
    };
    let (mut names, mut member_names, mut offsets, mut filled) =
        (HashMap::new(), HashMap::new(), BTreeMap::new(), Vec::new());
    let mut rest = &words[5..];
    while let Some(first) = rest.first() {
        let (instruction, after) = rest.split_at((first >> 16) as usize);
        match (first & 0xffff, &instruction[1..]) {
            (5, [id, name @ ..]) => drop(names.insert(*id, text(name))),
            (6, [id, member, name @ ..]) => drop(member_names.insert((*id, *member), text(name))),
            (72, [id, member, 35, offset]) => {
                offsets.entry(*id).or_insert(Vec::new()).push((*member, *offset as usize))
            }
            (32, [_, 2 | 9, pointee]) => filled.push(*pointee),
            _ => {}
        }
        rest = after;
    }
    let fields = |id: u32, members: Vec<(u32, usize)>| {
        members.into_iter().map(|(member, offset)| (member_names[&(id, member)].clone(), offset)).collect()
    };
    offsets.into_iter().map(|(id, members)| (names[&id].clone(), fields(id, members), filled.contains(&id))).collect()
}

fn mirror<T: ShaderStruct>() -> (&'static str, Fields) {
    (T::NAME, T::FIELDS.iter().map(|&(name, offset)| (name.to_owned(), offset)).collect())
}

#[test]
fn every_struct_has_the_offsets_that_its_shaders_expect() {
    let mirrors = HashMap::from([
        mirror::<globals::Globals>(),
        mirror::<surface::Surface>(),
        mirror::<textures::UvTransform>(),
        mirror::<geometry::Placement>(),
        mirror::<pose::PoseJob>(),
        mirror::<strip::StripJob>(),
        mirror::<styles::CelParameters>(),
        mirror::<styles::DataParameters>(),
        mirror::<styles::MToonParameters>(),
        mirror::<styles::SelfShadowParameters>(),
        mirror::<styles::ToonParameters>(),
        mirror::<ground::Ground>(),
        mirror::<ink::Pen>(),
        mirror::<ink::Edge>(),
        mirror::<ink::EdgeJob>(),
        mirror::<crate::bake::BakeJob>(),
    ]);
    let mut unseen: Vec<&str> = mirrors.keys().copied().collect();
    for shader in shaders::ALL {
        for (name, fields, is_filled) in structs(shader.spirv) {
            match mirrors.get(name.as_str()) {
                Some(mirror) => assert_eq!(mirror, &fields, "{name} in {}", shader.name),
                // A block of one member has nothing to get wrong.
                None => assert!(!is_filled || fields.len() == 1, "{name} in {} has no mirror here", shader.name),
            }
            unseen.retain(|unseen| *unseen != name);
        }
    }
    assert_eq!(unseen, [""; 0]);
}
