//! A few cells as labelled cubes in an oblique projection, with their layers drawn apart. One unit is one em.

use glam::DVec2;

use crate::analysis::{ContextCell, Explanation};
use crate::axis::Axis;
use crate::drawing::{CellTones, Drawing, LegendItem, Swatch};
use crate::maze::{Cell, offset};
use crate::named::Named;
use crate::rules::Decision;
use crate::scene::{Rgb, Scene, palette};
use crate::text::Font;

/// Where a step of one cell along x leads on the page.
const X_STEP: DVec2 = DVec2::new(1.95, 0.0);
/// Where a step of one cell along y leads on the page.
const Y_STEP: DVec2 = DVec2::new(-0.7, 1.5);
/// The vertical edge of a cube.
const DOWN: DVec2 = DVec2::new(0.0, 1.0);
/// The fraction of a cell's side that its cube takes.
const CUBE_SIDE: f64 = 0.84;
/// The room round a diagram for the width of its lines.
const PADDING: f64 = 0.1;
pub const DERIVED_COLOR: Rgb = palette::DECISIONS[Decision::Derived as usize];
/// A grey that shows on both walls and open cells.
const HATCH_COLOR: Rgb = Rgb([150; 3]);

/// A drawing of cubes, with its top left corner at the origin. All its filled outlines are convex.
pub struct Diagram {
    pub drawing: Drawing,
    pub size: DVec2,
    /// Each cell, with the centre of its top face.
    centres: Vec<(Cell, DVec2)>,
}

/// How much the diagram of a context shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DiagramDetail {
    /// Only what needs no key.
    Basic,
    /// Also hatches the cells outside the maze, and rings those that a deciding derived rule reads.
    Full,
}

/// The look of the plates on which the layers of an exploded diagram lie.
#[derive(Clone)]
pub struct PlateStyle {
    pub color: Rgb,
    /// The colour of each layer's number. A flat maze has only one layer, which needs none.
    pub label_color: Option<Rgb>,
    pub font: Font,
}

impl PlateStyle {
    /// Plates that are faint against the figure's background.
    pub fn of_figure(scene: &Scene) -> Self {
        let foreground = scene.figure.foreground();
        let color = scene.figure.background.opaque_color().mix(foreground, 0.12);
        Self { color, label_color: (!scene.grid().is_2d()).then_some(foreground), font: scene.figure.font.clone() }
    }
}

impl Diagram {
    /// Stacks the layers as closely as leaves every label in sight, so that the cubes show a shape.
    pub fn compact(cubes: &[DiagramCell]) -> Self {
        Self::new(cubes, None)
    }

    /// Puts each layer on a plate with its number.
    pub fn exploded(cubes: &[DiagramCell], plates: PlateStyle) -> Self {
        Self::new(cubes, Some(plates))
    }

    /// The explained cell among its context. The cells that a broken rule reads are ringed in `conflict_color`.
    pub fn of_context(
        explanation: &Explanation,
        detail: DiagramDetail,
        conflict_color: Rgb,
        tones: CellTones,
        plates: PlateStyle,
    ) -> Self {
        let mut cubes = Vec::new();
        for context in explanation.cells_read() {
            let mut cube = DiagramCell::of(context, tones);
            cube.is_hatched = detail == DiagramDetail::Full && context.is_outside;
            if explanation.avoided_by().unwrap_or_default().contains(&context.cell) {
                cube.ring = Some(palette::COIN);
            } else if context.is_in_broken_rule {
                cube.ring = Some(conflict_color);
            } else if detail == DiagramDetail::Full && is_read_by_deciding_derived_rule(explanation, context.cell) {
                cube.ring = Some(DERIVED_COLOR);
            }
            cubes.push(cube);
        }
        cubes.push(DiagramCell::selected(explanation.cell, tones.of(explanation.is_wall)));
        if let Some(cell) = explanation.saved_cell() {
            cubes.push(DiagramCell::trapped(cell));
        }
        Self::exploded(&cubes, plates)
    }

