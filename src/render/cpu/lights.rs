//! The light that falls on a point, and the tints that it gives. [`lighting`] describes the model.

use fearless_simd::prelude::*;
use glam::{DVec3, Vec3};

use super::simd::{Float, Float3, Int3, Mask, Vector3, choose, exp, masked, one_minus, per_axis};
use super::surface::{Quadrant, Surface};
use super::traversal::{Hit, Tracer};
use crate::maze::BitVolume;
use crate::render::lighting;

const MIN_GAP: f32 = lighting::MIN_SURFACE_DISTANCE as f32;

/// How much of the directional light a face gets.
#[inline(always)]
pub fn directional_light<S: Simd>(normal: Int3<S>) -> Float<S> {
    let positive = lighting::LIGHT_ON_POSITIVE_FACES.as_vec3();
    let negative = lighting::LIGHT_ON_NEGATIVE_FACES.as_vec3();
    let by_axis = per_axis!(|axis| choose(normal[axis].simd_gt(0), positive[axis], negative[axis]));
    normal[0].simd_eq(0).select(normal[1].simd_eq(0).select(by_axis[2], by_axis[1]), by_axis[0])
}

/// How much of the directional light a plane at any angle gets.
pub fn directional_light_on_plane(normal: Vec3) -> f32 {
    let normal = normal.as_dvec3().normalize();
    let is_positive = normal.cmpgt(DVec3::ZERO);
    let by_axis = DVec3::select(is_positive, lighting::LIGHT_ON_POSITIVE_FACES, lighting::LIGHT_ON_NEGATIVE_FACES);
    by_axis.dot(normal * normal) as f32
}

/// The fraction of the light that the neighbouring cubes leave to a point.
#[inline(always)]
pub fn ambient_occlusion<S: Simd, const IS_THIN: bool>(quadrant: &Quadrant<S>, surface: &Surface<S>) -> Float<S> {
    const STRENGTH: f32 = lighting::OCCLUSION_STRENGTH as f32;
    let [along_u, along_v] = surface.from_centre;
    let to_next_core = one_minus(quadrant.half_side);
    let [to_u, to_v] = if IS_THIN { [to_next_core - along_u, to_next_core - along_v] } else { surface.to_edges };
    let u_nearness = nearness(to_u);
    let v_nearness = nearness(to_v);
    let by_u = masked(quadrant.rises[0], u_nearness * STRENGTH);
    let by_v = masked(quadrant.rises[1], v_nearness * STRENGTH);
    let by_corner = masked(quadrant.corner_rises, u_nearness * STRENGTH * v_nearness);
    let unoccluded = one_minus(by_u) * one_minus(by_v) * one_minus(by_corner);
    if !IS_THIN {
        return unoccluded;
    }
    let core_nearness = nearness(along_u.max(along_v) - quadrant.half_side);
    unoccluded * one_minus(masked(quadrant.core_rises, core_nearness * STRENGTH))
}

/// From 1 at an occluder down to 0 half a cell from it.
#[inline(always)]
fn nearness<S: Simd>(distance: Float<S>) -> Float<S> {
    let linear = one_minus(distance * 2.0).max(0.0);
    linear * linear
}

/// The light from outside, which fades with depth beneath the surface.
#[inline(always)]
pub fn sky_light<S: Simd>(
    tracer: &Tracer<'_>,
    hollows: Option<&BitVolume>,
    falloff: f32,
    quadrant: &Quadrant<S>,
    point: Float3<S>,
) -> Float<S> {
    /// Light that has faded by the exponential of this changes no pixel.
    const DARK_EXPONENT: f32 = 12.0;
    let mut closeness = closeness_to_surface(tracer, point);
    if let Some(hollows) = hollows {
        let Quadrant { hit: Hit { is_hit, is_marker, cell, .. }, normal, .. } = *quadrant;
        // A whole cube's face is lit from the cell that it looks into.
        let looks_out = is_hit & !is_marker & Mask::splat(is_hit.token(), !tracer.is_thin());
        let cell = cell + normal.masked(Vector3([looks_out; 3]));
        closeness += closeness_to_hollows_out_of_line(tracer, hollows, is_hit, cell, point);
    }
    if closeness.simd_lt((falloff / DARK_EXPONENT).powi(2)).all_true() {
        return Float::splat(closeness.simd, lighting::SKY_LIGHT_MIN as f32);
    }
    let depth = closeness.sqrt().recip();
    exp(depth * -falloff) * lighting::SKY_LIGHT_RANGE as f32 + lighting::SKY_LIGHT_MIN as f32
}

