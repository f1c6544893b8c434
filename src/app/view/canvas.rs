//! Keeps the picture of the 3D view up to date: drawn only when it changes, coarser while it keeps changing on a slow
//! adapter, and sharp at rest.

use std::time::{Duration, Instant};

use anyhow::Result;
use glam::DVec2;

use crate::app::actions::Explorer;
use crate::render::{GpuMaze, Painter, Target, Tile};
use crate::scene::{Background, Renderer, Scene, View};

const MOVING_FRAME_SECS: f64 = 0.025;
const RESTING_FRAME_SECS: f64 = 0.8;
const REST: Duration = Duration::from_millis(180);
/// Cubes keep twelve bytes for each sample.
const MOST_SAMPLES: f64 = 24e6;
const COARSEST: f64 = 0.25;

/// All that the picture depends on.
#[derive(PartialEq)]
struct Content {
    scene: Scene,
    gpu_maze: GpuMaze,
    view: View,
    pixels: [u32; 2],
}

pub struct Canvas {
    painter: Painter,
    pub target: Target,
    drawn: Option<Content>,
    /// When the picture, if it is a draft, is to be sharpened.
    sharpen_at: Option<Instant>,
    secs_per_sample: f64,
}

impl Canvas {
    pub fn new(explorer: &Explorer) -> Self {
        let secs_per_sample = if explorer.gpu.is_software() { 1e-7 } else { 1e-9 };
        Self {
            painter: Painter::new(&explorer.gpu),
            target: Target::new(&explorer.gpu, [1, 1]),
            drawn: None,
            sharpen_at: None,
            secs_per_sample,
        }
    }

    /// Draws if there is need, and says whether it did.
    pub fn update(&mut self, explorer: &Explorer, window: &egui::Context, pixels_per_point: f32) -> Result<bool> {
        let (Some(gpu_maze), Some(points)) = (explorer.gpu_maze(), explorer.layout.view_size) else { return Ok(false) };
        let longest = f64::from(explorer.gpu.device.limits().max_texture_dimension_2d);
        let pixels = (points * f64::from(pixels_per_point).min(longest / points.max_element())).round().max(DVec2::ONE);
        let mut scene = explorer.scene.clone();
        (scene.style.select, scene.style.route) = (None, None);
        scene.figure.background = Background::Solid(scene.figure.background.paper());
        let content = Content {
            scene,
            gpu_maze: gpu_maze.clone(),
            view: explorer.layout.view(&explorer.scene, pixels),
            pixels: pixels.as_uvec2().into(),
        };

        let has_changed = self.drawn.as_ref() != Some(&content);
        if has_changed || self.sharpen_at.is_some_and(|time| time <= Instant::now()) {
            let room = (longest / pixels.max_element()).min((MOST_SAMPLES / pixels.element_product()).sqrt());
            let finest = f64::from(content.scene.figure.samples).min(room.floor()).max(1.0);
            let budget = if has_changed { MOVING_FRAME_SECS } else { RESTING_FRAME_SECS };
            // Samples along the side of a pixel.
            let affordable = (budget / self.secs_per_sample / pixels.element_product()).sqrt();
            let density = if affordable >= 1.0 || !has_changed {
                affordable.floor().clamp(1.0, finest)
            } else {
                (affordable * 8.0).floor() / 8.0
            };
            let is_draft = has_changed && density < finest;
            self.draw(explorer, &content, density.max(COARSEST), is_draft)?;
            self.sharpen_at = is_draft.then(|| Instant::now() + REST);
            self.drawn = Some(content);
            window.request_repaint_after(if is_draft { REST } else { Duration::MAX });
            return Ok(true);
        }
        if let Some(time) = self.sharpen_at {
            window.request_repaint_after(time.saturating_duration_since(Instant::now()));
        }
        Ok(false)
    }

    fn draw(&mut self, explorer: &Explorer, content: &Content, density: f64, is_draft: bool) -> Result<()> {
        let size = content.pixels.map(|side| (f64::from(side) * density.min(1.0)).ceil() as u32);
        let tile = Tile { origin: [0; 2], size, samples: density.max(1.0) as u32 };
        if self.target.size() != size {
            self.target = Target::new(&explorer.gpu, size);
        }
        let mut scene = content.scene.clone();
        // In software, cubes cost the same at any resolution. Rays give the same picture, and get cheaper.
        if is_draft && explorer.gpu.is_software() && scene.style.renderer == Renderer::Auto {
            scene.style.renderer = Renderer::Rays;
        }
        let start = Instant::now();
        self.painter.draw(
            &scene,
            &content.gpu_maze,
            &explorer.layout.view(&explorer.scene, size.map(f64::from).into()),
            tile,
            &self.target,
            &Default::default(),
        )?;
        let measured =
            start.elapsed().as_secs_f64() / (f64::from(size[0]) * f64::from(size[1]) * f64::from(tile.samples.pow(2)));
        // One slow frame is usually a shader being compiled.
        self.secs_per_sample = (0.5 * (self.secs_per_sample + measured)).min(1.5 * self.secs_per_sample);
        Ok(())
    }
}
