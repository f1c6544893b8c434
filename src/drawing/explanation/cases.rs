//! The two cases of a cell, "if x is a wall" and "if x is open", for the explanation figure and the Inspect tab.

use super::diagram::{Diagram, DiagramCell};
use crate::analysis::{ContextCell, Explanation};
use crate::drawing::CellTones;
use crate::maze::Maze;

/// One consequence of giving the cell a value.
pub struct Outcome {
    pub diagram: Diagram,
    pub sentence: String,
}

pub fn case_heading(explanation: &Explanation, is_wall: bool) -> String {
    let remark = if is_wall == explanation.is_wall { " (as it is)" } else { "" };
    format!("If x is {}{remark}", value_text(is_wall))
}

/// An outcome for each objection to a value, or a single one if there is none.
pub fn outcomes(explanation: &Explanation, maze: &Maze, is_wall: bool, tones: CellTones) -> Vec<Outcome> {
    let selected = DiagramCell::selected(explanation.cell, tones.of(is_wall));
    let cube = |read: &ContextCell| DiagramCell::of(read, tones);
    let mut outcomes = Vec::new();
    for objection in explanation.objections(maze, is_wall) {
        let mut cubes: Vec<_> = objection.cells.iter().map(cube).collect();
        cubes.extend(objection.trapped.map(DiagramCell::trapped));
        cubes.push(selected.clone());
        outcomes.push(Outcome { diagram: Diagram::compact(&cubes), sentence: objection.sentence });
    }
    if outcomes.is_empty() {
        outcomes.push(Outcome { diagram: Diagram::compact(&[selected]), sentence: "No rule objects.".into() });
    }
    outcomes
}

pub fn value_text(is_wall: bool) -> &'static str {
    if is_wall { "a wall" } else { "open" }
}
