//! Which of a legend's possible entries the cells that are shown really have.

use crate::axis::Axis;
use crate::drawing::section::oblique_plane;
use crate::maze::{BitVolume, Cell, CellBox, Maze, decision_at, inside_mask, set_bits};
use crate::rules::Decision;
use crate::scene::layout::LegendEntry;
use crate::scene::{Mark, Scene, Show, layout};

/// Among this many cells that could have a property, one is taken to have it.
const MAX_TRIED: usize = 1 << 17;

/// The cells of a box whose bit is `value`.
fn cells_in(volume: &BitVolume, value: bool, CellBox { start: low, end: high }: CellBox) -> impl Iterator<Item = Cell> {
    let rows = (low[2]..high[2]).flat_map(move |z| (low[1]..high[1]).map(move |y| (y, z)));
    let starts = rows.flat_map(move |(y, z)| (low[0] & !63..high[0]).step_by(64).map(move |x| [x, y, z]));
    let cells = starts.flat_map(move |[x, y, z]| {
        let word = volume.words()[volume.bit_index([x, y, z]) / 64];
        set_bits(if value { word } else { !word }).map(move |bit| [x + bit as i32, y, z])
    });
    cells.filter(move |cell| (low[0]..high[0]).contains(&cell[0]))
}

/// Whether any wall, or else any open cell, was decided so. A maze of over 200³ cells is judged by rows from all over it.
fn occurs(maze: &Maze, decision: Decision, is_wall: bool) -> bool {
    let words = maze.walls.words();
    (0..words.len()).step_by(words.len().div_ceil(MAX_TRIED) | 1).any(|index| {
        let inside = inside_mask(maze.size()[0], index % maze.walls.words_per_row());
        let (cells, planes) = (if is_wall { words[index] } else { inside & !words[index] }, maze.decision_word(index));
        set_bits(cells).any(|bit| decision_at(planes, bit) == decision)
    })
}

pub fn visible_legend(scene: &Scene, maze: &Maze, route: &[Cell]) -> Vec<LegendEntry> {
    let any = |volume: Option<&BitVolume>, value: bool, test: &dyn Fn(Cell) -> bool| {
        let in_boxes = |volume| shown_boxes(scene).into_iter().flat_map(move |bounds| cells_in(volume, value, bounds));
        let mut cells = volume.into_iter().flat_map(in_boxes).enumerate();
        cells.any(|(tried, cell)| tried == MAX_TRIED || is_shown(scene, cell) && test(cell))
    };
    let is_there = |entry: &LegendEntry| match *entry {
        LegendEntry::Decision(decision) if !occurs(maze, decision, scene.style.show == Show::Walls) => false,
        LegendEntry::Decision(decision) => any(Some(&maze.walls), scene.style.show == Show::Walls, &|cell| {
            maze.decision(cell) == decision && !scene.is_marked(maze, cell)
        }),
        LegendEntry::Marked { mark: Mark::Conflict, is_solid } => any(Some(&maze.conflicts), true, &|cell| {
            scene.marks_conflict(maze, cell) && scene.is_shown_solid(maze, cell) == is_solid
        }),
        LegendEntry::Marked { mark, is_solid } => {
            any(mark.cells(maze), true, &|cell| scene.is_shown_solid(maze, cell) == is_solid)
        }
        LegendEntry::Stranded => any(maze.stranded.get(), true, &|_| true),
        LegendEntry::Route { .. } | LegendEntry::HiddenRoute => !route.is_empty(),
        _ => true,
    };
    layout::legend_entries(scene, route.len()).into_iter().filter(is_there).collect()
}

/// The boxes of cells that are shown, but for what an oblique plane leaves out.
fn shown_boxes(scene: &Scene) -> Vec<CellBox> {
    let whole = scene.clip_region().cells;
    let layer_box = |(axis, layer): (Axis, i32)| {
        let mut cells = whole;
        cells.start[axis] = layer;
        cells.end[axis] = layer + 1;
        cells
    };
    if scene.is_slice() && oblique_plane(scene).is_none() {
        scene.slices.layers(scene.extent()).map(layer_box).collect()
    } else {
        vec![whole]
    }
}

fn is_shown(scene: &Scene, cell: Cell) -> bool {
    oblique_plane(scene).map_or_else(
        || scene.is_slice() || scene.clip_region().contains(cell),
        |oblique| oblique.middle_of(cell).is_some(),
    )
}

#[test]
fn the_legend_lists_what_is_there() {
    let labels = |changes: &[(&str, &str)]| {
        let scene = crate::testing::scene(changes);
        let entries = visible_legend(&scene, &Maze::of(&scene.source).unwrap(), &[]);
        entries.iter().map(|entry| entry.label(&scene)).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(labels(&[("size", "5")]), "wall");
    assert_eq!(labels(&[("size", "20")]), "wall, conflict (wall), conflict (open)");
    assert_eq!(labels(&[("size", "20"), ("clip", "x=:1"), ("show", "paths")]), "path, cut face");
    assert_eq!(labels(&[("size", "20"), ("at", "y=0")]), "wall");
    let decisions = labels(&[("size", "80"), ("prevention", "off"), ("color", "decision"), ("conflicts", "off")]);
    assert_eq!(decisions, "coin, invariant 1, invariant 2");
}
