//! A lenient TOML reader, which copes with what editors and word processors do to text. Its errors name their line.

use std::collections::HashSet;
use std::io::Read;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::parse::parse_integer;
use crate::error::{Failure, Result, ensure, invalid, quoted, require};
use crate::import::{decode, with_plain_line_ends};

/// The size limit of a scene or a rule file. It leaves room for a volume in each of many panels, and stays below what
/// readers of SVG take in one element.
pub const MAX_BYTES: usize = 8 << 20;
/// The version of the format that scenes are written in.
pub const VERSION: u32 = 4;

/// Reads text up to the limit.
pub fn read_text(source: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() <= MAX_BYTES, "it is past the limit of 8 MiB for a scene or a rule file");
    let text = decode(&bytes)?.into_owned();
    ensure!(!text.trim().is_empty(), "it is empty");
    Ok(text)
}

/// Fails if text that is about to be saved could not be read back.
pub fn check_fits(text: &str) -> Result<()> {
    require!(text.len() <= MAX_BYTES, "its scenes are past the limit of 8 MiB; use fewer panels");
    Ok(())
}

/// The text of a TOML file, which is kept so that errors can name their line.
pub struct Document {
    text: String,
}

/// One key of a table, with its value.
#[derive(Clone)]
pub struct Field<'a> {
    /// The key in lower case, with underscores for hyphens.
    pub key: String,
    pub value: &'a Spanned<DeValue<'a>>,
    /// The byte offset of the key in the document.
    pub start: usize,
}

impl Document {
    /// Undoes what editors and word processors do to plain text.
    pub fn new(text: &str) -> Self {
        let text = with_plain_line_ends(text).into_owned();
        // Where curly quotes are only within strings, they may be part of a name.
        Self { text: if DeTable::parse(&text).is_ok() { text } else { straighten_quotes_and_spaces(&text) } }
    }

    /// The number of the line that a byte is in, from 1.
    pub fn line_at(&self, position: usize) -> usize {
        1 + self.text.bytes().take(position).filter(|&byte| byte == b'\n').count()
    }

    pub fn error_at(&self, position: usize, cause: impl std::fmt::Display) -> Failure {
        invalid!("line {}: {cause}", self.line_at(position))
    }

    pub fn parse(&self) -> Result<DeTable<'_>> {
        DeTable::parse(&self.text).map(Spanned::into_inner).map_err(|error| self.syntax_error(&error))
    }

    /// Describes a syntax error, quoting its line.
    fn syntax_error(&self, error: &toml::de::Error) -> Failure {
        let position = error.span().map_or(0, |span| span.start);
        let before = &self.text.as_bytes()[..position.min(self.text.len())];
        let line_start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        let line = self.text[line_start..].lines().next().unwrap_or_default();
        let is_bare_color = line.split_once('=').is_some_and(|(_, value)| value.trim_start().starts_with('#'));
        let hint = if is_bare_color { "; a colour goes in quotes, since # starts a comment" } else { "" };
        self.error_at(position, format!("{} in {}{hint}", error.message().trim(), quoted(line.trim())))
    }

    /// A table's fields in the order they are written. Two keys that differ only in spelling are an error.
    pub fn fields<'a>(&self, table: &'a DeTable<'a>) -> Result<Vec<Field<'a>>> {
        let to_field = |(key, value): (&Spanned<DeString<'_>>, _)| Field {
            key: straighten_quotes_and_spaces(key.get_ref()).trim().to_lowercase().replace('-', "_"),
            value,
            start: key.span().start,
        };
        let mut fields: Vec<_> = table.iter().map(to_field).collect();
        fields.sort_by_key(|field| field.start);
        let mut seen = HashSet::new();
        for field in &fields {
            if !seen.insert(&field.key) {
                return Err(self.error_at(field.start, format!("key {} is given twice", quoted(&field.key))));
            }
        }
        Ok(fields)
    }

    /// Removes the version from the fields and returns it. A file without one is of version 1.
    ///
    /// Call this first, so that a newer file is refused for its version, and not for a key that is unknown here.
    pub fn take_version(&self, fields: &mut Vec<Field<'_>>) -> Result<u32> {
        let Some(index) = fields.iter().position(|field| field.key == "version") else { return Ok(1) };
        let field = fields.remove(index);
        read_version(field.value.get_ref()).map_err(|error| self.error_at(field.start, format!("version {error}")))
    }
}

fn read_version(value: &DeValue<'_>) -> Result<u32> {
    let version: u64 = parse_integer(&value_text(value)?)?;
    require!(version <= VERSION.into(), "{version} is newer than this release reads ({VERSION}); update entombed");
    require!(version > 0, "0 does not exist; the first is 1");
    Ok(version as u32)
}

/// Replaces curly quotes and unusual spaces by their ASCII forms.
fn straighten_quotes_and_spaces(text: &str) -> String {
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
        DeValue::String(text) => Ok(straighten_quotes_and_spaces(text)),
        DeValue::Integer(number) => match i128::from_str_radix(number.as_str(), number.radix()) {
            Ok(integer) => Ok(integer.to_string()),
            Err(_) => Ok(number.to_string()),
        },
        DeValue::Float(number) => Ok(number.as_str().strip_suffix(".0").unwrap_or(number.as_str()).to_string()),
        DeValue::Boolean(switch) => Ok(switch.to_string()),
        DeValue::Array(items) => {
            require!(!items.iter().any(|item| item.get_ref().is_array()), "cannot be a list of lists");
            let texts = items.iter().map(|item| value_text(item.get_ref())).collect::<Result<Vec<_>>>()?;
            Ok(texts.join(","))
        }
        other => Err(invalid!("cannot be a {}", other.type_str())),
    }
}

/// As [`value_text`], but a string stays exactly as it is, as a name or a path must.
pub fn verbatim_text(value: &DeValue<'_>) -> Result<String> {
    match value.as_str() {
        Some(text) => Ok(text.into()),
        None => value_text(value),
    }
}
