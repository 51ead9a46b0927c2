// In place of sliding.wgsl: a window on a chunk of any degree up to DEGREE. Each span is loaded whole,
// and written as a Bézier curve of that degree. That is slower, but one shader serves a whole scene.
//
// Only the outer loops depend on the chunk's degree, so every index is a constant.

const LEAD: u32 = 0u;

fn is_own(shape: u32) -> bool {
    return true;
}

// Loads the span that starts at `step`. An empty one leaves a window that callers must not use; a branch
// to skip it would only lengthen the compilation.
fn advance(chunk: Chunk, step: u32) {
    let degree = i32((kind_of(chunk.shape) + 1u) / 2u);
    let is_rational = RATIONAL && kind_of(chunk.shape) % 2u == 0u;
    let lead = u32(max(2 * degree - 2, 1));

    // From the span's start back to each knot before it, and on to each after it, in their order.
    var left: array<f32, DEGREE>;
    var right: array<f32, DEGREE>;
    for (var back = 0; back <= i32(lead); back++) {
        let slot = step + lead - u32(back);
        let loaded = points[chunk.first_slot + slot];
        var point = vec4f(loaded.xyz, 1.0);
        if RATIONAL {
            let weights = points[chunk.first_slot + chunk_steps(chunk.shape) + lead + slot / 4u];
            point *= select(1.0, weights[slot % 4u], is_rational);
        }
        if back <= degree {
            for (var i = 0; i < DEGREE; i++) { // unroll
                window[DEGREE - i] = window[DEGREE - i - 1];
            }
            window[0] = point;
        }
        let is_right = back < degree;
        let is_left = !is_right && degree > 1;
        for (var i = 1; i < DEGREE; i++) { // unroll
            left[DEGREE - i] = select(left[DEGREE - i], left[DEGREE - i - 1], is_left);
            right[DEGREE - i] = select(right[DEGREE - i], right[DEGREE - i - 1] + loaded.w, is_right);
        }
        left[0] += select(0.0, loaded.w, is_left);
        right[0] = select(right[0], loaded.w, is_right);
    }
    let own = right[0];
    intervals[DEGREE - 1] = f32(own > 0.0);

    // The span's start becomes a knot of full multiplicity, and then its end.
    for (var level = 1; level < degree; level++) {
        for (var i = 0; i < DEGREE - 1; i++) { // unroll
            // With nothing on the left, a point that is done stays as it is.
            window[i] = toward(window[i], window[i + 1], left[i] / (left[i] + right[i]), left[i] > 0.0);
            left[i] = left[i + 1];
        }
    }
    // After that, each turn raises the degree by one. Both mix a point with the one before it.
    for (var turn = 1; turn < DEGREE; turn++) {
        let raised = turn + 1;
        for (var i = 0; i < DEGREE; i++) { // unroll
            let is_cut = turn < degree;
            let share = select(f32(raised - (DEGREE - i)) / f32(raised), own / right[DEGREE - 1 - i], is_cut);
            let moves = select(DEGREE - i <= raised, DEGREE - i > turn && DEGREE - i <= degree, is_cut);
            let moved = toward(window[DEGREE - i - 1], window[DEGREE - i], share, share > 0.0);
            window[DEGREE - i] = select(window[DEGREE - i], moved, moves);
            right[DEGREE - 1 - i] = right[max(DEGREE - 2 - i, 0)];
        }
    }
    for (var i = 0; i < DEGREE + 1; i++) { // unroll
        window[i].w = select(1.0, window[i].w, is_rational);
    }
}

// Weights of two magnitudes must not cancel, while equal points must stay equal.
fn toward(a: vec4f, b: vec4f, share: f32, moves: bool) -> vec4f {
    return select(a, select(a + (b - a) * share, a * (1.0 - share) + b * share, RATIONAL), moves);
}
