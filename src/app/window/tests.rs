//! Tests of the whole window without winit, drawn to a texture.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use egui::{Event, Modifiers, PointerButton, Pos2, pos2};

use super::application::catch_bugs;
use super::compositing::Compositor;
use super::ui_renderer::UiRenderer;
use crate::app::actions::{Action, Explorer};
use crate::app::state::{State, Tab};
use crate::axis::Axis;
use crate::error::Result;
use crate::named::Named;
use crate::render::Backend;
use crate::render::gpu::Gpu;
use crate::scene::{Key, Preset, io};
use crate::testing::{gpu, scene};

/// Points on two of the tabs' buttons.
const EXPLORE_TAB: Pos2 = pos2(95.0, 45.0);
const INSPECT_TAB: Pos2 = pos2(160.0, 45.0);

struct OffscreenWindow {
    gpu: Gpu,
    ui_renderer: UiRenderer,
    explorer: Explorer,
    folder: tempfile::TempDir,
    pixels: [u32; 2],
    pixels_per_point: f32,
    time_secs: f64,
}

impl OffscreenWindow {
    fn new(pixels: [u32; 2]) -> Self {
        let (gpu, _) = gpu().open_second_device(gpu().device.limits()).unwrap();
        let backend = Backend::on(&gpu);
        let mut state = State::new(backend, Arc::new(|| {}), scene(&[("size", "12"), ("samples", "1")])).unwrap();
        let folder = tempfile::tempdir().unwrap();
        state.exports.folder = folder.path().into();
        let explorer = Explorer::new(state);
        let compositor = Compositor::new(&gpu, wgpu::TextureFormat::Rgba8Unorm).unwrap();
        let ui_renderer = UiRenderer::new(&explorer, compositor, Duration::from_millis(16)).unwrap();
        Self { gpu, ui_renderer, explorer, folder, pixels, pixels_per_point: 1.0, time_secs: 0.0 }
    }

    /// Runs one frame, a second after the last. Returns how many pixels it drew.
    fn frame(&mut self, events: Vec<Event>) -> Result<u64> {
        self.time_secs += 1.0;
        let size = egui::vec2(self.pixels[0] as f32, self.pixels[1] as f32) / self.pixels_per_point;
        let screen_rect = Some(egui::Rect::from_min_size(Pos2::ZERO, size));
        let mut input = egui::RawInput { screen_rect, events, time: Some(self.time_secs), ..Default::default() };
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(self.pixels_per_point);
        Ok(self.ui_renderer.update(&mut self.explorer, input, self.pixels)?.pixels_drawn)
    }

    /// Runs frames until the background work is done, and the 3D view shows its result.
    fn settle(&mut self) {
        for quiet_frames in [0, 1] {
            while self.frame(Vec::new()).is_ok_and(|_| self.is_busy()) {
                std::thread::sleep(Duration::from_millis(1));
            }
            assert_eq!(self.explorer.message, None, "after {quiet_frames} quiet frames");
        }
    }

    fn is_busy(&self) -> bool {
        let is_drawn = self.ui_renderer.panes.view_pane.area.is_some() && !self.pixels.contains(&0);
        self.explorer.current_progress().is_some()
            || self.explorer.is_moving()
            || (is_drawn && self.ui_renderer.awaits_draft())
    }

    /// Runs six frames with the events for each, and returns the fewest pixels that any of them drew.
    fn min_pixels_drawn(&mut self, events_of_frame: impl Fn(usize) -> Vec<Event>) -> u64 {
        (0..6).map(|index| self.frame(events_of_frame(index)).unwrap()).min().unwrap()
    }

