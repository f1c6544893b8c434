//! The row above a section: its layer, a slider over a bar chart of conflicts, and buttons to cut and to save.

use egui::{Color32, Rect, Response, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use glam::DVec3;

use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::panels::widgets::{Button, switch};
use crate::app::state::{FigureKind, SaveRequest, SectionId, format_count, plane_range};
use crate::app::theme::{self, Icon};
use crate::axis::Axis;
use crate::drawing::AxisPlane;
use crate::export::FigureFormat;
use crate::geometry::CellRect;
use crate::named::Named;
use crate::scene::LayerRange;

/// The header's height, in points.
pub const HEIGHT: f32 = 25.0;
/// The room for the button on the left of the layer slider, in points.
const STEP_BUTTON_WIDTH: f32 = 21.0;

/// The switches of the Save menu.
#[derive(Default)]
pub struct SaveOptions {
    with_next_layer: bool,
    only_visible_cells: bool,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, options: &mut SaveOptions, section: SectionId, visible: CellRect) {
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding = vec2(2.0, 2.0);
    show_title(ui, explorer, section);
    if explorer.screenshot.is_some() {
        return;
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let save = Button::icon(Icon::Download, "Save this section").subject(section.name());
        save.popup(ui, 220.0, |ui| show_save_menu(ui, explorer, options, section, visible));
        match section {
            SectionId::Across(axis) if explorer.scene.extent()[axis] > 1 => show_layer_controls(ui, explorer, axis),
            SectionId::Across(_) => {}
            SectionId::Oblique => show_offset_slider(ui, explorer),
        }
    });
}

/// The title is padded to a fixed width, so that the slider holds still as the layer's number changes.
fn show_title(ui: &mut Ui, explorer: &Explorer, section: SectionId) {
    let name = section.name();
    let digits = explorer.scene.extent().into_iter().max().unwrap_or(1).ilog10() + 1;
    let (title, width) = match section {
        SectionId::Across(axis) => (format!("{name} = {}", explorer.crosshair.cell[axis]), 28.0 + 8.0 * digits as f32),
        SectionId::Oblique => (name.into(), 52.0),
    };
    let is_chosen = section == explorer.layout.section;
    let title_color = if is_chosen { theme::STRONG_TEXT } else { theme::WEAK_TEXT };
    let label = ui.label(egui::RichText::new(title).color(title_color));
    ui.add_space((width - label.rect.width()).max(0.0));
}

/// The controls are added from right to left.
fn show_layer_controls(ui: &mut Ui, explorer: &mut Explorer, axis: Axis) {
    if Button::icon(Icon::Scissors, "Cut the 3D view here").subject(axis.name()).clicked(ui) {
        explorer.run(Action::CutAtCrosshair(axis));
    }
    if Button::icon(Icon::ChevronRight, "Next layer with a conflict").subject(axis.name()).clicked(ui) {
        step_to_conflict(explorer, axis, 1);
    }
    show_layer_slider(ui, explorer, axis);
    if Button::icon(Icon::ChevronLeft, "Previous layer with a conflict").subject(axis.name()).clicked(ui) {
        step_to_conflict(explorer, axis, -1);
    }
}

fn step_to_conflict(explorer: &mut Explorer, axis: Axis, step: i32) {
    explorer.run(Action::ChooseSection(SectionId::Across(axis)));
    explorer.run(Action::StepSection { step, to_conflict: true });
}

fn show_layer_slider(ui: &mut Ui, explorer: &mut Explorer, axis: Axis) {
    let layer_count = explorer.scene.extent()[axis];
    let mut cell = explorer.crosshair.cell;
    let counts = explorer.conflicts_by_layer(axis).unwrap_or_default();
    let slider = ChartSlider {
        label: &format!("{axis} layer"),
        fraction: (cell[axis] as f32 + 0.5) / layer_count as f32,
        counts,
        bar_color: color(explorer.scene.style.conflict_color).gamma_multiply(0.55),
    };
    let (response, dragged_to) = slider.show(ui, ui.available_width() - STEP_BUTTON_WIDTH);

    let layer_at = |fraction: f32| ((fraction * layer_count as f32) as i32).min(layer_count - 1);
    if let Some(pointer) = response.hover_pos() {
        let layer = layer_at(((pointer.x - response.rect.left()) / response.rect.width()).max(0.0));
        if let Some(&count) = counts.get(layer as usize) {
            response.on_hover_text_at_pointer(format!("Conflicts at {axis} = {layer}: {}", format_count(count)));
        }
    }
    if let Some(fraction) = dragged_to {
        cell[axis] = layer_at(fraction);
        explorer.run(Action::MoveCrosshair(cell));
    }
}

