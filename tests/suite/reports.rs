//! `acetate bench`, its reports, and `acetate compare`.

use serde_json::{Value, json};

use crate::binary::{Folder, Outcome};
use crate::wedge;

const VERSION_1: &str = include_str!("../reports/version-1.json");
const QUICK: &str = "--size 48 --frames 3 --warmup 1";

fn read(folder: &Folder, name: &str) -> String {
    std::fs::read_to_string(folder.path(name)).unwrap()
}

fn results(options: &str) -> Vec<Value> {
    let report: Value = serde_json::from_str(&Folder::new().succeeds(&format!("bench {options} --json -"))).unwrap();
    report["results"].as_array().unwrap().clone()
}

fn passes(case: &Value) -> Vec<&str> {
    case["passes"].as_array().unwrap().iter().map(|pass| pass["name"].as_str().unwrap()).collect()
}

/// The keys of all objects, each as its path.
fn fields(value: &Value, path: &str) -> Vec<String> {
    match value {
        Value::Object(object) => {
            object.iter().flat_map(|(key, inner)| fields(inner, &format!("{path}/{key}"))).collect()
        }
        Value::Array(items) => items.first().map_or(Vec::new(), |first| fields(first, &format!("{path}/0"))),
        _ => vec![path.to_owned()],
    }
}

#[test]
fn every_report_has_the_cases_and_a_hostile_name_stays_text() {
    let (folder, name) = (Folder::new(), if cfg!(windows) { "=1+1,&x.glb" } else { "<script>=1+1,\"x\".glb" });
    std::fs::write(folder.path(name), wedge::glb([0.8, 0.2, 0.1])).unwrap();
    let outputs = "--json r.json --csv r.csv --trace trace.json --html r.html";
    let table = folder.succeeds(&format!("bench {name} --style toon --style cel {QUICK} --size 64x32 {outputs}"));
    assert_eq!(table.matches(name).count(), 4, "{table}");

    let report: Value = serde_json::from_str(&read(&folder, "r.json")).unwrap();
    let (case, cases) = (&report["results"][0], report["results"].as_array().unwrap());
    assert_eq!((&report["version"], cases.len()), (&json!(1), 4));
    assert_eq!([&case["model"], &case["style"], &case["triangles"]], [&json!(name), &json!("toon"), &json!(4)]);
    assert_eq!(passes(case), ["shadow", "toon", "ink-edges", "ink", "finish"]);
    for case in cases {
        let time = |series: &str, statistic: &str| case[series][statistic].as_f64().unwrap();
        assert!(["min", "median", "p95", "p99", "max"].map(|statistic| time("frame_ms", statistic)).is_sorted());
        assert!(0.0 < time("gpu_ms", "median") && time("gpu_ms", "median") < time("frame_ms", "median"), "{case}");
    }

    let csv = read(&folder, "r.csv");
    let cell = if cfg!(windows) { "\"'=1+1,&x.glb\"" } else { "\"<script>=1+1,\"\"x\"\".glb\"" };
    assert!(csv.lines().nth(1).unwrap().starts_with(&format!("toon,,{cell},48,48,4,1,4,")), "{csv}");
    let columns = |line: &str| line.split('"').step_by(2).collect::<String>().split(',').count();
    assert!(csv.lines().all(|line| columns(line) == columns(csv.lines().next().unwrap())), "{csv}");

    let trace: Value = serde_json::from_str(&read(&folder, "trace.json")).unwrap();
    let count = |category: &str, text: &str| {
        let events = trace["traceEvents"].as_array().unwrap().iter();
        events.filter(|event| event["cat"] == category && event["name"].as_str().unwrap().contains(text)).count()
    };
    assert_eq!([count("cpu", name), count("cpu", "record"), count("gpu", "shadow")], [4, 12, 6]);

    let page = read(&folder, "r.html");
    assert!(page.contains("=1+1,&") && !page.contains(name) && !page.contains("<script") && !page.contains("http://"));
    assert_eq!(page.matches("src=\"data:image/png;base64,iVBOR").count(), 4);
    assert!(page.contains("Frame time by picture size"));
    assert!(folder.succeeds("compare r.json r.json --threshold 0").contains(name));
}

