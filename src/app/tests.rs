//! The panels, operated by their labels as a user would.

mod flying;
mod sections;
mod undoing;
mod video;

use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::actions::{Action, Explorer};
use super::state::State;
use super::values::Playback;
use super::window::{Panes, set_style};
use crate::maze::Rules;
use crate::named::Named;
use crate::scene::layout::ViewTransform;
use crate::scene::{ColorMode, io, layout};
use crate::testing::{gpu, scene};

/// Only a hung job takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct User {
    harness: Harness<'static, Explorer>,
    folder: tempfile::TempDir,
}

impl User {
    fn open(settings: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut state = State::new(gpu(), std::sync::Arc::new(|| {}), scene(settings)).unwrap();
        state.exports.folder = folder.path().into();
        let builder = Harness::builder().with_size([1400.0, 1000.0]).with_step_dt(0.05).with_context_setup(set_style);
        let mut panes = Panes::default();
        let harness = builder.build_ui_state(move |ui, explorer| panes.show(ui, explorer), Explorer::new(state));
        let mut user = Self { harness, folder };
        user.settle();
        user
    }

    fn state(&self) -> &State {
        self.harness.state()
    }

    fn setting(&self, key: &str) -> String {
        self.state().scene.setting_text(crate::scene::Key::from_name(key).unwrap())
    }

