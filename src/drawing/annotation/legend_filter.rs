//! Leaves out of a legend the entries that no shown cell has.

use super::labels::target_in_view;
use crate::analysis::Explanation;
use crate::axis::Axis;
use crate::drawing::section::{oblique_plane, section_boxes};
use crate::maze::{BitVolume, Cell, CellBox, Maze, decision_at, inside_mask, is_made_before, set_bits};
use crate::rules::Decision;
use crate::scene::layout::{LegendEntry, ViewTransform};
use crate::scene::{Mark, Scene, Show, layout};

/// The most cells, or words of cells, that one search looks at.
const MAX_TRIED: usize = 1 << 17;

/// The entries of the scene's legend that apply to some cell that is shown.
pub fn visible_legend(scene: &Scene, maze: &Maze, route: &[Cell]) -> Vec<LegendEntry> {
    let shows_walls = scene.style.show == Show::Walls;
    let is_visible = |entry: &LegendEntry| match *entry {
        LegendEntry::Decision(decision) => {
            let has_its_color = |cell| maze.decision(cell) == decision && !scene.is_marked(maze, cell);
            let is_among = |is_wall| {
                (scene.is_slice() || occurs(maze, decision, is_wall))
                    && any_shown(scene, &maze.walls, is_wall, has_its_color)
            };
            is_among(shows_walls) || (scene.has_sections() && is_among(!shows_walls))
        }
        LegendEntry::Marked { mark: Mark::Conflict, is_solid } => any_shown(scene, &maze.conflicts, true, |cell| {
            scene.marks_conflict(maze, cell) && scene.is_shown_solid(maze, cell) == is_solid
        }),
        LegendEntry::Marked { mark, is_solid } => mark
            .cells(maze)
            .is_some_and(|marked| any_shown(scene, marked, true, |cell| scene.is_shown_solid(maze, cell) == is_solid)),
        LegendEntry::Outside => scene
            .focus_cell()
            .and_then(|cell| Explanation::of(maze, cell).ok())
            .is_some_and(|explanation| explanation.cells_read().any(|read| read.is_outside)),
        LegendEntry::Stranded => maze.stranded.get().is_some_and(|stranded| any_shown(scene, stranded, true, |_| true)),
        LegendEntry::Route { .. } | LegendEntry::HiddenRoute => !route.is_empty(),
        LegendEntry::HiddenCell if scene.is_slice() => {
            oblique_plane(scene).is_none() && scene.labels.iter().any(|label| !is_in_picture(scene, label.cell))
        }
        LegendEntry::HiddenCell => {
            let view = ViewTransform::of_figure(scene);
            scene
                .labels
                .iter()
                .filter_map(|label| target_in_view(scene, maze, &view, label.cell))
                .any(|target| target.is_hidden)
        }
        LegendEntry::RouteStart => route.first().is_some_and(|&start| is_in_picture(scene, start)),
        LegendEntry::Selected => {
            scene.marked_cell().is_some_and(|cell| !scene.is_slice() || is_in_picture(scene, cell))
        }
        LegendEntry::Ring => {
            scene.marked_cell().and_then(|cell| Explanation::of(maze, cell).ok()).is_some_and(|explanation| {
                explanation
                    .cells_read()
                    .any(|read| read.is_in_broken_rule && (!scene.is_slice() || is_in_picture(scene, read.cell)))
            })
        }
        _ => true,
    };
    layout::legend_entries(scene, route.len()).into_iter().filter(is_visible).collect()
}

/// Whether any shown cell whose bit is `value` passes a test. After [`MAX_TRIED`] cells, one is assumed to.
fn any_shown(scene: &Scene, volume: &BitVolume, value: bool, test: impl Fn(Cell) -> bool) -> bool {
    let cells = shown_boxes(scene).into_iter().flat_map(|bounds| cells_in(volume, value, bounds));
    cells.enumerate().any(|(tried, cell)| tried == MAX_TRIED || (is_shown(scene, cell) && test(cell)))
}

/// The cells of a box whose bit is `value`, found a word at a time.
fn cells_in(volume: &BitVolume, value: bool, bounds: CellBox) -> impl Iterator<Item = Cell> {
    let rows = bounds.range(Axis::Z).flat_map(move |z| bounds.range(Axis::Y).map(move |y| (y, z)));
    let word_aligned_columns = (bounds.start[Axis::X] & !63)..bounds.end[Axis::X];
    let word_starts = rows.flat_map(move |(y, z)| word_aligned_columns.clone().step_by(64).map(move |x| [x, y, z]));
    let cells = word_starts.flat_map(move |[x, y, z]| {
        let word = volume.words()[volume.bit_index([x, y, z]) / 64];
        set_bits(if value { word } else { !word }).map(move |bit| [x + bit as i32, y, z])
    });
    cells.filter(move |cell| bounds.range(Axis::X).contains(&cell[Axis::X]))
}

/// Whether any cell with the value `is_wall` has this decision. A maze of over 200³ cells is judged by a sample of
/// words from all over it.
fn occurs(maze: &Maze, decision: Decision, is_wall: bool) -> bool {
    let words = maze.walls.words();
    let odd_stride = words.len().div_ceil(MAX_TRIED) | 1;
    (0..words.len()).step_by(odd_stride).any(|index| {
        let inside = inside_mask(maze.size()[0], index % maze.walls.words_per_row());
        let cells = if is_wall { words[index] } else { inside & !words[index] };
        let decisions = maze.decision_word(index);
        set_bits(cells).any(|bit| decision_at(decisions, bit) == decision)
    })
}

/// Boxes that hold every cell that is shown. An oblique plane may leave out some of their cells.
fn shown_boxes(scene: &Scene) -> Vec<CellBox> {
    if scene.is_slice() { section_boxes(scene) } else { vec![scene.clip_region().cells] }
}

fn is_in_picture(scene: &Scene, cell: Cell) -> bool {
    shown_boxes(scene).iter().any(|cells| cells.contains(cell)) && is_shown(scene, cell)
}

/// Whether a cell of one of the [`shown_boxes`] is shown.
fn is_shown(scene: &Scene, cell: Cell) -> bool {
    let is_made = scene.growth_limit().is_none_or(|limit| is_made_before(cell, limit));
    is_made
        && match oblique_plane(scene) {
            Some(oblique) => oblique.middle_of(cell).is_some(),
            None => scene.is_slice() || scene.clip_region().contains(cell),
        }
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
    assert_eq!(labels(&[("size", "20"), ("at", "y=0")]), "wall, open");
    assert_eq!(labels(&[("size", "5"), ("annotate", "sections"), ("palette", "grey")]), "wall, open");
    let selected = labels(&[("size", "15"), ("at", "z=1"), ("select", "14,6,1"), ("conflicts", "off")]);
    assert_eq!(selected, "wall, open, selected cell, read by the broken rule");
    let decisions = labels(&[("size", "80"), ("prevention", "off"), ("color", "decision"), ("conflicts", "off")]);
    assert_eq!(decisions, "coin, invariant 1, invariant 2");
    let section = labels(&[("size", "30"), ("at", "z=9"), ("color", "decision"), ("conflicts", "off")]);
    assert_eq!(section, "coin, invariant 1, invariant 2, invariant 3, prevention, pale: open");
    assert_eq!(labels(&[("size", "20"), ("at", "z=9"), ("grown", "9")]), "wall, open, not made yet");
}
