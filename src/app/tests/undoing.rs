//! Tests of undo and redo.

use egui::{Event, Key, Modifiers, MouseWheelUnit, TouchPhase, vec2};
use egui_kittest::kittest::Queryable;
use glam::{DVec2, DVec3};
use proptest::prelude::*;

use super::User;
use crate::app::actions::Action;
use crate::app::state::FlightSettings;
use crate::axis::Axis;
use crate::scene::animation::Motion;
use crate::scene::{Key as Setting, Preset};
use crate::testing::seeded;

/// One of a sample of actions, some of which fail or need a new maze.
fn any_action() -> impl Strategy<Value = Action> {
    let typed = |key, text: &str| Action::SetSetting(key, text.into());
    let fixture = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/scene-v1.toml");
    prop::sample::select(vec![
        Action::Undo,
        Action::Undo,
        Action::Redo,
        Action::NewSeed,
        typed(Setting::Size, "11x6x7"),
        typed(Setting::Rules, "paper-2d"),
        typed(Setting::Rules, "atari"),
        typed(Setting::Repair, "on"),
        typed(Setting::Color, "decision"),
        typed(Setting::Route, "corners"),
        typed(Setting::Route, "0,0,0:1,1,0"),
        typed(Setting::Width, "88mm"),
        typed(Setting::Clip, "x=900:"),
        Action::Open(fixture),
        Action::GoToPreset(Some(Preset::Inside)),
        Action::GoToPreset(None),
        Action::Orbit(DVec2::new(30.0, 9.0)),
        Action::Fly { thrust: DVec3::Z, secs: 0.3 },
        Action::SetFlightSettings(FlightSettings { has_solid_walls: true, speed: 1.0 }),
        Action::ClipAlong(Axis::Y),
        Action::MoveClip(1),
        Action::TurnPlaneToCamera,
        Action::ClearCuts,
        Action::ToggleGrowth,
        Action::FlyRoute,
        Action::NextConflictMode,
        Action::GoToConflict { forward: true },
        Action::Click(Some([1, 2, 0])),
        Action::AddView,
        Action::GoToView(0),
        Action::SwapViews(0, 1),
        Action::RenameView(0, "plan".into()),
        Action::DeleteView(1),
        Action::Preview(Motion::Tour),
        Action::Escape,
        Action::Cancel,
    ])
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn undoing_any_run_of_actions_gives_back_the_first_scene(
        run in prop::collection::vec((any_action(), 0..3), 1..16)
    ) {
        let mut user = User::open(&[("size", "9")]);
        let first = user.state().scene.clone();
        // Depending on the pause, an action may come before the last one's jobs are done.
        for (action, pause) in run {
            user.harness.state_mut().run(action);
            match pause {
                0 => {}
                1 => user.harness.step(),
                _ => user.settle(),
            }
        }
        user.run(Action::StopPlayback);
        // A step that came about with solid walls may have another camera when they are switched on later.
        user.run(Action::SetFlightSettings(FlightSettings::default()));
        let last = user.state().scene.clone();
        let mut steps = 0;
        while user.state().can_undo() {
            user.harness.state_mut().run(Action::Undo);
            steps += 1;
        }
        user.settle();
        prop_assert_eq!(&user.state().scene, &first);
        prop_assert_eq!(&user.state().maze().unwrap().source, &first.source);
        for _ in 0..steps {
            user.harness.state_mut().run(Action::Redo);
        }
        user.settle();
        prop_assert_eq!(&user.state().scene, &last);
    }
}

#[test]
fn a_drag_a_flight_a_turning_of_the_wheel_and_a_slider_are_one_step_each() {
    let mut user = User::open(&[("size", "12")]);
    user.click(&["Explore", "Camera and flight"]);
    let middle = user.harness.get_by_label("3D view").rect().center();
    let slider = user.harness.get_by_role_and_label(egui::Role::Slider, "View angle").rect().center();
    let drag = |from: egui::Pos2| {
        move |user: &mut User| user.drag(&[0.0, 10.0, 20.0, 30.0].map(|right| from + vec2(right, 0.0)))
    };
    let wheel = |user: &mut User| {
        user.harness.hover_at(middle);
        for _ in 0..3 {
            user.harness.event(Event::MouseWheel {
                source: egui::MouseWheelSource::Wheel,
                unit: MouseWheelUnit::Line,
                phase: TouchPhase::Move,
                delta: vec2(0.0, 1.0),
                modifiers: Modifiers::NONE,
            });
            user.harness.run_steps(5);
        }
        user.harness.run_steps(20);
    };
    let fly = |user: &mut User| user.hold(Key::W, Modifiers::NONE, 6);
    let new_seed = |user: &mut User| user.press(Key::R);
    let gestures: [&dyn Fn(&mut User); 7] =
        [&drag(middle), &drag(middle), &fly, &wheel, &fly, &drag(slider), &new_seed];
    let mut scenes = Vec::new();
    for gesture in gestures {
        scenes.push(user.state().scene.clone());
        gesture(&mut user);
        assert_ne!(scenes.last(), Some(&user.state().scene));
    }
    for scene in scenes.iter().rev() {
        user.harness.key_press_modifiers(Modifiers::COMMAND, Key::Z);
        user.settle();
        assert_eq!(&user.state().scene, scene);
    }
    for (modifiers, key) in [(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z), (Modifiers::COMMAND, Key::Y)] {
        user.harness.key_press_modifiers(modifiers, key);
        user.settle();
    }
    assert_eq!(user.state().scene, scenes[2]);
}

#[test]
fn an_undo_that_waits_for_its_maze_loses_neither_an_edit_nor_the_history() {
    let mut user = User::open(&[("size", "9")]);
    for key in [Key::Num3, Key::R, Key::R] {
        user.press(key);
    }
    let last = user.state().scene.clone();
    user.run(Action::Undo);
    let explorer = user.harness.state_mut();
    explorer.run(Action::Undo);
    assert!(explorer.try_run(Action::AddView).unwrap_err().to_string().contains("on its way"));
    user.run(Action::Cancel);
    user.run(Action::Redo);
    assert_eq!(user.state().scene, last);
}

#[test]
fn a_held_key_is_one_step() {
    let mut user = User::open(&[("size", "20"), ("clip", "z=2:")]);
    for _ in 0..5 {
        user.harness.event(Event::Key {
            key: Key::CloseBracket,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::NONE,
        });
    }
    user.settle();
    assert_eq!(user.setting("clip"), "z=7:");
    user.run(Action::Undo);
    assert_eq!(user.setting("clip"), "z=2:");
}

#[test]
fn a_new_seed_while_coasting_is_what_undo_takes_back() {
    let mut user = User::open(&[("size", "9")]);
    user.press(Key::G);
    user.harness.key_down(Key::W);
    user.harness.run_steps(6);
    user.harness.key_up(Key::W);
    user.press(Key::R);
    user.assert_shows(&format!("New seed {}", user.setting("seed")));
    user.run(Action::Undo);
    assert_eq!(user.setting("seed"), "1");
    user.assert_shows("Undid the change of seed, which is now 1");
}
