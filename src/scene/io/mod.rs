//! Reads and writes scenes: as TOML, inside figures, and as the text of a setting.

mod composition_file;
mod embedded;
mod migrate;
mod open;
pub mod parse;
pub mod rule_file;
mod scene_file;
mod toml_document;
mod volume_section;
mod warnings;

pub use composition_file::{composition_to_ascii_toml, composition_to_toml};
pub use embedded::{PNG_KEYWORD, TIFF_PREFACE, escape_xml, xml_element};
#[cfg(test)]
pub use open::load_scene;
pub use open::{OpenedFile, open_file, open_file_without_volume};
pub use parse::{
    is_random, may_be_thousands, normalize_punctuation, note_on_seeds, parse_cell, parse_integer, parse_number,
    parse_seeds, parse_size, size_parts,
};
#[cfg(test)]
pub use rule_file::parse_rule_file;
pub use rule_file::{load_rules, rule_file_text, rules_as_text};
#[cfg(test)]
pub use scene_file::from_toml;
pub use scene_file::{from_toml_in, to_ascii_toml, to_toml};
pub use toml_document::check_fits;
#[cfg(test)]
pub use toml_document::read_text;
pub use volume_section::{scene_of_volume, with_relative_paths};
pub use warnings::{Warning, setting_warning};
