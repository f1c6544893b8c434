//! Cross-sections as a drawing, alone or on a labelled sheet. One unit is one cell.

use glam::{DVec2, IVec2};

use super::appearance::{MARKER_SIDE, SectionPalette, distinct};
use super::oblique::{ObliquePlane, oblique_plane};
use crate::analysis::Explanation;
use crate::axis::Axis;
use crate::drawing::annotation::{Ruler, draw_footer, visible_legend};
use crate::drawing::contour::outlines;
use crate::drawing::view::{draw_letter, draw_route_ends, draw_selected_square};
use crate::drawing::{Drawing, rectangle, round_step};
use crate::geometry::{CellRect, Rect};
use crate::maze::{Cell, Maze};
use crate::scene::layout::text_width;
use crate::scene::{Annotation, Figure, Scene, Show, layout, palette};

/// One layer across an axis, laid out as the `top`, `front` and `side` cameras see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AxisPlane {
    pub axis: Axis,
    pub layer: i32,
}

impl AxisPlane {
    /// The axes that run right and down.
    pub fn page_axes(self) -> [Axis; 2] {
        match self.axis {
            Axis::X => [Axis::Y, Axis::Z],
            Axis::Y => [Axis::X, Axis::Z],
            Axis::Z => [Axis::X, Axis::Y],
        }
    }

    pub fn on_page(self, cell: Cell) -> IVec2 {
        self.page_axes().map(|axis| cell[axis]).into()
    }

    pub fn cell(self, position: IVec2) -> Cell {
        let (mut cell, [right, down]) = ([self.layer; 3], self.page_axes());
        (cell[right], cell[down]) = position.into();
        cell
    }

    pub fn title(self) -> String {
        format!("{} = {}", self.axis, self.layer)
    }
}

/// Where the sections go on the page.
struct Sheet {
    columns: usize,
    size: DVec2,
    /// What is spare on each side.
    margin: DVec2,
    first_corner: DVec2,
    pitch: DVec2,
    text_size: f64,
    title_size: f64,
}

impl Sheet {
    /// `text_fraction` is the size of text, as a share of the width.
    fn tight(scene: &Scene, count: usize, columns: usize, text_fraction: f64) -> Self {
        let oblique = oblique_plane(scene).and_then(|oblique| oblique.page_bounds(scene.clip_region().bounds()));
        let windows = scene.slices.at.iter().map(|at| section_window(scene, at.axis));
        let mut first = DVec2::ZERO;
        let mut tile = DVec2::ONE;
        for window in windows.map(Rect::from) {
            first = first.max(window.min);
            tile = tile.max(window.size());
        }
        if let Some(bounds) = oblique {
            first = bounds.min;
            tile = bounds.size();
        }
        let has_axes = f64::from(scene.figure.has(Annotation::Axes));
        let is_sheet = f64::from(count > 1);
        // In text sizes.
        let numbers = text_width(&(first + tile).max_element().to_string());
        let before = DVec2::new(has_axes * (Ruler::REACH + numbers), has_axes * 0.6);
        let after =
            DVec2::new(has_axes * numbers / 2.0, has_axes * (Ruler::REACH + 1.0) + layout::footer_height(scene));
        // An oblique section has a scale bar for rulers, and room for its outline.
        let [before, after] =
            if oblique.is_some() { [DVec2::splat(0.2), after.with_x(0.0) + 0.2] } else { [before, after] };

        let gap = is_sheet * 0.08 * tile.x;
        let inner_width = columns as f64 * (tile.x + gap) - gap;
        let rulers = DVec2::new(before.x, has_axes * (Ruler::REACH + 1.0)) * f64::from(has_mixed_sections(scene));
        let lettering = before.x + after.x + (columns - 1) as f64 * rulers.x;
        let width = inner_width / (1.0 - text_fraction * lettering).max(0.05);
        let text_size = text_fraction * width;
        let title_size = is_sheet * text_size.min(tile.x * if scene.figure.font_size.is_some() { 0.25 } else { 0.17 });
        let pitch = tile + DVec2::new(gap, 1.9 * title_size) + rulers * text_size;
        let first_corner = before * text_size + DVec2::Y * 1.4 * title_size;
        let height = first_corner.y + (count.div_ceil(columns) - 1) as f64 * pitch.y + tile.y + after.y * text_size;
        Self {
            columns,
            size: DVec2::new(width, height),
            margin: DVec2::ZERO,
            first_corner,
            pitch,
            text_size,
            title_size,
        }
    }

