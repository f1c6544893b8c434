//! Small pictures of the kept views, which a background job draws one at a time.

use std::sync::Arc;

use egui::{ColorImage, TextureHandle, TextureOptions, Vec2, vec2};

use crate::app::actions::Explorer;
use crate::app::state::Job;
use crate::error::Result;
use crate::export::{collect_rows, draw_figure};
use crate::render::{MazeRenderer, PreparedScene};
use crate::scene::{Background, Figure, Height, Length, NamedView, Renderer, Scene};

/// The size of a thumbnail, in points.
pub const SIZE: Vec2 = vec2(88.0, 66.0);

#[derive(Default)]
pub struct Thumbnails {
    /// One that could not be drawn has no texture, and is not tried again.
    finished: Vec<(Scene, Option<TextureHandle>)>,
    running: Option<(Scene, Job<Vec<u8>>)>,
}

impl Thumbnails {
    /// The thumbnail of each view, as far as they are ready. It starts on the first that is missing.
    pub fn update(&mut self, context: &egui::Context, explorer: &Explorer) -> Vec<Option<TextureHandle>> {
        let size = (SIZE * context.pixels_per_point()).round();
        let pixels = [size.x as usize, size.y as usize];
        let wanted: Vec<_> = explorer.scene.views.iter().map(|view| thumbnail_scene(explorer, view, pixels)).collect();
        self.finished.retain(|(scene, _)| wanted.contains(scene));
        self.running.take_if(|(scene, _)| !wanted.contains(scene));
        if let Some(outcome) = self.running.as_ref().and_then(|(_, job)| job.poll())
            && let Some((scene, _)) = self.running.take()
        {
            let image = outcome.ok().map(|rgba| ColorImage::from_rgba_unmultiplied(pixels, &rgba));
            self.finished
                .push((scene, image.map(|image| context.load_texture("thumbnail", image, TextureOptions::LINEAR))));
        }

        let find = |scene: &Scene| self.finished.iter().find(|(finished, _)| finished == scene);
        if self.running.is_none()
            && let Some(scene) = wanted.iter().find(|scene| find(scene).is_none())
        {
            self.running = start_drawing(explorer, scene.clone()).map(|job| (scene.clone(), job));
        }
        wanted.iter().map(|scene| find(scene)?.1.clone()).collect()
    }
}

fn thumbnail_scene(explorer: &Explorer, view: &NamedView, pixels: [usize; 2]) -> Scene {
    let mut scene = explorer.scene.with_view(view);
    let [width, height] = pixels.map(|side| Length::Pixels(side as u64));
    let background = Background::Solid(explorer.layout.background);
    scene.figure = Figure { width, height: Height::Fixed(height), samples: 3, background, ..Figure::default() };
    scene.views = Arc::default();
    scene.style.select = scene.isolated_cell();
    scene.style.route = None;
    scene.labels.clear();
    scene.style.has_floor = true;
    scene.style.renderer = Renderer::Rays;
    scene
}

fn start_drawing(explorer: &Explorer, scene: Scene) -> Option<Job<Vec<u8>>> {
    let volumes = explorer.volumes()?.clone();
    let maze = explorer.maze()?;
    let mut renderer = MazeRenderer::new(explorer.backend.clone());
    Some(Job::start(&explorer.waker, move |progress| -> Result<_> {
        let prepared = PreparedScene::from_parts(&scene, &volumes, Some(maze), progress)?;
        collect_rows(|sink| draw_figure(&mut renderer, &prepared, progress, sink))
    }))
}
