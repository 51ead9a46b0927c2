//! VTK itself wrote the files in `files/vtk`, all from one polydata: a vertex, two lines that share a
//! point, and a triangle.

use deboor::io::{ErrorKind, Format::Vtk, Up};

use crate::common::*;

pub const LEGACY: &str = include_str!("files/vtk/ascii-4.vtk");
pub const XML: &str = include_str!("files/vtk/ascii.vtp");
pub const BINARY: [&[u8]; 5] = [
    include_bytes!("files/vtk/binary-4.vtk"),
    include_bytes!("files/vtk/binary-5.vtk"),
    include_bytes!("files/vtk/inline-zlib.vtp"),
    include_bytes!("files/vtk/appended-base64.vtp"),
    include_bytes!("files/vtk/raw-lz4-big-endian.vtp"),
];

#[test]
fn every_encoding_gives_the_lines_with_their_values() {
    let texts = [LEGACY, include_str!("files/vtk/ascii-5.vtk"), XML].map(str::as_bytes);
    let windows = LEGACY.replace('\n', "\r\n");
    let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in texts.into_iter().chain(BINARY).chain([windows.as_bytes(), &wide]) {
        let document = read_clean(bytes, Vtk);
        assert_eq!(
            points(&document),
            [
                vec![[0.0; 3], [3.0, 4.0, 0.0], [3.0, 4.0, 1.0]],
                vec![[1.0, 2.0, 3.0], [3.0, 4.0, 0.0]]
            ]
        );
        assert_eq!(values(&document, "wall distance"), [vec![0.5, 1.5, 2.5], vec![-4.0, 1.5]]);
        assert_eq!(values(&document, "flow"), [vec![5.0, 2.0, 3.0], vec![7.0, 2.0]]);
        assert_eq!(values(&document, "flow_1"), [vec![4.0, 0.0, 2.0], vec![7.0, 0.0]]);
        assert_eq!(values(&document, "seed"), [[-11.0], [12.0]]);
        assert_eq!(values(&document, "id"), [[1.0], [2.0]]);
        assert_eq!(skipped(&document), [("array \"label\"", 1), ("polygon", 1), ("vertex", 1)]);
        assert_eq!(document.up, Up::Z);
    }
}

#[test]
fn every_piece_is_read() {
    let piece = &XML[XML.find("<Piece").unwrap()..XML.find("</PolyData>").unwrap()];
    let document = read_clean(XML.replace(piece, &piece.repeat(2)), Vtk);
    assert_eq!(values(&document, "seed"), [[-11.0], [12.0], [-11.0], [12.0]]);
}

#[test]
fn faults_are_named() {
    let document =
        assert_fault(LEGACY.replace("2 3 1", "2 3 5"), Vtk, &["line cell 1", "no point 5"]);
    assert_eq!(document.scene.len(), 1);
    assert_fault(LEGACY.replace("VECTORS", "VICTORS"), Vtk, &["line", "VICTORS"]);
    assert_fault(XML.replace("10 -11 12 13", "10 -11"), Vtk, &["\"seed\"", "2 rows"]);
    assert_refused(LEGACY.replace("POLYDATA", "UNSTRUCTURED_GRID"), Vtk, &["UNSTRUCTURED_GRID"]);
    assert_refused(LEGACY.replace("3 4 1", "3 four 1"), Vtk, &["line 6", "\"four\""]);
    let lzma = String::from_utf8_lossy(BINARY[2]).replace("ZLib", "LZMA");
    assert_refused(lzma, Vtk, &["vtkLZMADataCompressor", "ZLib"]);
}

#[test]
fn counts_take_no_memory_that_the_file_does_not_back() {
    let huge = (usize::MAX / 2).to_string();
    assert_refused(LEGACY.replace("POINTS 5", &format!("POINTS {huge}")), Vtk, &["POINTS"]);
    assert_refused(LEGACY.replace("LINES 2", &format!("LINES {huge}")), Vtk, &["LINES"]);
    let start = br#"<VTKFile compressor="vtkZLibDataCompressor"><PolyData><Piece><Points>
        <DataArray type="Float32" format="appended"/></Points></Piece></PolyData><AppendedData>_"#;
    let bomb = [start, [1, u32::MAX, 0, 0].map(u32::to_le_bytes).as_flattened()].concat();
    assert_eq!(try_read(bomb, Vtk).unwrap_err().kind(), ErrorKind::Limit);
    assert_refused("<VTKFile>".repeat(100_000), Vtk, &["nest"]);
}
