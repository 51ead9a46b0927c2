//! Attributes as plain numbers and words, whatever precision they are stored in.

use std::collections::HashSet;

use glam::DVec3;
use openusd::sdf::Value;
use openusd::usd::{self, TimeCode};

use super::damaged;
use crate::io::error::{Result, bail};

/// A prim at one time.
pub(super) struct Prim<'a> {
    pub usd: &'a usd::Prim,
    /// With none, an attribute has its default value, or else its first sample.
    pub frame: Option<f64>,
}

fn value(prim: &Prim, name: &str) -> Result<Option<Value>> {
    let attribute = prim.usd.attribute(name);
    let value = match (attribute.get_at::<Value>(prim.frame.map(TimeCode::from)), prim.frame) {
        (Ok(None), None) => attribute.get_at(TimeCode::EARLIEST),
        // USD holds a sample until the next one if that is blocked; openusd gives none.
        (Ok(None), Some(frame)) => attribute.bracketing_time_samples(frame).and_then(|times| {
            times.map_or(Ok(None), |(before, _)| attribute.get_at(TimeCode::from(before)))
        }),
        (value, _) => value,
    };
    let value = value.map_err(|error| damaged(error).at(name))?;
    Ok(value.filter(|value| !matches!(value, Value::ValueBlock | Value::None)))
}

/// A point instancer's `inactiveIds`, as its layers edit them in turn.
pub(super) fn inactive_ids(prim: &Prim) -> Result<HashSet<i64>> {
    let mut ids = HashSet::new();
    for (layer, path) in prim.usd.prim_stack().map_err(damaged)?.iter().rev() {
        let Some(layer) = prim.usd.stage().layer(layer) else { continue };
        // The text's list operations have been made part of their names.
        for operation in ["", "_delete", "_add", "_prepend", "_append"] {
            let field = layer.data().try_field(path, &format!("inactiveIds{operation}"));
            let items = match field.map_err(damaged)?.as_deref() {
                None => continue,
                Some(Value::Int64ListOp(edit)) => edit.compose_over(&Vec::from_iter(ids.drain())),
                Some(Value::Int64Vec(items)) => items.clone(),
                Some(Value::Int64(item)) => vec![*item],
                Some(_) => Vec::new(),
            };
            match operation {
                "" => ids = items.into_iter().collect(),
                "_delete" => items.iter().for_each(|item| _ = ids.remove(item)),
                _ => ids.extend(items),
            }
        }
    }
    Ok(ids)
}

pub(super) fn words(prim: &Prim, name: &str) -> Result<Vec<String>> {
    Ok(match value(prim, name)? {
        None => Vec::new(),
        Some(Value::Token(word)) => vec![word.to_string()],
        Some(Value::TokenVec(words)) => words.iter().map(ToString::to_string).collect(),
        Some(Value::String(word)) => vec![word],
        Some(Value::StringVec(words)) => words,
        Some(_) => bail!("{name}: it is not a token"),
    })
}

pub(super) fn word_or(prim: &Prim, name: &str, default: &str) -> Result<String> {
    Ok(words(prim, name)?.pop().unwrap_or_else(|| default.into()))
}

/// All components of all elements in a row, and none if there is no value. A quaternion's real
/// part comes last.
pub(super) fn numbers(prim: &Prim, name: &str) -> Result<Vec<f64>> {
    macro_rules! flat {
        ($list:expr, $($field:ident)+) => {
            $list.into_iter().flat_map(|element| [$(f64::from(element.$field)),+]).collect()
        };
    }
    let Some(value) = value(prim, name)? else { return Ok(Vec::new()) };
    Ok(match value {
        Value::Int(number) => vec![number.into()],
        Value::Int64(number) => vec![number as f64],
        Value::Half(number) => vec![number.into()],
        Value::Float(number) => vec![number.into()],
        Value::Double(number) => vec![number],
        Value::IntVec(list) => list.into_iter().map(f64::from).collect(),
        Value::Int64Vec(list) => list.into_iter().map(|number| number as f64).collect(),
        Value::UintVec(list) => list.into_iter().map(f64::from).collect(),
        Value::HalfVec(list) => list.into_iter().map(f64::from).collect(),
        Value::FloatVec(list) => list.into_iter().map(f64::from).collect(),
        Value::DoubleVec(list) => list,
        Value::Vec2fVec(list) => flat!(list, x y),
        Value::Vec2dVec(list) => flat!(list, x y),
        Value::Vec3h(vector) => flat!([vector], x y z),
        Value::Vec3f(vector) => flat!([vector], x y z),
        Value::Vec3d(vector) => flat!([vector], x y z),
        Value::Vec3hVec(list) => flat!(list, x y z),
        Value::Vec3fVec(list) => flat!(list, x y z),
        Value::Vec3dVec(list) => flat!(list, x y z),
        Value::Quath(turn) => flat!([turn], x y z w),
        Value::Quatf(turn) => flat!([turn], x y z w),
        Value::Quatd(turn) => flat!([turn], x y z w),
        Value::QuathVec(list) => flat!(list, x y z w),
        Value::QuatfVec(list) => flat!(list, x y z w),
        Value::Matrix4d(matrix) => <[f64; 16]>::from(matrix).into(),
        _ => bail!("{name}: its type is not a number, vector or matrix"),
    })
}

pub(super) fn vectors(prim: &Prim, name: &str) -> Result<Vec<DVec3>> {
    Ok(numbers(prim, name)?.chunks_exact(3).map(DVec3::from_slice).collect())
}

pub(super) fn counts(prim: &Prim, name: &str) -> Result<Vec<usize>> {
    let count = |n: f64| if n >= 0.0 { Ok(n as usize) } else { bail!("{name}: {n} is negative") };
    numbers(prim, name)?.into_iter().map(count).collect()
}

/// A primvar's elements, through its indices if it has any.
pub(super) fn primvar<T: Copy>(
    prim: &Prim,
    name: &str,
    read: fn(&Prim, &str) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let values = read(prim, name)?;
    if values.is_empty() {
        return Ok(values);
    }
    let indices = counts(prim, &format!("{name}:indices"))?;
    match indices.iter().map(|index| values.get(*index).copied()).collect::<Option<Vec<_>>>() {
        _ if indices.is_empty() => Ok(values),
        Some(values) => Ok(values),
        None => bail!("{name}: an index is past its {} values", values.len()),
    }
}
