//! Seeded damage to every sample: each either loads soundly or is refused in one line. `PROPTEST_CASES` runs more.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::{Value, json};

use super::samples::{self, gltf};
use super::*;

/// One change to a file's bytes.
#[derive(Clone, Debug)]
enum Damage {
    Cut(Index),
    Byte(Index, u8),
    Word(Index, u32),
    Remove(Index, usize),
    Repeat(Index, usize),
    /// Replaces a number in a text.
    Number(Index, &'static str),
}

impl Damage {
    fn any() -> impl Strategy<Value = Self> {
        let words = vec![0, 1, 0x7fff_ffff, 0x8000_0000, u32::MAX, f32::NAN.to_bits(), f32::MAX.to_bits(), 1 << 24];
        let numbers =
            vec!["0", "-1", "2", "7", "4294967295", "99999999999999999999", "1e38", "1e-44", "1e999", "nan", ""];
        prop_oneof![
            1 => any::<Index>().prop_map(Self::Cut),
            3 => any::<(Index, u8)>().prop_map(|(place, byte)| Self::Byte(place, byte)),
            2 => (any::<Index>(), select(words)).prop_map(|(place, word)| Self::Word(place, word)),
            1 => (any::<Index>(), 1..40_usize).prop_map(|(place, length)| Self::Remove(place, length)),
            1 => (any::<Index>(), 1..40_usize).prop_map(|(place, length)| Self::Repeat(place, length)),
            4 => (any::<Index>(), select(numbers)).prop_map(|(place, number)| Self::Number(place, number)),
        ]
    }

    fn apply(&self, bytes: &mut Vec<u8>) {
        let size = bytes.len();
        let span = |place: &Index, length: usize| place.index(size.max(1))..size.min(place.index(size.max(1)) + length);
        let (range, replacement) = match self {
            Self::Cut(place) => (span(place, size), Vec::new()),
            Self::Byte(place, byte) => (span(place, 1), vec![*byte]),
            Self::Word(place, word) => (span(place, 4), word.to_le_bytes().to_vec()),
            Self::Remove(place, length) => (span(place, *length), Vec::new()),
            Self::Repeat(place, length) => (span(place, 0), bytes[span(place, *length)].to_vec()),
            Self::Number(place, number) => {
                let start = span(place, size).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(size);
                (
                    start..(start..size).find(|&at| !bytes[at].is_ascii_digit()).unwrap_or(size),
                    number.as_bytes().to_vec(),
                )
            }
        };
        bytes.splice(range, replacement);
    }
}

fn run<S: Strategy>(strategy: S, test: impl Fn(S::Value)) {
    let config = Config { failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

fn assert_survives(folder: &Folder, name: &str) {
    match folder.load_with(name, &LoadOptions::default()) {
        Ok(mut scene) => {
            scene = scene.with_clip(scene.first_clip());
            scene.time = 0.5;
            scene.instances[0].expressions.fill(1.0);
            assert!(corners(&scene).iter().all(|corner| corner.is_finite()));
            for primitive in scene.asset().meshes.iter().flat_map(|mesh| &mesh.primitives) {
                assert!(primitive.with_tangents(0).tangents.iter().all(|tangent| tangent.is_finite()));
            }
        }
        Err(error) => {
            let message = error.to_string();
            assert!(message.contains(name) && !message.contains('\n') && message.len() < 1000, "{message}");
        }
    }
}

fn damage_bytes(folder: &Folder, name: &str, clean: &[u8], model: &str) {
    run(proptest::collection::vec(Damage::any(), 1..4), |damage| {
        let mut bytes = clean.to_vec();
        damage.iter().for_each(|damage| damage.apply(&mut bytes));
        assert_survives(folder.write(name, bytes), model);
    });
}

#[test]
fn damaged_models() {
    let folder = Folder::new();
    folder.write("paint.mtl", samples::MTL).write("grün.png", samples::red_png());
    for (name, clean) in samples::all() {
        damage_bytes(&folder, name, &clean, name);
    }
}

#[test]
fn damaged_motion_capture() {
    damage_bytes(&Folder::new(), "wave.bvh", bvh::WAVE.as_bytes(), "wave.bvh");
}

#[test]
fn damaged_companions() {
    let folder = Folder::new();
    folder.write("a.obj", samples::OBJ).write("paint.mtl", samples::MTL);
    for (_, clean) in crate::raster::samples::all() {
        damage_bytes(&folder, "grün.png", &clean, "a.obj");
    }
    damage_bytes(folder.write("grün.png", samples::red_png()), "paint.mtl", samples::MTL.as_bytes(), "a.obj");
    for gltf in [gltf::rig(), gltf::draco(), gltf::meshopt("KHR_meshopt_compression")] {
        damage_bytes(folder.write("a.gltf", gltf.beside("a.bin")), "a.bin", &gltf.binary, "a.gltf");
    }
}

/// Damage to an archive mostly stops at its checksum; this gets past it.
#[test]
fn damaged_3mf_models() {
    let folder = Folder::new();
    let clean = samples::packages::painted_model();
    run(proptest::collection::vec(Damage::any(), 1..4), |damage| {
        let mut bytes = clean.clone().into_bytes();
        for damage in damage {
            damage.apply(&mut bytes);
        }
        assert_survives(folder.write("a.3mf", samples::packages::three_mf(bytes)), "a.3mf");
    });
}

fn pointers(value: &Value, path: String, all: &mut Vec<String>) {
    let members = value.as_object().into_iter().flatten().map(|(key, member)| (key.clone(), member));
    let items = value.as_array().into_iter().flatten().enumerate().map(|(index, item)| (index.to_string(), item));
    members.chain(items).for_each(|(key, child)| pointers(child, format!("{path}/{key}"), all));
    all.extend(Some(path).filter(|path| !path.is_empty()));
}

/// Damage to bytes mostly stops at the JSON parser; this gets past it.
#[test]
fn wrong_values_in_documents() {
    let values = json!([
        0,
        1,
        2,
        3,
        4,
        5,
        9,
        -1,
        0.5,
        5120,
        5125,
        4294967296_u64,
        1e19,
        -1e300,
        null,
        [],
        [0],
        {},
        "VEC4",
        "SCALAR",
        "CUBICSPLINE"
    ]);
    let folder = Folder::new();
    for clean in
        [vrm_motion::springs_0(), vrm_motion::springs_1(), gltf::draco(), gltf::meshopt("EXT_meshopt_compression")]
    {
        let mut all = Vec::new();
        pointers(&clean.json, String::new(), &mut all);
        run(proptest::collection::vec((select(all), select(values.as_array().unwrap().clone())), 1..4), |changes| {
            let mut gltf = clean.clone();
            for (pointer, value) in changes {
                gltf.json.pointer_mut(&pointer).into_iter().for_each(|place| *place = value.clone());
            }
            assert_survives(folder.write("a.glb", gltf.glb()), "a.glb");
        });
    }
}
