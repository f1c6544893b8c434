//! `entombed render`.

use std::io::Write;

use anyhow::{Context, Result};
use clap::{ArgMatches, Command, value_parser};

use crate::cli::flags::{SuggestingParser, value_flag};
use crate::cli::scenes::SceneCopy;
use crate::cli::terminal::{note, print_to_stderr, with_progress};
use crate::cli::unused_flags::{SceneUse, warn_about_raster_flags, warn_about_unused_flags, warn_about_unused_fps};
use crate::cli::{flags, maze_builder, scenes};
use crate::error::invalid;
use crate::export::{AnimationFile, FigureFormat, Output, format_of, save_figure};
use crate::maze::{Cell, cell_text};
use crate::named::Named;
use crate::render::gpu::{GpuRenderer, PreparedScene};
use crate::scene::animation::{Animation, Motion};
use crate::scene::{Scene, Scope, layout};

const EXAMPLES: &str = "\
Examples:
  entombed render --size 50 --clip z=20: --width 88mm --font-size 7pt --annotate axes -o fig.pdf
  entombed render fig.pdf --conflicts xray -o again.png
  entombed render --size 15 --animate orbit --frames 60 --width 600 -o orbit.gif
  entombed render views.toml --animate tour --frames 250 --width 1280 -o tour.mp4";

pub fn declare() -> Command {
    let command = Command::new("render")
        .about("Draw a figure, with no window and no display")
        .after_help(EXAMPLES)
        .args([
        flags::output_flag(
            "The .png, .pdf, .svg or .tif to write; with --animate, also a .gif, an .mp4, or numbered frames as in frame-%04d.png",
        )
        .required(true),
        value_flag("animate", "MOTION", "Make an animation: orbit, sweep, grow, route, or a tour of the scene's views")
            .value_parser(SuggestingParser(Motion::NAMES)),
        value_flag("frames", "N", "The animation's length [default: 60, or three seconds for each leg of a tour]")
            .value_parser(value_parser!(u32))
            .requires("animate"),
        value_flag("fps", "N", "Frames a second")
            .value_parser(value_parser!(u16).range(1..=240))
            .default_value("25")
            .requires("animate"),
    ]);
    flags::with_scene_flags(command, &[Scope::Colors, Scope::ViewAndSlice, Scope::Figure, Scope::View])
}

fn animation(matches: &ArgMatches, scene: &Scene) -> Result<Option<Animation>> {
    let Some(name) = matches.get_one::<String>("animate").filter(|name| !name.eq_ignore_ascii_case("none")) else {
        return Ok(None);
    };
    let motion = Motion::from_name(name).map_err(|error| invalid!("--animate: {error}"))?;
    let frames_per_second: u16 = *matches.get_one("fps").context("--fps has a default")?;
    let legs = scene.views.len().saturating_sub(1) as u32;
    let usual = if motion == Motion::Tour { 3 * u32::from(frames_per_second) * legs + 1 } else { 60 };
    Ok(Some(Animation { motion, frames: matches.get_one("frames").copied().unwrap_or(usual), frames_per_second }))
}

enum Destination {
    Still(Output),
    Moving(AnimationFile),
}

pub fn run(matches: &ArgMatches, _: &mut dyn Write) -> Result<()> {
    let mut scene = scenes::scene_from(
        matches,
        scenes::drawn_scene(matches, true)?.map(|opened| opened.scene).unwrap_or_default().into_view()?,
    )?;
    scene.source.check()?;
    warn_about_unused_flags(matches, &scene, SceneUse::View);
    let path = flags::output_path(matches).context("-o is required")?;
    let destination = if let Some(animation) = animation(matches, &scene)? {
        animation.prepare(&mut scene)?;
        layout::check_text_fits(&scene, layout::figure_size(&scene))?;
        let file = AnimationFile::create(path, animation, &scene)?;
        if file.is_numbered() {
            warn_about_unused_fps(matches, animation.motion);
        }
        Destination::Moving(file)
    } else {
        format_of::<FigureFormat>(path)?.check(&scene, layout::height_per_width(&scene))?;
        Destination::Still(Output::create(path)?)
    };
    let copy = SceneCopy::create(matches)?;
    let gpu = maze_builder::open_gpu(matches, |gpu| gpu.precompile_renderer(&scene))?;

    with_progress(|progress| {
        let prepared = PreparedScene::make(&gpu, &scene, progress)?;
        prepared.maze.as_deref().into_iter().for_each(maze_builder::print_maze_warning);
        print_route(&prepared.route);
        if prepared.scene.clip_region().corners().is_empty() {
            note("the plane keeps no cell, so the picture is empty");
        }
        let painter = &mut GpuRenderer::new(&gpu);
        match destination {
            Destination::Still(output) => {
                if save_figure(output, painter, &prepared, progress)?.has_vector_faces {
                    warn_about_raster_flags(matches);
                }
            }
            Destination::Moving(file) => file.save(painter, &prepared, progress)?.notes.iter().for_each(note),
        }
        copy.save(&prepared.scene, None)
    })
}

pub fn print_route(route: &[Cell]) {
    if let (Some(&start), Some(&end)) = (route.first(), route.last()) {
        print_to_stderr(format_args!("route: {} cells from {} to {}", route.len(), cell_text(start), cell_text(end)));
    }
}
