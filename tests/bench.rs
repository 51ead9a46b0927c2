//! `deboor bench`, run as a user would.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

fn folder() -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("bench");
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// The exit code, standard output and standard error.
fn bench(line: &str, adapter_name: Option<&str>) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_deboor"));
    command.current_dir(folder()).arg("bench").args(line.split_whitespace());
    let output =
        command.envs(adapter_name.map(|name| ("WGPU_ADAPTER_NAME", name))).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, errors)
}

fn devices(line: &str) -> Vec<Value> {
    let (code, out, errors) = bench(line, None);
    assert_eq!(code, 0, "{errors}");
    serde_json::from_str::<Value>(&out).unwrap()["devices"].as_array().unwrap().clone()
}

fn number(scene: &Value, key: &str) -> f64 {
    scene[key].as_f64().unwrap_or_else(|| panic!("{scene} has no {key}"))
}

#[test]
fn the_options_shape_the_built_in_scenes() {
    let devices = devices("--backend cpu --curves 7 --degree 5 --tolerance 0.5 --json");
    let [cpu] = &devices[..] else { panic!("{devices:?}") };
    let scenes = cpu["scenes"].as_array().unwrap();
    let names: Vec<_> = scenes.iter().map(|scene| &scene["scene"]).collect();
    assert_eq!(names, ["B-splines, degree 5", "NURBS, degree 5"]);
    for scene in scenes {
        assert_eq!(
            ["curves", "spans", "tolerance"].map(|key| number(scene, key)),
            [7.0, 224.0, 0.5]
        );
        assert!((0.02..=0.5).contains(&number(scene, "deviation")), "{scene}");
        let spans = number(scene, "spans_per_second") * number(scene, "tessellate_ms") / 1e3;
        assert!((spans - 224.0).abs() < 1e-6 && number(scene, "frame_ms") > 0.0, "{scene}");
    }
}

/// The scan sums 200 counts, and the de Boor stage emits some 100,000 vertices.
#[cfg(feature = "gpu")]
#[test]
fn the_stages_of_every_scene_are_timed_whole() {
    for device in devices("--backend gpu --curves 200 --tolerance 0.004 --json") {
        for scene in device["scenes"].as_array().unwrap() {
            let stages = &scene["stage_ms"];
            assert!(number(scene, "vertices") > 1e5, "{scene}");
            if device["software"] == true && !stages.is_null() {
                assert!(number(stages, "de_boor") > number(stages, "scan"), "{device}");
            }
        }
    }
}

/// Fitted to the picture, the arch is 1920 px wide and 960 px high, and the line follows a jump.
/// By the integral of the root of its curvature it needs 52 segments; equal steps need 62.
#[test]
fn every_device_measures_the_known_deviation_of_a_file() {
    let arch = r#"{"version": 1, "curves": [{"type": "bspline", "degree": 2,
        "points": [[0, 0], [1, 2], [2, 0], [0.5, 0], [1, 0], [1.5, 0]],
        "knots": [0, 0, 0, 1, 1, 1, 2, 2, 2]}]}"#;
    std::fs::write(folder().join("arch.json"), arch).unwrap();
    let devices = devices("arch.json --tolerance 0.255 --json");
    let has_adapter = devices.iter().any(|device| device["backend"] == "gpu");
    assert_eq!(has_adapter, cfg!(feature = "gpu"), "this test needs an adapter");
    for device in &devices {
        let (name, scene) = (device["name"].as_str().unwrap(), &device["scenes"][0]);
        assert_eq!(name.ends_with(", software"), device["software"] == true);
        assert_eq!(number(scene, "spans"), 2.0);
        let vertices = if device["backend"] == "cpu" { 65.0..=68.0 } else { 55.0..=64.0 };
        assert!(vertices.contains(&number(scene, "vertices")), "{device}");
        assert!((0.225..=0.255).contains(&number(scene, "deviation")), "{device}");
    }
}

#[test]
fn with_no_adapter_it_says_so_and_plots_the_cpu() {
    let (code, out, errors) = bench("--curves 9 --plot speed.svg", Some("no such adapter"));
    assert_eq!(
        (code, errors.as_str()),
        (0, "note: no adapter was found, so only the CPU is measured\n")
    );
    assert!(out.starts_with("CPU: ") && out.contains("| vertices a second "), "{out}");
    let plot = std::fs::read_to_string(folder().join("speed.svg")).unwrap();
    // Nine curves, three and one.
    assert_eq!(plot.matches("<circle").count(), 3);
    assert!(plot.contains(">CPU: ") && !plot.contains("NaN"), "{plot}");
}

#[test]
fn bad_requests_fail_and_name_the_cause() {
    std::fs::write(folder().join("empty.json"), r#"{"version": 1, "curves": []}"#).unwrap();
    for (line, expected, words) in [
        ("--curves 0", 2, "--curves"),
        ("--degree 16", 2, "--degree"),
        ("--tolerance 0", 2, "--tolerance"),
        ("--plot speed.png", 2, "must end in .svg"),
        ("empty.json --degree 2", 2, "--degree"),
        ("empty.json", 1, "empty.json: there are no curves"),
        ("--curves 1 --plot gone/speed.svg", 1, "gone/speed.svg"),
        ("--curves 1 --backend gpu", 1, "no adapter"),
    ] {
        let (code, _, errors) = bench(line, Some("no such adapter"));
        assert!(code == expected && errors.contains(words), "{line}: exit {code}: {errors}");
    }
}
