use std::io::{Cursor, Write};

use deboor::io::{ErrorKind, Format::Trx, Units, Up};
use zip::CompressionMethod::{Deflated, Stored};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::common::*;

type Files = Vec<(String, Vec<u8>)>;

const POINTS: [f32; 15] = [0., 0., 0., 3., 4., 0., 3., 4., 1., -1.5, 2., 65504., 1., 2., 3.];

fn files() -> Files {
    let files: [(&str, Vec<u8>); 8] = [
        (
            "header.json",
            br#"{"DIMENSIONS": [1, 1, 1], "NB_VERTICES": 5, "NB_STREAMLINES": 2}"#.into(),
        ),
        ("positions.3.float32", POINTS.map(f32::to_le_bytes).concat()),
        ("offsets.uint32", [0, 3, 5].map(u32::to_le_bytes).concat()),
        ("dpv/fa.float64", [0.1, 0.2, 0.3, 0.4, 0.5].map(f64::to_le_bytes).concat()),
        ("dps/color.2.uint8", vec![1, 2, 3, 255]),
        ("groups/all.uint32", [0, 1].map(u32::to_le_bytes).concat()),
        ("groups/ARC_L.uint32", [1].map(u32::to_le_bytes).concat()),
        ("dpg/ARC_L/mean_fa.float32", vec![0; 4]),
    ];
    files.map(|(name, bytes)| (name.into(), bytes)).into()
}

fn zipped(files: &Files, method: zip::CompressionMethod) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The sample with one of its files replaced.
fn with(index: usize, name: &str, bytes: Vec<u8>) -> Vec<u8> {
    let mut files = files();
    files[index] = (name.into(), bytes);
    zipped(&files, Stored)
}

pub fn sample() -> Vec<u8> {
    zipped(&files(), Stored)
}

#[test]
fn tracks_have_their_values_and_the_names_of_their_groups() {
    let halves = [
        0, 0, 0, 0x4200, 0x4400, 0, 0x4200, 0x4400, 0x3c00, 0xbe00, 0x4000, 0x7bff, 0x3c00, 0x4000,
        0x4200,
    ];
    let nested =
        files().into_iter().map(|(name, bytes)| (format!("brain/{name}"), bytes)).collect();
    for bytes in [
        sample(),
        zipped(&nested, Deflated),
        with(1, "positions.3.float16", halves.map(u16::to_le_bytes).concat()),
        with(2, "offsets.uint64", [0, 3].map(u64::to_le_bytes).concat()),
    ] {
        let document = read_clean(bytes, Trx);
        assert_eq!(points(&document).concat().concat(), POINTS.map(f64::from));
        assert_eq!(values(&document, "fa"), [vec![0.1, 0.2, 0.3], vec![0.4, 0.5]]);
        assert_eq!(values(&document, "color_1"), [[2.0], [255.0]]);
        assert_eq!(names(&document), ["all", "ARC_L"]);
        assert_eq!(skipped(&document), [("value of a group", 1)]);
        assert_eq!((document.up, document.units), (Up::Z, Some(Units::MILLIMETRES)));
    }
}

#[test]
fn faults_are_named() {
    let offsets = |list: [u32; 3]| with(2, "offsets.uint32", list.map(u32::to_le_bytes).concat());
    assert_eq!(read(offsets([0, 3, 2]), Trx).scene.len(), 1);
    assert_says(read(offsets([0, 3, 2]), Trx).warnings.concat(), &["offsets", "track 1"]);
    assert_fault(with(3, "dpv/fa.uint8", vec![0; 4]), Trx, &["dpv/fa", "4 rows"]);
    assert_fault(with(6, "groups/g.uint8", vec![2]), Trx, &["groups/g"]);
    assert_refused(with(1, "positions.3.float128", vec![]), Trx, &["positions"]);
    assert_refused(with(0, "notes.txt", vec![]), Trx, &["header.json"]);
    let miscounted = with(0, "header.json", br#"{"NB_STREAMLINES": 7}"#.into());
    assert_says(&read(miscounted, Trx).warnings[0], &["counts 7 tracks"]);

    let mut bomb = sample();
    let entry = bomb.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[entry + 27] = 0x7f;
    assert_eq!(try_read(bomb, Trx).unwrap_err().kind(), ErrorKind::Limit);
}

/// Damage to the archive mostly ends at its checksums, so this damages what is inside.
#[test]
fn mutated_arrays_give_an_error_or_finite_curves() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..2000 {
        let mut files = files();
        let (name, bytes) = &mut files[random.usize(..8)];
        let place = random.usize(..bytes.len());
        match random.u8(..4) {
            0 => bytes.truncate(place),
            1 => *name = name.replace(['2', '3'], ["0", "8", "18446744073709551615"][place % 3]),
            _ => bytes[place] = random.u8(..),
        }
        if let Ok(document) = try_read(zipped(&files, Stored), Trx) {
            assert!(curves(&document).into_iter().all(|curve| at(curve, 0.3).is_finite()));
        }
    }
}
