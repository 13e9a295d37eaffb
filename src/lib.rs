//! A toon renderer on Vulkan. It needs neither a GPU nor a display: without a GPU it runs on a software driver.
//!
//! ```
//! use acetate::{Renderer, Scene, Style, View};
//!
//! let scene = Scene::load("builtin:teapot")?;
//! let mut renderer = Renderer::new()?;
//! let image = renderer.render(&scene, &Style::named("comic")?, &View::new(512, 512))?;
//! # let folder = tempfile::tempdir().unwrap();
//! # std::env::set_current_dir(&folder).unwrap();
//! image.save("teapot.png")?;
//! # acetate::Result::Ok(())
//! ```
//!
//! Every public type is [`Send`] and [`Sync`]. Any thread may load and pose scenes; drawing takes a [`Renderer`] by
//! `&mut`, so share one behind a lock or give each thread its own.
//!
//! With `default-features = false`, neither the command line nor the window is compiled.

// Some of the library's private items serve only the command line and the window.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

#[doc(hidden)]
#[path = "binding.rs"]
pub mod __binding;
mod analysis;
mod asset;
mod bake;
#[cfg(feature = "cli")]
mod cli;
mod color;
mod error;
mod export;
mod geometry;
mod gpu;
mod identity;
mod import;
mod lines;
mod lock;
mod memory;
mod motion;
mod names;
mod options;
mod paths;
#[cfg(feature = "cli")]
mod profile;
mod raster;
mod render;
mod request;
mod scene;
mod shaders;
mod sources;
mod studio;
mod style;
#[cfg(feature = "cli")]
mod terminal;
mod text;
mod timings;
mod toml_file;
#[cfg(feature = "viewer")]
mod viewer;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command as __run_command;
pub use color::Color;
pub use error::{Error, ErrorKind, Result};
pub use export::{Drawing, ImageFormat, SpriteLayerPage, SpritePage, SpriteSheet};
#[doc(hidden)]
pub use gpu::huge_pages::HugePageAllocator as __HugePageAllocator;
pub use import::{Axis, LoadOptions};
pub use raster::Image;
pub use render::{Renderer, RendererOptions};
pub use scene::camera::{Camera, Framing, Light, View};
pub use scene::{Placement, Scene, TriangleMesh};
pub use studio::{
    Batch, BatchReport, Motion, Pass, Passes, Progress, Shard, SpriteBatch, SpriteLayer, SpriteOptions, SpriteView,
};
pub use style::Style;
pub use timings::{PassTiming, Timings};

const _: () = {
    const fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<(Scene, Placement, TriangleMesh, LoadOptions, Axis)>();
    is_send_and_sync::<(Style, Color, View, Camera, Framing, Light)>();
    is_send_and_sync::<(Renderer, RendererOptions, Image, Drawing, ImageFormat, Timings, PassTiming, Error, ErrorKind)>(
    );
    is_send_and_sync::<(Batch, BatchReport, Motion, Pass, Passes, Progress, Shard)>();
    is_send_and_sync::<(SpriteOptions, SpriteView, SpriteBatch, SpriteLayer, SpriteSheet, SpritePage, SpriteLayerPage)>(
    );
};
