//! Reads a DXF file's sections into a [`Drawing`].

use encoding_rs::Encoding;
use glam::{DAffine3, DVec2, DVec3};

use super::drawing::{Drawing, Entity, Insert, Layer, Shape};
use super::filter;
use super::geometry::{self, object_axes, position};
use super::groups::{BINARY_MARK, Record, Records};
use super::line_type::Pattern;
use super::pen::{Ink, Pen};
use crate::io::error::{Result, bail};
use crate::io::reading::builder::Builder;
use crate::io::{Units, Up};

/// The flag of a block that stands for another file.
const EXTERNAL: i64 = 4;

/// The flag of a layer.
const FROZEN: i64 = 1;

pub(in crate::io) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    builder.set_up(Up::Z);
    let encoding = code_page(bytes);
    let drawing = if bytes.starts_with(BINARY_MARK) {
        read_sections(Records::of_binary(bytes, encoding), builder)?
    } else {
        read_sections(Records::of_text(&builder.text(bytes, encoding)), builder)?
    };
    drawing.expand(builder)
}

/// Reads the binary DXF that a DWG file was decoded into.
#[cfg(feature = "cad")]
pub(in crate::io) fn read_decoded(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    builder.set_up(Up::Z);
    let mut records = Records::of_binary(bytes, code_page(bytes));
    records.by_handle = true;
    read_sections(records, builder)?.expand(builder)
}

/// The encoding that `$DWGCODEPAGE` names, which is among the header's first variables.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1 << 14)]).to_ascii_lowercase();
    let mut words = head.split_once("$dwgcodepage")?.1.split(|c: char| !c.is_ascii_graphic());
    let name = words.find(|word| word.starts_with(|c: char| c.is_ascii_alphabetic()))?;
    let label = match name.trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => "shift_jis",
        "936" => "gbk",
        "949" | "ksc5601" => "euc-kr",
        "950" => "big5",
        "866" => "ibm866",
        number if number.parse::<u16>().is_ok() => &format!("windows-{number}"),
        other => other,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding)
}

fn read_sections(mut records: Records, builder: &mut Builder) -> Result<Drawing> {
    let mut drawing = Drawing::default();
    let (mut section, mut has_entities, mut has_end) = (String::new(), false, false);
    // The block that is being defined.
    let mut block = None;
    let mut next = records.next()?;
    while let Some(mut record) = next {
        if record.kind == "EOF" {
            has_end = true;
            break;
        }
        next = records.next()?;
        let mut vertices = Vec::new();
        while let Some(vertex) =
            next.take_if(|next| record.kind == "POLYLINE" && next.kind == "VERTEX")
        {
            vertices.push(vertex);
            next = records.next()?;
        }
        match (section.as_str(), record.kind.as_str()) {
            (_, "SECTION") => {
                section = record.text(2).to_ascii_uppercase();
                has_entities |= section == "ENTITIES";
                block = None;
                if section == "HEADER" {
                    builder.document.units = record.variable("$INSUNITS").and_then(Units::from_dxf);
                    drawing.line_scale = record.variable("$LTSCALE").filter(|scale| *scale > 0.0);
                }
            }
            (_, "ENDSEC") => section.clear(),
            ("TABLES", "LAYER") => builder.entity(&record, |_| {
                layer(&record, &mut drawing)
                    .map(|layer| drawing.define_layer(record.text(2), layer))
            })?,
            ("TABLES", "LTYPE") => builder.entity(&record, |_| {
                drawing.line_types.define(record.text(2), Pattern::new(&record.numbers(49)?));
                Ok(())
            })?,
            ("OBJECTS", _) => builder.entity(&record, |_| drawing.filters.add(&record))?,
            ("BLOCKS", "BLOCK") => builder.entity(&record, |_| {
                block = None;
                let is_external = record.flags()? & EXTERNAL != 0;
                let base = record.point_or(10, DVec3::ZERO)?;
                block = Some(drawing.define_block(record.text(2), base, is_external));
                Ok(())
            })?,
            ("BLOCKS", "ENDBLK") => block = None,
            // A polyline whose vertices run into the end of the file may have had more.
            (_, "POLYLINE") if next.is_none() => {}
            (_, "SEQEND" | "VIEWPORT" | "ATTDEF") => {}
            ("ENTITIES", _) if record.number(67).is_ok_and(|space| space == Some(1.0)) => {
                builder.skip("in paper space");
            }
            ("BLOCKS", _) if block.is_none() => {}
            ("BLOCKS" | "ENTITIES", _) => {
                let entity = entity(&mut record, &vertices, &mut drawing);
                drawing.push(block, entity);
            }
            _ => {}
        }
        let (done, total) = records.done();
        builder.progress(done, total);
    }
    let place = records.place();
    match (has_end, has_entities) {
        (false, false) => {
            bail!("{place}: the file ends with no ENTITIES section: it is cut short, or not DXF")
        }
        (true, false) => builder.warn("it has no ENTITIES section"),
        (false, true) if !section.is_empty() => {
            builder.fault(format_args!(
                "{place}: the file is cut short in its {section:.20} section"
            ))?;
        }
        _ => {}
    }
    Ok(drawing)
}

fn layer(record: &Record, drawing: &mut Drawing) -> Result<Layer> {
    let pen = Pen::of(record, |name| drawing.line_types.index(name))?;
    Ok(Layer {
        ink: pen.ink(Ink::PLAIN, Ink::PLAIN),
        is_off: record.number_or(62, 0.0)? < 0.0,
        is_frozen: record.flags().is_ok_and(|flags| flags & FROZEN != 0),
    })
}

fn entity(record: &mut Record, vertices: &[Record], drawing: &mut Drawing) -> Entity {
    let layer = drawing.layer(record.text(8));
    let mut read = || {
        let pen = Pen::of(record, |name| drawing.line_types.index(name))?;
        Ok(match geometry::curve(record, vertices)? {
            Some(curve) => Shape::Curve(curve, pen),
            None if record.kind == "INSERT" => {
                Shape::Insert(Box::new(insert(record, drawing)?), pen)
            }
            None => Shape::Skipped,
        })
    };
    let shape = read().unwrap_or_else(Shape::Bad);
    let is_mesh = matches!(shape, Shape::Skipped) && record.kind == "POLYLINE";
    let kind = if is_mesh { "POLYLINE mesh".into() } else { std::mem::take(&mut record.kind) };
    Entity { kind, place: record.place, layer, shape }
}

fn insert(record: &Record, drawing: &mut Drawing) -> Result<Insert> {
    let turn = DAffine3::from_rotation_z(record.number_or(50, 0.0)?.to_radians());
    // AutoCAD reads a scale of 0 as 1.
    let scale =
        |code| record.number_or(code, 1.0).map(|scale| if scale == 0.0 { 1.0 } else { scale });
    let spacing = DVec2::new(record.number_or(44, 0.0)?, record.number_or(45, 0.0)?);
    let count = |code, step| {
        record.number_or(code, 1.0).map(|n| if step == 0.0 { 1 } else { (n as u32).max(1) })
    };
    Ok(Insert {
        block: drawing.block(record.text(2)),
        frame: object_axes(record)? * DAffine3::from_translation(position(record, 10)?) * turn,
        scale: DVec3::new(scale(41)?, scale(42)?, scale(43)?),
        columns: count(70, spacing.x)?,
        rows: count(71, spacing.y)?,
        spacing,
        dictionary: filter::dictionary(record),
    })
}
