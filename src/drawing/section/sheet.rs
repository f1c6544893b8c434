//! Cross-sections as a drawing, alone or on a labelled sheet. One unit is one cell.

use glam::DVec2;

use super::appearance::SectionPalette;
use super::axis_plane::{draw_cells, section_planes, section_window};
use super::oblique::{ObliquePlane, oblique_plane};
use super::overlay::draw_route_and_selection;
use super::sheet_layout::{Sheet, has_mixed_sections};
use crate::drawing::annotation::{Ruler, draw_footer, visible_legend};
use crate::drawing::{Drawing, rectangle, round_step};
use crate::geometry::Rect;
use crate::maze::{Cell, Maze};
use crate::scene::{Annotation, Scene, Show};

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
