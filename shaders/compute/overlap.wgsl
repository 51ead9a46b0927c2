// For each segment of a translucent stroke, how far along its curve lie segments that it may
// overlap. The draw compares a pixel with those, so that only one of them paints it.

// The search looks this many segments each way, so no thread takes more than 512 turns. Thin strokes
// show little, and give up after fewer misses in a row.
const FARTHEST: i32 = 256;
const PATIENCE_THIN: i32 = 32;

fn farthest_overlap(index: u32, direction: i32, own: mat2x3f, reach: f32, stroke: Stroke, range: vec2u) -> u32 {
    let to_end = select(index - range.x, range.x + range.y - 1u - index, direction > 0);
    let room = min(i32(select(to_end, range.y / 2u, has(stroke.flags, CLOSED))), FARTHEST);
    let patience = select(PATIENCE_THIN, FARTHEST, reach > 1.0);
    // Neighbours settle a smooth joint between themselves, but not all that meets at a corner.
    var found = min(i32(has(stroke.flags, CORNERS)), room);
    // Each turn loads the far end of one more segment.
    var other = wrapped(index, select(-1, 2, direction > 0), range);
    var far = vertex_at(other);
    for (var away = 2; away <= min(room, found + patience); away++) {
        let near = far;
        other = wrapped(other, direction, range);
        far = vertex_at(other);
        let a = Vertex(select(far.position, near.position, direction > 0), 0u);
        let b = Vertex(select(near.position, far.position, direction > 0), select(near.tag, far.tag, direction > 0));
        if is_segment(a, b) {
            let ends = on_screen(a.position, b.position);
            let other_reach = max(in_pixels(stroke.reach, stroke.flags, a.position), in_pixels(stroke.reach, stroke.flags, b.position));
            let gap = distance_to_segment(0.5 * (ends[0] + ends[1]), own[0], own[1]) - 0.5 * distance(ends[0], ends[1]);
            found = select(found, away, gap <= reach + other_reach + 1.0);
        }
    }
    return u32(found);
}

@compute @workgroup_size(WORKGROUP)
fn find_overlaps(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let index = begin_thread(id, groups);
    if index + 1u >= tables[VERTEX_TOTAL] {
        return;
    }
    let a = vertex_at(index);
    let b = vertex_at(index + 1u);
    let stroke = strokes[a.tag & STROKE_MASK];
    if !has(stroke.flags, TRANSLUCENT) || !is_segment(a, b) {
        return;
    }
    let own = on_screen(a.position, b.position);
    let reach = max(in_pixels(stroke.reach, stroke.flags, a.position), in_pixels(stroke.reach, stroke.flags, b.position));
    let range = range_of(a.tag & STROKE_MASK);
    var overlap = 0u;
    for (var direction = 1; direction >= -1; direction -= 2) {
        overlap = (overlap << 16u) | farthest_overlap(index, direction, own, reach, stroke, range);
    }
    details[index].overlap = overlap;
}
