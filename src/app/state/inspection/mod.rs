//! Looking into the maze: the selected cell, the cuts and the sections.

mod clip_editor;
mod crosshair;
mod sections;
mod selection;

pub use clip_editor::{AxisClip, ClipEditor, ClipKind, CutawaySide, face_camera, plane_range, shift_plane};
pub use crosshair::{Arrangement, Crosshair, CrosshairTargets, SectionId};
