//! The mazes of a figure's panels, each generated once.

use std::sync::{Arc, Mutex, PoisonError};

use super::backend::Backend;
use super::prepared::PreparedScene;
use super::volumes::MazeVolumes;
use crate::error::Result;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::scene::Scene;

/// Clones share their mazes.
#[derive(Clone)]
pub struct MazeCache {
    backend: Backend,
    mazes: Arc<Mutex<Vec<CachedMaze>>>,
}

type CachedMaze = (MazeVolumes, Arc<Maze>);

impl MazeCache {
    pub fn new(backend: Backend) -> Self {
        Self { backend, mazes: Arc::default() }
    }

    fn with_mazes<T>(&self, work: impl FnOnce(&mut Vec<CachedMaze>) -> T) -> T {
        work(&mut self.mazes.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Adds a maze that exists already.
    pub fn insert(&self, volumes: &MazeVolumes, maze: &Arc<Maze>) {
        self.with_mazes(|mazes| {
            if mazes.iter().all(|(_, other)| other.source != maze.source) {
                mazes.push((volumes.clone(), maze.clone()));
            }
        });
    }

    /// Frees the mazes that none of these scenes shows.
    pub fn retain<'a>(&self, scenes: impl Iterator<Item = &'a Scene> + Clone) {
        self.with_mazes(|mazes| mazes.retain(|(_, maze)| scenes.clone().any(|scene| scene.source == maze.source)));
    }

    /// A scene with its maze on the CPU too.
    pub fn prepare(&self, scene: &Scene, progress: &Progress) -> Result<PreparedScene> {
        let cached = self.with_mazes(|mazes| mazes.iter().find(|(_, maze)| maze.source == scene.source).cloned());
        if let Some((volumes, maze)) = cached {
            return PreparedScene::from_parts(scene, &volumes, Some(maze), progress);
        }
        let prepared = PreparedScene::new(&self.backend, scene, progress)?.with_maze(progress)?;
        if let Some(maze) = &prepared.maze {
            self.insert(&prepared.volumes, maze);
        }
        Ok(prepared)
    }
}
