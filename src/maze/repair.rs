//! Repair, version 1: flips cells until none goes against a rule of an invariant.
//!
//! Each broken cell starts a short random walk, after WalkSAT (Selman, Kautz and Cohen 1994): take a broken cell, and
//! flip whichever of it and its context mends it while breaking fewest others. A walk that does not end within its
//! budget is undone, so the maze never gets worse, and later rounds try again with larger budgets.
//!
//! Saved scenes depend on every choice made here, down to the order of random numbers. A better method must come as a
//! new version beside this one.

use super::bit_volume::{BitVolume, set_bits};
use super::cell::Cell;
use super::recipe::{Fill, Recipe};
use super::whole_maze::Maze;
use crate::error::Result;
use crate::memory;
use crate::progress::Progress;

/// The most flips of one walk, in each round.
const WALK_BUDGETS: [usize; 16] = [2, 4, 8, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
/// All walks together get this many flips for each broken cell, and some to spare for small mazes.
const FLIPS_PER_BROKEN_CELL: usize = 200;
const SPARE_FLIPS: usize = 2_000_000;
/// How often in 256 a flip that must break something is chosen at random instead.
const NOISE: usize = 26;

/// A site holds its cell's context in the low ten bits, and these flags.
const IS_WALL: u16 = 1 << 10;
const HAS_RULES: u16 = 1 << 11;
const MAY_FLIP: u16 = 1 << 12;
const IS_CHANGED: u16 = 1 << 13;
const JUDGED_BITS: u16 = (1 << 12) - 1;

/// Room before and after the maze along each axis, so that every context cell and dependant has a site.
fn margins(recipe: &Recipe) -> [[usize; 2]; 3] {
    if recipe.is_2d() { [[2, 2], [1, 1], [0, 0]] } else { [[1, 1], [2, 2], [1, 1]] }
}

fn padded_size(recipe: &Recipe) -> [usize; 3] {
    std::array::from_fn(|axis| recipe.size[axis] as usize + margins(recipe)[axis].iter().sum::<usize>())
}

pub fn bytes_for(recipe: &Recipe) -> u64 {
    2 * padded_size(recipe).iter().product::<usize>() as u64 + 3 * BitVolume::bytes_for(recipe.size)
}

struct Sites {
    sites: Vec<u16>,
    strides: [isize; 3],
    origin: isize,
    /// The cell itself and then each context variable: how far from the cell it lies, and its bit in the cell's site.
    links: Vec<(isize, u16)>,
    broken: Box<[bool; JUDGED_BITS as usize + 1]>,
    random_state: u64,
}

impl Sites {
    fn new(maze: &Maze, recipe: &Recipe) -> Result<Self> {
        let [width, height, depth] = padded_size(recipe);
        let strides = [1, width as isize, (width * height) as isize];
        let distance = |cell: Cell| (0..3).map(|axis| cell[axis] as isize * strides[axis]).sum::<isize>();
        let stencil = maze.table.stencil();
        let variables = stencil.variables().iter().enumerate();
        let context_links = variables.map(|(index, variable)| (distance(variable.offset), stencil.bit(index) as u16));
        let mut grid = Self {
            sites: memory::zeroed(width * height * depth, "repair")?,
            strides,
            origin: distance(margins(recipe).map(|[before, _]| before as i32)),
            links: [(0, IS_WALL)].into_iter().chain(context_links).collect(),
            broken: Box::new(std::array::from_fn(|site| {
                let site = site as u16;
                site & HAS_RULES != 0
                    && maze.table.entry(u32::from(site) % stencil.contexts().end).is_broken_by(site & IS_WALL != 0)
            })),
            random_state: recipe.seed,
        };
        for (index, &walls) in maze.walls.words().iter().enumerate() {
            let word = maze.context_word(index);
            let first = grid.site(maze.walls.cell_at(index * 64));
            for x in set_bits(word.present) {
                grid.sites[first + x] =
                    word.context(x) as u16 | ((walls >> x & 1) as u16 * IS_WALL) | HAS_RULES | MAY_FLIP;
            }
        }
        if recipe.top == Fill::Random {
            for cell in maze.lid.cells() {
                let site = grid.site(in_lid(recipe, cell));
                grid.sites[site] = MAY_FLIP;
            }
        }
        Ok(grid)
    }

    fn site(&self, cell: Cell) -> usize {
        (self.origin + (0..3).map(|axis| cell[axis] as isize * self.strides[axis]).sum::<isize>()) as usize
    }

    /// A number below `bound`, from SplitMix64.
    fn random(&mut self, bound: usize) -> usize {
        self.random_state = self.random_state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.random_state ^ self.random_state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (((mixed >> 32) * bound as u64) >> 32) as usize
    }

    /// Whether the site would be broken with the bits of `toggled` inverted.
    #[inline]
    fn is_broken(&self, site: usize, toggled: u16) -> bool {
        self.broken[usize::from((self.sites[site] ^ toggled) & JUDGED_BITS)]
    }

    /// The sound sites that a flip of `site` would break.
    #[inline]
    fn victims(&self, site: usize) -> impl Iterator<Item = usize> {
        self.links.iter().filter_map(move |&(distance, bit)| {
            let dependant = site.wrapping_add_signed(-distance);
            (self.is_broken(dependant, bit) & !self.is_broken(dependant, 0)).then_some(dependant)
        })
    }

    fn flip(&mut self, site: usize) {
        self.sites[site] ^= IS_CHANGED;
        for &(distance, bit) in &self.links {
            self.sites[site.wrapping_add_signed(-distance)] ^= bit;
        }
    }

    /// The cell to flip for the sake of a broken one, other than `last`, which was just flipped.
    fn choose_flip(&mut self, broken: usize, last: Option<usize>) -> Option<usize> {
        const CANNOT_MEND: usize = 64;
        let mut candidates = [(0, 0); 11];
        let mut count = 0;
        for &(distance, bit) in &self.links {
            let site = broken.wrapping_add_signed(distance);
            if self.sites[site] & MAY_FLIP != 0 && Some(site) != last {
                // Among equals, taking back an earlier change is best.
                let is_new_change = usize::from(self.sites[site] & IS_CHANGED == 0);
                let harm = if self.is_broken(broken, bit) { CANNOT_MEND } else { 2 * self.victims(site).count() };
                candidates[count] = (harm + is_new_change, site);
                count += 1;
            }
        }
        let candidates = &candidates[..count];
        let least = candidates.iter().map(|&(cost, _)| cost).min()?;
        let tolerated = if least >= 2 && self.random(256) < NOISE { least.max(CANNOT_MEND - 1) } else { least };
        let mut eligible = candidates.iter().filter(|&&(cost, _)| cost <= tolerated);
        let choice = self.random(eligible.clone().count());
        eligible.nth(choice).map(|&(_, site)| site)
    }

    /// Mends `start` and whatever that breaks, or leaves all as it was. `trail` receives the flips tried.
    fn walk(&mut self, start: usize, budget: usize, pool: &mut Vec<usize>, trail: &mut Vec<usize>) -> bool {
        pool.clear();
        trail.clear();
        pool.push(start);
        while !pool.is_empty() && trail.len() < budget {
            let broken = pool[self.random(pool.len())];
            let Some(site) = self.choose_flip(broken, trail.last().copied()) else { break };
            pool.extend(self.victims(site));
            self.flip(site);
            trail.push(site);
            pool.retain(|&site| self.is_broken(site, 0));
        }
        if !pool.is_empty() {
            trail.iter().for_each(|&site| self.flip(site));
        }
        pool.is_empty()
    }

    fn mend_all(&mut self, mut broken: Vec<usize>, progress: &Progress) -> Result<()> {
        let mut flips_left = broken.len() * FLIPS_PER_BROKEN_CELL + SPARE_FLIPS;
        let (mut pool, mut trail) = (Vec::new(), Vec::new());
        progress.begin("Repairing", broken.len() as u64);
        for budget in WALK_BUDGETS {
            let mut still_broken = Vec::new();
            for &site in &broken {
                let mut is_mended = !self.is_broken(site, 0);
                if !is_mended && flips_left > 0 {
                    is_mended = self.walk(site, budget, &mut pool, &mut trail);
                    flips_left = flips_left.saturating_sub(trail.len());
                }
                still_broken.extend((!is_mended).then_some(site));
                progress.advance(is_mended.into())?;
            }
            broken = still_broken;
        }
        Ok(())
    }

    /// Takes back each change that later ones made needless.
    fn undo_needless_changes(&mut self) {
        for site in 0..self.sites.len() {
            if self.sites[site] & IS_CHANGED != 0 && self.victims(site).next().is_none() {
                self.flip(site);
            }
        }
    }
}

/// Where a cell of the lid's own volume lies in the maze's coordinates.
fn in_lid(recipe: &Recipe, mut cell: Cell) -> Cell {
    cell[recipe.grid().descent_axis()] = -1;
    cell
}

pub fn repair(maze: &mut Maze, recipe: &Recipe, progress: &Progress) -> Result<()> {
    let mut grid = Sites::new(maze, recipe)?;
    // As generated, the broken cells are exactly the conflict cells.
    let broken = maze.conflicts.set_cells().map(|cell| grid.site(cell)).collect();
    grid.mend_all(broken, progress)?;
    grid.undo_needless_changes();

    let bits_where = |test: &(dyn Fn(u16) -> bool + Sync)| {
        maze.volume_from_words(|index| {
            let cell = maze.walls.cell_at(index * 64);
            let sites = &grid.sites[grid.site(cell)..][..(maze.size()[0] - cell[0] as usize).min(64)];
            sites.iter().rev().fold(0, |word, &site| word << 1 | u64::from(test(site)))
        })
    };
    let contexts = maze.table.stencil().contexts().end;
    let changed = bits_where(&|site| site & IS_CHANGED != 0)?;
    maze.conflicts = bits_where(&|site| maze.table.entry(u32::from(site) % contexts).is_conflict())?;
    maze.walls.words_mut().iter_mut().zip(changed.words()).for_each(|(walls, changed)| *walls ^= changed);
    maze.changed = Some(changed);
    for cell in maze.lid.cells() {
        if grid.sites[grid.site(in_lid(recipe, cell))] & IS_CHANGED != 0 {
            maze.lid.set(cell, !maze.lid.get(cell));
        }
    }
    Ok(())
}
