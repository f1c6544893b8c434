//! Reads and writes a composed figure as TOML: its page, and then a `[[panel]]` that holds each scene.

use super::destination::Destination;
use super::finder::{Finder, PANEL_KEY};
use super::parse::{parse_integer, parse_switch};
use super::scene_file::{quote_in_ascii, quote_in_unicode, read_scene, scene_tables, section_toml, take_field};
use super::toml_document::{Document, Field, VERSION, value_text};
use crate::error::{Failure, Result, invalid, quoted};
use crate::maze::Provenance;
use crate::named::Named;
use crate::scene::composition::Composition;
use crate::scene::settings::{SETTINGS, Section};
use crate::scene::{Figure, Mosaic, Scene};

const LAYOUT_KEY: &str = "composition";

/// Reads a composed figure. Returns `None` if the text is a single scene.
pub fn composition_from_toml(text: &str, finder: &Finder<'_>) -> Result<Option<Composition>> {
    let document = Document::new(text);
    let table = document.parse()?;
    let mut sections = document.fields(&table)?;
    document.take_version(&mut sections)?;
    let Some(panels) = take_field(&mut sections, PANEL_KEY) else { return Ok(None) };
    let layout = take_field(&mut sections, LAYOUT_KEY);
    if let Some(other) = sections.iter().find(|section| section.key != Section::Figure.name()) {
        let keys = "a composed figure has [composition], [figure] and [[panel]]";
        return Err(document.error_at(other.start, format!("unknown key {}; {keys}", quoted(&other.key))));
    }

    let read_page =
        |defaults| Ok::<_, Failure>(read_scene(&document, sections.clone(), VERSION, defaults, finder, None)?.figure);
    // The page gives the panels their background, and the first panel gives the page its other defaults.
    let panel_figure = Figure { background: read_page(Figure::default())?.background, ..Figure::default() };
    let scenes = read_panels(&document, &panels, &panel_figure, finder)?;
    let mut composition = Composition::new(scenes.clone()).map_err(|error| document.error_at(panels.start, error))?;
    if !sections.is_empty() {
        composition.panels = scenes;
        // These two are automatic if they are left out.
        composition.figure = read_page(Figure { font_size: None, text_color: None, ..composition.figure })?;
    }
    if let Some(layout) = layout {
        read_layout(&mut composition, &document, &layout)?;
    }
    composition.check()?;
    Ok(Some(composition))
}

fn read_panels(document: &Document, field: &Field<'_>, figure: &Figure, finder: &Finder<'_>) -> Result<Vec<Scene>> {
    let not_a_table = || document.error_at(field.start, "each panel is a table that starts with [[panel]]");
    let panels = field.value.get_ref().as_array().ok_or_else(not_a_table)?;
    let mut scenes = Vec::new();
    // One more than the limit is enough for the error.
    for (index, panel) in panels.iter().take(Composition::MAX_PANELS + 1).enumerate() {
        let table = panel.get_ref().as_table().ok_or_else(not_a_table)?;
        scenes.push(read_scene(document, document.fields(table)?, VERSION, figure.clone(), finder, Some(index))?);
    }
    Ok(scenes)
}

fn read_layout(composition: &mut Composition, document: &Document, layout: &Field<'_>) -> Result<()> {
    let Some(table) = layout.value.get_ref().as_table() else {
        return Err(document.error_at(layout.start, "write [composition], with columns beneath"));
    };
    for field in document.fields(table)? {
        let mut read = || {
            let text = value_text(field.value.get_ref())?;
            match &*field.key {
                "columns" => composition.columns = parse_integer(&text)?,
                "layout" => composition.mosaic = Some(Mosaic::parse(&text)?),
                "link" => composition.is_linked = parse_switch(&text)?,
                "same_view" => composition.shares_view = parse_switch(&text)?,
                _ => return Err(invalid!("unknown key; [composition] has columns, layout, link and same_view")),
            }
            Ok(())
        };
        read().map_err(|error| document.error_at(field.start, format!("{}: {error}", field.key)))?;
    }
    Ok(())
}

/// Writes a composed figure.
pub fn composition_to_toml(composition: &Composition, destination: Destination<'_>) -> String {
    write_composition(composition, destination, quote_in_unicode)
}

/// As [`composition_to_toml`], for the places in a figure that take nothing but ASCII.
pub fn composition_to_ascii_toml(composition: &Composition, destination: Destination<'_>) -> String {
    write_composition(composition, destination, quote_in_ascii)
}

fn write_composition(composition: &Composition, destination: Destination<'_>, quote: fn(&str) -> String) -> String {
    let Composition { columns, mosaic, is_linked, shares_view, .. } = composition;
    let mut text = format!("version = {VERSION}\n\n[{LAYOUT_KEY}]\ncolumns = {columns}\n");
    text.extend(mosaic.as_ref().map(|mosaic| format!("layout = \"{mosaic}\"\n")));
    text += &format!("link = {is_linked}\nsame_view = {shares_view}\n");
    let page = destination.adapt(&Scene { figure: composition.figure.clone(), ..Scene::default() });
    let first_of_figure = SETTINGS.iter().position(|setting| setting.section == Section::Figure).unwrap_or_default();
    text += &section_toml(&page, &SETTINGS[first_of_figure..], quote);
    let mut embedded = std::collections::HashSet::new();
    for panel in &composition.panels {
        let mut panel = destination.adapt(panel);
        // The cells are stored once, and later panels name them by their checksum.
        if let Some(volume) = panel.source.volume_mut()
            && volume.origin.provenance != Provenance::Named
            && !embedded.insert(volume.checksum)
        {
            volume.origin.provenance = Provenance::Named;
        }
        text += &format!("\n[[{PANEL_KEY}]]\n");
        for line in scene_tables(&panel, quote).lines() {
            // Only the header of a table starts with a bracket, since no value takes more than one line.
            let name_start = line.len() - line.trim_start_matches('[').len();
            let (brackets, rest) = line.split_at(name_start);
            text += &if brackets.is_empty() { format!("{line}\n") } else { format!("{brackets}{PANEL_KEY}.{rest}\n") };
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::scene::tests::strategies::any_scene;
    use crate::testing::seeded;

    fn from_text(text: &str) -> Option<Composition> {
        composition_from_toml(text, &Finder::new(None, &Default::default(), &Default::default())).unwrap()
    }

    #[test]
    fn a_key_of_the_page_changes_only_itself_and_reaches_the_panels() {
        let read = |page: &str| {
            let text = format!("{page}\n[[panel]]\nfigure.palette = 'grey'\n[[panel]]\n");
            let mut read = from_text(&text).unwrap();
            read.apply(&[]).unwrap();
            read
        };
        let mut expected = read("");
        expected.apply(&[(crate::scene::Key::Background, "ivory")]).unwrap();
        assert_eq!(read("figure.background = 'ivory'"), expected);
    }

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn a_composition_survives_its_file(panels in prop::collection::vec(any_scene(), 1..5), columns in 1..4usize) {
            let mut composition = Composition { columns, is_linked: columns == 1, ..Composition::new(panels).unwrap() };
            composition.set_span(0, glam::USizeVec2::new(1, columns));
            for write in [composition_to_toml, composition_to_ascii_toml] {
                let text = write(&composition, Destination::SceneFile("a.toml".as_ref()));
                let read = from_text(&text);
                prop_assert_eq!(read.as_ref(), Some(&composition));
            }
        }
    }
}
