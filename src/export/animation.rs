//! Moving figures: an animated PNG, or numbered frames.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::figure::draw_figure;
use super::{Output, format_of, png};
use crate::error::require;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::render::{Painter, PreparedScene};
use crate::scene::{Animation, Film, Scene};

/// A frame of an animated PNG is held whole.
const MOST_ANIMATED_PIXELS: u64 = 1 << 25;

named_enum! {
    pub enum AnimationFormat { Png = "png", Apng = "apng" }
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

/// An animation's files, checked and opened before the maze is made.
pub struct AnimationFile {
    animation: Animation,
    path: PathBuf,
    first: Output,
}

impl AnimationFile {
    pub fn create(path: &Path, animation: Animation, scene: &Scene) -> Result<Self> {
        format_of::<AnimationFormat>(path)?;
        let (first, [width, height]) = (numbered(path, 0), scene.figure.pixels().map(u64::from));
        require!(
            first.is_some() || width * height <= MOST_ANIMATED_PIXELS,
            "a frame of {width}x{height} is past the limit of 2^25 pixels for an animated PNG; write numbered frames, as in -o frame-%04d.png"
        );
        Ok(Self { animation, path: path.into(), first: Output::create(first.as_deref().unwrap_or(path))? })
    }

    pub fn save(self, painter: &mut Painter, prepared: &PreparedScene, progress: &Progress) -> Result<Vec<String>> {
        let Self { animation, path, first } = self;
        let PreparedScene { scene, gpu_maze, route, .. } = prepared;
        let maze = prepared
            .maze
            .clone()
            .map_or_else(|| gpu_maze.read_back(&painter.gpu, &scene.recipe, progress).map(Into::into), Ok)?;
        let film = Film::new(animation.motion, scene, &maze, route, progress)?;
        let size = prepared.scene.figure.pixels();
        progress.begin("Drawing frames", u64::from(size[1]) * u64::from(animation.frames));
        let frames = (0..animation.frames)
            .map(|frame| PreparedScene { scene: film.frame(frame, animation.frames), ..prepared.clone() });
        if numbered(&path, 0).is_none() {
            first.write(|out| {
                let mut encoder = png::encoder(out, size, &prepared.scene)?;
                encoder.set_animated(animation.frames, 0)?;
                encoder.set_frame_delay(1, animation.frames_per_second)?;
                let mut writer = encoder.write_header()?;
                for frame in frames {
                    let mut pixels = Vec::new();
                    draw_figure(painter, &frame, progress, &mut |rows| {
                        pixels.extend_from_slice(png::packed(rows, &frame.scene));
                        Ok(())
                    })?;
                    writer.write_image_data(&pixels)?;
                }
                Ok(writer.finish()?)
            })?;
            return first.commit().map(|_| film.notes().into());
        }
        // No frame takes its place until all are drawn, so a failure cannot leave old and new frames mixed.
        let mut outputs = vec![first];
        for path in (1..animation.frames).filter_map(|frame| numbered(&path, frame)) {
            outputs.push(Output::create(&path)?);
        }
        for (output, frame) in outputs.iter().zip(frames) {
            output.write(|out| {
                png::write(out, size, &frame.scene, |sink| draw_figure(painter, &frame, progress, sink))
            })?;
        }
        outputs.into_iter().try_for_each(|output| output.commit().map(drop))?;
        Ok(film.notes().into())
    }
}
