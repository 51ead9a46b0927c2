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
    assert_eq!(skipped(&read("call part.obj", Obj)), [("called file", 1)]);
}

#[test]
fn a_range_cuts_the_curve_and_keeps_its_parameters() {
    let mut random = fastrand::Rng::with_seed(3);
    let joined = |numbers: &[f64]| numbers.iter().map(|n| format!(" {n}")).collect::<String>();
    for degree in (1..=15).cycle().take(90) {
        let count = degree + random.usize(1..9);
        let mut text = format!("cstype rat bspline\ndeg {degree}\n");
        for _ in 0..count {
            text += &format!("v{}\n", joined(&[(); 4].map(|()| 0.2 + random.f64())));
        }
        let mut knots = vec![0.0];
        for index in 0..count + degree {
            let step = if index == degree { 1.0 } else { [0.0, 1e-7, 1.0, 3.0][random.usize(..4)] };
            knots.push(knots[index] + step);
        }
        let indices: String = (1..=count).map(|index| format!(" {index}")).collect();
        let (first, last) = (knots[degree], knots[count]);
        let start = first + 0.1 + 0.4 * random.f64();
        let end = if random.bool() { first + 1.0 } else { last - 0.1 - 0.3 * random.f64() };
        for range in [[first, last], [start, end]] {
            text += &format!("curv{}{indices}\nparm u{}\nend\n", joined(&range), joined(&knots));
        }
        let document = read_clean(&text, Obj);
        let [whole, part] = curves(&document)[..] else { panic!() };
        assert!((part.domain()[1] - end).abs() < 1e-6 && part.domain()[0] == start, "{text}");
        for t in (0..20).map(|i| start + (end - start) * f64::from(i) / 20.0) {
            assert_near(part.point(t).unwrap(), whole.point(t).unwrap().into());
        }
    }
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
