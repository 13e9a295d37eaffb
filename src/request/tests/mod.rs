//! Every option, through every front end. A new option is covered as soon as it is declared.

mod python;

use std::fmt::Debug;
use std::fs;
use std::path::Path;

use clap::{Args, Command, FromArgMatches};

use super::scene_file::SavedScene;
use super::{
    CameraRequest, LightRequest, ModelRequest, OutputRequest, PartsRequest, PoseRequest, RenderRequest, SheetRequest,
    StyleRequest,
};
use crate::cli::flags::Flags;
use crate::options::{Arity, Declaration, Options};
use crate::{Motion, Scene, SpriteOptions};

const PUPPET: &str = include_str!("../../../tests/suite/puppet.gltf");

fn parse<T: Options + 'static>(arguments: &[String]) -> T {
    let command = Flags::<T>::augment_args(Command::new("acetate").no_binary_name(true));
    Flags::<T>::from_arg_matches(&command.try_get_matches_from(arguments).unwrap()).unwrap().0
}

/// Each option, and the request that its flag gives with its type's example.
fn each_alone<T: Options + 'static>() -> Vec<(Declaration, T)> {
    let mut requests = Vec::new();
    for (declaration, field) in T::default().fields() {
        let mut flag = format!("--{}", declaration.flag_name());
        if field.arity() != Arity::Switch {
            flag += &format!("={}", field.notation().example);
        }
        let request: T = parse(&[flag]);
        let given: Vec<String> = request.given().iter().map(|(declaration, _)| declaration.flag_name()).collect();
        assert_eq!(given, [declaration.flag_name()]);
        requests.push((declaration, request));
    }
    requests
}

/// By `Debug`, which sees every field without the help of the code that is being tested.
#[track_caller]
fn assert_same<T: Debug>(found: &T, wanted: &T, route: &str) {
    assert_eq!(format!("{found:?}"), format!("{wanted:?}"), "by way of {route}");
}

fn from_table<T: Options>(table: &toml::Table) -> T {
    let mut request = T::default();
    for (key, value) in table {
        request.set_from_toml(key, value).unwrap();
    }
    request
}

fn walk_command<T: Options + Debug + 'static>() {
    for (_, request) in each_alone::<T>() {
        let arguments = request.arguments();
        assert_same(&parse(&arguments), &request, &arguments.join(" "));
    }
}

fn walk_table_and_keywords<T: Options + Debug + 'static>() {
    for (declaration, request) in each_alone::<T>() {
        let mut by_keyword = T::default();
        by_keyword.merge(&request).unwrap();
        assert_same(&by_keyword, &request, "a keyword");

        if !declaration.is_command_only {
            let text = toml_edit::Table::from_iter(request.to_toml()).to_string();
            assert_same(&from_table(&text.parse().unwrap()), &request, &text);
        }
    }
}

#[test]
fn every_option_comes_back_from_a_printed_command() {
    walk_command::<RenderRequest>();
    walk_command::<SheetRequest>();
}

#[test]
fn every_option_comes_back_from_a_table_and_from_a_keyword() {
    walk_table_and_keywords::<ModelRequest>();
    walk_table_and_keywords::<CameraRequest>();
    walk_table_and_keywords::<LightRequest>();
    walk_table_and_keywords::<OutputRequest>();
    walk_table_and_keywords::<PartsRequest>();
    walk_table_and_keywords::<StyleRequest>();
    walk_table_and_keywords::<PoseRequest>();
    walk_table_and_keywords::<Motion>();
    walk_table_and_keywords::<SpriteOptions>();
}

/// Writes the scene file as the window does, and returns its text.
fn save(model: &Path, request: &ModelRequest, scene: &Scene, path: &Path) -> String {
    let saved = SavedScene { model, request, scene, animation: None, command: "acetate render" };
    let text = saved.to_toml(path).unwrap();
    fs::write(path, &text).unwrap();
    text
}

