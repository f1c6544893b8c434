//! The Cut tab: the clip along each axis, the cutaway, the oblique plane, and the playback of growth.

use egui::{Slider, Ui};
use glam::DVec3;

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    action_button, field, heading, key_button, note, row, slider, toggle_button, tooltip_button,
};
use crate::app::values::{ClipEditor, ClipKind, Playback, plane_range};
use crate::axis::Axis;
use crate::scene::Key;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    for &axis in explorer.scene.grid().axes() {
        ui.push_id(axis, |ui| show_axis_clip(ui, explorer, axis));
    }
    key_button(ui, explorer, "Clear all cuts", Action::ClearCuts);
    let [back, forward] = [-1, 1].map(|layers| Action::MoveClip(layers).key_name(&explorer.layout.keycaps));
    note(ui, format!("The number keys cut; {back} and {forward} move the cut, as does its handle in the view."));

    heading(ui, "Cutaway");
    show_cutaway(ui, explorer);

    heading(ui, "Oblique plane");
    show_plane(ui, explorer);

    heading(ui, "Growth");
    show_growth(ui, explorer);
}

fn show_axis_clip(ui: &mut Ui, explorer: &mut Explorer, axis: Axis) {
    let length = explorer.scene.extent()[axis];
    let before = explorer.clip_editor.clip(&explorer.scene, axis);
    let mut clip = before;
    let kinds = clip_kinds(explorer, axis, before.kind);
    row(ui, &format!("Along {axis}"), |ui, _| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (label, kind) in kinds {
            if toggle_button(ui, label, before.kind == kind).clicked() {
                clip.kind = kind;
            }
        }
    });
    if before.kind != ClipKind::Off {
        slider(ui, &format!("{axis} position"), Slider::new(&mut clip.position, 0..=before.last_position(length)));
        if let ClipKind::Slab(thickness) = &mut clip.kind {
            slider(ui, &format!("{axis} thickness"), Slider::new(thickness, 1..=length.max(2)));
        }
        row(ui, "", |ui, _| {
            if tooltip_button(ui, "Flip", "Keep the other side").clicked() {
                clip = clip.flipped(length);
            }
            show_sweep_button(ui, explorer, axis);
        });
        ui.separator();
    }
    if clip != before {
        explorer.run(Action::SetClip(axis, clip));
    }
}

/// The label of each button for an axis, and the kind of clip that it chooses. The selected button keeps the current
/// side or thickness.
fn clip_kinds(explorer: &Explorer, axis: Axis, current: ClipKind) -> [(&'static str, ClipKind); 4] {
    let half = match current {
        ClipKind::From | ClipKind::UpTo => current,
        _ => ClipEditor::far_half(&explorer.scene, axis),
    };
    let slab = match current {
        ClipKind::Slab(2..) => current,
        _ => ClipKind::Slab((explorer.scene.extent()[axis] / 8).max(2)),
    };
    [("off", ClipKind::Off), ("half", half), ("slab", slab), ("layer", ClipKind::Slab(1))]
}

fn show_sweep_button(ui: &mut Ui, explorer: &mut Explorer, axis: Axis) {
    let is_sweeping = matches!(explorer.playback, Some(Playback::Sweep { axis: swept, .. }) if swept == axis);
    if toggle_button(ui, "Sweep", is_sweeping).clicked() {
        explorer.run(if is_sweeping { Action::StopPlayback } else { Action::Sweep(axis) });
    }
}

fn show_cutaway(ui: &mut Ui, explorer: &mut Explorer) {
    let set_cutaway = |text: &str| Action::SetSetting(Key::Cutaway, text.into());
    ui.horizontal(|ui| {
        action_button(ui, explorer, "Cut out the near corner", set_cutaway("corner"));
        if explorer.scene.cut.cutaway.is_some() {
            action_button(ui, explorer, "Put back", set_cutaway("none"));
        }
    });
    field(ui, explorer, "Box", Key::Cutaway);
}

fn show_plane(ui: &mut Ui, explorer: &mut Explorer) {
    ui.horizontal(|ui| {
        action_button(ui, explorer, "Face the camera", Action::TurnPlaneToCamera);
        if let Some(plane) = explorer.scene.cut.plane {
            // Subtracting from zero, unlike negating, never gives a negative zero.
            let flipped = plane.map(|coefficient| 0.0 - coefficient);
            action_button(ui, explorer, "Flip plane", Action::SetPlane(Some(flipped)));
            action_button(ui, explorer, "Remove", Action::SetPlane(None));
        }
    });
    field(ui, explorer, "nx,ny,nz,d", Key::Plane);
    if let Some([nx, ny, nz, mut d]) = explorer.scene.cut.plane {
        let [min, max] = plane_range(&explorer.scene, DVec3::new(nx, ny, nz));
        if slider(ui, "Offset d", Slider::new(&mut d, min..=max).max_decimals(2)).changed() {
            explorer.run(Action::SetPlane(Some([nx, ny, nz, d])));
        }
    }
}

fn show_growth(ui: &mut Ui, explorer: &mut Explorer) {
    let cell_count = explorer.scene.grid().cell_count();
    let mut grown = explorer.scene.cut.grown.unwrap_or(cell_count);
    if slider(ui, "Cells made", Slider::new(&mut grown, 0..=cell_count)).changed() {
        let limit = if grown < cell_count { Some(grown) } else { None };
        explorer.run(Action::SetGrown(limit));
    }
    let is_growing = matches!(explorer.playback, Some(Playback::Grow { .. }));
    let label = if is_growing { "Pause growth" } else { "Play growth" };
    if tooltip_button(ui, label, "The cells appear in the order they were made").clicked() {
        explorer.run(if is_growing { Action::StopPlayback } else { Action::Grow });
    }
}
