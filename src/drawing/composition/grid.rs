//! Places the panels in rows, each with its label beneath it. One unit is one point.

use glam::DVec2;

use super::legend::draw_shared_legend;
use super::panel::Panel;
use super::slots::{Slot, slots};
use crate::drawing::Drawing;
use crate::error::{Result, require};
use crate::geometry::Rect;
use crate::scene::layout::{LINE_PITCH, ViewTransform, camera_pose, maze_centre};
use crate::scene::{Annotation, Composition, POINTS_PER_INCH, Scene};

// These three are in ems.
const LABEL_GAP: f64 = 0.2;
const ROW_GAP: f64 = 0.6;
const MIN_PANEL_HEIGHT: f64 = 4.0;

pub struct PanelGrid {
    /// Where each panel goes, with the scene that fills that rectangle.
    pub places: Vec<(Rect, Scene)>,
    /// The labels and the legend.
    pub text: Drawing,
    pub size: DVec2,
}

impl PanelGrid {
    /// Every side of a panel lies on a multiple of `step`, so that an image in it can keep its pixels.
    pub fn new(composition: &Composition, panels: &[Panel<'_>], step: f64) -> Result<Self> {
        let snap = |length: f64| (length / step).round() * step;
        let figure = &composition.figure;
        let em = composition.font_size();
        let mut slots = slots(composition, panels);
        for slot in &mut slots {
            slot.width = (slot.width / step + 1e-6).floor().max(1.0) * step;
        }
        let label = |index: usize| panels[index].label_lines(composition, index, slots[index].width / em);
        let labels: Vec<_> = (0..panels.len()).map(label).collect();
        let mut rows = rows(composition, panels, &slots, &labels);
        let legend_panels = if figure.has(Annotation::Legend) { panels } else { &[] };
        let (legend, legend_ems) = draw_shared_legend(legend_panels, figure, composition.width() / em);

        let text_height = rows.iter().map(|row| row.label_height).sum::<f64>() + legend_ems * em;
        let panels_height = |rows: &[Row]| rows.iter().map(|row| row.height).sum::<f64>();
        let fixed_height = figure.height.fixed().map(|height| height.inches(figure.dpi) * POINTS_PER_INCH);
        if let Some(room) = fixed_height.map(|height| height - text_height) {
            require!(
                room >= MIN_PANEL_HEIGHT * em * rows.len() as f64,
                "the text leaves no room for the panels; choose a greater height, or a smaller font size"
            );
            let scale = (room / panels_height(&rows)).min(1.0);
            for row in &mut rows {
                row.height *= scale;
            }
        }

        let used_height = panels_height(&rows) + text_height;
        let size = DVec2::new(composition.width(), fixed_height.unwrap_or(used_height));
        let top_of = |row: usize| (size.y - used_height) / 2.0 + rows[..row].iter().map(Row::pitch).sum::<f64>();
        let mut grid = Self { places: Vec::new(), text: Drawing::default(), size };
        for ((panel, slot), lines) in panels.iter().zip(&slots).zip(labels) {
            let corner = DVec2::new(slot.left, top_of(slot.rows.start)).map(snap);
            let height = snap(height_of(&rows[slot.rows.clone()])).max(step);
            let rect = Rect::from_min_size(corner, DVec2::new(slot.width, height));
            grid.places.push((rect, panel.fitted(composition, slot.width, height)));
            for (number, line) in lines.into_iter().enumerate() {
                let below = em * (LABEL_GAP + (number as f64 + 0.5) * LINE_PITCH);
                grid.text.text(line, rect.centre().with_y(rect.max.y + below), em, figure.foreground());
            }
        }
        grid.match_scales(panels);
        grid.text.append(&legend, DVec2::Y * (top_of(rows.len()) - ROW_GAP * em / 2.0), em);
        Ok(grid)
    }

    /// Gives like views of like mazes one scale, where a label or a row's height would make them differ a little.
    fn match_scales(&mut self, panels: &[Panel<'_>]) {
        /// A panel that is smaller than this is meant to be.
        const MIN_RATIO: f64 = 0.75;
        let framed = self.places.iter_mut().zip(panels).filter(|(_, panel)| panel.frames_whole_maze());
        let measured = |scene: &Scene| {
            let view = ViewTransform::of_page(scene);
            (scene.fully_grown_region().cells, view.forward, view.pixels_per_cell(maze_centre(scene)))
        };
        let scenes: Vec<_> = framed.map(|((_, scene), _)| scene).collect();
        let views: Vec<_> = scenes.iter().map(|scene| measured(scene)).collect();
        for (scene, &(cells, forward, own)) in scenes.into_iter().zip(&views) {
            let alike = views.iter().filter(|other| other.0 == cells && other.1.abs_diff_eq(forward, 1e-3));
            let ratio = alike.map(|other| other.2 / own).filter(|&ratio| ratio >= MIN_RATIO).fold(1.0, f64::min);
            let mut pose = camera_pose(scene);
            pose.eye -= forward * pose.distance() * (1.0 / ratio - 1.0);
            scene.camera.place(pose);
        }
    }
}

#[derive(Clone, Default)]
struct Row {
    height: f64,
    /// The room beneath the row.
    label_height: f64,
}

impl Row {
    fn pitch(&self) -> f64 {
        self.height + self.label_height
    }
}

/// The height of a panel that spans these rows.
fn height_of(rows: &[Row]) -> f64 {
    rows.iter().map(Row::pitch).sum::<f64>() - rows.last().map_or(0.0, |row| row.label_height)
}

/// Each row is as high as its tallest panel needs.
fn rows(composition: &Composition, panels: &[Panel<'_>], slots: &[Slot], labels: &[Vec<String>]) -> Vec<Row> {
    let em = composition.font_size();
    let mut rows = vec![Row::default(); slots.iter().map(|slot| slot.rows.end).max().unwrap_or(0)];
    for (slot, lines) in slots.iter().zip(labels) {
        let room = &mut rows[slot.rows.end - 1].label_height;
        *room = room.max(em * (LABEL_GAP + lines.len() as f64 * LINE_PITCH + ROW_GAP));
    }
    // A panel that spans rows adds only what those still lack.
    let mut order: Vec<_> = panels.iter().zip(slots).collect();
    order.sort_by_key(|(panel, slot)| (slot.rows.len(), panel.is_close_up()));
    for (panel, slot) in order {
        let own_rows = &mut rows[slot.rows.clone()];
        let needed = if panel.is_close_up() {
            // It can do with a flatter frame.
            let width = slot.width.min(composition.width() * 0.6);
            panel.natural_height(composition, width) * if own_rows[0].height > 0.0 { 0.8 } else { 1.0 }
        } else {
            panel.natural_height(composition, slot.width)
        };
        let lacking = (needed - height_of(own_rows)).max(0.0) / own_rows.len() as f64;
        for row in own_rows {
            row.height += lacking;
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::maze::Maze;
    use crate::progress::Progress;
    use crate::scene::layout::resolve_defaults;
    use crate::testing::scene;

    #[test]
    fn a_label_does_not_make_one_of_two_like_views_smaller() {
        let scenes =
            [&[("label", "3,3,0:a conflict")][..], &[]].map(|set| resolve_defaults(&scene(set), None).unwrap());
        let maze = Maze::of(&scenes[0].source).unwrap();
        let panels = scenes.each_ref().map(|scene| Panel::new(scene, &maze, &[], &Progress::default()).unwrap());
        let grid = PanelGrid::new(&Composition::new(scenes.to_vec()).unwrap(), &panels, 0.01).unwrap();
        let scale = |(_, scene): &(Rect, Scene)| ViewTransform::of_page(scene).pixels_per_cell(maze_centre(scene));
        let ratio = scale(&grid.places[0]) / scale(&grid.places[1]);
        assert!((ratio - 1.0).abs() < 0.005, "{ratio}");
    }
}
