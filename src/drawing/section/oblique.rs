//! The section along an oblique plane: the polygons in which it meets the cells, to scale.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3, IVec3};

use super::appearance::{CellAppearance, MARKER_SIDE, SectionPalette, distinct};
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::{Aabb, Rect, centre_of, clip_polygon};
use crate::maze::{Cell, CellBox};
use crate::scene::{Scene, UP};

/// A plane that lies between two cells shows the one behind it, so it is moved back by this much.
const SETBACK: f64 = 1e-8;
/// Corners that are nearer than this count as one, and a polygon of less area counts as empty.
const EPSILON: f64 = 1e-6;

/// A plane as a page, seen from the side that its normal points to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ObliquePlane {
    origin: DVec3,
    right: DVec3,
    down: DVec3,
    normal: DVec3,
}

impl ObliquePlane {
    /// The plane `nx·x + ny·y + nz·z = d`.
    pub fn new([nx, ny, nz, d]: [f64; 4]) -> Self {
        let length = DVec3::new(nx, ny, nz).length();
        let normal = DVec3::new(nx, ny, nz) / length;
        let right = (-normal).cross(UP).try_normalize().unwrap_or(normal.cross(DVec3::Y));
        Self { origin: normal * (d / length - SETBACK), right, down: right.cross(normal), normal }
    }

    /// The point of the maze's space at a position on the page.
    pub fn point(&self, on_page: DVec2) -> DVec3 {
        self.origin + self.right * on_page.x + self.down * on_page.y
    }

    /// The orthogonal projection of a point onto the page.
    pub fn on_page(&self, point: DVec3) -> DVec2 {
        DVec2::new(point.dot(self.right), point.dot(self.down))
    }

    /// The clockwise polygon in which the plane meets a box. It is empty if the plane misses the box.
    pub fn intersect_box(&self, bounds: Aabb) -> Vec<DVec2> {
        // A square that surely covers the box is clipped against its six faces (Sutherland-Hodgman).
        let centre = self.on_page(bounds.centre());
        let diagonal = bounds.min.distance(bounds.max);
        let mut polygon = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]
            .map(|corner| centre + diagonal * DVec2::from(corner))
            .to_vec();
        for axis in Axis::ALL {
            for (face, inward) in [(bounds.min[axis], 1.0), (bounds.max[axis], -1.0)] {
                polygon = clip_polygon(&polygon, |corner| (self.point(corner)[axis] - face) * inward);
            }
        }
        polygon.dedup_by(|second, first| first.distance(*second) < EPSILON);
        if signed_area(&polygon) > EPSILON { polygon } else { Vec::new() }
    }

    /// The middle of a cell's polygon, if the plane meets the cell.
    pub fn middle_of(&self, cell: Cell) -> Option<DVec2> {
        let is_near = (centre_of(cell) - self.origin).dot(self.normal).abs() < 1.0;
        if !is_near {
            return None;
        }
        let polygon = self.intersect_box(Aabb::of_cell(cell));
        (!polygon.is_empty()).then(|| mean_corner(&polygon))
    }

    /// The part of the page that a box takes, unless the plane misses it.
    pub fn page_bounds(&self, bounds: Aabb) -> Option<Rect> {
        Rect::bounding(self.intersect_box(bounds))
    }

    /// An estimate of how many cells of a box the plane meets.
    pub fn cells_met(&self, bounds: Aabb) -> u64 {
        (signed_area(&self.intersect_box(bounds)) * self.normal.abs().element_sum()) as u64
    }

    /// A part of a box that holds all the cells of it that the plane meets.
    pub fn box_met(&self, cells: CellBox) -> CellBox {
        let bounds = Aabb { min: IVec3::from(cells.start).as_dvec3(), max: IVec3::from(cells.end).as_dvec3() };
        let corners: Vec<_> = self.intersect_box(bounds).into_iter().map(|corner| self.point(corner)).collect();
        let min = corners.iter().fold(bounds.max, |min, corner| min.min(corner - 1.0)).max(bounds.min);
        let max = corners.iter().fold(min, |max, corner| max.max(corner + 2.0)).min(bounds.max);
        CellBox { start: min.as_ivec3().into(), end: max.as_ivec3().into() }
    }

    /// The axis that is nearest to the normal.
    pub fn column_axis(&self) -> Axis {
        Axis::dominant(self.normal)
    }

    /// The cells of a box that the plane meets, each with its polygon.
    pub fn polygons(&self, bounds: CellBox) -> impl Iterator<Item = (Cell, Vec<DVec2>)> {
        let polygons = self.nearby_cells(bounds).map(|cell| (cell, self.intersect_box(Aabb::of_cell(cell))));
        polygons.filter(|(_, polygon)| !polygon.is_empty())
    }

    /// The cells of a box that the plane may meet, which are three of each column.
    pub fn nearby_cells(&self, bounds: CellBox) -> impl Iterator<Item = Cell> {
        let axis = self.column_axis();
        let [u, v] = axis.others();
        let columns = bounds.range(v).flat_map(move |at_v| bounds.range(u).map(move |at_u| (at_u, at_v)));
        columns.flat_map(move |(at_u, at_v)| {
            let mut cell = [0; 3];
            cell[u] = at_u;
            cell[v] = at_v;
            let column_foot = centre_of(cell) * (DVec3::ONE - axis.unit_vector());
            let crossing = self.normal.dot(self.origin - column_foot) / self.normal[axis];
            let middle = crossing.floor().clamp(-2.0, 1e6) as i32;
            let layers = (middle - 1).max(bounds.start[axis])..(middle + 2).min(bounds.end[axis]);
            layers.map(move |layer| {
                cell[axis] = layer;
                cell
            })
        })
    }

    /// Draws the cells of the clip region, moved by `shift`. Cells of one colour are merged into one shape.
    pub fn draw_cells(&self, drawing: &mut Drawing, colors: &SectionPalette<'_>, shift: DVec2) {
        let mut cells: Vec<(CellAppearance, Vec<DVec2>)> = Vec::new();
        for (cell, polygon) in self.polygons(colors.scene.clip_region().cells) {
            cells.push((colors.appearance(cell, None), polygon.into_iter().map(|corner| corner + shift).collect()));
        }
        let appearances = || cells.iter().map(|(appearance, _)| appearance);
        let has_color = |cell: &CellAppearance, color| cell.fill.or(cell.tint) == Some(color);

        for color in distinct(appearances().filter_map(|cell| cell.tint), colors.classes.solid) {
            let tinted = cells.iter().filter(|(cell, _)| has_color(cell, color));
            drawing.fill(merge_polygons(tinted.map(|(_, polygon)| polygon)), color);
        }
        // The first colour lies under all solid cells, so that no background shows where two colours meet.
        let fills = distinct(appearances().filter_map(|cell| cell.fill), colors.classes.solid);
        for (index, color) in fills.into_iter().enumerate() {
            let filled = cells.iter().filter(|(cell, _)| has_color(cell, color) || (index == 0 && cell.fill.is_some()));
            drawing.fill(merge_polygons(filled.map(|(_, polygon)| polygon)), color);
        }
        draw_markers(drawing, colors, &cells);
    }
}

