// The GPU generator. One invocation generates a word, which is 64 cells of a row in a vec2u. One dispatch generates a
// wavefront of words, which do not depend on each other. A position `at` is a word's column, y and z.
//
// The method is that of src/maze/generate/simd_3d.rs. The letters a to k name the cells of a context, as in the paper.
// In 3D, only k lies in the cell's own row, so the rules are evaluated on whole words for both values of k, and a
// parallel prefix then chooses between the two results.

// This and `Wavefront` must match the structs in src/render/gpu/maze/generate.rs.
struct RecipeUniform {
    size: vec3u,
    seed: vec2u,
    // The fill above the maze.
    top: u32,
    // The fill beside a 3D maze, or to the right of a 2D one.
    sides: u32,
    // The 2D table, a bit for each context: walls, coins, conflicts. Then the left edge's a and b, as two bits.
    table_2d: vec4u,
    // How many wavefronts a layer trails the one above it.
    layer_lag: i32,
    // The number of rows that a wide context reads, and of its passes in one dispatch.
    row_count: u32,
    passes: u32,
    rule_word_count: u32,
}

// The words with column + 2y + layer_lag · z equal to `number`, from `first_layer` on.
struct Wavefront {
    number: i32,
    first_layer: i32,
    invocations: u32,
}

// Any other fill is random.
const FILL_WALL = 0u;
const FILL_OPEN = 1u;

const ALL = vec2u(0xFFFFFFFFu);
const NONE = vec2u(0u);

@group(0) @binding(0) var<uniform> recipe: RecipeUniform;
@group(0) @binding(1) var<uniform> wavefront: Wavefront;
// The 3D table's rules, weakest first. From bit 0: ten bits that must be walls, ten that must be open, the value
// demanded, and whether the rule is an invariant's. wide_context.wgsl lays them out otherwise.
@group(0) @binding(2) var<storage, read> rules: array<u32>;
@group(0) @binding(3) var walls: texture_storage_3d<r32uint, read_write>;
@group(0) @binding(4) var conflicts: texture_storage_3d<r32uint, write>;

fn threefry_round(state: vec2u, bits: u32) -> vec2u {
    let sum = state.x + state.y;
    return vec2u(sum, ((state.y << bits) | (state.y >> (32u - bits))) ^ sum);
}

fn four_rounds(state: vec2u, bits: vec4u) -> vec2u {
    return threefry_round(threefry_round(threefry_round(threefry_round(state, bits.x), bits.y), bits.z), bits.w);
}

// The coins of a word, by Threefry-2x32 with 20 rounds. Must match src/maze/coin.rs.
fn coins(at: vec3i) -> vec2u {
    const KEY_PARITY = 0x1BD11BDAu;
    // The rotations of the odd and the even groups of four rounds.
    const ODD = vec4u(13u, 15u, 26u, 6u);
    const EVEN = vec4u(17u, 29u, 16u, 24u);
    let keys = vec3u(recipe.seed, recipe.seed.x ^ recipe.seed.y ^ KEY_PARITY);
    let counter = bitcast<vec3u>(at);
    var state = vec2u((counter.y << 10u) | (counter.x & 0x3FFu), counter.z) + keys.xy;
    state = four_rounds(state, ODD) + keys.yz + vec2u(0u, 1u);
    state = four_rounds(state, EVEN) + keys.zx + vec2u(0u, 2u);
    state = four_rounds(state, ODD) + keys.xy + vec2u(0u, 3u);
    state = four_rounds(state, EVEN) + keys.yz + vec2u(0u, 4u);
    return four_rounds(state, ODD) + keys.zx + vec2u(0u, 5u);
}

// A word outside the maze.
fn fill_word(fill: u32, at: vec3i) -> vec2u {
    if fill == FILL_WALL || fill == FILL_OPEN {
        return select(NONE, ALL, fill == FILL_WALL);
    }
    return coins(at);
}

fn column_count() -> u32 {
    return (recipe.size.x + 63u) / 64u;
}

// The texel of the lower (0) or the upper (1) half of a word.
fn half_word_texel(at: vec3i, upper: u32) -> vec3u {
    return word_texel(vec3u(2u * column_count(), recipe.size.yz), 2u * u32(at.x) + upper, u32(at.y), u32(at.z));
}

fn load_word(at: vec3i) -> vec2u {
    return vec2u(textureLoad(walls, half_word_texel(at, 0u)).x, textureLoad(walls, half_word_texel(at, 1u)).x);
}

