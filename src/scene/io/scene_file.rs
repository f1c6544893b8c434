//! Reads and writes a scene as TOML, on its own or inside a figure.
//!
//! The keys come from the table of settings. Reading turns each value into the text that would follow its flag, so
//! that files and flags go through the same parsers.

use toml::de::DeValue;
use toml::{Spanned, Table, Value};

use super::destination::Destination;
use super::finder::Finder;
use super::label_table::{LABEL_KEY, labels_toml, read_labels};
use super::migrate;
use super::parse::{is_random, parse_number, parse_switch};
use super::rule_file::{is_rule_key, read_rules, rules_as_text};
use super::toml_document::{Document, Field, VERSION, value_text, verbatim_text};
use super::volume_section::{StoredVolume, VOLUME_KEY, volume_toml};
use super::warnings::PLACED_FOR;
use crate::error::{Cause, Context, Failure, Result, quoted};
use crate::maze::{MAX_SIDE, MazeSource, Recipe};
use crate::named::Named;
use crate::scene::settings::{Key, SETTINGS, Section, Setting};
use crate::scene::views::{VIEW_KEYS, check_seconds, check_views};
use crate::scene::{Composition, Figure, NamedView, Scene};

const VIEW_KEY: &str = "view";
const NAME_KEY: &str = "name";
const SECONDS_KEY: &str = "seconds";
const PAUSE_KEY: &str = "pause";
/// This marks a view whose cuts lie outside the maze on purpose, where they would otherwise be a mistake.
const OUTSIDE_KEY: &str = "from_larger_maze";

/// Reads a scene.
pub fn from_toml_in(text: &str, finder: &Finder<'_>) -> Result<Scene> {
    let document = Document::new(text);
    let table = document.parse()?;
    let mut sections = document.fields(&table)?;
    let version = document.take_version(&mut sections)?;
    read_scene(&document, sections, version, Figure::default(), finder, None)
}

/// Reads a scene from its tables. `figure` holds where they are silent, and `panel` is its index if it is one.
pub(super) fn read_scene(
    document: &Document,
    mut sections: Vec<Field<'_>>,
    version: u32,
    figure: Figure,
    finder: &Finder<'_>,
    panel: Option<usize>,
) -> Result<Scene> {
    if let Some(field) = sections.iter().find(|field| is_rule_key(&field.key)) {
        let failure = document.error_at(field.start, "this looks like a rule file");
        return Err(failure.with_cause(Cause::RuleFileAsScene).flag_hint("give it after --rules"));
    }

    let views = take_field(&mut sections, VIEW_KEY);
    let source = match take_field(&mut sections, VOLUME_KEY) {
        Some(section) => {
            let stored = StoredVolume { version, ..StoredVolume::read(document, &section)? };
            let volume = finder.volume(&stored, panel);
            MazeSource::of_volume(match panel {
                Some(index) => volume.with_context(|| format!("panel {}", Composition::letter(index)))?,
                None => volume?,
            })
        }
        None => MazeSource::default(),
    };
    let mut changes = implied_changes(&source);
    if let Some(labels) = take_field(&mut sections, LABEL_KEY) {
        changes.extend(label_changes(document, &labels)?);
    }
    for section in &sections {
        changes.extend(read_section(document, section)?);
    }
    // A font that is missing here is no error, as it would be after a flag.
    let font = changes.extract_if(.., |change| change.key == Key::Font).last();
    let blank = Scene { source, style: migrate::default_style(version), figure, ..Scene::default() };
    let mut scene = scene_with_changes(blank, document, &changes)?;
    if let Some(change) = font {
        scene.figure.font = finder.font(&change.text, scene.figure.font.checksum.take());
    }
    migrate::upgrade(&mut scene, version);
    if let Some(views) = views {
        read_views(&mut scene, document, views.value)?;
    }
    Ok(scene)
}

#[cfg(test)]
pub fn from_toml(text: &str) -> Result<Scene> {
    from_toml_in(text, &Finder::new(None, &Default::default(), &Default::default()))
}

pub(super) fn take_field<'a>(fields: &mut Vec<Field<'a>>, key: &str) -> Option<Field<'a>> {
    let index = fields.iter().position(|field| field.key == key)?;
    Some(fields.remove(index))
}

