//! The table of settings. One row gives a setting's flag, its key in a file, its help, and how it is read and written.
//!
//! To add a setting, add a field to the scene and a row to the table at the end of this file, where the parts of a row
//! are explained. `docs/architecture.md` has the other steps.

pub mod needs;
mod read;
mod write;

use toml::Value;

use self::needs::*;
use self::read::{put, recipe_mut, recipe_mut_if};
use self::write::{or_auto, or_none, string};
use super::camera::{Preset, Projection};
use super::color::Rgb;
use super::cut::range_texts;
use super::figure::{Annotation, FaceMode, Height, Length, Palette, Subject, TextMode, parse_points, parse_text};
use super::io::parse::{
    optional, parse_cell, parse_clips, parse_degrees, parse_integer, parse_layers, parse_list, parse_number,
    parse_point, parse_route, parse_switch, unless_all, unless_auto,
};
use super::io::rule_file::rules_value;
use super::style::{ColorMode, ConflictMode, Renderer, Show};
use super::thickness::Thickness;
use super::{Generator, Scene};
use crate::error::Result;
use crate::maze::{Edges, Fill, Recipe};
use crate::named::{Named, named_enum};
use crate::text::Font;

/// The `value_name` of a setting that is on or off, and whose flag takes no value.
const SWITCH: &str = "";

/// The commands that take a setting as a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Every command.
    Maze,
    /// `view`, `render`, `slice` and `export`.
    Colors,
    /// `view`, `render` and `slice`.
    ViewAndSlice,
    /// `view`, `render`, `slice` and `explain`.
    Figure,
    /// `view` and `render`.
    View,
    /// `slice`.
    Slice,
    /// No command: the setting exists only in scene files.
    File,
}

named_enum! {
    /// The table of a scene file that a setting is in.
    pub enum Section { Maze = "maze", Camera = "camera", Cut = "cut", Style = "style", Figure = "figure" }
}

/// One row of [`SETTINGS`].
pub struct Setting {
    pub section: Section,
    pub key: Key,
    pub scope: Scope,
    /// The placeholder for the value in the help, or [`SWITCH`].
    pub value_name: &'static str,
    /// The values to offer for completion.
    pub choices: &'static [&'static str],
    pub help: &'static str,
    /// Parses the text of a value, and stores the result in the scene.
    pub read: fn(&mut Scene, &str) -> Result<()>,
    /// Returns the scene's value for a file, or `None` if the setting does not apply to the scene.
    pub write: fn(&Scene) -> Option<Value>,
    pub repeat: Repeat,
    needs: &'static [Need],
}

/// What it means to give a flag twice.
#[derive(Clone, Copy, PartialEq)]
pub enum Repeat {
    Overrides,
    /// The last counts, though one could well want both.
    Loses,
    /// The setting is a list, whose items commas part.
    Adds,
    /// Each value is one item of a list.
    AddsOne,
}

impl Key {
    pub fn setting(self) -> &'static Setting {
        &SETTINGS[self as usize]
    }

    /// Whether a change to this setting calls for a new maze.
    pub fn affects_maze(self) -> bool {
        self.setting().section == Section::Maze
    }

    /// Whether the value is the user's own text, in which no punctuation may be changed.
    pub fn is_verbatim(self) -> bool {
        matches!(self, Self::Font | Self::Title | Self::Label)
    }

    /// Whether the setting controls how cells are generated, and so does not apply to an imported volume.
    pub fn needs_recipe(self) -> bool {
        self.affects_maze() && !matches!(self, Self::Rules | Self::Invert)
    }

    /// The name of the setting's flag, without the leading hyphens.
    pub fn flag(self) -> String {
        if self == Self::SectionsAt { "at".into() } else { self.id() }
    }

    /// A unique name, which tells apart two settings that have the same flag in different commands.
    pub fn id(self) -> String {
        self.name().replace('_', "-")
    }
}

const VIEW_WITHOUT_THICKNESS: Need =
    Need { holds: |it| some_view_lacks(it, Key::Thickness), otherwise: "each view has its own" };
const VIEW_WITHOUT_SHOW: Need = Need { holds: |it| some_view_lacks(it, Key::Show), otherwise: "each view has its own" };

