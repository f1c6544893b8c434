//! A scene as TOML, on its own or inside a figure.

use std::path::Path;

use toml::{Table, Value};

use super::document::{self, Document, Field, value_text};
use super::embedded::{XML_ELEMENT, escaped, scene_text};
use super::rule_file::{read_rules, rules_as_text};
use super::{Annotation, Height, Key, Length, NamedView, Rgb, SETTINGS, Scene, Setting, Show, Style, Unit, is_random};
use crate::error::{Error, Result, invalid, quoted};
use crate::named::Named;

pub const RULE_FILE_HINT: &str = "this looks like a rule file, which goes after --rules";
const VIEW_KEY: &str = "view";
const NAME_KEY: &str = "name";

impl Scene {
    pub fn to_toml(&self) -> String {
        self.toml_with(|name| Value::from(name).to_string())
    }

    /// For the places in a figure that take nothing but ASCII.
    pub fn to_ascii_toml(&self) -> String {
        let is_plain = |symbol: char| matches!(symbol, ' '..='~') && !matches!(symbol, '"' | '\\');
        let spell =
            |symbol| if is_plain(symbol) { String::from(symbol) } else { format!("\\U{:08X}", u32::from(symbol)) };
        self.toml_with(|name| format!("\"{}\"", name.chars().map(spell).collect::<String>()))
    }

