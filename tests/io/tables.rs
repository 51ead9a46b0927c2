use deboor::io::Format::Table;
use deboor::io::{self, Document, ReadOptions};

use crate::common::*;

pub const SAMPLE: &str =
    "curve,x,y,z\n\"Süd, alt\",1.5,-2,3\n\"Süd, alt\",1234.5,0,0\nb,0,0,0\nb,1,1,1e-3\n";

#[test]
fn every_dialect_gives_the_same_curves() {
    let expected = read_clean(SAMPLE, Table);
    assert_eq!(names(&expected), ["Süd, alt", "b"]);
    assert_eq!(
        points(&expected),
        [[[1.5, -2.0, 3.0], [1234.5, 0.0, 0.0]], [[0.0; 3], [1.0, 1.0, 0.001]]]
    );
    for text in [
        "Curve;X;Y;Z\nSüd, alt;1,5;-2;3\nSüd, alt;1.234,5;0;0\nb;0;0;0\nb;1;1;0,001",
        "sep=;\nPlot of x and y, 2024\n\nZ (mm);Y (mm);X (mm);Name;;\n3;−2;1,5;Süd, alt\n0;0;1 234,5;\n;;;\n0;0;0;b\n1E-3;1;1;",
        "name\tpos_x\tpos_y\tpos_z\nSüd, alt\t1.5\t-2\t3\nb\t0\t0\t0\nSüd, alt\t1,234.5\t0\t0\nb\t1\t1\t.001\n",
        "# curve x y z\n  \"Süd, alt\"  1.5 -2  3\n\"Süd, alt\"\t1234.5 0 0\n# next\nb 0 0 0\nb 1 1 0.001 \n",
        "\"Süd, alt\", \"1,5\", \"-2\", \"3\"\n\"Süd, alt\", \"1234,5\", 0, 0\nb, 0, 0, 0\nb, 1, 1, \"0,001\"\n",
        "Survey 12\n\"Süd, alt\" 1,5 -2 3\n\"Süd, alt\" 1234,5 0 0\nb 0 0 0\nb 1 1 0,001\n",
    ] {
        assert_eq!(content(&read_clean(text, Table)), content(&expected), "{text}");
    }
}

#[test]
fn bare_numbers_are_x_y_and_z() {
    for text in [
        "1,5\n2,7",
        "1 5\n2 7\n",
        "1, 5\n2, 7",
        "1;5\n2;7",
        "1,0 5,0\n2,0 7,0",
        "x,y\n1,5\nx,y\n2,7",
    ] {
        assert_eq!(
            points(&read_clean(text, Table)),
            [[[1.0, 5.0, 0.0], [2.0, 7.0, 0.0]]],
            "{text}"
        );
    }
    assert_eq!(
        points(&read_clean("1, 5, 3\n2, 7, 4", Table)),
        [[[1.0, 5.0, 3.0], [2.0, 7.0, 4.0]]]
    );
}

#[test]
fn nothing_is_guessed_silently() {
    assert_refused("title\n1,5,2,5\n3,5,4,5\n", Table, &["line 2", "header"]);
    assert_refused("x\ty\n1,234\t2\n3\t4\n", Table, &["line 2", "\"1,234\"", "thousands"]);
    assert_refused("x,y,X\n1,2,3\n", Table, &["line 1", "more than one"]);
    assert_refused("nothing to see\n", Table, &["no row"]);
    assert_fault("x;y\n1,5;2\n1.234;2\n", Table, &["line 3", "\"1.234\"", "decimal comma"]);
    assert_fault("x,y\n1,2\n1,5,2,5\n", Table, &["line 3", "4 cells"]);
    assert_fault("x,y,z\n1,2,3\n4,5\n", Table, &["line 3", "z is missing"]);
    assert_fault("1,2x\n3,4\n5,6\n", Table, &["line 1"]);
    assert_fault("x,y,note\n1,2,\"two\nlines\"\n3,nan,\n", Table, &["line 4", "\"nan\""]);
    for (text, words) in [
        ("0,1,1\n0,2,2\n1,3,3\n1,4,4\n", "curve,x,y"),
        ("x;y\n1.234;2\n3;4\n", "line 2"),
        ("curve,x,y\na,1,2\na,3,4\na,5,7\nTotal,9,13\n", "sum"),
        ("time,x,y\n9:00,1,2\n9:01,3,4\n9:02,5,7\nSumme,9,13\n,,\n", "sum"),
        ("id,x,y\n1,0,0\n2,1,1\n", "one curve"),
    ] {
        assert_says(&read(text, Table).warnings[0], &[words]);
    }
    assert_fault("a_x,a_y,b_x,b_y\n1,2,3,4\n", Table, &["line 1", "\"a_x\" and \"a_y\""]);
    assert_fault("x\ty\tv\n1\t2\t1,234\n", Table, &["line 2", "thousands"]);
}

