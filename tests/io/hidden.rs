//! What a drawing hides, and choosing curves by name.

use deboor::glam::{DVec2, DVec3, Vec3Swizzles};
use deboor::io::{self, Document, Format, Format::Dxf, ReadOptions, WriteOptions};

use crate::common::*;
use crate::dxf::{drawing, groups};

const LAYERS: &str = "0 LAYER 2 Off 62 -7 0 LAYER 2 Frozen 70 1 62 7 0 LAYER 2 Locked 70 4 62 7";

pub fn shown(document: &Document) -> Vec<bool> {
    document.scene.iter().map(|item| item.visible).collect()
}

pub fn read_with(bytes: impl AsRef<[u8]>, format: Format, options: ReadOptions) -> Document {
    io::read_bytes(bytes.as_ref(), format, &options.with_strict(true)).unwrap()
}

#[test]
fn layers_and_flags_hide_through_nested_blocks() {
    let blocks = "0 BLOCK 2 *U1 0 LINE 8 0 0 LINE 8 Locked 0 LINE 8 0 60 1 0 LINE 8 Off 0 ENDBLK \
                  0 BLOCK 2 Outer 0 INSERT 8 0 2 *U1 0 ENDBLK";
    for (insert, expected) in [
        ("8 Locked", [true, true, false, false]),
        ("8 OFF", [false, true, false, false]),
        ("8 Frozen", [false; 4]),
        ("8 Locked 60 1", [false; 4]),
    ] {
        let text = drawing(LAYERS, blocks, &format!("0 INSERT 2 Outer {insert}"));
        assert_eq!(shown(&read_clean(&text, Dxf)), expected, "{insert}");
        assert_eq!(
            shown(&read_with(text, Dxf, ReadOptions::default().with_hidden(true))),
            [true; 4]
        );
    }
}

#[test]
fn a_layer_lists_the_curves_of_its_switch() {
    let text = drawing(LAYERS, "", "0 LINE 8 A 60 1 0 LINE 8 Off 0 LINE 8 A 0 LINE 8 Off");
    let document = read_clean(text, Dxf);
    let ids: Vec<_> = document.scene.iter().map(|item| item.id).collect();
    let layers = document.layers();
    let found: Vec<_> = layers.iter().map(|l| (&*l.name, l.visible, &l.curves[..])).collect();
    assert_eq!(found, [("A", true, &[ids[2]][..]), ("Off", false, &[ids[1], ids[3]])]);
}

#[test]
fn globs_choose_in_any_letter_case() {
    let text = drawing(LAYERS, "", "0 LINE 8 CUT-1 0 LINE 8 cut-2 0 LINE 8 WÄNDE[1] 0 LINE 8 Off");
    let only = |glob| ReadOptions::default().with_only(glob);
    for (options, expected) in [
        (only("Cut**"), [true, true, false, false]),
        (only("cut-?").with_except("*[2-9]"), [true, false, false, false]),
        (only("wände[1]").with_only("*2"), [false, true, true, false]),
        (only("off"), [false; 4]),
        (only("off").with_hidden(true), [false, false, false, true]),
    ] {
        let document = read_with(&text, Dxf, options.clone());
        assert_eq!((shown(&document), document.warnings), (expected.into(), vec![]), "{options:?}");
    }
    assert_says(&read_with(&text, Dxf, only("[cut")).warnings[0], &["\"[cut\""]);
}

#[test]
fn a_drawing_keeps_hidden_curves_hidden_and_loses_unchosen_ones() {
    let text = drawing(LAYERS, "", "0 LINE 8 A 0 LINE 8 A 60 1 0 LINE 8 B 0 LINE 8 Frozen");
    let document = read_with(text, Dxf, ReadOptions::default().with_except("b"));
    for (name, expected) in [
        ("out.json", &[true, false, false, false][..]),
        ("out.dxf", &[true, false, false]),
        ("out.obj", &[true]),
    ] {
        let path = folder("unchosen").join(name);
        let warnings = io::write(&path, &document, &WriteOptions::default()).unwrap();
        assert_eq!(warnings.len(), usize::from(name == "out.obj"));
        assert_eq!(shown(&io::read(path, &ReadOptions::default()).unwrap()), expected, "{name}");
    }
}

