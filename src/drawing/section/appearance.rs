//! How each cell of a section looks, in a figure and in the window alike.

use glam::DVec2;

use crate::axis::Axis;
use crate::maze::{Cell, Maze, decision_at, offset};
use crate::scene::{ColorMode, Rgb, Scene, palette};

/// The share of a cell's side that a marker takes.
pub const MARKER_SIDE: f64 = 0.6;
/// How much of the walls' colour a ghost has.
const GHOST_FRACTION: f32 = 0.2;

/// Where an open cell leads, along the axis of its section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passage {
    Before,
    After,
    Both,
}

impl Passage {
    pub const ALL: [Self; 3] = [Self::Before, Self::After, Self::Both];

    pub fn of(maze: &Maze, cell: Cell, axis: Axis) -> Option<Self> {
        match [-1, 1].map(|side| maze.is_open(cell) && maze.is_open(offset(cell, axis.step(side)))) {
            [true, true] => Some(Self::Both),
            [true, false] => Some(Self::Before),
            [false, true] => Some(Self::After),
            [false, false] => None,
        }
    }

    /// A triangle up or down, or a diamond for both, clockwise in a unit square.
    pub fn symbol(self) -> Vec<DVec2> {
        let corners: &[[f64; 2]] = match self {
            Self::Before => &[[0.5, 0.24], [0.76, 0.68], [0.24, 0.68]],
            Self::After => &[[0.5, 0.76], [0.24, 0.32], [0.76, 0.32]],
            Self::Both => &[[0.5, 0.18], [0.69, 0.5], [0.5, 0.82], [0.31, 0.5]],
        };
        corners.iter().copied().map(DVec2::from).collect()
    }
}

/// From the bottom up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CellAppearance {
    /// The tint of a cell that is not solid.
    pub tint: Option<Rgb>,
    pub fill: Option<Rgb>,
    pub marker: Option<Rgb>,
    pub passage: Option<(Passage, Rgb)>,
}

pub struct SectionPalette<'a> {
    pub scene: &'a Scene,
    pub maze: &'a Maze,
    pub solid: Rgb,
    pub background: Rgb,
    /// The index and the decisions of the word last looked at, since neighbours share it.
    decisions: std::cell::Cell<Option<(usize, [u64; 3])>>,
}

pub fn ghost_color(solid: Rgb, paper: Rgb) -> Rgb {
    paper.mix(solid, GHOST_FRACTION)
}

/// A colour for a way's sign that stands out from what is beneath it.
pub fn passage_color(Rgb([red, green, blue]): Rgb) -> Rgb {
    if u32::from(red) + 2 * u32::from(green) + u32::from(blue) / 2 > 480 { palette::PASSAGE } else { palette::WHITE }
}

impl<'a> SectionPalette<'a> {
    pub fn new(scene: &'a Scene, maze: &'a Maze, solid: Rgb, paper: Rgb) -> Self {
        Self { scene, maze, solid, background: paper, decisions: None.into() }
    }

    /// Of a cell inside the maze, in a section across `axis`. An oblique one has no layers before and after.
    pub fn appearance(&self, cell: Cell, axis: Option<Axis>) -> CellAppearance {
        let (maze, style) = (self.maze, &self.scene.style);
        let mark = self.scene.has_secondary_mark(maze, cell).then(|| self.scene.secondary_mark_color());
        let mark = mark.or_else(|| self.scene.marks_conflict(maze, cell).then_some(style.conflict_color));
        let stranded = |cell| (style.show_stranded && maze.is_stranded(cell)).then_some(palette::STRANDED);
        let before = axis.filter(|_| style.ghost).map(|axis| offset(cell, axis.step(-1)));

        let mut look = CellAppearance::default();
        if self.scene.is_shown_solid(maze, cell) {
            look.fill = Some(stranded(cell).or(mark).unwrap_or_else(|| self.unmarked(cell)));
            look.marker = mark.filter(|_| stranded(cell).is_some());
        } else {
            let ghost = before.filter(|&before| maze.is_wall(before)).map(|_| ghost_color(self.solid, self.background));
            (look.tint, look.marker) = (stranded(cell).or(ghost), mark);
        }
        // The walls that close a stranded patch show its ghost.
        look.marker = look.marker.or_else(|| {
            before.filter(|_| maze.is_wall(cell) && axis == Some(maze.grid().descent_axis())).and_then(stranded)
        });
        let way = axis.filter(|_| style.ways).and_then(|axis| Passage::of(maze, cell, axis));
        look.passage =
            way.map(|way| (way, passage_color(look.marker.or(look.fill).or(look.tint).unwrap_or(self.background))));
        look
    }

    fn unmarked(&self, cell: Cell) -> Rgb {
        let grid = self.maze.grid();
        match self.scene.style.color {
            ColorMode::Plain => self.solid,
            ColorMode::Layer => {
                // A limited number of shades keeps a vector file small.
                let depth = cell[grid.descent_axis()] as f32 / (grid.layer_count() - 1).max(1) as f32;
                palette::layer((depth * 63.0).round() / 63.0)
            }
            ColorMode::Decision => {
                let bit = self.maze.walls.bit_index(cell);
                let known = self.decisions.get().filter(|&(index, _)| index == bit / 64);
                let word = known.unwrap_or_else(|| (bit / 64, self.maze.decision_word(bit / 64)));
                self.decisions.set(Some(word));
                palette::DECISIONS[decision_at(word.1, bit % 64) as usize]
            }
        }
    }
}

/// Each of the colours once, with `first` first if it is among them.
pub fn distinct(colors: impl Iterator<Item = Rgb>, first: Rgb) -> Vec<Rgb> {
    let mut used = Vec::new();
    colors.for_each(|color| used.extend(Some(color).filter(|color| !used.contains(color))));
    used.sort_by_key(|&color| color != first);
    used
}
