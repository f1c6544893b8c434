//! Checks and opens an animation's files, draws its frames, and picks the writer for its format.

use std::path::{Path, PathBuf};

use super::frame_queue::{FrameQueue, draw_while_encoding};
use super::numbered_frames::{check_no_older_frames, frame_path};
use super::{gif, mp4};
use crate::error::{Context, Result, invalid, require};
use crate::export::figure::png::{self, RowSink};
use crate::export::figure::{Metadata, check_text, draw_figure};
use crate::export::inputs::Inputs;
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::render::{MazeRenderer, PreparedScene};
use crate::scene::animation::{Animation, Motion, Timeline};
use crate::scene::io::Content;
use crate::scene::{Key, Scene, layout};

/// The limit on a frame that is whole in memory, as every frame is unless it has a file of its own.
const MAX_ANIMATED_PIXELS: u64 = 1 << 25;

named_enum! {
    pub enum AnimationFormat { Png = "png", Apng = "apng", Gif = "gif", Mp4 = "mp4" }
}

/// An animation's files, checked and opened before the maze is generated.
pub struct AnimationFile {
    animation: Animation,
    /// The only file, or that of the first numbered frame.
    first: Output,
    /// The path with its placeholder, if each frame has a numbered file.
    pattern: Option<PathBuf>,
}

impl AnimationFile {
    /// Opens numbered frames if the path is a PNG's with a placeholder such as `%04d`, and otherwise a single file.
    pub fn create(path: &Path, animation: Animation, scene: &Scene, inputs: &Inputs) -> Result<Self> {
        let is_png = matches!(format_of(path)?, AnimationFormat::Png | AnimationFormat::Apng);
        if is_png && let Some(first_path) = frame_path(path, 0) {
            check_no_older_frames(path, animation.frames)?;
            for frame in (0..animation.frames).filter_map(|number| frame_path(path, number)) {
                // A frame is not the figure that it was made from, so it may replace no input.
                inputs.check(&frame, Content::Data)?;
            }
            return Ok(Self { animation, first: Output::create(&first_path)?, pattern: Some(path.into()) });
        }
        Self::single(inputs.create_output(path, Content::Animation)?, animation, scene)
    }

    /// Uses one file for all the frames.
    pub fn single(output: Output, animation: Animation, scene: &Scene) -> Result<Self> {
        let format: AnimationFormat = format_of(output.path())?;
        let [width, height] = layout::figure_pixels(scene).map(u64::from);
        if width * height > MAX_ANIMATED_PIXELS {
            return Err(invalid!(
                "a frame of {width}x{height} is past the limit of 2^25 pixels for an animation in one file"
            )
            .flag_hint("write numbered frames, as in -o frame-%04d.png")
            .window_hint("choose a smaller video width"));
        }
        require!(
            format != AnimationFormat::Gif || animation.frame_rate.per_second() <= gif::MAX_FRAMES_PER_SECOND,
            "a GIF shows at most {} frames a second; choose fewer, or an .mp4",
            gif::MAX_FRAMES_PER_SECOND
        );
        if format == AnimationFormat::Mp4 {
            mp4::check_encoder()?;
        }
        Ok(Self { animation, first: output, pattern: None })
    }

    pub fn is_numbered(&self) -> bool {
        self.pattern.is_some()
    }

    pub fn save(self, renderer: &mut MazeRenderer, prepared: &PreparedScene, progress: &Progress) -> Result<Written> {
        let Self { animation, first, pattern } = self;
        let prepared = &prepared.with_maze(progress)?;
        let maze = prepared.maze.as_deref().context("the maze is missing")?;
        let timeline = Timeline::new(animation.motion, &prepared.scene, maze, &prepared.route, progress)?;
        let mut notes = timeline.notes().to_vec();
        notes.extend(check_text(prepared)?);
        if animation.motion == Motion::Tour {
            let titles = prepared.scene.views.iter().filter_map(|view| view.setting(Key::Title));
            notes.extend(prepared.scene.figure.font.check_coverage(titles)?);
        }
        let size @ [_, height] = layout::figure_pixels(&prepared.scene);
        let frame_scene = |number| timeline.frame(number, animation.frames);
        let mut frame = prepared.clone();
        let draw = |number, sink: RowSink<'_>| {
            frame.set_scene(frame_scene(number))?;
            draw_figure(renderer, &frame, progress, sink)
        };
        let is_gif = format_of::<AnimationFormat>(first.path())? == AnimationFormat::Gif;
        let palette_frames = if is_gif { gif::palette_frames(animation) } else { Vec::new() };
        let frame_count = u64::from(animation.frames) + palette_frames.len() as u64;
        progress.begin("Drawing frames", u64::from(height) * frame_count);
        let numbers = palette_frames.into_iter().chain(0..animation.frames);

        let path = if let Some(pattern) = pattern {
            let mut outputs = vec![first];
            for path in (1..animation.frames).filter_map(|number| frame_path(&pattern, number)) {
                outputs.push(Output::create(&path)?);
            }
            draw_while_encoding(numbers, draw, |frames| save_numbered_frames(outputs, size, frames, frame_scene))?;
            pattern
        } else {
            let save = |frames| save_single_file(first, animation, &prepared.scene, frames, progress);
            let written = draw_while_encoding(numbers, draw, save)?;
            notes.extend(written.notes);
            written.path
        };
        Ok(Written { path, notes })
    }
}

/// Saves each frame as a PNG that holds its own scene.
fn save_numbered_frames(
    outputs: Vec<Output>,
    size: [u32; 2],
    mut frames: FrameQueue,
    frame_scene: impl Fn(u32) -> Scene,
) -> Result<()> {
    for (number, output) in (0..).zip(&outputs) {
        let metadata = Metadata::of_scene(&frame_scene(number), output.path());
        output
            .write(|out| png::write(out, size, &metadata, png::Packing::Quick, |sink| frames.next_in_strips(sink)))?;
    }
    // No frame is committed until all are drawn, so that a failure cannot leave old and new frames mixed.
    for output in outputs {
        output.commit()?;
    }
    Ok(())
}

/// Saves all the frames in one file.
fn save_single_file(
    output: Output,
    animation: Animation,
    scene: &Scene,
    mut frames: FrameQueue,
    progress: &Progress,
) -> Result<Written> {
    let mut next_frame = || {
        // The frames that were drawn ahead are not encoded once the work is cancelled.
        progress.check()?;
        frames.next_frame()
    };
    let size = layout::figure_pixels(scene);
    let mut notes = Vec::new();
    match format_of(output.path())? {
        AnimationFormat::Png | AnimationFormat::Apng => {
            let metadata = Metadata::of_scene(scene, output.path());
            output.write(|out| png::write_animated(out, size, animation, &metadata, next_frame))?;
        }
        AnimationFormat::Gif => {
            notes = output.write(|out| gif::write(out, size, animation, &scene.figure, next_frame))?
        }
        AnimationFormat::Mp4 => {
            let frames = (0..animation.frames).map(|_| next_frame());
            let background = scene.figure.background.opaque_color();
            notes = output.write_at(|path| mp4::write(path, size, animation, background, frames))?;
        }
    }
    Ok(Written { path: output.commit()?, notes })
}
