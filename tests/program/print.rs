//! Tests of figures for print, which independent programs read back.

use std::collections::HashSet;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::support::Folder;

/// How far two lists of block means are apart, out of 255.
#[derive(Debug)]
struct Difference {
    mean: f64,
    max: f64,
}

impl Difference {
    fn between(first: &[f64], second: &[f64]) -> Self {
        assert_eq!(first.len(), second.len());
        let errors = || first.iter().zip(second).map(|(a, b)| (a - b).abs());
        Self { mean: errors().sum::<f64>() / first.len() as f64, max: errors().fold(0.0, f64::max) }
    }
}

#[test]
fn a_pdf_and_an_svg_look_like_the_png_and_reopen() {
    let folder = Folder::new();
    for (command, flags, has_image) in [
        ("render", "--size 9x8x7 --clip z=2: --annotate axes,legend,caption --route corners", false),
        ("render", "--size 20 --camera inside", false),
        ("render", "--size 12 --plane 1,1,-1,12 --color decision --projection orthographic --background dark", false),
        ("render", "--size 12 --show paths --color layer --select 5,5,5 --annotate sections", false),
        ("render", "--size 20 --show conflicts --text outlines --annotate legend", false),
        ("render", "--rules atari --size 20x15", false),
        ("render", "--size 12 --conflicts xray --annotate axes", true),
        ("render", "--size 140 --annotate sections", true),
        ("slice", "--size 15 --at z=0:4 --background dark --annotate axes", false),
        ("explain 14,6,1", "--size 15", false),
    ] {
        for name in ["a.png", "a.pdf", "a.svg"] {
            folder.run(&format!("{command} {flags} --width 3in --dpi 200 --font-size 6pt -o {name}"));
        }
        folder.run_tool("pdftoppm", "-r 200 -png -singlefile a.pdf pdf");
        folder.run_tool("rsvg-convert", "--dpi-x 200 --dpi-y 200 -o svg.png a.svg");
        // The list starts with two lines of headings.
        let lists_an_image = folder.run_tool("pdfimages", "-list a.pdf").lines().count() > 2;
        assert_eq!(lists_an_image, has_image, "{flags}");

        let expected = folder.image("a.png").block_means(25);
        // From inside, a face is large, and its light is not linear.
        let max_mean = if flags.contains("inside") { 7.0 } else { 4.0 };
        for (rasterised, file) in [("pdf.png", "a.pdf"), ("svg.png", "a.svg")] {
            let difference = Difference::between(&expected, &folder.image(rasterised).block_means(25));
            assert!(difference.mean < max_mean && difference.max < 32.0, "{file} of {flags}: {difference:?}");
            folder.run(&format!("{command} {file} -o again.png"));
            assert!(folder.read("again.png") == folder.read("a.png"), "{file} of {flags}");
        }
    }
}

#[test]
fn a_pdf_has_the_exact_size_and_live_text_in_an_embedded_font_subset() {
    let folder = Folder::new();
    let flags = "--size 50 --width 88mm --height 200.5pt --font-size 7pt --annotate axes,legend,caption";
    folder.run(&format!("render {flags} --dpi 7 -o a.pdf"));
    assert!(folder.read("a.pdf").len() < 1 << 20);
    assert!(folder.run_tool("pdfinfo", "a.pdf").contains("249.449 x 200.5 pts"));
    assert!(folder.run_tool("pdftotext", "a.pdf -").contains("50×50×50, paper-3d rules, seed 1"));
    let fonts = folder.run_tool("pdffonts", "a.pdf");
    assert!(fonts.contains("+DejaVuSans") && fonts.contains("yes yes yes"), "{fonts}");
    folder.run("render a.pdf --text outlines -o b.pdf");
    assert!(!folder.run_tool("pdffonts", "b.pdf").contains("DejaVu"));
}

