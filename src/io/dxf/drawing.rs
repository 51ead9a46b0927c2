//! A drawing's layers, blocks and entities, and the expansion of its INSERTs.

use std::cell::Cell;
use std::fmt;

use glam::{DAffine3, DVec2, DVec3};

use super::clip::{Clip, Cut};
use super::filter::Filters;
use super::groups::Place;
use super::line_type::Pattern;
use super::pen::{Ink, Pen};
use super::table::Table;
use crate::io::error::{Error, Result, bail};
use crate::io::reading::builder::{Builder, Size};
use crate::io::reading::shapes::placed;
use crate::io::reading::text::quote;
use crate::{Curve, Style};

/// The deepest nesting of blocks.
const MAX_DEPTH: usize = 200;

#[derive(Default)]
pub(super) struct Drawing {
    layers: Table<Layer>,
    blocks: Table<Block>,
    pub line_types: Table<Option<Pattern>>,
    /// `$LTSCALE`, a factor of all line types.
    pub line_scale: Option<f64>,
    pub filters: Filters,
    model: Vec<Entity>,
    clipping_work: Cell<u64>,
}

#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub ink: Ink,
    /// Hides the layer's own curves.
    pub is_off: bool,
    /// Also hides all that an INSERT on the layer places.
    pub is_frozen: bool,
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
    /// The handle of the dictionary that may lead to a clip boundary.
    pub dictionary: Option<u64>,
}

/// What the entities of a block take from the INSERT that places it.
#[derive(Clone, Copy)]
struct Context<'a> {
    transform: DAffine3,
    layer: Option<usize>,
    ink: Ink,
    is_hidden: bool,
    /// Each with the map from this block's coordinates to its own.
    clips: &'a [(&'a Clip, DAffine3)],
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

    pub fn define_layer(&mut self, name: &str, layer: Layer) {
        self.layers.define(name, layer);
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
        let context = Context {
            transform: DAffine3::IDENTITY,
            layer: None,
            ink: Ink::PLAIN,
            is_hidden: false,
            clips: &[],
        };
        self.filters.invert();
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
        let (name, defined) = &self.layers.entries[layer];
        let own = defined.unwrap_or(Layer { ink: Ink::PLAIN, is_off: false, is_frozen: false });
        let within = |pen: &Pen| Context {
            layer: Some(layer),
            ink: pen.ink(own.ink, outer.ink),
            is_hidden: outer.is_hidden || own.is_frozen || pen.is_invisible,
            ..outer
        };
        match &entity.shape {
            Shape::Curve(curve, pen) => builder.entity(entity, |builder| {
                let Context { ink, is_hidden, .. } = within(pen);
                let part = self.clipped(curve, outer.clips)?;
                let visible = part.is_some() && !is_hidden && !own.is_off;
                let curve = placed(part.unwrap_or_else(|| curve.clone()), outer.transform)?;
                builder.add_as(curve, self.style(ink, pen), &Some(name.clone()), visible)
            }),
            Shape::Insert(insert, pen) => self.place_block(insert, within(pen), builder),
            Shape::Bad(_) => Ok(()),
            Shape::Skipped => {
                builder.skip(&entity.kind);
                Ok(())
            }
        }
    }

    /// As in AutoCAD, the scale of a block does not stretch its dashes.
    fn style(&self, ink: Ink, pen: &Pen) -> Style {
        let mut style = Style::new(ink.color, 1.0);
        if let Some((_, Some(Some(pattern)))) = ink.line_type.map(|i| &self.line_types.entries[i]) {
            style.dash = pattern.dash(pen.line_scale * self.line_scale.unwrap_or(1.0));
        }
        style
    }

    fn clipped(&self, curve: &Curve, clips: &[(&Clip, DAffine3)]) -> Result<Option<Curve>> {
        let mut curve = curve.clone();
        for (clip, to_prism) in clips {
            match clip.cut(&curve, *to_prism, &self.clipping_work)? {
                Cut::Whole => {}
                Cut::Part(part) => curve = part,
                Cut::Nothing => return Ok(None),
            }
        }
        Ok(Some(curve))
    }

    fn place_block(&self, insert: &Insert, context: Context, builder: &mut Builder) -> Result<()> {
        let Some(block) = &self.blocks.entries[insert.block].1 else { return Ok(()) };
        if block.is_external {
            builder.skip("external reference");
        }
        let dictionary = insert.dictionary.filter(|_| !builder.options.hidden);
        let clip = dictionary.and_then(|handle| self.filters.clip(handle));
        let inner = DAffine3::from_scale(insert.scale) * DAffine3::from_translation(-block.base);
        for row in 0..insert.rows {
            for column in 0..insert.columns {
                let cell = insert.spacing * DVec2::new(column.into(), row.into());
                let cell = DAffine3::from_translation(cell.extend(0.0));
                let enter = |outer: DAffine3| outer * insert.frame * cell * inner;
                let outer = context.clips.iter().map(|(clip, to_prism)| (*clip, enter(*to_prism)));
                let clips: Vec<_> = outer.chain(clip.map(|clip| (clip, clip.from_block))).collect();
                let context =
                    Context { transform: enter(context.transform), clips: &clips, ..context };
                for entity in &block.entities {
                    self.place(entity, context, builder)?;
                }
            }
        }
        Ok(())
    }
}
