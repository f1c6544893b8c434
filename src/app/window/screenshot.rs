//! Takes a picture of the view as it is on screen, for the clipboard or for a file.

use std::sync::Arc;

use egui::Rect;

use super::compositing::Compositor;
use crate::app::actions::{Action, Explorer};
use crate::app::state::{SaveRequest, ScreenshotTarget};
use crate::drawing::Image;
use crate::error::{Result, ensure, failed};

#[derive(Default)]
pub struct Screenshots {
    /// A request waits for one frame, in which its menu closes, and the hints and the handles go.
    has_waited: bool,
    /// On X11, a picture stays on the clipboard only as long as this lives.
    clipboard: Option<arboard::Clipboard>,
}

impl Screenshots {
    /// Call this after each frame, with the view's `area` in pixels. Returns whether another frame is needed.
    pub fn update(&mut self, explorer: &mut Explorer, compositor: &Compositor, area: Rect) -> bool {
        let is_requested = explorer.screenshot.is_some();
        self.has_waited = is_requested && !self.has_waited;
        if !self.has_waited
            && let Some(target) = explorer.take_screenshot_request()
        {
            let outcome = read_area(compositor, area).and_then(|image| self.deliver(explorer, image, target));
            explorer.report(outcome);
        }
        is_requested
    }

    fn deliver(&mut self, explorer: &mut Explorer, image: Image, target: ScreenshotTarget) -> Result<()> {
        if target == ScreenshotTarget::File {
            return explorer.try_run(Action::Save(SaveRequest::Screenshot(Arc::new(image))));
        }
        let [width, height] = image.size.map(|side| side as usize);
        let key = Action::SAVE_SCREENSHOT.key_name(&explorer.layout.keycaps);
        let copied = self.copy(arboard::ImageData { width, height, bytes: image.rgba.into() });
        copied.map_err(|error| failed!("the picture cannot be copied: {error}; {key} saves it as a file"))?;
        explorer.show_message(format!("Copied a picture of {width} × {height} pixels"));
        Ok(())
    }

    fn copy(&mut self, image: arboard::ImageData<'_>) -> Result<(), arboard::Error> {
        let clipboard = match &mut self.clipboard {
            Some(clipboard) => clipboard,
            empty => empty.insert(arboard::Clipboard::new()?),
        };
        clipboard.set_image(image)
    }
}

/// The opaque pixels of a part of the window.
fn read_area(compositor: &Compositor, area: Rect) -> Result<Image> {
    let frame = &compositor.frame;
    let [frame_width, frame_height] = frame.size();
    let [left, right] = [area.left(), area.right()].map(|x| (x.round() as u32).min(frame_width) as usize);
    let [top, bottom] = [area.top(), area.bottom()].map(|y| (y.round() as u32).min(frame_height) as usize);
    ensure!(left < right && top < bottom, "the window is too small to have a view");
    let is_bgra = frame.format() == wgpu::TextureFormat::Bgra8Unorm;
    ensure!(is_bgra || frame.format() == wgpu::TextureFormat::Rgba8Unorm, "this display's pixels cannot be read back");

    let bytes = frame.read(&compositor.gpu, frame.size())?;
    let rows = bytes.as_chunks::<4>().0.chunks(frame_width as usize).take(bottom).skip(top);
    let to_rgba = |&[first, green, third, _]: &[u8; 4]| {
        if is_bgra { [third, green, first, u8::MAX] } else { [first, green, third, u8::MAX] }
    };
    let rgba = rows.flat_map(|row| &row[left..right]).flat_map(to_rgba).collect();
    Ok(Image { size: [right - left, bottom - top].map(|side| side as u32), rgba })
}
