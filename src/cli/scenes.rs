//! The scene that the flags describe.

use std::path::PathBuf;

use clap::ArgMatches;

use super::flags::{is_given, last};
use super::terminal::{note, print_to_stderr};
use crate::error::{Context, Result, invalid, require};
use crate::scene::io::{is_random, load_rules, rules_as_text};
use crate::scene::{Annotation, Height, Key, Repeat, SETTINGS, Scene, Setting, io, layout};

/// The scene `base`, as the flags change it.
pub fn scene_from(matches: &ArgMatches, base: Scene) -> Result<Scene> {
    scene_with(matches, base, |_, _, _| {})
}

/// As [`scene_from`]. `adjust` may rewrite a flag's text; it sees the key, and the scene with the rules already chosen.
pub fn scene_with(matches: &ArgMatches, mut base: Scene, adjust: impl Fn(Key, &Scene, &mut String)) -> Result<Scene> {
    if let Some(name) = last::<String>(matches, "view") {
        let view = base.view(name).context("--view")?;
        if base.is_cut_outside(view) {
            note("a cut of this view lies outside this maze, so it applies only to a larger one");
        }
        base = base.with_view(view);
    }
    let mut changes = Vec::new();
    for (key, mut text) in flag_texts(matches)? {
        if key == Key::Rules {
            base = apply(&base, &[(Key::Rules, text)])?;
            continue;
        }
        adjust(key, &base, &mut text);
        if key == Key::SectionsAt {
            io::check_one_layer_each(&text).context("--at")?;
        }
        changes.push((key, text));
    }
    let mut scene = apply(&base, &changes)?;
    embed_cells_on_request(matches, &mut scene)?;
    if is_given(matches, "embed-cells") && !scene.source.is_imported() {
        note("--embed-cells has no effect: the recipe of a generated maze gives all its cells");
    }

    let is_changed = |key| changes.iter().any(|(changed, _)| *changed == key);
    if is_changed(Key::SectionsAt) && !is_changed(Key::Annotate) {
        scene.figure.annotate[Annotation::Sections as usize] = true;
    }
    // The camera of FILE was placed for another shape.
    let asks_to_fit = is_changed(Key::Height) && scene.figure.height == Height::Fit;
    if asks_to_fit && scene.camera.is_placed() && !is_changed(Key::Eye) {
        layout::fill_frame(&mut scene);
    }
    if needs_more_room(&base, &scene) {
        layout::fill_frame(&mut scene);
    }
    if changes.iter().any(|(key, text)| *key == Key::Seed && is_random(text)) {
        print_to_stderr(format_args!("seed {}", scene.setting_text(Key::Seed)));
    }
    Ok(scene)
}

/// Applies `--embed-cells`.
pub fn embed_cells_on_request(matches: &ArgMatches, scene: &mut Scene) -> Result<()> {
    if let Some(volume) = scene.source.volume().filter(|_| is_given(matches, "embed-cells")) {
        require!(
            io::can_be_embedded(volume),
            "--embed-cells: a figure holds at most 128³ cells, and {} has more; send that file with it",
            volume.origin.name
        );
        scene.figure.embeds_cells = true;
    }
    Ok(())
}

/// The setting and the text of each flag that the user typed.
pub fn flag_texts(matches: &ArgMatches) -> Result<Vec<(Key, String)>> {
    let mut texts = Vec::new();
    for setting in SETTINGS {
        texts.extend(texts_of(matches, setting)?.into_iter().map(|text| (setting.key, text)));
    }
    Ok(texts)
}

/// The texts of a setting's flag, if the command has that flag and the user typed it.
fn texts_of(matches: &ArgMatches, setting: &Setting) -> Result<Vec<String>> {
    let id = setting.key.id();
    if setting.is_switch() {
        let typed =
            [(id.clone(), "true"), (format!("no-{id}"), "false")].into_iter().find(|(id, _)| is_given(matches, id));
        return Ok(typed.into_iter().map(|(_, text)| text.into()).collect());
    }
    if setting.key == Key::Rules {
        return last::<PathBuf>(matches, "rules")
            .into_iter()
            .map(|path| Ok(rules_as_text(&load_rules(path)?)))
            .collect();
    }
    let Ok(Some(values)) = matches.try_get_many::<String>(&id) else { return Ok(Vec::new()) };
    let mut values: Vec<_> = values.cloned().collect();
    Ok(match setting.repeat {
        Repeat::Adds => vec![values.join(",")],
        Repeat::AddsOne => values,
        Repeat::Overrides | Repeat::Loses => values.pop().into_iter().collect(),
    })
}

/// Applies changes to a scene. An error names the flag that caused it.
pub fn apply(scene: &Scene, changes: &[(Key, String)]) -> Result<Scene> {
    let changes: Vec<_> = changes.iter().map(|(key, text)| (*key, text.as_str())).collect();
    let changed = scene.apply(&changes).map_err(|cause| invalid!("--{}: {}", cause.key.flag(), cause.error))?;
    Ok(changed)
}

/// Whether `scene` gains an inset or its first labels, and keeps a camera that framed the whole maze without them.
fn needs_more_room(base: &Scene, scene: &Scene) -> bool {
    let gains_inset = scene.has_inset() && !base.has_inset() && scene.figure.font_size.is_some();
    let gains_labels = base.labels.is_empty() && !scene.labels.is_empty();
    let keeps_saved_camera = base.camera.is_placed() && scene.camera == base.camera;
    (gains_inset || gains_labels)
        && !scene.is_slice()
        && keeps_saved_camera
        && layout::ViewTransform::of_figure(base).shows_all_of(&base.clip_region())
}
