//! Tests of reading mazes that other programs wrote: pictures, pipes, and the scenes that refer to such files.

use std::io::Write;
use std::process::Stdio;

use crate::image::Image;
use crate::support::{FAILURE, Folder, PROGRAM, SUCCESS, fixture, sha256};

/// Writes a layer of a maze as a Netpbm bitmap, in which 1 is black, for ImageMagick to convert.
fn write_bitmap(folder: &Folder, name: &str, cells: &[u8], width: usize) {
    let digits: String = cells.iter().map(|cell| format!("{cell}\n")).collect();
    folder.write(name, format!("P1\n{width} {}\n{digits}", cells.len() / width));
}

#[test]
fn each_kind_of_png_and_tiff_gives_a_cell_for_each_pixel() {
    let folder = Folder::new();
    let cells = folder.cells("--rules paper-2d --size 67x21");
    write_bitmap(&folder, "maze.pbm", &cells, 67);
    let in_colour = "+level-colors navy,khaki";
    for (options, name) in [
        ("", "bilevel.png"),
        ("-interlace PNG", "interlaced.png"),
        ("-define png:bit-depth=16 -define png:color-type=0", "deep.png"),
        (&format!("{in_colour} -define png:color-type=3"), "palette.png"),
        (&format!("{in_colour} -define png:color-type=2"), "rgb.png"),
        ("-transparent white -background black -alpha background", "transparent.png"),
        ("-compress Group4", "fax.tif"),
        ("-scale 700%", "squares.png"),
        ("-rotate 90 -orient LeftBottom", "turned.tif"),
        (&format!("{in_colour} -type Palette"), "palette.tif"),
        (&format!("{in_colour} -colorspace CMYK -type ColorSeparation -depth 8"), "cmyk.tif"),
        ("-depth 1 -compress None -define quantum:polarity=min-is-white", "white-is-zero.tif"),
        ("-depth 8 -type Grayscale -compress LZW", "lzw.tif"),
        ("-depth 8 -type Grayscale -compress RLE", "packbits.tif"),
        ("-depth 16 -type Grayscale -compress Zip -define tiff:endian=msb", "deflate.tif"),
        ("-depth 32 -type Grayscale -define quantum:format=floating-point -compress Zip", "float.tif"),
        ("-depth 8 -type Grayscale -define tiff:tile-geometry=16x16", "tiled.tif"),
        (&format!("{in_colour} -depth 8 -type TrueColor -interlace Plane"), "planar.tif"),
    ] {
        folder.run_tool("convert", &format!("maze.pbm {options} {name}"));
        assert_eq!(folder.array::<u8>(name), (vec![1, 21, 67], cells.clone()), "{name}");
    }
    // A figure finds its volume again, although that is stored with another size.
    for name in ["turned.tif", "squares.png"] {
        let own = Folder::new();
        own.write(name, folder.read(name));
        own.run(&format!("slice {name} -o figure.svg"));
        assert_eq!(own.cells("figure.svg"), cells, "{name}");
    }
}

#[test]
fn each_page_of_a_tiff_is_a_layer() {
    let folder = Folder::new();
    let (shape, cells) = folder.array::<u8>("--size 9x7x3");
    for (z, layer) in cells.chunks(9 * 7).enumerate() {
        write_bitmap(&folder, &format!("{z}.pbm"), layer, 9);
    }
    folder.run_tool("convert", "0.pbm 1.pbm 2.pbm -negate -depth 8 stack.tif");
    assert_eq!(folder.array::<u8>("stack.tif"), (shape, cells));
}

#[test]
fn a_figure_that_lost_its_scene_is_not_taken_for_a_maze() {
    let folder = Folder::new();
    for command in [
        "render --size 8 --width 80",
        "slice --size 8 --at z=3 --conflicts off --annotate none --width 64",
        "slice --size 8 --at z=3 --conflicts off --annotate none --width 64 --background dark",
        "slice --size 8 --at z=3 --conflicts off --annotate none --width 64 --background #000000",
        "slice --size 8 --at z=3 --conflicts off --annotate none --width 64 --show paths",
    ] {
        folder.run(&format!("{command} -o figure.png"));
        for stripped in ["stripped.png", "stripped.tif"] {
            folder.run_tool("convert", &format!("figure.png -strip -type TrueColor {stripped}"));
            folder.assert_reports(&format!("stats {stripped}"), FAILURE, "holds no scene");
        }
    }
}

#[test]
fn volumes_scenes_and_figures_can_come_through_a_pipe() {
    let folder = Folder::new();
    let expected = folder.run("slice --size 9x7x3 --conflicts off --at z=:");
    folder.write("maze.txt", &expected);
    folder.run("export --size 9x7x3 -o maze.npy --save-scene maze.toml");
    folder.run("export --size 9x7x3 -o maze.vox");
    folder.run("slice --size 9x7x3 -o maze.png");
    let paths: &[&str] = if cfg!(unix) { &["-", "/dev/stdin"] } else { &["-"] };
    for name in ["maze.txt", "maze.npy", "maze.vox", "maze.toml", "maze.png"] {
        for path in paths {
            let mut command = folder.command(PROGRAM, &format!("slice {path} --conflicts off --at z=:"));
            let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
            child.stdin.take().unwrap().write_all(&folder.read(name)).unwrap();
            let output = child.wait_with_output().unwrap();
            assert_eq!(String::from_utf8(output.stdout).unwrap(), expected, "{name} from {path}");
        }
    }
}

