//! Drawings as cutters and plotters need them.

use std::f64::consts::TAU;

use deboor::glam::{DAffine3, DQuat, DVec3};
use deboor::io::{
    self, Document, Format::Dxf, PolylineWriter, ReadOptions, Units, Up, WriteOptions,
};
use deboor::scene::Polyline;
use deboor::{Curve, Scene, Style};

use crate::common::*;
use crate::dxf::{drawing, entities, groups};

/// The text of the written file, and what it reads back as.
fn written(document: &Document, test: &str, extension: &str) -> (String, Document) {
    let path = folder(test).join("out").with_extension(extension);
    io::write(&path, document, &WriteOptions::default()).unwrap();
    let back = io::read(&path, &ReadOptions::default().with_strict(true)).unwrap();
    (std::fs::read_to_string(path).unwrap(), back)
}

/// The values of one group code among the entities.
fn values<'a>(dxf: &'a str, code: &str) -> Vec<&'a str> {
    let section = dxf.split_once("ENTITIES\n").unwrap().1.split_once("0\nENDSEC").unwrap().0;
    let lines: Vec<_> = section.lines().collect();
    let pairs = lines.chunks(2).filter(|pair| pair[0] == code);
    pairs.map(|pair| pair[1]).filter(|value| !["VERTEX", "SEQEND"].contains(value)).collect()
}

#[test]
fn units_print_and_parse() {
    for (text, millimetres, name) in [
        ("in", 25.4, "in"),
        (" Metres", 1000.0, "m"),
        ("us-ft", 304.800_609_601_219_2, "us-ft"),
        ("12in", 304.8, "ft"),
        ("5e-1 m", 500.0, "500 mm"),
    ] {
        let units: Units = text.parse().unwrap();
        assert_eq!((units.millimetres(), units.to_string().as_str()), (millimetres, name));
        assert_eq!(name.parse(), Ok(units));
    }
    assert!(["", "5", "0 m", "-1 mm", "furlong"].iter().all(|text| text.parse::<Units>().is_err()));
}

#[test]
fn every_unit_of_dxf_is_kept() {
    for code in 0..=24 {
        let header = groups(&format!("0 SECTION 2 HEADER 9 $INSUNITS 70 {code} 0 ENDSEC"));
        let document = read_clean(header + &drawing("", "", "0 LINE 11 2"), Dxf);
        assert_eq!(document.units.is_some(), code > 0);
        let (text, back) = written(&document, "units", "dxf");
        assert_says(text, &[&format!("$INSUNITS\n70\n{code}\n")]);
        assert_eq!(points(&back), points(&document));
    }
    let mut document = entities("0 LINE 11 2");
    document.units = Units::from_millimetres(500.0);
    let back = written(&document, "units", "dxf").1;
    assert_eq!((back.units, points(&back)[0][1]), (Some(Units::MILLIMETRES), [1000.0, 0.0, 0.0]));
}

#[cfg(feature = "svg")]
#[test]
fn svg_has_the_true_size() {
    for name in ["in", "mm", "m", "ft", "px"] {
        let mut document = entities("0 LINE 11 2 21 1");
        let units: Units = name.parse().unwrap();
        document.units = Some(units);
        let back = written(&document, "svg-size", "svg").1;
        let step = (at(curves(&back)[0], 1.0) - at(curves(&back)[0], 0.0)) * 25.4 / 96.0;
        assert!((step / units.millimetres()).distance(DVec3::new(2.0, -1.0, 0.0)) < 1e-5, "{name}");
    }
}

