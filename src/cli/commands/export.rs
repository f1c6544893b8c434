//! `entombed export` writes the whole maze as data for other programs.

use std::io::Write;

use clap::{ArgMatches, Command};

use crate::cli::flags::{SuggestingParser, switch, value_flag};
use crate::cli::outputs::{SceneCopy, create_output};
use crate::cli::terminal::{note, with_progress};
use crate::cli::unused_flags::warn_about_unused_flags;
use crate::cli::{flags, maze_builder, opening};
use crate::error::{Context, Result, require};
use crate::export::{DataFile, DataFormat, DataOptions, Field, format_of};
use crate::named::Named;
use crate::scene::io::Content;
use crate::scene::io::parse::{normalize_punctuation, parse_number, parse_route};
use crate::scene::{Key, Product, Scene, Scope};

const EXAMPLES: &str = "\
Examples:
  entombed export --size 50 -o maze.npy
  entombed export --size 50 --field contexts -o contexts.npy
  entombed export --size 50 -o conflicts.csv
  entombed export --size 50 --route corners -o route.csv
  entombed export --size 15 --thickness 0.5 --largest-piece -o print.stl";

/// The settings that shape a mesh, as they do a picture.
const MESH_KEYS: [Key; 6] = [Key::Show, Key::Thickness, Key::Clip, Key::Plane, Key::Cutaway, Key::Grown];

pub fn declare() -> Command {
    let output =
        flags::output_flag("An .npy, .vti, .vox, .glb or .stl, or a .csv of the conflicts or a route").required(true);
    let field = value_flag(
        "field",
        "FIELD",
        "What an .npy holds: walls, conflicts, contexts, decisions or regions [default: walls]",
    )
    .value_parser(SuggestingParser(Field::NAMES));
    // This is not the scene's setting, so that a route in FILE does not replace the list of conflicts.
    let route = value_flag(
        "data-route",
        "X,Y,Z:X,Y,Z",
        "A .csv lists the shortest path between these cells, or between the `corners`",
    )
    .long("route")
    .value_parser(SuggestingParser(&["corners"]));
    let largest_piece = switch("largest-piece", "Leave the loose pieces out of a .glb or an .stl");
    let cell_size = value_flag("cell-size", "MM", "The side of a cell in an .stl, in millimetres [default: 4]");
    let command = Command::new("export")
        .about("Write the whole maze for NumPy, ParaView, MagicaVoxel, Blender or a 3D printer")
        .after_help(EXAMPLES)
        .args([output, field, route, largest_piece, cell_size, flags::view_flag()]);
    flags::with_setting_flags(flags::with_scene_flags(command, &[Scope::Colors]), &MESH_KEYS)
        .mut_arg("plane", |plane| plane.help("Keep the cells whose centre p has n·p ≤ d"))
        .mut_arg("thickness", |thickness| {
            thickness.help("How thick the beams of a mesh are, from 0.1 to 1 [default: 1]")
        })
}

pub fn run(matches: &ArgMatches, _: &mut dyn Write) -> Result<()> {
    let scene = opening::scene(matches)?;
    warn_about_unused_flags(matches, &scene, Product::Data);
    let path = flags::output_path(matches).context("-o is required")?;
    if !format_of::<DataFormat>(path)?.is_mesh() {
        for flag in MESH_KEYS.iter().map(|key| key.flag()).chain(["view".into()]) {
            require!(!flags::is_given(matches, &flag), "--{flag} applies only to .glb and .stl files");
        }
    }
    let file = DataFile::new(create_output(matches, &scene, path, Content::Data)?, options(matches, &scene)?, &scene)?;
    let copy = SceneCopy::create(matches, &scene)?;
    with_progress(|progress| {
        let maze = maze_builder::maze(matches, &scene, progress)?;
        let saved = file.save(&scene, &maze, progress)?;
        for text in &saved.notes {
            note(text);
        }
        copy.save(&scene, Some(&maze))
    })
}

fn options(matches: &ArgMatches, scene: &Scene) -> Result<DataOptions> {
    let parse_millimetres = |text: &str| parse_number(text.strip_suffix("mm").unwrap_or(text));
    Ok(DataOptions {
        field: flags::parse_flag(matches, "field", Field::from_name)?,
        is_largest_piece_only: matches.get_flag("largest-piece"),
        cell_millimetres: flags::parse_flag(matches, "cell-size", parse_millimetres)?,
        route: flags::parse_flag(matches, "data-route", |text| {
            parse_route(&normalize_punctuation(text), scene.grid())
        })?,
    })
}
