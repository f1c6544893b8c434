//! Packets of camera rays, and their intersections with boxes (slab tests). A depth is measured along the camera's
//! axis.
//!
//! This is the counterpart of `shaders/draw/ray.wgsl`. It has the same arithmetic and breaks ties in the same way: of
//! two planes at one depth, a ray crosses that of the lower axis first.

use fearless_simd::prelude::*;
use glam::{IVec3, Vec2, Vec3};

use super::simd::{Float, Float3, Int, Int3, Mask, Mask3, Vector3, one_minus, per_axis};
use crate::geometry::Aabb;
use crate::scene::ClipRegion;
use crate::scene::layout::ViewTransform;

/// A smaller component of a direction counts as zero, and is replaced by this so that one can divide by it.
const EPSILON: f32 = 1e-12;

/// A view in single precision. Positions are relative to the cell `base`, near the camera, which keeps them exact in
/// the largest maze.
#[derive(Clone, Copy)]
pub struct Camera {
    pub base: IVec3,
    pub origin: Vec3,
    right: Vec3,
    up: Vec3,
    pub forward: Vec3,
    pub is_perspective: bool,
    /// The sample that `forward` points at.
    centre: Vec2,
    /// The width of a sample in cells; in perspective, at a depth of one cell.
    pub sample_size: f32,
    /// The depth at which rays start.
    pub ray_start: f32,
    /// The corners of the clip box.
    pub clip_box: [Vec3; 2],
    /// The corners of the box that is removed from it.
    pub cutaway: Option<[Vec3; 2]>,
    /// A bound on the rounding error of a point of a ray within the clip box, in cells.
    pub rounding_error: f32,
}

#[derive(Clone, Copy)]
pub struct Ray<S: Simd> {
    pub origin: Float3<S>,
    pub direction: Float3<S>,
    pub inverse_direction: Float3<S>,
}

/// The depths at which a ray crosses a box's near and far planes.
pub struct Crossings<S: Simd> {
    pub near: Float3<S>,
    pub far: Float3<S>,
}

/// The range of depths in which a ray can meet cells of the clip region.
#[derive(Clone, Copy)]
pub struct Span<S: Simd> {
    pub start: Float<S>,
    pub end: Float<S>,
    /// The axis of the face that the ray enters by. None is set if it enters by the plane or starts inside.
    pub entry_axis: Mask3<S>,
    pub starts_inside: Mask<S>,
}

impl Camera {
    /// The camera of an image with this many samples along each side of a pixel.
    pub fn new(view: &ViewTransform, clip: &ClipRegion, samples: u32) -> Self {
        let base = clip.bounds().nearest_point(view.origin).floor();
        let bounds = clip.bounds();
        let image_radius = view.centre.length() * view.pixel_size;
        let largest_coordinate = view.origin.distance(bounds.centre()) + bounds.size().length() + image_radius;
        let corners = |bounds: Aabb| [bounds.min, bounds.max].map(|corner| (corner - base).as_vec3());
        Self {
            base: base.as_ivec3(),
            origin: (view.origin - base).as_vec3(),
            right: view.right.as_vec3(),
            up: view.up.as_vec3(),
            forward: view.forward.as_vec3(),
            is_perspective: view.is_perspective,
            centre: (view.centre * f64::from(samples)).as_vec2(),
            sample_size: (view.pixel_size / f64::from(samples)) as f32,
            ray_start: view.ray_start() as f32,
            clip_box: corners(bounds),
            cutaway: clip.cutaway.map(Aabb::from).map(corners),
            rounding_error: 4.0 * f32::EPSILON * largest_coordinate as f32,
        }
    }

