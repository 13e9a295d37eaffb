//! Turntables and clips, and the formats that pictures are written in.

use std::process::Command;

use acetate::{Motion, Renderer, RendererOptions, Scene, Style, View};
use image::RgbaImage;

use crate::binary::{Folder, Outcome};
use crate::puppet::{BLUE, GREEN, PUPPET, RED, assert_unclipped, edges};

const FLAT: &str = "render puppet.gltf --style unlit --samples 1 --size 64";

fn numbered(folder: &Folder, name: &str) -> Vec<RgbaImage> {
    folder.names_in(name).iter().map(|file| folder.picture(&format!("{name}/{file}"))).collect()
}

/// The frames as another program plays them.
fn played(folder: &Folder, options: &str, name: &str, [width, height]: [u32; 2]) -> Vec<RgbaImage> {
    let line = format!("-v error {options} -i {name} -fps_mode passthrough -f rawvideo -pix_fmt rgba -");
    let output = Command::new("ffmpeg").args(line.split_whitespace()).current_dir(folder.path("")).output();
    let output = output.expect("this test needs ffmpeg");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let frames = output.stdout.chunks((4 * width * height) as usize);
    frames.map(|frame| RgbaImage::from_raw(width, height, frame.to_vec()).unwrap()).collect()
}

/// Over the pixels of `wanted`, leaving out the colour of those that are transparent.
fn mean_error(found: &RgbaImage, wanted: &RgbaImage) -> f64 {
    let errors = wanted.enumerate_pixels().flat_map(|(x, y, pixel)| {
        (if pixel[3] == 0 { 3 } else { 0 }..4).map(move |at| f64::from(found[(x, y)][at].abs_diff(pixel[at])))
    });
    errors.sum::<f64>() / wanted.len() as f64
}

#[test]
fn a_turntable_goes_once_round_inside_one_framing() {
    let folder = Folder::with_puppet();
    folder
        .succeeds(&format!("{FLAT} --turntable --frames 4 --azimuth 0 --background transparent -o f/{{frame:4}}.png"));
    assert_eq!(folder.names_in("f"), ["0000.png", "0001.png", "0002.png", "0003.png"]);
    let frames = numbered(&folder, "f");
    frames.iter().for_each(assert_unclipped);
    let is_right = |frame: usize, part| edges(&frames[frame], |pixel| pixel == part)[2] > 36;
    assert_eq!(
        [is_right(0, GREEN), is_right(1, RED), is_right(2, GREEN), is_right(3, RED)],
        [true, true, false, false]
    );
}

#[test]
fn an_orbiting_light_changes_the_shading_and_not_the_shape() {
    let folder = Folder::new();
    for light in ["", "--light-position -9,0,0"] {
        let look = "--size 32 --style cel --set cel.edge_width=0 --background transparent --azimuth 0";
        folder.succeeds(&format!("render builtin:sphere {look} {light} --orbit-light --frames 2 -o f/{{frame}}.png"));
        let frames = numbered(&folder, "f");
        assert!(frames[0].pixels().zip(frames[1].pixels()).all(|(a, b)| a[3] == b[3]));
        assert!(frames[0][(7, 14)][0] > frames[1][(7, 14)][0]);
        assert!(frames[0][(27, 11)][0] < frames[1][(27, 11)][0], "{light}");
    }
}

#[test]
fn a_clip_loops_without_its_first_frame_twice_and_its_frames_are_its_stills() {
    let folder = Folder::with_puppet();
    let wave = format!("{FLAT} --animation Wave --camera-position 0,1,5 --camera-target 0,1,0");
    folder.succeeds(&format!("{wave} --fps 4 -o loop/{{frame}}.png"));
    folder.succeeds(&format!("{wave} --fps 4 --once -o once/{{frame}}.png"));
    folder.succeeds(&format!("{wave} --time 0.5 -o still.png"));
    let (looped, once) = (numbered(&folder, "loop"), numbered(&folder, "once"));
    assert!(looped[3] != looped[0] && looped[2] == folder.picture("still.png"));
    assert!(once[..4] == looped && once[4] == once[0]);
}

