// What a frame's stages tell each other and, in the end, the CPU.

struct PageState {
    vertices: atomic<u32>,
    segments: atomic<u32>,
    visible_chunks: atomic<u32>,
    overflowed: atomic<u32>,
    // Cut on the CPU, and so the same in every round.
    exact_vertices: u32,
    exact_segments: u32,
    capacity: u32,
    // The vertices that the tolerance asked for would take.
    demand: u32,
    // Lanes of the de Boor stage times their iterations, in groups of 32.
    lanes_issued: u32,
    // The length of the cull stage's list.
    in_view: atomic<u32>,
    // Lower is better; see shaders/compute/pick.wgsl.
    pick_rank: atomic<u32>,
    pick_vertex: atomic<u32>,
    pick_position: vec3f,
    pick_stroke: u32,
    pick_ends: vec2u,
    pick_ts: vec2f,
    pick_fraction: f32,
    pick_distance: f32,
    padding: vec2u,
    // Those of the march; see `Round` in src/gpu/compute/march.rs.
    rounds: array<array<u32, 4>, LAST_ROUND + 1u>,
}

struct State {
    // The factor on the tolerance that makes the output fit.
    looseness: f32,
    round: u32,
    settled: u32,
    budget: u32,
    page_count: u32,
    // Bits of the largest error that the count stage could not keep within the tolerance.
    worst: atomic<u32>,
    // The round that follows round 0. Those before it are not recorded.
    first_retry: u32,
    padding: u32,
    pages: array<PageState>,
}
