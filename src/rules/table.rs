//! The look-up table, compiled from rules, with the reason for each entry.

use std::sync::Arc;

use super::context::{Condition, Context, Stencil};
use super::lookahead::Lookahead;
use super::pattern::Rule;
use super::set::{Group, RuleSet};
use crate::named::named_enum;

/// A table stores its entries only up to this many variables, which is as many as the paper has.
const MAX_TABULATED_VARIABLES: usize = 10;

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
        match self {
            Self::Coin => "coin",
            Self::Invariant1 => "invariant 1",
            Self::Invariant2 => "invariant 2",
            Self::Invariant3 => "invariant 3",
            Self::Prevention => "prevention",
            Self::Changed => "changed",
            Self::FixedWall => "fixed wall",
            Self::Derived => "lookahead",
        }
    }
}

impl From<Group> for Decision {
    fn from(group: Group) -> Self {
        match group {
            Group::Invariant1 => Self::Invariant1,
            Group::Invariant2 => Self::Invariant2,
            Group::Invariant3 => Self::Invariant3,
            Group::Prevention => Self::Prevention,
        }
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

/// What the rules say of one context.
#[derive(Clone, Copy, Debug, Default)]
pub struct TableEntry {
    /// The rule that decides; without one, the coin does.
    pub decider: Option<GroupedRule>,
    /// Whether a rule of an invariant demands an open cell, and whether one demands a wall.
    pub demanded: [bool; 2],
}

impl TableEntry {
    /// Takes in a matching rule that is weaker than those before it.
    fn with_match(mut self, matching: GroupedRule) -> Self {
        self.decider.get_or_insert(matching);
        self.demanded[usize::from(matching.rule.demands_wall)] |= matching.group != Group::Prevention;
        self
    }

    /// Whether the cell is a wall, or `None` where the coin decides.
    pub fn value(&self) -> Option<bool> {
        self.decider.map(|decider| decider.rule.demands_wall)
    }

    pub fn is_decided_by_invariant(&self) -> bool {
        self.demanded != [false, false]
    }

    /// Whether the invariants demand both values.
    pub fn is_conflict(&self) -> bool {
        self.demanded == [true, true]
    }

    /// Whether a cell of this value goes against a rule of an invariant.
    pub fn is_broken_by(&self, is_wall: bool) -> bool {
        self.demanded[usize::from(!is_wall)]
    }

    pub fn decision(&self) -> Decision {
        self.decider.map_or(Decision::Coin, |decider| decider.group.into())
    }

    /// The entry as the paper prints it, with `R` for a random cell.
    pub fn symbol(&self) -> char {
        match self.value() {
            Some(true) => '1',
            Some(false) => '0',
            None => 'R',
        }
    }
}

/// What the table says of 64 cells at once, a bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub struct WordEvaluation {
    /// The cells that each [`Group`] decides.
    pub decided_by: [u64; 4],
    /// The cells that a derived rule decides.
    pub derived: u64,
    /// The cells that an invariant demands to be open, and those that one demands to be walls.
    pub demanded: [u64; 2],
}

impl WordEvaluation {
    /// Those of `cells` that no rule decides.
    pub fn left_to_coin(&self, cells: u64) -> u64 {
        self.decided_by.iter().fold(cells & !self.derived, |left, decided| left & !decided)
    }

