//! The colours and lines of single faces, for vector figures. They come from the [`Shader`] that shades pixels, with
//! one point in a packet.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::{DVec3, Vec3};

use super::face::{Face, MazeView};
use super::lines::Lines;
use super::shading::{Material, Shader};
use super::simd::{Float, Float3, Int3, Mask, per_axis};
use super::surface::Surface;
use super::traversal::Hit;
use crate::axis::Axis;
use crate::geometry::centre_of;
use crate::render::highlights::SurfaceVolumes;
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
        let color = dispatch!(Level::new(), simd => {
            let (material, surface) = self.point(simd, face, point);
            let whitening = Float::splat(simd, whitening as f32);
            let darkening = Float::splat(simd, darkening as f32);
            if self.shader.tracer.is_thin() {
                self.shader.lit_color::<_, true>(&material, &surface, whitening, darkening).lane(0)
            } else {
                self.shader.lit_color::<_, false>(&material, &surface, whitening, darkening).lane(0)
            }
        });
        to_rgb(color)
    }

    /// The colour of a marked face that shows through walls.
    pub fn xray_color(&self, face: &Face) -> Rgb {
        let color = dispatch!(Level::new(), simd => {
            let (Material { quadrant, .. }, _) = self.point(simd, face, face.centre());
            self.shader.xray_color(&quadrant.hit, quadrant.normal).lane(0)
        });
        to_rgb(color)
    }

    pub fn lines(&self, face: &Face) -> FaceLines {
        dispatch!(Level::new(), simd => self.lines_with(simd, face))
    }

    #[inline(always)]
    fn lines_with<S: Simd>(&self, simd: S, face: &Face) -> FaceLines {
        let (material, centre) = self.point(simd, face, face.centre());
        let lines = self.shader.line_sizes(&centre);
        let mut edge_strengths = [0.0; 4];
        for (strength, middle) in edge_strengths.iter_mut().zip(face.edge_middles()) {
            *strength = self.edge_strength(simd, face, middle, &lines);
        }
        FaceLines {
            has_frame: (material.is_mark & material.quadrant.is_on_core()).any_true(),
            edge_strengths,
            edge_width: lines.width[0].into(),
            visibility: lines.visibility[0].into(),
        }
    }

    /// How much a line darkens the edge of a face that has this middle.
    #[inline(always)]
    fn edge_strength<S: Simd>(&self, simd: S, face: &Face, middle: DVec3, lines: &Lines<S>) -> f64 {
        /// An edge that is further than this from the planes of a core only divides the surface in pieces.
        const MAX_DISTANCE: f64 = 1e-4;
        let tracer = &self.shader.tracer;
        let (Material { quadrant, .. }, _) = self.point(simd, face, middle);
        let across = Axis::dominant(middle - face.centre());
        let from_centre = (middle - centre_of(face.part.cell))[across].abs();
        if (from_centre - f64::from(quadrant.half_side[0])).abs() > MAX_DISTANCE {
            return 0.0;
        }
        let edge = if quadrant.toward_edges[0].lane(0)[across] != 0 { 0 } else { 1 };
        let is_flat = if tracer.is_thin() {
            quadrant.is_flat_beyond::<true>(edge, &tracer.cells)
        } else {
            quadrant.is_flat_beyond::<false>(edge, &tracer.cells)
        };
        lines.edge_strength(is_flat)[0].into()
    }

    /// A packet whose first lane is this point of the face.
    #[inline(always)]
    fn point<S: Simd>(&self, simd: S, face: &Face, point: DVec3) -> (Material<S>, Surface<S>) {
        let camera = &self.shader.tracer.camera;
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
        let normal = Int3::splat(simd, face.normal.as_ivec3());
        let material = if self.shader.tracer.is_thin() {
            self.shader.material_at::<S, true>(hit, normal, point)
        } else {
            self.shader.material_at::<S, false>(hit, normal, point)
        };
        let depth = Float::splat(simd, from_camera.dot(camera.forward));
        let surface = material.quadrant.surface_at(point, depth, Float3::splat(simd, from_camera));
        (material, surface)
    }
}

fn to_rgb(linear: Vec3) -> Rgb {
    Rgb::from_linear(linear.as_dvec3().into())
}
