//! The title, the legend and the caption beneath a figure.

use glam::DVec2;

use crate::drawing::Drawing;
use crate::drawing::legend::{LegendItem, draw_legend_line, legend_line_width};
use crate::scene::layout::{LINE_PITCH, LegendEntry};
use crate::scene::{Scene, layout};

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
        let items_of = |line: &[LegendEntry]| line.iter().map(|&entry| LegendItem::of(entry, scene)).collect();
        let lines: Vec<Vec<_>> = layout::legend_lines(scene, legend).into_iter().map(items_of).collect();
        let size = self.size_to_fit(lines.iter().map(|line| legend_line_width(line, &scene.figure)));
        for (number, line) in lines.iter().enumerate() {
            draw_legend_line(drawing, line, &scene.figure, self.line_centre(first_line + number), size);
        }
    }

    fn draw_lines(&self, drawing: &mut Drawing, lines: Vec<String>, first_line: usize) {
        let size = self.size_to_fit(lines.iter().map(|line| self.scene.figure.font.width(line)));
        for (number, line) in lines.into_iter().enumerate() {
            drawing.text(line, self.line_centre(first_line + number), size, self.scene.figure.foreground());
        }
    }
}
