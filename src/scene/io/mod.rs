//! Reads and writes scenes: as TOML, inside figures, and as the text of a setting.

mod composition_file;
mod destination;
mod embedded;
mod finder;
mod label_table;
pub mod migrate;
mod open;
pub mod parse;
pub mod rule_file;
mod scene_file;
mod toml_document;
mod volume_scene;
mod volume_section;
mod warnings;

pub use super::content::Content;
pub use composition_file::{composition_to_ascii_toml, composition_to_toml};
pub use destination::{Destination, check_can_be_reopened, is_same_file};
pub use embedded::{PNG_KEYWORD, TIFF_PREFACE, escape_xml, xml_element};
pub use finder::{NeededVolumes, OpenOptions};
#[cfg(test)]
pub use open::load_scene;
pub use open::{OpenedFile, open_file};
pub use parse::{
    check_commas_separate, check_one_layer_each, is_random, may_be_thousands, normalize_punctuation, note_on_seeds,
    optional, parse_cell, parse_integer, parse_number, parse_seeds, parse_size, size_parts,
};
#[cfg(test)]
pub use rule_file::parse_rule_file;
pub use rule_file::{load_rules, rule_file_text, rules_as_text};
#[cfg(test)]
pub use scene_file::from_toml;
pub use scene_file::{to_ascii_toml, to_toml};
pub use toml_document::{check_fits, read_text};
pub use volume_scene::scene_of_volume;
pub use volume_section::{can_be_embedded, parse_pixels_per_cell};
pub use warnings::Warning;
