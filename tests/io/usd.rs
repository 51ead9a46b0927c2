use std::io::Cursor;

use deboor::Style;
use deboor::io::{self, ErrorKind, Format::Usd, ReadOptions, Up};
use deboor::scene::Unit;

use crate::common::*;
use crate::hidden::{read_with, shown};

pub const SAMPLE: &str = include_str!("files/stage.usda");

#[test]
fn curves_transforms_and_instances() {
    let document = read_clean(SAMPLE, Usd);
    let [copy, first, third, pinned, through, arc] = items(&document)[..] else { panic!() };
    assert_eq!((document.up, names(&document)[0]), (Up::Z, "/World/Copy/Wire"));
    assert_near(at(&copy.curve, 1.0), [10.0, 2.0, 1.0]);
    assert_eq!(
        copy.style,
        Style::new(solid(0, 0, 255, 255), 1.0).with_unit(Unit::World).with_taper([1.0, 0.5])
    );
    assert_near(at(&first.curve, 1.0), [1.0, 0.5, 1.0]);
    assert_near(at(&third.curve, 1.0), [-1.0, -0.5, 3.0]);
    assert_near(at(&pinned.curve, 0.0), [0.0; 3]);
    assert_near(at(&pinned.curve, 0.5), [6.0, 4.0, 0.0]);
    assert_eq!(pinned.style.paint, solid(255, 0, 0, 255));
    assert_near(at(&through.curve, 0.5), [1.5, 1.125, 0.0]);
    assert_near(at(&arc.curve, 1.0), [0.6, 0.8, 0.0]);
    assert_eq!(skipped(&document), [("Mesh", 1), ("invisible prim", 1)]);
}

fn basis_curves(fields: &str) -> String {
    format!(
        "#usda 1.0\ndef BasisCurves \"C\" {{\n{fields}\nint[] curveVertexCounts = [4]\n\
         point3f[] points = [(0, 0, 0), (6, 0, 0), (6, 6, 0), (0, 6, 0)]\n}}\n"
    )
}

#[test]
fn periodic_curves_start_near_their_second_point() {
    for (basis, start) in [("bspline", [5.0, 1.0, 0.0]), ("catmullRom", [6.0, 0.0, 0.0])] {
        let document = read_clean(
            basis_curves(&format!("token basis = \"{basis}\"\ntoken wrap = \"periodic\"")),
            Usd,
        );
        assert!(curves(&document)[0].is_closed());
        assert_near(at(curves(&document)[0], 0.0), start);
    }
    assert_fault(basis_curves("token wrap = \"periodic\""), Usd, &["/C", "4"]);
}

#[test]
fn crates_packages_and_other_files() {
    let expected = content(&read(SAMPLE, Usd));
    let mut binary = Cursor::new(Vec::new());
    let layer = openusd::usda::parse(
        &SAMPLE.replace("1.,", "1,").replace("[.", "[0.").replace(" .", " 0."),
    )
    .unwrap();
    openusd::usdc::CrateWriter::write(&layer, &mut binary).unwrap();
    assert_eq!(content(&read_clean(binary.get_ref(), Usd)), expected);

    let root = "#usda 1.0\n(\nupAxis = \"Z\"\nsubLayers = [@./parts/../parts/all.usda@]\n)\n";
    let folder = folder("usd");
    let mut package = openusd::usdz::ArchiveWriter::create(folder.join("stage.USDZ")).unwrap();
    std::fs::create_dir(folder.join("parts")).unwrap();
    for (name, text) in [("root.usda", root), ("parts/all.usda", SAMPLE)] {
        package.add_layer(name, text.as_bytes()).unwrap();
        std::fs::write(folder.join(name), text).unwrap();
    }
    package.finish().unwrap();
    for name in ["root.usda", "stage.USDZ"] {
        assert_eq!(
            content(&io::read(folder.join(name), &ReadOptions::default()).unwrap()),
            expected
        );
    }
    let absolute = root.replace("./parts", &folder.join("parts").to_string_lossy());
    assert!(assert_fault(absolute, Usd, &["all.usda"]).scene.is_empty());
}

