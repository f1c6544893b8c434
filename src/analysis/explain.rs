//! Explains why one cell is a wall or open: its context, the rules that match it, and a summary in sentences.

use super::sentences::join_with_and;
use crate::error::Result;
use crate::maze::{Avoidance, CARTRIDGE_WIDTH, Cell, Maze, cartridge, cell_text, offset};
use crate::named::named_enum;
use crate::progress::Progress;
use crate::rules::{Condition, Context, Decision, DerivedRule, Group, GroupedRule, Table};

/// The letter of a cell that a derived rule reads beyond the context.
const NO_LETTER: char = ' ';

/// The cartridge generates this many cells of a row. The rest are fixed walls and a mirror image.
const CARTRIDGE_GENERATED_CELLS: i32 = 8;

/// Everything that went into the value of one cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub cell: Cell,
    pub is_wall: bool,
    pub is_conflict: bool,
    /// Whether the cell was imported, so that nothing decided it and nothing is known outside.
    pub is_imported: bool,
    pub decision: Decision,
    /// The values of the context cells, as bits. The cartridge's fixed walls have no context.
    pub context: Option<Context>,
    pub context_cells: Vec<ContextCell>,
    pub rules: Vec<MatchingRule>,
    pub derived_match: Option<DerivedMatch>,
    /// The invariants that demand the value that the cell has.
    pub satisfied: Vec<Group>,
    /// The invariants that demand the other value.
    pub broken: Vec<Group>,
    /// What would have avoided the conflict, once [`Self::add_avoidance`] has been told.
    pub avoidance: Option<Avoidance>,
    /// The answer in plain words, the most important sentence first.
    pub sentences: Vec<String>,
}

impl Explanation {
    pub fn of(maze: &Maze, cell: Cell) -> Result<Self> {
        maze.grid().check_contains(cell)?;
        let mut explanation = Self {
            cell,
            is_wall: maze.is_wall(cell),
            is_conflict: maze.is_conflict(cell),
            is_imported: maze.source.is_imported(),
            decision: maze.decision(cell),
            context: maze.context(cell),
            context_cells: Vec::new(),
            rules: Vec::new(),
            derived_match: DerivedMatch::of(maze, cell),
            satisfied: Vec::new(),
            broken: Vec::new(),
            avoidance: None,
            sentences: Vec::new(),
        };
        match explanation.context {
            Some(context) => explanation.describe(maze, context),
            None => explanation.sentences.push("It is one of the playfield's fixed walls; no rule made it.".into()),
        }
        Ok(explanation)
    }

    /// As [`Self::of`], with whether a conflict could have been avoided. That search may take a moment.
    pub fn with_avoidance(maze: &Maze, cell: Cell, progress: &Progress) -> Result<Self> {
        let mut explanation = Self::of(maze, cell)?;
        if let Some(avoidance) = maze.avoidance(cell, progress)? {
            explanation.add_avoidance(avoidance);
        }
        Ok(explanation)
    }

    pub fn add_avoidance(&mut self, avoidance: Avoidance) {
        self.sentences.push(self.avoidance_sentence(&avoidance));
        self.avoidance = Some(avoidance);
    }

    /// The coins that would have avoided the conflict, if any are known to.
    pub fn avoided_by(&self) -> Option<&[Cell]> {
        self.avoidance.as_ref().map(|avoidance| &avoidance.coins[..]).filter(|coins| !coins.is_empty())
    }

    fn avoidance_sentence(&self, Avoidance { coins, changed }: &Avoidance) -> String {
        if coins.is_empty() {
            return "No flip of up to three nearby coins would have avoided it.".into();
        }
        let name = |&coin: &Cell| match self.context_cells.iter().find(|context| context.cell == coin) {
            Some(context) => format!("{} ({})", cell_text(coin), context.letter),
            None => cell_text(coin),
        };
        let noun = if coins.len() == 1 { "coin" } else { "coins" };
        let places = join_with_and(coins.iter().map(name));
        let cells = if changed.len() == 1 { "only that cell".into() } else { format!("{} cells", changed.len()) };
        format!(
            "It would have been avoided if the {noun} at {places} had fallen the other way. Of the cells made so far, {cells} would then be different."
        )
    }

