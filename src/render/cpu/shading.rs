//! Shades packets of points on faces, in linear light, for pixels and for vector figures. Start reading at
//! [`Shader::shade`].
//!
//! This is the counterpart of `shaders/draw/shade.wgsl`, and its steps have the same names. Both take their constants
//! from [`lighting`]. A step that would change no lane of a packet is skipped.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::cells::{Address, Cells};
use super::colors::{CellColors, linear};
use super::lights::{
    ambient_occlusion, directional_light, directional_light_on_plane, headlight, headlight_tint, shadow_tint, sky_light,
};
use super::lines::Lines;
use super::ray::{Ray, Span};
use super::simd::{
    Float, Float3, Int3, Mask, choose, exp, large_step, masked, one_minus, per_axis, saturate, smoothstep,
};
use super::surface::{Quadrant, Surface, face_normal};
use super::traversal::{Hit, Tracer};
use super::volumes::CpuVolumes;
use crate::maze::Maze;
use crate::render::atmosphere::Atmosphere;
use crate::render::highlights::SurfaceVolumes;
use crate::render::lighting;
use crate::scene::layout::ViewTransform;
use crate::scene::{ConflictMode, Scene, Show};

/// All that is the same for every sample of an image.
///
/// Its methods take `IS_THIN`, which must be [`Tracer::is_thin`], so that whole cells pay nothing for thin ones.
pub struct Shader<'a> {
    pub tracer: Tracer<'a>,
    colors: CellColors<'a>,
    surface_volumes: &'a SurfaceVolumes,
    /// The number of samples along each side of a pixel.
    samples: f32,
    /// The max width of an edge line, in pixels.
    line_width: f32,
    atmosphere: Atmosphere,
    /// How far tiny cells fade to an average colour, from 0 to 1.
    distant_strength: f32,
    /// The directional light on the clip plane.
    light_on_plane: f32,
    /// How far the x-ray reaches behind a face, in cells, if there is one.
    xray_depth: Option<f32>,
    /// The colour that fog fades to.
    fog_color: Vec3,
}

/// All that is the same for every point of a quadrant.
pub struct Material<S: Simd> {
    pub quadrant: Quadrant<S>,
    address: Address<S>,
    pub is_mark: Mask<S>,
    /// Whether the face belongs to the pipe of a route.
    is_route: Mask<S>,
    /// The colour, unless the cell is marked.
    color: Float3<S>,
    cue_tint: Float3<S>,
    directional_light: Float<S>,
}

impl<'a> Shader<'a> {
    /// Whole images need the volumes of the scene's highlights. Single faces are quicker without.
    pub fn new(
        scene: &'a Scene,
        maze: &'a Maze,
        volumes: Option<&'a CpuVolumes>,
        surface_volumes: &'a SurfaceVolumes,
        view: &ViewTransform,
        samples: u32,
    ) -> Self {
        let style = &scene.style;
        let cells = Cells::new(scene, maze, volumes);
        let has_xray = style.conflicts == ConflictMode::Xray && style.show != Show::Conflicts;
        let plane_normal = cells.clip.plane.map(|[nx, ny, nz, _]| Vec3::new(nx, ny, nz));
        Self {
            tracer: Tracer::new(cells, view, samples),
            colors: CellColors::new(&cells, volumes.map(|volumes| &volumes.highlights), view),
            surface_volumes,
            samples: samples as f32,
            line_width: (lighting::EDGE_WIDTH_EMS * view.text_size) as f32,
            atmosphere: Atmosphere::new(scene, view),
            distant_strength: if cells.clip.is_sheet() { 0.0 } else { scene.porosity() },
            light_on_plane: plane_normal.map_or(0.0, directional_light_on_plane),
            xray_depth: has_xray.then_some(style.xray_depth as f32),
            fog_color: linear(scene.figure.background.opaque_color()),
        }
    }

    /// The material at the point where each ray meets the face that it has hit.
    #[inline(always)]
    pub fn material_along<S: Simd, const IS_THIN: bool>(&self, ray: &Ray<S>, hit: Hit<S>) -> Material<S> {
        let point = ray.at(hit.depth(ray));
        large_step!(point[0].simd, self.material_at::<S, IS_THIN>(hit, face_normal(ray, hit.axis), point))
    }

