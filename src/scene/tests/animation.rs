//! Glides, tours and flights along a route.

use glam::{DVec2, DVec3};
use proptest::prelude::*;

use crate::analysis::find_route;
use crate::geometry::centre_of;
use crate::maze::Maze;
use crate::progress::Progress;
use crate::render::cpu::pick;
use crate::scene::animation::{Animation, Motion, Timeline};
use crate::scene::layout::ViewTransform;
use crate::scene::*;
use crate::testing::{scene, seeded};

fn frames(mut scene: Scene, motion: Motion, count: u32) -> (Maze, Vec<Scene>, Vec<String>) {
    let (maze, progress) = (Maze::of(&scene.source).unwrap(), Progress::default());
    Animation { motion, frames: count, frames_per_second: 25 }.prepare(&mut scene).unwrap();
    let route = scene.style.route.map(|ends| find_route(&maze, ends, &progress).unwrap()).unwrap_or_default();
    let film = Timeline::new(motion, &layout::resolve_defaults(&scene, Some(&maze)).unwrap(), &maze, &route, &progress)
        .unwrap();
    (maze, (0..count).map(|frame| film.frame(frame, count)).collect(), film.notes().into())
}

/// The share of a picture that shows cells.
fn coverage(scene: &Scene, maze: &Maze) -> f64 {
    let view = ViewTransform::of_figure(scene);
    let pixels = (0..192).map(|index| (DVec2::new((index % 16).into(), (index / 16).into()) + 0.5) * 100.0);
    pixels.filter(|&pixel| pick(scene, maze, &view, pixel).is_some()).count() as f64 / 192.0
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_frame_of_a_route_is_empty(side in 5..24u32, seed in 0..99u32, rules in prop::sample::select(&["paper-3d", "paper-3d", "paper-2d"][..])) {
        let scene = scene(&[("rules", rules), ("size", &side.to_string()), ("seed", &seed.to_string())]);
        let (maze, frames, _) = frames(scene, Motion::Route, 41);
        for (number, frame) in frames.iter().enumerate() {
            prop_assert!(coverage(frame, &maze) > 0.05, "frame {number}");
            prop_assert!(maze.is_open(layout::camera_pose(frame).eye.floor().as_ivec3().into()));
        }
    }

    #[test]
    fn a_tour_meets_its_views_moves_smoothly_and_keeps_out_of_walls(
        seed in 0..99u32,
        places in [0..4096usize, 0..4096],
        offsets in prop::array::uniform3(-0.45..0.45f64),
    ) {
        let mut toured = scene(&[("size", "16"), ("seed", &seed.to_string())]);
        let maze = Maze::of(&toured.source).unwrap();
        let inside = |place: usize| {
            let cell = maze.walls.cells().chain(maze.walls.cells()).skip(place).find(|&cell| maze.is_open(cell)).unwrap();
            let (mut seen, eye) = (toured.clone(), centre_of(cell) + DVec3::from(offsets));
            seen.camera.fov = Some(80.0);
            seen.camera.place(Pose { eye, look_at: eye + DVec3::from(offsets) + DVec3::Y });
            seen.as_view("")
        };
        let outside = |settings: &[(&str, &str)]| layout::resolve_defaults(&toured.apply_named(settings).unwrap(), None).unwrap().as_view("");
        let plan = [("camera", "top"), ("projection", "orthographic"), ("clip", "z=6:7"), ("plane", "1,1,0,20")];
        toured.views = vec![outside(&[]), inside(places[0]), inside(places[1]), outside(&[("camera", "side")]), outside(&plan)];
        toured.views.iter_mut().zip(1..).for_each(|(view, number)| view.name = format!("{number}"));

        let (_, frames, notes) = frames(toured.clone(), Motion::Tour, 2001);
        for (view, frame) in toured.views.iter().zip(frames.iter().step_by(500)) {
            prop_assert_eq!(&frame.as_view(&view.name), view);
        }
        for (number, [before, frame]) in frames.array_windows().enumerate() {
            let ([old, new], distance) = ([before, frame].map(layout::camera_pose), before.clip_region().distance_to(layout::camera_pose(before).eye));
            prop_assert!(frame.check().is_ok() && old.forward().angle_between(new.forward()) < 0.1, "frame {number}");
            if number < 1500 && notes.is_empty() {
                prop_assert!(old.eye.distance(new.eye) < 0.3 + 0.03 * distance, "frame {number}");
                let cell = new.eye.floor().as_ivec3().into();
                prop_assert!(!(frame.clip_region().contains(cell) && maze.is_wall(cell)), "frame {number}");
            }
        }
    }
}

#[test]
fn a_tour_says_where_there_is_no_open_way() {
    let mut toured = scene(&[("rules", "paper-2d"), ("size", "30")]);
    let maze = Maze::of(&toured.source).unwrap();
    let open: Vec<_> = maze.walls.cells().filter(|&cell| maze.is_open(cell)).collect();
    let is_apart = |cell: &&Cell| find_route(&maze, RouteEnds::Cells([open[0], **cell]), &Progress::default()).is_err();
    for (name, cell) in [("here", open[0]), ("there", *open.iter().find(is_apart).unwrap())] {
        toured.camera.place(Pose { eye: centre_of(cell), look_at: centre_of(cell) + DVec3::X });
        toured.views.push(toured.as_view(name));
    }
    assert!(frames(toured, Motion::Tour, 3).2[0].starts_with("no open way leads from 'here' to 'there'"));
}

#[test]
fn a_tour_from_an_eye_in_a_wall_leaves_that_wall_and_enters_no_other() {
    let mut toured = scene(&[("size", "16")]);
    let maze = Maze::of(&toured.source).unwrap();
    let walls = [700, 1400].map(|number| maze.walls.set_cells().nth(number).unwrap());
    for (name, cell) in ["here", "there"].into_iter().zip(walls) {
        toured.camera.place(Pose { eye: centre_of(cell), look_at: centre_of(cell) + DVec3::X });
        toured.views.push(toured.as_view(name));
    }
    for frame in frames(toured, Motion::Tour, 300).1 {
        let cell = layout::camera_pose(&frame).eye.floor().as_ivec3().to_array();
        assert!(maze.is_open(cell) || walls.contains(&cell), "{cell:?}");
    }
}