    /// The rays through points of the image, which are measured in samples. This must match [`ViewTransform::ray`].
    #[inline(always)]
    pub fn ray<S: Simd>(&self, x: Float<S>, y: Float<S>) -> Ray<S> {
        let simd = x.simd;
        let across = (x - self.centre.x) * self.sample_size;
        let down = (y - self.centre.y) * self.sample_size;
        let sideways = Float3::splat(simd, self.right) * across - Float3::splat(simd, self.up) * down;
        let mut origin = Float3::splat(simd, self.origin);
        let mut direction = Float3::splat(simd, self.forward);
        if self.is_perspective {
            direction = direction + sideways;
        } else {
            origin = origin + sideways;
        }

        let is_parallel = per_axis!(|axis| direction[axis].abs().simd_lt(EPSILON));
        if is_parallel.any().any_true() {
            direction = per_axis!(|axis| is_parallel[axis].select(Float::splat(simd, EPSILON), direction[axis]));
            // A ray that lies in a plane between cells is moved off it.
            let lies_in_plane = is_parallel & per_axis!(|axis| origin[axis].simd_eq(origin[axis].floor()));
            let moved = per_axis!(|axis| origin[axis] + 1e-5 + origin[axis].abs() * 2e-7);
            origin = per_axis!(|axis| lies_in_plane[axis].select(moved[axis], origin[axis]));
        }
        Ray { origin, direction, inverse_direction: per_axis!(|axis| direction[axis].recip()) }
    }

    /// The position of a corner of the grid.
    #[inline(always)]
    pub fn corner<S: Simd>(&self, cell: Int3<S>) -> Float3<S> {
        (cell - Int3::splat(cell[0].simd, self.base)).to_float()
    }

    /// The crossings of a cell's cube, with each face moved in by `inset`.
    #[inline(always)]
    pub fn cell_crossings<S: Simd>(&self, ray: &Ray<S>, cell: Int3<S>, inset: Float<S>) -> Crossings<S> {
        let corner = self.corner(cell);
        ray.box_crossings(per_axis!(|axis| corner[axis] + inset), per_axis!(|axis| corner[axis] + one_minus(inset)))
    }

    /// How far a point lies on the shown side of a clip plane, times the length of the plane's normal.
    #[inline(always)]
    pub fn distance_behind_plane<S: Simd>(&self, [nx, ny, nz, distance]: [f32; 4], point: Float3<S>) -> Float<S> {
        let simd = point[0].simd;
        let normal = Vec3::new(nx, ny, nz);
        Float::splat(simd, distance - normal.dot(self.base.as_vec3())) - point.dot(Float3::splat(simd, normal))
    }

    /// The part of a ray that lies in the clip region. Traversal starts there, so space that is cut away costs nothing.
    #[inline(always)]
    pub fn clip_span<S: Simd>(&self, ray: &Ray<S>, clip: &ClipRegion) -> Span<S> {
        let simd = ray.origin[0].simd;
        let [box_min, box_max] = self.clip_box;
        let Crossings { near, far } = ray.box_crossings(Float3::splat(simd, box_min), Float3::splat(simd, box_max));
        let mut start = near.max_element();
        let mut end = far.min_element();
        let mut enters_by_box = Mask::splat(simd, true);
        if let Some(plane @ [nx, ny, nz, _]) = clip.plane {
            let normal = Vec3::new(nx, ny, nz);
            // The plane clips cells by their centres, so a corner may reach past it.
            let margin = 0.6 * normal.abs().element_sum();
            let gap = self.distance_behind_plane(plane, ray.origin) + margin;
            let rate = ray.direction.dot(Float3::splat(simd, normal));
            let crossing = gap / rate.abs().simd_lt(EPSILON).select(Float::splat(simd, EPSILON), rate);
            let leaves = rate.simd_gt(-EPSILON);
            end = leaves.select(end.min(crossing), end);
            enters_by_box = leaves | crossing.simd_le(start);
            start = enters_by_box.select(start, crossing);
        }
        let starts_inside = start.simd_lt(self.ray_start);
        let entry_axis = last_axis(near) & Vector3([enters_by_box & !starts_inside; 3]);
        let span = Span { start: start.max(self.ray_start), end, entry_axis, starts_inside };
        match self.cutaway {
            Some(cutaway) => span.without_start_in(ray, cutaway),
            None => span,
        }
    }

    /// The cell of the clip box that is nearest to a point.
    #[inline(always)]
    pub fn nearest_cell<S: Simd>(&self, point: Float3<S>) -> Int3<S> {
        let [box_min, box_max] = self.clip_box;
        let corner = per_axis!(|axis| point[axis].min(box_max[axis] - 0.5).max(box_min[axis]).floor());
        per_axis!(|axis| corner[axis].to_int::<Int<S>>() + self.base[axis])
    }
}

