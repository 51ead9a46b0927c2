use std::sync::{Arc, Mutex};

use deboor::io::Format::{Hair, Tck, Trk};
use deboor::io::{self, Up};
use deboor::scene::{Paint, Unit};
use deboor::{Color, Style};

use crate::common::*;

const TRACKS: [&[[f32; 3]]; 2] =
    [&[[0.0, 0.0, 0.0], [3.0, 4.0, 0.0], [3.0, 4.0, 1.0]], &[[1.0, 2.0, 3.0]]];

fn expected() -> [Vec<[f64; 3]>; 2] {
    [TRACKS[0].iter().map(|point| point.map(f64::from)).collect(), vec![[1.0, 2.0, 3.0]; 2]]
}

fn ordered<const N: usize>(mut bytes: [u8; N], big: bool) -> [u8; N] {
    if big {
        bytes.reverse();
    }
    bytes
}

pub fn tck(datatype: &str, count: usize) -> Vec<u8> {
    let mut bytes =
        format!("mrtrix tracks\ncount: {count}\ndatatype: {datatype}\nfile: . 80\nEND\n")
            .into_bytes();
    bytes.resize(80, 0);
    let points = TRACKS.iter().flat_map(|track| track.iter().chain([&[f32::NAN; 3]]));
    for &number in points.chain([&[f32::INFINITY; 3]]).flatten() {
        match datatype.contains("64") {
            true => {
                bytes.extend(ordered(f64::from(number).to_le_bytes(), datatype.ends_with("BE")))
            }
            false => bytes.extend(ordered(number.to_le_bytes(), datatype.ends_with("BE"))),
        }
    }
    bytes
}

/// With one scalar a point and two properties a track, in a grid of 10 voxels of 2 mm.
pub fn trk(big: bool, order: &[u8; 3]) -> Vec<u8> {
    let floats = |values: &[f32]| {
        values.iter().flat_map(|x| ordered(x.to_le_bytes(), big)).collect::<Vec<_>>()
    };
    let (short, int) =
        (|n: i16| ordered(n.to_le_bytes(), big), |n: i32| ordered(n.to_le_bytes(), big));
    let matrix = [2., 0., 0., 1., 0., 2., 0., 1., 0., 0., 2., 1., 0., 0., 0., 1.];
    let mut bytes = vec![0; 1000];
    let fields: [(usize, &[u8]); 8] = [
        (0, b"TRACK"),
        (6, &short(10).repeat(3)),
        (12, &floats(&[2.0; 3])),
        (36, &short(1)),
        (238, &short(2)),
        (440, &floats(&matrix)),
        (948, order),
        (988, &[int(2), int(2), int(1000)].concat()),
    ];
    for (at, field) in fields {
        bytes[at..at + field.len()].copy_from_slice(field);
    }
    for track in TRACKS {
        bytes.extend(int(track.len() as i32));
        bytes.extend(track.iter().flat_map(|[x, y, z]| floats(&[*x, *y, *z, 9.0])));
        bytes.extend(floats(&[8.0, 7.0]));
    }
    bytes
}

pub fn hair(strands: u32, points: u32) -> Vec<u8> {
    let floats = |values: &[f32]| values.iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>();
    let mut bytes =
        [b"HAIR", [strands, points, 0b10111, 0].map(u32::to_le_bytes).as_flattened()].concat();
    bytes.extend(floats(&[1.0, 0.5]));
    bytes.resize(128, 0);
    bytes.extend([2, 0, 0, 0]);
    bytes.extend(floats(TRACKS.concat().as_flattened()));
    bytes.extend(floats(&[0.5, 0.25, 0.0, 2.0]));
    bytes.extend(floats(&[1., 0., 0., 0., 1., 0., 0., 0., 1., 0., 0., 1.]));
    bytes
}

#[test]
fn tck_in_every_type_and_gzipped() {
    for datatype in ["Float32LE", "Float32BE", "Float64LE", "Float64BE"] {
        for bytes in [tck(datatype, 2), gzip(&tck(datatype, 2))] {
            let document = read_clean(bytes, Tck);
            assert_eq!(points(&document), expected());
            assert_eq!(document.units, Some(io::Units::MILLIMETRES));
            assert_eq!(
                (document.up, &items(&document)[0].style.paint),
                (Up::Z, &Paint::Direction { opacity: 255 })
            );
        }
    }
}

#[test]
fn trk_comes_out_in_ras_mm() {
    for big in [false, true] {
        assert_eq!(points(&read_clean(trk(big, b"RAS"), Trk)), expected());
        assert_eq!(points(&read_clean(trk(big, b"LPS"), Trk))[1][0], [19.0, 18.0, 3.0]);
    }
}

#[test]
fn hair_has_thickness_and_colour() {
    let document = read_clean(hair(2, 4), Hair);
    assert_eq!(points(&document), expected());
    let colors = [[255, 0, 0], [0, 255, 0], [0, 0, 255]].map(|[r, g, b]| Color::rgba(r, g, b, 128));
    let tapered = Style::new(Paint::Gradient(colors.into()), 0.5).with_taper([1.0, 0.5, 0.0]);
    assert_eq!(items(&document)[0].style, tapered.with_unit(Unit::World));
    assert_eq!(items(&document)[1].style, Style::new(colors[2], 2.0).with_unit(Unit::World));
}

#[test]
fn a_wrong_count_is_a_warning() {
    let mut miscounted = trk(false, b"RAS");
    miscounted[991] = 0x7f;
    let files = [
        (tck("Float32LE", 1 << 40), Tck),
        (miscounted, Trk),
        (hair(u32::MAX, 4), Hair),
        (hair(2, u32::MAX), Hair),
        (hair(1, 4), Hair),
    ];
    for (bytes, format) in files {
        let document = read(bytes, format);
        assert_eq!(points(&document), expected());
        assert_says(&document.warnings[0], &["the header counts"]);
    }
}

#[test]
fn smoothing_passes_through_the_points_with_the_tension() {
    let smooth = |tension| {
        let options = io::ReadOptions::default().with_smooth(true).with_tension(tension);
        io::read_bytes(&tck("Float32LE", 2), Tck, &options)
    };
    let off_chord = |tension| {
        let document = smooth(tension).unwrap();
        let curve = curves(&document)[0];
        assert_near(curve.point(5.0).unwrap(), [3.0, 4.0, 0.0]);
        assert_eq!((curve.type_name(), document.scene.len()), ("interpolated", 2));
        curve.point(2.5).unwrap().z.abs()
    };
    assert!(off_chord(0.0) > 0.5 && off_chord(1e4) < 1e-3);
    assert_says(smooth(-1.0).unwrap_err(), &["tension"]);
}

#[test]
fn progress_rises_to_one() {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let log = reports.clone();
    let options =
        io::ReadOptions::default().with_progress(move |done| log.lock().unwrap().push(done));
    io::read_bytes(&tck("Float32LE", 2), Tck, &options).unwrap();
    assert_eq!(*reports.lock().unwrap(), [0.42, 0.71, 1.0]);
}
