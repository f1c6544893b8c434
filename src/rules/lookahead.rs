//! Rules that look ahead, derived from the invariants. `docs/algorithm.md` gives the method, which is not the paper's.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::context::{MAX_LAYERS_UP, REACH};
use super::match_tree::RuleMatchTree;
use super::pattern::Rule;
use super::set::{Group, RuleSet};
use crate::error::{Error, Result, invalid};
use crate::named::Named;
use crate::progress::Progress;

pub const MAX_LOOKAHEAD: u8 = 5;
const MAX_PAIRS: usize = 65_536;
const MAX_DERIVED: usize = 4096;

/// A cell's offset from the new cell, and its value.
pub type Condition = ([i32; 3], bool);

/// A condition as one number, which sorts by z, y, x and value, and is moved by adding another's [`place`].
type Key = i32;

fn key(([x, y, z], is_wall): Condition) -> Key {
    ((z * 64 + y) * 64 + x) * 2 + i32::from(is_wall)
}

fn place(key: Key) -> Key {
    key & !1
}

fn condition(key: Key) -> Condition {
    let cell = (key >> 1) + 32 * 65;
    ([(cell & 63) - 32, (cell >> 6 & 63) - 32, cell >> 12], key & 1 == 1)
}

/// One of the two rules that a derived one comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Invariant(Group, Rule),
    /// Counted from 1.
    Derived(usize),
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invariant(group, rule) => write!(out, "{} ({rule})", group.title()),
            Self::Derived(number) => write!(out, "derived rule {number}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivedRule {
    pub conditions: Vec<Condition>,
    pub demands_wall: bool,
    pub round: u8,
    /// The offset of the later cell that the other value would trap.
    pub saves: [i32; 3],
    /// The rules that would demand a wall there, and an open cell.
    pub sources: [Source; 2],
}

impl fmt::Display for DerivedRule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &([x, y, z], is_wall) in &self.conditions {
            write!(out, "({x},{y},{z})={} ", u8::from(is_wall))?;
        }
        write!(out, "-> {}", u8::from(self.demands_wall))
    }
}

/// The derived rules, strongest first.
#[derive(Debug, Default, PartialEq)]
pub struct Lookahead {
    pub rules: Vec<DerivedRule>,
    /// The cells that any of them reads.
    pub offsets: Vec<[i32; 3]>,
    /// Plane 2n is the open cells at offset n, and plane 2n + 1 the walls.
    sieve: RuleMatchTree,
}

/// The known patterns, each read backward from its last entry.
#[derive(Default)]
struct Trie {
    ends_here: bool,
    branches: Vec<(Key, Trie)>,
}

impl Trie {
    fn insert(&mut self, pattern: &[Key]) {
        let Some((&last, rest)) = pattern.split_last() else { return self.ends_here = true };
        let index = self.branches.iter().position(|&(key, _)| key == last).unwrap_or_else(|| {
            self.branches.push((last, Self::default()));
            self.branches.len() - 1
        });
        self.branches[index].1.insert(rest);
    }

    /// Whether a pattern, moved by `shift`, occurs in `candidate`.
    fn occurs_in(&self, candidate: &[Key], shift: Key) -> bool {
        let goes_on = |(key, rest): &(Key, Self)| {
            candidate.binary_search(&(key + shift)).is_ok_and(|index| rest.occurs_in(&candidate[..index], shift))
        };
        self.ends_here || self.branches.iter().any(goes_on)
    }
}

/// What two patterns leave when their last entries are taken away, moved to the origin, with where that was.
fn joined(first: &[Key], second: &[Key]) -> Option<(Vec<Key>, Key)> {
    let mut keys = [&first[..first.len() - 1], &second[..second.len() - 1]].concat();
    keys.sort_unstable();
    keys.dedup();
    let shift = place(*keys.last()?);
    keys.iter_mut().for_each(|key| *key -= shift);
    let is_near =
        |&key: &Key| matches!(condition(key).0, [x, y, z] if x.abs().max(y.abs()) <= REACH && z >= -MAX_LAYERS_UP);
    let is_consistent = keys.windows(2).all(|pair| place(pair[0]) != place(pair[1]));
    (is_consistent && keys.iter().all(is_near)).then_some((keys, shift))
}

