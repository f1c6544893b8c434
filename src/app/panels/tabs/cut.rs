//! The clip along each axis, the cutaway and the oblique plane.

use egui::{Slider, Ui};
use glam::DVec3;

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, Commit, Number, choice_among, note, numbers, row, slider, switch};
use crate::app::state::{ClipEditor, ClipKind, Playback, plane_range};
use crate::app::theme::Icon;
use crate::axis::Axis;
use crate::named::Named;
use crate::scene::{Cutaway, Key};

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    for &axis in explorer.scene.grid().axes() {
        ui.push_id(axis, |ui| show_axis_clip(ui, explorer, axis));
    }
    show_cutaway(ui, explorer);
    show_plane(ui, explorer);
    if explorer.scene.is_cut() {
        let [back, forward] = [-1, 1].map(|layers| Action::MoveClip(layers).key_name(&explorer.layout.keycaps));
        note(ui, format!("Drag a cut's handle in the view, or press {back} and {forward}."));
        Button::new(Icon::X, "Clear the cuts").run(ui, explorer, Action::ClearCuts);
    }
}

fn show_axis_clip(ui: &mut Ui, explorer: &mut Explorer, axis: Axis) {
    let length = explorer.scene.extent()[axis];
    let before = explorer.clip_editor.clip(&explorer.scene, axis);
    let mut clip = before;
    let tooltip = "Keep all, one side, a slab of layers, or one layer";
    choice_among(ui, &format!("Along {axis}"), tooltip, &mut clip.kind, clip_kinds(explorer, axis, before.kind));
    if before.kind != ClipKind::Off {
        slider(ui, &format!("At {axis}"), Slider::new(&mut clip.position, 0..=before.last_position(length)));
        if let ClipKind::Slab(depth) = &mut clip.kind {
            slider(ui, "Layers kept", Slider::new(depth, 1..=length.max(2)));
        }
        row(ui, "", |ui, _| {
            if Button::new(Icon::FlipVertical2, "Flip").tooltip("Keep the other side").clicked(ui) {
                clip = clip.flipped(length);
            }
            if matches!(explorer.playback, Some(Playback::Sweep { axis: swept, .. }) if swept == axis) {
                Button::new(Icon::Pause, "Pause the sweep").run(ui, explorer, Action::StopPlayback);
            } else {
                Button::new(Icon::Play, "Sweep").tooltip("Move the cut through the maze").run(
                    ui,
                    explorer,
                    Action::Sweep(axis),
                );
            }
        });
    }
    if clip != before {
        explorer.run(Action::SetClip(axis, clip));
    }
}

/// The label of each option for an axis, and the kind of clip that it chooses. The chosen option keeps the current
/// side or thickness.
fn clip_kinds(explorer: &Explorer, axis: Axis, current: ClipKind) -> [(&'static str, ClipKind); 4] {
    let side = match current {
        ClipKind::From | ClipKind::UpTo => current,
        _ => ClipEditor::far_half(&explorer.scene, axis),
    };
    let slab = match current {
        ClipKind::Slab(2..) => current,
        _ => ClipKind::Slab((explorer.scene.extent()[axis] / 8).max(2)),
    };
    [("off", ClipKind::Off), ("one side", side), ("slab", slab), ("one layer", ClipKind::Slab(1))]
}

fn show_cutaway(ui: &mut Ui, explorer: &mut Explorer) {
    let mut is_on = explorer.scene.cut.cutaway.is_some();
    if switch(ui, "Cut out a corner", "Remove a box, at first the corner nearest the camera", &mut is_on).changed() {
        explorer.run(Action::SetSetting(Key::Cutaway, if is_on { "corner" } else { "none" }.into()));
    }
    let Some(Cutaway::Box(ranges)) = explorer.scene.cut.cutaway else { return };
    let extent = explorer.scene.extent();
    let mut ranges = Axis::ALL.map(|axis| ranges[axis].within(extent[axis]));
    let before = ranges.clone();
    for &axis in explorer.scene.grid().axes() {
        let [start, end] = [ranges[axis].start, ranges[axis].end].map(f64::from);
        let parts = [
            Number { name: "from", value: start, range: 0.0..=end - 1.0, decimals: 0 },
            Number { name: "up to", value: end, range: start + 1.0..=extent[axis].into(), decimals: 0 },
        ];
        if let Some(values) = numbers(ui, &format!("Box in {axis}"), &parts, Commit::AtOnce) {
            ranges[axis] = values[0] as i32..values[1] as i32;
        }
    }
    if ranges != before {
        let is_partial = |&axis: &Axis| ranges[axis] != (0..extent[axis]);
        let range_text = |axis: Axis| format!("{axis}={}:{}", ranges[axis].start, ranges[axis].end);
        let texts: Vec<_> = Axis::ALL.into_iter().filter(is_partial).map(range_text).collect();
        explorer.run(Action::SetSetting(Key::Cutaway, texts.join(",")));
    }
}

fn show_plane(ui: &mut Ui, explorer: &mut Explorer) {
    let mut is_on = explorer.scene.cut.plane.is_some();
    if switch(ui, "Cut with an oblique plane", "At first, the plane faces the camera", &mut is_on).changed() {
        explorer.run(if is_on { Action::TurnPlaneToCamera } else { Action::SetPlane(None) });
    }
    let Some(plane @ [nx, ny, nz, mut offset]) = explorer.scene.cut.plane else { return };
    let normal = DVec3::new(nx, ny, nz);
    let parts =
        Axis::ALL.map(|axis| Number { name: axis.name(), value: normal[axis], range: -100.0..=100.0, decimals: 2 });
    if let Some(values) = numbers(ui, "Normal", &parts, Commit::AtOnce) {
        // The plane turns about its point that is nearest to the maze's centre.
        let centre = glam::IVec3::from(explorer.scene.extent()).as_dvec3() / 2.0;
        let pivot = centre + normal * (offset - normal.dot(centre)) / normal.length_squared();
        let turned = DVec3::from_slice(&values);
        explorer.run(Action::SetPlane(Some(turned.extend((100.0 * turned.dot(pivot)).round() / 100.0).into())));
    }
    let [min, max] = plane_range(&explorer.scene, normal);
    if slider(ui, "Offset", Slider::new(&mut offset, min..=max).max_decimals(2)).changed() {
        explorer.run(Action::SetPlane(Some([nx, ny, nz, offset])));
    }
    row(ui, "", |ui, _| {
        // Subtracting from zero, unlike negating, never gives a negative zero.
        let flipped = plane.map(|coefficient| 0.0 - coefficient);
        Button::new(Icon::FlipVertical2, "Flip").subject("the plane").tooltip("Keep the other side").run(
            ui,
            explorer,
            Action::SetPlane(Some(flipped)),
        );
        Button::new(Icon::Camera, "Face the camera").run(ui, explorer, Action::TurnPlaneToCamera);
    });
}
