//! The window without a desktop: its controls, worker and canvas, drawing into an image.

mod jobs;
mod playing;
mod scene_edits;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Shape, vec2};
use glam::DVec2;

use super::export::Export;
use super::options::WindowOptions;
use super::session::Session;
use super::source::SceneSource;
use super::styles::StyleList;
use super::ui::Gui;
use super::waker::Waker;
use crate::Image;
use crate::gpu::{Executor, Format, Gpu, GpuOptions, Recording, Texture};

const SIZE: [u32; 2] = [560, 400];
/// It has a blue body, a red nose and a green hand, and the clips Wave, Run and Fall.
const PUPPET: &str = include_str!("../../../tests/suite/puppet.gltf");

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Headless {
    session: Session,
    gui: Gui,
    executor: Executor,
    target: Arc<Texture>,
    wakes: Receiver<()>,
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

/// A new folder, and the path of the puppet in it.
fn puppet_file() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("puppet.gltf");
    std::fs::write(&path, PUPPET).unwrap();
    (folder, path)
}

impl Headless {
    fn open(model: &str) -> Self {
        Self::with(WindowOptions { path: model.into(), ..WindowOptions::default() })
    }

    fn with(options: WindowOptions) -> Self {
        let (sender, wakes) = mpsc::channel();
        let waker = Waker::new(move || sender.send(()).unwrap_or_default());
        let gpu = Gpu::new(&GpuOptions { validate: true, device: None }).unwrap();

        let source = SceneSource::open(options.path.clone(), options.model.clone(), &waker);
        let styles = StyleList::new(&options.style).unwrap();
        let mut window = Self {
            session: Session::new(&options, source, styles, &gpu, &waker),
            gui: Gui::new(),
            executor: Executor::new(&gpu),
            target: Texture::target("window", SIZE, Format::R8G8B8A8_UNORM, 1),
            wakes,
        };
        window.settle();
        window
    }

    /// One turn of the event loop.
    fn step(&mut self, events: Vec<Event>) {
        self.session.receive().unwrap();
        assert!(self.session.messages.errors.is_empty(), "{:?}", self.session.messages.errors.values());

        let screen = Rect::from_min_size(Pos2::ZERO, vec2(SIZE[0] as f32, SIZE[1] as f32));
        self.gui.lay_out(RawInput { screen_rect: Some(screen), events, ..RawInput::default() }, &mut self.session);
        let mut recording = Recording::default();
        self.gui.draw(&mut recording, &self.target);
        self.executor.run(recording).unwrap();
        self.session.refresh(self.gui.picture_size());
    }

    /// Runs until the picture is up to date and on show.
    fn settle(&mut self) {
        self.step(Vec::new());
        while self.session.viewport.is_busy() || self.session.loading().is_some() || self.session.exporter.is_busy() {
            self.wakes.recv_timeout(PATIENCE).unwrap();
            self.step(Vec::new());
        }
    }

    /// The first place where the controls show this text.
    fn place_of(&self, text: &str) -> Option<Pos2> {
        self.gui.shapes().iter().find_map(|clipped| match &clipped.shape {
            Shape::Text(shape) if shape.galley.text() == text => Some(shape.visual_bounding_rect().center()),
            _ => None,
        })
    }

    #[track_caller]
    fn click(&mut self, text: &str) {
        self.click_at(self.place_of(text).unwrap_or_else(|| panic!("`{text}` is not on show")));
    }

    fn click_at(&mut self, place: Pos2) {
        self.step(vec![Event::PointerMoved(place), button(place, true), button(place, false)]);
        self.settle();
    }

    /// Types into the field that has the focus, and presses Enter.
    fn enter(&mut self, text: &str) {
        self.step(vec![Event::Text(text.to_owned())]);
        self.press(Key::Enter);
    }

    fn picture(&self) -> Image {
        let viewport = &self.session.viewport;
        viewport.read(viewport.picture.as_ref().unwrap()).unwrap()
    }

    /// Copies the command with its button, and runs it with this output.
    #[track_caller]
    fn run_copied_command(&mut self, output: &Path) {
        self.click("Copy command");
        let line = self.session.exports.copied.take().unwrap();
        let mut words: Vec<OsString> = line.split(' ').map(|word| word.trim_matches('\'').into()).collect();
        words[4] = output.into();
        assert_eq!(crate::__run_command(words), 0, "{line}");
    }

    fn press(&mut self, key: Key) {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE };
        self.step(vec![event(true), event(false)]);
        self.settle();
    }

    fn copied_command(&mut self) -> String {
        self.session.export(Export::Command);
        self.settle();
        self.session.exports.copied.take().unwrap()
    }
}

#[test]
fn new_pictures_allocate_no_device_memory() {
    const PICTURES: usize = 6;

    let mut window = Headless::open("builtin:cube");
    window.press(Key::V);
    // The graph's changing figures would add glyphs to the atlas now and then.
    window.press(Key::Z);

    let draw_pictures = |window: &mut Headless| {
        let earlier = window.session.viewport.timings.len();
        for _ in 0..PICTURES {
            window.session.turn_light(DVec2::X);
            window.settle();
        }
        assert_eq!(window.session.viewport.timings.len(), earlier + PICTURES);
        window.session.viewport.gpu.allocation_count()
    };
    let after_warming_up = draw_pictures(&mut window);
    assert_eq!(draw_pictures(&mut window), after_warming_up);
}

