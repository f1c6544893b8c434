//! Writes the caption of a figure.

use std::ops::Range;

use crate::axis::Axis;
use crate::named::Named;
use crate::scene::Scene;
use crate::scene::cut::SectionRange;
use crate::scene::style::Show;

/// The caption of a figure, which describes the maze's source and the cuts.
pub fn caption(scene: &Scene) -> String {
    // The alternate form does not say that a volume was checked, since with no marks it would seem to have passed.
    let mut caption =
        if scene.style.marks_conflicts() { scene.source.to_string() } else { format!("{:#}", scene.source) };
    let ranges = range_texts(scene);
    if !ranges.is_empty() {
        caption += &format!("; {}", ranges.join(", "));
    }
    let clip = scene.clip_region();
    if let Some(cutaway) = clip.cutaway {
        let axes = Axis::ALL.into_iter().filter(|&axis| cutaway.range(axis) != clip.cells.range(axis));
        let ranges: Vec<_> = axes.map(|axis| range_text(axis, cutaway.range(axis))).collect();
        caption += &format!("; without {}", if ranges.is_empty() { "any cell".into() } else { ranges.join(", ") });
    }
    if scene.slices.is_oblique
        && let Some([nx, ny, nz, d]) = scene.cut.plane
    {
        caption += &format!("; plane {nx},{ny},{nz},{d}");
    }
    if scene.style.show != Show::Walls {
        caption += &format!("; {} shown solid", scene.style.show.name());
    }
    caption
}

/// The layers that are shown along each axis that is not shown whole, as in "z = 3 to 7".
fn range_texts(scene: &Scene) -> Vec<String> {
    let extent = scene.extent();
    let mut clip = scene.cut.clip;
    // A slice of a single section reads as a clip to that layer.
    let first_sections: Vec<_> = scene.slices.layers(extent).take(2).collect();
    if let [(axis, layer)] = first_sections[..]
        && !scene.slices.is_oblique
    {
        clip[axis] = SectionRange::single(axis, layer).range;
    }

    let mut texts = Vec::new();
    for axis in Axis::ALL {
        let range = clip[axis].within(extent[axis]);
        if range != (0..extent[axis]) {
            texts.push(range_text(axis, range));
        }
    }
    texts
}

fn range_text(axis: Axis, range: Range<i32>) -> String {
    match range.len() {
        1 => format!("{axis} = {}", range.start),
        _ => format!("{axis} = {} to {}", range.start, range.end - 1),
    }
}
