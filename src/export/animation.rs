//! Moving figures: an animated PNG, or numbered frames.

use std::path::{Path, PathBuf};

use anyhow::Result;
use glam::{DQuat, DVec3};

use super::figure::draw_figure;
use super::{Output, format_of, png};
use crate::analysis::RouteEnds;
use crate::error::require;
use crate::named::named_enum;
use crate::progress::Progress;
use crate::render::{Painter, PreparedScene};
use crate::scene::{Pose, Preset, Projection, Scene, Span, UP, flight_pose};

const MOST_FRAMES: u32 = 100_000;
/// A frame of an animated PNG is held whole.
const MOST_ANIMATED_PIXELS: u64 = 1 << 25;

named_enum! {
    pub enum Motion { Orbit = "orbit", Sweep = "sweep", Grow = "grow", Route = "route" }
}

named_enum! {
    pub enum AnimationFormat { Png = "png", Apng = "apng" }
}

#[derive(Clone, Copy, Debug)]
pub struct Animation {
    pub motion: Motion,
    pub frames: u32,
    pub frames_per_second: u16,
}

impl Animation {
    fn turn(&self, frame: u32) -> DQuat {
        DQuat::from_axis_angle(UP, std::f64::consts::TAU * f64::from(frame) / f64::from(self.frames))
    }

    /// Gives a scene what the motion needs: a route to fly, or room to turn in.
    pub fn prepare(&self, scene: &mut Scene) {
        let camera = scene.camera;
        let is_framed = camera.eye.is_none() && camera.look_at.is_none() && camera.preset != Some(Preset::Inside);
        match self.motion {
            Motion::Route => {
                scene.style.route.get_or_insert(RouteEnds::Corners);
                scene.camera.projection = Projection::Perspective;
                scene.camera.fov = camera.fov.filter(|_| camera.eye.is_none()).or(Some(75.0));
            }
            // From straight above there is nothing to go round.
            Motion::Orbit if is_framed || scene.pose().forward().z.abs() > 0.9999 => {
                let forward = Some(scene.pose().forward())
                    .filter(|forward| forward.z.abs() < 0.99)
                    .unwrap_or(DVec3::new(0.0, -0.6, 0.8));
                let turns =
                    (0..72u8).map(|step| DQuat::from_axis_angle(UP, f64::from(step) * 5f64.to_radians()) * forward);
                scene.camera.place(scene.framing(&turns.collect::<Vec<_>>()));
            }
            Motion::Sweep if is_framed => {
                let mut whole = scene.clone();
                if whole.cut.plane.take().is_none() {
                    whole.cut.clip[swept_axis(scene)] = Span::default();
                }
                scene.camera.place(whole.pose());
            }
            _ => {}
        }
    }

    fn frame(&self, prepared: &PreparedScene, frame: u32) -> Scene {
        let mut scene = prepared.scene.clone();
        let share = f64::from(frame) / f64::from((self.frames - 1).max(1));
        match self.motion {
            Motion::Orbit => {
                let Pose { eye, look_at } = scene.pose();
                scene.camera.place(Pose { eye: look_at + self.turn(frame) * (eye - look_at), look_at });
            }
            Motion::Sweep => sweep(&mut scene, share),
            Motion::Grow => {
                scene.cut.grown = Some((scene.recipe.cells() * u64::from(frame + 1)).div_ceil(self.frames.into()))
            }
            Motion::Route => {
                scene.camera.place(flight_pose(&prepared.route, share * (prepared.route.len() - 1) as f64))
            }
        }
        scene
    }
}

fn swept_axis(scene: &Scene) -> usize {
    (0..3).rev().find(|&axis| scene.cut.clip[axis] != Span::default()).unwrap_or(scene.recipe.descent_axis())
}

/// Moves the oblique plane through the maze if there is one, or else a slab, or else peels off layer after layer.
fn sweep(scene: &mut Scene, share: f64) {
    let (extent, [low, high]) = (scene.extent(), scene.kept().bounds());
    if let Some([nx, ny, nz, d]) = &mut scene.cut.plane {
        let normal = DVec3::new(*nx, *ny, *nz);
        let reach = normal.abs().dot(high - low - 1.0) / 2.0;
        *d = normal.dot(low.midpoint(high)) + reach * (1.0 - 2.0 * share);
        return;
    }
    let axis = swept_axis(scene);
    let (span, length) = (&mut scene.cut.clip[axis], extent[axis]);
    let along = |room: i32| (share * f64::from(room)).round() as i32;
    let thickness = span.within(length).len() as i32;
    *span = match (span.start, span.end) {
        (_, None) => Span { start: along(length - 1), end: None },
        (0, Some(2..)) if 4 * thickness > length => Span::between(0, length - along(length - 1), length),
        _ => Span::between(along(length - thickness), along(length - thickness) + thickness, length),
    };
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
        require!((1..=MOST_FRAMES).contains(&animation.frames), "the number of frames must be from 1 to {MOST_FRAMES}");
        let (first, [width, height]) = (numbered(path, 0), scene.figure.pixels().map(u64::from));
        require!(
            first.is_some() || width * height <= MOST_ANIMATED_PIXELS,
            "a frame of {width}x{height} is past the limit of 2^25 pixels for an animated PNG; write numbered frames, as in -o frame-%04d.png"
        );
        Ok(Self { animation, path: path.into(), first: Output::create(first.as_deref().unwrap_or(path))? })
    }

    pub fn save(self, painter: &mut Painter, prepared: &PreparedScene, progress: &Progress) -> Result<()> {
        let Self { animation, path, first } = self;
        let size = prepared.scene.figure.pixels();
        progress.begin("Drawing frames", u64::from(size[1]) * u64::from(animation.frames));
        let frames = (0..animation.frames)
            .map(|frame| PreparedScene { scene: animation.frame(prepared, frame), ..prepared.clone() });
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
            return first.commit().map(drop);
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
        outputs.into_iter().try_for_each(|output| output.commit().map(drop))
    }
}
