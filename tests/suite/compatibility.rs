//! The commands, flags, settings and JSON fields of release 0.1 keep working.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::binary::Folder;

/// Lines of `COMMAND FLAG`, with `VALUE` after a flag that takes one.
const FLAGS: &str = include_str!("../stored/interface-0.1/flags.txt");
/// Lines of `PATH TYPE`.
const FIELDS: &str = include_str!("../stored/interface-0.1/fields.txt");
/// Lines of `KEY=VALUE`.
const SETTINGS: &str = include_str!("../stored/interface-0.1/settings.txt");
const STYLES: &str = include_str!("../stored/interface-0.1/styles.txt");

/// What a command's help lists, in the form of `FLAGS`.
fn flags_of(command: &str) -> Vec<String> {
    let help = Folder::new().succeeds(&format!("help {command}"));

    let mut flags = Vec::new();
    for line in help.lines() {
        // A flag's description follows two spaces, or is indented further on lines of its own.
        let Some(usage) = line.strip_prefix("      ").or(line.strip_prefix("  ")) else { continue };
        let usage = usage.split("  ").next().unwrap();
        let value = if usage.contains(" <") { " VALUE" } else { "" };
        for flag in usage.split([' ', ',']).filter(|word| usage.starts_with('-') && word.starts_with('-')) {
            flags.push(format!("{command} {flag}{value}"));
        }
    }
    flags
}

#[test]
fn every_command_keeps_its_flags() {
    let mut released: Vec<&str> = FLAGS.lines().collect();
    if !cfg!(feature = "viewer") {
        released.retain(|line| !line.starts_with("view "));
    }
    let commands: BTreeSet<&str> = released.iter().map(|line| line.split(' ').next().unwrap()).collect();
    let present: Vec<String> = commands.into_iter().flat_map(flags_of).collect();

    released.retain(|line| !present.iter().any(|flag| flag == line));
    assert!(released.is_empty(), "these flags are gone: {released:#?}");
}

#[test]
fn every_style_and_setting_is_still_taken() {
    for name in STYLES.lines() {
        let mut style = acetate::Style::named(name).unwrap();
        for line in SETTINGS.lines() {
            let (key, value) = line.split_once('=').unwrap();
            style.set(key, value).unwrap();
            assert_eq!(style.get(key).unwrap(), value, "{key}");
        }
    }
}

/// Adds lines in the form of `FIELDS`. The keys of a table that are numbers count as the items of a list.
fn collect_fields(path: &str, value: &Value, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(table) => {
            for (key, item) in table {
                let step = if key.parse::<u32>().is_ok() { "[]".to_owned() } else { format!(".{key}") };
                collect_fields(&format!("{path}{step}"), item, fields);
            }
            return;
        }
        Value::Array(items) => {
            for item in items {
                collect_fields(&format!("{path}[]"), item, fields);
            }
            "array"
        }
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    fields.insert(format!("{path} {kind}"));
}

#[test]
fn the_json_keeps_its_fields_and_their_types() {
    let folder = Folder::with_puppet();
    let sprites = "sprites puppet.gltf --animation all --frames 2 --directions 2 --size 16";
    folder.put("info.json", &folder.succeeds("info puppet.gltf --json"));
    folder.succeeds(&format!("{sprites} --once Fall --normals --depth --trim -o maps.png"));
    folder.succeeds(&format!("{sprites} --max-size 32 -o pages.png"));
    folder.succeeds("bench builtin:cube --suite styles,strip --style cel --size 16 --frames 2 --json bench.json");

    let mut present = BTreeSet::new();
    for (command, file) in [("info", "info"), ("sprites", "maps"), ("sprites", "pages"), ("bench", "bench")] {
        let bytes = std::fs::read(folder.path(format!("{file}.json"))).unwrap();
        collect_fields(command, &serde_json::from_slice(&bytes).unwrap(), &mut present);
    }

    // Not every device counts its pipeline's work.
    let has_no_statistics = present.contains("bench.results[].pipeline_statistics null");
    let mut released: Vec<&str> = FIELDS.lines().collect();
    if has_no_statistics {
        released.retain(|line| !line.starts_with("bench.results[].pipeline_statistics."));
    }

    released.retain(|line| !present.contains(*line));
    assert!(released.is_empty(), "these fields are gone or have another type: {released:#?}");
}
