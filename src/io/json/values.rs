//! A curve's named values.

use std::io::{Result as IoResult, Write};
use std::sync::Arc;

use super::parser::{Parser, required};
use super::style::write_string;
use crate::Curve;
use crate::io::error::{Error, Result, bail};
use crate::io::reading::text::{Exact, Joined, quote};
use crate::scene::values::breaks;
use crate::scene::{Series, Values};

/// The values as they are written, since the curve that they lie along may come after them.
pub(super) struct Given(Vec<(Arc<str>, Samples)>);

/// The parameters, if they are written, and the numbers.
type Samples = (Option<Vec<f64>>, Vec<f64>);

impl Given {
    /// Names that the curve `before` has too are shared with it.
    pub fn read(parser: &mut Parser, before: Option<&Values>) -> Result<Self> {
        let (mut list, mut known) = (Vec::new(), before.into_iter().flat_map(Values::iter));
        parser.object(|parser, name| {
            if list.len() == Values::MAX_SERIES {
                bail!("a curve can have {} values, and no more", Values::MAX_SERIES);
            }
            let samples = read_series(parser).map_err(|e| e.at(quote(name)))?;
            let known = known.next().filter(|known| known.name() == name);
            list.push((known.map_or_else(|| name.into(), |known| known.name.clone()), samples));
            Ok(())
        })?;
        Ok(Self(list))
    }

    pub fn along(self, curve: &Curve) -> Result<Values> {
        let mut shared: Option<Arc<[f64]>> = None;
        let series = self.0.into_iter().map(|(name, (parameters, numbers))| {
            let own = name.clone();
            match (parameters, &numbers[..]) {
                (Some(parameters), _) => Series::along(own, parameters, numbers),
                (None, [number]) => Series::constant(own, *number),
                (None, _) => match shared.get_or_insert_with(|| breaks(curve).into()) {
                    breaks if breaks.len() == numbers.len() => {
                        Series::along(own, breaks.clone(), numbers)
                    }
                    _ => Series::spread(own, curve, numbers),
                },
            }
            .map_err(|error| Error::from(error).at(quote(&name)).at("values"))
        });
        Ok(Values::new(series.collect::<Result<Vec<_>>>()?)?)
    }
}

fn read_series(parser: &mut Parser) -> Result<Samples> {
    match parser.peek() {
        Some(b'[') => Ok((None, parser.list(Parser::number)?)),
        Some(b'{') => {
            let (mut parameters, mut numbers) = (None, None);
            parser.fields(|parser, name| {
                match name {
                    "parameters" => parameters = Some(parser.list(Parser::number)?),
                    "numbers" => numbers = Some(parser.list(Parser::number)?),
                    _ => return Ok(false),
                }
                Ok(true)
            })?;
            Ok((Some(required(parameters, "parameters")?), required(numbers, "numbers")?))
        }
        _ => Ok((None, vec![parser.number()?])),
    }
}

/// Writes the field after a comma, if there are values.
pub(super) fn write(out: &mut impl Write, values: &Values, curve: &Curve) -> IoResult<()> {
    if values.is_empty() {
        return Ok(());
    }
    let breaks = breaks(curve);
    for (index, series) in values.iter().enumerate() {
        out.write_all(if index == 0 { b", \"values\": {" } else { b", " })?;
        write_string(out, series.name())?;
        let numbers = Joined(series.numbers(), ", ");
        match series.parameters() {
            [] => write!(out, ": {}", Exact(series.numbers()[0]))?,
            own if own == breaks => write!(out, ": [{numbers}]")?,
            own => {
                let own = Joined(own, ", ");
                write!(out, ": {{\"parameters\": [{own}], \"numbers\": [{numbers}]}}")?;
            }
        }
    }
    out.write_all(b"}")
}
