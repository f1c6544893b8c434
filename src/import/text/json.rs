//! Rewrites nested JSON lists as the rows of a text maze.

use serde_json::Value;

use crate::error::{Context, Result, bail, ensure};
use crate::memory;

/// Returns `None` if the text is not JSON. An object must have the maze as its only list of rows.
pub fn as_table(text: &str) -> Result<Option<String>> {
    const MEMORY_FACTOR: u64 = 40;
    if !text.trim_start().starts_with(['[', '{']) {
        return Ok(None);
    }
    memory::check_available(MEMORY_FACTOR * text.len() as u64, "reading it")?;
    let json: Value = serde_json::from_str(text).context("it starts with a bracket, but is not valid JSON")?;
    let mut maze = &json;
    if let Some(object) = json.as_object() {
        let lists: Vec<_> = object.values().filter(|value| value[0].is_array() || value[0].is_string()).collect();
        ensure!(lists.len() == 1, "it has {} lists that could be the maze; save that list alone", lists.len());
        maze = lists[0];
    }
    let is_row = |value: &Value| value.is_array() || value.as_str().is_some_and(|row| row.chars().count() > 1);
    let layers = if is_row(&maze[0][0]) { items(maze)? } else { std::slice::from_ref(maze) };
    let mut table = String::new();
    for layer in layers {
        for row in items(layer)? {
            match row {
                Value::String(row) => table += row,
                _ => table += &items(row)?.iter().map(field).collect::<Result<Vec<_>>>()?.join("\t"),
            }
            table.push('\n');
        }
        table.push('\n');
    }
    Ok(Some(table))
}

fn items(list: &Value) -> Result<&[Value]> {
    Ok(list.as_array().context("it is JSON, but not a list of rows or of layers")?)
}

fn field(cell: &Value) -> Result<String> {
    match cell {
        Value::String(symbol) => Ok(symbol.clone()),
        Value::Number(_) | Value::Bool(_) => Ok(cell.to_string()),
        _ => bail!("it is JSON, but its cells are not numbers, booleans or characters"),
    }
}
