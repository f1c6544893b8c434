//! Lays out the footer of a figure: the entries of the legend, and the lines that the legend and the caption take.

use glam::DVec2;

use super::caption::caption;
use crate::error::{Result, require};
use crate::rules::Decision;
use crate::scene::Scene;
use crate::scene::figure::{Annotation, Palette};
use crate::scene::marks::Mark;
use crate::scene::style::{ColorMode, Show};

/// The distance between lines of text, in ems.
pub const LINE_PITCH: f64 = 1.55;
/// The label of each kind of [`LegendEntry::Passage`].
const PASSAGE_LABELS: [&str; 3] = ["to layer before", "to layer after", "to both"];

/// One swatch of a legend, with its label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LegendEntry {
    Solid,
    CutFace,
    /// The gradient from the first layer to the last.
    Layers,
    Decision(Decision),
    /// How a section shows the decision of a cell that is not solid.
    DecidedGap,
    Unmade,
    /// What is not solid, in a section or in a context.
    Empty,
    Outside,
    Selected,
    /// The ring round a context cell that a broken rule reads.
    Ring,
    Marked {
        mark: Mark,
        is_solid: bool,
    },
    Stranded,
    /// A wall of the layer before, which a section shows faintly.
    WallBefore,
    StrandedBefore,
    /// An open cell that leads to the layer before (0), the layer after (1), or both (2).
    Passage(usize),
    Route {
        cells: usize,
    },
    /// The part of the route that is behind walls.
    HiddenRoute,
    RouteStart,
    /// The arrow of a label whose cell is out of sight.
    HiddenCell,
}

impl LegendEntry {
    /// The side of a square swatch, in ems.
    pub const SQUARE: f64 = 0.95;
    /// The gap between two entries, in ems.
    pub const GAP: f64 = 1.1;
    /// The gap between a swatch and its label, in ems.
    pub const LABEL_GAP: f64 = 0.4;

    pub fn label(self, scene: &Scene) -> String {
        let grid = scene.grid();
        let show = scene.style.show;
        match self {
            Self::Solid if show == Show::Paths => "path".into(),
            Self::Solid => "wall".into(),
            Self::CutFace => "cut face".into(),
            Self::Layers => format!("{} 0 to {}", grid.dimension.layer_noun(), grid.layer_count() - 1),
            Self::Decision(decision) => decision.title().into(),
            Self::DecidedGap => {
                let look = if scene.figure.palette == Palette::Grey { "small" } else { "pale" };
                format!("{look}: {}", if show == Show::Paths { "wall" } else { "open" })
            }
            Self::Empty if show == Show::Paths && (scene.has_sections() || scene.focus_cell().is_none()) => {
                "wall".into()
            }
            Self::Empty => "open".into(),
            Self::Selected => "selected cell".into(),
            Self::Ring => "read by the broken rule".into(),
            Self::Outside => "outside the maze".into(),
            Self::Unmade => "not made yet".into(),
            Self::Marked { mark, is_solid } => {
                let name = mark.title();
                let is_open = is_solid == (show == Show::Paths);
                let state = if is_open { "open" } else { "wall" };
                if show == Show::Conflicts { name.into() } else { format!("{name} ({state})") }
            }
            Self::Stranded => "stranded".into(),
            Self::WallBefore => "wall before".into(),
            Self::StrandedBefore => "stranded before".into(),
            Self::Passage(kind) => PASSAGE_LABELS[kind].into(),
            Self::Route { cells } => format!("route, {cells} cells"),
            Self::HiddenRoute => "hidden".into(),
            Self::RouteStart => "start".into(),
            Self::HiddenCell => "to a hidden cell".into(),
        }
    }

    /// The width of the swatch, in ems.
    pub fn swatch_width(self) -> f64 {
        match self {
            Self::Route { .. } | Self::HiddenRoute | Self::HiddenCell => 1.4,
            Self::Layers => 4.0,
            _ => Self::SQUARE,
        }
    }

    /// The width of the swatch and the label together, in ems.
    pub fn width(self, scene: &Scene) -> f64 {
        self.swatch_width() + Self::LABEL_GAP + scene.figure.font.width(&self.label(scene))
    }
}

