//! The sections through the crosshair, which are also the map while flying.

mod header;
mod overlay;
mod pane;
mod projection;

use egui::{Rect, Ui, UiBuilder, vec2};

use super::widgets::{action_button, switch};
use crate::analysis::Explanation;
use crate::app::actions::{Action, Explorer};
use crate::app::values::{Arrangement, SectionId};
use crate::maze::{Cell, cell_text};
use crate::scene::Key;
use pane::{SectionPane, SectionZoom};

const GAP: f32 = 6.0;

#[derive(Default)]
pub struct SectionPanes {
    lens: SectionZoom,
    maps: std::collections::HashMap<SectionId, SectionPane>,
    form: header::Form,
}

/// Equal parts of a rectangle, row by row.
fn grid(whole: Rect, columns: usize, rows: usize) -> Vec<Rect> {
    let pitch = (whole.size() + vec2(GAP, GAP)) / vec2(columns as f32, rows as f32);
    let part = |index: usize| {
        Rect::from_min_size(
            whole.min + pitch * vec2((index % columns) as f32, (index / columns) as f32),
            pitch - vec2(GAP, GAP),
        )
    };
    (0..columns * rows).map(part).collect()
}

/// Fills the `ui`, and returns the place that it leaves for the 3D view, if it leaves one.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, maps: &mut SectionPanes) -> Option<Rect> {
    ui.add_space(5.0);
    ui.horizontal_wrapped(|ui| show_switches(ui, explorer, maps));
    let (whole, arrangement) = (ui.available_rect_before_wrap(), explorer.layout.arrangement);
    let (room, caption) = whole.split_top_bottom_at_y(whole.bottom() - if whole.width() < 500.0 { 32.0 } else { 20.0 });
    let sections = if arrangement == Arrangement::Single { vec![explorer.layout.section] } else { explorer.sections() };
    let (view, panes) = match (arrangement, sections.len()) {
        (Arrangement::Four, count @ (1 | 3)) => {
            let parts = grid(room, 2, count.div_ceil(2));
            (Some(parts[0]), parts[1..].to_vec())
        }
        (Arrangement::Four, count) => {
            let (view, rest) = room.split_left_right_at_fraction(1.0 / 3.0);
            (Some(view), grid(rest.with_min_x(rest.left() + GAP), 2, count / 2))
        }
        (_, count) => (None, grid(room, 1, count)),
    };

    let mut pointed = None;
    if let Some(maze) = explorer.maze().filter(|_| panes[0].width() > 60.0 && panes[0].height() > 50.0) {
        let map_size = panes[0].size() - vec2(0.0, header::HEIGHT);
        maps.lens.prepare(explorer, &sections, map_size, ui);
        for (&section, pane) in sections.iter().zip(panes) {
            let (head, body) = pane.split_top_bottom_at_y(pane.top() + header::HEIGHT);
            let map = maps.maps.entry(section).or_default();
            let in_sight = map.in_sight;
            let layout = egui::Layout::left_to_right(egui::Align::Center);
            header::show(
                &mut ui.new_child(UiBuilder::new().id_salt(section).max_rect(head).layout(layout)),
                explorer,
                &mut maps.form,
                section,
                in_sight,
            );
            pointed = pointed.or(map.show(ui, explorer, &mut maps.lens, &maze, section, body));
            if ui.rect_contains_pointer(pane) {
                explorer.set_section_pointed_at(true);
                if section != explorer.layout.section
                    && ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO || input.pointer.any_pressed())
                {
                    explorer.run(Action::ChooseSection(section));
                }
            }
        }
    }
    let text = pointed.and_then(|cell| describe(explorer, cell));
    let text = egui::RichText::new(
        text.unwrap_or("Click selects · drag the crosshair, or pan · wheel zooms · ↑ ↓ step".into()),
    )
    .small();
    ui.new_child(UiBuilder::new().max_rect(caption.with_min_y(caption.top() + 3.0))).add(egui::Label::new(text).wrap());
    ui.take_available_space();
    view
}

fn show_switches(ui: &mut Ui, explorer: &mut Explorer, maps: &mut SectionPanes) {
    ui.spacing_mut().item_spacing = vec2(5.0, 3.0);
    if explorer.layout.arrangement == Arrangement::Single {
        for section in explorer.sections() {
            if ui.add(egui::Button::new(section.name()).selected(section == explorer.layout.section)).clicked() {
                explorer.run(Action::ChooseSection(section));
            }
        }
        ui.separator();
    }
    explorer.edit_style(|style| {
        switch(ui, "Ways", Key::Ways, &mut style.ways);
        switch(ui, "Ghost", Key::Ghost, &mut style.ghost);
        switch(ui, "Stranded", Key::ShowStranded, &mut style.show_stranded);
    });
    if explorer.scene.style.show_stranded {
        action_button(ui, explorer, "Next patch", Action::GoToStrandedPatch);
    }
    let follows = ui.checkbox(&mut explorer.crosshair.follows_camera.clone(), "Follow the camera");
    if follows.on_hover_text("Even from outside, and while a cell is selected").changed() {
        explorer.run(Action::ToggleFollowingCamera);
    }
    if ui.button("Fit").on_hover_text("Show the whole sections").clicked() {
        maps.lens.fit();
    }
}

fn describe(explorer: &Explorer, cell: Cell) -> Option<String> {
    let maze = explorer.maze()?;
    let explanation = Explanation::of(&maze, cell).ok()?;
    let stranded = if maze.is_stranded(cell) { ", stranded" } else { "" };
    let decision = (!explanation.is_imported).then(|| format!("; decided by: {}", explanation.decision.title()));
    Some(format!("{}: {}{stranded}{}", cell_text(cell), explanation.kind(), decision.unwrap_or_default()))
}
