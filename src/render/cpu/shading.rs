//! The colour of a point on a face, in linear light: the twin of `shaders/shade.wgsl`, which explains each term.

use glam::{DVec3, Vec3};

use super::face::{Face, MazeView};
use crate::axis::Axis;
use crate::geometry::Aabb;
use crate::maze::{Cell, offset};
use crate::scene::{ColorMode, Rgb, Show, palette};

fn linear(color: Rgb) -> DVec3 {
    Vec3::from(color.linear()).as_dvec3()
}

fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let fraction = ((value - from) / (to - from)).clamp(0.0, 1.0);
    fraction * fraction * (3.0 - 2.0 * fraction)
}

fn face_light(normal: DVec3) -> f64 {
    normal.abs().dot(DVec3::select(normal.cmpgt(DVec3::ZERO), DVec3::new(0.42, 0.72, 0.36), DVec3::new(0.6, 0.46, 1.0)))
}

impl MazeView<'_> {
    fn mark_color(&self, cell: Cell) -> Rgb {
        match &self.scene.style {
            style if style.show_stranded && self.maze.is_stranded(cell) => palette::STRANDED,
            _ if self.scene.has_secondary_mark(self.maze, cell) => self.scene.secondary_mark_color(),
            style => style.conflict_color,
        }
    }

    /// Of a marked face that shows through walls.
    pub fn xray_color(&self, face: &Face) -> DVec3 {
        linear(self.mark_color(face.cell)) * (0.3 + 0.7 * face_light(face.normal))
    }

    fn depth_inside(&self, point: DVec3) -> f64 {
        let Aabb { min: low, max: high } = self.clip.bounds();
        let gaps = (point - low).min(high - point).max(DVec3::splat(1e-4));
        let of_plane = self.clip.plane.map_or(0.0, |[nx, ny, nz, d]| {
            let normal = Vec3::new(nx, ny, nz).as_dvec3();
            normal.length_squared() / (f64::from(d) - normal.dot(point)).max(1e-4).powi(2)
        });
        (gaps.recip().length_squared() + of_plane).sqrt().recip()
    }

    fn hazed(&self, color: DVec3, point: DVec3) -> DVec3 {
        let (Aabb { min: low, max: high }, view) = (self.clip.bounds(), self.view);
        let (middle, reach) = (view.depth(low.midpoint(high)), (high - low).dot(view.forward.abs()) / 2.0);
        let nearest = (middle - reach).max(view.ray_start());
        let fraction = 0.85 * smoothstep(0.15, 1.0, (view.depth(point) - nearest) / (middle + reach - nearest));
        color.powf(0.5).lerp(linear(self.scene.figure.background.opaque_color()).powf(0.5), fraction).powf(2.0)
    }
}

/// What is the same all over one face.
pub struct FaceShader<'a> {
    solid: MazeView<'a>,
    face: Face,
    color: DVec3,
    pub is_mark: bool,
    /// For each edge, whether a cube rises there, and whether one rises only at its corner with the next.
    rises: [[bool; 2]; 4],
    /// How much darker each edge is.
    pub edge_strengths: [f64; 4],
    /// In cells.
    pub edge_width: f64,
    /// From 1 down to 0 where cells are too small for lines.
    pub detail_visibility: f64,
}

