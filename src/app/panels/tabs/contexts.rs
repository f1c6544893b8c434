//! The contexts in which the maze has conflicts, as diagrams that filter the marks.

use egui::{RichText, Ui};

use crate::analysis::invariants_against;
use crate::app::actions::Explorer;
use crate::app::panels::widgets::{Pattern, note, pattern_card};
use crate::app::state::format_count;
use crate::app::theme;
use crate::drawing::CellTones;
use crate::maze::Maze;
use crate::rules::Context;

const MAX_LISTED_CONTEXTS: usize = 100;

/// Lists the contexts, the most frequent first.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, maze: &Maze) {
    let Some(mut counts) = explorer.on_screen.as_ref().and_then(|on_screen| on_screen.contexts.value.clone()) else {
        note(ui, "Counting…");
        return;
    };
    counts.retain(|&(context, count)| count > 0 || explorer.scene.style.conflict_contexts.contains(&context));
    if counts.is_empty() {
        note(ui, "This maze has none.");
        return;
    }
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let limit = if counts.len() > MAX_LISTED_CONTEXTS {
        format!(" These are the {MAX_LISTED_CONTEXTS} commonest.")
    } else {
        String::new()
    };
    counts.truncate(MAX_LISTED_CONTEXTS);
    note(
        ui,
        format!("The earlier cells that lead to a conflict, and how often. Click some to mark only those.{limit}"),
    );

    let tones = CellTones::of_view(&explorer.scene);
    let stencil = maze.table.stencil();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(4.0);
        explorer.edit_style(|style| {
            for (context, count) in counts {
                let is_chosen = style.conflict_contexts.contains(&context);
                let name = stencil.format_context(context);
                let pattern = Pattern::of_context(stencil, context, style.conflict_color, tones);
                let fill = if is_chosen { theme::CHOSEN } else { theme::BUTTON };
                let card = pattern_card(ui, &pattern, &name, &format_count(count), is_chosen, fill).on_hover_ui(|ui| {
                    ui.label(RichText::new(&name).monospace());
                    ui.label(describe_broken_invariants(maze, context));
                });
                if card.clicked() && is_chosen {
                    style.conflict_contexts.retain(|&other| other != context);
                } else if card.clicked() {
                    style.conflict_contexts.push(context);
                }
            }
        });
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
