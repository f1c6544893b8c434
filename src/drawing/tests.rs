//! Sections against their plain definitions.

use glam::{DVec2, DVec3, IVec2};
use proptest::prelude::*;

use super::section::{OUTSIDE, sheet_size};
use super::view::VisibleFaces;
use super::*;
use crate::axis::Axis;
use crate::geometry::Aabb;
use crate::maze::Maze;
use crate::render::cpu::{MazeView, pick};
use crate::scene::layout::{ViewTransform, text_width};
use crate::scene::{Rgb, Scene, palette};
use crate::testing::{NO_RULES, scene, seeded};

/// The colour that a drawing's fills leave at a point.
fn color_at(drawing: &Drawing, point: DVec2) -> Option<Rgb> {
    let winding = |outline: &Vec<DVec2>| -> f64 {
        let edges = outline
            .iter()
            .zip(outline.iter().cycle().skip(1))
            .filter(|(from, to)| (from.y < point.y) != (to.y < point.y));
        edges
            .filter(|(from, to)| from.x + (to.x - from.x) * (point.y - from.y) / (to.y - from.y) > point.x)
            .map(|(from, to)| (to.y - from.y).signum())
            .sum()
    };
    let covers =
        |form: &Shape| matches!(form, Shape::Fill(outlines) if outlines.iter().map(winding).sum::<f64>() != 0.0);
    drawing.shapes.iter().rfind(|(form, _)| covers(form)).map(|(_, paint)| paint.color)
}

fn colors<'a>(scene: &'a Scene, maze: &'a Maze) -> SectionPalette<'a> {
    SectionPalette::new(scene, maze, palette::INK, palette::WHITE)
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn an_oblique_section_equals_sampling_the_volume_along_its_plane(
        // Whole numbers put the plane through corners and edges of cells, and between them.
        normal in prop_oneof![prop::array::uniform3(-1.0..1.0f64), prop::array::uniform3((-2..3).prop_map(f64::from))],
        through in prop::array::uniform3(2..7),
        places in prop::collection::vec(prop::array::uniform2(-9.0..9.0f64), 300),
    ) {
        let (normal, through) = (DVec3::from(normal), glam::IVec3::from(through).as_dvec3());
        prop_assume!(normal.length() > 0.1);
        let scene = scene(&[("size", "13x11x9"), ("clip", "x=1:")]);
        let (maze, mut drawing) = (Maze::of(&scene.source).unwrap(), Drawing::default());
        let oblique = ObliquePlane::new(normal.extend(normal.dot(through)).into());
        oblique.draw_cells(&mut drawing, &colors(&scene, &maze), -oblique.on_page(through));

        // The page's directions, from their definition alone.
        let (normal, upward) = (normal.normalize(), if normal.truncate() == DVec2::ZERO { DVec3::NEG_Y } else { DVec3::NEG_Z });
        let up = upward.reject_from(normal).normalize();
        for [x, y] in places {
            let cell = (through + up.cross(normal) * x - up * y - 1e-9 * normal).floor().as_ivec3().to_array();
            let (found, marked) = (color_at(&drawing, DVec2::new(x, y)), Some(scene.style.conflict_color));
            match (scene.clip_region().contains(cell), maze.is_wall(cell), maze.is_conflict(cell)) {
                (true, true, is_conflict) => prop_assert_eq!(found, if is_conflict { marked } else { Some(palette::INK) }),
                (true, false, true) => prop_assert!(found.is_none() || found == marked),
                _ => prop_assert_eq!(found, None),
            }
        }
    }

    #[test]
    fn a_reduced_pixel_is_the_mean_of_its_cells(
        axis in 0..3usize,
        side in 2..5i32,
        corner in prop::array::uniform2(-5..9i32),
        style in prop::sample::select(&[("show", "walls"), ("show", "paths"), ("conflicts", "off"), ("color", "layer"), ("ghost", "on")][..]),
    ) {
        let scene = scene(&[("size", "131x30x29"), style]);
        let (maze, plane, size) = (Maze::of(&scene.source).unwrap(), AxisPlane { axis: Axis::ALL[axis], layer: 7 }, IVec2::new(70, 12));
        let draw = |scale: i32| {
            let (corner, size) = (IVec2::from(corner) * scale, size * scale);
            SectionRaster { plane: SectionPlane::Layer(plane), corner, pixels_per_cell: f64::from(scale) / f64::from(side), size }.pixels(&colors(&scene, &maze))
        };
        let whole = draw(side);
        for (index, Rgb(found)) in (0..).zip(draw(1)) {
            let block = (0..side * side).map(|within| whole[((index / size.x * side + within / side) * size.x * side + index % size.x * side + within % side) as usize]);
            let mut block: Vec<_> = block.filter(|&color| color != OUTSIDE).collect();
            block.extend(block.is_empty().then_some(OUTSIDE));
            let mean = |channel: usize| block.iter().map(|color| f64::from(color.0[channel])).sum::<f64>() / block.len() as f64;
            prop_assert!((0..3).all(|channel| (f64::from(found[channel]) - mean(channel)).abs() <= 0.5), "{index}");
        }
    }
}

