//! The row above a section: its layer, the slider over the strip of conflicts, cutting and saving.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Color32, PopupCloseBehavior, Rect, Role, Sense, Stroke, Ui, WidgetInfo, pos2, vec2};
use glam::DVec3;

use crate::app::actions::{Action, Explorer};
use crate::app::paint::color;
use crate::app::panels::widgets::{grouped, symbol_button};
use crate::app::values::{SaveRequest, SectionId, plane_range};
use crate::axis::Axis;
use crate::drawing::AxisPlane;
use crate::export::FigureFormat;
use crate::geometry::CellRect;
use crate::named::Named;
use crate::scene::{Cut, LayerRange, SectionRange, SliceSettings};

pub const HEIGHT: f32 = 25.0;

#[derive(Default)]
pub struct Form {
    saves_next_layer: bool,
    crops: bool,
}

/// `in_sight` is the cells that the section's pane shows.
pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, section: SectionId, in_sight: CellRect) {
    (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding) = (2.0, vec2(4.0, 2.0));
    let name = section.name();
    let digits = explorer.scene.extent().into_iter().max().unwrap_or(1).ilog10() + 1;
    let (title, width) = match section {
        SectionId::Across(axis) => (format!("{name} = {}", explorer.crosshair.cell[axis]), 28.0 + 8.0 * digits as f32),
        SectionId::Oblique => (name.into(), 52.0),
    };
    let is_chosen = section == explorer.layout.section;
    let title = egui::RichText::new(title).color(if is_chosen { Color32::WHITE } else { Color32::from_gray(170) });
    let title = ui.label(title);
    ui.add_space((width - title.rect.width()).max(0.0));

    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        let (menu, _) =
            MenuButton::new("Save").config(config).ui(ui, |ui| show_saving(ui, explorer, form, section, in_sight));
        menu.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Save: {name}")));
        match section {
            SectionId::Across(axis) if explorer.scene.extent()[axis] > 1 => show_layers(ui, explorer, axis),
            SectionId::Across(_) => {}
            SectionId::Oblique => show_offset(ui, explorer),
        }
    });
}

/// From right to left.
fn show_layers(ui: &mut Ui, explorer: &mut Explorer, axis: Axis) {
    let (name, layers) = (axis.name(), explorer.scene.extent()[axis]);
    if symbol_button(ui, "✂", "Cut the 3D view here", name, true) {
        explorer.run(Action::CutAtCrosshair(axis));
    }
    let jump = |ui: &mut Ui, explorer: &mut Explorer, symbol, purpose, step| {
        if symbol_button(ui, symbol, purpose, name, true) {
            explorer.run(Action::ChooseSection(SectionId::Across(axis)));
            explorer.run(Action::StepSection { step, to_conflict: true });
        }
    };
    jump(ui, explorer, "›", "Next layer with a conflict", 1);
    let (mut cell, counts) = (explorer.crosshair.cell, explorer.conflicts_by_layer(axis).unwrap_or_default());
    let fraction = (cell[axis] as f32 + 0.5) / layers as f32;
    let (response, wanted) = strip(
        ui,
        ui.available_width() - 17.0,
        &format!("{name} layer"),
        fraction,
        counts,
        color(explorer.scene.style.conflict_color),
    );
    let layer_at = |fraction: f32| ((fraction * layers as f32) as i32).min(layers - 1);
    let pointed = response
        .hover_pos()
        .map(|pointer| layer_at(((pointer.x - response.rect.left()) / response.rect.width()).max(0.0)));
    if let Some((layer, count)) = pointed.and_then(|layer| Some((layer, *counts.get(layer as usize)?))) {
        response.on_hover_text_at_pointer(format!("Conflicts at {name} = {layer}: {}", grouped(count)));
    }
    if let Some(fraction) = wanted {
        cell[axis] = layer_at(fraction);
        explorer.run(Action::MoveCrosshair(cell));
    }
    jump(ui, explorer, "‹", "Previous layer with a conflict", -1);
}

