//! A scene cut into shares of about equal work.

use std::collections::VecDeque;
use std::ops::Range;

use rayon::prelude::*;

use crate::scene::{CurveId, Item, Scene};

/// A place in a scene that edits of other curves do not move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cursor {
    pub id: CurveId,
    /// The first control point of a span, which may be empty.
    pub first: usize,
}

impl Default for Cursor {
    fn default() -> Self {
        Self::START
    }
}

impl Cursor {
    pub const START: Self = Self { id: CurveId(0), first: 0 };
    pub const END: Self = Self { id: CurveId(u64::MAX), first: 0 };
}

/// The spans between two places.
pub(super) type Share = Range<Cursor>;

/// The curves that a share touches, each with its spans there. A hidden curve has one.
pub(super) struct Parts<I> {
    items: I,
    pub share: Share,
}

pub(super) fn parts<'a>(
    scene: &'a Scene,
    share: &Share,
) -> Parts<impl Iterator<Item = &'a Item> + use<'a>> {
    Parts { items: scene.after(share.start.id.0.checked_sub(1).map(CurveId)), share: share.clone() }
}

impl<'a, I: Iterator<Item = &'a Item>> Iterator for Parts<I> {
    type Item = (&'a Item, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (item, Share { start, end }) = (self.items.next()?, &self.share);
        let net = item.curve.net();
        let count = if item.visible { net.points.len() - net.degree } else { 1 };
        let first = if item.id == start.id { start.first } else { 0 };
        if item.id < end.id {
            return Some((item, first..count));
        }
        (item.id == end.id && first < end.first).then_some((item, first..end.first))
    }
}

/// Cuts a share into at least one of `size` spans. A small rest joins the share before, so that a
/// scene that grows leaves no crumbs.
pub(super) fn divide(
    scene: &Scene,
    whole: Share,
    size: usize,
) -> impl Iterator<Item = Share> + Send {
    let (mut parts, mut start) = (parts(scene, &whole), Some(whole.start));
    // A cut is only made once enough is known to follow it.
    let (mut cuts, mut seen, mut made) = (VecDeque::new(), 0, 0);
    std::iter::from_fn(move || {
        made += size;
        while seen < made + size / 2 {
            let Some((item, spans)) = parts.next() else { return Some(start.take()?..whole.end) };
            let mut place = made + cuts.len() * size;
            while place < seen + spans.len() {
                cuts.push_back(Cursor { id: item.id, first: spans.start + place - seen });
                place += size;
            }
            seen += spans.len();
        }
        let end = cuts.pop_front()?;
        Some(start.replace(end)?..end)
    })
}

/// Does some work on each share, and returns the results in order. The thread that finds a share's
/// end takes it, since it has its curves in its cache.
pub(super) fn map<T: Send>(
    mut shares: impl Iterator<Item = Share> + Send,
    work: impl Fn(&Share) -> T + Sync,
) -> Vec<(Share, T)> {
    // Fewer are done before another thread would wake.
    const FOR_THREADS: usize = 8;
    let done = |share: Share| (share.clone(), work(&share));
    let first: Vec<Share> = shares.by_ref().take(FOR_THREADS).collect();
    if first.len() < FOR_THREADS {
        return first.into_iter().map(done).collect();
    }
    let mut results: Vec<_> = first.into_iter().chain(shares).par_bridge().map(done).collect();
    results.sort_by_key(|(share, _)| share.start);
    results
}
