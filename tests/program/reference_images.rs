//! Compares what the program draws with the images in `tests/reference_images`, and with the stored figures.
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

#[test]
fn each_figure_of_version_2_is_drawn_again_as_it_was_stored() {
    let folder = Folder::new();
    for (name, command) in [
        ("figure-v2.png", "render"),
        ("figure-v2.tif", "render"),
        ("figure-v2.pdf", "render"),
        ("figure-v2.svg", "render"),
        ("slice-v2.svg", "slice"),
        ("why-v2.pdf", "explain 4,4,4"),
    ] {
        folder.copy_fixture(name);
        folder.run(&format!("{command} {name} -o again-{name}"));
        let stored = Image::read(&rasterise(&folder, name));
        let again = Image::read(&rasterise(&folder, &format!("again-{name}")));
        assert_same_pixels(name, &again, &stored);
    }
}

#[test]
fn each_thin_figure_of_version_3_opens_whole() {
    let folder = Folder::new();
    for name in ["thin-v3.toml", "thin-v3.png", "thin-v3.tif", "thin-v3.pdf", "thin-v3.svg"] {
        folder.copy_fixture(name);
        assert_eq!(folder.json(&format!("stats {name}"))["flipped_coins"], 21, "{name}");
        folder.run(&format!("render {name} --save-scene again.toml -o again.png"));
        assert_same_pixels(name, &folder.image("again.png"), &Image::read(&fixture("thin-v3.png")));
        let scene = folder.read_text("again.toml");
        let (_, view) = scene.split_once("[[view]]").unwrap();
        for line in ["thickness = 0.25", "show = \"paths\"", "seconds = 1.5"] {
            assert!(view.contains(line), "{name} has lost {line}");
        }
    }
}

#[test]
fn each_composed_figure_and_explanation_of_version_3_opens_whole() {
    let folder = Folder::new();
    for extension in ["toml", "png", "tif", "pdf", "svg"] {
        let name = format!("composed-v3.{extension}");
        folder.copy_fixture(&name);
        folder.run(&format!("compose {name} --save-scene again.toml -o again.png"));
        assert_same_pixels(&name, &folder.image("again.png"), &Image::read(&fixture("composed-v3.png")));
        let scene = folder.read_text("again.toml");
        assert!(scene.contains("A view: “a & b”") && scene.contains("מבוך"), "{name}");
    }
    folder.copy_fixture("why-v3.pdf");
    folder.run("explain why-v3.pdf -o again.pdf");
    let stored = Image::read(&rasterise(&folder, "why-v3.pdf"));
    assert_same_pixels("why-v3.pdf", &Image::read(&rasterise(&folder, "again.pdf")), &stored);
}

#[test]
fn a_figure_of_version_3_keeps_the_tones_of_its_inset() {
    let folder = Folder::new();
    folder.copy_fixture("inset-v3.png");
    folder.run("render inset-v3.png --save-scene again.toml -o again.png");
    assert_same_pixels("inset-v3.png", &folder.image("again.png"), &Image::read(&fixture("inset-v3.png")));
    assert!(folder.read_text("again.toml").contains("inset = \"view\""));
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
