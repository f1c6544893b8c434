//! Lays out sections on a page, as a grid of equal tiles with room for titles and rulers. One unit is one cell.

use glam::DVec2;

use super::axis_plane::{AxisPlane, section_planes, section_window};
use super::oblique::oblique_plane;
use crate::drawing::annotation::Ruler;
use crate::geometry::Rect;
use crate::scene::{Annotation, Figure, Scene, layout};

/// The room for an oblique section's outline, in ems.
pub const OBLIQUE_PADDING: f64 = 0.2;
/// The space between two columns, as a fraction of a tile's width.
const COLUMN_GAP: f64 = 0.08;
const MAX_COLUMNS: usize = 256;
/// The limit on columns where each section has rulers of its own.
const MAX_MIXED_COLUMNS: usize = 3;

/// Where the sections go on the page.
pub struct Sheet {
    pub columns: usize,
    pub size: DVec2,
    /// The spare room on each side.
    pub margin: DVec2,
    /// The top left corner of the first tile.
    pub first_corner: DVec2,
    /// The step from one tile to the next, across and down.
    pitch: DVec2,
    pub text_size: f64,
    /// The text size of the sections' titles. It is zero if they have none.
    pub title_size: f64,
    pub min_text_size: f64,
}

impl Sheet {
    /// The layout of `count` sections that is nearest to the figure's shape, with few empty tiles.
    pub fn best(scene: &Scene, count: usize) -> Self {
        let max_columns = if has_mixed_sections(scene) { MAX_MIXED_COLUMNS } else { MAX_COLUMNS };
        let mut best = Self::new(scene, count, 1);
        for columns in 2..=count.min(max_columns) {
            let other = Self::new(scene, count, columns);
            if other.cost(scene, count) < best.cost(scene, count) {
                best = other;
            }
        }
        best
    }

    /// The top left corner of a tile. Tiles are numbered row by row.
    pub fn tile_corner(&self, index: usize) -> DVec2 {
        self.first_corner + self.pitch * DVec2::new((index % self.columns) as f64, (index / self.columns) as f64)
    }

    /// The number of columns that a width takes.
    pub fn tiles_spanned_by(&self, width: f64) -> usize {
        (width / self.pitch.x).ceil() as usize
    }

    /// How badly this layout suits the figure.
    fn cost(&self, scene: &Scene, count: usize) -> f64 {
        let page = scene.figure.inches(0.75);
        let used = self.size - 2.0 * self.margin;
        let aspect_error = (used.x / used.y * page.y / page.x).ln().abs();
        let empty_tiles = count.next_multiple_of(self.columns) - count;
        let shrinks_titles = scene.figure.font_size.is_some() && self.title_size < self.text_size;
        let penalty = if shrinks_titles { 100.0 } else { 0.0 };
        aspect_error + empty_tiles as f64 / count as f64 + penalty
    }

    /// The layout with so many columns. It is centred on the page, if that has a fixed height.
    fn new(scene: &Scene, count: usize, columns: usize) -> Self {
        const ITERATIONS: usize = 24;
        let figure = &scene.figure;
        let text_fraction = figure.text_size(DVec2::ONE);
        let mut sheet = Self::tight(scene, count, columns, text_fraction);
        if figure.height.fixed().is_none() {
            return sheet;
        }
        let page_around = |size: DVec2| figure.inches(1.0) * (size / figure.inches(1.0)).max_element();
        if figure.font_size.is_some() || figure.is_for_print() {
            // A sheet that is narrower than the page needs more of its width for text of a fixed size. That changes
            // the sheet's shape in turn, so this is a fixed-point iteration.
            for _ in 0..ITERATIONS {
                let fraction = text_fraction * page_around(sheet.size).x / sheet.size.x;
                sheet = Self::tight(scene, count, columns, fraction.min(1.0 / Figure::MIN_WIDTH_IN_EMS));
            }
        }
        sheet.margin = (page_around(sheet.size) - sheet.size) / 2.0;
        sheet.first_corner += sheet.margin;
        sheet.size += 2.0 * sheet.margin;
        sheet
    }

