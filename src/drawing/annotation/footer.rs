//! The title, the legend and the caption beneath a figure.

use glam::DVec2;

use crate::drawing::section::{Passage, passage_color};
use crate::drawing::{Drawing, rectangle};
use crate::scene::layout::{LINE_PITCH, LegendEntry};
use crate::scene::{Figure, Scene, layout};

/// Draws the title, the legend and the caption into the band whose top left corner is `corner`.
pub fn draw_footer(
    drawing: &mut Drawing,
    scene: &Scene,
    legend: &[LegendEntry],
    corner: DVec2,
    width: f64,
    text_size: f64,
) {
    let footer = Footer { scene, corner, width, text_size };
    let [title_line_count, legend_line_count, caption_line_count] = layout::footer_lines(scene);
    footer.draw_lines(drawing, layout::title_lines(scene), 0);
    if legend_line_count > 0 {
        footer.draw_legend(drawing, legend, title_line_count);
    }
    if caption_line_count > 0 {
        footer.draw_lines(drawing, layout::caption_lines(scene), title_line_count + legend_line_count);
    }
}

struct Footer<'a> {
    scene: &'a Scene,
    corner: DVec2,
    width: f64,
    text_size: f64,
}

impl Footer<'_> {
    fn line_centre(&self, line: usize) -> DVec2 {
        self.corner + DVec2::new(self.width / 2.0, (0.3 + (line as f64 + 0.5) * LINE_PITCH) * self.text_size)
    }

    /// The text size for lines of these widths in ems, which is reduced if one of them would be too wide.
    fn size_to_fit(&self, line_widths: impl Iterator<Item = f64>) -> f64 {
        self.text_size.min(0.97 * self.width / line_widths.fold(0.0, f64::max))
    }

    fn draw_legend(&self, drawing: &mut Drawing, legend: &[LegendEntry], first_line: usize) {
        let scene = self.scene;
        let lines = layout::legend_lines(scene, legend);
        let line_width = |line: &[LegendEntry]| {
            line.iter().map(|entry| entry.width(scene) + LegendEntry::GAP).sum::<f64>() - LegendEntry::GAP
        };
        let size = self.size_to_fit(lines.iter().map(|line| line_width(line)));
        for (number, line) in lines.into_iter().enumerate() {
            let mut left = self.line_centre(first_line + number) - DVec2::X * size * line_width(line) / 2.0;
            for &entry in line {
                drawing.append(&swatch(scene, entry), left, size);
                drawing.append(&swatch_frame(&scene.figure, entry), left, size);
                let label = entry.label(scene);
                let width = entry.width(scene);
                let centre = left + DVec2::X * size * (width - scene.figure.font.width(&label) / 2.0);
                drawing.text(&label, centre, size, scene.figure.foreground());
                left.x += size * (width + LegendEntry::GAP);
            }
        }
    }

    fn draw_lines(&self, drawing: &mut Drawing, lines: Vec<String>, first_line: usize) {
        let size = self.size_to_fit(lines.iter().map(|line| self.scene.figure.font.width(line)));
        for (number, line) in lines.into_iter().enumerate() {
            drawing.text(line, self.line_centre(first_line + number), size, self.scene.figure.foreground());
        }
    }
}

/// The sample that stands before an entry's label. One unit is one em, and the origin is the middle of its left side.
pub fn swatch(scene: &Scene, entry: LegendEntry) -> Drawing {
    const RAMP_STEPS: u8 = 32;
    let background = scene.figure.background.opaque_color();
    let colors = scene.colors();
    let [corner, extent] = swatch_corner_and_size(entry);
    let cell = || vec![rectangle(corner, extent)];
    let marker = || vec![rectangle(corner + extent / 4.0, extent / 2.0)];
    let line = || vec![vec![DVec2::ZERO, DVec2::X * extent.x]];
    let mut drawing = Drawing::default();
    match entry {
        LegendEntry::Solid => drawing.fill(cell(), colors.solid),
        LegendEntry::CutFace => drawing.fill(cell(), colors.cut),
        LegendEntry::Decision(decision) => drawing.fill(cell(), colors.decisions[decision as usize]),
        LegendEntry::Marked { mark, is_solid: true } => {
            // A thin cell is a marker with arms.
            let arm_size = extent * DVec2::new(1.0, layout::thickness(scene));
            drawing.fill(vec![rectangle(DVec2::NEG_Y * arm_size.y / 2.0, arm_size)], colors.of_mark(mark));
            if arm_size.y < extent.y / 2.0 {
                drawing.fill(marker(), colors.of_mark(mark));
            }
        }
        LegendEntry::Marked { mark, is_solid: false } => drawing.fill(marker(), colors.of_mark(mark)),
        LegendEntry::Stranded => drawing.fill(cell(), colors.stranded),
        LegendEntry::StrandedBefore => drawing.fill(marker(), colors.stranded),
        LegendEntry::WallBefore => drawing.fill(cell(), colors.ghost(background)),
        LegendEntry::Passage(index) => {
            let symbol = Passage::ALL[index].symbol().into_iter().map(|point| corner + point * extent);
            drawing.fill(vec![symbol.collect()], passage_color(background));
        }
        LegendEntry::Route { .. } => drawing.stroke(line(), 0.22, colors.route),
        LegendEntry::HiddenRoute => drawing.dash(&line(), 0.12, colors.route),
        LegendEntry::Layers => {
            // Each step of the ramp reaches to its right end, so that no hairline shows between two steps.
            for step in 0..RAMP_STEPS {
                let depth = f64::from(step) / f64::from(RAMP_STEPS);
                let rest = rectangle(corner + DVec2::X * extent.x * depth, extent * DVec2::new(1.0 - depth, 1.0));
                drawing.fill(vec![rest], colors.layer(depth as f32));
            }
        }
    }
    drawing
}

/// The line round a [`swatch`], if it has one.
pub fn swatch_frame(figure: &Figure, entry: LegendEntry) -> Drawing {
    let mut drawing = Drawing::default();
    if !matches!(entry, LegendEntry::Route { .. } | LegendEntry::HiddenRoute) {
        let [corner, size] = swatch_corner_and_size(entry);
        drawing.stroke(vec![rectangle(corner, size)], 0.04, figure.faint_foreground());
    }
    drawing
}

fn swatch_corner_and_size(entry: LegendEntry) -> [DVec2; 2] {
    const HEIGHT: f64 = 0.95;
    [DVec2::NEG_Y * HEIGHT / 2.0, DVec2::new(entry.swatch_width(), HEIGHT)]
}