impl<'a> FaceShader<'a> {
    pub fn new(solid: MazeView<'a>, face: Face) -> Self {
        let (MazeView { scene, maze, view, clip: kept }, cell) = (solid, face.cell);
        let is_mark = scene.is_marked(maze, cell);
        let color = match scene.style.color {
            _ if is_mark => solid.mark_color(cell),
            ColorMode::Plain if scene.grid().contains(face.front()) && !kept.contains(face.front()) => {
                scene.style.cut_color
            }
            ColorMode::Plain => scene.solid_color(),
            ColorMode::Layer => palette::layer(
                cell[scene.grid().descent_axis()] as f32 / (scene.grid().layer_count() - 1).max(1) as f32,
            ),
            ColorMode::Decision => palette::DECISIONS[maze.decision(cell) as usize],
        };
        let has = |from: Cell, step: DVec3| !face.is_marker && solid.is_solid(offset(from, step.as_ivec3().into()));
        let toward = face.toward_edges();
        let sides = toward.map(|step| has(face.front(), step));
        let rises = [0, 1, 2, 3].map(|edge| {
            let next = (edge + 1) % 4;
            [sides[edge], !sides[edge] && !sides[next] && has(face.front(), toward[edge] + toward[next])]
        });
        let widest = 0.04 * view.text_size / view.pixels_per_cell(face.centre());
        let presence = 1.0 - smoothstep(0.1, 0.4, widest);
        let edge_strengths =
            [0, 1, 2, 3].map(|edge| presence * if has(cell, toward[edge]) && !sides[edge] { 0.28 } else { 0.7 });
        Self {
            solid,
            face,
            color: linear(color),
            is_mark,
            rises,
            edge_strengths,
            edge_width: widest.min(0.03),
            detail_visibility: presence,
        }
    }

    fn ambient_occlusion(&self, point: DVec3) -> f64 {
        let nearness =
            self.face.toward_edges().map(|step| (2.0 * step.dot(point - self.face.centre())).max(0.0).powi(2));
        let open_to = self.rises.iter().enumerate().map(|(edge, &[side, corner])| {
            (1.0 - 0.5 * f64::from(side) * nearness[edge])
                * (1.0 - 0.5 * f64::from(corner) * nearness[edge] * nearness[(edge + 1) % 4])
        });
        open_to.product()
    }

    fn cue_tint(&self) -> DVec3 {
        let (MazeView { scene, view, .. }, Face { cell, normal, .. }) = (self.solid, self.face);
        let tile = if (cell[0] + cell[1]) & 1 == 1 { 0.72 } else { 1.0 };
        let floor = linear(palette::layer((view.origin.z / f64::from(scene.extent()[2])) as f32));
        match (scene.style.color == ColorMode::Plain, self.face.axis, normal.z < 0.0) {
            (false, Axis::Z, is_floor) => DVec3::splat(if is_floor { tile } else { 0.55 }),
            (false, ..) => DVec3::ONE,
            (true, Axis::X, _) => DVec3::new(1.3, 1.06, 0.72),
            (true, Axis::Y, _) => DVec3::new(0.8, 1.0, 1.42),
            (true, _, true) => floor * tile,
            (true, _, false) => DVec3::new(0.5, 0.5, 0.58),
        }
    }

    /// `paleness` is for a mark's frame, and `darkening` for an edge.
    pub fn color_at(&self, point: DVec3, paleness: f64, darkening: f64) -> Rgb {
        let (MazeView { scene, view, .. }, normal) = (self.solid, self.face.normal);
        let (is_sparse, lamp) = (scene.style.show == Show::Conflicts, view.headlight(scene));
        let fade = (0.5 + 0.06 * f64::from(glam::IVec3::from(scene.extent()).max_element())).min(1.7)
            * f64::from(scene.porosity());
        let daylight = if is_sparse { 1.0 } else { 0.015 + 0.985 * (-fade * self.solid.depth_inside(point)).exp() };
        let sight = point - view.origin;
        let squareness = sight.normalize_or_zero().dot(normal).abs();
        let lamplight = lamp * (0.85 + 0.6 * squareness) / (1.0 + 0.13 * sight.length_squared());
        let mut light = face_light(normal) * self.ambient_occlusion(point) * daylight.max(lamplight);
        let mut color = self.color.lerp(DVec3::ONE, paleness);
        if self.is_mark {
            light = (light + (face_light(normal) - light) * if is_sparse { 0.0 } else { 0.45 }) * 0.85 + 0.15;
        } else {
            let warmth = DVec3::ONE.lerp(DVec3::new(1.2, 1.04, 0.8), lamplight.min(1.0));
            color *= DVec3::new(0.74, 0.86, 1.12).lerp(DVec3::ONE, light.min(1.0));
            color *= warmth.lerp(self.cue_tint(), if scene.style.cues { lamp } else { 0.0 });
        }
        color *= light * (1.0 - darkening);
        Rgb::from_linear(if is_sparse { self.solid.hazed(color, point) } else { color }.into())
    }
}
