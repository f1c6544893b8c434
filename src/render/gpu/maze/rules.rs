//! The rules of a wide context, laid out for `shaders/generate_wide.wgsl`.

use anyhow::ensure;

use crate::actionable::ActionableError;
use crate::rules::{Clause, Table};

const CONDITIONS_PER_NODE: usize = 6;
const NO_CONDITION: u32 = 0xFFFF;
/// Mesa's software adapter ends an invocation after 65,535 turns of all its loops together.
const MAX_TURNS: u32 = 50_000;

pub struct GpuRules {
    pub numbers: Vec<u32>,
    pub row_count: u32,
    /// Of one dispatch.
    pub passes: u32,
    /// For each wavefront.
    pub dispatches: u32,
    pub layer_lag: u32,
}

impl GpuRules {
    pub fn new(table: &Table) -> anyhow::Result<Self> {
        let (mut rows, mut nodes, mut nearest, mut reach) = (vec![[0, 0]], Vec::new(), 64, 0);
        for Clause { conditions, demands_wall, is_invariant } in table.clauses().rev() {
            let (mut head, mut packed) =
                (0b11 | u32::from(demands_wall) << 2 | u32::from(is_invariant) << 3, Vec::new());
            for ([dx, dy, dz], is_wall) in conditions {
                if [dx, dy, dz] == [-1, 0, 0] {
                    head &= !(1 << u32::from(!is_wall));
                    continue;
                }
                let row = rows.iter().position(|&known| known == [dy, dz]).unwrap_or(rows.len());
                rows.extend((row == rows.len()).then_some([dy, dz]));
                packed.push((row as u32) << 6 | (dx as u32 & 31) << 1 | u32::from(is_wall));
                (nearest, reach) =
                    (if row == 0 { nearest.min(dx.unsigned_abs()) } else { nearest }, reach.max(dy.max(0) as u32));
            }
            let count = packed.len().div_ceil(CONDITIONS_PER_NODE).max(1);
            packed.resize(count * CONDITIONS_PER_NODE, NO_CONDITION);
            for (node, left) in packed.chunks(CONDITIONS_PER_NODE).zip((1..=count as u32).rev()) {
                nodes.push(head | u32::from(left == 1) << 4 | left << 8);
                nodes.extend(node.chunks(2).map(|pair| pair[0] | pair[1] << 16));
            }
        }
        // Each pass settles at least as many more cells as the nearest of the own row, `k` aside, lies back.
        let (needed, turns) = (64u32.div_ceil(nearest), nodes.len() as u32 / 4 + 16);
        ensure!(turns <= MAX_TURNS, ActionableError::RulesTooLargeForGpu);
        let passes = needed.min(MAX_TURNS / turns);
        let numbers = rows.iter().map(|&[dy, dz]| (dy + 16) as u32 | (-dz as u32) << 5).chain(nodes).collect();
        // A word reads the next column, up to `reach` rows on, of the layer above.
        Ok(Self {
            numbers,
            row_count: rows.len() as u32,
            passes,
            dispatches: needed.div_ceil(passes),
            layer_lag: 2 * reach + 3,
        })
    }
}
