//! The commands' ordinary output, and their errors.

use crate::binary::{Folder, Outcome};

#[test]
fn a_render_has_the_size_asked_for_and_prints_its_passes() {
    let folder = Folder::new();
    let timings =
        folder.succeeds("render builtin:torus:24 -o out.png --size 64x48 --style strip --azimuth -20 --timings");
    assert_eq!(folder.picture("out.png").dimensions(), (64, 48));
    for pass in ["upload", "strip-compute", "strip", "finish", "total"] {
        assert!(
            timings.lines().any(|line| line.split_whitespace().next() == Some(pass) && line.ends_with(" ms")),
            "{timings}"
        );
    }
}

#[test]
fn each_failure_names_its_cause_and_leaves_the_old_picture() {
    let folder = Folder::new();
    std::fs::write(folder.path("out.png"), "old").unwrap();
    std::fs::write(folder.path("cut.glb"), b"glTF\x02\0\0\0\xff\xff\0\0").unwrap();
    std::fs::write(folder.path("look.toml"), "version = 1\n[cel]\nshade = 3").unwrap();
    for (arguments, status, expected) in [
        ("missing.glb", 1, "missing.glb"),
        ("cut.glb", 1, "cut.glb"),
        ("builtin:cube --style cell", 2, "did you mean `cel`?"),
        ("builtin:cube --style look.toml", 1, "look.toml: unknown setting `cel.shade`; did you mean `cel.shades`?"),
        ("builtin:cube --set cel.shades=0", 2, "cel.shades: must be a whole number from 1 to 256"),
        ("builtin:cube --set strip.ramp=gone.png", 1, "gone.png"),
        ("builtin:cube --azimuth NaN", 2, "the azimuth must be a finite number"),
        ("builtin:cube --light-direction 0,0,0", 2, "must not be 0,0,0"),
        ("builtin:cube --camera-position 1,1,1 --camera-target 1,1,1", 2, "must differ"),
        ("builtin:cube --size 200001x8", 2, "past the limit"),
        ("builtin:cube --size 0x8", 2, "WxH"),
        ("builtin:cube --samples 3", 2, "must be one of 1, 2, 4, 8, 16"),
        ("builtin:cube --set materials.cub.color=red --strict", 2, "did you mean `cube`?"),
        ("builtin:cube --hide * --strict", 2, "nothing is left to draw"),
        ("builtin:cube --device no-such-card", 2, "unknown device"),
        ("builtin:cube --animation walk", 2, "unknown animation `walk`"),
    ] {
        folder.fails(&format!("render -o out.png {arguments}"), status, expected);
    }
    folder.fails("render builtin:cube --size 8 -o out.png/inside.png", 1, "out.png");
    assert_eq!(std::fs::read(folder.path("out.png")).unwrap(), b"old");
    assert_eq!(folder.names(), ["cut.glb", "look.toml", "out.png"]);
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_driver_it_says_what_to_install() {
    let folder = Folder::new();
    let mut command = folder.command("devices");
    let outcome = Outcome::from(
        command.env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json").output().unwrap(),
    );
    assert_eq!(outcome.status, 1);
    assert!(
        outcome.stderr.contains("mesa-vulkan-drivers") && outcome.stderr.lines().count() == 2,
        "{}",
        outcome.stderr
    );
}

#[test]
#[cfg(unix)]
fn a_damaged_or_unwritable_pipeline_cache_changes_nothing() {
    let folder = Folder::new();
    let render = |cache: &str| {
        let status =
            folder.command("render builtin:cube -o out.png --size 32").env("ACETATE_CACHE_DIR", cache).status();
        assert!(status.unwrap().success());
        folder.picture("out.png")
    };
    let first = render("cache");
    let files: Vec<_> = std::fs::read_dir(folder.path("cache")).unwrap().collect();
    assert_eq!(files.len(), 1);
    std::fs::write(files[0].as_ref().unwrap().path(), [0xff; 100]).unwrap();
    assert_eq!(render("cache"), first);
    assert_eq!(render("/dev/null/cache"), first);
}

#[test]
fn listings_show_what_there_is() {
    let folder = Folder::new();
    assert!(folder.succeeds("styles").contains("cel.shades = 4  (1 to 256)\n      The number of bands."));
    assert!(folder.succeeds("styles manga").contains("pattern.kind = halftone"));
    assert!(folder.succeeds("devices").contains('*'));
    assert!(folder.succeeds("completions bash").contains("--camera-position"));
    let info: serde_json::Value = serde_json::from_str(&folder.succeeds("info builtin:cube --json")).unwrap();
    assert_eq!(
        (&info["triangles"], &info["bounds"]["max"][1], &info["nodes"][0]["name"]),
        (&12.into(), &1.0.into(), &"cube".into())
    );
}

#[test]
fn the_settings_in_the_manual_are_the_real_ones() {
    let manual = include_str!("../../docs/settings.md").replace("\r\n", "\n");
    assert!(manual.ends_with(&Folder::new().succeeds("styles --markdown")), "run scripts/pictures");
}
