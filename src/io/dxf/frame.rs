//! What surrounds the entities of a DXF file that we write: R2007, the first version in UTF-8,
//! with the tables and objects that CAD programs insist on.

use std::io::{Result, Write};

use glam::DVec3;

use crate::io::OutputFile;
use crate::io::reading::text::Exact;

// The handles that other records refer to. All others count up from `FIRST_HANDLE`.
const ROOT: u64 = 1;
const GROUPS: u64 = 2;
const PLOT_STYLES: u64 = 3;
const PLOT_STYLE: u64 = 4;
pub(super) const MODEL_SPACE: u64 = 5;
const PAPER_SPACE: u64 = 6;
const FIRST_HANDLE: u64 = 0x10;

/// The header must name a handle above all others before they are counted.
const HANDLE_SEED: u64 = 1 << 36;

/// The codes of `$INSUNITS` that go with inches, not with metres.
const IMPERIAL: [u8; 10] = [1, 2, 3, 8, 9, 10, 21, 22, 23, 24];

pub(super) struct Head<'a> {
    /// As `$INSUNITS`.
    pub units: u8,
    pub bounds: [DVec3; 2],
    /// Each with whether it is switched on.
    pub layers: Vec<(&'a str, bool)>,
    /// Each with its signed lengths.
    pub line_types: Vec<(String, Vec<f32>)>,
}

pub(super) struct Frame {
    pub last_handle: u64,
}

/// A table's entries: each one's name, and the groups after its flags.
type Entries<'a> = Vec<(&'a str, String)>;

impl Frame {
    /// Writes all that comes before the first entity.
    pub fn open(out: &mut OutputFile, head: &Head) -> Result<Self> {
        write!(
            out,
            "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1021\n9\n$HANDSEED\n5\n{HANDLE_SEED:X}\n"
        )?;
        write!(out, "9\n$INSUNITS\n70\n{}\n", head.units)?;
        if head.units != 0 {
            write!(out, "9\n$MEASUREMENT\n70\n{}\n", u8::from(!IMPERIAL.contains(&head.units)))?;
        }
        for (name, corner) in ["$EXTMIN", "$EXTMAX"].iter().zip(head.bounds) {
            write!(out, "9\n{name}\n")?;
            write_point(out, 10, corner)?;
        }
        write!(out, "0\nENDSEC\n0\nSECTION\n2\nCLASSES\n0\nENDSEC\n")?;
        let mut frame = Self { last_handle: FIRST_HANDLE };
        frame.write_tables(out, head)?;
        frame.write_blocks(out).map(|()| frame)
    }

