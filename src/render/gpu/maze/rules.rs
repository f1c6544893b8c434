//! Lays out a table's rules for the shaders in `shaders/generate/`. `gpu/constants.rs` names the bits.

use crate::error::{Result, invalid};
use crate::render::gpu::constants::{
    NO_CONDITION, NODE_DEMANDS_WALL_BIT, NODE_IS_INVARIANT_BIT, NODE_IS_LAST_BIT, NODE_K_OPEN_BIT, NODE_K_WALL_BIT,
    NODES_LEFT_SHIFT, RULE_DEMANDS_WALL_BIT, RULE_IS_INVARIANT_BIT, RULE_OPENS_SHIFT,
};
use crate::rules::{Clause, Group, Table};

/// The `layer_lag` of the paper's context.
pub const PAPER_LAYER_LAG: u32 = 3;
const CELLS_PER_WORD: u32 = 64;
const CONDITIONS_PER_NODE: usize = 6;
/// A node is a header and three pairs of conditions.
const WORDS_PER_NODE: u32 = 4;
/// Mesa's software adapter ends an invocation after 65,535 iterations of all its loops together.
const MAX_ITERATIONS: u32 = 50_000;
/// An allowance for the loop iterations of a pass that are not spent on nodes.
const OTHER_ITERATIONS_PER_PASS: u32 = 16;

/// A table's rules, and how the generator must be run for them.
pub struct GpuRules {
    /// The contents of the shader's `rules`.
    pub words: Vec<u32>,
    /// The number of rows that a wide context reads.
    pub row_count: u32,
    /// The number of passes over a word in one dispatch.
    pub passes: u32,
    /// The number of dispatches for each wavefront.
    pub dispatches: u32,
    /// How many wavefronts a layer trails the one above it.
    pub layer_lag: u32,
}

impl GpuRules {
    /// The rules over the paper's context, which need one pass.
    pub fn for_paper_context(table: &Table) -> Self {
        let words = table.essential_rules().iter().rev().map(|term| {
            let is_invariant = term.group != Group::Prevention;
            term.rule.walls
                | (term.rule.opens << RULE_OPENS_SHIFT)
                | (u32::from(term.rule.demands_wall) << RULE_DEMANDS_WALL_BIT)
                | (u32::from(is_invariant) << RULE_IS_INVARIANT_BIT)
        });
        Self { words: words.collect(), row_count: 0, passes: 1, dispatches: 1, layer_lag: PAPER_LAYER_LAG }
    }

    /// The rules over a wide context: first the rows that they read, then their nodes.
    pub fn for_wide_context(table: &Table) -> Result<Self> {
        let mut encoder = WideEncoder::new();
        for clause in table.clauses().rev() {
            encoder.add_rule(clause);
        }
        let WideEncoder { rows, nodes, nearest_in_own_row, max_dy } = encoder;

        // Each pass settles at least as many more cells as the nearest condition in the own row lies back.
        let needed_passes = CELLS_PER_WORD.div_ceil(nearest_in_own_row);
        let iterations_per_pass = nodes.len() as u32 / WORDS_PER_NODE + OTHER_ITERATIONS_PER_PASS;
        if iterations_per_pass > MAX_ITERATIONS {
            return Err(invalid!("these rules have too many conditions for the gpu generator")
                .flag_hint("use --generator cpu")
                .window_hint("set Generator to cpu under Advanced in the Build tab"));
        }
        let passes = needed_passes.min(MAX_ITERATIONS / iterations_per_pass);
        Ok(Self {
            words: rows.iter().copied().map(pack_row).chain(nodes).collect(),
            row_count: rows.len() as u32,
            passes,
            dispatches: needed_passes.div_ceil(passes),
            // A word reads the next column, up to `max_dy` rows on, of the layer above.
            layer_lag: 2 * max_dy + 3,
        })
    }
}

/// Collects the rules of a wide context.
struct WideEncoder {
    /// The dy and dz of each row that is read. The first is the cell's own row.
    rows: Vec<[i32; 2]>,
    nodes: Vec<u32>,
    /// How many cells back the nearest condition in the cell's own row lies, `k` aside.
    nearest_in_own_row: u32,
    max_dy: u32,
}

impl WideEncoder {
    fn new() -> Self {
        Self { rows: vec![[0, 0]], nodes: Vec::new(), nearest_in_own_row: CELLS_PER_WORD, max_dy: 0 }
    }

    fn add_rule(&mut self, Clause { conditions, demands_wall, is_invariant }: Clause) {
        let mut header = (1 << NODE_K_OPEN_BIT)
            | (1 << NODE_K_WALL_BIT)
            | (u32::from(demands_wall) << NODE_DEMANDS_WALL_BIT)
            | (u32::from(is_invariant) << NODE_IS_INVARIANT_BIT);
        let mut packed = Vec::new();
        for (offset, is_wall) in conditions {
            // A condition on `k`, the cell just before, goes in the header.
            if offset == [-1, 0, 0] {
                let ruled_out = if is_wall { NODE_K_OPEN_BIT } else { NODE_K_WALL_BIT };
                header &= !(1 << ruled_out);
            } else {
                packed.push(self.pack_condition(offset, is_wall));
            }
        }
        let node_count = packed.len().div_ceil(CONDITIONS_PER_NODE).max(1);
        packed.resize(node_count * CONDITIONS_PER_NODE, NO_CONDITION);
        for (index, node) in packed.chunks(CONDITIONS_PER_NODE).enumerate() {
            let nodes_left = (node_count - index) as u32;
            let is_last = nodes_left == 1;
            self.nodes.push(header | (u32::from(is_last) << NODE_IS_LAST_BIT) | (nodes_left << NODES_LEFT_SHIFT));
            self.nodes.extend(node.chunks(2).map(|pair| pair[0] | (pair[1] << 16)));
        }
    }

    /// Packs a condition into 16 bits: its value in bit 0, its dx in the next five bits, and its row above those.
    fn pack_condition(&mut self, [dx, dy, dz]: [i32; 3], is_wall: bool) -> u32 {
        let row = self.find_or_add_row([dy, dz]);
        if row == 0 {
            self.nearest_in_own_row = self.nearest_in_own_row.min(dx.unsigned_abs());
        }
        self.max_dy = self.max_dy.max(dy.max(0) as u32);
        ((row as u32) << 6) | ((dx as u32 & 31) << 1) | u32::from(is_wall)
    }

    fn find_or_add_row(&mut self, row: [i32; 2]) -> usize {
        if let Some(index) = self.rows.iter().position(|&other| other == row) {
            return index;
        }
        self.rows.push(row);
        self.rows.len() - 1
    }
}

/// Packs a row's offset: dy + 16 in the low five bits, and -dz above those.
fn pack_row([dy, dz]: [i32; 2]) -> u32 {
    (dy + 16) as u32 | ((-dz as u32) << 5)
}
