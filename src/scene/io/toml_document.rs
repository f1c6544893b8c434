//! TOML as people really save it, with faults that name their line.

use std::io::Read;
use std::path::Path;

use anyhow::Context;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::parse::parse_whole;
use crate::error::{Error, Result, invalid, quoted, require};
use crate::import::{decode, with_plain_line_ends};

pub const MAX_BYTES: usize = 1 << 20;
/// A file is written as the oldest version that can hold it.
const NEWEST_VERSION: u32 = 2;

pub fn open(path: &Path) -> anyhow::Result<std::fs::File> {
    anyhow::ensure!(!path.is_dir(), "cannot read {}: it is a folder", path.display());
    std::fs::File::open(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Reads text up to the limit, in UTF-8, UTF-16 or Windows-1252.
pub fn read_text(source: impl Read) -> anyhow::Result<String> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    anyhow::ensure!(bytes.len() <= MAX_BYTES, "it is past the limit of 1 MiB for a scene or a rule file");
    let text = decode(&bytes);
    anyhow::ensure!(!text.trim_start_matches('\u{feff}').trim().is_empty(), "it is empty");
    anyhow::ensure!(!text.trim_end_matches('\0').contains('\0'), "it is not a text file");
    Ok(text)
}

pub struct Document {
    text: String,
}

/// One key of a table, with its value.
pub struct Field<'a> {
    /// In lower case, with underscores for hyphens.
    pub key: String,
    pub value: &'a Spanned<DeValue<'a>>,
    pub start: usize,
}

impl Document {
    /// Undoes what editors and word processors do to plain text.
    pub fn new(text: &str) -> Self {
        let text = with_plain_line_ends(text);
        // Where curly quotes are only within strings, they may be part of a name.
        Self { text: if DeTable::parse(&text).is_ok() { text } else { plain(&text) } }
    }

    /// The number of the line that a byte is in, from 1.
    pub fn line_at(&self, position: usize) -> usize {
        1 + self.text.bytes().take(position).filter(|&byte| byte == b'\n').count()
    }

    pub fn error_at(&self, position: usize, cause: impl std::fmt::Display) -> Error {
        invalid!("line {}: {cause}", self.line_at(position))
    }

    pub fn parse(&self) -> Result<DeTable<'_>> {
        let table = DeTable::parse(&self.text).map_err(|error| {
            let position = error.span().map_or(0, |span| span.start);
            let line_start =
                self.text.as_bytes()[..position.min(self.text.len())].iter().rposition(|&byte| byte == b'\n');
            let line = self.text[line_start.map_or(0, |index| index + 1)..].lines().next().unwrap_or_default();
            let is_bare_color = line.split_once('=').is_some_and(|(_, value)| value.trim_start().starts_with('#'));
            let cure = if is_bare_color { "; a colour goes in quotes, since # starts a comment" } else { "" };
            self.error_at(position, format!("{} in {}{cure}", error.message().trim(), quoted(line.trim())))
        })?;
        Ok(table.into_inner())
    }

    /// A table's fields in the order they are written.
    pub fn fields<'a>(&self, table: &'a DeTable<'a>) -> Result<Vec<Field<'a>>> {
        let field = |(key, value): (&Spanned<toml::de::DeString<'_>>, _)| Field {
            key: plain(key.get_ref()).trim().to_lowercase().replace('-', "_"),
            value,
            start: key.span().start,
        };
        let mut fields: Vec<_> = table.iter().map(field).collect();
        fields.sort_by_key(|field| field.start);
        let mut seen = std::collections::HashSet::new();
        match fields.iter().find(|field| !seen.insert(&field.key)) {
            Some(twin) => Err(self.error_at(twin.start, format!("key {} is given twice", quoted(&twin.key)))),
            None => Ok(fields),
        }
    }

    /// Takes out the version, refusing a newer one before any key that it may have brought is called unknown.
    pub fn take_version(&self, fields: &mut Vec<Field<'_>>) -> Result<u32> {
        let Some(index) = fields.iter().position(|field| field.key == "version") else { return Ok(1) };
        let field = fields.remove(index);
        let check = || {
            let version: u64 = parse_whole(&value_text(field.value.get_ref())?)?;
            require!(
                version <= NEWEST_VERSION.into(),
                "{version} is newer than this release reads ({NEWEST_VERSION}); update entombed"
            );
            require!(version > 0, "0 does not exist; the first is 1");
            Ok(version as u32)
        };
        check().map_err(|error: Error| self.error_at(field.start, format!("version {error}")))
    }
}

fn plain(text: &str) -> String {
    let symbols = text.chars().filter_map(|symbol| match symbol {
        '“' | '”' | '„' => Some('"'),
        '‘' | '’' => Some('\''),
        '\u{200b}' => None,
        _ if symbol != '\n' && symbol.is_whitespace() => Some(' '),
        _ => Some(symbol),
    });
    symbols.collect()
}

/// A value as it would be typed after a flag.
pub fn value_text(value: &DeValue<'_>) -> Result<String> {
    match value {
        DeValue::String(text) => Ok(plain(text)),
        DeValue::Integer(number) => Ok(i128::from_str_radix(number.as_str(), number.radix())
            .map_or_else(|_| number.to_string(), |number| number.to_string())),
        DeValue::Float(number) => Ok(number.as_str().strip_suffix(".0").unwrap_or(number.as_str()).to_string()),
        DeValue::Boolean(switch) => Ok(switch.to_string()),
        DeValue::Array(items) => {
            require!(!items.iter().any(|item| item.get_ref().is_array()), "cannot be a list of lists");
            Ok(items.iter().map(|item| value_text(item.get_ref())).collect::<Result<Vec<_>>>()?.join(","))
        }
        other => Err(invalid!("cannot be a {}", other.type_str())),
    }
}
