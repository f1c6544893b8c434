//! A [`Composition`]: several scenes as the lettered panels of one figure.

use super::Scene;
use super::apply::SettingError;
use super::color::{Background, Rgb, palette};
use super::figure::{Annotation, Figure, Height, Length, POINTS_PER_INCH, Unit};
use super::io::Content;
use super::named_view::NamedView;
use super::settings::Key;
use super::style::Show;
use crate::error::{Result, invalid, quoted, require};

/// The width of two columns of a journal, and the size of text that suits it.
const PAGE_MILLIMETRES: f64 = 180.0;
const PAGE_FONT_SIZE: f64 = 7.0;
/// The narrowest panel that is chosen automatically, in ems.
const MIN_COLUMN_EMS: f64 = 12.0;
/// The same for a panel that has sections beside its 3D view.
const MIN_COLUMN_EMS_WITH_SECTIONS: f64 = 30.0;
/// The space between two panels, in ems.
pub const PANEL_GAP: f64 = 1.2;

/// Each panel keeps the size and the annotations that it has on its own. Only drawing fits it to its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Composition {
    pub panels: Vec<Scene>,
    pub columns: usize,
    /// The page, and the text of every panel. Its only annotation is the shared legend.
    pub figure: Figure,
}

impl Composition {
    /// There is a letter for each.
    pub const MAX_PANELS: usize = 26;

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
        // In a third of the width, an explanation would be very tall, and sections beside a view very small.
        let is_wide = |panel: &Scene| panel.explained_cell().is_some() || panel.figure.has(Annotation::Sections);
        let prefers_two = panels.len() == 4 || panels.iter().any(is_wide);
        let columns = panels.len().min(if prefers_two { 2 } else { 3 });
        let mut composition = Self { panels, columns, figure };
        composition.share_text_and_palette();
        Ok(composition)
    }

    /// A panel for each of the scene's views, on a page as wide as its figure. A view that was given a name has it as its title.
    pub fn of_views(scene: &Scene) -> Result<Self> {
        let panel_of = |view: &NamedView| {
            let mut panel = scene.with_view(view);
            let has_default_name = view.name.strip_prefix("View ").is_some_and(|number| number.parse::<u32>().is_ok());
            // The diagram of a selected cell would crowd a panel.
            panel.figure.inset &= panel.focus_cell().is_some();
            if !has_default_name {
                panel.figure.title = view.name.clone();
            }
            panel
        };
        let mut composition = Self::new(scene.views.iter().map(panel_of).collect())?;
        composition.figure.width = scene.figure.width;
        // A narrow page takes fewer columns.
        let has_sections = scene.figure.has(Annotation::Sections);
        let min_ems = if has_sections { MIN_COLUMN_EMS_WITH_SECTIONS } else { MIN_COLUMN_EMS };
        while composition.columns > 1 && composition.panel_width() < min_ems * composition.font_size() {
            composition.columns -= 1;
        }
        Ok(composition)
    }

    /// Changes settings of the whole figure. A background and annotations go to each panel as well.
    pub fn apply(&mut self, changes: &[(Key, &str)]) -> Result<(), SettingError> {
        self.figure = Scene { figure: self.figure.clone(), ..Scene::default() }.apply(changes)?.figure;
        let is_changed = |key| changes.iter().any(|&(changed, _)| changed == key);
        for panel in &mut self.panels {
            if is_changed(Key::Background) {
                panel.figure.background = self.figure.background;
            }
            if is_changed(Key::TextColor) {
                panel.figure.text_color = self.figure.text_color;
            }
            if is_changed(Key::Annotate) {
                panel.figure.annotate = self.figure.annotate;
            }
        }
        self.figure.annotate =
            std::array::from_fn(|index| index == Annotation::Legend as usize && self.figure.annotate[index]);
        self.share_text_and_palette();
        Ok(())
    }

    /// This figure with a panel that was edited as a 3D view. A section or an explanation stays one.
    pub fn with_edited_panel(&self, index: usize, view: &Scene) -> Self {
        let old = &self.panels[index];
        let mut panel = Scene { slices: old.slices.clone(), ..view.clone() };
        panel.slices.at.retain(|sections| sections.range.start < view.extent()[sections.axis]);
        panel.figure.is_explanation = old.figure.is_explanation;

        let mut edited = self.clone();
        let shared = |figure: &Figure| (figure.font.clone(), figure.text, figure.palette);
        if shared(&panel.figure) != shared(&old.figure) {
            (edited.figure.font, edited.figure.text, edited.figure.palette) = shared(&panel.figure);
        }
        edited.panels[index] = panel;
        edited.share_text_and_palette();
        edited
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
        self.figure.check()?;
        require!(
            self.panel_width() >= Figure::MIN_WIDTH_IN_EMS * self.font_size() && self.font_size() >= 1.0,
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
        self.columns.min(self.panels.len())
    }

    /// The width of the page, in points.
    pub fn width(&self) -> f64 {
        self.figure.width.inches(self.figure.dpi) * POINTS_PER_INCH
    }

    /// The width of each panel, in points.
    pub fn panel_width(&self) -> f64 {
        let columns = self.column_count() as f64;
        (self.width() - (columns - 1.0) * PANEL_GAP * self.font_size()) / columns
    }

    /// The size of all text, in points. Unless it is chosen, it grows on a large page and shrinks in narrow columns.
    pub fn font_size(&self) -> f64 {
        let page_width = Length::Physical(PAGE_MILLIMETRES, Unit::Millimetre).inches(1.0) * POINTS_PER_INCH;
        let scaled = PAGE_FONT_SIZE * (self.width() / page_width).max(1.0);
        let fitting = self.width() / self.column_count() as f64 / (MIN_COLUMN_EMS + PANEL_GAP);
        self.figure.font_size.unwrap_or(scaled.min(fitting).max(self.figure.min_text_size(self.width())))
    }

    pub fn letter(index: usize) -> char {
        char::from(b'a' + index as u8)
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

fn check_panel_count(count: usize) -> Result<()> {
    const MAX: usize = Composition::MAX_PANELS;
    require!((1..=MAX).contains(&count), "a figure has from 1 to {MAX} panels, and this would have {count}");
    Ok(())
}

#[test]
fn the_panels_of_kept_views_have_room_for_their_sections_and_no_inset() {
    for (width, annotate, columns) in
        [("180mm", "axes", 3), ("88mm", "axes", 2), ("180mm", "sections", 2), ("88mm", "sections", 1)]
    {
        let settings = [("width", width), ("font_size", "7pt"), ("annotate", annotate), ("select", "1,1,1")];
        let mut scene = crate::testing::scene(&settings);
        *scene.views_mut() = ["a", "b", "c"].map(|name| scene.as_view(name)).into();
        let composition = Composition::of_views(&scene).unwrap();
        assert_eq!(composition.columns, columns, "{width} {annotate}");
        assert!(!composition.panels.iter().any(Scene::has_inset));
    }
}