    fn settle(&mut self) {
        let start = Instant::now();
        self.harness.run_steps(2);
        while self.state().current_progress().is_some()
            || self.state().camera_transition.is_some()
            || self.state().flight.is_moving()
        {
            assert!(start.elapsed() < PATIENCE);
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
        self.harness.run_steps(2);
    }

    /// Clicks each in turn; of several widgets with one label, the last.
    fn click(&mut self, labels: &[&str]) {
        for label in labels {
            self.harness.get_all_by_label(label).last().unwrap().click();
            self.settle();
        }
    }

    fn type_into(&mut self, label: &str, text: &str) {
        self.harness.get_by_role_and_label(Role::TextInput, label).focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    fn run(&mut self, action: Action) {
        self.harness.state_mut().run(action);
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    /// Presses the left button at the first point and releases it at the last.
    fn drag(&mut self, points: &[Pos2]) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.harness.hover_at(points[0]);
        self.harness.event(button(points[0], true));
        points[1..].iter().for_each(|&point| self.harness.hover_at(point));
        self.harness.event(button(points[points.len() - 1], false));
        self.settle();
    }

    #[track_caller]
    fn assert_shows(&self, text: &str) {
        assert!(
            self.harness.query_all_by_label_contains(text).next().is_some(),
            "no '{text}'; {:?}",
            self.state().message
        );
    }
}

#[test]
fn the_maze_panel_makes_mazes_and_keeps_the_old_one_on_a_refusal() {
    let mut user = User::open(&[]);
    user.click(&["5³"]);
    user.assert_shows("No conflicts in 125 cells");
    user.click(&["15³"]);
    user.assert_shows("Conflicts: 32 of 3,375 cells (0.95%)");
    user.type_into("Size", "40000");
    user.assert_shows("past the limit of 32768");
    assert_eq!(user.setting("size"), "15x15x15");
    user.click(&["Repair afterwards"]);
    user.assert_shows("No conflicts in 3,375 cells");
    user.click(&["Repair afterwards", "Stats"]);
    user.assert_shows("1,811");

    user.click(&["Maze"]);
    user.type_into("Size", "8");
    user.click(&["Find the best"]);
    user.assert_shows("has the fewest conflicts: 0");
    user.assert_shows("No conflicts in 512 cells");
}

#[test]
fn what_was_typed_takes_effect_when_another_tab_is_clicked() {
    let mut user = User::open(&[("size", "5")]);
    user.harness.get_by_role_and_label(Role::TextInput, "Seed").focus();
    user.harness.run_steps(2);
    user.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    user.harness.event(Event::Text("77".into()));
    user.click(&["Look"]);
    user.type_into("Walls", "#102030");
    assert_eq!([user.setting("seed"), user.setting("wall_color")], ["77", "#102030"]);
}

#[test]
fn a_newer_request_replaces_an_older_one() {
    let mut user = User::open(&[("size", "5")]);
    user.click(&["reference"]);
    user.harness.get_by_label("1024³").click();
    user.harness.run_steps(2);
    assert!(user.state().is_generating() && user.setting("size") == "5x5x5");
    user.click(&["15³"]);
    assert_eq!(user.state().maze().unwrap().size(), [15; 3]);
}

#[test]
fn one_key_finds_a_conflict_and_says_which_invariant_it_broke() {
    let mut user = User::open(&[("size", "15")]);
    user.press(Key::N);
    let (first, maze) = (user.state().scene.style.select.unwrap(), user.state().maze().unwrap());
    user.assert_shows("It breaks invariant");
    user.assert_shows("It keeps invariant");
    user.click(&["Next conflict (N)"]);
    let second = user.state().scene.style.select.unwrap();
    assert!(second != first && maze.is_conflict(second));
    user.click(&["Previous"]);
    assert_eq!(user.state().scene.style.select, Some(first));

    // Nothing hides it, so a click in the middle of the view picks it again.
    user.press(Key::Escape);
    user.drag(&[user.harness.get_by_label("3D view").rect().center()]);
    assert_eq!(user.state().scene.style.select, Some(first));

    user.click(&["1011001001", "Next conflict (N)"]);
    assert_eq!(maze.context(user.state().scene.style.select.unwrap()), Some(0b10_1100_1001));
}

#[test]
fn a_click_in_a_section_selects_and_two_make_a_route() {
    let mut user = User::open(&[("size", "15")]);
    let map = user.harness.get_by_label("z section").rect();
    let cell_size = ((map.size().min_elem() - 1.0) / 15.0).floor();
    let at = |[x, y, _]: [i32; 3]| map.center() + egui::vec2(x as f32 - 7.0, y as f32 - 7.0) * cell_size;
    user.drag(&[at([3, 11, 7])]);
    assert_eq!(user.setting("select"), "3,11,7");

    let maze = user.state().maze().unwrap();
    let open: Vec<_> = maze.walls.cells().filter(|&cell| cell[2] == 7 && maze.is_open(cell)).collect();
    let ends = [open[0], open[open.len() / 2]];
    user.click(&["Route", "Pick two cells"]);
    ends.into_iter().for_each(|end| user.drag(&[at(end)]));
    assert_eq!([user.state().route().first(), user.state().route().last()], ends.each_ref().map(Some));
    user.type_into("Ends", &format!("0,0,0:{}", crate::maze::cell_text(maze.walls.set_cells().next().unwrap())));
    user.assert_shows("is in a wall");
}

#[test]
fn the_autopilot_flies_from_corner_to_corner_without_touching_a_wall() {
    let mut user = User::open(&[("size", "9")]);
    user.click(&["Route", "Corner to corner", "Fly the route"]);
    let (maze, route) = (user.state().maze().unwrap(), user.state().route().to_vec());
    user.assert_shows(&format!("{} cells from", route.len()));
    let mut eye = layout::camera_pose(&user.state().scene).eye;
    while matches!(user.state().playback, Some(Playback::Autopilot { .. })) {
        user.harness.step();
        let next = layout::camera_pose(&user.state().scene).eye;
        assert!(next.distance(eye) < 0.2 && maze.is_open(next.floor().as_ivec3().into()));
        eye = next;
    }
    assert_eq!(route.last(), Some(&eye.floor().as_ivec3().into()));
}

#[test]
fn slices_follow_keys_buttons_and_the_handle() {
    let mut user = User::open(&[("size", "20")]);
    for (key, clip) in [(Key::Num1, "x=0:10"), (Key::Num3, "z=10:"), (Key::PageDown, "z=11:"), (Key::PageUp, "z=10:")] {
        user.press(key);
        assert_eq!(user.setting("clip"), clip);
    }
    let handle = user.harness.get_by_label("z cut handle").rect().center();
    user.drag(&[0.0, 20.0, 60.0].map(|up| handle - egui::vec2(0.0, up)));
    assert!((5..10).contains(&user.state().scene.cut.clip[2].start), "{}", user.setting("clip"));

    user.press(Key::Num3);
    user.click(&["Cut", "Flip"]);
    assert_eq!(user.setting("clip"), "z=0:11");
    user.click(&["layer"]);
    assert_eq!(user.setting("clip"), "z=10:11");
    user.click(&["Sweep"]);
    user.harness.run_steps(20);
    assert!(user.state().scene.cut.clip[2].start > 11 && user.state().scene.clip_region().cells.cell_count() == 400);

    user.click(&["Clear all cuts (0)", "Face the camera", "Play growth"]);
    let scene = &user.state().scene;
    assert!(glam::DVec3::from_slice(&scene.cut.plane.unwrap()).dot(layout::camera_pose(scene).forward()) < -0.99);
    assert!(scene.cut.grown.is_some_and(|cells| cells > 0) && user.setting("clip") == "none");
}

#[test]
fn movement_keys_go_by_position_and_stop_for_typing_and_lost_focus() {
    let mut user = User::open(&[("size", "20")]);
    let mut distance_flown = |before: &dyn Fn(&mut User), after: Option<Event>| {
        before(&mut user);
        // The key that is labelled Z on a French keyboard.
        user.harness.event(Event::Key {
            key: Key::Z,
            physical_key: Some(Key::W),
            pressed: true,
            repeat: false,
            modifiers: Modifiers::NONE,
        });
        after.into_iter().for_each(|event| user.harness.event(event));
        user.harness.run_steps(20);
        let eye = layout::camera_pose(&user.state().scene).eye;
        user.harness.run_steps(5);
        layout::camera_pose(&user.state().scene).eye.distance(eye)
    };
    assert!(distance_flown(&|_| {}, None) > 0.5);
    assert_eq!(distance_flown(&|_| {}, Some(Event::WindowFocused(false))), 0.0);
    let start_typing = |user: &mut User| {
        user.harness.event(Event::WindowFocused(true));
        user.harness.get_by_role_and_label(Role::TextInput, "Seed").focus();
        user.harness.run_steps(2);
    };
    assert_eq!(distance_flown(&start_typing, None), 0.0);
}

#[test]
fn rules_can_be_switched_ordered_and_added_and_a_faulty_one_changes_nothing() {
    let mut user = User::open(&[("size", "15")]);
    user.click(&["Rules", "*11***01** -> 0"]);
    assert_eq!(user.state().maze().unwrap().table.rules().len(), 17);
    user.click(&["*11***01** -> 0", "Raise"]);
    assert_eq!((user.state().scene.source.rules(), user.setting("priority")), (&Rules::Paper3d, "1,3,2".into()));

    user.type_into("New rule", "1********* -> 1");
    user.assert_shows("oppose each other in context");
    assert_eq!(user.state().scene.source.rules(), &Rules::Paper3d);
    user.type_into("New rule", "⋆ 1 1 ⋆ ⋆ ⋆ 1 1 ⋆ ⋆ → 0");
    assert_eq!(user.state().maze().unwrap().table.rules().len(), 19);
}

#[test]
fn a_figure_is_saved_and_reopened_and_its_command_line_copied() {
    let mut user = User::open(&[("size", "9x8x7")]);
    user.click(&["Look", "decision", "Export", "One column"]);
    user.assert_shows("2079 × 1559 pixels");
    user.type_into("Dots per inch", "100");
    user.click(&["Save figure (F12)", ".vti"]);
    user.assert_shows("entombed-001.vti");
    let saved = io::load_scene(&user.folder.path().join("entombed-001.png")).unwrap();
    assert_eq!(saved, user.state().scene_to_save().unwrap());
    let line = user.state().command_line("my fig.png").unwrap();
    assert!(
        line.starts_with("entombed render --size 9x8x7 --eye ")
            && line.ends_with("--width 88mm --dpi 100 --font-size 7pt -o 'my fig.png'"),
        "{line}"
    );

    user.click(&["Look", "plain", "Top", "Maze", "5³", "Export"]);
    user.type_into("File", "entombed-001.png");
    user.click(&["Open"]);
    assert_eq!((&user.state().scene, saved.style.color), (&saved, ColorMode::Decision));
    assert_eq!(ViewTransform::of_figure(&user.state().scene), ViewTransform::of_figure(&saved));
}

#[test]
fn an_export_can_be_cancelled_also_while_closing_and_leaves_no_file() {
    let mut user = User::open(&[("size", "9"), ("width", "20000"), ("samples", "4")]);
    for (closes, button) in [(false, "Cancel"), (true, "Cancel the file and close")] {
        user.harness.key_press(Key::F12);
        user.harness.run_steps(2);
        if closes {
            user.harness.state_mut().run(Action::Quit);
            user.harness.run_steps(3);
        }
        user.click(&[button]);
        user.assert_shows("Cancelled");
        assert_eq!((user.folder.path().read_dir().unwrap().count(), user.state().is_closing), (0, closes));
    }
}

#[test]
fn a_dropped_file_is_opened_as_a_scene_or_as_rules() {
    #[derive(Debug)]
    struct Dropped(std::path::PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &std::path::Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|error| error.to_string())
        }
    }

