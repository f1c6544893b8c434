//! Never being lost, and solid walls.

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use glam::{DVec2, DVec3};

use super::User;
use crate::analysis::traverse_cells;
use crate::app::actions::{Action, MOVEMENT_KEYS};
use crate::app::values::FlightSettings;
use crate::maze::CellBox;
use crate::scene::layout;
use crate::testing::NO_RULES;

impl User {
    /// Holds a key for so many steps of a twentieth of a second, and lets the flight come to rest.
    pub(super) fn hold(&mut self, key: Key, modifiers: Modifiers, steps: usize) {
        let event = |pressed| Event::Key { key, physical_key: Some(key), pressed, repeat: false, modifiers };
        self.harness.event(event(true));
        self.harness.run_steps(steps);
        self.harness.event(event(false));
        self.settle();
    }

    /// The share of the 3D view that the maze's box covers.
    fn coverage(&self) -> f64 {
        let (scene, size) = (self.state().displayed_scene(), self.state().layout.view_size.unwrap());
        let view = self.state().layout.view(&scene, size);
        let rays = (0..2500).map(|index| view.ray(DVec2::new((index % 50).into(), (index / 50).into()) / 49.0 * size));
        let meets = |(origin, direction): &(DVec3, DVec3)| {
            traverse_cells(
                origin.to_array(),
                direction.to_array(),
                view.ray_start().max(-1e4),
                CellBox { start: [0; 3], end: scene.extent() },
            )
            .next()
            .is_some()
        };
        rays.filter(meets).count() as f64 / 2500.0
    }

    fn is_shown_the_way(&self) -> bool {
        self.harness.query_by_label_contains("The maze is this way").is_some()
    }
}

#[test]
fn a_second_on_any_flying_key_leaves_the_maze_well_in_sight() {
    for setting in
        [("size", "32"), ("size", "3"), ("size", "256"), ("rules", "paper-2d"), ("projection", "orthographic")]
    {
        let mut user = User::open(&[setting]);
        for (key, _) in MOVEMENT_KEYS {
            user.hold(key, Modifiers::NONE, 20);
            assert!(user.coverage() > 0.12 && !user.is_shown_the_way(), "{setting:?} {key:?}: {}", user.coverage());
            user.press(Key::H);
        }
    }
}

#[test]
fn an_arrow_leads_back_to_a_maze_that_is_beside_behind_or_far_away() {
    let mut user = User::open(&[("size", "12")]);
    user.press(Key::H);
    let (home, middle) = (user.state().scene.camera, user.harness.get_by_label("3D view").rect().center());
    let far_away = Action::Zoom { anchor: DVec3::splat(6.0), factor: 300.0 };
    for (action, side) in
        [(Action::Pan(DVec2::X * 60.0), 1.0), (Action::LookAround(DVec2::X * 1500.0), -1.0), (far_away, 0.0)]
    {
        user.run(action);
        let button = user.harness.get_by_label_contains("H brings you back");
        assert_eq!(((button.rect().center().x - middle.x) / 250.0).round(), side);
        button.click();
        user.settle();
        assert!(user.state().scene.camera == home && !user.is_shown_the_way());
    }
}

#[test]
fn an_eye_among_few_conflicts_is_lost_only_once_it_has_left_their_box() {
    for (eye, is_lost) in [("28,20,20", false), ("45,20,20", true)] {
        let few = [("size", "40"), ("show", "conflicts"), ("rules", NO_RULES)];
        let user = User::open(&[&few[..], &[("eye", eye), ("look_at", "60,20,20")]].concat());
        assert_eq!(user.is_shown_the_way(), is_lost, "from {eye}");
    }
}

#[test]
fn a_jump_glides_and_any_steering_takes_over_where_it_is() {
    let mut user = User::open(&[("size", "20")]);
    let start = layout::camera_pose(&user.state().scene).eye;
    user.harness.key_press(Key::G);
    user.harness.run_steps(3);
    let (goal, between) =
        (layout::camera_pose(&user.state().scene).eye, layout::camera_pose(&user.state().displayed_scene()).eye);
    assert!(between.distance(start) > 1.0 && between.distance(goal) > 1.0);
    user.harness.run_steps(9);
    assert_eq!(layout::camera_pose(&user.state().displayed_scene()).eye, goal);

    user.harness.key_press(Key::H);
    user.harness.run_steps(5);
    let between = layout::camera_pose(&user.state().displayed_scene()).eye;
    user.run(Action::LookAround(DVec2::X));
    assert!(layout::camera_pose(&user.state().displayed_scene()).eye == between && between.distance(start) > 1.0);
    assert_eq!(user.setting("fov"), "32");
}

#[test]
fn ctrl_with_a_flying_key_never_flies() {
    let mut user = User::open(&[("size", "9")]);
    let camera = user.state().scene.camera;
    [Key::W, Key::A, Key::S, Key::D].into_iter().for_each(|key| user.hold(key, Modifiers::COMMAND, 4));
    assert_eq!(user.state().scene.camera, camera);
}

#[test]
fn solid_walls_hold_however_the_eye_is_moved_and_whatever_is_solid() {
    for show in ["walls", "paths", "conflicts"] {
        let mut user = User::open(&[("size", "16"), ("show", show), ("camera", "inside")]);
        user.run(Action::SetFlightSettings(FlightSettings { has_solid_walls: true, ..FlightSettings::default() }));
        let (maze, mut passes_walls) = (user.state().maze().unwrap(), false);
        for step in 0..400 {
            let (pose, wander) =
                (layout::camera_pose(&user.state().scene), DVec2::from_angle(f64::from(step / 4) * 2.4));
            // Without a frame in between, which would free an eye that had got stuck.
            user.harness.state_mut().run(match step % 4 {
                0 => Action::Orbit(wander * 40.0),
                1 => Action::Pan(wander * 0.8),
                2 => Action::Zoom { anchor: DVec3::splat(8.0) + wander.extend(0.0), factor: 0.9 },
                _ => Action::Fly { thrust: wander.extend(0.5), secs: 0.2 },
            });
            let (scene, eye) = (&user.state().scene, layout::camera_pose(&user.state().scene).eye);
            let cell = eye.floor().as_ivec3().to_array();
            assert!(
                !(scene.clip_region().contains(cell) && scene.is_shown_solid(&maze, cell)),
                "{show} {step}: {pose:?}"
            );
            passes_walls |= scene.clip_region().contains(cell) && maze.is_wall(cell);
        }
        assert_eq!(passes_walls, show != "walls");
    }
}

#[test]
fn the_trail_has_the_flight_inside_and_no_jump() {
    let mut user = User::open(&[("size", "20")]);
    user.press(Key::G);
    assert!(user.state().trail.steps.is_empty());
    let start = layout::camera_pose(&user.state().scene).eye;
    user.hold(Key::W, Modifiers::NONE, 20);
    let end = layout::camera_pose(&user.state().scene).eye;
    user.press(Key::H);
    let steps = &user.state().trail.steps;
    assert!(steps[0][0] == start && steps[steps.len() - 1][1].distance(end) < 0.35 && steps.len() > 3);
}
