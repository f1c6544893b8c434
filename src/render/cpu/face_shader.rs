//! The colours and lines of single faces, for vector figures. They come from the [`Shader`] that shades pixels, with
//! one point in a packet.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use glam::{DVec3, Vec3};

use super::face::{Face, MazeView};
use super::shading::Shader;
use super::simd::{Float, Float3, Int3, Mask, large_step, per_axis, vectorize};
use super::traversal::{Hit, Tracer};
use crate::axis::Axis;
use crate::geometry::centre_of;
use crate::render::highlights::SurfaceVolumes;
use crate::render::lighting::{EDGE_DARKENING, FLAT_EDGE_DARKENING};
use crate::scene::Rgb;

/// Shades the faces of one view.
pub struct FaceShader<'a> {
    shader: Shader<'a>,
    /// The camera's position.
    origin: DVec3,
}

/// The lines on a face.
pub struct FaceLines {
    /// Whether the face has the frame of a mark.
    pub has_frame: bool,
    /// How much the line along each edge darkens it, in the order of [`Face::edge_middles`].
    pub edge_strengths: [f64; 4],
    /// The width of those lines, in cells.
    pub edge_width: f64,
    /// The visibility of lines, from 1 down to 0 where cells are too small for them.
    pub visibility: f64,
}

impl<'a> FaceShader<'a> {
    pub fn new(MazeView { solid, view }: MazeView<'a>, surface_volumes: &'a SurfaceVolumes) -> Self {
        Self { shader: Shader::new(solid.scene, solid.maze, None, surface_volumes, view, 1), origin: view.origin }
    }

    /// The colour of a point. `whitening` is for a mark's frame and `darkening` for an edge line, each from 0 to 1.
    pub fn color_at(&self, face: &Face, point: DVec3, whitening: f64, darkening: f64) -> Rgb {
        to_rgb(self.shade(face, point, [whitening, darkening]).color)
    }

    /// The colour of a marked face that shows through walls.
    pub fn xray_color(&self, face: &Face) -> Rgb {
        to_rgb(self.shade(face, face.centre(), [0.0; 2]).xray_color)
    }

    pub fn lines(&self, face: &Face) -> FaceLines {
        /// An edge that is further than this from the planes of a core only divides the surface in pieces.
        const MAX_DISTANCE: f64 = 1e-4;
        let centre = self.shade(face, face.centre(), [0.0; 2]);
        let edge_strengths = face.edge_middles().map(|middle| {
            let across = Axis::dominant(middle - face.centre());
            let from_centre = (middle - centre_of(face.part.cell))[across].abs();
            if (from_centre - centre.half_side).abs() > MAX_DISTANCE {
                return 0.0;
            }
            let is_first_edge = across as usize == (face.axis as usize + 1) % 3;
            let is_flat = self.shade(face, middle, [0.0; 2]).is_flat[if is_first_edge { 0 } else { 1 }];
            centre.visibility * if is_flat { FLAT_EDGE_DARKENING } else { EDGE_DARKENING }
        });
        FaceLines {
            has_frame: centre.has_frame,
            edge_strengths,
            edge_width: centre.edge_width,
            visibility: centre.visibility,
        }
    }

    /// Every use goes through this, since each call of `vectorize!` is compiled for every instruction set.
    fn shade(&self, face: &Face, point: DVec3, lines: [f64; 2]) -> ShadedPoint {
        if self.shader.tracer.is_thin() {
            vectorize!(Level::new(), simd => self.shade_with::<_, true>(simd, face, point, lines))
        } else {
            vectorize!(Level::new(), simd => self.shade_with::<_, false>(simd, face, point, lines))
        }
    }

    /// Shades a packet whose first lane is this point of the face.
    #[inline(always)]
    fn shade_with<S: Simd, const IS_THIN: bool>(
        &self,
        simd: S,
        face: &Face,
        point: DVec3,
        [whitening, darkening]: [f64; 2],
    ) -> ShadedPoint {
        let Tracer { cells, camera, .. } = &self.shader.tracer;
        let from_base = (point - camera.base.as_dvec3()).as_vec3();
        let from_camera = (point - self.origin).as_vec3();
        let hit = Hit {
            is_hit: Mask::from_bitmask(simd, 1),
            cell: Int3::splat(simd, face.part.cell.into()),
            side: Int3::splat(simd, face.part.side),
            axis: per_axis!(|axis| Mask::splat(simd, axis == face.axis as usize)),
            plane: Float::splat(simd, from_base[face.axis as usize]),
            is_marker: Mask::splat(simd, face.is_marker),
        };
        let point = Float3::splat(simd, from_base);
        let material = large_step!(
            simd,
            self.shader.material_at::<S, IS_THIN>(hit, Int3::splat(simd, face.normal.as_ivec3()), point)
        );
        let quadrant = &material.quadrant;
        let depth = Float::splat(simd, from_camera.dot(camera.forward));
        let surface = quadrant.surface_at(point, depth, Float3::splat(simd, from_camera));
        let lines = self.shader.line_sizes::<S, IS_THIN>(&surface);
        let whitening = Float::splat(simd, whitening as f32);
        let darkening = Float::splat(simd, darkening as f32);
        let mut is_flat = [false; 2];
        for (edge, is_flat) in is_flat.iter_mut().enumerate() {
            *is_flat = quadrant.is_flat_beyond::<IS_THIN>(edge, cells).any_true();
        }
        ShadedPoint {
            color: large_step!(simd, self.shader.lit_color::<S, IS_THIN>(&material, &surface, whitening, darkening))
                .lane(0),
            xray_color: self.shader.xray_color(&hit, quadrant.normal).lane(0),
            has_frame: (material.is_mark & quadrant.is_on_core()).any_true(),
            half_side: quadrant.half_side[0].into(),
            is_flat,
            edge_width: lines.width[0].into(),
            visibility: lines.visibility[0].into(),
        }
    }
}

/// All that the shader says of one point.
struct ShadedPoint {
    color: Vec3,
    xray_color: Vec3,
    has_frame: bool,
    half_side: f64,
    /// Whether the surface is flat at the two nearest edges.
    is_flat: [bool; 2],
    edge_width: f64,
    visibility: f64,
}

fn to_rgb(linear: Vec3) -> Rgb {
    Rgb::from_linear(linear.as_dvec3().into())
}