    /// The layout with no margin. `text_fraction` is the text size as a fraction of the sheet's width.
    fn tight(scene: &Scene, count: usize, columns: usize, text_fraction: f64) -> Self {
        let (tile, padding) = tile_and_padding(scene);
        let Padding { before, after, between } = padding;
        let gap = if count > 1 { COLUMN_GAP * tile.x } else { 0.0 };

        // The padding scales with the text, which scales with the width, so the width is solved for.
        let tiles_width = columns as f64 * (tile.x + gap) - gap;
        let padding_width = before.x + after.x + (columns - 1) as f64 * between.x;
        let width = tiles_width / (1.0 - text_fraction * padding_width).max(0.05);
        let text_size = text_fraction * width;

        let max_title_fraction = if scene.figure.font_size.is_some() { 0.25 } else { 0.17 };
        let min_text_size = text_size * scene.figure.min_text_size(1.0) / scene.figure.text_size(DVec2::ONE);
        let title_size = match count {
            2.. => text_size.min(tile.x * max_title_fraction).max(min_text_size),
            _ if scene.figure.has(Annotation::Layer) => text_size,
            _ => 0.0,
        };
        let pitch = tile + DVec2::new(gap, 1.9 * title_size) + between * text_size;
        let first_corner = before * text_size + DVec2::Y * 1.4 * title_size;
        let rows = count.div_ceil(columns);
        let height = first_corner.y + (rows - 1) as f64 * pitch.y + tile.y + after.y * text_size;
        let size = DVec2::new(width, height);
        Self { columns, size, margin: DVec2::ZERO, first_corner, pitch, text_size, title_size, min_text_size }
    }
}

/// The room for rulers and the footer, in ems.
struct Padding {
    /// The room on the left of the grid and above it.
    before: DVec2,
    /// The room on the right of the grid and below it.
    after: DVec2,
    /// The room between columns and between rows.
    between: DVec2,
}

/// The size of a tile that holds any of the sections, and the room that the tiles need round them.
fn tile_and_padding(scene: &Scene) -> (DVec2, Padding) {
    let mut max_start = DVec2::ZERO;
    let mut tile = DVec2::ONE;
    for range in &scene.slices.at {
        let window = Rect::from(section_window(scene, range.axis));
        max_start = max_start.max(window.min);
        tile = tile.max(window.size());
    }
    let below = bottom_ruler_height(scene);
    let mut before = DVec2::ZERO;
    let mut after = DVec2::new(0.0, below + layout::footer_height(scene));
    if let Some(bounds) = oblique_plane(scene).and_then(|oblique| oblique.page_bounds(scene.clip_region().bounds())) {
        // An oblique section has a scale bar beneath it in place of rulers.
        tile = bounds.size();
        before += OBLIQUE_PADDING;
        after += OBLIQUE_PADDING;
    } else if scene.figure.has(Annotation::Axes) {
        let number_width = scene.figure.font.width(&(max_start + tile).max_element().to_string());
        before = DVec2::new(Ruler::REACH + number_width, 0.6);
        after.x = number_width / 2.0;
    }
    after.x += label_room(scene);
    let between = if has_mixed_sections(scene) { DVec2::new(before.x, below) } else { DVec2::ZERO };
    (tile, Padding { before, after, between })
}

/// The room on the right of the sections for the user's labels, in ems. In a narrow figure they lie on the section.
pub fn label_room(scene: &Scene) -> f64 {
    const GAP: f64 = 0.6;
    const MAX_FRACTION: f64 = 0.35;
    let room = scene.label_width() + GAP;
    if scene.labels.is_empty() || room * scene.figure.text_size(DVec2::ONE) > MAX_FRACTION { 0.0 } else { room }
}

/// The room beneath a section for its ruler or scale bar, in ems.
pub fn bottom_ruler_height(scene: &Scene) -> f64 {
    if scene.figure.has(Annotation::Axes) { Ruler::REACH + 1.0 } else { 0.0 }
}

/// Whether the sections are across different axes, so that each needs rulers of its own.
pub fn has_mixed_sections(scene: &Scene) -> bool {
    scene.slices.at.windows(2).any(|pair| pair[0].axis != pair[1].axis)
}

/// Each section across an axis, with the position on the page of its first column and row, and the size of text.
pub fn section_tiles(scene: &Scene) -> (Vec<(AxisPlane, DVec2)>, f64) {
    let sheet = Sheet::best(scene, section_planes(scene).count());
    let tile = |(index, plane): (usize, AxisPlane)| {
        (plane, sheet.tile_corner(index) - section_window(scene, plane.axis).start.as_dvec2())
    };
    (section_planes(scene).enumerate().map(tile).collect(), sheet.text_size)
}

/// Which layer or plane a lone section is. The sections of a sheet have their own titles.
pub fn section_name(scene: &Scene) -> Option<String> {
    match section_planes(scene).take(2).collect::<Vec<_>>()[..] {
        _ if oblique_plane(scene).is_some() => layout::plane_text(scene),
        [plane] if !scene.grid().is_2d() => Some(plane.title()),
        _ => None,
    }
}

/// The size in cells of the page that [`draw_sections`](super::draw_sections) fills.
pub fn sheet_size(scene: &Scene) -> DVec2 {
    let count = if oblique_plane(scene).is_some() { 1 } else { section_planes(scene).count() };
    Sheet::best(scene, count).size
}
