//! Attributes as plain numbers and words, whatever precision they are stored in.

use glam::DVec3;
use openusd::sdf::Value;
use openusd::usd::{Prim, TimeCode};

use super::damaged;
use crate::io::error::{Result, bail};

/// An attribute's default value, or else its first sample in time.
fn value(prim: &Prim, name: &str) -> Result<Option<Value>> {
    let attribute = prim.attribute(name);
    let value = match attribute.get::<Value>() {
        Ok(None) => attribute.get_at(TimeCode::EARLIEST),
        value => value,
    };
    let value = value.map_err(|error| damaged(error).at(name))?;
    Ok(value.filter(|value| !matches!(value, Value::ValueBlock | Value::None)))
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
        Value::Half(number) => vec![number.into()],
        Value::Float(number) => vec![number.into()],
        Value::Double(number) => vec![number],
        Value::IntVec(list) => list.into_iter().map(f64::from).collect(),
        Value::Int64Vec(list) => list.into_iter().map(|number| number as f64).collect(),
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