    fn new(cubes: &[DiagramCell], plates: Option<PlateStyle>) -> Self {
        // Within a layer, this order is back to front.
        let mut cubes = cubes.to_vec();
        cubes.sort_by_key(|&DiagramCell { cell: [x, y, z], .. }| [z, y, x]);
        let columns = || cubes.iter().map(|cube| cube.cell[Axis::X]);
        let x_limits = [columns().min().unwrap_or(0), columns().max().unwrap_or(0)];

        // A layer's depth is how far it is moved down the page.
        let mut depth = 0.0;
        let mut previous_depth = 0.0;
        let mut centres_above = Vec::new();
        let mut layer_drawings = Vec::new();
        for layer in cubes.chunk_by(|first, second| first.cell[Axis::Z] == second.cell[Axis::Z]) {
            depth = clear_depth(layer, &centres_above, depth, plates.is_some());
            let mut drawing = Drawing::default();
            if let Some(plates) = &plates {
                draw_plate(&mut drawing, plates, layer, x_limits, depth);
            }
            for cube in layer {
                let centre = project(cube.cell) + DVec2::Y * depth;
                cube.draw(&mut drawing, centre);
                centres_above.push(centre);
            }
            let needs_links = plates.is_none() && depth - previous_depth > 2.5;
            let links = if needs_links { links_upward(layer, &cubes, previous_depth, depth) } else { Vec::new() };
            drawing.dash(&links, 0.07, Rgb([140; 3]));
            layer_drawings.push(drawing);
            previous_depth = depth;
            depth += DOWN.y;
        }

        // The lowest layer is painted first.
        let shapes = layer_drawings.into_iter().rev().flat_map(|layer| layer.shapes).collect();
        let stacked = Drawing { shapes, ..Drawing::default() };
        let bounds = stacked.fill_and_text_bounds(&plates.map(|plates| plates.font).unwrap_or_default());
        let mut drawing = Drawing::default();
        drawing.append(&stacked, PADDING - bounds.min, 1.0);
        let centres = cubes.iter().zip(centres_above).map(|(cube, centre)| (cube.cell, centre + PADDING - bounds.min));
        Self { drawing, size: bounds.size() + 2.0 * PADDING, centres: centres.collect() }
    }

    /// The cell whose label is nearest to a point, if any is near.
    pub fn cell_at(&self, point: DVec2) -> Option<Cell> {
        const MAX_DISTANCE: f64 = 1.2;
        let distances = self.centres.iter().map(|&(cell, centre)| (cell, centre.distance(point)));
        let (cell, distance) = distances.min_by(|first, second| first.1.total_cmp(&second.1))?;
        (distance < MAX_DISTANCE).then_some(cell)
    }
}

/// One cube of a diagram.
#[derive(Clone, Debug)]
pub struct DiagramCell {
    pub cell: Cell,
    pub label: char,
    pub color: Rgb,
    /// The colour of a bold line round the top face.
    pub ring: Option<Rgb>,
    pub is_hatched: bool,
}

impl DiagramCell {
    pub fn new(cell: Cell, label: char, color: Rgb) -> Self {
        Self { cell, label, color, ring: None, is_hatched: false }
    }

    pub fn of(context: &ContextCell, tones: CellTones) -> Self {
        Self::new(context.cell, context.letter, tones.of(context.is_wall))
    }

    /// The cell that is being explained.
    pub fn selected(cell: Cell, color: Rgb) -> Self {
        Self { ring: Some(palette::SELECTION), ..Self::new(cell, 'x', color) }
    }

    /// A later cell that would have no value left.
    pub fn trapped(cell: Cell) -> Self {
        Self::new(cell, '!', DERIVED_COLOR)
    }

    /// Draws the cube, with the centre of its top face at `centre`.
    fn draw(&self, drawing: &mut Drawing, centre: DVec2) {
        let on_top = |[x, y]: [f64; 2]| centre + (X_STEP * x + Y_STEP * y) * CUBE_SIDE / 2.0;
        let top = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(on_top);
        let [_, back_right, front_right, front_left] = top;
        let side = |from: DVec2, to: DVec2| [from, to, to + DOWN, from + DOWN];
        let closed = |[a, b, c, d]: [DVec2; 4]| vec![a, b, c, d, a];
        let edge_color = if self.color == palette::DARK { HATCH_COLOR } else { palette::INK };
        for (face, shade) in [(side(back_right, front_right), 0.3), (side(front_right, front_left), 0.16), (top, 0.0)] {
            drawing.fill(vec![face.into()], self.color.mix(palette::DARK, shade));
            drawing.stroke(vec![closed(face)], 0.05, edge_color);
        }
        if self.is_hatched {
            // Each line runs from the back or left edge of the top face to its front or right edge.
            let diagonal = |shift: f64| {
                vec![
                    on_top([(shift - 1.0).max(-1.0), (-shift - 1.0).max(-1.0)]),
                    on_top([(shift + 1.0).min(1.0), (1.0 - shift).min(1.0)]),
                ]
            };
            drawing.stroke([-1.5, -0.9, -0.3, 0.3, 0.9, 1.5].map(diagonal).into(), 0.06, HATCH_COLOR);
        }
        if let Some(ring) = self.ring {
            drawing.stroke(vec![closed(top)], 0.17, ring);
        }
        let label_color = self.color.ink();
        drawing.text(self.label, centre - DVec2::Y * 0.06, 1.0, label_color);
    }
}

