// Places a span's vertices by its curvature, and proves every piece between them.
//
// A piece's error goes as the square of its length. So the roots of the errors of PARTS equal parts
// say how densely each needs vertices, whatever the degree, the weights and the projection.

struct Fit {
    steps: u32,
    warp: u32,
}

// Counts that are tried before Wang's is taken.
const TRIES: i32 = 4;
// The loop turns that the chunk's tries may still take.
var<private> turns_left: u32;

// The first try, from the steps that each part needs.
fn spread_by(needs: array<f32, PARTS>, most: f32, may_warp: bool) -> Fit {
    var total = 0.0;
    for (var i = 0; i < PARTS; i++) { // unroll
        total += needs[i];
    }
    // The more steps, the more a part hides bends that are sharper than its mean.
    let least = min(total / 128.0, 0.2) * total / f32(PARTS);
    var warp = 0u;
    for (var i = 0; i < PARTS; i++) { // unroll
        warp |= u32(clamp(8.0 * (needs[i] + least) / max(most + least, TINY) - 0.5, 0.0, 7.0)) << u32(3 * i);
    }
    let steps = clamp(ceil(select(most * f32(PARTS), total, may_warp)), 2.0, f32(MAX_STEPS));
    return Fit(u32(steps), select(0u, warp, may_warp));
}

// Fewer steps than `wang` for the hull, if any can be shown to stay within `allowed`.
fn fewer_steps(wang: u32, allowed: f32, may_warp: bool) -> Fit {
    var trial = Fit(u32(PARTS), 0u);
    var proven = false;
    var needs: array<f32, PARTS>;
    var goes_on = wang > 2u && turns_left >= trial.steps * TURNS_A_PIECE;
    for (var attempt = 0; goes_on; attempt++) {
        // All lanes measure their parts together, so that costs no turns of their own.
        turns_left -= select(trial.steps * TURNS_A_PIECE, 0u, attempt == 0);
        var start = 0.0;
        var most = 0.0;
        for (var step = 1u; step <= trial.steps; step++) {
            let end = select(warped(trial.warp, f32(i32(step)) / f32(i32(trial.steps))), 1.0, step == trial.steps);
            for (var i = 1; i < PARTS; i++) { // unroll
                needs[i - 1] = needs[i];
            }
            needs[PARTS - 1] = sqrt(flatness(piece_of(hull, start, end)) / allowed);
            most = max(most, needs[PARTS - 1]);
            start = end;
        }
        proven = attempt > 0 && most <= 1.0;
        if attempt == 0 {
            trial = spread_by(needs, most, may_warp);
        } else if !proven {
            // One bad piece may be bad luck, so the count grows slowly at first.
            let grown = f32(trial.steps) * min(most, 1.05 + 0.1 * f32(attempt));
            trial.steps = max(trial.steps + 1u, u32(grown + 0.5));
        }
        goes_on = !proven && attempt < TRIES && trial.steps < wang && turns_left >= trial.steps * TURNS_A_PIECE;
    }
    return Fit(select(wang, trial.steps, proven), select(0u, trial.warp, proven));
}
