//! Tests that the flags are well formed, and that a scene survives being written as a command line.

use std::ffi::OsString;
use std::path::Path;

use proptest::prelude::*;

use super::opening::DrawnAs;
use super::*;
use crate::export::{DataFile, Output};
use crate::maze::{Maze, Recipe, Rules};
use crate::progress::Progress;
use crate::scene::tests::strategies::any_scene;
use crate::scene::{ColorMode, Generator, Scene, io, layout};
use crate::testing::{scene, seeded};

#[test]
fn the_flags_are_consistent() {
    command().debug_assert();
}

#[test]
fn the_flags_of_a_scene_reproduce_it() {
    let rules = r#"{ context = "2d", invariant_1 = ["*000* -> 1"] }"#;
    for original in [
        scene(&[
            ("size", "9x8x7"),
            ("prevention", "off"),
            ("repair", "on"),
            ("clip", "x=1:,z=:4"),
            ("eye", "-20,5.5,3"),
            ("annotate", "axes,caption"),
        ]),
        scene(&[
            ("rules", rules),
            ("edges", "game"),
            ("route", "corners"),
            ("width", "88mm"),
            ("background", "#102030"),
        ]),
        scene(&[("sections_at", "z=3")]),
        scene(&[("rules", "atari"), ("show_repaired", "on")]),
    ] {
        let words = ["entombed".to_string()].into_iter().chain(original.flags());
        let matches = command().try_get_matches_from(words).unwrap();
        assert_eq!(scenes::scene_from(&matches, Default::default()).unwrap(), original);
    }
}

/// The scene that `render` makes of these arguments.
fn scene_to_render(arguments: Vec<String>) -> Scene {
    let words = ["entombed", "render", "-o", "figure.png"].map(String::from).into_iter().chain(arguments);
    let words = arguments::with_plain_dashes(&command(), words.map(OsString::from));
    let matches = command().try_get_matches_from(words).unwrap();
    let matches = matches.subcommand_matches("render").unwrap();
    let opened = opening::open_for_drawing(matches, DrawnAs::View).unwrap();
    let base = opened.map(|opened| opened.scene).unwrap_or_default();
    scenes::scene_from(matches, base.into_view().unwrap()).unwrap()
}

/// Where the cells of a test's scene come from.
#[derive(Clone, Copy, Debug)]
enum Cells {
    Generated,
    MazeLikeVolume,
    /// A block of walls, which is opened with no marks since it is plainly no maze.
    SolidVolume,
}

/// A maze of this size by the paper's rules.
fn paper_maze(size: [u64; 3]) -> Maze {
    let rules = if size[2] == 1 { Rules::Paper2d } else { Rules::Paper3d };
    Maze::generate(&Recipe { size, ..Recipe::new(rules) }).unwrap()
}

fn solid_block(size: [u64; 3]) -> Maze {
    Maze::from_cells(size.map(|side| side as usize), Rules::Paper3d, |_| true).unwrap()
}

/// Writes a maze's walls to `path`, and makes that file the scene's source, under the scene's own rules.
fn use_as_volume(scene: &mut Scene, maze: &Maze, path: &Path, is_inverted: bool) {
    let exported = Scene { source: maze.source.clone(), ..Scene::default() };
    let file = DataFile::new(Output::create(path).unwrap(), Default::default(), &exported).unwrap();
    file.save(&exported, maze, &Progress::default()).unwrap();

    let opened = io::open_file(path, &Default::default(), &Progress::default()).unwrap();
    scene.set_source(opened.scene.source.with_rules(scene.source.rules().clone()));
    scene.source.volume_mut().unwrap().is_inverted = is_inverted;
    // These settings need a recipe.
    scene.generator = Generator::Auto;
    scene.style.cursor = false;
    if scene.style.color == ColorMode::Decision {
        scene.style.color = ColorMode::Plain;
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_copied_command_line_gives_the_same_scene(
        mut scene in any_scene(),
        cells in prop::sample::select(&[Cells::Generated, Cells::MazeLikeVolume, Cells::SolidVolume][..]),
        is_inverted: bool,
    ) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("volume.npy");
        let size = scene.grid().size;
        match cells {
            Cells::Generated => {}
            Cells::MazeLikeVolume => use_as_volume(&mut scene, &paper_maze(size), &path, is_inverted),
            Cells::SolidVolume => use_as_volume(&mut scene, &solid_block(size), &path, is_inverted),
        }
        // Named views are no part of a figure.
        scene.views_mut().clear();
        let scene = layout::resolve_defaults(&scene, None).unwrap();
        let mut arguments = scene.arguments().unwrap();
        if scene.source.is_imported() {
            prop_assert_eq!(&arguments[0], "volume.npy");
            arguments[0] = path.display().to_string();
        }
        prop_assert_eq!(scene_to_render(arguments), scene);
    }
}
