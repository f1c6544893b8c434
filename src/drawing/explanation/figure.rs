//! The figure that explains one cell: its context, what each value would make, and the rules that match.

use glam::DVec2;

use super::diagram::{Diagram, DiagramCell, WALL_TONE, draw_arms};
use crate::analysis::{Explanation, RuleOutcome, join_with_and};
use crate::drawing::{Drawing, Page, rectangle};
use crate::maze::{Maze, cell_text};
use crate::named::Named;
use crate::scene::layout::{text_width, wrap_text};
use crate::scene::{Annotation, Rgb, Scene, palette};

/// All lengths are in sizes of lettering.
const LINE: f64 = 1.35;
const GUTTER: f64 = 1.6;
const MARGIN: f64 = 0.4;
const NARROWEST_COLUMN: f64 = 15.0;
const BEFORE_RULE: f64 = 6.1;
const AFTER_RULE: f64 = 5.2;
const NARROWEST_SYMBOL: f64 = 0.68;
const MAX_RULES: usize = 12;

/// Things that are set one beneath another.
struct Column<'a> {
    scene: &'a Scene,
    drawing: Drawing,
    width: f64,
    height: f64,
}

impl<'a> Column<'a> {
    fn new(scene: &'a Scene, width: f64) -> Self {
        Self { scene, drawing: Drawing::default(), width, height: 0.0 }
    }

    /// On the next line, without going on to the one after.
    fn word(&mut self, text: &str, left: f64, color: Rgb) {
        self.drawing.text(text, DVec2::new(left + text_width(text) / 2.0, self.height + LINE / 2.0), 1.0, color);
    }

    fn paragraph(&mut self, text: &str) {
        for line in wrap_text(text, self.width) {
            self.word(&line, 0.0, self.scene.figure.foreground());
            self.height += LINE;
        }
        self.height += 0.4;
    }

    fn heading(&mut self, text: &str) {
        self.paragraph(text);
        let line = [0.0, self.width].map(|x| DVec2::new(x, self.height - 0.25));
        self.drawing.stroke(vec![line.into()], 0.05, self.scene.figure.faint_foreground());
        self.height += 0.35;
    }

    /// Centred in a space that is at least so high.
    fn diagram(&mut self, Diagram { drawing, size }: &Diagram, least_height: f64) {
        let scale = (self.width / size.x).min(1.0);
        let room = DVec2::new(self.width, least_height.max(size.y * scale));
        self.drawing.append(drawing, DVec2::Y * self.height + (room - size * scale) / 2.0, scale);
        self.height += room.y + 0.5;
    }

    fn side_by_side(&mut self, columns: impl IntoIterator<Item = Self>) {
        let (mut left, top) = (0.0, self.height);
        for column in columns {
            self.drawing.append(&column.drawing, DVec2::new(left, top), 1.0);
            (left, self.height) = (left + column.width + GUTTER, self.height.max(top + column.height + 0.5));
        }
    }
}

struct ExplanationFigure<'a> {
    scene: &'a Scene,
    maze: &'a Maze,
    explanation: &'a Explanation,
}

impl<'a> ExplanationFigure<'a> {
    fn context_diagram(&self) -> Diagram {
        let itself = DiagramCell { color: palette::SELECTION, ..DiagramCell::new(self.explanation.cell, 'x', false) };
        Diagram::exploded(
            &self.explanation.cells_read().map(DiagramCell::of).chain([itself]).collect::<Vec<_>>(),
            self.scene,
        )
    }

    fn add_key(&self, column: &mut Column<'_>) {
        let (ink, top) = (self.scene.figure.foreground(), column.height);
        for (color, label) in [(WALL_TONE, "wall"), (palette::WHITE, "open"), (palette::SELECTION, "new cell")] {
            let square = rectangle(DVec2::new(0.05, column.height + 0.2), DVec2::splat(0.95));
            column.drawing.fill(vec![square.clone()], color);
            column.drawing.stroke(vec![square], 0.05, ink);
            column.word(label, 1.4, ink);
            column.height += LINE;
        }
        if column.width > 11.0 {
            draw_arms(
                &mut column.drawing,
                DVec2::new(8.5, top + 0.9),
                self.scene.grid().descent_axis() as usize + 1,
                ink,
            );
        }
        column.height += 0.4;
        let outside = self.explanation.context_cells.iter().filter(|context| context.is_outside);
        let letters = join_with_and(outside.map(|context| context.letter));
        if !letters.is_empty() {
            column.paragraph(&format!("Outside the maze: {letters}."));
        }
    }