/// One setting that a file gives.
struct Change {
    key: Key,
    /// The value, as it would be typed after the flag.
    text: String,
    /// The byte offset of the key in the document.
    start: usize,
}

/// A method that names no version is the first one, whatever later releases add.
fn implied_changes(source: &MazeSource) -> Vec<Change> {
    if source.is_imported() {
        return Vec::new();
    }
    [Key::BacktrackVersion, Key::RepairVersion].map(|key| Change { key, text: "1".into(), start: 0 }).into()
}

fn label_changes(document: &Document, list: &Field<'_>) -> Result<Vec<Change>> {
    let texts = [("none".into(), list.start)].into_iter().chain(read_labels(document, list)?);
    Ok(texts.map(|(text, start)| Change { key: Key::Label, text, start }).collect())
}

/// Applies changes to a scene. An error names the line that caused it.
fn scene_with_changes(blank: Scene, document: &Document, changes: &[Change]) -> Result<Scene> {
    let texts: Vec<_> = changes.iter().map(|change| (change.key, change.text.as_str())).collect();
    blank.apply(&texts).map_err(|failure| {
        let start = changes.iter().rfind(|change| change.key == failure.key).map_or(0, |change| change.start);
        document.error_at(start, format!("{}: {}", failure.key.name(), failure.error))
    })
}

fn read_section(document: &Document, section: &Field<'_>) -> Result<Vec<Change>> {
    let table = match section.value.get_ref().as_table() {
        Some(table) if Section::NAMES.contains(&section.key.as_str()) => table,
        _ => return Err(unknown_key(document, section, None)),
    };
    let mut changes = Vec::new();
    for field in document.fields(table)? {
        match setting_of(&field) {
            Some(setting) if setting.section.name() == section.key => {
                changes.push(read_change(document, setting, &field)?)
            }
            _ => return Err(unknown_key(document, &field, Some(&section.key))),
        }
    }
    Ok(changes)
}

fn read_views(scene: &mut Scene, document: &Document, value: &Spanned<DeValue<'_>>) -> Result<()> {
    let views = match value.get_ref().as_array() {
        Some(views) => &views[..],
        // A lone [view] is taken for [[view]].
        None => std::slice::from_ref(value),
    };
    for view in views {
        let named_view = read_view(scene, document, view)?;
        scene.views_mut().push(named_view);
        check_views(&scene.views).map_err(|error| document.error_at(view.span().start, error))?;
    }
    Ok(())
}

fn read_view(scene: &Scene, document: &Document, view: &Spanned<DeValue<'_>>) -> Result<NamedView> {
    let Some(table) = view.get_ref().as_table() else {
        return Err(document.error_at(view.span().start, "each view is a table that starts with [[view]]"));
    };
    let mut name = scene.unused_view_name();
    let [mut seconds, mut pause] = [None; 2];
    let mut source = scene.source.clone();
    let mut changes = Vec::new();
    for field in document.fields(table)? {
        if field.key == NAME_KEY {
            name = verbatim_text(field.value.get_ref())
                .map_err(|error| document.error_at(field.start, format!("name {error}")))?;
        } else if field.key == SECONDS_KEY || field.key == PAUSE_KEY {
            let number = value_text(field.value.get_ref()).and_then(|text| parse_number(text.trim_end_matches('s')));
            let error_here = |error| document.error_at(field.start, format!("{}: {error}", field.key));
            *(if field.key == PAUSE_KEY { &mut pause } else { &mut seconds }) =
                Some(number.and_then(check_seconds).map_err(error_here)?);
        } else if field.key == LABEL_KEY {
            changes.extend(label_changes(document, &field)?);
        } else if field.key == OUTSIDE_KEY {
            let switch = value_text(field.value.get_ref()).and_then(|text| parse_switch(&text));
            if switch.map_err(|error| document.error_at(field.start, format!("{OUTSIDE_KEY}: {error}")))? {
                source = MazeSource::Generated(Recipe { size: [MAX_SIDE; 3], ..Recipe::default() });
            }
        } else if let Some(setting) = setting_of(&field)
            && is_view_setting(setting)
        {
            changes.push(read_change(document, setting, &field)?);
        } else {
            let keys = "a name, the keys of [camera] and [cut], show, thickness, select, isolate, cursor, title, label, seconds and pause";
            let cause = format!("unknown key {}; a view has {keys}", quoted(&field.key));
            return Err(document.error_at(field.start, cause));
        }
    }
    let has = |key| changes.iter().any(|change| change.key == key);
    // The cell camera may look at the scene's own selection.
    let mut blank = Scene { source, ..Scene::default() };
    blank.style.select = scene.style.select;
    let viewed = scene_with_changes(blank, document, &changes)?;
    let settings = VIEW_KEYS.map(|key| has(key).then(|| viewed.setting_text(key)));
    let labels = has(Key::Label).then(|| viewed.labels.clone());
    Ok(NamedView { settings, labels, seconds, pause, ..viewed.as_view(&name) })
}