/// Each distinct pattern that the invariants forbid.
fn forbidden_by_invariants(set: &RuleSet) -> Vec<(Vec<Key>, Source)> {
    let rules = Group::ALL[..3].iter().flat_map(|&group| set.group(group).iter().map(move |&rule| (group, rule)));
    let pattern_of = |(group, rule): (Group, Rule)| {
        let mut keys: Vec<_> = rule.conditions(set.stencil()).chain([([0; 3], !rule.demands_wall)]).map(key).collect();
        keys.sort_unstable();
        (keys, Source::Invariant(group, rule))
    };
    let mut seen = BTreeSet::new();
    rules.map(pattern_of).filter(|(keys, _)| seen.insert(keys.clone())).collect()
}

impl Lookahead {
    /// The rules of so many rounds. The latest results are kept, so that each set of rules is derived once.
    pub fn of(set: &RuleSet, rounds: u8, progress: &Progress) -> Result<Arc<Self>> {
        type Known = (RuleSet, u8, Result<Arc<Lookahead>>);
        static KNOWN: Mutex<Vec<Known>> = Mutex::new(Vec::new());
        if rounds == 0 {
            return Ok(Arc::default());
        }
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let is_same = |(other, depth, _): &&Known| {
            *depth == rounds
                && other.stencil() == set.stencil()
                && Group::ALL[..3].iter().all(|&group| other.group(group) == set.group(group))
        };
        if let Some((.., outcome)) = known().iter().find(is_same) {
            return outcome.clone();
        }
        let outcome = Self::derive(set, rounds, progress).map(Arc::new);
        if outcome != Err(Error::Cancelled) {
            let mut known = known();
            known.insert(0, (set.clone(), rounds, outcome.clone()));
            known.truncate(16);
        }
        outcome
    }

    fn derive(set: &RuleSet, rounds: u8, progress: &Progress) -> Result<Self> {
        let (mut known, mut trie, mut rules) = (forbidden_by_invariants(set), Trie::default(), Vec::new());
        known.iter().for_each(|(pattern, _)| trie.insert(pattern));
        for round in 1..=rounds {
            let refusal = |cause: String| {
                invalid!(
                    "lookahead {rounds} is past a limit for these rules: {cause}; the highest that works is {}",
                    round - 1
                )
            };
            let (no_open, no_wall): (Vec<_>, Vec<_>) =
                known.iter().partition(|(pattern, _)| pattern.last() == Some(&0));
            let pairs = no_open.len() * no_wall.len();
            if pairs > MAX_PAIRS {
                return Err(refusal(format!("round {round} has {pairs} pairs, and may have {MAX_PAIRS}")));
            }
            let mut candidates = Vec::new();
            for (first, wants_wall) in no_open {
                let made = no_wall
                    .iter()
                    .filter_map(|(second, wants_open)| Some((joined(first, second)?, [*wants_wall, *wants_open])));
                candidates.extend(made);
                progress.check()?;
            }
            candidates.sort_by(|((first, _), _), ((second, _), _)| (first.len(), first).cmp(&(second.len(), second)));
            progress.begin("Deriving rules", candidates.len() as u64);
            for ((pattern, shift), sources) in candidates {
                progress.advance(1)?;
                if pattern.iter().any(|&anchor| trie.occurs_in(&pattern, place(anchor))) {
                    continue;
                }
                if rules.len() == MAX_DERIVED {
                    return Err(refusal(format!("round {round} derives more than {MAX_DERIVED} rules")));
                }
                let mut conditions: Vec<_> = pattern.iter().map(|&key| condition(key)).collect();
                let demands_wall = conditions.pop().is_some_and(|(_, is_wall)| !is_wall);
                rules.push(DerivedRule { conditions, demands_wall, round, saves: condition(-shift).0, sources });
                trie.insert(&pattern);
                known.push((pattern, Source::Derived(rules.len())));
            }
        }
        let offsets: BTreeSet<_> = rules.iter().flat_map(|rule| &rule.conditions).map(|&(offset, _)| offset).collect();
        let offsets = Vec::from_iter(offsets);
        let plane = |&(offset, is_wall): &Condition| {
            2 * offsets.partition_point(|&other| other < offset) as u16 + u16::from(is_wall)
        };
        let sieve = RuleMatchTree::new(rules.iter().map(|rule| rule.conditions.iter().map(plane).collect()));
        Ok(Self { offsets, rules, sieve })
    }

