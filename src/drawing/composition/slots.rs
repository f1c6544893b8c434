//! Divides the width of a page among the panels of each row. Lengths are in points.

use std::ops::Range;

use super::panel::Panel;
use crate::scene::{Composition, PANEL_GAP};

/// A row that is not full widens its pictures by up to this factor.
const MAX_WIDENING: f64 = 1.5;
/// Panels whose heights differ by less than this factor keep equal widths.
const MAX_HEIGHT_RATIO: f64 = 1.15;
/// The limits of a panel's width, as fractions of an equal share.
const SHARE_LIMITS: [f64; 2] = [0.65, 1.6];

/// The part of the page that a panel has.
pub struct Slot {
    pub rows: Range<usize>,
    pub left: f64,
    pub width: f64,
}

pub fn slots(composition: &Composition, panels: &[Panel<'_>]) -> Vec<Slot> {
    let gap = PANEL_GAP * composition.font_size();
    if let Some(mosaic) = &composition.mosaic {
        let slots = mosaic.places.iter().map(|place| Slot {
            rows: place.start.y..place.end().y,
            left: composition.width_of_span(place.start.x) + gap,
            width: composition.width_of_span(place.span.x),
        });
        return slots.collect();
    }
    let mut slots = Vec::new();
    for (row, panels) in panels.chunks(composition.column_count()).enumerate() {
        let widths = widths_in_row(composition, panels);
        let mut left = (composition.width() + gap - widths.iter().map(|width| width + gap).sum::<f64>()) / 2.0;
        for width in widths {
            slots.push(Slot { rows: row..row + 1, left, width });
            left += width + gap;
        }
    }
    slots
}

/// Widths at which the panels are about equally high, so that the row has no holes.
fn widths_in_row(composition: &Composition, panels: &[Panel<'_>]) -> Vec<f64> {
    const ITERATIONS: usize = 6;
    let gap = PANEL_GAP * composition.font_size();
    let mut share = (composition.width() + gap) / panels.len() as f64 - gap;
    if !panels.iter().any(|panel| panel.scene.is_diagram() || panel.is_close_up()) {
        share = share.min(MAX_WIDENING * composition.width_of_span(1));
    }
    let mut widths = vec![share; panels.len()];
    let rigid: Vec<_> = (0..panels.len()).filter(|&index| !panels[index].is_close_up()).collect();
    for iteration in 0..ITERATIONS {
        let heights: Vec<_> =
            rigid.iter().map(|&index| panels[index].natural_height(composition, widths[index])).collect();
        let tallest = heights.iter().copied().fold(0.0, f64::max);
        if iteration == 0 && heights.iter().all(|height| MAX_HEIGHT_RATIO * height >= tallest) {
            break;
        }
        let mean = heights.iter().sum::<f64>() / heights.len() as f64;
        for (&index, height) in rigid.iter().zip(heights) {
            // Text gets lower as it widens, and a picture higher.
            let factor = if panels[index].scene.is_diagram() { height / mean } else { mean / height };
            widths[index] = (widths[index] * factor.sqrt()).clamp(SHARE_LIMITS[0] * share, SHARE_LIMITS[1] * share);
        }
        let scale = share * rigid.len() as f64 / rigid.iter().map(|&index| widths[index]).sum::<f64>();
        for &index in &rigid {
            widths[index] *= scale;
        }
    }
    widths
}