fn store_word(at: vec3i, word: vec2u, conflicting: vec2u) {
    let inside = row_mask(at.x);
    textureStore(walls, half_word_texel(at, 0u), vec4u(word.x & inside.x));
    textureStore(walls, half_word_texel(at, 1u), vec4u(word.y & inside.y));
    textureStore(conflicts, half_word_texel(at, 0u), vec4u(conflicting.x & inside.x));
    textureStore(conflicts, half_word_texel(at, 1u), vec4u(conflicting.y & inside.y));
}

// The bits of a column's word that lie within the row.
fn row_mask(column: i32) -> vec2u {
    let count = vec2u(clamp(i32(recipe.size.x) - 64 * column - vec2i(0, 32), vec2i(0), vec2i(32)));
    let mask = select((vec2u(1u) << (count & vec2u(31u))) - 1u, ALL, count == vec2u(32u));
    return select(mask, NONE, column < 0);
}

// A finished word of a 3D maze, with the cells outside it filled in.
fn word_3d(at: vec3i) -> vec2u {
    let inside = select(NONE, row_mask(at.x), u32(at.y) < recipe.size.y);
    var word = NONE;
    if inside.x != 0u {
        if at.z < 0 {
            word = fill_word(recipe.top, at) & inside;
        } else {
            word = load_word(at);
        }
    }
    if inside.y != ALL.y {
        word |= fill_word(recipe.sides, at) & ~inside;
    }
    return word;
}

// For each cell of `here`, the cell to its left.
fn left_neighbours(left: vec2u, here: vec2u) -> vec2u {
    return (here << vec2u(1u)) | (vec2u(left.y, here.x) >> vec2u(31u));
}

// For each cell of `here`, the cell to its right.
fn right_neighbours(here: vec2u, right: vec2u) -> vec2u {
    return (here >> vec2u(1u)) | (vec2u(here.y, right.x) << vec2u(31u));
}

// Returns all ones if the bit is set, and else zero.
fn broadcast_bit(bits: u32, bit: u32) -> u32 {
    return 0u - ((bits >> bit) & 1u);
}

// The cells whose variable contradicts the rule.
fn mismatch(rule: u32, bit: u32, variable: vec2u) -> vec2u {
    let must_be_wall = vec2u(broadcast_bit(rule, bit));
    let must_be_open = vec2u(broadcast_bit(rule, bit + RULE_OPENS_SHIFT));
    return (~variable & must_be_wall) | (variable & must_be_open);
}

// The cells that follow from their values for k open (xy) and for k a wall (zw), and from the word before. This is a
// parallel prefix over each half, in which a cell is settled once it no longer depends on what comes before.
fn resolve_row(value: vec4u, left: vec2u) -> vec2u {
    var word = value.xy;
    var settled = ~(value.xy ^ value.zw);
    for (var reach = vec2u(1u); reach.x < 32u; reach *= 2u) {
        word ^= (word << reach) & ~settled;
        settled |= settled << reach;
    }
    word.x ^= broadcast_bit(left.y, 31u) & ~settled.x;
    word.y ^= broadcast_bit(word.x, 31u) & ~settled.y;
    return word;
}

fn generate_word_3d(at: vec3i) {
    let b = word_3d(at + vec3i(0, 0, -1));
    let a = left_neighbours(word_3d(at + vec3i(-1, 0, -1)), b);
    let c = right_neighbours(b, word_3d(at + vec3i(1, 0, -1)));
    let d = word_3d(at + vec3i(0, 1, -1));
    let e = word_3d(at + vec3i(0, -1, -1));
    let f = word_3d(at + vec3i(0, -2, 0));
    let g = word_3d(at + vec3i(0, -1, 0));
    let h = right_neighbours(g, word_3d(at + vec3i(1, -1, 0)));
    let j = left_neighbours(word_3d(at + vec3i(-1, -1, 0)), g);
    let left = word_3d(at + vec3i(-1, 0, 0));

    // In each of these, xy is the word for k open and zw the word for k a wall.
    var value = coins(at).xyxy;
    var wants_wall = vec4u(0u);
    var wants_open = vec4u(0u);
    for (var index = 0u; index < recipe.rule_word_count; index++) {
        let rule = rules[index];
        let missed = mismatch(rule, 9u, a) | mismatch(rule, 8u, b) | mismatch(rule, 7u, c) | mismatch(rule, 6u, d)
            | mismatch(rule, 5u, e) | mismatch(rule, 4u, f) | mismatch(rule, 3u, g) | mismatch(rule, 2u, h)
            | mismatch(rule, 1u, j);
        let missed_by_k = vec2u(broadcast_bit(rule, 0u), broadcast_bit(rule, RULE_OPENS_SHIFT));
        let matched = ~(missed.xyxy | missed_by_k.xxyy);
        let demand = vec4u(broadcast_bit(rule, RULE_DEMANDS_WALL_BIT));
        let invariant_matched = matched & vec4u(broadcast_bit(rule, RULE_IS_INVARIANT_BIT));
        value = (value & ~matched) | (matched & demand);
        wants_wall |= invariant_matched & demand;
        wants_open |= invariant_matched & ~demand;
    }

    let word = resolve_row(value, left);
    let k = left_neighbours(left, word);
    let conflicting = wants_wall & wants_open;
    store_word(at, word, (conflicting.xy & ~k) | (conflicting.zw & k));
}

