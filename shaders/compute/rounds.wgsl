// When a round of counting gives more than there is room for, the next has a looser tolerance.

// How many times too large `used` is, leaving out the part that no tolerance can shrink.
fn excess(used: u32, room: u32, fixed: u32) -> f32 {
    if used <= room {
        return 0.0;
    }
    return max((f32(used) - f32(fixed)) / max(f32(room) - f32(fixed), 1.0), 1.0);
}

// The looseness for `round`, after a miss by `ratio`. Counts go as 1 / sqrt(tolerance) at best, so each
// miss aims further.
fn loosened(looseness: f32, ratio: f32, round: u32) -> f32 {
    let factor = min(select(select(2.0, 1.15, round == 2u) * ratio * ratio, 1.1 * ratio, round == 1u), 1e4);
    return min(looseness * factor * factor, 1e15);
}
