//! The Inspect tab: why the selected cell is what it is, and the list of conflict contexts.

use egui::{Color32, RichText, Sense, Ui};

use crate::analysis::{Explanation, invariants_against};
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{from_egui, paint, to_egui};
use crate::app::panels::widgets::{action_button, field, heading, key_button, note};
use crate::app::values::{SaveRequest, format_count};
use crate::drawing::{Diagram, DiagramDetail, PlateStyle};
use crate::export::FigureFormat;
use crate::maze::{Cell, Maze, cell_text};
use crate::named::Named;
use crate::rules::{Context, Stencil};
use crate::scene::{Key, Rgb};

/// The text size of the diagram where the panel has room for it, in points.
const DIAGRAM_TEXT_SIZE: f64 = 16.0;
/// A grey against which walls, open cells and the dark panel all stand out.
const PLATE_COLOR: Rgb = Rgb([132, 141, 157]);
const LAYER_LABEL_COLOR: Rgb = Rgb([205; 3]);
const MAX_LISTED_CONTEXTS: usize = 100;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    ui.horizontal(|ui| {
        key_button(ui, explorer, "Next conflict", Action::GoToConflict { forward: true });
        action_button(ui, explorer, "Previous", Action::GoToConflict { forward: false });
        if ui.add_enabled(explorer.scene.style.select.is_some(), egui::Button::new("Clear (Esc)")).clicked() {
            explorer.edit_style(|style| style.select = None);
        }
    });
    field(ui, explorer, "Cell", Key::Select);
    let Some(maze) = explorer.maze() else { return };
    match explorer.scene.style.select.and_then(|cell| Explanation::of(&maze, cell).ok()) {
        Some(mut explanation) => {
            if let Some(avoidance) = explorer.avoidance() {
                explanation.add_avoidance(avoidance.clone());
            }
            key_button(ui, explorer, "Fly there", Action::FlyToSelection);
            if let Some(cell) = show_explanation(ui, &explanation, &maze, explorer.scene.style.conflict_color) {
                explorer.run(Action::Click(Some(cell)));
            }
            ui.horizontal(|ui| show_save_buttons(ui, explorer));
        }
        None => note(ui, "Click a cell, in the view or in a section, to see why it is what it is."),
    }
    ui.separator();
    show_contexts(ui, explorer, &maze);
}

fn show_save_buttons(ui: &mut Ui, explorer: &mut Explorer) {
    ui.label("Save as a figure");
    for format in FigureFormat::OFFERED {
        let label = format!(".{}", format.name());
        action_button(ui, explorer, &label, Action::Save(SaveRequest::Explanation(format)));
    }
}

/// Returns the cell that the user has chosen to inspect next, if any.
fn show_explanation(ui: &mut Ui, explanation: &Explanation, maze: &Maze, conflict_color: Rgb) -> Option<Cell> {
    ui.heading(RichText::new(format!("{}: {}", cell_text(explanation.cell), explanation.kind())).strong());
    for (index, sentence) in explanation.sentences.iter().enumerate() {
        // There is a sentence for each broken invariant, and those come first.
        let is_about_broken_rule = index < explanation.broken.len();
        ui.colored_label(text_color(ui, is_about_broken_rule), sentence);
    }
    explanation.context?;
    let mut chosen = None;
    for &coin in explanation.avoided_by().unwrap_or_default().iter().filter(|&&coin| maze.walls.contains(coin)) {
        if ui.button(format!("Inspect the coin at {}", cell_text(coin))).clicked() {
            chosen = Some(coin);
        }
    }
    chosen = chosen.or(show_diagram(ui, explanation, maze, conflict_color));
    note(ui, diagram_key(explanation));
    egui::ScrollArea::horizontal().show(ui, |ui| show_rules(ui, explanation, maze.table.stencil()));
    chosen.or(show_causes(ui, explanation))
}

/// Says what decided each context cell, and returns the one that was clicked.
fn show_causes(ui: &mut Ui, explanation: &Explanation) -> Option<Cell> {
    let mut chosen = None;
    ui.horizontal_wrapped(|ui| {
        for context in &explanation.context_cells {
            if let Some(decision) = context.decision
                && ui.small_button(format!("{}: {}", context.letter, decision.title())).clicked()
            {
                chosen = Some(context.cell);
            }
        }
    });
    chosen
}

