//! A rule or a context as a small diagram: a grid of cells for each layer, from the highest to that of the new cell.

use egui::{
    Color32, FontId, Painter, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2,
};
use glam::IVec3;

use crate::app::paint::color;
use crate::app::theme;
use crate::drawing::CellTones;
use crate::rules::{Context, Rule, Stencil};
use crate::scene::{Rgb, palette};

const MAX_CELL_SIDE: f32 = 9.0;
const MAX_WIDTH: f32 = 270.0;
/// The space between two layers, in cells.
const LAYER_GAP: f32 = 0.6;
const CARD_PADDING: f32 = 5.0;
const CAPTION_HEIGHT: f32 = 15.0;

pub struct Pattern<'a> {
    stencil: &'a Stencil,
    walls: Context,
    opens: Context,
    new_cell: Rgb,
    tones: CellTones,
}

impl<'a> Pattern<'a> {
    /// The new cell has the value that the rule demands.
    pub fn of_rule(stencil: &'a Stencil, rule: Rule, tones: CellTones) -> Self {
        Self { stencil, walls: rule.walls, opens: rule.opens, new_cell: tones.of(rule.demands_wall), tones }
    }

    pub fn of_context(stencil: &'a Stencil, context: Context, new_cell: Rgb, tones: CellTones) -> Self {
        Self { stencil, walls: context, opens: !context, new_cell, tones }
    }

    /// Shows the diagram on its own.
    pub fn show(&self, ui: &mut Ui) {
        let (rect, _) = ui.allocate_exact_size(self.size() + Vec2::splat(2.0 * CARD_PADDING), Sense::hover());
        ui.painter().rect_filled(rect, theme::CORNER_RADIUS, theme::BUTTON);
        self.paint(ui.painter(), rect.min + Vec2::splat(CARD_PADDING));
    }

    /// Where each context cell and then the new cell lies, in cells from the top left corner.
    fn positions(&self) -> Vec<Vec2> {
        let offsets: Vec<_> =
            self.stencil.variables().iter().map(|variable| IVec3::from(variable.offset)).chain([IVec3::ZERO]).collect();
        let min = offsets.iter().copied().fold(IVec3::ZERO, IVec3::min);
        let max = offsets.iter().copied().fold(IVec3::ZERO, IVec3::max);
        let layer_pitch = (max.x - min.x + 1) as f32 + LAYER_GAP;
        let position = |offset: &IVec3| {
            let cell = (offset - min).as_vec3();
            vec2(cell.z * layer_pitch + cell.x, cell.y)
        };
        offsets.iter().map(position).collect()
    }

    fn size_in_cells(&self) -> Vec2 {
        self.positions().into_iter().fold(Vec2::ZERO, Vec2::max) + Vec2::splat(1.0)
    }

    fn cell_side(&self) -> f32 {
        (MAX_WIDTH / self.size_in_cells().x).floor().min(MAX_CELL_SIDE)
    }

    fn size(&self) -> Vec2 {
        (self.size_in_cells() * self.cell_side()).round()
    }

    fn paint(&self, painter: &Painter, corner: Pos2) {
        let side = self.cell_side();
        for (index, position) in self.positions().into_iter().enumerate() {
            let square = Rect::from_min_size((corner + position * side).round(), Vec2::splat(side - 1.0));
            if index == self.stencil.len() {
                painter.rect(
                    square,
                    0.0,
                    color(self.new_cell),
                    Stroke::new(1.0, color(palette::SELECTION)),
                    StrokeKind::Outside,
                );
            } else if (self.walls | self.opens) & self.stencil.bit(index) == 0 {
                painter.rect_filled(Rect::from_center_size(square.center(), Vec2::splat(2.0)), 0.0, theme::WEAK_TEXT);
            } else {
                painter.rect_filled(square, 0.0, color(self.tones.of(self.walls & self.stencil.bit(index) != 0)));
            }
        }
    }
}

/// A diagram that a click switches on or off, with a caption unless that is empty. `name` is for screen readers.
/// Without a fill, it is faded.
pub fn pattern_card(
    ui: &mut Ui,
    pattern: &Pattern<'_>,
    name: &str,
    caption: &str,
    is_on: bool,
    fill: Color32,
) -> Response {
    let caption_height = if caption.is_empty() { 0.0 } else { CAPTION_HEIGHT };
    let size = pattern.size() + Vec2::splat(2.0 * CARD_PADDING) + vec2(0.0, caption_height);
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, is_on, name));
    if !ui.is_rect_visible(rect) {
        return response;
    }
    let mut painter = ui.painter().clone();
    let border = if response.hovered() || response.has_focus() { theme::ACCENT_TEXT } else { theme::LINE };
    painter.rect(rect, theme::CORNER_RADIUS, fill, Stroke::new(1.0, border), StrokeKind::Inside);
    if fill == Color32::TRANSPARENT {
        painter.set_opacity(0.3);
    }
    pattern.paint(&painter, rect.min + Vec2::splat(CARD_PADDING));
    let font = FontId::proportional(theme::SMALL_TEXT_SIZE);
    painter.text(rect.center_bottom() - vec2(0.0, 3.0), egui::Align2::CENTER_BOTTOM, caption, font, theme::TEXT);
    response
}
