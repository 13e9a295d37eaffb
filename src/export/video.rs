//! MP4 and WebM, by piping raw frames to ffmpeg.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::{ChildStderr, ChildStdin, Command, Stdio};
use std::thread::JoinHandle;

use super::draft::Draft;
use super::format::Format;
use super::video_encoder::{self, not_started};
use crate::Image;

/// Players guess at the colours of a video that does not state them. Older versions of ffmpeg take the statement from
/// the options, and newer ones from the frames, which `setparams` marks.
const COLORS: &str = "-vf scale=out_color_matrix=bt709:flags=accurate_rnd,\
                      setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1:range=tv \
                      -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv";

pub(super) struct Video {
    size: [u32; 2],
    opaque: bool,
    input: Option<ChildStdin>,
    /// Gives all that ffmpeg wrote to standard error.
    log_reader: Option<JoinHandle<String>>,
}

impl Video {
    pub fn new(draft: &Draft, format: Format, mut size: [u32; 2], opaque: bool, fps: f64) -> io::Result<Self> {
        if format == Format::Mp4 {
            // H.264 as players know it has no odd sizes.
            size = size.map(|side| side.next_multiple_of(2));
        }
        let opaque = opaque || !format.has_alpha();

        let encoder = video_encoder::choose(format, size, fps)?;
        let mut command = ffmpeg(draft.temporary(), format, &encoder, size, opaque, fps);
        let pipes = draft.start_writer(&mut command).map_err(not_started)?;
        let log_reader = pipes.stderr.map(|log| std::thread::spawn(move || read_log(log)));
        Ok(Self { size, opaque, input: pipes.stdin, log_reader })
    }

    pub fn add(&mut self, mut image: Image, draft: &Draft) -> io::Result<()> {
        if [image.width, image.height] != self.size {
            image = extend_edges(&image, self.size);
        }

        let input = self.input.as_mut().ok_or(ErrorKind::BrokenPipe)?;
        let written =
            if self.opaque { input.write_all(&image.rgb_over_white()) } else { input.write_all(image.as_bytes()) };
        if written.is_err() {
            // ffmpeg's own words say more than a broken pipe.
            self.finish(draft)?;
        }
        written
    }

    pub fn finish(&mut self, draft: &Draft) -> io::Result<()> {
        self.input = None;
        let log = match self.log_reader.take() {
            Some(reader) => reader.join().unwrap_or_default(),
            None => String::new(),
        };
        let status = draft.wait_for_writer()?;

        // Some versions report success after a failed write.
        if log.contains("No space left") || log.contains("quota exceeded") {
            return Err(ErrorKind::StorageFull.into());
        }
        if log.contains("File too large") {
            return Err(ErrorKind::FileTooLarge.into());
        }
        if !status.success() || log.contains("Error") {
            let cause = log.lines().next().map_or(status.to_string(), str::to_owned);
            return Err(io::Error::other(format!("ffmpeg failed: {cause}")));
        }
        Ok(())
    }
}

fn ffmpeg(path: &Path, format: Format, encoder: &str, [width, height]: [u32; 2], opaque: bool, fps: f64) -> Command {
    let given_pixels = if opaque { "rgb24" } else { "rgba" };
    let stored_pixels = if opaque { "yuv420p" } else { "yuva420p" };
    let container = if format == Format::Mp4 { "-f mp4 -movflags +faststart" } else { "-f webm" };
    let arguments = format!(
        "-v error -xerror -y -f rawvideo -pix_fmt {given_pixels} -s {width}x{height} -framerate {fps} -i pipe:0 \
         {COLORS} -pix_fmt {stored_pixels} -fflags +bitexact {encoder} {container}"
    );

    // Without this prefix, ffmpeg would take a folder with a colon in its name for a protocol.
    let mut output = OsString::from("file:");
    output.push(path);

    let mut command = Command::new("ffmpeg");
    command.args(arguments.split_whitespace()).arg(output);
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    command
}

fn read_log(mut log: ChildStderr) -> String {
    let mut bytes = Vec::new();
    let _ = log.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

fn extend_edges(image: &Image, [width, height]: [u32; 2]) -> Image {
    Image::from_fn(width, height, |x, y| image.pixel(x.min(image.width - 1), y.min(image.height - 1)))
}
