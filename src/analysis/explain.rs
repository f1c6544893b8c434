//! Why one cell is what it is.

use crate::error::Result;
use crate::maze::{CARTRIDGE_WIDTH, Cell, Maze, cartridge, cell_text, offset};
use crate::named::named_enum;
use crate::rules::{Condition, Context, Decision, DerivedRule, Group, GroupedRule, Table};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextCell {
    pub letter: char,
    pub cell: Cell,
    pub is_wall: bool,
    /// Whether the value came from a border rather than from a generated cell.
    pub is_outside: bool,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatchingRule {
    pub term: GroupedRule,
    pub decided: bool,
    /// Whether the cell goes against this rule. A prevention rule is then overruled; an invariant's is broken.
    pub is_opposed: bool,
}

/// The first derived rule that matches a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivedMatch {
    pub number: usize,
    pub rule: DerivedRule,
    /// The cells that it reads. Those beyond the context have a space for a letter.
    pub cells: Vec<ContextCell>,
    pub saved: Cell,
    pub outcome: RuleOutcome,
}

impl DerivedMatch {
    fn of(maze: &Maze, cell: Cell) -> Option<Self> {
        let (number, rule) = maze.derived_match(cell)?;
        let read = |&(step, is_wall): &Condition| {
            let variable = maze.table.stencil().variables().iter().find(|variable| variable.offset == step);
            let (letter, cell) = (variable.map_or(' ', |variable| variable.letter), offset(cell, step));
            ContextCell { letter, cell, is_wall, is_outside: !maze.walls.contains(cell), is_in_broken_rule: false }
        };
        let outcome = match maze.decision(cell) {
            _ if rule.demands_wall != maze.is_wall(cell) => RuleOutcome::Overruled,
            Decision::Derived => RuleOutcome::Decided,
            _ => RuleOutcome::Agrees,
        };
        let cells = rule.conditions.iter().map(read).collect();
        Some(Self { number, rule: rule.clone(), cells, saved: offset(cell, rule.saves), outcome })
    }

    /// What the other value would do.
    pub fn trap(&self) -> String {
        let ([first, second], saved) = (self.rule.sources, cell_text(self.saved));
        format!("the later cell {saved} would be trapped between {first} and {second}")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub cell: Cell,
    pub is_wall: bool,
    pub is_conflict: bool,
    /// Whether the cell was handed in, so that nothing decided it and nothing is known outside.
    pub is_imported: bool,
    pub decision: Decision,
    /// `None` for the cartridge's fixed walls.
    pub context: Option<Context>,
    pub context_cells: Vec<ContextCell>,
    pub rules: Vec<MatchingRule>,
    pub derived_match: Option<DerivedMatch>,
    pub satisfied: Vec<Group>,
    pub broken: Vec<Group>,
    /// The answer in plain words, the most important sentence first.
    pub sentences: Vec<String>,
}

/// The invariants that a cell made with the value `is_wall` goes against, given its context and the bits
/// of that which are unknown.
pub fn invariants_against(table: &Table, [context, unknown]: [Context; 2], is_wall: bool) -> Vec<Group> {
    let opposed = table.matching_known(context, unknown).filter(|term| term.rule.demands_wall != is_wall);
    let mut groups: Vec<_> = opposed.map(|term| term.group).filter(|&group| group != Group::Prevention).collect();
    groups.dedup();
    groups
}

fn value_noun(is_wall: bool) -> &'static str {
    if is_wall { "a wall" } else { "an open cell" }
}

