//! No output replaces a file that the run reads, or another model's output.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use acetate::{Batch, Motion, Renderer, RendererOptions, Scene, SpriteBatch, SpriteOptions, Style, View};
use image::{Rgb, RgbImage};

use crate::binary::Folder;
use crate::puppet::PUPPET;

const REFUSAL: &str = "one of the files that are read";
const SQUARE: &str = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nusemtl wood\nf 1/1 2/1 3/1 4/1\n";

impl Folder {
    fn put_image(&self, name: &str) {
        self.put(name, "");
        RgbImage::from_pixel(2, 2, Rgb([200, 100, 50])).save(self.path(name)).unwrap();
    }

    /// Writes `STEM.obj`, `STEM.mtl`, and the texture beside them.
    fn put_obj(&self, stem: &str, texture: &str) {
        let (folder, name) = stem.rsplit_once('/').unwrap_or((".", stem));
        self.put(&format!("{stem}.obj"), &format!("mtllib {name}.mtl\n{SQUARE}"));
        self.put(&format!("{stem}.mtl"), &format!("newmtl wood\nmap_Kd {texture}\n"));
        self.put_image(&format!("{folder}/{texture}"));
    }

    /// The command must be refused, and leave every file as it was.
    #[track_caller]
    fn refuses(&self, line: &str) {
        let before = all_files(&self.path(""));
        self.fails(line, 2, REFUSAL);
        assert!(all_files(&self.path("")) == before, "{line}");
    }
}

fn all_files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(all_files(&path));
        } else {
            files.insert(path.clone(), std::fs::read(path).unwrap());
        }
    }
    files
}

