//! Slices, the oblique plane, and the playback of growth.

use egui::{Slider, Ui};
use glam::DVec3;

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{action_button, field, heading, key_button, note, row, slider};
use crate::app::values::{AxisClip, ClipEditor, ClipKind, Playback, plane_range};
use crate::axis::Axis;
use crate::scene::Key;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    for &axis in explorer.scene.grid().axes() {
        ui.push_id(axis, |ui| show_slice(ui, explorer, axis));
    }
    key_button(ui, explorer, "Clear all cuts", Action::ClearCuts);
    let [back, on] = [-1, 1].map(|layers| Action::MoveClip(layers).key_name(&explorer.layout.keycaps));
    note(ui, format!("The number keys cut; {back} and {on} move the cut, as does its handle in the view."));

    heading(ui, "Oblique plane");
    ui.horizontal(|ui| {
        action_button(ui, explorer, "Face the camera", Action::TurnPlaneToCamera);
        if let Some(plane) = explorer.scene.cut.plane {
            action_button(ui, explorer, "Flip plane", Action::SetPlane(Some(plane.map(|number| 0.0 - number))));
            action_button(ui, explorer, "Remove", Action::SetPlane(None));
        }
    });
    field(ui, explorer, "nx,ny,nz,d", Key::Plane);
    if let Some([nx, ny, nz, mut d]) = explorer.scene.cut.plane {
        let [least, most] = plane_range(&explorer.scene, DVec3::new(nx, ny, nz));
        if slider(ui, "Offset d", Slider::new(&mut d, least..=most).max_decimals(2)).changed() {
            explorer.run(Action::SetPlane(Some([nx, ny, nz, d])));
        }
    }

    heading(ui, "Growth");
    let cells = explorer.scene.grid().cell_count();
    let mut grown = explorer.scene.cut.grown.unwrap_or(cells);
    if slider(ui, "Cells made", Slider::new(&mut grown, 0..=cells)).changed() {
        explorer.run(Action::SetGrown(Some(grown).filter(|&grown| grown < cells)));
    }
    let is_growing = matches!(explorer.playback, Some(Playback::Grow { .. }));
    if ui
        .button(if is_growing { "Pause growth" } else { "Play growth" })
        .on_hover_text("The cells appear in the order they were made")
        .clicked()
    {
        explorer.run(if is_growing { Action::StopPlayback } else { Action::Grow });
    }
}

fn show_slice(ui: &mut Ui, explorer: &mut Explorer, axis: Axis) {
    let (name, length) = (axis, explorer.scene.extent()[axis]);
    let before = explorer.clip_editor.clip(&explorer.scene, axis);
    let mut slice = before;
    let (half, slab) = match before.kind {
        ClipKind::From | ClipKind::UpTo => (before.kind, ClipKind::Slab((length / 8).max(2))),
        ClipKind::Slab(2..) => (ClipEditor::far_half(&explorer.scene, axis), before.kind),
        _ => (ClipEditor::far_half(&explorer.scene, axis), ClipKind::Slab((length / 8).max(2))),
    };
    row(ui, &format!("Along {name}"), |ui, _| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (label, kind) in [("off", ClipKind::Off), ("half", half), ("slab", slab), ("layer", ClipKind::Slab(1))] {
            if ui.add(egui::Button::new(label).selected(before.kind == kind)).clicked() {
                slice.kind = kind;
            }
        }
    });
    if before.kind != ClipKind::Off {
        slider(ui, &format!("{name} position"), Slider::new(&mut slice.position, 0..=before.last_position(length)));
        if let AxisClip { kind: ClipKind::Slab(thickness), .. } = &mut slice {
            slider(ui, &format!("{name} thickness"), Slider::new(thickness, 1..=length.max(2)));
        }
        row(ui, "", |ui, _| {
            if ui.button("Flip").on_hover_text("Keep the other side").clicked() {
                slice = slice.flipped(length);
            }
            let is_sweeping = matches!(explorer.playback, Some(Playback::Sweep { axis: swept, .. }) if swept == axis);
            if ui.add(egui::Button::new("Sweep").selected(is_sweeping)).clicked() {
                explorer.run(if is_sweeping { Action::StopPlayback } else { Action::Sweep(axis) });
            }
        });
        ui.separator();
    }
    if slice != before {
        explorer.run(Action::SetClip(axis, slice));
    }
}