    #[inline(always)]
    pub fn material_at<S: Simd, const IS_THIN: bool>(
        &self,
        hit: Hit<S>,
        normal: Int3<S>,
        point: Float3<S>,
    ) -> Material<S> {
        let Tracer { cells, thickness, .. } = &self.tracer;
        let address = cells.address(hit.cell, hit.is_hit);
        let quadrant = Quadrant::new::<IS_THIN>(&self.tracer, hit, normal, point);
        let looks_at_cut =
            if self.tracer.has_cuts { cells.is_cut_away(hit.cell + normal) } else { Mask::splat(point[0].simd, false) };
        let mut color = self.colors.solid(cells, &address, looks_at_cut);
        if IS_THIN && looks_at_cut.any_true() {
            let fade = ((1.0 - thickness) / (1.0 - lighting::CUT_COLOR_FADE_END as f32)).min(1.0);
            let faded = self.colors.solid(cells, &address, quadrant.is_cut_face());
            color = color.lerp(faded, Float::splat(point[0].simd, fade));
        }
        let mut is_route = Mask::splat(point[0].simd, false);
        if IS_THIN && let Some(route) = &self.surface_volumes.route {
            // A shortest route never passes beside itself, so two of its cells that touch are joined by it.
            is_route = cells.address(hit.cell + hit.side, address.read(route)).read(route);
            color = Float3::select(is_route, Float3::splat(point[0].simd, self.colors.route), color);
        }
        let mut cue_tint = color;
        if self.atmosphere.headlight > 0.0 || self.atmosphere.cue_strength > 0.0 {
            cue_tint = self.colors.cue_tint(hit.cell, normal);
        }
        Material {
            quadrant,
            address,
            is_mark: cells.is_marked(&address),
            is_route,
            color,
            cue_tint,
            directional_light: directional_light(normal),
        }
    }

    /// The colour that each ray sees. Without their span, the rays must be too near for cells to fade.
    #[inline(always)]
    pub fn shade<S: Simd, const IS_THIN: bool>(
        &self,
        ray: &Ray<S>,
        span: Option<&Span<S>>,
        material: &Material<S>,
    ) -> Float3<S> {
        let Material { quadrant, is_mark, .. } = material;
        let surface = quadrant.surface_along(ray);
        let simd = surface.depth.simd;
        let mut whitening = Float::splat(simd, 0.0);
        let mut darkening = whitening;
        if self.may_show_lines(&surface) {
            let lines = self.line_sizes::<S, IS_THIN>(&surface);
            if is_mark.any_true() {
                whitening = lines.mark_frame(&surface, quadrant.half_side);
                if IS_THIN {
                    whitening = masked(quadrant.is_on_core(), whitening);
                }
            }
            darkening = large_step!(simd, self.edge_lines::<S, IS_THIN>(quadrant, &surface, &lines));
        }
        let mut color = large_step!(simd, self.lit_color::<S, IS_THIN>(material, &surface, whitening, darkening));

        if let Some(span) = span {
            let fraction = self.distant_fraction(material, surface.depth, span);
            if fraction.simd_gt(0.0).any_true() {
                color = color.lerp(large_step!(simd, self.distant_color(ray, span, &material.address)), fraction);
            }
        }
        match self.xray_depth {
            Some(xray_depth) => {
                large_step!(simd, self.apply_xray::<S, IS_THIN>(ray, material, surface.depth, xray_depth, color))
            }
            None => color,
        }
    }

    /// The colour of a point. `whitening` is for a mark's frame and `darkening` for an edge line, each from 0 to 1.
    #[inline(always)]
    pub fn lit_color<S: Simd, const IS_THIN: bool>(
        &self,
        material: &Material<S>,
        surface: &Surface<S>,
        whitening: Float<S>,
        darkening: Float<S>,
    ) -> Float3<S> {
        let simd = darkening.simd;
        let mut color = material.color;
        let Atmosphere { headlight: brightness, cue_strength, sky_falloff, fill_light, is_grey, .. } = self.atmosphere;
        let fog_strength = if IS_THIN { self.atmosphere.fog_strength } else { 0.0 };
        let mut ambient = Float::splat(simd, 1.0);
        if !self.shows_only_conflicts() && fog_strength < 1.0 {
            let hollows = self.surface_volumes.hollows.as_ref();
            ambient = sky_light(&self.tracer, hollows, sky_falloff, &material.quadrant, surface.point);
        }
        let mut near_camera = Float::splat(simd, lighting::DISTANCE_FOG_LIGHT as f32 * fog_strength);
        if brightness > 0.0 {
            let from_camera = headlight(brightness, surface);
            color = color * headlight_tint(from_camera).lerp(material.cue_tint, Float::splat(simd, cue_strength));
            near_camera += from_camera;
        } else if cue_strength > 0.0 {
            color = color * Float3::splat(simd, Vec3::ONE).lerp(material.cue_tint, Float::splat(simd, cue_strength));
        }
        let occlusion = ambient_occlusion::<S, IS_THIN>(&material.quadrant, surface);
        let mut light = material.directional_light * occlusion * ambient.max(near_camera);
        if is_grey {
            light += one_minus(light) * fill_light;
        }
        color = color * shadow_tint(light);
        if is_grey {
            let luminance = color.dot(Float3::splat(simd, lighting::LUMINANCE_WEIGHTS.as_vec3()));
            color = per_axis!(|_channel| luminance);
        }
        if material.is_mark.any_true() {
            let mark_color = self.colors.mark(&material.address).lerp(Float3::splat(simd, Vec3::ONE), whitening);
            color = Float3::select(material.is_mark, mark_color, color);
            light = material.is_mark.select(self.mark_glow(light, material.directional_light), light);
        }
        if IS_THIN && material.is_route.any_true() {
            let glows = material.is_route & !material.is_mark;
            light = glows.select(self.mark_glow(light, material.directional_light), light);
        }
        color = color * (light * one_minus(darkening));
        if IS_THIN && fog_strength > 0.0 {
            let fog = self.distance_fog(surface.distance, material.is_mark | material.is_route);
            self.apply_fog(if is_grey { color } else { color * self.colors.fog_tint(fog) }, fog)
        } else if self.shows_only_conflicts() {
            self.apply_fog(color, self.depth_fog(surface.depth))
        } else {
            color
        }
    }

