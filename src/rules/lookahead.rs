//! Lookahead: extra rules, derived from the invariants, that steer clear of conflicts in later cells.
//!
//! The method, which is not the paper's, is resolution with subsumption, as in a SAT solver. Each rule is written as the
//! pattern that it forbids. If one pattern forbids a wall at some cell and another an open cell, that cell is trapped
//! wherever the rest of both holds, so their union is forbidden too. The union's last cell is made earlier and can still
//! take the other value, which gives a derived rule. Each round joins every such pair of the patterns known so far, and
//! keeps the results, shortest first, that no known pattern already covers. `docs/algorithm.md` has the details.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::context::Condition;
use super::forbidden_pattern::{Joined, Key, OPEN_AT_ORIGIN, PatternTrie, join, to_condition, to_key};
use super::match_tree::{RuleMatchTree, plane_index};
use super::pattern::Rule;
use super::set::{Group, RuleSet};
use crate::error::{Failure, Result, invalid};
use crate::progress::Progress;

/// The maximum number of rounds.
pub const MAX_LOOKAHEAD: u8 = 5;
const MAX_PAIRS: usize = 65_536;
const MAX_DERIVED: usize = 4096;
const MAX_CACHE_ENTRIES: usize = 16;

/// The rules derived from one set of invariants.
#[derive(Debug, Default, PartialEq)]
pub struct Lookahead {
    /// The derived rules, strongest first.
    pub rules: Vec<DerivedRule>,
    /// The cells that any of them reads, sorted.
    pub offsets: Vec<[i32; 3]>,
    /// The rules' conditions, as planes that [`plane_index`] numbers.
    match_tree: RuleMatchTree,
}

impl Lookahead {
    /// The rules that `rounds` rounds derive. The latest results are cached, so that each set is derived once.
    pub fn of(set: &RuleSet, rounds: u8, progress: &Progress) -> Result<Arc<Self>> {
        if rounds == 0 {
            return Ok(Arc::default());
        }
        if let Some(entry) = lock_cache().iter().find(|entry| entry.is_for(set, rounds)) {
            return entry.outcome.clone();
        }
        let outcome = Self::derive(set, rounds, progress).map(Arc::new);
        if outcome != Err(Failure::cancelled()) {
            let mut cache = lock_cache();
            cache.insert(0, CacheEntry { set: set.clone(), rounds, outcome: outcome.clone() });
            cache.truncate(MAX_CACHE_ENTRIES);
        }
        outcome
    }

    fn derive(set: &RuleSet, rounds: u8, progress: &Progress) -> Result<Self> {
        let mut derivation = Derivation::new(set, rounds);
        for round in 1..=rounds {
            let candidates = derivation.join_pairs(round, progress)?;
            derivation.add_new_rules(candidates, round, progress)?;
        }
        Ok(Self::from_rules(derivation.rules))
    }

    fn from_rules(rules: Vec<DerivedRule>) -> Self {
        let offsets: BTreeSet<_> = rules.iter().flat_map(|rule| &rule.conditions).map(|&(offset, _)| offset).collect();
        let offsets = Vec::from_iter(offsets);
        let plane_of =
            |&(offset, is_wall): &Condition| plane_index(offsets.partition_point(|&other| other < offset), is_wall);
        let match_tree = RuleMatchTree::new(rules.iter().map(|rule| rule.conditions.iter().map(plane_of).collect()));
        Self { rules, offsets, match_tree }
    }

    /// The first rule that matches one cell, with its number, counted from 1. `is_wall` takes an offset from the cell.
    pub fn first_match(&self, is_wall: impl Fn([i32; 3]) -> bool) -> Option<(usize, &DerivedRule)> {
        (1..).zip(&self.rules).find(|(_, rule)| rule.conditions.iter().all(|&(offset, value)| is_wall(offset) == value))
    }

    /// Those of 64 `cells` that any rule matches. `walls_at` gives the cells at an offset from them.
    pub fn matched(&self, cells: u64, walls_at: impl Fn([i32; 3]) -> u64) -> u64 {
        let mut planes = Vec::with_capacity(2 * self.offsets.len());
        for &offset in &self.offsets {
            let walls = walls_at(offset);
            planes.extend([[!walls], [walls]]);
        }
        let mut matched = 0;
        self.match_tree.for_each_match([cells], &planes, &mut Vec::new(), |_, [cells]| matched |= cells);
        matched
    }
}

/// One of the two rules that a derived one comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Invariant(Group, Rule),
    /// A derived rule's number, counted from 1.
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

/// A rule that lookahead derived, and how it came about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivedRule {
    pub conditions: Vec<Condition>,
    pub demands_wall: bool,
    /// The round that derived it, counted from 1.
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

/// The state between two rounds.
struct Derivation {
    /// The number of rounds that were asked for.
    rounds: u8,
    known: Vec<KnownPattern>,
    /// The same patterns as `known`, for the subsumption test.
    trie: PatternTrie,
    rules: Vec<DerivedRule>,
}

/// A forbidden pattern, and the rule that forbids it.
struct KnownPattern {
    pattern: Vec<Key>,
    source: Source,
}

/// A pattern that becomes a rule unless a known one subsumes it.
struct Candidate {
    joined: Joined,
    sources: [Source; 2],
}

impl Derivation {
    fn new(set: &RuleSet, rounds: u8) -> Self {
        let known = forbidden_by_invariants(set);
        let mut trie = PatternTrie::default();
        for KnownPattern { pattern, .. } in &known {
            trie.insert(pattern);
        }
        Self { rounds, known, trie, rules: Vec::new() }
    }

