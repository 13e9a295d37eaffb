//! Choosing ffmpeg's encoder by name. Left to itself, a build without libx264 writes MPEG-4 Part 2, which no browser plays.

use std::io::{self, ErrorKind, Write};
use std::process::{Command, Stdio};

use super::format::Format;

/// For encoders that have no setting of constant quality. Flat colour needs far less, but hatching and screentone do not.
const BITS_PER_PIXEL: f64 = 1.0;
const LEAST_BIT_RATE: f64 = 2e6;
const GREATEST_BIT_RATE: f64 = 100e6;

struct VideoEncoder {
    name: &'static str,
    options: &'static str,
    /// It is given a bit rate, and is tried before it is trusted. ffmpeg lists it even where the device or the library
    /// that it needs is missing, and it may not take every size.
    is_fallback: bool,
}

/// The best comes first.
const H264: &[VideoEncoder] = &[
    VideoEncoder { name: "libx264", options: "-crf 18", is_fallback: false },
    VideoEncoder { name: "libopenh264", options: "-qmax 20", is_fallback: true },
    VideoEncoder { name: "h264_videotoolbox", options: "", is_fallback: true },
    VideoEncoder { name: "h264_nvenc", options: "", is_fallback: true },
    VideoEncoder { name: "h264_amf", options: "", is_fallback: true },
    VideoEncoder { name: "h264_mf", options: "", is_fallback: true },
];

/// With slower settings than these, VP9 takes longer than the rendering.
const VP9: &[VideoEncoder] = &[VideoEncoder {
    name: "libvpx-vp9",
    options: "-crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -auto-alt-ref 0",
    is_fallback: false,
}];

/// The arguments that select and set up the best encoder which this ffmpeg has for the format.
pub(super) fn choose(format: Format, size: [u32; 2], fps: f64) -> io::Result<String> {
    let (codec, encoders, other_format) =
        if format == Format::Mp4 { ("H.264", H264, ".webm") } else { ("VP9", VP9, ".mp4") };
    let [width, height] = size;
    let bit_rate = f64::from(width) * f64::from(height) * fps * BITS_PER_PIXEL;
    let bit_rate = bit_rate.clamp(LEAST_BIT_RATE, GREATEST_BIT_RATE).round();

    let listing = Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).output().map_err(not_started)?;
    let listing = String::from_utf8_lossy(&listing.stdout);

    let mut failed = Vec::new();
    for VideoEncoder { name, options, is_fallback } in encoders {
        // A line holds an encoder's capabilities, its name and its description.
        if !listing.lines().any(|line| line.split_whitespace().nth(1) == Some(name)) {
            continue;
        }
        if !is_fallback {
            return Ok(format!("-c:v {name} {options}"));
        }
        let arguments = format!("-c:v {name} {options} -b:v {bit_rate}");
        if encodes_a_frame(&arguments, size)? {
            return Ok(arguments);
        }
        failed.push(*name);
    }

    let mut cause = format!("this ffmpeg has no {codec} encoder");
    if !failed.is_empty() {
        cause += &format!(" that works at {width}x{height} (it tried {})", failed.join(", "));
    }
    let best = encoders[0].name;
    Err(io::Error::other(format!("{cause}; install one with {best}, or write {other_format}, .gif or .apng")))
}

fn encodes_a_frame(encoder: &str, [width, height]: [u32; 2]) -> io::Result<bool> {
    let arguments = format!(
        "-v error -f rawvideo -pix_fmt gray -s {width}x{height} -i pipe:0 -pix_fmt yuv420p {encoder} -f null -"
    );
    let mut command = Command::new("ffmpeg");
    command.args(arguments.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());

    let mut trial = command.spawn()?;
    if let Some(mut input) = trial.stdin.take() {
        // If ffmpeg has given up and closed the pipe, its exit status says so.
        let _ = input.write_all(&vec![0; width as usize * height as usize]);
    }
    Ok(trial.wait()?.success())
}

pub(super) fn not_started(error: io::Error) -> io::Error {
    let cause = if error.kind() == ErrorKind::NotFound { "it is not on the PATH" } else { &error.to_string() };
    io::Error::other(format!("video needs ffmpeg, and {cause}; install it, or write .gif, .apng or {{frame}}.png"))
}
