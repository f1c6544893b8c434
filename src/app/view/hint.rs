//! The line over the 3D view that says what to do next.

use std::borrow::Cow;

use egui::{Align2, Color32, FontId, Painter, Rect, vec2};

use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::state::{Keycaps, Playback};
use crate::geometry::centre_of;
use crate::scene::{Background, layout, palette};

/// This separates the parts of a hint.
const SEPARATOR: &str = " · ";

pub fn show(painter: &Painter, explorer: &Explorer, area: Rect, background: Background) {
    let Some(hint) = current_hint(explorer) else { return };
    let foreground = color(background.foreground());
    let background = color(background.opaque_color());
    // The text is a little smaller in a narrow view.
    let font = FontId::proportional((area.width() / 52.0).clamp(11.0, 13.0).floor());
    let max_width = area.width() - 24.0;

    let text = wrap_between_parts(painter, &hint, &font, foreground, max_width);
    let mut job = egui::text::LayoutJob::simple(text, font, foreground, max_width);
    job.halign = egui::Align::Center;
    let galley = painter.layout_job(job);
    // The key to a lettered cell needs the room at the top, and the other key that at the very bottom.
    let top = if explorer.scene.focus_cell().is_some() {
        area.center_bottom() - vec2(0.0, galley.size().y + 112.0)
    } else {
        area.center_top() + vec2(0.0, 10.0)
    };
    let text_rect = Align2::CENTER_TOP.anchor_size(top, galley.size());
    let panel = text_rect.expand2(vec2(8.0, 4.0));
    painter.rect_filled(panel, 5.0, background.gamma_multiply(0.8));
    if let Some(Playback::Autopilot(autopilot)) = &explorer.playback {
        let bar = Rect::from_min_size(panel.left_bottom(), vec2(panel.width() * autopilot.fraction() as f32, 3.0));
        painter.rect_filled(bar, 1.5, color(palette::SELECTION));
    }
    painter.galley(top, galley, foreground);
}

fn current_hint(explorer: &Explorer) -> Option<Cow<'static, str>> {
    if let Some(Playback::Autopilot(autopilot)) = &explorer.playback {
        return Some(format!("{} · Esc or any movement takes over", autopilot.summary()).into());
    }
    let hint = match explorer.route_picks.as_deref() {
        Some([]) => "Click the start of the route, here or in a section".into(),
        Some(_) => "Click the end of the route".into(),
        None if explorer.flight.captures_mouse => "Move the mouse to look around · Esc releases it".into(),
        None if explorer.layout.shows_hint && explorer.scene.marked_cell().is_none() => {
            first_steps(&explorer.layout.keycaps).into()
        }
        None => return distance_to_selection(explorer).map(Into::into),
    };
    Some(hint)
}

/// How far the selected cell is from a camera among the cells, and how to get there.
fn distance_to_selection(explorer: &Explorer) -> Option<String> {
    /// A nearer cell has been reached.
    const MIN_DISTANCE: f64 = 1.5;
    let scene = &explorer.scene;
    let eye = layout::camera_pose(scene).eye;
    let distance = centre_of(scene.style.select?).distance(eye);
    let key = Action::FlyToSelection.key_name(&explorer.layout.keycaps);
    let is_inside = scene.clip_region().distance_to(eye) == 0.0;
    (is_inside && distance >= MIN_DISTANCE)
        .then(|| format!("The selected cell is {distance:.0} cells away · {key} flies there"))
}

fn first_steps(keycaps: &Keycaps) -> String {
    let help = Action::ToggleHelp.key_name(keycaps);
    format!("Drag to orbit · {} to fly · Click a cell to inspect it · {help} for all controls", keycaps.flying_keys())
}

/// Replaces a separator with a line break wherever the next part would make the line too wide.
fn wrap_between_parts(painter: &Painter, hint: &str, font: &FontId, color: Color32, max_width: f32) -> String {
    let width_of = |text: String| painter.layout_no_wrap(text, font.clone(), color).size().x;
    let mut lines: Vec<String> = Vec::new();
    for part in hint.split(SEPARATOR) {
        if let Some(line) = lines.last_mut()
            && width_of(format!("{line}{SEPARATOR}{part}")) <= max_width
        {
            line.push_str(SEPARATOR);
            line.push_str(part);
        } else {
            lines.push(part.into());
        }
    }
    lines.join("\n")
}