pub fn draw_markers(drawing: &mut Drawing, colors: &SectionPalette<'_>, cells: &[(CellAppearance, Vec<DVec2>)]) {
    for color in distinct(cells.iter().filter_map(|(cell, _)| cell.marker), colors.classes.solid) {
        let marked = cells.iter().filter(|(cell, polygon)| cell.marker == Some(color) && !polygon.is_empty());
        drawing.fill(marked.map(|(_, polygon)| marker_outline(polygon)).collect(), color);
    }
}

/// The plane that `slice` draws, if it draws an oblique one.
pub fn oblique_plane(scene: &Scene) -> Option<ObliquePlane> {
    if scene.slices.is_oblique { scene.cut.plane.map(ObliquePlane::new) } else { None }
}

/// The area of a polygon, which is positive if it runs clockwise on the page.
fn signed_area(polygon: &[DVec2]) -> f64 {
    let edges = polygon.iter().zip(polygon.iter().skip(1));
    edges.map(|(from, to)| (from - polygon[0]).perp_dot(to - polygon[0])).sum::<f64>() / 2.0
}

fn mean_corner(polygon: &[DVec2]) -> DVec2 {
    polygon.iter().sum::<DVec2>() / polygon.len() as f64
}

/// A cell's polygon, shrunk to the size of a marker.
fn marker_outline(polygon: &[DVec2]) -> Vec<DVec2> {
    let middle = mean_corner(polygon);
    polygon.iter().map(|&corner| middle.lerp(corner, MARKER_SIDE)).collect()
}

/// A corner in multiples of [`EPSILON`], so that neighbouring polygons agree on it exactly.
type Vertex = [i64; 2];
/// Directed edges, as the ends of the edges that leave each vertex.
type Edges = BTreeMap<Vertex, Vec<Vertex>>;

/// The outlines of polygons without the edges that two of them share, so that no hairline shows there.
fn merge_polygons<'a>(polygons: impl Iterator<Item = &'a Vec<DVec2>>) -> Vec<Vec<DVec2>> {
    let mut edges = Edges::new();
    for polygon in polygons {
        let vertices = || polygon.iter().map(|corner| (corner / EPSILON).round().to_array().map(|part| part as i64));
        for (from, to) in vertices().zip(vertices().cycle().skip(1)) {
            if from != to {
                add_or_cancel_edge(&mut edges, from, to);
            }
        }
    }
    // As many edges leave each vertex as reach it, so a walk can end only where it began.
    let mut outlines = Vec::new();
    let starts: Vec<_> = edges.keys().copied().collect();
    for start in starts {
        let walk = std::iter::successors(Some(start), |vertex| edges.get_mut(vertex)?.pop());
        let outline: Vec<_> = walk.map(|[x, y]| DVec2::new(x as f64, y as f64) * EPSILON).collect();
        if outline.len() > 3 {
            outlines.push(outline);
        }
    }
    outlines
}

/// Adds an edge, unless the opposite edge is there, in which case the two cancel.
fn add_or_cancel_edge(edges: &mut Edges, from: Vertex, to: Vertex) {
    if let Some(ends) = edges.get_mut(&to)
        && let Some(opposite) = ends.iter().position(|&end| end == from)
    {
        ends.swap_remove(opposite);
        if ends.is_empty() {
            edges.remove(&to);
        }
    } else {
        edges.entry(from).or_default().push(to);
    }
}
