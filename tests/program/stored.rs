//! Tests that the files of every version open with the same scene and the same cells. Their pictures may improve.

use crate::image::Image;
use crate::support::{Folder, fixture, sha256};

#[test]
fn the_files_of_version_1_still_open_whole() {
    let folder = Folder::new();
    for name in ["scene-v1.toml", "figure-v1.png", "rules-v1.toml"] {
        folder.copy_fixture(name);
    }
    for (name, original, walls_hash) in [
        ("scene-v1.toml", folder.read_text("scene-v1.toml"), "7362f7d103c9805f"),
        ("figure-v1.png", folder.image("figure-v1.png").scene(), "ef5c2742a34fcf59"),
    ] {
        folder.run(&format!("render {name} -o again.png"));
        // Version 1 has no `auto`, and names the colour that it gives.
        let again = folder.image("again.png").scene().replace("wall_color = \"auto\"", "wall_color = \"#e6e2d8\"");
        assert!(original.lines().skip(1).all(|line| again.contains(line)), "{again}");
        assert_eq!(&sha256(folder.cells(name))[..16], walls_hash);
    }
    assert_eq!(folder.json("table --rules rules-v1.toml"), folder.json("table"));
}

#[test]
fn the_files_of_version_2_still_open_whole() {
    let folder = Folder::new();
    for (name, command, walls_hash) in [
        ("scene-v2.toml", "render", "68e2d77d618f365d"),
        ("volume-v2.toml", "render", "7577f4e46042c752"),
        ("figure-v2.png", "render", "31248764ed42ca50"),
        ("figure-v2.pdf", "render", "31248764ed42ca50"),
        ("figure-v2.svg", "render", "31248764ed42ca50"),
        ("figure-v2.tif", "render", "31248764ed42ca50"),
        ("slice-v2.svg", "slice", "31248764ed42ca50"),
        ("why-v2.pdf", "explain 4,4,4", "31248764ed42ca50"),
    ] {
        folder.copy_fixture(name);
        folder.run(&format!("{command} {name} -o again.png"));
        assert_eq!(&sha256(folder.cells(name))[..16], walls_hash, "{name}");
        let original = match name.rsplit_once('.').unwrap() {
            (_, "toml") => folder.read_text(name),
            ("figure-v2", _) => Image::read(&fixture("figure-v2.png")).scene(),
            ("slice-v2", _) => "at = \"z=3:4,x=1:2\"\nways = true".into(),
            _ => "select = [4, 4, 4]\nfont_size = \"6pt\"".into(),
        };
        let again = folder.image("again.png").scene();
        for line in original.lines().filter(|line| !line.starts_with("cells =") && !line.starts_with("version =")) {
            assert!(again.contains(line), "{name}: {again}");
        }
    }
}

/// Asserts that a scene has all the settings of a stored one, in their order. Later versions have more.
#[track_caller]
fn assert_has_settings(scene: &str, stored: &str, name: &str) {
    let mut lines = scene.lines();
    for line in stored.lines().filter(|line| !line.starts_with("version =") && !line.starts_with("inset =")) {
        assert!(lines.any(|other| other == line), "{name} has lost {line}");
    }
}

#[test]
fn the_files_of_version_3_still_open_whole() {
    let folder = Folder::new();
    for (stem, command, panel, walls_hash) in
        [("thin-v3", "render", "", "13a96eae0be127ed"), ("composed-v3", "compose", "--panel a", "f96f055727b2cf24")]
    {
        let stored = std::fs::read_to_string(fixture(&format!("{stem}.toml"))).unwrap();
        for name in ["toml", "png", "tif", "pdf", "svg"].map(|extension| format!("{stem}.{extension}")) {
            folder.copy_fixture(&name);
            folder.run(&format!("{command} {name} --save-scene again.toml -o again.png"));
            assert_has_settings(&folder.read_text("again.toml"), &stored, &name);
            assert_eq!(&sha256(folder.cells(&format!("{name} {panel}")))[..16], walls_hash, "{name}");
        }
    }
    assert_eq!(folder.json("stats thin-v3.pdf")["flipped_coins"], 21);

    folder.copy_fixture("why-v3.pdf");
    folder.run("explain why-v3.pdf --save-scene again.toml -o again.pdf");
    assert_has_settings(
        &folder.read_text("again.toml"),
        "select = [14, 6, 1]\nwidth = 500\nexplanation = true\nfont_size = \"auto\"",
        "why-v3.pdf",
    );
    assert_eq!(&sha256(folder.cells("why-v3.pdf"))[..16], "02df63e5fc03f774");

    folder.copy_fixture("inset-v3.png");
    folder.run("render inset-v3.png --save-scene again.toml -o again.png");
    assert_has_settings(&folder.read_text("again.toml"), &folder.image("inset-v3.png").scene(), "inset-v3.png");
    assert!(folder.read_text("again.toml").contains("inset = true"));
}

#[test]
fn the_files_of_version_4_open_whole() {
    let folder = Folder::new();
    folder.copy_fixture("channels-v4.tif");
    let mask = folder.cells("channels-v4.tif --channel 1 --threshold 100");
    assert_eq!(&sha256(&mask)[..16], "fb15d6939d077d02");
    let stored = std::fs::read_to_string(fixture("scene-v4.toml")).unwrap();
    let opens_whole = |name: &str, flags: &str| {
        folder.copy_fixture(name);
        assert_eq!(folder.cells(&format!("{name} {flags}")), mask, "{name}");
        folder.run(&format!("stats {name} {flags} --save-scene again.toml"));
        let again = folder.read_text("again.toml");
        let stored = stored.replace("inset = \"print\"", "inset = true");
        for line in stored.lines().filter(|line| !line.starts_with("cells =") && !line.starts_with("version =")) {
            // A panel's size and labels are those of its page.
            let is_of_page = !flags.is_empty() && !line.starts_with(['[', 'c']);
            assert!(is_of_page || again.contains(line), "{name} lacks {line}");
        }
    };
    for name in ["figure-v4.png", "figure-v4.pdf", "figure-v4.svg", "figure-v4.tif"] {
        opens_whole(name, "");
    }
    opens_whole("composed-v4.pdf", "--panel a");
    assert_eq!(folder.cells("composed-v4.pdf --panel b"), folder.cells("--size 6 --seed 4"));

    std::fs::remove_file(folder.path("channels-v4.tif")).unwrap();
    for name in ["scene-v4.toml", "embedded-v4.png"] {
        opens_whole(name, "");
    }
    folder.copy_fixture("squares-v4.png");
    folder.copy_fixture("slice-v4.svg");
    assert_eq!(folder.json("stats slice-v4.svg")["cells"], 5 * 4);
}

#[test]
fn a_page_of_version_4_keeps_its_layout_its_labels_and_its_tuned_maze() {
    let folder = Folder::new();
    let stored = std::fs::read_to_string(fixture("page-v4.toml")).unwrap();
    for name in ["page-v4.toml", "page-v4.png"] {
        folder.copy_fixture(name);
        folder.run(&format!("compose {name} --save-scene again.toml -o again.png"));
        assert_has_settings(&folder.read_text("again.toml"), &stored, name);
        assert_eq!(&sha256(folder.cells(&format!("{name} --panel b")))[..16], "9618efa7dd4bdd14", "{name}");
    }
}
