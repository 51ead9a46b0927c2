use deboor::io::Format::{Dwg, Dxf};

use crate::common::*;
use crate::dxf::{drawing, groups, sample};

pub fn of_dxf(text: &str, version: &str) -> Vec<u8> {
    let header = format!("0 SECTION 2 HEADER 9 $ACADVER 1 {version} 9 $INSUNITS 70 1 0 ENDSEC");
    let reader = acadrust::DxfReader::from_reader(std::io::Cursor::new(groups(&header) + text));
    acadrust::DwgWriter::write_to_vec(&reader.unwrap().read().unwrap()).unwrap()
}

#[test]
fn dwg_reads_as_dxf_does() {
    let dwg = of_dxf(&sample(), "AC1032");
    let document = read_clean(&dwg, Dwg);
    assert_eq!(content(&document), content(&read_clean(sample(), Dxf)));
    assert_eq!(document.units, Some(deboor::io::Units::INCHES));
    assert!(try_read(&dwg[..dwg.len() / 2], Dwg).is_err());
    let far = drawing("", "", "0 LINE 5 ABC 10 1e40 20 0 30 0");
    assert_fault(of_dxf(&far, "AC1032"), Dwg, &["LINE at handle ABC"]);
}

#[test]
fn fit_points_keep_their_kind_of_knots() {
    let text =
        drawing("", "", "0 SPLINE 70 1152 71 3 11 0 21 0 31 0 11 1 21 2 31 0 11 9 21 0 31 0");
    assert_eq!(curves(&read_clean(of_dxf(&text, "AC1032"), Dwg))[0].domain(), [0.0, 2.0]);
}

#[test]
fn a_bad_record_costs_only_itself() {
    // R2000 is not packed. The first knot's bytes are found at one of eight shifts, and the counts
    // come just before them.
    let knot = 0.123_456_789_f64;
    let spline = format!("0 SPLINE 71 1 40 {knot} 40 1 40 2 40 3 10 0 20 0 30 0 10 1 20 1 30 0");
    let mut dwg =
        of_dxf(&drawing("", "", &format!("0 LINE 11 1 21 0 {spline} 0 LINE 11 2 21 0")), "AC1015");
    assert_eq!(read_clean(&dwg, Dwg).scene.len(), 3);
    let holds_knot = |bytes: &[u8; 16]| {
        (0..8).any(|shift| {
            (u128::from_be_bytes(*bytes) << shift).to_be_bytes()[..8] == knot.to_le_bytes()
        })
    };
    let place = dwg.windows(16).position(|bytes| holds_knot(bytes.try_into().unwrap())).unwrap();
    dwg[place - 3..place].copy_from_slice(&[0x00, 0x3f, 0xff]);
    let document = assert_fault(&dwg, Dwg, &["handle"]);
    assert_eq!(points(&document), [1.0, 2.0].map(|x| [[0.0; 3], [x, 0.0, 0.0]]));
}
