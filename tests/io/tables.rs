use deboor::io::Format::Table;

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
        ("id,x,y\n1,0,0\n2,1,1\n", "one curve"),
    ] {
        assert_says(&read(text, Table).warnings[0], &[words]);
    }
    assert_eq!(skipped(&read("x,y,speed\n1,2,3\n", Table)), [("column \"speed\"", 1)]);
}
