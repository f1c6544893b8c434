//! Reads back, from a finished maze, the context of each cell and what decided it, 64 cells at a time.
//!
//! The work is bit-sliced: a plane is a word that holds the same bit of some number for each of 64 cells.

use rayon::prelude::*;

use super::bit_volume::{BitVolume, inside_mask};
use super::cell::{Cell, offset};
use super::generate::cartridge;
use super::whole_maze::Maze;
use crate::error::Result;
use crate::named::Named;
use crate::progress::Progress;
use crate::rules::{Context, Decision, DerivedRule, Group, MAX_VARIABLES, RuleSet, Stencil, Table, WordEvaluation};

/// Parallel loops over a volume give each task at least this many words.
pub const MIN_WORDS_PER_TASK: usize = 1024;

/// The contexts of the cells of one word.
#[derive(Clone, Copy, Debug)]
pub struct ContextWord {
    /// Plane `n` holds bit `n` of each cell's context.
    planes: [u64; MAX_VARIABLES],
    length: usize,
    /// The cells that have a context: those inside the maze, except the cartridge's fixed walls.
    pub present: u64,
}

impl ContextWord {
    /// The contexts that the cartridge recorded for a row, each of `length` bits.
    fn of_cartridge_row(row: &cartridge::Row, length: usize) -> Self {
        let mut planes = [0; MAX_VARIABLES];
        for (bit, plane) in planes[..length].iter_mut().enumerate() {
            let cells = row.contexts.iter().fold(0, |cells, context| (cells << 1) | ((context >> bit) & 1) as u8);
            *plane = cartridge::mirrored(cells);
        }
        Self { planes, length, present: cartridge::GENERATED_COLUMNS }
    }

    pub fn planes(&self) -> &[u64] {
        &self.planes[..self.length]
    }

    /// The context of the cell at bit `position`.
    pub fn context(&self, position: usize) -> Context {
        gather_bits(self.planes(), position)
    }
}

impl BitVolume {
    /// A cell's context with 0 for what lies outside, and a mask of the bits that lie outside.
    pub fn context_within(&self, stencil: &Stencil, cell: Cell) -> [Context; 2] {
        let mut context = 0;
        let mut outside = 0;
        for variable in stencil.variables() {
            let position = offset(cell, variable.offset);
            context = (context << 1) | Context::from(self.get(position));
            outside = (outside << 1) | Context::from(!self.contains(position));
        }
        [context, outside]
    }
}

impl Maze {
    /// The context of a cell inside the maze; `None` for the cartridge's fixed walls.
    pub(crate) fn context(&self, cell: Cell) -> Option<Context> {
        let index = self.walls.bit_index(cell);
        let word = self.context_word(index / 64);
        let is_present = (word.present >> (index % 64)) & 1 != 0;
        is_present.then(|| word.context(index % 64))
    }

    /// The contexts of the cells in word `index` of the volume.
    pub(crate) fn context_word(&self, index: usize) -> ContextWord {
        self.context_word_in(self.table.stencil(), index)
    }

    fn context_word_in(&self, stencil: &Stencil, index: usize) -> ContextWord {
        if let Some(row) = self.cartridge_rows.get(index) {
            return ContextWord::of_cartridge_row(row, stencil.len());
        }
        let start = self.word_start(index);
        let mut planes = [0; MAX_VARIABLES];
        for (plane, variable) in planes.iter_mut().zip(stencil.variables().iter().rev()) {
            *plane = self.word_at(start, variable.offset);
        }
        // All that lies outside an imported volume must read as 0, the presets beside a 2D one included.
        if self.grid().is_2d()
            && let Some(known) = self.known_planes(stencil, index)
        {
            for (plane, known) in planes.iter_mut().zip(known) {
                *plane &= known;
            }
        }
        let present = inside_mask(self.border.width, start[0] as usize / 64);
        ContextWord { planes, length: stencil.len(), present }
    }

    /// The bits of a cell's context that lie outside an imported volume, and so are unknown.
    pub(crate) fn unknown_bits(&self, cell: Cell) -> Context {
        if !self.source.is_imported() {
            return 0;
        }
        let [_, outside] = self.walls.context_within(self.table.stencil(), cell);
        outside
    }

