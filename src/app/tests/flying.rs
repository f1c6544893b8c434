//! Tests of the camera: flying, finding the maze again, transitions and solid walls.

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use glam::{DVec2, DVec3};

use super::User;
use crate::analysis::traverse_cells;
use crate::app::actions::{Action, MOVEMENT_KEYS};
use crate::app::state::{FlightSettings, Playback};
use crate::maze::{CellBox, cell_text};
use crate::scene::layout;
use crate::testing::NO_RULES;

impl User {
    /// The position of the camera that is on screen.
    fn displayed_eye(&self) -> DVec3 {
        layout::camera_pose(&self.state().displayed_scene()).eye
    }

    /// The fraction of the 3D view that the maze's box covers, sampled by a grid of rays.
    fn coverage(&self) -> f64 {
        const RAYS_PER_SIDE: u32 = 50;
        let scene = self.state().displayed_scene();
        let size = self.state().layout.view_size.unwrap();
        let view = self.state().layout.view(&scene, size);
        let bounds = CellBox { start: [0; 3], end: scene.extent() };
        let ray_start = view.ray_start().max(-1e4);
        let mut hits = 0;
        for row in 0..RAYS_PER_SIDE {
            for column in 0..RAYS_PER_SIDE {
                let position = DVec2::new(column.into(), row.into()) / f64::from(RAYS_PER_SIDE - 1) * size;
                let (origin, direction) = view.ray(position);
                if traverse_cells(origin.to_array(), direction.to_array(), ray_start, bounds).next().is_some() {
                    hits += 1;
                }
            }
        }
        f64::from(hits) / f64::from(RAYS_PER_SIDE * RAYS_PER_SIDE)
    }

    /// Whether the arrow that points to a maze out of sight is shown.
    fn sees_arrow(&self) -> bool {
        self.harness.query_by_label_contains("The maze is this way").is_some()
    }

    /// Presses the key in the place of QWERTY's W, which is labelled Z on a French keyboard, and leaves it down.
    fn press_forward_on_azerty(&mut self) {
        let modifiers = Modifiers::NONE;
        self.harness.event(Event::Key {
            key: Key::Z,
            physical_key: Some(Key::W),
            pressed: true,
            repeat: false,
            modifiers,
        });
    }

    /// How far the camera moves in five steps, once it has had a second to reach its speed.
    fn distance_flown(&mut self) -> f64 {
        self.harness.run_steps(20);
        let start = self.eye();
        self.harness.run_steps(5);
        self.eye().distance(start)
    }
}

#[test]
fn movement_keys_go_by_position_and_stop_for_typing_and_lost_focus() {
    let mut user = User::open(&[("size", "20")]);
    user.press_forward_on_azerty();
    assert!(user.distance_flown() > 0.5);

    user.press_forward_on_azerty();
    user.harness.event(Event::WindowFocused(false));
    assert_eq!(user.distance_flown(), 0.0);

    user.harness.event(Event::WindowFocused(true));
    user.focus_field("Seed");
    user.press_forward_on_azerty();
    assert_eq!(user.distance_flown(), 0.0);
}

#[test]
fn a_second_on_any_flying_key_leaves_the_maze_well_in_sight() {
    for setting in
        [("size", "32"), ("size", "3"), ("size", "256"), ("rules", "paper-2d"), ("projection", "orthographic")]
    {
        let mut user = User::open(&[setting]);
        for (key, _) in MOVEMENT_KEYS {
            user.hold(key, Modifiers::NONE, 20);
            let coverage = user.coverage();
            assert!(coverage > 0.12, "{setting:?} {key:?}: {coverage}");
            assert!(!user.sees_arrow(), "{setting:?} {key:?}");
            user.press(Key::H);
        }
    }
}

