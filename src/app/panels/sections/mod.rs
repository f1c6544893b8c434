//! The section panes, which show the layers through the crosshair and help to find the way while flying.

mod header;
mod key;
mod overlay;
mod pane;
mod projection;
mod zoom;

use std::collections::HashMap;

use egui::{Rect, Ui, UiBuilder, vec2};

use super::widgets::{Button, Segment, segments, setting_switch, switch, unless_posing};
use crate::analysis::Explanation;
use crate::app::actions::{Action, Explorer};
use crate::app::state::{Arrangement, SectionId};
use crate::app::theme::{self, Icon};
use crate::maze::{Cell, Maze, cell_text};
use crate::scene::Key;
use header::SaveOptions;
use pane::SectionPane;
use zoom::SectionZoom;

/// The space between panes, in points.
const GAP: f32 = 6.0;
/// Panes that are no larger than this, in points, are left empty.
const MIN_PANE_SIZE: egui::Vec2 = vec2(60.0, 50.0);

/// What the section panes keep from one frame to the next.
#[derive(Default)]
pub struct SectionPanes {
    zoom: SectionZoom,
    panes: HashMap<SectionId, SectionPane>,
    save_options: SaveOptions,
    /// The height that the key had in the last pass.
    key_height: f32,
}

/// Fills the `ui`, and returns the rectangle that it leaves for the 3D view, if it leaves one.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, panes: &mut SectionPanes) -> Option<Rect> {
    ui.add_space(5.0);
    ui.horizontal(|ui| unless_posing(ui, explorer, |ui, explorer| show_top_row(ui, explorer, &mut panes.zoom)));
    let available = ui.available_rect_before_wrap();
    let (room, key_rect) = available.split_top_bottom_at_y(available.bottom() - panes.key_height);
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

    let mut key_ui = ui.new_child(UiBuilder::new().id_salt("key").max_rect(key_rect));
    key::show(&mut key_ui, explorer, hovered.and_then(|cell| describe(explorer, cell)));
    if std::mem::replace(&mut panes.key_height, key_ui.min_rect().height()) != panes.key_height {
        ui.ctx().request_discard("the key of the sections has changed its height");
    }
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

fn show_top_row(ui: &mut Ui, explorer: &mut Explorer, zoom: &mut SectionZoom) {
    ui.spacing_mut().item_spacing.x = 2.0;
    if explorer.layout.arrangement == Arrangement::Single {
        let sections = explorer.sections();
        let segment = |&section: &SectionId| Segment {
            label: section.name(),
            tooltip: "",
            is_chosen: section == explorer.layout.section,
        };
        let options: Vec<_> = sections.iter().map(segment).collect();
        let size = vec2(56.0 * options.len() as f32, theme::CONTROL_HEIGHT);
        if let Some(index) = ui.allocate_ui(size, |ui| segments(ui, &options)).inner {
            explorer.run(Action::ChooseSection(sections[index]));
        }
    } else {
        let help = "Click a cell to select it. Drag the crosshair to move it, or elsewhere to pan. The wheel zooms, and with Shift it steps through the layers.";
        ui.label(theme::strong_text("Sections")).on_hover_text(help);
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if Button::icon(Icon::ZoomOut, "Show the whole sections").clicked(ui) {
            zoom.fit();
        }
        Button::new(Icon::Layers, "Overlays").flat().popup(ui, 250.0, |ui| show_switches(ui, explorer));
        if explorer.scene.style.show_stranded {
            Button::icon(Icon::StepForward, "Next stranded patch").run(ui, explorer, Action::GoToStrandedPatch);
        }
    });
}

fn show_switches(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit_style(|style| {
        setting_switch(ui, "Ways to other layers", Key::Ways, &mut style.passages);
        setting_switch(ui, "Ghost of the layer before", Key::Ghost, &mut style.ghost);
        setting_switch(ui, "Stranded patches", Key::ShowStranded, &mut style.show_stranded);
    });
    let mut follows_camera = explorer.crosshair.follows_camera;
    if switch(ui, "Follow the camera", "Even from outside, and while a cell is selected", &mut follows_camera).changed()
    {
        explorer.run(Action::ToggleFollowingCamera);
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
        text += &format!(", by {}", explanation.decision.title());
    }
    Some(text)
}
