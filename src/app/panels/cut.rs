//! Slices, the oblique plane, and the playback of growth.

use egui::{Slider, Ui};
use glam::DVec3;

use super::widgets::{command_button, field, heading, note, row, slider};
use crate::app::command::Command;
use crate::app::playback::Playback;
use crate::app::slicer::{Slice, SliceKind, Slicer, face_camera, plane_range};
use crate::app::state::State;
use crate::scene::AXIS_NAMES;

pub fn show(ui: &mut Ui, state: &mut State) {
    for axis in 0..=state.scene.recipe.descent_axis() {
        ui.push_id(axis, |ui| show_slice(ui, state, axis));
    }
    command_button(ui, state, "Clear all cuts (0)", Command::ClearSlices);
    note(ui, "The number keys slice; PageUp and PageDown move the slice, as does its handle in the view.");

    heading(ui, "Oblique plane");
    ui.horizontal(|ui| {
        if ui.button("Face the camera").clicked() {
            face_camera(&mut state.scene);
        }
        if let Some(plane) = state.scene.cut.plane {
            if ui.button("Flip plane").clicked() {
                state.scene.cut.plane = Some(plane.map(|number| 0.0 - number));
            }
            if ui.button("Remove").clicked() {
                state.scene.cut.plane = None;
            }
        }
    });
    field(ui, state, "nx,ny,nz,d", crate::scene::Key::Plane);
    if let Some([nx, ny, nz, mut d]) = state.scene.cut.plane {
        let [least, most] = plane_range(&state.scene, DVec3::new(nx, ny, nz));
        if slider(ui, "Offset d", Slider::new(&mut d, least..=most).max_decimals(2)).changed() {
            state.scene.cut.plane = Some([nx, ny, nz, d]);
        }
    }

    heading(ui, "Growth");
    let cells = state.scene.recipe.cells();
    let mut grown = state.scene.cut.grown.unwrap_or(cells);
    if slider(ui, "Cells made", Slider::new(&mut grown, 0..=cells)).changed() {
        (state.scene.cut.grown, state.playback) = (Some(grown).filter(|&grown| grown < cells), None);
    }
    let is_growing = matches!(state.playback, Some(Playback::Grow { .. }));
    if ui
        .button(if is_growing { "Pause growth" } else { "Play growth" })
        .on_hover_text("The cells appear in the order they were made")
        .clicked()
    {
        if is_growing { state.stop_playback() } else { state.start_growth() }
    }
}

fn show_slice(ui: &mut Ui, state: &mut State, axis: usize) {
    let (name, length) = (AXIS_NAMES[axis], state.scene.extent()[axis]);
    let before = state.slicer.slice(&state.scene, axis);
    let mut slice = before;
    let (half, slab) = match before.kind {
        SliceKind::From | SliceKind::UpTo => (before.kind, SliceKind::Slab((length / 8).max(2))),
        SliceKind::Slab(2..) => (Slicer::far_half(&state.scene, axis), before.kind),
        _ => (Slicer::far_half(&state.scene, axis), SliceKind::Slab((length / 8).max(2))),
    };
    row(ui, &format!("Along {name}"), |ui, _| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (label, kind) in [("off", SliceKind::Off), ("half", half), ("slab", slab), ("layer", SliceKind::Slab(1))] {
            if ui.add(egui::Button::new(label).selected(before.kind == kind)).clicked() {
                slice.kind = kind;
            }
        }
    });
    if before.kind != SliceKind::Off {
        slider(ui, &format!("{name} position"), Slider::new(&mut slice.position, 0..=before.last_position(length)));
        if let Slice { kind: SliceKind::Slab(thickness), .. } = &mut slice {
            slider(ui, &format!("{name} thickness"), Slider::new(thickness, 1..=length.max(2)));
        }
        row(ui, "", |ui, _| {
            if ui.button("Flip").on_hover_text("Keep the other side").clicked() {
                slice = slice.flipped(length);
            }
            let is_sweeping = matches!(state.playback, Some(Playback::Sweep { axis: swept, .. }) if swept == axis);
            if ui.add(egui::Button::new("Sweep").selected(is_sweeping)).clicked() {
                if is_sweeping { state.stop_playback() } else { state.start_sweep(axis) }
            }
        });
        ui.separator();
    }
    if slice != before {
        state.slicer.set(&mut state.scene, axis, slice);
    }
}
