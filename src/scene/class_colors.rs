//! The colour of each class of cell that a legend can list, in the scene's palette.
//!
//! The grey palette has only lightness to tell classes apart. So it spaces those that the scene can show evenly in
//! CIE L*, from light cut faces to black conflicts.

use super::Scene;
use super::color::{Rgb, palette};
use super::figure::Palette;
use super::marks::Mark;
use super::style::{ColorMode, Show};
use crate::rules::Decision;

/// The lightness of a wall, in a 3D view, a section and a diagram alike.
const WALL: f64 = 72.0;
/// A cut face is lighter, so that the holes in it stand out.
const CUT_FACE: f64 = 90.0;
/// The lightness of the first of several classes of wall in the 3D view, which shading darkens.
const LIGHTEST_SHADED: f64 = 96.0;
/// The lightness of the first of several classes of wall in a section.
const LIGHTEST_FLAT: f64 = 84.0;
const LAST_LAYER: f64 = 55.0;
/// The lightness of conflicts where they are the only solid, whose shape black would hide.
const LONE_CONFLICT: f64 = 35.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClassColors {
    pub solid: Rgb,
    pub cut: Rgb,
    pub conflict: Rgb,
    pub secondary_mark: Rgb,
    pub stranded: Rgb,
    pub route: Rgb,
    /// These are in the order of [`Decision`].
    pub decisions: [Rgb; 8],
    /// The stops of the gradient that runs from the first layer to the last.
    pub layers: [Rgb; 5],
    /// How much of the walls' colour a section gives to those of the layer before.
    pub ghost_fraction: f32,
}

impl ClassColors {
    pub fn of_mark(&self, mark: Mark) -> Rgb {
        if mark == Mark::Conflict { self.conflict } else { self.secondary_mark }
    }

    /// The gradient's colour at `depth`, from 0 to 1. It must match `layer_color` in `shaders/draw/shade.wgsl`.
    pub fn layer(&self, depth: f32) -> Rgb {
        let segments = self.layers.len() - 1;
        let position = depth.clamp(0.0, 1.0) * segments as f32;
        let stop = (position as usize).min(segments - 1);
        self.layers[stop].mix(self.layers[stop + 1], position - stop as f32)
    }

    /// The tint of an open cell that a rule decided.
    pub fn decision_tint(&self, decision: Decision, background: Rgb) -> Rgb {
        background.mix(self.decisions[decision as usize], 0.34)
    }

    /// The colour of a cell that has not been made yet.
    pub fn unmade(&self, background: Rgb) -> Rgb {
        background.mix(Rgb([128; 3]), 0.2)
    }

    /// The tint of a cell that has a wall in the layer before.
    pub fn ghost(&self, background: Rgb) -> Rgb {
        background.mix(self.solid, self.ghost_fraction)
    }
}

impl Scene {
    pub fn colors(&self) -> ClassColors {
        self.colors_in(self.figure.palette)
    }

    pub fn colors_in(&self, chosen: Palette) -> ClassColors {
        let is_violation = self.secondary_mark() == Some(Mark::Violation);
        let colors = ClassColors {
            solid: self.solid_color(),
            cut: self.style.cut_color,
            conflict: self.style.conflict_color,
            secondary_mark: if is_violation { palette::VIOLATION } else { palette::REPAIRED },
            stranded: palette::STRANDED,
            route: palette::ROUTE,
            decisions: palette::DECISIONS,
            layers: palette::LAYERS,
            ghost_fraction: 0.2,
        };
        let colors = if chosen == Palette::Grey { self.in_grey(colors) } else { colors };
        // The top of the layer that is being made is no cut.
        if self.cursor_cell().is_some() { ClassColors { cut: colors.solid, ..colors } } else { colors }
    }

    fn in_grey(&self, mut colors: ClassColors) -> ClassColors {
        let is_flat = self.has_sections() || self.grid().is_2d();
        let lightest = if is_flat { LIGHTEST_FLAT } else { LIGHTEST_SHADED };
        let darkest = if self.style.show == Show::Conflicts && !is_flat { LONE_CONFLICT } else { 0.0 };
        colors.solid = Rgb::of_lightness(WALL);
        colors.cut = Rgb::of_lightness(CUT_FACE);
        colors.conflict = Rgb::of_lightness(darkest);
        colors.route = colors.route.to_grey();
        colors.ghost_fraction = 0.3;
        colors.layers =
            [0.0, 0.25, 0.5, 0.75, 1.0].map(|depth| Rgb::of_lightness(lightest + depth * (LAST_LAYER - lightest)));

        // The remaining classes share the range between the darkest of those above and the conflicts.
        let is_by_decision = self.style.color == ColorMode::Decision;
        let decisions = if is_by_decision { self.source.decisions() } else { Vec::new() };
        let top = match self.style.color {
            ColorMode::Plain => WALL,
            ColorMode::Layer => LAST_LAYER,
            ColorMode::Decision => lightest,
        };
        let mark_count = usize::from(self.style.show_stranded) + usize::from(self.secondary_mark().is_some());
        let step_count = decisions.len().max(1) + mark_count;
        // The last step, to the conflicts, is twice as large.
        let grey = |step: usize| Rgb::of_lightness(top + (darkest - top) * step as f64 / (step_count + 1) as f64);
        for (step, &decision) in decisions.iter().enumerate() {
            colors.decisions[decision as usize] = grey(step);
        }
        colors.stranded = grey(step_count - mark_count);
        colors.secondary_mark = grey(step_count - 1);
        colors
    }
}

#[test]
fn every_class_of_a_grey_legend_differs_in_lightness() {
    use super::layout::{LegendEntry, legend_entries};
    const MIN_DIFFERENCE: f64 = 7.5;
    for color in ["plain", "decision"] {
        for (cut, range) in [("at", "z=3"), ("clip", "z=3:")] {
            for has_all in ["false", "true"] {
                let switches = ["repair", "show_repaired", "show_stranded", "ghost"].map(|key| (key, has_all));
                let others = [("palette", "grey"), ("color", color), (cut, range), ("lookahead", "1")];
                let scene = crate::testing::scene(&[switches, others].concat());
                let colors = scene.colors();
                let swatch = |entry| match entry {
                    LegendEntry::Solid => Some(colors.solid),
                    LegendEntry::CutFace => Some(colors.cut),
                    LegendEntry::Decision(decision) => Some(colors.decisions[decision as usize]),
                    LegendEntry::Marked { mark, is_solid: true } => Some(colors.of_mark(mark)),
                    LegendEntry::Stranded => Some(colors.stranded),
                    LegendEntry::WallBefore => Some(colors.ghost(palette::WHITE)),
                    _ => None,
                };
                let swatches: Vec<_> = legend_entries(&scene, 0).into_iter().filter_map(swatch).collect();
                assert!(swatches.len() >= 2 && swatches.iter().all(|&swatch| swatch == swatch.to_grey()));
                let mut lightnesses: Vec<_> = swatches.iter().map(|swatch| swatch.lightness()).collect();
                lightnesses.sort_by(f64::total_cmp);
                let are_apart = lightnesses.windows(2).all(|pair| pair[1] - pair[0] >= MIN_DIFFERENCE);
                assert!(are_apart, "{color} {cut} {has_all}: {lightnesses:?}");
            }
        }
    }
}
