//! Moving the sections.

use glam::DVec3;

use super::State;
use crate::analysis::stranded_patch_after;
use crate::app::values::{AxisClip, ClipEditor, ClipKind, CrosshairTargets, SectionId, shift_plane};
use crate::axis::Axis;
use crate::maze::cell_text;
use crate::scene::layout;

impl State {
    /// The sections that the scene has.
    pub fn sections(&self) -> Vec<SectionId> {
        let axes = if self.scene.grid().is_2d() { &[Axis::Z][..] } else { &[Axis::Z, Axis::Y, Axis::X] };
        axes.iter().copied().map(SectionId::Across).chain(self.scene.cut.plane.map(|_| SectionId::Oblique)).collect()
    }

    /// The marked conflicts in each layer across an axis, once they have been counted.
    pub fn conflicts_by_layer(&self, axis: Axis) -> Option<&[u64]> {
        Some(&self.on_screen.as_ref()?.layer_conflicts.value.as_ref()?[axis])
    }

    pub(super) fn update_crosshair(&mut self) {
        let (scene, follows_camera) = (&self.scene, self.crosshair.follows_camera);
        let slices = Axis::ALL.map(|axis| self.clip_editor.clip(scene, axis));
        let (eye, selected) = (layout::camera_pose(&self.displayed_scene()).eye, scene.style.select);
        let leads = |eye: &DVec3| {
            follows_camera
                || selected.is_none()
                    && scene.clip_region().distance_to(*eye) == 0.0
                    && self.camera_transition.is_none()
        };
        self.crosshair.follow(CrosshairTargets {
            extent: scene.extent(),
            cut_faces: slices.map(|slice| (slice.kind != ClipKind::Off).then_some(slice.position)),
            eye: Some(eye).filter(leads).map(|eye| eye.floor().as_ivec3().into()),
            selected,
        });
        if !self.sections().contains(&self.layout.section) {
            self.layout.section = SectionId::Across(Axis::Z);
        }
    }

    /// Steps the section that was last used, by one layer or to the next that has a conflict.
    pub fn step_section(&mut self, step: i32, to_conflict: bool) {
        let SectionId::Across(axis) = self.layout.section else { return shift_plane(&mut self.scene, (-step).into()) };
        let (mut cell, counts) = (self.crosshair.cell, self.conflicts_by_layer(axis));
        let mut layers = (1..)
            .map(|count| cell[axis] + count * step)
            .take_while(|layer| (0..self.scene.extent()[axis]).contains(layer));
        match layers.find(|&layer| !to_conflict || counts.is_some_and(|counts| counts[layer as usize] > 0)) {
            Some(layer) => cell[axis] = layer,
            None if to_conflict && counts.is_some() => self.show_message(format!(
                "No layer {} {} = {} has a conflict",
                if step > 0 { "after" } else { "before" },
                axis,
                cell[axis]
            )),
            None => {}
        }
        self.crosshair.place(cell);
    }

    /// Takes away what lies between the eye and a section.
    pub fn cut_at_crosshair(&mut self, axis: Axis) {
        let position = self.crosshair.cell[axis];
        let is_beyond = layout::camera_pose(&self.scene).eye[axis] > f64::from(position) + 0.5;
        self.clip_editor = ClipEditor::default();
        self.scene.cut.clip = Default::default();
        self.clip_editor.set(
            &mut self.scene,
            axis,
            AxisClip { kind: if is_beyond { ClipKind::UpTo } else { ClipKind::From }, position },
        );
    }

    pub fn go_to_stranded_patch(&mut self) {
        let Some(maze) = self.maze().filter(|maze| maze.stranded.get().is_some()) else { return };
        let Some(cell) = stranded_patch_after(&maze, self.crosshair.cell) else {
            return self.show_message("This maze has no stranded patch");
        };
        self.crosshair.place(cell);
        self.layout.section = SectionId::Across(Axis::Z);
        let hint = if maze.grid().is_2d() {
            ""
        } else {
            " ↓ steps to the layer that closed it, where Ghost marks the walls beneath it"
        };
        self.show_message(format!("A stranded patch at {}.{hint}", cell_text(cell)));
    }
}
