//! The panels, operated by their labels as a user would.

use std::time::{Duration, Instant};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::panels;
use super::playback::Playback;
use super::screen::Screen;
use super::state::State;
use crate::maze::Rules;
use crate::named::Named;
use crate::render::{Gpu, Target};
use crate::scene::{ColorMode, Scene, View};
use crate::testing::{gpu, scene};

/// Only a hung job takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Explorer {
    harness: Harness<'static, State>,
    folder: tempfile::TempDir,
}

impl Explorer {
    fn open(settings: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut state = State::new(gpu(), &egui::Context::default(), scene(settings)).unwrap();
        state.exports.folder = folder.path().into();
        let builder =
            Harness::builder().with_size([1400.0, 1000.0]).with_step_dt(0.05).with_context_setup(panels::set_style);
        let mut explorer = Self { harness: builder.build_ui_state(panels::show, state), folder };
        explorer.settle();
        explorer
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
        while self.state().busy_with().is_some() {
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
    let mut explorer = Explorer::open(&[]);
    explorer.click(&["5³"]);
    explorer.assert_shows("No conflicts in 125 cells");
    explorer.click(&["15³"]);
    explorer.assert_shows("Conflicts: 32 of 3,375 cells (0.95%)");
    explorer.type_into("Size", "40000");
    explorer.assert_shows("past the limit of 32768");
    assert_eq!(explorer.setting("size"), "15x15x15");
    explorer.click(&["Repair afterwards"]);
    explorer.assert_shows("No conflicts in 3,375 cells");
    explorer.click(&["Repair afterwards", "Stats"]);
    explorer.assert_shows("1,811");

    explorer.click(&["Maze"]);
    explorer.type_into("Size", "8");
    explorer.click(&["Find the best"]);
    explorer.assert_shows("has the fewest conflicts: 0");
    explorer.assert_shows("No conflicts in 512 cells");
}

#[test]
fn what_was_typed_takes_effect_when_another_tab_is_clicked() {
    let mut explorer = Explorer::open(&[("size", "5")]);
    explorer.harness.get_by_role_and_label(Role::TextInput, "Seed").focus();
    explorer.harness.run_steps(2);
    explorer.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    explorer.harness.event(Event::Text("77".into()));
    explorer.click(&["Look"]);
    explorer.type_into("Walls", "#102030");
    assert_eq!([explorer.setting("seed"), explorer.setting("wall_color")], ["77", "#102030"]);
}

#[test]
fn a_newer_request_replaces_an_older_one() {
    let mut explorer = Explorer::open(&[("size", "5")]);
    explorer
        .harness
        .state_mut()
        .change(&[(crate::scene::Key::Size, "1024"), (crate::scene::Key::Generator, "reference")]);
    explorer.harness.run_steps(2);
    assert!(explorer.state().is_generating() && explorer.setting("size") == "5x5x5");
    explorer.click(&["15³"]);
    assert_eq!(explorer.state().maze().unwrap().size(), [15; 3]);
}

#[test]
fn one_key_finds_a_conflict_and_says_which_invariant_it_broke() {
    let mut explorer = Explorer::open(&[("size", "15")]);
    explorer.press(Key::N);
    let (first, maze) = (explorer.state().scene.style.select.unwrap(), explorer.state().maze().unwrap());
    explorer.assert_shows("It breaks invariant");
    explorer.assert_shows("It keeps invariant");
    explorer.click(&["Next conflict (N)"]);
    let second = explorer.state().scene.style.select.unwrap();
    assert!(second != first && maze.is_conflict(second));
    explorer.click(&["Previous"]);
    assert_eq!(explorer.state().scene.style.select, Some(first));

    // Nothing hides it, so a click in the middle of the view picks it again.
    explorer.press(Key::Escape);
    explorer.drag(&[explorer.harness.get_by_label("3D view").rect().center()]);
    assert_eq!(explorer.state().scene.style.select, Some(first));

    explorer.click(&["1011001001", "Next conflict (N)"]);
    assert_eq!(maze.context(explorer.state().scene.style.select.unwrap()), Some(0b10_1100_1001));
}

#[test]
fn a_click_in_a_section_selects_and_two_make_a_route() {
    let mut explorer = Explorer::open(&[("size", "15")]);
    let map = explorer.harness.get_by_label("z section").rect();
    let cell_size = (map.size().min_elem() / 15.0).floor();
    let at = |[x, y, _]: [i32; 3]| map.center() + egui::vec2(x as f32 - 7.0, y as f32 - 7.0) * cell_size;
    explorer.drag(&[at([3, 11, 7])]);
    assert_eq!(explorer.setting("select"), "3,11,7");

    let maze = explorer.state().maze().unwrap();
    let open: Vec<_> = maze.walls.cells().filter(|&cell| cell[2] == 7 && maze.is_open(cell)).collect();
    let ends = [open[0], open[open.len() / 2]];
    explorer.click(&["Route", "Pick two cells"]);
    ends.into_iter().for_each(|end| explorer.drag(&[at(end)]));
    assert_eq!([explorer.state().route().first(), explorer.state().route().last()], ends.each_ref().map(Some));
    explorer.type_into("Ends", &format!("0,0,0:{}", crate::maze::cell_text(maze.walls.set_cells().next().unwrap())));
    explorer.assert_shows("is in a wall");
}

#[test]
fn the_autopilot_flies_from_corner_to_corner_without_touching_a_wall() {
    let mut explorer = Explorer::open(&[("size", "9")]);
    explorer.click(&["Route", "Corner to corner", "Fly the route"]);
    let (maze, route) = (explorer.state().maze().unwrap(), explorer.state().route().to_vec());
    explorer.assert_shows(&format!("{} cells from", route.len()));
    let mut eye = explorer.state().scene.pose().eye;
    while matches!(explorer.state().playback, Some(Playback::Autopilot { .. })) {
        explorer.harness.step();
        let next = explorer.state().scene.pose().eye;
        assert!(next.distance(eye) < 0.2 && maze.is_open(next.floor().as_ivec3().into()));
        eye = next;
    }
    assert_eq!(route.last(), Some(&eye.floor().as_ivec3().into()));
}

#[test]
fn slices_follow_keys_buttons_and_the_handle() {
    let mut explorer = Explorer::open(&[("size", "20")]);
    for (key, clip) in [(Key::Num1, "x=0:10"), (Key::Num3, "z=10:"), (Key::PageDown, "z=11:"), (Key::PageUp, "z=10:")] {
        explorer.press(key);
        assert_eq!(explorer.setting("clip"), clip);
    }
    let handle = explorer.harness.get_by_label("z slice handle").rect().center();
    explorer.drag(&[0.0, 20.0, 60.0].map(|up| handle - egui::vec2(0.0, up)));
    assert!((5..10).contains(&explorer.state().scene.cut.clip[2].start), "{}", explorer.setting("clip"));

    explorer.press(Key::Num3);
    explorer.click(&["Cut", "Flip"]);
    assert_eq!(explorer.setting("clip"), "z=0:11");
    explorer.click(&["layer"]);
    assert_eq!(explorer.setting("clip"), "z=10:11");
    explorer.click(&["Sweep"]);
    explorer.harness.run_steps(20);
    assert!(explorer.state().scene.cut.clip[2].start > 11 && explorer.state().scene.kept().cells_in_box() == 400);

    explorer.click(&["Clear all cuts (0)", "Face the camera", "Play growth"]);
    let scene = &explorer.state().scene;
    assert!(glam::DVec3::from_slice(&scene.cut.plane.unwrap()).dot(scene.pose().forward()) < -0.99);
    assert!(scene.cut.grown.is_some_and(|cells| cells > 0) && explorer.setting("clip") == "none");
}

#[test]
fn movement_keys_go_by_position_and_stop_for_typing_and_lost_focus() {
    let mut explorer = Explorer::open(&[("size", "20")]);
    let mut distance_flown = |before: &dyn Fn(&mut Explorer), after: Option<Event>| {
        before(&mut explorer);
        // The key that is labelled Z on a French keyboard.
        explorer.harness.event(Event::Key {
            key: Key::Z,
            physical_key: Some(Key::W),
            pressed: true,
            repeat: false,
            modifiers: Modifiers::NONE,
        });
        after.into_iter().for_each(|event| explorer.harness.event(event));
        explorer.harness.run_steps(20);
        let eye = explorer.state().scene.pose().eye;
        explorer.harness.run_steps(5);
        explorer.state().scene.pose().eye.distance(eye)
    };
    assert!(distance_flown(&|_| {}, None) > 0.5);
    assert_eq!(distance_flown(&|_| {}, Some(Event::WindowFocused(false))), 0.0);
    let start_typing = |explorer: &mut Explorer| {
        explorer.harness.event(Event::WindowFocused(true));
        explorer.harness.get_by_role_and_label(Role::TextInput, "Seed").focus();
        explorer.harness.run_steps(2);
    };
    assert_eq!(distance_flown(&start_typing, None), 0.0);
}

#[test]
fn rules_can_be_switched_ordered_and_added_and_a_faulty_one_changes_nothing() {
    let mut explorer = Explorer::open(&[("size", "15")]);
    explorer.click(&["Rules", "*11***01** -> 0"]);
    assert_eq!(explorer.state().maze().unwrap().table.terms().len(), 17);
    explorer.click(&["*11***01** -> 0", "Raise"]);
    assert_eq!((&explorer.state().scene.recipe.rules, explorer.setting("priority")), (&Rules::Paper3d, "1,3,2".into()));

    explorer.type_into("New rule", "1********* -> 1");
    explorer.assert_shows("oppose each other in context");
    assert_eq!(explorer.state().scene.recipe.rules, Rules::Paper3d);
    explorer.type_into("New rule", "⋆ 1 1 ⋆ ⋆ ⋆ 1 1 ⋆ ⋆ → 0");
    assert_eq!(explorer.state().maze().unwrap().table.terms().len(), 19);
}

#[test]
fn a_figure_is_saved_and_reopened_and_its_command_line_copied() {
    let mut explorer = Explorer::open(&[("size", "9x8x7")]);
    explorer.click(&["Look", "decision", "Export", "One column"]);
    explorer.assert_shows("2079 × 1559 pixels");
    explorer.type_into("Dots per inch", "100");
    explorer.click(&["Save figure (F12)", ".vti"]);
    explorer.assert_shows("entombed-001.vti");
    let saved = Scene::load(&explorer.folder.path().join("entombed-001.png")).unwrap();
    assert_eq!(saved, explorer.state().scene_to_save().unwrap());
    let line = explorer.state().command_line("my fig.png").unwrap();
    assert!(
        line.starts_with("entombed render --size 9x8x7 --eye ")
            && line.ends_with("--width 88mm --dpi 100 -o 'my fig.png'"),
        "{line}"
    );

    explorer.click(&["Look", "plain", "Top", "Maze", "5³", "Export"]);
    explorer.type_into("File", "entombed-001.png");
    explorer.click(&["Open"]);
    assert_eq!((&explorer.state().scene, saved.style.color), (&saved, ColorMode::Decision));
    assert_eq!(View::of_figure(&explorer.state().scene), View::of_figure(&saved));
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

    let mut explorer = Explorer::open(&[("size", "5")]);
    for (text, size) in [("[maze]\nsize = 7", "7x7x7"), ("context = '2d'", "32x32"), ("[maze]\nsighs = 9", "32x32")] {
        let path = explorer.folder.path().join("dropped.toml");
        std::fs::write(&path, text).unwrap();
        explorer.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(path)));
        explorer.settle();
        assert_eq!(explorer.setting("size"), size);
    }
    explorer.assert_shows("line 2: unknown key 'sighs'");
}