#[test]
fn the_framing_holds_for_a_clip_that_travels_unless_it_is_kept_in_place() {
    let folder = Folder::with_puppet();
    let run = format!("{FLAT} --animation Run --frames 3 --azimuth -90 --orthographic --background transparent");
    folder.succeeds(&format!("{run} -o moving/{{frame}}.png"));
    folder.succeeds(&format!("{run} --in-place -o kept/{{frame}}.png"));
    let (moving, kept) = (numbered(&folder, "moving"), numbered(&folder, "kept"));
    moving.iter().for_each(assert_unclipped);
    let [first, last] = [0, 2].map(|frame| edges(&moving[frame], |pixel| pixel == BLUE));
    assert!(first[2] < 20 && last[0] > 40 && (first[1], first[3]) == (last[1], last[3]));
    assert!(kept[0] == kept[1] && kept[0] == kept[2]);
}

#[test]
fn a_camera_in_the_file_moves_with_the_clip() {
    let folder = Folder::new();
    let mut model: serde_json::Value = serde_json::from_str(PUPPET).unwrap();
    model["cameras"] = serde_json::json!([{ "type": "perspective", "perspective": { "yfov": 0.6, "znear": 0.1 } }]);
    model["nodes"][3] = serde_json::json!({ "camera": 0, "translation": [0, 0.7, 5] });
    folder.put("puppet.gltf", &model.to_string());
    folder.succeeds(&format!("{FLAT} --animation Run --frames 2 --camera 0 -o f/{{frame}}.png"));
    let bodies: Vec<_> = numbered(&folder, "f").iter().map(|frame| edges(frame, |pixel| pixel == BLUE)).collect();
    assert_eq!(bodies[0], bodies[1]);
}

#[test]
fn each_animation_format_plays_the_same_frames() {
    let folder = Folder::with_puppet();
    for background in ["white", "transparent"] {
        let line = format!("{FLAT} --size 65x63 --turntable --frames 5 --fps 30 --background {background}");
        folder.succeeds(&format!("{line} -o f/{{frame}}.png"));
        let wanted = numbered(&folder, "f");
        let formats = [("a.gif", "", 0.0), ("a.apng", "", 0.0), ("a.png", "", 0.0), ("a.webm", "-c:v libvpx-vp9", 4.0)];
        for (name, options, most) in formats.into_iter().chain((background == "white").then_some(("a.mp4", "", 4.0))) {
            folder.succeeds(&format!("{line} -o {name}"));
            let found = played(&folder, options, name, if name == "a.mp4" { [66, 64] } else { [65, 63] });
            assert_eq!(found.len(), 5, "{name}");
            for error in found.iter().zip(&wanted).map(|(found, wanted)| mean_error(found, wanted)) {
                assert!(error <= most, "{name} on {background}: {error}");
            }
        }
    }
}

#[test]
fn a_gif_has_one_palette_and_both_formats_keep_time() {
    let folder = Folder::with_puppet();
    let open = |name| std::io::BufReader::new(std::fs::File::open(folder.path(name)).unwrap());
    for (once, frames) in [("", 30), ("--once", 31)] {
        folder.succeeds(&format!("render puppet.gltf --size 32 --animation Wave --fps 30 {once} -o a.gif"));
        folder.succeeds(&format!("render puppet.gltf --size 32 --animation Wave --fps 30 {once} -o a.apng"));
        let mut gif = gif::Decoder::new(open("a.gif")).unwrap();
        let mut delays = Vec::new();
        while let Some(frame) = gif.read_next_frame().unwrap() {
            assert!(frame.palette.is_none());
            delays.push(frame.delay);
        }
        assert_eq!((delays.len(), delays[..30].iter().sum::<u16>()), (frames, 100));
        assert_eq!(gif.repeat() == gif::Repeat::Infinite, once.is_empty());
        let apng = png::Decoder::new(open("a.apng")).read_info().unwrap();
        let (whole, first) = (apng.info().animation_control.unwrap(), apng.info().frame_control.unwrap());
        assert_eq!((whole.num_frames as usize, whole.num_plays == 0), (frames, once.is_empty()));
        assert_eq!(first.delay_den, 30 * first.delay_num);
    }
}

