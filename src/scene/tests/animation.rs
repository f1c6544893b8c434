//! Tests of tours and of flights along a route.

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

struct Animated {
    maze: Maze,
    frames: Vec<Scene>,
    notes: Vec<String>,
}

fn animate(mut scene: Scene, motion: Motion, frame_count: u32) -> Animated {
    let maze = Maze::of(&scene.source).unwrap();
    let progress = Progress::default();
    Animation { motion, frames: frame_count, frame_rate: 25.into() }.prepare(&mut scene).unwrap();
    let route = scene.style.route.map(|ends| find_route(&maze, ends, &progress).unwrap()).unwrap_or_default();
    let resolved = layout::resolve_defaults(&scene, Some(&maze)).unwrap();
    let timeline = Timeline::new(motion, &resolved, &maze, &route, &progress).unwrap();
    let frames = (0..frame_count).map(|frame| timeline.frame(frame, frame_count)).collect();
    Animated { maze, frames, notes: timeline.notes().into() }
}

/// The fraction of a figure of the default size that shows cells, sampled on a grid.
fn coverage(scene: &Scene, maze: &Maze) -> f64 {
    const COLUMNS: i32 = 16;
    const ROWS: i32 = 12;
    const SPACING: f64 = 100.0;
    let view = ViewTransform::of_figure(scene);
    let sample = |index: i32| (DVec2::new((index % COLUMNS).into(), (index / COLUMNS).into()) + 0.5) * SPACING;
    let hits = (0..COLUMNS * ROWS).filter(|&index| pick(scene, maze, &view, sample(index)).is_some()).count();
    hits as f64 / f64::from(COLUMNS * ROWS)
}

fn camera_cell(scene: &Scene) -> Cell {
    layout::camera_pose(scene).eye.floor().as_ivec3().to_array()
}

/// Adds a view from the centre of a cell.
fn add_view_in(scene: &mut Scene, name: &str, cell: Cell) {
    scene.camera.place(Pose { eye: centre_of(cell), look_at: centre_of(cell) + DVec3::X });
    let view = scene.as_view(name);
    scene.views_mut().push(view);
}

/// A view from the first open cell at or after the index `start`, moved off its centre by `offset`.
fn view_inside(scene: &Scene, maze: &Maze, name: &str, start: usize, offset: DVec3) -> NamedView {
    let cells_twice = maze.walls.cells().chain(maze.walls.cells());
    let cell = cells_twice.skip(start).find(|&cell| maze.is_open(cell)).unwrap();
    let eye = centre_of(cell) + offset;
    let mut viewed = scene.clone();
    viewed.camera.fov = Some(80.0);
    viewed.camera.place(Pose { eye, look_at: eye + offset + DVec3::Y });
    viewed.as_view(name)
}

