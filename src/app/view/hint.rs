//! The line at the top of the 3D view that says what to do next.

use egui::{Align2, FontId, Rect, vec2};

use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::values::Keycaps;
use crate::scene::Preset;

const SEPARATOR: &str = " · ";

fn first_steps(keycaps: &Keycaps) -> String {
    let [inside, conflict, help] =
        [Action::GoToPreset(Some(Preset::Inside)), Action::GoToConflict { forward: true }, Action::ToggleHelp]
            .map(|action| action.key_name(keycaps));
    let flying = keycaps.flying();
    format!(
        "Drag to orbit · {flying} to fly · {inside} to go inside · {conflict} to see a conflict · {help} for all controls"
    )
}

pub fn show(painter: &egui::Painter, explorer: &Explorer, area: Rect) {
    let (paper, ink) =
        (explorer.scene.figure.background.opaque_color(), color(explorer.scene.figure.background.foreground()));
    let hint = match explorer.route_picks.as_deref() {
        Some([]) => "Click the start of the route, here or in a section",
        Some(_) => "Click the end of the route",
        None if explorer.flight.captures_mouse => "Move the mouse to look around · Esc releases it",
        // The inset of a selected cell needs the room.
        None if explorer.layout.shows_hint && explorer.scene.style.select.is_none() => {
            &first_steps(&explorer.layout.keycaps)
        }
        None => return,
    };
    let (font, room) = (FontId::proportional((area.width() / 52.0).clamp(11.0, 13.0).floor()), area.width() - 24.0);
    // A line ends between two steps if it can.
    let mut lines: Vec<String> = Vec::new();
    for step in hint.split(SEPARATOR) {
        let fits =
            |line: &str| painter.layout_no_wrap([line, step].join(SEPARATOR), font.clone(), ink).size().x <= room;
        match lines.last_mut().filter(|line| fits(line)) {
            Some(line) => line.extend([SEPARATOR, step]),
            None => lines.push(step.into()),
        }
    }
    let mut job = egui::text::LayoutJob::simple(lines.join("\n"), font, ink, room);
    job.halign = egui::Align::Center;
    let (text, top) = (painter.layout_job(job), area.center_top() + vec2(0.0, 10.0));
    let place = Align2::CENTER_TOP.anchor_size(top, text.size());
    painter.rect_filled(place.expand2(vec2(8.0, 4.0)), 5.0, color(paper).gamma_multiply(0.8));
    painter.galley(top, text, ink);
}