fn read_with(text: &str, options: ReadOptions) -> Document {
    io::read_bytes(text.as_bytes(), Table, &options.with_strict(true)).unwrap()
}

/// The x of each curve's points.
fn xs(document: &Document) -> Vec<Vec<f64>> {
    points(document).iter().map(|points| points.iter().map(|point| point[0]).collect()).collect()
}

#[test]
fn other_columns_of_numbers_are_values() {
    let text = "curve;x;y;Speed (m/s);lap;note\na;0;0;1,5;7;go\na;1;0;;7\na;2;0;2,5;7\nb;0;1;n/a;8\nb;1;1;;8";
    let document = read_clean(text, Table);
    assert_eq!(values(&document, "Speed (m/s)"), [vec![1.5, 2.5], vec![]]);
    assert_eq!(items(&document)[0].values.get("Speed (m/s)").unwrap().at(1.0), 2.0);
    assert_eq!(values(&document, "lap"), [[7.0], [8.0]]);
    assert_eq!(skipped(&document), [("column \"note\"", 1)]);

    let document = read("# x y v v\n0 0 1 4\n1 0 2 oops\n2 0 3 6\n", Table);
    assert_eq!(values(&document, "v (2)"), [[4.0, 6.0]]);
    assert_says(&document.warnings[0], &["line 3", "\"oops\""]);

    let numbers = (0..2000).map(|i| i.to_string()).collect::<Vec<_>>();
    let wide = read_clean(format!("x,y,v{}\n0,0,{}", numbers.join(",v"), numbers.join(",")), Table);
    assert_eq!(wide.scene.value_names().len() + wide.skipped.values().sum::<usize>(), 2000);
}

#[test]
fn smoothing_keeps_each_value_at_its_point() {
    let text = "x,y,v\n0,0,1\n3,0,2\n3,0,3\n3,4,4\n1e-16,0,5\n";
    let document = read_with(text, ReadOptions::default().with_smooth(true));
    let series = items(&document)[0].values.get("v").unwrap();
    assert_eq!(series.parameters(), [0.0, 3.0, 3.0, 7.0, 12.0]);
    assert_eq!(series.numbers(), [1.0, 2.0, 3.0, 4.0, 5.0]);
}

#[test]
fn points_that_repeat_but_for_rounding_put_no_kink_in_a_circle() {
    for (turns, noise, offset) in
        [(1.0, 0.0, 0.0), (7.0, 1e-15, -1.0), (100.0, 1e-7, 0.0), (3.0, 1e-9, 5e6)]
    {
        let row = |i: i32| {
            let angle = std::f64::consts::TAU * (f64::from(i) / 8.0 + turns);
            let (x, y) = (angle.cos() + offset, angle.sin());
            format!("{x},{y}\n{},{}\n", x + noise, y - noise)
        };
        let text: String = (0..=8).map(row).collect();
        let document = read_with(&text, ReadOptions::default().with_smooth(true));
        let curve = curves(&document)[0];
        assert!(curve.is_closed() && curve.span_count() == 8, "{turns}");
        assert!(curve.tangent(0.0).unwrap().x.abs() < 1e-6);
    }
    let survey = "5000000,0\n5000000.002,0\n5000000.004,0.001\n5000000.005,0.003\n";
    assert_eq!(points(&read_with(survey, ReadOptions::default().with_smooth(true)))[0].len(), 4);
}

