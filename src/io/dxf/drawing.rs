//! A drawing's layers, blocks and entities, and the expansion of its INSERTs.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::groups::Place;
use super::pen::Pen;
use crate::io::builder::{Builder, Size};
use crate::io::error::{Error, Result, bail};
use crate::io::shapes::placed;
use crate::io::text::quote;
use crate::{Color, Curve, Style};

/// The deepest nesting of blocks.
const MAX_DEPTH: usize = 200;

#[derive(Default)]
pub(super) struct Drawing {
    layers: Table<Color>,
    blocks: Table<Block>,
    model: Vec<Entity>,
}

/// Things that are named in any letter case, and may be used before they are defined.
struct Table<T> {
    indices: HashMap<String, usize>,
    entries: Vec<(Arc<str>, Option<T>)>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { indices: HashMap::new(), entries: Vec::new() }
    }
}

impl<T> Table<T> {
    fn index(&mut self, name: &str) -> usize {
        let name = unescape(name);
        *self.indices.entry(name.to_uppercase()).or_insert_with(|| {
            self.entries.push((name.into(), None));
            self.entries.len() - 1
        })
    }

    fn define(&mut self, name: &str, value: T) -> usize {
        let index = self.index(name);
        self.entries[index].1 = Some(value);
        index
    }
}

/// Before R2007, a character outside the code page is written as `\U+20AC`.
fn unescape(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let code = part.get(..4).and_then(|hex| u32::from_str_radix(hex, 16).ok());
        match code.and_then(char::from_u32) {
            Some(character) => result.extend([character].into_iter().chain(part[4..].chars())),
            None => result.extend(["\\U+", part]),
        }
    }
    result
}

struct Block {
    base: DVec3,
    is_external: bool,
    entities: Vec<Entity>,
}

pub(super) struct Entity {
    pub kind: String,
    pub place: Place,
    pub layer: usize,
    pub shape: Shape,
}

impl fmt::Display for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {:.40} at {}", self.kind.escape_debug().to_string(), self.place)
    }
}

pub(super) enum Shape {
    Curve(Curve, Pen),
    Insert(Box<Insert>, Pen),
    /// Its error is reported only if its block is used.
    Bad(Error),
    Skipped,
}

pub(super) struct Insert {
    pub block: usize,
    /// The axes along which the columns and rows run; the scale does not act on their spacing.
    pub frame: DAffine3,
    pub scale: DVec3,
    pub columns: u32,
    pub rows: u32,
    pub spacing: DVec2,
}

/// What the entities of a block take from the INSERT that places it.
#[derive(Clone, Copy)]
struct Context {
    transform: DAffine3,
    layer: Option<usize>,
    color: Color,
}

#[derive(Clone, Copy)]
enum Visit {
    Inside,
    Done { size: Size, depth: usize },
}

impl Drawing {
    pub fn layer(&mut self, name: &str) -> usize {
        self.layers.index(if name.is_empty() { "0" } else { name })
    }

    pub fn define_layer(&mut self, name: &str, color: Color) {
        self.layers.define(name, color);
    }

    pub fn block(&mut self, name: &str) -> usize {
        self.blocks.index(name)
    }

    pub fn define_block(&mut self, name: &str, base: DVec3, is_external: bool) -> usize {
        self.blocks.define(name, Block { base, is_external, entities: Vec::new() })
    }

    /// Adds an entity to a block, or to model space.
    pub fn push(&mut self, block: Option<usize>, entity: Entity) {
        let block = block.and_then(|index| self.blocks.entries[index].1.as_mut());
        block.map_or(&mut self.model, |block| &mut block.entities).push(entity);
    }

    pub fn expand(mut self, builder: &mut Builder) -> Result<()> {
        let model = std::mem::take(&mut self.model);
        let mut visits = vec![None; self.blocks.entries.len()];
        self.measure(&model, 0, &mut visits, builder)?.0.check()?;
        let context = Context { transform: DAffine3::IDENTITY, layer: None, color: Color::BLACK };
        model.into_iter().try_for_each(|entity| self.place(&entity, context, builder))
    }

