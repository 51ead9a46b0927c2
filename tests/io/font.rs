use deboor::io::{self, Document, Error, Format};

use crate::common::*;

/// A TrueType font of 1000 units. Its "A" is a line and a quadratic, and advances by 600.
fn font() -> Vec<u8> {
    let tables: [(&[u8; 4], &[i16]); 7] = [
        (b"cmap", &[0, 1, 0, 3, 0, 12, 4, 32, 0, 4, 4, 1, 0, 65, -1, 0, 65, -1, -64, 1, 0, 0]),
        (b"glyf", &[1, 0, 0, 400, 800, 2, 0, 0x0101, 0, 0, 0, 0]),
        (
            b"head",
            &[
                1, 0, 0, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 400, 800,
                0, 0, 0, 0, 0,
            ],
        ),
        (b"hhea", &[1, 0, 800, -200, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2]),
        (b"hmtx", &[250, 0, 600, 0]),
        (b"loca", &[0, 0, 15]),
        (b"maxp", &[1, 0, 2, 3, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
    ];
    let bytes =
        |words: &[i16]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let (mut directory, mut body) = (bytes(&[1, 0, 7, 64, 2, 48]), Vec::new());
    for (tag, words) in tables {
        let mut table = bytes(words);
        if tag == b"glyf" {
            // Three flags of one byte each, then the steps in x and in y.
            table.truncate(17);
            table.extend(bytes(&[0, 400, -200, 0, 0, 800]).into_iter().chain([0]));
        }
        directory.extend(tag.iter().copied().chain(bytes(&[
            0,
            0,
            0,
            124 + body.len() as i16,
            0,
            table.len() as i16,
        ])));
        body.extend(table);
    }
    [directory, body].concat()
}

fn outlines(bytes: &[u8], text: &str) -> Result<Document, Error> {
    io::read_bytes(bytes, Format::Font, &io::ReadOptions::default().with_text(text))
}

#[test]
fn glyphs_advance_and_a_missing_one_is_named() {
    let document = outlines(&font(), "AéA\néA").unwrap();
    assert_eq!(document.warnings, ["the glyph for 'é' (U+00E9) is missing"]);
    assert_eq!(names(&document), ["A"; 3]);
    for (curve, [x, y]) in
        curves(&document).into_iter().zip([[0.0, 0.0], [850.0, 0.0], [250.0, -1100.0]])
    {
        assert!(curve.is_closed());
        assert_near(curve.point(0.5).unwrap(), [x + 200.0, y, 0.0]);
        assert_near(curve.point(1.5).unwrap(), [x + 200.0, y + 400.0, 0.0]);
    }
}

#[test]
fn a_font_needs_a_text_and_all_its_bytes() {
    assert_refused(font(), Format::Font, &["text"]);
    assert_says(outlines(&font()[..200], "A").unwrap_err(), &["cut short"]);
}

/// fontTools made these. Their "L" is two lines, their "D" three that return, and "-" is one.
const NAMED: &[u8] = include_bytes!("files/font/named.ttf");
const WEB: [&[u8]; 2] =
    [include_bytes!("files/font/named.woff"), include_bytes!("files/font/named.woff2")];

#[test]
fn a_font_that_says_it_has_single_lines_keeps_them_open() {
    let shapes = |bytes: &[u8]| {
        let document = outlines(bytes, "LD").unwrap();
        curves(&document)
            .iter()
            .map(|curve| (curve.is_closed(), curve.span_count()))
            .collect::<Vec<_>>()
    };
    for bytes in [NAMED, include_bytes!("files/font/stroked.otf")] {
        assert_eq!(shapes(bytes), [(false, 2), (true, 3)]);
        let corners = [[0.0, 700.0, 0.0], [0.0; 3], [400.0, 0.0, 0.0]];
        assert_eq!(points(&outlines(bytes, "L").unwrap()), [corners]);
    }
    // The same name, but its hyphen is a box.
    assert_eq!(shapes(include_bytes!("files/font/named-outlines.ttf")), [(true, 3); 2]);
}

#[test]
fn web_fonts_read_like_the_font_inside() {
    let mut random = fastrand::Rng::with_seed(2);
    let expected = content(&outlines(NAMED, "L-D").unwrap());
    for bytes in WEB {
        assert_eq!(content(&outlines(bytes, "L-D").unwrap()), expected);
        assert_says(outlines(&bytes[..bytes.len() - 5], "L").unwrap_err(), &["cut short"]);
        for _ in 0..300 {
            let mut damaged = bytes.to_vec();
            damaged[random.usize(..bytes.len())] = random.u8(..);
            if let Ok(document) = outlines(&damaged, "L-D") {
                assert!(curves(&document).into_iter().all(|curve| at(curve, 0.3).is_finite()));
            }
        }
    }
    let mut bomb = WEB[0].to_vec();
    bomb[44 + 12] = 0x7f;
    assert_eq!(outlines(&bomb, "L").unwrap_err().kind(), io::ErrorKind::Limit);
}
