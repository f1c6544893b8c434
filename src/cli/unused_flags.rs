//! Warns about a flag that changes nothing, or not what it seems to.

use clap::ArgMatches;

use super::flags::{is_given, last, output_path};
use super::terminal::note;
use crate::export::{DataFormat, FigureFormat, format_of};
use crate::named::Named;
use crate::scene::animation::Motion;
use crate::scene::{Background, Figure, Key, Length, Palette, Product, Repeat, SETTINGS, Scene, Usage};

/// Prints a note for each setting whose flag has no effect on this product of the scene.
pub fn warn_about_unused_flags(matches: &ArgMatches, scene: &Scene, product: Product) {
    warn_about_page(matches, &scene.figure);
    let path = output_path(matches);
    let motion = last::<String>(matches, "animate");
    let usage = Usage {
        scene,
        product,
        has_file: path.is_some(),
        is_page: is_page(matches),
        has_colors: path.is_some_and(|path| matches!(format_of(path), Ok(DataFormat::Vox | DataFormat::Glb))),
        is_animated: motion.is_some(),
        is_tour: motion.is_some_and(|name| Motion::from_name(name) == Ok(Motion::Tour)),
    };
    print_reasons(matches, |key| key.setting().why_unused(&usage));
}

fn is_page(matches: &ArgMatches) -> bool {
    output_path(matches).is_some_and(|path| format_of(path).is_ok_and(|format| !FigureFormat::has_pixels(format)))
}

/// Warns about a page that is only a few pixels wide, or that its palette has made white.
pub fn warn_about_page(matches: &ArgMatches, figure: &Figure) {
    if let Length::Pixels(width @ ..=200) = figure.width
        && is_page(matches)
        && is_given(matches, "width")
    {
        note(format_args!("a width with no unit is in pixels; for millimetres, write {width}mm"));
    }
    let asked_for = last::<String>(matches, "background").map(|text| Background::parse(text));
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
    let generator = last::<String>(matches, "generator");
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

/// Prints a note for each flag that is repeated as if each value counted, when only the last does.
pub fn warn_about_repeated_flags(matches: &ArgMatches) {
    let settings = SETTINGS.iter().filter(|setting| setting.repeat == Repeat::Loses).map(|setting| setting.key.name());
    for flag in settings.chain(["view", "animate", "field", "seeds", "output"]) {
        let Ok(Some(values)) = matches.try_get_raw(flag) else { continue };
        // `none` drops the values before it on purpose.
        let mut since_none = values.rev().take_while(|value| !value.eq_ignore_ascii_case("none"));
        if since_none.next().is_some_and(|last| since_none.any(|earlier| earlier != last)) {
            note(format_args!("--{flag} is repeated, but only the last is used"));
        }
    }
}
