//! The table of the rules that match a cell, with their symbols lined up under its context. One unit is one em.

use glam::DVec2;

use super::column::{Column, LINE_HEIGHT, PARAGRAPH_GAP};
use crate::analysis::{Explanation, RuleOutcome};
use crate::named::Named;
use crate::scene::Scene;

/// The width of the column of titles, on the left of the symbols.
const TITLE_WIDTH: f64 = 6.1;
/// The width of the column of outcomes, on their right.
const OUTCOME_WIDTH: f64 = 5.2;
/// The smallest distance between symbols at which they keep their full size.
const MIN_PITCH: f64 = 0.68;
const MAX_PITCH: f64 = 0.95;
/// The extra space on each side of a rule's arrow, as a fraction of the pitch.
const ARROW_GAP: f64 = 0.35;
const MAX_RULES: usize = 12;

struct Row {
    title: &'static str,
    symbols: String,
    outcome: Option<RuleOutcome>,
}

/// The smallest width at which each rule takes one line.
pub fn rule_table_width(explanation: &Explanation) -> f64 {
    TITLE_WIDTH + MIN_PITCH * width_in_pitches(explanation) + OUTCOME_WIDTH
}

/// The width of a rule's symbols: those of the context, the arrow with its gaps, and the value.
fn width_in_pitches(explanation: &Explanation) -> f64 {
    explanation.context_cells.len() as f64 + 2.7
}

/// Adds the table, and the notes beneath it.
pub fn add_rule_table(column: &mut Column<'_>, explanation: &Explanation, scene: &Scene) {
    for row in rows(explanation) {
        add_row(column, &row, explanation, scene);
    }
    column.height += PARAGRAPH_GAP;

    let mut key = String::from("1 is a wall, 0 is open, and a dot is either.");
    if explanation.rules.len() > MAX_RULES {
        key += &format!(" {} more rules match.", explanation.rules.len() - MAX_RULES);
    }
    column.paragraph(&key);
    if let Some(derived) = &explanation.derived_match {
        column.paragraph(&format!("Derived rule {} matches: {}.", derived.number, derived.outcome.name()));
    }
}

/// A row for the letters, one for the context, and one for each rule.
fn rows(explanation: &Explanation) -> Vec<Row> {
    let letters = explanation.context_cells.iter().map(|context| context.letter).chain([' ', 'x']);
    let mut rows = vec![
        Row { title: "", symbols: letters.collect(), outcome: None },
        Row { title: "context", symbols: explanation.context_text(), outcome: None },
    ];
    for rule in explanation.rules.iter().take(MAX_RULES) {
        let symbols = rule.grouped_rule.rule.to_string().replace(" -> ", "→").replace('*', "·");
        rows.push(Row { title: rule.grouped_rule.group.title(), symbols, outcome: Some(rule.outcome()) });
    }
    rows
}

/// In a narrow column, the title and the outcome take a line of their own, above the symbols.
fn add_row(column: &mut Column<'_>, row: &Row, explanation: &Explanation, scene: &Scene) {
    let is_one_line = column.width >= rule_table_width(explanation);
    let symbols_left = if is_one_line { TITLE_WIDTH } else { 0.0 };
    let symbols_room = if is_one_line { column.width - (TITLE_WIDTH + OUTCOME_WIDTH) } else { column.width };
    let pitch = (symbols_room / width_in_pitches(explanation)).min(MAX_PITCH);
    let is_broken = row.outcome == Some(RuleOutcome::Broken);
    let color = if is_broken { scene.colors().conflict } else { scene.figure.foreground() };

    let outcome = row.outcome.map_or("", RuleOutcome::name);
    let outcome_left = if is_one_line {
        symbols_left + width_in_pitches(explanation) * pitch + 0.4
    } else {
        TITLE_WIDTH.min(column.width - scene.figure.font.width(outcome))
    };
    column.write(row.title, 0.0, color);
    column.write(outcome, outcome_left, color);
    if !is_one_line && !row.title.is_empty() {
        column.height += LINE_HEIGHT;
    }

    for (index, symbol) in row.symbols.chars().enumerate() {
        let gaps_before = (index + 1).saturating_sub(explanation.context_cells.len());
        let x = symbols_left + (index as f64 + 0.5 + ARROW_GAP * gaps_before as f64) * pitch;
        let centre = DVec2::new(x, column.height + LINE_HEIGHT / 2.0);
        column.drawing.text(symbol, centre, (pitch / MIN_PITCH).min(1.0), color);
    }
    column.height += LINE_HEIGHT;
}
