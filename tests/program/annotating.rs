//! Labels, layouts, links, figures of the rules, and plots, as other people's readers see them.

use crate::support::Folder;

/// The text of a PDF, with single spaces.
fn text_of(folder: &Folder, name: &str) -> String {
    folder.run_tool("pdftotext", &format!("{name} text.txt"));
    std::fs::read_to_string(folder.path("text.txt")).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The size in points of each line of text in an SVG.
fn text_sizes(folder: &Folder, name: &str) -> Vec<f64> {
    folder.run_tool("rsvg-convert", &format!("-f pdf -o sizes.pdf {name}"));
    folder.run_tool("pdftotext", "-bbox sizes.pdf sizes.html");
    let number =
        |word: &str, key: &str| word.split(key).nth(1).unwrap().split('"').nth(1).unwrap().parse::<f64>().unwrap();
    // A word's box is as high as DejaVu Sans' ascent and descent together.
    let size = |word: &str| (number(word, "yMax") - number(word, "yMin")) / 1.164;
    std::fs::read_to_string(folder.path("sizes.html")).unwrap().split("<word").skip(1).map(size).collect()
}

#[test]
fn a_label_stays_text_and_stays_with_its_figure_and_its_maze() {
    let folder = Folder::new();
    folder.run("render --size 15 --label 14,6,1:<b>&x:y,\\n --label 7,7,7@3,-2:centre --annotate legend -o a.pdf");
    folder.run("render a.pdf --label 7,7,7@3,-2:centre -o b.pdf");
    folder.run("slice a.pdf --at z=1 -o c.pdf");
    for name in ["a.pdf", "b.pdf", "c.pdf"] {
        let text = text_of(&folder, name);
        assert!(text.contains("<b>&x:y,\\n") && text.contains("to a hidden cell"), "{text}");
        assert_eq!(text.matches("centre").count(), 1);
    }
    for flags in ["a.pdf --label none", "--size 15 --seed 2 --scene a.pdf", "a.pdf --size 6"] {
        folder.run(&format!("render {flags} -o d.pdf"));
        assert!(!text_of(&folder, "d.pdf").contains("centre"), "{flags}");
    }
}

#[test]
fn a_page_has_one_wall_names_its_layers_and_links_its_panels() {
    let folder = Folder::new();
    folder.run("render --size 15 --cutaway corner -o a.pdf");
    folder.run("slice --size 15 --at z=9 -o b.pdf");
    folder.run("table -o c.pdf");
    folder.run("compose a.pdf b.pdf c.pdf --layout ab/cc --link -o page.pdf");
    folder.run("compose page.pdf --palette grey -o grey.pdf");
    for name in ["page.pdf", "grey.pdf"] {
        let text = text_of(&folder, name);
        assert!(text.contains("(b) z = 9") && text.contains("1011001001") && !text.contains(" in ("), "{text}");
    }
    folder.run("compose a.pdf b.pdf -o plain.pdf");
    folder.run("compose plain.pdf --link -o linked.pdf");
    let has_letter = |name| text_of(&folder, name).split(' ').any(|word| word == "b");
    assert_eq!(["plain.pdf", "linked.pdf"].map(has_letter), [false, true]);
}

#[test]
fn a_small_view_of_a_conflict_explains_both_rules_and_the_coin() {
    let folder = Folder::new();
    folder.run("render --size 15 --select 14,6,1 --isolate --camera cell --width 45mm --font-size 8pt -o a.pdf");
    let text = text_of(&folder, "a.pdf");
    assert!(["if x is a wall", "if x is open", "the coin"].iter().all(|entry| text.contains(entry)), "{text}");
}

#[test]
fn a_grey_file_has_no_colour_channels() {
    let folder = Folder::new();
    for name in ["a.png", "a.tif", "a.pdf"] {
        folder.run(&format!("render --size 6 --route corners --annotate legend --palette grey --width 400 -o {name}"));
    }
    for name in ["a.png", "a.tif"] {
        folder.run_tool("convert", &format!("{name} -format %[channels] info:channels.txt"));
        assert!(std::fs::read_to_string(folder.path("channels.txt")).unwrap().starts_with("gray"), "{name}");
    }
    let pdf = String::from_utf8_lossy(&std::fs::read(folder.path("a.pdf")).unwrap()).into_owned();
    assert!(pdf.contains("DeviceGray") && !pdf.contains("DeviceRGB"));
}

#[test]
fn no_printed_text_is_under_five_points() {
    let folder = Folder::new();
    for command in [
        "slice --size 50 --at z=9 --select 20,20,9 --annotate axes,legend,caption --width 88mm",
        "slice --size 24 --at z=: --annotate axes --width 60mm",
        "render --size 15 --select 14,6,1 --annotate axes,legend --width 45mm",
        "render --size 15 --select 14,6,1 --isolate --camera cell --width 40mm",
    ] {
        folder.run(&format!("{command} -o a.svg"));
        let least = text_sizes(&folder, "a.svg").into_iter().reduce(f64::min).unwrap();
        assert!((4.9..7.0).contains(&least), "{command}: {least}");
    }
}

#[test]
fn a_sweep_and_a_breakdown_are_plotted() {
    let folder = Folder::new();
    folder.run("stats --sweep size=8,16 --sweep lookahead=0:2 --seeds 0:3 --plot dead_ends -o lines.pdf");
    let text = text_of(&folder, "lines.pdf");
    assert!(
        ["dead ends", "size", "lookahead 0", "lookahead 1", "3 seeds"].iter().all(|part| text.contains(part)),
        "{text}"
    );
    folder.run("stats --size 15 --by context -o bars.pdf");
    assert!(text_of(&folder, "bars.pdf").contains("1011001001"));

    folder.run("stats --size 15 --by z -o counts.csv");
    let csv = std::fs::read_to_string(folder.path("counts.csv")).unwrap();
    let counts = csv
        .strip_prefix("z,conflicts\n")
        .unwrap()
        .lines()
        .map(|row| row.split(',').nth(1).unwrap().parse::<u32>().unwrap());
    assert_eq!((counts.clone().count(), counts.sum()), (15, 32));
}
