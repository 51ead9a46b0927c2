//! Text files as they are really saved read like clean ones.

use deboor::io::{self, Format, ReadOptions};

use crate::common::*;

pub fn text_samples() -> Vec<(Format, String)> {
    vec![
        (Format::Json, SCENE.replace("arch", "Brücke")),
        (Format::Dxf, crate::dxf::sample()),
        (Format::Obj, crate::obj::SAMPLE.into()),
        (Format::Table, crate::tables::SAMPLE.into()),
        (Format::Ply, crate::ply::SAMPLE.into()),
        (Format::Vtk, crate::vtk::XML.into()),
        #[cfg(feature = "svg")]
        (Format::Svg, crate::svg::SAMPLE.into()),
        #[cfg(feature = "usd")]
        (Format::Usd, crate::usd::SAMPLE.into()),
    ]
}

#[test]
fn encodings_line_ends_and_blank_lines_change_nothing() {
    for (format, text) in text_samples() {
        let utf16 =
            |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        let marked = format!("\u{feff}{text}");
        let variants: [(&str, Vec<u8>); 13] = [
            ("a mark", marked.clone().into()),
            ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16 with no mark", utf16(&text, u16::to_le_bytes)),
            ("UTF-32", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
            ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&text).0.into()),
            ("CRLF", text.replace('\n', "\r\n").into()),
            ("CR CR LF", text.replace('\n', "\r\r\n").into()),
            ("CR", text.replace('\n', "\r").into()),
            ("blank lines", format!("\n{}\n", text.replace('\n', "\n\n")).into()),
            ("spaces at line ends", text.replace('\n', " \t\n").into()),
            ("no last newline", text.trim_end().into()),
            ("gzip", gzip(text.as_bytes())),
        ];
        let expected = content(&read_clean(&text, format));
        for (name, bytes) in variants {
            let found = try_read(bytes, format).map(|document| content(&document));
            assert_eq!(found.as_ref(), Ok(&expected), "{format} with {name}");
        }
    }
}

#[test]
fn a_code_page_is_guessed_and_named() {
    let table = |name: &str| format!("curve,x,y\n{name},0,0\n{name},1,1\n");
    for (encoding, name) in [
        (encoding_rs::WINDOWS_1252, "Façade côté rivière"),
        (encoding_rs::WINDOWS_1251, "Береговая линия"),
        (encoding_rs::GBK, "道路中心线"),
        (encoding_rs::SHIFT_JIS, "道路のセンターライン"),
        (encoding_rs::EUC_KR, "도로 중심선"),
    ] {
        let document = read(encoding.encode(&table(name)).0, Format::Table);
        assert_eq!(names(&document), [name]);
        assert_says(&document.warnings[0], &[encoding.name()]);
    }
    let document = read([b"# \xe9\n", table("Größe").as_bytes()].concat(), Format::Table);
    assert_eq!(names(&document), ["Größe"]);
    assert_says(&document.warnings[0], &["stray"]);
}

#[test]
fn the_extension_may_have_any_case() {
    let path = folder("case").join("POINTS.Csv.GZ");
    std::fs::write(&path, gzip(b"1,2\n3,4")).unwrap();
    assert_eq!(io::read(path, &ReadOptions::default()).unwrap().scene.len(), 1);
}
