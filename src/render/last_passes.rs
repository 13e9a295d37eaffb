//! The passes that come after a frame's strokes are known, and that yield its named images.

use std::sync::Arc;

use super::images::ImageName;
use super::passes::finish::Finish;
use super::passes::ink::InkPass;
use super::passes::surfaces::SurfaceTargets;
use crate::gpu::{Recording, Texture};
use crate::lines::Strokes;

/// It borrows nothing, so that it can wait for its strokes while the next frame is recorded.
#[derive(Default)]
pub(super) struct LastPasses {
    /// The images that need no more work.
    pub finished: Vec<(ImageName, Arc<Texture>)>,
    pub shaded: Option<Shaded>,
}

/// What the surfaces' pass left, and the images that are to be made of it.
pub(super) struct Shaded {
    pub names: Vec<ImageName>,
    pub surfaces: SurfaceTargets,
    pub has_hull_lines: bool,
    pub ink: Option<InkPass>,
    pub finish: Finish,
}

impl LastPasses {
    pub fn has_cut_outs(&self) -> bool {
        self.shaded.as_ref().and_then(|shaded| shaded.ink.as_ref()).is_some_and(InkPass::has_cut_outs)
    }

    pub fn record(self, recording: &mut Recording, strokes: &Strokes) -> Vec<(ImageName, Arc<Texture>)> {
        let mut images = self.finished;
        let Some(shaded) = self.shaded else { return images };
        let mut draw_ink = |only| {
            shaded.ink.as_ref().map(|ink| recording.pass("ink", |recording| ink.record(recording, strokes, only)))
        };

        let all_ink = draw_ink(None);
        let mut inks = Vec::new();
        for &name in &shaded.names {
            inks.push(match name {
                ImageName::LinesOf(kind) => draw_ink(Some(kind)),
                _ if name.needs_ink() => all_ink.clone(),
                _ => None,
            });
        }

        recording.pass("finish", |recording| {
            for (&name, ink) in shaded.names.iter().zip(inks) {
                images.push((name, shaded.finish.record(recording, name, shaded.source_of(name), ink.as_ref())));
            }
        });
        images
    }
}

impl Shaded {
    /// The target of the surfaces' pass that an image is resolved from.
    fn source_of(&self, name: ImageName) -> Option<&Arc<Texture>> {
        let target = match name {
            ImageName::Color => return Some(&self.surfaces.color),
            ImageName::Tone if self.has_hull_lines => return None,
            _ if name.holds_outlines() && self.has_hull_lines => ImageName::Tone,
            _ => name,
        };
        self.surfaces.others.iter().find(|(other, _)| *other == target).map(|(_, texture)| texture)
    }
}