    /// Centred on the page, if that has a fixed height.
    fn new(scene: &Scene, count: usize, columns: usize) -> Self {
        let (figure, fraction) = (&scene.figure, scene.figure.text_size(DVec2::ONE));
        let mut sheet = Self::tight(scene, count, columns, fraction);
        if figure.height.fixed().is_some() {
            let page_for = |size: DVec2| figure.inches(1.0) * (size / figure.inches(1.0)).max_element();
            // A sheet that is narrower than the page needs more of its width for lettering of a fixed size.
            for _ in (0..24).filter(|_| figure.font_size.is_some()) {
                let fraction = fraction * page_for(sheet.size).x / sheet.size.x;
                sheet = Self::tight(scene, count, columns, fraction.min(1.0 / Figure::MIN_WIDTH_IN_EMS));
            }
            sheet.margin = (page_for(sheet.size) - sheet.size) / 2.0;
            sheet.first_corner += sheet.margin;
            sheet.size += 2.0 * sheet.margin;
        }
        sheet
    }

    /// The layout nearest to the figure's shape, with few empty places.
    fn best(scene: &Scene, count: usize) -> Self {
        let [width, height] = scene.figure.inches(0.75).to_array();
        let misfit = |sheet: &Self| {
            let empty_places = (count.next_multiple_of(sheet.columns) - count) as f64;
            let used = sheet.size - 2.0 * sheet.margin;
            let shrinks_titles = scene.figure.font_size.is_some() && sheet.title_size < sheet.text_size;
            (used.x / used.y * height / width).ln().abs()
                + empty_places / count as f64
                + 100.0 * f64::from(shrinks_titles)
        };
        let layouts = (2..=count.min(if has_mixed_sections(scene) { 3 } else { 256 }))
            .map(|columns| Self::new(scene, count, columns));
        layouts
            .fold(Self::new(scene, count, 1), |best, other| if misfit(&other) < misfit(&best) { other } else { best })
    }
}

pub fn draw_sections(scene: &Scene, maze: &Maze, route: &[Cell]) -> Drawing {
    let background = scene.figure.background;
    let colors = SectionPalette::new(scene, maze, scene.solid_color(), background.opaque_color());
    if let Some(oblique) = oblique_plane(scene) {
        return draw_oblique(oblique, &colors, route);
    }
    let (count, is_mixed) = (section_planes(scene).count(), has_mixed_sections(scene));
    let sheet = Sheet::best(scene, count);
    let mut drawing = Drawing::default();
    let mut ruler = Ruler::new(
        if count > 1 { sheet.title_size } else { sheet.text_size },
        scene.figure.foreground(),
        Rect::from_size(sheet.size),
    );
    let mut bottom = 0.0;

    for (number, plane) in section_planes(scene).enumerate() {
        let window = section_window(scene, plane.axis);
        let (first, size) = (window.start, window.size());
        let corner = sheet.first_corner
            + sheet.pitch * DVec2::new((number % sheet.columns) as f64, (number / sheet.columns) as f64);
        let (origin, extent) = (corner - first.as_dvec2(), size.as_dvec2());
        draw_cells(&mut drawing, &colors, plane, window, corner);
        if count > 1 || scene.figure.has(Annotation::Axes) || scene.style.show == Show::Conflicts {
            drawing.stroke(vec![rectangle(corner, extent)], 0.03 * sheet.text_size, scene.figure.faint_foreground());
        }
        let is_shown = |cell: Cell| cell[plane.axis] == plane.layer && window.contains(plane.on_page(cell));
        let place = |cell: Cell| is_shown(cell).then(|| origin + plane.on_page(cell).as_dvec2() + 0.5);
        draw_route_and_selection(&mut drawing, scene, maze, route, (0.12 * sheet.text_size).max(0.3), true, place);

        if count > 1 {
            drawing.text(
                plane.title(),
                corner + DVec2::new(extent.x / 2.0, -0.75 * sheet.title_size),
                sheet.title_size,
                scene.figure.foreground(),
            );
        }
        let [right, down] = plane.page_axes();
        if scene.figure.has(Annotation::Axes) && (is_mixed || number / sheet.columns == (count - 1) / sheet.columns) {
            let place = |x: f64| DVec2::new(origin.x + x, corner.y + extent.y);
            ruler.axis(&mut drawing, right, first.x..first.x + size.x, DVec2::Y, place);
        }
        if scene.figure.has(Annotation::Axes) && (is_mixed || number % sheet.columns == 0) {
            ruler.axis(&mut drawing, down, first.y..first.y + size.y, DVec2::NEG_X, |y| {
                DVec2::new(corner.x, origin.y + y)
            });
        }
        bottom = f64::max(bottom, corner.y + extent.y);
    }

    let below_axes = f64::from(scene.figure.has(Annotation::Axes)) * (Ruler::REACH + 1.0) * sheet.text_size;
    draw_footer(
        &mut drawing,
        scene,
        &visible_legend(scene, colors.maze, route),
        DVec2::Y * (bottom + below_axes),
        sheet.size.x,
        sheet.text_size,
    );
    drawing
}

