use deboor::io::{self, Document, ErrorKind, Format::Json, Up, WriteOptions};
use deboor::scene::{Cap, ColorMap, Coloring, Dash, Join, Paint, Shading, Unit};
use deboor::{Color, Curve, Scene, Style};

use crate::common::*;

/// This file must open, with this meaning, in every release. Never edit it to make a test pass.
#[test]
fn version_1_keeps_its_meaning() {
    let document = read_clean(SCENE, Json);
    let items = items(&document);
    assert_eq!(document.up, Up::Z);
    let types: Vec<_> = items.iter().map(|item| item.curve.type_name()).collect();
    assert_eq!(types, ["bspline", "bspline", "md", "multidegree", "tensioned", "interpolated"]);
    assert_eq!(names(&document)[0], "quarter \"circle\" é😀\n");
    assert_near(at(&items[0].curve, 0.5), [0.6, 0.8, 0.0]);
    assert_eq!(items[1].curve.points()[1].z, 0.1 + 0.2);
    assert_eq!(items[1].curve.domain(), [0.0, 4.5]);
    assert_eq!(items[2].curve.domain(), [0.0, 6.0]);
    assert_near(items[3].curve.point(3.0).unwrap(), [4.0, 0.0, 0.0]);
    assert_near(items[5].curve.point(1.0).unwrap(), [1.0, 2.0, 0.0]);
    let gradient = Paint::Gradient([Color::rgb(255, 0, 0), Color::rgb(0, 0, 255)].into());
    let styles = [
        Style::new(solid(0x1f, 0x77, 0xb4, 0x80), 2.5)
            .with_cap(Cap::Butt)
            .with_dash(Dash::new([4.0, 2.0], Unit::Pixels)),
        Style::new(gradient, 0.1)
            .with_unit(Unit::World)
            .with_taper([1.0, 0.3])
            .with_cap(Cap::Square),
        Style::new(Paint::Direction { opacity: 102 }, 1.0),
        Style::default()
            .with_dash(Dash::new([0.5, 0.25, 0.0, 0.25], Unit::World).with_offset(-0.1)),
        Style::default(),
    ];
    for (item, style) in items.iter().zip(&styles) {
        assert_eq!(&item.style, style);
    }
    assert!(items[3].visible && !items[4].visible);
    assert_near(document.surfaces[0].surface.point(0.5, 1.0).unwrap(), [1.0, 0.5, 1.0]);

    let drawing = document.into_drawing().unwrap();
    assert_eq!(drawing.len(), 6 + 3 + 2);
    let isoline = drawing.iter().next_back().unwrap();
    assert_eq!((isoline.name.as_deref(), isoline.style.width), (Some("arch"), 3.0));
}

#[test]
fn the_optional_fields_keep_their_meaning() {
    let given = read_clean(OPTIONAL, Json);
    for document in [saved(&given, "optional"), given] {
        let mitred = Style::default().with_join(Join::Miter).with_miter_limit(2.5);
        assert_eq!(items(&document)[0].style, mitred);
        assert_eq!(document.units.unwrap().to_string(), "in");
        assert_eq!(document.shading, Some(Shading::Tube));
        let coloring = Coloring::new("speed (m/s)".into()).with_map(ColorMap::Magma);
        assert_eq!(document.scene.coloring(), Some(&coloring.with_range([10.0, 0.0])));
        assert_eq!(document.clip.planes(), [[0.0, 0.0, 1.0, 0.5], [-1.0, 0.0, 0.0, 2.0]]);
    }
    for (from, to, words) in [
        ("\"in\"", "\"ell\"", ["units", "ell"]),
        ("magma", "jet", ["colormap", "viridis"]),
        ("[10, 0]", "[1, 1]", ["coloring", "range"]),
        ("[-1, 0, 0, 2]", "[1, 0, 2]", ["clip", "4 numbers"]),
    ] {
        assert_refused(OPTIONAL.replace(from, to), Json, &words);
    }
}

fn saved(document: &Document, test: &str) -> Document {
    let path = folder(test).join("scene.json");
    assert!(io::write(&path, document, &WriteOptions::default()).unwrap().is_empty());
    read_clean(std::fs::read(path).unwrap(), Json)
}

#[test]
fn saving_loses_nothing() {
    for text in [SCENE, OPTIONAL, io::SAMPLE] {
        let document = read_clean(text, Json);
        assert_eq!(content(&saved(&document, "saving")), content(&document));
    }
}

#[test]
fn numbers_keep_every_bit() {
    let mut random = fastrand::Rng::with_seed(1);
    let numbers = std::iter::repeat_with(|| f64::from_bits(random.u64(..)));
    let numbers: Vec<_> =
        numbers.filter(|x| x.abs() < 1e30).take(9000).chain([-0.0, 5e-324, 1e21]).collect();
    let mut scene = Scene::new();
    scene.add(Curve::polyline(numbers.as_chunks::<3>().0).unwrap(), Style::default()).unwrap();
    let found = points(&saved(&Document::new(scene), "bits")).concat().concat();
    assert!(found.iter().map(|x| x.to_bits()).eq(numbers.iter().map(|x| x.to_bits())));
}

