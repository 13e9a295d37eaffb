//! Exports, their previews and their commands.

use super::*;
use crate::viewer::playback::ClipChoice;

fn exporting(puppet: &Path) -> Headless {
    let mut window = Headless::open(puppet.to_str().unwrap());
    let options = &mut window.session.exports.job_options;
    options.size = [96, 64];
    options.fps = 3;
    options.turn_seconds = 1;
    options.sheet.size = Some([32; 2]);
    options.sheet.directions = 2;
    options.sheet.fps = Some(2.0);

    let document = &mut window.session.document;
    document.playback.choose(ClipChoice::Listed(0), document.scene.as_ref().unwrap());
    document.playback.scrub(0.25);
    window.click("Export");
    window
}

#[test]
fn each_kind_has_a_preview_and_writes_what_its_command_writes() {
    let (folder, puppet) = puppet_file();
    let mut window = exporting(&puppet);
    for (kind, extension, frames) in
        [("SVG", "svg", 1), ("Turntable", "gif", 12), ("Clip", "gif", 12), ("Sprites", "png", 1), ("Picture", "png", 1)]
    {
        window.click(kind);
        let preview = window.session.exporter.preview.clone().unwrap().unwrap();
        assert_eq!(preview.frames.len(), frames, "{kind}");
        assert!(preview.frames[0].pixels.iter().any(|pixel| pixel[2].saturating_sub(pixel[0]) > 100), "{kind}");

        window.click("Export…");
        window.enter(folder.path().join(kind).to_str().unwrap());
        let copied = folder.path().join("copied").with_extension(extension);
        window.run_copied_command(&copied);
        let exported = std::fs::read(folder.path().join(kind).with_extension(extension)).unwrap();
        assert!(exported == std::fs::read(&copied).unwrap(), "{kind}");
    }
}

#[test]
fn cancelling_ends_an_export_and_leaves_the_old_file() {
    let (folder, puppet) = puppet_file();
    let output = folder.path().join("turn.gif");
    std::fs::write(&output, "old").unwrap();
    let mut window = exporting(&puppet);
    window.click("Turntable");
    let options = &mut window.session.exports.job_options;
    options.fps = 50;
    options.turn_seconds = 120;

    window.session.start_job(&output);
    while window.session.exporter.running.as_ref().unwrap().fraction == 0.0 {
        window.wakes.recv_timeout(PATIENCE).unwrap();
        window.step(Vec::new());
    }
    window.click("Cancel");

    assert_eq!(window.session.messages.notice, "Cancelled the export");
    assert_eq!(std::fs::read(&output).unwrap(), b"old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn the_picker_names_every_file_that_a_sheet_would_replace() {
    let (folder, puppet) = puppet_file();
    for name in ["hero.json", "hero.tres"] {
        std::fs::write(folder.path().join(name), "mine").unwrap();
    }
    let mut window = exporting(&puppet);
    window.click("Sprites");
    window.click("Godot");
    window.click("Export…");
    window.step(vec![Event::Text(folder.path().join("hero").display().to_string())]);
    window.settle();
    assert!(window.place_of("This replaces hero.json, hero.tres.").is_some());
}

#[test]
fn an_export_spares_the_files_of_the_scene_and_of_every_open_style() {
    let (folder, puppet) = puppet_file();
    let ramp = folder.path().join("ramp.png");
    Image::filled(2, 1, [9; 4]).save(&ramp).unwrap();
    let look = folder.path().join("look.toml");
    std::fs::write(&look, "toon.ramp = 'ramp.png'").unwrap();
    std::fs::hard_link(&puppet, folder.path().join("link.png")).unwrap();

    let mut window = exporting(&puppet);
    window.session.open(look);
    window.session.styles.chosen = 0;
    for (kind, name) in [("Picture", "ramp.png"), ("Picture", "link.png"), ("Sprites", "ramp.png")] {
        window.click(kind);
        window.session.start_job(&folder.path().join(name));
        while window.session.exporter.running.is_some() {
            window.wakes.recv_timeout(PATIENCE).unwrap();
            window.session.receive().unwrap();
        }
        let (_, error) = window.session.messages.errors.pop_first().unwrap();
        assert!(error.to_string().contains("one of the files that are read"), "{error}");
    }
    window.session.save_style(&puppet);
    assert_eq!(std::fs::read_to_string(&puppet).unwrap(), PUPPET);
}
