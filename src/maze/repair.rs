//! Repair, version 1: flips cells until none goes against a rule of an invariant.
//!
//! Each broken cell starts a short random walk, after WalkSAT (Selman, Kautz and Cohen 1994): take a broken cell, and
//! flip whichever of it and its context fixes it while breaking fewest others. A walk that does not end within its
//! budget is undone, so the maze never gets worse, and later rounds try again with larger budgets.
//!
//! The work is done on a grid of sites, one for each cell, that cache the cell's context. Testing a cell is then one
//! look-up, and a flip toggles one bit in the site of each cell that reads the flipped one.
//!
//! Saved scenes depend on every choice made here, down to the order of random numbers. A better method must come as a
//! new version beside this one.

use std::hint::select_unpredictable;

use super::bit_volume::{BitVolume, pack_bits, set_bits};
use super::cell::Cell;
use super::recipe::{Fill, Recipe};
use super::whole_maze::Maze;
use crate::axis::Axis;
use crate::error::Result;
use crate::memory;
use crate::progress::Progress;
use crate::rules::{Table, TableEntry};

/// The maximum number of flips in one walk, in each round.
const WALK_BUDGETS: [usize; 16] = [2, 4, 8, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
/// All walks together get this many flips for each broken cell, and some to spare for small mazes.
const FLIPS_PER_BROKEN_CELL: usize = 200;
const SPARE_FLIPS: usize = 2_000_000;
/// How often in 256 a flip that must break something is chosen at random instead.
const NOISE: usize = 26;

/// A flip costs this much for each cell that it breaks, and 1 more unless it takes back an earlier change.
const COST_PER_VICTIM: usize = 2;

/// A site holds its cell's context in the low ten bits, and the flags below.
type Site = u16;
const IS_WALL: Site = 1 << 10;
/// The cell is inside the maze, so the rules apply to it.
const HAS_RULES: Site = 1 << 11;
const MAY_FLIP: Site = 1 << 12;
const IS_CHANGED: Site = 1 << 13;
/// The bits that settle whether a site is broken: the context, `IS_WALL` and `HAS_RULES`.
const JUDGED_BITS: Site = (1 << 12) - 1;

/// Repairs a freshly generated maze, and records which cells changed.
pub fn repair(maze: &mut Maze, recipe: &Recipe, progress: &Progress) -> Result<()> {
    // A site links to its own cell and to each of its context. With their number fixed, the loops over them unroll.
    if recipe.is_2d() { repair_with::<6>(maze, recipe, progress) } else { repair_with::<11>(maze, recipe, progress) }
}

fn repair_with<const LINKS: usize>(maze: &mut Maze, recipe: &Recipe, progress: &Progress) -> Result<()> {
    let mut grid = SiteGrid::<LINKS>::new(maze, recipe)?;
    // As generated, the broken cells are exactly the conflict cells.
    let broken = maze.conflicts.set_cells().map(|cell| grid.index_of(cell)).collect();
    Walker::new(&mut grid, recipe.seed).fix_all(broken, progress)?;
    grid.undo_needless_changes();
    grid.write_back(maze, recipe)
}

/// The memory that repair takes, besides the maze itself.
pub fn bytes_for(recipe: &Recipe) -> u64 {
    let site_count = padded_size(recipe).iter().product::<usize>();
    (site_count * size_of::<Site>()) as u64 + 3 * BitVolume::bytes_for(recipe.size)
}

/// The random walks over a grid.
struct Walker<'a, const LINKS: usize> {
    grid: &'a mut SiteGrid<LINKS>,
    random: SplitMix64,
    /// The sites that the current walk has yet to fix.
    unfixed: Vec<usize>,
    /// The flips of the current or latest walk.
    trail: Vec<usize>,
}

impl<'a, const LINKS: usize> Walker<'a, LINKS> {
    fn new(grid: &'a mut SiteGrid<LINKS>, seed: u64) -> Self {
        Self { grid, random: SplitMix64(seed), unfixed: Vec::new(), trail: Vec::new() }
    }

