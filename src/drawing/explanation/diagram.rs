//! A few cells as lettered cubes, with their layers drawn apart. One unit is the size of lettering.

use glam::{DVec2, IVec3};

use crate::analysis::{ContextCell, Explanation};
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::maze::{Cell, offset};
use crate::named::Named;
use crate::rules::Decision;
use crate::scene::layout::text_width;
use crate::scene::{Rgb, Scene, palette};

/// Where a step along x and along y leads on the page, and how thick a cube is.
const ACROSS: [DVec2; 2] = [DVec2::new(1.95, 0.0), DVec2::new(-0.7, 1.5)];
const DOWN: DVec2 = DVec2::new(0.0, 1.0);
/// The share of a cell's side that its cube takes.
const SIDE: f64 = 0.84;
pub const WALL_TONE: Rgb = Rgb([0x4a, 0x53, 0x66]);

#[derive(Clone, Debug)]
pub struct DiagramCell {
    pub cell: Cell,
    pub label: String,
    pub color: Rgb,
    pub ring: Option<Rgb>,
}

impl DiagramCell {
    pub fn new(cell: Cell, label: impl ToString, is_wall: bool) -> Self {
        Self {
            cell,
            label: label.to_string().trim().into(),
            color: if is_wall { WALL_TONE } else { palette::WHITE },
            ring: None,
        }
    }

    pub fn of(context: &ContextCell) -> Self {
        Self::new(context.cell, context.letter, context.is_wall)
    }

    /// A later cell that would have no value left.
    pub fn trapped(cell: Cell) -> Self {
        Self { color: palette::DECISIONS[Decision::Derived as usize], ..Self::new(cell, '!', false) }
    }

    pub fn ringed(self, ring: Option<Rgb>) -> Self {
        Self { ring, ..self }
    }

    pub fn draw(&self, drawing: &mut Drawing, centre: DVec2) {
        let top = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|[x, y]| centre + (ACROSS[0] * x + ACROSS[1] * y) * SIDE / 2.0);
        let side = |from: DVec2, to: DVec2| vec![from, to, to + DOWN, from + DOWN];
        for (face, shade) in [(side(top[1], top[2]), 0.3), (side(top[2], top[3]), 0.16), (top.into(), 0.0)] {
            let closed = face.iter().chain(&face[..1]).copied().collect();
            drawing.fill(vec![face], self.color.mix(palette::DARK, shade));
            drawing.stroke(vec![closed], 0.05, palette::INK);
        }
        if let Some(ring) = self.ring {
            drawing.stroke(vec![top.iter().chain(&top[..1]).copied().collect()], 0.17, ring);
        }
        let ink = if self.color.luminance() > 0.3 { palette::INK } else { palette::WHITE };
        drawing.text(&self.label, centre - DVec2::Y * 0.06, 1.0, ink);
    }
}

/// With its top left corner at the origin.
pub struct Diagram {
    pub drawing: Drawing,
    pub size: DVec2,
}

fn on_level(cell: Cell) -> DVec2 {
    ACROSS[0] * f64::from(cell[0]) + ACROSS[1] * f64::from(cell[1])
}

impl Diagram {
    /// The layers as near together as leaves every letter in sight, so that the blocks show a shape.
    pub fn compact(blocks: &[DiagramCell]) -> Self {
        Self::new(blocks, None)
    }

    /// Each layer on a plate with its number.
    pub fn exploded(blocks: &[DiagramCell], scene: &Scene) -> Self {
        Self::new(blocks, Some(scene))
    }

    /// The selected cell among its context. Those cells that a broken rule reads are ringed.
    pub fn of_context(explanation: &Explanation, scene: &Scene) -> Self {
        let ringed = |context: &ContextCell| {
            DiagramCell::of(context).ringed(context.is_in_broken_rule.then_some(scene.style.conflict_color))
        };
        let itself = DiagramCell::new(explanation.cell, 'x', explanation.is_wall).ringed(Some(palette::SELECTION));
        Self::exploded(
            &explanation
                .cells_read()
                .map(ringed)
                .chain([itself])
                .chain(explanation.saved_cell().map(DiagramCell::trapped))
                .collect::<Vec<_>>(),
            scene,
        )
    }

