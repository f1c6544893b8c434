//! Reads and writes labels as TOML tables.

use super::toml_document::{Document, Field, value_text, verbatim_text};
use crate::error::{Result, quoted};
use crate::scene::Label;

pub const LABEL_KEY: &str = "label";

/// Each label of a list, as it would be typed after the flag, with its byte offset in the document.
pub fn read_labels(document: &Document, list: &Field<'_>) -> Result<Vec<(String, usize)>> {
    // A lone [label] is taken for [[label]].
    let tables = list.value.get_ref().as_array().map_or(std::slice::from_ref(list.value), |tables| &tables[..]);
    let mut labels = Vec::new();
    for table in tables {
        let start = table.span().start;
        let incomplete = || document.error_at(start, "each label is a table with a cell and a text");
        let [mut cell, mut text, mut offset] = [None, None, None];
        for field in document.fields(table.get_ref().as_table().ok_or_else(incomplete)?)? {
            let value = field.value.get_ref();
            let (slot, read) = match &*field.key {
                "cell" => (&mut cell, value_text(value)),
                "text" => (&mut text, verbatim_text(value)),
                "offset" => (&mut offset, value_text(value).map(|offset| format!("@{offset}"))),
                key => {
                    let cause = format!("unknown key {}; a label has cell, text and offset", quoted(key));
                    return Err(document.error_at(field.start, cause));
                }
            };
            *slot = Some(read.map_err(|error| document.error_at(field.start, format!("{} {error}", field.key)))?);
        }
        let (cell, text) = cell.zip(text).ok_or_else(incomplete)?;
        labels.push((format!("{cell}{}:{text}", offset.unwrap_or_default()), start));
    }
    Ok(labels)
}

/// The tables of labels, each under the header `[[path]]`.
pub fn labels_toml(labels: &[Label], path: &str, quote: impl Fn(&str) -> String) -> String {
    let table = |Label { cell, text, offset }: &Label| {
        let offset = offset.map(|offset| format!("offset = {:?}\n", offset.to_array())).unwrap_or_default();
        format!("\n[[{path}]]\ncell = {cell:?}\ntext = {}\n{offset}", quote(text))
    };
    labels.iter().map(table).collect()
}
