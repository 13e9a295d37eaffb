//! What ffmpeg is asked to do, and what happens when it cannot.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::binary::{Folder, Outcome};

const FILM: &str = "render builtin:cube --style unlit --size 64 --turntable --frames 3";

/// Runs the command with an ffmpeg that is this shell script.
fn run_with_ffmpeg(folder: &Folder, script: &str, output: &str) -> Outcome {
    folder.put("bin/ffmpeg", &format!("#!/bin/sh\nPATH=${{PATH#*:}}\n{script}"));
    std::fs::set_permissions(folder.path("bin/ffmpeg"), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap());
    folder.command(&format!("{FILM} -o {output}")).env("PATH", path).output().unwrap().into()
}

/// An ffmpeg that lists these encoders, of which `h264_nvenc` fails. It writes its arguments as the video.
fn stand_in(encoders: &str) -> String {
    format!(
        r#"case "$*" in
            *-encoders*) printf ' V....D %s    Like libx264 but not\n' {encoders} ;;
            *h264_nvenc*) exit 1 ;;
            *file:*) cat > /dev/null; for last; do :; done; echo "$*" > "${{last#file:}}" ;;
        esac"#
    )
}

#[test]
fn the_encoder_is_chosen_by_name_or_its_lack_is_told() {
    let folder = Folder::new();
    for (encoders, output, chosen) in [
        ("mpeg4 libopenh264 libx264", "a.mp4", "-c:v libx264 -crf 18"),
        ("mpeg4 libx264rgb libopenh264", "a.mp4", "-c:v libopenh264 -qmax 20 -b:v 2000000"),
        ("h264_nvenc h264_mf", "a.mp4", "-c:v h264_mf"),
        ("libvpx libvpx-vp9", "a.webm", "-c:v libvpx-vp9"),
    ] {
        let outcome = run_with_ffmpeg(&folder, &stand_in(encoders), output);
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        let arguments = std::fs::read_to_string(folder.path(output)).unwrap();
        assert!(arguments.contains(chosen) && arguments.contains(",setparams=colorspace=bt709"), "{arguments}");
    }

    for (encoders, output, cause) in [
        ("mpeg4", "b.mp4", "has no H.264 encoder; install one with libx264"),
        ("mpeg4 h264_nvenc", "b.mp4", "that works at 64x64 (it tried h264_nvenc)"),
        ("libvpx", "b.webm", "has no VP9 encoder"),
    ] {
        let outcome = run_with_ffmpeg(&folder, &stand_in(encoders), output);
        assert!(outcome.status == 1 && outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
    assert_eq!(folder.names(), ["a.mp4", "a.webm", "bin"]);
}

#[test]
fn a_video_states_its_codec_and_its_colours() {
    let folder = Folder::new();
    for (name, codec) in [("a.mp4", "h264"), ("a.webm", "vp9")] {
        folder.succeeds(&format!("{FILM} -o {name}"));
        let probe = Command::new("ffprobe").arg("-show_streams").arg(folder.path(name)).output().unwrap();
        let stream = Outcome::from(probe).stdout;
        let codec = format!("codec_name={codec}");
        for field in [&codec, "color_space=bt709", "color_primaries=bt709", "color_transfer=iec61966-2-1"] {
            assert!(stream.contains(field), "{name} lacks {field}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_video_that_is_cut_off_at_any_byte_leaves_the_old_file() {
    for name in ["out/a.mp4", "out/a.webm"] {
        let folder = Folder::new();
        folder.succeeds(&format!("{FILM} -o {name}"));
        let length = folder.path(name).metadata().unwrap().len();
        folder.put(name, "old");

        for limit in [0, length / 2, length - 1] {
            // With the signal ignored, ffmpeg sees a failed write, as it does on a full disk.
            let script = format!("trap '' XFSZ; exec prlimit --fsize={limit} ffmpeg \"$@\"");
            let outcome = run_with_ffmpeg(&folder, &script, name);
            assert!(outcome.status == 1 && outcome.stderr.contains("cannot write"), "{limit}: {}", outcome.stderr);
            assert_eq!(folder.files_in("out"), [(name[4..].to_owned(), b"old".to_vec())]);
        }
    }
}
