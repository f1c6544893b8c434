//! Every setting of a scene, once: its flag, its key in a file, its help, and how it is read and written.

use toml::Value;

use super::camera::{Preset, Projection};
use super::color::{Background, Rgb};
use super::figure::{Annotation, FaceMode, Height, Length, TextMode, parse_points};
use super::io::parse::*;
use super::io::rule_file;
use super::style::{ColorMode, ConflictMode, Renderer, Show};
use super::{Generator, Scene};
use crate::analysis::RouteEnds;
use crate::axis::Axis;
use crate::error::{Result, require};
use crate::maze::{Edges, Fill, MazeSource, Recipe, cell_text};
use crate::named::{Named, named_enum};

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
    /// None: it is only in files.
    File,
}

named_enum! {
    /// The table of a scene file that a setting is in.
    pub enum Section { Maze = "maze", Camera = "camera", Cut = "cut", Style = "style", Figure = "figure" }
}

pub struct Setting {
    pub section: Section,
    pub key: Key,
    pub scope: Scope,
    /// How a value is written; empty for a switch.
    pub value_name: &'static str,
    /// The values to offer for completion.
    pub choices: &'static [&'static str],
    pub help: &'static str,
    pub read: fn(&mut Scene, &str) -> Result<()>,
    /// `None` where the setting does not apply to the scene.
    pub write: fn(&Scene) -> Option<Value>,
}

impl Key {
    pub fn setting(self) -> &'static Setting {
        &SETTINGS[self as usize]
    }

    /// Whether a change to this setting calls for a new maze.
    pub fn affects_maze(self) -> bool {
        self.setting().section == Section::Maze
    }

    /// Whether this is a setting that version 1 of the scene does not have.
    pub fn is_from_version_2(self) -> bool {
        use Key::*;
        matches!(
            self,
            Cues | ShowStranded
                | Ways
                | Ghost
                | Oblique
                | FontSize
                | TextColor
                | Text
                | Faces
                | SectionsAt
                | Lookahead
                | Invert
        )
    }

    /// Whether it says how cells are made, and so does not apply to a volume from a file.
    pub fn needs_recipe(self) -> bool {
        self.affects_maze() && !matches!(self, Self::Rules | Self::Invert)
    }

    pub fn flag(self) -> String {
        if self == Self::SectionsAt { "at".into() } else { self.id() }
    }

    /// Tells apart two settings that have the same flag in different commands.
    pub fn id(self) -> String {
        self.name().replace('_', "-")
    }
}

impl Setting {
    pub fn is_switch(&self) -> bool {
        self.value_name.is_empty()
    }

    /// `None` where the setting does not apply to the scene.
    pub fn value(&self, scene: &Scene) -> Option<Value> {
        (self.write)(scene).filter(|_| !self.key.needs_recipe() || !scene.source.is_imported())
    }

    /// The setting's value in a scene, as it would be typed after the flag.
    pub fn text(&self, scene: &Scene) -> Option<String> {
        fn flatten(value: Value) -> String {
            match value {
                Value::String(text) => text,
                Value::Float(number) => number.to_string(),
                Value::Array(items) if items.is_empty() => "none".into(),
                Value::Array(items) => items.into_iter().map(flatten).collect::<Vec<_>>().join(","),
                other => other.to_string(),
            }
        }
        self.value(scene).map(flatten)
    }
}

fn put<T>(field: &mut T, value: Result<T>) -> Result<()> {
    value.map(|value| *field = value)
}

fn text(value: impl ToString) -> Option<Value> {
    Some(value.to_string().into())
}

fn or_none<T: Into<Value>>(value: Option<T>) -> Option<Value> {
    Some(value.map_or("none".into(), Into::into))
}

fn length(length: Length) -> Option<Value> {
    if let Length::Pixels(pixels) = length { Some((pixels as i64).into()) } else { text(length) }
}

/// The recipe that a setting changes. The error's "it" is that setting.
fn recipe(scene: &mut Scene) -> Result<&mut Recipe> {
    scene.source.recipe_mut_for("it")
}

/// The recipe, unless it is the cartridge's, whose routine is fixed.
fn tunable(scene: &Scene) -> Option<&Recipe> {
    scene.source.recipe().filter(|recipe| !recipe.rules.is_cartridge())
}

