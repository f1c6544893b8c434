//! What a legend may list, and the lines that it and the caption take beneath a picture.

use super::caption::caption;
use super::font::{text_width, wrap_text};
use crate::error::{Result, require};
use crate::rules::Decision;
use crate::scene::Scene;
use crate::scene::figure::Annotation;
use crate::scene::marks::Mark;
use crate::scene::style::{ColorMode, Show};

/// The distance between lines of text, in text sizes.
pub const LINE_PITCH: f64 = 1.55;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LegendEntry {
    Solid,
    CutFace,
    Layers,
    Decision(Decision),
    Marked {
        mark: Mark,
        is_solid: bool,
    },
    Stranded,
    WallBefore,
    StrandedBefore,
    /// To the layer before, after, or both.
    Passage(usize),
    Route {
        cells: usize,
    },
    HiddenRoute,
}

impl LegendEntry {
    /// Between two entries, in text sizes.
    pub const GAP: f64 = 1.1;

    pub fn label(self, scene: &Scene) -> String {
        let (grid, show) = (scene.grid(), scene.style.show);
        let noun = |is_solid: bool| if is_solid == (show == Show::Paths) { "open" } else { "wall" };
        match self {
            Self::Solid if show == Show::Paths => "path".into(),
            Self::Solid => "wall".into(),
            Self::CutFace => "cut face".into(),
            Self::Layers => format!("{} 0 to {}", grid.dimension.layer_noun(), grid.layer_count() - 1),
            Self::Decision(decision) => decision.title().into(),
            Self::Marked { mark, is_solid } => {
                let name = ["conflict", "changed", "violation"][mark as usize];
                if show == Show::Conflicts { name.into() } else { format!("{name} ({})", noun(is_solid)) }
            }
            Self::Stranded => "stranded".into(),
            Self::WallBefore => "wall before".into(),
            Self::StrandedBefore => "stranded before".into(),
            Self::Passage(way) => ["to layer before", "to layer after", "to both"][way].into(),
            Self::Route { cells } => format!("route, {cells} cells"),
            Self::HiddenRoute => "hidden".into(),
        }
    }

    /// In text sizes, without the gap before the label.
    pub fn swatch_width(self) -> f64 {
        match self {
            Self::Route { .. } | Self::HiddenRoute => 1.4,
            Self::Layers => 4.0,
            _ => 0.95,
        }
    }

    /// In text sizes, with the label.
    pub fn width(self, scene: &Scene) -> f64 {
        self.swatch_width() + 0.4 + text_width(&self.label(scene))
    }
}

/// All that the legend lists if the maze has it.
pub fn legend_entries(scene: &Scene, route_cells: usize) -> Vec<LegendEntry> {
    let (style, kept, is_slice) = (&scene.style, scene.clip_region(), scene.is_slice());
    let is_cut =
        kept.cells.cell_count() < scene.grid().cell_count() || kept.plane.is_some() || kept.growth_limit.is_some();
    let mut entries = match style.color {
        _ if style.show == Show::Conflicts => Vec::new(),
        ColorMode::Plain if is_cut && !is_slice => vec![LegendEntry::Solid, LegendEntry::CutFace],
        ColorMode::Plain => vec![LegendEntry::Solid],
        ColorMode::Layer => vec![LegendEntry::Layers],
        ColorMode::Decision => scene.source.decisions().iter().map(|&made| LegendEntry::Decision(made)).collect(),
    };
    let mut add = |applies: bool, entry| entries.extend(applies.then_some(entry));
    for mark in style.marks_conflicts().then_some(Mark::Conflict).into_iter().chain(scene.secondary_mark()) {
        add(true, LegendEntry::Marked { mark, is_solid: true });
        add(style.show != Show::Conflicts, LegendEntry::Marked { mark, is_solid: false });
    }
    add(style.show_stranded, LegendEntry::Stranded);
    let has_layers = is_slice && !scene.slices.is_oblique;
    add(has_layers && style.ghost, LegendEntry::WallBefore);
    add(has_layers && style.ghost && style.show_stranded, LegendEntry::StrandedBefore);
    (0..3).for_each(|way| add(has_layers && style.ways, LegendEntry::Passage(way)));
    add(style.route.is_some(), LegendEntry::Route { cells: route_cells });
    add(style.route.is_some() && !is_slice, LegendEntry::HiddenRoute);
    entries
}

