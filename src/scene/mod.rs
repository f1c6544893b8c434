//! The [`Scene`]: one value that fully describes an image, by its maze, camera, cuts, style and figure.
//!
//! Flags, files and panels all change a scene through [`Scene::apply`] or are checked by [`Scene::check`].
//! A scene is only data and settings. [`layout`], [`io`] and [`animation`] hold functions of it.

pub mod animation;
mod apply;
mod camera;
mod class_colors;
mod color;
mod composition;
mod content;
mod cut;
mod figure;
mod focus;
pub mod io;
mod label;
mod labelling;
pub mod layout;
mod marks;
mod named_view;
mod settings;
mod shown_solid;
mod style;
#[cfg(test)]
pub mod tests;
mod thickness;
mod transfer;
mod views;

pub use camera::{Camera, DEFAULT_FOV_INSIDE, Pose, Preset, Projection, UP};
pub use class_colors::ClassColors;
pub use color::{Background, Rgb, palette};
pub use composition::{Composition, Mosaic, PANEL_GAP};
pub use cut::{ClipRegion, Cut, Cutaway, LayerRange, SectionRange, SliceSettings};
pub use figure::{
    Annotation, FaceMode, Figure, Height, Length, MAX_SAMPLES, MILLIMETRES_PER_INCH, POINTS_PER_INCH, Palette, Subject,
    TextMode, Unit, parse_text,
};
pub use label::Label;
pub use marks::Mark;
pub use named_view::NamedView;
pub use settings::needs::{Product, Usage};
pub use settings::{Key, Repeat, SETTINGS, Scope, Section, Setting};
pub use shown_solid::{CellPart, ShownSolid};
pub use style::{ColorMode, ConflictMode, Renderer, Show, Style};
pub use thickness::Thickness;
pub use views::view_name;

use std::sync::Arc;

use glam::{DVec3, IVec3};

use crate::analysis::RouteEnds;
use crate::axis::Axis;
use crate::error::{Result, invalid, require};
use crate::maze::{Cell, CpuBackend, Grid, MazeSource};
use crate::named::named_enum;

/// The automatic choice of renderer is cubes up to this many cells, and rays above.
const MAX_CELLS_FOR_CUBES: u64 = 64 * 64 * 64;

/// Everything that determines an image. It says where the maze comes from, but does not hold generated cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub source: MazeSource,
    pub generator: Generator,
    pub camera: Camera,
    pub cut: Cut,
    pub slices: SliceSettings,
    pub style: Style,
    pub figure: Figure,
    pub labels: Vec<Label>,
    /// Clones share the list, since the undo history holds up to a thousand scenes.
    pub views: Arc<Vec<NamedView>>,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            source: MazeSource::default(),
            generator: Generator::Auto,
            camera: Camera::default(),
            cut: Cut::default(),
            slices: SliceSettings::default(),
            style: Style::default(),
            figure: Figure::default(),
            labels: Vec::new(),
            views: Arc::default(),
        }
    }
}

impl Scene {
    /// Whether the scene is of a volume that the user has not asked to check against the rules.
    pub fn is_unchecked_volume(&self) -> bool {
        self.source.is_imported() && !self.style.marks_conflicts()
    }

    pub fn grid(&self) -> Grid {
        self.source.grid()
    }

    /// The cell just past the maze's last corner.
    pub fn extent(&self) -> Cell {
        self.grid().size.map(|side| side.min(i32::MAX as u64) as i32)
    }

    /// Whether this scene draws flat sections rather than a 3D view.
    pub fn is_slice(&self) -> bool {
        !self.slices.at.is_empty()
    }

    /// Whether it draws any sections, on their own or beside a 3D view.
    pub fn has_sections(&self) -> bool {
        self.is_slice() || self.figure.has(Annotation::Sections)
    }

    /// The cell that this scene draws an explanation of, if it does.
    pub fn explained_cell(&self) -> Option<Cell> {
        self.style.select.filter(|_| self.figure.subject == Subject::Explanation)
    }

    /// Whether it draws an explanation or the table, which are text and diagrams.
    pub fn is_diagram(&self) -> bool {
        self.explained_cell().is_some() || self.figure.subject == Subject::Table
    }

    /// Whether a figure of the 3D view shows the selected cell's context.
    pub fn has_inset(&self) -> bool {
        self.style.select.is_some() && self.figure.inset && !self.style.isolate
    }

    pub fn clip_region(&self) -> ClipRegion {
        if self.is_slice() { self.fully_grown_region() } else { self.region_around_focus() }
    }

    /// The clip region without the limit on growth. Sections and the camera keep their frame while a maze grows.
    pub fn fully_grown_region(&self) -> ClipRegion {
        Cut { grown: None, ..self.cut }.clip_region(self.extent())
    }

    /// The first cell that has not been made yet, unless all have.
    pub fn growth_limit(&self) -> Option<Cell> {
        self.cut.growth_limit(self.extent())
    }

