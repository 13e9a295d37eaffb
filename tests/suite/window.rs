//! The real window, driven as a user would and compared pixel for pixel with `acetate render`.

use crate::binary::{Folder, Outcome};
use crate::desktop::{Desktop, Viewer, without_display};
use crate::wedge;

const ORANGE: [f32; 3] = [0.9, 0.4, 0.1];
const BLUE: [f32; 3] = [0.1, 0.3, 0.9];
/// What the panel and the bars leave of a 600x264 window, for a model with clips.
const PICTURE: &str = "--size 260x200";

fn with_wedge() -> Desktop {
    let desktop = Desktop::x11();
    desktop.write("wedge.glb", wedge::glb(ORANGE));
    desktop
}

fn view<'a>(desktop: &'a Desktop, arguments: &str) -> Viewer<'a> {
    desktop.view(&mut desktop.command(&format!("view {arguments} --size 600x264")))
}

fn drag(button: u32, [x, y]: [u32; 2]) -> String {
    format!("mousemove 100 100 mousedown {button} mousemove {x} {y} mouseup {button}")
}

/// The three numbers after an option.
fn vector(line: &str, option: &str) -> glam::DVec3 {
    let text = line.split(' ').skip_while(|word| *word != option).nth(1).unwrap_or_else(|| panic!("{option}: {line}"));
    glam::DVec3::from_slice(&text.split(',').map(|number| number.parse().unwrap()).collect::<Vec<f64>>())
}

#[test]
fn the_mouse_moves_camera_and_light_and_the_command_reproduces_it() {
    let desktop = Desktop::x11();
    desktop.write("it's$a;wedge.glb", wedge::glb(ORANGE));
    let mut viewer = view(&desktop, "it's$a;wedge.glb --set materials.paint.ink.color=#204060");
    let home = desktop.rendered(&format!("it's$a;wedge.glb --set materials.paint.ink.color=#204060 {PICTURE}"));
    viewer.shows(&home);
    let camera = |line: &str| {
        (vector(line, "--camera-position") - vector(line, "--camera-target"), vector(line, "--camera-target"))
    };

    viewer.act(&drag(1, [175, 100]));
    let (back, target) = camera(&viewer.reproduces());
    assert!(back.x.abs() < 1e-3 * back.z, "75 points undo the usual 30 degrees: {back}");

    viewer.act(&format!("{} {} click 4", drag(2, [120, 100]), drag(3, [120, 100])));
    let (nearer, panned) = camera(&viewer.reproduces());
    assert!(nearer.length() < 0.9 * back.length() && nearer.angle_between(back) < 1e-3, "{back} {nearer}");
    assert!(panned.x < target.x - 0.3, "{target} {panned}");

    viewer.act("key Return");
    viewer.shows(&home);
    viewer.act(&format!("key 5 {} keydown shift {} keyup shift", drag(1, [80, 120]), drag(1, [200, 100])));
    let line = viewer.reproduces();
    assert!(line.contains("--orthographic") && line.contains("light.azimuth="), "{line}");
    viewer.quits();
}

#[test]
fn styles_change_split_edit_and_save() {
    let desktop = with_wedge();
    let [toon, anime] =
        ["toon", "anime"].map(|style| desktop.rendered(&format!("wedge.glb --style {style} {PICTURE}")));
    let mut viewer = view(&desktop, "wedge.glb");
    viewer.act("key s");
    viewer.shows(&anime);
    viewer.act("key shift+s v");
    viewer.shows_where(&toon, |x, y| x < 115 && y > 40);
    viewer.shows_where(&anime, |x, y| x > 145 && y > 40);

    // The background's field in the panel. Its digits are also the keys of views, which must not fire.
    viewer.act("key v mousemove 500 217 click 1 key ctrl+a type #135791");
    viewer.act("key Return");
    let edited = desktop.rendered(&format!("wedge.glb --style toon --background #135791 {PICTURE}"));
    viewer.shows(&edited);
    viewer.act("key F12 ctrl+s type mine");
    viewer.act("key Return");
    viewer.says("wedge-1.png");
    assert!(desktop.folder.picture("wedge-1.png") == edited);
    viewer.wait_for("the style file", |_| desktop.folder.path("mine.toml").exists().then_some(()));
    assert!(desktop.rendered(&format!("wedge.glb --style mine.toml {PICTURE}")) == edited);
    viewer.quits();
}