/// The whole window but for winit, drawn to a texture.
struct Offscreen {
    state: State,
    screen: Screen,
}

impl Offscreen {
    fn new() -> Self {
        let gpu = Gpu::with_limits(&gpu().adapter, gpu().device.limits()).unwrap();
        let mut state = State::new(&gpu, &egui::Context::default(), scene(&[("size", "12")])).unwrap();
        Self { screen: Screen::new(&mut state, wgpu::TextureFormat::Rgba8Unorm), state }
    }

    /// Draws frames until the background work is done.
    fn frames(&mut self, pixels: [u32; 2], scale: f32) -> anyhow::Result<()> {
        let target = (!pixels.contains(&0)).then(|| Target::new(&self.state.gpu, pixels));
        let size = egui::vec2(pixels[0] as f32, pixels[1] as f32) / scale;
        let mut input =
            egui::RawInput { screen_rect: Some(egui::Rect::from_min_size(Pos2::ZERO, size)), ..Default::default() };
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(scale);
        loop {
            self.screen.frame(&mut self.state, input.clone(), target.as_ref().map(|target| &target.view))?;
            assert_eq!(self.state.message, None);
            if self.state.busy_with().is_none() {
                return Ok(());
            }
        }
    }
}

#[test]
fn any_window_size_and_display_scale_can_be_drawn() {
    let mut window = Offscreen::new();
    for pixels in [[0, 0], [1, 1], [3, 700], [900, 2], [900, 70], [561, 301], [1801, 333]] {
        [1.0, 1.25, 1.5, 2.0].into_iter().for_each(|scale| window.frames(pixels, scale).unwrap());
    }
}

