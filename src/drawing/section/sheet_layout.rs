//! Where sections go on a page.

use glam::DVec2;

use super::axis_plane::{section_planes, section_window};
use super::oblique::oblique_plane;
use crate::drawing::annotation::Ruler;
use crate::geometry::Rect;
use crate::scene::layout::text_width;
use crate::scene::{Annotation, Figure, Scene, layout};

/// Where the sections go on the page.
pub struct Sheet {
    pub columns: usize,
    pub size: DVec2,
    /// What is spare on each side.
    pub margin: DVec2,
    pub first_corner: DVec2,
    pub pitch: DVec2,
    pub text_size: f64,
    pub title_size: f64,
}

impl Sheet {
    /// `text_fraction` is the size of text, as a share of the width.
    fn tight(scene: &Scene, count: usize, columns: usize, text_fraction: f64) -> Self {
        let oblique = oblique_plane(scene).and_then(|oblique| oblique.page_bounds(scene.clip_region().bounds()));
        let windows = scene.slices.at.iter().map(|at| section_window(scene, at.axis));
        let mut first = DVec2::ZERO;
        let mut tile = DVec2::ONE;
        for window in windows.map(Rect::from) {
            first = first.max(window.min);
            tile = tile.max(window.size());
        }
        if let Some(bounds) = oblique {
            first = bounds.min;
            tile = bounds.size();
        }
        let has_axes = f64::from(scene.figure.has(Annotation::Axes));
        let is_sheet = f64::from(count > 1);
        // In text sizes.
        let numbers = text_width(&(first + tile).max_element().to_string());
        let before = DVec2::new(has_axes * (Ruler::REACH + numbers), has_axes * 0.6);
        let after =
            DVec2::new(has_axes * numbers / 2.0, has_axes * (Ruler::REACH + 1.0) + layout::footer_height(scene));
        // An oblique section has a scale bar for rulers, and room for its outline.
        let [before, after] =
            if oblique.is_some() { [DVec2::splat(0.2), after.with_x(0.0) + 0.2] } else { [before, after] };

        let gap = is_sheet * 0.08 * tile.x;
        let inner_width = columns as f64 * (tile.x + gap) - gap;
        let rulers = DVec2::new(before.x, has_axes * (Ruler::REACH + 1.0)) * f64::from(has_mixed_sections(scene));
        let lettering = before.x + after.x + (columns - 1) as f64 * rulers.x;
        let width = inner_width / (1.0 - text_fraction * lettering).max(0.05);
        let text_size = text_fraction * width;
        let title_size = is_sheet * text_size.min(tile.x * if scene.figure.font_size.is_some() { 0.25 } else { 0.17 });
        let pitch = tile + DVec2::new(gap, 1.9 * title_size) + rulers * text_size;
        let first_corner = before * text_size + DVec2::Y * 1.4 * title_size;
        let height = first_corner.y + (count.div_ceil(columns) - 1) as f64 * pitch.y + tile.y + after.y * text_size;
        Self {
            columns,
            size: DVec2::new(width, height),
            margin: DVec2::ZERO,
            first_corner,
            pitch,
            text_size,
            title_size,
        }
    }

    /// Centred on the page, if that has a fixed height.
    fn new(scene: &Scene, count: usize, columns: usize) -> Self {
        let (figure, fraction) = (&scene.figure, scene.figure.text_size(DVec2::ONE));
        let mut sheet = Self::tight(scene, count, columns, fraction);
        if figure.height.fixed().is_some() {
            let page_for = |size: DVec2| figure.inches(1.0) * (size / figure.inches(1.0)).max_element();
            // A sheet that is narrower than the page needs more of its width for lettering of a fixed size.
            for _ in (0..24).filter(|_| figure.font_size.is_some()) {
                let fraction = fraction * page_for(sheet.size).x / sheet.size.x;
                sheet = Self::tight(scene, count, columns, fraction.min(1.0 / Figure::MIN_WIDTH_IN_EMS));
            }
            sheet.margin = (page_for(sheet.size) - sheet.size) / 2.0;
            sheet.first_corner += sheet.margin;
            sheet.size += 2.0 * sheet.margin;
        }
        sheet
    }

    /// The layout nearest to the figure's shape, with few empty places.
    pub fn best(scene: &Scene, count: usize) -> Self {
        let [width, height] = scene.figure.inches(0.75).to_array();
        let misfit = |sheet: &Self| {
            let empty_places = (count.next_multiple_of(sheet.columns) - count) as f64;
            let used = sheet.size - 2.0 * sheet.margin;
            let shrinks_titles = scene.figure.font_size.is_some() && sheet.title_size < sheet.text_size;
            (used.x / used.y * height / width).ln().abs()
                + empty_places / count as f64
                + 100.0 * f64::from(shrinks_titles)
        };
        let layouts = (2..=count.min(if has_mixed_sections(scene) { 3 } else { 256 }))
            .map(|columns| Self::new(scene, count, columns));
        layouts
            .fold(Self::new(scene, count, 1), |best, other| if misfit(&other) < misfit(&best) { other } else { best })
    }
}

/// Whether the sections are across different axes, so that each needs rulers of its own.
pub fn has_mixed_sections(scene: &Scene) -> bool {
    scene.slices.at.windows(2).any(|pair| pair[0].axis != pair[1].axis)
}

/// The size in cells of the page that [`draw_sections`] fills.
pub fn sheet_size(scene: &Scene) -> DVec2 {
    Sheet::best(scene, if oblique_plane(scene).is_some() { 1 } else { section_planes(scene).count() }).size
}