    /// Whether the cuts may remove any cell.
    pub fn is_cut(&self) -> bool {
        self.clip_region() != Cut::default().clip_region(self.extent())
    }

    /// Replaces the maze, and drops the settings that were chosen for the old one and no longer apply.
    pub fn set_source(&mut self, source: MazeSource) {
        let old_source = std::mem::replace(&mut self.source, source);
        self.figure.embeds_cells &=
            old_source.volume().zip(self.source.volume()).is_some_and(|(old, new)| old.checksum == new.checksum);
        let rules = self.source.rules();
        if old_source.rules() != rules && !self.style.conflict_contexts.is_empty() {
            let table = rules.table();
            let has_same_stencil = old_source.rules().stencil() == rules.stencil();
            self.style.conflict_contexts.retain(|&context| has_same_stencil && table.entry(context).is_conflict());
        }
        if !self.has_repair_step() {
            self.style.show_repaired = false;
        }
        if (rules.is_cartridge() || self.source.backtracks()) && self.generator == Generator::Gpu {
            self.generator = Generator::Auto;
        }
        if old_source.grid() != self.grid() {
            self.adapt_to_new_grid();
        }
    }

    /// Whether cells may be changed after they are generated, by repair, backtracking or the cartridge's clean-up.
    fn has_repair_step(&self) -> bool {
        self.source.is_repaired() || self.source.backtracks() || self.source.rules().is_cartridge()
    }

    /// Resets the renderer and the camera, and drops whatever lies outside the maze. Views keep their cuts.
    fn adapt_to_new_grid(&mut self) {
        let grid = self.grid();
        let extent = self.extent();
        self.style.renderer = Renderer::Auto;
        self.style.select = self.style.select.filter(|&cell| grid.contains(cell));
        if let Some(RouteEnds::Cells(ends)) = self.style.route
            && !ends.iter().all(|&end| grid.contains(end))
        {
            self.style.route = None;
        }
        self.drop_labels_outside();
        self.camera.set_preset(None);
        self.cut.adapt_to_extent(extent);
        self.slices.at.retain(|sections| sections.range.start < extent[sections.axis]);
        self.figure.sections_at =
            Axis::ALL.map(|axis| self.figure.sections_at[axis].filter(|&layer| layer < extent[axis]));
    }

    /// Checks everything except the size limits of a whole maze, which do not bind commands that stream it.
    pub fn check(&self) -> Result<()> {
        let extent = self.extent();
        self.check_source()?;
        self.camera.check()?;
        self.check_views()?;
        self.cut.check(extent)?;
        for sections in &self.slices.at {
            sections.range.check(sections.axis, extent[sections.axis])?;
        }
        self.figure.check()?;
        for axis in Axis::ALL {
            if let Some(layer) = self.figure.sections_at[axis] {
                SectionRange::single(axis, layer).range.check(axis, extent[axis])?;
            }
        }
        self.check_labels()?;
        self.check_style()
    }

    /// Checks the source, and the settings that only some sources support.
    fn check_source(&self) -> Result<()> {
        self.source.check_streamable()?;
        require!(
            self.generator != Generator::Gpu || !self.source.rules().is_cartridge(),
            "the cartridge's routine has no gpu generator: each row needs the random state left by the one before"
        );
        require!(
            self.generator != Generator::Gpu || !self.source.backtracks(),
            "backtracking has no gpu generator: each search needs the result of the one before; use cpu or auto"
        );
        if self.style.color == ColorMode::Decision {
            self.source.recipe_for("colouring by decision")?;
        }
        if self.style.cursor {
            self.source.recipe_for("the cursor")?;
        }
        if self.generator == Generator::Gpu {
            self.source.recipe_for("the gpu generator")?;
        }
        Ok(())
    }

    fn check_style(&self) -> Result<()> {
        let Self { source, style, .. } = self;
        require!(
            style.xray_depth > 0.0 && style.xray_depth <= Style::MAX_XRAY_DEPTH,
            "the x-ray depth must be above 0 and at most {} cells",
            Style::MAX_XRAY_DEPTH
        );
        style.thickness.check()?;
        require!(
            self.camera.preset != Some(Preset::Cell) || self.marked_cell().is_some(),
            "the cell camera looks at the selected cell, and none is selected"
        );
        if let Some(cell) = style.select {
            source.grid().check_contains(cell).map_err(|error| invalid!("the selected {error}"))?;
        }
        if let Some(RouteEnds::Cells(ends)) = style.route {
            for (name, cell) in ["start", "end"].into_iter().zip(ends) {
                source.grid().check_contains(cell).map_err(|error| invalid!("the route's {name} {error}"))?;
            }
        }
        require!(
            !style.show_repaired || self.has_repair_step(),
            "show-repaired marks what repair or backtracking changed, so it needs repair or backtracking"
        );
        if !style.conflict_contexts.is_empty() {
            let table = source.rules().table();
            let rules = source.rules().name();
            for &context in &style.conflict_contexts {
                let text = table.stencil().format_context(context);
                require!(
                    table.entry(context).is_conflict(),
                    "{text} is not a conflict context of the {rules} rules; `entombed table` lists them"
                );
            }
        }
        Ok(())
    }