#[test]
fn entering_a_default_value_in_the_panel_sets_it() {
    let mut window = Headless::open("builtin:cube");
    window.click("Find a setting");
    window.step(vec![Event::Text("width of outlines".to_owned())]);
    window.settle();
    assert!(!window.copied_command().contains("--set"));

    window.click("0.3");
    window.press(Key::Enter);
    let command = window.copied_command();
    assert!(command.contains("ink.width=0.3%"), "{command}");
}

#[test]
fn the_material_list_has_every_models_materials_once() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("paints.mtl", "newmtl red\nKd 1 0 0\nnewmtl blue\nKd 0 0 1\n");
    for paint in ["red", "blue"] {
        write(
            &format!("{paint}.obj"),
            &format!("mtllib paints.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl {paint}\nf 1 2 3\n"),
        );
    }
    write("three.toml", &["red", "blue", "red"].map(|paint| format!("[[model]]\nfile = '{paint}.obj'\n")).concat());

    let mut window = Headless::open("builtin:cube");
    window.session.open(folder.path().join("three.toml"));
    window.settle();
    assert_eq!(window.session.document.material_names(), ["red", "blue"]);
}

#[test]
fn dropped_files_of_clips_play_on_the_open_model() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Headless::open("builtin:cube");
    for name in ["hop.bvh", "leap.bvh"] {
        let clip = "HIERARCHY ROOT cube { OFFSET 0 0 0 CHANNELS 1 Yposition } MOTION Frames: 2 Frame Time: 1\n0\n1";
        std::fs::write(folder.path().join(name), clip).unwrap();
        window.session.open(folder.path().join(name));
    }
    while window.session.loading().is_some() {
        window.wakes.recv_timeout(PATIENCE).unwrap();
        window.step(Vec::new());
    }
    assert!(window.session.document.playback.is_playing);

    window.session.document.toggle_playing();
    let command = window.copied_command();
    for part in ["builtin:cube", "hop.bvh", "leap.bvh", "--animation leap"] {
        assert!(command.contains(part), "{command}");
    }
}

#[test]
fn a_slow_device_draws_coarser_until_the_drag_ends() {
    let mut window = Headless::open("builtin:cube");
    let drawn_size = |window: &Headless| window.session.viewport.picture.as_ref().unwrap().textures[0].desc.size;
    let start = Pos2::new(100.0, 100.0);
    let drag_by = |window: &mut Headless, full_picture_ms, step: f32| {
        window.session.viewport.full_picture_ms = full_picture_ms;
        window.step(vec![Event::PointerMoved(start + vec2(step, 0.0))]);
        window.settle();
        drawn_size(window)
    };

    window.step(vec![Event::PointerMoved(start), button(start, true)]);
    assert_eq!(drag_by(&mut window, 10.0, 20.0), [220, 368]);
    assert_eq!(drag_by(&mut window, 190.0, 40.0), [110, 184]);
    window.step(vec![button(start, false)]);
    window.settle();
    assert_eq!(drawn_size(&window), [220, 368]);
}

#[test]
fn the_file_dialog_browses_folders_and_lists_what_can_be_opened() {
    let (folder, puppet) = puppet_file();
    std::fs::create_dir(folder.path().join("props")).unwrap();
    std::fs::write(folder.path().join("props/tile.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    std::fs::write(folder.path().join("props/notes.txt"), "").unwrap();

    let mut window = Headless::open(puppet.to_str().unwrap());
    window.click("Open…");
    assert!(window.place_of("puppet.gltf").is_some());
    window.click("props/");
    assert!(window.place_of("notes.txt").is_none());
    window.click("tile.obj");
    window.click("Open");
    assert_eq!(window.session.document.source.path, folder.path().join("props/tile.obj"));
}

#[test]
fn japanese_chinese_and_korean_names_get_glyphs_of_their_own() {
    let (folder, _) = puppet_file();
    let path = folder.path().join("names.gltf");
    std::fs::write(&path, PUPPET.replace("\"nose\"", "\"はな 头发 머리\"")).unwrap();
    let mut window = Headless::open(path.to_str().unwrap());
    window.click("Scene");

    let galley = window.gui.shapes().iter().find_map(|clipped| match &clipped.shape {
        Shape::Text(shape) if shape.galley.text().contains("はな") => Some(shape.galley.clone()),
        _ => None,
    });
    // Missing letters would all share one box in the atlas.
    let galley = galley.unwrap();
    let letters = galley.rows[0].glyphs.iter().filter(|glyph| glyph.chr != ' ');
    let places: std::collections::HashSet<_> = letters.map(|glyph| glyph.uv_rect.min).collect();
    assert_eq!(places.len(), 6, "scripts/test installs a font that has them");
}
