//! Tests of fonts and of text in other scripts, which independent programs read back.

use crate::support::{FAILURE, Folder, SUCCESS, USAGE_ERROR};

const SLICE: &str = "slice --size 9 --width 88mm --annotate caption";

fn folder_with_font(name: &str, family: &str) -> Folder {
    let folder = Folder::new();
    let path = folder.run_tool("fc-match", &format!("--format %{{file}} {family}"));
    std::fs::copy(path, folder.path(name)).unwrap();
    folder
}

#[test]
fn truetype_and_cff_fonts_are_embedded_as_subsets_and_look_like_their_outlines() {
    let folder = Folder::new();
    for (family, listed) in [("LiberationSerif", "+LiberationSerif"), ("NimbusSans", "CID Type 0C")] {
        folder.run(&format!("{SLICE} --font {family} --font-size 20pt -o live.pdf"));
        let fonts = folder.run_tool("pdffonts", "live.pdf");
        assert!(fonts.contains(listed) && fonts.contains("yes yes yes") && !fonts.contains("DejaVu"), "{fonts}");
        assert!(folder.read("live.pdf").len() < 20_000);
        assert!(folder.run_tool("pdftotext", "live.pdf -").contains("paper-3d rules"));

        folder.run("slice live.pdf --text outlines -o outlines.pdf");
        let [live, outlines] = ["live", "outlines"].map(|name| {
            folder.run_tool("pdftoppm", &format!("-r 200 -png -singlefile {name}.pdf {name}"));
            folder.image(&format!("{name}.png")).block_means(20)
        });
        assert!(live.iter().zip(outlines).all(|(a, b)| (a - b).abs() < 25.0), "{family}");
    }
}

#[test]
fn a_font_file_moves_with_its_figure_and_the_default_stands_in_if_it_is_gone() {
    let folder = folder_with_font("書体.ttf", "LiberationMono");
    folder.run(&format!("{SLICE} --font 書体.ttf -o a.svg"));
    std::fs::create_dir(folder.path("moved")).unwrap();
    for name in ["a.svg", "書体.ttf"] {
        std::fs::rename(folder.path(name), folder.path(&format!("moved/{name}"))).unwrap();
    }
    folder.run("slice moved/a.svg -o b.pdf");
    assert!(folder.run_tool("pdffonts", "b.pdf").contains("LiberationMono"));

    std::fs::remove_file(folder.path("moved/書体.ttf")).unwrap();
    folder.assert_reports("slice moved/a.svg -o c.pdf", SUCCESS, "so DejaVu Sans stands in for it");
    folder.assert_reports("slice moved/a.svg -o c.pdf", SUCCESS, "書体.ttf is neither beside the figure");
    assert!(folder.run_tool("pdffonts", "c.pdf").contains("DejaVuSans"));
}

#[test]
fn a_font_that_is_missing_damaged_or_huge_is_refused_with_its_cause() {
    let folder = folder_with_font("whole.ttf", "LiberationSans");
    folder.write("cut.ttf", &folder.read("whole.ttf")[..50_000]);
    folder.write("text.otf", "no font");
    std::fs::File::create(folder.path("huge.ttf")).unwrap().set_len(1 << 31).unwrap();
    for (font, cause) in [
        ("NoSuchFamily", "is not installed"),
        ("gone.ttf", "cannot be read"),
        ("cut.ttf", "damaged or cut short"),
        ("text.otf", "not a TrueType or OpenType font"),
        ("huge.ttf", "128 MiB"),
        ("./", "not a file"),
    ] {
        folder.assert_reports(&format!("{SLICE} --font {font} -o a.pdf"), USAGE_ERROR, cause);
    }
}

#[test]
fn text_in_any_script_stays_text() {
    let folder = Folder::new();
    for title in ["迷路の図", "מבוך", "“a”–b"] {
        for name in ["a.pdf", "a.svg"] {
            assert_eq!(folder.stderr(&format!("{SLICE} --title {title} -o {name}")), "");
        }
        assert!(folder.run_tool("pdftotext", "a.pdf -").contains(title), "{title}");
        assert!(folder.read_text("a.svg").contains(&format!(">{title}</text>")), "{title}");
        folder.run("slice a.pdf --save-scene again.toml");
        assert!(folder.read_text("again.toml").contains(title));
    }
}

/// Where a table starts in a font file.
fn table_start(font: &[u8], tag: &[u8; 4]) -> usize {
    let record = font[12..].chunks(16).find(|record| record.starts_with(tag)).unwrap();
    u32::from_be_bytes(record[8..12].try_into().unwrap()) as usize
}

#[test]
fn a_variable_font_is_drawn_and_embedded_at_its_regular_weight() {
    let folder = Folder::new();
    // Its axis is relabelled, so that the default outlines count as Thin and the boldest as Regular.
    let mut font = include_bytes!("../../assets/inter/InterVariable.ttf").to_vec();
    folder.write("plain.ttf", &font);
    let axes = table_start(&font, b"fvar");
    let weight_axis = axes + font[axes..].windows(4).position(|tag| tag == b"wght").unwrap();
    font[weight_axis + 4..][..12]
        .copy_from_slice([50u32, 100, 400].map(|value| (value << 16).to_be_bytes()).as_flattened());
    folder.write("thin.ttf", font);

    let draw = |flags: &str| {
        folder.run(&format!("slice --size 9x4x1 --width 88mm --title Weight --font-size 20pt {flags} -o a.pdf"));
        folder.run_tool("pdftoppm", "-r 200 -png -singlefile a.pdf a");
        folder.image("a.png")
    };
    let [plain, live, outlines] = ["--font plain.ttf", "--font thin.ttf", "--font thin.ttf --text outlines"].map(draw);
    let ink = |image: &crate::image::Image| image.pixels().filter(|pixel| pixel[0] < 128).count();
    assert!(ink(&live) > ink(&plain) + 1000, "{} against {}", ink(&live), ink(&plain));
    assert!(live.block_means(20).iter().zip(outlines.block_means(20)).all(|(a, b)| (a - b).abs() < 25.0));
}

#[test]
fn text_that_cannot_be_drawn_or_embedded_is_refused_but_its_scene_opens() {
    let folder = folder_with_font("free.ttf", "LiberationSans");
    folder.write("stored.toml", "maze.size = 5\nfigure.title = 'a\u{10fffd}'");
    for command in ["slice -o a.pdf", "render -o a.png", "compose -o a.svg", "render --animate orbit -o a.gif"] {
        folder.assert_reports(&format!("{command} stored.toml"), USAGE_ERROR, "U+10FFFD");
    }
    assert_eq!(folder.json("stats stored.toml")["cells"], 125);

    let mut font = folder.read("free.ttf");
    let flags_at = table_start(&font, b"OS/2") + 8;
    for flags in [0x2u16, 0x100, 0x200] {
        font[flags_at..][..2].copy_from_slice(&flags.to_be_bytes());
        folder.write("closed.ttf", &font);
        for name in ["a.pdf", "a.svg"] {
            folder.assert_reports(
                &format!("{SLICE} --font closed.ttf -o {name}"),
                FAILURE,
                "licence of Liberation Sans",
            );
        }
    }
    assert_eq!(folder.names(), ["closed.ttf", "free.ttf", "stored.toml"]);
}