fn recipe_2d(scene: &Scene) -> Option<&Recipe> {
    tunable(scene).filter(|recipe| recipe.is_2d())
}

fn recipe_3d(scene: &Scene) -> Option<&Recipe> {
    tunable(scene).filter(|recipe| !recipe.is_2d())
}

/// As [`recipe`], for a setting that only the recipes which `select` picks have.
fn recipe_if(scene: &mut Scene, select: fn(&Scene) -> Option<&Recipe>) -> Result<&mut Recipe> {
    require!(select(scene).is_some(), "it does not apply to the {} rules", scene.source.rules().name());
    recipe(scene)
}

/// One row of [`SETTINGS`]. The short form is for a field that holds a [`Named`] enum.
macro_rules! setting {
    ($key:expr, $section:ident, $scope:ident, $form:literal, $help:literal, $type:ident in $($field:ident).+) => {
        setting!($key, $section, $scope, $form, $type::NAMES, $help,
            |s, value| put(&mut s.$($field).+, $type::from_name(value)),
            |s| text(s.$($field).+.name()))
    };
    ($key:expr, $section:ident, $scope:ident, $form:literal, $choices:expr, $help:literal, $read:expr, $write:expr) => {
        Setting {
            section: Section::$section, key: $key, scope: Scope::$scope, value_name: $form, choices: $choices, help: $help,
            read: $read, write: $write,
        }
    };
}

/// Declares [`Key`] and [`SETTINGS`] from one list.
macro_rules! settings {
    ($($key:ident $name:literal ($($row:tt)+),)+) => {
        named_enum! {
            /// A setting. Its name is its key in a file; the flag has hyphens for underscores.
            pub enum Key { $($key = $name),+ }
        }

        pub static SETTINGS: &[Setting] = &[$(setting!(Key::$key, $($row)+)),+];
    };
}