#[test]
fn an_arrow_leads_back_to_a_maze_that_is_beside_behind_or_far_away() {
    let mut user = User::open(&[("size", "12")]);
    user.press(Key::H);
    let home = user.state().scene.camera;
    let middle = user.harness.get_by_label("3D view").rect().center();
    let far_away = Action::Zoom { anchor: DVec3::splat(6.0), factor: 300.0 };
    for (action, side) in
        [(Action::Pan(DVec2::X * 60.0), 1.0), (Action::LookAround(DVec2::X * 1500.0), -1.0), (far_away, 0.0)]
    {
        user.run(action);
        let button = user.harness.get_by_label_contains("H brings you back");
        assert_eq!(((button.rect().center().x - middle.x) / 250.0).round(), side);
        button.click();
        user.settle();
        assert_eq!(user.state().scene.camera, home);
        assert!(!user.sees_arrow());
    }
}

#[test]
fn a_camera_among_few_conflicts_is_lost_only_once_it_has_left_their_box() {
    for (eye, is_lost) in [("28,20,20", false), ("45,20,20", true)] {
        let few = [("size", "40"), ("show", "conflicts"), ("rules", NO_RULES)];
        let user = User::open(&[&few[..], &[("eye", eye), ("look_at", "60,20,20")]].concat());
        assert_eq!(user.sees_arrow(), is_lost, "from {eye}");
    }
}

#[test]
fn a_camera_transition_takes_time_and_any_steering_takes_over_where_it_is() {
    let mut user = User::open(&[("size", "20")]);
    let start = user.eye();
    user.harness.key_press(Key::G);
    user.harness.run_steps(3);
    let goal = user.eye();
    let between = user.displayed_eye();
    assert!(between.distance(start) > 1.0);
    assert!(between.distance(goal) > 1.0);
    user.harness.run_steps(9);
    assert_eq!(user.displayed_eye(), goal);

    user.harness.key_press(Key::H);
    user.harness.run_steps(5);
    let between = user.displayed_eye();
    user.run(Action::LookAround(DVec2::X));
    assert_eq!(user.displayed_eye(), between);
    assert!(between.distance(start) > 1.0);
    assert_eq!(user.setting("fov"), "32");
}

#[test]
fn ctrl_with_a_flying_key_never_flies() {
    let mut user = User::open(&[("size", "9")]);
    let camera = user.state().scene.camera;
    for key in [Key::W, Key::A, Key::S, Key::D] {
        user.hold(key, Modifiers::COMMAND, 4);
    }
    assert_eq!(user.state().scene.camera, camera);
}

#[test]
fn solid_walls_hold_however_the_camera_is_moved_and_whatever_is_solid() {
    for show in ["walls", "paths", "conflicts"] {
        let mut user = User::open(&[("size", "16"), ("show", show), ("camera", "inside")]);
        user.run(Action::SetFlightSettings(FlightSettings { has_solid_walls: true, ..FlightSettings::default() }));
        let maze = user.state().maze().unwrap();
        let mut passes_walls = false;
        for step in 0..400 {
            let pose = layout::camera_pose(&user.state().scene);
            let wander = DVec2::from_angle(f64::from(step / 4) * 2.4);
            // No frame runs in between, since that would free a camera that had got stuck.
            user.harness.state_mut().run(match step % 4 {
                0 => Action::Orbit(wander * 40.0),
                1 => Action::Pan(wander * 0.8),
                2 => Action::Zoom { anchor: DVec3::splat(8.0) + wander.extend(0.0), factor: 0.9 },
                _ => Action::Fly { thrust: wander.extend(0.5), secs: 0.2 },
            });
            let scene = &user.state().scene;
            let cell = user.eye().floor().as_ivec3().to_array();
            if scene.clip_region().contains(cell) {
                assert!(!scene.is_shown_solid(&maze, cell), "{show} {step}: {pose:?}");
                passes_walls |= maze.is_wall(cell);
            }
        }
        assert_eq!(passes_walls, show != "walls");
    }
}

#[test]
fn the_trail_has_the_flight_inside_and_no_transition() {
    let mut user = User::open(&[("size", "20")]);
    user.press(Key::G);
    assert!(user.state().trail.steps.is_empty());
    let start = user.eye();
    user.hold(Key::W, Modifiers::NONE, 20);
    let end = user.eye();
    user.press(Key::H);
    let steps = &user.state().trail.steps;
    assert_eq!(steps[0][0], start);
    assert!(steps[steps.len() - 1][1].distance(end) < 0.35);
    assert!(steps.len() > 3);
}

