//! The look-up table, compiled from rules, with the reason for each entry.

use std::sync::Arc;

use super::context::{Context, Stencil};
use super::lookahead::{Condition, Lookahead};
use super::pattern::Rule;
use super::set::{Group, RuleSet};
use crate::named::named_enum;

named_enum! {
    /// What made a cell. The numbers are stored in exported files.
    pub enum Decision {
        Coin = "coin",
        Invariant1 = "invariant_1",
        Invariant2 = "invariant_2",
        Invariant3 = "invariant_3",
        Prevention = "prevention",
        Changed = "changed",
        FixedWall = "fixed_wall",
        Derived = "derived",
    }
}

impl Decision {
    pub fn title(self) -> &'static str {
        ["coin", "invariant 1", "invariant 2", "invariant 3", "prevention", "changed", "fixed wall", "lookahead"]
            [self as usize]
    }
}

impl From<Group> for Decision {
    fn from(group: Group) -> Self {
        [Self::Invariant1, Self::Invariant2, Self::Invariant3, Self::Prevention][group as usize]
    }
}

/// A rule and the group it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GroupedRule {
    pub group: Group,
    pub rule: Rule,
}

/// Any rule, in the one form that the generators for wide contexts take.
pub struct Clause {
    pub conditions: Vec<Condition>,
    pub demands_wall: bool,
    pub is_invariant: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct TableEntry {
    /// The rule that decides; without one, the coin does.
    pub decider: Option<GroupedRule>,
    /// Whether a rule of an invariant demands an open cell, and whether one demands a wall.
    pub demanded: [bool; 2],
}

impl TableEntry {
    /// Takes in a matching rule that is weaker than those before it.
    fn heed(mut self, term: GroupedRule) -> Self {
        self.decider.get_or_insert(term);
        self.demanded[usize::from(term.rule.demands_wall)] |= term.group != Group::Prevention;
        self
    }

    /// Wall or open, or `None` where the coin decides.
    pub fn value(&self) -> Option<bool> {
        self.decider.map(|term| term.rule.demands_wall)
    }

    pub fn is_conflict(&self) -> bool {
        self.demanded == [true, true]
    }

    /// Whether a cell of this value goes against a rule of an invariant.
    pub fn is_broken_by(&self, is_wall: bool) -> bool {
        self.demanded[usize::from(!is_wall)]
    }

    pub fn decision(&self) -> Decision {
        self.decider.map_or(Decision::Coin, |term| term.group.into())
    }

    pub fn symbol(&self) -> char {
        self.value().map_or('R', |is_wall| if is_wall { '1' } else { '0' })
    }
}

/// What the table says of 64 cells at once, a bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub struct WordEvaluation {
    /// The cells that each [`Group`] decides.
    pub decided_by: [u64; 4],
    /// The cells that a derived rule decides.
    pub derived: u64,
    /// As [`Entry::demanded`].
    pub demanded: [u64; 2],
}

impl WordEvaluation {
    /// Those of `cells` that no rule decides.
    pub fn left_to_coin(&self, cells: u64) -> u64 {
        self.decided_by.iter().fold(cells & !self.derived, |left, decided| left & !decided)
    }

    /// Those of `cells` whose value in `walls` goes against a rule of an invariant.
    pub fn broken_by(&self, walls: u64, cells: u64) -> u64 {
        cells & (walls & self.demanded[0] | !walls & self.demanded[1])
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    stencil: Stencil,
    terms: Vec<GroupedRule>,
    essential: Vec<GroupedRule>,
    /// Empty for a context wider than the paper's, whose entries are worked out one by one.
    entries: Vec<TableEntry>,
    /// These rules come after the invariants and before prevention. They read more than the context, so no entry has them.
    pub lookahead: Arc<Lookahead>,
}

impl Table {
    /// Compiles the rules of `groups`, of which an earlier one overrules a later one.
    pub fn compile(rules: &RuleSet, groups: &[Group]) -> Self {
        let stencil = rules.stencil().clone();
        let mut entries = vec![TableEntry::default(); if stencil.len() <= 10 { stencil.contexts().len() } else { 0 }];
        let (mut terms, mut essential) = (Vec::new(), Vec::new());
        for &group in groups {
            let mut covered = vec![false; entries.len()];
            for &rule in rules.group(group) {
                let term = GroupedRule { group, rule };
                let mut adds_a_context = entries.is_empty();
                for context in (0..entries.len()).filter(|&context| rule.matches(context as Context)) {
                    entries[context] = entries[context].heed(term);
                    adds_a_context |= !std::mem::replace(&mut covered[context], true);
                }
                terms.push(term);
                essential.extend(adds_a_context.then_some(term));
            }
        }
        Self { stencil, terms, essential, entries, lookahead: Arc::default() }
    }

