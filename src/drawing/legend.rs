//! A legend's items and how they look, for figures, composed figures and the window alike. One unit is one em.

use glam::DVec2;

use super::section::{Passage, passage_color};
use super::shapes::{Drawing, circle, rectangle};
use super::tones::CellTones;
use crate::rules::Decision;
use crate::scene::layout::LegendEntry;
use crate::scene::{ClassColors, Figure, Palette, Rgb, Scene, Show, layout, palette};

const HEIGHT: f64 = LegendEntry::SQUARE;

/// A sample, and what it stands for.
#[derive(Clone, Debug, PartialEq)]
pub struct LegendItem {
    pub swatch: Swatch,
    pub swatch_width: f64,
    pub label: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Swatch {
    Cell(Rgb),
    /// A cell that is thinned to this thickness.
    Thin(Rgb, f64),
    /// A small square within a cell.
    Marker(Rgb),
    Ring(Rgb),
    /// A bold square with a dark edge.
    Frame(Rgb),
    Circle(Rgb),
    /// The line of a plot with this index, and the mark of its points.
    Symbol(usize, Rgb),
    Disc(Rgb),
    Coin,
    Hatched,
    DashedFrame,
    Passage(Passage, Rgb),
    Line(Rgb),
    Dashes(Rgb),
    /// The gradient from the first layer to the last.
    Layers(ClassColors),
}

impl Swatch {
    pub fn labelled(self, label: impl Into<String>) -> LegendItem {
        LegendItem { swatch: self, swatch_width: LegendEntry::SQUARE, label: label.into() }
    }
}

impl LegendItem {
    /// An entry of the scene's legend, in the figure's colours.
    pub fn of(entry: LegendEntry, scene: &Scene) -> Self {
        Self::in_colors(entry, scene, scene.colors(), scene.figure.background.opaque_color())
    }

    pub fn in_colors(entry: LegendEntry, scene: &Scene, colors: ClassColors, background: Rgb) -> Self {
        let swatch = match entry {
            LegendEntry::Solid => Swatch::Cell(colors.solid),
            LegendEntry::CutFace => Swatch::Cell(colors.cut),
            LegendEntry::Decision(decision) => Swatch::Cell(colors.decisions[decision as usize]),
            LegendEntry::Marked { mark, is_solid: true } => {
                Swatch::Thin(colors.of_mark(mark), layout::thickness(scene))
            }
            LegendEntry::Marked { mark, is_solid: false } => Swatch::Marker(colors.of_mark(mark)),
            LegendEntry::DecidedGap if scene.figure.palette == Palette::Grey => {
                Swatch::Marker(colors.decisions[Decision::Invariant1 as usize])
            }
            LegendEntry::DecidedGap => Swatch::Cell(colors.decision_tint(Decision::Invariant1, background)),
            LegendEntry::Empty if !scene.has_sections() && scene.focus_cell().is_none() => {
                Swatch::Cell(CellTones::of_figure(scene).of(scene.style.show == Show::Paths))
            }
            LegendEntry::Empty => Swatch::Cell(background),
            LegendEntry::Selected => Swatch::Frame(palette::SELECTION),
            LegendEntry::Ring => Swatch::Circle(colors.conflict),
            LegendEntry::RouteStart => Swatch::Circle(colors.route),
            LegendEntry::Outside => Swatch::DashedFrame,
            LegendEntry::Unmade => Swatch::Cell(colors.unmade(background)),
            LegendEntry::Stranded => Swatch::Cell(colors.stranded),
            LegendEntry::StrandedBefore => Swatch::Marker(colors.stranded),
            LegendEntry::WallBefore => Swatch::Cell(colors.ghost(background)),
            LegendEntry::Passage(index) => Swatch::Passage(Passage::ALL[index], passage_color(background)),
            LegendEntry::Route { .. } => Swatch::Line(colors.route),
            LegendEntry::HiddenRoute => Swatch::Dashes(colors.route),
            LegendEntry::HiddenCell => Swatch::Dashes(scene.figure.foreground()),
            LegendEntry::Layers => Swatch::Layers(colors),
        };
        Self { swatch, swatch_width: entry.swatch_width(), label: entry.label(scene) }
    }

    /// The colour that the item explains.
    pub fn color(&self) -> Option<Rgb> {
        use Swatch::*;
        match self.swatch {
            Cell(color) | Thin(color, _) | Marker(color) | Ring(color) | Disc(color) => Some(color),
            Passage(_, color) | Line(color) | Dashes(color) | Symbol(_, color) => Some(color),
            Layers(colors) => Some(colors.layer(0.0)),
            Coin => Some(palette::COIN),
            Hatched | DashedFrame | Frame(_) | Circle(_) => None,
        }
    }

    pub fn width(&self, figure: &Figure) -> f64 {
        self.swatch_width + LegendEntry::LABEL_GAP + figure.font.width(&self.label)
    }

