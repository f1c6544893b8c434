//! Text, and the rows and collapsible groups that hold controls.

use egui::{Align2, Response, RichText, Role, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::app::paint::paint;
use crate::app::theme::{self, Icon};
use crate::drawing::LegendItem;
use crate::scene::{Key, Rgb};

/// The width of the label that starts a [`row`], in points.
const LABEL_WIDTH: f32 = 78.0;
const HEADER_HEIGHT: f32 = 26.0;

/// A remark in small grey text.
pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).small().color(theme::WEAK_TEXT));
}

pub fn error_label(ui: &mut Ui, text: Option<&str>) {
    if let Some(text) = text {
        ui.colored_label(ui.visuals().error_fg_color, text);
    }
}

/// A row that starts with a label of the common width. `add` gets the label's id, for [`Response::labelled_by`].
pub fn row<T>(ui: &mut Ui, label: &str, add: impl FnOnce(&mut Ui, egui::Id) -> T) -> T {
    let row = ui.horizontal(|ui| {
        let label = ui.label(RichText::new(label).color(theme::WEAK_TEXT));
        ui.add_space((LABEL_WIDTH - label.rect.width()).max(0.0));
        ui.spacing_mut().item_spacing.x = 4.0;
        add(ui, label.id)
    });
    row.inner
}

/// A collapsible group of controls, which starts open.
pub fn group(ui: &mut Ui, title: &str, add: impl FnOnce(&mut Ui)) {
    collapsible(ui, title, true, add);
}

/// A collapsible group of controls, which starts closed.
pub fn closed_group(ui: &mut Ui, title: &str, add: impl FnOnce(&mut Ui)) {
    collapsible(ui, title, false, add);
}

/// The group at the end of a tab, for what few people need.
pub fn advanced(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    closed_group(ui, "Advanced", add);
}

fn collapsible(ui: &mut Ui, title: &str, starts_open: bool, add: impl FnOnce(&mut Ui)) {
    let id = ui.make_persistent_id(title);
    let is_open = ui.data(|data| data.get_temp(id)).unwrap_or(starts_open);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEADER_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_open, title));
    if response.clicked() {
        ui.data_mut(|data| data.insert_temp(id, !is_open));
        ui.ctx().request_repaint();
    }

    let is_lit = is_open || response.hovered() || response.has_focus();
    let text_color = if is_lit { theme::STRONG_TEXT } else { theme::TEXT };
    let chevron = if is_open { Icon::ChevronDown } else { Icon::ChevronRight };
    let painter = ui.painter();
    let lowered = vec2(0.0, 3.0);
    painter.hline(rect.x_range(), rect.top(), Stroke::new(1.0, theme::LINE));
    painter.text(
        rect.left_center() + lowered,
        Align2::LEFT_CENTER,
        title,
        theme::strong_font(theme::TEXT_SIZE),
        text_color,
    );
    let icon_font = theme::icon_font(theme::ICON_SIZE);
    painter.text(rect.right_center() + lowered, Align2::RIGHT_CENTER, chevron.unicode(), icon_font, theme::WEAK_TEXT);
    if is_open {
        ui.push_id(title, add);
        ui.add_space(4.0);
    }
}

/// The items of a legend, which wrap like words.
pub fn legend(ui: &mut Ui, items: impl IntoIterator<Item = LegendItem>) {
    ui.with_layout(egui::Layout::left_to_right(egui::Align::Min).with_main_wrap(true), |ui| {
        ui.spacing_mut().item_spacing = vec2(10.0, 4.0);
        ui.spacing_mut().interact_size.y = 0.0;
        for item in items {
            legend_item(ui, &item);
        }
    });
}

/// A swatch and its label, which never part at the end of a line.
pub fn legend_item(ui: &mut Ui, item: &LegendItem) {
    const POINTS_PER_EM: f64 = 13.0;
    const GAP: f32 = 5.0;
    const FRAME_COLOR: Rgb = Rgb([140; 3]);
    let font = egui::FontId::proportional(theme::SMALL_TEXT_SIZE);
    let galley = ui.painter().layout_no_wrap(item.label.clone(), font, theme::TEXT);
    let indent = vec2((item.swatch_width * POINTS_PER_EM) as f32 + GAP, 0.0);
    let (rect, response) = ui.allocate_exact_size(galley.size() + indent, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &item.label));
    paint(ui.painter(), &item.draw_swatch(FRAME_COLOR), rect.left_center(), POINTS_PER_EM);
    ui.painter().galley(rect.min + indent, galley, theme::TEXT);
}

/// A setting's help, without the default that the command line's help gives.
pub fn help_of(key: Key) -> &'static str {
    let help = key.setting().help;
    help.split_once(" [default").map_or(help, |(description, _)| description)
}

pub fn with_tooltip(response: Response, text: &str) -> Response {
    if text.is_empty() { response } else { response.on_hover_text(text) }
}
