//! DWG. acadrust decodes it into DXF, so that both formats have one meaning here.

mod decode;

use acadrust::entities::{EntityType, UnknownEntity};
use acadrust::objects::ObjectType;
use acadrust::{CadDocument, DxfWriter};

use super::dxf;
use super::error::{Error, Result, bail};
use super::reading::builder::Builder;
use super::reading::text::one_line;

pub(super) fn read(bytes: &[u8], builder: &mut Builder) -> Result<()> {
    if !bytes.starts_with(b"AC") {
        bail!("it does not start with a DWG version such as \"AC1032\"");
    }
    let damaged =
        |error| Error::invalid(one_line(&format!("the DWG data cannot be read: {error}")));
    let (mut document, losses) = decode::decode(bytes).map_err(damaged)?;
    losses.iter().try_for_each(|loss| builder.fault(one_line(loss)))?;
    keep_curves(&mut document);
    let dxf = DxfWriter::new_binary(&document).write_to_vec().map_err(damaged)?;
    drop(document);
    dxf::read_decoded(&dxf, builder)
}

/// Takes out what does not bear on curves, since the DXF writer stops at one thing that it cannot
/// write. Other entities keep only their kinds, to be counted.
fn keep_curves(document: &mut CadDocument) {
    document.objects.retain(|_, object| match object {
        ObjectType::XRecord(record) => {
            record.entries.iter().all(|entry| [10, 20, 30, 102].contains(&entry.code))
        }
        ObjectType::Dictionary(_) | ObjectType::SpatialFilter(_) | ObjectType::BookColor(_) => true,
        _ => false,
    });
    for entity in document.entities_mut() {
        let common = entity.common_mut();
        (common.extended_data, common.graphic_data) = Default::default();
        use EntityType::*;
        let kind = match &*entity {
            Line(_) | Circle(_) | Arc(_) | Ellipse(_) | Spline(_) | Helix(_) | Polyline(_)
            | Polyline2D(_) | Polyline3D(_) | LwPolyline(_) | Insert(_) | Block(_)
            | BlockEnd(_) | Seqend(_) => continue,
            PolyfaceMesh(_) | PolygonMesh(_) => continue,
            Dimension(_) => "DIMENSION",
            Unknown(_) => "ACAD_PROXY_ENTITY",
            other => other.as_entity().entity_type(),
        };
        let mut stub = UnknownEntity::new(kind);
        (stub.common, stub.raw_dxf_codes) = (entity.common().clone(), Some(Vec::new()));
        *entity = Unknown(stub);
    }
}
