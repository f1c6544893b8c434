//! The writers that are too long for a row of the table, and the helpers of those that are not.
//!
//! A writer returns a setting's value as TOML, or `None` if the setting does not apply to the scene. The helpers return
//! an `Option` too, so that a row can end with one.

use glam::DVec3;
use toml::Value;

use crate::analysis::RouteEnds;
use crate::axis::Axis;
use crate::maze::cell_text;
use crate::named::Named;
use crate::scene::Scene;
use crate::scene::cut::{Cutaway, range_texts};
use crate::scene::figure::{Annotation, Height, Length};
use crate::scene::thickness::Thickness;

/// A value as it would be typed after a flag.
pub fn flag_text(value: Value) -> String {
    match value {
        Value::String(text) => text,
        Value::Float(number) => number.to_string(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.into_iter().map(flag_text).collect::<Vec<_>>().join(","),
        other => other.to_string(),
    }
}

pub fn string(value: impl ToString) -> Option<Value> {
    Some(Value::String(value.to_string()))
}

/// The value, or the word "none".
pub fn or_none(value: Option<impl Into<Value>>) -> Option<Value> {
    match value {
        Some(value) => Some(value.into()),
        None => string("none"),
    }
}

/// The value as a string, or the word "auto".
pub fn or_auto(value: Option<impl ToString>) -> Option<Value> {
    match value {
        Some(value) => string(value),
        None => string("auto"),
    }
}

pub fn point(point: DVec3) -> Value {
    point.to_array().to_vec().into()
}

/// Pixels are written as an integer, and a physical length as a string with its unit.
pub fn length(length: Length) -> Option<Value> {
    match length {
        Length::Pixels(pixels) => Some(Value::Integer(pixels as i64)),
        Length::Physical(..) => string(length),
    }
}

pub fn cutaway(scene: &Scene) -> Option<Value> {
    match scene.cut.cutaway {
        Some(Cutaway::Box(ranges)) => Some(range_texts(ranges).into()),
        Some(Cutaway::Corner) => string("corner"),
        None => string("none"),
    }
}

pub fn slice_sections(scene: &Scene) -> Option<Value> {
    if !scene.is_slice() {
        return None;
    }
    let ranges: Vec<_> = scene.slices.at.iter().map(ToString::to_string).collect();
    string(ranges.join(","))
}

pub fn conflict_contexts(scene: &Scene) -> Option<Value> {
    let rules = scene.source.rules();
    let contexts: Vec<_> =
        scene.style.conflict_contexts.iter().map(|&context| rules.stencil().format_context(context)).collect();
    Some(contexts.into())
}

pub fn thickness(scene: &Scene) -> Option<Value> {
    match scene.style.thickness {
        Thickness::Auto => string(Thickness::Auto),
        Thickness::Fixed(thickness) => Some(thickness.into()),
    }
}

pub fn route(scene: &Scene) -> Option<Value> {
    match scene.style.route {
        Some(RouteEnds::Cells(cells)) => string(cells.map(cell_text).join(":")),
        Some(RouteEnds::Corners) => string("corners"),
        None => string("none"),
    }
}

pub fn height(scene: &Scene) -> Option<Value> {
    match scene.figure.height {
        Height::Auto => string("auto"),
        Height::Fit => string("fit"),
        Height::Fixed(height) => length(height),
    }
}

pub fn annotations(scene: &Scene) -> Option<Value> {
    let drawn = Annotation::ALL.iter().filter(|&&annotation| scene.figure.has(annotation));
    let names: Vec<_> = drawn.map(|annotation| annotation.name()).collect();
    Some(names.into())
}

pub fn sections_at(scene: &Scene) -> Option<Value> {
    let mut layers = Vec::new();
    for axis in Axis::ALL {
        if let Some(layer) = scene.figure.sections_at[axis] {
            layers.push(format!("{axis}={layer}"));
        }
    }
    Some(layers.into())
}
