//! Tests of composed figures, of the grey palette, and of one figure's look for another maze.

use crate::support::{FAILURE, Folder, USAGE_ERROR};

/// A folder with a 3D view, a section and an explanation, each in another format.
fn with_three_figures() -> Folder {
    let folder = Folder::new();
    folder.run("render --size 15 --clip z=5: --annotate axes,legend --width 500 -o view.png");
    folder.run("slice --size 15 --at z=1 --annotate caption -o section.svg");
    folder.run("explain 14,6,1 --size 15 -o why.pdf");
    folder
}

#[test]
fn a_composed_figure_has_letters_titles_one_legend_and_no_pixels() {
    let folder = with_three_figures();
    folder.run("compose view.png section.svg why.pdf --title Whole --title <b>&$x$ --title Why -o fig.pdf");
    let text = folder.run_tool("pdftotext", "fig.pdf -");
    for part in ["(a) Whole", "(b) <b>&$x$", "(c) Why", "z = 1", "is a conflict", "cut face", "conflict (wall)"] {
        assert_eq!(text.matches(part).count(), 1, "{part} in {text}");
    }
    assert!(!text.contains(" in ("), "a class has two colours: {text}");
    assert!(folder.run_tool("pdfinfo", "fig.pdf").contains("510.236 x"));
    // The list starts with two lines of headings.
    assert_eq!(folder.run_tool("pdfimages", "-list fig.pdf").lines().count(), 2);

    folder.run("compose fig.pdf -o fig.svg");
    let text = folder.read_text("fig.svg");
    let svg = roxmltree::Document::parse(&text).unwrap();
    let mut sizes: Vec<_> = svg.descendants().filter_map(|node| node.attribute("font-size")).collect();
    sizes.sort_unstable();
    sizes.dedup();
    assert_eq!(sizes, ["6.16", "7"], "only the numbers of ticks are smaller");
}

#[test]
fn a_composed_figure_looks_the_same_in_every_format_and_reopens() {
    let folder = with_three_figures();
    for name in ["a.png", "a.tif", "a.pdf", "a.svg"] {
        folder.run(&format!("compose view.png section.svg --width 4in --height 2.5in --dpi 150 -o {name}"));
        folder.run(&format!("compose {name} -o again.png"));
        assert!(folder.read("again.png") == folder.read("a.png"), "{name}");
    }
    folder.run_tool("pdftoppm", "-r 150 -png -singlefile a.pdf pdf");
    folder.run_tool("rsvg-convert", "--dpi-x 150 --dpi-y 150 -o svg.png a.svg");
    let expected = folder.image("a.png").block_means(25);
    for name in ["pdf.png", "svg.png"] {
        let errors = folder.image(name).block_means(25).into_iter().zip(&expected).map(|(a, b)| (a - b).abs());
        assert!(errors.fold(0.0, f64::max) < 32.0, "{name}");
    }
}

#[test]
fn each_panel_opens_as_the_figure_that_it_was() {
    let folder = with_three_figures();
    folder.run("compose view.png section.svg why.pdf -o fig.pdf");
    for (command, letter, source) in
        [("render", "a", "view.png"), ("slice", "B", "section.svg"), ("explain", "3", "why.pdf")]
    {
        folder.run(&format!("{command} {source} -o expected.png"));
        folder.run(&format!("{command} fig.pdf --panel {letter} -o panel.png"));
        assert!(folder.read("panel.png") == folder.read("expected.png"), "{command}");
    }
    assert_eq!(folder.json("explain fig.pdf --panel c")["cell"], serde_json::json!([14, 6, 1]));

    folder.run("compose fig.pdf view.png --save-scene four.toml -o four.svg");
    assert_eq!(folder.read_text("four.toml").matches("[[panel]]").count(), 4);
}

#[test]
fn a_mistake_in_composing_names_its_cause_and_writes_nothing() {
    let folder = with_three_figures();
    folder.run("compose view.png section.svg -o fig.pdf");
    let names = folder.names();
    for (arguments, status, cause) in [
        ("stats fig.pdf", USAGE_ERROR, "has the panels a to b; choose one with --panel"),
        ("render fig.pdf --panel c -o x.png", USAGE_ERROR, "there is no panel 'c'"),
        ("render view.png --panel a -o x.png", USAGE_ERROR, "--panel applies to"),
        ("compose fig.pdf --title One -o x.png", USAGE_ERROR, "there are 1 for 2"),
        ("compose fig.pdf --columns 0 -o x.png", USAGE_ERROR, "from 1 to 26 columns"),
        ("compose fig.pdf --width 30mm --font-size 9pt -o x.png", USAGE_ERROR, "too narrow"),
        ("compose fig.pdf --height 10mm -o x.png", USAGE_ERROR, "no room for the panels"),
        (&format!("compose {} -o x.png", "fig.pdf ".repeat(14)), USAGE_ERROR, "this would have 28"),
        ("compose fig.pdf --layout aab/aac -o x.png", USAGE_ERROR, "has 3 panels, and the figure has 2"),
        ("compose view.png gone.png -o x.png", FAILURE, "gone.png"),
    ] {
        folder.assert_reports(arguments, status, cause);
    }
    assert_eq!(folder.names(), names);
}