const IDENTITY: &str = "40 1 40 0 40 0 40 0 40 0 40 1 40 0 40 0 40 0 40 0 40 1 40 0";

/// The objects of a filter that an INSERT reaches by `360 {number}1`.
fn filter(number: u32, fields: &str, inverse: &str) -> String {
    format!(
        " 0 DICTIONARY 5 {number}1 3 ACAD_FILTER 360 {number}2 0 DICTIONARY 5 {number}2 3 SPATIAL \
         360 {number}3 0 SPATIAL_FILTER 5 {number}3 {fields} {inverse} {IDENTITY} "
    )
}

fn clipped(blocks: &str, entities: &str, objects: &str) -> String {
    let objects = groups(&format!("0 SECTION 2 OBJECTS {objects} 0 ENDSEC 0 EOF"));
    drawing("", blocks, entities).replace("0\nEOF\n", &objects)
}

fn run_count(curve: &deboor::Curve) -> usize {
    curve.net().spans().filter(|span| span.starts_run).count()
}

#[test]
fn a_clipped_insert_keeps_one_curve_an_entity() {
    let blocks = "0 BLOCK 2 B 0 CIRCLE 40 10 0 LINE 10 -5 11 -1 0 LINE 10 0 20 -30 11 0 21 30 \
                  0 LINE 10 1 11 2 0 CIRCLE 10 -3 40 3 0 ENDBLK";
    // It was clipped where it stood at x = 7, and has moved since.
    let inverse = IDENTITY.replacen("40 0 40 0 40 0", "40 0 40 0 40 -7", 1);
    let text = |flag| {
        let objects = filter(1, &format!("10 7 20 -20 10 27 20 20 71 {flag}"), &inverse);
        clipped(blocks, "0 INSERT 360 11 2 B 10 30", &objects)
    };
    let document = read_clean(text(1), Dxf);
    assert_eq!(shown(&document), [true, false, true, true, false]);
    let [half, _, edge, inside, _] = curves(&document)[..] else { panic!() };
    assert_eq!(run_count(half), 1);
    assert_near(at(half, 0.0), [30.0, -10.0, 0.0]);
    assert_near(at(half, 0.5), [40.0, 0.0, 0.0]);
    assert_near(at(half, 1.0), [30.0, 10.0, 0.0]);
    assert!((edge.length() - 40.0).abs() < 1e-9);
    assert_eq!(inside.points(), [DVec3::X * 31.0, DVec3::X * 32.0]);
    let whole = content(&read_with(text(1), Dxf, ReadOptions::default().with_hidden(true)));
    assert_eq!(content(&read_clean(text(0), Dxf)), whole);
}

#[test]
fn clips_nest_invert_and_have_depth() {
    let blocks = "0 BLOCK 2 Rod 0 LINE 10 -10 30 -10 11 10 31 10 0 ENDBLK \
                  0 BLOCK 2 Two 0 INSERT 360 11 2 Rod 41 2 0 ENDBLK";
    let around = "10 -99 20 -99 10 99 20 -99 10 99 20 99";
    let hole = format!(
        "0 DICTIONARY 5 A 3 ACAD_XREC_ROUNDTRIP 360 B 0 XRECORD 5 B 102 ACAD_INVERTEDCLIP_ROUNDTRIP \
         10 -1 20 -1 10 1 20 1 102 ACAD_INVERTEDCLIP_ROUNDTRIP_COMPARE {around}"
    );
    let objects = filter(1, &format!("360 A {around}"), IDENTITY)
        + &filter(2, "10 -8 20 -1 10 50 20 1 72 1 40 7 73 1 41 -9", IDENTITY)
        + &hole;
    let document = read_clean(clipped(blocks, "0 INSERT 360 21 2 Two 20 5", &objects), Dxf);
    let ends = [[-8.0, 5.0, -4.0], [-2.0, 5.0, -1.0], [2.0, 5.0, 1.0], [14.0, 5.0, 7.0]];
    let [rod] = curves(&document)[..] else { panic!() };
    assert_eq!((run_count(rod), rod.points().len()), (2, 4));
    rod.points().iter().zip(ends).for_each(|(found, end)| assert_near(*found, end));
}

