//! Lays out a figure: its size, the room for its text, and the camera pose that fills the rest.

mod caption;
mod framing;
mod legend;
mod view_transform;

pub use caption::{caption, plane_text};
pub use framing::{
    CURSOR_FORWARD, INSET_SCALE, camera_pose, cursor_pose, figure_pixels, figure_size, fill_frame, framing_pose,
    height_per_width, maze_centre, resolve_camera, resolve_cutaway, resolve_defaults, section_layers, thickness,
    viewport_size,
};
pub use legend::{
    LINE_PITCH, LegendEntry, caption_lines, check_text_fits, footer_height, footer_lines, legend_entries, legend_lines,
    title_lines, wrap_legend,
};
pub use view_transform::{ViewTransform, eye_inside};
