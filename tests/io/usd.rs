use std::io::Cursor;

use deboor::Style;
use deboor::io::{self, ErrorKind, Format::Usd, ReadOptions, Up};
use deboor::scene::Unit;

use crate::common::*;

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
