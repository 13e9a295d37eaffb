//! Many models, shards, resuming, and what a kill or a full disk leaves behind.

use std::process::Command;
use std::sync::atomic::{AtomicU64, Ordering};

use acetate::{Batch, Renderer, RendererOptions, Scene, View};

use crate::binary::{Folder, Outcome};
use crate::puppet::PUPPET;

#[test]
fn a_bad_model_is_reported_and_the_rest_go_on() {
    let folder = Folder::new();
    for (name, text) in [("a.gltf", PUPPET), ("b.glb", "glTF"), ("deep/c.GLTF", PUPPET), ("._a.glb", ""), ("a.txt", "")]
    {
        folder.put(&format!("in/{name}"), text);
    }
    let outcome = folder.run("render in gone.obj builtin:cube --size 16 -o out/{model}.png");
    let lines: Vec<&str> = outcome.stderr.lines().collect();
    assert!(outcome.status == 1 && lines[0].contains("b.glb") && lines[1].contains("gone.obj"), "{lines:?}");
    assert_eq!(lines[2..], ["error: 2 of 5 models failed"]);
    assert_eq!(folder.names_in("out"), ["a.png", "c.png", "cube.png"]);
    folder.fails("render builtin:cube in/a.gltf --animation Wave --size 16 -o waving/{model}.gif", 1, "1 of 2");
    assert_eq!(folder.names_in("waving"), ["a.gif"]);
    folder.fails("render out -o {model}.png", 1, "holds no glTF");
    let outcome = folder.run("render builtin:cube builtin:torus --size 200001x8 -o {model}.png");
    assert_eq!((outcome.status, outcome.stderr.lines().count()), (2, 1), "{}", outcome.stderr);
}

#[test]
fn two_models_with_one_name_are_refused_before_any_work() {
    let folder = Folder::new();
    ["in/a.gltf", "in/one/x.gltf", "in/two/x.gltf"].iter().for_each(|name| folder.put(name, PUPPET));
    folder.fails("render in -o out/{model}.png", 2, "x.png; use {path} in place of {model}");
    folder.fails("render in -o out/{model}.png --shard 1/3", 2, "would both be written");
    folder.fails("render in -o out.png", 2, "put {model} in");
    folder.fails("render in --turntable -o {model}{frame}.png", 2, "put a _ between");
    assert_eq!(folder.names(), ["in"]);
    folder.succeeds("render in --size 16 -o out/{path}.png");
    assert_eq!(folder.names_in("out/two"), ["x.gltf.png"]);
}

#[test]
#[cfg(unix)]
fn shards_under_gnu_parallel_equal_a_single_run_byte_for_byte() {
    let folder = Folder::with_puppet();
    for (work, name, files) in [
        ("puppet.gltf --turntable --animation Wave --frames 7", "{frame:4}.png", 7),
        ("puppet.gltf builtin:knot:24 --orbit-light --frames 4", "{model}_{frame}.png", 8),
        ("puppet.gltf builtin:cube builtin:bricks builtin:torus:24 --turntable --frames 3", "{model}.gif", 4),
    ] {
        let line = |to: &str| format!("render {work} --size 48 --set shadow.ground=true -o {files}/{to}/{name}");
        folder.succeeds(&line("whole"));
        let shard = folder.command(&format!("{} --shard {{}}/3", line("parts")));
        let mut parallel = Command::new("parallel");
        parallel.arg("-q").arg(shard.get_program()).args(shard.get_args()).args([":::", "1", "2", "3"]);
        let outcome =
            Outcome::from(parallel.current_dir(folder.path("")).output().expect("this test needs GNU parallel"));
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        let whole = folder.files_in(&format!("{files}/whole"));
        assert!(whole.len() == files && whole == folder.files_in(&format!("{files}/parts")), "{work}");
        folder.succeeds(&format!("{} --shard 2/3", line("one")));
        assert!((1..=files.div_ceil(3)).contains(&folder.names_in(&format!("{files}/one")).len()));
    }
}

#[test]
fn skipping_leaves_what_is_there_and_does_not_read_its_model() {
    let folder = Folder::with_puppet();
    [("bad.glb", "glTF"), ("out/bad.png", "kept"), ("out/puppet.png", "")]
        .iter()
        .for_each(|file| folder.put(file.0, file.1));
    folder.succeeds("render bad.glb puppet.gltf --size 16 --skip-existing -o out/{model}.png");
    assert_eq!(folder.files_in("out")[0].1, b"kept");
    assert_eq!(folder.picture("out/puppet.png").width(), 16);
}

