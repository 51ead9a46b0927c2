// The arguments of the draws, which are the first words of the tables, up to VERTEX_TOTAL.

fn argument(word: u32, total: u32) -> u32 {
    let pairs = max(total, 1u) - 1u;
    // Instances of equal size waste less than full ones and a nearly empty last one.
    let instances = (pairs + QUADS - 1u) / QUADS;
    var value = select(0u, 2u * pairs, word == HOST_DRAW);
    value = select(value, 1u, word == HOST_DRAW + 1u);
    value = select(value, 6u * ((pairs + instances - 1u) / max(instances, 1u)), word == STROKE_DRAW);
    value = select(value, instances, word == STROKE_DRAW + 1u);
    value = select(value, 4u, word == HOST_INSTANCES);
    return select(value, total, word == VERTEX_TOTAL);
}