    #[inline(always)]
    fn shows_only_conflicts(&self) -> bool {
        self.tracer.cells.show == Show::Conflicts
    }

    /// Marks glow, so that they stand out from the holes that they are in.
    #[inline(always)]
    fn mark_glow<S: Simd>(&self, light: Float<S>, directional: Float<S>) -> Float<S> {
        let unshadowed = if self.shows_only_conflicts() { 0.0 } else { lighting::MARK_UNSHADOWED_FRACTION as f32 };
        let light = light + (directional - light) * unshadowed;
        light * lighting::MARK_REFLECTANCE as f32 + lighting::MARK_EMISSION as f32
    }

    #[inline(always)]
    fn cells_per_sample<S: Simd>(&self, depth: Float<S>) -> Float<S> {
        let camera = &self.tracer.camera;
        if camera.is_perspective {
            depth.max(camera.ray_start) * camera.sample_size
        } else {
            Float::splat(depth.simd, camera.sample_size)
        }
    }

    /// Whether any point is near enough that the lines on its face have not faded away.
    #[inline(always)]
    fn may_show_lines<S: Simd>(&self, surface: &Surface<S>) -> bool {
        let full_width = self.cells_per_sample(surface.depth) * (self.samples * self.line_width);
        full_width.simd_lt(lighting::LINE_FADE_END as f32).any_true()
    }

    #[inline(always)]
    pub fn line_sizes<S: Simd, const IS_THIN: bool>(&self, surface: &Surface<S>) -> Lines<S> {
        let cells_per_sample = self.cells_per_sample(surface.depth);
        let full_width = cells_per_sample * (self.samples * self.line_width);
        Lines::new(full_width, cells_per_sample, surface.n_dot_v, if IS_THIN { self.tracer.thickness } else { 1.0 })
    }

    /// How much the lines along a face's edges darken a point.
    #[inline(always)]
    fn edge_lines<S: Simd, const IS_THIN: bool>(
        &self,
        quadrant: &Quadrant<S>,
        surface: &Surface<S>,
        lines: &Lines<S>,
    ) -> Float<S> {
        let mut darkening = Float::splat(surface.depth.simd, 0.0);
        for edge in 0..2 {
            let distance = surface.to_edges[edge];
            if (lines.reach(distance) & quadrant.hit.is_hit).any_true() {
                let is_flat = quadrant.is_flat_beyond::<IS_THIN>(edge, &self.tracer.cells);
                darkening = darkening.max(lines.edge_line(distance, is_flat));
            }
        }
        darkening
    }

    /// Sparse cells cast no shade on each other, so they fade toward the background with their depth in the box
    /// instead.
    #[inline(always)]
    fn depth_fog<S: Simd>(&self, depth: Float<S>) -> Float<S> {
        let camera = &self.tracer.camera;
        let [box_min, box_max] = camera.clip_box;
        let centre_depth = (box_min.midpoint(box_max) - camera.origin).dot(camera.forward);
        let half_depth = (box_max - box_min).dot(camera.forward.abs()) / 2.0;
        let near = (centre_depth - half_depth).max(camera.ray_start);
        let far = centre_depth + half_depth;
        smoothstep(lighting::FOG_START as f32, 1.0, (depth - near) / (far - near)) * lighting::FOG_MAX as f32
    }

