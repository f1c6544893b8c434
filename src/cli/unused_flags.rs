//! Warns about a flag that changes nothing, or not what it seems to.

use clap::ArgMatches;

use super::flags::{is_given, output_path};
use super::terminal::note;
use crate::drawing::oblique_plane;
use crate::export::{DataFormat, FigureFormat, format_of};
use crate::named::Named;
use crate::scene::animation::Motion;
use crate::scene::{
    Annotation, Background, ColorMode, ConflictMode, Figure, Key, Length, Palette, Projection, SETTINGS, Scene,
    Section, Show,
};

/// What a command makes of a scene.
#[derive(Clone, Copy, PartialEq)]
pub enum SceneUse {
    View,
    Slice,
    Explanation,
    Data,
    Table,
}

/// Prints a note for each setting whose flag has no effect on this use of the scene.
pub fn warn_about_unused_flags(matches: &ArgMatches, scene: &Scene, usage: SceneUse) {
    warn_about_page(matches, &scene.figure);
    print_reasons(matches, |key| why_unused(key, scene, usage, matches));
}

/// Warns about a page that is only a few pixels wide, or that its palette has made white.
pub fn warn_about_page(matches: &ArgMatches, figure: &Figure) {
    let is_page =
        output_path(matches).is_some_and(|path| format_of(path).is_ok_and(|format| !FigureFormat::has_pixels(format)));
    if let Length::Pixels(width @ ..=200) = figure.width
        && is_page
        && is_given(matches, "width")
    {
        note(format_args!("a width with no unit is in pixels; for millimetres, write {width}mm"));
    }
    let asked_for = matches.try_get_one::<String>("background").ok().flatten().map(|text| Background::parse(text));
    if figure.palette == Palette::Grey && asked_for.is_some_and(|background| background.is_ok_and(Background::is_dark))
    {
        note("--background has no effect: the grey palette draws conflicts black, so a dark page becomes white");
    }
}

/// Warns about flags that apply only to raster faces. Only drawing a page shows whether `--faces auto` chooses vectors.
pub fn warn_about_raster_flags(matches: &ArgMatches) {
    let reason = "the faces are vectors; see --faces raster";
    print_reasons(matches, |key| matches!(key, Key::Samples | Key::Renderer).then_some(reason));
}

/// Warns about `--fps` for an animation that is written as numbered frames.
pub fn warn_about_unused_fps(matches: &ArgMatches, motion: Motion) {
    let sets_length = motion == Motion::Tour && !is_given(matches, "frames");
    if is_given(matches, "fps") && !sets_length {
        note("--fps has no effect: numbered frames hold no rate");
    }
}

/// Warns about `--adapter` for a command that will not use the GPU.
pub fn warn_about_unused_adapter(matches: &ArgMatches, command: &str) {
    let generator = matches.try_get_one::<String>("generator").ok().flatten();
    let generates_on_gpu = generator.is_some_and(|generator| generator.eq_ignore_ascii_case("gpu"));
    let uses_gpu = generates_on_gpu || matches!(command, "view" | "render" | "compose" | "info");
    if is_given(matches, "adapter") && !uses_gpu {
        note(format_args!("--adapter has no effect: {command} uses one only with --generator gpu"));
    }
}

/// Prints a note for each flag that the user typed and for which `why_unused` has a reason.
fn print_reasons(matches: &ArgMatches, why_unused: impl Fn(Key) -> Option<&'static str>) {
    // A scene that is saved keeps every setting for later.
    if is_given(matches, "save-scene") {
        return;
    }
    for key in SETTINGS.iter().map(|setting| setting.key) {
        let typed_prefix = ["", "no-"].into_iter().find(|prefix| is_given(matches, &format!("{prefix}{}", key.id())));
        if let Some(prefix) = typed_prefix
            && let Some(reason) = why_unused(key)
        {
            let verb = if key == Key::Annotate { "is partly without effect" } else { "has no effect" };
            note(format_args!("--{prefix}{} {verb}: {reason}", key.flag()));
        }
    }
}

