//! Writes DXF R2007, the first version in UTF-8, with the tables and objects that CAD programs
//! insist on. A curve's name becomes its layer.

use std::collections::BTreeMap;
use std::io::{Result, Write};

use glam::DVec3;

use crate::io::OutputFile;
use crate::io::polylines::Encoder;
use crate::io::shapes::{is_flat, main_color, runs};
use crate::io::text::{Exact, one_line};
use crate::scene::Item;
use crate::{Color, Scene};

// The handles that other records refer to. All others count up from `FIRST_HANDLE`.
const ROOT: u64 = 1;
const GROUPS: u64 = 2;
const PLOT_STYLES: u64 = 3;
const PLOT_STYLE: u64 = 4;
const MODEL_SPACE: u64 = 5;
const PAPER_SPACE: u64 = 6;
const FIRST_HANDLE: u64 = 0x10;

/// The header must name a handle above all others before they are counted.
const HANDLE_SEED: u64 = 1 << 36;

pub(in crate::io) struct Writer {
    last_handle: u64,
    /// The open POLYLINE.
    polyline: u64,
    layer: String,
    flat: bool,
}

impl Writer {
    pub fn new(out: &mut OutputFile, scene: &Scene) -> Result<Self> {
        let mut writer =
            Self { last_handle: FIRST_HANDLE, polyline: 0, layer: String::new(), flat: true };
        write!(
            out,
            "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1021\n9\n$HANDSEED\n5\n{HANDLE_SEED:X}\n"
        )?;
        write!(out, "9\n$INSUNITS\n70\n0\n")?;
        for (name, corner) in ["$EXTMIN", "$EXTMAX"].iter().zip(scene.bounds().unwrap_or_default())
        {
            write!(out, "9\n{name}\n")?;
            write_point(out, 10, corner)?;
        }
        write!(out, "0\nENDSEC\n0\nSECTION\n2\nCLASSES\n0\nENDSEC\n")?;
        writer.write_tables(out, scene)?;
        write!(out, "0\nSECTION\n2\nBLOCKS\n")?;
        for (name, owner) in [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)] {
            writer.record(out, "BLOCK", owner)?;
            write!(out, "100\nAcDbEntity\n8\n0\n100\nAcDbBlockBegin\n2\n{name}\n70\n0\n")?;
            write!(out, "10\n0\n20\n0\n30\n0\n3\n{name}\n1\n\n")?;
            writer.record(out, "ENDBLK", owner)?;
            write!(out, "100\nAcDbEntity\n8\n0\n100\nAcDbBlockEnd\n")?;
        }
        write!(out, "0\nENDSEC\n0\nSECTION\n2\nENTITIES\n")?;
        Ok(writer)
    }

    fn write_tables(&mut self, out: &mut OutputFile, scene: &Scene) -> Result<()> {
        // Layer names that differ only in letter case are one layer.
        let names = scene.iter().map(|item| layer_of(Some(item))).chain(["0".into()]);
        let layers: BTreeMap<_, _> = names.map(|name| (name.to_lowercase(), name)).collect();
        let layers: Vec<_> = layers.values().map(String::as_str).collect();
        let layer = format!("62\n7\n6\nContinuous\n390\n{PLOT_STYLE:X}\n");
        let line_types = ["ByBlock", "ByLayer", "Continuous"];
        let tables: [(&str, &str, &[&str], &str); 9] = [
            ("VPORT", "Viewport", &[], ""),
            ("LTYPE", "Linetype", &line_types, "3\n\n72\n65\n73\n0\n40\n0\n"),
            ("LAYER", "Layer", &layers, &layer),
            (
                "STYLE",
                "TextStyle",
                &["Standard"],
                "40\n0\n41\n1\n50\n0\n71\n0\n42\n1\n3\ntxt\n4\n\n",
            ),
            ("VIEW", "View", &[], ""),
            ("UCS", "UCS", &[], ""),
            ("APPID", "RegApp", &["ACAD"], ""),
            ("DIMSTYLE", "DimStyle", &["Standard"], ""),
            ("BLOCK_RECORD", "Block", &["*Model_Space", "*Paper_Space"], ""),
        ];
        write!(out, "0\nSECTION\n2\nTABLES\n")?;
        for (kind, class, names, fields) in tables {
            let table = self.next_handle();
            let count = names.len().min(i16::MAX as usize);
            write!(
                out,
                "0\nTABLE\n2\n{kind}\n5\n{table:X}\n330\n0\n100\nAcDbSymbolTable\n70\n{count}\n"
            )?;
            if kind == "DIMSTYLE" {
                write!(out, "100\nAcDbDimStyleTable\n")?;
            }
            for (name, space) in names.iter().zip(MODEL_SPACE..) {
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

    fn record(&mut self, out: &mut OutputFile, kind: &str, owner: u64) -> Result<()> {
        write!(out, "0\n{kind}\n5\n{:X}\n330\n{owner:X}\n", self.next_handle())
    }

    fn entity(&mut self, out: &mut OutputFile, kind: &str, item: Option<&Item>) -> Result<()> {
        self.layer = layer_of(item);
        self.flat = item.is_some_and(|item| is_flat(item.curve.net().points));
        self.record(out, kind, MODEL_SPACE)?;
        write!(out, "100\nAcDbEntity\n8\n{}\n", self.layer)?;
        // Black is left to the layer's colour 7, which shows on a dark screen too.
        let Color { r, g, b, a } = item.map_or(Color::BLACK, |item| main_color(&item.style));
        if [r, g, b] != [0; 3] {
            write!(out, "420\n{}\n", u32::from_be_bytes([0, r, g, b]))?;
        }
        if a < 255 {
            write!(out, "440\n{}\n", u32::from_be_bytes([2, 0, 0, a]))?;
        }
        if item.is_some_and(|item| !item.visible) { write!(out, "60\n1\n") } else { Ok(()) }
    }

    /// Writes a curve as exact SPLINE entities.
    pub fn curve(&mut self, out: &mut OutputFile, item: &Item) -> Result<()> {
        for net in runs(item.curve.net()) {
            self.entity(out, "SPLINE", Some(item))?;
            let normal = if self.flat { "210\n0\n220\n0\n230\n1\n" } else { "" };
            let flags = 4 * u8::from(net.weights.is_some()) + 8 * u8::from(self.flat);
            write!(out, "100\nAcDbSpline\n{normal}70\n{flags}\n71\n{}\n", net.degree)?;
            write!(out, "72\n{}\n73\n{}\n74\n0\n", net.knots.len(), net.points.len())?;
            net.knots.iter().try_for_each(|knot| write!(out, "40\n{}\n", Exact(*knot)))?;
            for (index, point) in net.points.iter().enumerate() {
                write_point(out, 10, *point)?;
                if let Some(weights) = net.weights {
                    write!(out, "41\n{}\n", Exact(weights[index]))?;
                }
            }
        }
        Ok(())
    }
}

fn write_point(out: &mut OutputFile, code: u16, point: DVec3) -> Result<()> {
    let [x, y, z] = point.to_array().map(Exact);
    write!(out, "{code}\n{x}\n{}\n{y}\n{}\n{z}\n", code + 10, code + 20)
}

/// The curve's name, less what a layer's name may not hold.
fn layer_of(item: Option<&Item>) -> String {
    let name = one_line(item.and_then(|item| item.name.as_deref()).unwrap_or_default());
    let allowed = |c| if "<>/\\\":;?*|,=`^".contains(c) { '_' } else { c };
    let name: String = name.chars().map(allowed).take(255).collect();
    if name.trim().is_empty() { "0".into() } else { name.trim().into() }
}

impl Encoder for Writer {
    // POLYLINE, unlike LWPOLYLINE, needs no count ahead of its vertices.
    fn begin(&mut self, out: &mut OutputFile, _: usize, item: Option<&Item>) -> Result<()> {
        self.entity(out, "POLYLINE", item)?;
        self.polyline = self.last_handle;
        let (class, flags) = if self.flat { ("2d", 0) } else { ("3d", 8) };
        write!(out, "100\nAcDb{class}Polyline\n66\n1\n10\n0\n20\n0\n30\n0\n70\n{flags}\n")
    }

    fn vertices(
        &mut self,
        out: &mut OutputFile,
        points: &[DVec3],
        _: Option<&[f64]>,
    ) -> Result<()> {
        let (class, flags) = if self.flat { ("2d", 0) } else { ("3dPolyline", 32) };
        for point in points {
            self.record(out, "VERTEX", self.polyline)?;
            write!(
                out,
                "100\nAcDbEntity\n8\n{}\n100\nAcDbVertex\n100\nAcDb{class}Vertex\n",
                self.layer
            )?;
            write_point(out, 10, *point)?;
            write!(out, "70\n{flags}\n")?;
        }
        Ok(())
    }

    fn end(&mut self, out: &mut OutputFile) -> Result<()> {
        self.record(out, "SEQEND", self.polyline)?;
        write!(out, "100\nAcDbEntity\n8\n{}\n", self.layer)
    }

    fn finish(&mut self, out: &mut OutputFile) -> Result<()> {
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
