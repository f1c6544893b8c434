//! The past of the scene: undo and redo, and the recovery files that outlast the window.

mod autosave;
mod change_summary;
mod document;
mod recovering;
mod recovery;
mod undo;
mod undo_history;

pub use autosave::{Autosave, save_text};
pub use change_summary::change_summary;
pub use document::Document;
pub use recovery::{Effort, RecoveryFile};
pub use undo_history::{UndoGrouping, UndoHistory};
