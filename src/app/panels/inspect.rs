//! Why the selected cell is what it is, and the list of conflict contexts.

use egui::{Align2, Color32, FontId, Rect, RichText, Sense, Stroke, StrokeKind, Ui};

use super::widgets::{action_button, field, grouped, heading, key_button, note};
use crate::analysis::{Explanation, invariants_against};
use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::values::Saving;
use crate::export::FigureFormat;
use crate::maze::{Cell, Maze, cell_text};
use crate::named::Named;
use crate::rules::Context;
use crate::scene::{Key, Rgb, palette};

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
            ui.horizontal(|ui| {
                ui.label("Save as a figure");
                for format in FigureFormat::OFFERED {
                    action_button(
                        ui,
                        explorer,
                        &format!(".{}", format.name()),
                        Action::Save(Saving::Explanation(format)),
                    );
                }
            });
        }
        None => note(ui, "Click a cell, in the view or in a section, to see why it is what it is."),
    }
    ui.separator();
    show_contexts(ui, explorer, &maze);
}

fn show_explanation(ui: &mut Ui, explanation: &Explanation, maze: &Maze, conflict_color: Rgb) {
    let alarm = ui.visuals().error_fg_color;
    ui.heading(RichText::new(format!("{}: {}", cell_text(explanation.cell), explanation.kind())).strong());
    for (index, sentence) in explanation.sentences.iter().enumerate() {
        ui.colored_label(if index < explanation.broken.len() { alarm } else { ui.visuals().text_color() }, sentence);
    }
    let Some(context) = explanation.context else { return };
    let stencil = maze.table.stencil();
    ui.horizontal_top(|ui| {
        let depths: &[i32] = if maze.recipe.is_flat() { &[0] } else { &[-1, 0] };
        for &depth in depths {
            ui.vertical(|ui| show_layer(ui, explanation, depth, conflict_color));
            ui.add_space(14.0);
        }
    });
    let ring = if explanation.broken.is_empty() { "" } else { " Ringed: read by the broken rule." };
    note(ui, format!("Dark: wall. Light: open. Hatched: outside the maze.{ring}"));

    egui::Grid::new("matching rules").spacing([10.0, 3.0]).show(ui, |ui| {
        for (label, text) in [("", stencil.letters()), ("context", stencil.format_context(context))] {
            ui.label(label);
            ui.monospace(text);
            ui.end_row();
        }
        for rule in &explanation.rules {
            let tint = if rule.is_opposed { alarm } else { ui.visuals().text_color() };
            ui.label(rule.term.group.title());
            ui.label(RichText::new(rule.term.rule.to_string()).monospace().color(tint));
            ui.colored_label(tint, rule.fate());
            ui.end_row();
        }
    });
}

/// The context cells of the layer `depth` below the cell's own, as they lie seen from above.
fn show_layer(ui: &mut Ui, explanation: &Explanation, depth: i32, conflict_color: Rgb) {
    const SIDE: f32 = 30.0;
    let relative = |cell: Cell| [0, 1, 2].map(|axis| cell[axis] - explanation.cell[axis]);
    let offsets = || explanation.context_cells.iter().map(|context| relative(context.cell)).chain([[0; 3]]);
    let [low, high] =
        [i32::min, i32::max].map(|pick| [0, 1].map(|axis| offsets().map(|offset| offset[axis]).fold(0, pick)));
    note(ui, format!("{}, z = {}", if depth == 0 { "Its layer" } else { "Layer above" }, explanation.cell[2] + depth));
    let size = egui::vec2((high[0] - low[0] + 1) as f32, (high[1] - low[1] + 1) as f32) * SIDE;
    let (area, _) = ui.allocate_exact_size(size, Sense::hover());
    ui.painter().rect_filled(area.expand(2.0), 3.0, Color32::from_rgb(84, 92, 106));

    let contexts = explanation.context_cells.iter().map(|context| {
        (
            context.cell,
            context.letter,
            context.is_wall,
            context.is_outside,
            context.is_in_broken_rule.then_some(conflict_color),
        )
    });
    let itself = (explanation.cell, 'x', explanation.is_wall, false, Some(palette::SELECTION));
    for (cell, letter, is_wall, is_outside, ring) in
        contexts.chain([itself]).filter(|(cell, ..)| relative(*cell)[2] == depth)
    {
        let [x, y, _] = relative(cell);
        let corner = area.min + egui::vec2((x - low[0]) as f32, (y - low[1]) as f32) * SIDE;
        let square = Rect::from_min_size(corner, egui::Vec2::splat(SIDE)).shrink(1.0);
        let [fill, ink] =
            if is_wall { [palette::DARK, palette::WHITE] } else { [palette::WHITE, palette::INK] }.map(color);
        let painter = ui.painter().with_clip_rect(square);
        painter.rect_filled(square, 0.0, fill);
        for start in (-4..4i8)
            .filter(|_| is_outside)
            .map(|stripe| square.left_bottom() + egui::vec2(f32::from(stripe) * 7.0, 0.0))
        {
            painter.line_segment([start, start + egui::vec2(SIDE, -SIDE)], Stroke::new(1.0, Color32::from_gray(135)));
        }
        painter.rect_stroke(
            square,
            0.0,
            ring.map_or(Stroke::NONE, |ring| Stroke::new(3.0, color(ring))),
            StrokeKind::Inside,
        );
        painter.text(square.center(), Align2::CENTER_CENTER, letter, FontId::proportional(15.0), ink);
    }
}

fn show_contexts(ui: &mut Ui, explorer: &mut Explorer, maze: &Maze) {
    heading(ui, "Conflict contexts");
    let Some(mut counts) = explorer.on_screen.as_ref().and_then(|on_screen| on_screen.contexts.value.clone()) else {
        return note(ui, "Counting…");
    };
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    explorer.edit_style(|style| show_context_switches(ui, maze, counts, &mut style.conflict_contexts));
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
            if ui
                .checkbox(&mut is_chosen, RichText::new(maze.table.stencil().format_context(context)).monospace())
                .changed()
            {
                chosen.retain(|&other| other != context);
                chosen.extend(is_chosen.then_some(context));
            }
            ui.label(grouped(count));
            let broken = invariants_against(&maze.table, context, maze.table.entry(context).value() == Some(true));
            note(ui, format!("breaks {}", broken.iter().map(|group| group.title()).collect::<Vec<_>>().join(", ")));
            ui.end_row();
        }
    });
}