/// Paints the cell among its context, and shrinks it if the panel is too narrow. Returns the cell that was clicked.
fn show_diagram(ui: &mut Ui, explanation: &Explanation, maze: &Maze, conflict_color: Rgb) -> Option<Cell> {
    let label_color = (!maze.grid().is_2d()).then_some(LAYER_LABEL_COLOR);
    let plates = PlateStyle { color: PLATE_COLOR, label_color, font: Default::default() };
    let diagram = Diagram::of_context(explanation, DiagramDetail::Full, conflict_color, plates);
    let scale = DIAGRAM_TEXT_SIZE.min(f64::from(ui.available_width()) / diagram.size.x);
    let (area, response) = ui.allocate_exact_size(to_egui(diagram.size * scale), Sense::click());
    paint(ui.painter(), &diagram.drawing, area.min, scale);
    let pointer = from_egui(response.hover_pos()? - area.min) / scale;
    let cell = diagram.cell_at(pointer).filter(|&cell| maze.walls.contains(cell) && cell != explanation.cell)?;
    response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked().then_some(cell)
}

/// Says what the diagram's colours and marks mean.
fn diagram_key(explanation: &Explanation) -> String {
    let mut key = String::from("Dark: wall. Light: open. x: this cell. A click on another inspects it.");
    if explanation.cells_read().any(|context| context.is_outside) {
        key += " Hatched: outside the maze.";
    }
    // The user chooses the colour of conflicts, so it is not named.
    if !explanation.broken.is_empty() {
        key += " Ringed in the colour of conflicts: read by the broken rule.";
    }
    if explanation.avoided_by().is_some() {
        key += " Green, here and in the views: the coin, and the cells that it would change.";
    }
    if explanation.saved_cell().is_some() {
        key += " Ringed in pink: read by the derived rule. The pink cell marked ! is the one that it saves.";
    }
    key
}

/// Lists the rules that match, with their symbols lined up under the context.
fn show_rules(ui: &mut Ui, explanation: &Explanation, stencil: &Stencil) {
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

/// Lists the contexts in which conflicts occur, the most frequent first.
fn show_contexts(ui: &mut Ui, explorer: &mut Explorer, maze: &Maze) {
    heading(ui, "Conflict contexts");
    let Some(mut counts) = explorer.on_screen.as_ref().and_then(|on_screen| on_screen.contexts.value.clone()) else {
        note(ui, "Counting…");
        return;
    };
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    if counts.len() > MAX_LISTED_CONTEXTS {
        note(ui, format!("These are the {MAX_LISTED_CONTEXTS} that occur most."));
        counts.truncate(MAX_LISTED_CONTEXTS);
    }
    egui::ScrollArea::horizontal().id_salt("contexts").show(ui, |ui| {
        explorer.edit_style(|style| show_context_switches(ui, maze, counts, &mut style.conflict_contexts));
    });
}

fn show_context_switches(ui: &mut Ui, maze: &Maze, counts: Vec<(Context, u64)>, chosen: &mut Vec<Context>) {
    ui.horizontal(|ui| {
        note(ui, "Tick contexts to mark only their conflicts.");
        if !chosen.is_empty() && ui.small_button("All").clicked() {
            chosen.clear();
        }
    });
    egui::Grid::new("contexts").spacing([12.0, 2.0]).show(ui, |ui| {
        for (context, count) in counts {
            let mut is_chosen = chosen.contains(&context);
            let label = RichText::new(maze.table.stencil().format_context(context)).monospace();
            if ui.checkbox(&mut is_chosen, label).changed() {
                chosen.retain(|&other| other != context);
                if is_chosen {
                    chosen.push(context);
                }
            }
            ui.label(format_count(count));
            note(ui, describe_broken_invariants(maze, context));
            ui.end_row();
        }
    });
}

/// Names the invariants that the table's value for a context breaks.
fn describe_broken_invariants(maze: &Maze, context: Context) -> String {
    let is_wall = maze.table.entry(context).value() == Some(true);
    let broken = invariants_against(&maze.table, [context, 0], is_wall);
    let titles: Vec<_> = broken.iter().map(|group| group.title()).collect();
    let verb = if maze.source.is_imported() { "may break" } else { "breaks" };
    format!("{verb} {}", titles.join(", "))
}