#[test]
fn what_has_too_little_room_or_contrast_gets_a_note() {
    let folder = with_three_figures();
    for (arguments, note) in [
        ("compose section.svg why.pdf --height 85mm", "panel b: the diagram needs a greater height"),
        ("explain why.pdf --width 88mm --height 75mm --font-size 7pt", "its text shrinks to"),
        ("compose view.png --palette grey --background black", "a dark page becomes white"),
        ("render --size 4 --scene view.png", "dropped from --clip"),
    ] {
        folder.assert_reports(&format!("{arguments} -o out.svg"), 0, note);
    }
    assert_eq!(folder.stderr("compose view.png section.svg why.pdf -o out.svg"), "");
}

#[test]
fn a_narrow_panel_has_a_tripod_in_place_of_its_axes() {
    let folder = with_three_figures();
    assert_eq!(folder.stderr("compose view.png view.png view.png --width 88mm -o out.svg"), "");
    let svg = folder.read_text("out.svg");
    assert_eq!([">z</text>", ">10</text>"].map(|text| svg.matches(text).count()), [3, 0]);
}

#[test]
fn a_saved_camera_makes_room_for_a_new_inset() {
    let folder = Folder::new();
    let flags = "--size 9 --width 88mm --dpi 100 --font-size 7pt --adapter cpu";
    folder.run(&format!("render {flags} -o plain.png"));
    folder.run(&format!("render {flags} --select 8,8,0 -o fresh.png"));
    folder.run("render plain.png --select 8,8,0 --adapter cpu -o again.png");
    assert!(folder.image("again.png").fraction_differing_by(&folder.image("fresh.png"), 2) < 0.001);
}

#[test]
fn a_grey_that_means_two_things_names_its_panels() {
    let folder = Folder::new();
    folder.run("slice --size 15 --at z=7 --show-stranded -o a.svg");
    folder.run("slice --size 15 --at z=7 --repair --show-repaired -o b.svg");
    for (palette, is_named) in [("default", false), ("grey", true)] {
        folder.run(&format!("compose a.svg b.svg --palette {palette} -o fig.svg"));
        assert_eq!(folder.read_text("fig.svg").contains("stranded in (a)"), is_named, "{palette}");
    }
}

#[test]
fn in_the_grey_palette_only_conflicts_are_dark() {
    let folder = Folder::new();
    folder.run("slice --size 50 --at z=25 --width 500 --background dark -o dark.png");
    for command in ["render --width 88mm --dpi 150 --background dark", "slice dark.png"] {
        let dark_pixels = |conflicts| {
            folder.run(&format!("{command} --size 50 --palette grey --conflicts {conflicts} -o grey.png"));
            let image = folder.image("grey.png");
            assert_eq!(image.info.color_type, png::ColorType::Grayscale, "{command}");
            image.pixels().filter(|pixel| pixel[0] < 90).count()
        };
        assert_eq!(dark_pixels("off"), 0, "{command}");
        assert!(dark_pixels("surface") > 100, "{command}");
    }
}

#[test]
fn a_look_carries_over_to_other_data_even_after_its_own_volume_has_changed() {
    let folder = Folder::new();
    let look = "--clip z=40: --camera side --cut-color khaki --annotate legend --width 200 --adapter cpu";
    folder.run("export --size 130 --seed 1 -o data.npy");
    folder.run(&format!("render data.npy {look} -o old.png"));
    folder.run("export --size 130 --seed 2 -o data.npy");
    folder.run("render data.npy --scene old.png --adapter cpu -o new.png");
    folder.run(&format!("render data.npy {look} -o expected.png"));
    assert!(folder.read("new.png") == folder.read("expected.png"));

    folder.assert_reports(
        "render --size 60 --seed 7 --scene old.png --adapter cpu -o other.png",
        0,
        "fitted to 60x60x60",
    );
    let scene = folder.image("other.png").scene();
    assert!(scene.contains("seed = \"7\"") && scene.contains("z=40:") && !scene.contains("[volume]"), "{scene}");
    folder.assert_reports("render --scene data.npy -o x.png", USAGE_ERROR, "is a volume");
}
