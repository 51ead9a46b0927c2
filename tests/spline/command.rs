//! `eval`, `convert`, and surfaces in `tessellate`.

use std::path::PathBuf;
use std::process::Command;

use deboor::glam::{DVec3, dvec3};
use deboor::io::{self, Document, ReadOptions};
use serde_json::Value;

use crate::cases::{assert_near, parameters};

/// The parabola (2t, 4t(1 − t)), and a closed curve with tension.
const CURVES: &str = r#"{"version": 1, "curves": [
    {"type": "bspline", "degree": 2, "points": [[0, 0], [1, 2], [2, 0]], "name": "arch"},
    {"type": "tensioned", "ends": "closed", "breaks": [0, 1, 2, 3, 4], "nu": [0, 9, 0, 2],
     "points": [[0, 0], [3, 0], [3, 3], [0, 3]]}]}"#;

/// A tube of height 5, closed around z.
const TUBE: &str = r#"{"version": 1, "curves": [], "surfaces": [{"isolines": [3, 2],
    "u": {"type": "tensioned", "ends": "closed", "breaks": [0, 1, 2, 3], "nu": [0, 20, 0]},
    "v": {"type": "bspline", "degree": 1},
    "points": [[[0, 0, 0], [0, 0, 5]], [[4, 0, 0], [4, 0, 5]], [[0, 4, 0], [0, 4, 5]]]}]}"#;

/// A folder that holds `in.json`.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str, scene: &str) -> Self {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("spline").join(name);
        let _ = std::fs::remove_dir_all(&path);
        std::fs::create_dir_all(&path).unwrap();
        std::fs::write(path.join("in.json"), scene).unwrap();
        Self(path)
    }

    /// Standard output and standard error of a run that must exit with `code`.
    #[track_caller]
    fn run(&self, code: i32, line: &str) -> [String; 2] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_deboor"));
        let output = command.current_dir(&self.0).args(line.split(' ')).output().unwrap();
        let texts = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{line}: {}", texts[1]);
        texts
    }

    fn text(&self, file: &str) -> String {
        std::fs::read_to_string(self.0.join(file)).unwrap()
    }

    fn read(&self, file: &str) -> Document {
        io::read(self.0.join(file), &ReadOptions::default()).unwrap()
    }
}

fn point(line: &str) -> DVec3 {
    DVec3::from_slice(&line.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<_>>())
}

#[test]
fn eval_prints_points_and_derivatives() {
    let folder = Folder::new("eval", CURVES);
    let [points, _] = folder.run(0, "eval in.json --backend cpu --at 0,0.25 --at=1");
    assert_eq!(points, "0.0 0.0 0.0\n0.5 0.75 0.0\n2.0 0.0 0.0\n");
    let expected = [dvec3(0.5, 0.75, 0.0), dvec3(2.0, 2.0, 0.0), -8.0 * DVec3::Y, DVec3::ZERO];
    for backend in ["cpu"].into_iter().chain(cfg!(feature = "gpu").then_some("gpu")) {
        for (order, expected) in expected.into_iter().enumerate() {
            let line = format!("eval in.json --at 0.25 --backend {backend} --derivative {order}");
            assert_near(point(folder.run(0, &line)[0].trim()), expected, 1e-5, &line);
        }
        let [out, errors] = folder.run(1, &format!("eval in.json --backend {backend} --at 0,-1"));
        assert!(out.is_empty() && errors.contains("in.json: curve 0: parameter -1.0 is outside"));
    }
    assert!(folder.run(1, "eval in.json --at 0 --curve 2")[1].contains("no curve 2"));
    folder.run(2, "eval in.json --at nan");
}

#[test]
fn convert_keeps_the_shape_in_every_format() {
    let folder = Folder::new("formats", CURVES);
    let given = folder.read("in.json").scene;
    let formats = [("json", true), ("obj", true), ("dxf", cfg!(feature = "cad"))];
    for (extension, can_read) in formats.into_iter().chain([("svg", cfg!(feature = "svg"))]) {
        let file = format!("out.{extension}");
        folder.run(0, &format!("convert in.json -o {file} --insert-knot 0.3 --halve"));
        if !can_read {
            continue;
        }
        let found = folder.read(&file).scene;
        assert_eq!(found.len(), 2, "{file}");
        for (found, given) in found.iter().zip(given.iter()) {
            let (found, given) = (&found.curve, &given.curve);
            assert_eq!(found.span_count(), 2 * given.span_count() + 2, "{file}");
            if extension == "svg" {
                // SVG has coordinates of its own, and is read in f32.
                let proportion = |curve: &deboor::Curve| {
                    curve.length() / curve.bounds()[0].distance(curve.bounds()[1])
                };
                assert!((proportion(found) - proportion(given)).abs() < 1e-5);
                continue;
            }
            for t in parameters(given) {
                assert_near(found.point(t).unwrap(), given.point(t).unwrap(), 1e-12, &file);
            }
        }
    }
}

#[test]
fn convert_counts_what_it_saves() {
    let folder = Folder::new("minimal", CURVES);
    folder.run(0, "convert in.json -o large.json --to bezier --halve --elevate 1");
    let [counts, _] = folder.run(0, "convert large.json -o small.json --to multidegree --minimal");
    // The arch has its three points again. The loop has four cubics; two joints are C¹, two C².
    assert_eq!(counts, "points: 30 before, 9 after\nspans: 10 before, 5 after\n");
    let scene = folder.read("small.json").scene;
    assert_eq!(scene.iter().next().unwrap().name.as_deref(), Some("arch"));
}

