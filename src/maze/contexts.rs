//! Reads back, from a finished maze, the context of each cell and what decided it, 64 cells at a time.

use rayon::prelude::*;

use super::bit_volume::{BitVolume, inside_mask};
use super::cell::{Cell, offset};
use super::generate::cartridge;
use super::whole_maze::Maze;
use crate::error::Result;
use crate::named::Named;
use crate::progress::Progress;
use crate::rules::{Context, Decision, DerivedRule, Group, MAX_VARIABLES, Stencil, WordEvaluation};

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
    pub fn planes(&self) -> &[u64] {
        &self.planes[..self.length]
    }

    /// The context of the cell at bit `position`.
    pub fn context(&self, position: usize) -> Context {
        self.planes().iter().rev().fold(0, |context, plane| context << 1 | (plane >> position & 1) as Context)
    }
}

impl BitVolume {
    /// A cell's context with 0 for what lies outside, and the bits for which that is so.
    pub fn context_within(&self, stencil: &Stencil, cell: Cell) -> [Context; 2] {
        let places = || stencil.variables().iter().map(|variable| offset(cell, variable.offset));
        let bits = |test: &dyn Fn(Cell) -> bool| places().fold(0, |bits, place| bits << 1 | Context::from(test(place)));
        [bits(&|place| self.get(place)), bits(&|place| !self.contains(place))]
    }
}

impl Maze {
    /// The word at `column` of any row in or next to the maze.
    #[inline]
    fn surrounded_word(&self, column: i64, y: i64, z: i64, from_own_row: bool) -> u64 {
        let height = self.walls.size()[1] as i64;
        let row = match (y, z) {
            (-1, _) if self.grid().is_2d() => self.lid.row(0),
            _ if y < 0 || y >= height => return self.border.beside(column, y, z, from_own_row),
            (_, -1) => self.lid.row(y as usize),
            (_, ..-1) => {
                let inside = usize::try_from(column).map_or(0, |column| self.border.above(column, y, z));
                return self.border.extend(inside, column, y, z, from_own_row);
            }
            _ => self.walls.row((z * height + y) as usize),
        };
        self.border.extend(row.get(column as usize).copied().unwrap_or(0), column, y, z, from_own_row)
    }

    /// The 64 cells at an offset from those of the word that starts at `[x, y, z]`.
    #[inline]
    fn word_at(&self, [x, y, z]: [i64; 3], offset: Cell) -> u64 {
        let [dx, dy, dz] = offset.map(i64::from);
        let word = |step: i64| self.surrounded_word(x / 64 + step, y + dy, z + dz, dy == 0 && dz == 0);
        match dx {
            0 => word(0),
            1.. => word(0) >> dx | word(1) << (64 - dx),
            _ => word(0) << -dx | word(-1) >> (64 + dx),
        }
    }

    /// Of cells that were handed in: for each bit of the context, those of word `index` for which it lies inside.
    fn known_planes(&self, index: usize) -> Option<[u64; MAX_VARIABLES]> {
        self.source.volume()?;
        let ([x, y, z], width, mut planes) =
            (self.walls.cell_at(index * 64), self.size()[0] as i32, [0; MAX_VARIABLES]);
        let below = |end: i32| inside_mask((end - x).max(0) as usize, 0);
        for (plane, variable) in planes.iter_mut().zip(self.table.stencil().variables().iter().rev()) {
            let [dx, dy, dz] = variable.offset;
            *plane = if self.walls.contains([0, y + dy, z + dz]) { below(width - dx) & !below(-dx) } else { 0 };
        }
        Some(planes)
    }

    /// The bits of a cell's context of which nothing is known.
    pub(crate) fn unknown_bits(&self, cell: Cell) -> Context {
        if self.source.is_imported() { self.walls.context_within(self.table.stencil(), cell)[1] } else { 0 }
    }

    /// The first derived rule that matches a cell, with its number.
    pub(crate) fn derived_match(&self, [x, y, z]: Cell) -> Option<(usize, &DerivedRule)> {
        self.table
            .lookahead
            .first_match(|offset| self.word_at([x & !63, y, z].map(i64::from), offset) >> (x & 63) & 1 != 0)
    }