    /// The first rule that matches one cell, with its number.
    pub fn first_match(&self, is_wall: impl Fn([i32; 3]) -> bool) -> Option<(usize, &DerivedRule)> {
        (1..).zip(&self.rules).find(|(_, rule)| rule.conditions.iter().all(|&(offset, value)| is_wall(offset) == value))
    }

    /// Those of 64 `cells` that any rule matches. `walls_at` gives the cells at an offset from them.
    pub fn matched(&self, cells: u64, walls_at: impl Fn([i32; 3]) -> u64) -> u64 {
        let mut planes = Vec::with_capacity(2 * self.offsets.len());
        self.offsets.iter().map(|&offset| walls_at(offset)).for_each(|walls| planes.extend([[!walls], [walls]]));
        let mut matched = 0;
        self.sieve.for_each_match([cells], &planes, &mut Vec::new(), |_, [cells]| matched |= cells);
        matched
    }
}

#[cfg(test)]
mod tests {
    use sha2::{Digest, Sha256};

    use super::*;
    use crate::rules::context::{Dimension, Stencil};

    #[test]
    fn the_paper_s_invariants_give_the_expected_rules() {
        let paper = RuleSet::paper(Dimension::Three);
        let derived = |rounds| Lookahead::of(&paper, rounds, &Progress::default()).unwrap();
        assert_eq!([0, 1, 2, 3, 4, 5].map(|rounds| derived(rounds).rules.len()), [0, 6, 18, 42, 149, 780]);
        let text: String = derived(2).rules.iter().map(|rule| format!("{rule}\n")).collect();
        assert_eq!(&format!("{:x}", Sha256::digest(text))[..16], "67dbed27e80a4f04");
    }

    #[test]
    fn the_cell_that_a_rule_saves_is_one_where_both_its_sources_would_match() {
        let paper = RuleSet::paper(Dimension::Three);
        let rules = &Lookahead::of(&paper, 4, &Progress::default()).unwrap().rules;
        for rule in rules {
            let pattern = [&rule.conditions[..], &[([0; 3], !rule.demands_wall)]].concat();
            for (source, wants_wall) in rule.sources.into_iter().zip([true, false]) {
                let (conditions, demands_wall) = match source {
                    Source::Invariant(_, rule) => (rule.conditions(paper.stencil()).collect(), rule.demands_wall),
                    Source::Derived(number) => (rules[number - 1].conditions.clone(), rules[number - 1].demands_wall),
                };
                let moved = |(offset, value): Condition| ([0, 1, 2].map(|axis| offset[axis] + rule.saves[axis]), value);
                assert!(demands_wall == wants_wall && conditions.into_iter().all(|one| pattern.contains(&moved(one))));
            }
        }
    }

    #[test]
    fn too_many_pairs_are_refused_with_the_lookahead_that_works_and_deriving_can_be_cancelled() {
        let texts = |value: u32| Vec::from_iter((0..300).map(|bits| format!("{:010b} -> {value}", 2 * bits + value)));
        let [opens, walls] = [0, 1].map(texts);
        let groups = [&opens, &walls].map(|texts| Vec::from_iter(texts.iter().map(String::as_str)));
        let set = RuleSet::parse(Stencil::paper(Dimension::Three), [&groups[0], &groups[1], &[], &[]]).unwrap();
        let refusal = Lookahead::of(&set, 3, &Progress::default()).unwrap_err().to_string();
        assert!(refusal.contains("90000 pairs") && refusal.ends_with("works is 0"), "{refusal}");

        let cancelled = Progress::default();
        cancelled.cancel();
        assert_eq!(Lookahead::derive(&RuleSet::paper(Dimension::Three), 5, &cancelled), Err(Error::Cancelled));
    }
}