impl<S: Simd> Span<S> {
    /// Where the span starts in a box, it starts as the ray leaves that box instead.
    #[inline(always)]
    fn without_start_in(self, ray: &Ray<S>, [box_min, box_max]: [Vec3; 2]) -> Self {
        let simd = self.end.simd;
        let Crossings { near, far } = ray.box_crossings(Float3::splat(simd, box_min), Float3::splat(simd, box_max));
        let is_in_box = near.max_element().simd_le(self.start) & self.start.simd_lt(far.min_element());
        let exit_axis = first_axis(far);
        Self {
            start: is_in_box.select(far.min_element(), self.start),
            end: self.end,
            entry_axis: per_axis!(|axis| is_in_box.select(exit_axis[axis], self.entry_axis[axis])),
            starts_inside: self.starts_inside & !is_in_box,
        }
    }
}

impl<S: Simd> Ray<S> {
    #[inline(always)]
    pub fn at(&self, depth: Float<S>) -> Float3<S> {
        self.origin + self.direction * depth
    }

    /// The step from one cell to the next along each axis: 1 or -1.
    #[inline(always)]
    pub fn stride(&self) -> Int3<S> {
        per_axis!(|axis| self.direction[axis].simd_lt(0.0).to_vector() | 1)
    }

    /// The corner by which the ray approaches a cube whose faces lie `inset` inside the cell at the origin.
    #[inline(always)]
    pub fn near_corner(&self, inset: Float<S>) -> Float3<S> {
        per_axis!(|axis| self.direction[axis].simd_lt(0.0).select(one_minus(inset), inset))
    }

    /// The corner that is opposite [`Self::near_corner`].
    #[inline(always)]
    pub fn far_corner(&self, inset: Float<S>) -> Float3<S> {
        per_axis!(|axis| self.direction[axis].simd_lt(0.0).select(inset, one_minus(inset)))
    }

    /// The depths at which the ray crosses the three planes through a point.
    #[inline(always)]
    pub fn plane_crossings(&self, point: Float3<S>) -> Float3<S> {
        (point - self.origin) * self.inverse_direction
    }

    #[inline(always)]
    fn box_crossings(&self, box_min: Float3<S>, box_max: Float3<S>) -> Crossings<S> {
        let to_min = self.plane_crossings(box_min);
        let to_max = self.plane_crossings(box_max);
        let near = per_axis!(|axis| to_min[axis].min(to_max[axis]));
        let far = per_axis!(|axis| to_min[axis].max(to_max[axis]));
        Crossings { near, far }
    }
}

/// The axis that is crossed first, given the depth of each crossing.
#[inline(always)]
pub fn first_axis<S: Simd>(Vector3([x, y, z]): Float3<S>) -> Mask3<S> {
    let is_x = x.simd_le(y.min(z));
    let is_y = !is_x & y.simd_le(z);
    Vector3([is_x, is_y, !(is_x | is_y)])
}

/// The axis that is crossed last, given the depth of each crossing.
#[inline(always)]
pub fn last_axis<S: Simd>(Vector3([x, y, z]): Float3<S>) -> Mask3<S> {
    let is_z = z.simd_ge(x.max(y));
    let is_y = !is_z & y.simd_ge(x);
    Vector3([!(is_y | is_z), is_y, is_z])
}

/// Which of these crossings come before one at `depth`. At the same depth, those do that are set in `wins_tie`.
#[inline(always)]
pub fn precede<S: Simd>(depths: Float3<S>, depth: Float<S>, wins_tie: Mask3<S>) -> Mask3<S> {
    per_axis!(|axis| depths[axis].simd_lt(depth) | (depths[axis].simd_eq(depth) & wins_tie[axis]))
}

/// The axes that are lower than the one that is set, or all of them if none is.
#[inline(always)]
pub fn lower_axes<S: Simd>(Vector3([x, y, z]): Mask3<S>) -> Mask3<S> {
    Vector3([!x, !(x | y), !(x | y | z)])
}
