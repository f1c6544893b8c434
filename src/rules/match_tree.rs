//! Finds which of many rules match a run of cells, as a tree that tests shared conditions once and drops a branch as
//! soon as no cell is left in it.

use std::collections::BTreeMap;

/// So many conditions pass between two looks at whether any cell is left.
const STRIDE: usize = 4;

#[derive(Debug, PartialEq)]
struct Node {
    /// Indices of planes. One is repeated where there are fewer.
    conditions: [u16; STRIDE],
    depth: u16,
    /// The node after all those beneath this one.
    next: u32,
    /// The rules that have no further condition.
    matches: Vec<usize>,
}

#[derive(Debug, Default, PartialEq)]
pub struct RuleMatchTree {
    unconditional: Vec<usize>,
    /// Each comes before those beneath it.
    nodes: Vec<Node>,
    depth: usize,
}

/// A rule's number, and those of its conditions that no node above has tested.
type Pending = (usize, Vec<u16>);

/// Takes out the rules that have no condition left.
fn finished(rules: &mut Vec<Pending>) -> Vec<usize> {
    rules.extract_if(.., |(_, conditions)| conditions.is_empty()).map(|(number, _)| number).collect()
}

/// The condition that most rules have, and how many do.
fn commonest(rules: &[Pending]) -> Option<(u16, usize)> {
    let mut counts = BTreeMap::new();
    rules.iter().flat_map(|(_, conditions)| conditions).for_each(|&plane| *counts.entry(plane).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count)
}

impl RuleMatchTree {
    /// Each rule is the planes in which a cell must be set.
    pub fn new(rules: impl IntoIterator<Item = Vec<u16>>) -> Self {
        let mut rules: Vec<_> = rules.into_iter().enumerate().collect();
        let mut sieve = Self { unconditional: finished(&mut rules), ..Self::default() };
        sieve.grow(rules, 0);
        sieve
    }

    fn grow(&mut self, mut rules: Vec<Pending>, depth: u16) {
        self.depth = self.depth.max(depth.into());
        while let Some((first, _)) = commonest(&rules) {
            let mut branch: Vec<_> = rules.extract_if(.., |(_, conditions)| conditions.contains(&first)).collect();
            let conditions = [(); STRIDE].map(|()| {
                let shared =
                    commonest(&branch).filter(|&(_, count)| count == branch.len()).map_or(first, |(plane, _)| plane);
                branch.iter_mut().for_each(|(_, conditions)| conditions.retain(|&plane| plane != shared));
                shared
            });
            let index = self.nodes.len();
            self.nodes.push(Node { conditions, depth, next: 0, matches: finished(&mut branch) });
            self.grow(branch, depth + 1);
            self.nodes[index].next = self.nodes.len() as u32;
        }
    }

    /// Calls `found` with the number of each rule that matches any of `cells`, and those that it matches, in no
    /// particular order. `stack` is only room to work in.
    #[inline(always)]
    pub fn for_each_match<const N: usize>(
        &self,
        cells: [u64; N],
        planes: &[[u64; N]],
        stack: &mut Vec<[u64; N]>,
        mut found: impl FnMut(usize, [u64; N]),
    ) {
        self.unconditional.iter().for_each(|&rule| found(rule, cells));
        stack.resize(self.depth + 1, cells);
        stack[0] = cells;
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            let mut left = stack[usize::from(node.depth)];
            for plane in node.conditions {
                let plane = &planes[usize::from(plane)];
                (0..N).for_each(|word| left[word] &= plane[word]);
            }
            if left.iter().fold(0, |any, word| any | word) == 0 {
                index = node.next as usize;
                continue;
            }
            for &rule in &node.matches {
                found(rule, left);
            }
            (stack[usize::from(node.depth) + 1], index) = (left, index + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_set, vec};
    use proptest::prelude::*;

    use crate::rules::match_tree::RuleMatchTree;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn it_finds_what_testing_each_rule_finds(rules in vec(btree_set(0..16u16, 0..11), 0..40), planes: [[u64; 1]; 16]) {
            let mut found = vec![0; rules.len()];
            RuleMatchTree::new(rules.iter().map(|rule| rule.iter().copied().collect()))
                .for_each_match([!0], &planes, &mut Vec::new(), |rule, [cells]| found[rule] ^= cells);
            let matched = rules.iter().map(|rule| rule.iter().fold(!0, |cells, &plane| cells & planes[usize::from(plane)][0]));
            prop_assert_eq!(found, matched.collect::<Vec<u64>>());
        }
    }
}
