// Marches along a chunk in steps that it proves, as src/scene/flatten/march.rs does. Each step depends
// on the one before, so one thread makes all of the chunk's vertices; in return the same few lines
// cull, trim, fit and evaluate.

// A count also holds the chunk's segments.
const SEGMENTS_SHIFT: u32 = 14u;
const MARCH_MASK: u32 = (1u << SEGMENTS_SHIFT) - 1u;
// llvmpipe ends a thread after 65,535 turns of its loops, and in any try some lane may load a span.
const MOST_TRIES: u32 = min(56000u / (TURNS_A_PIECE + select(0u, u32(4 * DEGREE + 3), ANY_DEGREE)), 8000u);

// A try aims at this share of the step that the last one predicts. One that passes is made again, once,
// if it could be GREED times as long.
const CAUTION: f32 = 0.98;
const GREED: f32 = 1.1;

// Where a try from `at` ends. The last step of a span is no sliver.
fn aim(at: f32, step: f32, may_stretch: bool) -> f32 {
    let left = 1.0 - at;
    return select(at + min(step, 0.67 * left), 1.0, may_stretch && step > 0.95 * left);
}

// A piece of the window's span, as the view sees it.
struct Trial {
    // Its ends, as homogeneous offsets from the chunk's origin.
    ends: mat2x4f,
    part: Outline,
    is_hidden: bool,
    is_inside: bool,
    // A bound on the distance to its chord, and whether that is its flatness.
    error: f32,
    by_shape: bool,
}

fn try_piece(start: f32, end: f32, placed: Placement) -> Trial {
    extract_hull();
    let piece = piece_of(hull, start, end);
    var frustum = Frustum(placed.limit, params.near);
    var clipped = select(0u, ~0u, has(MODE, CLIPPED));
    for (var i = 0; i < DEGREE + 1; i++) { // unroll
        let point = vec4f(piece[i].xyz, select(1.0, piece[i].w, RATIONAL));
        clipped &= planes_against(point, placed); // if CLIPPED
        frustum.near = min(frustum.near, params.near * point.w);
        hull[i] = placed.to_measure * point;
        hull[i].w = select(1.0, hull[i].w, PROJECTIVE);
    }
    let seen = survey(frustum);
    let part = outline();
    let by_shape = is_shape_enough(distance(part.low, part.high), seen, frustum);
    let error = select(wang_error(part, seen.least_w, frustum), part.flatness, by_shape);
    return Trial(mat2x4f(piece[0], piece[DEGREE]), part, seen.outside || clipped != 0u, seen.inside, error, by_shape);
}

// Where a chunk's vertices are written. A count has no room. A flag in its place would let a compiler
// make two loops, which might round differently and disagree on the count.
struct Output {
    chunk: u32,
    first: u32,
    room: u32,
    joined: u32,
}

// Returns the chunk's count. A turn is one try, so that no lane waits for another's span. The coarsest
// output is one chord.
fn march_chunk(chunk: Chunk, placed: Placement, longest: f32, coarsest: bool, output: Output) -> u32 {
    let slots = chunk_steps(chunk.shape) + LEAD;
    var slot = 0u;
    var spans = 0u;
    // The parameters of the last vertex and of the try.
    var at = 1.0;
    var next = 1.0;
    var has_retried = false;
    // The vertices of the open run, up to two.
    var run = 0u;
    var count = 0u;
    for (var tries = 0u; (at < 1.0 || slot < slots) && tries < MOST_TRIES; tries++) {
        if at == 1.0 {
            advance(chunk, slot);
            slot++;
            at = f32(slot <= LEAD || span_length() == 0.0);
            next = 1.0;
            spans += u32(at == 0.0);
        }
        if at == 1.0 {
            continue;
        }
        let trial = try_piece(at, next, placed);
        let size = distance(trial.part.low, trial.part.high);
        // A chord's error goes as the square of its step.
        let ideal = CAUTION * sqrt(tolerance / max(trial.error, TINY));
        let is_hidden = trial.is_hidden & !coarsest;
        let fits = (trial.error <= tolerance) | coarsest;
        let passes = !is_hidden & fits & ((next == 1.0) | has_retried | (ideal < GREED));
        // A run's first vertex takes a turn of its own, and the same piece is tried again.
        let starts = passes & (run == 0u);
        let mergeable = trial.by_shape & (at == 0.0) & (next == 1.0);
        let may_merge = passes & (run == 2u) & (mergeable | coarsest);
        let merges = may_merge && (coarsest || try_merge(trial.part, longest));
        let adds = passes & !merges & !(may_merge && try_drop(size));
        if adds {
            merge = Merge(mergeable, trial.part.start, trial.part.end, trial.part.flatness, size);
            count += 1u + (u32(!starts) << SEGMENTS_SHIFT);
        }
        if (adds | merges) & ((count & MARCH_MASK) <= output.room) {
            let t = select(next, at, starts);
            let point = select(trial.ends[1], trial.ends[0], starts);
            let position = params.to_view * placed.away + params.to_view * (point.xyz / select(1.0, point.w, RATIONAL));
            let flags = select(0u, STARTS_RUN, starts) | select(0u, output.joined, (slot == LEAD + 1u) & (t == 0.0));
            let index = output.first + (count & MARCH_MASK) - 1u;
            vertices[index] = pack_vertex(Vertex(position, chunk.stroke | flags));
            details[index] = Detail(chunk.first_span + spans - 1u, t, phase_to_come(output.chunk, slot - 1u - LEAD), 0u); // if DETAILS
        }
        run = select(min(run + u32(passes), 2u), 0u, is_hidden);

        // What is partly hidden is at most halved, to find where it leaves the view.
        let step = (next - at) * select(clamp(ideal, select(0.5, 0.01, trial.is_inside), 2.0), 2.0, is_hidden);
        let moves = is_hidden | (passes & !starts);
        has_retried = !moves & (has_retried | (next - at < 1.0));
        at = select(at, next, moves);
        next = select(aim(at, step, fits | is_hidden), next, starts);
    }
    return count | select(select(0u, REACHES_END, run > 0u), GAVE_UP, at < 1.0 || slot < slots);
}
