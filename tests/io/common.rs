use std::path::PathBuf;

use deboor::glam::DVec3;
use deboor::io::{self, Document, Error, Format, ReadOptions};
use deboor::scene::{Item, Paint};
use deboor::{Color, Curve};

pub const SCENE: &str = include_str!("files/version-1.json");

/// The fields of version 1 that [`SCENE`] lacks.
pub const OPTIONAL: &str = include_str!("files/version-1-optional.json");

pub fn try_read(bytes: impl AsRef<[u8]>, format: Format) -> Result<Document, Error> {
    io::read_bytes(bytes.as_ref(), format, &ReadOptions::default())
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>, format: Format) -> Document {
    try_read(bytes, format).unwrap()
}

/// Reads a file that must have no fault.
#[track_caller]
pub fn read_clean(bytes: impl AsRef<[u8]>, format: Format) -> Document {
    let document = read(bytes, format);
    assert_eq!(document.warnings, [""; 0]);
    document
}

#[track_caller]
pub fn assert_says(message: impl ToString, words: &[&str]) {
    let message = message.to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} is not in: {message}");
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, format: Format, words: &[&str]) {
    assert_says(try_read(bytes, format).map(|document| document.warnings).unwrap_err(), words);
}

/// A fault is a warning, and with strict options an error.
#[track_caller]
pub fn assert_fault(bytes: impl AsRef<[u8]>, format: Format, words: &[&str]) -> Document {
    let strict = ReadOptions::default().with_strict(true);
    assert_says(io::read_bytes(bytes.as_ref(), format, &strict).map(drop).unwrap_err(), words);
    let document = read(bytes, format);
    assert_says(document.warnings.join("\n"), words);
    document
}

pub fn items(document: &Document) -> Vec<&Item> {
    document.scene.iter().collect()
}

pub fn curves(document: &Document) -> Vec<&Curve> {
    document.scene.iter().map(|item| &item.curve).collect()
}

pub fn names(document: &Document) -> Vec<&str> {
    document.scene.iter().map(|item| item.name.as_deref().unwrap_or_default()).collect()
}

pub fn points(document: &Document) -> Vec<Vec<[f64; 3]>> {
    let points = |curve: &Curve| curve.points().iter().map(DVec3::to_array).collect();
    curves(document).into_iter().map(points).collect()
}

/// The numbers of each curve's value of this name.
pub fn values(document: &Document, name: &str) -> Vec<Vec<f64>> {
    let series = document.scene.iter().map(|item| item.values.get(name));
    series.map(|series| series.map_or(Vec::new(), |series| series.numbers().into())).collect()
}

pub fn skipped(document: &Document) -> Vec<(&str, usize)> {
    document.skipped.iter().map(|(kind, count)| (kind.as_str(), *count)).collect()
}

pub fn solid(r: u8, g: u8, b: u8, a: u8) -> Paint {
    Color::rgba(r, g, b, a).into()
}

/// The point at a share of the domain.
pub fn at(curve: &Curve, share: f64) -> DVec3 {
    let [start, end] = curve.domain();
    curve.point((start + share * (end - start)).min(end)).unwrap()
}

pub fn samples(curve: &Curve) -> impl Iterator<Item = DVec3> {
    (0..=96).map(|i| at(curve, f64::from(i) / 96.0))
}

#[track_caller]
pub fn assert_near(found: DVec3, expected: [f64; 3]) {
    assert!(found.distance(expected.into()) < 1e-9, "{found} is not {expected:?}");
}

/// All that two readings must agree in.
pub fn content(document: &Document) -> String {
    let items: Vec<_> = document
        .scene
        .iter()
        .map(|i| (&i.curve, &i.style, &i.name, i.visible, &i.values))
        .collect();
    format!("{items:?} {:?} {:?} {:?}", document.surfaces, document.up, document.skipped)
}

/// An empty folder for one test.
pub fn folder(name: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("io").join(name);
    let _ = std::fs::remove_dir_all(&path);
    std::fs::create_dir_all(&path).unwrap();
    path
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}