    /// Fills in everything that depends on the cell's context.
    fn describe(&mut self, maze: &Maze, context: Context) {
        let value = maze.value_before_cleanup(self.cell);
        let unknown = maze.unknown_bits(self.cell);
        let decider = self.deciding_rule(maze, context, value);
        for term in maze.table.matching_known(context, unknown) {
            let decided = Some(term) == decider;
            self.rules.push(MatchingRule { grouped_rule: term, decided, is_opposed: term.rule.demands_wall != value });
        }
        self.satisfied = invariants_against(&maze.table, [context, unknown], !value);
        self.broken = invariants_against(&maze.table, [context, unknown], value);
        self.context_cells = self.locate_context(maze, context);
        self.sentences = self.reason_sentences(maze, decider, value);
        self.add_caveats(maze, unknown);
    }

    /// The rule of the table that gave the cell its `value`, if one did.
    fn deciding_rule(&self, maze: &Maze, context: Context, value: bool) -> Option<GroupedRule> {
        if self.is_imported || self.was_repaired(maze) || self.decision == Decision::Derived {
            return None;
        }
        maze.table.entry(context).decider.filter(|term| term.rule.demands_wall == value)
    }

    fn was_repaired(&self, maze: &Maze) -> bool {
        maze.source.is_repaired() && self.decision == Decision::Changed
    }

    /// Whether the cell is in the right half of the cartridge's playfield, which mirrors the left half.
    fn is_mirrored(&self, maze: &Maze) -> bool {
        maze.source.rules().is_cartridge() && self.cell[0] >= CARTRIDGE_WIDTH as i32 / 2
    }

    /// The cell and the value of each variable of the context. It needs `self.rules` to be filled in.
    fn locate_context(&self, maze: &Maze, context: Context) -> Vec<ContextCell> {
        let stencil = maze.table.stencil();
        let is_cartridge = maze.source.rules().is_cartridge();
        let is_mirrored = self.is_mirrored(maze);
        let is_broken = |rule: &MatchingRule| rule.is_opposed && rule.grouped_rule.group != Group::Prevention;
        let mut cells = Vec::new();
        for (index, variable) in stencil.variables().iter().enumerate() {
            let [dx, dy, dz] = variable.offset;
            let cell = offset(self.cell, [if is_mirrored { -dx } else { dx }, dy, dz]);
            let is_past_edge = is_cartridge
                && cartridge::generated_index(self.cell[0])
                    .is_some_and(|x| !(0..CARTRIDGE_GENERATED_CELLS).contains(&(x as i32 + dx)));
            cells.push(ContextCell {
                letter: variable.letter,
                cell,
                is_wall: (context & stencil.bit(index)) != 0,
                is_outside: is_past_edge || !maze.walls.contains(cell),
                decision: if is_past_edge { None } else { decision_of(maze, cell) },
                is_in_broken_rule: self.rules.iter().any(|rule| is_broken(rule) && rule.grouped_rule.rule.reads(index)),
            });
        }
        cells
    }

    /// The sentences that say what gave the cell its `value`, or which invariants it breaks and keeps.
    fn reason_sentences(&self, maze: &Maze, decider: Option<GroupedRule>, value: bool) -> Vec<String> {
        let noun = value_noun(value);
        if let Some(derived) = &self.derived_match
            && derived.outcome == RuleOutcome::Decided
        {
            let number = derived.number;
            let round = derived.rule.round;
            return vec![
                format!("Decided by derived rule {number}, of lookahead {round}, which demands {noun}."),
                format!("Otherwise {}.", derived.trap_clause()),
            ];
        }
        let keeps = self.satisfied.iter().map(|&group| group_sentence(maze, "It keeps", group, value));
        let mut sentences = Vec::new();
        if !self.broken.is_empty() {
            sentences.extend(self.broken.iter().map(|&group| group_sentence(maze, "It breaks", group, !value)));
            sentences.extend(keeps);
            if self.was_repaired(maze) {
                sentences.push("Repair changed it, but could not resolve it.".into());
            }
        } else if self.is_imported {
            sentences.extend(keeps);
            if self.satisfied.is_empty() {
                sentences.push("No rule of an invariant matches.".into());
            }
        } else if self.was_repaired(maze) {
            sentences.push(format!("Repair changed it from {} to {noun}.", value_noun(!value)));
        } else if let Some(term) = decider {
            sentences.push(group_sentence(maze, "Decided by", term.group, value));
        } else if self.rules.is_empty() {
            sentences.push(format!("No rule matches, so the coin decided: {noun}."));
            if maze.flipped_coins.as_ref().is_some_and(|flipped| flipped.get(self.cell)) {
                sentences.push("Backtracking flipped that coin, to avoid a later conflict.".into());
            }
        } else {
            sentences.push(format!("It was made {noun} before repair changed its context."));
        }
        sentences
    }

