//! A [`Composition`]: several scenes as the lettered panels of one figure.

mod editing;
mod mosaic;

pub use mosaic::Mosaic;

use super::content::Content;
use super::figure::{Annotation, Figure, Height, Length, PAGE_FONT_SIZE, PAGE_MILLIMETRES, POINTS_PER_INCH, Unit};
use super::{Background, Rgb, Scene, Show, palette};
use crate::error::{Result, invalid, quoted, require};

/// The narrowest panel that is chosen automatically, in ems.
const MIN_COLUMN_EMS: f64 = 12.0;
/// The space between two panels, in ems.
pub const PANEL_GAP: f64 = 1.2;

/// Each panel keeps the size and the annotations that it has on its own. Only drawing fits it to its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Composition {
    pub panels: Vec<Scene>,
    pub columns: usize,
    /// A layout that replaces the columns.
    pub mosaic: Option<Mosaic>,
    /// Whether each panel outlines what the others show of its maze.
    pub is_linked: bool,
    /// Whether an edit of one 3D view's camera or cuts goes to all of them.
    pub shares_view: bool,
    /// The page, and the text of every panel. Its only annotation is the shared legend.
    pub figure: Figure,
}

impl Composition {
    /// There is a letter for each.
    pub const MAX_PANELS: usize = mosaic::MAX_PANELS;

    /// A figure two columns wide, with the text and the palette of the first panel.
    pub fn new(panels: Vec<Scene>) -> Result<Self> {
        check_panel_count(panels.len())?;
        let first = &panels[0].figure;
        let shares_background = panels.iter().all(|panel| panel.figure.background == first.background);
        let mut figure = Figure {
            width: Length::Physical(PAGE_MILLIMETRES, Unit::Millimetre),
            height: Height::Auto,
            dpi: first.dpi,
            background: if shares_background { first.background } else { Background::WHITE },
            palette: first.palette,
            font: first.font.clone(),
            font_size: first.font_size,
            text_color: first.text_color.filter(|_| shares_background),
            text: first.text,
            ..Figure::default()
        };
        figure.annotate[Annotation::Legend as usize] = true;
        let columns = default_columns(&panels);
        let mut composition = Self { panels, columns, mosaic: None, is_linked: false, shares_view: false, figure };
        composition.share_text_and_palette();
        Ok(composition)
    }

    fn share_text_and_palette(&mut self) {
        for panel in &mut self.panels {
            panel.figure.font = self.figure.font.clone();
            panel.figure.text = self.figure.text;
            panel.figure.palette = self.figure.palette;
            panel.figure.fit_page_to_palette();
        }
        self.figure.fit_page_to_palette();
    }

    pub fn check(&self) -> Result<()> {
        check_panel_count(self.panels.len())?;
        require!(
            (1..=Self::MAX_PANELS).contains(&self.columns),
            "there must be from 1 to {} columns",
            Self::MAX_PANELS
        );
        if let Some(mosaic) = &self.mosaic {
            let [places, panels] = [mosaic.places.len(), self.panels.len()];
            require!(places == panels, "the layout {mosaic} has {places} panels, and the figure has {panels}");
        }
        self.figure.check()?;
        require!(
            self.narrowest_panel() >= Figure::MIN_WIDTH_IN_EMS * self.font_size() && self.font_size() >= 1.0,
            "{} columns are too narrow for their text; choose fewer, a wider figure, or a smaller font size",
            self.column_count()
        );
        Ok(())
    }

    /// The colour of walls in the panels that have none of their own, where those would otherwise differ.
    pub fn shared_wall_color(&self) -> Option<Rgb> {
        let with_walls = || self.panels.iter().filter(|panel| panel.style.show != Show::Paths);
        let look = |panel: &Scene| (Content::of(panel), panel.solid_color());
        let first = look(with_walls().next()?);
        let has_view = with_walls().any(|panel| Content::of(panel) == Content::View);
        let fallback =
            if has_view || self.figure.background.is_dark() { palette::SHARED_WALL } else { palette::DIAGRAM_WALL };
        let chosen = with_walls().find_map(|panel| panel.style.wall_color);
        with_walls().any(|panel| look(panel) != first).then_some(chosen.unwrap_or(fallback))
    }

    /// The columns that are in use.
    pub fn column_count(&self) -> usize {
        self.mosaic.as_ref().map_or(self.columns.min(self.panels.len()), |mosaic| mosaic.size.x)
    }

    /// The width of the page, in points.
    pub fn width(&self) -> f64 {
        self.figure.width.inches(self.figure.dpi) * POINTS_PER_INCH
    }

    /// The width of a panel that spans so many columns, in points.
    pub fn width_of_span(&self, span: usize) -> f64 {
        let gap = PANEL_GAP * self.font_size();
        (self.width() + gap) * span as f64 / self.column_count() as f64 - gap
    }

    fn least_span(&self) -> usize {
        self.mosaic.iter().flat_map(|mosaic| &mosaic.places).map(|place| place.span.x).min().unwrap_or(1)
    }

    fn narrowest_panel(&self) -> f64 {
        self.width_of_span(self.least_span())
    }

    /// The size of all text, in points. Unless it is chosen, it grows on a large page and shrinks in narrow columns.
    pub fn font_size(&self) -> f64 {
        let page_width = Length::Physical(PAGE_MILLIMETRES, Unit::Millimetre).inches(1.0) * POINTS_PER_INCH;
        let scaled = PAGE_FONT_SIZE * (self.width() / page_width).max(1.0);
        let fitting =
            self.width() * self.least_span() as f64 / self.column_count() as f64 / (MIN_COLUMN_EMS + PANEL_GAP);
        self.figure.font_size.unwrap_or(scaled.min(fitting).max(self.figure.min_text_size(self.width())))
    }

    pub fn letter(index: usize) -> char {
        mosaic::letter(index)
    }

    /// The letters of the panels, as in "a to c".
    pub fn letters(&self) -> String {
        if self.panels.len() == 1 { "a".into() } else { format!("a to {}", Self::letter(self.panels.len() - 1)) }
    }

    /// Whether a letter such as `b` or `(B)`, or a number from 1, stands for the panel with this index.
    pub fn names_panel(text: &str, index: usize) -> bool {
        let name = text.trim().trim_matches(['(', ')']).to_lowercase();
        name == Self::letter(index).to_string() || name == (index + 1).to_string()
    }

    pub fn panel_index(&self, text: &str) -> Result<usize> {
        let found = (0..self.panels.len()).find(|&index| Self::names_panel(text, index));
        found.ok_or_else(|| invalid!("there is no panel {}; the figure has {}", quoted(text), self.letters()))
    }
}

fn default_columns(panels: &[Scene]) -> usize {
    // In a third of the width, a diagram would be very tall, and sections beside a view very small.
    let is_wide = |panel: &Scene| panel.is_diagram() || panel.figure.has(Annotation::Sections);
    let prefers_two = panels.len() == 4 || panels.iter().any(is_wide);
    panels.len().min(if prefers_two { 2 } else { 3 })
}

fn check_panel_count(count: usize) -> Result<()> {
    const MAX: usize = Composition::MAX_PANELS;
    require!((1..=MAX).contains(&count), "a figure has from 1 to {MAX} panels, and this would have {count}");
    Ok(())
}