    /// Those of `cells` whose value in `walls` goes against a rule of an invariant.
    pub fn broken_by(&self, walls: u64, cells: u64) -> u64 {
        let [must_be_open, must_be_wall] = self.demanded;
        cells & ((walls & must_be_open) | (!walls & must_be_wall))
    }
}

/// The rules in force, ranked, and their outcome for each context.
#[derive(Clone, Debug)]
pub struct Table {
    stencil: Stencil,
    rules: Vec<GroupedRule>,
    essential_rules: Vec<GroupedRule>,
    /// This is empty for a context wider than the paper's, whose entries are worked out on demand.
    entries: Vec<TableEntry>,
    /// These rules come after the invariants and before prevention. They read more than the context, so no entry has them.
    pub lookahead: Arc<Lookahead>,
}

impl Table {
    /// Compiles the rules of `groups`, of which an earlier one overrules a later one.
    pub fn compile(set: &RuleSet, groups: &[Group]) -> Self {
        let stencil = set.stencil().clone();
        let entry_count = if stencil.len() <= MAX_TABULATED_VARIABLES { stencil.contexts().len() } else { 0 };
        let mut entries = vec![TableEntry::default(); entry_count];
        let mut rules = Vec::new();
        let mut essential_rules = Vec::new();
        for &group in groups {
            let mut covered_by_group = vec![false; entry_count];
            for &rule in set.group(group) {
                let grouped = GroupedRule { group, rule };
                // Without entries to go by, every rule counts as essential.
                let mut is_essential = entries.is_empty();
                for context in (0..entry_count).filter(|&context| rule.matches(context as Context)) {
                    entries[context] = entries[context].with_match(grouped);
                    is_essential |= !covered_by_group[context];
                    covered_by_group[context] = true;
                }
                rules.push(grouped);
                if is_essential {
                    essential_rules.push(grouped);
                }
            }
        }
        Self { stencil, rules, essential_rules, entries, lookahead: Arc::default() }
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
        let derived = self.lookahead.rules.iter().map(|rule| Clause {
            conditions: rule.conditions.clone(),
            demands_wall: rule.demands_wall,
            is_invariant: false,
        });
        let essential = self.essential_rules.iter().map(|GroupedRule { group, rule }| Clause {
            conditions: rule.conditions(&self.stencil).collect(),
            demands_wall: rule.demands_wall,
            is_invariant: *group != Group::Prevention,
        });
        let (invariants, prevention): (Vec<_>, Vec<_>) = essential.partition(|clause| clause.is_invariant);
        invariants.into_iter().chain(derived).chain(prevention)
    }

    #[inline]
    pub fn entry(&self, context: Context) -> TableEntry {
        match self.entries.get(context as usize) {
            Some(&entry) => entry,
            None => self.matching(context).fold(TableEntry::default(), TableEntry::with_match),
        }
    }

    /// Every rule in force except the derived ones, strongest first.
    pub fn rules(&self) -> &[GroupedRule] {
        &self.rules
    }

    /// [`Self::rules`] without those that earlier rules of their group cover. Word-parallel code evaluates these.
    pub fn essential_rules(&self) -> &[GroupedRule] {
        &self.essential_rules
    }

    /// The rules that match a context, strongest first.
    pub fn matching(&self, context: Context) -> impl Iterator<Item = GroupedRule> {
        self.rules.iter().copied().filter(move |grouped| grouped.rule.matches(context))
    }

    /// The rules that match without reading any of the `unknown` bits.
    pub fn matching_known(&self, context: Context, unknown: Context) -> impl Iterator<Item = GroupedRule> {
        self.matching(context).filter(move |grouped| (grouped.rule.walls | grouped.rule.opens) & unknown == 0)
    }

    pub fn conflict_contexts(&self) -> impl Iterator<Item = Context> {
        self.stencil.contexts().filter(|&context| self.entry(context).is_conflict())
    }

    /// The whole table as `0`, `1` and `R`.
    pub fn symbols(&self) -> String {
        self.stencil.contexts().map(|context| self.entry(context).symbol()).collect()
    }

    /// Evaluates the rules for 64 cells, leaving out the derived ones.
    ///
    /// `planes[n]` holds bit `n` of each cell's context. If some of those are unknown, `known[n]` holds the cells for
    /// which bit `n` is known, and a rule that reads an unknown bit does not match.
    pub fn evaluate_word(&self, planes: &[u64], known: Option<&[u64]>) -> WordEvaluation {
        // A rule that others cover may be the only one to match where some bits are unknown.
        let rules = if known.is_some() { &self.rules } else { &self.essential_rules };
        let mut evaluation = WordEvaluation::default();
        let mut undecided = !0;
        for GroupedRule { group, rule } in rules {
            let matched = matching_cells(rule, planes, known);
            evaluation.decided_by[*group as usize] |= matched & undecided;
            undecided &= !matched;
            if *group != Group::Prevention {
                evaluation.demanded[usize::from(rule.demands_wall)] |= matched;
            }
        }
        evaluation
    }
}

/// Those of 64 cells that a rule matches. The arguments are as for [`Table::evaluate_word`].
#[inline]
fn matching_cells(rule: &Rule, planes: &[u64], known: Option<&[u64]>) -> u64 {
    let mut matched = !0;
    let mut bits_to_read = rule.walls | rule.opens;
    while bits_to_read != 0 {
        let bit = bits_to_read.trailing_zeros();
        // This is all ones if the variable must be open, which inverts the plane without a branch.
        let inversion = u64::from((rule.opens >> bit) & 1).wrapping_neg();
        matched &= planes[bit as usize] ^ inversion;
        matched &= known.map_or(!0, |known| known[bit as usize]);
        bits_to_read &= bits_to_read - 1;
    }
    matched
}
