//! `entombed view` opens the window, as `entombed` alone does.

use std::io::Write;
use std::path::PathBuf;

use clap::{ArgMatches, Command};

use crate::app::{self, Startup};
use crate::cli::opening::DrawnAs;
use crate::cli::outputs::SceneCopy;
use crate::cli::terminal::note;
use crate::cli::{flags, maze_builder, opening, scenes};
use crate::error::{Cause, Failure, Interface, Result};
use crate::scene::{Background, Scope, Thickness};

const EXAMPLES: &str = "\
Examples:
  entombed view --size 256 --seed random
  entombed view fig.png

In the window, F1 lists the controls.";

pub fn declare() -> Command {
    let command = Command::new("view").about("Open the explorer").after_help(EXAMPLES);
    flags::with_scene_flags(command, &[Scope::Colors, Scope::ViewAndSlice, Scope::Figure, Scope::View])
}

pub fn run(matches: &ArgMatches, _: &mut dyn Write) -> Result<()> {
    let file = flags::last::<PathBuf>(matches, "file").map(PathBuf::as_path);
    let (opened, file_to_open) = match opening::open_for_drawing(matches, DrawnAs::Window) {
        Err(error) if can_window_ask(matches, &error) => {
            note(error.text(Interface::CommandLine));
            (None, file)
        }
        opened => (opened?, None),
    };
    let has_saved_style = opened.as_ref().is_some_and(|opened| !opened.is_volume());
    let composition = opened.as_ref().and_then(|opened| opened.composition.clone());
    let panel = opened.as_ref().map_or(0, |opened| opened.panel);
    let mut base = opened.map(|opened| opened.scene).unwrap_or_default();
    if !has_saved_style {
        base.figure.background = Background::DARK;
        base.style.thickness = Thickness::Auto;
    }
    let scene = scenes::scene_from(matches, base)?;
    scene.source.check()?;
    maze_builder::check_adapter_can_generate(matches, &scene)?;
    SceneCopy::create(matches, &scene)?.save(&scene, None)?;
    // A pipe cannot be opened again, so it is not one of the recent files.
    let file = file.filter(|path| path.is_file() && file_to_open.is_none());
    let background = flags::is_given(matches, "background").then(|| scene.figure.background.opaque_color());
    let backend_flags = maze_builder::backend_flags(matches, &scene);
    app::run(Startup { scene, file, composition, panel, file_to_open, background, flags: backend_flags })
}

/// Whether the window can ask for what FILE lacks. It would not know of any flag that changes the scene.
fn can_window_ask(matches: &ArgMatches, error: &Failure) -> bool {
    let changes_scene = |id: &clap::Id| flags::is_given(matches, id.as_str()) && id != "file" && id != "adapter";
    matches!(error.cause(), Cause::Needs(_) | Cause::VolumeNotFound { .. })
        && flags::paths(matches, "file").all(|path| path.is_file())
        && !matches.ids().any(changes_scene)
}