    /// Adds the sentences about the cartridge's quirks and about unknown cells.
    fn add_caveats(&mut self, maze: &Maze, unknown: Context) {
        let is_cartridge = maze.source.rules().is_cartridge();
        if is_cartridge && self.decision == Decision::Changed {
            let pass = if maze.cartridge_rows[self.cell[1] as usize].passes[0] { 1 } else { 2 };
            self.sentences.push(format!("The cartridge's clean-up pass {pass} then changed it to an open cell."));
        }
        if is_cartridge && self.context_cells.iter().any(|cell| cell.is_outside && maze.walls.contains(cell.cell)) {
            self.sentences.push("Beyond its eight columns the routine sees presets, not the playfield.".into());
        }
        if unknown != 0 {
            self.sentences.push("A rule that reads a cell outside the volume does not match.".into());
        }
        if self.is_mirrored(maze) {
            self.sentences.push(format!("It mirrors the cell at x = {}.", CARTRIDGE_WIDTH as i32 - 1 - self.cell[0]));
        }
    }

    /// Whether a context cell has no value, because it lies outside an imported volume.
    pub fn is_unknown(&self, cell: &ContextCell) -> bool {
        self.is_imported && cell.is_outside
    }

    /// The context as 0 and 1, with ? for what is unknown.
    pub fn context_text(&self) -> String {
        let symbol = |cell: &ContextCell| {
            if self.is_unknown(cell) {
                '?'
            } else if cell.is_wall {
                '1'
            } else {
                '0'
            }
        };
        self.context_cells.iter().map(symbol).collect()
    }

    /// The context, and any further cells that a derived rule reads to decide this one.
    pub fn cells_read(&self) -> impl Iterator<Item = &ContextCell> {
        let known = self.context_cells.iter().filter(|cell| !self.is_unknown(cell));
        let derived_cells = self.deciding_derived_match().into_iter().flat_map(|derived| &derived.cells);
        known.chain(derived_cells.filter(|cell| cell.letter == NO_LETTER))
    }

    /// The later cell that a derived rule decided this one for.
    pub fn saved_cell(&self) -> Option<Cell> {
        self.deciding_derived_match().map(|derived| derived.saved)
    }

    fn deciding_derived_match(&self) -> Option<&DerivedMatch> {
        if self.decision == Decision::Derived { self.derived_match.as_ref() } else { None }
    }

    /// The word "wall" or "open", followed by "conflict" or "violation" if the cell is one.
    pub fn kind(&self) -> String {
        let value = if self.is_wall { "wall" } else { "open" };
        if self.is_conflict {
            format!("{value}, conflict")
        } else if self.is_imported && !self.broken.is_empty() {
            format!("{value}, violation")
        } else {
            value.into()
        }
    }
}

/// An earlier cell that the rules read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextCell {
    pub letter: char,
    pub cell: Cell,
    pub is_wall: bool,
    /// Whether the value came from a border rather than from a generated cell.
    pub is_outside: bool,
    /// What decided it, unless it is outside or imported.
    pub decision: Option<Decision>,
    /// Whether a rule that the explained cell breaks reads this one.
    pub is_in_broken_rule: bool,
}

named_enum! {
    /// What became of a rule that matches a cell. The names are those of the JSON output.
    pub enum RuleOutcome {
        /// The rule gave the cell its value.
        Decided = "decided",
        /// The cell has the value that the rule demands, for another reason.
        Agrees = "agrees",
        /// The cell goes against a rule that only tries to prevent a conflict.
        Overruled = "overruled",
        /// The cell goes against a rule of an invariant.
        Broken = "broken",
    }
}

