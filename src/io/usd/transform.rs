//! A prim's stack of transform operations.

use glam::{DAffine3, DMat3, DMat4, DQuat, DVec3};

use super::values::{Prim, numbers, words};
use crate::io::error::{Result, bail};
use crate::io::reading::text::quote;

#[derive(Clone, Copy, Default)]
pub(super) struct Transform {
    local: DAffine3,
    ignores_parent: bool,
}

impl Transform {
    pub fn of(prim: &Prim) -> Result<Self> {
        let mut transform = Self::default();
        for name in words(prim, "xformOpOrder")? {
            match name.strip_prefix("!invert!") {
                _ if name == "!resetXformStack!" => {
                    transform = Self { ignores_parent: true, ..Self::default() }
                }
                Some(name) => transform.local *= operation(prim, name)?.inverse(),
                None => transform.local *= operation(prim, &name)?,
            }
        }
        Ok(transform)
    }

    pub fn within(self, parent: DAffine3) -> DAffine3 {
        if self.ignores_parent { self.local } else { parent * self.local }
    }
}

pub(super) fn rotation(quaternion: &[f64]) -> DAffine3 {
    let unit = glam::DVec4::from_slice(quaternion).try_normalize();
    DAffine3::from_quat(unit.map_or(DQuat::IDENTITY, DQuat::from_vec4))
}

fn operation(prim: &Prim, name: &str) -> Result<DAffine3> {
    let kind = name.split(':').nth(1).unwrap_or_default();
    let verb = kind.trim_end_matches(['X', 'Y', 'Z']);
    let axes: Vec<_> =
        kind[verb.len()..].bytes().map(|letter| usize::from(letter - b'X')).collect();
    let turn = |axis: usize, degrees: f64| {
        DAffine3::from_axis_angle(DVec3::AXES[axis], degrees.to_radians())
    };
    Ok(match (verb, &axes[..], &numbers(prim, name)?[..]) {
        (.., []) => DAffine3::IDENTITY,
        ("translate", [], &[x, y, z]) => DAffine3::from_translation(DVec3::new(x, y, z)),
        ("translate", &[axis], &[length]) => DAffine3::from_translation(DVec3::AXES[axis] * length),
        ("scale", [], &[x, y, z]) => DAffine3::from_scale(DVec3::new(x, y, z)),
        ("scale", &[axis], &[factor]) => {
            let mut scale = DVec3::ONE;
            scale[axis] = factor;
            DAffine3::from_scale(scale)
        }
        ("rotate", &[axis], &[degrees]) => turn(axis, degrees),
        // The angles are always about x, y and z; the name gives the order in which they act.
        ("rotate", &[a, b, c], angles @ [_, _, _]) => {
            turn(c, angles[c]) * turn(b, angles[b]) * turn(a, angles[a])
        }
        ("orient", [], quaternion @ [_, _, _, _]) => rotation(quaternion),
        // USD's rows act on row vectors, so they are our columns.
        ("transform", [], rows) if rows.len() == 16 => {
            let matrix = DMat4::from_cols_slice(rows);
            DAffine3::from_mat3_translation(DMat3::from_mat4(matrix), matrix.w_axis.truncate())
        }
        _ => bail!("{} is not a transform operation, or has the wrong type", quote(name)),
    })
}
