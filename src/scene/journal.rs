//! The recent edits of a scene, so that any number of renderers can each catch up.

use std::collections::VecDeque;
use std::ops::Range;

use super::CurveId;

/// Additions are not recorded: they are the curves whose ids a reader has not seen.
#[derive(Clone, Debug)]
pub(crate) enum Change {
    /// These points of the net moved, and the knots stayed. Two ranges, since a closed net wraps.
    Points([Range<usize>; 2]),
    Shape,
    Style,
    Removed,
}

/// A moment in the life of one scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Revision {
    scene: CurveId,
    edits: u64,
}

#[derive(Debug)]
pub(crate) struct Journal {
    now: Revision,
    recent: VecDeque<(CurveId, Change)>,
}

impl Default for Journal {
    fn default() -> Self {
        Self { now: Revision { scene: CurveId::next(), edits: 0 }, recent: VecDeque::new() }
    }
}

/// A cloned scene goes its own way, so it starts a journal of its own.
impl Clone for Journal {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Journal {
    pub fn now(&self) -> Revision {
        self.now
    }

    /// Keeps two edits a curve: past that, uploading everything costs no more than replaying.
    pub fn record(&mut self, id: CurveId, change: Change, curves: usize) {
        let excess = self.recent.len().saturating_sub(4096 + 2 * curves);
        self.recent.drain(..excess);
        self.recent.push_back((id, change));
        self.now.edits += 1;
    }

    /// The edits since `then`; `None` if they are forgotten, or `then` is another scene's.
    pub fn since(&self, then: Revision) -> Option<impl Iterator<Item = &(CurveId, Change)>> {
        if then.scene != self.now.scene {
            return None;
        }
        let missed = usize::try_from(self.now.edits - then.edits).ok()?;
        Some(self.recent.range(self.recent.len().checked_sub(missed)?..))
    }
}