    /// Starts a walk from each broken site, in rounds of growing budgets.
    fn fix_all(&mut self, mut broken: Vec<usize>, progress: &Progress) -> Result<()> {
        let mut flips_left = broken.len() * FLIPS_PER_BROKEN_CELL + SPARE_FLIPS;
        progress.begin("Repairing", broken.len() as u64);
        for budget in WALK_BUDGETS {
            let mut still_broken = Vec::new();
            for &index in &broken {
                let mut is_fixed = !self.grid.is_broken(index);
                if !is_fixed && flips_left > 0 {
                    is_fixed = self.walk(index, budget);
                    flips_left = flips_left.saturating_sub(self.trail.len());
                }
                if is_fixed {
                    progress.advance(1)?;
                } else {
                    still_broken.push(index);
                    progress.check()?;
                }
            }
            broken = still_broken;
        }
        Ok(())
    }

    /// Fixes `start` and whatever that breaks, or leaves all as it was and returns `false`.
    fn walk(&mut self, start: usize, budget: usize) -> bool {
        self.unfixed.clear();
        self.trail.clear();
        self.unfixed.push(start);
        while !self.unfixed.is_empty() && self.trail.len() < budget {
            let broken = self.unfixed[self.random.below(self.unfixed.len())];
            let Some(flipped) = self.choose_flip(broken) else { break };
            // Which sites stay is a matter of chance, so they are all written, and only the end moves. That has no branch.
            let grid = &mut *self.grid;
            let victims = grid.victims(flipped);
            grid.flip(flipped);
            self.trail.push(flipped);
            let earlier = self.unfixed.len();
            self.unfixed.extend([0; LINKS]);
            let mut end = 0;
            for place in 0..earlier {
                let index = self.unfixed[place];
                self.unfixed[end] = index;
                end += usize::from(grid.is_broken(index));
            }
            for (link, is_victim) in grid.links.iter().zip(victims) {
                self.unfixed[end] = link.dependant_of(flipped);
                end += usize::from(is_victim);
            }
            self.unfixed.truncate(end);
        }
        let is_fixed = self.unfixed.is_empty();
        if !is_fixed {
            for &flipped in &self.trail {
                self.grid.flip(flipped);
            }
        }
        is_fixed
    }

    /// The site to flip for the sake of a broken one. It is never the one that was just flipped.
    fn choose_flip(&mut self, broken: usize) -> Option<usize> {
        let grid = &*self.grid;
        let just_flipped = self.trail.last().copied();
        // These sets have a bit for each link.
        let [mut allowed, mut changed] = [0; 2];
        for (number, link) in grid.links.iter().enumerate() {
            let index = link.variable_of(broken);
            allowed |= u16::from((grid.sites[index] & MAY_FLIP != 0) & (Some(index) != just_flipped)) << number;
            changed |= u16::from(grid.sites[index] & IS_CHANGED != 0) << number;
        }
        let fixing = allowed & grid.verdict(broken).fixed_by;

        // Among equals, taking back an earlier change is best.
        let mut cheapest = if allowed & changed != 0 { allowed & changed } else { allowed };
        let mut min_cost = usize::MAX;
        for number in set_bits(fixing.into()) {
            let victims: usize = grid.victims(grid.links[number].variable_of(broken)).map(usize::from).iter().sum();
            let cost = COST_PER_VICTIM * victims + usize::from((changed >> number) & 1 == 0);
            cheapest = select_unpredictable(cost < min_cost, 0, cheapest) | (u16::from(cost <= min_cost) << number);
            min_cost = min_cost.min(cost);
        }
        if cheapest == 0 {
            return None;
        }
        let has_harmless_fix = min_cost < COST_PER_VICTIM;
        let is_noise = !has_harmless_fix && self.random.below(256) < NOISE;
        // Noise admits every flip that fixes the site, whatever it breaks.
        let eligible = select_unpredictable(is_noise & (fixing != 0), fixing, cheapest);
        let mut count = 0;
        let counts_so_far: [usize; LINKS] = std::array::from_fn(|number| {
            count += usize::from((eligible >> number) & 1);
            count
        });
        let choice = self.random.below(count);
        Some(grid.links[counts_so_far.iter().filter(|&&count| count <= choice).count()].variable_of(broken))
    }
}

