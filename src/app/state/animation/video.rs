//! The settings of the video that the window saves, and the state of its preview.

use crate::app::state::Job;
use crate::error::Result;
use crate::maze::Cell;
use crate::scene::animation::{Animation, Motion, Timeline, tour_seconds};
use crate::scene::{Height, Length, Scene, layout};

const MAX_DPI: f64 = 100_000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VideoSettings {
    pub motion: Motion,
    pub secs: f64,
    pub frames_per_second: u16,
    /// The width in pixels. The aspect ratio is 16:9, unless the figure was given a height.
    pub width: u32,
}

impl Default for VideoSettings {
    fn default() -> Self {
        Self { motion: Motion::Orbit, secs: 10.0, frames_per_second: 25, width: 1280 }
    }
}

impl VideoSettings {
    pub fn animation(&self) -> Animation {
        let frames = (self.secs * f64::from(self.frames_per_second)).round().max(2.0) as u32;
        Animation { motion: self.motion, frames, frame_rate: self.frames_per_second.into() }
    }

    /// Whether this is a tour whose views say how long it takes.
    pub fn is_timed_by_views(&self, scene: &Scene) -> bool {
        self.motion == Motion::Tour && scene.views.iter().any(|view| view.seconds.or(view.pause).is_some())
    }

    pub fn follow_views(&mut self, scene: &Scene) {
        if self.is_timed_by_views(scene) {
            self.secs = tour_seconds(&scene.views);
        }
    }

    /// The width and height of a frame.
    pub fn pixels(&self, scene: &Scene) -> [u32; 2] {
        let shape = if scene.figure.height == Height::Auto { [16, 9] } else { layout::figure_pixels(scene) };
        let [width, height] = shape.map(f64::from);
        let frame_height = (f64::from(self.width) * height / width).round().max(1.0);
        [self.width, frame_height as u32]
    }

    /// Resizes a scene to the video's size, and adds what the motion needs.
    pub fn prepared(&self, mut scene: Scene) -> Result<Scene> {
        let [width, height] = self.pixels(&scene).map(|side| Length::Pixels(side.into()));
        // The resolution is scaled too, so that text keeps its size relative to the image.
        let scale = f64::from(self.width) / layout::figure_size(&scene).x;
        scene.figure.dpi = (scene.figure.dpi * scale).clamp(1.0, MAX_DPI);
        scene.figure.width = width;
        scene.figure.height = Height::Fixed(height);
        self.animation().prepare(&mut scene)?;
        scene.check()?;
        Ok(scene)
    }
}

/// An animation that plays in the 3D view, and leaves the scene as it is.
pub enum Preview {
    /// A job is computing the timeline and the route.
    Preparing(Job<(Timeline, Vec<Cell>)>),
    /// The animation is `fraction` of the way through.
    Playing { timeline: Box<Timeline>, route: Vec<Cell>, fraction: f64 },
}

impl Preview {
    /// The scene at this moment of the animation, if it is playing.
    pub fn scene(&self) -> Option<Scene> {
        /// This is more frames than a display can show of any animation, so the motion is smooth.
        const FRAMES: u32 = 100_000;
        let Self::Playing { timeline, fraction, .. } = self else { return None };
        let frame = (fraction.min(1.0) * f64::from(FRAMES - 1)) as u32;
        Some(timeline.frame(frame, FRAMES))
    }
}
