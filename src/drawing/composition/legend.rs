//! The one legend of a composed figure. One unit is one em.

use std::mem::discriminant;

use glam::DVec2;

use super::panel::Panel;
use crate::drawing::Drawing;
use crate::drawing::annotation::visible_legend;
use crate::drawing::legend::{LegendItem, draw_legend_line};
use crate::scene::layout::{LINE_PITCH, LegendEntry, wrap_legend};
use crate::scene::{Composition, Figure};

/// An entry that looks the same in each of the panels that have it.
struct SharedEntry {
    entry: LegendEntry,
    item: LegendItem,
    letters: Vec<String>,
}

/// Draws the legend in centred lines of at most `width`. Returns it with its height.
pub fn draw_shared_legend(panels: &[Panel<'_>], figure: &Figure, width: f64) -> (Drawing, f64) {
    let items: Vec<_> = shared_entries(panels).into_iter().map(|shared| shared.item).collect();
    let mut lines = wrap_legend(&items, width, |item| item.width(figure));
    lines.retain(|line| !line.is_empty());
    let mut drawing = Drawing::default();
    for (number, line) in lines.iter().enumerate() {
        draw_legend_line(&mut drawing, line, figure, DVec2::new(width / 2.0, (number as f64 + 0.5) * LINE_PITCH), 1.0);
    }
    (drawing, lines.len() as f64 * LINE_PITCH)
}

/// Each entry of any panel, once. One that differs between panels, or whose colour means something else in
/// another, names those that it is for.
fn shared_entries(panels: &[Panel<'_>]) -> Vec<SharedEntry> {
    let mut entries: Vec<SharedEntry> = Vec::new();
    // A diagram has a key of its own.
    for (index, panel) in panels.iter().enumerate().filter(|(_, panel)| !panel.scene.is_diagram()) {
        let letter = Composition::letter(index).to_string();
        let mut position = 0;
        for entry in visible_legend(panel.scene, panel.maze, panel.route) {
            let item = LegendItem::of(entry, panel.scene);
            // The swatch of a mark has another shape among thin cells, but is still the same entry.
            if let Some(found) =
                entries.iter().position(|shared| shared.item.label == item.label && shared.item.color() == item.color())
            {
                entries[found].letters.push(letter.clone());
                position = found + 1;
                continue;
            }
            // A new entry goes after its variants, or else after the entry that it follows in its own panel.
            position =
                entries.iter().rposition(|shared| is_same_class(shared.entry, entry)).map_or(position, |last| last + 1);
            entries.insert(position, SharedEntry { entry, item, letters: vec![letter.clone()] });
            position += 1;
        }
    }
    let has_variants =
        |shared: &SharedEntry| entries.iter().filter(|other| is_same_class(other.entry, shared.entry)).count() > 1;
    let shares_color = |shared: &SharedEntry, other: &SharedEntry| {
        let is_elsewhere = !other.letters.iter().any(|letter| shared.letters.contains(letter));
        is_elsewhere
            && !has_variants(other)
            && shared.item.color().is_some()
            && other.item.color() == shared.item.color()
    };
    let is_ambiguous = |shared| has_variants(shared) || entries.iter().any(|other| shares_color(shared, other));
    let are_ambiguous: Vec<_> = entries.iter().map(is_ambiguous).collect();
    for (shared, _) in entries.iter_mut().zip(are_ambiguous).filter(|&(_, is_ambiguous)| is_ambiguous) {
        shared.item.label += &format!(" in ({})", shared.letters.join(", "));
    }
    entries
}

/// Routes of different lengths are one class.
fn is_same_class(first: LegendEntry, second: LegendEntry) -> bool {
    first == second || (matches!(first, LegendEntry::Route { .. }) && discriminant(&first) == discriminant(&second))
}