    pub fn stencil(&self) -> &Stencil {
        &self.stencil
    }

    /// Whether it reads any cell beyond the paper's.
    pub fn is_wide(&self) -> bool {
        !self.stencil.is_paper() || !self.lookahead.rules.is_empty()
    }

    /// Every rule in force, derived ones too, strongest first.
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = Clause> {
        let of_terms = |is_invariant: bool| {
            let terms = self.essential.iter().filter(move |term| term.group.invariant().is_some() == is_invariant);
            terms.map(move |GroupedRule { rule, .. }| Clause {
                conditions: rule.conditions(&self.stencil).collect(),
                demands_wall: rule.demands_wall,
                is_invariant,
            })
        };
        let derived = self.lookahead.rules.iter();
        let derived = derived.map(|rule| Clause {
            conditions: rule.conditions.clone(),
            demands_wall: rule.demands_wall,
            is_invariant: false,
        });
        of_terms(true).chain(derived).chain(of_terms(false))
    }

    #[inline]
    pub fn entry(&self, context: Context) -> TableEntry {
        let listed = self.entries.get(context as usize).copied();
        listed.unwrap_or_else(|| self.matching(context).fold(TableEntry::default(), TableEntry::heed))
    }

    /// Every rule in force, strongest first.
    pub fn rules(&self) -> &[GroupedRule] {
        &self.terms
    }

    /// The table in the form that word-parallel code evaluates: [`Self::terms`] without those that add nothing.
    pub fn essential_rules(&self) -> &[GroupedRule] {
        &self.essential
    }

    pub fn matching(&self, context: Context) -> impl Iterator<Item = GroupedRule> {
        self.terms.iter().copied().filter(move |term| term.rule.matches(context))
    }

    /// The rules that match without reading any of the `unknown` bits.
    pub fn matching_known(&self, context: Context, unknown: Context) -> impl Iterator<Item = GroupedRule> {
        self.matching(context).filter(move |term| (term.rule.walls | term.rule.opens) & unknown == 0)
    }

    pub fn conflict_contexts(&self) -> impl Iterator<Item = Context> {
        self.stencil.contexts().filter(|&context| self.entry(context).is_conflict())
    }

    /// The whole table as `0`, `1` and `R`.
    pub fn symbols(&self) -> String {
        self.stencil.contexts().map(|context| self.entry(context).symbol()).collect()
    }

    /// Judges 64 cells. `planes[n]` holds bit `n` of each cell's context, and `known[n]`, if not all is known, the
    /// cells for which it is.
    pub fn evaluate_word(&self, planes: &[u64], known: Option<&[u64]>) -> WordEvaluation {
        let mut verdict = WordEvaluation::default();
        let mut undecided = !0;
        for term in if known.is_some() { &self.terms } else { &self.essential } {
            let mut matched = !0;
            let mut read = term.rule.walls | term.rule.opens;
            while read != 0 {
                let bit = read.trailing_zeros();
                matched &= planes[bit as usize] ^ u64::from(term.rule.opens >> bit & 1).wrapping_neg();
                matched &= known.map_or(!0, |known| known[bit as usize]);
                read &= read - 1;
            }
            verdict.decided_by[term.group as usize] |= matched & undecided;
            undecided &= !matched;
            if term.group != Group::Prevention {
                verdict.demanded[usize::from(term.rule.demands_wall)] |= matched;
            }
        }
        verdict
    }
}