/// Whether the scene's own value of a setting is ever seen, which in a tour needs a view that has none.
fn some_view_lacks(usage: &Usage<'_>, key: Key) -> bool {
    !usage.is_tour || usage.scene.views.iter().any(|view| view.setting(key).is_none())
}

impl Setting {
    const fn needs(self, needs: &'static [Need]) -> Self {
        Self { needs, ..self }
    }

    const fn repeat(self, repeat: Repeat) -> Self {
        Self { repeat, ..self }
    }

    /// The reason why the setting changes nothing, if there is one.
    pub fn why_unused(&self, usage: &Usage<'_>) -> Option<&'static str> {
        let is_printed = matches!(self.key, Key::Ways | Key::ShowStranded);
        let is_only_drawn = matches!(self.section, Section::Style | Section::Figure) && !is_printed;
        let mut needs = is_only_drawn.then_some(&DRAWING).into_iter().chain(self.needs);
        needs.find(|need| !(need.holds)(usage)).map(|need| need.otherwise)
    }

    pub fn is_switch(&self) -> bool {
        self.value_name == SWITCH
    }

    /// The setting's value in a scene, or `None` if the setting does not apply to it.
    pub fn value(&self, scene: &Scene) -> Option<Value> {
        if self.key.needs_recipe() && scene.source.is_imported() {
            return None;
        }
        (self.write)(scene)
    }

    /// The setting's value in a scene, as it would be typed after the flag.
    pub fn text(&self, scene: &Scene) -> Option<String> {
        self.value(scene).map(write::flag_text)
    }
}

/// The recipe, unless it is the cartridge's, whose routine is fixed.
fn tunable_recipe(scene: &Scene) -> Option<&Recipe> {
    scene.source.recipe().filter(|recipe| !recipe.rules.is_cartridge())
}

fn recipe_2d(scene: &Scene) -> Option<&Recipe> {
    tunable_recipe(scene).filter(|recipe| recipe.is_2d())
}

fn recipe_3d(scene: &Scene) -> Option<&Recipe> {
    tunable_recipe(scene).filter(|recipe| !recipe.is_2d())
}

/// Expands one row of the table. The first rule turns the short form into the long one.
macro_rules! setting {
    ($key:expr, $section:expr, $scope:expr, $value_name:expr, $help:literal, $type:ident in $($field:ident).+) => {
        setting!($key, $section, $scope, $value_name, $type::NAMES, $help,
            |scene, text| put(&mut scene.$($field).+, $type::from_name(text)),
            |scene| string(scene.$($field).+.name()))
    };
    ($key:expr, $section:expr, $scope:expr, $value_name:expr, $choices:expr, $help:literal,
        $read:expr, $write:expr) => {
        Setting {
            section: $section,
            key: $key,
            scope: $scope,
            value_name: $value_name,
            choices: $choices,
            help: $help,
            read: $read,
            write: $write,
            repeat: Repeat::Overrides,
            needs: &[],
        }
    };
}

/// Declares [`Key`] and [`SETTINGS`] from one list, so that a key's discriminant is the index of its row.
macro_rules! settings {
    ($($key:ident $name:literal ($($row:tt)+) $(.$option:ident($value:expr))*,)+) => {
        named_enum! {
            /// A setting. Its name is its key in a file; the flag has hyphens for underscores.
            pub enum Key { $($key = $name),+ }
        }

        /// Every setting, in the order they are applied and saved.
        pub static SETTINGS: &[Setting] = &[$(setting!(Key::$key, $($row)+)$(.$option($value))*),+];
    };
}

// A row names a variant of `Key`, and then lists the fields of its `Setting`:
//
//     Variant "key_in_a_file" (section, scope, value_name, choices,
//         help,
//         read,
//         write),
//
// A field that holds a `Named` enum has a short form, which derives the choices, the reader and the writer:
//
//     Variant "key_in_a_file" (section, scope, value_name,
//         help,
//         EnumType in path.to.field),
//
// A row may end with `.needs(…)`, for what the setting needs in order to have an effect, and with `.repeat(…)`.
//
// Rows are applied in this order, so a setting may reset or depend on those above it. The rows of a section must stay
// together. A reader or a writer that does not fit on one line goes in `read` or `write`. rustfmt skips this table.
settings! {
    Rules "rules" (Section::Maze, Scope::Maze, "RULES", &[],
        "paper-3d, paper-2d, tuned-3d, atari, atari-easy, or a rule file [default: paper-3d]",
        read::rules,
        |scene| Some(rules_value(scene.source.rules())))
        .repeat(Repeat::Loses),
    Size "size" (Section::Maze, Scope::Maze, "SIZE", &[],
        "Cells a side: 50 or 64x32x128; in 2D, 50 or 70x200; for the cartridge, 20xROWS [default: 32, or 20x60]",
        read::size,
        |scene| string(scene.grid().size_text()))
        .needs(&[MAZE]),
    Seed "seed" (Section::Maze, Scope::Maze, "SEED", &[],
        "A 64-bit number, decimal or 0x…; `random` picks one and says which [default: 1]",
        read::seed,
        |scene| string(scene.source.recipe()?.seed))
        .needs(&[MAZE]),
    Top "top" (Section::Maze, Scope::Maze, "FILL", Fill::NAMES,
        "The lid above the first layer: wall, open or random [default: random]",
        |scene, text| put(&mut recipe_mut_if(scene, tunable_recipe)?.top, Fill::from_name(text)),
        |scene| string(tunable_recipe(scene)?.top.name()))
        .needs(&[MAZE]),
    Sides "sides" (Section::Maze, Scope::Maze, "FILL", Fill::NAMES,
        "The cells beside a 3D maze: wall, open or random [default: wall]",
        |scene, text| put(&mut recipe_mut_if(scene, recipe_3d)?.sides, Fill::from_name(text)),
        |scene| string(recipe_3d(scene)?.sides.name()))
        .needs(&[MAZE]),
    Edges "edges" (Section::Maze, Scope::Maze, "EDGES", Edges::NAMES,
        "The cells beside a 2D maze: easy, paper or game [default: easy]",
        |scene, text| put(&mut recipe_mut_if(scene, recipe_2d)?.edges, Edges::from_name(text)),
        |scene| string(recipe_2d(scene)?.edges.name()))
        .needs(&[MAZE]),
    Priority "priority" (Section::Maze, Scope::Maze, "I,J,K", &[],
        "The invariants, strongest first [default: 1,2,3]",
        |scene, text| put(&mut recipe_mut_if(scene, tunable_recipe)?.priority, parse_list(text, "2,1,3", parse_integer)),
        |scene| Some(tunable_recipe(scene)?.priority.to_vec().into())),
    Prevention "prevention" (Section::Maze, Scope::Maze, SWITCH, &[],
        "Use the prevention rules, as by default",
        |scene, text| put(&mut recipe_mut(scene)?.prevention, parse_switch(text)),
        |scene| Some(tunable_recipe(scene)?.prevention.into())),
    Lookahead "lookahead" (Section::Maze, Scope::Maze, "ROUNDS", &["0", "1", "2", "3", "4", "5"],
        "Derive rules that steer clear of later conflicts, in 0 to 5 rounds; 3D only [default: 0]",
        read::lookahead,
        |scene| Some(i64::from(recipe_3d(scene)?.lookahead).into())),
    Backtrack "backtrack" (Section::Maze, Scope::Maze, SWITCH, &[],
        "Remove each conflict as it appears, by flipping a coin that was tossed just before; 3D only",
        read::backtrack,
        |scene| Some(recipe_3d(scene)?.backtrack.is_some().into()))
        .needs(&[MAZE]),
    BacktrackVersion "backtrack_version" (Section::Maze, Scope::File, "N", &[],
        "The version of the backtracking method",
        read::backtrack_version,
        |scene| scene.source.recipe()?.backtrack.map(Into::into)),
    Repair "repair" (Section::Maze, Scope::Maze, SWITCH, &[],
        "Change cells afterwards until none breaks a rule",
        read::repair,
        |scene| Some(tunable_recipe(scene)?.repair.is_some().into()))
        .needs(&[MAZE]),
    RepairVersion "repair_version" (Section::Maze, Scope::File, "N", &[],
        "The version of the repair method",
        read::repair_version,
        |scene| scene.source.recipe()?.repair.map(Into::into)),
    Invert "invert" (Section::Maze, Scope::Maze, SWITCH, &[],
        "Swap wall and open in a volume from a file",
        read::invert,
        |scene| Some(scene.source.volume()?.is_inverted.into()))
        .needs(&[MAZE]),
    Generator "generator" (Section::Maze, Scope::Maze, "NAME",
        "auto, gpu, cpu or reference; all give the same maze [default: auto]",
        Generator in generator)
        .needs(&[MAZE]),

    Camera "camera" (Section::Camera, Scope::View, "PRESET", Preset::NAMES,
        "iso, top, front or side, framing what is shown; inside; or cell, facing the selected one \
         [default: iso; top in 2D]",
        read::preset,
        |scene| string(scene.camera.preset?.name()))
        .needs(&[FREE_CAMERA]),
    Eye "eye" (Section::Camera, Scope::View, "X,Y,Z", &[],
        "Where the camera is; z points down",
        |scene, text| put(&mut scene.camera.eye, optional(text, parse_point)),
        |scene| scene.camera.eye.map(write::point)),
    LookAt "look_at" (Section::Camera, Scope::View, "X,Y,Z", &[],
        "The point that the camera looks at",
        |scene, text| put(&mut scene.camera.look_at, optional(text, parse_point)),
        |scene| scene.camera.look_at.map(write::point)),
    Fov "fov" (Section::Camera, Scope::View, "DEGREES", &[],
        "The vertical field of view [default: 32; 80 inside]",
        |scene, text| put(&mut scene.camera.fov, optional(text, parse_degrees)),
        |scene| scene.camera.fov.map(Into::into)),
    Projection "projection" (Section::Camera, Scope::View, "NAME",
        "perspective or orthographic [default: perspective]",
        Projection in camera.projection),

    Clip "clip" (Section::Cut, Scope::ViewAndSlice, "AXIS=START:END", &[],
        "Keep only these layers, as in z=10:20; either end is optional; once for each axis",
        |scene, text| parse_clips(text, &mut scene.cut.clip),
        |scene| Some(range_texts(scene.cut.clip).into()))
        .repeat(Repeat::Adds),
    Plane "plane" (Section::Cut, Scope::ViewAndSlice, "NX,NY,NZ,D", &[],
        "Keep the cells whose centre p has n·p ≤ d; for slice, draw the section at n·p = d",
        |scene, text| put(&mut scene.cut.plane, optional(text, |text| parse_list(text, "nx,ny,nz,d", parse_number))),
        |scene| or_none(scene.cut.plane.map(Vec::from)))
        .repeat(Repeat::Loses),
    Cutaway "cutaway" (Section::Cut, Scope::View, "BOX", &["corner", "none"],
        "Remove a box, as in x=10:,y=10:,z=:10, or the `corner` that is nearest the camera",
        read::cutaway,
        write::cutaway)
        .needs(&[NO_ISOLATION])
        .repeat(Repeat::Adds),
    Grown "grown" (Section::Cut, Scope::ViewAndSlice, "CELLS", &[],
        "Keep only this many cells, in the order they were made",
        |scene, text| put(&mut scene.cut.grown, unless_all(text, parse_integer)),
        |scene| or_none(scene.cut.grown.map(|cells| cells.to_string()))),
    At "at" (Section::Cut, Scope::Slice, "AXIS=RANGE", &[],
        "The section, as in z=10, or a sheet of them, as in z=0:12:2; repeat it for more [default: the middle layer]",
        read::slice_sections,
        write::slice_sections)
        .repeat(Repeat::Adds),
    Oblique "oblique" (Section::Cut, Scope::File, SWITCH, &[],
        "Whether a slice is along the plane",
        |scene, text| put(&mut scene.slices.is_oblique, parse_switch(text)),
        |scene| scene.slices.is_oblique.then_some(Value::Boolean(true))),

    Show "show" (Section::Style, Scope::ViewAndSlice, "CELLS",
        "What is solid: walls, paths or conflicts [default: walls]",
        Show in style.show)
        .needs(&[VIEW_WITHOUT_SHOW]).repeat(Repeat::Loses),
    Thickness "thickness" (Section::Style, Scope::View, "FRACTION", &["auto"],
        "Thin the solid cells to beams, from 0.1 to 1; auto is 1 from outside and 0.35 from inside \
         [default: 1; auto in the window]",
        |scene, text| put(&mut scene.style.thickness, Thickness::parse(text)),
        write::thickness)
        .needs(&[VIEW_WITHOUT_THICKNESS, SOLID]),
    Conflicts "conflicts" (Section::Style, Scope::ViewAndSlice, "MODE", ConflictMode::NAMES,
        "How conflicts are marked: off, surface or xray [default: surface]",
        read::conflicts,
        |scene| string(scene.style.conflicts.name()))
        .needs(&[DEPTH_FOR_XRAY, SOLID_TO_MARK]),
    XrayDepth "xray_depth" (Section::Style, Scope::View, "CELLS", &[],
        "How far behind the walls xray sees [default: 8]",
        |scene, text| put(&mut scene.style.xray_depth, parse_number(text)),
        |scene| Some(scene.style.xray_depth.into()))
        .needs(&[XRAY]),
    ConflictContexts "conflict_contexts" (Section::Style, Scope::ViewAndSlice, "BITS,…", &[],
        "Mark only the conflicts of these contexts, as `entombed table` lists them",
        read::conflict_contexts,
        write::conflict_contexts)
        .needs(&[CONFLICTS]).repeat(Repeat::Adds),
    Select "select" (Section::Style, Scope::ViewAndSlice, "X,Y,Z", &[],
        "Show this cell with its context",
        |scene, text| put(&mut scene.style.select, optional(text, |text| parse_cell(text, scene.source.grid()))),
        |scene| or_none(scene.style.select.map(Vec::from)))
        .repeat(Repeat::Loses),
    Isolate "isolate" (Section::Style, Scope::View, SWITCH, &[],
        "Letter the selected cell and its context in the 3D view, and clear what would hide them",
        |scene, text| put(&mut scene.style.isolate, parse_switch(text)),
        |scene| Some(scene.style.isolate.into()))
        .needs(&[SELECTION]),
    Cursor "cursor" (Section::Style, Scope::ViewAndSlice, SWITCH, &[],
        "With --grown or --animate grow, mark the next cell and its context, and name what decides it",
        |scene, text| put(&mut scene.style.cursor, parse_switch(text)),
        |scene| Some(scene.style.cursor.into()))
        .needs(&[GROWTH]),
    ShowRepaired "show_repaired" (Section::Style, Scope::ViewAndSlice, SWITCH, &[],
        "Mark the cells that repair, or the cartridge's clean-up, changed; or the coins that backtracking flipped",
        |scene, text| put(&mut scene.style.show_repaired, parse_switch(text)),
        |scene| Some(scene.style.show_repaired.into())),
    ShowStranded "show_stranded" (Section::Style, Scope::ViewAndSlice, SWITCH, &[],
        "Mark the patches of open cells that have nothing open beneath them",
        |scene, text| put(&mut scene.style.show_stranded, parse_switch(text)),
        |scene| Some(scene.style.show_stranded.into())),
    Ways "ways" (Section::Style, Scope::ViewAndSlice, SWITCH, &[],
        "In a section, mark the open cells that lead to the layer before, after, or both",
        |scene, text| put(&mut scene.style.passages, parse_switch(text)),
        |scene| Some(scene.style.passages.into()))
        .needs(&[SECTIONS, LAYERS]),
    Ghost "ghost" (Section::Style, Scope::ViewAndSlice, SWITCH, &[],
        "In a section, show the walls of the layer before, faintly",
        |scene, text| put(&mut scene.style.ghost, parse_switch(text)),
        |scene| Some(scene.style.ghost.into()))
        .needs(&[SECTIONS, LAYERS]),
    Color "color" (Section::Style, Scope::ViewAndSlice, "MODE",
        "plain, layer, or decision: what made each cell [default: plain]",
        ColorMode in style.color)
        .needs(&[SOLID]),
    Cues "cues" (Section::Style, Scope::View, SWITCH, &[],
        "From inside, tint floors, ceilings, x walls and y walls differently, as by default",
        |scene, text| put(&mut scene.style.cues, parse_switch(text)),
        |scene| Some(scene.style.cues.into()))
        .needs(&[PERSPECTIVE]),
    WallColor "wall_color" (Section::Style, Scope::Colors, "COLOR", &[],
        "The colour of solid cells [default: auto, which suits walls, paths or a slice's background]",
        |scene, text| put(&mut scene.style.wall_color, unless_auto(text, Rgb::parse)),
        |scene| or_auto(scene.style.wall_color))
        .needs(&[COLORED_FILE, SOLID, COLOR, PLAIN_CELLS]),
    CutColor "cut_color" (Section::Style, Scope::View, "COLOR", &[],
        "The colour of the faces that a cut lays bare",
        |scene, text| put(&mut scene.style.cut_color, Rgb::parse(text)),
        |scene| string(scene.style.cut_color))
        .needs(&[SOLID, COLOR, PLAIN_CELLS, CUT]),
    ConflictColor "conflict_color" (Section::Style, Scope::Colors, "COLOR", &[],
        "The colour of conflict cells",
        |scene, text| put(&mut scene.style.conflict_color, Rgb::parse(text)),
        |scene| string(scene.style.conflict_color))
        .needs(&[COLORED_FILE, CONFLICTS, COLOR]),
    Route "route" (Section::Style, Scope::ViewAndSlice, "X,Y,Z:X,Y,Z", &["corners"],
        "Draw the shortest path between two cells, or between the `corners`",
        |scene, text| put(&mut scene.style.route, optional(text, |text| parse_route(text, scene.source.grid()))),
        write::route)
        .repeat(Repeat::Loses),
    Renderer "renderer" (Section::Style, Scope::View, "NAME",
        "cubes, rays, or auto: cubes up to 64³ cells [default: auto]",
        Renderer in style.renderer),

    Width "width" (Section::Figure, Scope::Figure, "LENGTH", &[],
        "The figure's width: pixels, or 88mm, 8.5cm, 3.5in, 250pt [default: 1600]",
        |scene, text| put(&mut scene.figure.width, Length::parse(text)),
        |scene| write::length(scene.figure.width)),
    Height "height" (Section::Figure, Scope::Figure, "LENGTH", &["fit"],
        "The figure's height, or `fit` for no wasted margin [default: auto, which is ¾ of the width; a slice fits]",
        |scene, text| put(&mut scene.figure.height, Height::parse(text)),
        write::height),
    Dpi "dpi" (Section::Figure, Scope::Figure, "DPI", &[],
        "Pixels to the inch [default: 300]",
        |scene, text| put(&mut scene.figure.dpi, parse_number(text.trim_end_matches("dpi"))),
        |scene| Some(scene.figure.dpi.into())),
    Samples "samples" (Section::Figure, Scope::View, "N", &[],
        "Supersampling along each axis, 1 to 4 [default: 2]",
        |scene, text| put(&mut scene.figure.samples, parse_integer(text)),
        |scene| Some(scene.figure.samples.into())),
    Background "background" (Section::Figure, Scope::Figure, "COLOR", &["white", "dark", "transparent"],
        "white, dark, transparent or #rrggbb [default: white; dark in the window]",
        read::background,
        |scene| string(scene.figure.background)),
    Palette "palette" (Section::Figure, Scope::Figure, "NAME", Palette::NAMES,
        "default, or grey for a greyscale print [default: default]",
        |scene, text| put(&mut scene.figure.palette, Palette::from_name(&text.to_lowercase().replace("gray", "grey"))),
        |scene| string(scene.figure.palette.name())),
    Annotate "annotate" (Section::Figure, Scope::Figure, "LIST", Annotation::NAMES,
        "Any of axes,legend,caption; sections beside a 3D view; and the layer above a section",
        read::annotations,
        write::annotations)
        .needs(&[VIEW_FOR_SECTIONS, ONLY_CAPTION]).repeat(Repeat::Adds),
    TitleLines "title_lines" (Section::Figure, Scope::File, "N", &[],
        "The least number of lines that are kept for the title, as in the frames of a tour",
        |scene, text| put(&mut scene.figure.min_title_lines, parse_integer::<u8>(text).map(usize::from)),
        |scene| (scene.figure.min_title_lines > 0).then(|| (scene.figure.min_title_lines as i64).into())),
    CaptionLines "caption_lines" (Section::Figure, Scope::File, "N", &[],
        "The least number of lines that are kept for the caption, as in the frames of an animation",
        |scene, text| put(&mut scene.figure.min_caption_lines, parse_integer::<u8>(text).map(usize::from)),
        |scene| (scene.figure.min_caption_lines > 0).then(|| (scene.figure.min_caption_lines as i64).into())),
    SectionsAt "sections_at" (Section::Figure, Scope::View, "AXIS=LAYER", &[],
        "Where the sections of --annotate sections lie, once for each axis [default: at the selected cell or the cuts]",
        |scene, text| parse_layers(text, &mut scene.figure.sections_at),
        write::sections_at)
        .needs(&[SECTIONS]).repeat(Repeat::Adds),
    Faces "faces" (Section::Figure, Scope::View, "FORM",
        "In a PDF or SVG, the maze as vector faces or as one raster picture \
         [default: auto, vector unless cells are tiny]",
        FaceMode in figure.faces)
        .needs(&[PAGE]),
    Inset "inset" (Section::Figure, Scope::View, SWITCH, &[],
        "Show the selected cell's context in a corner, as by default",
        |scene, text| put(&mut scene.figure.inset, parse_switch(text)),
        |scene| Some(scene.figure.inset.into()))
        .needs(&[SELECTION]),
    Explanation "explanation" (Section::Figure, Scope::File, SWITCH, &[],
        "Whether the figure explains the selected cell",
        |scene, text| read::subject(scene, text, Subject::Explanation),
        |scene| (scene.figure.subject == Subject::Explanation).then_some(Value::Boolean(true))),
    Table "table" (Section::Figure, Scope::File, SWITCH, &[],
        "Whether the figure shows the context and the rules",
        |scene, text| read::subject(scene, text, Subject::Table),
        |scene| (scene.figure.subject == Subject::Table).then_some(Value::Boolean(true))),
    Title "title" (Section::Figure, Scope::Figure, "TEXT", &[],
        "Your own text beneath the figure",
        |scene, text| put(&mut scene.figure.title, parse_text(text)),
        |scene| string(&scene.figure.title)),
    Label "label" (Section::Figure, Scope::ViewAndSlice, "X,Y,Z:TEXT", &["none"],
        "Text with an arrow to a cell; may be repeated. X,Y,Z@RIGHT,DOWN:TEXT also places it, in ems from the cell",
        Scene::read_label,
        // A file has a table for each label.
        |_| None)
        .repeat(Repeat::AddsOne),
    Font "font" (Section::Figure, Scope::Figure, "NAME", &[],
        "An installed family, such as Arial, or a .ttf or .otf file [default: DejaVu Sans]",
        |scene, text| put(&mut scene.figure.font, Font::parse(text)),
        |scene| string(&scene.figure.font))
        .needs(&[TEXT]),
    FontChecksum "font_checksum" (Section::Figure, Scope::File, "HEX", &[],
        "The CRC-32 by which a figure finds its font file",
        read::font_checksum,
        |scene| string(format!("{:08x}", scene.figure.font.checksum?))),
    FontSize "font_size" (Section::Figure, Scope::Figure, "POINTS", &["auto"],
        "The size of text, as in 8pt [default: auto, which scales with the picture]",
        |scene, text| put(&mut scene.figure.font_size, unless_auto(text, parse_points)),
        |scene| or_auto(scene.figure.font_size.map(|points| format!("{points}pt")))),
    Text "text" (Section::Figure, Scope::Figure, "FORM",
        "In a PDF or SVG, live text in an embedded font, or outlines [default: live]",
        TextMode in figure.text)
        .needs(&[PAGE, TEXT]),
    TextColor "text_color" (Section::Figure, Scope::Figure, "COLOR", &["auto"],
        "The colour of text [default: auto, which follows the background]",
        |scene, text| put(&mut scene.figure.text_color, unless_auto(text, Rgb::parse)),
        |scene| or_auto(scene.figure.text_color))
        .needs(&[TEXT]),
}