#[test]
fn titles_as_programs_and_surveyors_write_them() {
    for header in [
        "lng,lat,ele",
        "Rechtswert,Hochwert,Höhe",
        "E,N,H",
        "\"Points:0\",\"Points:1\",\"Points:2\"",
        "posX,posY,posZ",
        "xcoord,ycoord,zcoord",
        "Left Hand X,Left Hand Y,Left Hand Z",
        "location-long,location-lat,height",
        "x/c,y/c,z/c",
        "% x,y,z",
    ] {
        let turned: Vec<_> = header.trim_start_matches("% ").split(',').rev().collect();
        for text in
            [format!("{header}\n1,2,3\n4,5,6"), format!("{}\n3,2,1\n6,5,4", turned.join(","))]
        {
            assert_eq!(
                points(&read_clean(&text, Table)),
                [[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]],
                "{text}"
            );
        }
    }
    for title in ["segment", "shape_id", "trackID", "Particle Nr", "strokeid"] {
        let text = format!("id2,{title},x,y\n1,1,0,0\n2,1,1,0\n3,2,2,0\n4,2,3,0");
        assert_eq!(xs(&read_clean(&text, Table)), [[0.0, 1.0], [2.0, 3.0]], "{title}");
    }
    let numbered = read_clean("id,segment,x,y\n1,1,0,0\n2,1,1,0\n3,2,2,0\n4,2,3,0", Table);
    assert_eq!(xs(&numbered), [[0.0, 1.0], [2.0, 3.0]]);
    let units = read_clean("lat,lon,vel_z\ndegrees_north,degrees_east,m/s\n2,1,9\n4,3,8", Table);
    assert_eq!(points(&units), [[[1.0, 2.0, 0.0], [3.0, 4.0, 0.0]]]);
}

#[test]
fn numbers_as_other_programs_print_them() {
    for cell in ["(1.5)", "1.5-", "－１．５", "-0.15D+01", "–1.5"] {
        assert_eq!(xs(&read_clean(format!("x,y\n{cell},0\n2,0"), Table)), [[-1.5, 2.0]], "{cell}");
    }
}

#[test]
fn times_and_remarks_name_no_curves() {
    for (header, [a, b]) in [
        ("time,x,y\n", ["10:00:01", "10:00:02"]),
        ("when,x,y\n", ["2024-03-01T10:00:01Z", "2024-03-01T10:00:02Z"]),
        ("Date,x,y\n", ["1 March", "2 March"]),
        ("note,x,y\n", ["dry", "wet"]),
        ("", ["01.03.2024 10:00", "02.03.2024 10:00"]),
        ("", ["3/1/24,9:05", "3/2/24,9:05"]),
    ] {
        let text = format!("{header}{a},0,0\n{a},1,0\n{b},2,0\n{b},3,0\n");
        assert_eq!(xs(&read_clean(&text, Table)), [[0.0, 1.0, 2.0, 3.0]], "{text}");
    }
}

#[test]
fn names_in_another_unicode_form_are_one_curve_and_in_another_case_two() {
    let document = read_clean(
        "curve,x,y\nco\u{302}te\u{a0}1,0,0\nb,5,5\n\u{feff}c\u{f4}te 1,1,0\nb\0,6,6",
        Table,
    );
    assert_eq!(names(&document), ["côte 1", "b"]);
    let document = read("curve,x,y\nStraße,0,0\nStraße,1,0\nSTRASSE,2,0\nSTRASSE,3,0", Table);
    assert_says(&document.warnings[0], &["line 4", "\"STRASSE\" and \"Straße\"", "letter case"]);
}