#[test]
fn every_option_of_a_model_comes_back_from_a_saved_scene() {
    let folder = tempfile::tempdir().unwrap();
    let puppet = folder.path().join("puppet.gltf");
    let path = folder.path().join("a.scene.toml");
    fs::write(&puppet, PUPPET).unwrap();

    for (declaration, request) in each_alone::<ModelRequest>() {
        let request = request.with_absolute_paths();
        // These are saved as their effect on the scene, so they need names that the model has.
        if ["only", "show", "hide", "attachments"].contains(&declaration.key) {
            let text = if declaration.key == "attachments" { "hand=builtin:cube" } else { "nose" };
            let request: ModelRequest = parse(&[format!("--{}={text}", declaration.flag_name())]);
            let scene = request.load(&puppet).unwrap();
            save(&puppet, &request, &scene, &path);

            let saved = Scene::load(&path).unwrap();
            assert_eq!(saved.bounds(), scene.bounds(), "{}", declaration.key);
            assert_eq!(saved.pose().objects.len(), scene.pose().objects.len(), "{}", declaration.key);
        } else if declaration.is_command_only {
            // The command on the file's first line is made from these.
            assert_same(&request.for_another_model(), &request, "the first line");
        } else {
            let text = save(&puppet, &request, &Scene::load(&puppet).unwrap(), &path);
            let mut table = text.parse::<toml::Table>().unwrap()["model"][0].as_table().unwrap().clone();
            table.remove("file");
            assert_same(&from_table(&table), &request, &text);
        }
    }
}

#[test]
fn a_scene_file_is_changed_in_place_with_its_comments_and_its_own_load_options() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.scene.toml");
    fs::write(folder.path().join("puppet.gltf"), PUPPET).unwrap();
    let before = "# acetate render old\n# The camp.\nversion = 1\n\n# Our hero.\n[[model]]\nfile = 'puppet.gltf' # v2\n\
                  crease_angle = 10\n\n[[model]]\nfile = 'builtin:cube'\n";
    fs::write(&path, before).unwrap();

    let flags = "--crease-angle 25.1 --hide nose --attach hand=builtin:sphere:8";
    let request: ModelRequest = parse(&flags.split(' ').map(String::from).collect::<Vec<_>>());
    let after = "# acetate render\n# The camp.\nversion = 1\n\n# Our hero.\n[[model]]\nfile = 'puppet.gltf' # v2\n\
                 crease_angle = 10\nhide = [\"nose\"]\n\n[[model]]\nfile = 'builtin:cube'\ncrease_angle = 25.1\n\n\
                 [[model]]\nfile = \"builtin:sphere:8\"\nattach = \"hand\"\ncrease_angle = 25.1\n";
    assert_eq!(save(&path, &request, &request.load(&path).unwrap(), &path), after);

    for other_form in
        ["model = [{ file = 'puppet.gltf' }]", "[model]\nfile = 'puppet.gltf'", "model.file = 'puppet.gltf'"]
    {
        fs::write(&path, other_form).unwrap();
        let scene = request.load(&path).unwrap();
        let text = save(&path, &request, &scene, &path);
        assert_eq!(Scene::load(&path).unwrap().bounds(), scene.bounds(), "{text}");
    }
}

#[test]
fn a_scene_file_reads_each_model_with_its_own_options() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.scene.toml");
    // Two faces that meet at a right angle.
    fs::write(folder.path().join("fold.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 2 1 4\n").unwrap();
    fs::write(&path, "model = [{ file = 'fold.obj' }, { file = 'fold.obj', crease_angle = 100 }]").unwrap();
    let scene = Scene::load(&path).unwrap();
    let vertex_counts = [0, 1].map(|model| scene.part(model..model + 1).pose().vertex_count());
    assert_eq!(vertex_counts, [6, 4]);

    // A file may not widen what it is allowed to read.
    fs::write(&path, "[[model]]\nfile = 'fold.obj'\nasset_root = '/'").unwrap();
    assert!(Scene::load(&path).unwrap_err().to_string().contains("unknown key `asset_root`"));
}