/// Every entry that the legend may need. The maze need not have a cell of each kind.
pub fn legend_entries(scene: &Scene, route_cells: usize) -> Vec<LegendEntry> {
    let style = &scene.style;
    let mut entries = solid_entries(scene);
    if scene.has_sections() && style.color == ColorMode::Decision && style.show != Show::Conflicts {
        entries.push(LegendEntry::DecidedGap);
    }
    let has_focus = scene.focus_cell().is_some() && !scene.is_slice();
    if has_focus
        || (scene.has_inset() && !scene.is_slice())
        || (scene.has_sections() && style.show != Show::Conflicts && style.color != ColorMode::Decision)
    {
        entries.push(LegendEntry::Empty);
    }
    if has_focus {
        entries.push(LegendEntry::Outside);
    }
    if scene.has_sections() && scene.growth_limit().is_some() {
        entries.push(LegendEntry::Unmade);
    }

    let conflict_mark = style.marks_conflicts().then_some(Mark::Conflict);
    for mark in [conflict_mark, scene.secondary_mark()].into_iter().flatten() {
        entries.push(LegendEntry::Marked { mark, is_solid: true });
        if style.show != Show::Conflicts {
            entries.push(LegendEntry::Marked { mark, is_solid: false });
        }
    }
    if style.show_stranded {
        entries.push(LegendEntry::Stranded);
    }
    if style.ghost && draws_layers(scene) {
        entries.push(LegendEntry::WallBefore);
        if style.show_stranded {
            entries.push(LegendEntry::StrandedBefore);
        }
    }
    if style.passages && draws_layers(scene) {
        entries.extend((0..PASSAGE_LABELS.len()).map(LegendEntry::Passage));
    }
    if style.route.is_some() {
        entries.push(LegendEntry::Route { cells: route_cells });
        if !scene.is_slice() {
            entries.push(LegendEntry::HiddenRoute);
        }
        entries.push(LegendEntry::RouteStart);
    }
    if scene.marked_cell().is_some() && !has_focus {
        entries.push(LegendEntry::Selected);
        if draws_layers(scene) || (scene.has_inset() && !scene.is_slice()) {
            entries.push(LegendEntry::Ring);
        }
    }
    if !scene.labels.is_empty() {
        entries.push(LegendEntry::HiddenCell);
    }
    entries
}

/// The entries for the colours of solid cells that have no mark.
fn solid_entries(scene: &Scene) -> Vec<LegendEntry> {
    if scene.style.show == Show::Conflicts {
        return Vec::new();
    }
    let has_cut_faces = scene.is_cut() && !scene.is_slice() && scene.cursor_cell().is_none();
    match scene.style.color {
        ColorMode::Plain if has_cut_faces => vec![LegendEntry::Solid, LegendEntry::CutFace],
        ColorMode::Plain => vec![LegendEntry::Solid],
        ColorMode::Layer => vec![LegendEntry::Layers],
        ColorMode::Decision => scene.source.decisions().iter().copied().map(LegendEntry::Decision).collect(),
    }
}

/// Whether the scene draws sections across an axis, which have a layer before and a layer after.
fn draws_layers(scene: &Scene) -> bool {
    scene.is_slice() && !scene.slices.is_oblique
}

/// How wide a line of the footer may be, in ems, if the text cannot shrink to fit.
fn max_line_width(scene: &Scene) -> Option<f64> {
    const FRACTION_OF_FIGURE: f64 = 0.97;
    let is_fixed = scene.figure.font_size.is_some() || scene.figure.is_for_print();
    is_fixed.then(|| FRACTION_OF_FIGURE / scene.figure.text_size(DVec2::ONE))
}

/// Divides the entries into lines.
///
/// Text of a fixed size takes the fewest lines that hold it. Text that scales can be set smaller instead, so it takes
/// a number of lines that depends only on the style.
pub fn legend_lines<'a>(scene: &Scene, entries: &'a [LegendEntry]) -> Vec<&'a [LegendEntry]> {
    match max_line_width(scene) {
        Some(max_width) => wrap_legend(entries, max_width, |entry| entry.width(scene)),
        None => {
            let line_count = scaled_line_count(scene);
            let mut lines = entries.chunks(entries.len().div_ceil(line_count).max(1));
            (0..line_count).map(|_| lines.next().unwrap_or_default()).collect()
        }
    }
}

