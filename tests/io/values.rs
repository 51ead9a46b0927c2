//! Named values: in a scene, from files, and through the command's operations.

use deboor::glam::DVec3;
use deboor::io::Format::{Json, Trk};
use deboor::io::{self, ReadOptions};
use deboor::scene::{Series, Values};
use deboor::{Curve, Scene, Style};

use crate::common::*;
use crate::strands;

#[test]
fn a_series_is_linear_between_its_samples_and_level_beyond() {
    let series = Series::along("v", [1.0, 3.0, 3.0, 4.0], [10.0, 20.0, -1.0, 1.0]).unwrap();
    let places = [0.0, 1.0, 1.5, 3.0, 3.5, 4.0, 9.0];
    assert_eq!(places.map(|t| series.at(t)), [10.0, 10.0, 12.5, -1.0, 0.0, 1.0, 1.0]);
    assert_eq!(places.map(|t| series.until(t)), [10.0, 10.0, 12.5, 20.0, 0.0, 1.0, 1.0]);
    assert_eq!(series.range([1.5, 2.0]), [12.5, 15.0]);
    assert_eq!(series.range([0.0, 3.5]), [-1.0, 20.0]);
    assert_eq!(series.range([1.0, 3.0]), [10.0, 20.0]);
    assert_eq!(series.range([3.0, 4.0]), [-1.0, 1.0]);
    assert_eq!(size_of::<Values>(), size_of::<usize>());
}

#[test]
fn bad_values_are_refused() {
    let one = || Series::constant("v", 1.0).unwrap();
    assert_says(Series::constant("v", f64::NAN).unwrap_err(), &["finite"]);
    assert_says(Series::along("v", [0.0, 1.0], [1.0]).unwrap_err(), &["1 for 2"]);
    assert_says(Series::along("v", [1.0, 0.0], [1.0, 2.0]).unwrap_err(), &["decrease"]);
    assert_says(Values::new([one(), one()]).unwrap_err(), &["twice"]);
    assert_says(Values::new(vec![one(); 257]).unwrap_err(), &["256"]);
    assert_says(Values::default().remapped(&[[0.0, 1.0], [1.0, 1.0]]).unwrap_err(), &["order"]);
    for (values, words) in [
        (r#"{"v": []}"#, &["values", "\"v\"", "at least one"][..]),
        (r#"{"v": 1, "v": 2}"#, &["twice"]),
        (r#"{"v": {"numbers": [1]}}"#, &["\"v\"", "parameters"]),
        (r#"{"v": [1, 1e200]}"#, &["\"v\"", "entry 1"]),
    ] {
        let line = r#""type": "bspline", "degree": 1, "points": [[0, 0], [1, 1]]"#;
        let text = format!(r#"{{"version": 1, "curves": [{{{line}, "values": {values}}}]}}"#);
        assert_refused(text, Json, &[&["curve 0"], words].concat());
    }
}

#[test]
fn a_scene_knows_the_names_and_the_range_of_what_is_visible() {
    let mut scene = Scene::new();
    for (number, visible) in [(2.0, true), (7.0, false), (-1.0, true)] {
        let id = scene.add(Curve::polyline([[0, 0], [1, 1]]).unwrap(), Style::default()).unwrap();
        let series = Series::along("Speed (m/s)", [0.0, 2.0], [number, 2.0 * number]).unwrap();
        scene.set_values(id, Values::new([series]).unwrap()).unwrap();
        scene.set_visible(id, visible).unwrap();
    }
    assert_eq!(scene.value_names(), ["Speed (m/s)"]);
    assert_eq!(scene.find_value_name("speed"), Some("Speed (m/s)"));
    assert_eq!(scene.value_range("Speed (m/s)"), Some([-1.5, 3.0]));
    assert_eq!((scene.find_value_name("spe"), scene.value_range("spe")), (None, None));
}

#[test]
fn the_scene_file_has_three_forms() {
    let document = read_clean(OPTIONAL, Json);
    let at = |name, t| items(&document)[0].values.get(name).unwrap().at(t);
    assert_eq!([at("lap", 2.0), at("speed (m/s)", 0.5), at("speed (m/s)", 3.0)], [3.0, 4.0, 2.0]);
    assert_eq!([0.5, 1.0, 3.0].map(|t| at("ramp", t)), [0.25, 0.5, 0.75]);
    assert_eq!([1.9, 2.0].map(|t| at("gear", t)), [1.0, 2.0]);
}

#[test]
fn trk_scalars_and_properties_keep_their_names() {
    let mut bytes = strands::trk(true, b"RAS");
    let unnamed = read_clean(&bytes, Trk);
    assert_eq!(unnamed.scene.value_names(), ["scalar_0", "property_0", "property_1"]);
    bytes[38..40].copy_from_slice(b"fa");
    bytes[240..246].copy_from_slice(b"mean\x002");
    for (point, number) in [0.5_f32, f32::NAN, 1.5].into_iter().enumerate() {
        bytes[1016 + 16 * point..][..4].copy_from_slice(&number.to_be_bytes());
    }
    let document = read_clean(&bytes, Trk);
    assert_eq!(values(&document, "fa"), [vec![0.5, 1.5], vec![9.0]]);
    assert_eq!(values(&document, "mean_1"), [[7.0], [7.0]]);
    assert_eq!(items(&document)[0].values.get("fa").unwrap().at(1.0), 1.0);

    let smooth = io::read_bytes(&bytes, Trk, &ReadOptions::default().with_smooth(true)).unwrap();
    assert_eq!(items(&smooth)[0].values.get("fa").unwrap().parameters(), [0.0, 6.0]);
}

/// A value that equals x on a curve whose x is linear in each span must equal x after anything.
#[test]
fn values_stay_at_their_places_through_the_operations() {
    let folder = folder("values");
    let (input, output) = (folder.join("in.json"), folder.join("out.json"));
    let text = r#"{"version": 1, "curves": [{"type": "bspline", "degree": 2,
        "knots": [1, 1, 1, 2, 2, 5, 5, 5], "points": [[0, 0], [1, 2], [2, 2], [3, 2], [4, 0]],
        "values": {"east": [0, 2, 4], "lap": 3}}]}"#;
    std::fs::write(&input, text).unwrap();
    for operations in [
        &["--to=multidegree", "--halve", "--elevate=2"][..],
        &["--insert-knot=3", "--minimal"],
        &["--trim=1.5,4"],
        &["--reverse"],
        &["--reparametrize"],
        &["--trim=1.25,4.5", "--reparametrize", "--reverse"],
    ] {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_deboor"));
        let run = command.arg("convert").arg(&input).arg("-o").arg(&output).args(operations);
        assert!(run.output().unwrap().status.success(), "{operations:?}");
        let document = io::read(&output, &ReadOptions::default()).unwrap();
        let item = items(&document)[0];
        let ([start, end], east) = (item.curve.domain(), item.values.get("east").unwrap());
        for t in (0..=64).map(|i| start + (end - start) * f64::from(i) / 64.0) {
            let DVec3 { x, .. } = item.curve.point(t).unwrap();
            assert!((east.at(t) - x).abs() < 1e-12, "{operations:?} at {t}");
        }
        assert_eq!(values(&document, "lap"), [[3.0]]);
    }
}
