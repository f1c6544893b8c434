//! The colours of cells before they are lit, in linear light.

use fearless_simd::prelude::*;
use glam::Vec3;

use super::cells::{Address, Cells};
use super::simd::{Float, Float3, Int, Int3, LANES, Mask, choose, gather, per_axis, set_lanes};
use crate::axis::Axis;
use crate::maze::BitVolume;
use crate::render::highlights::HighlightVolumes;
use crate::render::lighting;
use crate::scene::layout::ViewTransform;
use crate::scene::{ColorMode, Rgb};

pub struct CellColors<'a> {
    solid: SolidColors<'a>,
    conflict: Vec3,
    pub route: Vec3,
    /// The other kinds of mark, each with its colour. A later one wins.
    other_marks: Vec<(&'a BitVolume, Vec3)>,
    /// The colour of the layer that the camera is in.
    floor: Vec3,
}

enum SolidColors<'a> {
    Plain {
        wall: Vec3,
        cut: Vec3,
    },
    ByLayer {
        axis: Axis,
        table: ColorTable,
    },
    /// Without the bit planes, the maze is asked about each cell.
    ByDecision {
        planes: Option<&'a [BitVolume; 3]>,
        table: ColorTable,
    },
}

/// A list of colours, channel by channel.
struct ColorTable([Vec<f32>; 3]);

impl<'a> CellColors<'a> {
    pub fn new(cells: &Cells<'a>, highlights: Option<&'a HighlightVolumes>, view: &ViewTransform) -> Self {
        let Cells { scene, other_marks: [secondary, stranded], .. } = *cells;
        let colors = scene.colors();
        let other_marks = [(secondary, colors.secondary_mark), (stranded, colors.stranded)];
        Self {
            solid: SolidColors::new(cells, highlights),
            conflict: linear(colors.conflict),
            route: linear(colors.route),
            other_marks: other_marks.into_iter().filter_map(|(cells, color)| Some((cells?, linear(color)))).collect(),
            floor: linear(colors.layer((view.origin.z / f64::from(scene.extent()[2])) as f32)),
        }
    }

    /// The colour of a cell that is not marked. Colours that carry data are the same on a cut face.
    #[inline(always)]
    pub fn solid<S: Simd>(&self, cells: &Cells<'_>, address: &Address<S>, is_cut: Mask<S>) -> Float3<S> {
        match &self.solid {
            SolidColors::Plain { wall, cut } => per_axis!(|channel| choose(is_cut, cut[channel], wall[channel])),
            SolidColors::ByLayer { axis, table } => {
                table.get(address.cell[*axis as usize] & address.is_valid.to_vector())
            }
            SolidColors::ByDecision { planes: Some(planes), table } => {
                let bits = per_axis!(|bit| address.read(&planes[bit]).to_vector() & (1 << bit));
                table.get(bits[0] | bits[1] | bits[2])
            }
            SolidColors::ByDecision { planes: None, table } => {
                table.get(Int::load_array(is_cut.token(), ask_maze_for_decisions(cells, address)))
            }
        }
    }

    #[inline(always)]
    pub fn mark<S: Simd>(&self, address: &Address<S>) -> Float3<S> {
        let simd = address.is_valid.token();
        let mut color = Float3::splat(simd, self.conflict);
        for &(marks, mark_color) in &self.other_marks {
            color = Float3::select(address.read(marks), Float3::splat(simd, mark_color), color);
        }
        color
    }

    /// Fog is cool, unless the colours carry data.
    #[inline(always)]
    pub fn fog_tint<S: Simd>(&self, fog: Float<S>) -> Float3<S> {
        let is_plain = matches!(self.solid, SolidColors::Plain { .. });
        let tint = if is_plain { lighting::DISTANCE_FOG_TINT.as_vec3() } else { Vec3::ONE };
        Float3::splat(fog.simd, Vec3::ONE).lerp(Float3::splat(fog.simd, tint), fog)
    }

    /// The orientation cues, which multiply a face's colour from inside: floors are tiled in the colour of their depth,
    /// ceilings are dark, walls across x are warm and those across y are cool.
    #[inline(always)]
    pub fn cue_tint<S: Simd>(&self, cell: Int3<S>, normal: Int3<S>) -> Float3<S> {
        let simd = cell[0].simd;
        let is_floor = normal[2].simd_lt(0);
        let is_ceiling = normal[2].simd_gt(0);
        let tile = choose(((cell[0] + cell[1]) & 1).simd_eq(1), lighting::CUE_DARK_TILE as f32, 1.0);
        if !matches!(self.solid, SolidColors::Plain { .. }) {
            // These colours carry data, so only their lightness changes.
            let lightness = is_floor.select(tile, choose(is_ceiling, lighting::CUE_CEILING_LIGHTNESS as f32, 1.0));
            return per_axis!(|_channel| lightness);
        }
        let is_across_y = normal[0].simd_eq(0);
        let x_wall = lighting::CUE_X_WALL_TINT.as_vec3();
        let y_wall = lighting::CUE_Y_WALL_TINT.as_vec3();
        let wall = per_axis!(|channel| choose(is_across_y, y_wall[channel], x_wall[channel]));
        let ceiling = Float3::splat(simd, lighting::CUE_CEILING_TINT.as_vec3());
        Float3::select(is_floor, Float3::splat(simd, self.floor) * tile, Float3::select(is_ceiling, ceiling, wall))
    }
}

impl<'a> SolidColors<'a> {
    fn new(cells: &Cells<'a>, highlights: Option<&'a HighlightVolumes>) -> Self {
        let scene = cells.scene;
        let colors = scene.colors();
        let planes = highlights.and_then(|highlights| highlights.decisions.as_ref());
        // In the window, the decisions arrive a moment after the style that asks for them.
        let awaits_decisions = highlights.is_some() && planes.is_none();
        match scene.style.color {
            ColorMode::Layer => {
                let grid = scene.grid();
                let last_layer = (grid.layer_count() - 1).max(1);
                let colors = (0..grid.layer_count()).map(|layer| colors.layer(layer as f32 / last_layer as f32));
                Self::ByLayer { axis: grid.descent_axis(), table: ColorTable::new(colors) }
            }
            ColorMode::Decision if !awaits_decisions => {
                Self::ByDecision { planes, table: ColorTable::new(colors.decisions) }
            }
            _ => Self::Plain { wall: linear(colors.solid), cut: linear(colors.cut) },
        }
    }
}

impl ColorTable {
    fn new(colors: impl IntoIterator<Item = Rgb>) -> Self {
        let colors: Vec<_> = colors.into_iter().map(Rgb::linear).collect();
        Self([0, 1, 2].map(|channel| colors.iter().map(|color| color[channel]).collect()))
    }

    #[inline(always)]
    fn get<S: Simd>(&self, index: Int<S>) -> Float3<S> {
        per_axis!(|channel| gather(bytemuck::cast_slice(&self.0[channel]), index).bitcast::<Float<S>>())
    }
}

#[cold]
fn ask_maze_for_decisions<S: Simd>(cells: &Cells<'_>, address: &Address<S>) -> [i32; LANES] {
    let mut decisions = [0; LANES];
    for lane in set_lanes(address.is_valid) {
        decisions[lane] = cells.maze.decision(address.cell.lane(lane)) as i32;
    }
    decisions
}

pub fn linear(color: Rgb) -> Vec3 {
    color.linear().into()
}
