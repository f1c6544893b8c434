//! Figures for print, read back with other people's readers.

use crate::support::Folder;

/// The mean and the largest difference of two lists of blocks.
fn differences(first: &[f64], second: &[f64]) -> [f64; 2] {
    assert_eq!(first.len(), second.len());
    let each = || first.iter().zip(second).map(|(a, b)| (a - b).abs());
    [each().sum::<f64>() / first.len() as f64, each().fold(0.0, f64::max)]
}

#[test]
fn a_pdf_and_an_svg_look_like_the_png_and_reopen() {
    let folder = Folder::new();
    for (command, flags, has_picture) in [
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
        assert_eq!(folder.run_tool("pdfimages", "-list a.pdf").lines().count() > 2, has_picture, "{flags}");
        for (drawn, file) in [("pdf.png", "a.pdf"), ("svg.png", "a.svg")] {
            let [mean, worst] = differences(&folder.picture("a.png").blocks(25), &folder.picture(drawn).blocks(25));
            // From inside, a face is large, and its light is not linear.
            assert!(
                mean < if flags.contains("inside") { 7.0 } else { 4.0 } && worst < 32.0,
                "{file} of {flags}: {mean} and {worst}"
            );
            folder.run(&format!("{command} {file} -o again.png"));
            assert!(folder.read("again.png") == folder.read("a.png"), "{file} of {flags}");
        }
    }
}

#[test]
fn text_is_text_in_an_embedded_subset_on_a_page_of_the_exact_size() {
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

    folder.run("render --size 5 --width 3000mm --dpi 2400 --font-size 20pt --annotate caption -o a.svg");
    let text = String::from_utf8(folder.read("a.svg")).unwrap();
    let svg = roxmltree::Document::parse(&text).unwrap();
    let caption = svg.descendants().find(|node| node.has_tag_name("text")).unwrap();
    assert_eq!([svg.root_element().attribute("width"), caption.attribute("font-size")], [Some("3000mm"), Some("20")]);
    let encoded = text.split_once("base64,").unwrap().1.split_once(')').unwrap().0;
    let font = base64::Engine::decode(&base64::prelude::BASE64_STANDARD, encoded).unwrap();
    let characters = skrifa::charmap::Charmap::new(&skrifa::FontRef::new(&font).unwrap());
    assert!(
        caption.text().unwrap().chars().all(|symbol| characters.map(symbol).is_some()) && characters.map('Q').is_none()
    );
}

#[test]
fn a_fine_2d_maze_looks_as_a_larger_picture_of_it_scaled_down() {
    let folder = Folder::new();
    for flags in ["--size 1000", "--size 1000 --projection orthographic", "--size 330 --camera iso"] {
        folder.run(&format!("render --rules paper-2d {flags} --width 400 -o small.png"));
        folder.run("render small.png --width 2400 --samples 1 -o large.png");
        folder.run_tool("convert", "large.png -colorspace RGB -scale 400x300 -colorspace sRGB PNG24:scaled.png");
        let [small, scaled] = ["small.png", "scaled.png"].map(|name| folder.picture(name).blocks(4));
        let [mean, worst] = differences(&small, &scaled);
        assert!(mean < 1.5 && worst < 14.0, "{flags}: {mean} and {worst}");
    }
}