fn is_view_setting(setting: &Setting) -> bool {
    matches!(setting.section, Section::Camera | Section::Cut) || VIEW_KEYS.contains(&setting.key)
}

fn setting_of(field: &Field<'_>) -> Option<&'static Setting> {
    Key::from_name(&field.key).ok().map(Key::setting)
}

fn read_change(document: &Document, setting: &Setting, field: &Field<'_>) -> Result<Change> {
    let value = field.value.get_ref();
    if setting.key == Key::Seed && value.as_str().is_some_and(is_random) {
        let cause = "a scene names one maze, so its seed cannot be random; use --seed random";
        return Err(document.error_at(field.start, cause));
    }
    let text = match value.as_table() {
        Some(table) if setting.key == Key::Rules => rules_as_text(&read_rules(document, document.fields(table)?)?),
        _ => setting_text(setting, value)
            .map_err(|error| document.error_at(field.start, format!("{} {error}", field.key)))?,
    };
    Ok(Change { key: setting.key, text: migrate::setting_text(setting.key, text), start: field.start })
}

/// As [`value_text`], except that a hexadecimal colour or a binary context keeps the digits that it was written with.
fn setting_text(setting: &Setting, value: &DeValue<'_>) -> Result<String> {
    let is_color = setting.value_name == "COLOR";
    let is_contexts = setting.key == Key::ConflictContexts;
    match value {
        _ if setting.key.is_verbatim() => verbatim_text(value),
        DeValue::Integer(number) if is_color && number.radix() == 16 => Ok(format!("#{:0>6}", number.as_str())),
        DeValue::Integer(number) if is_contexts && number.radix() == 2 => Ok(number.as_str().into()),
        DeValue::Array(items) if is_contexts => {
            let mut texts = Vec::new();
            for item in items {
                if item.get_ref().is_array() {
                    // This gives the error for a list of lists.
                    return value_text(value);
                }
                texts.push(setting_text(setting, item.get_ref())?);
            }
            Ok(texts.join(","))
        }
        _ => value_text(value),
    }
}

/// The error for a key that does not belong in `section`, or at the top level if that is `None`.
fn unknown_key(document: &Document, field: &Field<'_>, section: Option<&str>) -> Failure {
    let hint = match (setting_of(field), section) {
        (Some(setting), _) => format!("it belongs under [{}]", setting.section.name()),
        (None, Some(section)) => {
            let settings = SETTINGS.iter().filter(|setting| setting.section.name() == section);
            let keys: Vec<_> = settings.map(|setting| setting.key.name()).collect();
            format!("[{section}] has {}", keys.join(", "))
        }
        (None, None) => {
            "a scene has [maze], [camera], [cut], [style], [figure], [volume], [[label]] and [[view]]".into()
        }
    };
    document.error_at(field.start, format!("unknown key {}; {hint}", quoted(&field.key)))
}

/// Writes a scene.
pub fn to_toml(scene: &Scene, destination: Destination<'_>) -> String {
    write_scene(&destination.adapt(scene), quote_in_unicode)
}

pub(super) fn quote_in_unicode(text: &str) -> String {
    quote_on_one_line(text, |symbol| !symbol.is_control())
}

/// As [`to_toml`], for the places in a figure that take nothing but ASCII.
pub fn to_ascii_toml(scene: &Scene, destination: Destination<'_>) -> String {
    write_scene(&destination.adapt(scene), quote_in_ascii)
}

/// A TOML string in which everything but printable ASCII is escaped.
pub(super) fn quote_in_ascii(text: &str) -> String {
    quote_on_one_line(text, |symbol| matches!(symbol, ' '..='~'))
}

fn quote_on_one_line(text: &str, is_plain: fn(char) -> bool) -> String {
    let escape = |symbol| match symbol {
        '"' | '\\' => format!("\\{symbol}"),
        '\n' => "\\n".into(),
        _ if is_plain(symbol) => symbol.into(),
        _ => format!("\\U{:08X}", u32::from(symbol)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// `quote` makes a TOML string of a name, a title or a path, which are the only texts that may not be ASCII.
fn write_scene(scene: &Scene, quote: impl Fn(&str) -> String) -> String {
    format!("version = {VERSION}\n{}", scene_tables(scene, quote))
}

/// Writes all of a scene but its version.
pub(super) fn scene_tables(scene: &Scene, quote: impl Fn(&str) -> String) -> String {
    let mut text = String::new();
    for settings in SETTINGS.chunk_by(|first, second| first.section == second.section) {
        text += &section_toml(scene, settings, &quote);
    }
    text.extend(scene.source.volume().map(|volume| volume_toml(volume, &quote)));
    text += &labels_toml(&scene.labels, LABEL_KEY, &quote);
    for view in scene.views.iter() {
        text += &view_toml(scene, view, &quote);
    }
    text
}

/// Writes one section, given all of its settings.
pub(super) fn section_toml(scene: &Scene, settings: &[Setting], quote: impl Fn(&str) -> String) -> String {
    let section = settings[0].section;
    let mut text = format!("\n[{}]\n", section.name());
    if section == Section::Camera && scene.camera.is_placed() && !scene.source.is_imported() {
        text += &format!("{PLACED_FOR}{}\n", scene.grid().size_text());
    }
    // Subtables must come after all the plain keys.
    let mut subtables = String::new();
    for setting in settings {
        let key = setting.key.name();
        match setting.value(scene) {
            Some(Value::Table(table)) => subtables += &subtable_toml(section, key, &table),
            Some(value) => text += &setting_line(setting, value, &quote),
            None => {}
        }
    }
    text + &subtables
}

fn setting_line(setting: &Setting, value: Value, quote: impl Fn(&str) -> String) -> String {
    let key = setting.key.name();
    match value {
        Value::String(text) if setting.key.is_verbatim() => format!("{key} = {}\n", quote(&text)),
        _ => format!("{key} = {value}\n"),
    }
}

fn subtable_toml(section: Section, name: &str, table: &Table) -> String {
    let mut text = format!("\n[{}.{name}]\n", section.name());
    for (key, value) in table {
        text += &format!("{key} = {value}\n");
    }
    text
}

fn view_toml(scene: &Scene, view: &NamedView, quote: impl Fn(&str) -> String) -> String {
    let mut viewed = scene.clone();
    view.apply_to(&mut viewed);
    let mut text = format!("\n[[{VIEW_KEY}]]\n{NAME_KEY} = {}\n", quote(&view.name));
    let is_written = |setting: &&Setting| {
        matches!(setting.section, Section::Camera | Section::Cut) || view.setting(setting.key).is_some()
    };
    for setting in SETTINGS.iter().filter(is_written) {
        text.extend((setting.write)(&viewed).map(|value| setting_line(setting, value, &quote)));
    }
    if scene.is_cut_outside(view) {
        text += &format!("{OUTSIDE_KEY} = true\n");
    }
    for (key, seconds) in [(SECONDS_KEY, view.seconds), (PAUSE_KEY, view.pause)] {
        text.extend(seconds.map(|seconds| format!("{key} = {}\n", Value::from(seconds))));
    }
    match view.labels.as_deref() {
        Some([]) => text + &format!("{LABEL_KEY} = []\n"),
        labels => text + &labels_toml(labels.unwrap_or_default(), &format!("{VIEW_KEY}.{LABEL_KEY}"), quote),
    }
}
