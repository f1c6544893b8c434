//! A scene as TOML, on its own or inside a figure.

use std::path::Path;

use toml::de::DeValue;
use toml::{Table, Value};

use super::embedded::{XML_ELEMENT, escape_xml};
use super::parse::is_random;
use super::rule_file::{read_rules, rules_as_text};
use super::toml_document::{Document, Field, value_text};
use super::version_1::{as_version_1, needs_version_2, wall_color_of_version_1};
use super::volume_section::{VOLUME_KEY, read_volume_section, volume_toml};
use super::warnings::PLACED_FOR;
use crate::actionable::ActionableError;
use crate::error::{Error, Result, invalid, quoted};
use crate::maze::MazeSource;
use crate::named::Named;
use crate::progress::Progress;
use crate::rules::Group;
use crate::scene::Scene;
use crate::scene::named_view::{NamedView, check_views};
use crate::scene::settings::{Key, SETTINGS, Section, Setting};

const VIEW_KEY: &str = "view";
const NAME_KEY: &str = "name";

/// Each change is a key, its value, and where that stands in the document.
fn changed(scene: &Scene, document: &Document, changes: &[(Key, String, usize)]) -> Result<Scene> {
    let texts: Vec<_> = changes.iter().map(|(key, text, _)| (*key, text.as_str())).collect();
    scene.apply(&texts).map_err(|refusal| {
        let start = changes.iter().rfind(|(key, ..)| *key == refusal.key).map_or(0, |&(.., start)| start);
        document.error_at(start, format!("{}: {}", refusal.key.name(), refusal.error))
    })
}

fn is_of_views(setting: &Setting) -> bool {
    matches!(setting.section, Section::Camera | Section::Cut)
}

fn read_view(scene: &Scene, document: &Document, view: &toml::Spanned<DeValue<'_>>) -> Result<NamedView> {
    let table = view.get_ref().as_table();
    let table =
        table.ok_or_else(|| document.error_at(view.span().start, "each view is a table that starts with [[view]]"))?;
    let (mut name, mut changes) = (scene.unused_view_name(), Vec::new());
    for field in document.fields(table)? {
        let value = field.value.get_ref();
        if field.key == NAME_KEY {
            let text = value.as_str().map_or_else(|| value_text(value), |text| Ok(text.into()));
            name = text.map_err(|error| document.error_at(field.start, format!("name {error}")))?;
            continue;
        }
        let setting = Key::from_name(&field.key).ok().map(Key::setting).filter(|setting| is_of_views(setting));
        let unknown =
            || format!("unknown key {}; a view has a name, and the keys of [camera] and [cut]", quoted(&field.key));
        let setting = setting.ok_or_else(|| document.error_at(field.start, unknown()))?;
        changes.push((setting.key, field_text(document, setting, &field)?, field.start));
    }
    let blank = Scene { source: scene.source.clone(), ..Scene::default() };
    Ok(changed(&blank, document, &changes)?.as_view(&name))
}

fn field_text(document: &Document, setting: &Setting, field: &Field<'_>) -> Result<String> {
    match field.value.get_ref().as_table() {
        Some(table) if setting.key == Key::Rules => Ok(rules_as_text(&read_rules(document, document.fields(table)?)?)),
        _ if setting.key == Key::Seed && field.value.get_ref().as_str().is_some_and(is_random) => {
            Err(document
                .error_at(field.start, "a scene names one maze, so its seed cannot be random; use --seed random"))
        }
        _ => setting_text(setting, field.value.get_ref())
            .map_err(|error| document.error_at(field.start, format!("{} {error}", field.key))),
    }
}

/// A colour or a context keeps the digits that it was written with.
fn setting_text(setting: &Setting, value: &DeValue<'_>) -> Result<String> {
    match value {
        DeValue::Integer(number) if setting.value_name == "COLOR" && number.radix() == 16 => {
            Ok(format!("#{:0>6}", number.as_str()))
        }
        DeValue::Integer(number) if setting.key == Key::ConflictContexts && number.radix() == 2 => {
            Ok(number.as_str().into())
        }
        DeValue::Array(items) if setting.key == Key::ConflictContexts => {
            let texts = items.iter().map(|item| {
                Some(item.get_ref())
                    .filter(|item| !item.is_array())
                    .map_or_else(|| value_text(value), |item| setting_text(setting, item))
            });
            Ok(texts.collect::<Result<Vec<_>>>()?.join(","))
        }
        _ => value_text(value),
    }
}

fn unknown_key(document: &Document, field: &Field<'_>, section: Option<&str>) -> Error {
    let hint = match (Key::from_name(&field.key).ok().map(Key::setting), section) {
        (Some(setting), _) => format!("it belongs under [{}]", setting.section.name()),
        (None, Some(section)) => {
            let keys: Vec<_> =
                SETTINGS.iter().filter(|setting| setting.section.name() == section).map(|s| s.key.name()).collect();
            format!("[{section}] has {}", keys.join(", "))
        }
        (None, None) => "a scene has [maze], [camera], [cut], [style], [figure], [volume] and [[view]]".into(),
    };
    document.error_at(field.start, invalid!("unknown key {}; {hint}", quoted(&field.key)))
}