    /// What these entities expand to, and how deep they nest. Each block is visited once, so this
    /// is also where its bad entities are reported.
    fn measure(
        &self,
        entities: &[Entity],
        depth: usize,
        visits: &mut [Option<Visit>],
        builder: &mut Builder,
    ) -> Result<(Size, usize)> {
        let (mut size, mut deepest) = (Size::default(), 0);
        for entity in entities {
            let insert = match &entity.shape {
                Shape::Insert(insert, _) => insert,
                Shape::Curve(curve, _) => {
                    size.add(Size { curves: 1, points: curve.points().len() as u64 }, 1);
                    continue;
                }
                other => {
                    size.add(Size::ONE, 1);
                    if let Shape::Bad(error) = other {
                        builder.entity(entity, |_| Err(error.clone()))?;
                    }
                    continue;
                }
            };
            let (name, block) = &self.blocks.entries[insert.block];
            let Some(block) = block else {
                size.add(Size::ONE, 1);
                builder.entity(entity, |_| bail!("there is no block {}", quote(name)))?;
                continue;
            };
            let too_deep =
                || Error::limit(format!("{entity}: blocks nest past the limit of {MAX_DEPTH}"));
            let (mut part, below) = match visits[insert.block] {
                Some(Visit::Done { size, depth }) => (size, depth),
                Some(Visit::Inside) => bail!("{entity}: the block {} contains itself", quote(name)),
                None if depth == MAX_DEPTH => return Err(too_deep()),
                None => {
                    visits[insert.block] = Some(Visit::Inside);
                    let (size, depth) =
                        self.measure(&block.entities, depth + 1, visits, builder)?;
                    visits[insert.block] = Some(Visit::Done { size, depth });
                    (size, depth)
                }
            };
            deepest = deepest.max(below + 1);
            if deepest > MAX_DEPTH {
                return Err(too_deep());
            }
            // An empty block costs time too.
            part.curves = part.curves.max(1);
            size.add(part, u64::from(insert.columns) * u64::from(insert.rows));
        }
        Ok((size, deepest))
    }

    fn place(&self, entity: &Entity, outer: Context, builder: &mut Builder) -> Result<()> {
        // In a block, layer 0 stands for the layer of the INSERT.
        let is_floating = &*self.layers.entries[entity.layer].0 == "0";
        let layer = outer.layer.filter(|_| is_floating).unwrap_or(entity.layer);
        let (name, layer_color) = &self.layers.entries[layer];
        let color = |pen: &Pen| pen.color(layer_color.unwrap_or(Color::BLACK), outer.color);
        match &entity.shape {
            Shape::Curve(curve, pen) => builder.entity(entity, |builder| {
                let curve = placed(curve.clone(), outer.transform)?;
                builder.add(curve, Style::new(color(pen), 1.0), &Some(name.clone())).map(drop)
            }),
            Shape::Insert(insert, pen) => {
                let transform = outer.transform * insert.frame;
                self.place_block(
                    insert,
                    Context { transform, layer: Some(layer), color: color(pen) },
                    builder,
                )
            }
            Shape::Bad(_) => Ok(()),
            Shape::Skipped => {
                builder.skip(&entity.kind);
                Ok(())
            }
        }
    }

    fn place_block(&self, insert: &Insert, context: Context, builder: &mut Builder) -> Result<()> {
        let Some(block) = &self.blocks.entries[insert.block].1 else { return Ok(()) };
        if block.is_external {
            builder.skip("external reference");
        }
        let inner = DAffine3::from_scale(insert.scale) * DAffine3::from_translation(-block.base);
        for row in 0..insert.rows {
            for column in 0..insert.columns {
                let cell = insert.spacing * DVec2::new(column.into(), row.into());
                let transform =
                    context.transform * DAffine3::from_translation(cell.extend(0.0)) * inner;
                for entity in &block.entities {
                    self.place(entity, Context { transform, ..context }, builder)?;
                }
            }
        }
        Ok(())
    }
}
