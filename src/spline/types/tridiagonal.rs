//! Tridiagonal systems, cyclic or not, that need not be diagonally dominant.

use glam::{DVec3, DVec4};

/// A pivot below this, in rows scaled to 1, leaves no trustworthy digit in the solution.
const LEAST_PIVOT: f64 = 1e-13;

/// `factors · (x[j - 1], x[j], x[j + 1]) = value`, scaled so that its terms are at most 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Equation {
    pub factors: [f64; 3],
    pub value: DVec3,
}

/// Solves `count` equations whose indices wrap, or returns `None` if they are singular.
pub(super) fn solve(count: usize, equation: impl Fn(usize) -> Equation) -> Option<Vec<DVec3>> {
    solve_dominant(count, &equation).or_else(|| solve_by_exchanges(count, &equation))
}

/// Couplings around the cycle decay; as denormals they would be a hundred times slower.
fn flush(x: f64) -> f64 {
    if x.abs() < 1e-200 { 0.0 } else { x }
}

/// Thomas's algorithm, or `None` unless the diagonal clearly dominates, as it does without bias.
///
/// Each unknown is found as xyz + w times the last one, which the last equation then gives.
fn solve_dominant(count: usize, equation: &impl Fn(usize) -> Equation) -> Option<Vec<DVec3>> {
    let dominant = |j: usize| {
        let found @ Equation { factors: [before, own, after], .. } = equation(j);
        (own >= 0.5 && before.abs() + after.abs() <= 0.9 * own).then_some(found)
    };
    // Unknown j is its value less its coupling times unknown j + 1.
    let mut rows = Vec::with_capacity(count - 1);
    let (mut coupling, mut known) = (0.0, DVec4::W);
    for j in 0..count - 1 {
        let Equation { factors: [before, own, after], value } = dominant(j)?;
        let scale = (own - before * coupling).recip();
        (coupling, known) = (after * scale, (value.extend(0.0) - before * known) * scale);
        known.w = flush(known.w);
        rows.push((coupling, known));
    }
    let mut next = DVec4::W;
    for (coupling, known) in rows.iter_mut().rev() {
        next = *known - *coupling * next;
        next.w = flush(next.w);
        *known = next;
    }
    let Equation { factors: [before, own, after], value } = dominant(count - 1)?;
    let sides = before * rows[count - 2].1 + after * rows[0].1;
    let last = (value - sides.truncate()) / (own + sides.w);
    Some(rows.iter().map(|(_, x)| x.truncate() + x.w * last).chain([last]).collect())
}

/// In the order 0, n − 1, 1, n − 2, … a cycle is a band of two on each side, so Gaussian
/// elimination with row exchanges serves both kinds in linear time.
fn solve_by_exchanges(count: usize, equation: &impl Fn(usize) -> Equation) -> Option<Vec<DVec3>> {
    let place = |j: usize| if 2 * j < count { 2 * j } else { 2 * (count - 1 - j) + 1 };
    // A row starts at the first column that is not eliminated yet.
    let mut rows = vec![([0.0; 5], DVec3::ZERO); count];
    for j in 0..count {
        let Equation { factors, value } = equation(j);
        let (row, start) = (&mut rows[place(j)], place(j).saturating_sub(2));
        for (column, factor) in
            [(j + count - 1) % count, j, (j + 1) % count].into_iter().zip(factors)
        {
            row.0[place(column) - start] += factor;
        }
        row.1 = value;
    }
    for k in 0..count {
        let end = count.min(k + 3);
        let best = (k..end).max_by(|&a, &b| rows[a].0[0].abs().total_cmp(&rows[b].0[0].abs()))?;
        rows.swap(k, best);
        let (pivot, value) = rows[k];
        if pivot[0].abs() < LEAST_PIVOT {
            return None;
        }
        for row in &mut rows[k + 1..end] {
            let factor = row.0[0] / pivot[0];
            let rest = |i: usize| if i < 4 { row.0[i + 1] - factor * pivot[i + 1] } else { 0.0 };
            *row = (std::array::from_fn(rest).map(flush), row.1 - factor * value);
        }
    }
    for k in (0..count).rev() {
        let (factors, value) = rows[k];
        let known: DVec3 = rows[k + 1..].iter().zip(&factors[1..]).map(|(x, f)| x.1 * *f).sum();
        rows[k].1 = (value - known) / factors[0];
    }
    Some((0..count).map(|j| rows[place(j)].1).collect())
}