    fn read(&self) -> Vec<u8> {
        self.ui_renderer.compositor.frame.read(&self.gpu, self.pixels).unwrap()
    }
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

#[test]
fn any_window_size_and_display_scale_can_be_drawn() {
    let mut window = OffscreenWindow::new([0, 0]);
    for pixels in [[0, 0], [1, 1], [3, 700], [900, 2], [900, 70], [561, 301], [1801, 333]] {
        for scale in [1.0, 1.25, 1.5, 2.0] {
            window.pixels = pixels;
            window.pixels_per_point = scale;
            window.explorer.run(Action::NextArrangement);
            window.settle();
            window.frame(Vec::new()).unwrap();
        }
    }
}

#[test]
fn a_frame_drawn_in_patches_equals_one_drawn_whole() {
    let mut window = OffscreenWindow::new([1200, 500]);
    window.pixels_per_point = 1.25;
    let actions = [
        Action::GoToPreset(Some(Preset::Inside)),
        Action::ClipAlong(Axis::Y),
        Action::ToggleKey,
        Action::ToggleHelp,
        Action::ShowTab(Tab::Export),
        Action::ToggleHelp,
        Action::ClipAlong(Axis::X),
        Action::Click(Some([3, 4, 5])),
        Action::NextArrangement,
        Action::NextArrangement,
        Action::ToggleSections,
    ];
    for action in actions {
        window.explorer.run(action.clone());
        window.settle();
        // The final image may arrive between the two frames, so there are three tries.
        let is_same = (0..3).any(|_| {
            window.frame(Vec::new()).unwrap();
            let patched = window.read();
            window.ui_renderer.compositor.invalidate();
            assert_eq!(window.frame(Vec::new()).unwrap(), 1200 * 500);
            patched == window.read()
        });
        assert!(is_same, "{action:?}");
    }
}

#[test]
fn only_what_changed_is_drawn_again() {
    let mut window = OffscreenWindow::new([1000, 600]);
    window.settle();
    assert_eq!(window.min_pixels_drawn(|_| Vec::new()), 0);
    let hovering = window.min_pixels_drawn(|index| {
        let tab = if index % 2 == 0 { EXPLORE_TAB } else { INSPECT_TAB };
        vec![Event::PointerMoved(tab)]
    });
    assert!((1..20_000).contains(&hovering), "{hovering}");
}

#[test]
fn a_click_belongs_to_what_was_under_the_pointer_when_the_button_went_down() {
    let mut window = OffscreenWindow::new([1000, 600]);
    window.settle();
    let view_centre = window.ui_renderer.panes.view_pane.area.unwrap().center();
    let click = |at| [Event::PointerMoved(at), button(at, true), button(at, false)];

    // One late frame has two clicks, and the pointer has moved on.
    let mut events = Vec::new();
    events.extend(click(view_centre));
    events.extend(click(EXPLORE_TAB));
    events.push(Event::PointerMoved(pos2(900.0, 300.0)));
    window.frame(events).unwrap();
    let cell = window.explorer.scene.style.select;
    assert!(cell.is_some());
    assert!(window.explorer.layout.tab == Tab::Explore);

    // The button goes down after the camera has moved but before the new image arrives, and comes up long after that.
    window.explorer.run(Action::Escape);
    window.explorer.run(Action::GoToPreset(Some(Preset::Top)));
    window.frame(vec![Event::PointerMoved(view_centre), button(view_centre, true)]).unwrap();
    window.settle();
    window.frame(vec![button(view_centre, false)]).unwrap();
    assert_eq!(window.explorer.scene.style.select, cell);
    window.frame(click(view_centre).to_vec()).unwrap();
    assert_ne!(window.explorer.scene.style.select, cell);
}

#[test]
fn five_hundred_changes_leave_no_error_and_nothing_behind_on_the_device() {
    let mut window = OffscreenWindow::new([160, 120]);
    let mut allocation_counts = Vec::new();
    for step in 0..500 {
        let next_of = |values: &[&'static str]| values[step / 5 % values.len()];
        let seed = step.to_string();
        let changes = [
            ("seed", seed.as_str()),
            ("size", next_of(&["12", "20x9x14", "65x3x5", "16"])),
            ("clip", next_of(&["z=2:", "x=:7", "none", "y=1"])),
            ("renderer", next_of(&["cubes", "rays"])),
            ("color", next_of(&["plain", "decision"])),
        ];
        let (key, text) = changes[step % 5];
        window.explorer.run(Action::SetSetting(Key::from_name(key).unwrap(), text.into()));
        window.settle();
        if step % 100 == 99 {
            window.gpu.run("tidy", |_| Ok(())).unwrap();
            if let Some(report) = window.gpu.device.generate_allocator_report() {
                allocation_counts.push(report.allocations.len());
            }
        }
    }
    // Metal and OpenGL keep no such report. A final image that is being drawn holds a few allocations.
    if window.gpu.adapter.get_info().backend == wgpu::Backend::Vulkan {
        assert!(
            allocation_counts[4] <= allocation_counts[0] + 12,
            "allocations after each hundred changes: {allocation_counts:?}"
        );
    }
}

#[test]
fn freeing_a_texture_polls_the_device() {
    let (gpu, _) = gpu().open_second_device(gpu().device.limits()).unwrap();
    let mut compositor = Compositor::new(&gpu, wgpu::TextureFormat::Rgba8Unorm).unwrap();
    gpu.run("finish", |_| Ok(())).unwrap();
    // Only a poll or a submission runs this callback.
    let (sender, polled) = mpsc::channel();
    gpu.queue.on_submitted_work_done(move || sender.send(()).unwrap());
    assert!(polled.try_recv().is_err());

    let mut textures = egui::TexturesDelta::default();
    textures.free.insert(egui::TextureId::Managed(1));
    compositor.free_textures(&mut textures).unwrap();
    assert!(polled.try_recv().is_ok());
}

#[test]
fn a_lost_device_saves_the_scene_and_says_where() {
    let mut window = OffscreenWindow::new([200, 150]);
    window.settle();
    window.gpu.device.destroy();
    let error = window.gpu.run("probe", |_| Ok(())).unwrap_err();
    let message = window.explorer.rescue(&error).to_string();
    let _ = window.gpu.device.poll(wgpu::PollType::wait_indefinitely());
    assert!(window.frame(Vec::new()).is_err());
    let path = window.folder.path().join("entombed-rescued-001.toml");
    assert!(message.contains(&path.display().to_string()), "{message}");
    assert_eq!(io::load_scene(&path).unwrap(), window.explorer.scene_to_save().unwrap());
}

#[test]
fn a_panic_in_a_panel_is_reported_in_its_own_words_and_the_scene_is_saved() {
    let mut window = OffscreenWindow::new([200, 150]);
    window.settle();
    window.ui_renderer.context.on_begin_pass("bug", Arc::new(|_| panic!("first line\nsecond line")));
    let error = catch_bugs(|| window.frame(Vec::new())).unwrap_err();
    let message = window.explorer.rescue(&error).to_string();
    assert!(message.contains("a bug in entombed") && message.contains("first line\nsecond line"), "{message}");
    assert!(!message.contains("drawing failed"), "{message}");
    let path = window.folder.path().join("entombed-rescued-001.toml");
    assert_eq!(io::load_scene(&path).unwrap(), window.explorer.scene_to_save().unwrap());
}