pub fn to_toml(scene: &Scene) -> String {
    toml_with(scene, |name| Value::from(name).to_string())
}

/// For the places in a figure that take nothing but ASCII.
pub fn to_ascii_toml(scene: &Scene) -> String {
    let is_plain = |symbol: char| matches!(symbol, ' '..='~') && !matches!(symbol, '"' | '\\');
    let spell = |symbol| if is_plain(symbol) { String::from(symbol) } else { format!("\\U{:08X}", u32::from(symbol)) };
    toml_with(scene, |name| format!("\"{}\"", name.chars().map(spell).collect::<String>()))
}

/// For the metadata of an SVG or a PDF.
pub fn to_xml(scene: &Scene) -> String {
    let text = escape_xml(&to_ascii_toml(scene));
    format!(r#"<{XML_ELEMENT} xmlns:entombed="urn:entombed:">{text}</{XML_ELEMENT}>"#)
}

fn toml_with(scene: &Scene, quote_name: impl Fn(&str) -> String) -> String {
    let older = as_version_1(scene).filter(|_| !needs_version_2(scene));
    let (version, scene) = older.as_ref().map_or((2, scene), |older| (1, older));
    let mut text = format!("version = {version}\n");
    for section in SETTINGS.chunk_by(|first, second| first.section == second.section) {
        let name = section[0].section.name();
        let values = section.iter().filter(|setting| version > 1 || !setting.key.is_from_version_2());
        let values = values.filter_map(|setting| Some((setting.key.name(), setting.value(scene)?)));
        let (tables, plain): (Vec<_>, Vec<_>) = values.partition(|(_, value)| value.is_table());
        text += &format!("\n[{name}]\n");
        if section[0].section == Section::Camera && scene.camera.is_placed() && !scene.source.is_imported() {
            text += &format!("{PLACED_FOR}{}\n", scene.grid().size_text());
        }
        text.extend(plain.iter().map(|(key, value)| format!("{key} = {value}\n")));
        for (key, value) in tables {
            let lines = value.as_table().into_iter().flat_map(Table::iter);
            text += &format!("\n[{name}.{key}]\n");
            text.extend(lines.map(|(key, value): (_, &Value)| format!("{key} = {value}\n")));
        }
    }
    text += &volume_toml(scene, &quote_name);
    for view in &scene.views {
        let seen = scene.with_view(view);
        let values = SETTINGS
            .iter()
            .filter(|setting| is_of_views(setting))
            .filter_map(|setting| Some((setting.key.name(), (setting.write)(&seen)?)));
        text += &format!("\n[[{VIEW_KEY}]]\n{NAME_KEY} = {}\n", quote_name(&view.name));
        text.extend(values.map(|(key, value)| format!("{key} = {value}\n")));
    }
    text
}

#[cfg(test)]
pub fn from_toml(text: &str) -> anyhow::Result<Scene> {
    from_toml_in(text, Path::new(""), &Progress::default())
}

/// The path of a volume starts from `folder`.
pub fn from_toml_in(text: &str, folder: &Path, progress: &Progress) -> anyhow::Result<Scene> {
    let document = Document::new(text);
    let table = document.parse()?;
    let mut sections = document.fields(&table)?;
    let version = document.take_version(&mut sections)?;

    if let Some(field) = sections.iter().find(|field| field.key == "context" || Group::from_name(&field.key).is_ok()) {
        return Err(ActionableError::RuleFileAsScene { line: document.line_at(field.start) }.into());
    }
    let [views, volume] = [VIEW_KEY, VOLUME_KEY]
        .map(|key| sections.iter().position(|section| section.key == key).map(|index| sections.remove(index)));
    let given = volume.map(|section| read_volume_section(&document, &section, folder, progress)).transpose()?;
    let blank = Scene { source: given.map_or_else(MazeSource::default, MazeSource::of_volume), ..Scene::default() };

    // A repair that names no version is the first one, whatever later releases add.
    let mut changes = Vec::from_iter(blank.source.recipe().map(|_| (Key::RepairVersion, "1".into(), 0)));
    changes.extend((version == 1).then(|| (Key::Cues, "off".into(), 0)));
    for section in &sections {
        let is_known = SETTINGS.iter().any(|setting| setting.section.name() == section.key);
        let table = section.value.get_ref().as_table().filter(|_| is_known);
        for field in document.fields(table.ok_or_else(|| unknown_key(&document, section, None))?)? {
            let setting = Key::from_name(&field.key)
                .ok()
                .map(Key::setting)
                .filter(|setting| setting.section.name() == section.key);
            let setting = setting.ok_or_else(|| unknown_key(&document, &field, Some(&section.key)))?;
            changes.push((setting.key, field_text(&document, setting, &field)?, field.start));
        }
    }
    let mut scene = changed(&blank, &document, &changes)?;
    if version == 1 {
        scene.style.wall_color = wall_color_of_version_1(&scene);
    }
    if let Some(Field { value, .. }) = views {
        // A lone [view] is taken for [[view]].
        for view in value.get_ref().as_array().map_or(std::slice::from_ref(value), |views| views) {
            scene.views.push(read_view(&scene, &document, view)?);
            check_views(&scene.views).map_err(|error| document.error_at(view.span().start, error))?;
        }
    }
    Ok(scene)
}