/// Few mazes have hollows, so this code is kept out of the loop that draws the others.
#[cold]
#[inline(never)]
fn closeness_to_hollows_out_of_line<S: Simd>(
    tracer: &Tracer<'_>,
    hollows: &BitVolume,
    is_hit: Mask<S>,
    cell: Int3<S>,
    point: Float3<S>,
) -> Float<S> {
    is_hit.token().vectorize(
        #[inline(always)]
        || closeness_to_hollows(tracer, hollows, is_hit, cell, point),
    )
}

/// As [`closeness_to_surface`], for the nearest lit hollow in each of the six directions from a point's cell.
#[inline(always)]
fn closeness_to_hollows<S: Simd>(
    Tracer { cells, camera, .. }: &Tracer<'_>,
    hollows: &BitVolume,
    is_hit: Mask<S>,
    cell: Int3<S>,
    point: Float3<S>,
) -> Float<S> {
    const REACH: i32 = lighting::HOLLOW_LIGHT_REACH as i32;
    let simd = point[0].simd;
    let is_in_hollow = cells.address(cell, is_hit & cells.is_in_maze(cell)).read(hollows);
    let mut closeness = masked(is_in_hollow, Float::splat(simd, (MIN_GAP * MIN_GAP).recip()));
    let is_shaded = is_hit & !is_in_hollow;
    if !is_shaded.any_true() {
        return closeness;
    }
    let within_cell = point - camera.corner(cell);
    for axis in 0..3 {
        for (sign, to_boundary) in [(-1, within_cell[axis]), (1, one_minus(within_cell[axis]))] {
            let mut gap = Float::splat(simd, REACH as f32);
            for steps in (1..=REACH).rev() {
                let mut other = cell;
                other.0[axis] += sign * steps;
                let is_hollow = cells.address(other, is_shaded & cells.is_in_maze(other)).read(hollows);
                gap = is_hollow.select((to_boundary + (steps - 1) as f32).max(MIN_GAP), gap);
            }
            closeness += (gap * gap).recip() - ((REACH * REACH) as f32).recip();
        }
    }
    closeness
}

/// The sum of a point's inverse square distances to the sides of the clip region. Its inverse square root is a smooth
/// minimum of the distances, where the true minimum would have a crease.
#[inline(always)]
fn closeness_to_surface<S: Simd>(Tracer { cells, camera, .. }: &Tracer<'_>, point: Float3<S>) -> Float<S> {
    let simd = point[0].simd;
    let [box_min, box_max] = camera.clip_box;
    let to_min = point - Float3::splat(simd, box_min);
    let to_max = Float3::splat(simd, box_max) - point;
    let gaps = per_axis!(|axis| to_min[axis].min(to_max[axis]).max(MIN_GAP));
    let mut closeness = per_axis!(|axis| (gaps[axis] * gaps[axis]).recip()).sum();
    if cells.is_box {
        return closeness;
    }
    if let Some(plane @ [nx, ny, nz, _]) = cells.clip.plane {
        let gap = camera.distance_behind_plane(plane, point).max(MIN_GAP);
        closeness += Float::splat(simd, Vec3::new(nx, ny, nz).length_squared()) / (gap * gap);
    }
    if let Some([box_min, box_max]) = camera.cutaway {
        let beyond = per_axis!(|axis| (point[axis] - box_max[axis]).max(-point[axis] + box_min[axis]).max(0.0));
        closeness += beyond.dot(beyond).max(MIN_GAP * MIN_GAP).recip();
    }
    closeness
}

/// The light from the camera, whose brightness is from 0 to 1.
#[inline(always)]
pub fn headlight<S: Simd>(brightness: f32, surface: &Surface<S>) -> Float<S> {
    let attenuation = surface.distance * surface.distance * lighting::HEADLIGHT_ATTENUATION as f32 + 1.0;
    let diffuse = surface.n_dot_v * lighting::HEADLIGHT_DIFFUSE as f32;
    (diffuse + lighting::HEADLIGHT_AMBIENT as f32) * brightness / attenuation
}

/// Shadows are cool.
#[inline(always)]
pub fn shadow_tint<S: Simd>(light: Float<S>) -> Float3<S> {
    Float3::splat(light.simd, lighting::SHADOW_TINT.as_vec3())
        .lerp(Float3::splat(light.simd, Vec3::ONE), light.min(1.0))
}

/// The headlight is warm.
#[inline(always)]
pub fn headlight_tint<S: Simd>(light: Float<S>) -> Float3<S> {
    let tint = Float3::splat(light.simd, lighting::HEADLIGHT_TINT.as_vec3());
    Float3::splat(light.simd, Vec3::ONE).lerp(tint, light.min(1.0))
}
