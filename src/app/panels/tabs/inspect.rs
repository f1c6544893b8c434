//! The Inspect tab: why the selected cell is what it is, the kinds of conflict, and the statistics.

use egui::{Color32, RichText, Ui};

use super::{cases, contexts, diagram, remedy, stats};
use crate::analysis::Explanation;
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Button, Commit, Pattern, advanced, cell_numbers, closed_group, group, note, save_buttons,
};
use crate::app::state::{FigureKind, SaveRequest};
use crate::app::theme::{self, Icon};
use crate::drawing::CellTones;
use crate::export::FigureFormat;
use crate::maze::{Cell, Maze, cell_text};
use crate::named::Named;
use crate::rules::Stencil;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let selected = explorer.scene.style.select;
    ui.horizontal(|ui| {
        let next = Button::new(Icon::Locate, "Next conflict");
        (if selected.is_none() { next.primary() } else { next }).run(
            ui,
            explorer,
            Action::GoToConflict { forward: true },
        );
        if selected.is_some() {
            Button::new(Icon::Navigation, "Fly there").primary().run(ui, explorer, Action::FlyToSelection);
            Button::icon(Icon::X, "Deselect").run(ui, explorer, Action::Click(None));
        }
    });
    if let Some(cell) =
        cell_numbers(ui, "Cell", &explorer.scene, selected.unwrap_or(explorer.crosshair.cell), Commit::AtOnce)
    {
        explorer.run(Action::Click(Some(cell)));
    }
    let Some(maze) = explorer.maze() else { return };
    let explanation = explorer.scene.marked_cell().and_then(|cell| explorer.explanation(cell));
    if let Some(explanation) = &explanation {
        show_explanation(ui, explorer, explanation, &maze);
    } else {
        note(ui, "Click a cell, in the view or in a section, to see why it is what it is.");
        remedy::show_repair_button(ui, explorer);
        ui.add_space(4.0);
    }
    group(ui, "Kinds of conflict", |ui| contexts::show(ui, explorer, &maze));
    closed_group(ui, "Statistics", |ui| {
        explorer.set_statistics_shown(true);
        stats::show(ui, explorer);
    });
    if let Some(explanation) = explanation.filter(|explanation| explanation.context.is_some()) {
        advanced(ui, |ui| {
            egui::ScrollArea::horizontal().show(ui, |ui| show_bit_strings(ui, &explanation, maze.table.stencil()));
        });
    }
}

fn show_explanation(ui: &mut Ui, explorer: &mut Explorer, explanation: &Explanation, maze: &Maze) {
    ui.heading(
        RichText::new(format!("{}: {}", cell_text(explanation.cell), explanation.kind())).color(theme::STRONG_TEXT),
    );
    let has_cases = explanation.context.is_some() && (explanation.is_conflict || !explanation.rules.is_empty());
    if explanation.is_conflict {
        ui.label("Either value breaks a rule.");
    }
    if has_cases {
        cases::show(ui, explorer, explanation, maze);
    }
    for (index, sentence) in explanation.sentences.iter().enumerate() {
        // There is a sentence for each broken invariant, and those come first.
        let is_about_broken_rule = index < explanation.broken.len();
        ui.colored_label(text_color(ui, is_about_broken_rule), sentence);
    }
    cases::show_coin(ui, explorer, explanation, maze);
    if explanation.is_conflict {
        remedy::show_repair_button(ui, explorer);
    }
    let mut chosen = None;
    if explanation.context.is_some() {
        group(ui, "The cells that decided it", |ui| {
            chosen = chosen.or(diagram::show(ui, explanation, maze, &explorer.scene));
            show_rules(ui, explanation, maze.table.stencil(), CellTones::of_view(&explorer.scene));
            save_buttons(
                ui,
                explorer,
                FigureFormat::OFFERED
                    .map(|format| (format.title(), SaveRequest::Figure(FigureKind::Explanation, format))),
            );
        });
        if !explanation.is_imported {
            closed_group(ui, "What decided those", |ui| chosen = chosen.or(show_causes(ui, explanation)));
        }
    }
    if let Some(cell) = chosen {
        explorer.run(Action::Click(Some(cell)));
    }
}

/// Shows each rule that matches as a diagram, with what came of it.
fn show_rules(ui: &mut Ui, explanation: &Explanation, stencil: &Stencil, tones: CellTones) {
    for rule in &explanation.rules {
        ui.horizontal(|ui| {
            Pattern::of_rule(stencil, rule.grouped_rule.rule, tones).show(ui);
            let text = format!("{}: {}", rule.grouped_rule.group.title(), rule.outcome().name());
            ui.colored_label(text_color(ui, rule.is_opposed), text);
        });
    }
}

/// Says what decided each context cell, and returns the one that was clicked.
fn show_causes(ui: &mut Ui, explanation: &Explanation) -> Option<Cell> {
    let mut chosen = None;
    ui.horizontal_wrapped(|ui| {
        for context in &explanation.context_cells {
            if let Some(decision) = context.decision
                && Button::text(&format!("{}: {}", context.letter, decision.title())).clicked(ui)
            {
                chosen = Some(context.cell);
            }
        }
    });
    chosen
}

/// Lists the rules that match, with their symbols lined up under the context.
fn show_bit_strings(ui: &mut Ui, explanation: &Explanation, stencil: &Stencil) {
    egui::Grid::new("matching rules").spacing([10.0, 3.0]).show(ui, |ui| {
        for (label, text) in [("", stencil.letters()), ("context", explanation.context_text())] {
            ui.label(label);
            ui.monospace(text);
            ui.end_row();
        }
        for rule in &explanation.rules {
            let tint = text_color(ui, rule.is_opposed);
            ui.label(rule.grouped_rule.group.title());
            ui.label(RichText::new(rule.grouped_rule.rule.to_string()).monospace().color(tint));
            ui.colored_label(tint, rule.outcome().name());
            ui.end_row();
        }
        if let Some(derived_match) = &explanation.derived_match {
            ui.label("lookahead");
            ui.label(format!("derived rule {}", derived_match.number)).on_hover_text(derived_match.rule.to_string());
            ui.label(derived_match.outcome.name());
        }
    });
}

fn text_color(ui: &Ui, is_error: bool) -> Color32 {
    if is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() }
}
