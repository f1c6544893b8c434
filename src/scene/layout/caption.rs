//! The caption of a figure.

use crate::axis::Axis;
use crate::named::Named;
use crate::scene::Scene;
use crate::scene::cut::SectionRange;
use crate::scene::style::Show;

/// The caption of a figure: the recipe and the cuts.
pub fn caption(scene: &Scene) -> String {
    // With no marks, a volume that is said to be checked would seem to have passed.
    let mut caption =
        if scene.style.marks_conflicts() { scene.source.to_string() } else { format!("{:#}", scene.source) };
    let (extent, mut spans) = (scene.extent(), scene.cut.clip);
    if let [(axis, layer)] = scene.slices.layers(extent).take(2).collect::<Vec<_>>()[..]
        && !scene.slices.is_oblique
    {
        spans[axis] = SectionRange::single(axis, layer).range;
    }
    let ranges = Axis::ALL.into_iter().map(|axis| (axis, spans[axis].within(extent[axis])));
    let clips: Vec<_> = (ranges.filter(|(axis, range)| *range != (0..extent[*axis])))
        .map(|(axis, range)| match range.len() {
            1 => format!("{} = {}", axis, range.start),
            _ => format!("{} = {} to {}", axis, range.start, range.end - 1),
        })
        .collect();
    if !clips.is_empty() {
        caption += &format!("; {}", clips.join(", "));
    }
    if let Some([nx, ny, nz, d]) = scene.cut.plane.filter(|_| scene.slices.is_oblique) {
        caption += &format!("; plane {nx},{ny},{nz},{d}");
    }
    if scene.style.show != Show::Walls {
        caption += &format!("; {} shown solid", scene.style.show.name());
    }
    caption
}