impl Maze {
    /// The value that answers to the cell's context. The cartridge's clean-up changes cells without regard to it.
    pub(crate) fn value_before_cleanup(&self, cell: Cell) -> bool {
        self.is_wall(cell) ^ (self.source.rules().is_cartridge() && self.is_changed(cell))
    }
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
            sentences: Vec::new(),
        };
        match explanation.context {
            Some(context) => explanation.describe(maze, context),
            None => explanation.sentences.push("It is one of the playfield's fixed walls; no rule made it.".into()),
        }
        Ok(explanation)
    }

    fn describe(&mut self, maze: &Maze, context: Context) {
        let (table, made) = (&maze.table, maze.value_before_cleanup(self.cell));
        let (stencil, entry) = (table.stencil(), table.entry(context));
        let is_repaired = maze.source.is_repaired() && self.decision == Decision::Changed;
        let unknown = maze.unknown_bits(self.cell);
        let decider = entry
            .decider
            .filter(|_| !self.is_imported)
            .filter(|term| !is_repaired && self.decision != Decision::Derived && term.rule.demands_wall == made);
        self.rules = (table.matching_known(context, unknown))
            .map(|term| MatchingRule {
                term,
                decided: Some(term) == decider,
                is_opposed: term.rule.demands_wall != made,
            })
            .collect();
        self.satisfied = invariants_against(table, [context, unknown], !made);
        self.broken = invariants_against(table, [context, unknown], made);

        let is_cartridge = maze.source.rules().is_cartridge();
        let is_mirrored = is_cartridge && self.cell[0] >= CARTRIDGE_WIDTH as i32 / 2;
        for (index, variable) in stencil.variables().iter().enumerate() {
            let [dx, dy, dz] = variable.offset;
            let cell = offset(self.cell, [if is_mirrored { -dx } else { dx }, dy, dz]);
            let is_past_edge = is_cartridge
                && cartridge::generated_index(self.cell[0]).is_some_and(|x| !(0..8).contains(&(x as i32 + dx)));
            let mut broken_rules =
                self.rules.iter().filter(|rule| rule.is_opposed && rule.term.group != Group::Prevention);
            self.context_cells.push(ContextCell {
                letter: variable.letter,
                cell,
                is_wall: context & stencil.bit(index) != 0,
                is_outside: is_past_edge || !maze.walls.contains(cell),
                is_in_broken_rule: broken_rules.any(|rule| rule.term.rule.reads(index)),
            });
        }

        let state = |verb: &str, group: Group, wanted: bool| {
            let purpose = maze.source.rules().set().purpose(group).map(|purpose| format!(" ({purpose})"));
            format!("{verb} {}{}, which demands {}.", group.title(), purpose.unwrap_or_default(), value_noun(wanted))
        };
        if let Some(derived_match) =
            self.derived_match.as_ref().filter(|derived_match| derived_match.outcome == RuleOutcome::Decided)
        {
            let (number, round, wanted) = (derived_match.number, derived_match.rule.round, value_noun(made));
            self.sentences
                .push(format!("Decided by derived rule {number}, of lookahead {round}, which demands {wanted}."));
            self.sentences.push(format!("Otherwise {}.", derived_match.trap()));
        } else if self.is_imported && self.broken.is_empty() {
            self.sentences.extend(self.satisfied.iter().map(|&group| state("It keeps", group, made)));
            self.sentences.extend(self.satisfied.is_empty().then(|| "No rule of an invariant matches.".into()));
        } else if self.broken.is_empty() {
            self.sentences.push(match decider {
                _ if is_repaired => format!("Repair changed it from {} to {}.", value_noun(!made), value_noun(made)),
                Some(term) => state("Decided by", term.group, made),
                None if self.rules.is_empty() => format!("No rule matches, so the coin decided: {}.", value_noun(made)),
                None => format!("It was made {} before repair changed its context.", value_noun(made)),
            });
        } else {
            self.sentences.extend(self.broken.iter().map(|&group| state("It breaks", group, !made)));
            self.sentences.extend(self.satisfied.iter().map(|&group| state("It keeps", group, made)));
            self.sentences.extend(is_repaired.then(|| "Repair changed it, but found no way to mend it.".into()));
        }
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
        if is_mirrored {
            self.sentences.push(format!("It mirrors the cell at x = {}.", CARTRIDGE_WIDTH as i32 - 1 - self.cell[0]));
        }
    }

    pub fn is_unknown(&self, cell: &ContextCell) -> bool {
        self.is_imported && cell.is_outside
    }

    /// The context as 0 and 1, with ? for what is unknown.
    pub fn context_text(&self) -> String {
        let symbol =
            |cell: &ContextCell| if self.is_unknown(cell) { '?' } else { char::from(b'0' + u8::from(cell.is_wall)) };
        self.context_cells.iter().map(symbol).collect()
    }

    /// The context, and any further cells that a derived rule reads to decide this one.
    pub fn cells_read(&self) -> impl Iterator<Item = &ContextCell> {
        let decisive = self.derived_match.iter().filter(|_| self.decision == Decision::Derived);
        let known = self.context_cells.iter().filter(|cell| !self.is_unknown(cell));
        known.chain(decisive.flat_map(|derived_match| &derived_match.cells).filter(|cell| cell.letter == ' '))
    }

    /// The later cell that a derived rule decided this one for.
    pub fn saved_cell(&self) -> Option<Cell> {
        self.derived_match
            .as_ref()
            .filter(|_| self.decision == Decision::Derived)
            .map(|derived_match| derived_match.saved)
    }

    /// "wall" or "open", and "conflict" or "violation" if it is one.
    pub fn kind(&self) -> String {
        let fault = match (self.is_conflict, self.is_imported && !self.broken.is_empty()) {
            (true, _) => ", conflict",
            (false, is_violation) => {
                if is_violation {
                    ", violation"
                } else {
                    ""
                }
            }
        };
        format!("{}{fault}", if self.is_wall { "wall" } else { "open" })
    }
}

impl MatchingRule {
    /// What became of the rule.
    pub fn outcome(&self) -> RuleOutcome {
        match (self.decided, self.is_opposed) {
            (true, _) => RuleOutcome::Decided,
            (false, false) => RuleOutcome::Agrees,
            (false, true) if self.term.group == Group::Prevention => RuleOutcome::Overruled,
            (false, true) => RuleOutcome::Broken,
        }
    }
}
