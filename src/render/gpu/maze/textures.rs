//! A maze on the GPU, with whatever else a style needs there, and the choice of generator.

use super::bit_texture::BitTexture;
use super::bricks;
use super::generate::{compile, generate, wavefront_count};
use super::rules::PAPER_LAYER_LAG;
use crate::error::{Context, Result};
use crate::maze::{BitVolume, Maze, MazeSource, Recipe};
use crate::memory;
use crate::progress::Progress;
use crate::render::gpu::device::Gpu;
use crate::render::highlights::{HighlightVolumes, Highlights};
use crate::scene::{Generator, Scene};

/// A maze's bit volumes on the GPU. Clones share the textures.
#[derive(Clone, Debug, PartialEq)]
pub struct GpuMaze {
    pub walls: BitTexture,
    conflicts: BitTexture,
    /// The cells to highlight: the union of conflicts, secondary marks and stranded cells.
    pub marks: BitTexture,
    /// `marks`, packed into bricks.
    pub mark_bricks: Option<BitTexture>,
    /// The cells that repair changed, or the violations of an imported volume.
    pub secondary_marks: Option<BitTexture>,
    pub stranded: Option<BitTexture>,
    /// The three bit planes of each cell's decision.
    pub decisions: Option<[BitTexture; 3]>,
    /// The hollows that are open to the sky.
    pub hollows: Option<BitTexture>,
    /// The cells of the route, where thin paths are shown.
    pub route: Option<BitTexture>,
}

impl GpuMaze {
    /// The number of textures in [`GpuMaze::bindings`].
    pub const BINDING_COUNT: usize = 10;

    /// A maze whose only highlights are its conflicts.
    fn plain([walls, conflicts]: [BitTexture; 2]) -> Self {
        Self {
            walls,
            marks: conflicts.clone(),
            conflicts,
            mark_bricks: None,
            secondary_marks: None,
            stranded: None,
            decisions: None,
            hollows: None,
            route: None,
        }
    }

    /// Fails, before any work, if the adapter or the memory cannot take the scene.
    pub fn check_fits(gpu: &Gpu, scene: &Scene) -> Result<()> {
        scene.source.check()?;
        BitTexture::check_fits(gpu, scene.grid().size)?;
        let on_adapter = if gpu.is_software() { 2 * BitVolume::bytes_for(scene.grid().size) } else { 0 };
        memory::check_available(Maze::bytes_for(&scene.source) + on_adapter, "this maze")
    }

    /// The volumes in the order of `shaders/draw/frame.wgsl`. The shader does not read one that is missing, so the
    /// walls stand in for it.
    pub fn bindings(&self) -> impl Iterator<Item = wgpu::BindingResource<'_>> {
        let decisions = (0..3).map(|bit| self.decisions.as_ref().map(|bits| &bits[bit]));
        let volumes = [
            Some(&self.walls),
            Some(&self.marks),
            self.mark_bricks.as_ref(),
            self.secondary_marks.as_ref(),
            self.stranded.as_ref(),
        ];
        let surface = [self.hollows.as_ref(), self.route.as_ref()];
        volumes.into_iter().chain(decisions).chain(surface).map(|volume| volume.unwrap_or(&self.walls).binding())
    }

    /// Generates the scene's maze on the GPU, or builds it on the CPU and uploads it. The CPU's copy is returned too,
    /// if there is one.
    pub fn generate(gpu: &Gpu, scene: &Scene, progress: &Progress) -> Result<(Self, Option<Maze>)> {
        Self::check_fits(gpu, scene)?;
        let on_gpu = gpu.generates(scene);
        if let Some(recipe) = scene.source.recipe()
            && on_gpu
            && recipe.repair.is_none()
        {
            return Ok((Self::plain(generate(gpu, recipe, progress)?), None));
        }
        let maze = make_maze(scene, on_gpu.then_some(gpu), progress)?;
        Ok((Self::upload_plain(gpu, &maze, progress)?, Some(maze)))
    }

    fn upload_plain(gpu: &Gpu, maze: &Maze, progress: &Progress) -> Result<Self> {
        let upload = |label, volume| BitTexture::upload(gpu, label, volume, progress);
        Ok(Self::plain([upload("walls", &maze.walls)?, upload("conflicts", &maze.conflicts)?]))
    }

    /// The CPU's copy of a maze that the GPU generated.
    pub fn read_back(&self, gpu: &Gpu, source: &MazeSource, progress: &Progress) -> Result<Maze> {
        let recipe = source.recipe_for("the gpu generator")?;
        let walls = self.walls.download(gpu, progress)?;
        let conflicts = self.conflicts.download(gpu, progress)?;
        Maze::from_generated(recipe, source.table(progress)?, walls, conflicts, progress)
    }

    /// This maze with other highlights. `maze` may be missing unless [`Highlights::need_maze`].
    pub fn with_highlights(
        &self,
        gpu: &Gpu,
        highlights: &Highlights,
        maze: Option<&Maze>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut gpu_maze = Self::plain([self.walls.clone(), self.conflicts.clone()]);
        if highlights.need_maze() {
            let maze = maze.context("these highlights need the maze on the CPU")?;
            gpu_maze.upload_highlights(gpu, &highlights.volumes(maze, progress)?, maze, progress)?;
        }
        gpu_maze.with_bricks_for(gpu, highlights, progress)
    }

    fn with_bricks_for(mut self, gpu: &Gpu, highlights: &Highlights, progress: &Progress) -> Result<Self> {
        if highlights.has_long_rays {
            self.mark_bricks = Some(bricks::pack_into_bricks(gpu, &self.marks, progress)?);
        }
        Ok(self)
    }

    fn upload_highlights(
        &mut self,
        gpu: &Gpu,
        volumes: &HighlightVolumes,
        maze: &Maze,
        progress: &Progress,
    ) -> Result<()> {
        let upload = |label, volume: &BitVolume| BitTexture::upload(gpu, label, volume, progress);
        if let Some(marks) = &volumes.marks {
            self.marks = upload("marks", marks)?;
        }
        if let Some(secondary) = volumes.secondary_marks(maze) {
            self.secondary_marks = Some(upload("secondary marks", secondary)?);
        }
        if let Some(stranded) = volumes.stranded(maze) {
            self.stranded = Some(upload("stranded", stranded)?);
        }
        if let Some(hollows) = &volumes.surface.hollows {
            self.hollows = Some(upload("hollows", hollows)?);
        }
        if let Some(route) = &volumes.surface.route {
            self.route = Some(upload("route", route)?);
        }
        if let Some([first, second, third]) = &volumes.decisions {
            self.decisions =
                Some([upload("decisions", first)?, upload("decisions", second)?, upload("decisions", third)?]);
        }
        Ok(())
    }
}

