//! One value that names a picture: recipe, camera, cuts, style and figure.
//!
//! Flags, files and panels all change a scene through [`Scene::apply`] or are checked by [`Scene::check`].

pub mod animation;
mod apply;
mod camera;
mod color;
mod cut;
mod figure;
pub mod io;
pub mod layout;
mod marks;
mod named_view;
mod settings;
mod style;
#[cfg(test)]
mod tests;

pub use camera::{Camera, Pose, Preset, Projection, UP};
pub use color::{Background, Rgb, palette};
pub use cut::{ClipRegion, Cut, LayerRange, SectionRange, SliceSettings};
pub use figure::{Annotation, FaceMode, Figure, Height, Length, MAX_SAMPLES, TextMode, Unit};
pub use marks::Mark;
pub use named_view::{NamedView, view_name};
pub use settings::{Key, SETTINGS, Scope, Section, Setting};
pub use style::{ColorMode, ConflictMode, Renderer, Show, Style};

use crate::analysis::RouteEnds;
use crate::axis::Axis;
use crate::error::{Result, invalid, quoted, require};
use crate::maze::{Cell, CpuBackend, Grid, MazeSource};
use crate::named::named_enum;

named_enum! {
    pub enum Generator { Auto = "auto", Gpu = "gpu", Cpu = "cpu", Reference = "reference" }
}

impl Generator {
    /// What does the work where it falls to the CPU.
    pub fn cpu_backend(self) -> CpuBackend {
        if self == Self::Reference { CpuBackend::Reference } else { CpuBackend::fastest() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub source: MazeSource,
    pub generator: Generator,
    pub camera: Camera,
    pub cut: Cut,
    pub slices: SliceSettings,
    pub style: Style,
    pub figure: Figure,
    pub views: Vec<NamedView>,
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
            views: Vec::new(),
        }
    }
}

impl Scene {
    pub fn grid(&self) -> Grid {
        self.source.grid()
    }

    /// The cell just past the maze's last corner.
    pub fn extent(&self) -> Cell {
        self.grid().size.map(|side| side.min(i32::MAX as u64) as i32)
    }

    pub fn is_slice(&self) -> bool {
        !self.slices.at.is_empty()
    }

    pub fn clip_region(&self) -> ClipRegion {
        self.cut.clip_region(self.extent())
    }

    /// Takes another maze, and drops what was chosen for the old one and no longer applies.
    pub fn set_source(&mut self, source: MazeSource) {
        let old = std::mem::replace(&mut self.source, source);
        let Self { source, style, .. } = self;
        if old.rules() != source.rules() && !style.conflict_contexts.is_empty() {
            let (table, is_comparable) = (source.rules().table(), old.rules().stencil() == source.rules().stencil());
            style.conflict_contexts.retain(|&context| is_comparable && table.entry(context).is_conflict());
        }
        style.show_repaired &= source.is_repaired() || source.rules().is_cartridge();
        if source.rules().is_cartridge() && self.generator == Generator::Gpu {
            self.generator = Generator::Auto;
        }
        if old.grid() != source.grid() {
            style.renderer = Renderer::Auto;
            style.select = style.select.filter(|&cell| source.grid().contains(cell));
            if matches!(style.route, Some(RouteEnds::Cells(ends)) if !ends.iter().all(|&end| source.grid().contains(end)))
            {
                style.route = None;
            }
            self.camera = Camera { projection: self.camera.projection, ..Camera::default() };
            let extent = self.extent();
            self.cut.drop_what_misses(extent);
            self.slices.at.retain(|at| at.range.start < extent[at.axis]);
            self.figure.sections_at =
                Axis::ALL.map(|axis| self.figure.sections_at[axis].filter(|&layer| layer < extent[axis]));
            self.views.iter_mut().for_each(|view| view.cut.drop_what_misses(extent));
        }
    }