#[test]
fn the_window_s_section_has_the_figure_s_marks() {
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
    let (drawing, cutting) =
        (draw_sections(&scene, &maze, &[]), SectionPlane::Layer(AxisPlane { axis: Axis::Z, layer: 9 }));
    let pixels = SectionRaster { plane: cutting, corner: IVec2::ZERO, pixels_per_cell: 40.0, size: IVec2::splat(600) }
        .pixels(&colors(&scene, &maze));
    for cell in maze.walls.cells().filter(|cell| cell[2] == 9) {
        // A corner, the middle, and two places that only one of the triangles covers.
        let found = [[3, 3], [20, 20], [13, 25], [13, 14]].map(|within| {
            let pixel = IVec2::new(cell[0], cell[1]) * 40 + IVec2::from(within);
            let drawn = color_at(&drawing, (pixel.as_dvec2() + 0.5) / 40.0).unwrap_or(palette::WHITE);
            assert_eq!(pixels[(pixel.y * 600 + pixel.x) as usize], drawn, "{cell:?} {within:?}");
            drawn
        });
        let [before, after] = [8, 10].map(|z| maze.is_open([cell[0], cell[1], z]));
        if maze.is_open(cell) && !maze.is_conflict(cell) && !maze.is_stranded(cell) {
            let signs = [before || after, before && !after, after && !before];
            assert_eq!([found[1], found[2], found[3]].map(|color| color == palette::PASSAGE), signs, "{cell:?}");
            assert_eq!(found[0] == palette::WHITE, before, "{cell:?}");
        }
    }
}

#[test]
fn a_huge_section_seen_whole_has_no_stripes() {
    for style in [("color", "plain"), ("show_stranded", "on")] {
        let scene = scene(&[("rules", "paper-2d"), ("size", "8192"), style]);
        let (maze, cutting) =
            (Maze::of(&scene.source).unwrap(), SectionPlane::Layer(AxisPlane { axis: Axis::Z, layer: 0 }));
        let raster = SectionRaster {
            plane: cutting,
            corner: IVec2::splat(10),
            pixels_per_cell: snap_to_pixel_grid(0.0313),
            size: IVec2::splat(200),
        };
        let pixels = raster.pixels(&colors(&scene, &maze));
        for (along, across) in [(1, 200), (200, 1)] {
            let lines = (0..200).map(|line| {
                (0..200).map(|step| f64::from(pixels[line * across + step * along].0[1])).sum::<f64>() / 200.0
            });
            let range = lines.clone().fold(0.0, f64::max) - lines.fold(255.0, f64::min);
            assert!(range < 12.0, "{style:?}: {range}");
        }
    }
}

/// Each text's corners and size.
fn lettering(drawing: &Drawing) -> Vec<(&str, [DVec2; 2], f64)> {
    let texts = drawing.shapes.iter().filter_map(|(form, _)| {
        let Shape::Text { text, at, size } = form else { return None };
        let half = DVec2::new(text_width(text), 0.8) * size / 2.0;
        Some((text.as_str(), [at - half, at + half], *size))
    });
    texts.collect()
}

