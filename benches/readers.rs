//! Each reader's speed in MB/s, and its growth in time and memory for ten times the file.
//!
//! `cargo bench --bench readers`

use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use deboor::glam::Vec3;
use deboor::io::{self, Document, Format, ReadOptions, WriteOptions};
use deboor::{Curve, Scene, Style};

const POINTS: usize = 34;
const CURVES: [usize; 2] = [2_000, 20_000];

struct Counting;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: both calls go to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

type Strands = [[Vec3; POINTS]];

fn random_walks(count: usize) -> Vec<[Vec3; POINTS]> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut step = || Vec3::new(random.f32(), random.f32(), random.f32()) - 0.5;
    let walk = |_| {
        let mut point = step() * 100.0;
        std::array::from_fn(|_| {
            point += step();
            point
        })
    };
    (0..count).map(walk).collect()
}

fn exported(strands: &Strands, extension: &str) -> Vec<u8> {
    let mut scene = Scene::new();
    for strand in strands {
        scene.add(Curve::bezier_chain(3, strand).unwrap(), Style::default()).unwrap();
    }
    let path = format!("{}/readers.{extension}", env!("CARGO_TARGET_TMPDIR"));
    io::write(&path, &Document::new(scene), &WriteOptions::default()).unwrap();
    let bytes = std::fs::read(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    bytes
}

fn floats(points: &[Vec3]) -> impl Iterator<Item = u8> {
    points.iter().flat_map(|point| point.to_array()).flat_map(f32::to_le_bytes)
}

fn padded(start: &[u8], size: usize) -> Vec<u8> {
    let mut bytes = start.to_vec();
    bytes.resize(size, 0);
    bytes
}

fn tck(strands: &Strands) -> Vec<u8> {
    let mut bytes = padded(b"mrtrix tracks\ndatatype: Float32LE\nfile: . 64\nEND\n", 64);
    bytes.extend(strands.iter().flat_map(|strand| floats(strand).chain(floats(&[Vec3::NAN]))));
    bytes.extend(floats(&[Vec3::INFINITY]));
    bytes
}

fn trk(strands: &Strands) -> Vec<u8> {
    let mut bytes = padded(b"TRACK", 12);
    bytes.extend(floats(&[Vec3::ONE]));
    bytes.resize(996, 0);
    bytes.extend(1000_i32.to_le_bytes());
    for strand in strands {
        bytes.extend((POINTS as i32).to_le_bytes().into_iter().chain(floats(strand)));
    }
    bytes
}

fn hair(strands: &Strands) -> Vec<u8> {
    let counts = [strands.len(), strands.len() * POINTS, 2, POINTS - 1];
    let mut bytes =
        padded(&[b"HAIR", counts.map(|n| (n as u32).to_le_bytes()).as_flattened()].concat(), 128);
    bytes.extend(floats(strands.as_flattened()));
    bytes
}

fn csv(strands: &Strands) -> Vec<u8> {
    let mut text = String::from("curve,x,y,z\n");
    for (index, Vec3 { x, y, z }) in strands.as_flattened().iter().enumerate() {
        writeln!(text, "{},{x},{y},{z}", index / POINTS).unwrap();
    }
    text.into()
}

fn usda(strands: &Strands) -> Vec<u8> {
    let points: Vec<_> = strands.as_flattened().iter().map(|p| (p.x, p.y, p.z)).collect();
    let counts = vec![POINTS; strands.len()];
    format!(
        "#usda 1.0\ndef BasisCurves \"hair\" {{\nint[] curveVertexCounts = {counts:?}\n\
         point3f[] points = {points:.5?}\n}}\n"
    )
    .into()
}

/// The best time in seconds, and the most bytes in use apart from the file's own.
fn measure(bytes: &[u8], format: Format, curves: usize) -> Result<(f64, f64), io::Error> {
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let mut best = f64::INFINITY;
    for _ in 0..5 {
        let started = Instant::now();
        let document = io::read_bytes(bytes, format, &ReadOptions::default())?;
        best = best.min(started.elapsed().as_secs_f64());
        assert_eq!(document.scene.len(), curves);
    }
    Ok((best, (PEAK.load(Relaxed) - before) as f64))
}

fn main() {
    type Writer = fn(&Strands) -> Vec<u8>;
    let formats: [(Format, Writer); 9] = [
        (Format::Json, |strands| exported(strands, "json")),
        (Format::Svg, |strands| exported(strands, "svg")),
        (Format::Dxf, |strands| exported(strands, "dxf")),
        (Format::Obj, |strands| exported(strands, "obj")),
        (Format::Usd, usda),
        (Format::Table, csv),
        (Format::Trk, trk),
        (Format::Tck, tck),
        (Format::Hair, hair),
    ];
    let strands = random_walks(CURVES[1]);
    println!(
        "{} curves of {POINTS} points from memory, and growth from a tenth of them",
        CURVES[1]
    );
    println!("format      MB   MB/s  Mpoints/s  bytes/point  time  memory");
    for (format, write) in formats {
        let files = CURVES.map(|count| write(&strands[..count]));
        let [small, large] = [0, 1].map(|i| measure(&files[i], format, CURVES[i]));
        match (small, large) {
            (Ok(small), Ok((time, memory))) => {
                let (size, points) = (files[1].len() as f64 / 1e6, (CURVES[1] * POINTS) as f64);
                println!(
                    "{:<7}{size:>7.1}{:>7.0}{:>11.1}{:>13.0}{:>6.1}{:>8.1}",
                    format.to_string(),
                    size / time,
                    points / time / 1e6,
                    memory / points,
                    time / small.0,
                    memory / small.1,
                );
            }
            (Err(error), _) | (_, Err(error)) => println!("{format}: {error}"),
        }
    }
}
