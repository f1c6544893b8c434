//! The geometry that shading needs: the point of a face that a ray has hit, and the cubes around it.

use fearless_simd::prelude::*;

use super::cells::Cells;
use super::ray::{Camera, Ray};
use super::simd::{Float, Float3, Int3, Mask, Mask3, choose, masked, per_axis};
use super::traversal::Hit;
use crate::render::lighting::MARKER_INSET;

/// A point on a face, as the camera sees it.
#[derive(Clone, Copy)]
pub struct Surface<S: Simd> {
    pub hit: Hit<S>,
    /// The step from the face's cell to the one that it looks into.
    pub normal: Int3<S>,
    pub point: Float3<S>,
    pub depth: Float<S>,
    /// The distance from the camera, in cells.
    pub distance: Float<S>,
    pub n_dot_v: Float<S>,
    pub half_side: Float<S>,
    /// The steps toward the face's two nearest edges. Only they, and the corner between them, can affect the point.
    toward_edges: [Int3<S>; 2],
    /// The distances to those two edges, in cells.
    pub to_edges: [Float<S>; 2],
}

/// The cubes that rise in front of a face, at its two nearest edges.
pub struct Occluders<S: Simd> {
    pub at_edges: [Mask<S>; 2],
    /// Whether one rises only at the corner between the edges.
    pub at_corner: Mask<S>,
}

impl<S: Simd> Surface<S> {
    /// The point where a ray meets the face that it has hit.
    #[inline(always)]
    pub fn of_ray(camera: &Camera, ray: &Ray<S>, hit: Hit<S>) -> Self {
        let depth = hit_depth(camera, ray, &hit);
        let mut surface = Self::at(camera, hit, face_normal(ray, hit.axis), ray.at(depth), ray.direction);
        surface.depth = depth;
        surface.distance *= depth;
        surface
    }

    /// A point of a face, which lies at `from_camera` from the camera.
    #[inline(always)]
    pub fn at(camera: &Camera, hit: Hit<S>, normal: Int3<S>, point: Float3<S>, from_camera: Float3<S>) -> Self {
        let corner = camera.corner(hit.cell);
        let from_centre = per_axis!(|axis| point[axis] - corner[axis] - 0.5);
        let toward = per_axis!(|axis| from_centre[axis].simd_le(0.0).to_vector() | 1);
        let half_side = half_side(&hit);
        let u_axis = hit.axis.next_axis();
        let v_axis = u_axis.next_axis();
        let distance = from_camera.dot(from_camera).sqrt();
        Self {
            hit,
            normal,
            point,
            depth: from_camera.dot(Float3::splat(distance.simd, camera.forward)),
            distance,
            n_dot_v: from_camera.component(hit.axis).abs() / distance,
            half_side,
            toward_edges: [toward.masked(u_axis), toward.masked(v_axis)],
            to_edges: [
                (half_side - from_centre.component(u_axis).abs()).max(0.0),
                (half_side - from_centre.component(v_axis).abs()).max(0.0),
            ],
        }
    }

    /// The cell that the face looks into.
    #[inline(always)]
    pub fn front(&self) -> Int3<S> {
        self.hit.cell + self.normal
    }

    /// The lanes whose faces can touch another cube, which a marker's cannot.
    #[inline(always)]
    fn is_cube(&self) -> Mask<S> {
        self.hit.is_hit & !self.hit.is_marker
    }

    #[inline(always)]
    pub fn occluders(&self, cells: &Cells<'_>) -> Occluders<S> {
        let [u, v] = self.toward_edges;
        let front = self.front();
        let at_edges = [cells.is_solid(front + u, self.is_cube()), cells.is_solid(front + v, self.is_cube())];
        let at_corner = cells.is_solid(front + u + v, self.is_cube()) & !(at_edges[0] | at_edges[1]);
        Occluders { at_edges, at_corner }
    }

    /// Whether the surface goes on flat beyond one of the two nearest edges.
    #[inline(always)]
    pub fn is_flat_beyond(&self, edge: usize, cells: &Cells<'_>, occluders: &Occluders<S>) -> Mask<S> {
        cells.is_solid(self.hit.cell + self.toward_edges[edge], self.is_cube()) & !occluders.at_edges[edge]
    }
}

/// The normal of the face across an axis that is turned toward the ray.
#[inline(always)]
pub fn face_normal<S: Simd>(ray: &Ray<S>, is_axis: Mask3<S>) -> Int3<S> {
    let stride = ray.stride();
    per_axis!(|axis| -stride[axis]).masked(is_axis)
}

#[inline(always)]
fn half_side<S: Simd>(hit: &Hit<S>) -> Float<S> {
    choose(hit.is_marker, 0.5 - MARKER_INSET as f32, 0.5)
}

/// The depth at which a ray meets the face that it has hit, or zero if it has hit none.
#[inline(always)]
pub fn hit_depth<S: Simd>(camera: &Camera, ray: &Ray<S>, hit: &Hit<S>) -> Float<S> {
    let corner = camera.corner(hit.cell);
    let half_side = half_side(hit);
    let face = per_axis!(|axis| corner[axis] + 0.5 - half_side.copysign(ray.direction[axis]));
    masked(hit.is_hit, ray.plane_crossings(face).component(hit.axis))
}
