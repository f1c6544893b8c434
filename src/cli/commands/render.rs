//! `entombed render` draws a figure or an animation without a window.

use std::io::Write;

use clap::{ArgMatches, Command, value_parser};

use crate::cli::flags::{SuggestingParser, value_flag};
use crate::cli::opening::DrawnAs;
use crate::cli::outputs::{SceneCopy, create_output, inputs};
use crate::cli::terminal::{note, print_notes, print_to_stderr, with_progress};
use crate::cli::unused_flags::{warn_about_raster_flags, warn_about_unused_flags, warn_about_unused_fps};
use crate::cli::{flags, maze_builder, opening, scenes};
use crate::error::{Context, Result};
use crate::export::{AnimationFile, FigureFormat, Output, format_of, save_figure};
use crate::maze::{Cell, cell_text};
use crate::named::Named;
use crate::render::{MazeRenderer, PreparedScene};
use crate::scene::animation::{Animation, FrameRate, Motion, leg_seconds};
use crate::scene::io::Content;
use crate::scene::{Product, Scene, Scope, layout};

const EXAMPLES: &str = "\
Examples:
  entombed render --size 50 --clip z=20: --width 88mm --font-size 7pt --annotate axes -o fig.pdf
  entombed render fig.pdf --conflicts xray -o again.png
  entombed render --size 15 --animate orbit --frames 60 --width 600 -o orbit.gif
  entombed render views.toml --animate tour --frames 250 --width 1280 -o tour.mp4";

const DEFAULT_FRAMES: u32 = 60;
/// Watching the cursor takes longer than watching a maze appear.
const CURSOR_SECONDS: f64 = 30.0;

pub fn declare() -> Command {
    let output = flags::output_flag(
        "The .png, .pdf, .svg or .tif to write; with --animate, also a .gif, an .mp4, or numbered frames as in \
         frame-%04d.png",
    );
    let animate =
        value_flag("animate", "MOTION", "Make an animation: orbit, sweep, grow, route, or a tour of the scene's views")
            .value_parser(SuggestingParser(Motion::NAMES));
    let frames = value_flag(
        "frames",
        "N",
        "The animation's length [default: 60; 30 s with --cursor; for a tour each view's seconds, or else three]",
    )
    .value_parser(value_parser!(u32))
    .requires("animate");
    let fps = value_flag("fps", "N", "Frames a second, such as 30, 29.97 or 30000/1001")
        .value_parser(value_parser!(FrameRate))
        .default_value("25")
        .requires("animate");
    let command = Command::new("render")
        .about("Draw a figure, with no window and no display")
        .after_help(EXAMPLES)
        .args([output.required(true), animate, frames, fps]);
    flags::with_scene_flags(command, &[Scope::Colors, Scope::ViewAndSlice, Scope::Figure, Scope::View])
}

pub fn run(matches: &ArgMatches, _: &mut dyn Write) -> Result<()> {
    let base = opening::open_for_drawing(matches, DrawnAs::View)?.map(|opened| opened.scene).unwrap_or_default();
    let mut scene = scenes::scene_from(matches, base.into_view()?)?;
    maze_builder::check_analyses_fit(&scene, &scene.style.analyses())?;
    warn_about_unused_flags(matches, &scene, Product::View);
    let destination = create_destination(matches, &mut scene)?;
    let copy = SceneCopy::create(matches, &scene)?;
    let backend = maze_builder::open_backend(matches, &scene)?;

    with_progress(|progress| {
        let prepared = PreparedScene::new(&backend, &scene, progress)?;
        if let Some(maze) = prepared.maze.as_deref() {
            maze_builder::print_maze_warning(maze);
        }
        print_route(&prepared.route);
        if prepared.scene.clip_region().is_empty() {
            let cause = if scene.cut.cutaway.is_some() { "the cuts keep" } else { "the plane keeps" };
            note(format_args!("{cause} no cell, so the picture is empty"));
        }
        let renderer = &mut MazeRenderer::new(backend.clone());
        match destination {
            Destination::Figure(output) => {
                let saved = save_figure(output, renderer, &prepared, progress)?;
                print_notes(&saved.written);
                if saved.has_vector_faces {
                    warn_about_raster_flags(matches);
                }
            }
            Destination::Animation(file) => {
                let saved = file.save(renderer, &prepared, progress)?;
                print_notes(&saved);
            }
        }
        copy.save(&prepared.scene, None)
    })
}

/// The file of `-o`.
enum Destination {
    Figure(Output),
    Animation(AnimationFile),
}

/// Checks that the scene can be written to `-o`, and opens that file. An animation may adjust the scene.
fn create_destination(matches: &ArgMatches, scene: &mut Scene) -> Result<Destination> {
    let path = flags::output_path(matches).context("-o is required")?;
    let Some(animation) = requested_animation(matches, scene)? else {
        format_of::<FigureFormat>(path)?.check(scene, layout::height_per_width(scene))?;
        return Ok(Destination::Figure(create_output(matches, scene, path, Content::View)?));
    };
    animation.prepare(scene)?;
    layout::check_text_fits(scene, layout::figure_size(scene))?;
    let file = AnimationFile::create(path, animation, scene, &inputs(matches, std::slice::from_ref(scene)))?;
    if file.is_numbered() {
        warn_about_unused_fps(matches, animation.motion);
    }
    Ok(Destination::Animation(file))
}

fn requested_animation(matches: &ArgMatches, scene: &Scene) -> Result<Option<Animation>> {
    let Some(name) = flags::last::<String>(matches, "animate") else { return Ok(None) };
    if name.eq_ignore_ascii_case("none") {
        return Ok(None);
    }
    let motion = Motion::from_name(name).context("--animate")?;
    let frame_rate: FrameRate = *matches.get_one("fps").context("--fps has a default")?;
    let default_frames = if motion == Motion::Tour {
        // A leg has a whole number of frames.
        let frames_of = |seconds: f64| (seconds * frame_rate.per_second()).round().max(1.0);
        (leg_seconds(&scene.views).into_iter().map(frames_of).sum::<f64>() + 1.0) as u32
    } else if motion == Motion::Grow && scene.style.cursor {
        (CURSOR_SECONDS * frame_rate.per_second()).ceil() as u32
    } else {
        DEFAULT_FRAMES
    };
    let frames = matches.get_one("frames").copied().unwrap_or(default_frames);
    Ok(Some(Animation { motion, frames, frame_rate }))
}

/// Prints the length and the ends of a route, unless it is empty.
pub fn print_route(route: &[Cell]) {
    if let (Some(&start), Some(&end)) = (route.first(), route.last()) {
        print_to_stderr(format_args!("route: {} cells from {} to {}", route.len(), cell_text(start), cell_text(end)));
    }
}