    /// Checks all but the limits on a whole maze, which commands that hold none do not have.
    pub fn check(&self) -> Result<()> {
        let Self { source, style, .. } = self;
        source.check_streamable()?;
        require!(
            self.generator != Generator::Gpu || !source.rules().is_cartridge(),
            "the cartridge's routine has no gpu generator: each row needs the random state left by the one before"
        );
        if style.color == ColorMode::Decision {
            source.recipe_for("colouring by decision")?;
        }
        if self.generator == Generator::Gpu {
            source.recipe_for("the gpu generator")?;
        }
        self.camera.check()?;
        named_view::check_views(&self.views)?;
        self.cut.check(self.extent())?;
        self.slices.at.iter().try_for_each(|at| at.range.check(at.axis, self.extent()[at.axis]))?;
        self.figure.check()?;
        for (axis, layer) in Axis::ALL.into_iter().zip(self.figure.sections_at) {
            layer.map_or(Ok(()), |layer| SectionRange::single(axis, layer).range.check(axis, self.extent()[axis]))?;
        }
        require!(
            style.xray_depth > 0.0 && style.xray_depth <= Style::MAX_XRAY_DEPTH,
            "the x-ray depth must be above 0 and at most {} cells",
            Style::MAX_XRAY_DEPTH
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
            !style.show_repaired || source.is_repaired() || source.rules().is_cartridge(),
            "show-repaired marks what repair changed, so it needs repair"
        );
        if !style.conflict_contexts.is_empty() {
            let table = source.rules().table();
            for &context in &style.conflict_contexts {
                let (text, rules) = (table.stencil().format_context(context), source.rules().name());
                require!(
                    table.entry(context).is_conflict(),
                    "{text} is not a conflict context of the {rules} rules; `entombed table` lists them"
                );
            }
        }
        Ok(())
    }

    /// The renderer that draws this scene. The choice depends on the size alone, so that it can be repeated.
    pub fn renderer(&self) -> Renderer {
        match self.style.renderer {
            Renderer::Auto if self.grid().cell_count() <= 64 * 64 * 64 => Renderer::Cubes,
            Renderer::Auto => Renderer::Rays,
            chosen => chosen,
        }
    }

    /// This scene of a 3D view as a slice, without the choices that were made for that view alone.
    pub fn into_slice(mut self) -> Self {
        self.cut = Cut::default();
        let default_color = Style::default_wall_color(self.grid());
        self.style.wall_color.take_if(|color| *color == default_color);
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

    /// This scene as a 3D view, if it is that of a slice.
    pub fn into_view(mut self) -> Result<Self> {
        // Inked walls would show no shading.
        if self.is_slice() && self.style.wall_color == Some(self.figure.background.foreground()) {
            self.style.wall_color = None;
        }
        self.slices = SliceSettings::default();
        self.check().map(|()| self)
    }

    /// The colour of walls in a file that holds the maze itself.
    pub fn wall_color(&self) -> Rgb {
        self.style.wall_color.unwrap_or(Style::default_wall_color(self.grid()))
    }

    /// The colour of whatever is drawn solid.
    pub fn solid_color(&self) -> Rgb {
        match self.style.wall_color {
            None if self.style.show == Show::Paths => palette::PATH,
            None if self.is_slice() => self.figure.background.foreground(),
            _ => self.wall_color(),
        }
    }

    /// How fully the shading takes the box to be a maze, whose depths get no light: near 0 for a smooth or sparse model.
    pub fn porosity(&self) -> f32 {
        self.source.volume().map_or(1.0, |given| (given.transition_density / 0.33).powi(3).min(1.0))
    }
}

impl Scene {
    /// The scene's own camera and cuts, as a view.
    pub fn as_view(&self, name: &str) -> NamedView {
        NamedView { name: view_name(name), camera: self.camera, cut: self.cut }
    }

    pub fn with_view(&self, view: &NamedView) -> Self {
        Self { camera: view.camera, cut: view.cut, slices: SliceSettings::default(), ..self.clone() }
    }

    /// The view of this name, in any letter case unless that matters.
    pub fn view(&self, name: &str) -> Result<&NamedView> {
        let named = |spell: fn(&str) -> String| self.views.iter().find(|view| spell(&view.name) == spell(name.trim()));
        named(str::to_string).or_else(|| named(str::to_lowercase)).ok_or_else(|| {
            let names: Vec<_> = self.views.iter().map(|view| quoted(&view.name)).collect();
            let known = if names.is_empty() { "none; B keeps one in the window".into() } else { names.join(", ") };
            invalid!("there is no view {}; the scene has {known}", quoted(name))
        })
    }

    pub fn unused_view_name(&self) -> String {
        let mut names = (self.views.len() + 1..).map(|number| format!("View {number}"));
        names.find(|name| self.view(name).is_err()).unwrap_or_default()
    }
}
