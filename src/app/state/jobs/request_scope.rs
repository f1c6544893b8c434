//! How much of the scene changes when a new maze arrives.

use std::sync::Arc;

use crate::app::state::Document;

/// How much of a requested scene is taken over once its maze has been generated.
#[derive(Clone, Debug)]
pub enum RequestScope {
    /// Only the maze's source and the generator are taken, so the user can go on changing the rest meanwhile.
    MazeOnly,
    /// The scene on screen is replaced, as when a file is opened or a change of maze is undone.
    WholeScene(Arc<Document>),
}