    /// How much fog lies between the camera and a thin cell.
    #[inline(always)]
    fn distance_fog<S: Simd>(&self, distance: Float<S>, glows: Mask<S>) -> Float<S> {
        let Atmosphere { fog_strength, fog_density, fog_start, .. } = self.atmosphere;
        let clearness = exp((distance - fog_start).max(0.0) * -fog_density);
        let max = choose(glows, lighting::DISTANCE_FOG_MAX_OF_MARK as f32, lighting::DISTANCE_FOG_MAX as f32);
        one_minus(clearness) * max * fog_strength
    }

    /// Blends a colour toward the background.
    #[inline(always)]
    fn apply_fog<S: Simd>(&self, color: Float3<S>, fog: Float<S>) -> Float3<S> {
        // Square roots make the blend about even to the eye.
        let background = Float3::splat(fog.simd, self.fog_color);
        let root =
            per_axis!(|channel| color[channel].sqrt()).lerp(per_axis!(|channel| background[channel].sqrt()), fog);
        root * root
    }

    /// How much of [`Self::distant_color`] a sample gets.
    #[inline(always)]
    pub fn distant_fraction<S: Simd>(&self, material: &Material<S>, depth: Float<S>, span: &Span<S>) -> Float<S> {
        let is_mark = material.is_mark;
        let fades = material.quadrant.hit.is_hit & !span.starts_inside;
        if self.shows_only_conflicts() || !fades.any_true() {
            return Float::splat(fades.token(), 0.0);
        }
        let cells_per_pixel = self.cells_per_sample(depth) * self.samples;
        let smallness =
            smoothstep(lighting::DISTANT_FADE_START as f32, lighting::DISTANT_FADE_END as f32, cells_per_pixel);
        let max = choose(is_mark, lighting::DISTANT_MAX_FRACTION_OF_MARK as f32, lighting::DISTANT_MAX_FRACTION as f32);
        masked(fades, smallness * max * self.distant_strength)
    }

    /// What the maze averages to where its cells are too small to make out. Without it, such a view is noise.
    #[inline(always)]
    fn distant_color<S: Simd>(&self, ray: &Ray<S>, span: &Span<S>, address: &Address<S>) -> Float3<S> {
        let simd = span.end.simd;
        let Tracer { cells, camera, .. } = &self.tracer;
        let normal = face_normal(ray, span.entry_axis);
        let enters_by_plane = !span.entry_axis.any();
        let light = enters_by_plane.select(Float::splat(simd, self.light_on_plane), directional_light(normal));
        let mut color = self.colors.solid(cells, address, Mask::splat(simd, false));
        if self.tracer.has_cuts {
            let mut is_cut = enters_by_plane;
            if !is_cut.all_true() {
                is_cut |= cells.is_cut_away(camera.nearest_cell(ray.at(span.start)) + normal);
            }
            let cut_fraction = Float::splat(simd, lighting::DISTANT_CUT_FRACTION as f32);
            color = color.lerp(self.colors.solid(cells, address, is_cut), cut_fraction);
        }
        color * (light * lighting::DISTANT_LIGHT as f32)
    }

    /// Lets the nearest marked cell behind a face show through it.
    #[inline(always)]
    fn apply_xray<S: Simd, const IS_THIN: bool>(
        &self,
        ray: &Ray<S>,
        material: &Material<S>,
        depth: Float<S>,
        xray_depth: f32,
        color: Float3<S>,
    ) -> Float3<S> {
        let Tracer { cells, camera, .. } = &self.tracer;
        let hit = &material.quadrant.hit;
        let reach = Float::splat(depth.simd, xray_depth) / ray.direction.dot(ray.direction).sqrt();
        let end = camera.clip_span(ray, &cells.clip).end.min(depth + reach);
        let active = hit.is_hit & !material.is_mark;
        let mark = if IS_THIN {
            self.tracer.first_thin_mark(ray, hit, end, active)
        } else {
            self.tracer.first_mark(ray, hit, end, active)
        };
        if !mark.is_hit.any_true() {
            return color;
        }
        let fade = saturate(one_minus((mark.depth(ray) - depth) / reach));
        let opacity = masked(mark.is_hit, fade * lighting::XRAY_OPACITY as f32);
        color.lerp(self.xray_color(&mark, face_normal(ray, mark.axis)), opacity)
    }

    /// The colour of a marked face that shows through walls.
    #[inline(always)]
    pub fn xray_color<S: Simd>(&self, mark: &Hit<S>, normal: Int3<S>) -> Float3<S> {
        let light = directional_light(normal) * lighting::XRAY_DIRECTIONAL as f32 + lighting::XRAY_AMBIENT as f32;
        self.colors.mark(&self.tracer.cells.address(mark.cell, mark.is_hit)) * light
    }
}
