//! Many frames as one file.

use std::io::{self, BufWriter};
use std::path::Path;

use super::apng::Apng;
use super::draft::Draft;
use super::format::Format;
use super::gif::Gif;
use super::playback::Playback;
use super::png_color::PngColor;
use super::video::Video;
use crate::{Image, Result};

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
    /// `color` is how an APNG stores the frames. It also tells a video whether they are opaque.
    pub fn new(path: &Path, size: [u32; 2], color: PngColor, playback: Playback) -> Result<Self> {
        let format = Format::of(path)?;
        format.check(size, true).map_err(|error| error.about(path.display()))?;

        let draft = Draft::new(path)?;
        let encoder = Encoder::new(&draft, format, size, color, playback).map_err(|error| draft.explain(&error))?;
        Ok(Self { encoder, draft })
    }

    pub fn add(&mut self, image: Image) -> Result<()> {
        let added = match &mut self.encoder {
            Encoder::Apng(apng) => apng.add(image),
            Encoder::Gif(gif, _) => gif.add(&image),
            Encoder::Video(video) => video.add(image, &self.draft),
        };
        added.map_err(|error| self.draft.explain(&error))
    }

    pub fn finish(self) -> Result<()> {
        let Self { encoder, draft } = self;
        let finished = match encoder {
            Encoder::Apng(apng) => apng.finish(),
            Encoder::Gif(gif, playback) => gif.write(&mut BufWriter::new(draft.file()), Some(playback)),
            Encoder::Video(mut video) => video.finish(&draft),
        };
        finished.map_err(|error| draft.explain(&error))?;
        draft.close()?.publish()
    }
}

impl Encoder {
    fn new(draft: &Draft, format: Format, size: [u32; 2], color: PngColor, playback: Playback) -> io::Result<Self> {
        if format == Format::Gif {
            return Ok(Self::Gif(Gif::default(), playback));
        }
        if format.is_video() {
            return Ok(Self::Video(Video::new(draft, format, size, color.is_opaque(), playback.fps)?));
        }
        let apng = Apng::new(draft.file().try_clone()?, size, color, playback)?;
        Ok(Self::Apng(Box::new(apng)))
    }
}
