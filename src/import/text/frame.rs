//! Finds the box of cells in a grid, with or without the blanks that may only indent or space them.

use super::grid::{BLANK, Grid, Row};
use crate::error::{Context, Result, bail, ensure};
use crate::maze::BitVolume;

/// The part of a grid that is taken for the maze.
pub struct Frame<'a> {
    pub grid: &'a Grid,
    pub size: [u64; 3],
    rows: Vec<&'a Row>,
    left: usize,
    step: usize,
    /// The first line and the height of a layer that is not as high as the first.
    odd_layer: Option<(usize, usize)>,
}

impl Frame<'_> {
    /// The symbols of a row, padded with blanks. Rows are numbered through all layers.
    pub fn row(&self, row: usize) -> impl Iterator<Item = usize> {
        let (row, left, step) = (self.rows[row], self.left, self.step);
        (0..self.size[0] as usize).map(move |x| row.symbol(left + x * step))
    }

    pub fn column(&self, x: usize) -> impl Iterator<Item = usize> {
        (0..self.rows.len()).map(move |row| self.cell(x, row))
    }

    #[inline]
    fn cell(&self, x: usize, row: usize) -> usize {
        self.rows[row].symbol(self.left + x * self.step)
    }

    /// The symbols round the first layer, or round all rows if each is a layer. A maze needs an inside to have any.
    pub fn border(&self) -> Vec<usize> {
        let [width, height] =
            [self.size[0], if self.size[1] == 1 { self.size[2] } else { self.size[1] }].map(|side| side as usize);
        if width.min(height) < 3 {
            return Vec::new();
        }
        let side = |x: usize| self.column(x).take(height - 1).skip(1);
        self.row(0).chain(self.row(height - 1)).chain(side(0)).chain(side(width - 1)).collect()
    }

    /// Whether the border is all of one kind, but for a few doors.
    pub fn has_border(&self, is_of_kind: impl Fn(usize) -> bool) -> bool {
        let border = self.border();
        !border.is_empty() && border.iter().filter(|&&symbol| !is_of_kind(symbol)).count() <= (border.len() / 8).max(2)
    }

    /// Refuses rows and layers that seem to have lost cells, and blanks that may or may not be cells.
    pub fn check_rows(&self) -> Result<()> {
        let [width, height, depth] = self.size.map(|side| side as usize);
        if let Some((line, rows)) = self.odd_layer {
            bail!(
                "line {line}: this layer has {rows} rows, and the first has {height}. An empty line starts a new layer; is \
                 there a stray one, or is the file cut short?"
            );
        }
        let length = |row: &Row| row.used.saturating_sub(self.left).div_ceil(self.step);
        let has_gap = |&row: &usize| self.row(row).take(length(self.rows[row])).any(|symbol| symbol == BLANK);
        let first_gap = (0..self.rows.len()).filter(|_| self.grid.count(' ') > 0).find(has_gap);
        if let Some(row) = first_gap.filter(|_| self.grid.writes_open_cells && self.grid.separator.is_some()) {
            bail!("line {}: a cell is empty, although the other open cells are written out", self.rows[row].line);
        }
        // Editors remove trailing blanks, so where blanks are open cells, only a lone stump of a border is a fault.
        let pads_rows = !self.grid.writes_open_cells || first_gap.is_some();
        let is_stump = |row: &&&Row| row.used > 0 && row.cells.len() + 2 < self.left + (width - 1) * self.step + 1;
        let is_outer = |row: &&&Row| [self.rows[0].line, self.rows[self.rows.len() - 1].line].contains(&row.line);
        let short = if pads_rows {
            let stumps = self.rows.iter().filter(is_stump);
            stumps.clone().find(is_outer).filter(|_| 4 * stumps.count() <= height.min(8))
        } else {
            self.rows.iter().find(|row| length(row) < width)
        };
        if let Some(row) = short {
            bail!("line {}: this row has {} cells, and the longest has {width}", row.line, length(row));
        }
        let has_pattern =
            || self.rows.iter().any(|row| row.cells != self.rows[0].cells || row.others != self.rows[0].others);
        ensure!(
            self.step == 2 || width < 7 || height < 3 || !self.grid.is_spaced(self.left) || !has_pattern(),
            "every other column is blank, and no border shows whether those are cells; write open cells as dots"
        );
        // `slice` prints a maze of one row to a layer in just this way.
        let is_like_slice = self.grid.count('#') + self.grid.count('.') > 0 && first_gap.is_none();
        let is_bordered = || self.has_border(|symbol| symbol != BLANK && symbol == self.cell(0, 0));
        ensure!(
            height > 1 || depth < 3 || is_like_slice || is_bordered(),
            "an empty line starts a new layer, so each row is a layer; for a 2D maze, remove the empty lines"
        );
        Ok(())
    }
}

impl Grid {
    /// The cells as a box. If it `is_tight`, blank margins and even spacing are left out.
    pub fn frame(&self, is_tight: bool) -> Result<Frame<'_>> {
        let drawn = || self.rows.iter().filter(|row| row.used > 0);
        let mut right = drawn().map(|row| row.used).max().context("it has no rows of cells")?;
        let (mut left, mut step) = (0, 1);
        let mut span = 0..usize::MAX;
        if is_tight {
            left =
                drawn().filter_map(|row| row.cells.iter().position(|&cell| cell as usize != BLANK)).min().unwrap_or(0);
            step += usize::from(self.is_spaced(left) && right - left >= if self.writes_open_cells { 3 } else { 5 });
            span = drawn().next().map_or(0, |row| row.line)..drawn().next_back().map_or(0, |row| row.line + 1);
        } else if !self.writes_open_cells {
            // Blanks at the end are open cells only if every row has them.
            right = right.max(drawn().map(|row| row.cells.len()).min().unwrap_or(0));
        }
        // A line of blanks that is as long as the others is a row of open cells.
        let is_row = |row: &&Row| row.used > 0 || !self.writes_open_cells && row.cells.len() >= right;
        let rows: Vec<_> = self.rows.iter().filter(is_row).filter(|row| span.contains(&row.line)).collect();
        let layers = || rows.chunk_by(|above, below| above.line + 1 == below.line);
        let height = layers().next().map_or(0, <[_]>::len);
        let odd_layer = layers().find(|layer| layer.len() != height).map(|layer| (layer[0].line, layer.len()));
        let size = [(right - left).div_ceil(step), height, rows.len() / height].map(|side| side as u64);
        BitVolume::check_limits(size)?;
        Ok(Frame { grid: self, size, rows, left, step, odd_layer })
    }

    /// Whether every other column is blank.
    fn is_spaced(&self, left: usize) -> bool {
        let is_spaced = |row: &Row| row.cells.iter().skip(left + 1).step_by(2).all(|&cell| cell as usize == BLANK);
        self.separator.is_none() && self.rows.iter().all(is_spaced)
    }
}
