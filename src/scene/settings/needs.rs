//! What a setting needs in order to have an effect. The rows of the table name these.

use crate::scene::{Annotation, ColorMode, ConflictMode, Palette, Projection, Scene, Show};

/// What a command makes of a scene.
#[derive(Clone, Copy, PartialEq)]
pub enum Product {
    View,
    Slice,
    Explanation,
    Data,
    Table,
    TableFigure,
}

/// A scene, and what is being made of it.
pub struct Usage<'a> {
    pub scene: &'a Scene,
    pub product: Product,
    /// Whether a file is written, and not text.
    pub has_file: bool,
    /// Whether that file is a PDF or an SVG.
    pub is_page: bool,
    pub has_colors: bool,
    pub is_animated: bool,
    pub is_tour: bool,
}

/// A condition, with the reason to give where it fails.
pub struct Need {
    pub holds: fn(&Usage<'_>) -> bool,
    pub otherwise: &'static str,
}

/// Declares each need from its condition and its reason.
macro_rules! needs {
    ($($name:ident: $holds:expr, $otherwise:literal;)+) => {
        $(pub const $name: Need = Need { holds: $holds, otherwise: $otherwise };)+
    };
}

needs! {
    MAZE: |it| !matches!(it.product, Product::Table | Product::TableFigure),
        "the table is the same for every maze";
    DRAWING: |it| it.product != Product::Table && (it.has_file || !matches!(it.product, Product::Slice | Product::Explanation)),
        "it applies to a drawing, with -o";
    COLORED_FILE: |it| it.product != Product::Data || it.has_colors,
        "only a .vox and a .glb have colours";
    PAGE: |it| it.is_page,
        "it applies to a PDF or an SVG";
    TEXT: |it| it.product != Product::View || has_text(it.scene),
        "there is no text; see --annotate";
    SECTIONS: |it| it.product != Product::View || it.scene.figure.has(Annotation::Sections),
        "it applies to sections; see `entombed slice` and --annotate sections";
    LAYERS: |it| !(it.scene.is_slice() && it.scene.slices.is_oblique),
        "an oblique section has no layer before or after";
    VIEW_FOR_SECTIONS: |it| it.product != Product::Slice || !it.scene.figure.has(Annotation::Sections),
        "sections are drawn beside a 3D view";
    ONLY_CAPTION: |it| !matches!(it.product, Product::Explanation | Product::TableFigure) || it.scene.figure.has_only(Annotation::Caption),
        "a figure of diagrams takes only a caption";
    SELECTION: |it| it.scene.marked_cell().is_some(),
        "no cell is selected; see --select";
    GROWTH: |it| it.scene.growth_limit().is_some() || it.is_animated,
        "every cell is made; see --grown";
    NO_ISOLATION: |it| it.scene.isolated_cell().is_none(),
        "--isolate cuts out a box of its own";
    XRAY: |it| it.scene.style.conflicts == ConflictMode::Xray,
        "it applies to --conflicts xray";
    DEPTH_FOR_XRAY: |it| it.product != Product::Slice || it.scene.style.conflicts != ConflictMode::Xray,
        "a section has nothing to see through";
    SOLID_TO_MARK: |it| it.scene.style.conflicts != ConflictMode::Off || it.scene.style.show != Show::Conflicts,
        "--show conflicts draws them as the solid cells";
    CONFLICTS: |it| it.product == Product::Data || it.scene.style.marks_conflicts(),
        "conflicts are off";
    SOLID: |it| it.product == Product::Data || it.scene.style.show != Show::Conflicts,
        "only conflicts are shown";
    COLOR: |it| it.product == Product::Data || it.scene.figure.palette != Palette::Grey,
        "the grey palette chooses the colours";
    PLAIN_CELLS: |it| it.product == Product::Data || it.scene.style.color == ColorMode::Plain,
        "--color gives the cells their colours";
    CUT: |it| it.scene.is_cut() || it.is_animated,
        "nothing is cut";
    PERSPECTIVE: |it| it.scene.camera.projection == Projection::Perspective,
        "an orthographic view is never inside";
    FREE_CAMERA: |it| it.scene.camera.eye.zip(it.scene.camera.look_at).zip(it.scene.camera.fov).is_none(),
        "--eye, --look-at and --fov place the camera";
}

fn has_text(scene: &Scene) -> bool {
    scene.figure.has_text()
        || !scene.labels.is_empty()
        || scene.has_inset()
        || scene.focus_cell().is_some()
        || scene.style.show == Show::Conflicts
}
