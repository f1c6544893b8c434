// The GPU generator for any 3D context. The method is that of src/maze/generate/wide_context.rs.
//
// src/render/gpu/maze/rules.rs lays out `rules`: first the rows that are read, then the rules, weakest first. A rule is
// one or more nodes, and a node is a header and three pairs of conditions.

// For each row, the 32 cells before the word, its own 64, and the 32 after it. The first is the word's own row.
var<private> rows: array<vec4u, 64>;

// The cells that meet a condition, which is its value in bit 0, its dx in five bits from bit 1, and its row above that.
fn cells_meeting(condition: u32) -> vec2u {
    let row = rows[(condition >> 6u) & 63u];
    let bits = vec2u((condition >> 1u) & 31u);
    let is_leftward = bits.x >= 16u;
    let low = select(row.yz, row.xy, is_leftward);
    let high = select(row.zw, row.yz, is_leftward);
    let walls = (low >> bits) | ((high << vec2u(1u)) << (31u - bits));
    return select(walls ^ vec2u(~broadcast_bit(condition, 0u)), ALL, condition == NO_CONDITION);
}

fn cells_meeting_both(conditions: u32) -> vec2u {
    return cells_meeting(conditions & 0xFFFFu) & cells_meeting(conditions >> 16u);
}

// Fills `rows`, all but the word's own.
fn load_rows(at: vec3i) {
    for (var index = 1u; index < recipe.row_count; index++) {
        let middle = at + vec3i(0, i32(rules[index] & 31u) - 16, -i32(rules[index] >> 5u));
        let before = word_3d(middle + vec3i(-1, 0, 0)).y;
        let word = word_3d(middle);
        let after = word_3d(middle + vec3i(1, 0, 0)).x;
        rows[index] = vec4u(before, word, after);
    }
}

// Takes the stored word as a guess and improves it. A software adapter breaks off any invocation that loops too often,
// so a word that needs more passes gets them from further dispatches.
fn generate_word_wide(at: vec3i) {
    load_rows(at);
    let left = word_3d(at + vec3i(-1, 0, 0));
    let inside = row_mask(at.x);
    let coin_bits = coins(at);
    var word = load_word(at);
    var conflicting = vec4u(0u);
    for (var iteration = 0u; iteration < recipe.passes; iteration++) {
        rows[0] = vec4u(left.y, word, 0u);
        // In each of these, xy is the word for k open and zw the word for k a wall.
        var value = coin_bits.xyxy;
        var wants_wall = vec4u(0u);
        var wants_open = vec4u(0u);
        // The cells that meet the current rule's conditions so far.
        var cells = inside;
        var node = recipe.row_count;
        while node < recipe.rule_word_count {
            let header = rules[node];
            cells &= cells_meeting_both(rules[node + 1u])
                & cells_meeting_both(rules[node + 2u])
                & cells_meeting_both(rules[node + 3u]);
            let allows_k = vec2u(broadcast_bit(header, NODE_K_OPEN_BIT), broadcast_bit(header, NODE_K_WALL_BIT));
            let is_last = broadcast_bit(header, NODE_IS_LAST_BIT);
            let matched = cells.xyxy & allows_k.xxyy & vec4u(is_last);
            let demand = vec4u(broadcast_bit(header, NODE_DEMANDS_WALL_BIT));
            let invariant_matched = matched & vec4u(broadcast_bit(header, NODE_IS_INVARIANT_BIT));
            value = (value & ~matched) | (matched & demand);
            wants_wall |= invariant_matched & demand;
            wants_open |= invariant_matched & ~demand;
            // Once no cell is left, the rest of the rule is skipped.
            let is_done = is_last != 0u || all(cells == NONE);
            node += 4u * select(1u, header >> NODES_LEFT_SHIFT, is_done);
            cells = select(cells, inside, is_done);
        }
        conflicting = wants_wall & wants_open;
        let guess = word;
        word = resolve_row(value, left) & inside;
        if all(guess == word) {
            break;
        }
    }
    let k = left_neighbours(left, word);
    store_word(at, word, (conflicting.xy & ~k) | (conflicting.zw & k));
}

@compute @workgroup_size(GENERATE_WORKGROUP_SIZE)
fn generate_wide(@builtin(global_invocation_id) invocation: vec3u) {
    let at = invocation_word(invocation.x);
    if at.x >= 0 {
        generate_word_wide(at);
    }
}
