//! Sections, as shapes and as pixels, show the cells that they pass through.

use glam::{DVec2, DVec3, IVec2, IVec3};
use proptest::prelude::*;

use crate::axis::Axis;
use crate::drawing::section::OUTSIDE;
use crate::drawing::{
    AxisPlane, Drawing, ObliquePlane, SectionPalette, SectionPlane, SectionRaster, Shape, draw_sections, rasterise,
    sheet_size, snap_to_pixel_grid,
};
use crate::maze::Maze;
use crate::scene::{FaceMode, Rgb, Scene, palette};
use crate::testing::{scene, seeded};

fn winding_number(outline: &[DVec2], point: DVec2) -> f64 {
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    edges
        .filter(|(from, to)| (from.y < point.y) != (to.y < point.y))
        .filter(|(from, to)| from.x + (to.x - from.x) * (point.y - from.y) / (to.y - from.y) > point.x)
        .map(|(from, to)| (to.y - from.y).signum())
        .sum()
}

/// The colour that a drawing's fills leave at a point.
fn color_at(drawing: &Drawing, point: DVec2) -> Option<Rgb> {
    let covers = |shape: &Shape| match shape {
        Shape::Fill(outlines) => outlines.iter().map(|outline| winding_number(outline, point)).sum::<f64>() != 0.0,
        _ => false,
    };
    drawing.shapes.iter().rfind(|(shape, _)| covers(shape)).map(|(_, paint)| paint.color)
}

fn colors<'a>(scene: &'a Scene, maze: &'a Maze) -> SectionPalette<'a> {
    SectionPalette::new(
        scene,
        maze,
        crate::scene::ClassColors { solid: palette::INK, ..scene.colors() },
        palette::WHITE,
    )
}

/// Whole numbers put a plane through corners and edges of cells, and between them.
fn normals() -> impl Strategy<Value = [f64; 3]> {
    prop_oneof![prop::array::uniform3(-1.0..1.0f64), prop::array::uniform3((-2..3).prop_map(f64::from))]
}

const STYLES: &[(&str, &str)] =
    &[("show", "walls"), ("show", "paths"), ("conflicts", "off"), ("color", "layer"), ("ghost", "on")];

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn an_oblique_section_equals_sampling_the_volume_along_its_plane(
        normal in normals(),
        through in prop::array::uniform3(2..7),
        points in prop::collection::vec(prop::array::uniform2(-9.0..9.0f64), 300),
    ) {
        let normal = DVec3::from(normal);
        let through = IVec3::from(through).as_dvec3();
        prop_assume!(normal.length() > 0.1);
        let scene = scene(&[("size", "13x11x9"), ("clip", "x=1:")]);
        let maze = Maze::of(&scene.source).unwrap();
        let oblique = ObliquePlane::new(normal.extend(normal.dot(through)).into());
        let mut drawing = Drawing::default();
        oblique.draw_cells(&mut drawing, &colors(&scene, &maze), -oblique.on_page(through));

        // The page's directions are worked out here from their definition alone.
        let upward = if normal.truncate() == DVec2::ZERO { DVec3::NEG_Y } else { DVec3::NEG_Z };
        let normal = normal.normalize();
        let up = upward.reject_from(normal).normalize();
        let marked = Some(scene.style.conflict_color);
        for [x, y] in points {
            let cell = (through + up.cross(normal) * x - up * y - 1e-9 * normal).floor().as_ivec3().to_array();
            let found = color_at(&drawing, DVec2::new(x, y));
            match (scene.clip_region().contains(cell), maze.is_wall(cell), maze.is_conflict(cell)) {
                (true, true, true) => prop_assert_eq!(found, marked),
                (true, true, false) => prop_assert_eq!(found, Some(palette::INK)),
                (true, false, true) => prop_assert!(found.is_none() || found == marked),
                _ => prop_assert_eq!(found, None),
            }
        }
    }

    #[test]
    fn a_minified_pixel_is_the_mean_of_its_cells(
        axis in 0..3usize,
        cells_per_pixel in 2..5i32,
        corner in prop::array::uniform2(-5..9i32),
        style in prop::sample::select(STYLES),
    ) {
        let scene = scene(&[("size", "131x30x29"), style]);
        let maze = Maze::of(&scene.source).unwrap();
        let size = IVec2::new(70, 12);
        let draw = |scale: i32| {
            let raster = SectionRaster {
                plane: SectionPlane::Layer(AxisPlane { axis: Axis::ALL[axis], layer: 7 }),
                corner: IVec2::from(corner) * scale,
                pixels_per_cell: f64::from(scale) / f64::from(cells_per_pixel),
                size: size * scale,
            };
            raster.pixels(&colors(&scene, &maze))
        };
        let cell_colors = draw(cells_per_pixel);
        for (index, Rgb(found)) in (0..).zip(draw(1)) {
            let first_cell = IVec2::new(index % size.x, index / size.x) * cells_per_pixel;
            let mut block: Vec<_> = (0..cells_per_pixel * cells_per_pixel)
                .map(|within| first_cell + IVec2::new(within % cells_per_pixel, within / cells_per_pixel))
                .map(|cell| cell_colors[(cell.y * size.x * cells_per_pixel + cell.x) as usize])
                .filter(|&color| color != OUTSIDE)
                .collect();
            if block.is_empty() {
                block.push(OUTSIDE);
            }
            for (channel, found) in found.into_iter().enumerate() {
                let mean = block.iter().map(|color| f64::from(color.0[channel])).sum::<f64>() / block.len() as f64;
                prop_assert!((f64::from(found) - mean).abs() <= 0.5, "{index}");
            }
        }
    }
}