fn view_outside(scene: &Scene, name: &str, settings: &[(&str, &str)]) -> NamedView {
    let changed = scene.apply_named(settings).unwrap();
    layout::resolve_defaults(&changed, None).unwrap().as_view(name)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_frame_of_a_route_is_empty(
        side in 5..24u32,
        seed in 0..99u32,
        rules in prop::sample::select(&["paper-3d", "paper-3d", "paper-2d"][..]),
    ) {
        let scene = scene(&[("rules", rules), ("size", &side.to_string()), ("seed", &seed.to_string())]);
        let Animated { maze, frames, .. } = animate(scene, Motion::Route, 41);
        for (number, frame) in frames.iter().enumerate() {
            prop_assert!(coverage(frame, &maze) > 0.05, "frame {number}");
            prop_assert!(maze.is_open(camera_cell(frame)));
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
        let plan = [("camera", "top"), ("projection", "orthographic"), ("clip", "z=6:7"), ("plane", "1,1,0,20")];
        *toured.views_mut() = vec![
            view_outside(&toured, "1", &[]),
            view_inside(&toured, &maze, "2", places[0], offsets.into()),
            view_inside(&toured, &maze, "3", places[1], offsets.into()),
            view_outside(&toured, "4", &[("camera", "side")]),
            view_outside(&toured, "5", &plan),
        ];

        // Each of the four legs takes 500 frames.
        let Animated { frames, notes, .. } = animate(toured.clone(), Motion::Tour, 2001);
        for (view, frame) in toured.views.iter().zip(frames.iter().step_by(500)) {
            prop_assert_eq!(&frame.as_view(&view.name), view);
        }
        for (number, [before, frame]) in frames.array_windows().enumerate() {
            let [old, new] = [before, frame].map(layout::camera_pose);
            prop_assert!(frame.check().is_ok(), "frame {number}");
            prop_assert!(old.forward().angle_between(new.forward()) < 0.1, "frame {number}");
            if number < 1500 && notes.is_empty() {
                let distance = before.clip_region().distance_to(old.eye);
                prop_assert!(old.eye.distance(new.eye) < 0.3 + 0.03 * distance, "frame {number}");
                let cell = camera_cell(frame);
                prop_assert!(!(frame.clip_region().contains(cell) && maze.is_wall(cell)), "frame {number}");
            }
        }
    }
}

#[test]
fn a_tour_notes_where_there_is_no_route() {
    let mut toured = scene(&[("rules", "paper-2d"), ("size", "30")]);
    let maze = Maze::of(&toured.source).unwrap();
    let open: Vec<_> = maze.walls.cells().filter(|&cell| maze.is_open(cell)).collect();
    let is_apart = |cell: &&Cell| find_route(&maze, RouteEnds::Cells([open[0], **cell]), &Progress::default()).is_err();
    add_view_in(&mut toured, "here", open[0]);
    add_view_in(&mut toured, "there", *open.iter().find(is_apart).unwrap());
    let notes = animate(toured, Motion::Tour, 3).notes;
    assert!(notes[0].starts_with("no open way leads from 'here' to 'there'"));
}

#[test]
fn a_tour_from_a_camera_in_a_wall_leaves_that_wall_and_enters_no_other() {
    let mut toured = scene(&[("size", "16")]);
    let maze = Maze::of(&toured.source).unwrap();
    let walls = [700, 1400].map(|number| maze.walls.set_cells().nth(number).unwrap());
    add_view_in(&mut toured, "here", walls[0]);
    add_view_in(&mut toured, "there", walls[1]);
    for frame in animate(toured, Motion::Tour, 300).frames {
        let cell = camera_cell(&frame);
        assert!(maze.is_open(cell) || walls.contains(&cell), "{cell:?}");
    }
}

#[test]
fn a_tour_halts_only_at_its_ends_and_between_two_views_that_are_the_same() {
    let mut toured = scene(&[("size", "16")]);
    let maze = Maze::of(&toured.source).unwrap();
    let side = view_outside(&toured, "5", &[("camera", "side")]);
    *toured.views_mut() = vec![
        view_outside(&toured, "1", &[]),
        view_outside(&toured, "2", &[("camera", "front")]),
        // Here the camera turns back.
        view_outside(&toured, "3", &[]),
        view_inside(&toured, &maze, "4", 2200, DVec3::ZERO),
        side.clone(),
        NamedView { name: "6".into(), ..side },
    ];
    let frames = animate(toured, Motion::Tour, 5001).frames;
    let eyes: Vec<_> = frames.iter().map(|frame| layout::camera_pose(frame).eye).collect();
    let steps: Vec<_> = eyes.array_windows().map(|[from, to]| to - from).collect();
    // A leg of three seconds takes 1000 frames, so this is a third of a cell in a second.
    let slowest = steps[100..3900].iter().map(|step| step.length()).fold(f64::INFINITY, f64::min);
    assert!(slowest > 0.001, "{slowest}");
    for view in [1000, 2000] {
        let [arriving, leaving] = [steps[view - 1], steps[view]];
        assert!(arriving.distance(leaving) < 0.1 * leaving.length(), "{arriving} and {leaving} at {view}");
    }
    assert!(20.0 * steps[0].length() < steps[100].length() && 20.0 * steps[3999].length() < steps[3900].length());
    assert!(steps[4000..].iter().all(|&step| step == DVec3::ZERO));
}

#[test]
fn a_view_sets_the_time_of_its_leg_and_what_is_shown_there() {
    let views = "[[view]]\n[[view]]\nseconds = 1\nthickness = 0.2\ncutaway = 'corner'\n[[view]]\nshow = 'paths'";
    let toured = io::from_toml(&format!("version = 3\n[style]\nthickness = 0.8\n{views}")).unwrap();
    // Going to a view changes no other.
    let toured = toured.with_view(&toured.views[1]);
    let frames = animate(toured, Motion::Tour, 9).frames;
    let thicknesses = [0, 1, 2, 5, 8].map(|frame| (100.0 * layout::thickness(&frames[frame])).round());
    assert_eq!(thicknesses, [80.0, 50.0, 20.0, 50.0, 80.0]);
    assert_eq!([4, 6].map(|frame| frames[frame].style.show), [Show::Walls, Show::Paths]);
    let removed = [0, 1, 2].map(|frame| frames[frame].clip_region().cutaway.map(|cells| cells.size()));
    assert_eq!(removed, [None, Some([8; 3]), Some([16; 3])]);
}

#[test]
fn the_autopilot_looks_along_its_way_and_not_at_a_wall() {
    for (seed, thickness) in [("1", "1"), ("2", "1"), ("3", "1"), ("4", "0.35"), ("5", "0.3")] {
        let show = if seed == "5" { "paths" } else { "walls" };
        let scene =
            scene(&[("size", "20"), ("seed", seed), ("thickness", thickness), ("show", show), ("conflicts", "off")]);
        let Animated { maze, frames, .. } = animate(scene, Motion::Route, 600);
        let poses: Vec<_> = frames.iter().map(layout::camera_pose).collect();
        let mut short_views = 0;
        // In the last cells there is no way left to look along.
        for number in 0..560 {
            let view = ViewTransform::of_figure(&frames[number]);
            let free_distance = pick(&frames[number], &maze, &view, view.centre).map_or(f64::INFINITY, |hit| hit.1);
            // A wall that the camera faces is half a cell away. In a tight bend, no heading sees much further.
            let relative_distance = free_distance / view.thickness(&frames[number]);
            assert!(relative_distance > 0.55, "seed {seed}, frame {number}: {free_distance}");
            short_views += usize::from(relative_distance < 0.9);
            assert!(!ShownSolid::new(&frames[number], &maze, view.thickness(&frames[number])).contains(view.origin));
            let way = poses[number + 14].eye - poses[number].eye;
            assert!(way.angle_between(view.forward) < 55f64.to_radians(), "seed {seed}, frame {number}");
            assert!(poses[number + 1].forward().angle_between(view.forward) < 0.3, "seed {seed}, frame {number}");
        }
        assert!(short_views < 56, "seed {seed}: {short_views} frames see less than 0.9 cells ahead");
    }
}

fn tour_frames(views: &str, count: u32) -> Vec<Scene> {
    let mut scene = crate::scene::io::from_toml(&format!("maze.size = 15\n{views}")).unwrap();
    Animation { motion: Motion::Tour, frames: count, frame_rate: 25.into() }.prepare(&mut scene).unwrap();
    let maze = Maze::of(&scene.source).unwrap();
    let timeline = Timeline::new(Motion::Tour, &scene, &maze, &[], &Default::default()).unwrap();
    (0..count).map(|frame| timeline.frame(frame, count)).collect()
}

#[test]
fn a_tour_between_views_with_one_eye_turns_on_the_spot() {
    let views = "[[view]]\neye = [40, 40, -9]\nlook_at = [0, 0, 9]\n[[view]]\neye = [40, 40, -9]\nlook_at = [80, 0, 9]";
    for frame in tour_frames(views, 20) {
        assert!(layout::camera_pose(&frame).eye.distance(DVec3::new(40.0, 40.0, -9.0)) < 1e-9);
    }
}

#[test]
fn a_tour_pauses_at_a_view_with_its_cell_and_title() {
    let views = "[[view]]\n[[view]]\ncamera = 'cell'\nselect = [14, 6, 1]\nisolate = true\ntitle = 'Here'\nseconds = 1\npause = 1";
    let frames = tour_frames(views, 21);
    assert_eq!((frames[0].isolated_cell(), frames[0].figure.title.as_str()), (None, ""));
    for frame in &frames[10..] {
        assert_eq!((frame.isolated_cell(), frame.figure.title.as_str()), (Some([14, 6, 1]), "Here"));
        assert_eq!(frame.camera, frames[20].camera);
    }
    assert!(frames.iter().all(|frame| layout::footer_lines(frame) == [1, 0, 0]));
}
