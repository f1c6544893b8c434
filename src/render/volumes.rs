//! A maze's bit volumes, where its backend reads them: in main memory or on the GPU.

use std::sync::Arc;

use super::backend::Backend;
use super::cpu::CpuVolumes;
use super::gpu::{Gpu, GpuMaze, make_maze};
use super::highlights::Highlights;
use crate::error::Result;
use crate::maze::{Maze, MazeSource};
use crate::memory;
use crate::progress::Progress;
use crate::scene::Scene;

/// Clones share the volumes, and are equal.
#[derive(Clone)]
pub enum MazeVolumes {
    Cpu(Arc<CpuVolumes>),
    Gpu(Gpu, Arc<GpuMaze>),
}

impl MazeVolumes {
    /// Fails, before any work, if the adapter or the memory cannot take the scene.
    pub fn check_fits(backend: &Backend, scene: &Scene) -> Result<()> {
        if let Some(gpu) = &backend.draws_on {
            return GpuMaze::check_fits(gpu, scene);
        }
        scene.source.check()?;
        memory::check_available(Maze::bytes_for(&scene.source), "this maze")
    }

    /// Generates the scene's maze, without highlights. The CPU's copy is returned too, if there is one.
    pub fn generate(backend: &Backend, scene: &Scene, progress: &Progress) -> Result<(Self, Option<Arc<Maze>>)> {
        if let Some(gpu) = &backend.draws_on {
            let (gpu_maze, maze) = GpuMaze::generate(gpu, scene, progress)?;
            return Ok((Self::Gpu(gpu.clone(), gpu_maze.into()), maze.map(Arc::new)));
        }
        Self::check_fits(backend, scene)?;
        let maze = Arc::new(make_maze(scene, backend.generator_of(scene), progress)?);
        let volumes = CpuVolumes::new(maze.clone(), &Highlights::default(), progress)?;
        Ok((Self::Cpu(volumes.into()), Some(maze)))
    }

    /// The maze in main memory, which is read back if the GPU generated it.
    pub fn read_back(&self, source: &MazeSource, progress: &Progress) -> Result<Arc<Maze>> {
        match self {
            Self::Cpu(volumes) => Ok(volumes.maze.clone()),
            Self::Gpu(gpu, gpu_maze) => gpu_maze.read_back(gpu, source, progress).map(Arc::new),
        }
    }

    /// This maze with other highlights. `maze` may be missing unless [`Highlights::need_maze`].
    pub fn with_highlights(&self, highlights: &Highlights, maze: Option<&Maze>, progress: &Progress) -> Result<Self> {
        Ok(match self {
            Self::Cpu(volumes) => Self::Cpu(CpuVolumes::new(volumes.maze.clone(), highlights, progress)?.into()),
            Self::Gpu(gpu, plain) => {
                Self::Gpu(gpu.clone(), plain.with_highlights(gpu, highlights, maze, progress)?.into())
            }
        })
    }

    pub fn on_cpu(&self) -> Option<&Arc<CpuVolumes>> {
        match self {
            Self::Cpu(volumes) => Some(volumes),
            Self::Gpu(..) => None,
        }
    }

    pub fn on_gpu(&self) -> Option<&GpuMaze> {
        match self {
            Self::Cpu(_) => None,
            Self::Gpu(_, gpu_maze) => Some(gpu_maze),
        }
    }
}

impl PartialEq for MazeVolumes {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Cpu(first), Self::Cpu(second)) => Arc::ptr_eq(first, second),
            (Self::Gpu(_, first), Self::Gpu(_, second)) => first == second,
            _ => false,
        }
    }
}