    fn has_rules_beside(&self, width: f64) -> bool {
        width - self.context_diagram().size.x - 2.0 * GUTTER > self.rules_width()
    }

    /// The least at which a rule takes one line.
    fn rules_width(&self) -> f64 {
        BEFORE_RULE + NARROWEST_SYMBOL * (self.explanation.context_cells.len() as f64 + 2.7) + AFTER_RULE
    }

    fn context(&self, width: f64) -> Column<'a> {
        let (mut column, diagram) = (Column::new(self.scene, width), self.context_diagram());
        column.heading("The earlier cells that decide x");
        let rest = width - diagram.size.x - 2.0 * GUTTER;
        let is_beside = rest > 12.0;
        let mut parts = if is_beside { [diagram.size.x + GUTTER, rest] } else { [width; 2] }
            .map(|width| Column::new(self.scene, width));
        parts[0].diagram(&diagram, 0.0);
        self.add_key(&mut parts[usize::from(is_beside)]);
        if self.has_rules_beside(width) {
            self.add_rules(&mut parts[1]);
        }
        column.side_by_side(parts);
        column
    }

    fn case(&self, is_wall: bool, width: f64, diagram_height: f64) -> Column<'a> {
        let mut column = Column::new(self.scene, width);
        let is_chosen = is_wall == self.explanation.is_wall;
        column.heading(&format!(
            "If x is {}{}",
            if is_wall { "a wall" } else { "open" },
            if is_chosen { " (as it is)" } else { "" }
        ));
        for (diagram, sentence) in self.outcomes(is_wall) {
            column.diagram(&diagram, diagram_height);
            column.paragraph(&sentence);
        }
        column
    }

    fn outcomes(&self, is_wall: bool) -> Vec<(Diagram, String)> {
        let itself = DiagramCell::new(self.explanation.cell, 'x', is_wall).ringed(Some(palette::SELECTION));
        let with_itself = |blocks: Vec<DiagramCell>| Diagram::compact(&[blocks, vec![itself.clone()]].concat());
        let objections = self.explanation.objections(self.maze, is_wall).into_iter();
        let mut outcomes: Vec<_> = objections
            .map(|objection| {
                let blocks =
                    objection.cells.iter().map(DiagramCell::of).chain(objection.trapped.map(DiagramCell::trapped));
                (with_itself(blocks.collect()), objection.sentence)
            })
            .collect();
        if outcomes.is_empty() {
            outcomes.push((with_itself(Vec::new()), "No rule objects.".into()));
        }
        outcomes
    }

    /// A row for the letters, one for the context and one for each rule, with the symbols in columns.
    fn add_rules(&self, column: &mut Column<'_>) {
        let (Explanation { context_cells, rules, .. }, ink) = (self.explanation, self.scene.figure.foreground());
        let head = [
            ("", context_cells.iter().map(|context| context.letter).chain([' ', 'x']).collect(), None),
            ("context", self.explanation.context_text(), None),
        ];
        let rows = rules.iter().take(MAX_RULES).map(|rule| {
            let symbols: String = rule.term.rule.to_string().replace(" -> ", "→").replace('*', "·");
            (rule.term.group.title(), symbols, Some(rule.outcome()))
        });
        let count = context_cells.len() as f64 + 2.7;
        let ([before, after], is_in_line) = ([BEFORE_RULE, AFTER_RULE], column.width >= self.rules_width());
        let pitch = ((column.width - if is_in_line { before + after } else { 0.0 }) / count).min(0.95);
        for (title, symbols, outcome) in head.into_iter().chain(rows) {
            let color = if outcome == Some(RuleOutcome::Broken) { self.scene.style.conflict_color } else { ink };
            let outcome = outcome.map_or("", RuleOutcome::name);
            let left = if is_in_line { before } else { 0.0 };
            column.word(title, 0.0, color);
            column.word(
                outcome,
                if is_in_line { left + count * pitch + 0.4 } else { before.min(column.width - text_width(outcome)) },
                color,
            );
            column.height += if is_in_line || title.is_empty() { 0.0 } else { LINE };
            for (symbol, place) in symbols.chars().zip(0..).filter(|&(symbol, _)| symbol != ' ') {
                let apart = 0.35 * (place + 1 - context_cells.len() as i32).max(0) as f64;
                let at = DVec2::new(left + (f64::from(place) + 0.5 + apart) * pitch, column.height + LINE / 2.0);
                column.drawing.text(symbol, at, (pitch / NARROWEST_SYMBOL).min(1.0), color);
            }
            column.height += LINE;
        }
        column.height += 0.4;
        let more = (rules.len() > MAX_RULES).then(|| format!(" {} more rules match.", rules.len() - MAX_RULES));
        column.paragraph(&format!("1 is a wall, 0 is open, and a dot is either.{}", more.unwrap_or_default()));
        if let Some(derived_match) = &self.explanation.derived_match {
            column.paragraph(&format!(
                "Derived rule {} matches: {}.",
                derived_match.number,
                derived_match.outcome.name()
            ));
        }
    }

    fn summary(&self) -> String {
        let Explanation { cell, is_conflict, is_wall, satisfied: kept, broken, sentences, .. } = self.explanation;
        let (cell, value) = (cell_text(*cell), if *is_wall { "a wall" } else { "open" });
        match (&kept[..], &broken[..]) {
            ([stronger, ..], [weaker, ..])
                if *is_conflict
                    && !self.explanation.is_imported
                    && self.maze.decision(self.explanation.cell) == (*stronger).into() =>
            {
                format!(
                    "Cell x, at {cell}, is a conflict: either value breaks a rule. It is {value}, because {} has priority over {}.",
                    stronger.title(),
                    weaker.title()
                )
            }
            _ if self.explanation.saved_cell().is_some() => format!("Cell x, at {cell}, is {value}. {}", sentences[0]),
            _ => format!("Cell x, at {cell}, is {value}. {}", sentences.join(" ")),
        }
    }

    fn compose(&self, width: f64) -> Column<'a> {
        let mut page = Column::new(self.scene, width);
        page.paragraph(&self.summary());
        page.height += 0.3;
        if self.explanation.context.is_some() {
            let fraction = |parts: f64| (width + GUTTER) / parts - GUTTER;
            let tallest = [true, false].map(|value| self.outcomes(value)[0].0.size.y).into_iter().fold(0.0, f64::max);
            let tallest = if fraction(2.0) >= NARROWEST_COLUMN { tallest } else { 0.0 };
            let cases = |width: f64| [true, false].map(|is_wall| self.case(is_wall, width, tallest));
            let is_wide = fraction(4.0) >= NARROWEST_COLUMN && self.has_rules_beside(fraction(2.0));
            if is_wide {
                page.side_by_side([self.context(fraction(2.0))].into_iter().chain(cases(fraction(4.0))));
            } else {
                page.side_by_side([self.context(width)]);
                if fraction(2.0) >= NARROWEST_COLUMN {
                    page.side_by_side(cases(fraction(2.0)));
                } else {
                    cases(width).into_iter().for_each(|case| page.side_by_side([case]));
                }
            }
            if !self.has_rules_beside(width) {
                page.heading("The rules that match");
                self.add_rules(&mut page);
            }
        }
        if self.scene.figure.has(Annotation::Caption) {
            page.paragraph(&self.scene.source.to_string());
        }
        page
    }
}

pub fn draw_explanation(scene: &Scene, maze: &Maze, explanation: &Explanation) -> Page {
    let (figure, mut drawing) = (&scene.figure, Drawing::default());
    let width = 1.0 / figure.text_size(DVec2::ONE);
    let column = ExplanationFigure { scene, maze, explanation }.compose(width - 2.0 * MARGIN);
    let needed = DVec2::new(width, column.height - 0.5 + 2.0 * MARGIN);
    let inches = figure.inches(needed.y / needed.x);
    let size = inches * (needed / inches).max_element();
    drawing.append(&column.drawing, (size - needed) / 2.0 + MARGIN, 1.0);
    Page { drawing, size, inches }
}
