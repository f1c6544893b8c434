//! The colours and lines of single faces, for vector figures. They come from the [`Shader`] that shades pixels, with
//! one point in a packet.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::{DVec3, Vec3};

use super::face::{Face, MazeView};
use super::shading::{Material, Shader};
use super::simd::{Float, Float3, Int3, Mask, per_axis};
use super::surface::Surface;
use super::traversal::Hit;
use crate::scene::Rgb;

/// Shades the faces of one view.
pub struct FaceShader<'a> {
    shader: Shader<'a>,
    /// The camera's position.
    origin: DVec3,
}

/// The lines on a face.
pub struct FaceLines {
    /// Whether the face is marked, and so has a frame.
    pub is_mark: bool,
    /// How much the line along each edge darkens it, in the order of [`Face::toward_edges`].
    pub edge_strengths: [f64; 4],
    /// The width of those lines, in cells.
    pub edge_width: f64,
    /// The visibility of lines, from 1 down to 0 where cells are too small for them.
    pub visibility: f64,
}

impl<'a> FaceShader<'a> {
    pub fn new(MazeView { scene, maze, view, .. }: MazeView<'a>) -> Self {
        Self { shader: Shader::new(scene, maze, None, view, 1), origin: view.origin }
    }

    /// The colour of a point. `whitening` is for a mark's frame and `darkening` for an edge line, each from 0 to 1.
    pub fn color_at(&self, face: &Face, point: DVec3, whitening: f64, darkening: f64) -> Rgb {
        let color = dispatch!(Level::new(), simd => {
            let (material, surface) = self.point(simd, face, point);
            let whitening = Float::splat(simd, whitening as f32);
            let darkening = Float::splat(simd, darkening as f32);
            self.shader.lit_color(&material, &surface, whitening, darkening).lane(0)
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
        for (strength, toward_edge) in edge_strengths.iter_mut().zip(face.toward_edges()) {
            let (Material { quadrant, .. }, surface) =
                self.point(simd, face, face.centre() + face.half_side() * toward_edge);
            let nearest_edge = if surface.to_edges[0][0] < surface.to_edges[1][0] { 0 } else { 1 };
            *strength = lines.edge_strength(quadrant.is_flat_beyond(nearest_edge, &self.shader.tracer.cells))[0].into();
        }
        FaceLines {
            is_mark: material.is_mark.any_true(),
            edge_strengths,
            edge_width: lines.width[0].into(),
            visibility: lines.visibility[0].into(),
        }
    }

    /// A packet whose first lane is this point of the face.
    #[inline(always)]
    fn point<S: Simd>(&self, simd: S, face: &Face, point: DVec3) -> (Material<S>, Surface<S>) {
        let camera = &self.shader.tracer.camera;
        let from_base = (point - camera.base.as_dvec3()).as_vec3();
        let from_camera = (point - self.origin).as_vec3();
        let hit = Hit {
            is_hit: Mask::from_bitmask(simd, 1),
            cell: Int3::splat(simd, face.cell.into()),
            axis: per_axis!(|axis| Mask::splat(simd, axis == face.axis as usize)),
            plane: Float::splat(simd, from_base[face.axis as usize]),
            is_marker: Mask::splat(simd, face.is_marker),
        };
        let point = Float3::splat(simd, from_base);
        let material = self.shader.material_at(hit, Int3::splat(simd, face.normal.as_ivec3()), point);
        let depth = Float::splat(simd, from_camera.dot(camera.forward));
        let surface = material.quadrant.surface_at(point, depth, Float3::splat(simd, from_camera));
        (material, surface)
    }
}

fn to_rgb(linear: Vec3) -> Rgb {
    Rgb::from_linear(linear.as_dvec3().into())
}
