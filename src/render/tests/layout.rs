//! Rust's structs against the offsets in the compiled SPIR-V. Names of bindings and constants are checked at every draw.

use std::collections::HashMap;

use crate::gpu::{Reflection, ShaderStruct};
use crate::render::{globals, materials, object_matrices, passes, resident, styles};
use crate::shaders;

type Fields = Vec<(String, usize)>;

fn mirror<T: ShaderStruct>() -> (&'static str, Fields) {
    (T::NAME, T::FIELDS.iter().map(|&(name, offset)| (name.to_owned(), offset)).collect())
}

#[test]
fn every_struct_has_the_offsets_that_its_shaders_expect() {
    let mirrors = HashMap::from([
        mirror::<resident::face_proxy::FaceProxy>(),
        mirror::<globals::Globals>(),
        mirror::<materials::MaterialParameters>(),
        mirror::<object_matrices::ObjectMatrices>(),
        mirror::<styles::UvTransform>(),
        mirror::<styles::cel::CelParameters>(),
        mirror::<styles::mtoon::MToonParameters>(),
        mirror::<styles::self_shadow::SelfShadowParameters>(),
        mirror::<styles::toon::Band>(),
        mirror::<styles::toon::FillLight>(),
        mirror::<styles::toon::ToonParameters>(),
        mirror::<resident::edges::Edge>(),
        mirror::<passes::pose::PoseJob>(),
        mirror::<passes::strip::StripJob>(),
        mirror::<passes::finish::FinishParameters>(),
        mirror::<passes::ids::IdParameters>(),
        mirror::<passes::ink::cut_outs::CutOutInk>(),
        mirror::<passes::ground::Ground>(),
        mirror::<passes::ink::ink_style::InkStyle>(),
        mirror::<passes::ink::edge_table::EdgeRow>(),
        mirror::<passes::ink::edge_table::EdgeTableSize>(),
        mirror::<passes::ink::line_piece::LinePiece>(),
        mirror::<passes::ink::finder::LineCounts>(),
        mirror::<passes::ink::strokes::StrokeLink>(),
        mirror::<crate::bake::BakeJob>(),
    ]);
    let mut unseen: Vec<&str> = mirrors.keys().copied().collect();
    for shader in shaders::ALL {
        for found in Reflection::of(*shader).structs() {
            let name = found.name;
            match mirrors.get(name.as_str()) {
                Some(mirror) => assert_eq!(mirror, &found.fields, "{name} in {}", shader.name),
                // A block of one member has nothing to get wrong.
                None => assert!(
                    !found.is_filled_by_cpu || found.fields.len() == 1,
                    "{name} in {} has no mirror here",
                    shader.name
                ),
            }
            unseen.retain(|unseen| *unseen != name);
        }
    }
    assert_eq!(unseen, [""; 0]);
}
