//! MP4 and WebM, by piping raw frames to ffmpeg.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Write};
use std::process::{ChildStdin, Command, Stdio};
use std::thread::JoinHandle;

use super::{Draft, Format};
use crate::Image;

const MP4: &str = "-f mp4 -crf 18 -movflags +faststart";
/// VP9's slower settings take longer than the rendering.
const WEBM: &str = "-f webm -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -auto-alt-ref 0";
/// Players guess at the colours of a video that does not state them.
const COLORS: &str = "-vf scale=out_color_matrix=bt709:flags=accurate_rnd -colorspace bt709 -color_primaries bt709 \
                      -color_trc iec61966-2-1 -color_range tv";

pub(super) struct Video {
    size: [u32; 2],
    opaque: bool,
    input: Option<ChildStdin>,
    complaints: Option<JoinHandle<String>>,
}

impl Video {
    pub fn new(draft: &Draft, format: Format, size: [u32; 2], opaque: bool, fps: f64) -> io::Result<Self> {
        // H.264 as players know it has no odd sizes.
        let size = size.map(|side| if format == Format::Mp4 { side.next_multiple_of(2) } else { side });
        let opaque = opaque || !format.has_alpha();
        let (given, stored) = if opaque { ("rgb24", "yuv420p") } else { ("rgba", "yuva420p") };
        let (container, [width, height]) = (if format == Format::Mp4 { MP4 } else { WEBM }, size);
        let arguments = format!(
            "-v error -xerror -y -f rawvideo -pix_fmt {given} -s {width}x{height} -framerate {fps} -i pipe:0 \
             {COLORS} -pix_fmt {stored} -fflags +bitexact {container}"
        );
        // Or ffmpeg would take a folder with a colon in its name for a protocol.
        let mut output = OsString::from("file:");
        output.push(draft.temporary());
        let mut command = Command::new("ffmpeg");
        command.args(arguments.split_whitespace()).arg(output);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let (input, errors) =
            draft.start_writer(&mut command, |child| (child.stdin.take(), child.stderr.take())).map_err(not_started)?;
        let complaints = errors.map(|mut errors| {
            std::thread::spawn(move || {
                let mut bytes = Vec::new();
                let _ = errors.read_to_end(&mut bytes);
                String::from_utf8_lossy(&bytes).into_owned()
            })
        });
        Ok(Self { size, opaque, input, complaints })
    }

    pub fn add(&mut self, mut image: Image, draft: &Draft) -> io::Result<()> {
        let [width, height] = self.size;
        if [image.width, image.height] != self.size {
            image = Image::from_fn(width, height, |x, y| image.pixel(x.min(image.width - 1), y.min(image.height - 1)));
        }
        let written = self.input.as_mut().ok_or(ErrorKind::BrokenPipe)?.write_all(&image.channels(self.opaque));
        // ffmpeg's own words say more than a broken pipe.
        written.or_else(|error| self.finish(draft).and(Err(error)))
    }

    pub fn finish(&mut self, draft: &Draft) -> io::Result<()> {
        self.input = None;
        let complaints = self.complaints.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        let status = draft.wait_for_writer()?;
        // Some versions report success after a failed write.
        if complaints.contains("No space left") || complaints.contains("quota exceeded") {
            Err(ErrorKind::StorageFull.into())
        } else if !status.success() || complaints.contains("Error") {
            let cause = complaints.lines().next().map_or(status.to_string(), str::to_owned);
            Err(io::Error::other(format!("ffmpeg failed: {cause}")))
        } else {
            Ok(())
        }
    }
}

fn not_started(error: io::Error) -> io::Error {
    let cause = if error.kind() == ErrorKind::NotFound { "it is not on the PATH" } else { &error.to_string() };
    io::Error::other(format!("video needs ffmpeg, and {cause}; install it, or write .gif, .apng or {{frame}}.png"))
}