#[test]
fn saved_files_reload_and_broken_ones_keep_the_last_picture() {
    let desktop = with_wedge();
    let expected = || desktop.rendered(&format!("wedge.glb --style look.toml {PICTURE}"));
    desktop.write("look.toml", "base = 'cel'");
    let mut viewer = view(&desktop, "wedge.glb --style look.toml");
    viewer.shows(&expected());

    // As editors save: under another name, then renamed.
    desktop.write("draft", "base = 'cel'\nbackground = 'teal'");
    std::fs::rename(desktop.folder.path("draft"), desktop.folder.path("look.toml")).unwrap();
    let last_good = expected();
    viewer.shows(&last_good);

    for (file, contents, error) in
        [("wedge.glb", &wedge::glb(BLUE)[..90], "wedge.glb: "), ("look.toml", b"base = ", "line 1")]
    {
        desktop.write(file, contents);
        viewer.complains(error);
        viewer.act("key Escape");
        viewer.shows(&last_good);
    }
    desktop.write("wedge.glb", wedge::glb(BLUE));
    desktop.write("look.toml", "base = 'unlit'");
    viewer.shows(&expected());

    viewer.act("key ctrl+o type builtin:cube");
    viewer.act("key Return");
    viewer.shows(&desktop.rendered("builtin:cube --style unlit --size 260x232"));
    viewer.quits();
}

/// Two wedges, of which the second slides, and then whatever else is said of it.
fn two_wedges(more: &str) -> String {
    format!("[[model]]\nfile = 'wedge.glb'\n\n[[model]]\nfile = 'parts/other.glb'\nanimation = 'Slide'\n{more}")
}

fn with_scene_file() -> Desktop {
    let desktop = with_wedge();
    std::fs::create_dir(desktop.folder.path("parts")).unwrap();
    desktop.write("parts/other.glb", wedge::glb(BLUE));
    desktop.write("two.scene.toml", two_wedges("position = [0, 2, 0]"));
    desktop
}

#[test]
fn a_scene_file_reloads_with_each_of_its_models() {
    let desktop = with_scene_file();
    desktop.write("third.glb", wedge::glb(ORANGE));
    let expected = || desktop.rendered(&format!("two.scene.toml {PICTURE}"));
    let mut viewer = view(&desktop, "two.scene.toml");
    let mut shown = expected();
    viewer.shows(&shown);

    for (file, contents) in [
        ("two.scene.toml", two_wedges("position = [3, 0, 0]").into_bytes()),
        ("parts/other.glb", wedge::glb([0.1, 0.8, 0.2])),
        // A model that the scene did not have at first is watched too.
        ("two.scene.toml", two_wedges("[[model]]\nfile = 'third.glb'\nposition = [0, 2, 0]").into_bytes()),
        ("third.glb", wedge::glb(BLUE)),
    ] {
        desktop.write(file, contents);
        let changed = expected();
        assert!(changed != shown, "{file}");
        viewer.shows(&changed);
        shown = changed;
    }

    desktop.write("two.scene.toml", two_wedges("position = [3, 0"));
    viewer.complains("two.scene.toml: line 7");
    viewer.act("key Escape");
    viewer.shows(&shown);
    viewer.quits();
}

#[test]
fn a_scene_plays_its_models_own_clips_and_the_command_reproduces_it() {
    let desktop = with_scene_file();
    let scrub_to_end = "mousemove 300 216 mousedown 1 mousemove 450 216 mouseup 1";

    let mut viewer = desktop.view(&mut desktop.command("view two.scene.toml --style cel --size 800x264"));
    viewer.shows(&desktop.rendered("two.scene.toml --style cel --size 460x200"));
    viewer.act(&format!("key space {scrub_to_end}"));
    let line = viewer.reproduces();
    assert!(line.ends_with("--time 2") && !line.contains("--animation"), "{line}");
    viewer.act(&format!("key w {scrub_to_end}"));
    assert!(viewer.reproduces().ends_with("--animation Slide --time 2"));
    viewer.quits();

    let mut viewer = view(&desktop, "two.scene.toml --animation wedge/Slide --time 1");
    viewer.shows(&desktop.rendered(&format!("two.scene.toml --animation wedge/Slide --time 1 {PICTURE}")));
    assert!(viewer.reproduces().ends_with("--animation wedge/Slide --time 1"));
    viewer.quits();
}

