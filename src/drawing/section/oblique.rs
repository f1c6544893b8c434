//! The section along an oblique plane: the polygons in which it meets the cells, to scale.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3, IVec3};

use super::appearance::{MARKER_SIDE, SectionPalette, distinct};
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::{Aabb, Rect, clip_polygon};
use crate::maze::{Cell, CellBox};
use crate::scene::{Scene, UP};

/// A plane that lies between two cells shows the one behind it, so it is moved back by this much.
const SETBACK: f64 = 1e-8;
/// Corners nearer than this are one, and a polygon of less area is none.
const GRAIN: f64 = 1e-6;

/// A plane as a page, seen from the side that its normal points to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ObliquePlane {
    origin: DVec3,
    right: DVec3,
    down: DVec3,
    normal: DVec3,
}

fn area(polygon: &[DVec2]) -> f64 {
    polygon
        .iter()
        .zip(polygon.iter().skip(1))
        .map(|(from, to)| (from - polygon[0]).perp_dot(to - polygon[0]))
        .sum::<f64>()
        / 2.0
}

fn middle(polygon: &[DVec2]) -> DVec2 {
    polygon.iter().sum::<DVec2>() / polygon.len() as f64
}

impl ObliquePlane {
    pub fn new([nx, ny, nz, d]: [f64; 4]) -> Self {
        let length = DVec3::new(nx, ny, nz).length();
        let normal = DVec3::new(nx, ny, nz) / length;
        let right = (-normal).cross(UP).try_normalize().unwrap_or(normal.cross(DVec3::Y));
        Self { origin: normal * (d / length - SETBACK), right, down: right.cross(normal), normal }
    }

    pub fn point(&self, on_page: DVec2) -> DVec3 {
        self.origin + self.right * on_page.x + self.down * on_page.y
    }

    /// Where a point is on the page, or its foot if it is off the plane.
    pub fn on_page(&self, point: DVec3) -> DVec2 {
        DVec2::new(point.dot(self.right), point.dot(self.down))
    }