/// How wide a line of the footer may be, in text sizes, if the size of lettering is fixed.
fn line_width(scene: &Scene) -> Option<f64> {
    scene.figure.font_size.map(|_| 0.97 / scene.figure.text_size(glam::DVec2::ONE))
}

/// The fewest lines that take these entries, unless lettering scales, and so can be set smaller instead.
pub fn legend_lines<'a>(scene: &Scene, entries: &'a [LegendEntry]) -> Vec<&'a [LegendEntry]> {
    let style = &scene.style;
    let Some(width) = line_width(scene) else {
        let is_crowded =
            style.color == ColorMode::Decision || scene.secondary_mark().is_some() || style.route.is_some();
        let has_layers = scene.is_slice() && !scene.slices.is_oblique;
        let more = [style.ways && has_layers, style.ghost && has_layers, style.show_stranded].map(usize::from);
        let lines = 1 + usize::from(is_crowded) + more.iter().sum::<usize>().div_ceil(2);
        let length = entries.len().div_ceil(lines).max(1);
        let mut chunks = entries.chunks(length);
        return (0..lines).map(|_| chunks.next().unwrap_or_default()).collect();
    };
    let (mut lines, mut start, mut used) = (Vec::new(), 0, 0.0);
    for (index, entry) in entries.iter().enumerate() {
        if index > start && used + entry.width(scene) > width {
            lines.push(&entries[start..index]);
            (start, used) = (index, 0.0);
        }
        used += entry.width(scene) + LegendEntry::GAP;
    }
    lines.push(&entries[start..]);
    lines
}

/// The caption, broken after its commas into about equal lines, or wherever a fixed size of lettering needs it.
pub fn caption_lines(scene: &Scene) -> Vec<String> {
    const CHARACTERS_PER_LINE: usize = 64;
    let caption = caption(scene);
    if let Some(width) = line_width(scene) {
        return wrap_text(&caption, width);
    }
    let count = caption.chars().count().div_ceil(CHARACTERS_PER_LINE);
    let (mut lines, mut position) = (vec![String::new(); count], 0);
    for phrase in caption.split_inclusive(", ") {
        lines[(position + phrase.len() / 2) * count / caption.len()].push_str(phrase);
        position += phrase.len();
    }
    lines.iter().map(|line| line.trim_end().to_string()).collect()
}

/// The lines that are set aside for the legend and for the caption. They do not depend on the maze's cells.
pub fn footer_lines(scene: &Scene) -> [usize; 2] {
    let longest_route = scene.grid().cell_count().min(999_999) as usize;
    let has = |annotation| scene.figure.has(annotation);
    [
        if has(Annotation::Legend) { legend_lines(scene, &legend_entries(scene, longest_route)).len() } else { 0 },
        if has(Annotation::Caption) { caption_lines(scene).len() } else { 0 },
    ]
}

/// In text sizes.
pub fn footer_height(scene: &Scene) -> f64 {
    match footer_lines(scene).iter().sum() {
        0usize => 0.0,
        lines => lines as f64 * LINE_PITCH + 0.6,
    }
}

/// Refuses a figure of this size if lettering of a fixed size would leave the maze no room.
pub fn check_text_fits(scene: &Scene, size: glam::DVec2) -> Result<()> {
    let Some(points) = scene.figure.font_size else { return Ok(()) };
    require!(
        (footer_height(scene) + 1.0) * scene.figure.text_size(size) < 0.8 * size.y,
        "text of {points}pt leaves no room for the maze; choose a smaller font size, or a larger figure"
    );
    Ok(())
}