// A finished word of a 2D maze as the next row sees it, with the cells outside the maze filled in.
fn word_2d(at: vec3i) -> vec2u {
    if at.x < 0 {
        return coins(at);
    }
    let inside = row_mask(at.x);
    var word = fill_word(recipe.top, at);
    if at.y >= 0 && inside.x != 0u {
        word = load_word(at);
    }
    return (word & inside) | (fill_word(recipe.sides, at) & ~inside);
}

// The walls and the conflicts of 32 cells, from their c, d, e and coins and the 32 cells before them. A 2D cell depends
// on two cells of its own row, so they are generated one by one, in registers.
fn generate_half_word_2d(before: u32, inputs: vec4u) -> vec2u {
    var ab = reverseBits(before) & 3u;
    var walls_and_conflicts = NONE;
    for (var bit = 0u; bit < 32u; bit++) {
        let bits = (inputs >> vec4u(bit)) & vec4u(1u);
        let context = ab * 8u + bits.x * 4u + bits.y * 2u + bits.z;
        let entry = (recipe.table_2d.xyz >> vec3u(context)) & vec3u(1u);
        let is_wall = entry.x | (entry.y & bits.w);
        walls_and_conflicts |= vec2u(is_wall, entry.z) << vec2u(bit);
        ab = (ab * 2u + is_wall) & 3u;
    }
    return walls_and_conflicts;
}

fn generate_word_2d(at: vec3i) {
    let d = word_2d(at + vec3i(0, -1, 0));
    let c = left_neighbours(word_2d(at + vec3i(-1, -1, 0)), d);
    let e = right_neighbours(d, word_2d(at + vec3i(1, -1, 0)));
    let coin_bits = coins(at);
    var before = reverseBits(recipe.table_2d.w);
    if at.x > 0 {
        before = load_word(at + vec3i(-1, 0, 0)).y;
    }
    let low = generate_half_word_2d(before, vec4u(c.x, d.x, e.x, coin_bits.x));
    let high = generate_half_word_2d(low.x, vec4u(c.y, d.y, e.y, coin_bits.y));
    store_word(at, vec2u(low.x, high.x), vec2u(low.y, high.y));
}

// The word of this invocation, or one with a negative column if it has none.
fn invocation_word(invocation: u32) -> vec3i {
    // Only every other column of a layer is on a wavefront.
    let per_layer = (column_count() + 1u) / 2u;
    let z = wavefront.first_layer + i32(invocation / per_layer);
    let rest = wavefront.number - recipe.layer_lag * z;
    let column = 2 * i32(invocation % per_layer) + (rest & 1);
    let at = vec3i(column, (rest - column) >> 1u, z);
    return select(vec3i(-1), at, all(vec3u(at) < vec3u(column_count(), recipe.size.yz)));
}

@compute @workgroup_size(GENERATE_WORKGROUP_SIZE)
fn generate_3d(@builtin(global_invocation_id) invocation: vec3u) {
    let at = invocation_word(invocation.x);
    if at.x >= 0 {
        generate_word_3d(at);
    }
}

@compute @workgroup_size(GENERATE_WORKGROUP_SIZE)
fn generate_2d(@builtin(global_invocation_id) invocation: vec3u) {
    let at = invocation_word(invocation.x);
    if at.x >= 0 {
        generate_word_2d(at);
    }
}