#[cfg(feature = "svg")]
#[test]
fn an_svg_keeps_its_page_and_layers_and_goes_to_dxf_upright() {
    let layer =
        |label: &str, body: &str| format!("<g i:groupmode='layer' i:label='{label}'>{body}</g>");
    let inner = layer("2 &lt;&quot;red", "<path d='M0 0H5' stroke-linejoin='bevel'/>");
    let text = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:i='http://www.inkscape.org/namespaces/inkscape' \
         width='10cm' height='80mm' viewBox='0 0 100 80' stroke='red'>{}<path id='free' d='M1 1H2' \
         vector-effect='non-scaling-stroke'/></svg>",
        layer(
            "1 black",
            &format!(
                "<path id='L' d='M10 10V70H40' stroke-miterlimit='7'/>{inner}<path d='M0 1H5'/>"
            )
        )
    );
    let document = read_clean(&text, io::Format::Svg);
    let layers = |document: &Document| -> Vec<_> {
        document.layers().iter().map(|layer| (layer.name.to_string(), layer.curves.len())).collect()
    };
    assert_eq!(names(&document), ["L", "", "", "free"]);
    assert_eq!(
        layers(&document),
        [("1 black".into(), 2), ("2 <\"red".into(), 1), ("free".into(), 1)]
    );
    let only =
        crate::hidden::read_with(&text, io::Format::Svg, ReadOptions::default().with_only("1 *"));
    assert_eq!(crate::hidden::shown(&only), [true, true, true, false]);

    let (svg, back) = written(&document, "page", "svg");
    assert_says(&svg, &["width=\"10cm\" height=\"80mm\""]);
    assert_eq!((layers(&back), svg.matches("groupmode").count()), (layers(&document), 2));
    for (found, given) in items(&back).into_iter().zip(items(&document)) {
        assert!(at(&found.curve, 0.7).distance(at(&given.curve, 0.7)) < 1e-4);
        let look = |style: &Style| {
            (style.join, style.miter_limit, style.unit, (style.width * 1e3).round())
        };
        assert_eq!(look(&found.style), look(&given.style));
    }

    let back = written(&document, "page", "dxf").1;
    assert_eq!((back.units, names(&back)[0]), (Some(Units::MILLIMETRES), "1 black"));
    for (found, [x, y]) in
        curves(&back)[0].points().iter().zip([[10.0, 70.0], [10.0, 10.0], [40.0, 10.0]])
    {
        assert!(found.distance(DVec3::new(x, y, 0.0)) < 1e-4, "{found}");
    }
}

const PART: &str = "0 LINE 11 5 21 1 0 CIRCLE 10 3 20 4.1 40 2 0 ARC 10 9 20 4 40 2.5 50 330 51 200 \
    0 LWPOLYLINE 70 1 10 0 20 9 10 4 20 9 42 0.5 10 4 20 12 42 -3 10 0 20 12 42 0.1 10 0 20 12 \
    0 LWPOLYLINE 38 2 10 0 20 0 10 1 20 0 10 1 20 1 \
    0 POLYLINE 70 9 0 VERTEX 30 1 0 VERTEX 10 1 0 VERTEX 20 1 0 SEQEND 0 ELLIPSE 11 2 40 0.5";

#[test]
fn entities_stay_what_they_are_with_the_numbers_that_were_typed() {
    let (text, _) = written(&entities(PART), "entities", "dxf");
    let kinds = ["LINE", "CIRCLE", "ARC", "LWPOLYLINE", "LWPOLYLINE", "POLYLINE", "SPLINE"];
    assert_eq!(values(&text, "0"), kinds);
    assert_eq!(values(&text, "42"), ["0.5", "-3"]);
    assert_says(
        text,
        &["10\n3\n20\n4.1\n30\n0\n40\n2\n", "40\n2.5\n100\nAcDbArc\n50\n330\n51\n200\n"],
    );
}

#[test]
fn moved_mirrored_and_tilted_entities_read_back_with_their_parameters() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..200 {
        let [a, b, c, d] = [(); 4].map(|()| random.f64());
        let axis = if round % 2 == 0 { DVec3::Z } else { DVec3::new(a, b, c).normalize() };
        let mirror = DVec3::new(if round % 3 == 0 { -1.0 } else { 1.0 }, 1.0, 1.0);
        let far = DVec3::new(b, c, d) * 10_f64.powi(round % 7);
        let transform = DAffine3::from_scale_rotation_translation(
            mirror * (0.1 + a),
            DQuat::from_axis_angle(axis, d * TAU),
            far,
        );
        let mut document = entities(PART);
        for id in document.scene.iter().map(|item| item.id).collect::<Vec<_>>() {
            document.scene.transform(id, transform).unwrap();
        }
        let (text, back) = written(&document, "moved", "dxf");
        assert!(
            !values(&text, "0")[..6].contains(&"SPLINE"),
            "round {round}: {:?}",
            values(&text, "0")
        );
        assert!(axis != DVec3::Z || !values(&text, "230").contains(&"-1"));
        for (found, given) in curves(&back).into_iter().zip(curves(&document)) {
            assert_eq!(found.domain(), given.domain());
            let off =
                samples(found).zip(samples(given)).map(|(p, q)| p.distance(q)).fold(0.0, f64::max);
            assert!(off < 1e-12 * (10.0 + far.length()), "round {round}: {off}");
        }
    }
}