#[test]
fn five_hundred_changes_leave_no_error_and_nothing_behind_on_the_device() {
    let mut window = Offscreen::new();
    let mut held = Vec::new();
    for step in 0..500 {
        let value = |values: &[&'static str]| values[step / 5 % values.len()];
        let seed = step.to_string();
        let (key, text) = [
            ("seed", seed.as_str()),
            ("size", value(&["12", "20x9x14", "65x3x5", "16"])),
            ("clip", value(&["z=2:", "x=:7", "none", "y=1"])),
            ("renderer", value(&["cubes", "rays"])),
            ("color", value(&["plain", "decision"])),
        ][step % 5];
        window.state.change(&[(crate::scene::Key::from_name(key).unwrap(), text)]);
        window.frames([160, 120], 1.0).unwrap();
        if step % 100 == 99 {
            window.frames([160, 120], 1.0).unwrap();
            let report = window.state.gpu.device.generate_allocator_report();
            held.extend(report.map(|report| report.allocations.len()));
        }
    }
    // Metal and OpenGL keep no such report.
    if window.state.gpu.adapter.get_info().backend == wgpu::Backend::Vulkan {
        assert!(held[4] <= held[0] + 4, "allocations after each hundred changes: {held:?}");
    }
}

#[test]
fn a_lost_device_saves_the_scene_and_says_where() {
    let (mut window, folder) = (Offscreen::new(), tempfile::tempdir().unwrap());
    window.state.exports.folder = folder.path().into();
    window.frames([200, 150], 1.0).unwrap();
    window.state.gpu.device.destroy();
    let message = window.state.rescue(&window.state.gpu.run("probe", |_| {}).unwrap_err()).to_string();
    assert!(window.frames([200, 150], 1.0).is_err());
    let path = folder.path().join("entombed-rescued-001.toml");
    assert!(message.contains(&path.display().to_string()), "{message}");
    assert_eq!(Scene::load(&path).unwrap(), window.state.scene_to_save().unwrap());
}
