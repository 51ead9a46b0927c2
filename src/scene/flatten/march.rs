//! Steps along a curve that are nearly as long as the tolerance allows.
//!
//! A chord's deviation goes as the square of its step, so each try predicts the next: shorter after
//! a failure, longer after too easy a pass, and the first from the next vertex. Where curvature
//! changes slowly, nearly every try is kept.

use super::Real;

/// The first try from a vertex aims this share below the predicted step. Less gives fewer
/// segments, and more tries that fail.
const CAUTION: f64 = 0.017;
/// Each further try from a vertex is so many times as cautious, which ends the search.
const HASTE: f64 = 1.5;
/// A step that passes is tried again if it could grow by so many times the caution.
const GREED: f64 = 13.0;
/// A step this near to all that is left tries to finish.
const REACH: f64 = 0.95;
/// Any other takes at most this share of it, so that the last segment is no sliver.
const MOST: f64 = 0.67;
/// The first step, in Wang's.
const FIRST: f64 = 1.4;

/// The equal steps that bring a [bend](super::Hull::bend) down to 1, with a margin for rounded
/// parameters. A cast to an integer drops the fraction.
#[inline(always)]
pub(crate) fn equal_steps<R: Real>(bend: R) -> R {
    bend.sqrt() * (1.0 + 1e-5) + 1.0
}

/// Within 0.3%, for a positive number. The bits of a float are nearly its logarithm, which gives a
/// guess for one step of Newton's method. Two roots and a division take three times as long.
#[inline(always)]
fn inverse_fourth_root<R: Real>(x: R) -> R {
    let guess = x.quarter_bits_from(0x4FEB_0C00_0000_0000);
    let square = guess * guess;
    guess * (square * square).times_plus(x * -0.25, x.constant(1.25))
}

/// The search along one curve, whose tolerance is 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct March<R> {
    /// The parameter of the last vertex.
    pub at: R,
    pub end: R,
    /// The parameter to try next.
    pub next: R,
    /// A step that Wang's bound vouches for.
    pub safe: R,
    /// The shortest step from the last vertex that has failed.
    pub failed: R,
    pub caution: R,
}

impl March<f64> {
    /// From `first` to `last` of the curve's [`equal_steps`]. It takes no more steps than those.
    #[inline(always)]
    pub fn new([first, last]: [u32; 2], steps: u32) -> Self {
        let steps = f64::from(steps);
        let (at, end, safe) =
            (f64::from(first) / steps, f64::from(last) / steps, (1.0 + 5e-6) / steps);
        let mut march = Self { at, end, next: end, safe, failed: f64::MAX, caution: CAUTION };
        march.next = march.aim(FIRST * safe);
        march
    }
}

impl<R: Real> March<R> {
    /// Takes the [squared deviation](super::Hull::squared_deviation) of the part from `at` to `next`, and
    /// says whether that gives a vertex before the end. The vertex is then `at`.
    #[inline(always)]
    pub fn advance(&mut self, squared_deviation: R) -> R::Mask {
        let (one, step) = (self.at.constant(1.0), self.next - self.at);
        let passes = squared_deviation.at_most(one) | step.at_most(self.safe * (1.0 + 1e-6));
        let ideal = step * inverse_fourth_root(squared_deviation + 1e-30).min(one.constant(2.0));

        let share = (one - self.caution).max(one.constant(0.5));
        self.failed = R::pick(passes, self.failed, step);
        let retry = self.aim(ideal.min(self.failed) * share);
        let gains_little = (retry - self.at).at_most(step * (self.caution * GREED + 1.0));
        let finishes = self.end.at_most(self.next);
        let kept = passes & (finishes | gains_little & !self.end.at_most(retry));

        self.at = R::pick(kept, self.next, self.at);
        self.failed = R::pick(kept, one.constant(f64::MAX), self.failed);
        self.caution = R::pick(kept, one.constant(CAUTION), self.caution * HASTE);
        self.next = R::pick(kept, self.aim(ideal * (1.0 - CAUTION)), retry);
        kept & !finishes
    }

    /// Whether what is left needs no more vertices.
    #[inline(always)]
    pub fn is_done(&self) -> R::Mask {
        (self.end - self.at).at_most(self.safe)
    }

    /// Where a try with about this step ends.
    #[inline(always)]
    fn aim(&self, step: R) -> R {
        let (left, step) = (self.end - self.at, step.max(self.safe));
        let finishes = (left * REACH).at_most(step) & !self.failed.at_most(left);
        R::pick(finishes, self.end, self.at + step.min(left * MOST))
    }
}