    fn new(blocks: &[DiagramCell], plates: Option<&Scene>) -> Self {
        let mut blocks = blocks.to_vec();
        blocks.sort_by_key(|DiagramCell { cell: [x, y, z], .. }| [*z, *y, *x]);
        let (mut layers, mut above, mut depth) = (Vec::new(), Vec::<DVec2>::new(), 0.0f64);
        let mut depth_above = 0.0;
        let cells = || blocks.iter().map(|block| IVec3::from(block.cell));
        let [first, last] = [IVec3::min, IVec3::max].map(|pick| cells().reduce(pick).unwrap_or_default());
        for layer in blocks.chunk_by(|first, second| first.cell[2] == second.cell[2]) {
            let places = || layer.iter().map(|block| on_level(block.cell));
            for (upper, lower) in above.iter().flat_map(|upper| places().map(move |lower| (*upper, lower))) {
                if plates.is_some() || (upper.x - lower.x).abs() < 1.5 {
                    depth = depth.max(upper.y - lower.y + if plates.is_some() { 3.1 } else { 2.35 });
                }
            }
            let mut drawing = Drawing::default();
            if let Some(scene) = plates {
                draw_plate(&mut drawing, scene, layer, [first.x, last.x], DVec2::Y * depth);
            }
            // A dotted line joins a block to the one above it, where the two stand apart.
            let stacked = layer
                .iter()
                .flat_map(|block| blocks.iter().filter(|upper| upper.cell == offset(block.cell, [0, 0, -1])));
            let links = stacked
                .map(|upper| [depth_above + 1.7, depth - 0.5].map(|y| on_level(upper.cell) + DVec2::Y * y).into());
            let links: Vec<_> = links.filter(|_| plates.is_none() && depth - depth_above > 2.5).collect();
            layer.iter().for_each(|block| block.draw(&mut drawing, on_level(block.cell) + DVec2::Y * depth));
            drawing.dash(&links, 0.07, Rgb([140; 3]));
            above.extend(places().map(|place| place + DVec2::Y * depth));
            layers.push(drawing);
            (depth_above, depth) = (depth, depth + DOWN.y);
        }
        let whole = Drawing { shapes: layers.into_iter().rev().flat_map(|layer| layer.shapes).collect() };
        let (bounds, mut drawing) = (whole.bounds(), Drawing::default());
        drawing.append(&whole, 0.1 - bounds.min, 1.0);
        Self { drawing, size: bounds.size() + 0.2 }
    }
}

fn draw_plate(drawing: &mut Drawing, scene: &Scene, layer: &[DiagramCell], [left, right]: [i32; 2], shift: DVec2) {
    let ([_, back, z], front, ink) = (layer[0].cell, layer[layer.len() - 1].cell[1], scene.figure.foreground());
    let corner = |x: i32, y: i32, outward: [f64; 2]| {
        on_level([x, y, 0]) + shift + DOWN + (ACROSS[0] * outward[0] + ACROSS[1] * outward[1]) * 0.56
    };
    let plate = [
        corner(left, back, [-1.0, -1.0]),
        corner(right, back, [1.0, -1.0]),
        corner(right, front, [1.0, 1.0]),
        corner(left, front, [-1.0, 1.0]),
    ];
    drawing.fill(vec![plate.into()], scene.figure.background.opaque_color().mix(ink, 0.12));
    if !scene.grid().is_2d() {
        let label = format!("{} = {z}", Axis::Z).replace('-', "−");
        drawing.text(&label, plate[2] + DVec2::new(0.6 + text_width(&label) / 2.0, -0.45), 1.0, ink);
    }
}

/// Arms along the axes as a diagram has them, from `centre`.
pub fn draw_arms(drawing: &mut Drawing, centre: DVec2, axes: usize, ink: Rgb) {
    for (step, name) in [ACROSS[0], ACROSS[1], DOWN].into_iter().zip(Axis::ALL.map(Axis::name)).take(axes) {
        drawing.stroke(vec![vec![centre, centre + step.normalize() * 1.3]], 0.07, ink);
        let aside = if name == "y" { DVec2::new(-0.25, -0.3) } else { DVec2::ZERO };
        drawing.text(name, centre + step.normalize() * 1.85 + aside, 1.0, ink);
    }
}