fn textured_puppet(texture: &str) -> String {
    let mut model: serde_json::Value = serde_json::from_str(PUPPET).unwrap();
    model["images"] = serde_json::json!([{ "uri": texture }]);
    model["textures"] = serde_json::json!([{ "source": 0 }]);
    model["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = serde_json::json!({ "index": 0 });
    model.to_string()
}

#[test]
fn no_command_replaces_what_it_reads() {
    let folder = Folder::with_puppet();
    folder.put_obj("m/crate", "crate.png");
    for image in ["ramp.png", "f1.png", "s_normal.png", "s-2.png"] {
        folder.put_image(image);
    }
    folder.put("look.toml", "toon.ramp = 'ramp.png'");
    folder.put("camp.scene.toml", "[[model]]\nfile = 'm/crate.obj'");
    folder.put("hero.json", PUPPET);

    for line in [
        "render m -o m/{model}.png",
        "render m/crate.obj -o new/../m/crate.png",
        "render m/crate.obj --turntable -o m/crate.png",
        "render camp.scene.toml -o m/crate.png",
        "render puppet.gltf --attach 0=m/crate.obj -o m/crate.png",
        "render m/crate.obj --texture f1.png --turntable --frames 3 -o f{frame}.png",
        "render builtin:cube --set palette=ramp.png -o ramp.png",
        "render builtin:cube --set materials.*.toon.ramp=ramp.png -o ramp.png",
        "render builtin:cube --style look.toml --set toon.ramp=red,blue -o ramp.png",
        "sprites m -o m/{model}.png",
        "sprites hero.json -o hero.png",
        "sprites puppet.gltf --clips hero.json -o hero.png",
        "sprites m/crate.obj --texture s_normal.png --normals -o s.png",
        "sprites m/crate.obj --texture s-2.png --size 16 --directions 2 --max-size 16 -o s.png",
        "bake ramp.png --from height -o ./ramp.png",
        "bench m/crate.obj --style unlit --json m/crate.mtl",
        "bench builtin:cube --style look.toml --html look.toml",
        "styles --model m/crate.obj --sheet m/crate.png",
    ] {
        folder.refuses(line);
    }
}

#[test]
#[cfg(unix)]
fn a_link_to_an_input_is_refused_too() {
    let folder = Folder::new();
    folder.put_obj("crate", "wood.png");
    std::fs::hard_link(folder.path("wood.png"), folder.path("hard.png")).unwrap();
    std::os::unix::fs::symlink("crate.obj", folder.path("soft.svg")).unwrap();
    std::os::unix::fs::symlink("crate.mtl", folder.path("sheet.tres")).unwrap();
    for line in
        ["render crate.obj -o hard.png", "render crate.obj -o soft.svg", "sprites crate.obj --godot -o sheet.png"]
    {
        folder.refuses(line);
    }
}

#[test]
fn one_models_output_spares_the_files_of_every_other() {
    for later_model in ["obj", "gltf", "scene", "broken"] {
        let folder = Folder::new();
        folder.put("m/a.gltf", PUPPET);
        folder.put_image("m/a.png");
        match later_model {
            "obj" => folder.put_obj("m/b", "a.png"),
            "gltf" => folder.put("m/b.gltf", &textured_puppet("a.png")),
            "scene" => folder.put("m/b.scene.toml", "[[model]]\nfile = 'builtin:cube'\ntextures = 'a.png'"),
            _ => folder.put("m/b.gltf", &textured_puppet("a.png").replace("data:", "gone")),
        }
        for line in ["render m", "render m --shard 1/2", "sprites m", "sprites m --shard 1/2"] {
            folder.refuses(&format!("{line} -o m/{{model}}.png"));
            folder.refuses(&format!("{line} -o m/{{model}}.png --skip-existing"));
        }
    }

    // Only a later frame clashes, and with a model that a resumed run has no need to draw.
    let folder = Folder::new();
    folder.put("m/a.gltf", PUPPET);
    folder.put_obj("m/b", "a_1.png");
    folder.put_obj("m/c", "a_normal.png");
    let before = all_files(&folder.path("m"));
    folder.fails("render m --size 16 --turntable --frames 2 --shard 1/3 -o m/{model}_{frame}.png", 1, REFUSAL);
    assert!(all_files(&folder.path("m")) == before);
    folder.put_image("m/c.png");
    folder.refuses("sprites m --normals --skip-existing -o m/{model}.png");
}

#[test]
fn a_batch_replaces_its_own_earlier_outputs_and_warns_once() {
    let folder = Folder::new();
    folder.put_obj("m/a", "wood.png");
    folder.put("m/b.gltf", &textured_puppet("gone.png"));
    for size in [8, 16] {
        let outcome = folder.run(&format!("render m --size {size} -o m/{{model}}.png"));
        assert_eq!((outcome.status, outcome.stderr.matches("gone.png").count()), (0, 1), "{}", outcome.stderr);
        assert_eq!(folder.picture("m/a.png").width(), size);
    }
}

#[test]
fn no_call_of_the_library_replaces_what_it_read() {
    let folder = Folder::new();
    folder.put_obj("crate", "cube.png");
    let texture = folder.path("cube.png");
    let before = all_files(&folder.path(""));

    let mut options = RendererOptions::default();
    options.validate = true;
    let mut renderer = Renderer::with_options(&options).unwrap();
    let scene = Scene::load(folder.path("crate.obj")).unwrap();
    let style = Style::named("unlit").unwrap();
    let view = View::new(16, 16);
    let still = Motion::default();
    let mut sprites = SpriteOptions::default();
    sprites.size = Some([16, 16]);
    let sheet = renderer.render_sprites(&scene, &style, &sprites, |_| {}).unwrap();

    // Only the caller's function knows what the second model reads.
    let models = ["builtin:cube", "builtin:torus"];
    let load = |path: &Path| if path == Path::new(models[0]) { Scene::load(path) } else { Ok(scene.clone()) };
    let outputs = folder.path("{model}.png");

    for outcome in [
        renderer.render(&scene, &style, &view).unwrap().save(&texture),
        renderer.render_frames(&scene, &style, &view, &still, |frame, _| frame.save(&texture)),
        renderer.render_drawing(&scene, &style, &view).unwrap().save_svg(&texture),
        renderer.save_frames(&scene, &style, &view, &still, &texture, |_| {}),
        sheet.save(&texture).map(drop),
        sheet.pages("a.png").unwrap()[0].image.save(&texture),
        Batch::new(models, &outputs).run(&mut renderer, load, |_| {}).map(drop),
        SpriteBatch::new(models, &outputs).run(&mut renderer, load, |_| {}).map(drop),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(REFUSAL));
    }
    assert!(all_files(&folder.path("")) == before);
    renderer.close().unwrap();
}

