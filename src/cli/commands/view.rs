//! `entombed view`, which is also `entombed` alone.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::{ArgMatches, Command};

use crate::cli::scenes::SceneCopy;
use crate::cli::{flags, maze_builder, scenes};
use crate::error::{quoted, require};
use crate::scene::{Background, Scene, Scope};

pub fn declare() -> Command {
    let command = Command::new("view").about("Open the explorer").after_help(
        "Examples:\n  entombed view --size 256 --seed random\n  entombed view fig.png\n\nIn the window, F1 lists the controls.",
    );
    flags::with_scene_flags(command, &[Scope::Colors, Scope::ViewAndSlice, Scope::Figure, Scope::View])
}

pub fn run(matches: &ArgMatches, _: &mut dyn Write) -> Result<()> {
    let file = matches.get_one::<PathBuf>("file").map(PathBuf::as_path);
    if let Some(path) = file {
        let name = quoted(&path.to_string_lossy());
        require!(
            path.exists() || path.extension().is_some(),
            "{name} is neither a command nor a file; see `entombed --help`"
        );
    }
    let (mut base, has_no_look) =
        scenes::drawn_scene(matches, true)?.map_or((Scene::default(), true), |opened| (opened.scene, opened.is_volume));
    if has_no_look {
        base.figure.background = Background::DARK;
    }
    let scene = scenes::scene_from(matches, base.into_view()?)?;
    scene.source.check()?;
    SceneCopy::create(matches)?.save(&scene, None)?;
    crate::app::run(scene, file, maze_builder::adapter(matches))
}