#[test]
fn a_section_has_the_same_marks_in_the_window_as_in_a_figure() {
    let scene = scene(&[
        ("size", "15"),
        ("at", "z=9"),
        ("wall_color", "#20242c"),
        ("ways", "on"),
        ("ghost", "on"),
        ("show_stranded", "on"),
    ]);
    let maze = Maze::of(&scene.source).unwrap();
    crate::analysis::stranded_cells(&maze, &Default::default()).unwrap();
    let drawing = draw_sections(&scene, &maze, &[]);
    let plane = SectionPlane::Layer(AxisPlane { axis: Axis::Z, layer: 9 });
    let raster = SectionRaster { plane, corner: IVec2::ZERO, pixels_per_cell: 40.0, size: IVec2::splat(600) };
    let pixels = raster.pixels(&colors(&scene, &maze));
    for cell in maze.walls.cells().filter(|cell| cell[2] == 9) {
        // The probes are a corner, the middle, and two points that only one of the triangles covers.
        let [corner, middle, low, high] = [[3, 3], [20, 20], [13, 25], [13, 14]].map(|within| {
            let pixel = IVec2::new(cell[0], cell[1]) * 40 + IVec2::from(within);
            let drawn = color_at(&drawing, (pixel.as_dvec2() + 0.5) / 40.0).unwrap_or(palette::WHITE);
            assert_eq!(pixels[(pixel.y * 600 + pixel.x) as usize], drawn, "{cell:?} {within:?}");
            drawn
        });
        let [before, after] = [8, 10].map(|z| maze.is_open([cell[0], cell[1], z]));
        if maze.is_open(cell) && !maze.is_conflict(cell) && !maze.is_stranded(cell) {
            let expected = [before || after, before && !after, after && !before];
            assert_eq!([middle, low, high].map(|color| color == palette::PASSAGE), expected, "{cell:?}");
            assert_eq!(corner == palette::WHITE, before, "{cell:?}");
        }
    }
}

#[test]
fn a_huge_section_seen_whole_has_no_stripes() {
    for style in [("color", "plain"), ("show_stranded", "on")] {
        let scene = scene(&[("rules", "paper-2d"), ("size", "8192"), style]);
        let maze = Maze::of(&scene.source).unwrap();
        let raster = SectionRaster {
            plane: SectionPlane::Layer(AxisPlane { axis: Axis::Z, layer: 0 }),
            corner: IVec2::splat(10),
            pixels_per_cell: snap_to_pixel_grid(0.0313),
            size: IVec2::splat(200),
        };
        let pixels = raster.pixels(&colors(&scene, &maze));
        // The strides give first the rows, and then the columns.
        for (along, across) in [(1, 200), (200, 1)] {
            let line_means = (0..200).map(|line| {
                (0..200).map(|step| f64::from(pixels[line * across + step * along].0[1])).sum::<f64>() / 200.0
            });
            let range = line_means.clone().fold(0.0, f64::max) - line_means.fold(255.0, f64::min);
            assert!(range < 12.0, "{style:?}: {range}");
        }
    }
}

#[test]
fn a_raster_section_has_the_pixels_of_its_outlines() {
    let styles: [&[(&str, &str)]; 5] = [
        &[("at", "z=9"), ("clip", "x=3:75")],
        &[("at", "x=2:4"), ("ways", "on"), ("ghost", "on"), ("color", "decision")],
        &[("at", "y=5"), ("show", "conflicts"), ("grown", "9000")],
        &[("plane", "1,2,-1.5,30"), ("oblique", "on"), ("clip", "x=4:30")],
        &[("plane", "0,0,1,4"), ("oblique", "on"), ("color", "layer"), ("show", "paths")],
    ];
    for (style, width) in styles.into_iter().flat_map(|style| [(style, 61), (style, 500)]) {
        let mut scene = scene(&[&[("size", "80x16x12")], style].concat());
        let maze = Maze::of(&scene.source).unwrap();
        let size = sheet_size(&scene);
        let scale = f64::from(width) / size.x;
        let [traced, direct] = [FaceMode::Vector, FaceMode::Raster].map(|faces| {
            scene.figure.faces = faces;
            let mut rgba = vec![u8::MAX; 4 * width as usize * (size.y * scale) as usize];
            rasterise(
                &draw_sections(&scene, &maze, &[]).paths(&scene.figure.font),
                DVec2::splat(scale),
                &mut rgba,
                width,
                0,
            );
            rgba
        });
        // Tracing samples an edge four times a pixel, so it errs by some levels wherever there is one.
        let errors: Vec<_> =
            traced.iter().zip(&direct).map(|(traced, direct)| u32::from(traced.abs_diff(*direct))).collect();
        let mean = f64::from(errors.iter().sum::<u32>()) / errors.len() as f64;
        let worst = errors.into_iter().max().unwrap();
        assert!(mean < if width < 100 { 10.0 } else { 2.5 } && worst < 100, "{style:?} {width}: {mean} {worst}");
    }
}