    /// For the metadata of an SVG or a PDF.
    pub fn to_xml(&self) -> String {
        let text = escaped(&self.to_ascii_toml());
        format!(r#"<{XML_ELEMENT} xmlns:entombed="urn:entombed:">{text}</{XML_ELEMENT}>"#)
    }

    fn toml_with(&self, quote_name: impl Fn(&str) -> String) -> String {
        let older = self.as_version_1().filter(|_| !self.needs_version_2());
        let (version, scene) = older.as_ref().map_or((2, self), |older| (1, older));
        let mut text = format!("version = {version}\n");
        for section in SETTINGS.chunk_by(|first, second| first.section == second.section) {
            let name = section[0].section;
            let values = section.iter().filter(|setting| version > 1 || !setting.key.is_new());
            let values = values.filter_map(|setting| Some((setting.key.name(), (setting.write)(scene)?)));
            let (tables, plain): (Vec<_>, Vec<_>) = values.partition(|(_, value)| value.is_table());
            text += &format!("\n[{name}]\n");
            text.extend(plain.iter().map(|(key, value)| format!("{key} = {value}\n")));
            for (key, value) in tables {
                let lines = value.as_table().into_iter().flat_map(Table::iter);
                text += &format!("\n[{name}.{key}]\n");
                text.extend(lines.map(|(key, value): (_, &Value)| format!("{key} = {value}\n")));
            }
        }
        for view in &self.views {
            let seen = self.seen_from(view);
            let values = SETTINGS
                .iter()
                .filter(|setting| is_of_views(setting))
                .filter_map(|setting| Some((setting.key.name(), (setting.write)(&seen)?)));
            text += &format!("\n[[{VIEW_KEY}]]\n{NAME_KEY} = {}\n", quote_name(&view.name));
            text.extend(values.map(|(key, value)| format!("{key} = {value}\n")));
        }
        text
    }

    pub fn from_toml(text: &str) -> Result<Self> {
        let document = Document::new(text);
        let table = document.parse()?;
        let mut sections = document.fields(&table)?;
        let version = document.take_version(&mut sections)?;

        let views = sections.iter().position(|section| section.key == VIEW_KEY).map(|index| sections.remove(index));

        // A repair that names no version is the first one, whatever later releases add.
        let mut changes = vec![(Key::RepairVersion, "1".into(), 0)];
        changes.extend((version == 1).then(|| (Key::Cues, "off".into(), 0)));
        for section in &sections {
            let is_known = SETTINGS.iter().any(|setting| setting.section == section.key);
            let table = section.value.get_ref().as_table().filter(|_| is_known);
            for field in document.fields(table.ok_or_else(|| unknown_key(&document, section, None))?)? {
                let setting =
                    Key::from_name(&field.key).ok().map(Key::setting).filter(|setting| setting.section == section.key);
                let setting = setting.ok_or_else(|| unknown_key(&document, &field, Some(&section.key)))?;
                changes.push((setting.key, field_text(&document, setting, &field)?, field.start));
            }
        }
        let mut scene = changed(&Self::default(), &document, &changes)?;
        if version == 1 {
            scene.style.wall_color = scene.wall_color_of_version_1();
        }
        if let Some(Field { value, .. }) = views {
            // A lone [view] is taken for [[view]].
            for view in value.get_ref().as_array().map_or(std::slice::from_ref(value), |views| views) {
                scene.views.push(read_view(&scene, &document, view)?);
                super::named_view::check_views(&scene.views)
                    .map_err(|error| document.fault(view.span().start, error))?;
            }
        }
        Ok(scene)
    }

    fn needs_version_2(&self) -> bool {
        let (mut oldest, figure) = (Self::default(), &self.figure);
        oldest.style.cues = false;
        let is_new_and_used = |setting: &Setting| {
            setting.key.is_new() && (setting.write)(self).is_some_and(|value| Some(value) != (setting.write)(&oldest))
        };
        let is_in_points = |length| matches!(length, Some(Length::Physical(_, Unit::Point)));
        SETTINGS.iter().any(is_new_and_used)
            || !self.views.is_empty()
            || self.recipe.is_wide()
            || figure.has(Annotation::Sections)
            || figure.height == Height::Fit
            || [Some(figure.width), figure.height.fixed()].into_iter().any(is_in_points)
    }

    /// Version 1 has no `auto`: it holds the colour that was used, whether the user chose it or not. One that `auto` would
    /// give is taken as not chosen. Its paths have the colour of its walls.
    fn wall_color_of_version_1(&self) -> Option<Rgb> {
        let usual = Style::usual_wall_color(&self.recipe);
        let is_slice = self.cut.at.is_some();
        let automatic = if is_slice { self.figure.background.ink() } else { usual };
        // A slice took the usual colour for a choice only if entombed had saved it.
        let is_unchosen = |color: &Rgb| *color == usual && !(is_slice && self.camera.eye.is_some());
        let used = self.style.wall_color.filter(|color| !is_unchosen(color)).unwrap_or(automatic);
        Some(used).filter(|&used| used != automatic || self.style.show == Show::Paths)
    }

    /// This scene with its walls' colour spelt out, if version 1 reads that back as it is now.
    fn as_version_1(&self) -> Option<Self> {
        let mut older = self.clone();
        older.style.wall_color = Some(self.solid_color());
        (older.wall_color_of_version_1() == self.style.wall_color).then_some(older)
    }

    /// Reads a scene file, or the scene inside a figure. The contents tell which, not the name.
    pub fn load(path: &Path) -> anyhow::Result<Self> {
        let text = scene_text(document::open(path)?, path);
        text.and_then(|text| Ok(Self::from_toml(&text)?)).map_err(|error| document::in_file(path, error))
    }
}

/// Each change is a key, its value, and where that stands in the document.
fn changed(scene: &Scene, document: &Document, changes: &[(Key, String, usize)]) -> Result<Scene> {
    let texts: Vec<_> = changes.iter().map(|(key, text, _)| (*key, text.as_str())).collect();
    scene.apply(&texts).map_err(|refusal| {
        let start = changes.iter().rfind(|(key, ..)| *key == refusal.key).map_or(0, |&(.., start)| start);
        document.fault(start, format!("{}: {}", refusal.key.name(), refusal.error))
    })
}

fn is_of_views(setting: &Setting) -> bool {
    matches!(setting.section, "camera" | "cut")
}

fn read_view(scene: &Scene, document: &Document, view: &toml::Spanned<toml::de::DeValue<'_>>) -> Result<NamedView> {
    let table = view.get_ref().as_table();
    let table =
        table.ok_or_else(|| document.fault(view.span().start, "each view is a table that starts with [[view]]"))?;
    let (mut name, mut changes) = (scene.unused_view_name(), Vec::new());
    for field in document.fields(table)? {
        let value = field.value.get_ref();
        if field.key == NAME_KEY {
            let text = value.as_str().map_or_else(|| value_text(value), |text| Ok(text.into()));
            name = text.map_err(|error| document.fault(field.start, format!("name {error}")))?;
            continue;
        }
        let setting = Key::from_name(&field.key).ok().map(Key::setting).filter(|setting| is_of_views(setting));
        let unknown =
            || format!("unknown key {}; a view has a name, and the keys of [camera] and [cut]", quoted(&field.key));
        let setting = setting.ok_or_else(|| document.fault(field.start, unknown()))?;
        changes.push((setting.key, field_text(document, setting, &field)?, field.start));
    }
    let blank = Scene { recipe: scene.recipe.clone(), ..Scene::default() };
    Ok(changed(&blank, document, &changes)?.as_view(&name))
}

fn field_text(document: &Document, setting: &Setting, field: &Field<'_>) -> Result<String> {
    match field.value.get_ref().as_table() {
        Some(table) if setting.key == Key::Rules => Ok(rules_as_text(&read_rules(document, document.fields(table)?)?)),
        _ if setting.key == Key::Seed && field.value.get_ref().as_str().is_some_and(is_random) => {
            Err(document.fault(field.start, "a scene names one maze, so its seed cannot be random; use --seed random"))
        }
        _ => value_text(field.value.get_ref())
            .map_err(|error| document.fault(field.start, format!("{} {error}", field.key))),
    }
}

fn unknown_key(document: &Document, field: &Field<'_>, section: Option<&str>) -> Error {
    let hint = match (Key::from_name(&field.key).ok().map(Key::setting), section) {
        (Some(setting), _) => format!("it belongs under [{}]", setting.section),
        (None, Some(section)) => {
            let keys: Vec<_> =
                SETTINGS.iter().filter(|setting| setting.section == section).map(|s| s.key.name()).collect();
            format!("[{section}] has {}", keys.join(", "))
        }
        (None, None) if field.key == "context" => RULE_FILE_HINT.into(),
        (None, None) => "a scene has [maze], [camera], [cut], [style], [figure] and [[view]]".into(),
    };
    document.fault(field.start, invalid!("unknown key {}; {hint}", quoted(&field.key)))
}
