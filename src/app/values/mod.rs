//! The self-contained types that the state is made of. None of them knows of `State` itself.

pub mod autosave;
mod change_summary;
mod clip_editor;
pub mod collision;
mod crosshair;
mod document;
mod exports;
pub mod flight;
mod job;
mod keycaps;
mod layout;
mod message;
mod playback;
mod question;
mod recovery;
mod request_scope;
mod trail;
mod undo_history;
mod video;

pub use change_summary::change_summary;
pub use clip_editor::{AxisClip, ClipEditor, ClipKind, CutawaySide, face_camera, plane_range, shift_plane};
pub use crosshair::{Arrangement, Crosshair, CrosshairTargets, SectionId};
pub use document::Document;
pub use exports::{DialogResult, Exports, FinishedExport, MeshSettings, SaveFormat, SaveRequest, ScreenshotTarget};
pub use flight::{Flight, FlightSettings, RADIANS_PER_POINT};
pub use job::{BackgroundValue, Job, Waker};
pub use keycaps::{Keycaps, LETTER_KEYS};
pub use layout::{Layout, Tab};
pub use message::{FailedJob, Message, MessageKind, format_count};
pub use playback::{Autopilot, CameraTransition, Playback};
pub use question::{Need, Question};
pub use recovery::{Effort, RecoveryFile};
pub use request_scope::RequestScope;
pub use trail::Trail;
pub use undo_history::{UndoGrouping, UndoHistory};
pub use video::{Preview, VideoSettings};