#[test]
fn other_parameters_need_a_spline() {
    let mut scene = Scene::new();
    let arc = Curve::arc([0.0, 0.0], 1.0, 0.0, 3.0).unwrap();
    let line = Curve::polyline([[0.0, 0.0], [1.0, 0.0]]).unwrap();
    for curve in [arc.trimmed(0.0, 1.5), arc.halved(), line.trimmed(0.0, 0.5)] {
        scene.add(curve.unwrap(), Style::default()).unwrap();
    }
    assert_eq!(values(&written(&Document::new(scene), "splines", "dxf").0, "0"), ["SPLINE"; 3]);
}

#[test]
fn closed_polylines_have_the_flag_and_no_repeated_vertex() {
    let (document, path) = (entities(PART), folder("flag").join("out.dxf"));
    let mut writer = PolylineWriter::create(&path, &document).unwrap();
    for (curve, steps) in [(0, 1), (1, 8), (2, 8), (1, 300_000)] {
        let sample = |i| at(curves(&document)[curve], f64::from(i) / f64::from(steps));
        writer.write(Polyline::new(curve, &(0..=steps).map(sample).collect::<Vec<_>>())).unwrap();
    }
    writer.finish().unwrap();
    let back = io::read(path, &ReadOptions::default()).unwrap();
    let found: Vec<_> = curves(&back).iter().map(|c| (c.is_closed(), c.points().len())).collect();
    assert_eq!(found, [(false, 2), (true, 8), (false, 9), (true, 300_000)]);
}

#[test]
fn line_types_come_back() {
    let text =
        drawing("0 LTYPE 2 Dot 49 2 49 -1 49 0 49 -1", "", "0 LINE 6 Dot 0 LINE 0 LINE 6 Dot 48 3");
    let document = read_clean(text, Dxf);
    assert_eq!(content(&written(&document, "dashes", "dxf").1), content(&document));
}

#[test]
fn a_plan_is_told_from_a_model() {
    let square = "0 LWPOLYLINE 70 1 10 0 20 0 10 9 20 0 10 9 20 9 10 0 20 9";
    let post = |x, y| format!(" 0 LINE 10 {x} 20 {y} 11 {x} 21 {y} 31 9");
    let stray_vertex =
        "0 POLYLINE 70 8 0 VERTEX 0 VERTEX 10 9 0 VERTEX 20 9 30 900 0 VERTEX 20 8 0 SEQEND";
    for (text, is_plan) in [
        (format!("{square} 0 LINE 30 9000 11 1 31 9000"), true),
        (format!("{square} 0 LINE 11 1 31 -9000"), true),
        (stray_vertex.into(), true),
        (format!("{square} ").repeat(9) + &post(1, 1) + &post(2, 2), true),
        (square.to_owned() + &post(0, 0) + &post(9, 0) + &post(9, 9), false),
        ("0 LINE 11 9 0 LINE 30 5 11 9 31 5".into(), false),
        ("0 CIRCLE 40 1 210 0 220 1 230 0".into(), false),
    ] {
        let scene = entities(&text).scene;
        assert_eq!(Up::Z.is_plan(&scene), is_plan, "{text}");
        let expected = if is_plan { Up::Y } else { Up::Z }.fit(scene.bounds());
        assert_eq!(Up::Z.fit_scene(&scene), expected);
    }
}
