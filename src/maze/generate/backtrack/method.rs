//! Which coins a search tries, and in what order. These are the rules of version 1 of the method.

use std::sync::LazyLock;

use crate::maze::cell::Cell;

/// A candidate is at most this many layers above the conflict. So a layer is final once this many more are made.
pub const LAYERS_UP: i32 = 3;
/// A candidate is at most this far from the conflict.
const RADIUS: i32 = 5;
/// A trial may change cells up to this far from the conflict, along x and along y.
pub const REACH: i32 = 8;
/// A trial flips at most this many coins.
pub const MAX_COINS: usize = 3;
/// Once this many searches in a layer have failed, the later ones there try single coins only.
const MAX_FAILURES: u32 = 16;

/// The steps from a conflict to the earlier cells that may be candidates: the nearest first, and of those the latest.
pub static OFFSETS: LazyLock<Vec<Cell>> = LazyLock::new(|| {
    let squared_length = |step: &Cell| step.iter().map(|along| along * along).sum::<i32>();
    let mut offsets = Vec::new();
    for z in -LAYERS_UP..=0 {
        for y in -RADIUS..=RADIUS {
            offsets.extend((-RADIUS..=RADIUS).map(|x| [x, y, z]).filter(|&[x, y, z]| [z, y, x] < [0; 3]));
        }
    }
    offsets.retain(|step| squared_length(step) <= RADIUS * RADIUS);
    offsets.reverse();
    offsets.sort_by_key(squared_length);
    offsets
});

/// How many coins a trial may flip, after so many searches in its layer have failed.
pub fn max_coins(failures: u32) -> usize {
    if failures < MAX_FAILURES { MAX_COINS } else { 1 }
}

/// Every pair and then every triple of the candidates, ordered by their last member and then by the one before.
pub fn pairs_and_triples(candidates: &[Cell]) -> impl Iterator<Item = Vec<Cell>> {
    let pairs_below = |end: usize| (0..end).flat_map(|second| (0..second).map(move |first| [first, second]));
    let pairs = pairs_below(candidates.len()).map(|pair| pair.map(|index| candidates[index]).to_vec());
    let triples = (0..candidates.len()).flat_map(move |third| {
        pairs_below(third).map(move |[first, second]| [first, second, third].map(|index| candidates[index]).to_vec())
    });
    pairs.chain(triples)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn candidates_and_their_sets_come_in_the_specified_order() {
        assert_eq!(OFFSETS.len(), 227);
        assert_eq!(OFFSETS[..6], [[-1, 0, 0], [0, -1, 0], [0, 0, -1], [1, -1, 0], [-1, -1, 0], [0, 1, -1]]);
        let candidates = [0, 1, 2, 3].map(|number| [number; 3]);
        let sets = pairs_and_triples(&candidates).map(|set| set.iter().map(|cell| cell[0].to_string()).collect());
        assert_eq!(sets.collect::<Vec<String>>().join(" "), "01 02 12 03 13 23 012 013 023 123");
    }
}
