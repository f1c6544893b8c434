//! The one legend of a composed figure. One unit is one em.

use std::mem::discriminant;

use glam::DVec2;

use super::panel::Panel;
use crate::drawing::Drawing;
use crate::drawing::annotation::{swatch, swatch_frame, visible_legend};
use crate::scene::layout::{LINE_PITCH, LegendEntry};
use crate::scene::{Composition, Figure};

/// An entry that looks the same in each of the panels that have it.
struct SharedEntry {
    entry: LegendEntry,
    label: String,
    swatch: Drawing,
    letters: Vec<String>,
}

/// Draws the legend in centred lines of at most `width`. Returns it with its height.
pub fn draw_shared_legend(panels: &[Panel<'_>], figure: &Figure, width: f64) -> (Drawing, f64) {
    let entries = shared_entries(panels);
    let label_start = |shared: &SharedEntry| shared.entry.swatch_width() + LegendEntry::LABEL_GAP;
    let pitch = |shared: &SharedEntry| label_start(shared) + figure.font.width(&shared.label) + LegendEntry::GAP;
    let line_width = |line: &[&SharedEntry]| line.iter().map(|shared| pitch(shared)).sum::<f64>() - LegendEntry::GAP;

    let mut lines: Vec<Vec<&SharedEntry>> = Vec::new();
    for shared in &entries {
        match lines.last_mut() {
            Some(line) if line_width(line) + pitch(shared) <= width => line.push(shared),
            _ => lines.push(vec![shared]),
        }
    }

    let mut drawing = Drawing::default();
    for (number, line) in lines.iter().enumerate() {
        let mut left = DVec2::new((width - line_width(line)) / 2.0, (number as f64 + 0.5) * LINE_PITCH);
        for shared in line {
            drawing.append(&shared.swatch, left, 1.0);
            drawing.append(&swatch_frame(figure, shared.entry), left, 1.0);
            let centre = left + DVec2::X * (label_start(shared) + figure.font.width(&shared.label) / 2.0);
            drawing.text(&shared.label, centre, 1.0, figure.foreground());
            left.x += pitch(shared);
        }
    }
    (drawing, lines.len() as f64 * LINE_PITCH)
}

/// Each entry of any panel, once. One that differs between panels, or whose colour means something else in
/// another, names those that it is for.
fn shared_entries(panels: &[Panel<'_>]) -> Vec<SharedEntry> {
    let mut entries: Vec<SharedEntry> = Vec::new();
    // An explanation has a key of its own.
    for (index, panel) in panels.iter().enumerate().filter(|(_, panel)| panel.explanation.is_none()) {
        let letter = Composition::letter(index).to_string();
        let mut position = 0;
        for entry in visible_legend(panel.scene, panel.maze, panel.route) {
            let label = entry.label(panel.scene);
            let swatch = swatch(panel.scene, entry);
            if let Some(found) =
                entries.iter().position(|shared| shared.label == label && has_same_colors(&shared.swatch, &swatch))
            {
                entries[found].letters.push(letter.clone());
                position = found + 1;
                continue;
            }
            // A new entry goes after its variants, or else after the entry that it follows in its own panel.
            position =
                entries.iter().rposition(|shared| is_same_class(shared.entry, entry)).map_or(position, |last| last + 1);
            entries.insert(position, SharedEntry { entry, label, swatch, letters: vec![letter.clone()] });
            position += 1;
        }
    }
    let has_variants =
        |shared: &SharedEntry| entries.iter().filter(|other| is_same_class(other.entry, shared.entry)).count() > 1;
    let shares_color = |shared: &SharedEntry, other: &SharedEntry| {
        let is_elsewhere = !other.letters.iter().any(|letter| shared.letters.contains(letter));
        is_elsewhere && !has_variants(other) && has_same_colors(&other.swatch, &shared.swatch)
    };
    let is_ambiguous = |shared| has_variants(shared) || entries.iter().any(|other| shares_color(shared, other));
    let are_ambiguous: Vec<_> = entries.iter().map(is_ambiguous).collect();
    for (shared, _) in entries.iter_mut().zip(are_ambiguous).filter(|&(_, is_ambiguous)| is_ambiguous) {
        shared.label += &format!(" in ({})", shared.letters.join(", "));
    }
    entries
}

/// Routes of different lengths are one class.
fn is_same_class(first: LegendEntry, second: LegendEntry) -> bool {
    first == second || (matches!(first, LegendEntry::Route { .. }) && discriminant(&first) == discriminant(&second))
}

/// The swatch of a mark has another shape among thin cells, but is still the same entry.
fn has_same_colors(first: &Drawing, second: &Drawing) -> bool {
    let first_color = |swatch: &Drawing| swatch.shapes.first().map(|(_, paint)| paint.color);
    first_color(first) == first_color(second)
}