    /// The polygon in which the plane meets a box, clockwise; empty if it misses.
    pub fn intersect_box(&self, Aabb { min: low, max: high }: Aabb) -> Vec<DVec2> {
        let (centre, reach) = (self.on_page(low.midpoint(high)), low.distance(high));
        let mut polygon = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|corner| centre + reach * DVec2::from(corner))
            .to_vec();
        for (axis, face, inward) in
            Axis::ALL.into_iter().flat_map(|axis| [(axis, low[axis], 1.0), (axis, high[axis], -1.0)])
        {
            polygon = clip_polygon(&polygon, |corner| (self.point(corner)[axis] - face) * inward);
        }
        polygon.dedup_by(|second, first| first.distance(*second) < GRAIN);
        if area(&polygon) > GRAIN { polygon } else { Vec::new() }
    }

    fn within_cell(&self, cell: Cell) -> Vec<DVec2> {
        self.intersect_box(Aabb::of_cell(cell))
    }

    /// The middle of a cell's polygon, if the plane meets the cell.
    pub fn middle_of(&self, cell: Cell) -> Option<DVec2> {
        let is_near = (IVec3::from(cell).as_dvec3() + 0.5 - self.origin).dot(self.normal).abs() < 1.0;
        is_near.then(|| self.within_cell(cell)).filter(|polygon| !polygon.is_empty()).map(|polygon| middle(&polygon))
    }

    /// The part of the page that a box takes, unless the plane misses it.
    pub fn page_bounds(&self, bounds: Aabb) -> Option<Rect> {
        Rect::bounding(self.intersect_box(bounds))
    }

    /// About how many cells of a box the plane meets.
    pub fn cells_met(&self, bounds: Aabb) -> u64 {
        (area(&self.intersect_box(bounds)) * self.normal.abs().element_sum()) as u64
    }

    /// The cells of a box that the plane meets, each with its polygon.
    pub fn polygons(&self, CellBox { start: low, end: high }: CellBox) -> impl Iterator<Item = (Cell, Vec<DVec2>)> {
        // It passes through at most three cells of each column along the axis that it faces most.
        let axis = Axis::dominant(self.normal);
        let [u, v] = axis.others();
        let columns = (low[v]..high[v]).flat_map(move |b| (low[u]..high[u]).map(move |a| (a, b)));
        let cells = columns.flat_map(move |(a, b)| {
            let mut cell = [0; 3];
            (cell[u], cell[v]) = (a, b);
            let foot = (IVec3::from(cell).as_dvec3() + 0.5) * (DVec3::ONE - axis.unit_vector());
            let middle = (self.normal.dot(self.origin - foot) / self.normal[axis]).floor().clamp(-2.0, 1e6) as i32;
            ((middle - 1).max(low[axis])..(middle + 2).min(high[axis])).map(move |layer| {
                cell[axis] = layer;
                cell
            })
        });
        cells.map(|cell| (cell, self.within_cell(cell))).filter(|(_, polygon)| !polygon.is_empty())
    }

    /// Draws the cells that the clips keep, moved by `shift`.
    pub fn draw_cells(&self, drawing: &mut Drawing, colors: &SectionPalette<'_>, shift: DVec2) {
        let kept = colors.scene.clip_region();
        let placed = |(cell, polygon): (Cell, Vec<DVec2>)| {
            (colors.appearance(cell, None), polygon.into_iter().map(|corner| corner + shift).collect())
        };
        let cells: Vec<(_, Vec<_>)> = self.polygons(kept.cells).map(placed).collect();
        let tints = distinct(cells.iter().filter_map(|(look, _)| look.tint), colors.solid)
            .into_iter()
            .map(|color| (color, false));
        // The first colour lies under all solid cells, so that no background shows where two colours meet.
        let fills = distinct(cells.iter().filter_map(|(look, _)| look.fill), colors.solid)
            .into_iter()
            .zip(0..)
            .map(|(color, index)| (color, index == 0));
        for (color, is_beneath_all) in tints.chain(fills) {
            let chosen = cells
                .iter()
                .filter(|(look, _)| look.fill.or(look.tint) == Some(color) || is_beneath_all && look.fill.is_some());
            drawing.fill(merged(chosen.map(|(_, polygon)| polygon)), color);
        }
        for color in distinct(cells.iter().filter_map(|(look, _)| look.marker), colors.solid) {
            let shrunk = |polygon: &Vec<DVec2>| {
                polygon.iter().map(|&corner| middle(polygon).lerp(corner, MARKER_SIDE)).collect()
            };
            drawing.fill(
                cells
                    .iter()
                    .filter(|(look, _)| look.marker == Some(color))
                    .map(|(_, polygon)| shrunk(polygon))
                    .collect(),
                color,
            );
        }
    }
}

/// The outlines of polygons without the edges that two of them share, so that no hairline shows there.
fn merged<'a>(polygons: impl Iterator<Item = &'a Vec<DVec2>>) -> Vec<Vec<DVec2>> {
    let mut onward: BTreeMap<[i64; 2], Vec<[i64; 2]>> = BTreeMap::new();
    for polygon in polygons {
        let corners = || polygon.iter().map(|corner| (corner / GRAIN).round().to_array().map(|part| part as i64));
        for (from, to) in corners().zip(corners().cycle().skip(1)).filter(|(from, to)| from != to) {
            let back =
                onward.get_mut(&to).and_then(|ends| Some(ends.swap_remove(ends.iter().position(|&end| end == from)?)));
            if back.is_none() {
                onward.entry(from).or_default().push(to);
            } else if onward[&to].is_empty() {
                onward.remove(&to);
            }
        }
    }
    // As many edges leave each corner as reach it, so a walk can end only where it began.
    let mut outlines = Vec::new();
    for start in onward.keys().copied().collect::<Vec<_>>() {
        let walk = std::iter::successors(Some(start), |corner| onward.get_mut(corner)?.pop());
        let outline: Vec<_> = walk.map(|[x, y]| DVec2::new(x as f64, y as f64) * GRAIN).collect();
        outlines.extend(Some(outline).filter(|outline| outline.len() > 3));
    }
    outlines
}

/// The plane that `slice` draws, if it draws one.
pub fn oblique_plane(scene: &Scene) -> Option<ObliquePlane> {
    scene.cut.plane.filter(|_| scene.slices.is_oblique).map(ObliquePlane::new)
}
