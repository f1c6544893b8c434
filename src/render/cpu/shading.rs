//! The colour of a point on a face, for vector figures.
//!
//! This is the counterpart of `shaders/draw/shade.wgsl`, and its steps have the same names. Both take their constants
//! from [`lighting`], and work in linear light.

use glam::{DVec3, IVec3, Vec3};

use super::face::{Face, MazeView};
use crate::axis::Axis;
use crate::maze::{Cell, offset};
use crate::render::lighting;
use crate::scene::{ColorMode, Rgb, Show, palette};

/// Shades the points of one face. It holds what is the same all over the face.
///
/// Its arrays have an item for each edge, in the order of [`Face::toward_edges`].
pub struct FaceShader<'a> {
    maze_view: MazeView<'a>,
    face: Face,
    color: DVec3,
    pub is_mark: bool,
    neighbours: [Neighbours; 4],
    /// How much the line along each edge darkens it.
    pub edge_strengths: [f64; 4],
    /// The width of those lines, in cells.
    pub edge_width: f64,
    /// The visibility of lines, from 1 down to 0 where cells are too small for them.
    pub line_visibility: f64,
}

/// The cubes around one edge of a face.
#[derive(Clone, Copy)]
struct Neighbours {
    /// Whether a cube rises in front of the face at this edge.
    rises: bool,
    /// Whether one rises only at the corner between this edge and the next.
    corner_rises: bool,
    /// Whether the surface goes on flat beyond this edge.
    is_flat: bool,
}

impl<'a> FaceShader<'a> {
    pub fn new(maze_view: MazeView<'a>, face: Face) -> Self {
        let MazeView { scene, maze, view, .. } = maze_view;
        let is_mark = scene.is_marked(maze, face.cell);
        let color = if is_mark { maze_view.mark_color(face.cell) } else { maze_view.solid_color(&face) };
        let neighbours = maze_view.neighbours_of(&face);
        let full_width = lighting::EDGE_WIDTH_EMS * view.text_size / view.pixels_per_cell(face.centre());
        let detail_visibility = 1.0 - smoothstep(lighting::LINE_FADE_START, lighting::LINE_FADE_END, full_width);
        Self {
            maze_view,
            face,
            color: linear(color),
            is_mark,
            neighbours,
            edge_strengths: edge_lines(neighbours, detail_visibility),
            edge_width: full_width.min(lighting::EDGE_MAX_WIDTH),
            line_visibility: detail_visibility,
        }
    }

    /// The colour of a point. `whitening` is for a mark's frame and `darkening` for an edge line, each from 0 to 1.
    pub fn color_at(&self, point: DVec3, whitening: f64, darkening: f64) -> Rgb {
        let MazeView { scene, view, .. } = self.maze_view;
        let normal = self.face.normal;
        let brightness = view.headlight(scene);
        let from_camera = headlight(brightness, point - view.origin, normal);
        let from_sky = self.maze_view.sky_light(point);
        let mut light = directional_light(normal) * self.ambient_occlusion(point) * from_sky.max(from_camera);
        let mut color = self.color.lerp(DVec3::ONE, whitening);
        if self.is_mark {
            light = self.mark_glow(light);
        } else {
            let cue_strength = if scene.style.cues { brightness } else { 0.0 };
            color *= shadow_tint(light);
            color *= headlight_tint(from_camera).lerp(self.cue_tint(), cue_strength);
        }
        color *= light * (1.0 - darkening);
        if self.maze_view.shows_only_conflicts() {
            color = self.maze_view.apply_fog(color, point);
        }
        Rgb::from_linear(color.into())
    }

    /// The fraction of the light that the neighbouring cubes leave to a point.
    fn ambient_occlusion(&self, point: DVec3) -> f64 {
        let from_centre = point - self.face.centre();
        let nearness = self.face.toward_edges().map(|step| (2.0 * step.dot(from_centre)).max(0.0).powi(2));
        let strength = |rises: bool| if rises { lighting::OCCLUSION_STRENGTH } else { 0.0 };
        let mut unoccluded = 1.0;
        for (edge, neighbours) in self.neighbours.iter().enumerate() {
            let by_side = strength(neighbours.rises) * nearness[edge];
            let by_corner = strength(neighbours.corner_rises) * nearness[edge] * nearness[(edge + 1) % 4];
            unoccluded *= (1.0 - by_side) * (1.0 - by_corner);
        }
        unoccluded
    }