#[test]
fn each_command_says_what_it_read() {
    let folder = Folder::new();
    folder.write("maze.txt", "# . # .\n. . . #\n# . # #\n");
    for command in ["stats", "stats --json", "slice", "explain 1,1,0", "export -o a.npy", "render --width 40 -o a.png"]
    {
        folder.assert_reports(&format!("{command} maze.txt"), SUCCESS, "read maze.txt: 4x3 cells, 50.0% walls");
    }
}

#[test]
fn a_scene_with_an_unreadable_volume_names_the_cause() {
    let folder = Folder::new();
    folder.run("export --size 129 -o big.npy");
    folder.run("stats big.npy --quick --save-scene a.toml");
    folder.write("big.npy", &folder.read("big.npy")[..1000]);
    let message = folder.stderr("stats a.toml");
    assert!(message.contains("cut short") && !message.contains("has changed"), "{message}");
}

#[test]
fn a_vox_from_before_the_mark_keeps_its_open_conflicts_open() {
    let folder = Folder::new();
    let recipe = "--size 24 --priority 2,1,3";
    let walls = folder.cells(recipe);
    let conflicts = folder.cells(&format!("{recipe} --field conflicts"));
    assert!(walls.iter().zip(&conflicts).any(|(&wall, &conflict)| (wall, conflict) == (0, 1)));
    folder.copy_fixture("maze-v2.vox");
    assert_eq!(folder.cells("maze-v2.vox"), walls);
}

/// Version 2 took the indent for cells.
#[test]
fn a_scene_of_version_2_keeps_the_cells_that_it_was_saved_with() {
    const SIDE: usize = 1500;
    let folder = Folder::new();
    folder.write("indented.txt", format!("  {}\n", "#.".repeat(SIDE / 2)).repeat(SIDE));
    folder.copy_fixture("indented-v2.toml");
    assert_eq!(folder.json("stats indented.txt --quick")["cells"], SIDE * SIDE);
    assert_eq!(folder.json("stats indented-v2.toml --quick")["cells"], (SIDE + 2) * SIDE);

    folder.run("stats indented-v2.toml --quick --save-scene again.toml");
    assert_eq!(folder.json("stats again.toml --quick")["cells"], (SIDE + 2) * SIDE);
}

#[test]
fn a_scene_of_version_3_keeps_the_cells_that_it_was_saved_with() {
    let folder = Folder::new();
    // A black corner on white is a quarter of each of two pages, or one of 4x4 squares.
    folder.run_tool("convert", "-size 750x750 xc:black -background white -extent 1500x1500 -depth 8 corner.png");
    folder.run_tool("convert", "corner.png corner.png -depth 8 stack.tif");
    folder.run_tool("convert", "-size 375x375 xc:black -background white -extent 1500x1500 squares.png");
    for (volume, walls_today, scene, walls_stored) in
        [("stack.tif", 6 * 750 * 750, "stack-v3.toml", 2 * 750 * 750), ("squares.png", 1, "squares-v3.toml", 375 * 375)]
    {
        folder.copy_fixture(scene);
        assert_eq!(folder.json(&format!("stats {volume} --quick"))["walls"], walls_today);
        assert_eq!(folder.json(&format!("stats {scene} --quick --save-scene again.toml"))["walls"], walls_stored);
        assert_eq!(folder.json("stats again.toml --quick")["walls"], walls_stored);
    }
}

#[test]
fn a_scene_remembers_how_its_volume_is_read() {
    let folder = Folder::new();
    folder.write("odd.txt", format!("{}\n", "o--".repeat(500)).repeat(1500));
    folder.run("stats odd.txt --wall-chars o --quick --save-scene a.toml");
    assert_eq!(folder.json("stats a.toml --quick")["walls"], 500 * 1500);
}

#[test]
fn the_files_of_version_3_open_whole() {
    let folder = Folder::new();
    folder.copy_fixture("arrays-v3.npz");
    for name in ["scene-v3.toml", "figure-v3.png", "figure-v3.pdf", "figure-v3.svg", "figure-v3.tif"] {
        folder.copy_fixture(name);
        // NumPy gives this hash for `(density > 0.1).astype(uint8)`.
        assert_eq!(
            sha256(folder.cells(name)),
            "d549feb24c948ab6b99d6608331f199173c40b780f34088a9b00a8317f3e6d65",
            "{name}"
        );
        folder.run(&format!("slice {name} -o again.png"));
        assert!(folder.image("again.png").frames == Image::read(&fixture("figure-v3.png")).frames, "{name}");
    }
}
