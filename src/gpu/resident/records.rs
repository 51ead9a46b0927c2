//! The constants and records that the shaders share with the CPU. shaders/resident/records.wgsl and
//! shaders/compute/state.wgsl explain the fields; a test compares every offset with naga's.

use bytemuck::{Pod, Zeroable};

use crate::scene::{Clip, cut, projection};

/// Defines each constant once, for Rust and for WGSL.
macro_rules! shared_constants {
    ($($(#[$doc:meta])* $name:ident = $value:expr;)*) => {
        $($(#[$doc])* pub(crate) const $name: u32 = $value;)*
        pub(crate) const CONSTANTS: &[(&str, u32)] = &[$((stringify!($name), $name)),*];
    };
}

shared_constants! {
    WORKGROUP = 64;
    /// Entries that one thread of the scan sums, at each of its levels.
    SCAN_RUN = 64;
    /// Shorter runs of the de Boor stage spend more on finding their start than on vertices.
    LEAST_RUN = 8;
    /// The most segments in one instance of the draw; their corners fit 16-bit indices.
    QUADS = 4096;
    /// The most segments in a span: a chunk's count must fit `COUNT_MASK`.
    MAX_STEPS = 1 << 17;
    /// The round of counting in which every chunk becomes one chord.
    LAST_ROUND = 4;
    MAX_REACH = projection::MAX_REACH;
    CULL_MARGIN = projection::CULL_MARGIN;
    VARYING_CHORD = cut::VARYING_CHORD;

    // A chunk's shape and count. Kinds 1 to 30 are 2 degree - 1, plus 1 if rational.
    COUNT_MASK = (1 << 23) - 1;
    KIND_SHIFT = 24;
    /// The kind of a chunk that the CPU has cut.
    EXACT = 31;
    /// In a count: the chunk's last vertex is its very end.
    REACHES_END = 1 << 31;
    /// In a count: the march ran out of turns.
    GAVE_UP = 1 << 30;
    /// In a shape: f32 could not hold the ratio of its weights or intervals.
    DISTORTED = 1 << 16;
    NO_LINK = 1 << 31;

    // Jobs of the scan, after those for each kind, and its steps.
    SCAN_VERTICES = 32;
    SCAN_PHASES = 33;
    ALL_STEPS = 0;
    SUM_RUNS = 1;
    SUM_BLOCKS = 2;
    SPREAD = 3;
    RANGES = 4;
    /// Added to the round, in a job of the march.
    WRITES = 8;

    // Words at the start of the tables.
    HOST_DRAW = 0;
    STROKE_DRAW = 4;
    HOST_INSTANCES = 12;
    VERTEX_TOTAL = HOST_INSTANCES + 1;

    // A vertex's tag.
    STROKE_MASK = (1 << 24) - 1;
    JOINED = 1 << 30;
    STARTS_RUN = 1 << 31;

    // A stroke's flags. A shader's MODE mixes them with the two sets below.
    HIDDEN = 1;
    CLOSED = 1 << 1;
    WORLD_WIDTH = 1 << 2;
    BUTT_CAP = 1 << 3;
    SQUARE_CAP = 1 << 4;
    DASHED = 1 << 5;
    WORLD_DASH = 1 << 6;
    TRANSLUCENT = 1 << 7;
    OPAQUE = 1 << 8;
    TAPERED = 1 << 9;
    GRADIENT = 1 << 10;
    BY_DIRECTION = 1 << 11;
    /// It has true corners, and its join or its dashes show them.
    CORNERS = 1 << 12;
    MITER = 1 << 13;
    BEVEL = 1 << 14;
    /// It has the value that the scene is coloured by.
    BY_VALUE = 1 << 15;
    VARYING = TAPERED | GRADIENT;

    // The flags of `Params`.
    CAMERA = 1 << 16;
    PERSPECTIVE = 1 << 17;
    DETAILS = 1 << 18;
    DASHES = 1 << 19;
    CLIPPED = 1 << 20;
    /// Everything is at one depth.
    LEVEL = 1 << 21;
    /// The cull stage has listed the chunks in view.
    LISTED = 1 << 22;
    /// What is nearer hides what is farther.
    DEEP = 1 << 23;

    // The flags of a draw; see shaders/draw/output.wgsl for the passes.
    TUBE = 1 << 24;
    STRAND = 1 << 25;
    BY_PLACE = 1 << 26;
    MASKED = 1 << 27;
    CORES = 1 << 28;
    EDGES = 1 << 29;
    ONLY_OPAQUE = 1 << 30;
    ONLY_TRANSLUCENT = 1 << 31;
    /// A segment's two ends may differ in width or colour.
    SHADED = VARYING | BY_DIRECTION | STRAND;
    /// What only the full draw can do.
    NOT_SLIM = BUTT_CAP | DASHED | TRANSLUCENT | CORNERS | BY_VALUE | BY_PLACE | TUBE | CLIPPED;
}

/// Signed, as the counters of unrolled loops are.
pub(crate) const LENGTHS: [(&str, i32); 2] = [("PARTS", 9), ("MAX_PLANES", MAX_PLANES as i32)];
pub(crate) const MAX_PLANES: usize = Clip::MAX_PLANES;

/// Defines records, and lists their fields' offsets for the test.
macro_rules! records {
    ($($(#[$doc:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_doc:meta])* $field:ident: $type:ty,)*
    })*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
            #[repr(C)]
            $visibility struct $name {
                $($(#[$field_doc])* pub $field: $type,)*
            }
        )*

        #[cfg(test)]
        pub(crate) const RECORDS: &[(&str, usize, &[(&str, usize)])] = &[$((
            stringify!($name),
            size_of::<$name>(),
            &[$((stringify!($field), std::mem::offset_of!($name, $field))),*],
        )),*];
    };
}

records! {
    /// A vertex of a [`Batch`](crate::gpu::Batch), 16 bytes.
    pub struct Vertex {
        /// [`Tessellator::to_world`](crate::gpu::Tessellator::to_world) takes it to the world.
        position: [f32; 3],
        /// Bits 0 to 23 index the batch's curves. Bit 31 is set if no segment leads here from the
        /// vertex before. The other bits are reserved.
        tag: u32,
    }

    pub(crate) struct Chunk {
        origin: [f32; 3],
        first_slot: u32,
        extent: [f32; 3],
        shape: u32,
        stroke: u32,
        link: i32,
        first_span: u32,
        first_point: u32,
    }

    pub(crate) struct Stroke {
        first_chunk: u32,
        chunk_count: u32,
        span_count: u32,
        flags: u32,
        color: u32,
        radius: f32,
        reach: f32,
        taper: u32,
        dash: u32,
        dash_period: f32,
        corners: u32,
        values: u32,
    }

    pub(crate) struct Detail {
        span: u32,
        t: f32,
        phase: f32,
        overlap: u32,
    }

    pub(crate) struct ExactVertex {
        vertex: Vertex,
        detail: Detail,
        chunk: u32,
        index: u32,
        count: u32,
        turns: u32,
    }

    pub(crate) struct Link {
        chunk: u32,
        base: u32,
        first: u32,
        period: u32,
        terms: u32,
    }

    pub(crate) struct Sections {
        ranges: u32,
        counts: u32,
        phases: u32,
        offsets: u32,
        work: u32,
        phase_sums: u32,
        sums: u32,
        pieces: u32,
        spacings: u32,
        lengths: u32,
        in_view: u32,
        end: u32,
    }

    pub(crate) struct Params {
        to_view: [[f32; 4]; 3],
        to_world: [[f32; 4]; 3],
        depth_row: [f32; 4],
        planes: [[f32; 4]; MAX_PLANES],
        eye_high: [f32; 3],
        near: f32,
        eye_low: [f32; 3],
        tolerance: f32,
        metric: [f32; 3],
        depth_gain: f32,
        half_size: [f32; 2],
        pixels_per_unit: f32,
        fringe: f32,
        rounding_gain: f32,
        rounding_leak: f32,
        rounding_floor: f32,
        flags: u32,
        pointer: [f32; 2],
        pick_radius: f32,
        steps: u32,
        page: u32,
        chunk_count: u32,
        stroke_count: u32,
        exact_count: u32,
        emit_threads: u32,
        opaque_zero: u32,
        pixel_ratio: f32,
        emit_lanes: u32,
        is_parametric: u32,
        fit_turns: u32,
        vertex_room: u32,
        segment_room: u32,
        at: Sections,
    }

    /// Followed by a `PageState` for each page.
    pub(crate) struct State {
        looseness: f32,
        round: u32,
        settled: u32,
        budget: u32,
        page_count: u32,
        worst: f32,
        first_retry: u32,
        padding: u32,
    }

    pub(crate) struct PageState {
        vertices: u32,
        segments: u32,
        visible_chunks: u32,
        overflowed: u32,
        exact_vertices: u32,
        exact_segments: u32,
        capacity: u32,
        demand: u32,
        lanes_issued: u32,
        in_view: u32,
        pick_rank: u32,
        pick_vertex: u32,
        pick_position: [f32; 3],
        pick_stroke: u32,
        pick_ends: [u32; 2],
        pick_ts: [f32; 2],
        pick_fraction: f32,
        pick_distance: f32,
        padding: [u32; 2],
        rounds: [[u32; 4]; LAST_ROUND as usize + 1],
    }

    pub(crate) struct Palette {
        by_place: [f32; 4],
        by_value: [f32; 4],
        colors: [[[u32; 4]; 8]; 8],
    }
}

/// Those of the flags whose condition holds.
pub(crate) fn flags_of(conditions: impl IntoIterator<Item = (u32, bool)>) -> u32 {
    conditions.into_iter().fold(0, |flags, (flag, holds)| flags | if holds { flag } else { 0 })
}

impl Vertex {
    /// The index of its curve in [`Batch::curves`](crate::gpu::Batch::curves).
    pub fn curve(&self) -> usize {
        (self.tag & STROKE_MASK) as usize
    }

    /// Whether no segment leads here from the vertex before.
    pub fn starts_run(&self) -> bool {
        self.tag & STARTS_RUN != 0
    }
}

impl Stroke {
    pub fn chunks(&self) -> std::ops::Range<usize> {
        self.first_chunk as usize..(self.first_chunk + self.chunk_count) as usize
    }
}

/// A degree, rational or not: what a shader is specialised for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kind(pub u32);

impl Kind {
    pub fn new(degree: usize, rational: bool) -> Self {
        Self(2 * degree as u32 - 1 + u32::from(rational))
    }

    /// The simplest kind of shader that takes the chunks of both.
    pub fn with(self, other: Option<Self>) -> Self {
        other.filter(|other| *other != self).map_or(self, |other| {
            let degree = self.degree().max(other.degree()).max(2);
            Self::new(degree, self.is_rational() || other.is_rational()).or_simpler()
        })
    }

    /// The shaders that take the chunks of this kind, and those of any simpler one too.
    pub fn or_simpler(self) -> Self {
        Self(self.0 | (EXACT + 1))
    }

    pub fn takes_any(self) -> bool {
        self.0 > EXACT
    }

    /// As a shape or a count holds it.
    pub fn code(self) -> u32 {
        self.0 & EXACT
    }

    /// The rounding error of its shaders, in roundoffs of a chunk's radius.
    pub fn rounding(self) -> f64 {
        projection::Rounding::factor(self.degree()) * if self.takes_any() { 2.0 } else { 1.0 }
    }

    pub fn degree(self) -> usize {
        self.code().div_ceil(2) as usize
    }

    pub fn is_rational(self) -> bool {
        self.0.is_multiple_of(2)
    }
}