    /// The swatch, with the middle of its left side at the origin.
    pub fn draw_swatch(&self, frame_color: Rgb) -> Drawing {
        const RAMP_STEPS: u8 = 32;
        let corner = DVec2::NEG_Y * HEIGHT / 2.0;
        let size = DVec2::new(self.swatch_width, HEIGHT);
        let part = |fraction: DVec2| vec![rectangle(corner + size * (1.0 - fraction) / 2.0, size * fraction)];
        let line = vec![vec![DVec2::ZERO, DVec2::X * size.x]];
        let mut drawing = Drawing::default();
        match self.swatch {
            Swatch::Cell(color) => drawing.fill(part(DVec2::ONE), color),
            Swatch::Thin(color, thickness) => {
                // A thin cell is a marker with arms.
                drawing.fill(part(DVec2::new(1.0, thickness)), color);
                if thickness < 0.5 {
                    drawing.fill(part(DVec2::splat(0.5)), color);
                }
            }
            Swatch::Marker(color) => drawing.fill(part(DVec2::splat(0.5)), color),
            Swatch::Ring(color) => drawing.stroke(part(DVec2::splat(0.85)), 0.17, color),
            Swatch::Frame(color) => {
                drawing.stroke(part(DVec2::splat(0.8)), 0.22, palette::INK);
                drawing.stroke(part(DVec2::splat(0.8)), 0.12, color);
            }
            Swatch::Circle(color) => drawing.stroke(vec![circle(corner + size / 2.0, 0.34)], 0.16, color),
            Swatch::Disc(color) => drawing.disc(corner + size / 2.0, 0.45, color),
            Swatch::Coin => drawing.disc(corner + size / 2.0, 0.26, palette::COIN),
            Swatch::Hatched => {
                let ends = [[0.0, 0.5, 0.5, 1.0], [0.0, 0.0, 1.0, 1.0], [0.5, 0.0, 1.0, 0.5]];
                let diagonal = |[x, y, to_x, to_y]: [f64; 4]| {
                    [[x, y], [to_x, to_y]].map(|at| corner + size * DVec2::from(at)).into()
                };
                drawing.stroke(ends.map(diagonal).into(), 0.07, frame_color);
            }
            Swatch::DashedFrame => drawing.dash(&part(DVec2::ONE), 0.07, frame_color),
            Swatch::Passage(passage, color) => {
                drawing.fill(vec![passage.symbol().into_iter().map(|point| corner + point * size).collect()], color);
            }
            Swatch::Symbol(index, color) => {
                drawing.stroke(line, 0.12, color);
                drawing.fill(vec![plot_symbol(index, corner + size / 2.0)], color);
            }
            Swatch::Line(color) => drawing.stroke(line, 0.22, color),
            Swatch::Dashes(color) => drawing.dash(&line, 0.12, color),
            Swatch::Layers(colors) => {
                // Each step of the ramp reaches to its right end, so that no hairline shows between two steps.
                for step in 0..RAMP_STEPS {
                    let depth = f64::from(step) / f64::from(RAMP_STEPS);
                    let rest = rectangle(corner + DVec2::X * size.x * depth, size * DVec2::new(1.0 - depth, 1.0));
                    drawing.fill(vec![rest], colors.layer(depth as f32));
                }
            }
        }
        if !matches!(
            self.swatch,
            Swatch::Ring(_)
                | Swatch::Frame(_)
                | Swatch::Circle(_)
                | Swatch::Disc(_)
                | Swatch::Coin
                | Swatch::Symbol(..)
                | Swatch::DashedFrame
                | Swatch::Line(_)
                | Swatch::Dashes(_)
        ) {
            drawing.stroke(part(DVec2::ONE), 0.04, frame_color);
        }
        drawing
    }

    /// Draws the swatch and the label from `left` on, in text of this size.
    pub fn draw(&self, drawing: &mut Drawing, figure: &Figure, left: DVec2, size: f64) {
        drawing.append(&self.draw_swatch(figure.faint_foreground()), left, size);
        let centre = left + DVec2::X * size * (self.width(figure) - figure.font.width(&self.label) / 2.0);
        drawing.text(&self.label, centre, size, figure.foreground());
    }
}

pub fn legend_line_width(items: &[LegendItem], figure: &Figure) -> f64 {
    items.iter().map(|item| item.width(figure) + LegendEntry::GAP).sum::<f64>() - LegendEntry::GAP
}

pub fn draw_legend_line(drawing: &mut Drawing, items: &[LegendItem], figure: &Figure, centre: DVec2, size: f64) {
    let mut left = centre - DVec2::X * size * legend_line_width(items, figure) / 2.0;
    for item in items {
        item.draw(drawing, figure, left, size);
        left.x += size * (item.width(figure) + LegendEntry::GAP);
    }
}

/// The mark of a line's points, by which lines differ in grey too.
pub fn plot_symbol(index: usize, centre: DVec2) -> Vec<DVec2> {
    let corners: &[[f64; 2]] = match index % 5 {
        0 => return circle(centre, 0.27),
        1 => &[[-0.24, -0.24], [0.24, -0.24], [0.24, 0.24], [-0.24, 0.24]],
        2 => &[[0.0, -0.36], [0.33, 0.22], [-0.33, 0.22]],
        3 => &[[0.0, -0.35], [0.35, 0.0], [0.0, 0.35], [-0.35, 0.0]],
        _ => &[[0.0, 0.36], [-0.33, -0.22], [0.33, -0.22]],
    };
    corners.iter().map(|&corner| centre + DVec2::from(corner)).collect()
}
