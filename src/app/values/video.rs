//! The film that the window previews and saves.

use super::job::Job;
use crate::maze::Cell;
use crate::scene::animation::{Animation, Motion, Timeline};
use crate::scene::{Height, Length, Scene, layout};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VideoSettings {
    pub motion: Motion,
    pub secs: f64,
    pub frames_per_second: u16,
    /// In pixels. The shape is the figure's.
    pub width: u32,
}

impl Default for VideoSettings {
    fn default() -> Self {
        Self { motion: Motion::Orbit, secs: 10.0, frames_per_second: 25, width: 640 }
    }
}

impl VideoSettings {
    pub fn animation(&self) -> Animation {
        let frames = (self.secs * f64::from(self.frames_per_second)).round().max(2.0) as u32;
        Animation { motion: self.motion, frames, frames_per_second: self.frames_per_second }
    }

    pub fn pixels(&self, scene: &Scene) -> [u32; 2] {
        let [width, height] = layout::figure_pixels(scene).map(f64::from);
        [self.width, (f64::from(self.width) * height / width).round().max(1.0) as u32]
    }

    /// The scene at the film's size, with what its motion needs.
    pub fn prepared(&self, mut scene: Scene) -> anyhow::Result<Scene> {
        let [width, height] = self.pixels(&scene).map(|side| Length::Pixels(side.into()));
        // Lettering keeps its share of the picture.
        let shrink = f64::from(self.width) / layout::figure_size(&scene).x;
        scene.figure.dpi = (scene.figure.dpi * shrink).clamp(1.0, 100_000.0);
        (scene.figure.width, scene.figure.height) = (width, Height::Fixed(height));
        self.animation().prepare(&mut scene)?;
        scene.check()?;
        Ok(scene)
    }
}

/// A film that plays in the view, and leaves the scene as it is.
pub enum Preview {
    Preparing(Job<(Timeline, Vec<Cell>)>),
    Playing { film: Box<Timeline>, route: Vec<Cell>, fraction: f64 },
}

impl Preview {
    pub fn scene(&self) -> Option<Scene> {
        /// More than a display can show of any film.
        const FRAMES: u32 = 100_000;
        let Self::Playing { film, fraction, .. } = self else { return None };
        Some(film.frame((fraction.min(1.0) * f64::from(FRAMES - 1)) as u32, FRAMES))
    }
}
