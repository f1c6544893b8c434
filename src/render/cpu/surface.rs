//! The geometry that shading needs: the point of a face that a ray has hit, and the cubes around it.

use fearless_simd::prelude::*;

use super::cells::Cells;
use super::ray::Ray;
use super::simd::{Float, Float3, Int3, Mask, Mask3, choose, per_axis};
use super::traversal::{Hit, Tracer};
use crate::render::lighting::MARKER_INSET;

/// The quarter of a face that lies at one of its corners. Only the two edges there, and the corner between them, can
/// affect its points. Of a thin cell, it is the quarter of the core's face with the arms and the plate beyond it.
#[derive(Clone, Copy)]
pub struct Quadrant<S: Simd> {
    pub hit: Hit<S>,
    /// The step from the face's cell to the one that it looks into.
    pub normal: Int3<S>,
    pub half_side: Float<S>,
    /// The centre of the cell.
    centre: Float3<S>,
    /// The steps toward the two edges.
    pub toward_edges: [Int3<S>; 2],
    /// Whether a cube rises in front of the face at each edge, near enough to shade it.
    pub rises: [Mask<S>; 2],
    /// Whether one rises only at the corner between the edges.
    pub corner_rises: Mask<S>,
    /// Whether an arm rises from the core of a thin cell.
    pub core_rises: Mask<S>,
}

/// A point of a quadrant, as the camera sees it.
#[derive(Clone, Copy)]
pub struct Surface<S: Simd> {
    pub point: Float3<S>,
    pub depth: Float<S>,
    /// The distance from the camera, in cells.
    pub distance: Float<S>,
    pub n_dot_v: Float<S>,
    /// The distances from the centre toward the quadrant's two edges, in cells.
    pub from_centre: [Float<S>; 2],
    /// The distances to those edges, in cells.
    pub to_edges: [Float<S>; 2],
}

impl<S: Simd> Quadrant<S> {
    /// The quadrant of a face that holds a point.
    #[inline(always)]
    pub fn new<const IS_THIN: bool>(tracer: &Tracer<'_>, hit: Hit<S>, normal: Int3<S>, point: Float3<S>) -> Self {
        let Tracer { cells, camera, thickness, .. } = tracer;
        let corner = camera.corner(hit.cell);
        let centre = per_axis!(|axis| corner[axis] + 0.5);
        let toward = per_axis!(|axis| point[axis].simd_le(centre[axis]).to_vector() | 1);
        let u_axis = hit.axis.next_axis();
        let v_axis = u_axis.next_axis();
        let u = toward.masked(u_axis);
        let v = toward.masked(v_axis);
        let front = hit.cell + normal;
        let is_cube = is_cube(&hit);
        let clear = Mask::splat(point[0].simd, false);
        let mut rises = [clear; 2];
        let mut corner_rises = clear;
        let mut core_rises = clear;
        if !IS_THIN {
            rises = [cells.is_solid(front + u, is_cube), cells.is_solid(front + v, is_cube)];
            corner_rises = cells.is_solid(front + u + v, is_cube) & !(rises[0] | rises[1]);
        } else {
            // Ambient occlusion reaches half a cell, so the next cores do not shade a core that is at most that thick.
            let is_beyond_core = per_axis!(|axis| !hit.side[axis].simd_eq(0));
            let is_near =
                per_axis!(|axis| is_cube & (is_beyond_core[axis] | Mask::splat(clear.token(), *thickness > 0.5)));
            let [near_u, near_v] = [(is_near & u_axis).any(), (is_near & v_axis).any()];
            if (near_u | near_v).any_true() {
                core_rises = cells.is_solid(front, is_cube);
                let toward_nearer = per_axis!(|axis| near_u.select(u[axis], v[axis]));
                let nearer_rises = cells.is_solid(front + toward_nearer, near_u | near_v);
                rises = [nearer_rises & near_u, nearer_rises & !near_u];
            }
            if (near_u & near_v).any_true() {
                rises[1] |= cells.is_solid(front + v, near_u & near_v);
                corner_rises = cells.is_solid(front + u + v, near_u & near_v) & !(rises[0] | rises[1]);
            }
        }
        let half_side = choose(hit.is_marker, 0.5 - MARKER_INSET as f32, if IS_THIN { thickness / 2.0 } else { 0.5 });
        Self { hit, normal, half_side, centre, toward_edges: [u, v], rises, corner_rises, core_rises }
    }

    /// Whether the surface goes on flat beyond one of the two edges.
    #[inline(always)]
    pub fn is_flat_beyond<const IS_THIN: bool>(&self, edge: usize, cells: &Cells<'_>) -> Mask<S> {
        let Hit { cell, side, .. } = self.hit;
        let toward = self.toward_edges[edge];
        if !IS_THIN {
            return cells.is_solid(cell + toward, is_cube(&self.hit)) & !self.rises[edge];
        }
        // The edge lies between an inner and an outer part, and nothing can rise from the outer one alone.
        let inner = side.masked(per_axis!(|axis| toward[axis].simd_eq(0)));
        let has_outer = cells.has_part(cell, inner + toward, is_cube(&self.hit));
        let may_rise = has_outer & self.core_rises;
        if may_rise.any_true() { has_outer & !cells.has_part(cell, inner + self.normal, may_rise) } else { has_outer }
    }

    /// Whether the face belongs to a cell's core or marker, rather than to an arm or a plate.
    #[inline(always)]
    pub fn is_on_core(&self) -> Mask<S> {
        per_axis!(|axis| self.hit.side[axis].simd_eq(0)).all()
    }

    /// Whether the face lies on the boundary of a thin cell, as only one that a cut has made does.
    #[inline(always)]
    pub fn is_cut_face(&self) -> Mask<S> {
        per_axis!(|axis| self.hit.axis[axis] & !self.hit.side[axis].simd_eq(0)).any()
    }

    /// The point where a ray meets the quadrant.
    #[inline(always)]
    pub fn surface_along(&self, ray: &Ray<S>) -> Surface<S> {
        let depth = self.hit.depth(ray);
        let mut surface = self.surface_at(ray.at(depth), depth, ray.direction);
        surface.distance *= depth;
        surface
    }

    /// A point of the quadrant, which lies at `from_camera` from the camera.
    #[inline(always)]
    pub fn surface_at(&self, point: Float3<S>, depth: Float<S>, from_camera: Float3<S>) -> Surface<S> {
        let from_centre = point - self.centre;
        let u_axis = self.hit.axis.next_axis();
        let along_u = from_centre.component(u_axis).abs();
        let along_v = from_centre.component(u_axis.next_axis()).abs();
        let to_edges = [(self.half_side - along_u).abs(), (self.half_side - along_v).abs()];
        let distance = from_camera.dot(from_camera).sqrt();
        let n_dot_v = from_camera.component(self.hit.axis).abs() / distance;
        Surface { point, depth, distance, n_dot_v, from_centre: [along_u, along_v], to_edges }
    }
}

/// The lanes whose faces can touch another cube, which a marker's cannot.
#[inline(always)]
fn is_cube<S: Simd>(hit: &Hit<S>) -> Mask<S> {
    hit.is_hit & !hit.is_marker
}

/// The normal of the face across an axis that is turned toward the ray.
#[inline(always)]
pub fn face_normal<S: Simd>(ray: &Ray<S>, is_axis: Mask3<S>) -> Int3<S> {
    let stride = ray.stride();
    per_axis!(|axis| -stride[axis]).masked(is_axis)
}