#[test]
fn a_still_is_written_in_the_format_of_its_name() {
    let folder = Folder::with_puppet();
    let line = format!("{FLAT} --background transparent");
    for name in ["a.png", "a.webp", "a.gif", "a.apng", "a.JPG"] {
        folder.succeeds(&format!("{line} -o {name}"));
    }
    let wanted = folder.picture("a.png");
    assert_eq!(mean_error(&folder.picture("a.webp"), &wanted), 0.0);
    for name in ["a.gif", "a.apng"] {
        let errors: Vec<_> =
            played(&folder, "", name, [64; 2]).iter().map(|found| mean_error(found, &wanted)).collect();
        assert_eq!(errors, [0.0]);
    }
    folder.succeeds(&format!("{FLAT} --background white -o white.png"));
    assert!(mean_error(&folder.picture("a.JPG"), &folder.picture("white.png")) < 3.0);
    assert_eq!(image::open(folder.path("white.png")).unwrap().color(), image::ColorType::Rgb8);
    let piped = folder.command(&format!("{line} -o -")).output().unwrap();
    assert!(piped.status.success() && piped.stdout == std::fs::read(folder.path("a.png")).unwrap());
}

#[test]
fn what_cannot_apply_is_refused_before_anything_is_written() {
    let folder = Folder::with_puppet();
    for (arguments, expected) in [
        ("-o a.tiff", "end it in .png"),
        ("-o a.mp4", "a video needs motion"),
        ("--turntable -o a.jpg", "put {frame} in the name"),
        ("--turntable -o {frame}.mp4", "take {frame} out"),
        ("--turntable -o a_%04d.png", "{frame:4}"),
        ("--turntable -o {fram}.png", "did you mean `frame`?"),
        ("--turntable -o {frame:x}.png", "number of digits"),
        ("--turntable -o {frame.png", "never closed"),
        ("--turntable -o -", "takes one still"),
        ("--timings -o -", "--timings needs"),
        ("--turntable --fps 60 -o a.gif", "at most 50"),
        ("--turntable --fps NaN -o a.gif", "frames a second must be"),
        ("--turntable --frames 0 -o a.gif", "number of frames must be"),
        ("--animation Wave --time 1 --fps 9 -o a.gif", "a still has no frames"),
        ("--in-place -o a.png", "without an animation"),
        ("--turntable --shard 1/2 -o a.gif", "cannot be split"),
        ("--shard 0/2 -o {model}.png", "from 1 to N"),
    ] {
        folder.fails(&format!("{FLAT} {arguments}"), 2, expected);
    }
    folder.fails("render builtin:cube --frames 9 -o a.gif", 2, "no animation to play");
    let outcome =
        Outcome::from(folder.command(&format!("{FLAT} --turntable -o a.mp4")).env("PATH", "").output().unwrap());
    assert!(outcome.status == 1 && outcome.stderr.contains("video needs ffmpeg"), "{}", outcome.stderr);
    assert_eq!(folder.names(), ["puppet.gltf"]);
}

#[test]
fn the_library_hands_over_frames_with_progress_and_frames_a_long_turn_from_a_sample() {
    let folder = Folder::with_puppet();
    let (mut options, mut motion, mut style) = (RendererOptions::default(), Motion::default(), Style::default());
    (options.validate, motion.turntable, motion.play, motion.frames) = (true, true, true, Some(600));
    [("background", "transparent"), ("samples", "1"), ("ink.width", "0"), ("shadow.enabled", "false")]
        .iter()
        .for_each(|(key, value)| style.set(key, value).unwrap());
    let (scene, mut fractions) = (Scene::load(folder.path("puppet.gltf")).unwrap(), Vec::new());
    let mut renderer = Renderer::with_options(&options).unwrap();
    let receive = |image: acetate::Image, progress: acetate::Progress| {
        assert_unclipped(&RgbaImage::from_raw(48, 48, image.as_bytes().to_vec()).unwrap());
        fractions.push(progress.fraction);
        Ok(())
    };
    renderer.render_frames(&scene, &style, &View::new(48, 48), &motion, receive).unwrap();
    assert_eq!((fractions.len(), fractions[299], fractions[599]), (600, 0.5, 1.0));
    renderer.close().unwrap();
}
