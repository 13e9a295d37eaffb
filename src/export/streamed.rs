//! Files that are written a picture at a time: the frames of an animation, or the bands of a large still.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::apng::Apng;
use super::banded_png::BandedPng;
use super::dpi::Dpi;
use super::draft::Draft;
use super::exr::Exr;
use super::format::Format;
use super::gif::Gif;
use super::meaning::Meaning;
use super::playback::Playback;
use super::png_color::PngColor;
use super::sink::Sink;
use super::video::Video;
use super::webp::AnimatedWebP;
use crate::{Image, Result};

/// A file that is being written. Dropping it leaves nothing behind.
pub(crate) struct StreamedFile {
    encoder: StreamEncoder,
    draft: Draft,
}

/// What a file says of its pictures before the first of them.
pub(crate) struct Header {
    pub size: [u32; 2],
    /// How a PNG stores them. It tells other formats whether they are opaque.
    pub color: PngColor,
    pub dpi: Option<Dpi>,
    pub meaning: Meaning,
}

enum StreamEncoder {
    Apng(Box<Apng>),
    Gif(Gif, Playback),
    Video(Video),
    WebP(AnimatedWebP),
    PngBands(Box<BandedPng<Sink>>),
    ExrBands(Exr<BufWriter<Sink>>),
}

impl StreamedFile {
    pub fn animation(path: &Path, header: Header, playback: Playback) -> Result<Self> {
        let format = Format::of(path)?;
        format.check(header.size, true).map_err(|error| error.about(path.display()))?;
        Self::open(path, |draft| StreamEncoder::for_animation(draft, format, header, playback))
    }

    /// A PNG or an EXR, which takes bands of whole rows, from the top down.
    pub fn banded(path: &Path, header: Header) -> Result<Self> {
        let format = Format::of(path)?;
        Self::open(path, |draft| {
            if format == Format::Exr {
                return Exr::new(BufWriter::new(draft.sink()), header.size, header.meaning)
                    .map(StreamEncoder::ExrBands);
            }
            let png = BandedPng::new(draft.sink(), header.size, header.color, header.dpi)?;
            Ok(StreamEncoder::PngBands(Box::new(png)))
        })
    }

    fn open(path: &Path, make_encoder: impl FnOnce(&Draft) -> io::Result<StreamEncoder>) -> Result<Self> {
        let draft = Draft::new(path)?;
        let encoder = make_encoder(&draft).map_err(|error| draft.explain(&error))?;
        Ok(Self { encoder, draft })
    }

    pub fn add(&mut self, image: Image) -> Result<()> {
        let added = match &mut self.encoder {
            StreamEncoder::Apng(apng) => apng.add(image),
            StreamEncoder::Gif(gif, _) => gif.add(&image),
            StreamEncoder::Video(video) => video.add(image, &self.draft),
            StreamEncoder::WebP(webp) => webp.add(image),
            StreamEncoder::PngBands(png) => png.add(&image),
            StreamEncoder::ExrBands(exr) => exr.add(&image),
        };
        added.map_err(|error| self.draft.explain(&error))
    }

    pub fn finish(self) -> Result<()> {
        let Self { encoder, draft } = self;
        let finished = match encoder {
            StreamEncoder::Apng(apng) => apng.finish(),
            StreamEncoder::Gif(gif, playback) => gif.write(&mut BufWriter::new(draft.sink()), Some(playback)),
            StreamEncoder::Video(mut video) => video.finish(&draft),
            StreamEncoder::WebP(webp) => webp.finish(),
            StreamEncoder::PngBands(png) => png.finish(),
            StreamEncoder::ExrBands(exr) => exr.finish().and_then(|mut out| out.flush()),
        };
        finished.map_err(|error| draft.explain(&error))?;
        draft.close()?.publish()
    }
}

impl StreamEncoder {
    fn for_animation(draft: &Draft, format: Format, header: Header, playback: Playback) -> io::Result<Self> {
        let Header { size, color, dpi, .. } = header;
        Ok(match format {
            Format::Gif => Self::Gif(Gif::default(), playback),
            Format::WebP => Self::WebP(AnimatedWebP::new(draft.sink(), size, color.is_opaque(), playback, dpi)?),
            _ if format.is_video() => Self::Video(Video::new(draft, format, size, color.is_opaque(), playback.fps)?),
            _ => Self::Apng(Box::new(Apng::new(draft.sink(), size, color, playback, dpi)?)),
        })
    }
}