// In the order they are applied: a setting may reset or depend on those before it.
settings! {
    Rules "rules" (Maze, Maze, "RULES", &[],
        "paper-3d, paper-2d, atari, atari-easy, or a rule file [default: paper-3d]",
        |s, value| rule_file::parse_rules(value).map(|rules| s.set_source(s.source.with_rules(rules))),
        |s| Some(rule_file::rules_value(s.source.rules()))),
    Size "size" (Maze, Maze, "SIZE", &[],
        "Cells a side: 50 or 64x32x128; in 2D, 50 or 70x200; for the cartridge, 20xROWS [default: 32, or 20x60]",
        |s, value| {
            let mut resized = recipe(s)?.clone();
            resized.size = parse_size(value, &resized)?;
            resized.check_streamable().map(|()| s.set_source(MazeSource::Generated(resized)))
        },
        |s| text(s.grid().size_text())),
    Seed "seed" (Maze, Maze, "SEED", &[],
        "A 64-bit number, decimal or 0x…; `random` picks one and says which [default: 1]",
        |s, value| {
            let recipe = recipe(s)?;
            parse_seed(value, recipe).map(|seed| recipe.seed = seed)
        },
        |s| text(s.source.recipe()?.seed)),
    Top "top" (Maze, Maze, "FILL", Fill::NAMES,
        "The lid above the first layer: wall, open or random [default: random]",
        |s, value| put(&mut recipe_if(s, tunable)?.top, Fill::from_name(value)),
        |s| text(tunable(s)?.top.name())),
    Sides "sides" (Maze, Maze, "FILL", Fill::NAMES,
        "The cells beside a 3D maze: wall, open or random [default: wall]",
        |s, value| put(&mut recipe_if(s, recipe_3d)?.sides, Fill::from_name(value)),
        |s| text(recipe_3d(s)?.sides.name())),
    Edges "edges" (Maze, Maze, "EDGES", Edges::NAMES,
        "The cells beside a 2D maze: easy, paper or game [default: easy]",
        |s, value| put(&mut recipe_if(s, recipe_2d)?.edges, Edges::from_name(value)),
        |s| text(recipe_2d(s)?.edges.name())),
    Priority "priority" (Maze, Maze, "I,J,K", &[],
        "The invariants, strongest first [default: 1,2,3]",
        |s, value| {
            put(&mut recipe_if(s, tunable)?.priority, parse_list(value, "2,1,3", parse_whole))
        },
        |s| Some(tunable(s)?.priority.to_vec().into())),
    Prevention "prevention" (Maze, Maze, "", &[],
        "Use the prevention rules, as by default",
        |s, value| put(&mut recipe(s)?.prevention, parse_switch(value)),
        |s| Some(tunable(s)?.prevention.into())),
    Lookahead "lookahead" (Maze, Maze, "ROUNDS", &["0", "1", "2", "3", "4", "5"],
        "Derive rules that steer clear of later conflicts, in 0 to 5 rounds; 3D only [default: 0]",
        |s, value| put(&mut recipe(s)?.lookahead, optional(value, parse_whole).map(Option::unwrap_or_default)),
        |s| Some(i64::from(recipe_3d(s)?.lookahead).into())),
    Repair "repair" (Maze, Maze, "", &[],
        "Change cells afterwards until none breaks a rule",
        |s, value| {
            let mut changed = recipe(s)?.clone();
            let version = changed.repair.unwrap_or(Recipe::NEWEST_REPAIR);
            changed.repair = parse_switch(value)?.then_some(version);
            s.set_source(MazeSource::Generated(changed));
            Ok(())
        },
        |s| Some(tunable(s)?.repair.is_some().into())),
    RepairVersion "repair_version" (Maze, File, "N", &[],
        "The version of the repair method",
        |s, value| {
            let recipe = recipe(s)?;
            parse_whole(value).map(|version| recipe.repair = recipe.repair.and(Some(version)))
        },
        |s| s.source.recipe()?.repair.map(Into::into)),
    Invert "invert" (Maze, Maze, "", &[],
        "Swap wall and open in a volume from a file",
        |s, value| {
            let is_inverted = parse_switch(value)?;
            require!(s.source.is_imported() || !is_inverted, "it applies to a volume from a file; to see a maze's open cells solid, use --show paths");
            if let Some(volume) = s.source.volume_mut() {
                volume.is_inverted = is_inverted;
            }
            Ok(())
        },
        |s| s.source.volume().map(|given| given.is_inverted.into())),
    Generator "generator" (Maze, Maze, "NAME",
        "auto, gpu, cpu or reference; all give the same maze [default: auto]", Generator in generator),

    Camera "camera" (Camera, View, "PRESET", Preset::NAMES,
        "iso, top, front, side or inside, framing what is shown [default: iso; top in 2D]",
        |s, value| optional(value, Preset::from_name).map(|preset| s.camera.choose(preset)),
        |s| s.camera.preset.map(|preset| preset.name().into())),
    Eye "eye" (Camera, View, "X,Y,Z", &[],
        "Where the camera is; z points down",
        |s, value| put(&mut s.camera.eye, optional(value, parse_point)),
        |s| s.camera.eye.map(|eye| eye.to_array().to_vec().into())),
    LookAt "look_at" (Camera, View, "X,Y,Z", &[],
        "The point that the camera looks at",
        |s, value| put(&mut s.camera.look_at, optional(value, parse_point)),
        |s| s.camera.look_at.map(|look_at| look_at.to_array().to_vec().into())),
    Fov "fov" (Camera, View, "DEGREES", &[],
        "The vertical field of view [default: 32; 80 inside]",
        |s, value| put(&mut s.camera.fov, optional(value, parse_degrees)),
        |s| s.camera.fov.map(Into::into)),
    Projection "projection" (Camera, View, "NAME",
        "perspective or orthographic [default: perspective]", Projection in camera.projection),

    Clip "clip" (Cut, ViewAndSlice, "AXIS=START:END", &[],
        "Keep only these layers, as in z=10:20; either end is optional; once for each axis",
        |s, value| parse_clips(value, &mut s.cut.clip),
        |s| Some(s.cut.clip_texts().into())),
    Plane "plane" (Cut, ViewAndSlice, "NX,NY,NZ,D", &[],
        "Keep the cells whose centre p has n·p ≤ d; for slice, draw the section at n·p = d",
        |s, value| put(&mut s.cut.plane, optional(value, |value| parse_list(value, "nx,ny,nz,d", parse_number))),
        |s| or_none(s.cut.plane.map(Vec::from))),
    Grown "grown" (Cut, View, "CELLS", &[],
        "Keep only this many cells, in the order they were made",
        |s, value| put(&mut s.cut.grown, unless_all(value, parse_whole)),
        |s| or_none(s.cut.grown.map(|cells| cells.to_string()))),
    At "at" (Cut, Slice, "AXIS=RANGE", &[],
        "The section, as in z=10, or a sheet of them, as in z=0:12:2; repeat it for more [default: the middle layer]",
        |s, value| put(&mut s.slices.at, items(value).map(parse_sections).collect()),
        |s| s.is_slice().then(|| s.slices.at.iter().map(ToString::to_string).collect::<Vec<_>>().join(",").into())),
    Oblique "oblique" (Cut, File, "", &[],
        "Whether a slice is along the plane",
        |s, value| put(&mut s.slices.is_oblique, parse_switch(value)),
        |s| s.slices.is_oblique.then(|| true.into())),

    Show "show" (Style, ViewAndSlice, "CELLS",
        "What is solid: walls, paths or conflicts [default: walls]", Show in style.show),
    Conflicts "conflicts" (Style, ViewAndSlice, "MODE", ConflictMode::NAMES,
        "How conflicts are marked: off, surface or xray [default: surface]",
        |s, value| put(&mut s.style.conflicts, optional(value, ConflictMode::from_name).map(|mode| mode.unwrap_or(ConflictMode::Off))),
        |s| text(s.style.conflicts.name())),
    XrayDepth "xray_depth" (Style, View, "CELLS", &[],
        "How far behind the walls xray sees [default: 8]",
        |s, value| put(&mut s.style.xray_depth, parse_number(value)),
        |s| Some(s.style.xray_depth.into())),
    ConflictContexts "conflict_contexts" (Style, ViewAndSlice, "BITS,…", &[],
        "Mark only the conflicts of these contexts, as `entombed table` lists them",
        |s, value| {
            let contexts = items(value).filter(|item| !item.eq_ignore_ascii_case("all")).map(|item| s.source.rules().stencil().parse_context(item)).collect();
            put(&mut s.style.conflict_contexts, contexts)
        },
        |s| Some(Vec::from_iter(s.style.conflict_contexts.iter().map(|&c| s.source.rules().stencil().format_context(c))).into())),
    Select "select" (Style, ViewAndSlice, "X,Y,Z", &[],
        "Show this cell with its context",
        |s, value| put(&mut s.style.select, optional(value, |value| parse_cell(value, s.source.grid()))),
        |s| or_none(s.style.select.map(Vec::from))),
    ShowRepaired "show_repaired" (Style, ViewAndSlice, "", &[],
        "Mark the cells that repair, or the cartridge's clean-up, changed",
        |s, value| put(&mut s.style.show_repaired, parse_switch(value)),
        |s| Some(s.style.show_repaired.into())),
    ShowStranded "show_stranded" (Style, ViewAndSlice, "", &[],
        "Mark the patches of open cells that have nothing open beneath them",
        |s, value| put(&mut s.style.show_stranded, parse_switch(value)),
        |s| Some(s.style.show_stranded.into())),
    Ways "ways" (Style, ViewAndSlice, "", &[],
        "In a section, mark the open cells that lead to the layer before, after, or both",
        |s, value| put(&mut s.style.ways, parse_switch(value)),
        |s| Some(s.style.ways.into())),
    Ghost "ghost" (Style, ViewAndSlice, "", &[],
        "In a section, show the walls of the layer before, faintly",
        |s, value| put(&mut s.style.ghost, parse_switch(value)),
        |s| Some(s.style.ghost.into())),
    Color "color" (Style, ViewAndSlice, "MODE",
        "plain, layer, or decision: what made each cell [default: plain]", ColorMode in style.color),
    Cues "cues" (Style, View, "", &[],
        "From inside, tint floors, ceilings, x walls and y walls differently, as by default",
        |s, value| put(&mut s.style.cues, parse_switch(value)),
        |s| Some(s.style.cues.into())),
    WallColor "wall_color" (Style, Colors, "COLOR", &[],
        "The colour of solid cells [default: auto, which suits walls, paths or a slice's background]",
        |s, value| put(&mut s.style.wall_color, unless_auto(value, Rgb::parse)),
        |s| s.style.wall_color.map_or(text("auto"), text)),
    CutColor "cut_color" (Style, View, "COLOR", &[],
        "The colour of the faces that a cut lays bare",
        |s, value| put(&mut s.style.cut_color, Rgb::parse(value)),
        |s| text(s.style.cut_color)),
    ConflictColor "conflict_color" (Style, Colors, "COLOR", &[],
        "The colour of conflict cells",
        |s, value| put(&mut s.style.conflict_color, Rgb::parse(value)),
        |s| text(s.style.conflict_color)),
    Route "route" (Style, ViewAndSlice, "X,Y,Z:X,Y,Z", &["corners"],
        "Draw the shortest path between two cells, or between the `corners`",
        |s, value| put(&mut s.style.route, optional(value, |value| parse_route(value, s.source.grid()))),
        |s| or_none(s.style.route.map(|ends| match ends {
            RouteEnds::Cells(cells) => cells.map(cell_text).join(":"),
            RouteEnds::Corners => "corners".into(),
        }))),
    Renderer "renderer" (Style, View, "NAME",
        "cubes, rays, or auto: cubes up to 64³ cells [default: auto]", Renderer in style.renderer),

    Width "width" (Figure, Figure, "LENGTH", &[],
        "The figure's width: pixels, or 88mm, 8.5cm, 3.5in, 250pt [default: 1600]",
        |s, value| put(&mut s.figure.width, Length::parse(value)),
        |s| length(s.figure.width)),
    Height "height" (Figure, Figure, "LENGTH", &["fit"],
        "The figure's height, or `fit` for no wasted margin [default: auto, which is ¾ of the width; a slice fits]",
        |s, value| put(&mut s.figure.height, Height::parse(value)),
        |s| match s.figure.height {
            Height::Auto => text("auto"),
            Height::Fit => text("fit"),
            Height::Fixed(height) => length(height),
        }),
    Dpi "dpi" (Figure, Figure, "DPI", &[],
        "Pixels to the inch [default: 300]",
        |s, value| put(&mut s.figure.dpi, parse_number(value.trim_end_matches("dpi"))),
        |s| Some(s.figure.dpi.into())),
    Samples "samples" (Figure, View, "N", &[],
        "Supersampling along each axis, 1 to 4 [default: 2]",
        |s, value| put(&mut s.figure.samples, parse_whole(value)),
        |s| Some(s.figure.samples.into())),
    Background "background" (Figure, Figure, "COLOR", &["white", "dark", "transparent"],
        "white, dark, transparent or #rrggbb [default: white; dark in the window]",
        |s, value| put(&mut s.figure.background, optional(value, Background::parse).map(|b| b.unwrap_or(Background::Transparent))),
        |s| text(s.figure.background)),
    Annotate "annotate" (Figure, Figure, "LIST", Annotation::NAMES,
        "Any of axes,legend,caption, and sections beside a 3D view",
        |s, value| {
            s.figure.annotate = Default::default();
            items(value).try_for_each(|item| Annotation::from_name(item).map(|one| s.figure.annotate[one as usize] = true))
        },
        |s| Some(Vec::from_iter(Annotation::ALL.iter().filter(|&&one| s.figure.has(one)).map(|one| one.name())).into())),
    SectionsAt "sections_at" (Figure, View, "AXIS=LAYER", &[],
        "Where the sections of --annotate sections lie, once for each axis [default: at the selected cell or the cuts]",
        |s, value| parse_layers(value, &mut s.figure.sections_at),
        |s| {
            let layers = Axis::ALL.iter().zip(s.figure.sections_at);
            Some(Vec::from_iter(layers.filter_map(|(name, layer)| Some(format!("{name}={}", layer?)))).into())
        }),
    Faces "faces" (Figure, View, "FORM",
        "In a PDF or SVG, the maze as vector faces or as one raster picture [default: auto, vector unless cells are tiny]",
        FaceMode in figure.faces),
    FontSize "font_size" (Figure, Figure, "POINTS", &["auto"],
        "The size of text, as in 8pt [default: auto, which scales with the picture]",
        |s, value| put(&mut s.figure.font_size, unless_auto(value, parse_points)),
        |s| s.figure.font_size.map_or(text("auto"), |points| text(format!("{points}pt")))),
    Text "text" (Figure, Figure, "FORM",
        "In a PDF or SVG, live text in an embedded font, or outlines [default: live]", TextMode in figure.text),
    TextColor "text_color" (Figure, Figure, "COLOR", &["auto"],
        "The colour of text [default: auto, which follows the background]",
        |s, value| put(&mut s.figure.text_color, unless_auto(value, Rgb::parse)),
        |s| s.figure.text_color.map_or(text("auto"), text)),
}