#[test]
fn the_strip_pass_runs_only_while_something_moves() {
    let [moving, still] =
        ["", "--still"].map(|flag| results(&format!("builtin:torus:12 --suite strip {QUICK} {flag}")));
    let techniques: Vec<&Value> = moving.iter().map(|case| &case["technique"]).collect();
    assert_eq!(techniques, ["compute", "cpu-loop", "per-pixel"]);
    let computes =
        |cases: &[Value]| cases.iter().map(|case| passes(case).contains(&"strip-compute")).collect::<Vec<_>>();
    assert_eq!((computes(&moving), computes(&still)), (vec![true, true, false], vec![false; 3]));
    assert_eq!(passes(&moving[2]), ["toon", "finish"], "per pixel, nothing but the ramp is on");
}

#[test]
fn copies_multiply_the_work_and_memory_stays_flat() {
    let cases = results("builtin:cube --style strip --size 16 --samples 1 --instances 1,7 --frames 200");
    for (case, copies) in cases.iter().zip([1, 7]) {
        assert_eq!([&case["triangles"], &case["frames"], &case["memory_growth_bytes"]], [12 * copies, 200, 0]);
        let counts = &case["pipeline_statistics"];
        assert!(counts.is_null() || counts["input_primitives"] == 12 * copies, "{counts}");
    }
}

#[test]
fn a_version_1_report_still_opens_and_its_fields_are_still_written() {
    let folder = Folder::new();
    std::fs::write(folder.path("old.json"), VERSION_1).unwrap();
    folder.succeeds(&format!("bench builtin:cube --style toon {QUICK} --json new.json"));
    assert!(folder.succeeds("compare old.json new.json").contains("toon, builtin:cube, 48x48 4x"));
    let new: Value = serde_json::from_str(&read(&folder, "new.json")).unwrap();
    let is_counted = new["device"]["pipeline_statistics"] == true;
    for field in fields(&serde_json::from_str(VERSION_1).unwrap(), "") {
        assert!(new.pointer(&field).is_some() || (field.contains("/pipeline_statistics/") && !is_counted), "{field}");
    }
}

fn compare_with(change: impl FnOnce(&mut Value), options: &str) -> Outcome {
    let (folder, mut report) = (Folder::new(), serde_json::from_str(VERSION_1).unwrap());
    change(&mut report);
    std::fs::write(folder.path("old.json"), VERSION_1).unwrap();
    std::fs::write(folder.path("new.json"), format!("\u{feff}{report}")).unwrap();
    folder.run(&format!("compare old.json new.json {options}"))
}

#[test]
fn compare_fails_past_the_threshold_and_warns_of_another_device() {
    let doubled = |report: &mut Value| {
        let median = &mut report["results"][0]["frame_ms"]["median"];
        *median = json!(2.0 * median.as_f64().unwrap());
    };
    let failed = compare_with(doubled, "--threshold 50");
    assert!(failed.status == 1 && failed.stdout.contains("+100.0%") && failed.stderr.contains("builtin:cube"));
    assert_eq!(["--threshold 150", ""].map(|options| compare_with(doubled, options).status), [0, 0]);
    let moved = compare_with(|report| report["device"]["name"] = json!("Other\u{1b}[2J"), "--threshold 0");
    assert!(moved.status == 0 && moved.stderr.contains("devices differ") && !moved.stderr.contains('\u{1b}'));
}

#[test]
fn bad_reports_and_options_are_explained() {
    type Change = fn(&mut Value);
    let cases: [(Change, &str); 4] = [
        (|report| report["version"] = json!(2), "new.json: it is a version 2 report"),
        (|report| *report = json!([1]), "new.json: it is not a timing report"),
        (|report| report["results"][0]["frame_ms"] = json!("fast"), "new.json: it is not a timing report"),
        (|report| report["results"] = json!([]), "no case in common"),
    ];
    for (change, expected) in cases {
        let outcome = compare_with(change, "");
        assert!(outcome.status == 1 && outcome.stderr.contains(expected), "{}", outcome.stderr);
    }
    let folder = Folder::new();
    folder.fails("compare a.json b.json", 1, "a.json: there is no such file");
    folder.fails("compare a.json b.json --threshold nan", 2, "percentage");
    folder.fails("bench --frames 0", 2, "--frames");
    folder.fails("bench --style tooon", 2, "`toon`");
    folder.fails("bench --json r --csv r", 2, "its own file");
    folder.fails("bench --html .", 1, "folder");
    std::fs::write(folder.path("m.glb"), wedge::glb([1.0; 3])).unwrap();
    folder.fails("bench m.glb --json ./m.glb", 2, "the model");
}
