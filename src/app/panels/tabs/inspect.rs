//! The Inspect tab: why the selected cell is what it is, and the list of conflict contexts.

use egui::{Align2, Color32, FontId, Rect, RichText, Sense, Stroke, StrokeKind, Ui};

use crate::analysis::{ContextCell, Explanation, invariants_against};
use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::panels::widgets::{action_button, field, grouped, heading, key_button, note};
use crate::app::values::SaveRequest;
use crate::axis::Axis;
use crate::export::FigureFormat;
use crate::maze::{Cell, Maze, cell_text};
use crate::named::Named;
use crate::rules::{Context, Decision, Stencil};
use crate::scene::{Key, Rgb, palette};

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
        Some(explanation) => {
            show_explanation(ui, &explanation, &maze, explorer.scene.style.conflict_color);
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

fn show_explanation(ui: &mut Ui, explanation: &Explanation, maze: &Maze, conflict_color: Rgb) {
    ui.heading(RichText::new(format!("{}: {}", cell_text(explanation.cell), explanation.kind())).strong());
    for (index, sentence) in explanation.sentences.iter().enumerate() {
        // There is a sentence for each broken invariant, and those come first.
        let is_about_broken_rule = index < explanation.broken.len();
        ui.colored_label(text_color(ui, is_about_broken_rule), sentence);
    }
    if explanation.context.is_none() {
        return;
    }
    let stencil = maze.table.stencil();
    let squares = squares(explanation, conflict_color);
    let mut layers: Vec<_> = squares.iter().map(|square| square.cell[2]).collect();
    layers.sort_unstable();
    layers.dedup();
    let span = 1 + extent(&squares, Axis::X).count();
    let side = (ui.available_width() / span as f32).clamp(12.0, 30.0);
    for row in layers.chunks((ui.available_width() / (side * span as f32)).max(1.0) as usize) {
        ui.horizontal_top(|ui| {
            for &z in row {
                ui.vertical(|ui| show_layer(ui, &squares, z, side));
                ui.add_space(14.0);
            }
        });
    }
    let ring = match explanation.saved_cell() {
        Some(_) => " Ringed: read by the derived rule, which saves the cell marked !",
        None if explanation.broken.is_empty() => "",
        None => " Ringed: read by the broken rule.",
    };
    note(ui, format!("Dark: wall. Light: open. Hatched: outside the maze.{ring}"));

    egui::ScrollArea::horizontal().show(ui, |ui| show_rules(ui, explanation, stencil));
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
            ui.label(rule.term.group.title());
            ui.label(RichText::new(rule.term.rule.to_string()).monospace().color(tint));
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

struct Square {
    cell: Cell,
    letter: char,
    fill: Rgb,
    is_outside: bool,
    ring: Option<Rgb>,
}

fn squares(explanation: &Explanation, conflict_color: Rgb) -> Vec<Square> {
    let fill = |is_wall| if is_wall { palette::DARK } else { palette::WHITE };
    let derived = palette::DECISIONS[Decision::Derived as usize];
    let foreseen = explanation
        .derived_match
        .iter()
        .filter(|_| explanation.saved_cell().is_some())
        .flat_map(|derived_match| &derived_match.cells);
    let read = explanation.cells_read().map(|&ContextCell { cell, letter, is_wall, is_outside, is_in_broken_rule }| {
        let ring = foreseen.clone().any(|other| other.cell == cell).then_some(derived);
        Square {
            cell,
            letter,
            fill: fill(is_wall),
            is_outside,
            ring: is_in_broken_rule.then_some(conflict_color).or(ring),
        }
    });
    let itself = Square {
        cell: explanation.cell,
        letter: 'x',
        fill: fill(explanation.is_wall),
        is_outside: false,
        ring: Some(palette::SELECTION),
    };
    let saved =
        explanation.saved_cell().map(|cell| Square { cell, letter: '!', fill: derived, is_outside: false, ring: None });
    read.chain([itself]).chain(saved).collect()
}

fn extent(squares: &[Square], axis: Axis) -> std::ops::RangeInclusive<i32> {
    let [low, high] = [i32::min, i32::max].map(|pick| squares.iter().map(|square| square.cell[axis]).reduce(pick));
    low.unwrap_or(0)..=high.unwrap_or(0)
}

/// The squares of one layer, as they lie seen from above.
fn show_layer(ui: &mut Ui, squares: &[Square], z: i32, side: f32) {
    let [across, down] = [Axis::X, Axis::Y].map(|axis| extent(squares, axis));
    note(ui, format!("z = {z}"));
    let (area, _) = ui.allocate_exact_size(
        egui::vec2(across.clone().count() as f32, down.clone().count() as f32) * side,
        Sense::hover(),
    );
    ui.painter().rect_filled(area.expand(2.0), 3.0, Color32::from_rgb(84, 92, 106));
    for &Square { cell: [x, y, _], letter, fill, is_outside, ring } in
        squares.iter().filter(|square| square.cell[2] == z)
    {
        let corner = area.min + egui::vec2((x - across.start()) as f32, (y - down.start()) as f32) * side;
        let square = Rect::from_min_size(corner, egui::Vec2::splat(side)).shrink(1.0);
        let [fill, ink] = [fill, if fill == palette::WHITE { palette::INK } else { palette::WHITE }].map(color);
        let painter = ui.painter().with_clip_rect(square);
        painter.rect_filled(square, 0.0, fill);
        for start in (-4..4i8)
            .filter(|_| is_outside)
            .map(|stripe| square.left_bottom() + egui::vec2(f32::from(stripe) * 7.0, 0.0))
        {
            painter.line_segment([start, start + egui::vec2(side, -side)], Stroke::new(1.0, Color32::from_gray(135)));
        }
        painter.rect_stroke(
            square,
            0.0,
            ring.map_or(Stroke::NONE, |ring| Stroke::new(side / 10.0, color(ring))),
            StrokeKind::Inside,
        );
        painter.text(
            square.center(),
            Align2::CENTER_CENTER,
            letter,
            FontId::proportional((side / 2.0).max(9.0).round()),
            ink,
        );
    }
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
            ui.label(grouped(count));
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
