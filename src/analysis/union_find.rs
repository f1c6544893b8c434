//! Disjoint sets of numbered members.

use crate::error::{Result, invalid};
use crate::memory;

/// Union-find with path halving, in which a set's root is its lowest member.
pub struct UnionFind {
    parents: Vec<u32>,
}

impl UnionFind {
    pub fn new(members: u32) -> Self {
        Self { parents: (0..members).collect() }
    }

    /// Adds members, each in a set of its own, and returns the number of the first. `purpose` names the work in an error.
    pub fn add_members(&mut self, count: usize, purpose: &str) -> Result<u32> {
        let first = self.parents.len();
        let end = u32::try_from(first + count).map_err(|_| invalid!("the maze has too many parts for {purpose}"))?;
        if end as usize > self.parents.capacity() {
            // The list doubles as it grows.
            memory::check_available(2 * u64::from(end) * size_of::<u32>() as u64, purpose)?;
        }
        self.parents.extend(first as u32..end);
        Ok(first as u32)
    }

    #[inline]
    fn root(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let parent = self.parents[member as usize];
            let grandparent = self.parents[parent as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    #[inline]
    pub fn join(&mut self, first: u32, second: u32) {
        let first = self.root(first);
        let second = self.root(second);
        self.parents[first.max(second) as usize] = first.min(second);
    }

    /// Each member's set, numbered from 0 in the order of their roots, and the number of sets.
    pub fn into_labels(self) -> (Vec<u32>, usize) {
        // Labels overwrite parents in place. A parent is lower than its child, so it already has its label.
        let mut labels = self.parents;
        let mut count = 0;
        for member in 0..labels.len() {
            let parent = labels[member] as usize;
            let is_root = parent == member;
            labels[member] = if is_root { count } else { labels[parent] };
            count += u32::from(is_root);
        }
        (labels, count as usize)
    }
}
