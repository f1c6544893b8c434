//! Forbidden patterns, the form in which lookahead combines rules.
//!
//! A rule forbids its conditions together with the other value of the new cell. Such a pattern is a sorted list of
//! [`Key`]s, so its last entry is the new cell, at the origin.

use super::context::{Condition, is_within_reach};

/// A [`Condition`] packed into one number, which sorts by z, y, x and value: the order in which cells are made.
///
/// Adding another key's [`position`] moves it by that key's offset.
pub type Key = i32;

/// The key of an open cell at the origin.
pub const OPEN_AT_ORIGIN: Key = 0;

/// x and y are signed digits in this base, which is ample for an offset within reach moved by another.
const BASE: i32 = 64;

pub fn to_key(([x, y, z], is_wall): Condition) -> Key {
    ((z * BASE + y) * BASE + x) * 2 + i32::from(is_wall)
}

#[inline]
pub fn to_condition(key: Key) -> Condition {
    // The bias makes both signed digits non-negative.
    const BIAS: i32 = BASE / 2;
    let cell = (key >> 1) + BIAS * BASE + BIAS;
    let x = (cell & (BASE - 1)) - BIAS;
    let y = ((cell >> BASE.ilog2()) & (BASE - 1)) - BIAS;
    let z = cell >> (2 * BASE.ilog2());
    ([x, y, z], key & 1 == 1)
}

/// The key without its value.
#[inline]
fn position(key: Key) -> Key {
    key & !1
}

/// The union of two patterns without their last entries, moved so that its own last cell is the origin.
pub struct Joined {
    pub pattern: Vec<Key>,
    /// Where the cell that the two patterns ended in now lies.
    pub trapped_cell: Key,
}

/// Joins two patterns, unless that leaves nothing, gives one cell both values, or reaches too far.
#[inline]
pub fn join(first: &[Key], second: &[Key]) -> Option<Joined> {
    let mut pattern = [&first[..first.len() - 1], &second[..second.len() - 1]].concat();
    pattern.sort_unstable();
    pattern.dedup();
    let shift = position(*pattern.last()?);
    for key in &mut pattern {
        *key -= shift;
    }
    let is_consistent = pattern.windows(2).all(|pair| position(pair[0]) != position(pair[1]));
    let is_usable = is_consistent && pattern.iter().all(|&key| is_within_reach(to_condition(key).0));
    is_usable.then_some(Joined { pattern, trapped_cell: -shift })
}

/// A set of patterns, as a trie in which each is read backward from its last entry.
#[derive(Default)]
pub struct PatternTrie {
    ends_here: bool,
    branches: Vec<(Key, PatternTrie)>,
}

impl PatternTrie {
    pub fn insert(&mut self, pattern: &[Key]) {
        let Some((&last, rest)) = pattern.split_last() else {
            self.ends_here = true;
            return;
        };
        let index = self.branches.iter().position(|&(key, _)| key == last).unwrap_or(self.branches.len());
        if index == self.branches.len() {
            self.branches.push((last, Self::default()));
        }
        self.branches[index].1.insert(rest);
    }

    /// Whether some pattern of the set, moved anywhere, occurs in `candidate`, and so forbids it already.
    pub fn subsumes(&self, candidate: &[Key]) -> bool {
        candidate.iter().any(|&anchor| self.occurs_in(candidate, position(anchor)))
    }

    /// Whether some pattern of the set, moved by `shift`, occurs in `candidate`.
    fn occurs_in(&self, candidate: &[Key], shift: Key) -> bool {
        let branch_occurs = |(key, rest): &(Key, Self)| {
            candidate.binary_search(&(key + shift)).is_ok_and(|index| rest.occurs_in(&candidate[..index], shift))
        };
        self.ends_here || self.branches.iter().any(branch_occurs)
    }
}