    fn write_blocks(&mut self, out: &mut OutputFile) -> Result<()> {
        write!(out, "0\nSECTION\n2\nBLOCKS\n")?;
        for (name, owner) in [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)] {
            self.record(out, "BLOCK", owner)?;
            write!(out, "100\nAcDbEntity\n8\n0\n100\nAcDbBlockBegin\n2\n{name}\n70\n0\n")?;
            write!(out, "10\n0\n20\n0\n30\n0\n3\n{name}\n1\n\n")?;
            self.record(out, "ENDBLK", owner)?;
            write!(out, "100\nAcDbEntity\n8\n0\n100\nAcDbBlockEnd\n")?;
        }
        write!(out, "0\nENDSEC\n0\nSECTION\n2\nENTITIES\n")
    }

    fn write_tables(&mut self, out: &mut OutputFile, head: &Head) -> Result<()> {
        let layers = head.layers.iter().map(|(name, is_on)| {
            let color = if *is_on { 7 } else { -7 };
            (*name, format!("62\n{color}\n6\nContinuous\n390\n{PLOT_STYLE:X}\n"))
        });
        let solid = ["ByBlock", "ByLayer", "Continuous"].map(|name| (name, line_type(&[])));
        let dashed = head.line_types.iter().map(|(name, lengths)| (&**name, line_type(lengths)));
        let style = "40\n0\n41\n1\n50\n0\n71\n0\n42\n1\n3\ntxt\n4\n\n";
        let bare = |name| (name, String::new());
        let tables: [(&str, &str, Entries); 9] = [
            ("VPORT", "Viewport", vec![]),
            ("LTYPE", "Linetype", solid.into_iter().chain(dashed).collect()),
            ("LAYER", "Layer", layers.collect()),
            ("STYLE", "TextStyle", vec![("Standard", style.into())]),
            ("VIEW", "View", vec![]),
            ("UCS", "UCS", vec![]),
            ("APPID", "RegApp", vec![bare("ACAD")]),
            ("DIMSTYLE", "DimStyle", vec![bare("Standard")]),
            ("BLOCK_RECORD", "Block", vec![bare("*Model_Space"), bare("*Paper_Space")]),
        ];
        write!(out, "0\nSECTION\n2\nTABLES\n")?;
        for (kind, class, entries) in tables {
            let table = self.next_handle();
            let count = entries.len().min(i16::MAX as usize);
            write!(
                out,
                "0\nTABLE\n2\n{kind}\n5\n{table:X}\n330\n0\n100\nAcDbSymbolTable\n70\n{count}\n"
            )?;
            if kind == "DIMSTYLE" {
                write!(out, "100\nAcDbDimStyleTable\n")?;
            }
            for ((name, fields), space) in entries.iter().zip(MODEL_SPACE..) {
                let (code, handle) = match kind {
                    "BLOCK_RECORD" => (5, space),
                    "DIMSTYLE" => (105, self.next_handle()),
                    _ => (5, self.next_handle()),
                };
                write!(
                    out,
                    "0\n{kind}\n{code}\n{handle:X}\n330\n{table:X}\n100\nAcDbSymbolTableRecord\n"
                )?;
                write!(out, "100\nAcDb{class}TableRecord\n2\n{name}\n70\n0\n{fields}")?;
            }
            write!(out, "0\nENDTAB\n")?;
        }
        write!(out, "0\nENDSEC\n")
    }

    fn next_handle(&mut self) -> u64 {
        self.last_handle += 1;
        self.last_handle
    }

    pub fn record(&mut self, out: &mut OutputFile, kind: &str, owner: u64) -> Result<()> {
        write!(out, "0\n{kind}\n5\n{:X}\n330\n{owner:X}\n", self.next_handle())
    }

    /// Writes all that comes after the last entity.
    pub fn close(out: &mut OutputFile) -> Result<()> {
        write!(
            out,
            "0\nENDSEC\n0\nSECTION\n2\nOBJECTS\n\
             0\nDICTIONARY\n5\n{ROOT:X}\n330\n0\n100\nAcDbDictionary\n281\n1\n\
             3\nACAD_GROUP\n350\n{GROUPS:X}\n3\nACAD_PLOTSTYLENAME\n350\n{PLOT_STYLES:X}\n\
             0\nDICTIONARY\n5\n{GROUPS:X}\n330\n{ROOT:X}\n100\nAcDbDictionary\n281\n1\n\
             0\nACDBDICTIONARYWDFLT\n5\n{PLOT_STYLES:X}\n330\n{ROOT:X}\n100\nAcDbDictionary\n281\n1\n\
             3\nNormal\n350\n{PLOT_STYLE:X}\n100\nAcDbDictionaryWithDefault\n340\n{PLOT_STYLE:X}\n\
             0\nACDBPLACEHOLDER\n5\n{PLOT_STYLE:X}\n330\n{PLOT_STYLES:X}\n0\nENDSEC\n0\nEOF\n"
        )
    }
}

fn line_type(lengths: &[f32]) -> String {
    let period = Exact(lengths.iter().fold(0.0, |sum, length| sum + length.abs()));
    let elements: String = lengths.iter().map(|l| format!("49\n{}\n74\n0\n", Exact(*l))).collect();
    format!("3\n\n72\n65\n73\n{}\n40\n{period}\n{elements}", lengths.len())
}

pub(super) fn write_point(out: &mut OutputFile, code: u16, point: DVec3) -> Result<()> {
    let [x, y, z] = point.to_array().map(Exact);
    write!(out, "{code}\n{x}\n{}\n{y}\n{}\n{z}\n", code + 10, code + 20)
}