    /// The first derived rule that matches a cell, with its number.
    pub(crate) fn derived_match(&self, [x, y, z]: Cell) -> Option<(usize, &DerivedRule)> {
        let start = [x & !63, y, z].map(i64::from);
        self.table.lookahead.first_match(|offset| (self.word_at(start, offset) >> (x & 63)) & 1 != 0)
    }

    /// What all rules say of the cells in word `index`, and which of them have a context.
    pub(crate) fn evaluate_word(&self, index: usize) -> (WordEvaluation, u64) {
        let word = self.context_word(index);
        let known = self.known_planes(self.table.stencil(), index);
        let mut evaluation = self.table.evaluate_word(word.planes(), known.as_ref().map(|planes| &planes[..]));
        if !self.table.lookahead.rules.is_empty() {
            // Derived rules rank below the invariants and above prevention.
            let start = self.word_start(index);
            let undecided = word.present & !(evaluation.demanded[0] | evaluation.demanded[1]);
            evaluation.derived = self.table.lookahead.matched(undecided, |offset| self.word_at(start, offset));
            evaluation.decided_by[Group::Prevention as usize] &= !evaluation.derived;
        }
        (evaluation, word.present)
    }

    /// The number of cells that go against a rule of the paper's invariants, unless those are the maze's own.
    pub(crate) fn paper_violations(&self) -> Option<u64> {
        if self.source.rules().has_paper_invariants() {
            return None;
        }
        let paper = Table::compile(&RuleSet::paper(self.grid().dimension), &Group::INVARIANTS);
        let count = |(index, &walls): (usize, &u64)| {
            let word = self.context_word_in(paper.stencil(), index);
            let known = self.known_planes(paper.stencil(), index);
            let evaluation = paper.evaluate_word(word.planes(), known.as_ref().map(|planes| &planes[..]));
            u64::from(evaluation.broken_by(walls, word.present).count_ones())
        };
        Some(self.walls.words().par_iter().enumerate().with_min_len(MIN_WORDS_PER_TASK).map(count).sum())
    }

    /// What decided a cell inside the maze.
    pub(crate) fn decision(&self, cell: Cell) -> Decision {
        let index = self.walls.bit_index(cell);
        decision_at(self.decision_word(index / 64), index % 64)
    }

    /// The three bits of the [`Decision`] of each cell in word `index`, lowest first.
    pub(crate) fn decision_word(&self, index: usize) -> [u64; 3] {
        if let Some(planes) = self.decisions.get() {
            return planes.each_ref().map(|plane| plane.words()[index]);
        }
        let (evaluation, present) = self.evaluate_word(index);
        let changed = self.changed.as_ref().map_or(0, |changed| changed.words()[index]);
        let fixed = self.walls.words()[index] & !present;
        let derived = evaluation.derived & !changed;
        let [first, second, third, prevention] = evaluation.decided_by.map(|cells| cells & present & !changed);
        // The invariants are numbered 1 to 3, prevention 4, changed 5, fixed 6 and derived 7.
        let ones = first | third | changed | derived;
        let twos = second | third | fixed | derived;
        let fours = prevention | changed | fixed | derived;
        [ones, twos, fours]
    }

    /// [`Self::decision_word`] for the whole maze.
    pub(crate) fn decision_planes(&self, progress: &Progress) -> Result<[BitVolume; 3]> {
        let new_plane = || BitVolume::new(self.size());
        let mut planes = [new_plane()?, new_plane()?, new_plane()?];
        let [ones, twos, fours] = planes.each_mut().map(|plane| plane.words_mut());
        (ones, twos, fours).into_par_iter().enumerate().try_for_each(|(index, (ones, twos, fours))| {
            [*ones, *twos, *fours] = self.decision_word(index);
            progress.check()
        })?;
        if !self.table.lookahead.rules.is_empty() {
            self.decisions.get_or_init(|| planes.clone());
        }
        Ok(planes)
    }

