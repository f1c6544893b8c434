//! A maze on the GPU, with whatever else a style needs there, and the choice of generator.

use std::sync::Arc;

use super::bit_texture::BitTexture;
use super::bricks;
use super::generate::{PAPER_LAG, generate, wavefront_count};
use crate::analysis::{conflicts_in_contexts, find_route, stranded_cells};
use crate::maze::{BitVolume, Cell, Maze, MazeSource, Recipe};
use crate::memory;
use crate::progress::Progress;
use crate::render::gpu::device::Gpu;
use crate::rules::Context;
use crate::scene::{Annotation, ColorMode, ConflictMode, Generator, Mark, Scene, Show, layout};

use anyhow::{Context as _, Result};

/// What a style needs on the GPU beyond walls and conflicts.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Highlights {
    contexts: Vec<Context>,
    other: Option<Mark>,
    stranded: bool,
    /// Whether other cells are marked, and conflicts are not.
    without_conflicts: bool,
    decisions: bool,
    bricks: bool,
}

impl Highlights {
    /// An x-ray deeper than this steps by bricks.
    const SHALLOW_XRAY: f64 = 24.0;

    pub fn of(scene: &Scene) -> Self {
        let style = &scene.style;
        Self {
            contexts: style.conflict_contexts.clone(),
            other: scene.secondary_mark(),
            stranded: style.show_stranded,
            without_conflicts: (style.show_repaired || style.show_stranded) && !style.marks_conflicts(),
            decisions: style.color == ColorMode::Decision,
            bricks: style.show == Show::Conflicts
                || style.conflicts == ConflictMode::Xray && style.xray_depth > Self::SHALLOW_XRAY,
        }
    }

    fn need_maze(&self) -> bool {
        !self.contexts.is_empty() || self.other.is_some() || self.stranded || self.decisions
    }
}

/// Clones share the textures.
#[derive(Clone, Debug, PartialEq)]
pub struct GpuMaze {
    pub walls: BitTexture,
    conflicts: BitTexture,
    pub marks: BitTexture,
    pub mark_bricks: Option<BitTexture>,
    /// Or the violations of a volume.
    pub changed: Option<BitTexture>,
    pub stranded: Option<BitTexture>,
    pub decisions: Option<[BitTexture; 3]>,
}

impl GpuMaze {
    fn plain([walls, conflicts]: [BitTexture; 2]) -> Self {
        Self {
            walls,
            marks: conflicts.clone(),
            conflicts,
            mark_bricks: None,
            changed: None,
            stranded: None,
            decisions: None,
        }
    }

    /// Refuses, before any work, a scene that the adapter or the memory cannot take.
    pub fn check_fits(gpu: &Gpu, scene: &Scene) -> Result<()> {
        scene.source.check()?;
        BitTexture::check_fits(gpu, scene.grid().size)?;
        let on_adapter = if gpu.is_software() { 2 * BitVolume::bytes_for(scene.grid().size) } else { 0 };
        Ok(memory::reserve(Maze::bytes_for(&scene.source) + on_adapter, "this maze")?)
    }

