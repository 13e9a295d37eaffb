//! Where the key light is.

use crate::Light;
use crate::options::options;

options! {
    #[derive(Clone, Debug)]
    pub(crate) struct LightRequest {
        /// A point light, in world units. By default a distant light follows the camera.
        pub position: Option<[f64; 3]> => option.heading("Light").flag("light-position").conflicts(&["light-direction"]);
        /// A distant light; the direction is towards it.
        pub direction: Option<[f64; 3]> => option.flag("light-direction");
    }
}

impl LightRequest {
    pub fn of(light: Light) -> Self {
        match light {
            Light::Key => Self::default(),
            Light::Position(position) => Self { position: Some(position), direction: None },
            Light::Direction(direction) => Self { position: None, direction: Some(direction) },
        }
    }

    pub fn light(&self) -> Light {
        match (self.position, self.direction) {
            (Some(position), _) => Light::Position(position),
            (None, Some(direction)) => Light::Direction(direction),
            (None, None) => Light::Key,
        }
    }
}
