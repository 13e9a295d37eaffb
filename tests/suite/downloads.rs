//! Models as they are downloaded, through the command: archives, pipes, and what is said about them.

use std::fs::File;
use std::io::Write;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::binary::{Folder, Outcome};

const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1 4/1\n";
const RED: [u8; 4] = [255, 0, 0, 255];
const PLAIN: &str = "--style unlit --size 16";

fn write(folder: &Folder, name: &str, bytes: impl AsRef<[u8]>) {
    let path = folder.path(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, bytes).unwrap();
}

fn red_png() -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image::RgbaImage::from_pixel(1, 1, RED.into()).write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

fn write_zip(folder: &Folder, name: &str, entries: &[(&str, &[u8])]) {
    let mut writer = ZipWriter::new(File::create(folder.path(name)).unwrap());
    for (name, bytes) in entries {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap();
}

#[test]
fn an_archive_is_read_from_standard_input() {
    let folder = Folder::new();
    write_zip(
        &folder,
        "a.zip",
        &[
            ("source/a.obj", SQUARE.as_bytes()),
            ("source/a.mtl", b"newmtl m\nmap_Kd wood.psd"),
            ("textures/wood.png", &red_png()),
        ],
    );

    let mut command = folder.command(&format!("render - {PLAIN} --strict -o a.png"));
    let outcome = Outcome::from(command.stdin(File::open(folder.path("a.zip")).unwrap()).output().unwrap());
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    assert!(outcome.stderr.contains("textures/wood.png` is taken in place of `wood.psd`"), "{}", outcome.stderr);
    assert_eq!(folder.picture("a.png").get_pixel(8, 8).0, RED);

    folder.fails("info -", 1, "standard input: the file is empty");
}

#[test]
fn an_archive_of_clips_is_an_animation() {
    let folder = Folder::new();
    write(&folder, "a.obj", format!("o Door\n{SQUARE}"));
    let swing = "HIERARCHY\nROOT Door\n{\nOFFSET 0 0 0\nCHANNELS 1 Zrotation\nEnd Site\n{\nOFFSET 0 1 0\n}\n}\n\
                 MOTION\nFrames: 2\nFrame Time: 1\n0\n45\n";
    write(&folder, "swing.bvh", swing);
    write_zip(&folder, "clips.zip", &[("clips/swing.bvh", swing.as_bytes())]);

    folder.succeeds("render a.obj --size 32 -o rest.png");
    folder.succeeds("render a.obj --size 32 --animation swing.bvh --time 1 -o loose.png");
    folder.succeeds("render a.obj --size 32 --animation clips.zip --time 1 -o zipped.png");
    assert_eq!(folder.picture("zipped.png"), folder.picture("loose.png"));
    assert_ne!(folder.picture("zipped.png"), folder.picture("rest.png"));
}

#[test]
fn a_texture_folder_satisfies_strict_loading() {
    let folder = Folder::new();
    write(&folder, "a.obj", SQUARE);
    write(&folder, "a.mtl", "newmtl m\nmap_Kd C:\\Art\\wood.png");
    write(&folder, "library/wood.png", red_png());

    folder.fails("info a.obj --strict", 1, "was not found");
    folder.succeeds(&format!("render a.obj --texture-dir library --strict {PLAIN} -o a.png"));
    assert_eq!(folder.picture("a.png").get_pixel(8, 8).0, RED);
}

#[test]
fn a_batch_takes_archives_of_models_and_counts_what_it_cannot_read() {
    let folder = Folder::new();
    write(&folder, "in/source.blend", "BLENDER");
    write_zip(&folder, "in/square.zip", &[("a.obj", SQUARE.as_bytes())]);
    write_zip(&folder, "in/cad.zip", &[("a.step", b"ISO-10303-21;")]);
    write_zip(&folder, "in/photos.zip", &[("a.png", &red_png())]);

    folder.fails(&format!("render in {PLAIN} -o {{model}}.png"), 0, "passed over 2 file");
    assert_eq!(folder.names(), ["in", "square.png"]);
}

#[test]
fn a_blank_picture_warns_and_fails_when_strict() {
    let folder = Folder::new();
    let looking_away = format!("render builtin:cube --camera-position 0,0,9 --camera-target 0,0,20 {PLAIN}");
    for output in ["a.png", "-", "a.gif --turntable --frames 2"] {
        folder.fails(&format!("{looking_away} -o {output}"), 0, "warning: builtin:cube: the picture is blank");
        folder.fails(&format!("{looking_away} -o {output} --strict"), 1, "the picture is blank");
    }
    write(&folder, "a.obj", format!("o Trigger\n{SQUARE}o Wall\nusemtl wall\nv 0 0 1\nf 1 2 5"));
    write(&folder, "a.mtl", "newmtl m\nd 0\nnewmtl wall");
    folder.fails(&format!("sprites a.obj --only Trigger {PLAIN} -o sheet.png --strict"), 1, "the picture is blank");
    assert_eq!(folder.run(&format!("render builtin:cube {PLAIN} -o a.png --strict")).stderr, "");
}

/// A check that came after its allocation would abort the process here.
#[cfg(target_os = "linux")]
#[test]
fn files_that_state_vast_sizes_are_refused_within_four_gigabytes() {
    let folder = Folder::new();
    let words = |numbers: &[u32]| numbers.iter().flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>();
    let chunks = [&b"SIZE"[..], &words(&[12, 0, 9, 9, 9]), b"XYZI", &words(&[4, 0, u32::MAX])].concat();
    write(
        &folder,
        "a.vox",
        [&b"VOX "[..], &words(&[150]), b"MAIN", &words(&[0, chunks.len() as u32]), &chunks].concat(),
    );

    for (name, entry) in [("a.zip", "a.obj"), ("a.3mf", "3D/3dmodel.model")] {
        write_zip(&folder, name, &[(entry, b" ")]);
        let mut bytes = std::fs::read(folder.path(name)).unwrap();
        let directory = bytes.windows(4).rposition(|word| word == b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&4_200_000_000_u32.to_le_bytes());
        write(&folder, name, bytes);
    }

    for (name, cause) in [("a.vox", "cut off"), ("a.zip", "over the limit"), ("a.3mf", "over the limit")] {
        let mut command = std::process::Command::new("sh");
        command.args(["-c", r#"ulimit -v 4000000 && exec "$0" info "$1""#, env!("CARGO_BIN_EXE_acetate")]);
        let outcome = Outcome::from(command.arg(folder.path(name)).output().unwrap());
        assert!(outcome.status == 1 && outcome.stderr.contains(cause), "{name}: {}", outcome.stderr);
    }
}
