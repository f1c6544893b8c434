// The GPU generator. One invocation makes 64 cells of a row; one dispatch makes a wavefront of such words, which do
// not depend on each other. The method is that of src/maze/band.rs, and the coin that of src/maze/coin.rs.

// The twins of these two are in src/render/generate.rs.
struct RecipeUniform {
    size: vec3u,
    term_count: u32,
    seed: vec2u,
    top: u32,
    // The cells beside a 3D maze, or right of a 2D one.
    sides: u32,
    // The 2D table, a bit for each context: walls, coins, conflicts. Then the left edge's a and b, as two bits.
    flat: vec4u,
    // How many wavefronts a layer trails the one above it.
    layer_lag: i32,
    // For a wide context: the rows that are read, and the passes of one dispatch.
    row_count: u32,
    passes: u32,
}

// The words with column + 2y + layer_lag · z equal to `number`, from `first_layer` on.
struct Wavefront {
    number: i32,
    first_layer: i32,
    invocations: u32,
}

const WALL = 0u;
const OPEN = 1u;
const ALL = vec2u(0xFFFFFFFFu);
const NONE = vec2u(0u);

@group(0) @binding(0) var<uniform> recipe: RecipeUniform;
@group(0) @binding(1) var<uniform> wavefront: Wavefront;
// The 3D table's rules, weakest first. From bit 0: ten bits that must be walls, ten that must be open, the value
// demanded, and whether the rule is an invariant's. generate_wide.wgsl lays them out otherwise.
@group(0) @binding(2) var<storage, read> terms: array<u32>;
@group(0) @binding(3) var walls: texture_storage_3d<r32uint, read_write>;
@group(0) @binding(4) var conflicts: texture_storage_3d<r32uint, write>;

fn round_of(state: vec2u, bits: u32) -> vec2u {
    let sum = state.x + state.y;
    return vec2u(sum, ((state.y << bits) | (state.y >> (32u - bits))) ^ sum);
}

fn four_rounds(state: vec2u, bits: vec4u) -> vec2u {
    return round_of(round_of(round_of(round_of(state, bits.x), bits.y), bits.z), bits.w);
}

fn coins(at: vec3i) -> vec2u {
    const ODD = vec4u(13u, 15u, 26u, 6u);
    const EVEN = vec4u(17u, 29u, 16u, 24u);
    let keys = vec3u(recipe.seed, recipe.seed.x ^ recipe.seed.y ^ 0x1BD11BDAu);
    let counter = bitcast<vec3u>(at);
    var state = vec2u((counter.y << 10u) | (counter.x & 0x3FFu), counter.z) + keys.xy;
    state = four_rounds(state, ODD) + keys.yz + vec2u(0u, 1u);
    state = four_rounds(state, EVEN) + keys.zx + vec2u(0u, 2u);
    state = four_rounds(state, ODD) + keys.xy + vec2u(0u, 3u);
    state = four_rounds(state, EVEN) + keys.yz + vec2u(0u, 4u);
    return four_rounds(state, ODD) + keys.zx + vec2u(0u, 5u);
}

fn filled(fill: u32, at: vec3i) -> vec2u {
    if fill == WALL || fill == OPEN {
        return select(NONE, ALL, fill == WALL);
    }
    return coins(at);
}

fn columns() -> u32 {
    return (recipe.size.x + 63u) / 64u;
}

fn texel(at: vec3i, upper: u32) -> vec3u {
    return word_texel(vec3u(2u * columns(), recipe.size.yz), 2u * u32(at.x) + upper, u32(at.y), u32(at.z));
}

fn stored(at: vec3i) -> vec2u {
    return vec2u(textureLoad(walls, texel(at, 0u)).x, textureLoad(walls, texel(at, 1u)).x);
}

fn store(at: vec3i, made: vec2u, conflicting: vec2u) {
    let inside = inside_row(at.x);
    textureStore(walls, texel(at, 0u), vec4u(made.x & inside.x));
    textureStore(walls, texel(at, 1u), vec4u(made.y & inside.y));
    textureStore(conflicts, texel(at, 0u), vec4u(conflicting.x & inside.x));
    textureStore(conflicts, texel(at, 1u), vec4u(conflicting.y & inside.y));
}

// The bits of a column's word that lie within the row.
fn inside_row(column: i32) -> vec2u {
    let count = vec2u(clamp(i32(recipe.size.x) - 64 * column - vec2i(0, 32), vec2i(0), vec2i(32)));
    return select(select((vec2u(1u) << (count & vec2u(31u))) - 1u, ALL, count == vec2u(32u)), NONE, column < 0);
}

// A finished word of a 3D maze, with the cells outside it filled in.
fn word_3d(at: vec3i) -> vec2u {
    let inside = select(NONE, inside_row(at.x), u32(at.y) < recipe.size.y);
    var word = NONE;
    if inside.x != 0u {
        if at.z < 0 {
            word = filled(recipe.top, at) & inside;
        } else {
            word = stored(at);
        }
    }
    if inside.y != ALL.y {
        word |= filled(recipe.sides, at) & ~inside;
    }
    return word;
}

fn from_left(left: vec2u, here: vec2u) -> vec2u {
    return (here << vec2u(1u)) | (vec2u(left.y, here.x) >> vec2u(31u));
}

fn from_right(here: vec2u, right: vec2u) -> vec2u {
    return (here >> vec2u(1u)) | (vec2u(here.y, right.x) << vec2u(31u));
}

// All ones if the bit is set.
fn spread(bits: u32, bit: u32) -> u32 {
    return 0u - ((bits >> bit) & 1u);
}

