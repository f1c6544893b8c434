//! What is made to be sent holds no cells and no folders, and finds its volume again.

use crate::support::{FAILURE, Folder, SUCCESS, USAGE_ERROR};

const MAZE: &str = "--size 12";

/// A folder with a volume in a subfolder, where nothing looks for it.
fn with_private_volume() -> Folder {
    let folder = Folder::new();
    folder.run(&format!("export {MAZE} -o scan.npy"));
    folder.rename("scan.npy", "grant/scan.npy");
    folder
}

fn contains(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

#[test]
fn no_figure_video_or_mesh_holds_cells_or_folders_unless_asked() {
    let folder = with_private_volume();
    let font = folder.run_tool("fc-match", "--format %{file} LiberationMono");
    std::fs::copy(font, folder.path("grant/mono.ttf")).unwrap();
    let page = "--width 300 --font grant/mono.ttf --title a";
    let orbit = "render --adapter cpu --animate orbit --frames 2";
    for (command, name) in [
        (format!("slice --clip x=0:8 {page}"), "a.pdf"),
        (format!("slice {page}"), "a.svg"),
        (format!("render --adapter cpu {page}"), "a.png"),
        (format!("explain 1,1,1 {page}"), "a.tif"),
        ("compose --adapter cpu --font grant/mono.ttf".into(), "b.pdf"),
        (format!("{orbit} {page}"), "a.apng"),
        ("export".into(), "a.glb"),
    ] {
        for (flag, has_cells) in [("", false), ("--embed-cells", true)] {
            folder.run(&format!("{command} grant/scan.npy {flag} -o {name}"));
            let bytes = folder.read(name);
            assert!(contains(&bytes, "scan.npy") && contains(&bytes, "checksum = "), "{name}");
            assert_eq!((contains(&bytes, "cells = "), contains(&bytes, "grant")), (has_cells, false), "{name} {flag}");
        }
    }
    // A figure that holds cells does not pass them on.
    folder.run("slice a.pdf -o again.pdf");
    assert!(!contains(&folder.read("again.pdf"), "cells = "));
}

#[test]
fn a_figure_finds_its_volume_by_its_checksum_or_says_what_to_type() {
    let folder = with_private_volume();
    let cells = folder.cells(MAZE);
    let forget_cells = || std::fs::remove_file(folder.path("array.npy")).unwrap();
    forget_cells();
    folder.run("slice grant/scan.npy --threshold 0.5 -o crop.pdf --save-scene grant/scene.toml");
    folder.run("slice grant/scan.npy --embed-cells -o grant/whole.svg");
    folder.assert_reports("export crop.pdf -o a.npy", FAILURE, "add --volume PATH/TO/scan.npy");
    for place in ["grant", "grant/scan.npy", "grant/scene.toml", "grant/whole.svg", "crop.pdf --volume grant"] {
        assert_eq!(folder.cells(&format!("crop.pdf --volume {place}")), cells, "{place}");
        forget_cells();
    }
    folder.assert_reports("stats crop.pdf --volume gone", USAGE_ERROR, "there is no gone");

    folder.run(&format!("export {MAZE} --seed 2 -o scan.npy"));
    folder.assert_reports("stats crop.pdf", FAILURE, "scan.npy has changed");
    folder.rename("crop.pdf", "sent/crop.pdf");
    for renamed in ["renamed.npy", "sent/renamed.npy"] {
        folder.rename("grant/scan.npy", renamed);
        folder.assert_reports("stats sent/crop.pdf", SUCCESS, &format!("{renamed}: 12x12x12"));
        folder.rename(renamed, "grant/scan.npy");
    }
}

#[test]
fn a_volume_that_a_scene_names_is_shown_by_its_real_path_and_never_copied() {
    let folder = with_private_volume();
    folder.write("theirs.toml", "[volume]\nname = 'demo.npy'\npath = 'grant/scan.npy'");
    let real_path = folder.path("grant/scan.npy").canonicalize().unwrap();
    let message = folder.stderr("slice theirs.toml -o a.svg --save-scene mine.toml");
    assert!(message.contains(&format!("read {}:", real_path.display())), "{message}");
    for saved in ["a.svg", "mine.toml"].map(|name| folder.read_text(name)) {
        assert!(saved.contains("scan.npy") && !saved.contains("demo") && !saved.contains("cells = "), "{saved}");
    }
}

#[test]
fn a_composed_figure_stores_a_volume_once_and_a_panel_needs_only_its_own() {
    let folder = with_private_volume();
    folder.run("slice grant/scan.npy -o a.svg");
    folder.run("slice --size 5 -o b.svg");
    folder.run("compose a.svg b.svg a.svg --volume grant -o bare.svg");
    assert_eq!(folder.json("stats bare.svg --panel b")["cells"], 125);
    folder.assert_reports("compose bare.svg -o x.svg", FAILURE, "panel a: it needs the volume scan.npy");

    folder.run("compose bare.svg --volume grant --embed-cells -o whole.svg");
    assert_eq!(folder.read_text("whole.svg").matches("cells = ").count(), 1);
    assert_eq!(folder.cells("whole.svg --panel c"), folder.cells(MAZE));
}

#[test]
fn a_volume_too_large_to_embed_is_refused_on_request() {
    let folder = Folder::new();
    folder.run("export --size 129 -o big.npy");
    folder.assert_reports("slice big.npy --embed-cells -o a.pdf", USAGE_ERROR, "at most 128³");
}

#[test]
fn a_figure_finds_its_font_file_by_its_checksum() {
    let folder = Folder::new();
    let copy_font = |family: &str, name: &str| {
        std::fs::copy(folder.run_tool("fc-match", &format!("--format %{{file}} {family}")), folder.path(name)).unwrap()
    };
    copy_font("LiberationMono", "body.ttf");
    folder.run("slice --size 5 --title a --font body.ttf -o a.svg");
    folder.rename("body.ttf", "renamed.ttf");
    copy_font("LiberationSerif", "body.ttf");
    folder.run("slice a.svg -o b.pdf");
    assert!(folder.run_tool("pdffonts", "b.pdf").contains("LiberationMono"));
}