const TWO_PAGES: &str = "--style unlit --size 16 --directions 2 --max-size 16";

#[test]
fn shards_and_resumed_runs_refuse_a_clash_of_page_names() {
    let folder = Folder::new();
    folder.put("m/orc-2.gltf", PUPPET);
    folder.put("m/orc.gltf", PUPPET);
    let line = |to: &str| format!("sprites m {TWO_PAGES} -o {to}/{{model}}.png");

    folder.succeeds(&format!("{} --shard 1/2", line("d")));
    let first_sheet = folder.files_in("d");
    for options in ["--shard 2/2", "--skip-existing", "--skip-existing --shard 2/2"] {
        folder.fails(&format!("{} {options}", line("d")), 1, "orc-2.png is needed for m");
        assert!(folder.files_in("d") == first_sheet, "{options}");
    }

    // A page of an earlier run must not pass for the sheet of a model that has been added since.
    folder.succeeds(&format!("sprites m/orc.gltf {TWO_PAGES} -o e/orc.png"));
    folder.fails(&format!("{} --skip-existing", line("e")), 1, "orc-2.png is needed for m");

    // With one page each, the names do not clash.
    for shard in ["1/2", "2/2"] {
        folder.succeeds(&format!("sprites m --size 16 --directions 2 -o f/{{model}}.png --shard {shard}"));
    }
    folder.put("m/orc_depth.gltf", PUPPET);
    folder.fails("sprites m --size 16 --depth -o g/{model}.png --shard 2/3", 1, "orc_depth.png is needed for m");
}

#[test]
fn the_pages_that_a_shrunken_sheet_leaves_get_a_note() {
    let folder = Folder::with_puppet();
    let notes =
        |options: &str, name: &str| folder.run(&format!("sprites puppet.gltf {TWO_PAGES} {options} -o {name}")).stderr;
    assert_eq!(notes("--directions 4", "s.png"), "");
    assert!(notes("", "s.png").contains("note: puppet.gltf: the pages s-3.png to s-4.png are left over"));
    assert!(notes("--directions 3", "s.png").contains("the page s-4.png is left over"));

    // Another sheet only has a page's name.
    assert_eq!(notes("--directions 1", "t-2.png") + &notes("--directions 1", "t.png"), "");
}

#[test]
#[cfg(unix)]
fn a_models_name_cannot_leave_the_output_folder() {
    let folder = Folder::new();
    folder.put("...gltf", PUPPET);
    folder.succeeds("render ...gltf --size 8 -o out/{model}/a.png");
    assert_eq!(folder.names(), ["...gltf", "out"]);
    assert_eq!(folder.names_in("out/__"), ["a.png"]);
}

#[test]
fn control_and_direction_characters_reach_no_terminal() {
    const NAME: &str = "a\u{1b}[2J\u{7f}\u{9b}\u{202e}\u{200f}\u{2066}z";
    let is_harmless = |text: &str| text.chars().all(|letter| letter == '\n' || (' '..='~').contains(&letter));

    let folder = Folder::new();
    let mut model: serde_json::Value = serde_json::from_str(PUPPET).unwrap();
    model["nodes"][0]["name"] = NAME.into();
    folder.put("a.gltf", &model.to_string());
    let json = folder.succeeds("info a.gltf --json");
    assert!(is_harmless(&json), "{json:?}");
    let nodes = serde_json::from_str::<serde_json::Value>(&json).unwrap()["nodes"].take();
    assert!(nodes.as_array().unwrap().iter().any(|node| node["name"] == NAME));

    let bench = format!("bench a.gltf --style unlit --size 8 --frames 1 --hide {NAME} --json -");
    assert!(!folder.succeeds(&bench).contains(['\u{7f}', '\u{9b}', '\u{202e}']));

    for flag in ["--size ", "--background ", "--view ", "--up ", "--fps ", "--"] {
        let mut command = folder.command(&format!("render a.gltf -o a.png {flag}{NAME}"));
        let output = command.env("CLICOLOR_FORCE", "1").output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(message.contains(r"a\u{1b}[2J\u{7f}") && !message.contains(['\u{9b}', '\u{202e}']), "{message:?}");
    }
}