/// Whether the GPU would generate a maze by a long run of tiny dispatches, each waiting for the one before.
fn is_thin(recipe: &Recipe) -> bool {
    // A dispatch costs about as much time as the CPU needs for this many cells.
    const CELLS_PER_DISPATCH: u64 = 20_000;
    let dispatches = u64::from(wavefront_count(recipe, PAPER_LAYER_LAG));
    let cells = recipe.grid().cell_count();
    let cube_side = (cells as f64).cbrt() as u64;
    // A cube of as many cells takes five dispatches for each cell of its side.
    let is_elongated = dispatches > 10 * (cube_side + 1);
    recipe.is_2d() || (is_elongated && cells < dispatches * CELLS_PER_DISPATCH)
}

impl Gpu {
    /// Proves that the adapter can compile the generator of a scene's maze, while there is still time to choose another.
    pub fn precompile_generator(&self, scene: &Scene) -> Result<()> {
        compile(self, scene.source.recipe_for("the gpu generator")?).map(drop)
    }

    /// Whether a maze that is to be drawn on this adapter is also generated there.
    pub fn generates(&self, scene: &Scene) -> bool {
        let Some(recipe) = scene.source.recipe() else { return false };
        let cpu_is_clearly_quicker =
            recipe.repair.is_some() || recipe.has_wide_context() || is_thin(recipe) || self.is_software();
        match scene.generator {
            Generator::Auto => !recipe.rules.is_cartridge() && recipe.backtrack.is_none() && !cpu_is_clearly_quicker,
            chosen => chosen == Generator::Gpu,
        }
    }
}

/// The scene's maze on the CPU: generated on `gpu` if there is one, and else by the scene's CPU generator.
pub fn make_maze(scene: &Scene, gpu: Option<&Gpu>, progress: &Progress) -> Result<Maze> {
    let source = &scene.source;
    let (Some(gpu), Some(recipe)) = (gpu, source.recipe()) else {
        return Maze::build(source, scene.generator.cpu_backend(), progress);
    };
    recipe.check()?;
    memory::check_available(Maze::bytes_for(source), "this maze")?;
    GpuMaze::plain(generate(gpu, recipe, progress)?).read_back(gpu, source, progress)
}

#[test]
fn a_flat_or_thin_maze_is_left_to_the_cpu() {
    let is_thin =
        |rules, size| is_thin(crate::testing::scene(&[("rules", rules), ("size", size)]).source.recipe().unwrap());
    assert!(["32", "32768"].iter().all(|size| is_thin("paper-2d", size)));
    assert!(["8x8x2000", "8x2000x8", "1000x1000x2"].iter().all(|size| is_thin("paper-3d", size)));
    assert!(!["1", "32", "64x32x128", "1024", "4096x160x160"].iter().any(|size| is_thin("paper-3d", size)));
}