    /// The renderer that draws this scene on a GPU.
    pub fn renderer(&self) -> Renderer {
        match self.style.renderer {
            Renderer::Auto if self.grid().cell_count() <= MAX_CELLS_FOR_CUBES => Renderer::Cubes,
            Renderer::Auto => Renderer::Rays,
            chosen => chosen,
        }
    }

    /// Converts the scene of a 3D view for use as a slice, dropping the choices that suit only that view.
    pub fn into_slice(mut self) -> Self {
        self.cut = Cut { grown: self.cut.grown, ..Cut::default() };
        self.figure.subject = Subject::Maze;
        self.style.thickness = Thickness::WHOLE;
        if self.style.wall_color == Some(Style::default_wall_color(self.grid())) {
            self.style.wall_color = None;
        }
        self.reset_figure_for_2d();
        self
    }

    /// Drops the height and the dark background of a 3D view, for a flat drawing.
    pub fn reset_figure_for_2d(&mut self) {
        self.figure.height = Height::Auto;
        if self.figure.background == Background::DARK {
            self.figure.background = Background::WHITE;
        }
    }

    /// Converts the scene of a slice or an explanation to that of a 3D view. Any other scene is only checked.
    pub fn into_view(mut self) -> Result<Self> {
        // Walls in the foreground colour would show no shading.
        if self.is_slice() && self.style.wall_color == Some(self.figure.background.foreground()) {
            self.style.wall_color = None;
        }
        self.slices = SliceSettings::default();
        self.figure.subject = Subject::Maze;
        self.check()?;
        Ok(self)
    }

    /// The colour of walls in a file that holds the maze itself.
    pub fn wall_color(&self) -> Rgb {
        self.style.wall_color.unwrap_or(Style::default_wall_color(self.grid()))
    }

    /// The colour of whatever is drawn solid, in the default palette.
    pub fn solid_color(&self) -> Rgb {
        match self.style.wall_color {
            None if self.style.show == Show::Paths => palette::PATH,
            None if self.is_slice() => self.figure.background.foreground(),
            None if self.figure.has(Annotation::Sections) => palette::SHARED_WALL,
            _ => self.wall_color(),
        }
    }

    /// How far the shading treats the volume as a maze, whose depths get no light.
    ///
    /// It is 1 for a generated maze, and near 0 for a smooth or sparse model.
    pub fn porosity(&self) -> f32 {
        /// From this fraction of cells that differ from their neighbour, a volume is shaded fully as a maze.
        const MAZE_TRANSITION_DENSITY: f32 = 0.33;
        match self.source.volume() {
            Some(volume) => (volume.transition_density / MAZE_TRANSITION_DENSITY).powi(3).min(1.0),
            None => 1.0,
        }
    }

    /// How near a camera is to entering the maze: 0 well outside, and 1 at its surface and inside.
    pub fn nearness(&self, eye: DVec3) -> f64 {
        /// It rises over this many cells before the maze, or over half of a smaller maze's side.
        const BLEND_CELLS: f64 = 4.0;
        let blend_cells = BLEND_CELLS.min(f64::from(IVec3::from(self.extent()).max_element()) / 2.0);
        (1.0 - self.clip_region().distance_to(eye) / blend_cells).max(0.0)
    }

    /// The thickness of the solid cells, for a perspective camera at `eye`, or else for an orthographic one.
    pub fn thickness_from(&self, eye: Option<DVec3>) -> f64 {
        /// A thicker solid is drawn whole, since single precision could not place its gaps.
        const MAX_THIN: f64 = 0.999;
        if self.style.show == Show::Conflicts {
            return 1.0;
        }
        let nearness = eye.map_or(0.0, |eye| self.nearness(eye));
        let thickness = self.style.thickness.at(nearness);
        if thickness > MAX_THIN { 1.0 } else { thickness }
    }

    /// The thickness of the solid cells, for a camera that is among them.
    pub fn thickness_inside(&self) -> f64 {
        if self.style.thickness == Thickness::Auto && self.style.show != Show::Conflicts {
            Thickness::INSIDE
        } else {
            self.thickness_from(None)
        }
    }
}

named_enum! {
    /// The implementation that generates the maze. All of them give the same cells.
    pub enum Generator { Auto = "auto", Gpu = "gpu", Cpu = "cpu", Reference = "reference" }
}

impl Generator {
    /// The backend to use when the maze is generated on the CPU.
    pub fn cpu_backend(self) -> CpuBackend {
        if self == Self::Reference { CpuBackend::Reference } else { CpuBackend::fastest() }
    }
}
