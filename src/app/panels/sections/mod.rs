//! The section panes, which show the layers through the crosshair and help to find the way while flying.

mod header;
mod overlay;
mod pane;
mod projection;
mod zoom;

use std::collections::HashMap;

use egui::{Rect, RichText, Ui, UiBuilder, vec2};

use super::widgets::{action_button, switch};
use crate::analysis::Explanation;
use crate::app::actions::{Action, Explorer};
use crate::app::values::{Arrangement, SectionId};
use crate::maze::{Cell, Maze, cell_text};
use crate::scene::Key;
use header::SaveOptions;
use pane::SectionPane;
use zoom::SectionZoom;

/// The space between panes, in points.
const GAP: f32 = 6.0;
/// Panes that are no larger than this, in points, are left empty.
const MIN_PANE_SIZE: egui::Vec2 = vec2(60.0, 50.0);
/// Below this width, in points, the caption gets room for two lines.
const MIN_WIDTH_FOR_ONE_LINE: f32 = 500.0;
const HINT: &str = "Click selects · drag the crosshair, or pan · wheel zooms · ↑ ↓ step";

/// What the section panes keep from one frame to the next.
#[derive(Default)]
pub struct SectionPanes {
    zoom: SectionZoom,
    panes: HashMap<SectionId, SectionPane>,
    save_options: SaveOptions,
}

/// Fills the `ui`, and returns the rectangle that it leaves for the 3D view, if it leaves one.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, panes: &mut SectionPanes) -> Option<Rect> {
    ui.add_space(5.0);
    ui.horizontal_wrapped(|ui| show_switches(ui, explorer, &mut panes.zoom));
    let available = ui.available_rect_before_wrap();
    let caption_height = if available.width() < MIN_WIDTH_FOR_ONE_LINE { 32.0 } else { 20.0 };
    let (room, caption_rect) = available.split_top_bottom_at_y(available.bottom() - caption_height);
    let arrangement = explorer.layout.arrangement;
    let sections = if arrangement == Arrangement::Single { vec![explorer.layout.section] } else { explorer.sections() };
    let (view_rect, pane_rects) = arrange(room, arrangement, sections.len());

    let mut hovered = None;
    if let Some(maze) = explorer.maze()
        && pane_rects[0].width() > MIN_PANE_SIZE.x
        && pane_rects[0].height() > MIN_PANE_SIZE.y
    {
        let body_size = pane_rects[0].size() - vec2(0.0, header::HEIGHT);
        panes.zoom.prepare(explorer, &sections, body_size, ui);
        for (&section, rect) in sections.iter().zip(pane_rects) {
            let hovered_here = panes.show_pane(ui, explorer, &maze, section, rect);
            hovered = hovered.or(hovered_here);
        }
    }

    let caption = hovered.and_then(|cell| describe(explorer, cell)).unwrap_or(HINT.into());
    let caption_ui = UiBuilder::new().max_rect(caption_rect.with_min_y(caption_rect.top() + 3.0));
    ui.new_child(caption_ui).add(egui::Label::new(RichText::new(caption).small()).wrap());
    ui.take_available_space();
    view_rect
}

impl SectionPanes {
    /// Shows one section with its header, and returns the cell under the pointer.
    fn show_pane(
        &mut self,
        ui: &mut Ui,
        explorer: &mut Explorer,
        maze: &Maze,
        section: SectionId,
        rect: Rect,
    ) -> Option<Cell> {
        let (header_rect, body_rect) = rect.split_top_bottom_at_y(rect.top() + header::HEIGHT);
        let pane = self.panes.entry(section).or_default();
        let layout = egui::Layout::left_to_right(egui::Align::Center);
        let header_ui = UiBuilder::new().id_salt(section).max_rect(header_rect).layout(layout);
        header::show(&mut ui.new_child(header_ui), explorer, &mut self.save_options, section, pane.visible_cells);
        let hovered = pane.show(ui, explorer, &mut self.zoom, maze, section, body_rect);

        if ui.rect_contains_pointer(rect) {
            explorer.set_section_pointed_at(true);
            let is_pointer_active =
                ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO || input.pointer.any_pressed());
            if section != explorer.layout.section && is_pointer_active {
                explorer.run(Action::ChooseSection(section));
            }
        }
        hovered
    }
}

/// Divides the room into a rectangle for the 3D view, if it shares the room, and one for each of `count` panes.
fn arrange(room: Rect, arrangement: Arrangement, count: usize) -> (Option<Rect>, Vec<Rect>) {
    match (arrangement, count) {
        (Arrangement::FourPanes, 1 | 3) => {
            let parts = grid(room, 2, count.div_ceil(2));
            (Some(parts[0]), parts[1..].to_vec())
        }
        (Arrangement::FourPanes, _) => {
            let (view, rest) = room.split_left_right_at_fraction(1.0 / 3.0);
            (Some(view), grid(rest.with_min_x(rest.left() + GAP), 2, count / 2))
        }
        _ => (None, grid(room, 1, count)),
    }
}

/// Equal parts of a rectangle, row by row.
fn grid(whole: Rect, columns: usize, rows: usize) -> Vec<Rect> {
    let pitch = (whole.size() + vec2(GAP, GAP)) / vec2(columns as f32, rows as f32);
    let part = |index: usize| {
        let position = vec2((index % columns) as f32, (index / columns) as f32);
        Rect::from_min_size(whole.min + pitch * position, pitch - vec2(GAP, GAP))
    };
    (0..columns * rows).map(part).collect()
}

fn show_switches(ui: &mut Ui, explorer: &mut Explorer, zoom: &mut SectionZoom) {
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
        switch(ui, "Ways", Key::Ways, &mut style.passages);
        switch(ui, "Ghost", Key::Ghost, &mut style.ghost);
        switch(ui, "Stranded", Key::ShowStranded, &mut style.show_stranded);
    });
    if explorer.scene.style.show_stranded {
        action_button(ui, explorer, "Next patch", Action::GoToStrandedPatch);
    }
    let mut follows_camera = explorer.crosshair.follows_camera;
    let checkbox = ui.checkbox(&mut follows_camera, "Follow the camera");
    if checkbox.on_hover_text("Even from outside, and while a cell is selected").changed() {
        explorer.run(Action::ToggleFollowingCamera);
    }
    if ui.button("Fit").on_hover_text("Show the whole sections").clicked() {
        zoom.fit();
    }
}

/// The caption for the cell under the pointer.
fn describe(explorer: &Explorer, cell: Cell) -> Option<String> {
    let maze = explorer.maze()?;
    let explanation = Explanation::of(&maze, cell).ok()?;
    let mut text = format!("{}: {}", cell_text(cell), explanation.kind());
    if maze.is_stranded(cell) {
        text += ", stranded";
    }
    if !explanation.is_imported {
        text += &format!("; decided by: {}", explanation.decision.title());
    }
    Some(text)
}
