//! The floor of a 2D maze. It is the counterpart of `ground_color` in `shaders/draw/shade.wgsl`.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::ray::{Camera, Ray};
use super::simd::{Float3, Int, choose, masked};
use crate::render::lighting::{CUE_DARK_TILE, GROUND_COLOR, GROUND_FADE};

/// The background, with the floor over it where each ray meets that.
#[inline(always)]
pub fn ground_color<S: Simd>(camera: &Camera, ray: &Ray<S>, opacity: f32, background: Vec3) -> Float3<S> {
    let simd = ray.origin[0].simd;
    let [box_min, box_max] = camera.clip_box;
    let depth = (-ray.origin[2] + box_max.z) * ray.inverse_direction[2];
    let offset = ray.direction * depth;
    let point = ray.origin + offset;
    let mut is_on_floor = ray.direction[2].simd_gt(0.0) & depth.simd_gt(0.0);
    let mut cell_sum = Int::splat(simd, camera.base.x + camera.base.y);
    for axis in 0..2 {
        is_on_floor &= point[axis].simd_ge(box_min[axis]) & point[axis].simd_lt(box_max[axis]);
        cell_sum += masked(is_on_floor, point[axis]).floor().to_int::<Int<S>>();
    }
    let tile = choose((cell_sum & 1).simd_eq(1), CUE_DARK_TILE as f32, 1.0);
    let opacity = masked(is_on_floor, (offset.dot(offset) * GROUND_FADE as f32 + 1.0).recip() * opacity);
    Float3::splat(simd, background).lerp(Float3::splat(simd, GROUND_COLOR.as_vec3()) * tile, opacity)
}