#[test]
fn attachments_and_textures_reload_and_are_in_the_command() {
    let desktop = with_wedge();
    let paint = |rgb| image::RgbImage::from_pixel(2, 2, image::Rgb(rgb)).save(desktop.folder.path("skin.png")).unwrap();
    desktop.write("body.obj", "o body\nv 0 0 0\nv 3 0 0\nv 0 3 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    paint([200, 30, 30]);

    let arguments = "body.obj --attach body=wedge.glb --texture skin.png";
    let expected = || desktop.rendered(&format!("{arguments} {PICTURE}"));
    let mut viewer = view(&desktop, arguments);
    let first = expected();
    viewer.shows(&first);

    paint([30, 200, 30]);
    let repainted = expected();
    assert!(repainted != first);
    viewer.shows(&repainted);

    desktop.write("wedge.glb", wedge::glb(BLUE));
    let reattached = expected();
    assert!(reattached != repainted);
    viewer.shows(&reattached);

    viewer.reproduces();
    viewer.quits();
}

#[test]
fn a_clip_plays_and_scrubs_and_then_the_window_rests() {
    let desktop = with_wedge();
    let mut viewer = desktop.view(&mut desktop.command("view wedge.glb --style cel --size 800x264"));
    viewer.shows(&desktop.rendered("wedge.glb --style cel --size 460x200"));
    viewer.act("key space l");
    viewer.comes_to_life();
    let line = viewer.reproduces();
    assert!(line.contains("--animation Slide") && line.contains("--time") && line.contains("light.azimuth"), "{line}");
    viewer.act("mousemove 300 216 mousedown 1 mousemove 450 216 mouseup 1");
    assert!(viewer.reproduces().ends_with("--animation Slide --time 2"));
    viewer.comes_to_rest();
    viewer.quits();
}

#[test]
fn it_survives_resizing_and_hiding_at_twice_the_density() {
    let desktop = with_wedge();
    let mut command = desktop.command("view wedge.glb --style cel --size 600x264");
    let mut viewer = desktop.view(command.env("WINIT_X11_SCALE_FACTOR", "2"));
    viewer.shows(&desktop.rendered("wedge.glb --style cel --size 520x400"));
    for step in 0..24 {
        viewer.act(&format!("windowsize ID {} {}", 1 + step * 331 % 1100, 1 + step * 173 % 500));
    }
    viewer.act("windowunmap --sync ID windowsize ID 301 203 windowmap --sync ID windowfocus --sync ID key p");
    viewer.shows(&desktop.rendered("wedge.glb --style cel --size 301x203"));
    viewer.quits();
}

#[test]
fn the_benchmark_presents_on_x11_and_wayland() {
    for desktop in [Desktop::x11(), Desktop::wayland()] {
        let line = "bench builtin:cube --style cel --size 64 --size 96x48 --frames 4 --present-mode fifo";
        let outcome = desktop.run(line);
        assert!(outcome.status == 0 && outcome.stdout.contains("window, fifo"), "{}", outcome.stderr);
    }
}

#[test]
fn a_model_alone_opens_the_window_which_exports_it() {
    let desktop = with_wedge();
    let mut viewer = desktop.view(&mut desktop.command("wedge.glb --size 600x264 --validate"));
    viewer.shows(&desktop.rendered(&format!("wedge.glb {PICTURE}")));
    viewer.act("key ctrl+e ctrl+e type mine");
    viewer.act("key Return");
    viewer.wait_for("the export", |_| desktop.folder.path("mine.png").exists().then_some(()));
    assert!(desktop.folder.picture("mine.png") == desktop.rendered("wedge.glb"));
    viewer.quits();
}

#[test]
fn what_cannot_start_says_why() {
    let no_display = Outcome::from(without_display(&mut Folder::new().command("view")).output().unwrap());
    assert!(no_display.stderr.contains("no display") && no_display.stderr.contains("acetate render"));
    assert_eq!(no_display.status, 1);
    let desktop = Desktop::x11();
    for (line, status, expected) in [("view gone.glb", 1, "no such file"), ("view --camera 3", 2, "unknown camera")] {
        let outcome = desktop.run(&format!("{line} --size 64"));
        assert!(outcome.status == status && outcome.stderr.contains(expected), "{line}: {}", outcome.stderr);
    }
}
