//! Places the panels in rows, each with its label beneath it. One unit is one point.

use glam::DVec2;

use super::legend::draw_shared_legend;
use super::panel::Panel;
use crate::drawing::Drawing;
use crate::error::{Result, require};
use crate::geometry::Rect;
use crate::scene::layout::LINE_PITCH;
use crate::scene::{Annotation, Composition, PANEL_GAP, POINTS_PER_INCH, Scene};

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
        let page_width = composition.width();
        let width = (composition.panel_width() / step).floor().max(1.0) * step;
        let columns = composition.column_count();

        let labels: Vec<_> =
            panels.iter().enumerate().map(|(index, panel)| panel.label_lines(composition, index, width / em)).collect();
        let label_height = |row: &[Vec<String>]| {
            let lines = row.iter().map(Vec::len).max().unwrap_or_default();
            em * (LABEL_GAP + lines as f64 * LINE_PITCH + ROW_GAP)
        };
        let legend_panels = if figure.has(Annotation::Legend) { panels } else { &[] };
        let (legend, legend_ems) = draw_shared_legend(legend_panels, figure, page_width / em);
        let text_height = labels.chunks(columns).map(label_height).sum::<f64>() + legend_ems * em;

        let fixed_height = figure.height.fixed().map(|height| height.inches(figure.dpi) * POINTS_PER_INCH);
        let mut heights: Vec<_> = panels.iter().map(|panel| panel.natural_height(composition, width)).collect();
        let row_height = |row: &[f64]| row.iter().copied().fold(0.0, f64::max);
        let rows_height = |heights: &[f64]| heights.chunks(columns).map(row_height).sum::<f64>();
        if let Some(room) = fixed_height.map(|height| height - text_height) {
            let scale = (room / rows_height(&heights)).min(1.0);
            require!(
                room >= MIN_PANEL_HEIGHT * em * labels.chunks(columns).len() as f64,
                "the text leaves no room for the panels; choose a greater height, or a smaller font size"
            );
            let limits: Vec<_> = heights.chunks(columns).map(|row| scale * row_height(row)).collect();
            for (index, height) in heights.iter_mut().enumerate() {
                *height = height.min(limits[index / columns]);
            }
        }

        let used_height = rows_height(&heights) + text_height;
        let size = DVec2::new(page_width, fixed_height.unwrap_or(used_height));
        let mut grid = Self { places: Vec::new(), text: Drawing::default(), size };
        let mut top = (size.y - used_height) / 2.0;
        let pitch = composition.panel_width() + PANEL_GAP * em;
        for (row, row_panels) in panels.chunks(columns).enumerate() {
            let indices = row * columns..row * columns + row_panels.len();
            let bottom = top + row_height(&heights[indices.clone()]);
            // A last row that is not full is centred.
            let indent = (columns - row_panels.len()) as f64 * pitch / 2.0;
            for (column, index) in indices.clone().enumerate() {
                let height = snap(heights[index]).max(step);
                let corner = DVec2::new(indent + column as f64 * pitch, bottom - height).map(snap);
                let scene = panels[index].fitted(composition, width, height);
                grid.places.push((Rect::from_min_size(corner, DVec2::new(width, height)), scene));
                for (number, line) in labels[index].iter().enumerate() {
                    let below = em * (LABEL_GAP + (number as f64 + 0.5) * LINE_PITCH);
                    grid.text.text(line, DVec2::new(corner.x + width / 2.0, bottom + below), em, figure.foreground());
                }
            }
            top = bottom + label_height(&labels[indices]);
        }
        grid.text.append(&legend, DVec2::Y * (top - ROW_GAP * em / 2.0), em);
        Ok(grid)
    }
}
