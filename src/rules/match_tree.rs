//! Finds which of many rules match a run of cells, with a decision tree over bit planes.
//!
//! A plane has a bit for each cell of the run, set where some condition holds, so a rule matches where all its planes
//! are set. Rules that share conditions share a branch of the tree, which tests those once, and a branch is skipped as
//! soon as no cell is left in it. The tree is built greedily, from the commonest condition down, and is stored in
//! pre-order with skip links, so that walking it needs no recursion.

use std::collections::BTreeMap;

/// This many conditions are tested between two checks of whether any cell is left.
const CONDITIONS_PER_NODE: usize = 4;

#[derive(Debug, Default, PartialEq)]
pub struct RuleMatchTree {
    /// The rules that have no conditions at all.
    unconditional: Vec<usize>,
    /// The nodes in pre-order: each comes before those beneath it.
    nodes: Vec<Node>,
    depth: usize,
}

#[derive(Debug, PartialEq)]
struct Node {
    /// The indices of the planes to test. The first is repeated where there are fewer.
    conditions: [u16; CONDITIONS_PER_NODE],
    depth: u16,
    /// The node after all those beneath this one.
    skip_to: u32,
    /// The rules that have no further condition.
    matches: Vec<usize>,
}

/// A rule on its way down the tree.
struct PendingRule {
    number: usize,
    /// The conditions that no node above has tested.
    conditions: Vec<u16>,
}

impl RuleMatchTree {
    /// Builds the tree. Each rule is a list of the planes in which a cell must be set.
    pub fn new(rules: impl IntoIterator<Item = Vec<u16>>) -> Self {
        let numbered = rules.into_iter().enumerate();
        let mut rules = numbered.map(|(number, conditions)| PendingRule { number, conditions }).collect();
        let mut tree = Self { unconditional: take_finished(&mut rules), ..Self::default() };
        tree.add_branches(rules, 0);
        tree
    }

    fn add_branches(&mut self, mut rules: Vec<PendingRule>, depth: u16) {
        self.depth = self.depth.max(depth.into());
        while let Some((first, _)) = commonest_condition(&rules) {
            let mut branch: Vec<_> = rules.extract_if(.., |rule| rule.conditions.contains(&first)).collect();
            let conditions = std::array::from_fn(|_| take_shared_condition(&mut branch).unwrap_or(first));
            let matches = take_finished(&mut branch);
            let index = self.nodes.len();
            self.nodes.push(Node { conditions, depth, skip_to: 0, matches });
            self.add_branches(branch, depth + 1);
            self.nodes[index].skip_to = self.nodes.len() as u32;
        }
    }

    /// Calls `found` with the number of each rule that matches any of `cells`, and those that it matches, in no
    /// particular order. `stack` is scratch space.
    #[inline(always)]
    pub fn for_each_match<const N: usize>(
        &self,
        cells: [u64; N],
        planes: &[[u64; N]],
        stack: &mut Vec<[u64; N]>,
        mut found: impl FnMut(usize, [u64; N]),
    ) {
        for &rule in &self.unconditional {
            found(rule, cells);
        }
        // The stack holds, for each depth, the cells that passed every node above.
        stack.resize(self.depth + 1, cells);
        stack[0] = cells;
        let mut index = 0;
        while let Some(node) = self.nodes.get(index) {
            let mut remaining = stack[usize::from(node.depth)];
            for plane in node.conditions {
                let plane = &planes[usize::from(plane)];
                for word in 0..N {
                    remaining[word] &= plane[word];
                }
            }
            if remaining.iter().fold(0, |any, word| any | word) == 0 {
                index = node.skip_to as usize;
                continue;
            }
            for &rule in &node.matches {
                found(rule, remaining);
            }
            stack[usize::from(node.depth) + 1] = remaining;
            index += 1;
        }
    }
}

/// Numbers the planes of a list of offsets: plane 2n is the open cells at offset n, and plane 2n + 1 the walls.
pub fn plane_index(offset_index: usize, is_wall: bool) -> u16 {
    2 * offset_index as u16 + u16::from(is_wall)
}

/// Removes the rules that have no condition left, and returns their numbers.
fn take_finished(rules: &mut Vec<PendingRule>) -> Vec<usize> {
    rules.extract_if(.., |rule| rule.conditions.is_empty()).map(|rule| rule.number).collect()
}

/// Removes a condition that all the rules have, if there is one, and returns it.
fn take_shared_condition(rules: &mut [PendingRule]) -> Option<u16> {
    let (shared, count) = commonest_condition(rules)?;
    if count != rules.len() {
        return None;
    }
    for rule in rules {
        rule.conditions.retain(|&plane| plane != shared);
    }
    Some(shared)
}

/// The condition that most rules have, and how many do.
fn commonest_condition(rules: &[PendingRule]) -> Option<(u16, usize)> {
    let mut counts = BTreeMap::new();
    for rule in rules {
        for &plane in &rule.conditions {
            *counts.entry(plane).or_insert(0) += 1;
        }
    }
    counts.into_iter().max_by_key(|&(_, count)| count)
}

#[cfg(test)]
mod tests {
    use proptest::collection::{btree_set, vec};
    use proptest::prelude::*;

    use super::RuleMatchTree;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn the_tree_finds_what_testing_each_rule_finds(
            rules in vec(btree_set(0..16u16, 0..11), 0..40),
            planes: [[u64; 1]; 16],
        ) {
            let tree = RuleMatchTree::new(rules.iter().map(|rule| rule.iter().copied().collect()));
            let mut found = vec![0; rules.len()];
            tree.for_each_match([!0], &planes, &mut Vec::new(), |rule, [cells]| found[rule] ^= cells);

            let mut expected = Vec::new();
            for rule in &rules {
                expected.push(rule.iter().fold(!0, |cells, &plane| cells & planes[usize::from(plane)][0]));
            }
            prop_assert_eq!(found, expected);
        }
    }
}