fn draw_oblique(oblique: ObliquePlane, colors: &SectionPalette<'_>, route: &[Cell]) -> Drawing {
    let (scene, mut drawing) = (colors.scene, Drawing::default());
    let (sheet, kept, ink) = (Sheet::best(scene, 1), scene.clip_region(), scene.figure.foreground());
    let Some(bounds) = oblique.page_bounds(kept.bounds()) else { return drawing };
    let (first, size) = (bounds.min, bounds.size());
    let (shift, text_size) = (sheet.first_corner - first, sheet.text_size);
    oblique.draw_cells(&mut drawing, colors, shift);
    let mut outline: Vec<_> = oblique.intersect_box(kept.bounds()).into_iter().map(|corner| corner + shift).collect();
    outline.push(outline[0]);
    drawing.stroke(vec![outline], 0.03 * text_size, scene.figure.faint_foreground());

    let place = |cell: Cell| oblique.middle_of(cell).filter(|_| kept.cells.contains(cell)).map(|middle| middle + shift);
    draw_route_and_selection(&mut drawing, scene, colors.maze, route, (0.12 * text_size).max(0.3), false, place);

    let mut bottom = sheet.first_corner.y + size.y + 0.2 * text_size;
    if scene.figure.has(Annotation::Axes) {
        let cells = round_step(size.x / 8.0);
        let (centre, half) =
            (DVec2::new(sheet.size.x / 2.0, bottom + 0.8 * text_size), DVec2::X * f64::from(cells) / 2.0);
        drawing.fill(vec![rectangle(centre - half, 2.0 * half + DVec2::Y * 0.2 * text_size)], ink);
        drawing.text(
            format!("{cells} cell{}", if cells == 1 { "" } else { "s" }),
            centre + DVec2::Y * 1.1 * text_size,
            text_size,
            ink,
        );
        bottom += (Ruler::REACH + 1.0) * text_size;
    }
    draw_footer(
        &mut drawing,
        scene,
        &visible_legend(scene, colors.maze, route),
        DVec2::Y * bottom,
        sheet.size.x,
        text_size,
    );
    drawing
}

