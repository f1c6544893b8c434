//! The arrow that points to the maze whenever it is out of sight.

use egui::{Rect, Shape, Stroke, Ui, Vec2};
use glam::{DVec2, DVec3};

use super::displayed_view::DisplayedView;
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{color, from_egui, to_egui};
use crate::geometry::Aabb;
use crate::render::cpu::pick;
use crate::scene::layout::ViewTransform;
use crate::scene::{Cut, Scene, Show, layout, palette};

/// In points. A maze that spans less is as good as lost.
const MIN_SPAN: f64 = 12.0;
const PROBES_A_SIDE: u32 = 10;

/// A point among the cells that the clips and the plane keep.
fn middle(scene: &Scene) -> DVec3 {
    let corners = Cut { grown: None, ..scene.cut }.clip_region(scene.extent()).corners();
    if corners.is_empty() { layout::maze_centre(scene) } else { corners.iter().sum::<DVec3>() / corners.len() as f64 }
}

/// Conflicts can be so few that every probe misses them, while they and their box fill the view.
fn looks_into_box(scene: &Scene, view: &ViewTransform, pixel: DVec2) -> bool {
    const MIN_CELLS: usize = 5;
    let kept = scene.clip_region();
    view.cells_behind(pixel, &kept).filter(|&(cell, _)| kept.contains(cell)).nth(MIN_CELLS - 1).is_some()
}

fn is_in_sight(explorer: &Explorer, DisplayedView { scene, view, .. }: &DisplayedView, size: DVec2) -> bool {
    let (Aabb { min: low, max: high }, centre) = (scene.clip_region().bounds(), middle(scene));
    let is_ahead = view.project(centre).is_some_and(|pixel| pixel.cmpge(DVec2::ZERO).all() && pixel.cmple(size).all());
    if is_ahead {
        return view.pixels_per_cell(centre) * low.distance(high) >= MIN_SPAN;
    }
    let Some(maze) = explorer.maze().filter(|maze| maze.source == scene.source) else { return true };
    let mut probes = (0..PROBES_A_SIDE.pow(2))
        .map(|index| DVec2::new((index % PROBES_A_SIDE).into(), (index / PROBES_A_SIDE).into()));
    probes.any(|probe| {
        let pixel = (probe + 0.5) / f64::from(PROBES_A_SIDE) * size;
        scene.style.show == Show::Conflicts && looks_into_box(scene, view, pixel)
            || pick(scene, &maze, view, pixel).is_some()
    })
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, sight: &DisplayedView, area: Rect) {
    if explorer.camera_transition.is_some() || is_in_sight(explorer, sight, from_egui(area.size())) {
        return;
    }
    let (view, centre) = (&sight.view, middle(&sight.scene));
    let across = DVec2::new((centre - view.origin).dot(view.right), -(centre - view.origin).dot(view.up));
    // The tip is at the maze if that is only too far off, and else at the edge of the view.
    let speck = view
        .project(centre)
        .map(|pixel| sight.origin + to_egui(pixel))
        .filter(|speck| area.shrink(30.0).contains(*speck));
    let way = to_egui(across.try_normalize().filter(|_| speck.is_none()).unwrap_or(DVec2::NEG_Y));
    let reach = ((area.size() / 2.0 - Vec2::splat(16.0)) / way.abs()).min_elem().max(0.0);
    let tip = speck.map_or(area.center() + way * reach, |speck| speck - 14.0 * way);
    let (fill, neck) = (color(palette::SELECTION), tip - 26.0 * way);
    ui.painter().line_segment([neck + way, tip - 60.0 * way], Stroke::new(9.0, fill));
    ui.painter().add(Shape::convex_polygon(
        vec![tip, neck + 16.0 * way.rot90(), neck - 16.0 * way.rot90()],
        fill,
        Stroke::NONE,
    ));

    let home = Action::GoToPreset(None);
    let label = format!("The maze is this way\n{} brings you back", home.key_name(&explorer.layout.keycaps));
    let size = Vec2::new(160.0, 44.0);
    let place = Rect::from_center_size(tip - 68.0 * way - way * (size / 2.0 / way.abs()).min_elem(), size);
    if ui.put(place, egui::Button::new(label)).clicked() {
        explorer.run(home);
    }
}