#[track_caller]
fn assert_legible(drawing: &Drawing, page: DVec2) {
    let texts = lettering(drawing);
    for (index, (text, [low, high], _)) in texts.iter().enumerate() {
        assert!(low.min_element() >= 0.0 && high.cmple(page).all(), "{text} is cut off");
        let overlaps = |(_, [first, last], _): &&(_, [DVec2; 2], _)| low.cmplt(*last).all() && first.cmplt(*high).all();
        assert_eq!(texts[..index].iter().find(overlaps), None, "it runs into {text}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn lettering_is_never_cut_off_and_keeps_its_size(
        [width, height] in prop::array::uniform2(55..200u8), turn in 0.0..6.3f64, distance in 25.0..60.0f64, is_fixed: bool,
    ) {
        let eye = format!("{},{},-20", 7.0 + distance * turn.cos(), 7.0 + distance * turn.sin());
        let [width, height] = [width, height].map(|side| format!("{side}mm"));
        let mut scene = scene(&[
            ("size", "15"), ("clip", "z=5:"), ("eye", &eye), ("color", "decision"), ("annotate", if turn < 3.0 { "axes,legend,caption" } else { "axes,legend,sections" }),
            ("width", &width), ("height", &height), ("font_size", if is_fixed { "7pt" } else { "auto" }),
        ]);
        let (maze, view, mut drawing) = (Maze::of(&scene.source).unwrap(), ViewTransform::of_figure(&scene), Drawing::default());
        Annotations::new(&scene, &maze, &[], 1000, 100.0).draw(&mut drawing, &scene, None, &view);
        prop_assert!(["x", "y", "z"].iter().all(|name| lettering(&drawing).iter().any(|(text, ..)| text == name)));
        let (selected, mut with_inset) = (scene.apply_named(&[("select", "14,6,5")]).unwrap(), Drawing::default());
        Annotations::default().draw(&mut with_inset, &selected, Some(&maze), &view);
        if turn < 3.0 {
            assert_legible(&with_inset, view.figure_rect.size());
        }
        scene = scene.apply_named(&[("at", "z=5:9")]).unwrap();
        for (drawing, page) in [(drawing, view.figure_rect.size()), (draw_sections(&scene, &maze, &[]), sheet_size(&scene))] {
            assert_legible(&drawing, page);
            for (text, _, size) in lettering(&drawing).into_iter().filter(|_| is_fixed) {
                let points = size / page.x * scene.figure.inches(1.0).x * 72.0;
                let wanted = if text.parse::<u32>().is_ok() && points < 6.5 { 0.88 * 7.0 } else { 7.0 };
                prop_assert!((points - wanted).abs() < 0.02, "{text} has {points} points");
            }
        }
    }
}

#[test]
fn a_route_is_dashed_where_it_is_hidden_at_any_length_and_left_out_where_it_is_cut_away() {
    let lengths = |clip| {
        let scene = scene(&[("size", "5000x9x9"), ("clip", clip), ("camera", "top"), ("projection", "orthographic")]);
        let (maze, view, mut drawing) =
            (Maze::of(&scene.source).unwrap(), ViewTransform::of_figure(&scene), Drawing::default());
        let route: Vec<_> = (0..5000).map(|x| [x, 4, 8]).collect();
        draw_overlay(&mut drawing, &scene, &maze, &route, &view);
        let strokes = drawing.shapes.iter().filter_map(|(form, paint)| match form {
            Shape::Stroke { lines, .. } if paint.color == palette::ROUTE => {
                Some(lines.iter().flat_map(|line| line.windows(2)))
            }
            _ => None,
        });
        strokes.map(|steps| steps.map(|ends| ends[0].distance(ends[1]) * view.pixel_size).sum()).collect::<Vec<f64>>()
    };
    let [hidden, seen] = lengths("none")[..] else { panic!("not two strokes") };
    assert!(hidden > 1000.0 && seen < 500.0, "{hidden} and {seen}");
    assert_eq!(lengths("z=:8"), [0.0; 2]);
}

#[test]
fn the_box_round_conflicts_is_whole_in_few_pieces_unless_they_hide_it() {
    let edges = |settings: &[(&str, &str)]| {
        let scene = scene(&[settings, &[("show", "conflicts")]].concat());
        let (maze, view, mut drawing) =
            (Maze::of(&scene.source).unwrap(), ViewTransform::of_figure(&scene), Drawing::default());
        draw_overlay(&mut drawing, &scene, &maze, &[], &view);
        let [_floor, (Shape::Stroke { lines, .. }, _), ..] = &drawing.shapes[..] else { panic!("no edges") };
        let pieces: Vec<_> =
            lines.iter().flat_map(|line| line.windows(2)).map(|ends| ends[0].distance(ends[1])).collect();
        let Aabb { min: low, max: high } = scene.clip_region().bounds();
        let whole: f64 = Aabb { min: low, max: high }
            .edges()
            .flat_map(|edge| view.project_line(edge))
            .map(|[from, to]| from.distance(to))
            .sum();
        (pieces.iter().sum::<f64>() / whole, pieces.len())
    };
    for (size, most_pieces) in [("5", 360), ("4096x32x32", 520), ("512x512x4", 260)] {
        let (fraction, pieces) = edges(&[("size", size), ("rules", NO_RULES)]);
        assert!((fraction - 1.0).abs() < 1e-6 && pieces <= most_pieces, "{size}: {fraction} in {pieces} pieces");
    }
    // Three of the twelve edges are behind the conflicts.
    let (fraction, _) = edges(&[("size", "200")]);
    assert!((0.75..0.9).contains(&fraction), "{fraction}");
}

#[test]
fn an_explanation_and_an_inset_are_legible_at_any_width() {
    for (rules, width) in ["paper-3d", "paper-2d", "atari"]
        .into_iter()
        .flat_map(|rules| ["42mm", "88mm", "120mm", "180mm"].map(|width| (rules, width)))
    {
        let mut scene = scene(&[("rules", rules), ("width", width), ("font_size", "7pt")]);
        let maze = Maze::of(&scene.source).unwrap();
        for cell in maze.conflicts.set_cells().take(12).chain([[0; 3], [5, 5, 0]]) {
            let page = draw_explanation(&scene, &maze, &crate::analysis::Explanation::of(&maze, cell).unwrap());
            assert_legible(&page.drawing, page.size);
            assert!(
                lettering(&page.drawing).iter().all(|(.., size)| (size * page.points_per_unit() - 7.0).abs() < 0.01)
            );

            scene.style.select = Some(cell);
            let (view, mut inset) = (ViewTransform::of_page(&scene), Drawing::default());
            draw_inset(&mut inset, &scene, &maze, &view);
            assert_legible(&inset, view.figure_rect.size());
            assert!(lettering(&inset).iter().any(|(text, ..)| *text == "x"));
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_nearest_face_found_at_a_point_is_that_of_the_cell_picked_there(
        eye in prop::array::uniform3(-14.0..26.0f64),
        show in prop::sample::select(&["walls", "paths", "conflicts"][..]),
        projection in prop::sample::select(&["perspective", "orthographic"][..]),
        is_inside: bool,
    ) {
        let eye = eye.map(|part| if is_inside { 4.0 + part / 8.0 } else { part }.to_string()).join(",");
        let scene = scene(&[("size", "13x11x9"), ("plane", "1,1,0,19"), ("eye", &eye), ("fov", "70"), ("show", show), ("projection", projection)]);
        let (maze, view) = (Maze::of(&scene.source).unwrap(), ViewTransform::of_page(&scene));
        let solid = MazeView { scene: &scene, maze: &maze, view: &view, clip: scene.clip_region() };
        let faces = VisibleFaces::find(solid, usize::MAX, &Default::default()).unwrap().unwrap().faces;
        let outlines: Vec<_> = faces.iter().map(|(face, _)| (face.cell, face.outline(&view, [0.0; 4]))).collect();
        let points = (0..900).map(|index| (DVec2::new((index % 30).into(), (index / 30).into()) + 0.37) / 30.0 * view.viewport.max);
        let differs = |point: &DVec2| {
            let holds = |(_, outline): &&(_, Vec<DVec2>)| {
                let turns = || outline.iter().zip(outline.iter().cycle().skip(1)).map(|(from, to)| (to - from).perp_dot(point - from));
                turns().all(|turn| turn >= 0.0) || turns().all(|turn| turn <= 0.0)
            };
            outlines.iter().find(holds).map(|(cell, _)| *cell) != pick(&scene, &maze, &view, *point).map(|(cell, _)| cell)
        };
        prop_assert!(points.filter(differs).count() <= 1);
    }
}