#[test]
fn an_svg_has_the_exact_size_and_live_text_in_an_embedded_font_subset() {
    let folder = Folder::new();
    folder.run("render --size 5 --width 3000mm --dpi 2400 --font-size 20pt --annotate caption -o a.svg");
    let text = folder.read_text("a.svg");
    let svg = roxmltree::Document::parse(&text).unwrap();
    let caption = svg.descendants().find(|node| node.has_tag_name("text")).unwrap();
    assert_eq!(svg.root_element().attribute("width"), Some("3000mm"));
    assert_eq!(caption.attribute("font-size"), Some("20"));

    let (_, from_font) = text.split_once("base64,").unwrap();
    let (encoded, _) = from_font.split_once(')').unwrap();
    let font = BASE64_STANDARD.decode(encoded).unwrap();
    let charmap = skrifa::charmap::Charmap::new(&skrifa::FontRef::new(&font).unwrap());
    assert!(caption.text().unwrap().chars().all(|character| charmap.map(character).is_some()));
    assert!(charmap.map('Q').is_none());
}

#[test]
fn a_fine_2d_maze_looks_like_a_larger_image_of_it_scaled_down() {
    let folder = Folder::new();
    for flags in ["--size 1000", "--size 1000 --projection orthographic", "--size 330 --camera iso"] {
        folder.run(&format!("render --rules paper-2d {flags} --width 400 -o small.png"));
        folder.run("render small.png --width 2400 --samples 1 -o large.png");
        folder.run_tool("convert", "large.png -colorspace RGB -scale 400x300 -colorspace sRGB PNG24:scaled.png");
        let [small, scaled] = ["small.png", "scaled.png"].map(|name| folder.image(name).block_means(4));
        let difference = Difference::between(&small, &scaled);
        assert!(difference.mean < 1.5 && difference.max < 14.0, "{flags}: {difference:?}");
    }
}

/// The offset of a TIFF's first directory, and those of the values that do not fit in its entries.
fn tiff_offsets(file: &[u8]) -> Vec<usize> {
    const ENTRY_BYTES: usize = 12;
    let short = |at: usize| usize::from(u16::from_ne_bytes(file[at..at + 2].try_into().unwrap()));
    let long = |at: usize| u32::from_ne_bytes(file[at..at + 4].try_into().unwrap()) as usize;
    let directory = long(4);
    let mut offsets = vec![directory];
    for entry in (directory + 2..).step_by(ENTRY_BYTES).take(short(directory)) {
        // The types are BYTE, ASCII, SHORT, LONG and RATIONAL, numbered from 1.
        let value_bytes = [1, 1, 2, 4, 8][short(entry + 2) - 1];
        if value_bytes * long(entry + 4) > 4 {
            offsets.push(long(entry + 8));
        }
    }
    offsets
}

#[test]
fn every_offset_in_a_tiff_is_even() {
    let folder = Folder::new();
    // The seeds give strips and descriptions of both odd and even lengths.
    for seed in 6..14 {
        folder.run(&format!("slice --size 9 --seed {seed} --width 400 -o a.tif"));
        let offsets = tiff_offsets(&folder.read("a.tif"));
        assert!(offsets.len() >= 5 && offsets.iter().all(|offset| offset % 2 == 0), "seed {seed}: {offsets:?}");
    }
}

#[test]
fn svgs_nested_in_one_document_keep_their_own_gradients_and_fonts() {
    let folder = Folder::new();
    let render = |flags: &str| {
        folder.run(&format!("render --size 9 --camera inside --width 200 --annotate caption {flags} -o a.svg"));
        let text = folder.read_text("a.svg");
        text[text.find("<svg").unwrap()..].to_owned()
    };
    let first = render("--seed 1");
    let second = render("--seed 2 --color layer");
    assert!(first == render("--seed 1"));

    let nested = format!(r#"<svg xmlns="http://www.w3.org/2000/svg">{first}{second}</svg>"#);
    let document = roxmltree::Document::parse(&nested).unwrap();
    let mut names = HashSet::new();
    for figure in document.root_element().children().filter(|node| node.is_element()) {
        let ids: Vec<_> = figure.descendants().filter_map(|node| node.attribute("id")).collect();
        assert!(!ids.is_empty() && ids.into_iter().all(|id| names.insert(id)));

        let element = |tag| figure.descendants().find(|node| node.has_tag_name(tag)).unwrap();
        let (font_rule, text_rule) = element("style").text().unwrap().split_once('\n').unwrap();
        let (family, _) = font_rule.strip_prefix("@font-face{font-family:").unwrap().split_once(';').unwrap();
        let class = element("text").attribute("class").unwrap();
        assert!(names.insert(family) && element("text").attribute("font-family").unwrap().contains(family));
        assert!(class == family && text_rule.starts_with(&format!(".{class}{{")));
    }
}