// The cells whose variable contradicts the term.
fn mismatch(term: u32, bit: u32, variable: vec2u) -> vec2u {
    return (~variable & vec2u(spread(term, bit))) | (variable & vec2u(spread(term, bit + 10u)));
}

// The cells that follow from their values for k open (xy) and for k a wall (zw), and from the word before.
fn chain(value: vec4u, left: vec2u) -> vec2u {
    var made = value.xy;
    var settled = ~(value.xy ^ value.zw);
    for (var reach = vec2u(1u); reach.x < 32u; reach *= 2u) {
        made ^= (made << reach) & ~settled;
        settled |= settled << reach;
    }
    made.x ^= spread(left.y, 31u) & ~settled.x;
    made.y ^= spread(made.x, 31u) & ~settled.y;
    return made;
}

fn make_3d(at: vec3i) {
    let b = word_3d(at + vec3i(0, 0, -1));
    let a = from_left(word_3d(at + vec3i(-1, 0, -1)), b);
    let c = from_right(b, word_3d(at + vec3i(1, 0, -1)));
    let d = word_3d(at + vec3i(0, 1, -1));
    let e = word_3d(at + vec3i(0, -1, -1));
    let f = word_3d(at + vec3i(0, -2, 0));
    let g = word_3d(at + vec3i(0, -1, 0));
    let h = from_right(g, word_3d(at + vec3i(1, -1, 0)));
    let j = from_left(word_3d(at + vec3i(-1, -1, 0)), g);
    let left = word_3d(at + vec3i(-1, 0, 0));

    // In each of these, xy is the word for k open and zw the word for k a wall.
    var value = coins(at).xyxy;
    var wants_wall = vec4u(0u);
    var wants_open = vec4u(0u);
    for (var index = 0u; index < recipe.term_count; index++) {
        let term = terms[index];
        let missed = mismatch(term, 9u, a) | mismatch(term, 8u, b) | mismatch(term, 7u, c) | mismatch(term, 6u, d)
            | mismatch(term, 5u, e) | mismatch(term, 4u, f) | mismatch(term, 3u, g) | mismatch(term, 2u, h)
            | mismatch(term, 1u, j);
        let matched = ~(missed.xyxy | vec2u(spread(term, 0u), spread(term, 10u)).xxyy);
        let demand = vec4u(spread(term, 20u));
        let binding = matched & vec4u(spread(term, 21u));
        value = (value & ~matched) | (matched & demand);
        wants_wall |= binding & demand;
        wants_open |= binding & ~demand;
    }

    let made = chain(value, left);
    let k = from_left(left, made);
    let conflicting = wants_wall & wants_open;
    store(at, made, (conflicting.xy & ~k) | (conflicting.zw & k));
}

// A finished word of a 2D maze as the next row sees it, with the cells outside the maze filled in.
fn word_2d(at: vec3i) -> vec2u {
    if at.x < 0 {
        return coins(at);
    }
    let inside = inside_row(at.x);
    var word = filled(recipe.top, at);
    if at.y >= 0 && inside.x != 0u {
        word = stored(at);
    }
    return (word & inside) | (filled(recipe.sides, at) & ~inside);
}

// The walls and the conflicts of 32 cells, from their c, d, e and coins and the 32 cells before them. A 2D cell depends
// on two cells of its own row, so they are made one by one, in registers.
fn make_half_2d(before: u32, inputs: vec4u) -> vec2u {
    var ab = reverseBits(before) & 3u;
    var made = NONE;
    for (var bit = 0u; bit < 32u; bit++) {
        let seen = (inputs >> vec4u(bit)) & vec4u(1u);
        let entry = (recipe.flat.xyz >> vec3u(ab * 8u + seen.x * 4u + seen.y * 2u + seen.z)) & vec3u(1u);
        let is_wall = entry.x | (entry.y & seen.w);
        made |= vec2u(is_wall, entry.z) << vec2u(bit);
        ab = (ab * 2u + is_wall) & 3u;
    }
    return made;
}

fn make_2d(at: vec3i) {
    let d = word_2d(at + vec3i(0, -1, 0));
    let c = from_left(word_2d(at + vec3i(-1, -1, 0)), d);
    let e = from_right(d, word_2d(at + vec3i(1, -1, 0)));
    let tosses = coins(at);
    var before = reverseBits(recipe.flat.w);
    if at.x > 0 {
        before = stored(at + vec3i(-1, 0, 0)).y;
    }
    let low = make_half_2d(before, vec4u(c.x, d.x, e.x, tosses.x));
    let high = make_half_2d(low.x, vec4u(c.y, d.y, e.y, tosses.y));
    store(at, vec2u(low.x, high.x), vec2u(low.y, high.y));
}

// The word of this invocation, or one with a negative column if it has none.
fn word_of(invocation: u32) -> vec3i {
    // Only every other column of a layer is on a wavefront.
    let per_layer = (columns() + 1u) / 2u;
    let z = wavefront.first_layer + i32(invocation / per_layer);
    let rest = wavefront.number - recipe.layer_lag * z;
    let column = 2 * i32(invocation % per_layer) + (rest & 1);
    let at = vec3i(column, (rest - column) >> 1u, z);
    return select(vec3i(-1), at, all(vec3u(at) < vec3u(columns(), recipe.size.yz)));
}

@compute @workgroup_size(32)
fn generate_3d(@builtin(global_invocation_id) invocation: vec3u) {
    let at = word_of(invocation.x);
    if at.x >= 0 {
        make_3d(at);
    }
}

@compute @workgroup_size(32)
fn generate_2d(@builtin(global_invocation_id) invocation: vec3u) {
    let at = word_of(invocation.x);
    if at.x >= 0 {
        make_2d(at);
    }
}
