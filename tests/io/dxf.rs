use deboor::glam::DVec3;
use deboor::io::{Document, ErrorKind, Format::Dxf};
use deboor::scene::{Dash, Unit};

use crate::common::*;

/// DXF from codes and values with spaces between them.
pub fn groups(text: &str) -> String {
    text.split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

pub fn drawing(tables: &str, blocks: &str, entities: &str) -> String {
    groups(&format!(
        "0 SECTION 2 TABLES {tables} 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC \
         0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    ))
}

pub fn entities(text: &str) -> Document {
    read_clean(drawing("", "", text), Dxf)
}

pub fn sample() -> String {
    drawing(
        "0 TABLE 2 LAYER 0 LAYER 2 Wände 70 0 62 1 6 Continuous 0 ENDTAB",
        "0 BLOCK 2 Bolt 70 0 10 1 20 0 0 CIRCLE 8 0 10 1 20 0 40 0.5 0 ENDBLK",
        "0 INSERT 8 Wände 2 Bolt 10 5 20 5 41 2 42 2 43 2 \
         0 LWPOLYLINE 8 0 90 3 70 1 10 0 20 0 42 0.5 10 2 20 0 10 2 20 2 \
         0 POLYLINE 8 0 66 1 70 8 0 VERTEX 10 0 20 0 30 1 70 32 0 VERTEX 10 1 20 1 30 2 70 32 0 SEQEND \
         0 ELLIPSE 8 0 10 0 20 0 11 2 21 0 40 0.5 41 0 42 1 \
         0 SPLINE 8 0 70 8 71 2 72 6 73 3 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 1 20 2 10 2 20 0 \
         0 TEXT 8 0 10 0 20 0 40 1 1 note",
    )
}

#[track_caller]
fn assert_on_circle(curve: &deboor::Curve, center: [f64; 3], radius: f64) {
    assert!(samples(curve).all(|point| (point.distance(center.into()) - radius).abs() < 1e-12));
}

#[test]
fn conics_are_exact() {
    let document = entities(
        "0 CIRCLE 10 1 20 2 30 3 40 5 0 ARC 10 0 20 0 40 2 50 270 51 90 \
         0 ELLIPSE 10 0 20 0 11 0 21 4 40 0.5 41 0 42 6.2832",
    );
    let [circle, arc, ellipse] = curves(&document)[..] else { panic!() };
    assert_on_circle(circle, [1.0, 2.0, 3.0], 5.0);
    assert_on_circle(arc, [0.0; 3], 2.0);
    assert_near(at(arc, 0.0), [0.0, -2.0, 0.0]);
    assert_near(at(arc, 0.5), [2.0, 0.0, 0.0]);
    assert!(circle.is_closed() && ellipse.is_closed() && !arc.is_closed());
    assert!(samples(ellipse).all(|p| ((p.x / 2.0).hypot(p.y / 4.0) - 1.0).abs() < 1e-12));
    assert_near(at(ellipse, 0.25), [-2.0, 0.0, 0.0]);
}

#[test]
fn bulges_are_arcs() {
    let document = entities(
        "0 LWPOLYLINE 70 1 38 7 10 -1 20 0 42 1 10 1 20 0 42 1 \
         0 POLYLINE 0 VERTEX 10 0 20 0 42 -3 0 VERTEX 70 16 10 9 20 9 0 VERTEX 10 6 20 0 0 SEQEND \
         0 LWPOLYLINE 10 0 20 0 42 1e-17 10 2 20 0",
    );
    let [circle, major, straight] = curves(&document)[..] else { panic!() };
    assert_on_circle(circle, [0.0, 0.0, 7.0], 1.0);
    assert_near(at(circle, 0.25), [0.0, -1.0, 7.0]);
    assert_on_circle(major, [3.0, 4.0, 0.0], 5.0);
    assert_near(at(major, 0.5), [3.0, 9.0, 0.0]);
    assert_near(at(straight, 0.5), [1.0, 0.0, 0.0]);
}

#[test]
fn object_coordinates_follow_the_extrusion() {
    let document = entities(
        "0 ARC 10 1 20 2 30 3 40 1 50 0 51 90 210 0 220 0 230 -1 0 CIRCLE 10 1 20 2 30 3 40 1 210 2 220 0 230 0",
    );
    assert_near(at(curves(&document)[0], 0.0), [-2.0, 2.0, -3.0]);
    assert_on_circle(curves(&document)[1], [3.0, 1.0, 2.0], 1.0);
}

#[test]
fn splines_as_exporters_write_them() {
    let square = "10 0 20 0 10 6 20 0 10 6 20 6 10 0 20 6";
    let document = entities(&format!(
        "0 SPLINE 70 3 71 3 40 0 40 1 40 2 40 3 40 4 {square} \
         0 SPLINE 70 3 71 3 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 {square} \
         0 SPLINE 71 3 40 0 40 0 40 0 40 1 40 1 40 1 {square} \
         0 HELIX 71 1 40 0 40 0 40 1 40 1 10 0 20 0 10 1 20 1 100 AcDbHelix 10 9 20 9 40 9 41 9 \
         0 SPLINE 71 3 12 0 22 5 11 0 21 0 11 3 21 4 11 3 21 5"
    ));
    let [periodic, unclamped, short, helix, fitted] = curves(&document)[..] else { panic!() };
    assert!(periodic.is_closed());
    assert_near(periodic.point(1.0).unwrap(), [5.0, 1.0, 0.0]);
    assert_eq!(unclamped.domain(), [3.0, 4.0]);
    assert_near(at(unclamped, 0.0), [5.0, 1.0, 0.0]);
    assert_near(at(short, 0.5), [4.5, 3.0, 0.0]);
    assert_eq!(helix.points(), [DVec3::ZERO, DVec3::new(1.0, 1.0, 0.0)]);
    assert_near(fitted.point(5.0).unwrap(), [3.0, 4.0, 0.0]);
    assert!((fitted.point(1e-7).unwrap() / 1e-7).distance(DVec3::Y) < 1e-6);
}

#[test]
fn inserts_nest_mirror_and_repeat() {
    let blocks = "0 BLOCK 2 Outer 0 INSERT 2 INNER 10 1 41 -1 42 3 0 TEXT 0 ENDBLK \
                  0 BLOCK 2 inner 10 1 20 1 0 LINE 10 1 20 1 11 2 21 2 0 ENDBLK";
    let text = drawing("", blocks, "0 INSERT 2 outer 10 100 41 2 50 90 70 2 44 10 0 LINE 67 1");
    let document = read_clean(text, Dxf);
    let ends = points(&document).concat();
    for (found, expected) in
        ends.iter().zip([[100.0, 2.0], [97.0, 0.0], [100.0, 12.0], [97.0, 10.0]])
    {
        assert_near((*found).into(), [expected[0], expected[1], 0.0]);
    }
    assert_eq!(ends.len(), 4);
    assert_eq!(skipped(&document), [("TEXT", 2), ("in paper space", 1)]);
}

#[test]
fn colours_come_from_entity_layer_and_block() {
    let layers = "0 LAYER 2 Red 62 -1 0 LAYER 2 \\U+00C4 62 5";
    let blocks = "0 BLOCK 2 B 0 LINE 8 0 0 LINE 8 0 62 0 0 LINE 8 \\U+00C4 0 ENDBLK";
    let lines =
        "0 INSERT 2 B 8 red 62 3 0 LINE 62 30 0 LINE 62 1 420 66051 440 33554560 0 LINE 62 7";
    let document = read_clean(drawing(layers, blocks, lines), Dxf);
    assert_eq!(names(&document), ["Red", "Red", "Ä", "0", "0", "0"]);
    let paints: Vec<_> = document.scene.iter().map(|item| item.style.paint.clone()).collect();
    let colors = [
        [255, 0, 0, 255],
        [0, 255, 0, 255],
        [0, 0, 255, 255],
        [255, 127, 0, 255],
        [1, 2, 3, 128],
        [0, 0, 0, 255],
    ];
    assert_eq!(paints, colors.map(|[r, g, b, a]| solid(r, g, b, a)));
}

#[test]
fn the_declared_code_page_is_used() {
    let text = groups("0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_936 0 ENDSEC")
        + &drawing("", "", "0 LINE 8 图层");
    assert_eq!(names(&read_clean(encoding_rs::GBK.encode(&text).0, Dxf)), ["图层"]);
}

pub fn binary(text: &str, short_codes: bool) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    for [code, value] in text.lines().collect::<Vec<_>>().as_chunks().0 {
        let code: i16 = code.parse().unwrap();
        bytes.extend(&code.to_le_bytes()[..if short_codes { 1 } else { 2 }]);
        match code {
            0..10 => bytes.extend(value.bytes().chain([0])),
            10..60 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..80 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            _ => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
        }
    }
    bytes
}

#[test]
fn binary_reads_as_text_does() {
    for short_codes in [true, false] {
        let document = read_clean(binary(&sample(), short_codes), Dxf);
        assert_eq!(content(&document), content(&read_clean(sample(), Dxf)));
    }
}

#[test]
fn a_bad_entity_is_named_and_left_out() {
    for (bad, cause) in [
        ("0 CIRCLE 40 wide", "\"wide\""),
        ("0 SPLINE 71 99 10 0", "degree 99"),
        ("0 INSERT 2 Lost", "\"Lost\""),
    ] {
        let document =
            assert_fault(drawing("", "", &format!("0 LINE {bad}")), Dxf, &["at line 20", cause]);
        assert_eq!(document.scene.len(), 1);
    }
}

#[test]
fn blocks_that_contain_themselves_or_explode_are_refused() {
    let cycle = "0 BLOCK 2 A 0 INSERT 2 B 0 ENDBLK 0 BLOCK 2 B 0 INSERT 2 A 0 ENDBLK";
    assert_refused(drawing("", cycle, "0 INSERT 2 A"), Dxf, &["\"A\" contains itself"]);
    let chain = |count: usize, array: &str| -> String {
        let blocks =
            (1..=count).map(|i| format!(" 0 BLOCK 2 {i} 0 INSERT 2 {} {array} 0 ENDBLK", i - 1));
        drawing(
            "",
            &format!("0 BLOCK 2 0 0 ENDBLK {}", blocks.collect::<String>()),
            &format!("0 INSERT 2 {count}"),
        )
    };
    for text in [chain(5, "70 30000 44 1"), chain(5000, "")] {
        assert_eq!(try_read(text, Dxf).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn line_types_come_from_entity_layer_and_block_with_their_scales() {
    let tables = "0 LTYPE 2 Centre 49 1.25 49 -0.25 49 0 49 -0.5 0 LTYPE 2 Odd 49 1 49 -2 49 -1 49 3 \
                  0 LTYPE 2 Late 49 -1 49 2 0 LTYPE 2 Continuous 0 LAYER 2 Axes 6 CENTRE";
    let blocks = "0 BLOCK 2 B 0 LINE 6 ByBlock 0 LINE 6 ByLayer 0 ENDBLK";
    let lines = "0 LINE 8 Axes 48 0.5 0 LINE 8 Axes 6 Continuous 0 LINE 6 Late 0 LINE 6 Lost \
                 0 INSERT 2 B 8 Axes 6 Odd 41 9 42 9";
    let header = groups("0 SECTION 2 HEADER 9 $LTSCALE 40 4 0 ENDSEC");
    let document = read_clean(header + &drawing(tables, blocks, lines), Dxf);
    let dash = |lengths: &[f32], offset| Some(Dash::new(lengths, Unit::World).with_offset(offset));
    assert_eq!(
        document.scene.iter().map(|item| item.style.dash.clone()).collect::<Vec<_>>(),
        [
            dash(&[2.5, 0.5, 0.0, 1.0], 0.0),
            None,
            dash(&[8.0, 4.0], -4.0),
            None,
            dash(&[16.0, 12.0], 12.0),
            dash(&[5.0, 1.0, 0.0, 2.0], 0.0),
        ]
    );
}

#[test]
fn rounding_and_habits_change_no_spline() {
    let arch = |knots: &str, weights: [&str; 6]| {
        let knots: String = knots.split(' ').map(|knot| format!(" 40 {knot}")).collect();
        let point = |(i, weight)| format!(" 10 {i} 20 {} {weight}", i * i % 5);
        let points: String = weights.iter().enumerate().map(point).collect();
        drawing("", "", &format!("0 SPLINE 71 3 {knots} {points}"))
    };
    let (clean, none) = ("0 0 0 0 0.3 0.3 1 1 1 1", [""; 6]);
    let expected = content(&read_clean(arch(clean, none), Dxf));
    for text in [
        arch(clean, ["41 -1"; 6]),
        arch(clean, ["41 0"; 6]),
        arch("0 1e-17 0 0 0.3 0.3 1 0.9999999 1 1", none),
        arch("-1e-16 0 0 0 0.29999999999999993 0.3 0.9999999999999999 1 1 1", none),
    ] {
        assert_eq!(content(&read_clean(&text, Dxf)), expected, "{text}");
    }
    let sparse = read_clean(arch(clean, ["", "41 2", "", "41 -1", "", ""]), Dxf);
    assert_eq!(curves(&sparse)[0].net().weights.unwrap(), [1.0, 2.0, 1.0, 1.0, 1.0, 1.0]);
    assert_fault(arch("0 0 0 0 0.3 0.29 1 1 1 1", none), Dxf, &["must not decrease"]);
}

#[test]
fn fit_points_take_the_knots_that_the_flags_name() {
    let fitted = |flags: u32, more: &str| {
        let text = format!("0 SPLINE 70 {flags} 11 0 21 0 11 4 21 0 11 4 21 9 {more}");
        curves(&entities(&text))[0].clone()
    };
    for (flags, [first, second]) in
        [(0, [4.0, 9.0]), (1056, [4.0, 9.0]), (1088, [2.0, 3.0]), (1152, [1.0, 1.0])]
    {
        // A natural spline's second derivative at its one inner point gives its first middle.
        let bend = 3.0 * (DVec3::Y * 9.0 / second - DVec3::X * 4.0 / first) / (first + second);
        let middle = DVec3::X * 2.0 - bend * first * first / 16.0;
        assert_near(fitted(flags, "").point(first / 2.0).unwrap(), middle.into());
        let ring = fitted(flags + 1, "");
        assert!(ring.is_closed());
        assert_eq!(fitted(flags + 1, "11 4.0000000001 21 9 11 1e-7 21 -1e-10"), ring);
    }
}

#[test]
fn an_angle_that_differs_in_the_last_bit_gives_the_same_curve() {
    for end in ["30", "29.999999999999996", "30.000000000000004"] {
        let document = entities(&format!("0 ARC 40 1 50 30 51 {end}"));
        assert!(curves(&document)[0].length() < 1e-12);
    }
    assert!(curves(&entities("0 ELLIPSE 11 1 41 1 42 1.0000000000000002"))[0].is_closed());
}

#[test]
fn a_bad_layer_or_block_costs_no_curve() {
    let text = drawing("0 LAYER 2 A 62 x", "0 BLOCK 2 B 10 x 0 LINE 0 ENDBLK", "0 LINE 8 A");
    assert_eq!(assert_fault(text, Dxf, &["LAYER at line"]).scene.len(), 1);
}
