//! Moving figures: an animated PNG, a GIF, a film, or numbered frames.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::{gif, mp4};
use crate::actionable::ActionableError;
use crate::error::require;
use crate::export::figure::{draw_figure, png};
use crate::export::output::{Output, Written};
use crate::export::paths::format_of;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::render::gpu::{GpuRenderer, PreparedScene};
use crate::scene::animation::{Animation, Timeline};
use crate::scene::{Scene, io, layout};

/// A frame is held whole, unless it has a file of its own.
const MAX_ANIMATED_PIXELS: u64 = 1 << 25;

named_enum! {
    pub enum AnimationFormat { Png = "png", Apng = "apng", Gif = "gif", Mp4 = "mp4" }
}

/// The name of a frame, if the path's own name holds a number's place such as `%04d`.
fn numbered(path: &Path, frame: u32) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    name.match_indices('%').find_map(|(start, _)| {
        let (digits, rest) =
            name[start + 1..].split_once('d').filter(|(_, rest)| !rest.starts_with(char::is_alphabetic))?;
        let width = if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()?.into() };
        Some(path.with_file_name(format!("{}{frame:0width$}{rest}", &name[..start])))
    })
}

/// Says so if frames of a longer animation lie beyond the last of this one, where a player would take them in.
fn note_on_older_frames(pattern: &Path, frames: u32) -> Option<String> {
    let folder = pattern.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let number_of = |name: &str| {
        let starts = name.char_indices().filter(|(_, symbol)| symbol.is_ascii_digit()).map(|(start, _)| start);
        let mut numbers =
            starts.flat_map(|start| (start + 1..=name.len()).map_while(move |end| name.get(start..end)?.parse().ok()));
        numbers.find(|&number| numbered(pattern, number) == Some(pattern.with_file_name(name)))
    };
    let numbers = folder.read_dir().ok()?.filter_map(|entry| number_of(entry.ok()?.file_name().to_str()?));
    let older: Vec<u32> = numbers.filter(|&number| number >= frames).collect();
    let [first, last] =
        [older.iter().min()?, older.iter().max()?].map(|&number| numbered(pattern, number).unwrap_or_default());
    Some(match older.len() {
        1 => format!("the older frame {} lies beyond the new last one, and was left as it is", first.display()),
        count => format!(
            "{count} older frames, {} to {}, lie beyond the new last one, and were left as they are",
            first.display(),
            last.display()
        ),
    })
}

/// An animation's files, checked and opened before the maze is made.
pub struct AnimationFile {
    animation: Animation,
    first: Output,
    /// The name of numbered frames.
    pattern: Option<PathBuf>,
}

impl AnimationFile {
    pub fn create(path: &Path, animation: Animation, scene: &Scene) -> Result<Self> {
        let is_png = matches!(format_of(path)?, AnimationFormat::Png | AnimationFormat::Apng);
        match numbered(path, 0).filter(|_| is_png) {
            Some(first) => Ok(Self { animation, first: Output::create(&first)?, pattern: Some(path.into()) }),
            None => Self::single(Output::create(path)?, animation, scene),
        }
    }

    /// One file for all the frames.
    pub fn single(output: Output, animation: Animation, scene: &Scene) -> Result<Self> {
        let (format, [width, height]) =
            (format_of::<AnimationFormat>(output.path())?, layout::figure_pixels(scene).map(u64::from));
        ensure!(width * height <= MAX_ANIMATED_PIXELS, ActionableError::AnimationFrameTooLarge { width, height });
        require!(
            format != AnimationFormat::Gif || animation.frames_per_second <= gif::MAX_FRAMES_PER_SECOND,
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

    pub fn save(self, painter: &mut GpuRenderer, prepared: &PreparedScene, progress: &Progress) -> Result<Written> {
        let (Self { animation, first, pattern }, prepared) = (self, &prepared.with_maze(&painter.gpu, progress)?);
        let PreparedScene { scene, maze, route, .. } = prepared;
        let film =
            Timeline::new(animation.motion, scene, maze.as_deref().context("the maze is missing")?, route, progress)?;
        let (size, mut notes) = (layout::figure_pixels(scene), film.notes().to_vec());
        let frame = |number| PreparedScene { scene: film.frame(number, animation.frames), ..prepared.clone() };
        progress.begin("Drawing frames", u64::from(size[1]) * u64::from(animation.frames));

        if let Some(pattern) = pattern {
            // No frame takes its place until all are drawn, so a failure cannot leave old and new frames mixed.
            let mut outputs = vec![first];
            for path in (1..animation.frames).filter_map(|number| numbered(&pattern, number)) {
                outputs.push(Output::create(&path)?);
            }
            for (output, frame) in outputs.iter().zip((0..).map(frame)) {
                output.write(|out| {
                    png::write(out, size, &io::with_relative_paths(&frame.scene, output.path()), |sink| {
                        draw_figure(painter, &frame, progress, sink)
                    })
                })?;
            }
            outputs.into_iter().try_for_each(|output| output.commit().map(drop))?;
            notes.extend(note_on_older_frames(&pattern, animation.frames));
            return Ok(Written { path: pattern, notes });
        }

        let mut draw = |number| {
            let mut pixels = Vec::new();
            let mut keep = |rows: &mut [u8]| {
                pixels.extend_from_slice(rows);
                Ok(())
            };
            draw_figure(painter, &frame(number), progress, &mut keep).map(|()| pixels)
        };
        let background = scene.figure.background;
        match format_of(first.path())? {
            AnimationFormat::Png | AnimationFormat::Apng => first
                .write(|out| png::write_animated(out, animation, &io::with_relative_paths(scene, first.path()), draw)),
            AnimationFormat::Gif => first.write(|out| gif::write(out, size, animation, background, progress, draw)),
            AnimationFormat::Mp4 => first.write_at(|path| {
                mp4::write(
                    path,
                    size,
                    animation.frames_per_second,
                    background.opaque_color(),
                    (0..animation.frames).map(&mut draw),
                )
            }),
        }?;
        Ok(Written { path: first.commit()?, notes })
    }
}
