//! The composed prims as a graph in which all copies of a part share one node. Its size is known
//! before any copy is made.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use openusd::sdf::{Path, Specifier};
use openusd::usd::{Prim, Stage};

use super::MAX_DEPTH;
use super::curves::{self, Strand};
use super::damaged;
use super::transform::{Transform, rotation};
use super::values::{self, counts, inactive_ids, numbers, vectors, word_or};
use crate::Color;
use crate::io::error::{Error, Result, bail};
use crate::io::reading::builder::{Builder, Size};

/// Types that hold no shape, so that nothing is lost with them.
const SHAPELESS: [&str; 10] = [
    "",
    "Xform",
    "Scope",
    "Material",
    "Shader",
    "NodeGraph",
    "Camera",
    "GeomSubset",
    "SkelRoot",
    "RenderSettings",
];

#[derive(Default)]
pub(super) struct Node {
    pub transform: Transform,
    /// The colour of the curves below that have none of their own.
    pub color: Option<Color>,
    /// Whether its purpose is `guide`, if it has one of its own.
    pub is_guide: Option<bool>,
    pub curves: Vec<Strand>,
    pub is_hermite: bool,
    /// Whether it or any prim below it has Hermite curves.
    pub holds_hermite: bool,
    pub skipped: Option<String>,
    pub children: Vec<Child>,
    pub size: Size,
    height: usize,
}

#[derive(Clone)]
pub(super) struct Child {
    pub name: Rc<str>,
    /// Where a point instancer puts it.
    pub placement: DAffine3,
    pub is_inactive: bool,
    pub node: Rc<Node>,
}

/// One of a point instancer's instances.
struct Instance {
    prototype: usize,
    placement: DAffine3,
    is_inactive: bool,
}

/// Prims that are composed of the same specs, at the same times, are alike.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    specs: Vec<(String, Path)>,
    time_offsets: Vec<[u64; 2]>,
    clips: Option<Path>,
}

pub(super) struct Composer<'a, 'b> {
    stage: &'a Stage,
    builder: &'a mut Builder<'b>,
    /// `None` marks a prim that is being read.
    nodes: HashMap<Key, Option<Rc<Node>>>,
    /// The nearest prim above whose value clips may animate those below it.
    clips: Option<Path>,
}

impl<'a, 'b> Composer<'a, 'b> {
    pub fn new(stage: &'a Stage, builder: &'a mut Builder<'b>) -> Self {
        Self { stage, builder, nodes: HashMap::new(), clips: None }
    }

    pub fn root(mut self) -> Result<Node> {
        let children = self.children(&self.stage.prim(Path::abs_root()), 0)?;
        Ok(Node { children, ..Node::default() }.measured())
    }

    fn children(&mut self, parent: &Prim, depth: usize) -> Result<Vec<Child>> {
        let mut children = Vec::new();
        for prim in parent.children().map_err(damaged)? {
            if prim.specifier().map_err(damaged)? == Some(Specifier::Def)
                && prim.is_active().map_err(damaged)?
            {
                children.push(self.child(&prim, depth + 1)?);
            }
        }
        Ok(children)
    }

    fn child(&mut self, prim: &Prim, depth: usize) -> Result<Child> {
        let path = prim.path();
        let too_deep = || Error::limit(format!("prims nest past the limit of {MAX_DEPTH}"));
        let key = self.key(prim).map_err(|error| error.at(path))?;
        let node = match self.nodes.get(&key) {
            Some(Some(node)) => node.clone(),
            Some(None) => bail!("{path} contains itself"),
            None if depth > MAX_DEPTH => return Err(too_deep()),
            None => {
                self.nodes.insert(key.clone(), None);
                let outer = std::mem::replace(&mut self.clips, key.clips.clone());
                let node = Rc::new(self.node(prim, depth)?.measured());
                self.clips = outer;
                self.nodes.insert(key, Some(node.clone()));
                node
            }
        };
        if node.height > MAX_DEPTH {
            return Err(too_deep());
        }
        Ok(Child {
            name: path.name().unwrap_or_default().into(),
            placement: DAffine3::IDENTITY,
            is_inactive: false,
            node,
        })
    }

    fn key(&self, prim: &Prim) -> Result<Key> {
        let specs = prim.prim_stack().map_err(damaged)?;
        let mut key = Key { specs, time_offsets: Vec::new(), clips: self.clips.clone() };
        if self.builder.options.frame.is_some() {
            let graph = prim.prim_index().graph().map_err(damaged)?;
            let offsets = graph
                .nodes()
                .filter(|node| node.has_specs())
                .map(|node| node.map_to_root().time_offset());
            key.time_offsets =
                offsets.map(|time| [time.offset, time.scale].map(f64::to_bits)).collect();
            if prim.has_clips().map_err(damaged)? {
                key.clips = Some(prim.path().clone());
            }
        }
        Ok(key)
    }