/// What the rules say of a site with certain [`JUDGED_BITS`]. The sets have a bit for each link.
#[derive(Clone, Copy)]
struct Verdict {
    /// The links whose flip would break it, if it is not broken.
    broken_by: u16,
    /// The links whose flip would leave it not broken.
    fixed_by: u16,
    is_broken: bool,
}

/// A site for each cell of the maze and of a margin around it, addressed by a linear index.
struct SiteGrid<const LINKS: usize> {
    sites: Vec<Site>,
    strides: [isize; 3],
    /// The index of cell (0, 0, 0).
    origin: isize,
    /// The links to the cell itself and then to each context variable.
    links: [Link; LINKS],
    verdicts: Box<[Verdict; JUDGED_BITS as usize + 1]>,
}

/// How a site depends on one cell.
struct Link {
    /// The index of that cell, less the site's own.
    distance: isize,
    /// The bit of the site that holds that cell's value.
    bit: Site,
}

impl Link {
    /// The cell that the site at `index` reads through this link.
    #[inline]
    fn variable_of(&self, index: usize) -> usize {
        index.wrapping_add_signed(self.distance)
    }

    /// The site that reads the cell at `index` through this link.
    #[inline]
    fn dependant_of(&self, index: usize) -> usize {
        index.wrapping_add_signed(-self.distance)
    }
}

impl<const LINKS: usize> SiteGrid<LINKS> {
    fn new(maze: &Maze, recipe: &Recipe) -> Result<Self> {
        let [width, height, depth] = padded_size(recipe);
        let strides = [1, width as isize, (width * height) as isize];
        let stencil = maze.table.stencil();
        let links: [Link; LINKS] = std::array::from_fn(|number| match number.checked_sub(1) {
            None => Link { distance: 0, bit: IS_WALL },
            Some(index) => Link {
                distance: linear_offset(stencil.variables()[index].offset, strides),
                bit: stencil.bit(index) as Site,
            },
        });
        let is_broken =
            |site: Site| site & HAS_RULES != 0 && entry_of(&maze.table, site).is_broken_by(site & IS_WALL != 0);
        let verdict = |site: Site| {
            let breaking = links.iter().rev().fold(0, |set, link| (set << 1) | u16::from(is_broken(site ^ link.bit)));
            Verdict {
                broken_by: if is_broken(site) { 0 } else { breaking },
                fixed_by: !breaking,
                is_broken: is_broken(site),
            }
        };
        let mut grid = Self {
            sites: memory::zeroed(width * height * depth, "repair")?,
            strides,
            origin: linear_offset(margins(recipe).map(|[before, _]| before as i32), strides),
            verdicts: Box::new(std::array::from_fn(|site| verdict(site as Site))),
            links,
        };
        grid.load(maze, recipe);
        Ok(grid)
    }

    /// Fills in the maze's cells. A random lid may be flipped too, though no rule applies to it.
    fn load(&mut self, maze: &Maze, recipe: &Recipe) {
        for (word_index, &walls) in maze.walls.words().iter().enumerate() {
            let word = maze.context_word(word_index);
            let first = self.index_of(maze.walls.cell_at(word_index * 64));
            for x in set_bits(word.present) {
                let wall_flag = ((walls >> x) & 1) as Site * IS_WALL;
                self.sites[first + x] = word.context(x) as Site | wall_flag | HAS_RULES | MAY_FLIP;
            }
        }
        if recipe.top == Fill::Random {
            for cell in maze.lid.cells() {
                let index = self.index_of(lid_to_maze(recipe, cell));
                self.sites[index] = MAY_FLIP;
            }
        }
    }