/// Starts a command, and signals it once `out` holds this many files. Returns the signal that ended it.
#[cfg(unix)]
fn interrupt(folder: &Folder, line: &str, files: usize, signal: &str) -> Option<i32> {
    let mut child = folder.command(line).spawn().unwrap();
    while std::fs::read_dir(folder.path("out")).map_or(0, Iterator::count) < files {
        assert!(child.try_wait().unwrap().is_none(), "it ended too soon");
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
    std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap())
}

#[test]
#[cfg(unix)]
fn a_killed_run_leaves_only_whole_frames_and_resumes_to_the_same_bytes() {
    let folder = Folder::with_puppet();
    let line = |to: &str| format!("render puppet.gltf --size 48 --turntable --frames 150 -o {to}/{{frame:4}}.png");
    let finals = || Vec::from_iter(folder.files_in("out").into_iter().filter(|file| !file.0.ends_with(".part")));
    folder.succeeds(&line("whole"));
    let whole = folder.files_in("whole");
    assert_eq!(interrupt(&folder, &line("out"), 4, "KILL"), Some(9));
    let left = finals();
    assert!(left.len() < whole.len() && whole.starts_with(&left));
    folder.succeeds(&(line("out") + " --skip-existing"));
    assert!(finals() == whole);
}

#[test]
#[cfg(unix)]
fn an_interrupt_leaves_the_old_file_and_no_temporary() {
    for (name, signal, number) in [("a.gif", "INT", 2), ("a.apng", "TERM", 15), ("a.mp4", "TERM", 15)] {
        let folder = Folder::new();
        folder.put(&format!("out/{name}"), "old");
        let line = format!("render builtin:cube --size 32 --turntable --frames 100000 -o out/{name}");
        assert_eq!(interrupt(&folder, &line, 2, signal), Some(number));
        assert_eq!(folder.files_in("out"), [(name.to_owned(), b"old".to_vec())]);
    }
}

#[test]
#[cfg(unix)]
fn with_no_room_to_write_the_old_files_stay_and_nothing_else() {
    let spin = "render builtin:knot:24 --size 96 --turntable --frames 6";
    for (line, name) in [
        ("render builtin:knot:24 --size 96", "a.png"),
        ("render builtin:cube --style unlit --samples 1 --size 40000x16", "a.png"),
        (spin, "a.gif"),
        (spin, "a.apng"),
        (spin, "a.mp4"),
        // Its picture would fit, but its JSON does not.
        ("sprites builtin:cube --size 6 --style unlit --samples 1", "a.png"),
    ] {
        let folder = Folder::new();
        folder.put(&format!("out/{name}"), "old");
        let inner = folder.command(&format!("{line} -o out/{name}"));
        let mut limited = Command::new("sh");
        limited.args(["-c", "ulimit -f 2 && exec \"$@\"", "sh"]).arg(inner.get_program()).args(inner.get_args());
        // The limit would cut the caches short too.
        limited.env("ACETATE_CACHE_DIR", "cache").env("XDG_CACHE_HOME", folder.path("cache"));
        // SwiftShader keeps its compiled shaders in a memory file, and dies of the limit before anything is written.
        limited.env_remove("VK_ICD_FILENAMES").env_remove("VK_DRIVER_FILES");
        let outcome = Outcome::from(
            limited.env("MESA_SHADER_CACHE_DISABLE", "true").current_dir(folder.path("")).output().unwrap(),
        );
        assert!(outcome.status == 1 && outcome.stderr.contains("cannot write out/a."), "{name}: {}", outcome.stderr);
        assert_eq!(folder.files_in("out"), [(name.to_owned(), b"old".to_vec())]);
    }
}

#[test]
fn the_library_reports_progress_and_loads_only_one_model_ahead() {
    let folder = Folder::new();
    let mut batch = Batch::new((0..20).map(|index| format!("{index}.glb")), folder.path("{model}.png"));
    let mut options = RendererOptions::default();
    (batch.view, options.validate) = (View::new(16, 16), true);
    let (mut renderer, loaded, mut seen) = (Renderer::with_options(&options).unwrap(), AtomicU64::new(0), Vec::new());
    let load = |path: &std::path::Path| match loaded.fetch_add(1, Ordering::SeqCst) {
        7 => Scene::load(path),
        _ => Scene::load("builtin:cube"),
    };
    let progress = |progress: acetate::Progress| {
        seen.push((progress.fraction, progress.failure.is_some()));
        assert!(loaded.load(Ordering::SeqCst) <= seen.len() as u64 + 1);
    };
    let report = batch.run(&mut renderer, load, progress).unwrap();
    assert_eq!((report.files, report.models, report.failures[0].0.to_str()), (19, 20, Some("7.glb")));
    assert_eq!(seen, (1..=20).map(|done| (f64::from(done) / 20.0, done == 8)).collect::<Vec<_>>());
    renderer.close().unwrap();
}
