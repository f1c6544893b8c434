//! Moves the crosshair, and with it the sections that the section panes show.

use crate::analysis::stranded_patch_after;
use crate::app::state::{AxisClip, ClipEditor, ClipKind, CrosshairTargets, FigureKind, SectionId, State, shift_plane};
use crate::axis::Axis;
use crate::maze::cell_text;
use crate::scene::{Cut, LayerRange, SectionRange, SliceSettings, layout};

impl State {
    /// The sections that the scene has.
    pub fn sections(&self) -> Vec<SectionId> {
        let axes = if self.scene.grid().is_2d() { &[Axis::Z][..] } else { &[Axis::Z, Axis::Y, Axis::X] };
        let mut sections: Vec<_> = axes.iter().copied().map(SectionId::Across).collect();
        if self.scene.cut.plane.is_some() {
            sections.push(SectionId::Oblique);
        }
        sections
    }

    /// The figure of a section, with so many layers from the crosshair on.
    pub fn whole_section(&self, section: SectionId, layer_count: i32) -> FigureKind {
        let SectionId::Across(axis) = section else {
            let slices = SliceSettings { is_oblique: true, ..SliceSettings::of(SectionRange::single(Axis::Z, 0)) };
            return FigureKind::Sections(Cut { plane: self.scene.cut.plane, ..Cut::default() }, slices);
        };
        let layer = self.crosshair.cell[axis];
        let range = LayerRange { start: layer, end: Some(self.scene.extent()[axis].min(layer + layer_count)) };
        FigureKind::Sections(Cut::default(), SliceSettings::of(SectionRange { axis, range, step: 1 }))
    }

    /// The number of marked conflicts in each layer across an axis, once they have been counted.
    pub fn conflicts_by_layer(&self, axis: Axis) -> Option<&[u64]> {
        let counts = self.on_screen.as_ref()?.layer_conflicts.value.as_ref()?;
        Some(&counts[axis])
    }

    /// Lets the crosshair follow the cuts, the camera and the selection.
    pub fn update_crosshair(&mut self) {
        let scene = &self.scene;
        let cut_faces = Axis::ALL.map(|axis| {
            let clip = self.clip_editor.clip(scene, axis);
            (clip.kind != ClipKind::Off).then_some(clip.position)
        });
        let selected = scene.marked_cell();
        let eye = layout::camera_pose(&self.displayed_scene()).eye;
        let follows_camera = self.crosshair.follows_camera
            || (selected.is_none() && scene.clip_region().distance_to(eye) == 0.0 && self.camera_transition.is_none());
        let eye = follows_camera.then(|| eye.floor().as_ivec3().into());
        self.crosshair.follow(CrosshairTargets { extent: scene.extent(), cut_faces, eye, selected });

        if !self.sections().contains(&self.layout.section) {
            self.layout.section = SectionId::Across(Axis::Z);
        }
    }

    /// Steps the section that was last used: by `step` layers, or in that direction to the next layer with a conflict.
    pub fn step_section(&mut self, step: i32, to_conflict: bool) {
        let SectionId::Across(axis) = self.layout.section else {
            shift_plane(&mut self.scene, f64::from(-step));
            return;
        };
        let mut cell = self.crosshair.cell;
        let current = cell[axis];
        let all_layers = 0..self.scene.extent()[axis];
        let mut layers_ahead = (1..).map(|count| current + count * step).take_while(|layer| all_layers.contains(layer));
        if !to_conflict {
            cell[axis] = layers_ahead.next().unwrap_or(current);
        } else if let Some(counts) = self.conflicts_by_layer(axis) {
            match layers_ahead.find(|&layer| counts[layer as usize] > 0) {
                Some(layer) => cell[axis] = layer,
                None => {
                    let side = if step > 0 { "after" } else { "before" };
                    self.show_message(format!("No layer {side} {axis} = {current} has a conflict"));
                }
            }
        }
        self.crosshair.place(cell);
    }

    /// Cuts away what lies between the camera and the section across an axis.
    pub fn cut_at_crosshair(&mut self, axis: Axis) {
        let position = self.crosshair.cell[axis];
        let is_camera_beyond = layout::camera_pose(&self.scene).eye[axis] > f64::from(position) + 0.5;
        let kind = if is_camera_beyond { ClipKind::UpTo } else { ClipKind::From };
        self.clip_editor = ClipEditor::default();
        self.scene.cut.clip = Default::default();
        self.clip_editor.set(&mut self.scene, axis, AxisClip { kind, position });
    }

    /// Moves the crosshair to the next stranded patch, once the stranded cells have been found.
    pub fn go_to_stranded_patch(&mut self) {
        let Some(maze) = self.maze().filter(|maze| maze.stranded.get().is_some()) else { return };
        let Some(cell) = stranded_patch_after(&maze, self.crosshair.cell) else {
            self.show_message("This maze has no stranded patch");
            return;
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
