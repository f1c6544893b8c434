//! The cell that a 3D view letters in its place, with its context: the isolated cell, or the next one to be made.

use glam::{DVec3, IVec3};

use super::Scene;
use super::camera::{Pose, UP};
use super::cut::{ClipRegion, Cut};
use crate::axis::Axis;
use crate::geometry::{Aabb, centre_of};
use crate::maze::{Cell, CellBox, offset};

impl Scene {
    pub fn isolated_cell(&self) -> Option<Cell> {
        self.style.select.filter(|_| self.style.isolate && !self.is_slice())
    }

    /// The next cell to be made, if it is marked.
    pub fn cursor_cell(&self) -> Option<Cell> {
        self.growth_limit().filter(|_| self.style.cursor)
    }

    pub fn focus_cell(&self) -> Option<Cell> {
        self.isolated_cell().or(self.cursor_cell())
    }

    /// The cell whose context a section or an inset shows.
    pub fn marked_cell(&self) -> Option<Cell> {
        self.style.select.or(self.cursor_cell())
    }

    pub fn is_lettered_in_place(&self, cell: Cell) -> bool {
        self.focus_cell().is_some_and(|focus| self.context_cells(focus).any(|other| other == cell))
    }

    /// What the 3D view shows of the maze. It clears the sight of the focus without changing the user's cuts.
    pub(super) fn region_around_focus(&self) -> ClipRegion {
        let extent = self.extent();
        let mut region = self.cut.clip_region(extent);
        if let Some(cell) = self.isolated_cell() {
            region.cutaway = None;
            if !region.contains(cell) {
                region = Cut { grown: self.cut.grown, ..Cut::default() }.clip_region(extent);
            }
            region.cutaway = self.clearing(cell).intersection(region.cells);
        } else if let Some([_, _, layer]) = self.cursor_cell() {
            // The finished layers would hide the one that is being made.
            region.cells.start[Axis::Z] = layer.clamp(region.cells.start[Axis::Z], region.cells.end[Axis::Z]);
            region.cutaway = region.cutaway.and_then(|cutaway| cutaway.intersection(region.cells));
        }
        region
    }

    /// The box of a context, extended to the maze's sides towards the camera. Nothing hides the context of a 2D maze.
    fn clearing(&self, cell: Cell) -> CellBox {
        let mut cells = self.context_box(cell);
        if !self.grid().is_2d() {
            let towards_camera = self.camera.eye.map_or(DVec3::new(1.0, 1.0, -1.0), |eye| eye - centre_of(cell));
            for axis in Axis::ALL {
                if towards_camera[axis] > 0.0 {
                    cells.end[axis] = self.extent()[axis];
                } else {
                    cells.start[axis] = 0;
                }
            }
        }
        cells
    }

    /// The steps from a cell to those of its context, and to itself.
    fn context_steps(&self) -> Vec<Cell> {
        let stencil = self.source.rules().stencil();
        stencil.variables().iter().map(|variable| variable.offset).chain([[0; 3]]).collect()
    }

    /// A cell and those of its context.
    fn context_cells(&self, cell: Cell) -> impl Iterator<Item = Cell> {
        // The right half of the cartridge's playfield is a mirror image.
        let is_mirrored = self.source.rules().is_cartridge() && 2 * cell[Axis::X] >= self.extent()[Axis::X];
        self.context_steps().into_iter().map(move |[x, y, z]| offset(cell, [if is_mirrored { -x } else { x }, y, z]))
    }

    /// The box round a cell and its context.
    pub fn context_box(&self, cell: Cell) -> CellBox {
        self.context_cells(cell).map(CellBox::of_cell).fold(CellBox::of_cell(cell), CellBox::union)
    }

    /// The pose of the `cell` preset: a three-quarter view that the context nearly fills.
    pub fn pose_facing(&self, cell: Cell) -> Pose {
        /// The room round the centre of the furthest cell, in cells.
        const MARGIN: f64 = 0.3;
        let centre = Aabb::from(self.context_box(cell)).centre();
        let radius = self.context_cells(cell).map(|cell| centre_of(cell).distance(centre)).fold(1.5, f64::max);
        let distance = (radius + MARGIN) / self.camera.tan_half_fov();
        // The context lies a little low in the view, clear of the key.
        let look_at = centre + MARGIN * UP;
        Pose { eye: look_at + self.clearest_direction() * distance, look_at }
    }

