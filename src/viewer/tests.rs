//! The window without a desktop: its controls, worker and canvas, drawing into an image.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, RawInput, Rect, Shape, vec2};

use super::export::Export;
use super::options::Options;
use super::session::Session;
use super::source::Source;
use super::styles::Styles;
use super::ui::Gui;
use super::waker::Waker;
use crate::gpu::{Format, Frame, Gpu, GpuOptions, Texture, TextureDesc};

const SIZE: [u32; 2] = [560, 400];

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Headless {
    session: Session,
    gui: Gui,
    frame: Frame,
    target: Arc<Texture>,
    wakes: Receiver<()>,
}

impl Headless {
    fn open(model: &str) -> Self {
        let (sender, wakes) = mpsc::channel();
        let waker = Waker::new(move || sender.send(()).unwrap_or_default());
        let gpu = Gpu::new(&GpuOptions { validate: true, device: None }).unwrap();

        let options = Options { path: model.into(), ..Options::default() };
        let source = Source::open(options.path.clone(), options.model.clone(), &waker);
        let styles = Styles::new(&options.style).unwrap();
        let mut window = Self {
            session: Session::new(&options, source, styles, &gpu, &waker).unwrap(),
            gui: Gui::new(),
            frame: Frame::new(&gpu, "window").unwrap(),
            target: Texture::new(&gpu, TextureDesc::target("window", SIZE, Format::R8G8B8A8_UNORM, 1)).unwrap(),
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
        self.frame.submit(|frame| self.gui.draw(frame, &self.target)).unwrap();
        self.session.refresh(self.gui.picture_size());
    }

    /// Runs until the picture is up to date and on show.
    fn settle(&mut self) {
        self.step(Vec::new());
        while self.session.viewport.is_busy() || self.session.loading().is_some() {
            self.wakes.recv_timeout(PATIENCE).unwrap();
            self.step(Vec::new());
        }
    }

    /// Clicks the first place where the controls show this text.
    fn click(&mut self, text: &str) {
        let place = self.gui.shapes().iter().find_map(|clipped| match &clipped.shape {
            Shape::Text(shape) if shape.galley.text() == text => Some(shape.visual_bounding_rect().center()),
            _ => None,
        });
        let pos = place.unwrap_or_else(|| panic!("`{text}` is not on show"));

        let button =
            |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE };
        self.step(vec![Event::PointerMoved(pos), button(true), button(false)]);
        self.settle();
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
