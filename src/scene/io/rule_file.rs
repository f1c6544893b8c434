//! Reads and writes rules as TOML: in a file of their own, or inside a scene.

use std::path::Path;

use toml::de::DeValue;
use toml::{Table, Value};

use super::parse::{parse_integer, parse_list};
use crate::error::{Result, invalid, quoted};
use crate::import::open_for_reading;
use crate::maze::Rules;
use crate::named::Named;
use crate::rules::{Dimension, Group, Rule, RuleSet, Stencil};

use super::toml_document::{self, Document, Field, value_text};

const CONTEXT_KEY: &str = "context";

/// Reads what follows `--rules`: a name, the rules themselves as an inline table, or the path of a rule file.
pub fn load_rules(argument: &Path) -> Result<Rules> {
    let text = argument.to_string_lossy();
    let error = match parse_rules(text.trim()) {
        Ok(rules) => return Ok(rules),
        Err(error) => error,
    };
    let is_path = argument.exists() || (argument.extension().is_some() && !is_inline_table(&text));
    if !is_path {
        return Err(invalid!("--rules: {error}"));
    }
    let file = open_for_reading(argument)?;
    let contents = toml_document::read_text(file).map_err(|error| error.in_file(argument))?;
    parse_rule_file(&contents).map_err(|error| error.in_file(argument))
}

pub fn parse_rule_file(text: &str) -> Result<Rules> {
    let document = Document::new(text);
    let table = document.parse()?;
    read_rules(&document, document.fields(&table)?)
}

/// Reads a built-in name or an inline table.
pub fn parse_rules(text: &str) -> Result<Rules> {
    if is_inline_table(text) {
        return parse_inline_table(text);
    }
    text.parse().map_err(|_| {
        invalid!("{} is not paper-3d, paper-2d, tuned-3d, atari, atari-easy or a set of rules", quoted(text))
    })
}

fn is_inline_table(text: &str) -> bool {
    text.starts_with('{')
}

fn parse_inline_table(text: &str) -> Result<Rules> {
    let document = Document::new(&format!("rules = {text}"));
    let root = document.parse()?;
    let fields = match root.values().find_map(|value| value.get_ref().as_table()) {
        Some(table) => document.fields(table)?,
        None => Vec::new(),
    };
    read_rules(&document, fields)
}

/// Whether a key is one of those that make up a set of rules.
pub fn is_rule_key(key: &str) -> bool {
    key == CONTEXT_KEY || Group::from_name(key).is_ok()
}

/// Reads rules from the fields of a table: the context, and a list of rules for each group.
pub fn read_rules(document: &Document, mut fields: Vec<Field<'_>>) -> Result<Rules> {
    document.take_version(&mut fields)?;
    if let Some(unknown) = fields.iter().find(|field| !is_rule_key(&field.key)) {
        let cause = format!("unknown key {}; rules have context, {}", quoted(&unknown.key), Group::NAMES.join(", "));
        return Err(document.error_at(unknown.start, cause));
    }
    let Some(context) = fields.iter().find(|field| field.key == CONTEXT_KEY) else {
        return Err(invalid!("the rules need context = \"3d\", \"2d\" or a list of offsets"));
    };

    let mut set = RuleSet::empty(read_stencil(document, context)?);
    for field in &fields {
        let Ok(group) = Group::from_name(&field.key) else { continue };
        let items = match field.value.get_ref() {
            DeValue::Array(items) => &items[..],
            _ => std::slice::from_ref(field.value),
        };
        for item in items {
            add_rule(&mut set, group, item.get_ref()).map_err(|error| document.error_at(item.span().start, error))?;
        }
    }
    Ok(Rules::from_set(set))
}

fn add_rule(set: &mut RuleSet, group: Group, value: &DeValue<'_>) -> Result<()> {
    let text = value.as_str().ok_or_else(|| invalid!("a rule goes in quotes, as in \"*000* -> 1\""))?;
    let rule = Rule::parse(text, set.stencil())?;
    set.add(group, rule)
}

/// Reads the context: "2d" or "3d" for one of the paper's, or else a list of offsets.
fn read_stencil(document: &Document, field: &Field<'_>) -> Result<Stencil> {
    let DeValue::Array(items) = field.value.get_ref() else {
        let dimension = value_text(field.value.get_ref())
            .and_then(|text| Dimension::from_name(&text))
            .map_err(|error| document.error_at(field.start, format!("context {error}, or a list of [x, y, z]")))?;
        return Ok(Stencil::paper(dimension));
    };
    let mut offsets = Vec::new();
    for item in items {
        let at_item = |error| document.error_at(item.span().start, format!("context: {error}"));
        let text = value_text(item.get_ref()).map_err(at_item)?;
        offsets.push(parse_list(&text, "[x, y, z]", parse_integer).map_err(at_item)?);
        // The stencil is checked after each offset, so that an error names the line of the offset that causes it.
        Stencil::of_offsets(&offsets).map_err(at_item)?;
    }
    Stencil::of_offsets(&offsets).map_err(|error| document.error_at(field.start, error))
}

fn stencil_value(stencil: &Stencil) -> Value {
    if stencil.is_paper() {
        return stencil.dimension.name().into();
    }
    let offsets: Vec<_> = stencil.variables().iter().map(|variable| variable.offset.to_vec()).collect();
    offsets.into()
}

/// Rules as a TOML value: the name of built-in ones, or else a table.
pub fn rules_value(rules: &Rules) -> Value {
    let Rules::Custom(custom) = rules else { return rules.name().into() };
    let mut table = Table::from_iter([(CONTEXT_KEY.into(), stencil_value(custom.0.stencil()))]);
    for &group in Group::ALL {
        let texts: Vec<_> = custom.0.group(group).iter().map(Rule::to_string).collect();
        table.insert(group.name().into(), texts.into());
    }
    table.into()
}

/// Rules as the text of a setting.
pub fn rules_as_text(rules: &Rules) -> String {
    match rules_value(rules) {
        Value::String(name) => name,
        table => table.to_string(),
    }
}

/// A rule file with comments, as a starting point for one's own.
pub fn rule_file_text(set: &RuleSet) -> String {
    let dimension = set.stencil().dimension;
    let version = if set.stencil().is_paper() { 1 } else { 2 };
    let mut text = format!(
        "# Rules for entombed; use them with --rules FILE.\n\
         # A pattern lists {}: 1 is a wall, 0 is open, * is either. After the arrow comes the new cell.\n\
         version = {version}\n{CONTEXT_KEY} = {}\n",
        set.stencil().letters(),
        stencil_value(set.stencil())
    );
    for &group in Group::ALL {
        let rules: String = set.group(group).iter().map(|rule| format!("    \"{rule}\",\n")).collect();
        text += &format!("\n# In the paper: {}.\n{} = [\n{rules}]\n", group.purpose(dimension), group.name());
    }
    text
}