pub fn draw_cells(
    drawing: &mut Drawing,
    colors: &SectionPalette<'_>,
    plane: AxisPlane,
    window: CellRect,
    corner: DVec2,
) {
    let (first, size) = (window.start, window.size());
    let positions = || (0..size.y).flat_map(|y| (0..size.x).map(move |x| IVec2::new(x, y)));
    let looks: Vec<_> =
        positions().map(|position| colors.appearance(plane.cell(first + position), Some(plane.axis))).collect();
    let look_at = |position: IVec2| &looks[(position.y * size.x + position.x) as usize];
    for color in distinct(looks.iter().filter_map(|look| look.tint), colors.solid) {
        drawing.fill(outlines(size, corner, |position| look_at(position).tint == Some(color)), color);
    }
    // The first colour lies under all solid cells, so that no background shows where two colours meet.
    for (index, color) in distinct(looks.iter().filter_map(|look| look.fill), colors.solid).into_iter().enumerate() {
        let is_inside = |position| look_at(position).fill.is_some_and(|fill| index == 0 || fill == color);
        drawing.fill(outlines(size, corner, is_inside), color);
    }
    let placed = || positions().map(|position| corner + position.as_dvec2()).zip(&looks);
    for color in distinct(looks.iter().filter_map(|look| look.marker), colors.solid) {
        let square = |(corner, _): (DVec2, _)| rectangle(corner + (1.0 - MARKER_SIDE) / 2.0, DVec2::splat(MARKER_SIDE));
        drawing.fill(placed().filter(|(_, look)| look.marker == Some(color)).map(square).collect(), color);
    }
    for color in distinct(looks.iter().filter_map(|look| Some(look.passage?.1)), colors.solid) {
        let ways =
            placed().filter_map(|(corner, look)| Some((corner, look.passage.filter(|&(_, tint)| tint == color)?.0)));
        drawing.fill(
            ways.map(|(corner, way)| way.symbol().into_iter().map(|point| corner + point).collect()).collect(),
            color,
        );
    }
}

/// Draws the parts of the route and of the selection to which `place` gives a centre on the page.
pub fn draw_route_and_selection(
    drawing: &mut Drawing,
    scene: &Scene,
    maze: &Maze,
    route: &[Cell],
    line_width: f64,
    has_room_for_letters: bool,
    place: impl Fn(Cell) -> Option<DVec2>,
) {
    let places: Vec<_> = route.iter().map(|&cell| place(cell)).collect();
    let stretches = places.split(Option::is_none).filter(|stretch| !stretch.is_empty());
    let (dots, lines): (Vec<Vec<DVec2>>, _) =
        stretches.map(|stretch| stretch.iter().flatten().copied().collect()).partition(|line: &Vec<_>| line.len() == 1);
    drawing.stroke(lines, line_width, palette::ROUTE);
    dots.iter().for_each(|dot| drawing.disc(dot[0], 0.7 * line_width, palette::ROUTE));
    draw_route_ends(drawing, places.first().into_iter().chain(places.last()).copied(), 1.2 * line_width);

    let Some(explanation) = scene.style.select.and_then(|cell| Explanation::of(maze, cell).ok()) else { return };
    for context in explanation.cells_read() {
        if let Some(centre) = place(context.cell).filter(|_| has_room_for_letters) {
            draw_letter(drawing, context, centre, 0.44, scene.style.conflict_color);
        }
    }
    if let Some(centre) = place(explanation.cell) {
        draw_selected_square(drawing, centre - 0.5, 0.4 * line_width);
    }
}

/// The sections that `slice` shows.
pub fn section_planes(scene: &Scene) -> impl Iterator<Item = AxisPlane> {
    scene.slices.layers(scene.extent()).map(|(axis, layer)| AxisPlane { axis, layer })
}

/// The cells of a section across an axis, which clips along the other two crop.
pub fn section_window(scene: &Scene, axis: Axis) -> CellRect {
    let (kept, plane) = (scene.clip_region(), AxisPlane { axis, layer: 0 });
    CellRect { start: plane.on_page(kept.cells.start), end: plane.on_page(kept.cells.end) }
}

/// Whether the sections are across different axes, so that each needs rulers of its own.
fn has_mixed_sections(scene: &Scene) -> bool {
    scene.slices.at.windows(2).any(|pair| pair[0].axis != pair[1].axis)
}

/// The size in cells of the page that [`draw_sections`] fills.
pub fn sheet_size(scene: &Scene) -> DVec2 {
    Sheet::best(scene, if oblique_plane(scene).is_some() { 1 } else { section_planes(scene).count() }).size
}