#[test]
fn cycles_and_explosions_are_refused() {
    assert_refused("#usda 1.0\ndef \"A\" { def \"B\" (references = </A>) {} }", Usd, &["itself"]);
    assert_refused(
        "#usda 1.0\ndef PointInstancer \"A\" {\nrel prototypes = </A>\n}",
        Usd,
        &["itself"],
    );
    assert_refused("#usda 1.0\ndef \"A\" {\nint x = ]\n}", Usd, &["line 3"]);
    assert_refused("#usda 1.0\ndef \"A\" {\nint x = §\n}", Usd, &["line 3", "out of place"]);
    let level = |i: usize| {
        let copies: String =
            (0..4).map(|j| format!("def \"c{j}\" (references = </L{}>) {{}}\n", i - 1)).collect();
        format!("def \"L{i}\" {{\n{copies}}}\n")
    };
    let explosion =
        format!("#usda 1.0\ndef \"L0\" {{}}\n{}", (1..16).map(level).collect::<String>());
    for text in [explosion, format!("#usda 1.0\n{}", "def \"A\" {\n".repeat(100_000))] {
        assert_eq!(try_read(text, Usd).unwrap_err().kind(), ErrorKind::Limit);
    }
}

pub fn rod(name: &str, fields: &str) -> String {
    format!(
        "def BasisCurves \"{name}\" {{\nuniform token type = \"linear\"\nint[] curveVertexCounts = [2]\n\
         point3f[] points = [(0, 0, 0), (1, 0, 0)]\n{fields}\n}}\n"
    )
}

pub fn as_binary(text: &str) -> Vec<u8> {
    let mut binary = Cursor::new(Vec::new());
    openusd::usdc::CrateWriter::write(&openusd::usda::parse(text).unwrap(), &mut binary).unwrap();
    binary.into_inner()
}

#[test]
fn hermite_curves_come_last() {
    let text = "#usda 1.0\ndef HermiteCurves \"H\" {\nint[] curveVertexCounts = [3]\nfloat[] widths = [2, 1, 1]\n\
        point3f[] points = [(0, 0, 0), (4, 0, 0), (5, 5, 5)]\n\
        vector3f[] tangents = [(0, 6, 0), (0, -6, 0), (1, 2, 3)]\n}\n";
    let document = read_clean(text.to_owned() + &rod("R", ""), Usd);
    assert_eq!(names(&document), ["/R", "/H"]);
    let hermite = items(&document)[1];
    assert_near(hermite.curve.point(0.5).unwrap(), [2.0, 1.5, 0.0]);
    assert_near(hermite.curve.derivative(2.0, 1).unwrap(), [1.0, 2.0, 3.0]);
    assert_eq!(hermite.style.taper.as_deref(), Some(&[1.0, 0.5, 0.5][..]));
    assert_fault(text.replace(", (1, 2, 3)", ""), Usd, &["/H", "2 tangents"]);
}

#[test]
fn guides_and_inactive_instances_are_hidden() {
    let rig = rod("A", "") + &rod("B", "uniform token purpose = \"render\"");
    let text = format!("#usda 1.0\ndef \"Rig\" {{\nuniform token purpose = \"guide\"\n{rig}}}");
    assert_eq!(shown(&read_clean(text, Usd)), [false, true]);
    for (edit, expected) in [
        ("", [true, false, true]),
        ("append inactiveIds = [9]", [true, false, false]),
        ("prepend inactiveIds = [5]\ndelete inactiveIds = [7]", [false, true, true]),
        ("inactiveIds = []", [true; 3]),
    ] {
        let text = format!(
            "#usda 1.0\nclass PointInstancer \"Base\" (inactiveIds = [7]) {{}}\n\
             def PointInstancer \"P\" (\ninherits = </Base>\n{edit}\n) {{\nrel prototypes = </P/R>\n\
             int[] protoIndices = [0, 0, 0]\nint64[] ids = [5, 7, 9]\n\
             point3f[] positions = [(0, 0, 0), (0, 1, 0), (0, 2, 0)]\n{}}}",
            rod("R", "")
        );
        assert_eq!(shown(&read_clean(text, Usd)), expected, "{edit}");
    }
}