    /// Marks glow, so that they stand out from the holes that they are in.
    fn mark_glow(&self, light: f64) -> f64 {
        let unshadowed = if self.maze_view.shows_only_conflicts() { 0.0 } else { lighting::MARK_UNSHADOWED_FRACTION };
        let light = light + (directional_light(self.face.normal) - light) * unshadowed;
        light * lighting::MARK_REFLECTANCE + lighting::MARK_EMISSION
    }

    /// The orientation cues, which multiply a face's colour from inside the maze.
    fn cue_tint(&self) -> DVec3 {
        let MazeView { scene, view, .. } = self.maze_view;
        let Face { cell, axis, normal, .. } = self.face;
        let is_floor = normal.z < 0.0;
        let tile = if (cell[0] + cell[1]) & 1 == 1 { lighting::CUE_DARK_TILE } else { 1.0 };
        if scene.style.color != ColorMode::Plain {
            // These colours carry data, so only their lightness changes.
            return match axis {
                Axis::X | Axis::Y => DVec3::ONE,
                Axis::Z if is_floor => DVec3::splat(tile),
                Axis::Z => DVec3::splat(lighting::CUE_CEILING_LIGHTNESS),
            };
        }
        match axis {
            Axis::X => lighting::CUE_X_WALL_TINT,
            Axis::Y => lighting::CUE_Y_WALL_TINT,
            Axis::Z if is_floor => {
                let camera_depth = view.origin.z / f64::from(scene.extent()[2]);
                linear(palette::layer(camera_depth as f32)) * tile
            }
            Axis::Z => lighting::CUE_CEILING_TINT,
        }
    }
}

impl MazeView<'_> {
    /// The colour of a marked face that shows through walls.
    pub fn xray_color(&self, face: &Face) -> DVec3 {
        let light = lighting::XRAY_AMBIENT + lighting::XRAY_DIRECTIONAL * directional_light(face.normal);
        linear(self.mark_color(face.cell)) * light
    }

    fn shows_only_conflicts(&self) -> bool {
        self.scene.style.show == Show::Conflicts
    }

    fn solid_color(&self, face: &Face) -> Rgb {
        match self.scene.style.color {
            ColorMode::Plain if self.is_cut_away(face.front()) => self.scene.style.cut_color,
            ColorMode::Plain => self.scene.solid_color(),
            ColorMode::Layer => {
                let grid = self.scene.grid();
                let last_layer = (grid.layer_count() - 1).max(1);
                palette::layer(face.cell[grid.descent_axis()] as f32 / last_layer as f32)
            }
            ColorMode::Decision => palette::DECISIONS[self.maze.decision(face.cell) as usize],
        }
    }

    fn mark_color(&self, cell: Cell) -> Rgb {
        if self.scene.style.show_stranded && self.maze.is_stranded(cell) {
            palette::STRANDED
        } else if self.scene.has_secondary_mark(self.maze, cell) {
            self.scene.secondary_mark_color()
        } else {
            self.scene.style.conflict_color
        }
    }

    fn is_cut_away(&self, cell: Cell) -> bool {
        self.scene.grid().contains(cell) && !self.clip.contains(cell)
    }

    fn neighbours_of(&self, face: &Face) -> [Neighbours; 4] {
        // A marker touches no other cube.
        let has_cube = |from: Cell, step: DVec3| !face.is_marker && self.is_solid(offset(from, step.as_ivec3().into()));
        let toward = face.toward_edges();
        let rises = toward.map(|step| has_cube(face.front(), step));
        std::array::from_fn(|edge| {
            let next = (edge + 1) % 4;
            Neighbours {
                rises: rises[edge],
                corner_rises: !rises[edge] && !rises[next] && has_cube(face.front(), toward[edge] + toward[next]),
                is_flat: has_cube(face.cell, toward[edge]) && !rises[edge],
            }
        })
    }

    /// The light from outside, which fades with depth beneath the surface.
    fn sky_light(&self, point: DVec3) -> f64 {
        if self.shows_only_conflicts() {
            return 1.0;
        }
        let longest_side = f64::from(IVec3::from(self.scene.extent()).max_element());
        let rate = lighting::SKY_FALLOFF_BASE + lighting::SKY_FALLOFF_PER_CELL * longest_side;
        let falloff = rate.min(lighting::SKY_FALLOFF_MAX) * f64::from(self.scene.porosity());
        lighting::SKY_LIGHT_MIN + lighting::SKY_LIGHT_RANGE * (-falloff * self.depth_inside(point)).exp()
    }

    /// About how many cells a point lies beneath the surface of the clip region: a smooth minimum of its distances to
    /// the sides.
    fn depth_inside(&self, point: DVec3) -> f64 {
        let bounds = self.clip.bounds();
        let gaps = (point - bounds.min).min(bounds.max - point).max(DVec3::splat(lighting::MIN_SURFACE_DISTANCE));
        let mut closeness = gaps.recip().length_squared();
        if let Some([nx, ny, nz, distance]) = self.clip.plane {
            let normal = Vec3::new(nx, ny, nz).as_dvec3();
            let gap = (f64::from(distance) - normal.dot(point)).max(lighting::MIN_SURFACE_DISTANCE);
            closeness += normal.length_squared() / gap.powi(2);
        }
        closeness.sqrt().recip()
    }

    /// Fades a colour toward the background with the point's depth in the clip box.
    fn apply_fog(&self, color: DVec3, point: DVec3) -> DVec3 {
        let bounds = self.clip.bounds();
        let centre_depth = self.view.depth(bounds.centre());
        let half_depth = bounds.size().dot(self.view.forward.abs()) / 2.0;
        let near = (centre_depth - half_depth).max(self.view.ray_start());
        let far = centre_depth + half_depth;
        let fraction = (self.view.depth(point) - near) / (far - near);
        let fog = lighting::FOG_MAX * smoothstep(lighting::FOG_START, 1.0, fraction);
        let background = linear(self.scene.figure.background.opaque_color());
        color.powf(0.5).lerp(background.powf(0.5), fog).powf(2.0)
    }
}