#[test]
fn a_refused_operation_leaves_the_output_as_it_was() {
    let folder = Folder::new("refused", CURVES);
    std::fs::write(folder.0.join("out.json"), "before").unwrap();
    std::fs::write(folder.0.join("ragged.json"), TUBE.replace(", [4, 0, 5]", "")).unwrap();
    for (code, options, words) in [
        (1, "in.json --insert-knot 1.5", "curve 0: --insert-knot: parameter 1.5 is outside"),
        (1, "in.json --insert-knot 1", "curve 0: --insert-knot: knot: 1.0 can take no further"),
        (1, "in.json --remove-knot 0.5", "curve 0: --remove-knot"),
        (1, "in.json --elevate 13", "curve 1: --elevate: result: degree 16"),
        (1, "in.json --elevate 1 --segment 1", "curve 0: --elevate: there is no segment 1"),
        (1, "in.json --trim 0.5,0.5", "curve 0: --trim"),
        (1, "ragged.json", "ragged: row 1"),
        (2, "in.json --segment 0", "--elevate"),
        (2, "in.json --minimal --tolerance 1", "--reparametrize"),
    ] {
        let [_, errors] = folder.run(code, &format!("convert -o out.json {options}"));
        assert!(errors.contains(words), "{options}: {errors}");
        assert_eq!(folder.text("out.json"), "before");
    }
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 3);
}

#[test]
fn convert_expands_surfaces() {
    let folder = Folder::new("expand", TUBE);
    assert_eq!(folder.run(0, "convert in.json -o out.json --to bspline")[1], "");
    let [given, found] = ["in.json", "out.json"].map(|f| folder.read(f).surfaces.remove(0).surface);
    assert_eq!(found.definition().u.type_name(), "bspline");
    assert_near(found.point(1.3, 0.4).unwrap(), given.point(1.3, 0.4).unwrap(), 1e-13, "tube");
    assert!(folder.run(0, "convert in.json -o out.json --halve")[1].contains("surfaces"));
}

#[test]
fn tessellate_writes_meshes_or_isolines() {
    let folder = Folder::new("mesh", TUBE);
    let tessellate = |code, options: &str| {
        folder.run(code, &format!("tessellate in.json --backend cpu --stats -o {options}"))
    };
    let stats = |options| serde_json::from_str::<Value>(&tessellate(0, options)[0]).unwrap();
    assert_eq!(stats("tube.obj --segments 4")["triangles"], 96);
    let obj = folder.text("tube.obj");
    let count = |start| obj.lines().filter(|line| line.starts_with(start)).count();
    // Twelve vertices around: the seam has none of its own.
    assert_eq!(["v ", "vn ", "f "].map(count), [12 * 5, 12 * 5, 96]);

    let [low, high] = folder.read("in.json").surfaces[0].surface.bounds();
    assert_eq!(stats("tube.ply")["tolerance"], 1e-4 * low.distance(high));
    assert_eq!(stats("tube.json")["curves"], 5);
    assert!(tessellate(0, "tube.csv")[1].contains("isolines"));

    for option in ["--tolerance 1e-30", "--segments 100000"] {
        let [_, errors] = tessellate(1, &format!("tube.obj {option}"));
        assert!(errors.contains("surface 0") && errors.contains(&option[..10]), "{errors}");
        assert_eq!(folder.text("tube.obj"), obj);
    }
}

#[test]
fn a_parameter_that_is_outside_by_rounding_is_the_end() {
    let knots = r#""knots": [0, 0, 0, 0.9999999999999999, 0.9999999999999999, 0.9999999999999999]"#;
    let folder = Folder::new("rounding", &CURVES.replace(r#""name": "arch""#, knots));
    let [points, _] = folder.run(0, "eval in.json --backend cpu --at=-1e-17,1");
    assert_eq!(points, "0.0 0.0 0.0\n2.0 0.0 0.0\n");
    folder.run(0, "convert in.json -o out.json --trim=0.5,1");
    assert_eq!(folder.read("out.json").scene.iter().next().unwrap().curve.points()[2].x, 2.0);
    folder.run(1, "eval in.json --backend cpu --at=1.000000001");
}

#[test]
fn no_operation_makes_a_segment_of_the_sliver_between_knots_that_nearly_meet() {
    let scene = |knot: &str| {
        format!(
            r#"{{"version": 1, "curves": [{{"type": "bspline", "degree": 3,
            "knots": [0, 0, 0, 0, 0.3, {knot}, 1, 1, 1, 1],
            "points": [[0, 0], [2, 3], [4, 4], [5, 1], [7, 2], [9, 0]]}}]}}"#
        )
    };
    let folders = [("sliver", "0.3000000000000002"), ("double", "0.3")];
    let folders = folders.map(|(name, knot)| Folder::new(name, &scene(knot)));
    for operation in ["--to=bezier", "--to=multidegree", "--elevate=2", "--halve", "--derivative"] {
        let [near, equal] = folders.each_ref().map(|folder| {
            folder.run(0, &format!("convert in.json -o out.json {operation}"));
            folder.text("out.json")
        });
        assert_eq!(near, equal, "{operation}");
    }
    folders[0].run(0, "convert in.json -o out.json");
    assert!(folders[0].text("out.json").contains("0.3000000000000002"));
}

#[test]
fn colours_and_widths_stay_in_place_on_a_reversed_curve() {
    let look = r#""color": ["red", "blue"], "taper": [1, 0.5, 0]"#;
    let folder = Folder::new("turned", &CURVES.replace(r#""name": "arch""#, look));
    folder.run(0, "convert in.json -o out.json --reverse");
    let look = r##""color": ["#0000ff", "#ff0000"], "taper": [0, 0.5, 1]"##;
    assert!(folder.text("out.json").contains(look));
}