    /// What all rules say of the cells in word `index`, and which of them have a context.
    pub(crate) fn evaluate_word(&self, index: usize) -> (WordEvaluation, u64) {
        let word = self.context_word(index);
        let mut verdict =
            self.table.evaluate_word(word.planes(), self.known_planes(index).as_ref().map(|planes| &planes[..]));
        if !self.table.lookahead.rules.is_empty() {
            let (start, free) =
                (self.walls.cell_at(index * 64).map(i64::from), !(verdict.demanded[0] | verdict.demanded[1]));
            verdict.derived = self.table.lookahead.matched(word.present & free, |offset| self.word_at(start, offset));
            verdict.decided_by[Group::Prevention as usize] &= !verdict.derived;
        }
        (verdict, word.present)
    }

    /// The contexts of the cells in word `index` of the volume.
    pub(crate) fn context_word(&self, index: usize) -> ContextWord {
        let stencil = self.table.stencil();
        let mut planes = [0; MAX_VARIABLES];
        if let Some(row) = self.cartridge_rows.get(index) {
            for (bit, plane) in planes[..stencil.len()].iter_mut().enumerate() {
                let cells = row.contexts.iter().fold(0, |cells, context| cells << 1 | (context >> bit & 1) as u8);
                *plane = cartridge::mirrored(cells);
            }
            return ContextWord { planes, length: stencil.len(), present: cartridge::GENERATED_COLUMNS };
        }
        let [x, y, z] = self.walls.cell_at(index * 64).map(i64::from);
        for (plane, variable) in planes.iter_mut().zip(stencil.variables().iter().rev()) {
            *plane = self.word_at([x, y, z], variable.offset);
        }
        // The presets beside a 2D maze are not known either.
        if let Some(known) = self.grid().is_2d().then(|| self.known_planes(index)).flatten() {
            planes.iter_mut().zip(known).for_each(|(plane, known)| *plane &= known);
        }
        ContextWord { planes, length: stencil.len(), present: inside_mask(self.border.width, x as usize / 64) }
    }

    /// The context of a cell inside the maze; `None` for the cartridge's fixed walls.
    pub(crate) fn context(&self, cell: Cell) -> Option<Context> {
        let index = self.walls.bit_index(cell);
        let word = self.context_word(index / 64);
        (word.present >> (index % 64) & 1 != 0).then(|| word.context(index % 64))
    }

    /// The three bits of the [`Decision`] of each cell in word `index`, lowest first.
    pub(crate) fn decision_word(&self, index: usize) -> [u64; 3] {
        if let Some(planes) = self.decisions.get() {
            return planes.each_ref().map(|plane| plane.words()[index]);
        }
        let (verdict, present) = self.evaluate_word(index);
        let changed = self.changed.as_ref().map_or(0, |changed| changed.words()[index]);
        let fixed = self.walls.words()[index] & !present;
        let [first, second, third, prevention] = verdict.decided_by.map(|cells| cells & present & !changed);
        [first | third | changed, second | third | fixed, prevention | changed | fixed]
            .map(|plane| plane | verdict.derived & !changed)
    }

    /// [`Self::decision_word`] for the whole maze.
    pub(crate) fn decision_planes(&self, progress: &Progress) -> Result<[BitVolume; 3]> {
        let new_plane = || BitVolume::new(self.size());
        let mut planes = [new_plane()?, new_plane()?, new_plane()?];
        let [first, second, third] = planes.each_mut().map(|plane| plane.words_mut());
        (first, second, third).into_par_iter().enumerate().try_for_each(|(index, (first, second, third))| {
            [*first, *second, *third] = self.decision_word(index);
            progress.check()
        })?;
        if !self.table.lookahead.rules.is_empty() {
            self.decisions.get_or_init(|| planes.clone());
        }
        Ok(planes)
    }

    pub(crate) fn decision(&self, cell: Cell) -> Decision {
        let index = self.walls.bit_index(cell);
        decision_at(self.decision_word(index / 64), index % 64)
    }

    /// A volume of the maze's size, with each word computed from its index.
    pub(crate) fn volume_from_words(&self, word_at: impl Fn(usize) -> u64 + Sync) -> Result<BitVolume> {
        let mut volume = BitVolume::new(self.walls.size())?;
        let words = volume.words_mut().par_iter_mut().enumerate();
        words.with_min_len(1024).for_each(|(index, word)| *word = word_at(index));
        Ok(volume)
    }
}

/// Picks one cell out of [`Maze::decision_word`].
pub fn decision_at(planes: [u64; 3], position: usize) -> Decision {
    Decision::ALL[planes.iter().rev().fold(0, |number, plane| number << 1 | (plane >> position & 1) as usize)]
}
