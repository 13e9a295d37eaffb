//! The images that a frame can yield. Only those that a job names are made.

use crate::Image;
use crate::lines::Kind;

/// Unless it says otherwise, each is anti-aliased, has straight alpha, and is clear where there is no surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageName {
    /// The picture, with its background and its ink.
    Color,
    /// The surfaces' own colours, which reach under the ink.
    Flats,
    /// What multiplies the flats where a surface turns from the light.
    Shade,
    /// What multiplies them further where a shadow is cast, and the shadow on the ground.
    Shadow,
    /// What is then screened over them: highlights, rim light and emission.
    Light,
    /// Halftone and hatching.
    Tone,
    Lines,
    LinesOf(Kind),
    /// The camera's right, up and back as red, green and blue.
    Normal,
    /// Grey, from black at the back of the stage's sphere to white at its front.
    Nearness,
    /// Each pixel's four bytes are an `f32`: world units along the view, or infinity. It is not anti-aliased.
    Distance,
    /// One opaque colour for each node. It is not anti-aliased.
    Object,
    /// One opaque colour for each material. It is not anti-aliased.
    Material,
}

impl ImageName {
    /// Whether a mean of its pixels would mean nothing.
    pub(super) fn is_point_sampled(self) -> bool {
        matches!(self, Self::Distance | Self::Object | Self::Material)
    }

    /// Whether the outlines that inverted hulls draw belong in it.
    pub(super) fn holds_outlines(self) -> bool {
        matches!(self, Self::Lines | Self::LinesOf(Kind::Silhouette))
    }

    /// Whether the ink must be drawn for it.
    pub(super) fn needs_ink(self) -> bool {
        matches!(self, Self::Color | Self::Flats | Self::Lines | Self::LinesOf(_))
    }
}

/// A picture, or a band of its rows, in each of the images that were asked for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NamedImages(pub Vec<(ImageName, Image)>);

impl NamedImages {
    pub fn height(&self) -> u32 {
        self.0.first().map_or(0, |(_, image)| image.height)
    }

    pub fn find_mut(&mut self, wanted: ImageName) -> Option<&mut Image> {
        self.0.iter_mut().find(|(name, _)| *name == wanted).map(|(_, image)| image)
    }

    pub fn find(&self, wanted: ImageName) -> Option<&Image> {
        self.0.iter().find(|(name, _)| *name == wanted).map(|(_, image)| image)
    }

    /// The job must have asked for it.
    pub fn get(&self, wanted: ImageName) -> &Image {
        self.find(wanted).expect("a job gets the images that it asks for")
    }

    /// The job must have asked for it.
    pub fn take(&mut self, wanted: ImageName) -> Image {
        let index = self.0.iter().position(|(name, _)| *name == wanted);
        self.0.remove(index.expect("a job gets the images that it asks for")).1
    }
}
