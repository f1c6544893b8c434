//! The state of the window that is not part of the scene, and so is neither saved with it nor undone.

use glam::DVec2;

use crate::app::state::{Arrangement, Document, FigureKind, Keycaps, MeshSettings, SectionId, VideoSettings};
use crate::axis::Axis;
use crate::named::named_enum;
use crate::scene::animation::Motion;
use crate::scene::layout::ViewTransform;
use crate::scene::{Background, Figure, Rgb, Scene, Thickness, palette};

named_enum! {
    pub enum Tab { Build = "Build", Explore = "Explore", Inspect = "Inspect", Record = "Record", Export = "Export" }
}

pub struct Layout {
    pub tab: Tab,
    /// The background of the working view. The figure has its own.
    pub background: Rgb,
    /// Whether the Export tab shows the page of panels, if there is one.
    pub shows_page: bool,
    pub shows_help: bool,
    /// Whether the hint on the controls is shown. It goes once the user has found the keys.
    pub shows_hint: bool,
    /// Whether the key to the colours is shown over the 3D view.
    pub shows_key: bool,
    /// Whether the statistics are in sight, and so worth computing.
    pub shows_statistics: bool,
    /// How much the user has enlarged the controls.
    pub zoom: f32,
    /// Without the panels, only the menu bar is left around the view.
    pub shows_panels: bool,
    pub shows_sections: bool,
    pub arrangement: Arrangement,
    /// The section that the keys step, and that fills the view when only one is shown.
    pub section: SectionId,
    pub is_section_pointed_at: bool,
    /// The value of the selected cell that the pointer is over in the Inspect tab.
    pub pointed_case: Option<bool>,
    /// Whether the cells that the coin would change are shown, and if so whether after the flip.
    pub shown_changes: Option<bool>,
    /// Whether the user has looked at a conflict, and so needs no introduction to them.
    pub has_inspected_conflict: bool,
    pub is_full_screen: bool,
    /// The width of the panel with the section panes, in points.
    pub sections_width: f32,
    /// Whether the view keeps the whole width of the figure in sight, as it does for a scene that was opened.
    pub shows_whole_figure: bool,
    /// Whether files can be dropped on the window. winit cannot take them on Wayland.
    pub accepts_dropped_files: bool,
    pub keycaps: Keycaps,
    pub video: VideoSettings,
    pub mesh: MeshSettings,
    /// The thickness that toggling it last replaced.
    pub other_thickness: Thickness,
    /// The size of the 3D view in points, if it is shown.
    pub view_size: Option<DVec2>,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            tab: Tab::Build,
            background: palette::DARK,
            shows_page: false,
            shows_help: false,
            shows_hint: true,
            shows_key: true,
            shows_statistics: false,
            zoom: 1.0,
            shows_panels: true,
            shows_sections: true,
            arrangement: Arrangement::Beside,
            section: SectionId::Across(Axis::Z),
            is_section_pointed_at: false,
            pointed_case: None,
            shown_changes: None,
            has_inspected_conflict: false,
            is_full_screen: false,
            sections_width: 250.0,
            shows_whole_figure: false,
            accepts_dropped_files: true,
            keycaps: Keycaps::default(),
            video: VideoSettings::default(),
            mesh: MeshSettings::default(),
            other_thickness: Thickness::WHOLE,
            view_size: None,
        }
    }
}

impl Layout {
    /// Sets the window up for a scene that has just been opened.
    pub fn configure_for(&mut self, scene: &Scene) {
        self.shows_whole_figure = scene.camera.eye.is_some() || scene.figure.has_annotations();
        // White and transparent are choices for print.
        if let Background::Solid(color) = scene.figure.background
            && color != palette::WHITE
        {
            self.background = color;
        }
        if scene.style.select.is_some() {
            self.tab = Tab::Inspect;
        }
        if scene.views.len() > 1 {
            self.video.motion = Motion::Tour;
        }
    }

    /// Shows a figure that has just been opened in the Export tab, unless it is a plain 3D view.
    pub fn show_as_what_it_is(&mut self, document: &Document) {
        self.shows_page = document.composition.is_some();
        if self.shows_page || document.kind != FigureKind::View {
            self.tab = Tab::Export;
        }
    }

    /// Whether one section is shown in place of the 3D view.
    pub fn hides_view(&self) -> bool {
        self.shows_sections && self.arrangement == Arrangement::Single
    }

    /// Whether the figure's frame is drawn over the 3D view.
    pub fn shows_figure_frame(&self) -> bool {
        self.tab == Tab::Export
    }

    /// Whether the whole figure is in the view, which otherwise is only as high as the figure.
    pub fn fits_figure(&self) -> bool {
        self.shows_whole_figure
            || self.shows_figure_frame()
            || (self.shows_sections && self.arrangement == Arrangement::FourPanes)
    }

    /// A scene as the 3D view shows it. Of its figure, only the shape counts, unless the figure is being set up.
    pub fn as_shown(&self, mut scene: Scene) -> Scene {
        if !self.shows_figure_frame() {
            let Figure { width, height, dpi, samples, .. } = scene.figure;
            let background = Background::Solid(self.background);
            scene.figure = Figure { width, height, dpi, samples, background, ..Figure::default() };
            scene.style.has_floor = true;
        }
        scene
    }

    /// The view of a scene from [`Self::as_shown`] in an image of this size.
    pub fn view(&self, scene: &Scene, size: DVec2) -> ViewTransform {
        if self.fits_figure() { ViewTransform::new(scene, size) } else { ViewTransform::filling_height(scene, size) }
    }
}
