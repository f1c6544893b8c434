//! Checks drawings against plain definitions: sections by sampling the maze, faces by ray casting, and text by its
//! rectangles.

mod sections;
mod text;
mod view;
