// The GPU generator for any 3D context. The method is that of src/maze/wide.rs, and src/render/clauses.rs lays out
// `terms`: first the rows that are read, then the rules, weakest first, in nodes of four numbers.

const LAST_NODE = 4u;
const NO_CONDITION = 0xFFFFu;

// For each row, the 32 cells before the word, its own 64, and the 32 after it. The first is the word's own row.
var<private> rows: array<vec4u, 64>;

// The cells that meet a condition, which is its value in bit 0, its dx in five bits from bit 1, and its row above that.
fn meeting(condition: u32) -> vec2u {
    let row = rows[(condition >> 6u) & 63u];
    let bits = vec2u((condition >> 1u) & 31u);
    let is_leftward = bits.x >= 16u;
    let low = select(row.yz, row.xy, is_leftward);
    let high = select(row.zw, row.yz, is_leftward);
    let walls = (low >> bits) | ((high << vec2u(1u)) << (31u - bits));
    return select(walls ^ vec2u(~spread(condition, 0u)), ALL, condition == NO_CONDITION);
}

fn meeting_both(conditions: u32) -> vec2u {
    return meeting(conditions & 0xFFFFu) & meeting(conditions >> 16u);
}

// Takes the stored word as a guess and improves it. A software adapter breaks off any invocation that loops too often,
// so a word that needs more passes gets them from further dispatches.
fn make_wide(at: vec3i) {
    for (var index = 1u; index < recipe.row_count; index++) {
        let middle = at + vec3i(0, i32(terms[index] & 31u) - 16, -i32(terms[index] >> 5u));
        rows[index] = vec4u(word_3d(middle + vec3i(-1, 0, 0)).y, word_3d(middle), word_3d(middle + vec3i(1, 0, 0)).x);
    }
    let left = word_3d(at + vec3i(-1, 0, 0));
    let inside = inside_row(at.x);
    let tosses = coins(at);
    var made = stored(at);
    var conflicting = vec4u(0u);
    for (var round = 0u; round < recipe.passes; round++) {
        rows[0] = vec4u(left.y, made, 0u);
        // In each of these, xy is the word for k open and zw the word for k a wall.
        var value = tosses.xyxy;
        var wants_wall = vec4u(0u);
        var wants_open = vec4u(0u);
        var cells = inside;
        var node = recipe.row_count;
        while node < recipe.term_count {
            let head = terms[node];
            cells &= meeting_both(terms[node + 1u]) & meeting_both(terms[node + 2u]) & meeting_both(terms[node + 3u]);
            let matched = cells.xyxy & vec2u(spread(head, 0u), spread(head, 1u)).xxyy & vec4u(spread(head, LAST_NODE));
            let demand = vec4u(spread(head, 2u));
            let binding = matched & vec4u(spread(head, 3u));
            value = (value & ~matched) | (matched & demand);
            wants_wall |= binding & demand;
            wants_open |= binding & ~demand;
            let is_done = spread(head, LAST_NODE) != 0u || all(cells == NONE);
            node += 4u * select(1u, head >> 8u, is_done);
            cells = select(cells, inside, is_done);
        }
        conflicting = wants_wall & wants_open;
        let guess = made;
        made = chain(value, left) & inside;
        if all(guess == made) {
            break;
        }
    }
    let k = from_left(left, made);
    store(at, made, (conflicting.xy & ~k) | (conflicting.zw & k));
}

@compute @workgroup_size(32)
fn generate_wide(@builtin(global_invocation_id) invocation: vec3u) {
    let at = word_of(invocation.x);
    if at.x >= 0 {
        make_wide(at);
    }
}
