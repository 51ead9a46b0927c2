use deboor::io::Format::Obj;

use crate::common::*;

pub const SAMPLE: &str = "\
# a quarter circle
o Bögen eins
v 1 0 0
v 1 1 0
v 0 1 0 2
cstype rat bezier
deg 2
curv 0 1 1 2 \\
  3
parm u 0 1
end
g part
cstype bspline
deg 1
curv 0.5 2 -3 -2 -1
parm u 0 0 1 2 2
end
l 1/1 -1
f 1 2 3
";

#[test]
fn curves_and_polylines() {
    let document = read_clean(SAMPLE, Obj);
    let [arc, trimmed, line] = curves(&document)[..] else { panic!() };
    assert_near(at(arc, 0.5), [0.6, 0.8, 0.0]);
    assert_eq!(trimmed.domain(), [0.5, 2.0]);
    assert_near(at(trimmed, 0.0), [1.0, 0.5, 0.0]);
    assert_near(at(line, 0.5), [0.5, 0.5, 0.0]);
    assert_eq!(names(&document), ["Bögen eins", "part", "part"]);
    assert_eq!(skipped(&document), [("face", 1)]);
}

#[test]
fn a_bad_vertex_keeps_its_number() {
    let document =
        assert_fault("v 0 0 0\nv 1 x 0\nv 2 0 0\nl 1 3\nl 1 2\n", Obj, &["line 2", "\"x\""]);
    assert_eq!(points(&document), [[[0.0, 0.0, 0.0], [2.0, 0.0, 0.0]]]);
}

#[test]
fn faults_name_their_line() {
    assert_fault(SAMPLE.replace("l 1/1", "l 0"), Obj, &["line 18", "\"0\""]);
    assert_fault(SAMPLE.replace("l 1/1", "l -9223372036854775808"), Obj, &["line 18"]);
    assert_fault(SAMPLE.replace("rat bezier", "taylor"), Obj, &["line 8", "taylor"]);
    assert_fault(&SAMPLE[..SAMPLE.find("end").unwrap()], Obj, &["line 8", "cut short"]);
    assert_refused("MZ binary\n", Obj, &["no OBJ statement"]);
}