    /// The volumes in the order of `shaders/frame.wgsl`. The shader does not read one that is missing, so any stands in.
    pub fn bindings(&self) -> impl Iterator<Item = wgpu::BindingResource<'_>> {
        let decisions = (0..3).map(|bit| self.decisions.as_ref().map(|bits| &bits[bit]));
        let volumes = [
            Some(&self.walls),
            Some(&self.marks),
            self.mark_bricks.as_ref(),
            self.changed.as_ref(),
            self.stranded.as_ref(),
        ];
        volumes.into_iter().chain(decisions).map(|volume| volume.unwrap_or(&self.walls).binding())
    }

    /// Makes the scene's maze on the GPU, or on the CPU, which then keeps its copy.
    pub fn make(gpu: &Gpu, scene: &Scene, progress: &Progress) -> Result<(Self, Option<Maze>)> {
        Self::check_fits(gpu, scene)?;
        let on_gpu = generates_on_gpu(gpu, scene);
        if let Some(recipe) = scene.source.recipe()
            && on_gpu
            && recipe.repair.is_none()
        {
            return Ok((Self::plain(generate(gpu, recipe, progress)?), None));
        }
        let maze = make_maze(scene, on_gpu.then_some(gpu), progress)?;
        let upload = |label, volume| BitTexture::upload(gpu, label, volume, progress);
        Ok((Self::plain([upload("walls", &maze.walls)?, upload("conflicts", &maze.conflicts)?]), Some(maze)))
    }

    /// The CPU's copy of a maze that the GPU made.
    pub fn read_back(&self, gpu: &Gpu, source: &MazeSource, progress: &Progress) -> Result<Maze> {
        let recipe = source.recipe_for("the gpu generator")?;
        let (walls, conflicts) = (self.walls.download(gpu, progress)?, self.conflicts.download(gpu, progress)?);
        Ok(Maze::from_generated(recipe, walls, conflicts, progress)?)
    }

    /// This maze with other highlights. `maze` may be missing if they are the default ones.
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
            let upload = |label, volume: &BitVolume| BitTexture::upload(gpu, label, volume, progress);
            let changed = highlights.other.and_then(|mark| mark.cells(maze));
            let stranded = highlights.stranded.then(|| stranded_cells(maze, progress)).transpose()?;
            if changed.or(stranded).is_some() || !highlights.contexts.is_empty() {
                let is_filtered = highlights.without_conflicts || !highlights.contexts.is_empty();
                let contexts = if highlights.without_conflicts { &[][..] } else { &highlights.contexts };
                let filtered = is_filtered.then(|| conflicts_in_contexts(maze, contexts)).transpose()?;
                let conflicts = filtered.as_ref().unwrap_or(&maze.conflicts).words();
                let others =
                    |index: usize| changed.iter().chain(&stranded).fold(0, |word, cells| word | cells.words()[index]);
                let marks = maze.volume_from_words(|index| conflicts[index] | others(index))?;
                gpu_maze.marks = upload("marks", &marks)?;
            }
            gpu_maze.changed = changed.map(|changed| upload("changed", changed)).transpose()?;
            gpu_maze.stranded = stranded.map(|stranded| upload("stranded", stranded)).transpose()?;
            if highlights.decisions {
                let [first, second, third] = maze.decision_planes(progress)?;
                gpu_maze.decisions =
                    Some([upload("decisions", &first)?, upload("decisions", &second)?, upload("decisions", &third)?]);
            }
        }
        gpu_maze.mark_bricks =
            highlights.bricks.then(|| bricks::pack_into_bricks(gpu, &gpu_maze.marks, progress)).transpose()?;
        Ok(gpu_maze)
    }
}

/// Whether the GPU would make a maze by a long run of tiny dispatches, each waiting for the one before.
fn is_thin(recipe: &Recipe) -> bool {
    // A dispatch costs about as much time as the CPU needs for this many cells.
    const CELLS_PER_DISPATCH: u64 = 20_000;
    let (dispatches, cube) =
        (u64::from(wavefront_count(recipe, PAPER_LAG)), (recipe.grid().cell_count() as f64).cbrt() as u64);
    // A cube takes five for each cell of its side.
    let is_drawn_out = dispatches > 10 * (cube + 1);
    recipe.is_2d() || is_drawn_out && recipe.grid().cell_count() < dispatches * CELLS_PER_DISPATCH
}

/// Whether a maze that is to be drawn on this adapter is also made there.
pub fn generates_on_gpu(gpu: &Gpu, scene: &Scene) -> bool {
    let Some(recipe) = scene.source.recipe() else { return false };
    let is_large = recipe.grid().cell_count() > 64 * 64 * 64;
    let cpu_is_clearly_quicker =
        recipe.repair.is_some() || recipe.has_wide_context() || is_thin(recipe) || is_large && gpu.is_software();
    match scene.generator {
        Generator::Auto => !recipe.rules.is_cartridge() && !cpu_is_clearly_quicker,
        chosen => chosen == Generator::Gpu,
    }
}