/// The number of lines of a legend whose text scales with the figure.
fn scaled_line_count(scene: &Scene) -> usize {
    let style = &scene.style;
    let is_crowded = style.color == ColorMode::Decision
        || scene.secondary_mark().is_some()
        || style.route.is_some()
        || style.select.is_some();
    let base_lines = if is_crowded { 2 } else { 1 };
    // Each of these takes half a line.
    let extras = [style.passages && draws_layers(scene), style.ghost && draws_layers(scene), style.show_stranded];
    base_lines + extras.into_iter().filter(|&is_shown| is_shown).count().div_ceil(2)
}

/// Fills each line greedily, up to `max_width` ems.
pub fn wrap_legend<T>(entries: &[T], max_width: f64, width_of: impl Fn(&T) -> f64) -> Vec<&[T]> {
    let mut lines = Vec::new();
    let mut line_start = 0;
    let mut line_width = 0.0;
    for (index, entry) in entries.iter().enumerate() {
        let width = width_of(entry);
        if index > line_start && line_width + width > max_width {
            lines.push(&entries[line_start..index]);
            line_start = index;
            line_width = 0.0;
        }
        line_width += width + LegendEntry::GAP;
    }
    lines.push(&entries[line_start..]);
    lines
}

/// The caption, broken between its phrases into about equal lines, or wherever a fixed font size needs it.
pub fn caption_lines(scene: &Scene) -> Vec<String> {
    const CHARACTERS_PER_LINE: usize = 64;
    let caption = caption(scene);
    if let Some(max_width) = max_line_width(scene) {
        return scene.figure.font.wrap_phrases(&caption, max_width);
    }
    let line_count = caption.chars().count().div_ceil(CHARACTERS_PER_LINE);
    let mut lines = vec![String::new(); line_count];
    let mut position = 0;
    for phrase in caption.split_inclusive(", ").flat_map(|part| part.split_inclusive("; ")) {
        // A phrase goes on the line that its middle falls in.
        let middle = position + phrase.len() / 2;
        lines[middle * line_count / caption.len()].push_str(phrase);
        position += phrase.len();
    }
    lines.iter().map(|line| line.trim_end().to_string()).collect()
}

/// The title, broken into lines. There are none if it is empty.
pub fn title_lines(scene: &Scene) -> Vec<String> {
    /// The width of a line whose text scales with the figure, in ems.
    const SCALED_WIDTH: f64 = 34.0;
    let figure = &scene.figure;
    if figure.title.is_empty() {
        Vec::new()
    } else {
        figure.font.wrap(&figure.title, max_line_width(scene).unwrap_or(SCALED_WIDTH))
    }
}

/// The numbers of lines that are reserved for the title, the legend and the caption. They do not depend on the maze's cells.
pub fn footer_lines(scene: &Scene) -> [usize; 3] {
    /// The label of a route has room for a length of up to six digits.
    const MAX_ROUTE_CELLS: u64 = 999_999;
    let legend = if scene.figure.has(Annotation::Legend) {
        let route_cells = scene.grid().cell_count().min(MAX_ROUTE_CELLS) as usize;
        legend_lines(scene, &legend_entries(scene, route_cells)).len()
    } else {
        0
    };
    let caption = if scene.figure.has(Annotation::Caption) {
        caption_lines(scene).len().max(scene.figure.min_caption_lines)
    } else {
        0
    };
    [title_lines(scene).len().max(scene.figure.min_title_lines), legend, caption]
}

/// The height of the title, the legend and the caption together, in ems.
pub fn footer_height(scene: &Scene) -> f64 {
    const PADDING: f64 = 0.6;
    match footer_lines(scene).into_iter().sum() {
        0usize => 0.0,
        lines => lines as f64 * LINE_PITCH + PADDING,
    }
}

/// Fails if text of a fixed size would leave the maze no room in a figure of this size.
pub fn check_text_fits(scene: &Scene, size: DVec2) -> Result<()> {
    /// The fraction of the figure's height that the footer and one more em may take.
    const MAX_TEXT_FRACTION: f64 = 0.8;
    let Some(points) = scene.figure.font_size else { return Ok(()) };
    require!(
        (footer_height(scene) + 1.0) * scene.figure.text_size(size) < MAX_TEXT_FRACTION * size.y,
        "text of {points}pt leaves no room for the maze; choose a smaller font size, or a larger figure"
    );
    Ok(())
}
