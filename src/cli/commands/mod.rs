//! Each command has a file, which declares its flags and runs it.

pub mod completions;
pub mod compose;
pub mod explain;
pub mod export;
pub mod info;
pub mod render;
pub mod search;
pub mod slice;
pub mod stats;
pub mod stream;
pub mod table;
pub mod tune;
pub mod view;