/// A rule whose conditions hold at the explained cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatchingRule {
    pub grouped_rule: GroupedRule,
    /// Whether this rule gave the cell its value.
    pub decided: bool,
    /// Whether the cell goes against this rule. A prevention rule is then overruled; an invariant's is broken.
    pub is_opposed: bool,
}

impl MatchingRule {
    /// What became of the rule.
    pub fn outcome(&self) -> RuleOutcome {
        match (self.decided, self.is_opposed) {
            (true, _) => RuleOutcome::Decided,
            (false, false) => RuleOutcome::Agrees,
            (false, true) if self.grouped_rule.group == Group::Prevention => RuleOutcome::Overruled,
            (false, true) => RuleOutcome::Broken,
        }
    }
}

/// The first derived rule that matches a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivedMatch {
    pub number: usize,
    pub rule: DerivedRule,
    /// The cells that it reads. Those beyond the context have a space for a letter.
    pub cells: Vec<ContextCell>,
    /// The later cell that the rule saves from a conflict.
    pub saved: Cell,
    pub outcome: RuleOutcome,
}

impl DerivedMatch {
    fn of(maze: &Maze, cell: Cell) -> Option<Self> {
        let (number, rule) = maze.derived_match(cell)?;
        let read = |&(step, is_wall): &Condition| {
            let variable = maze.table.stencil().variables().iter().find(|variable| variable.offset == step);
            let letter = variable.map_or(NO_LETTER, |variable| variable.letter);
            let cell = offset(cell, step);
            ContextCell {
                letter,
                cell,
                is_wall,
                is_outside: !maze.walls.contains(cell),
                decision: decision_of(maze, cell),
                is_in_broken_rule: false,
            }
        };
        let outcome = if rule.demands_wall != maze.is_wall(cell) {
            RuleOutcome::Overruled
        } else if maze.decision(cell) == Decision::Derived {
            RuleOutcome::Decided
        } else {
            RuleOutcome::Agrees
        };
        let cells = rule.conditions.iter().map(read).collect();
        Some(Self { number, rule: rule.clone(), cells, saved: offset(cell, rule.saves), outcome })
    }

    /// A clause that says what the other value would do.
    pub fn trap_clause(&self) -> String {
        let [first, second] = self.rule.sources;
        let saved = cell_text(self.saved);
        format!("the later cell {saved} would be trapped between {first} and {second}")
    }
}

fn decision_of(maze: &Maze, cell: Cell) -> Option<Decision> {
    (maze.walls.contains(cell) && !maze.source.is_imported()).then(|| maze.decision(cell))
}

/// The invariants that a cell with the value `is_wall` goes against, given its context and a mask of the context's
/// unknown bits.
pub fn invariants_against(table: &Table, [context, unknown]: [Context; 2], is_wall: bool) -> Vec<Group> {
    let opposed = table.matching_known(context, unknown).filter(|term| term.rule.demands_wall != is_wall);
    let mut groups: Vec<_> = opposed.map(|term| term.group).filter(|&group| group != Group::Prevention).collect();
    groups.dedup();
    groups
}

/// A sentence such as "It keeps invariant 2 (its purpose), which demands a wall."
fn group_sentence(maze: &Maze, opening: &str, group: Group, demands_wall: bool) -> String {
    let purpose = maze.source.rules().set().purpose(group).map(|purpose| format!(" ({purpose})"));
    format!("{opening} {}{}, which demands {}.", group.title(), purpose.unwrap_or_default(), value_noun(demands_wall))
}

fn value_noun(is_wall: bool) -> &'static str {
    if is_wall { "a wall" } else { "an open cell" }
}

impl Maze {
    /// The value that the cell was given in its context. The cartridge's clean-up changes cells without regard to it.
    pub(crate) fn value_before_cleanup(&self, cell: Cell) -> bool {
        let was_cleaned_up = self.source.rules().is_cartridge() && self.is_changed(cell);
        if was_cleaned_up { !self.is_wall(cell) } else { self.is_wall(cell) }
    }
}
