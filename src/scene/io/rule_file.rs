//! Rules as TOML: in a file of their own, or inside a scene.

use std::path::Path;

use toml::de::DeValue;
use toml::{Table, Value};

use super::parse::{parse_list, parse_whole};
use super::toml_document;
use super::toml_document::{Document, Field, value_text};
use crate::actionable::in_file;
use crate::error::{Result, invalid, quoted};
use crate::maze::Rules;
use crate::named::Named;
use crate::rules::{Dimension, Group, Rule, RuleSet, Stencil};

const CONTEXT_KEY: &str = "context";

/// Reads what follows `--rules`: a name, the rules themselves as an inline table, or the path of a rule file.
pub fn load_rules(argument: &Path) -> anyhow::Result<Rules> {
    match parse_rules(argument.to_string_lossy().trim()) {
        Err(_) if argument.exists() || argument.extension().is_some() && !is_inline(&argument.to_string_lossy()) => {
            let text =
                toml_document::read_text(toml_document::open(argument)?).map_err(|error| in_file(argument, error))?;
            parse_rule_file(&text).map_err(|error| in_file(argument, error))
        }
        named => Ok(named.map_err(|error| invalid!("--rules: {error}"))?),
    }
}

fn is_inline(text: &str) -> bool {
    text.starts_with('{')
}

pub fn parse_rule_file(text: &str) -> Result<Rules> {
    let document = Document::new(text);
    read_rules(&document, document.fields(&document.parse()?)?)
}

/// Reads a built-in name or an inline table.
pub fn parse_rules(text: &str) -> Result<Rules> {
    if is_inline(text) {
        let document = Document::new(&format!("rules = {text}"));
        let outer = document.parse()?;
        let table = outer.values().find_map(|value| value.get_ref().as_table());
        return read_rules(&document, table.map_or(Ok(Vec::new()), |table| document.fields(table))?);
    }
    let built_in = Rules::BUILT_IN.into_iter().find(|rules| rules.name().eq_ignore_ascii_case(&text.replace('_', "-")));
    built_in.ok_or_else(|| invalid!("{} is not paper-3d, paper-2d, atari, atari-easy or a set of rules", quoted(text)))
}

pub fn read_rules(document: &Document, mut fields: Vec<Field<'_>>) -> Result<Rules> {
    document.take_version(&mut fields)?;
    let group_of = |field: &Field<'_>| Group::from_name(&field.key).ok();
    if let Some(stray) = fields.iter().find(|field| field.key != CONTEXT_KEY && group_of(field).is_none()) {
        let cause = format!("unknown key {}; rules have context, {}", quoted(&stray.key), Group::NAMES.join(", "));
        return Err(document.error_at(stray.start, cause));
    }
    let context = fields.iter().find(|field| field.key == CONTEXT_KEY);
    let context = context.ok_or_else(|| invalid!("the rules need context = \"3d\", \"2d\" or a list of offsets"))?;
    let mut set = RuleSet::empty(read_stencil(document, context)?);

    for (field, group) in fields.iter().filter_map(|field| Some((field, group_of(field)?))) {
        let items = match field.value.get_ref() {
            DeValue::Array(items) => items.iter().collect(),
            _ => vec![field.value],
        };
        for item in items {
            let text = item.get_ref().as_str().ok_or_else(|| invalid!("a rule goes in quotes, as in \"*000* -> 1\""));
            let added = text.and_then(|text| Rule::parse(text, set.stencil())).and_then(|rule| set.add(group, rule));
            added.map_err(|error| document.error_at(item.span().start, error))?;
        }
    }
    Ok(Rules::from_set(set))
}

fn read_stencil(document: &Document, field: &Field<'_>) -> Result<Stencil> {
    let DeValue::Array(items) = field.value.get_ref() else {
        let dimension = value_text(field.value.get_ref()).and_then(|text| Dimension::from_name(&text));
        return dimension
            .map(Stencil::paper)
            .map_err(|error| document.error_at(field.start, format!("context {error}, or a list of [x, y, z]")));
    };
    // One more at a time, so that a fault has the line of the offset that brings it.
    let mut offsets = Vec::new();
    for item in items {
        let offset = value_text(item.get_ref()).and_then(|text| parse_list(&text, "[x, y, z]", parse_whole));
        let added = offset.and_then(|offset| {
            offsets.push(offset);
            Stencil::of_offsets(&offsets)
        });
        added.map_err(|error| document.error_at(item.span().start, format!("context: {error}")))?;
    }
    Stencil::of_offsets(&offsets).map_err(|error| document.error_at(field.start, error))
}

fn stencil_value(stencil: &Stencil) -> Value {
    if stencil.is_paper() {
        return stencil.dimension.name().into();
    }
    Vec::from_iter(stencil.variables().iter().map(|variable| variable.offset.to_vec())).into()
}

pub fn rules_value(rules: &Rules) -> Value {
    let Rules::Custom(custom) = rules else { return rules.name().into() };
    let mut table = Table::from_iter([(CONTEXT_KEY.into(), stencil_value(custom.0.stencil()))]);
    for &group in Group::ALL {
        table.insert(group.name().into(), Vec::from_iter(custom.0.group(group).iter().map(Rule::to_string)).into());
    }
    table.into()
}

/// Rules as the text of a setting.
pub fn rules_as_text(rules: &Rules) -> String {
    let value = rules_value(rules);
    value.as_str().map_or_else(|| value.to_string(), str::to_string)
}

/// A rule file with comments, as a starting point for one's own.
pub fn rule_file_text(set: &RuleSet) -> String {
    let dimension = set.stencil().dimension;
    let mut text = format!(
        "# Rules for entombed; use them with --rules FILE.\n\
         # A pattern lists {}: 1 is a wall, 0 is open, * is either. After the arrow comes the new cell.\n\
         version = {}\n{CONTEXT_KEY} = {}\n",
        set.stencil().letters(),
        2 - u8::from(set.stencil().is_paper()),
        stencil_value(set.stencil())
    );
    for &group in Group::ALL {
        let rules: String = set.group(group).iter().map(|rule| format!("    \"{rule}\",\n")).collect();
        text += &format!("\n# In the paper: {}.\n{} = [\n{rules}]\n", group.purpose(dimension), group.name());
    }
    text
}
