//! The legend and the caption beneath a figure.

use glam::DVec2;

use crate::drawing::section::{Passage, ghost_color, passage_color};
use crate::drawing::{Drawing, rectangle};
use crate::scene::layout::{LINE_PITCH, LegendEntry, text_width};
use crate::scene::{Scene, layout, palette};

fn draw_swatch(drawing: &mut Drawing, scene: &Scene, entry: LegendEntry, left: DVec2, size: f64) {
    let (paper, extent) = (scene.figure.background.opaque_color(), DVec2::new(entry.swatch_width(), 0.95) * size);
    let corner = left - DVec2::Y * extent.y / 2.0;
    let (cell, marker) = (rectangle(corner, extent), rectangle(corner + extent / 4.0, extent / 2.0));
    let line = vec![vec![left, left + DVec2::X * extent.x]];
    let (outline, color) = match entry {
        LegendEntry::Solid => (cell.clone(), scene.solid_color()),
        LegendEntry::CutFace => (cell.clone(), scene.style.cut_color),
        LegendEntry::Decision(decision) => (cell.clone(), palette::DECISIONS[decision as usize]),
        LegendEntry::Marked { mark, is_solid } => (if is_solid { cell.clone() } else { marker }, mark.color(scene)),
        LegendEntry::Stranded => (cell.clone(), palette::STRANDED),
        LegendEntry::StrandedBefore => (marker, palette::STRANDED),
        LegendEntry::WallBefore => (cell.clone(), ghost_color(scene.solid_color(), paper)),
        LegendEntry::Passage(way) => (
            Passage::ALL[way].symbol().into_iter().map(|point| corner + point * extent).collect(),
            passage_color(paper),
        ),
        LegendEntry::Route { .. } => return drawing.stroke(line, 0.22 * size, palette::ROUTE),
        LegendEntry::HiddenRoute => return drawing.dash(&line, 0.12 * size, palette::ROUTE),
        LegendEntry::Layers => {
            for depth in (0..32u8).map(|step| f64::from(step) / 32.0) {
                let rest = rectangle(corner + DVec2::X * extent.x * depth, extent * DVec2::new(1.0 - depth, 1.0));
                drawing.fill(vec![rest], palette::layer(depth as f32));
            }
            return drawing.stroke(vec![cell], 0.04 * size, scene.figure.faint_foreground());
        }
    };
    drawing.fill(vec![outline], color);
    drawing.stroke(vec![cell], 0.04 * size, scene.figure.faint_foreground());
}

/// Draws into the band that starts at `corner`. A line that would be too wide is set smaller.
pub fn draw_footer(
    drawing: &mut Drawing,
    scene: &Scene,
    legend: &[LegendEntry],
    corner: DVec2,
    width: f64,
    text_size: f64,
) {
    let (ink, [legend_lines, caption_lines]) = (scene.figure.foreground(), layout::footer_lines(scene));
    let middle_of =
        |line: usize| corner + DVec2::new(width / 2.0, (0.3 + (line as f64 + 0.5) * LINE_PITCH) * text_size);
    let size_to_fit = |widest: f64| text_size.min(0.97 * width / widest);

    let lines = if legend_lines > 0 { layout::legend_lines(scene, legend) } else { Vec::new() };
    let width_of = |line: &[LegendEntry]| {
        line.iter().map(|entry| entry.width(scene) + LegendEntry::GAP).sum::<f64>() - LegendEntry::GAP
    };
    let size = size_to_fit(lines.iter().map(|line| width_of(line)).fold(0.0, f64::max));
    for (number, line) in lines.into_iter().enumerate() {
        let mut left = middle_of(number) - DVec2::X * size * width_of(line) / 2.0;
        for &entry in line {
            draw_swatch(drawing, scene, entry, left, size);
            let (label, width) = (entry.label(scene), entry.width(scene));
            drawing.text(&label, left + DVec2::X * size * (width - text_width(&label) / 2.0), size, ink);
            left.x += size * (width + LegendEntry::GAP);
        }
    }
    let lines = if caption_lines > 0 { layout::caption_lines(scene) } else { Vec::new() };
    let size = size_to_fit(lines.iter().map(|line| text_width(line)).fold(0.0, f64::max));
    for (number, line) in lines.into_iter().enumerate() {
        drawing.text(line, middle_of(legend_lines + number), size, ink);
    }
}
