//! Says so when a flag was given and changes nothing, or not what it seems to.

use clap::ArgMatches;

use super::flags::{is_given, output_path};
use super::terminal::note;
use crate::drawing::oblique_plane;
use crate::export::{DataFormat, FigureFormat, format_of};
use crate::scene::animation::Motion;
use crate::scene::{Annotation, ColorMode, ConflictMode, Key, Length, Projection, SETTINGS, Scene, Section, Show};

/// What a command makes of a scene.
#[derive(Clone, Copy, PartialEq)]
pub enum SceneUse {
    View,
    Slice,
    Explanation,
    Data,
    Table,
}

/// Why a setting changes nothing in this use of the scene, if it does not.
fn reason(key: Key, scene: &Scene, usage: SceneUse, matches: &ArgMatches) -> Option<&'static str> {
    let (style, figure, path) = (&scene.style, &scene.figure, output_path(matches));
    let has_pixels = path.is_some_and(|path| format_of(path).map_or(true, FigureFormat::has_pixels));
    let has_colors = path.is_some_and(|path| matches!(format_of(path), Ok(DataFormat::Vox | DataFormat::Glb)));
    let is_drawn = matches!(key.setting().section, Section::Style | Section::Figure)
        && !matches!(key, Key::Ways | Key::ShowStranded);
    let has_no_lettering = usage == SceneUse::View && !figure.has_annotations() && style.select.is_none();
    let kept = scene.clip_region();
    let is_whole =
        kept.cells.cell_count() == scene.grid().cell_count() && kept.plane.is_none() && kept.growth_limit.is_none();
    Some(match (key, usage) {
        (
            Key::Size | Key::Seed | Key::Top | Key::Sides | Key::Edges | Key::Repair | Key::Generator | Key::Invert,
            SceneUse::Table,
        ) => "the table is the same for every maze",
        (_, SceneUse::Slice | SceneUse::Explanation) if is_drawn && path.is_none() => {
            "it applies to a drawing, with -o"
        }
        (Key::WallColor | Key::ConflictColor, SceneUse::Data) if !has_colors => "only a .vox and a .glb have colours",
        (_, SceneUse::Data | SceneUse::Table) => return None,
        (Key::Ways | Key::Ghost, SceneUse::View) if !figure.has(Annotation::Sections) => {
            "it applies to sections, which `entombed slice` draws"
        }
        (Key::Ways | Key::Ghost, _) if oblique_plane(scene).is_some() => {
            "an oblique section has no layer before or after"
        }
        (Key::Annotate, SceneUse::Slice) if figure.has(Annotation::Sections) => "sections are drawn beside a 3D view",
        (Key::Annotate, SceneUse::Explanation) if !figure.has_only(Annotation::Caption) => {
            "an explanation takes only a caption"
        }
        (Key::SectionsAt, _) if !figure.has(Annotation::Sections) => "it places the sections of --annotate sections",
        (Key::XrayDepth, _) if style.conflicts != ConflictMode::Xray => "it applies to --conflicts xray",
        (Key::Conflicts, SceneUse::Slice) if style.conflicts == ConflictMode::Xray => {
            "a section has nothing to see through"
        }
        (Key::ConflictColor | Key::ConflictContexts, _) if !style.marks_conflicts() => "conflicts are off",
        (Key::WallColor | Key::CutColor | Key::Color, _) if style.show == Show::Conflicts => "only conflicts are shown",
        (Key::WallColor | Key::CutColor, _) if style.color != ColorMode::Plain => {
            "--color gives the cells their colours"
        }
        (Key::CutColor, _) if is_whole && !is_given(matches, "animate") => "nothing is cut",
        (Key::Cues, _) if scene.camera.projection == Projection::Orthographic => "an orthographic view is never inside",
        (Key::Camera, _) if is_given(matches, "eye") && is_given(matches, "look-at") && is_given(matches, "fov") => {
            "--eye, --look-at and --fov place the camera"
        }
        (Key::Faces | Key::Text, _) if has_pixels => "it applies to a PDF or an SVG",
        (Key::TextColor | Key::Text, _) if has_no_lettering && style.show != Show::Conflicts => {
            "there is no text; see --annotate"
        }
        _ => return None,
    })
}

pub fn warn_about_unused_flags(matches: &ArgMatches, scene: &Scene, usage: SceneUse) {
    let is_page =
        output_path(matches).is_some_and(|path| format_of(path).is_ok_and(|format| !FigureFormat::has_pixels(format)));
    if let Length::Pixels(width @ ..=200) = scene.figure.width
        && is_page
        && is_given(matches, "width")
    {
        note(format_args!("a width with no unit is in pixels; for millimetres, write {width}mm"));
    }
    tell_reasons(matches, |key| reason(key, scene, usage, matches));
}

/// Only drawing a page shows whether `--faces auto` chooses vectors.
pub fn warn_about_raster_flags(matches: &ArgMatches) {
    let reason = "the faces are vectors; see --faces raster";
    tell_reasons(matches, |key| matches!(key, Key::Samples | Key::Renderer).then_some(reason));
}

pub fn warn_about_unused_fps(matches: &ArgMatches, motion: Motion) {
    let sets_length = motion == Motion::Tour && !is_given(matches, "frames");
    if is_given(matches, "fps") && !sets_length {
        note("--fps has no effect: numbered frames hold no rate");
    }
}

fn tell_reasons(matches: &ArgMatches, reason: impl Fn(Key) -> Option<&'static str>) {
    // A scene that is saved keeps every setting for later.
    if is_given(matches, "save-scene") {
        return;
    }
    for key in SETTINGS.iter().map(|setting| setting.key) {
        let spelling = ["", "no-"].into_iter().find(|prefix| is_given(matches, &format!("{prefix}{}", key.id())));
        if let Some((prefix, reason)) = spelling.and_then(|prefix| Some((prefix, reason(key)?))) {
            let verb = if key == Key::Annotate { "is partly without effect" } else { "has no effect" };
            note(format_args!("--{prefix}{} {verb}: {reason}", key.flag()));
        }
    }
}