/// How much of the directional light a face gets.
fn directional_light(normal: DVec3) -> f64 {
    let is_positive = normal.cmpgt(DVec3::ZERO);
    normal.abs().dot(DVec3::select(is_positive, lighting::LIGHT_ON_POSITIVE_FACES, lighting::LIGHT_ON_NEGATIVE_FACES))
}

/// The light from the camera on a point that lies at `to_point` from it.
fn headlight(brightness: f64, to_point: DVec3, normal: DVec3) -> f64 {
    let n_dot_v = to_point.normalize_or_zero().dot(normal).abs();
    let attenuation = 1.0 + lighting::HEADLIGHT_ATTENUATION * to_point.length_squared();
    brightness * (lighting::HEADLIGHT_AMBIENT + lighting::HEADLIGHT_DIFFUSE * n_dot_v) / attenuation
}

/// Shadows are cool.
fn shadow_tint(light: f64) -> DVec3 {
    lighting::SHADOW_TINT.lerp(DVec3::ONE, light.min(1.0))
}

/// The headlight is warm.
fn headlight_tint(light: f64) -> DVec3 {
    DVec3::ONE.lerp(lighting::HEADLIGHT_TINT, light.min(1.0))
}

/// How much the line along each edge darkens it.
fn edge_lines(neighbours: [Neighbours; 4], visibility: f64) -> [f64; 4] {
    neighbours.map(|edge| {
        let darkening = if edge.is_flat { lighting::FLAT_EDGE_DARKENING } else { lighting::EDGE_DARKENING };
        visibility * darkening
    })
}

fn linear(color: Rgb) -> DVec3 {
    Vec3::from(color.linear()).as_dvec3()
}

fn smoothstep(from: f64, to: f64, value: f64) -> f64 {
    let fraction = ((value - from) / (to - from)).clamp(0.0, 1.0);
    fraction * fraction * (3.0 - 2.0 * fraction)
}
