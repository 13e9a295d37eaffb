//! The tree of nodes, sliders, picking and undo; and the command and the scene file that reproduce them.

use super::*;
use crate::request::ModelRequest;
use crate::scene::model_request::AttachedModel;
use crate::style::value::Value;
use crate::{Color, Renderer, Scene, Style, View};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn unlit(path: &Path, model: ModelRequest) -> Headless {
    let style = crate::request::StyleRequest::unchanged(Some("unlit"));
    Headless::with(WindowOptions { path: path.to_owned(), model, style, ..WindowOptions::default() })
}

fn colors(window: &Headless) -> [bool; 3] {
    let picture = window.picture();
    [RED, GREEN, BLUE].map(|color| picture.pixels.contains(&color))
}

fn drawn_like(picture: &Image, scene: &Scene) -> Image {
    let view = View::new(picture.width, picture.height);
    let options = crate::RendererOptions { validate: true, device: None };
    Renderer::with_options(&options).unwrap().render(scene, &Style::named("unlit").unwrap(), &view).unwrap()
}

/// Both the command and a saved scene give the picture on show.
#[track_caller]
fn assert_reproduced(window: &mut Headless, folder: &Path) {
    let shown = window.picture();
    window.run_copied_command(&folder.join("copied.png"));
    assert!(Image::load(folder.join("copied.png")).unwrap() == shown, "by the command");

    let path = folder.join("saved.scene.toml");
    window.click("Save scene…");
    window.enter(path.to_str().unwrap());
    let saved = drawn_like(&shown, &Scene::load(&path).unwrap());
    assert!(saved == shown, "by {}", std::fs::read_to_string(&path).unwrap());
    assert!(window.picture() == shown, "once the window has gone on with that");
}

#[test]
fn nodes_are_hidden_and_shown_again_also_in_a_scene_that_was_saved() {
    let (folder, puppet) = puppet_file();
    let mut window =
        unlit(&puppet, ModelRequest { only: vec!["body".into(), "nose".into()], ..ModelRequest::default() });
    window.click("Scene");
    window.click("hand");
    window.click("nose");
    assert_eq!(colors(&window), [false, true, true]);
    assert_reproduced(&mut window, folder.path());

    window.click("nose");
    window.click("body");
    assert_eq!(colors(&window), [true, true, false]);
    assert_reproduced(&mut window, folder.path());
}

#[test]
fn nodes_that_share_a_name_are_hidden_alone_in_a_model_and_its_attachment() {
    let (folder, puppet) = puppet_file();
    let mut window = unlit(
        &puppet,
        ModelRequest {
            attachments: vec![AttachedModel { node: "hand".into(), model: puppet.clone() }],
            ..ModelRequest::default()
        },
    );
    let before = window.picture();
    let tree = crate::scene::NodeTree::of(window.session.document.scene.as_ref().unwrap());
    let labels: Vec<&str> = tree.rows.iter().map(|row| row.label.trim_start_matches("puppet/")).collect();
    assert_eq!(labels, ["root", "body", "nose", "hand", "root", "body", "nose", "hand"]);

    for row in [2, 5] {
        window.session.document.set_shown(&tree, row, false);
    }
    window.click("Scene");
    assert_eq!(window.session.document.source.request.hide, ["#2", "#1/#1"]);
    assert!(colors(&window) == [true; 3] && window.picture() != before);
    assert_reproduced(&mut window, folder.path());
}

#[test]
fn a_morphs_slider_moves_it_and_undo_takes_each_change_back() {
    let (folder, _) = puppet_file();
    let path = folder.path().join("growing.gltf");
    let morphing = r#""material": 1, "targets": [{"POSITION": 0}]}], "extras": {"targetNames": ["grow"]}}"#;
    std::fs::write(&path, PUPPET.replace(r#""material": 1}]}"#, morphing)).unwrap();
    let mut window = unlit(&path, ModelRequest::default());
    let red_pixels = |window: &Headless| window.picture().pixels.iter().filter(|&&pixel| pixel == RED).count();
    let at_rest = red_pixels(&window);

    window.click("Scene");
    window.click("0.00");
    window.enter("0.7");
    let grown = window.picture();
    let mut expected = Scene::load(&path).unwrap();
    expected.set_morph("grow", 0.7).unwrap();
    assert!(red_pixels(&window) > at_rest && grown == drawn_like(&grown, &expected));
    window.session.styles.current_mut().set(&"color".parse().unwrap(), Value::Color(Color::BLACK)).unwrap();
    window.settle();
    assert_eq!(red_pixels(&window), 0);

    window.click("Undo");
    assert!(window.picture() == grown);
    window.click("Undo");
    assert!(red_pixels(&window) == at_rest && !window.session.history.can_undo());
    window.click("Redo");
    assert!(window.picture() == grown);
    assert_reproduced(&mut window, folder.path());
}

#[test]
fn a_click_picks_the_material_that_shows_there() {
    let (_folder, puppet) = puppet_file();
    let mut window = unlit(&puppet, ModelRequest::default());
    let picture = window.picture();
    let middle_of = |color: [u8; 4]| {
        let indices = (0..picture.pixels.len() as u32).filter(|&index| picture.pixels[index as usize] == color);
        let places: Vec<Pos2> =
            indices.map(|index| Pos2::new((index % picture.width) as f32, (index / picture.width) as f32)).collect();
        // Along its middle row, a little way in.
        let row = places[places.len() / 2].y;
        *places.iter().find(|place| place.y == row).unwrap() + vec2(4.0, 0.5)
    };

    for (color, name) in [(RED, "red"), (GREEN, "green"), (BLUE, "blue")] {
        window.click_at(middle_of(color));
        assert!(window.place_of(name).is_some(), "{name}");
    }
    window.click_at(Pos2::new(8.0, 8.0));
    assert!(window.place_of("All materials").is_some() && window.picture() == picture);
}

#[test]
fn a_style_and_a_scene_are_never_saved_over_each_other() {
    let (folder, puppet) = puppet_file();
    let mut window = unlit(&puppet, ModelRequest::default());
    let [scene, style] = ["set.toml", "look.toml"].map(|name| folder.path().join(name));
    let texts = ["[[model]]\nfile = 'builtin:cube'", "base = 'cel'"];
    std::fs::write(&scene, texts[0]).unwrap();
    std::fs::write(&style, texts[1]).unwrap();

    window.session.save_style(&scene);
    window.session.save_scene(&style);
    assert_eq!([scene, style].map(|path| std::fs::read_to_string(path).unwrap()), texts);
    assert!(window.session.messages.errors.values().any(|error| error.contains("choose another name")));
}