    /// A volume of the maze's size, with each word computed from its index.
    pub(crate) fn volume_from_words(&self, word_at: impl Fn(usize) -> u64 + Sync) -> Result<BitVolume> {
        let mut volume = BitVolume::new(self.walls.size())?;
        let words = volume.words_mut().par_iter_mut().enumerate();
        words.with_min_len(MIN_WORDS_PER_TASK).for_each(|(index, word)| *word = word_at(index));
        Ok(volume)
    }

    /// The first cell of word `index`.
    #[inline]
    fn word_start(&self, index: usize) -> [i64; 3] {
        self.walls.cell_at(index * 64).map(i64::from)
    }

    /// The 64 cells at an offset from those of the word that starts at `[x, y, z]`.
    #[inline(always)]
    fn word_at(&self, [x, y, z]: [i64; 3], offset: Cell) -> u64 {
        let [dx, dy, dz] = offset.map(i64::from);
        let word = |step: i64| self.surrounded_word(x / 64 + step, y + dy, z + dz);
        match dx {
            0 => word(0),
            1.. => (word(0) >> dx) | (word(1) << (64 - dx)),
            _ => {
                let starts_own_row = x == 0 && dy == 0 && dz == 0;
                let word_before = if starts_own_row { self.border.before_own_row(y, z) } else { word(-1) };
                (word(0) << -dx) | (word_before >> (64 + dx))
            }
        }
    }

    /// The word at `column` of any row in or next to the maze, outside cells included.
    #[inline(always)]
    pub(super) fn surrounded_word(&self, column: i64, y: i64, z: i64) -> u64 {
        let [width, height, _] = self.walls.size();
        // A negative coordinate wraps to a large one.
        if (column as usize) < width / 64 && (y as usize) < height && z >= 0 {
            self.walls.words()[(z as usize * height + y as usize) * self.walls.words_per_row() + column as usize]
        } else {
            self.word_at_border(column, y, z)
        }
    }

    fn word_at_border(&self, column: i64, y: i64, z: i64) -> u64 {
        let height = self.walls.size()[1] as i64;
        let row = match (y, z) {
            (-1, _) if self.grid().is_2d() => self.lid.row(0),
            _ if y < 0 || y >= height => return self.border.beside(column, y, z),
            (_, -1) => self.lid.row(y as usize),
            (_, ..-1) => {
                let inside = usize::try_from(column).map_or(0, |column| self.border.above(column, y, z));
                return self.border.extend(inside, column, y, z);
            }
            _ => self.walls.row((z * height + y) as usize),
        };
        let inside = row.get(column as usize).copied().unwrap_or(0);
        self.border.extend(inside, column, y, z)
    }

    /// For each bit of the context, the cells of word `index` for which it lies inside an imported volume.
    ///
    /// A generated maze gives `None`, since all its outside cells are known.
    fn known_planes(&self, stencil: &Stencil, index: usize) -> Option<[u64; MAX_VARIABLES]> {
        if !self.source.is_imported() {
            return None;
        }
        let [x, y, z] = self.walls.cell_at(index * 64);
        let width = self.size()[0] as i32;
        let cells_before = |end_x: i32| inside_mask((end_x - x).max(0) as usize, 0);
        let mut planes = [0; MAX_VARIABLES];
        for (plane, variable) in planes.iter_mut().zip(stencil.variables().iter().rev()) {
            let [dx, dy, dz] = variable.offset;
            if self.walls.contains([0, y + dy, z + dz]) {
                *plane = cells_before(width - dx) & !cells_before(-dx);
            }
        }
        Some(planes)
    }
}

/// Picks one cell out of [`Maze::decision_word`].
pub fn decision_at(planes: [u64; 3], position: usize) -> Decision {
    Decision::ALL[gather_bits(&planes, position) as usize]
}

/// The number whose bit `n` is bit `position` of plane `n`.
#[inline]
fn gather_bits(planes: &[u64], position: usize) -> u32 {
    planes.iter().rev().fold(0, |number, plane| (number << 1) | ((plane >> position) & 1) as u32)
}
