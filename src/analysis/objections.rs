//! What each value of a cell would make, in plain words.

use super::explain::{ContextCell, Explanation};
use crate::maze::{Cell, Maze, Rules};
use crate::rules::{Group, GroupedRule};

/// A rule that one value of the cell goes against.
#[derive(Clone, Debug)]
pub struct Objection {
    /// The cells that the rule reads.
    pub cells: Vec<ContextCell>,
    /// The later cell that would be trapped.
    pub trapped: Option<Cell>,
    pub sentence: String,
}

fn steps_between(from: Cell, to: Cell) -> u32 {
    (0..3).map(|axis| from[axis].abs_diff(to[axis])).sum()
}

/// As in "a, b and k".
pub fn join_with_and(letters: impl IntoIterator<Item = char>) -> String {
    let letters: Vec<_> = letters.into_iter().map(String::from).collect();
    match &letters[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => letters.concat(),
    }
}

impl Explanation {
    /// The strongest rule of each group that stands against this value. Other rules count only where no invariant does.
    pub fn objections(&self, maze: &Maze, is_wall: bool) -> Vec<Objection> {
        let mut terms: Vec<_> =
            self.rules.iter().map(|rule| rule.term).filter(|term| term.rule.demands_wall != is_wall).collect();
        terms.dedup_by_key(|term| term.group);
        let invariants = terms.iter().filter(|term| term.group.invariant().is_some()).count();
        if let Some(derived_match) = self
            .derived_match
            .as_ref()
            .filter(|derived_match| invariants == 0 && derived_match.rule.demands_wall != is_wall)
        {
            let sentence = format!(
                "Then {}. Derived rule {} foresees that; the cell has the exclamation mark.",
                derived_match.trap(),
                derived_match.number
            );
            return vec![Objection {
                cells: derived_match.cells.clone(),
                trapped: Some(derived_match.saved),
                sentence,
            }];
        }
        terms.into_iter().take(invariants.max(1)).map(|term| self.objection(maze, term)).collect()
    }

    fn objection(&self, maze: &Maze, GroupedRule { group, rule }: GroupedRule) -> Objection {
        let read = self.context_cells.iter().enumerate().filter(|&(index, _)| rule.reads(index));
        let (cells, is_wall): (Vec<_>, _) = (read.map(|(_, &cell)| cell).collect(), !rule.demands_wall);
        let places = || cells.iter().map(|context| context.cell).chain([self.cell]);
        let neighbours = |cell: Cell| places().filter(|&other| steps_between(cell, other) == 1).count();
        let others: Vec<_> = cells.iter().filter(|context| context.is_wall != is_wall).collect();
        let letters = |cells: &[&ContextCell]| join_with_and(cells.iter().map(|context| context.letter));
        let [kind, other_kind] = if is_wall { ["walls", "path"] } else { ["open cells", "wall"] };
        let made = match others[..] {
            [] if cells.len() == 3 && places().all(|cell| neighbours(cell) == 2) => {
                format!(
                    "{} would make a 2×2 square of {kind}",
                    join_with_and(cells.iter().map(|context| context.letter).chain(['x']))
                )
            }
            [end] if cells.len() > 2 && neighbours(end.cell) == cells.len() => {
                format!("the {other_kind} at {} would have a thin end, with {kind} all round it", end.letter)
            }
            [_, ..] if group == Group::Invariant3 && is_wall && !matches!(maze.source.rules(), Rules::Custom(_)) => {
                format!(
                    "the path through {} would have no way on to the next {}",
                    letters(&others),
                    maze.grid().dimension.layer_noun()
                )
            }
            _ if cells.is_empty() => "a rule with no conditions would object".into(),
            _ => format!("it would go against the rule that reads {}", letters(&cells.iter().collect::<Vec<_>>())),
        };
        let verdict = match group.invariant() {
            Some(number) => format!("That breaks invariant {number}."),
            None => "That rule is there to prevent a later conflict.".into(),
        };
        Objection { cells, trapped: None, sentence: format!("Then {made}. {verdict}") }
    }
}

#[test]
fn every_rule_of_the_paper_s_invariants_is_told_as_the_shape_that_it_forbids() {
    let maze = Maze::generate(&crate::testing::recipe_3d([30; 3], 1)).unwrap();
    let mut told = [0; 3];
    for cell in maze.conflicts.set_cells() {
        let explanation = Explanation::of(&maze, cell).unwrap();
        for Objection { sentence, .. } in
            [false, true].into_iter().flat_map(|value| explanation.objections(&maze, value))
        {
            let shape = ["2×2 square", "thin end", "no way on"]
                .iter()
                .position(|shape| sentence.contains(shape))
                .expect(&sentence);
            assert!(sentence.ends_with(&format!("invariant {}.", shape + 1)), "{sentence}");
            told[shape] += 1;
        }
    }
    assert!(told.iter().all(|&count| count > 0), "{told:?}");
}
