//! The figure that explains one cell: its context, what each value would make, and the rules that match. Its parts
//! stand side by side as far as the page's width allows. One unit is one em.

use glam::DVec2;

use super::cases::{case_heading, outcomes, value_text};
use super::column::{Column, GUTTER, LINE_HEIGHT, PARAGRAPH_GAP, page_of};
use super::diagram::{Diagram, DiagramCell, PlateStyle, draw_arms};
use super::rule_table::{add_rule_table, rule_table_width};
use crate::analysis::{Explanation, join_with_and};
use crate::drawing::{CellTones, Page, Swatch};
use crate::maze::{Maze, cell_text};
use crate::named::Named;
use crate::rules::Decision;
use crate::scene::{Scene, palette};

const MIN_COLUMN_WIDTH: f64 = 15.0;
/// The key to the colours stands beside the context's diagram if it has more room than this.
const MIN_KEY_WIDTH: f64 = 12.0;
/// The key shows the axes if it is wider than this.
const MIN_WIDTH_FOR_ARMS: f64 = 11.0;

pub fn draw_explanation(scene: &Scene, maze: &Maze, explanation: &Explanation) -> Page {
    page_of(scene, |page| ExplanationFigure { scene, maze, explanation }.fill(page))
}

struct ExplanationFigure<'a> {
    scene: &'a Scene,
    maze: &'a Maze,
    explanation: &'a Explanation,
}

