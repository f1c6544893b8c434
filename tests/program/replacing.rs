//! No output destroys an input.

use crate::support::{Folder, PROGRAM, USAGE_ERROR};

/// Checks that each command is refused, and leaves every file as it was.
#[track_caller]
fn assert_refused(folder: &Folder, commands: &[&str]) {
    let contents = || folder.names().iter().map(|name| folder.read(name)).collect::<Vec<_>>();
    let before = contents();
    for command in commands {
        folder.assert_reports(command, USAGE_ERROR, "it is also ");
        assert!(contents() == before, "{command}");
    }
}

#[test]
fn an_output_that_is_also_an_input_is_refused() {
    let folder = Folder::new();
    folder.run("export --size 5 -o scan.npy");
    folder.run("table -o r.toml");
    folder.write("m.csv", "1,0,1\n0,0,1\n");
    folder.write("named.toml", "volume.path = 'scan.npy'");
    folder.run_tool("convert", "-size 8x8 pattern:gray50 scan.tif");
    folder.run("slice scan.npy -o found.pdf");
    folder.run("slice --size 5 --width 40 -o f-1.png");
    assert_refused(
        &folder,
        &[
            "export scan.npy --threshold 0.5 -o ./scan.npy",
            "export named.toml -o scan.npy",
            "export found.pdf -o scan.npy",
            "render scan.tif -o scan.tif",
            "explain 1,1 scan.tif -o scan.tif",
            "compose scan.tif -o scan.tif",
            "stats m.csv -o m.csv",
            "stats --rules r.toml --save-scene r.toml",
            "table --rules r.toml --no-prevention -o r.toml",
            "table named.toml -o named.toml",
            "render f-1.png --animate orbit --frames 2 -o f-%d.png",
        ],
    );
}

#[cfg(unix)]
#[test]
fn an_input_is_known_under_any_link() {
    let folder = Folder::new();
    folder.run("export --size 5 -o scan.npy --save-scene a.toml");
    folder.run("table -o r.toml");
    std::fs::hard_link(folder.path("scan.npy"), folder.path("hard.npy")).unwrap();
    for (target, link) in [("scan.npy", "soft.npy"), ("r.toml", "runs.csv"), ("a.toml", "a.pdf")] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    assert_refused(
        &folder,
        &[
            "export scan.npy -o hard.npy",
            "export scan.npy -o soft.npy",
            "export soft.npy -o scan.npy",
            "stats --sweep rules=paper-3d,r.toml -o runs.csv",
            "render a.toml -o a.pdf",
        ],
    );
    let stdin = std::fs::File::open(folder.path("scan.npy")).unwrap();
    let status = folder.command(PROGRAM, "export - -o scan.npy").stdin(stdin).output().unwrap().status;
    assert_eq!(status.code(), Some(USAGE_ERROR));
    folder.assert_reports("slice -o a.pdf --save-scene a.toml", USAGE_ERROR, "both name");
}

#[test]
fn a_figure_or_a_scene_replaces_itself_only_if_it_keeps_all_that_it_held() {
    let folder = Folder::new();
    folder.run("export --size 6 -o scan.npy");
    folder.run("render scan.npy --adapter cpu --embed-cells -o view.pdf");
    folder.run("slice scan.npy --embed-cells -o cut.svg --save-scene cut.toml");
    folder.run("explain 1,1,1 scan.npy --embed-cells -o why.pdf");
    folder.run("compose cut.svg why.pdf --embed-cells -o all.pdf --save-scene all.toml");
    folder.run("render scan.npy --adapter cpu --embed-cells --width 40 --animate orbit --frames 2 -o film.png");
    std::fs::remove_file(folder.path("scan.npy")).unwrap();
    assert_refused(
        &folder,
        &[
            "slice all.pdf --panel a -o all.pdf",
            "slice all.toml --panel a --save-scene all.toml",
            "compose all.pdf view.pdf -o all.pdf",
            "compose view.pdf -o view.pdf",
            "slice view.pdf -o view.pdf",
            "explain 1,1,1 view.pdf -o view.pdf",
            "render cut.svg -o cut.svg",
            "render cut.toml -o a.png --save-scene cut.toml",
            "render --scene view.pdf -o view.pdf",
            "render film.png -o film.png",
        ],
    );

    let cells = folder.cells("--size 6");
    for (command, name, flags) in [
        ("render --adapter cpu -o", "view.pdf", ""),
        ("slice -o", "cut.svg", ""),
        ("slice --save-scene", "cut.toml", ""),
        ("explain -o", "why.pdf", ""),
        ("compose -o", "all.pdf", "--panel b"),
        ("render --adapter cpu --animate orbit --frames 2 -o", "film.png", ""),
    ] {
        folder.run(&format!("{command} {name} {name} --dpi 100"));
        let elsewhere = Folder::new();
        elsewhere.write(name, folder.read(name));
        assert_eq!(elsewhere.cells(&format!("{name} {flags} --save-scene again.toml")), cells, "{name}");
        assert!(name == "all.pdf" || elsewhere.read_text("again.toml").contains("dpi = 100"), "{name}");
    }
}

#[test]
fn a_scene_that_could_never_be_opened_is_refused() {
    let folder = Folder::new();
    folder.run("export --size 129 -o big.npy");
    let stdin = std::fs::File::open(folder.path("big.npy")).unwrap();
    let output = folder.command(PROGRAM, "stats - --quick --save-scene a.toml").stdin(stdin).output().unwrap();
    assert_eq!(output.status.code(), Some(USAGE_ERROR));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot name a pipe"));
    assert_eq!(folder.names(), ["big.npy"]);
}
