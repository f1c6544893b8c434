//! The arrow that points to the maze whenever it is out of sight, with a button that brings the camera back.

use egui::{Painter, Pos2, Rect, Shape, Stroke, Ui, Vec2};
use glam::{DVec2, DVec3};

use super::displayed_view::DisplayedView;
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui, to_egui};
use crate::render::cpu::pick;
use crate::scene::layout::ViewTransform;
use crate::scene::{Cut, Scene, Show, layout, palette};

/// The view is searched for the maze with a square grid of rays, this many along each side.
const PROBES_PER_SIDE: u32 = 10;
/// A ray must cross this many cells of the clip region to count as looking into it.
const MIN_CELLS_CROSSED: usize = 5;

// These lengths are in points.
/// A maze that spans less than this is as good as lost.
const MIN_MAZE_SPAN: f64 = 12.0;
/// The arrow goes right up to a distant maze only if that is at least this far inside the view.
const MAZE_MARGIN: f32 = 30.0;
const TIP_TO_MAZE: f32 = 14.0;
const TIP_TO_EDGE: f32 = 16.0;
const TIP_TO_BUTTON: f32 = 68.0;
const ARROW_LENGTH: f32 = 60.0;
const SHAFT_WIDTH: f32 = 9.0;
const HEAD_LENGTH: f32 = 26.0;
const HEAD_HALF_WIDTH: f32 = 16.0;
const BUTTON_SIZE: Vec2 = Vec2::new(160.0, 44.0);

pub fn show(ui: &mut Ui, explorer: &mut Explorer, displayed: &DisplayedView, area: Rect) {
    if explorer.camera_transition.is_some() || is_maze_in_sight(explorer, displayed, from_egui(area.size())) {
        return;
    }
    let arrow = Arrow::to_maze(displayed, area);
    arrow.paint(ui.painter());

    let frame_maze = Action::GoToPreset(None);
    let label = format!("The maze is this way\n{} brings you back", frame_maze.key_name(&explorer.layout.keycaps));
    if ui.put(arrow.button_rect(), egui::Button::new(label)).clicked() {
        explorer.run(frame_maze);
    }
}

struct Arrow {
    tip: Pos2,
    /// The unit vector from the tail to the tip.
    direction: Vec2,
}

impl Arrow {
    /// The tip is at the maze if that is only too far off, and else at the edge of the view.
    fn to_maze(displayed: &DisplayedView, area: Rect) -> Self {
        let view = &displayed.view;
        let centre = clip_centre(&displayed.scene);
        if let Some(pixel) = view.project(centre)
            && area.shrink(MAZE_MARGIN).contains(displayed.position(pixel))
        {
            let direction = to_egui(DVec2::NEG_Y);
            return Self { tip: displayed.position(pixel) - TIP_TO_MAZE * direction, direction };
        }
        let offset = centre - view.origin;
        let offset_on_screen = DVec2::new(offset.dot(view.right), -offset.dot(view.up));
        let direction = to_egui(offset_on_screen.try_normalize().unwrap_or(DVec2::NEG_Y));
        let reach = distance_to_edge(area.size() / 2.0 - Vec2::splat(TIP_TO_EDGE), direction).max(0.0);
        Self { tip: area.center() + direction * reach, direction }
    }

    fn paint(&self, painter: &Painter) {
        let Self { tip, direction } = *self;
        let fill = color(palette::SELECTION);
        let neck = tip - HEAD_LENGTH * direction;
        let tail = tip - ARROW_LENGTH * direction;
        let sideways = HEAD_HALF_WIDTH * direction.rot90();
        // The shaft reaches one point into the head, so that no gap shows.
        painter.line_segment([neck + direction, tail], Stroke::new(SHAFT_WIDTH, fill));
        painter.add(Shape::convex_polygon(vec![tip, neck + sideways, neck - sideways], fill, Stroke::NONE));
    }

    /// The place for the button, just behind the tail.
    fn button_rect(&self) -> Rect {
        let near_edge = self.tip - TIP_TO_BUTTON * self.direction;
        let centre = near_edge - self.direction * distance_to_edge(BUTTON_SIZE / 2.0, self.direction);
        Rect::from_center_size(centre, BUTTON_SIZE)
    }
}

/// The distance from the centre of a rectangle to its edge, along a unit vector.
fn distance_to_edge(half_size: Vec2, direction: Vec2) -> f32 {
    (half_size / direction.abs()).min_elem()
}

fn is_maze_in_sight(explorer: &Explorer, displayed: &DisplayedView, size: DVec2) -> bool {
    let DisplayedView { scene, view, .. } = displayed;
    let centre = clip_centre(scene);
    let view_rect = crate::geometry::Rect::from_size(size);
    if view.project(centre).is_some_and(|pixel| view_rect.contains(pixel)) {
        let diagonal = scene.clip_region().bounds().size().length();
        return view.pixels_per_cell(centre) * diagonal >= MIN_MAZE_SPAN;
    }
    let Some(maze) = displayed.maze(explorer) else { return true };
    probe_pixels(size).any(|pixel| {
        // Conflicts can be so few that every probe misses them, while they and their box fill the view.
        let sees_box = scene.style.show == Show::Conflicts && looks_into_clip_region(scene, view, pixel);
        sees_box || pick(scene, &maze, view, pixel).is_some()
    })
}

/// A point among the cells that the clips and the plane leave.
fn clip_centre(scene: &Scene) -> DVec3 {
    let corners = Cut { grown: None, ..scene.cut }.clip_region(scene.extent()).corners();
    if corners.is_empty() { layout::maze_centre(scene) } else { corners.iter().sum::<DVec3>() / corners.len() as f64 }
}

/// The centres of the squares of a grid over a view of this size.
fn probe_pixels(size: DVec2) -> impl Iterator<Item = DVec2> {
    (0..PROBES_PER_SIDE.pow(2)).map(move |index| {
        let column = f64::from(index % PROBES_PER_SIDE);
        let row = f64::from(index / PROBES_PER_SIDE);
        (DVec2::new(column, row) + 0.5) / f64::from(PROBES_PER_SIDE) * size
    })
}

fn looks_into_clip_region(scene: &Scene, view: &ViewTransform, pixel: DVec2) -> bool {
    let clip = scene.clip_region();
    let mut crossed = view.cells_behind(pixel, &clip).filter(|&(cell, _)| clip.contains(cell));
    crossed.nth(MIN_CELLS_CROSSED - 1).is_some()
}
