//! Compares what the program draws with the images in `tests/reference_images`.
//!
//! After a change that is meant to alter an image, run `scripts/redraw-reference-images` and look at what changed.

use std::path::{Path, PathBuf};

use crate::image::Image;
use crate::support::{Folder, fixture};

/// Drivers round differently, so a channel may be off by this much, out of 255.
const MAX_CHANNEL_ERROR: u8 = 2;
/// Drivers may give a sample on an edge to either side, so this fraction of the pixels may differ by more.
const MAX_DIFFERING_FRACTION: f64 = 0.001;

const FROM_OUTSIDE: &[(&str, &str)] = &[
    ("cubes", "--size 12 --renderer cubes --annotate axes,legend,caption"),
    ("rays", "--size 12 --renderer rays --projection orthographic --background dark"),
    ("distant", "--size 300 --samples 1"),
    ("clipped", "--size 14 --clip z=5: --color decision --annotate legend"),
    ("xray", "--size 14 --plane 1,1,-1,16 --conflicts xray"),
    ("paths", "--size 8 --show paths --route corners --background transparent"),
    ("conflicts", "--size 20 --show conflicts"),
    ("marks", "--size 14 --repair --show-repaired --color layer --grown 2000"),
    ("selected", "--size 15 --select 14,6,1 --show-stranded --annotate sections"),
    ("isolated", "--size 15 --select 14,6,1 --isolate --camera cell"),
    ("cursor", "--size 6 --grown 93 --cursor"),
    ("two-dimensions", "--rules paper-2d --size 24x16"),
    ("thin-cutaway", "--size 12 --thickness 0.35 --cutaway corner --annotate legend"),
    ("thin-paths", "--size 8 --show paths --thickness 0.3 --route corners --renderer rays"),
];

const FROM_INSIDE: &[(&str, &str)] = &[
    ("inside-cubes", "--size 30 --camera inside --renderer cubes"),
    ("inside-rays", "--size 30 --camera inside --renderer rays --no-cues --conflicts xray"),
    ("inside-layers", "--size 30 --camera inside --color layer --annotate axes"),
    ("inside-thin", "--size 30 --camera inside --thickness 0.35 --background dark"),
];

const SECTIONS: &[(&str, &str)] = &[
    ("section", "--size 20 --at z=9 --select 8,8,9 --annotate axes,legend,caption"),
    ("section-sheet", "--size 11 --at z=3:7 --ways --ghost --show-stranded --annotate legend"),
    ("section-oblique", "--size 14 --plane 1,1,-1,7.5 --annotate axes"),
];

/// Each name ends in the vector format to write.
const VECTOR_FIGURES: &[(&str, &str)] = &[
    ("vector-outside.svg", "render --size 8 --clip z=3: --faces vector --annotate axes,legend --text outlines"),
    ("vector-inside.pdf", "render --size 20 --camera inside --faces vector"),
    ("vector-thin.pdf", "render --size 6 --thickness 0.4 --cutaway corner --faces vector"),
    ("vector-isolated.pdf", "render --rules paper-2d --size 12 --select 5,5 --isolate --camera cell"),
    ("vector-xray.pdf", "render --size 12 --conflicts xray --faces vector"),
    ("vector-conflicts.svg", "render --size 16 --show conflicts --faces vector"),
    ("vector-explanation.pdf", "explain 14,6,1 --size 15"),
];

fn reference_path(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference_images");
    folder.join(name).with_extension("png")
}

/// Returns the path of a PNG of a figure in any format. Independent programs convert the other formats.
fn rasterise(folder: &Folder, name: &str) -> PathBuf {
    let (_, extension) = name.rsplit_once('.').unwrap();
    match extension {
        "svg" => folder.run_tool("rsvg-convert", &format!("--dpi-x 300 --dpi-y 300 -o raster.png {name}")),
        "pdf" => folder.run_tool("pdftoppm", &format!("-r 300 -png -singlefile {name} raster")),
        "tif" => folder.run_tool("convert", &format!("{name} PNG24:raster.png")),
        _ => return folder.path(name),
    };
    folder.path("raster.png")
}

#[track_caller]
fn assert_same_pixels(name: &str, actual: &Image, expected: &Image) {
    assert_eq!(actual.info.size(), expected.info.size(), "the size of {name} has changed");
    let fraction = actual.fraction_differing_by(expected, MAX_CHANNEL_ERROR);
    assert!(fraction <= MAX_DIFFERING_FRACTION, "{:.2}% of the pixels of {name} have changed", 100.0 * fraction);
}

/// Runs a command that writes the file `name`, and compares the result with the reference image of that name.
fn check_reference(name: &str, command: &str) {
    let folder = Folder::new();
    folder.run(&format!("{command} --width 300 -o {name}"));
    compare_or_redraw(name, &rasterise(&folder, name));
}

fn compare_or_redraw(name: &str, drawn: &Path) {
    if std::env::var_os("ENTOMBED_REDRAW_REFERENCE_IMAGES").is_some() {
        std::fs::copy(drawn, reference_path(name)).unwrap();
    } else {
        assert_same_pixels(name, &Image::read(drawn), &Image::read(&reference_path(name)));
    }
}

/// Checks a view as the default backend draws it, as the shaders alone do, and as the ray caster alone does.
fn check_view(name: &str, flags: &str) {
    for adapter in ["--adapter cpu", "", "--adapter 0"] {
        check_reference(&format!("{name}.png"), &format!("render {flags} {adapter}"));
    }
}

#[test]
fn views_from_outside_match() {
    for (name, flags) in FROM_OUTSIDE {
        check_view(name, flags);
    }
}

#[test]
fn views_from_inside_match() {
    for (name, flags) in FROM_INSIDE {
        check_view(name, flags);
    }
}

#[test]
fn sections_match() {
    for (name, flags) in SECTIONS {
        check_reference(&format!("{name}.png"), &format!("slice {flags}"));
    }
}

#[test]
fn vector_figures_match() {
    for (name, command) in VECTOR_FIGURES {
        check_reference(name, command);
    }
}

/// These fixtures hold no pixels, so each has a reference image.
#[test]
fn the_scenes_of_version_2_match() {
    for name in ["scene-v2", "volume-v2"] {
        let folder = Folder::new();
        std::fs::copy(fixture(&format!("{name}.toml")), folder.path("scene.toml")).unwrap();
        folder.run("render scene.toml -o drawn.png");
        compare_or_redraw(name, &folder.path("drawn.png"));
    }
}
