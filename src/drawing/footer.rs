//! The legend and the caption beneath a figure.

use glam::DVec2;

use super::look::{Way, ghost_color, way_color};
use super::{Drawing, rectangle};
use crate::scene::font::text_width;
use crate::scene::{ColorMode, Rgb, Scene, Show, palette};

enum Swatch {
    Cell(Rgb),
    Marker(Rgb),
    Way(Way, Rgb),
    Line(Rgb),
    Layers,
}

impl Swatch {
    /// In text sizes, with the gap before the label.
    fn width(&self) -> f64 {
        0.4 + match self {
            Self::Cell(_) | Self::Marker(_) | Self::Way(..) => 0.95,
            Self::Line(_) => 1.4,
            Self::Layers => 4.0,
        }
    }

    fn draw(&self, drawing: &mut Drawing, left: DVec2, size: f64, ink: Rgb) {
        let extent = DVec2::new(self.width() - 0.4, 0.95) * size;
        let corner = left - DVec2::Y * extent.y / 2.0;
        match *self {
            Self::Cell(color) => drawing.fill(vec![rectangle(corner, extent)], color),
            Self::Marker(color) => drawing.fill(vec![rectangle(corner + extent / 4.0, extent / 2.0)], color),
            Self::Way(way, color) => {
                drawing.fill(vec![way.sign().into_iter().map(|point| corner + point * extent).collect()], color)
            }
            Self::Line(color) => {
                return drawing.stroke(vec![vec![left, left + DVec2::X * extent.x]], 0.22 * size, color);
            }
            Self::Layers => {
                for depth in (0..32u8).map(|step| f64::from(step) / 32.0) {
                    let rest = rectangle(corner + DVec2::X * extent.x * depth, extent * DVec2::new(1.0 - depth, 1.0));
                    drawing.fill(vec![rest], palette::layer(depth as f32));
                }
            }
        }
        drawing.stroke(vec![rectangle(corner, extent)], 0.04 * size, ink.faded(0.7));
    }
}

/// What the footer says of a picture, beyond what the scene tells.
pub struct Footer {
    pub solid_color: Rgb,
    pub has_cut_faces: bool,
    pub route_cells: usize,
}

impl Footer {
    fn entries(&self, scene: &Scene) -> Vec<(Swatch, String)> {
        let (style, recipe) = (&scene.style, &scene.recipe);
        let mut entries = Vec::new();
        let mut add = |swatch, label: &str| entries.push((swatch, label.to_string()));
        let [solid, hollow] = if style.show == Show::Paths { ["open", "wall"] } else { ["wall", "open"] };
        match style.color {
            _ if style.show == Show::Conflicts => {}
            ColorMode::Plain => {
                add(Swatch::Cell(self.solid_color), solid);
                if self.has_cut_faces {
                    add(Swatch::Cell(style.cut_color), "cut face");
                }
            }
            ColorMode::Layer => {
                add(Swatch::Layers, &format!("{} 0 to {}", recipe.dimension().layer_noun(), recipe.layers() - 1))
            }
            ColorMode::Decision => {
                for (decision, color) in recipe.decisions().iter().zip(palette::DECISIONS) {
                    add(Swatch::Cell(color), decision.title());
                }
            }
        }
        let marked = [
            (style.marks_conflicts(), style.conflict_color, "conflict"),
            (style.show_repaired, palette::REPAIRED, "changed"),
        ];
        for (_, color, name) in marked.into_iter().filter(|(is_marked, ..)| *is_marked) {
            if style.show == Show::Conflicts {
                add(Swatch::Cell(color), name);
            } else {
                add(Swatch::Cell(color), &format!("{name} ({solid})"));
                add(Swatch::Marker(color), &format!("{name} ({hollow})"));
            }
        }
        if style.show_stranded {
            add(Swatch::Cell(palette::STRANDED), "stranded");
        }
        let (has_layers, paper) =
            (scene.cut.at.is_some() && scene.oblique().is_none(), scene.figure.background.paper());
        if has_layers && style.ghost {
            add(Swatch::Cell(ghost_color(self.solid_color, paper)), "wall before");
            if style.show_stranded {
                add(Swatch::Marker(palette::STRANDED), "stranded before");
            }
        }
        for (way, label) in Way::ALL
            .into_iter()
            .zip(["to layer before", "to layer after", "to both"])
            .filter(|_| has_layers && style.ways)
        {
            add(Swatch::Way(way, way_color(paper)), label);
        }
        if self.route_cells > 0 {
            add(Swatch::Line(palette::ROUTE), &format!("route, {} cells", self.route_cells));
        }
        entries
    }

    /// Draws into the band that starts at `corner`. A line that would be too wide is set smaller.
    pub fn draw(&self, drawing: &mut Drawing, scene: &Scene, corner: DVec2, width: f64, text_size: f64) {
        const GAP: f64 = 1.1;
        let (ink, [legend_lines, caption_lines]) = (scene.figure.background.ink(), scene.footer_lines());
        let middle_of =
            |line: usize| corner + DVec2::new(width / 2.0, (0.3 + (line as f64 + 0.5) * Scene::LINE_PITCH) * text_size);
        let size_to_fit = |widest: f64| text_size.min(0.97 * width / widest);

        if legend_lines > 0 {
            let entries = self.entries(scene);
            let width_of = |line: &[(Swatch, String)]| {
                line.iter().map(|(swatch, label)| swatch.width() + text_width(label) + GAP).sum::<f64>() - GAP
            };
            let lines = || entries.chunks(entries.len().div_ceil(legend_lines).max(1));
            let size = size_to_fit(lines().map(width_of).fold(0.0, f64::max));
            for (number, line) in lines().enumerate() {
                let mut left = middle_of(number) - DVec2::X * size * width_of(line) / 2.0;
                for (swatch, label) in line {
                    swatch.draw(drawing, left, size, ink);
                    drawing.text(label, left + DVec2::X * size * (swatch.width() + text_width(label) / 2.0), size, ink);
                    left.x += size * (swatch.width() + text_width(label) + GAP);
                }
            }
        }
        let lines = wrapped(&scene.caption(), caption_lines);
        let size = size_to_fit(lines.iter().map(|line| text_width(line)).fold(0.0, f64::max));
        for (number, line) in lines.into_iter().enumerate() {
            drawing.text(line, middle_of(legend_lines + number), size, ink);
        }
    }
}

/// Breaks a caption after its commas into about equal lines.
fn wrapped(caption: &str, count: usize) -> Vec<String> {
    let mut lines = vec![String::new(); count];
    let mut position = 0;
    for phrase in caption.split_inclusive(", ") {
        if let Some(line) = lines.get_mut((position + phrase.len() / 2) * count / caption.len()) {
            line.push_str(phrase);
        }
        position += phrase.len();
    }
    lines.iter().map(|line| line.trim_end().to_string()).collect()
}