    fn node(&mut self, prim: &Prim, depth: usize) -> Result<Node> {
        let kind =
            prim.type_name().map_err(damaged)?.map(|kind| kind.to_string()).unwrap_or_default();
        let mut node = Node::default();
        let (mut is_drawn, mut instances) = (false, Vec::new());
        self.builder.entity(prim.path(), |builder| {
            let prim = &values::Prim { usd: prim, frame: builder.options.frame };
            if word_or(prim, "visibility", "")? == "invisible" {
                node.skipped = Some("invisible prim".into());
                return Ok(());
            }
            node.transform = Transform::of(prim)?;
            node.color = curves::constant_color(prim)?;
            let purpose = word_or(prim, "purpose", "").unwrap_or_default();
            node.is_guide = (!purpose.is_empty()).then(|| purpose == "guide");
            node.is_hermite = kind == "HermiteCurves";
            is_drawn = true;
            match kind.as_str() {
                "BasisCurves" | "NurbsCurves" | "HermiteCurves" => {
                    node.curves = curves::read(prim, &kind, builder)?
                }
                "PointInstancer" => instances = placements(prim)?,
                kind if SHAPELESS.contains(&kind) || kind.ends_with("Light") => {}
                kind => node.skipped = Some(kind.into()),
            }
            Ok(())
        })?;
        if is_drawn {
            node.children = match kind.as_str() {
                "PointInstancer" => self.instances(prim, instances, depth)?,
                _ => self.children(prim, depth)?,
            };
        }
        Ok(node)
    }

    fn instances(
        &mut self,
        prim: &Prim,
        instances: Vec<Instance>,
        depth: usize,
    ) -> Result<Vec<Child>> {
        let mut prototypes = Vec::new();
        for target in prim.relationship("prototypes").targets().map_err(damaged)? {
            let prototype = self.stage.prim(target);
            let exists = prototype.is_valid().map_err(damaged)?;
            prototypes.push(exists.then(|| self.child(&prototype, depth + 1)).transpose()?);
        }
        let place = |&Instance { prototype, placement, is_inactive }: &Instance| {
            Some(Child { placement, is_inactive, ..prototypes.get(prototype)?.clone()? })
        };
        let children: Vec<_> = instances.iter().filter_map(place).collect();
        if let lost @ 1.. = instances.len() - children.len() {
            self.builder
                .fault(format_args!("{}: {lost} instances have no prototype", prim.path()))?;
        }
        Ok(children)
    }
}

impl Node {
    fn measured(mut self) -> Self {
        let points = self.curves.iter().map(|strand| strand.curve.points().len() as u64).sum();
        self.size = Size { curves: self.curves.len() as u64, points };
        self.holds_hermite = self.is_hermite;
        for child in &self.children {
            self.holds_hermite |= child.node.holds_hermite;
            self.size.add(child.node.size, 1);
            self.height = self.height.max(child.node.height + 1);
        }
        // An empty prim costs time too.
        self.size.curves = self.size.curves.max(1);
        self
    }
}

/// A point instancer's instances, less the invisible ones.
fn placements(prim: &values::Prim) -> Result<Vec<Instance>> {
    let (prototypes, positions) = (counts(prim, "protoIndices")?, vectors(prim, "positions")?);
    if positions.len() != prototypes.len() {
        bail!("it has {} positions for {} instances", positions.len(), prototypes.len());
    }
    let turns = match numbers(prim, "orientationsf")? {
        none if none.is_empty() => numbers(prim, "orientations")?,
        turns => turns,
    };
    let (scales, ids) = (vectors(prim, "scales")?, numbers(prim, "ids")?);
    let hidden: HashSet<_> =
        numbers(prim, "invisibleIds")?.into_iter().map(|id| id as i64).collect();
    let inactive = inactive_ids(prim)?;
    let id = |i: usize| ids.get(i).map_or(i as i64, |id| *id as i64);
    let shown = (0..positions.len()).filter(|i| !hidden.contains(&id(*i)));
    let place = |i: usize| {
        let turn = turns.get(4 * i..4 * i + 4).map_or(DAffine3::IDENTITY, rotation);
        let scale = DAffine3::from_scale(scales.get(i).copied().unwrap_or(DVec3::ONE));
        let placement = DAffine3::from_translation(positions[i]) * turn * scale;
        Instance { prototype: prototypes[i], placement, is_inactive: inactive.contains(&id(i)) }
    };
    Ok(shown.map(place).collect())
}