    let mut user = User::open(&[("size", "5")]);
    for (text, size) in [("[maze]\nsize = 7", "7x7x7"), ("context = '2d'", "32x32"), ("[maze]\nsighs = 9", "32x32")] {
        let path = user.folder.path().join("dropped.toml");
        std::fs::write(&path, text).unwrap();
        user.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
        user.settle();
        assert_eq!(user.setting("size"), size);
    }
    user.assert_shows("line 2: unknown key 'sighs'");
}

#[test]
fn a_last_scene_whose_volume_is_gone_says_so_when_it_is_reopened() {
    let mut user = User::open(&[("size", "5")]);
    let mut state = State::new(gpu(), std::sync::Arc::new(|| {}), scene(&[("size", "5")])).unwrap();
    state.last_scene = Some("version = 2\n[volume]\npath = 'gone.npy'".into());
    *user.harness.state_mut() = Explorer::new(state);
    user.run(Action::ReopenLastScene);
    assert!(user.harness.query_by_label_contains("gone.npy is gone").is_some());
}

#[test]
fn the_list_of_controls_offers_no_seed_for_a_volume() {
    let mut user = User::open(&[("size", "5")]);
    user.press(Key::F1);
    user.assert_shows("a new seed");
    let path = user.folder.path().join("rows.txt");
    std::fs::write(&path, "#.#\n..#\n").unwrap();
    user.run(Action::Open(path));
    user.assert_shows("keep this view");
    assert!(user.harness.query_by_label_contains("a new seed").is_none());
}