fn show_offset(ui: &mut Ui, explorer: &mut Explorer) {
    let Some([nx, ny, nz, d]) = explorer.scene.cut.plane else { return };
    let [least, most] = plane_range(&explorer.scene, DVec3::new(nx, ny, nz));
    let (_, wanted) = strip(
        ui,
        ui.available_width(),
        "oblique offset",
        ((most - d) / (most - least)) as f32,
        &[],
        Color32::TRANSPARENT,
    );
    if let Some(fraction) = wanted {
        let step = DVec3::new(nx, ny, nz).abs().max_element() / 4.0;
        explorer.run(Action::SetPlane(Some([
            nx,
            ny,
            nz,
            ((most - f64::from(fraction) * (most - least)) / step).round() * step,
        ])));
    }
}

/// A slider over a bar chart. It gives the share that the pointer has asked for, if any.
fn strip(
    ui: &mut Ui,
    width: f32,
    label: &str,
    fraction: f32,
    counts: &[u64],
    tint: Color32,
) -> (egui::Response, Option<f32>) {
    let (area, response) = ui.allocate_exact_size(vec2(width.max(8.0), 19.0), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::labeled(Role::Slider, true, label));
    ui.painter().rect_filled(area, 2.0, ui.visuals().extreme_bg_color);
    // Where layers share a bar it shows the fullest, so that a lone conflict is never lost.
    let bars = counts.len().min(area.width() as usize / 2);
    let most = counts.iter().copied().max().unwrap_or(0) as f32;
    for bar in 0..bars {
        let count =
            counts[bar * counts.len() / bars..(bar + 1) * counts.len() / bars].iter().copied().max().unwrap_or(0);
        let [left, right] = [bar, bar + 1].map(|edge| (area.left() + area.width() * edge as f32 / bars as f32).round());
        if count > 0 {
            let top = area.bottom() - (2.0 + (area.height() - 4.0) * count as f32 / most).round();
            ui.painter().rect_filled(
                Rect::from_min_max(pos2(left, top), pos2(right - f32::from(right - left > 4.0), area.bottom())),
                0.0,
                tint,
            );
        }
    }
    let thumb =
        Rect::from_center_size(area.lerp_inside(vec2(fraction.clamp(0.0, 1.0), 0.5)), vec2(4.0, area.height() + 2.0));
    ui.painter().rect(thumb, 2.0, Color32::WHITE, Stroke::new(1.0, Color32::BLACK), egui::StrokeKind::Outside);
    let wanted =
        response.interact_pointer_pos().map(|pointer| ((pointer.x - area.left()) / area.width()).clamp(0.0, 1.0));
    (response, wanted)
}

fn show_saving(
    ui: &mut Ui,
    explorer: &mut Explorer,
    form: &mut Form,
    section: SectionId,
    CellRect { start: first, end }: CellRect,
) {
    let (mut cut, mut slices) = (Cut::default(), SliceSettings::of(SectionRange::single(Axis::Z, 0)));
    if let SectionId::Across(axis) = section {
        ui.checkbox(&mut form.saves_next_layer, "With the next layer");
        ui.checkbox(&mut form.crops, "Only what is in sight");
        let (layer, extent) = (explorer.crosshair.cell[axis], explorer.scene.extent());
        let span =
            LayerRange { start: layer, end: Some(extent[axis].min(layer + 1 + i32::from(form.saves_next_layer))) };
        slices = SliceSettings::of(SectionRange { axis, range: span, step: 1 });
        for (on_page, along) in (AxisPlane { axis, layer })
            .page_axes()
            .into_iter()
            .enumerate()
            .filter(|_| form.crops && first.cmplt(end).all())
        {
            cut.clip[along] = LayerRange::between(first[on_page], end[on_page], extent[along]);
        }
        ui.separator();
    } else {
        (cut.plane, slices.is_oblique) = (explorer.scene.cut.plane, true);
    }
    for format in FigureFormat::OFFERED {
        if ui.button(format!("as .{}", format.name())).clicked() {
            explorer.run(Action::Save(SaveRequest::Section(cut, slices.clone(), format)));
            ui.close();
        }
    }
}
