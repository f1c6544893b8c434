//! A scene together with its maze, ready to be drawn.

use std::sync::Arc;

use super::backend::Backend;
use super::highlights::Highlights;
use super::volumes::MazeVolumes;
use crate::analysis::find_route;
use crate::error::{Context, Result};
use crate::maze::{Cell, Maze};
use crate::progress::Progress;
use crate::scene::{Annotation, Scene, Show, layout};

/// All that an image is drawn from.
#[derive(Clone)]
pub struct PreparedScene {
    /// The scene, with its camera resolved.
    pub scene: Scene,
    pub volumes: MazeVolumes,
    /// The CPU's copy, which is missing only if the GPU generated the maze and nothing in the image needs it.
    pub maze: Option<Arc<Maze>>,
    pub route: Vec<Cell>,
}

impl PreparedScene {
    /// Generates the scene's maze, and all else that its image needs.
    pub fn new(backend: &Backend, scene: &Scene, progress: &Progress) -> Result<Self> {
        let (volumes, mut maze) = MazeVolumes::generate(backend, scene, progress)?;
        if needs_cpu_maze(scene) && maze.is_none() {
            maze = Some(volumes.read_back(&scene.source, progress)?);
        }
        Self::from_parts(scene, &volumes, maze, progress)
    }

    pub fn maze(&self) -> Result<&Maze> {
        self.maze.as_deref().context("the maze is missing")
    }

    /// A copy that has the maze on the CPU, whether or not the image needs it.
    pub fn with_maze(&self, progress: &Progress) -> Result<Self> {
        let maze = match &self.maze {
            Some(maze) => Arc::clone(maze),
            None => self.volumes.read_back(&self.scene.source, progress)?,
        };
        Ok(Self { maze: Some(maze), ..self.clone() })
    }

    /// Goes on to another scene of the same maze and route, such as the next frame of an animation.
    pub fn set_scene(&mut self, scene: Scene) -> Result<()> {
        let highlights = Highlights::of(&scene);
        if highlights != Highlights::of(&self.scene) {
            // This must not take over the progress bar of the animation.
            self.volumes = self.volumes.with_highlights(&highlights, self.maze.as_deref(), &Progress::default())?;
        }
        self.scene = scene;
        Ok(())
    }

    /// Prepares a scene whose maze exists already.
    pub fn from_parts(
        scene: &Scene,
        volumes: &MazeVolumes,
        maze: Option<Arc<Maze>>,
        progress: &Progress,
    ) -> Result<Self> {
        let route = match (scene.style.route, maze.as_deref()) {
            (Some(ends), Some(maze)) => find_route(maze, ends, progress)?,
            _ => Vec::new(),
        };
        Ok(Self {
            route,
            scene: layout::resolve_defaults(scene, maze.as_deref())?,
            volumes: volumes.with_highlights(&Highlights::of(scene), maze.as_deref(), progress)?,
            maze,
        })
    }
}

fn needs_cpu_maze(scene: &Scene) -> bool {
    let style = &scene.style;
    // The user is warned if the seed has no effect, which only the maze can show.
    let seed_may_be_unused = || scene.source.recipe().is_some_and(|recipe| !recipe.has_random_border());
    scene.camera.needs_maze()
        || Highlights::of(scene).need_maze()
        || style.select.is_some()
        || !scene.labels.is_empty()
        || style.cursor
        || style.route.is_some()
        || style.show == Show::Conflicts
        || scene.figure.has(Annotation::Legend)
        || scene.figure.has(Annotation::Sections)
        || seed_may_be_unused()
}
