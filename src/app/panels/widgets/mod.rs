//! The widgets that the panels share.
//!
//! Each kind of control has a look of its own: an action is a raised button, a choice is a row of segments in a sunken
//! track, a switch slides, and a value is typed or dragged in a sunken field. Those that take a setting's key show that
//! setting's help as a tooltip.

mod buttons;
mod choices;
mod fields;
mod labels;
mod pattern;

pub use buttons::{Button, save_buttons, unless_posing};
pub use choices::{Segment, choice, choice_among, segments, setting_switch, switch};
pub use fields::{
    Commit, Number, cell_numbers, color_field, color_picker, edit_text, lines_edit, number, numbers, slider, text_edit,
    text_field,
};
pub use labels::{advanced, closed_group, error_label, group, legend, legend_item, note, row};
pub use pattern::{Pattern, pattern_card};
