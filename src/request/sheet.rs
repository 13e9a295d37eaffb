//! All that `acetate sprites` is asked for, apart from its models and the name of its output.

use super::light::LightRequest;
use super::style::StyleRequest;
use crate::options::options;
use crate::scene::model_request::ModelRequest;
use crate::{Color, SpriteOptions, Style};

options! {
    #[derive(Clone, Debug)]
    pub(crate) struct SheetRequest {
        pub sheet: SpriteOptions => group;
        pub style: StyleRequest => group;
        pub light: LightRequest => group;
        pub model: ModelRequest => group;
    }
}

impl SheetRequest {
    /// The sheet's options, with the light and the background. `style` is the one that the request gives.
    pub fn options(&self, style: &Style) -> SpriteOptions {
        let background = if self.style.sets_background() { style.settings.background } else { Color::TRANSPARENT };
        SpriteOptions { light: self.light.light(), background, ..self.sheet.clone() }
    }
}
