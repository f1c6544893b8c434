//! Opens the files of `-o` and `--save-scene`, unless they would destroy an input.

use std::path::Path;

use clap::ArgMatches;

use super::flags::{is_given, last, paths};
use crate::error::{Result, require};
use crate::export::{Inputs, Output, TomlFormat, format_of};
use crate::maze::Maze;
use crate::scene::io::{Content, Destination};
use crate::scene::{Composition, Scene, io, layout};

/// The files that the arguments and these scenes name.
pub fn inputs(matches: &ArgMatches, scenes: &[Scene]) -> Inputs {
    // `explain` may have FILE in the place of its cell.
    let in_place_of_cell = last::<String>(matches, "cell").map(Path::new);
    let files: Vec<&Path> = paths(matches, "file").map(|path| path.as_path()).collect();
    let document = match files[..] {
        _ if is_given(matches, "scene") => None,
        [file] => Some(file),
        [] => in_place_of_cell,
        _ => None,
    };
    let named_by_flags = ["scene", "rules", "volume"].into_iter().flat_map(|flag| paths(matches, flag));
    Inputs::new(document, scenes).with(files).with(in_place_of_cell).with(named_by_flags)
}

/// Opens the file of `-o`, for this content that is made from one scene.
pub fn create_output(matches: &ArgMatches, scene: &Scene, path: &Path, content: Content) -> Result<Output> {
    inputs(matches, std::slice::from_ref(scene)).create_output(path, content)
}

/// The file of `--save-scene`, opened before the work so that a bad path fails early.
pub struct SceneCopy(Option<Output>);

impl SceneCopy {
    pub fn create(matches: &ArgMatches, scene: &Scene) -> Result<Self> {
        Self::open(matches, std::slice::from_ref(scene), Content::of(scene))
    }

    pub fn for_composition(matches: &ArgMatches, composition: &Composition) -> Result<Self> {
        Self::open(matches, &composition.panels, Content::Composition)
    }

    fn open(matches: &ArgMatches, scenes: &[Scene], content: Content) -> Result<Self> {
        let Some(path) = paths(matches, "save-scene").next() else { return Ok(Self(None)) };
        format_of::<TomlFormat>(path)?;
        scenes.iter().try_for_each(io::check_can_be_reopened)?;
        let copy = inputs(matches, scenes).create_output(path, content)?;
        let is_same = paths(matches, "output").any(|output| copy.has_same_target(output));
        require!(!is_same, "-o and --save-scene both name {}", path.display());
        Ok(Self(Some(copy)))
    }

    pub fn save_composition(self, composition: &Composition) -> Result<()> {
        let Some(output) = self.0 else { return Ok(()) };
        let text = io::composition_to_toml(composition, Destination::SceneFile(output.path()));
        output.save_text(&text)?;
        Ok(())
    }

    /// Writes the scene whole. It generates the maze if the camera needs one and `maze` is `None`.
    pub fn save(self, scene: &Scene, maze: Option<&Maze>) -> Result<()> {
        let Some(output) = self.0 else { return Ok(()) };
        let generated;
        let maze = if maze.is_none() && scene.camera.needs_maze() {
            generated = Maze::of(&scene.source)?;
            Some(&generated)
        } else {
            maze
        };
        let resolved = layout::resolve_defaults(scene, maze)?;
        let text = io::to_toml(&resolved, Destination::SceneFile(output.path()));
        output.save_text(&text)?;
        Ok(())
    }
}