/// The reason why a setting changes nothing in this use of the scene, if there is one.
fn why_unused(key: Key, scene: &Scene, usage: SceneUse, matches: &ArgMatches) -> Option<&'static str> {
    let path = output_path(matches);
    let has_colors = path.is_some_and(|path| matches!(format_of(path), Ok(DataFormat::Vox | DataFormat::Glb)));
    let is_only_drawn = matches!(key.setting().section, Section::Style | Section::Figure)
        && !matches!(key, Key::Ways | Key::ShowStranded);
    match (key, usage) {
        (
            Key::Size
            | Key::Seed
            | Key::Top
            | Key::Sides
            | Key::Edges
            | Key::Backtrack
            | Key::Repair
            | Key::Generator
            | Key::Invert,
            SceneUse::Table,
        ) => Some("the table is the same for every maze"),
        (_, SceneUse::Slice | SceneUse::Explanation) if is_only_drawn && path.is_none() => {
            Some("it applies to a drawing, with -o")
        }
        (Key::WallColor | Key::ConflictColor, SceneUse::Data) if !has_colors => {
            Some("only a .vox and a .glb have colours")
        }
        (_, SceneUse::Data | SceneUse::Table) => None,
        _ => why_unused_in_figure(key, scene, usage, matches),
    }
}

/// As [`why_unused`], for a view, a slice or an explanation.
fn why_unused_in_figure(key: Key, scene: &Scene, usage: SceneUse, matches: &ArgMatches) -> Option<&'static str> {
    let Scene { style, figure, .. } = scene;
    let has_pixels = output_path(matches).is_some_and(|path| format_of(path).map_or(true, FigureFormat::has_pixels));
    let has_no_text = usage == SceneUse::View && !figure.has_text() && !scene.has_inset();
    let motion = matches.try_get_one::<String>("animate").ok().flatten();
    let is_tour = motion.is_some_and(|name| Motion::from_name(name) == Ok(Motion::Tour));
    let reason = match (key, usage) {
        (Key::Thickness, _) if is_tour && scene.views.iter().all(|view| view.thickness.is_some()) => {
            "each view has its own"
        }
        (Key::Show, _) if is_tour && scene.views.iter().all(|view| view.show.is_some()) => "each view has its own",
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
        (Key::Inset, _) if style.select.is_none() => "no cell is selected; see --select",
        (Key::XrayDepth, _) if style.conflicts != ConflictMode::Xray => "it applies to --conflicts xray",
        (Key::Conflicts, SceneUse::Slice) if style.conflicts == ConflictMode::Xray => {
            "a section has nothing to see through"
        }
        (Key::Conflicts, _) if style.conflicts == ConflictMode::Off && style.show == Show::Conflicts => {
            "--show conflicts draws them as the solid cells"
        }
        (Key::ConflictColor | Key::ConflictContexts, _) if !style.marks_conflicts() => "conflicts are off",
        (Key::WallColor | Key::CutColor | Key::Color | Key::Thickness, _) if style.show == Show::Conflicts => {
            "only conflicts are shown"
        }
        (Key::WallColor | Key::CutColor | Key::ConflictColor, _) if figure.palette == Palette::Grey => {
            "the grey palette chooses the colours"
        }
        (Key::WallColor | Key::CutColor, _) if style.color != ColorMode::Plain => {
            "--color gives the cells their colours"
        }
        (Key::CutColor, _) if !scene.is_cut() && !is_given(matches, "animate") => "nothing is cut",
        (Key::Cues, _) if scene.camera.projection == Projection::Orthographic => "an orthographic view is never inside",
        (Key::Camera, _) if is_given(matches, "eye") && is_given(matches, "look-at") && is_given(matches, "fov") => {
            "--eye, --look-at and --fov place the camera"
        }
        (Key::Faces | Key::Text, _) if has_pixels => "it applies to a PDF or an SVG",
        (Key::TextColor | Key::Text | Key::Font, _) if has_no_text && style.show != Show::Conflicts => {
            "there is no text; see --annotate"
        }
        _ => return None,
    };
    Some(reason)
}
