//! Writes the caption of a figure.

use std::ops::Range;

use crate::axis::Axis;
use crate::maze::cell_text;
use crate::named::Named;
use crate::scene::Scene;
use crate::scene::cut::SectionRange;
use crate::scene::style::{ConflictMode, Show};

/// The caption of a figure, which names the maze's source, and every cut and filter that hides anything of it.
pub fn caption(scene: &Scene) -> String {
    if scene.is_diagram() {
        // A diagram shows none of the cuts.
        return scene.source.to_string();
    }
    // The alternate form does not say that a volume was checked, since with no marks it would seem to have passed.
    let source = if scene.style.marks_conflicts() { scene.source.to_string() } else { format!("{:#}", scene.source) };
    let ranges = Some(range_texts(scene).join(", ")).filter(|text| !text.is_empty());
    let show = scene.style.show;
    let phrases = [
        Some(source),
        ranges,
        cutaway_text(scene),
        plane_text(scene),
        growth_text(scene),
        (show != Show::Walls).then(|| format!("{} shown solid", show.name())),
        conflict_filter_text(scene),
        xray_text(scene),
    ];
    phrases.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

fn cutaway_text(scene: &Scene) -> Option<String> {
    if let Some(cell) = scene.isolated_cell() {
        return Some(format!("cut open at {}", cell_text(cell)));
    }
    let clip = scene.fully_grown_region();
    let cutaway = clip.cutaway.filter(|_| !scene.is_slice())?;
    let axes = Axis::ALL.into_iter().filter(|&axis| cutaway.range(axis) != clip.cells.range(axis));
    let ranges: Vec<_> = axes.map(|axis| range_text(axis, cutaway.range(axis))).collect();
    Some(format!("without {}", if ranges.is_empty() { "any cell".into() } else { ranges.join(", ") }))
}

pub fn plane_text(scene: &Scene) -> Option<String> {
    // A plane that was dragged or swept has far more digits than a reader needs.
    let six_digits = |number: f64| format!("{number:.5e}").parse().unwrap_or(number);
    let [nx, ny, nz, d] = scene.cut.plane?.map(six_digits);
    if scene.is_slice() {
        scene.slices.is_oblique.then(|| format!("plane {nx},{ny},{nz},{d}"))
    } else {
        Some(format!("cut by the plane {nx},{ny},{nz},{d}"))
    }
}

fn growth_text(scene: &Scene) -> Option<String> {
    let total = scene.grid().cell_count();
    let grown = scene.cut.grown.filter(|&grown| grown < total)?;
    Some(format!("the first {grown} of {total} cells"))
}

fn conflict_filter_text(scene: &Scene) -> Option<String> {
    /// More contexts than this are only counted.
    const MAX_LISTED: usize = 4;
    if !scene.style.marks_conflicts() {
        return (!scene.source.is_imported()).then(|| "conflicts not marked".into());
    }
    let rules = scene.source.rules();
    let contexts = &scene.style.conflict_contexts;
    let listed =
        || contexts.iter().map(|&context| rules.stencil().format_context(context)).collect::<Vec<_>>().join(", ");
    match contexts.len() {
        0 => None,
        1 => Some(format!("only conflicts of the context {}", listed())),
        2..=MAX_LISTED => Some(format!("only conflicts of the contexts {}", listed())),
        count => Some(format!("only conflicts of {count} chosen contexts")),
    }
}

fn xray_text(scene: &Scene) -> Option<String> {
    let style = &scene.style;
    let is_xray = style.conflicts == ConflictMode::Xray && style.show != Show::Conflicts && !scene.is_slice();
    is_xray.then(|| format!("x-ray to {} cells", (10.0 * style.xray_depth).round() / 10.0))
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

#[test]
fn a_caption_names_every_filter_and_cut() {
    for (settings, expected) in [
        (&[("conflict_contexts", "1011001001")][..], "; only conflicts of the context 1011001001"),
        (&[("conflicts", "off")], "; conflicts not marked"),
        (&[("conflicts", "xray")], "; x-ray to 8 cells"),
        (&[("grown", "300")], "; the first 300 of 729 cells"),
        (&[("grown", "729")], ""),
        (&[("plane", "1,0.123456789,-1,7.5")], "; cut by the plane 1,0.123457,-1,7.5"),
        (&[("plane", "1,1,1,9"), ("at", "z=2"), ("oblique", "on")], "; plane 1,1,1,9"),
        (&[("plane", "1,1,1,9"), ("cutaway", "x=3:"), ("at", "z=2")], "; z = 2"),
        (
            &[("clip", "z=2:"), ("cutaway", "x=3:"), ("show", "paths")],
            "; z = 2 to 8; without x = 3 to 8; paths shown solid",
        ),
    ] {
        let scene = crate::testing::scene(&[&[("size", "9")], settings].concat());
        assert_eq!(caption(&scene), format!("9×9×9, paper-3d rules, seed 1{expected}"));
    }
}