impl<'a> ExplanationFigure<'a> {
    fn column(&self, width: f64) -> Column<'a> {
        Column::new(&self.scene.figure, width)
    }

    fn tones(&self) -> CellTones {
        CellTones::of_diagram(self.scene)
    }

    fn fill(&self, page: &mut Column<'a>) {
        page.paragraph(&self.summary());
        page.height += 0.3;
        if self.explanation.context.is_some() {
            self.add_context_and_cases(page);
            if !self.has_rules_beside_diagram(page.width) {
                page.heading("The rules that match");
                add_rule_table(page, self.explanation, self.scene);
            }
        }
    }

    fn summary(&self) -> String {
        let explanation = self.explanation;
        let cell = cell_text(explanation.cell);
        let value = value_text(explanation.is_wall);
        if let Some(stronger) = explanation.satisfied.first()
            && let Some(weaker) = explanation.broken.first()
            && explanation.is_conflict
            && !explanation.is_imported
            && self.maze.decision(explanation.cell) == (*stronger).into()
        {
            let reason = format!("{} has priority over {}", stronger.title(), weaker.title());
            let mut summary = format!(
                "Cell x, at {cell}, is a conflict: either value breaks a rule. It is {value}, because {reason}."
            );
            if explanation.avoidance.is_some() {
                // The sentence about it is the last.
                summary.extend(explanation.sentences.last().map(|sentence| format!(" {sentence}")));
            }
            summary
        } else if explanation.saved_cell().is_some() {
            format!("Cell x, at {cell}, is {value}. {}", explanation.sentences[0])
        } else {
            format!("Cell x, at {cell}, is {value}. {}", explanation.sentences.join(" "))
        }
    }

    /// Adds the context and the cases of a wall and an open cell, in one, two or three rows.
    fn add_context_and_cases(&self, page: &mut Column<'a>) {
        let width = page.width;
        let [half, quarter] = [2.0, 4.0].map(|parts| (width + GUTTER) / parts - GUTTER);
        if quarter >= MIN_COLUMN_WIDTH && self.has_rules_beside_diagram(half) {
            let [wall, open] = self.aligned_cases(quarter);
            page.side_by_side([self.context(half), wall, open]);
            return;
        }
        page.side_by_side([self.context(width)]);
        if half >= MIN_COLUMN_WIDTH {
            page.side_by_side(self.aligned_cases(half));
        } else {
            for is_wall in [true, false] {
                page.side_by_side([self.case(is_wall, width, 0.0)]);
            }
        }
    }

    /// The diagram of the context, with its key and, if they fit beside it, the rules.
    fn context(&self, width: f64) -> Column<'a> {
        let diagram = self.context_diagram();
        let room_beside = width - diagram.size.x - 2.0 * GUTTER;
        let is_key_beside = room_beside > MIN_KEY_WIDTH;
        let mut left = self.column(if is_key_beside { diagram.size.x + GUTTER } else { width });
        let mut right = self.column(if is_key_beside { room_beside } else { width });
        left.diagram(&diagram, 0.0);
        self.add_key(if is_key_beside { &mut right } else { &mut left });
        if self.has_rules_beside_diagram(width) {
            add_rule_table(&mut right, self.explanation, self.scene);
        }
        let mut column = self.column(width);
        column.heading("The earlier cells that decide x");
        column.side_by_side([left, right]);
        column
    }

    fn context_diagram(&self) -> Diagram {
        let mut cubes: Vec<_> = self.explanation.cells_read().map(|read| DiagramCell::of(read, self.tones())).collect();
        for cube in
            cubes.iter_mut().filter(|cube| self.explanation.avoided_by().unwrap_or_default().contains(&cube.cell))
        {
            cube.ring = Some(palette::COIN);
        }
        cubes.push(DiagramCell::new(self.explanation.cell, 'x', palette::SELECTION));
        Diagram::exploded(&cubes, PlateStyle::of_figure(self.scene))
    }

    fn has_rules_beside_diagram(&self, width: f64) -> bool {
        width - self.context_diagram().size.x - 2.0 * GUTTER > rule_table_width(self.explanation)
    }

    /// Adds the key to the diagram's colours and axes, and names the cells that are outside the maze.
    fn add_key(&self, column: &mut Column<'_>) {
        let foreground = self.scene.figure.foreground();
        let top = column.height;
        let cells = [(self.tones().wall, "wall"), (palette::WHITE, "open"), (palette::SELECTION, "new cell")];
        let mut items = cells.map(|(color, label)| Swatch::Cell(color).labelled(label)).to_vec();
        let coins = self.explanation.avoided_by().unwrap_or_default();
        if self.explanation.cells_read().any(|read| coins.contains(&read.cell)) {
            items.push(Swatch::Ring(palette::COIN).labelled("coin to flip"));
        }
        for item in items {
            item.draw(
                &mut column.drawing,
                &self.scene.figure,
                DVec2::new(0.05, column.height + LINE_HEIGHT / 2.0),
                1.0,
            );
            column.height += LINE_HEIGHT;
        }
        if column.width > MIN_WIDTH_FOR_ARMS {
            draw_arms(&mut column.drawing, DVec2::new(8.5, top + 0.9), self.scene.grid().descent_axis(), foreground);
        }
        column.height += PARAGRAPH_GAP;
        let outside = self.explanation.context_cells.iter().filter(|context| context.is_outside);
        let letters = join_with_and(outside.map(|context| context.letter));
        if !letters.is_empty() {
            column.paragraph(&format!("Outside the maze: {letters}."));
        }
        if self.explanation.avoidance.is_some() {
            column.paragraph(&self.context_decisions());
        }
    }

    /// Says what decided each context cell, as in "By coin: a and g. By invariant 1: b."
    fn context_decisions(&self) -> String {
        let mut sentences = Vec::new();
        for &decision in Decision::ALL {
            let decided = self.explanation.context_cells.iter().filter(|context| context.decision == Some(decision));
            let letters = join_with_and(decided.map(|context| context.letter));
            if !letters.is_empty() {
                sentences.push(format!("By {}: {letters}.", decision.title()));
            }
        }
        sentences.join(" ")
    }

    /// The cases of a wall and an open cell, with equal room for their first diagrams, to stand side by side.
    fn aligned_cases(&self, width: f64) -> [Column<'a>; 2] {
        let [wall_height, open_height] =
            [true, false].map(|is_wall| outcomes(self.explanation, self.maze, is_wall, self.tones())[0].diagram.size.y);
        [true, false].map(|is_wall| self.case(is_wall, width, wall_height.max(open_height)))
    }

    /// What follows if the cell has the value `is_wall`.
    fn case(&self, is_wall: bool, width: f64, min_diagram_height: f64) -> Column<'a> {
        let mut column = self.column(width);
        column.heading(&case_heading(self.explanation, is_wall));
        for outcome in outcomes(self.explanation, self.maze, is_wall, self.tones()) {
            column.diagram(&outcome.diagram, min_diagram_height);
            column.paragraph(&outcome.sentence);
        }
        column
    }
}
