//! Draws the cells of a section as a [`CellGrid`], for a drawing that will become pixels.

use glam::{DVec2, IVec2, Vec4};

use super::appearance::SectionPalette;
use super::axis_plane::{AxisPlane, draw_passages};
use super::cell_grid::{COLUMN_CELLS, CellGrid, Kind, Layout, oblique_index};
use super::oblique::{ObliquePlane, draw_markers};
use crate::axis::Axis;
use crate::drawing::Drawing;
use crate::geometry::{Aabb, CellRect, Rect};
use crate::maze::Cell;
use crate::scene::Rgb;

/// Draws the cells of `window`, with its top left corner at `corner`.
pub fn draw_layer_grid(
    drawing: &mut Drawing,
    colors: &SectionPalette<'_>,
    plane: AxisPlane,
    window: CellRect,
    corner: DVec2,
) {
    let size = window.size();
    let [right, _] = plane.page_axes();
    let mut kinds = Kinds::new(colors, Some(plane.axis));
    let mut cells = Vec::with_capacity(size.element_product() as usize);
    let [mut walls, mut conflicts] = [0; 2].map(|_| vec![0; size.x as usize]);
    for y in window.start.y..window.end.y {
        let cell = |x: usize| plane.cell(IVec2::new(window.start.x + x as i32, y));
        colors.maze.walls.unpack_line(cell(0), right, &mut walls);
        colors.maze.conflicts.unpack_line(cell(0), right, &mut conflicts);
        let bits = walls.iter().zip(&conflicts).enumerate();
        cells.extend(bits.map(|(x, (&is_wall, &is_conflict))| kinds.of(|| cell(x), is_wall, is_conflict)));
    }
    drawing.cell_grid(corner, size.as_dvec2(), CellGrid { layout: Layout::Layer { size }, cells, kinds: kinds.list });
    draw_passages(drawing, colors, plane, window, corner);
}

/// Draws the cells of the clip region, which take `page`, moved by `shift`. Their markers are polygons.
pub fn draw_oblique_grid(
    drawing: &mut Drawing,
    colors: &SectionPalette<'_>,
    plane: ObliquePlane,
    page: Rect,
    shift: DVec2,
) {
    let bounds = colors.scene.clip_region().cells;
    let axis = plane.column_axis();
    let [u, v] = axis.others();
    let mut kinds = Kinds::new(colors, None);
    let mut cells = vec![0; COLUMN_CELLS * bounds.range(u).len() * bounds.range(v).len()];
    let mut marked = Vec::new();
    for cell in plane.nearby_cells(bounds) {
        let kind = kinds.of(|| cell, colors.maze.is_wall(cell).into(), colors.maze.is_conflict(cell).into());
        cells[oblique_index(cell, axis, [u, v], bounds)] = kind;
        if kinds.list[usize::from(kind)].marker != Vec4::ZERO {
            let polygon = plane.intersect_box(Aabb::of_cell(cell)).into_iter().map(|corner| corner + shift);
            marked.push((colors.appearance(cell, None), polygon.collect()));
        }
    }
    let [corner, right, below] =
        [DVec2::ZERO, DVec2::X, DVec2::Y].map(|unit| plane.point(page.min + unit * page.size()));
    let layout = Layout::Oblique { corner, sides: [right - corner, below - corner], axis, bounds };
    drawing.cell_grid(page.min + shift, page.size(), CellGrid { layout, cells, kinds: kinds.list });
    draw_markers(drawing, colors, &marked);
}

/// Numbers the kinds of cell as they turn up.
struct Kinds<'a> {
    colors: &'a SectionPalette<'a>,
    axis: Option<Axis>,
    list: Vec<Kind>,
    /// If a cell's kind follows from its wall and conflict bits, the kind of each pair of them.
    by_bits: Option<[Option<u16>; 4]>,
}

impl<'a> Kinds<'a> {
    /// Kind 0 is transparent.
    fn new(colors: &'a SectionPalette<'a>, axis: Option<Axis>) -> Self {
        let list = vec![Kind { base: Vec4::ZERO, marker: Vec4::ZERO }];
        Self { colors, axis, list, by_bits: colors.is_plain().then_some([None; 4]) }
    }

    #[inline]
    fn of(&mut self, cell: impl Fn() -> Cell, is_wall: u8, is_conflict: u8) -> u16 {
        let bits = usize::from((is_wall + 2 * is_conflict) % 4);
        self.by_bits.as_ref().and_then(|known| known[bits]).unwrap_or_else(|| self.look_up(cell(), bits))
    }

    fn look_up(&mut self, cell: Cell, bits: usize) -> u16 {
        let opaque = |Rgb([red, green, blue]): Rgb| Vec4::from([red, green, blue, u8::MAX].map(f32::from));
        let appearance = self.colors.appearance(cell, self.axis);
        let base = appearance.fill.or(appearance.tint).map_or(Vec4::ZERO, opaque);
        let kind = Kind { base, marker: appearance.marker.map_or(Vec4::ZERO, |color| opaque(color) - base) };
        let index = self.list.iter().position(|known| *known == kind).unwrap_or_else(|| {
            self.list.push(kind);
            self.list.len() - 1
        }) as u16;
        if let Some(known) = &mut self.by_bits {
            known[bits] = Some(index);
        }
        index
    }
}
