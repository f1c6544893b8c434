//! How each cell of a section looks, in a figure and in the window alike.

use glam::DVec2;

use crate::axis::Axis;
use crate::maze::{Cell, Maze, decision_at, is_made_before, offset};
use crate::rules::Decision;
use crate::scene::{ClassColors, ColorMode, Palette, Rgb, Scene, Show, palette};

/// The fraction of a cell's side that a marker takes.
pub const MARKER_SIDE: f64 = 0.6;
/// The number of steps in the ramp of layer colours. A limited number keeps a vector file small.
const LAYER_STEPS: f32 = 63.0;

/// Chooses the colours of a section's cells.
pub struct SectionPalette<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub classes: ClassColors,
    pub background: Rgb,
    pub growth_limit: Option<Cell>,
    /// The index and the decisions of the word last looked at, since neighbouring cells share it.
    cached_decisions: std::cell::Cell<Option<(usize, [u64; 3])>>,
}

/// What is painted in one cell, from the bottom up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CellAppearance {
    /// The colour of a cell that is not solid.
    pub tint: Option<Rgb>,
    /// The colour of a solid cell.
    pub fill: Option<Rgb>,
    /// The colour of a smaller square in the middle.
    pub marker: Option<Rgb>,
    pub passage: Option<(Passage, Rgb)>,
}

impl CellAppearance {
    /// The colour round the marker.
    pub fn base_color(self, background: Rgb) -> Rgb {
        self.fill.or(self.tint).unwrap_or(background)
    }

    /// The colour in the middle, beneath any passage's symbol.
    pub fn centre_color(self, background: Rgb) -> Rgb {
        self.marker.unwrap_or(self.base_color(background))
    }
}

impl<'a> SectionPalette<'a> {
    pub fn new(scene: &'a Scene, maze: &'a Maze, classes: ClassColors, background: Rgb) -> Self {
        Self { scene, maze, classes, background, growth_limit: scene.growth_limit(), cached_decisions: None.into() }
    }

    /// The appearance of a cell inside the maze, in a section across `axis`. An oblique section has no axis, and so
    /// no layers before and after.
    pub fn appearance(&self, cell: Cell, axis: Option<Axis>) -> CellAppearance {
        if !self.is_made(cell) {
            return CellAppearance { tint: Some(self.classes.unmade(self.background)), ..CellAppearance::default() };
        }
        let maze = self.maze;
        let style = &self.scene.style;
        let mark = self.mark_color(cell);
        let stranded = self.stranded_color(cell);
        let ghost_cell = if style.ghost { axis.map(|axis| offset(cell, axis.step(-1))) } else { None };

        let mut appearance = CellAppearance::default();
        if self.scene.is_shown_solid(maze, cell) {
            appearance.fill = Some(stranded.or(mark).unwrap_or_else(|| self.unmarked_color(cell)));
            appearance.marker = if stranded.is_some() { mark } else { None };
        } else {
            let has_ghost = ghost_cell.is_some_and(|before| maze.is_wall(before));
            let ghost = has_ghost.then(|| self.classes.ghost(self.background));
            appearance.tint = stranded.or(ghost);
            appearance.marker = mark;
            match self.deciding_rule(cell) {
                // A pale grey would be taken for another class.
                Some(decision) if self.scene.figure.palette == Palette::Grey => {
                    appearance.marker.get_or_insert(self.classes.decisions[decision as usize]);
                }
                Some(decision) => {
                    appearance.tint = appearance.tint.or(Some(self.classes.decision_tint(decision, self.background)))
                }
                None => {}
            }
        }
        // The walls that close a stranded patch show its ghost.
        if let Some(before) = ghost_cell
            && appearance.marker.is_none()
            && maze.is_wall(cell)
            && axis == Some(maze.grid().descent_axis())
        {
            appearance.marker = self.stranded_color(before);
        }
        if style.passages
            && let Some(passage) = axis.and_then(|axis| Passage::of(maze, cell, axis, self.growth_limit))
        {
            appearance.passage = Some((passage, passage_color(appearance.centre_color(self.background))));
        }
        appearance
    }

    /// Whether the colours of a cell depend only on whether it is a wall and whether it is a conflict.
    pub fn is_plain(&self) -> bool {
        let style = &self.scene.style;
        let has_other_marks = self.scene.secondary_mark().is_some()
            || style.show_stranded
            || style.ghost
            || self.growth_limit.is_some()
            || !style.conflict_contexts.is_empty();
        style.color == ColorMode::Plain && style.show != Show::Conflicts && !has_other_marks
    }

