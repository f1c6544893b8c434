//! What is drawn, and in which colours.

use super::color::{Rgb, palette};
use super::thickness::Thickness;
use crate::analysis::{Analysis, RouteEnds};
use crate::maze::{Cell, Grid};
use crate::named::named_enum;
use crate::rules::Context;

/// The settings that choose which cells are solid, which are marked, and how they are coloured.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    pub show: Show,
    pub thickness: Thickness,
    pub conflicts: ConflictMode,
    /// How far behind the walls the x-ray shows conflicts, in cells.
    pub xray_depth: f64,
    /// The contexts whose conflicts are marked; all of them if this is empty.
    pub conflict_contexts: Vec<Context>,
    /// The cell that is shown with its context.
    pub select: Option<Cell>,
    /// Whether the 3D view letters that cell's context in its place, and clears what would hide it.
    pub isolate: bool,
    /// Whether the next cell to be made is marked, with its context.
    pub cursor: bool,
    /// Whether to mark the cells that repair, or the cartridge's clean-up, changed; or the flipped coins.
    pub show_repaired: bool,
    /// Whether to mark the patches of open cells that have nothing open beneath them.
    pub show_stranded: bool,
    /// Whether a section marks passages: the open cells that lead to the layers before and after.
    pub passages: bool,
    /// Whether a section shows the walls of the layer before.
    pub ghost: bool,
    /// Whether, from inside, the faces are tinted by their direction and the floors by their depth.
    pub cues: bool,
    /// Whether a 2D maze stands on a floor when it is seen from inside. Only the window sets this, and no file has it.
    pub has_floor: bool,
    pub color: ColorMode,
    /// The chosen colour of solid cells. Without one, [`super::Scene::solid_color`] picks one that suits the figure.
    pub wall_color: Option<Rgb>,
    /// The colour of the faces that a cut exposes.
    pub cut_color: Rgb,
    pub conflict_color: Rgb,
    pub route: Option<RouteEnds>,
    pub renderer: Renderer,
}

impl Style {
    pub const MAX_XRAY_DEPTH: f64 = 1024.0;

    pub fn default_wall_color(grid: Grid) -> Rgb {
        if grid.is_2d() { palette::FLAT_WALL } else { palette::WALL }
    }

    /// The analyses of the maze that drawing in this style runs.
    pub fn analyses(&self) -> Vec<Analysis> {
        let mut analyses = Vec::new();
        if let Some(ends) = self.route {
            analyses.extend(ends.analyses());
        }
        if self.show_stranded {
            analyses.push(Analysis::StrandedPatches);
        }
        analyses
    }

    /// Whether conflict cells stand out, as marks or as the solid itself.
    pub fn marks_conflicts(&self) -> bool {
        self.conflicts != ConflictMode::Off || self.show == Show::Conflicts
    }

    /// Whether a conflict made in this context is marked.
    pub fn marks_context(&self, context: Context) -> bool {
        self.marks_conflicts() && (self.conflict_contexts.is_empty() || self.conflict_contexts.contains(&context))
    }
}

impl Default for Style {
    fn default() -> Self {
        Self {
            show: Show::Walls,
            thickness: Thickness::WHOLE,
            conflicts: ConflictMode::Surface,
            xray_depth: 8.0,
            conflict_contexts: Vec::new(),
            select: None,
            isolate: false,
            cursor: false,
            show_repaired: false,
            show_stranded: false,
            passages: false,
            ghost: false,
            cues: true,
            has_floor: false,
            color: ColorMode::Plain,
            wall_color: None,
            cut_color: palette::CUT,
            conflict_color: palette::CONFLICT,
            route: None,
            renderer: Renderer::Auto,
        }
    }
}

named_enum! {
    /// Which cells are solid.
    pub enum Show { Walls = "walls", Paths = "paths", Conflicts = "conflicts" }
}

named_enum! {
    /// How conflicts are marked: not at all, on visible faces, or also through the walls.
    pub enum ConflictMode { Off = "off", Surface = "surface", Xray = "xray" }
}

named_enum! {
    /// What the colour of a solid cell shows: nothing, its layer, or the decision that generated it.
    pub enum ColorMode { Plain = "plain", Layer = "layer", Decision = "decision" }
}

named_enum! {
    /// How the 3D view is drawn: by rasterising cubes, or by casting rays.
    pub enum Renderer { Auto = "auto", Cubes = "cubes", Rays = "rays" }
}