    fn index_of(&self, cell: Cell) -> usize {
        (self.origin + linear_offset(cell, self.strides)) as usize
    }

    #[inline]
    fn is_broken(&self, index: usize) -> bool {
        self.verdict(index).is_broken
    }

    #[inline]
    fn verdict(&self, index: usize) -> Verdict {
        self.verdicts[usize::from(self.sites[index] & JUDGED_BITS)]
    }

    /// For each link, whether a flip of the cell at `index` would break a site that reads it so, and is not broken.
    #[inline(always)]
    fn victims(&self, index: usize) -> [bool; LINKS] {
        std::array::from_fn(|number| {
            (self.verdict(self.links[number].dependant_of(index)).broken_by >> number) & 1 != 0
        })
    }

    #[inline]
    fn flip(&mut self, index: usize) {
        self.sites[index] ^= IS_CHANGED;
        for link in &self.links {
            self.sites[link.dependant_of(index)] ^= link.bit;
        }
    }

    /// Takes back each change that later ones made needless.
    fn undo_needless_changes(&mut self) {
        for index in 0..self.sites.len() {
            if self.sites[index] & IS_CHANGED != 0 && self.victims(index) == [false; LINKS] {
                self.flip(index);
            }
        }
    }

    /// Applies the changes to the maze and its lid, and finds its conflicts afresh.
    fn write_back(&self, maze: &mut Maze, recipe: &Recipe) -> Result<()> {
        let changed = self.cells_where(maze, |site| site & IS_CHANGED != 0)?;
        maze.conflicts = self.cells_where(maze, |site| entry_of(&maze.table, site).is_conflict())?;
        for (walls, changed) in maze.walls.words_mut().iter_mut().zip(changed.words()) {
            *walls ^= changed;
        }
        maze.changed = Some(changed);
        for cell in maze.lid.cells() {
            if self.sites[self.index_of(lid_to_maze(recipe, cell))] & IS_CHANGED != 0 {
                maze.lid.set(cell, !maze.lid.get(cell));
            }
        }
        Ok(())
    }

    /// The cells of the maze whose sites pass a test.
    fn cells_where(&self, maze: &Maze, test: impl Fn(Site) -> bool + Sync) -> Result<BitVolume> {
        maze.volume_from_words(|word_index| {
            let first = maze.walls.cell_at(word_index * 64);
            let cell_count = (maze.size()[0] - first[0] as usize).min(64);
            let sites = &self.sites[self.index_of(first)..][..cell_count];
            pack_bits(sites, &test)
        })
    }
}

/// The table's entry for the context that a site holds.
#[inline]
fn entry_of(table: &Table, site: Site) -> TableEntry {
    let context_mask = (1 << table.stencil().len()) - 1;
    table.entry(u32::from(site) & context_mask)
}

fn linear_offset(cell: Cell, strides: [isize; 3]) -> isize {
    Axis::ALL.into_iter().map(|axis| cell[axis] as isize * strides[axis]).sum()
}

/// The room before and after the maze along each axis, so that every context cell and dependant has a site.
fn margins(recipe: &Recipe) -> [[usize; 2]; 3] {
    if recipe.is_2d() { [[2, 2], [1, 1], [0, 0]] } else { [[1, 1], [2, 2], [1, 1]] }
}

fn padded_size(recipe: &Recipe) -> [usize; 3] {
    Axis::ALL.map(|axis| {
        let [before, after] = margins(recipe)[axis];
        before + recipe.size[axis] as usize + after
    })
}

/// Where a cell of the lid's own volume lies in the maze's coordinates.
fn lid_to_maze(recipe: &Recipe, mut cell: Cell) -> Cell {
    cell[recipe.grid().descent_axis()] = -1;
    cell
}

/// The SplitMix64 generator, without its last xor-shift.
struct SplitMix64(u64);

impl SplitMix64 {
    /// The next random number below `bound`.
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (((mixed >> 32) * bound as u64) >> 32) as usize
    }
}