#[test]
fn enter_flies_to_the_selected_cell_through_open_cells_from_inside_and_from_outside() {
    for (camera, is_wall) in [("inside", true), ("iso", true), ("inside", false)] {
        let mut user = User::open(&[("size", "12"), ("camera", camera)]);
        user.press(Key::Enter);
        user.assert_shows("no cell is selected");
        let maze = user.state().maze().unwrap();
        let goal = maze.walls.cells().skip(400).find(|&cell| maze.is_wall(cell) == is_wall).unwrap();
        user.run(Action::Click(Some(goal)));
        let start = user.eye();
        user.press(Key::Enter);

        let mut left = f64::INFINITY;
        while let Some(Playback::Autopilot(autopilot)) = &user.state().playback {
            assert!(autopilot.cells_left() < left);
            left = autopilot.cells_left();
            assert!(autopilot.summary().contains(&format!("{}: {} cell", cell_text(goal), left.ceil())));
            assert!(!maze.walls.get(user.eye().floor().as_ivec3().into()));
            user.harness.step();
        }
        user.settle();
        let scene = &user.state().scene;
        assert!(left < 1.0 && scene.isolated_cell() == Some(goal));
        assert!(user.eye().distance(scene.pose_facing(goal).eye) < 1e-3);
        user.run(Action::Undo);
        assert_eq!(user.eye(), start);
    }
}

#[test]
fn the_walls_thin_as_the_camera_enters_and_t_switches_between_thin_and_whole() {
    let mut user = User::open(&[("size", "20"), ("thickness", "auto")]);
    let mut seen = vec![1.0];
    user.harness.event(Event::Key {
        key: Key::W,
        physical_key: Some(Key::W),
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    });
    while user.state().scene.clip_region().distance_to(user.eye()) > 0.0 {
        user.harness.step();
        seen.push(layout::thickness(&user.state().scene));
    }
    assert!(seen.array_windows().all(|[earlier, later]| (0.0..0.1).contains(&(earlier - later))), "{seen:?}");
    assert_eq!(seen.last(), Some(&0.35));
    assert_eq!(user.state().scene.camera.fov_degrees(), 80.0);
    user.hold(Key::W, Modifiers::NONE, 1);

    let mut after_keys = Vec::new();
    for key in [Key::T, Key::T, Key::H, Key::T, Key::T] {
        user.press(key);
        after_keys.push(user.setting("thickness"));
    }
    assert_eq!(after_keys, ["1", "auto", "auto", "0.35", "auto"]);
    user.click(&["Explore", "Thin only from inside"]);
    assert_eq!(user.setting("thickness"), "1");
}

#[test]
fn a_field_of_view_that_the_user_has_set_stays_on_the_way_in() {
    let mut user = User::open(&[("size", "20"), ("thickness", "auto"), ("fov", "50")]);
    while user.state().scene.clip_region().distance_to(user.eye()) > 0.0 {
        user.hold(Key::W, Modifiers::NONE, 30);
    }
    assert_eq!(user.state().scene.camera.fov_degrees(), 50.0);
}

#[test]
fn a_left_drag_turns_the_head_from_inside_and_orbits_from_outside() {
    for (camera, keeps_eye) in [("inside", true), ("iso", false)] {
        let mut user = User::open(&[("size", "12"), ("camera", camera)]);
        let before = layout::camera_pose(&user.state().scene);
        let middle = user.rect_of("3D view").unwrap().center();
        user.drag(&[0.0, 30.0, 90.0].map(|right| middle + egui::vec2(right, 0.0)));
        let after = layout::camera_pose(&user.state().scene);
        assert!(after.forward().dot(before.forward()) < 0.99);
        assert_eq!(after.eye.distance(before.eye) < 1e-6, keeps_eye);
    }
}