    /// Joins each pattern that forbids an open cell with each that forbids a wall. The shortest results come first.
    #[inline(always)]
    fn join_pairs(&self, round: u8, progress: &Progress) -> Result<Vec<Candidate>> {
        let (forbid_open, forbid_wall): (Vec<_>, Vec<_>) =
            self.known.iter().partition(|known| known.pattern.last() == Some(&OPEN_AT_ORIGIN));
        let pairs = forbid_open.len() * forbid_wall.len();
        if pairs > MAX_PAIRS {
            return Err(self.limit_error(round, &format!("round {round} has {pairs} pairs, and may have {MAX_PAIRS}")));
        }
        let mut candidates = Vec::new();
        for first in forbid_open {
            for second in &forbid_wall {
                if let Some(joined) = join(&first.pattern, &second.pattern) {
                    candidates.push(Candidate { joined, sources: [first.source, second.source] });
                }
            }
            progress.check()?;
        }
        candidates.sort_by(|first, second| first.sort_key().cmp(&second.sort_key()));
        Ok(candidates)
    }

    /// Makes a rule of each candidate that no known pattern subsumes, those added in this round included.
    #[inline(always)]
    fn add_new_rules(&mut self, candidates: Vec<Candidate>, round: u8, progress: &Progress) -> Result<()> {
        progress.begin("Deriving rules", candidates.len() as u64);
        for candidate in candidates {
            progress.advance(1)?;
            if self.trie.subsumes(&candidate.joined.pattern) {
                continue;
            }
            if self.rules.len() == MAX_DERIVED {
                return Err(self.limit_error(round, &format!("round {round} derives more than {MAX_DERIVED} rules")));
            }
            self.rules.push(candidate.to_rule(round));
            let pattern = candidate.joined.pattern;
            self.trie.insert(&pattern);
            self.known.push(KnownPattern { pattern, source: Source::Derived(self.rules.len()) });
        }
        Ok(())
    }

    fn limit_error(&self, round: u8, cause: &str) -> Failure {
        let rounds = self.rounds;
        let highest = round - 1;
        invalid!("lookahead {rounds} is past a limit for these rules: {cause}; the highest that works is {highest}")
    }
}

impl Candidate {
    fn sort_key(&self) -> (usize, &[Key]) {
        (self.joined.pattern.len(), &self.joined.pattern)
    }

    /// The rule that gives the pattern's last cell the other value wherever the rest of it matches.
    fn to_rule(&self, round: u8) -> DerivedRule {
        let mut conditions: Vec<_> = self.joined.pattern.iter().map(|&key| to_condition(key)).collect();
        let demands_wall = conditions.pop().is_some_and(|(_, is_wall)| !is_wall);
        let (saves, _) = to_condition(self.joined.trapped_cell);
        DerivedRule { conditions, demands_wall, round, saves, sources: self.sources }
    }
}

/// Each distinct pattern that the invariants forbid.
fn forbidden_by_invariants(set: &RuleSet) -> Vec<KnownPattern> {
    let mut seen = BTreeSet::new();
    let mut known = Vec::new();
    for group in Group::INVARIANTS {
        for &rule in set.group(group) {
            let mut pattern: Vec<_> = rule.conditions(set.stencil()).map(to_key).collect();
            pattern.push(to_key(([0; 3], !rule.demands_wall)));
            pattern.sort_unstable();
            if seen.insert(pattern.clone()) {
                known.push(KnownPattern { pattern, source: Source::Invariant(group, rule) });
            }
        }
    }
    known
}

struct CacheEntry {
    set: RuleSet,
    rounds: u8,
    outcome: Result<Arc<Lookahead>>,
}

impl CacheEntry {
    /// Prevention plays no part in deriving, so it may differ.
    fn is_for(&self, set: &RuleSet, rounds: u8) -> bool {
        self.rounds == rounds
            && self.set.stencil() == set.stencil()
            && Group::INVARIANTS.into_iter().all(|group| self.set.group(group) == set.group(group))
    }
}

/// The results of the latest derivations in this process, newest first.
fn lock_cache() -> MutexGuard<'static, Vec<CacheEntry>> {
    static CACHE: Mutex<Vec<CacheEntry>> = Mutex::new(Vec::new());
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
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
                assert_eq!(demands_wall, wants_wall);
                assert!(conditions.into_iter().all(|condition| pattern.contains(&moved(condition))));
            }
        }
    }

    #[test]
    fn the_error_for_too_many_pairs_names_the_lookahead_that_works() {
        let texts = |value: u32| Vec::from_iter((0..300).map(|bits| format!("{:010b} -> {value}", 2 * bits + value)));
        let [opens, walls] = [0, 1].map(texts);
        let groups = [&opens, &walls].map(|texts| Vec::from_iter(texts.iter().map(String::as_str)));
        let set = RuleSet::parse(Stencil::paper(Dimension::Three), [&groups[0], &groups[1], &[], &[]]).unwrap();
        let message = Lookahead::of(&set, 3, &Progress::default()).unwrap_err().to_string();
        assert!(message.contains("90000 pairs") && message.ends_with("works is 0"), "{message}");
    }

    #[test]
    fn deriving_can_be_cancelled() {
        let cancelled = Progress::default();
        cancelled.cancel();
        assert_eq!(Lookahead::derive(&RuleSet::paper(Dimension::Three), 5, &cancelled), Err(Failure::cancelled()));
    }
}