#[test]
fn blank_lines_split_a_dat_file_and_any_other_on_request() {
    let text = "# x y type\n0 0 i\n1 0 i\n\n# next\n2 5 o\n3 5 i\n\n\n4 9 i\n5 9 i\n\n";
    let expected = [[0.0, 1.0], [2.0, 3.0], [4.0, 5.0]];
    let split = || ReadOptions::default().with_split_at_blank_lines(true);
    let path = folder("blocks").join("blocks.DAT");
    for text in [text, &text.replace('\n', "\n\n")] {
        std::fs::write(&path, text).unwrap();
        assert_eq!(xs(&io::read(&path, &ReadOptions::default()).unwrap()), expected);
        assert_eq!(xs(&read_with(text, split())), expected);
        let whole = read(text, Table);
        assert_eq!(xs(&whole), [expected.concat()]);
        assert_says(&whole.warnings[0], &["--split-at-blank-lines"]);
    }
    let named =
        read_with("curve,x,y,v\na,0,0,1\na,1,0,2\nb,2,0,3\nb,3,0,4\n\na,4,0,5\na,5,0,6", split());
    assert_eq!(names(&named), ["a", "b", "a"]);
    assert_eq!(values(&named, "v"), [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]]);
    let frames = read_with("a 0 0\nb 5 0\n\na 1 0\nb 6 0\n", split());
    assert_eq!(xs(&frames), [[0.0, 1.0], [5.0, 6.0]]);
}

#[test]
fn a_row_of_nan_is_a_jump() {
    for gap in ["a,NaN,NaN,1", "nan,nan,nan", "NaN", ",-nan,NA", "#N/A,#N/A,#N/A\na,null,null"] {
        let text = format!(
            "curve,x,y,v\n{gap}\na,0,0,1\na,1,0,2\n{gap}\na,0,5,3\na,3,9,4\na,6,5,5\n{gap}\nb,7,7\nb,8,8"
        );
        for (smooth, end) in [(false, 3.0), (true, 11.0)] {
            let document = read_with(&text, ReadOptions::default().with_smooth(smooth));
            assert_eq!(names(&document), ["a", "b"], "{gap}");
            let (item, curve) = (items(&document)[0], curves(&document)[0]);
            let starts = curve.net().spans().filter(|span| span.starts_run).map(|span| span.start);
            assert_eq!(starts.collect::<Vec<_>>(), [0.0, 1.0]);
            assert_near(curve.point(1.0).unwrap(), [0.0, 5.0, 0.0]);
            assert_near(curve.point(end).unwrap(), [6.0, 5.0, 0.0]);
            let series = item.values.get("v").unwrap();
            assert_eq!([series.until(1.0), series.at(1.0), series.at(end)], [2.0, 3.0, 5.0]);
        }
    }
}

#[test]
fn an_airfoil_is_one_loop_in_either_layout() {
    let loop_ = "1 0\n0.5 0.1\n0 0\n0.5 -0.05\n1 0\n";
    let halves = "  3.  3.\n\n0 0\n0.5 0.1\n1 0\n\n0 0\n0.5 -0.05\n1 0\n";
    for title in ["NACA 0099", "XY 12 34 56", "63 412 MOD", "E387, 9% thick", "2412"] {
        for rows in [loop_, halves] {
            let options = ReadOptions::default().with_split_at_blank_lines(true);
            let document = read_with(&format!("{title}\n{rows}"), options.clone());
            assert_eq!(points(&document), points(&read_clean(loop_, Table)), "{title}");
            assert_eq!((names(&document), document.warnings.len()), (vec![title], 0));
            let smooth = read_with(&format!("{title}\n{rows}"), options.with_smooth(true));
            assert!(
                curves(&smooth)[0].tangent(0.0).unwrap().x < -0.9,
                "the trailing edge is round"
            );
        }
    }
}