#[test]
fn errors_name_the_curve_and_the_field() {
    let line = r#""type": "bspline", "degree": 1, "points": [[0, 0], [1, 1]]"#;
    for (fields, words) in [
        (r#""weigths": [1, 1]"#, &["unknown field \"weigths\""][..]),
        (r#""mu": [1]"#, &["\"bspline\" has no field \"mu\""]),
        (r#""degree": 1"#, &["\"degree\" is given twice"]),
        (r#""knots": []"#, &["knots", "empty"]),
        (r#""knots": [0, 0, 1e999, 1]"#, &["knots", "range of f64"]),
        (r#""knots": [0, 0, NaN, 1]"#, &["knots", "NaN"]),
        (r#""color": "bleu""#, &["color", "bleu"]),
        (r#""width": -1"#, &["width"]),
        (r#""width": 1e39"#, &["width"]),
        (r#""opacity": 2"#, &["opacity"]),
        (r#""dash": [1]"#, &["dash"]),
        (r#""cap": "flat""#, &["cap", "round, butt, square"]),
        (r#""name": "\ud800""#, &["name", "escape"]),
    ] {
        let text = format!("{{\"version\": 1, \"curves\": [{{{line}}},\n{{{line}, {fields}}}]}}");
        assert_refused(text, Json, &[&["line 2", "curve 1"], words].concat());
    }
    assert_refused(r#"{"curves": []}"#, Json, &["\"version\" is missing"]);
    assert_refused(r#"{"version": 1}"#, Json, &["\"curves\" is missing"]);
    assert_refused(r#"{"version": 1, "curves": []} {}"#, Json, &["the end of the file"]);
    assert_refused(
        SCENE.replace("[1, 1, 2]], [[2", "[1, 1, 2], [1, 2, 0]], [[2"),
        Json,
        &["surface 0", "ragged"],
    );
}

#[test]
fn the_usual_slips_in_json_are_named() {
    for (from, to, cause) in [
        ("\"lap\": 3", "\"lap\": \"3\"", "remove its quotes"),
        ("[1, 4]]", "[1, 4],]", "no comma after the last"),
        ("\"lap\": 3,", "\"lap\": 3", "a comma is missing"),
        ("\"lap\": 3,", "\"lap\": 3, // three", "no comments"),
        ("{", "```json\n{", "code fence"),
        ("\"lap\"", "“lap”", "straight double quotes"),
        ("\"lap\": 3", "\"lap\":\u{a0}3", "plain spaces"),
        ("\"lap\": 3", "\"lap\": −3", "plain hyphen"),
    ] {
        assert_refused(OPTIONAL.replacen(from, to, 1), Json, &["line", cause]);
    }
    let shouted = read_clean(OPTIONAL.replace("bspline", " BSpline "), Json);
    assert_eq!(content(&shouted), content(&read_clean(OPTIONAL, Json)));
}

#[test]
fn knots_and_intervals_that_fall_by_rounding_do_not() {
    let text = |fields: &str| {
        let points = r#""points": [[0, 0], [1, 1], [2, 0], [3, 1], [4, 0]]"#;
        format!(
            r#"{{"version": 1, "curves": [{{"type": "bspline", "degree": 2, {points}, {fields}}}]}}"#
        )
    };
    for (fields, spans) in [
        (r#""knots": [0, -1e-17, 0, 0.30000000000000004, 0.3, 1, 1, 0.9999999999999999]"#, 2),
        (r#""closed": true, "intervals": [0.1, -5.6e-17, 0.1, 0.1, 0.1]"#, 4),
    ] {
        assert_eq!(curves(&read_clean(text(fields), Json))[0].span_count(), spans);
    }
    assert_refused(text(r#""knots": [0, 0, 0, 0.300001, 0.3, 1, 1, 1]"#), Json, &["decrease"]);
}

#[test]
fn a_newer_version_is_the_cause_wherever_it_stands() {
    let error = try_read(r#"{"curves": [{"type": "clothoid"}], "lights": {}, "version": 2}"#, Json)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert_says(error, &["version 2 is newer"]);
}

#[test]
fn deep_nesting_is_refused() {
    assert_refused(format!("{{\"curves\": {}", "[".repeat(1_000_000)), Json, &["curve 0"]);
}

#[test]
fn a_polyline_file_reads_as_lines_with_its_parameters() {
    let text = r#"{"version": 1, "polylines": [{"curve": 7, "points": [[0, 0, 0], [4, 0, 2]], "parameters": [1, 3]}]}"#;
    assert_near(curves(&read_clean(text, Json))[0].point(2.0).unwrap(), [2.0, 0.0, 1.0]);
}

#[test]
fn a_polyline_file_is_told_from_a_scene_file() {
    assert!(read(r#"{"version": 1, "polylines": []}"#, Json).is_polyline_file);
    assert!(!read(SCENE.replace("arch", "polylines"), Json).is_polyline_file);
}

#[test]
fn colours_are_css() {
    for (text, color) in [
        ("Teal", [0, 128, 128, 255]),
        ("#f008", [255, 0, 0, 136]),
        (" rgba(0, 0, 255, 0.5) ", [0, 0, 255, 128]),
        ("hsl(120, 100%, 50%)", [0, 255, 0, 255]),
        ("none", [0; 4]),
    ] {
        assert_eq!(io::parse_color(text).unwrap().to_array(), color, "{text}");
    }
    assert!(io::parse_color("#12345").is_err());
}

#[test]
fn an_interval_that_is_zero_but_for_rounding_is_zero() {
    let file = |zero: &str| {
        let edge = |interval| format!(r#"{{"interval": {interval}, "degree": 3}}"#);
        let common = r#""closed": true, "points": [[0, 0], [1, 2], [3, 2], [4, 0]]"#;
        let edges = ["1", zero, "1", "1"].map(edge).join(",");
        let text = format!(
            r#"{{"version": 1, "curves": [{{"type": "md", {common}, "edges": [{edges}]}},
            {{"type": "bspline", "degree": 3, {common}, "intervals": [1, {zero}, 1, 1]}}]}}"#
        );
        content(&read_clean(text, Json))
    };
    assert_eq!([file("5.5e-17"), file("-5.5e-17")], [file("0"), file("0")]);
}
