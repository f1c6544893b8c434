//! The whole window but for winit, drawn to a texture.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use egui::{Event, Modifiers, PointerButton, Pos2, pos2};

use super::ui_renderer::UiRenderer;
use crate::app::actions::{Action, Explorer};
use crate::app::state::State;
use crate::app::values::Tab;
use crate::axis::Axis;
use crate::named::Named;
use crate::scene::{Key, Preset, io};
use crate::testing::{gpu, scene};

struct Offscreen {
    screen: UiRenderer,
    explorer: Explorer,
    folder: tempfile::TempDir,
    pixels: [u32; 2],
    scale: f32,
    time: f64,
}

impl Offscreen {
    fn new(pixels: [u32; 2]) -> Self {
        let gpu = gpu().open_second_device(gpu().device.limits()).unwrap().0;
        let mut state = State::new(&gpu, Arc::new(|| {}), scene(&[("size", "12"), ("samples", "1")])).unwrap();
        let folder = tempfile::tempdir().unwrap();
        state.exports.folder = folder.path().into();
        let explorer = Explorer::new(state);
        let screen =
            UiRenderer::new(&explorer, &gpu, wgpu::TextureFormat::Rgba8Unorm, Duration::from_millis(16)).unwrap();
        Self { screen, explorer, folder, pixels, scale: 1.0, time: 0.0 }
    }

    /// One frame, a second after the last. Returns how many pixels it drew.
    fn frame(&mut self, events: Vec<Event>) -> Result<u64> {
        self.time += 1.0;
        let size = egui::vec2(self.pixels[0] as f32, self.pixels[1] as f32) / self.scale;
        let screen_rect = Some(egui::Rect::from_min_size(Pos2::ZERO, size));
        let mut input = egui::RawInput { screen_rect, events, time: Some(self.time), ..Default::default() };
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(self.scale);
        Ok(self.screen.update(&mut self.explorer, input, self.pixels)?.pixels_drawn)
    }

    /// Makes frames until the background work is done, and there is a picture of it.
    fn settle(&mut self) {
        for quiet_frames in [0, 1] {
            while self.frame(Vec::new()).is_ok_and(|_| self.is_busy()) {
                std::thread::sleep(Duration::from_millis(1));
            }
            assert_eq!(self.explorer.message, None, "after {quiet_frames} quiet frames");
        }
    }

    fn is_busy(&self) -> bool {
        let is_drawn = self.screen.panes.view_pane.area.is_some() && !self.pixels.contains(&0);
        self.explorer.current_progress().is_some()
            || self.explorer.is_moving()
            || is_drawn && self.screen.awaits_draft()
    }

    fn read(&self) -> Vec<u8> {
        self.screen.compositor.frame.read(&self.explorer.gpu, self.pixels).unwrap()
    }
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

#[test]
fn any_window_size_and_display_scale_can_be_drawn() {
    let mut window = Offscreen::new([0, 0]);
    for pixels in [[0, 0], [1, 1], [3, 700], [900, 2], [900, 70], [561, 301], [1801, 333]] {
        for scale in [1.0, 1.25, 1.5, 2.0] {
            (window.pixels, window.scale) = (pixels, scale);
            window.explorer.run(Action::NextArrangement);
            window.settle();
            window.frame(Vec::new()).unwrap();
        }
    }
}

#[test]
fn a_frame_drawn_in_patches_equals_one_drawn_whole() {
    let mut window = Offscreen::new([1200, 500]);
    window.scale = 1.25;
    let actions = [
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
        // The sharp picture may arrive between the two.
        let is_same = (0..3).any(|_| {
            window.frame(Vec::new()).unwrap();
            let patched = window.read();
            window.screen.compositor.forget();
            assert_eq!(window.frame(Vec::new()).unwrap(), 1200 * 500);
            patched == window.read()
        });
        assert!(is_same, "{action:?}");
    }
}

#[test]
fn only_what_changed_is_drawn_again() {
    let mut window = Offscreen::new([1000, 600]);
    window.settle();
    let mut least =
        |events: &dyn Fn(usize) -> Vec<Event>| (0..6).map(|step| window.frame(events(step)).unwrap()).min().unwrap();
    assert_eq!(least(&|_| Vec::new()), 0);
    let hovering = least(&|step| vec![Event::PointerMoved(pos2([95.0, 160.0][step % 2], 45.0))]);
    assert!((1..20_000).contains(&hovering), "{hovering}");
}

#[test]
fn a_click_belongs_to_what_was_under_the_pointer_when_the_button_went_down() {
    let mut window = Offscreen::new([1000, 600]);
    window.settle();
    let (cut_tab, middle) = (pos2(95.0, 45.0), window.screen.panes.view_pane.area.unwrap().center());
    let click = |at| [Event::PointerMoved(at), button(at, true), button(at, false)];

    // One late frame has two clicks, and the pointer has moved on.
    window.frame([&click(middle)[..], &click(cut_tab), &[Event::PointerMoved(pos2(900.0, 300.0))]].concat()).unwrap();
    let cell = window.explorer.scene.style.select;
    assert!(cell.is_some() && window.explorer.layout.tab == Tab::Cut);

    // The camera has jumped but its picture is not there yet, and the button comes up long after it is.
    window.explorer.run(Action::Escape);
    window.explorer.run(Action::GoToPreset(Some(Preset::Top)));
    window.frame(click(middle)[..2].to_vec()).unwrap();
    window.settle();
    window.frame(vec![button(middle, false)]).unwrap();
    assert_eq!(window.explorer.scene.style.select, cell);
    window.frame(click(middle).to_vec()).unwrap();
    assert_ne!(window.explorer.scene.style.select, cell);
}

#[test]
fn five_hundred_changes_leave_no_error_and_nothing_behind_on_the_device() {
    let mut window = Offscreen::new([160, 120]);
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
        window.explorer.run(Action::SetSetting(Key::from_name(key).unwrap(), text.into()));
        window.settle();
        if step % 100 == 99 {
            window.explorer.gpu.run("tidy", |_| Ok(())).unwrap();
            held.extend(window.explorer.gpu.device.generate_allocator_report().map(|report| report.allocations.len()));
        }
    }
    // Metal and OpenGL keep no such report. A picture that is being sharpened holds a few.
    if window.explorer.gpu.adapter.get_info().backend == wgpu::Backend::Vulkan {
        assert!(held[4] <= held[0] + 12, "allocations after each hundred changes: {held:?}");
    }
}

#[test]
fn a_lost_device_saves_the_scene_and_says_where() {
    let mut window = Offscreen::new([200, 150]);
    window.settle();
    window.explorer.gpu.device.destroy();
    let message = window.explorer.rescue(&window.explorer.gpu.run("probe", |_| Ok(())).unwrap_err()).to_string();
    let _ = window.explorer.gpu.device.poll(wgpu::PollType::wait_indefinitely());
    assert!(window.frame(Vec::new()).is_err());
    let path = window.folder.path().join("entombed-rescued-001.toml");
    assert!(message.contains(&path.display().to_string()), "{message}");
    assert_eq!(io::load_scene(&path).unwrap(), window.explorer.scene_to_save().unwrap());
}