#[test]
fn frames_are_interpolated_and_shifted_by_their_references() {
    let samples = "point3f[] points.timeSamples = {0: [(0, 0, 0), (2, 0, 0)], 10: [(0, 0, 0), (12, 0, 0)], 20: None}";
    let text = format!(
        "#usda 1.0\ndef \"A\" {{\n{}}}\ndef \"B\" (references = </A> (offset = 4)) {{}}",
        rod("R", samples)
    );
    assert_eq!(points(&read_clean(&text, Usd))[0][1][0], 1.0);
    for (frame, expected) in [(-3.0, [2.0, 2.0]), (5.5, [7.5, 3.5]), (15.0, [12.0, 12.0])] {
        for bytes in [text.clone().into_bytes(), as_binary(&text)] {
            let document = read_with(bytes, Usd, ReadOptions::default().with_frame(frame));
            assert_eq!([0, 1].map(|i| points(&document)[i][1][0]), expected, "{frame}");
        }
    }
}

#[test]
fn what_is_not_used_may_have_any_type_and_old_spellings_are_read() {
    let unused = "custom opaque socket\ncustom pathExpression pattern = \"/a//b\" (doc = \"x\")\n\
        uint[] ids2 = [1]; uint64[] primvars:é.timeSamples = {\n1: [2],\n}\n// a note\nFuture f = -1e-3\n\
        float[] widths = [1] (\ncustomData = { uint[] a = [1] }\nlimits = (1, 2)\n)\n\
        variantSet \"v\" = {\n\"a\" (prepend future = [@x@]) { Schema s = </a> }\n}\nrel r = </R> (x = <a>)";
    let expected =
        content(&read_clean(format!("#usda 1.0\n{}", rod("R", "float[] widths = [1]")), Usd));
    let text = format!(
        "#usda 1.0\n(\ncustomLayerData = {{ Vec3f c = (1, 2, 3) }}\n)\n{}",
        rod("R", unused)
    );
    for spelling in ["point3f", "PointFloat", "Vec3d", "Point"] {
        assert_eq!(content(&read_clean(text.replace("point3f", spelling), Usd)), expected);
    }
    assert_refused(text.replace("(1, 0, 0)", "(1, 0)"), Usd, &["line 8", "2 of its 3"]);
    assert_refused(text + "]", Usd, &["line 25"]);
}

#[test]
fn units_are_centimetres_unless_the_stage_says_otherwise() {
    for (entry, name) in [("", "cm"), ("metersPerUnit = 1", "m"), ("metersPerUnit = 0.0254", "in")]
    {
        let document = read_clean(format!("#usda 1.0\n({entry})\n{}", rod("R", "")), Usd);
        assert_eq!(document.units.unwrap().to_string(), name);
    }
}

/// A failed allocation would abort the tests.
#[test]
fn no_count_in_a_binary_layer_is_trusted() {
    let fields =
        "float[] widths.timeSamples = {0: [1, 2], 1: [2, 3]}\nint[] a = [1, 2, 3, 4, 5, 6]";
    let text = format!(
        "#usda 1.0\n{}def \"B\" (references = </R>\nclips = {{ dictionary a = {{ int b = 1 }} }}) {{}}",
        rod("R", fields)
    );
    let whole = as_binary(&text);
    assert_eq!(read(&whole, Usd).scene.len(), 2);
    let mut refused = 0;
    for place in 8..whole.len() - 8 {
        for number in [1 << 44, (place as i64 - 200).max(0), -8] {
            let mut bytes = whole.clone();
            bytes[place..place + 8].copy_from_slice(&number.to_le_bytes());
            refused += usize::from(
                try_read(bytes, Usd).is_err_and(|e| e.to_string().contains("do not fit")),
            );
        }
    }
    assert!(refused > 50);
}
