//! A natural evolution strategy over the free entries of a table.
//!
//! Each entry has a logit for open, wall and coin. A step draws many tables, ranks them, and moves each logit by how
//! much better the tables with that choice ranked. Trying one change at a time fails, since it alters the whole maze.

use super::trial::{Entries, LANES};
use crate::maze::coin_word;

/// The lead of the starting table's choice over the others.
const STARTING_LEAD: f32 = 2.5;
/// No choice falls further behind, so that each is still tried now and then.
const MAX_LEAD: f32 = 6.0;
/// The typical change of a logit in one step.
const STEP_SIZE: f32 = 0.35;
/// How much of the gradient's mean square is kept from one step to the next.
const MEMORY: f32 = 0.98;

pub struct Strategy {
    start: Entries,
    free: Vec<FreeEntry>,
    /// The weight that the mean squares have gathered so far, which nears 1.
    total_weight: f32,
}

struct FreeEntry {
    context: usize,
    /// These are in the order of an entry's values: open, wall and coin.
    logits: [f32; 3],
    /// A random 16-bit number is open below the first, and a coin from the second on.
    thresholds: [u32; 2],
    mean_square: f32,
}

impl FreeEntry {
    fn set_logits(&mut self, logits: [f32; 3]) {
        let highest = logits.into_iter().fold(f32::MIN, f32::max);
        self.logits = logits.map(|logit| (logit - highest).max(-MAX_LEAD));
        let [open, wall, coin] = self.logits.map(f32::exp);
        self.thresholds = [open, open + wall].map(|weight| (65536.0 * weight / (open + wall + coin)) as u32);
    }
}

impl Strategy {
    pub fn new(start: Entries, free_contexts: impl Iterator<Item = usize>) -> Self {
        let free_entry = |context: usize| {
            let mut entry = FreeEntry { context, logits: [0.0; 3], thresholds: [0; 2], mean_square: 0.0 };
            entry.set_logits([0, 1, 2].map(|choice| if choice == start[context] { STARTING_LEAD } else { 0.0 }));
            entry
        };
        Self { start, free: free_contexts.map(free_entry).collect(), total_weight: 0.0 }
    }

    /// Draws a table for each lane. They depend only on the logits and on `key`.
    pub fn draw(&self, key: u64) -> Box<[Entries; LANES]> {
        let mut tables = Box::new([self.start; LANES]);
        for entry in &self.free {
            for (group, tables) in tables.chunks_mut(4).enumerate() {
                let random = coin_word(key, group as i64, entry.context as i64, 0);
                for (index, table) in tables.iter_mut().enumerate() {
                    let number = u32::from((random >> (16 * index)) as u16);
                    table[entry.context] =
                        entry.thresholds.iter().map(|&threshold| u8::from(number >= threshold)).sum();
                }
            }
        }
        tables
    }

    /// The table with the likeliest choice in each entry.
    pub fn likeliest(&self) -> Entries {
        let mut table = self.start;
        for entry in &self.free {
            table[entry.context] = entry.logits.iter().position(|&logit| logit == 0.0).unwrap_or_default() as u8;
        }
        table
    }

    /// Learns from tables that were drawn, which come best first.
    pub fn learn(&mut self, ranked: &[&Entries]) {
        let count = ranked.len() as f32;
        let mut gradients = vec![[0.0f32; 3]; self.free.len()];
        for (rank, table) in ranked.iter().enumerate() {
            let utility = (0.5 - (rank as f32 + 0.5) / count) / count;
            for (gradient, entry) in gradients.iter_mut().zip(&self.free) {
                gradient[usize::from(table[entry.context])] += utility;
            }
        }
        self.total_weight = MEMORY * self.total_weight + (1.0 - MEMORY);
        for (entry, gradient) in self.free.iter_mut().zip(gradients) {
            // Dividing by its usual size lets a rare context move as fast as a common one (RMSProp).
            entry.mean_square =
                MEMORY * entry.mean_square + (1.0 - MEMORY) * gradient.iter().map(|part| part * part).sum::<f32>();
            let scale = STEP_SIZE / ((entry.mean_square / self.total_weight).sqrt() + 1e-4);
            entry.set_logits(std::array::from_fn(|choice| entry.logits[choice] + scale * gradient[choice]));
        }
    }
}
