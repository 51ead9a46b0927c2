//! Each reader's speed in MB/s, and its growth in time and memory for ten times the file.
//!
//! `cargo bench --bench readers`

#[path = "common/heap.rs"]
mod heap;

use std::fmt::Write;
use std::time::Instant;

use deboor::glam::Vec3;
use deboor::io::{self, Document, Format, ReadOptions, WriteOptions};
use deboor::{Curve, Scene, Style};

const POINTS: usize = 34;
const CURVES: [usize; 2] = [2_000, 20_000];
const ROUNDS: usize = 5;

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

fn trx(strands: &Strands) -> Vec<u8> {
    let offsets = (0..=strands.len()).flat_map(|index| ((index * POINTS) as u32).to_le_bytes());
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in [
        ("header.json", b"{}".to_vec()),
        ("positions.3.float32", floats(strands.as_flattened()).collect()),
        ("offsets.uint32", offsets.collect()),
    ] {
        writer.start_file(name, stored).unwrap();
        std::io::Write::write_all(&mut writer, &bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Legacy and binary, with a value at each point.
fn vtk(strands: &Strands) -> Vec<u8> {
    let (lines, points) = (strands.len(), strands.as_flattened());
    let count = points.len();
    let mut bytes =
        format!("# vtk DataFile Version 4.2\n\nBINARY\nDATASET POLYDATA\nPOINTS {count} float\n")
            .into_bytes();
    bytes.extend(points.iter().flat_map(Vec3::to_array).flat_map(f32::to_be_bytes));
    bytes.extend(format!("\nLINES {lines} {}\n", lines + count).bytes());
    let cell = |line: usize| [POINTS].into_iter().chain(line * POINTS..(line + 1) * POINTS);
    bytes.extend((0..lines).flat_map(cell).flat_map(|number| (number as i32).to_be_bytes()));
    bytes.extend(format!("\nPOINT_DATA {count}\nSCALARS v float\nLOOKUP_TABLE default\n").bytes());
    bytes.extend(points.iter().flat_map(|point| point.x.to_be_bytes()));
    bytes
}

fn ply(strands: &Strands) -> Vec<u8> {
    let (points, edges) = (strands.len() * POINTS, strands.len() * (POINTS - 1));
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {points}\nproperty float x\n\
         property float y\nproperty float z\nelement edge {edges}\nproperty int vertex1\n\
         property int vertex2\nend_header\n"
    );
    let ends = (0..points).filter(|end| end % POINTS > 0).flat_map(|end| [end - 1, end]);
    let ends = ends.flat_map(|vertex| (vertex as i32).to_le_bytes());
    header.bytes().chain(floats(strands.as_flattened())).chain(ends).collect()
}

#[cfg(feature = "usd")]
fn usda(strands: &Strands) -> Vec<u8> {
    let points: Vec<_> = strands.as_flattened().iter().map(|p| (p.x, p.y, p.z)).collect();
    let counts = vec![POINTS; strands.len()];
    format!(
        "#usda 1.0\ndef BasisCurves \"hair\" {{\nint[] curveVertexCounts = {counts:?}\n\
         point3f[] points = {points:.5?}\n}}\n"
    )
    .into()
}

#[cfg(feature = "cad")]
fn dwg(strands: &Strands) -> Vec<u8> {
    let dxf = std::io::Cursor::new(exported(strands, "dxf"));
    let drawing = acadrust::DxfReader::from_reader(dxf).unwrap().read().unwrap();
    acadrust::DwgWriter::write_to_vec(&drawing).unwrap()
}

/// The seconds for one reading, and the most bytes in use apart from the file's own. A small file
/// is read several times, so that a pause of the machine is as likely as with the large one.
fn measure(bytes: &[u8], format: Format, curves: usize) -> Result<[f64; 2], io::Error> {
    let (repeats, mut seconds, mut memory) = (CURVES[1] / curves, 0.0, 0.0);
    for _ in 0..repeats {
        let started = Instant::now();
        let (document, peak) =
            heap::peak(|| io::read_bytes(bytes, format, &ReadOptions::default()));
        (seconds, memory) = (seconds + started.elapsed().as_secs_f64(), peak);
        assert_eq!(document?.scene.len(), curves);
    }
    Ok([seconds / repeats as f64, memory])
}

fn main() -> Result<(), io::Error> {
    type Writer = fn(&Strands) -> Vec<u8>;
    let formats: &[(Format, Writer)] = &[
        (Format::Json, |strands| exported(strands, "json")),
        (Format::Dxf, |strands| exported(strands, "dxf")),
        #[cfg(feature = "cad")]
        (Format::Dwg, dwg),
        #[cfg(feature = "svg")]
        (Format::Svg, |strands| exported(strands, "svg")),
        (Format::Obj, |strands| exported(strands, "obj")),
        #[cfg(feature = "usd")]
        (Format::Usd, usda),
        (Format::Table, csv),
        (Format::Trk, trk),
        (Format::Tck, tck),
        (Format::Trx, trx),
        (Format::Vtk, vtk),
        (Format::Ply, ply),
        (Format::Hair, hair),
    ];
    let strands = random_walks(CURVES[1]);
    println!("{} curves of {POINTS} points; the growth is from a tenth of them\n", CURVES[1]);
    println!(
        "| Format | MB | MB/s | Million points/s | Peak bytes a point | Growth in time | Growth in memory |"
    );
    println!("| --- |{}", " ---: |".repeat(6));
    for &(format, write) in formats {
        let files = CURVES.map(|count| write(&strands[..count]));
        let mut best = [[f64::INFINITY; 2]; 2];
        for size in [0, 1].repeat(ROUNDS) {
            let [seconds, memory] = measure(&files[size], format, CURVES[size])?;
            best[size] = [best[size][0].min(seconds), memory];
        }
        let [small, [seconds, memory]] = best;
        let (size, points) = (files[1].len() as f64 / 1e6, (CURVES[1] * POINTS) as f64);
        println!(
            "| {format} | {size:.0} | {:.0} | {:.1} | {:.0} | {:.1} | {:.1} |",
            size / seconds,
            points / seconds / 1e6,
            memory / points,
            seconds / small[0],
            memory / small[1],
        );
    }
    Ok(())
}
