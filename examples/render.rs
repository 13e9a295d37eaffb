//! Renders a model to `picture.png`: `cargo run --example render -- MODEL`.

use acetate::{Renderer, Scene, Style, View};

fn main() -> acetate::Result<()> {
    let model = std::env::args().nth(1).unwrap_or("builtin:teapot".into());
    let scene = Scene::load(model)?;
    let mut renderer = Renderer::new()?;
    let image = renderer.render(&scene, &Style::default(), &View::default())?;
    image.save("picture.png")
}
