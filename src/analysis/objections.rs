//! Says in plain words what would go wrong if a cell had a given value.

use super::explain::{ContextCell, Explanation};
use super::sentences::join_with_and;
use crate::axis::Axis;
use crate::maze::{Cell, Maze};
use crate::rules::{Group, GroupedRule};

/// A rule that one value of the cell goes against.
#[derive(Clone, Debug)]
pub struct Objection {
    /// The cells that the rule reads.
    pub cells: Vec<ContextCell>,
    /// The later cell that would be trapped.
    pub trapped: Option<Cell>,
    /// A few words, such as "breaks invariant 1".
    pub verdict: String,
    pub sentence: String,
}

impl Explanation {
    /// The strongest rule of each group that stands against this value. Other rules count only where no invariant does.
    pub fn objections(&self, maze: &Maze, is_wall: bool) -> Vec<Objection> {
        let mut opposed: Vec<_> =
            self.rules.iter().map(|rule| rule.grouped_rule).filter(|term| term.rule.demands_wall != is_wall).collect();
        opposed.dedup_by_key(|term| term.group);
        let invariant_count = opposed.iter().filter(|term| term.group.invariant().is_some()).count();
        if invariant_count == 0
            && let Some(derived) = &self.derived_match
            && derived.rule.demands_wall != is_wall
        {
            let sentence = format!(
                "Then {}. Derived rule {} foresees that; the cell has the exclamation mark.",
                derived.trap_clause(),
                derived.number
            );
            return vec![Objection {
                cells: derived.cells.clone(),
                trapped: Some(derived.saved),
                verdict: "traps a later cell".into(),
                sentence,
            }];
        }
        opposed.into_iter().take(invariant_count.max(1)).map(|term| self.objection(maze, term)).collect()
    }

    fn objection(&self, maze: &Maze, term: GroupedRule) -> Objection {
        let read = self.context_cells.iter().enumerate().filter(|&(index, _)| term.rule.reads(index));
        let cells: Vec<_> = read.map(|(_, &cell)| cell).collect();
        let consequence = self.consequence(maze, term, &cells);
        let (verdict, sentence) = match term.group.invariant() {
            Some(number) => (format!("breaks invariant {number}"), format!("That breaks invariant {number}.")),
            None => ("risks a later conflict".into(), "That rule is there to prevent a later conflict.".into()),
        };
        Objection { cells, trapped: None, verdict, sentence: format!("Then {consequence}. {sentence}") }
    }

    /// A clause that names the shape that going against a rule would make of the `cells` that it reads.
    fn consequence(&self, maze: &Maze, term: GroupedRule, cells: &[ContextCell]) -> String {
        let is_wall = !term.rule.demands_wall;
        let [kind, other_kind] = if is_wall { ["walls", "path"] } else { ["open cells", "wall"] };
        let letter = |context: &ContextCell| context.letter;
        let shape = || cells.iter().map(|context| context.cell).chain([self.cell]);
        let neighbour_count = |cell: Cell| shape().filter(|&other| manhattan_distance(cell, other) == 1).count();
        let is_paper_invariant_3 = term.group == Group::Invariant3 && maze.source.rules().has_paper_invariants();

        let of_other_kind: Vec<_> = cells.iter().filter(|context| context.is_wall != is_wall).collect();
        match of_other_kind[..] {
            [] if cells.len() == 3 && shape().all(|cell| neighbour_count(cell) == 2) => {
                let letters = join_with_and(cells.iter().map(letter).chain(['x']));
                format!("{letters} would make a 2×2 square of {kind}")
            }
            [end] if cells.len() > 2 && neighbour_count(end.cell) == cells.len() => {
                format!("the {other_kind} at {} would have a thin end, with {kind} all round it", end.letter)
            }
            [_, ..] if is_paper_invariant_3 && is_wall => {
                let letters = join_with_and(of_other_kind.iter().copied().map(letter));
                let layer = maze.grid().dimension.layer_noun();
                format!("the path through {letters} would have no way on to the next {layer}")
            }
            _ if cells.is_empty() => "a rule with no conditions would object".into(),
            _ => format!("it would go against the rule that reads {}", join_with_and(cells.iter().map(letter))),
        }
    }
}

fn manhattan_distance(from: Cell, to: Cell) -> u32 {
    Axis::ALL.into_iter().map(|axis| from[axis].abs_diff(to[axis])).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::recipe_3d;

    #[test]
    fn an_objection_names_the_shape_that_its_invariant_forbids() {
        const SHAPES: [&str; 3] = ["2×2 square", "thin end", "no way on"];
        let maze = Maze::generate(&recipe_3d([30; 3], 1)).unwrap();
        let mut counts = [0; 3];
        for cell in maze.conflicts.set_cells() {
            let explanation = Explanation::of(&maze, cell).unwrap();
            for is_wall in [false, true] {
                for Objection { sentence, .. } in explanation.objections(&maze, is_wall) {
                    let shape = SHAPES.iter().position(|shape| sentence.contains(shape)).expect(&sentence);
                    assert!(sentence.ends_with(&format!("invariant {}.", shape + 1)), "{sentence}");
                    counts[shape] += 1;
                }
            }
        }
        assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
    }
}