    #[inline]
    fn is_made(&self, cell: Cell) -> bool {
        self.growth_limit.is_none_or(|limit| is_made_before(cell, limit))
    }

    /// What decided a cell that is not solid, where that is shown. Those of the coin stay plain.
    #[inline]
    fn deciding_rule(&self, cell: Cell) -> Option<Decision> {
        let is_shown = self.scene.style.color == ColorMode::Decision && self.scene.style.show != Show::Conflicts;
        is_shown.then(|| self.decision(cell)).filter(|&decision| decision != Decision::Coin)
    }

    #[inline]
    fn mark_color(&self, cell: Cell) -> Option<Rgb> {
        if self.scene.has_secondary_mark(self.maze, cell) {
            Some(self.classes.secondary_mark)
        } else {
            self.scene.marks_conflict(self.maze, cell).then_some(self.classes.conflict)
        }
    }

    #[inline]
    fn stranded_color(&self, cell: Cell) -> Option<Rgb> {
        (self.scene.style.show_stranded && self.maze.is_stranded(cell)).then_some(self.classes.stranded)
    }

    fn unmarked_color(&self, cell: Cell) -> Rgb {
        match self.scene.style.color {
            ColorMode::Plain => self.classes.solid,
            ColorMode::Layer => {
                let grid = self.maze.grid();
                let depth = cell[grid.descent_axis()] as f32 / (grid.layer_count() - 1).max(1) as f32;
                self.classes.layer((depth * LAYER_STEPS).round() / LAYER_STEPS)
            }
            ColorMode::Decision => self.classes.decisions[self.decision(cell) as usize],
        }
    }

    fn decision(&self, cell: Cell) -> Decision {
        let bit = self.maze.walls.bit_index(cell);
        let word = bit / 64;
        let decisions = match self.cached_decisions.get() {
            Some((cached_word, decisions)) if cached_word == word => decisions,
            _ => self.maze.decision_word(word),
        };
        self.cached_decisions.set(Some((word, decisions)));
        decision_at(decisions, bit % 64)
    }
}

/// Which of the neighbouring layers an open cell leads to, along the axis of its section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    Before,
    After,
    Both,
}

impl Passage {
    pub const ALL: [Self; 3] = [Self::Before, Self::After, Self::Both];

    pub fn of(maze: &Maze, cell: Cell, axis: Axis, growth_limit: Option<Cell>) -> Option<Self> {
        if !maze.is_open(cell) {
            return None;
        }
        let is_open_at = |distance| {
            let other = offset(cell, axis.step(distance));
            maze.is_open(other) && growth_limit.is_none_or(|limit| is_made_before(other, limit))
        };
        match [is_open_at(-1), is_open_at(1)] {
            [true, true] => Some(Self::Both),
            [true, false] => Some(Self::Before),
            [false, true] => Some(Self::After),
            [false, false] => None,
        }
    }

    /// A triangle that points up or down, or a diamond for both, as a clockwise polygon in the unit square.
    pub fn symbol(self) -> Vec<DVec2> {
        let corners: &[[f64; 2]] = match self {
            Self::Before => &[[0.5, 0.24], [0.76, 0.68], [0.24, 0.68]],
            Self::After => &[[0.5, 0.76], [0.24, 0.32], [0.76, 0.32]],
            Self::Both => &[[0.5, 0.18], [0.69, 0.5], [0.5, 0.82], [0.31, 0.5]],
        };
        corners.iter().copied().map(DVec2::from).collect()
    }
}

/// A colour for a passage's symbol that stands out from the colour beneath it.
pub fn passage_color(Rgb([red, green, blue]): Rgb) -> Rgb {
    let is_light = u32::from(red) + 2 * u32::from(green) + u32::from(blue) / 2 > 480;
    if is_light { palette::PASSAGE } else { palette::WHITE }
}

/// Each of the colours once, in order of appearance, except that `first` comes first if it is among them.
pub fn distinct(colors: impl Iterator<Item = Rgb>, first: Rgb) -> Vec<Rgb> {
    let mut distinct = Vec::new();
    for color in colors {
        if !distinct.contains(&color) {
            distinct.push(color);
        }
    }
    distinct.sort_by_key(|&color| color != first);
    distinct
}