#[test]
fn what_is_left_is_as_long_as_the_samples_inside() {
    let mut random = fastrand::Rng::with_seed(14);
    let mut cut = 0;
    for _ in 0..60 {
        let mut point = || DVec2::new(random.f64(), random.f64()) * 10.0;
        let (corners, points) = ([(); 6].map(|()| point()), [(); 9].map(|()| point()));
        let listed = |p: &DVec2| format!(" 10 {} 20 {}", p.x, p.y);
        let spline: String =
            points.iter().map(|p| listed(p) + &format!(" 41 {}", 0.5 + random.f64())).collect();
        let blocks = format!("0 BLOCK 2 B 0 SPLINE 71 {} {spline} 0 ENDBLK", random.u8(1..6));
        let objects = filter(1, &corners.iter().map(listed).collect::<String>(), IDENTITY);
        let text = clipped(&blocks, "0 INSERT 360 11 2 B", &objects);
        let whole = read_with(&text, Dxf, ReadOptions::default().with_hidden(true));
        let is_inside = |p: DVec2| {
            let turn = |i: usize| (corners[i] - p).angle_to(corners[(i + 1) % 6] - p);
            ((0..6).map(turn).sum::<f64>() / std::f64::consts::TAU).round() % 2.0 != 0.0
        };
        let samples: Vec<_> =
            (0..=20_000).map(|i| at(curves(&whole)[0], f64::from(i) / 2e4).xy()).collect();
        let inside = samples.windows(2).filter(|pair| is_inside(pair[0].midpoint(pair[1])));
        let expected: f64 = inside.map(|pair| pair[0].distance(pair[1])).sum();
        let document = read_clean(&text, Dxf);
        let item = items(&document)[0];
        let found = if item.visible { item.curve.length() } else { 0.0 };
        assert!((found - expected).abs() < 0.02, "{found} is not {expected}: {text}");
        cut += usize::from(run_count(&item.curve) > 1);
    }
    assert!(cut > 20);
}

#[cfg(feature = "cad")]
#[test]
fn dwg_hides_and_clips_as_dxf_does() {
    let blocks = "0 BLOCK 2 B 0 CIRCLE 40 10 0 LINE 11 5 21 0 60 1 0 ENDBLK";
    let entities =
        "0 INSERT 5 F0 102 {ACAD_XDICTIONARY 360 F11 102 } 2 B 0 LINE 8 Off 0 LINE 8 Frozen";
    let objects = format!(
        "0 DICTIONARY 5 C 0 DICTIONARY 5 F11 330 F0 100 AcDbDictionary 3 ACAD_FILTER 360 F12 \
         0 DICTIONARY 5 F12 330 F11 100 AcDbDictionary 3 SPATIAL 360 F13 \
         0 SPATIAL_FILTER 5 F13 330 F12 70 2 10 0 20 -20 10 20 20 20 71 1 {IDENTITY} {IDENTITY}"
    );
    let tables = groups(&format!("2 TABLES 0 TABLE 2 LAYER {LAYERS} 0 ENDTAB"));
    let text = clipped(blocks, entities, &objects).replace("2\nTABLES\n", &tables);
    let document = read_clean(crate::dwg::of_dxf(&text, "AC1032"), Format::Dwg);
    assert_eq!(shown(&document), [true, false, false, false]);
    assert_eq!(content(&document), content(&read_clean(text, Dxf)));
}
