//! Gathers a table's points by curve, and cuts them at gaps and blank lines.

use std::collections::HashMap;
use std::ops::Range;

use glam::DVec3;

use super::FORMULA_STARTS;
use crate::io::reading::builder::{Builder, Name};
use crate::io::reading::columns::Numbers;
use crate::io::reading::text::{self, quote};

/// The points of one name.
#[derive(Default)]
pub(super) struct Strand {
    pub name: Name,
    pub points: Vec<DVec3>,
    /// For each of the other columns, pairs of a point's index and its number.
    numbers: Vec<Vec<(usize, f64)>>,
    /// The points that follow a gap, and those that follow blank lines.
    pub gaps: Vec<usize>,
    pauses: Vec<Pause>,
    line: usize,
    /// The blank lines of the file above the latest point.
    blanks: usize,
}

struct Pause {
    point: usize,
    line: usize,
    blanks: usize,
}

/// The points of a strand that make one curve.
pub(super) struct Block {
    pub strand: usize,
    pub points: Range<usize>,
    line: usize,
}

impl Strand {
    /// Gives the latest point a number.
    pub fn set(&mut self, column: usize, number: f64) {
        if self.numbers.len() <= column {
            self.numbers.resize_with(column + 1, Vec::new);
        }
        self.numbers[column].push((self.points.len() - 1, number));
    }

    /// A column's numbers on some of the points.
    pub fn numbers(&self, column: usize, points: &Range<usize>) -> Numbers {
        let all = self.numbers.get(column).map_or(&[][..], |pairs| pairs);
        let [from, to] = [points.start, points.end].map(|end| all.partition_point(|p| p.0 < end));
        Numbers::Sparse(all[from..to].iter().map(|(i, x)| (i - points.start, *x)).collect())
    }

    /// Replaces the points of a strand that has no numbers, and takes it as unbroken.
    pub fn reshape(&mut self, points: Vec<DVec3>) {
        *self = Self { points, name: self.name.take(), ..Self::default() };
    }

    fn append(&mut self, other: Self) {
        for (index, point) in other.points.iter().enumerate() {
            self.points.push(*point);
            for (column, pairs) in other.numbers.iter().enumerate() {
                pairs.iter().filter(|p| p.0 == index).for_each(|pair| self.set(column, pair.1));
            }
        }
        self.gaps.extend(other.gaps.first().map(|_| self.points.len()));
    }
}

/// In the order of their first points. The rows of different curves may be mixed.
#[derive(Default)]
pub(super) struct Strands {
    pub list: Vec<Strand>,
    indices: HashMap<String, usize>,
    /// The first key in each spelling, apart from letter case.
    spellings: HashMap<String, String>,
    latest: (String, usize),
    /// Whether two points of a strand follow each other with no blank line between.
    is_single_spaced: bool,
}

impl Strands {
    /// Adds a point to the strand of its `key`, which gets the `name` if it is new.
    #[inline]
    pub fn push(
        &mut self,
        point: DVec3,
        [key, name]: [&str; 2],
        [line, blanks]: [usize; 2],
        builder: &mut Builder,
    ) -> &mut Strand {
        // People name a curve on its first row only.
        if self.list.is_empty() || !(key.is_empty() || key == self.latest.0) {
            let index = self.index_of(key).unwrap_or_else(|| self.start(key, name, line, builder));
            key.clone_into(&mut self.latest.0);
            self.latest.1 = index;
        }
        let strand = &mut self.list[self.latest.1];
        match blanks - std::mem::replace(&mut strand.blanks, blanks) {
            _ if strand.points.is_empty() => {}
            0 => self.is_single_spaced = true,
            blanks => strand.pauses.push(Pause { point: strand.points.len(), line, blanks }),
        }
        strand.points.push(point);
        strand
    }

    /// Breaks the strand of this key, or else the latest, after its last point so far.
    pub fn gap(&mut self, key: &str) {
        let index = self.index_of(key).filter(|_| !key.is_empty()).unwrap_or(self.latest.1);
        if let Some(strand) = self.list.get_mut(index)
            && strand.gaps.last() != Some(&strand.points.len())
        {
            strand.gaps.push(strand.points.len());
        }
    }

    fn index_of(&self, key: &str) -> Option<usize> {
        self.indices.get(&*text::composed(key)).copied()
    }

    fn start(&mut self, key: &str, name: &str, line: usize, builder: &mut Builder) -> usize {
        let key = text::composed(key).into_owned();
        if key.contains(char::is_alphabetic) {
            let first = self.spellings.entry(text::folded(&key)).or_insert_with(|| key.clone());
            if *first != key {
                let [new, old] = [&key, &*first].map(|key| quote(key));
                builder.warn(format_args!(
                    "line {line}: {new} and {old} differ only in letter case, and are two curves"
                ));
            }
        }
        self.indices.insert(key, self.list.len());
        let unguarded = name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS));
        let name = (!name.is_empty()).then(|| text::composed(unguarded.unwrap_or(name)).into());
        self.list.push(Strand { name, line, ..Strand::default() });
        self.list.len() - 1
    }

    /// Makes one strand of all.
    pub fn merge(&mut self) {
        let mut all = Strand::default();
        self.list.drain(..).for_each(|strand| all.append(strand));
        self.list.push(all);
    }

    /// The curves, in the order of their first rows. With `split`, blank lines start new ones;
    /// without, they get a warning if they seem meant to.
    pub fn blocks(&self, split: bool, builder: &mut Builder) -> Vec<Block> {
        // Blank lines that follow every row are the file's spacing.
        let pauses = self.list.iter().flat_map(|strand| &strand.pauses);
        let spacing = pauses.map(|pause| pause.blanks).min().filter(|_| !self.is_single_spaced);
        let (mut blocks, mut unsplit) = (Vec::with_capacity(self.list.len()), None);
        for (index, strand) in self.list.iter().enumerate() {
            let (mut start, mut line, end) = (0, strand.line, strand.points.len());
            for pause in strand.pauses.iter().filter(|pause| Some(pause.blanks) > spacing) {
                if split {
                    blocks.push(Block { strand: index, points: start..pause.point, line });
                    (start, line) = (pause.point, pause.line);
                } else if (2..end - 1).contains(&pause.point)
                    && strand.gaps.binary_search(&pause.point).is_err()
                {
                    unsplit.get_or_insert(pause.line);
                }
            }
            blocks.push(Block { strand: index, points: start..end, line });
        }
        if let Some(line) = unsplit {
            builder.warn(format_args!(
                "line {line}: the curve goes on after a blank line; \
                 to start a new one there, use --split-at-blank-lines"
            ));
        }
        blocks.sort_by_key(|block| block.line);
        blocks
    }
}
