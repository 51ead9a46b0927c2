//! No damage to a file makes a panic, a curve that is not finite, or a silent loss.

use std::alloc::{GlobalAlloc, Layout, System};

use deboor::io::{self, ErrorKind, Format};

use crate::common::*;
use crate::{dxf, ply, saved, strands, trx, vtk};

/// Refuses what no test's file could need, so that a count that is trusted aborts on any machine.
struct Frugal;

#[global_allocator]
static ALLOCATOR: Frugal = Frugal;

// SAFETY: it is `System`, but for requests that fail.
unsafe impl GlobalAlloc for Frugal {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > 1 << 30 { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn samples() -> Vec<(Format, Vec<u8>)> {
    let binary = [
        (Format::Tck, strands::tck("Float32LE", 2)),
        (Format::Tck, gzip(&strands::tck("Float64BE", 2))),
        (Format::Trk, strands::trk(true, b"LPS")),
        (Format::Hair, strands::hair(2, 4)),
        (Format::Dxf, dxf::binary(&dxf::sample(), false)),
        (Format::Trx, trx::sample()),
        (Format::Ply, ply::binary(false)),
        (Format::Vtk, vtk::LEGACY.into()),
    ];
    saved::text_samples()
        .into_iter()
        .map(|(format, text)| (format, text.into()))
        .chain(binary)
        .chain(vtk::BINARY.map(|bytes| (Format::Vtk, bytes.into())))
        .collect()
}

const SPLICES: [&[u8]; 12] = [
    b"1e308",
    b"-1",
    b"0",
    b"1e-320",
    b"4294967295",
    b"nan",
    b"\n",
    b"\"",
    b",",
    b"\xff\xff\xff\x7f",
    b"\0\0\xc0\x7f",
    b"\xc3\xa9",
];

fn mutate(format: Format, sample: &[u8], rounds: usize) {
    let (mut random, mut survivors) = (fastrand::Rng::with_seed(6), 0);
    for round in 0..rounds {
        let mut bytes = sample.to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..bytes.len());
            let range = start..bytes.len().min(start + random.usize(..6));
            let splice = SPLICES[random.usize(..SPLICES.len())];
            match random.u8(..4) {
                0 => bytes[start] = random.u8(..),
                1 => bytes[start..].iter_mut().zip(splice).for_each(|(to, from)| *to = *from),
                2 => drop(bytes.splice(range, splice.iter().copied())),
                _ => drop(bytes.drain(range)),
            }
        }
        let options = io::ReadOptions::default().with_smooth(round % 4 == 0).with_text("A-");
        let Ok(document) = io::read_bytes(&bytes, format, &options) else { continue };
        survivors += 1;
        for item in document.into_drawing().unwrap().iter() {
            assert!(at(&item.curve, 0.3).is_finite(), "{format}, round {round}");
        }
    }
    assert!(survivors > 0, "no mutation of {format} got past the parser");
}

#[test]
fn mutations_give_an_error_or_finite_curves() {
    for (format, sample) in samples() {
        let rounds = if matches!(format, Format::Svg | Format::Usd) { 300 } else { 3000 };
        mutate(format, &sample, rounds);
    }
}

#[cfg(feature = "cad")]
#[test]
fn mutations_of_dwg() {
    for version in ["AC1015", "AC1018", "AC1021", "AC1032"] {
        mutate(Format::Dwg, &crate::dwg::of_dxf(&dxf::sample(), version), 100);
    }
}

#[cfg(feature = "usd")]
#[test]
fn mutations_of_binary_usd() {
    let text = format!("#usda 1.0\n{}", crate::usd::rod("R", "float[] widths = [1, 2]"));
    mutate(Format::Usd, &crate::usd::as_binary(&text), 1000);
}

#[cfg(feature = "svg")]
#[test]
fn mutations_of_css() {
    let text = "<svg xmlns='http://www.w3.org/2000/svg'><style>:root{--a:calc((1px + 2pt)*3);--b:var(--c,red)}\
        @media screen{path{stroke:color-mix(in srgb,var(--b) 20%,oklch(60% .2 9));stroke-width:var(--a)}}\
        /*é*/#p{transform:rotate(1turn) translate(5%,1em);transform-box:fill-box;scale:2!important}\
        </style><path id='p' d='M0 0L5 5'/><use href='#p' style='--b:blue'/></svg>";
    mutate(Format::Svg, text.as_bytes(), 2000);
}

#[cfg(feature = "font")]
#[test]
fn mutations_of_fonts() {
    mutate(Format::Font, include_bytes!("files/font/named.woff"), 500);
    mutate(Format::Font, include_bytes!("files/font/named.woff2"), 500);
    mutate(Format::Font, include_bytes!("files/font/stroked.otf"), 500);
}

#[test]
fn a_file_cut_anywhere_loses_nothing_silently() {
    // In these formats a file can end after any row, statement or prim.
    let has_end = |format: &Format| !matches!(format, Format::Obj | Format::Table | Format::Usd);
    for (format, bytes) in samples().into_iter().filter(|(format, _)| has_end(format)) {
        // A legacy VTK file can end after any array, so only its lines are sure to be missed.
        let content = |document: &io::Document| match bytes.starts_with(b"# vtk") {
            true => format!("{:?}", points(document)),
            false => content(document),
        };
        let whole = content(&read(&bytes, format));
        for size in 0..bytes.len() {
            if let Ok(document) = try_read(&bytes[..size], format) {
                assert!(
                    !document.warnings.is_empty() || content(&document) == whole,
                    "{format} cut at {size}"
                );
            }
        }
    }
}

#[test]
fn a_gzip_bomb_is_refused() {
    let mut bomb = gzip(&vec![0; 32 << 20]).repeat(9);
    assert!(bomb.len() < 2 << 20);
    assert_eq!(try_read(&bomb, Format::Tck).unwrap_err().kind(), ErrorKind::Limit);
    bomb.truncate(1000);
    assert_refused(bomb, Format::Tck, &["cut short"]);
}
