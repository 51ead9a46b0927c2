//! Joins edges, in any order and direction, into polylines.

/// The edges at a vertex.
#[derive(Clone, Copy)]
enum Meeting {
    None,
    One(usize),
    Two([usize; 2]),
    Many,
}

/// Each chain's first edge and its vertices, in the order and direction of those edges. A chain goes
/// on through a vertex that has just two edges, if they are `alike`.
pub(super) fn chains(
    edges: &[[usize; 2]],
    vertices: usize,
    alike: impl Fn(usize, usize) -> bool,
) -> impl Iterator<Item = (usize, Vec<usize>)> {
    let mut meetings = vec![Meeting::None; vertices];
    for (edge, ends) in edges.iter().enumerate() {
        for vertex in *ends {
            meetings[vertex] = match meetings[vertex] {
                Meeting::None => Meeting::One(edge),
                Meeting::One(other) if alike(other, edge) => Meeting::Two([other, edge]),
                _ => Meeting::Many,
            };
        }
    }
    let mut is_used = vec![false; edges.len()];
    (0..edges.len()).filter_map(move |first| {
        if std::mem::replace(&mut is_used[first], true) {
            return None;
        }
        let mut walk = |mut vertex: usize| {
            let mut passed = vec![vertex];
            while let Meeting::Two(both) = meetings[vertex]
                && let Some(edge) = both.into_iter().find(|edge| !is_used[*edge])
            {
                is_used[edge] = true;
                vertex = edges[edge][usize::from(edges[edge][0] == vertex)];
                passed.push(vertex);
            }
            passed
        };
        let (after, mut chain) = (walk(edges[first][1]), walk(edges[first][0]));
        chain.reverse();
        chain.extend(after);
        Some((first, chain))
    })
}