    /// The direction from which the letters of a context lie furthest apart. It is low, so that the layers do not mix.
    fn clearest_direction(&self) -> DVec3 {
        if self.grid().is_2d() {
            return DVec3::new(0.25, 0.7, -1.0).normalize();
        }
        let points: Vec<_> = self.context_steps().into_iter().map(|step| IVec3::from(step).as_dvec3()).collect();
        let least_distance = |direction: &DVec3| {
            let pairs = points.iter().enumerate().flat_map(|(index, a)| points[..index].iter().map(move |b| a - b));
            pairs.map(|step| step.cross(*direction).length()).fold(f64::INFINITY, f64::min)
        };
        let direction = |azimuth: u8, elevation: u8| {
            let [azimuth, elevation] = [azimuth, elevation].map(|degrees| f64::from(degrees).to_radians());
            DVec3::new(azimuth.cos() * elevation.cos(), azimuth.sin() * elevation.cos(), -elevation.sin())
        };
        let azimuths = (30..=50).step_by(2);
        let candidates =
            azimuths.flat_map(|azimuth| (15..=25).step_by(2).map(move |elevation| direction(azimuth, elevation)));
        let scored = candidates.map(|direction| (least_distance(&direction), direction));
        scored.max_by(|first, second| first.0.total_cmp(&second.0)).map_or(DVec3::X, |(_, direction)| direction)
    }
}

#[cfg(test)]
mod tests {
    use crate::analysis::Explanation;
    use crate::geometry::centre_of;
    use crate::maze::Maze;
    use crate::scene::layout::{ViewTransform, resolve_defaults};
    use crate::testing::scene;

    #[test]
    fn nothing_hides_an_isolated_context_and_no_two_letters_meet() {
        let wide = r#"{ context = [[-3, 0, 0], [2, -2, 0], [0, 3, -2], [1, 0, -1]] }"#;
        for (rules, cell) in
            [("paper-3d", "5,5,5"), ("paper-3d", "0,0,0"), ("paper-3d", "9,9,9"), ("paper-2d", "5,5"), (wide, "4,4,4")]
        {
            let settings = [("rules", rules), ("size", "10"), ("select", cell), ("isolate", "on"), ("camera", "cell")];
            let scene = resolve_defaults(&scene(&settings), None).unwrap();
            let (view, clip) = (ViewTransform::of_figure(&scene), scene.clip_region());
            let explanation = Explanation::of(&Maze::of(&scene.source).unwrap(), scene.style.select.unwrap()).unwrap();
            let mut pixels = Vec::new();
            for cell in explanation.cells_read().map(|read| read.cell).chain([explanation.cell]) {
                let centre = centre_of(cell);
                let pixel = view.project(centre).unwrap();
                assert!(view.viewport.contains(pixel));
                let mut in_front = view.cells_behind(pixel, &clip).take_while(|&(_, depth)| depth < view.depth(centre));
                assert!(in_front.all(|(other, _)| !clip.contains(other)), "{rules} {cell:?}");
                assert!(
                    pixels.iter().all(|&other| pixel.distance(other) > 0.35 * view.pixels_per_cell(centre)),
                    "{rules} {cell:?}"
                );
                pixels.push(pixel);
            }
        }
    }

    #[test]
    fn the_cursor_leaves_only_the_layer_that_is_being_made() {
        let scene = scene(&[("size", "10"), ("grown", "342"), ("cursor", "on")]);
        assert_eq!(scene.cursor_cell(), Some([2, 4, 3]));
        let shown = [[1, 4, 3], [2, 4, 3], [1, 4, 2]].map(|cell| scene.clip_region().contains(cell));
        assert_eq!(shown, [true, false, false]);
    }
}