/// The scene's maze on the CPU: made on `gpu` if there is one, and else by the scene's CPU generator.
pub fn make_maze(scene: &Scene, gpu: Option<&Gpu>, progress: &Progress) -> Result<Maze> {
    let source = &scene.source;
    let (Some(gpu), Some(recipe)) = (gpu, source.recipe()) else {
        return Ok(Maze::build(source, scene.generator.cpu_backend(), progress)?);
    };
    recipe.check()?;
    memory::reserve(Maze::bytes_for(source), "this maze")?;
    GpuMaze::plain(generate(gpu, recipe, progress)?).read_back(gpu, source, progress)
}

/// All that a picture is drawn from.
#[derive(Clone)]
pub struct PreparedScene {
    /// With its camera resolved.
    pub scene: Scene,
    pub gpu_maze: GpuMaze,
    /// Missing only if the GPU made the maze and nothing in the picture needs it.
    pub maze: Option<Arc<Maze>>,
    pub route: Vec<Cell>,
}

impl PreparedScene {
    pub fn make(gpu: &Gpu, scene: &Scene, progress: &Progress) -> Result<Self> {
        let (gpu_maze, mut maze) = GpuMaze::make(gpu, scene, progress)?;
        let style = &scene.style;
        // The seed may be without effect, which the user is told; only the maze can show that.
        let needs_maze = scene.camera.needs_maze()
            || Highlights::of(scene).need_maze()
            || style.select.is_some()
            || style.route.is_some()
            || style.show == Show::Conflicts
            || scene.figure.has(Annotation::Legend)
            || scene.figure.has(Annotation::Sections)
            || scene.source.recipe().is_some_and(|recipe| !recipe.has_random_border());
        if needs_maze && maze.is_none() {
            maze = Some(gpu_maze.read_back(gpu, &scene.source, progress)?);
        }
        Self::from_parts(gpu, scene, &gpu_maze, maze.map(Arc::new), progress)
    }

    /// This, with the maze on the CPU whether or not the picture needs it.
    pub fn with_maze(&self, gpu: &Gpu, progress: &Progress) -> Result<Self> {
        let read_back = || self.gpu_maze.read_back(gpu, &self.scene.source, progress).map(Arc::new);
        Ok(Self { maze: Some(self.maze.clone().map_or_else(read_back, Ok)?), ..self.clone() })
    }

    pub fn from_parts(
        gpu: &Gpu,
        scene: &Scene,
        gpu_maze: &GpuMaze,
        maze: Option<Arc<Maze>>,
        progress: &Progress,
    ) -> Result<Self> {
        let route = scene.style.route.zip(maze.as_deref()).map(|(ends, maze)| find_route(maze, ends, progress));
        Ok(Self {
            route: route.transpose()?.unwrap_or_default(),
            scene: layout::resolve_defaults(scene, maze.as_deref())?,
            gpu_maze: gpu_maze.with_highlights(gpu, &Highlights::of(scene), maze.as_deref(), progress)?,
            maze,
        })
    }
}

#[test]
fn a_flat_or_thin_maze_is_left_to_the_cpu() {
    let is_thin =
        |rules, size| is_thin(crate::testing::scene(&[("rules", rules), ("size", size)]).source.recipe().unwrap());
    assert!(["32", "32768"].iter().all(|size| is_thin("paper-2d", size)));
    assert!(["8x8x2000", "8x2000x8", "1000x1000x2"].iter().all(|size| is_thin("paper-3d", size)));
    assert!(!["1", "32", "64x32x128", "1024", "4096x160x160"].iter().any(|size| is_thin("paper-3d", size)));
}