/// Moves the oblique plane along its normal, in steps of a quarter of a cell along the normal's dominant axis.
fn show_offset_slider(ui: &mut Ui, explorer: &mut Explorer) {
    let Some([nx, ny, nz, offset]) = explorer.scene.cut.plane else { return };
    let normal = DVec3::new(nx, ny, nz);
    let [min, max] = plane_range(&explorer.scene, normal);
    let slider = ChartSlider {
        label: "oblique offset",
        fraction: ((max - offset) / (max - min)) as f32,
        counts: &[],
        bar_color: Color32::TRANSPARENT,
    };
    let (_, dragged_to) = slider.show(ui, ui.available_width());
    if let Some(fraction) = dragged_to {
        let step = normal.abs().max_element() / 4.0;
        let offset = max - f64::from(fraction) * (max - min);
        explorer.run(Action::SetPlane(Some([nx, ny, nz, (offset / step).round() * step])));
    }
}

/// A slider whose track is a bar chart.
struct ChartSlider<'a> {
    /// The name for screen readers.
    label: &'a str,
    /// The thumb's position, from 0 to 1.
    fraction: f32,
    counts: &'a [u64],
    bar_color: Color32,
}

impl ChartSlider<'_> {
    /// Returns the response, and the fraction that the pointer has clicked or dragged to, if any.
    fn show(&self, ui: &mut Ui, width: f32) -> (Response, Option<f32>) {
        let (area, response) = ui.allocate_exact_size(vec2(width.max(8.0), 16.0), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, self.label));
        ui.painter().rect_filled(area, 2.0, ui.visuals().extreme_bg_color);
        self.paint_bars(ui.painter(), area);

        let thumb_centre = area.lerp_inside(vec2(self.fraction.clamp(0.0, 1.0), 0.5));
        let thumb = Rect::from_center_size(thumb_centre, vec2(4.0, area.height() + 2.0));
        ui.painter().rect(thumb, 2.0, theme::TEXT, Stroke::new(1.0, Color32::BLACK), egui::StrokeKind::Outside);
        let dragged_to =
            response.interact_pointer_pos().map(|pointer| ((pointer.x - area.left()) / area.width()).clamp(0.0, 1.0));
        (response, dragged_to)
    }

    fn paint_bars(&self, painter: &egui::Painter, area: Rect) {
        let max_of = |counts: &[u64]| counts.iter().copied().max().unwrap_or(0);
        let bar_count = self.counts.len().min(area.width() as usize / 2);
        let max_count = max_of(self.counts) as f32;
        for bar in 0..bar_count {
            // Where layers share a bar it shows the fullest, so that a lone conflict is never lost.
            let [start, end] = [bar, bar + 1].map(|edge| edge * self.counts.len() / bar_count);
            let count = max_of(&self.counts[start..end]);
            if count == 0 {
                continue;
            }
            let [left, right] =
                [bar, bar + 1].map(|edge| (area.left() + area.width() * edge as f32 / bar_count as f32).round());
            let gap = if right - left > 4.0 { 1.0 } else { 0.0 };
            let top = area.bottom() - (2.0 + (area.height() - 4.0) * count as f32 / max_count).round();
            let rect = Rect::from_min_max(pos2(left, top), pos2(right - gap, area.bottom()));
            painter.rect_filled(rect, 0.0, self.bar_color);
        }
    }
}

fn show_save_menu(
    ui: &mut Ui,
    explorer: &mut Explorer,
    options: &mut SaveOptions,
    section: SectionId,
    visible: CellRect,
) {
    if section != SectionId::Oblique {
        switch(ui, "With the next layer", "", &mut options.with_next_layer);
        switch(ui, "Only what is in sight", "", &mut options.only_visible_cells);
        ui.separator();
    }
    ui.horizontal(|ui| {
        for format in FigureFormat::OFFERED {
            if Button::text(format.title()).clicked(ui) {
                let kind = slice_to_save(explorer, options, section, visible);
                explorer.run(Action::Save(SaveRequest::Figure(kind, format)));
                ui.close();
            }
        }
    });
}

/// The figure of a pane's section.
fn slice_to_save(explorer: &Explorer, options: &SaveOptions, section: SectionId, visible: CellRect) -> FigureKind {
    let mut kind = explorer.whole_section(section, if options.with_next_layer { 2 } else { 1 });
    if let SectionId::Across(axis) = section
        && let FigureKind::Sections(cut, _) = &mut kind
        && options.only_visible_cells
        && visible.start.cmplt(visible.end).all()
    {
        let extent = explorer.scene.extent();
        let [right, down] = AxisPlane { axis, layer: explorer.crosshair.cell[axis] }.page_axes();
        cut.clip[right] = LayerRange::between(visible.start.x, visible.end.x, extent[right]);
        cut.clip[down] = LayerRange::between(visible.start.y, visible.end.y, extent[down]);
    }
    kind
}
