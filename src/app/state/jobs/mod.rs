//! Work in the background: new mazes, what is computed from them, and the messages that report on it.

mod background;
mod generating;
mod job;
mod message;
mod messages;
mod on_screen;
mod request_scope;
mod search;
mod searching;

pub use job::{BackgroundValue, Job, Waker};
pub use message::{FailedJob, Message, MessageKind, format_count};
pub use on_screen::{ConflictSearch, CpuMaze, MazeOnScreen, WaySearch};
pub use request_scope::RequestScope;
pub use search::Search;
