//! What a SPIR-V module declares, so that tests can hold Rust's side against it.

use std::collections::{BTreeMap, HashMap};
use std::ffi::CStr;

use super::bindings::BindingSet;
use super::pipeline::{Constants, PipelineDesc, Shader};

const HEADER_WORDS: usize = 5;

const OP_NAME: u32 = 5;
const OP_MEMBER_NAME: u32 = 6;
const OP_TYPE_POINTER: u32 = 32;
const OP_VARIABLE: u32 = 59;
const OP_DECORATE: u32 = 71;
const OP_MEMBER_DECORATE: u32 = 72;

const SPEC_ID: u32 = 1;
const BUILT_IN: u32 = 11;
const INVARIANT: u32 = 18;
const BINDING: u32 = 33;
const DESCRIPTOR_SET: u32 = 34;
const OFFSET: u32 = 35;

const POSITION: u32 = 0;
const UNIFORM: u32 = 2;
const PUSH_CONSTANT: u32 = 9;

/// The instructions that matter here, by the ids that they are about.
#[derive(Default)]
pub(crate) struct Reflection {
    names: HashMap<u32, String>,
    member_names: HashMap<(u32, u32), String>,
    /// The key is an id and a decoration.
    decorations: BTreeMap<(u32, u32), u32>,
    /// The key is a struct, a member and a decoration.
    member_decorations: BTreeMap<(u32, u32, u32), u32>,
    /// Each pointer type's storage class and what it points to.
    pointers: HashMap<u32, (u32, u32)>,
    variable_types: HashMap<u32, u32>,
}

/// A struct that has explicit offsets.
pub(crate) struct ReflectedStruct {
    pub name: String,
    pub fields: Vec<(String, usize)>,
    /// It is a uniform block or a push constant.
    pub is_filled_by_cpu: bool,
}

fn text(words: &[u32]) -> String {
    CStr::from_bytes_until_nul(bytemuck::cast_slice(words)).unwrap().to_str().unwrap().to_owned()
}

impl Reflection {
    pub fn of(shader: Shader) -> Self {
        let words: Vec<u32> = shader.spirv.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect();
        let mut module = Self::default();
        let mut rest = &words[HEADER_WORDS..];
        while let Some(first) = rest.first() {
            let (instruction, after) = rest.split_at((first >> 16) as usize);
            module.read(first & 0xffff, &instruction[1..]);
            rest = after;
        }
        module
    }

    fn read(&mut self, opcode: u32, operands: &[u32]) {
        match (opcode, operands) {
            (OP_NAME, [id, name @ ..]) => {
                self.names.insert(*id, text(name));
            }
            (OP_MEMBER_NAME, [id, member, name @ ..]) => {
                self.member_names.insert((*id, *member), text(name));
            }
            (OP_DECORATE, [id, decoration, values @ ..]) => {
                self.decorations.insert((*id, *decoration), values.first().copied().unwrap_or(0));
            }
            (OP_MEMBER_DECORATE, [id, member, decoration, values @ ..]) => {
                self.member_decorations.insert((*id, *member, *decoration), values.first().copied().unwrap_or(0));
            }
            (OP_TYPE_POINTER, [id, class, pointee]) => {
                self.pointers.insert(*id, (*class, *pointee));
            }
            (OP_VARIABLE, [pointer, id, ..]) => {
                self.variable_types.insert(*id, self.pointers[pointer].1);
            }
            _ => {}
        }
    }

    pub fn structs(&self) -> Vec<ReflectedStruct> {
        let mut fields_by_struct: BTreeMap<u32, Vec<(String, usize)>> = BTreeMap::new();
        for (&(id, member, decoration), &offset) in &self.member_decorations {
            if decoration == OFFSET {
                let field = (self.member_names[&(id, member)].clone(), offset as usize);
                fields_by_struct.entry(id).or_default().push(field);
            }
        }
        let mut structs = Vec::new();
        for (id, fields) in fields_by_struct {
            let is_filled_by_cpu =
                self.pointers.values().any(|&pointer| pointer == (UNIFORM, id) || pointer == (PUSH_CONSTANT, id));
            structs.push(ReflectedStruct { name: self.names[&id].clone(), fields, is_filled_by_cpu });
        }
        structs
    }

    pub fn has_invariant_position(&self) -> bool {
        self.member_decorations.iter().any(|(&(id, member, decoration), &value)| {
            (decoration, value) == (BUILT_IN, POSITION)
                && self.member_decorations.contains_key(&(id, member, INVARIANT))
        })
    }

    /// Panics unless each binding and constant that the shader declares has the same name on Rust's side.
    fn assert_names_match(&self, shader: &str, sets: &[BindingSet], constants: &Constants) {
        for (&(id, decoration), &number) in &self.decorations {
            if decoration == BINDING {
                let set = self.decorations[&(id, DESCRIPTOR_SET)];
                let bound = sets.get(set as usize).and_then(|set| set.names.get(number as usize));
                // A binding that this pipeline's features leave unread need not be there.
                if let Some(bound) = bound {
                    assert_eq!(self.variable_name(id), bound, "set {set}, binding {number} of {shader}");
                }
            }
            if decoration == SPEC_ID && number > 0 {
                let given = constants.names.get(number as usize - 1).map(|name| name.to_uppercase());
                assert_eq!(Some(&self.names[&id]), given.as_ref(), "constant {number} of {shader}");
            }
        }
    }

    /// A block without a name goes by that of its last member.
    fn variable_name(&self, id: u32) -> &String {
        if !self.names[&id].is_empty() {
            return &self.names[&id];
        }
        let block = self.variable_types[&id];
        let members = self.member_names.iter().filter(|((owner, _), _)| *owner == block);
        members.max_by_key(|((_, member), _)| *member).unwrap().1
    }
}

/// Panics unless the pipeline's shaders name their bindings and constants as Rust's side does.
pub(super) fn assert_names_match(desc: &PipelineDesc, sets: &[BindingSet]) {
    let (shaders, constants) = match desc {
        PipelineDesc::Graphics(pipeline, _) => ([Some(pipeline.vertex), pipeline.fragment], &pipeline.constants),
        PipelineDesc::Compute(pipeline) => ([Some(pipeline.shader), None], &pipeline.constants),
    };
    for shader in shaders.into_iter().flatten() {
        Reflection::of(shader).assert_names_match(shader.name, sets, constants);
    }
}