/// The colours and the marks of a full [`Diagram::of_context`].
pub fn diagram_legend(explanation: &Explanation, conflict_color: Rgb, tones: CellTones) -> Vec<LegendItem> {
    let is_derived = explanation.saved_cell().is_some();
    let items = [
        (true, Swatch::Cell(tones.wall), "wall"),
        (true, Swatch::Cell(tones.open), "open"),
        (true, Swatch::Ring(palette::SELECTION), "this cell"),
        (explanation.cells_read().any(|context| context.is_outside), Swatch::Hatched, "outside the maze"),
        (!explanation.broken.is_empty(), Swatch::Ring(conflict_color), "read by the broken rule"),
        (explanation.avoided_by().is_some(), Swatch::Ring(palette::COIN), "coin to flip"),
        (is_derived, Swatch::Ring(DERIVED_COLOR), "read by the derived rule"),
        (is_derived, Swatch::Cell(DERIVED_COLOR), "the later cell that it saves"),
    ];
    items.into_iter().filter(|&(applies, ..)| applies).map(|(_, swatch, label)| swatch.labelled(label)).collect()
}

fn is_read_by_deciding_derived_rule(explanation: &Explanation, cell: Cell) -> bool {
    let has_decided = explanation.saved_cell().is_some();
    let mut cells_read = explanation.derived_match.iter().flat_map(|derived| &derived.cells);
    has_decided && cells_read.any(|read| read.cell == cell)
}

/// Where a cell lies on the page, before its layer is moved down.
fn project([x, y, _]: Cell) -> DVec2 {
    X_STEP * f64::from(x) + Y_STEP * f64::from(y)
}

/// The smallest depth, from `min_depth` on, at which nothing above hides a label of this layer.
fn clear_depth(layer: &[DiagramCell], centres_above: &[DVec2], min_depth: f64, has_plates: bool) -> f64 {
    let clearance = if has_plates { 3.1 } else { 2.35 };
    let mut depth = min_depth;
    for upper in centres_above {
        for lower in layer.iter().map(|cube| project(cube.cell)) {
            // A plate spans the diagram, but a bare cube hides only what is nearly beneath it.
            if has_plates || (upper.x - lower.x).abs() < 1.5 {
                depth = depth.max(upper.y - lower.y + clearance);
            }
        }
    }
    depth
}

/// The lines that join each cube of a layer to the cube directly above it, for layers that stand apart.
fn links_upward(layer: &[DiagramCell], cubes: &[DiagramCell], upper_depth: f64, depth: f64) -> Vec<Vec<DVec2>> {
    let mut links = Vec::new();
    for lower in layer {
        for upper in cubes.iter().filter(|upper| upper.cell == offset(lower.cell, Axis::Z.step(-1))) {
            links.push([upper_depth + 1.7, depth - 0.5].map(|y| project(upper.cell) + DVec2::Y * y).into());
        }
    }
    links
}

/// Draws the plate under a layer, which spans the columns from `left` to `right`.
fn draw_plate(drawing: &mut Drawing, plates: &PlateStyle, layer: &[DiagramCell], [left, right]: [i32; 2], depth: f64) {
    let [_, back, z] = layer[0].cell;
    let front = layer[layer.len() - 1].cell[Axis::Y];
    let corner = |x: i32, y: i32, [outward_x, outward_y]: [f64; 2]| {
        project([x, y, z]) + DVec2::Y * depth + DOWN + (X_STEP * outward_x + Y_STEP * outward_y) * 0.56
    };
    let front_right = corner(right, front, [1.0, 1.0]);
    let outline = vec![
        corner(left, back, [-1.0, -1.0]),
        corner(right, back, [1.0, -1.0]),
        front_right,
        corner(left, front, [-1.0, 1.0]),
    ];
    drawing.fill(vec![outline], plates.color);
    if let Some(label_color) = plates.label_color {
        let label = format!("{} = {z}", Axis::Z).replace('-', "−");
        drawing.text(&label, front_right + DVec2::new(0.6 + plates.font.width(&label) / 2.0, -0.45), 1.0, label_color);
    }
}

/// Draws an arm from `centre` along each axis up to `last_axis`, in the directions that a diagram has.
pub fn draw_arms(drawing: &mut Drawing, centre: DVec2, last_axis: Axis, color: Rgb) {
    for (axis, step) in [(Axis::X, X_STEP), (Axis::Y, Y_STEP), (Axis::Z, DOWN)] {
        let direction = step.normalize();
        drawing.stroke(vec![vec![centre, centre + direction * 1.3]], 0.07, color);
        let aside = if axis == Axis::Y { DVec2::new(-0.25, -0.3) } else { DVec2::ZERO };
        drawing.text(axis.name(), centre + direction * 1.85 + aside, 1.0, color);
        if axis == last_axis {
            break;
        }
    }
}
