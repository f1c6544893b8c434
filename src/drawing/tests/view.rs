//! The vector faces and the overlay of the 3D view show what rays from the camera find.

use glam::DVec2;
use proptest::prelude::*;

use crate::drawing::view::VisibleFaces;
use crate::drawing::{Drawing, Shape, draw_overlay};
use crate::maze::{Cell, Maze};
use crate::render::cpu::{MazeView, pick};
use crate::scene::layout::ViewTransform;
use crate::scene::{Scene, palette};
use crate::testing::{NO_RULES, scene, seeded};

fn overlay(scene: &Scene, route: &[Cell]) -> (Drawing, ViewTransform) {
    let maze = Maze::of(&scene.source).unwrap();
    let view = ViewTransform::of_figure(scene);
    let mut drawing = Drawing::default();
    draw_overlay(&mut drawing, scene, &maze, route, &view);
    (drawing, view)
}

fn segment_lengths(lines: &[Vec<DVec2>]) -> impl Iterator<Item = f64> {
    lines.iter().flat_map(|line| line.windows(2)).map(|ends| ends[0].distance(ends[1]))
}

fn convex_polygon_contains(polygon: &[DVec2], point: DVec2) -> bool {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let mut sides = edges.map(|(from, to)| (to - from).perp_dot(point - from));
    sides.clone().all(|side| side >= 0.0) || sides.all(|side| side <= 0.0)
}

#[test]
fn a_route_is_dashed_where_it_is_hidden_at_any_length_and_left_out_where_it_is_cut_away() {
    // Gives the length in cells of each stroke in the route's colour.
    let stroke_lengths = |clip| {
        let scene = scene(&[("size", "5000x9x9"), ("clip", clip), ("camera", "top"), ("projection", "orthographic")]);
        let route: Vec<_> = (0..5000).map(|x| [x, 4, 8]).collect();
        let (drawing, view) = overlay(&scene, &route);
        let mut lengths: Vec<f64> = Vec::new();
        for (shape, paint) in &drawing.shapes {
            if let Shape::Stroke { lines, .. } = shape
                && paint.color == palette::ROUTE
            {
                lengths.push(segment_lengths(lines).map(|length| length * view.pixel_size).sum());
            }
        }
        lengths
    };
    let [hidden, visible] = stroke_lengths("none")[..] else { panic!("not two strokes") };
    assert!(hidden > 1000.0 && visible < 500.0, "{hidden} and {visible}");
    assert_eq!(stroke_lengths("z=:8"), [0.0; 2]);
}

#[test]
fn the_box_round_conflicts_is_whole_in_few_segments_unless_they_hide_it() {
    // Gives the fraction of the box's edges that is drawn, and the number of segments.
    let drawn_edges = |settings: &[(&str, &str)]| {
        let scene = scene(&[settings, &[("show", "conflicts")]].concat());
        let (drawing, view) = overlay(&scene, &[]);
        let [_floor, (Shape::Stroke { lines, .. }, _), ..] = &drawing.shapes[..] else { panic!("no edges") };
        let edges = scene.clip_region().bounds().edges().filter_map(|edge| view.project_line(edge));
        let whole: f64 = edges.map(|[from, to]| from.distance(to)).sum();
        (segment_lengths(lines).sum::<f64>() / whole, segment_lengths(lines).count())
    };
    for (size, max_segments) in [("5", 360), ("4096x32x32", 520), ("512x512x4", 260)] {
        let (fraction, segments) = drawn_edges(&[("size", size), ("rules", NO_RULES)]);
        assert!((fraction - 1.0).abs() < 1e-6 && segments <= max_segments, "{size}: {fraction} in {segments} segments");
    }
    // Three of the twelve edges are behind the conflicts.
    let (fraction, _) = drawn_edges(&[("size", "200")]);
    assert!((0.75..0.9).contains(&fraction), "{fraction}");
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_nearest_face_found_at_a_point_is_that_of_the_cell_picked_there(
        eye in prop::array::uniform3(-14.0..26.0f64),
        show in prop::sample::select(&["walls", "paths", "conflicts"][..]),
        projection in prop::sample::select(&["perspective", "orthographic"][..]),
        thickness in prop::sample::select(&["1", "1", "0.2", "0.7"][..]),
        is_inside: bool,
    ) {
        let eye = if is_inside { eye.map(|part| 4.0 + part / 8.0) } else { eye };
        let scene = scene(&[
            ("size", "13x11x9"),
            ("plane", "1,1,0,19"),
            ("eye", &eye.map(|part| part.to_string()).join(",")),
            ("fov", "70"),
            ("show", show),
            ("thickness", thickness),
            ("projection", projection),
        ]);
        let maze = Maze::of(&scene.source).unwrap();
        let view = ViewTransform::of_page(&scene);
        let maze_view = MazeView::new(&scene, &maze, &view);
        let faces = VisibleFaces::find(maze_view, usize::MAX, &Default::default()).unwrap().unwrap().faces;
        let outlines: Vec<_> = faces.iter().map(|(face, _)| (face, face.outline(&view, [0.0; 4]))).collect();

        let grid = (0..900).map(|index| DVec2::new((index % 30).into(), (index / 30).into()));
        let points = grid.map(|position| (position + 0.37) / 30.0 * view.viewport.max);
        let differs = |&point: &DVec2| {
            let nearest = outlines.iter().find(|(_, outline)| convex_polygon_contains(outline, point));
            let drawn = nearest.map(|(face, _)| (face.part.cell, view.depth(face.point_at(&view, point))));
            match (drawn, pick(&scene, &maze, &view, point)) {
                (Some(drawn), Some(picked)) => drawn.0 != picked.0 || (drawn.1 - picked.1).abs() > 1e-4,
                (drawn, picked) => drawn != picked,
            }
        };
        prop_assert!(points.filter(differs).count() <= 1);
    }
}
