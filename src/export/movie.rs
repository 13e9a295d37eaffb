//! Many frames as one file.

use std::io::BufWriter;
use std::path::Path;

use super::apng::Apng;
use super::gif::Gif;
use super::video::Video;
use super::{Draft, Format};
use crate::{Image, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Playback {
    pub frames: u32,
    pub fps: f64,
    pub loops: bool,
}

impl Playback {
    /// How long a frame lasts on a clock with `per_second` ticks. The rounding does not add up over the frames.
    pub fn ticks(&self, frame: u32, per_second: f64) -> u64 {
        let start = |frame: u32| (f64::from(frame) * per_second / self.fps).round() as u64;
        start(frame + 1) - start(frame)
    }
}

/// An animation that is being written. Dropping it leaves nothing behind.
pub(crate) struct Movie {
    encoder: Encoder,
    draft: Draft,
}

enum Encoder {
    Apng(Box<Apng>),
    Gif(Gif, Playback),
    Video(Video),
}

impl Movie {
    /// With `opaque`, the frames' alpha is not stored.
    pub fn new(path: &Path, size: [u32; 2], opaque: bool, playback: Playback) -> Result<Self> {
        let format = Format::of(path)?;
        format.check(size, true).map_err(|error| error.about(path.display()))?;
        let draft = Draft::new(path)?;
        let encoder = match format {
            Format::Gif => Ok(Encoder::Gif(Gif::default(), playback)),
            Format::Mp4 | Format::WebM => Video::new(&draft, format, size, opaque, playback.fps).map(Encoder::Video),
            _ => (draft.file().try_clone())
                .and_then(|file| Apng::new(file, size, opaque, playback))
                .map(|apng| Encoder::Apng(apng.into())),
        };
        Ok(Self { encoder: encoder.map_err(|error| draft.explain(&error))?, draft })
    }

    pub fn add(&mut self, image: Image) -> Result<()> {
        match &mut self.encoder {
            Encoder::Apng(apng) => apng.add(image),
            Encoder::Gif(gif, _) => return gif.add(&image),
            Encoder::Video(video) => video.add(image, &self.draft),
        }
        .map_err(|error| self.draft.explain(&error))
    }

    pub fn finish(self) -> Result<()> {
        let Self { encoder, draft } = self;
        match encoder {
            Encoder::Apng(apng) => apng.finish(),
            Encoder::Gif(gif, playback) => gif.write(&mut BufWriter::new(draft.file()), Some(playback)),
            Encoder::Video(mut video) => video.finish(&draft),
        }
        .map_err(|error| draft.explain(&error))?;
        draft.close()?.publish()
    }
}
