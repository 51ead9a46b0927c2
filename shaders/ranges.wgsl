// Each curve's range of vertices, and the arguments of the indirect draws.

@compute @workgroup_size(WORKGROUP)
fn write_ranges(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let stroke = begin_thread(id, groups);
    if stroke < params.stroke_count {
        let first = params.at.offsets + strokes[stroke].first_chunk;
        let start = tables[first];
        tables[params.at.ranges + 2u * stroke] = start;
        tables[params.at.ranges + 2u * stroke + 1u] = tables[first + strokes[stroke].chunk_count] - start;
    }
    if stroke == 0u {
        let total = tables[params.at.offsets + params.chunk_count];
        let pairs = max(total, 1u) - 1u;
        tables[HOST_DRAW] = 2u * pairs;
        tables[HOST_DRAW + 1u] = 1u;
        tables[HOST_INSTANCES] = 4u;
        tables[HOST_INSTANCES + 1u] = total;
        tables[VERTEX_TOTAL] = total;
        // Instances of equal size waste less than full ones and a nearly empty last one.
        let instances = (pairs + QUADS - 1u) / QUADS;
        tables[STROKE_DRAW] = 6u * ((pairs + instances - 1u) / max(instances, 1u));
        tables[STROKE_DRAW + 1u] = instances;
    }
}
