//! Tests of the commands that print their results.

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, PROGRAM, USAGE_ERROR};

const TOP_LAYER: &str = "......#.\n.####.##\n.#.#..#.\n###.#.#.\n......#.\n.#.#.#..\n";

#[test]
fn slice_prints_a_section_along_any_axis() {
    let folder = Folder::new();
    assert_eq!(folder.run("slice --size 8×6X3 --at z=0"), TOP_LAYER);
    assert_eq!(folder.run("slice --size 8x6x3 --at y=1"), ".####.##\n##..##.#\n.##.#.#.\n");
    assert_eq!(folder.run("slice --size 8x6x3 --at x=0"), "...#..\n.#...#\n..#.#.\n");
    assert_eq!(folder.run("slice --size 8x6x3 --at z=0:3:2 --clip y=1,x=:4"), ".###\n\n.##.\n");
}

#[test]
fn stream_prints_the_same_maze_and_ends_quietly_when_its_reader_does() {
    let folder = Folder::new();
    for (streamed, whole) in [
        ("--size 8x6", "--size 8x6x300 --at z=:"),
        ("--size 1024,2", "--size 1024x2x30 --at z=:"),
        ("--rules paper-2d --size 70", "--rules paper-2d --size 70x300"),
        ("--rules atari --seed 1835", "--rules atari --seed 1835 --size 20x300"),
    ] {
        let expected = folder.run(&format!("slice {whole}"));
        let mut stream = folder
            .command(PROGRAM, &format!("stream {streamed}"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut start = vec![0; expected.len()];
        stream.stdout.take().unwrap().read_exact(&mut start).unwrap();
        assert_eq!(String::from_utf8(start).unwrap(), expected);
        let ending = stream.wait_with_output().unwrap();
        assert!(ending.status.success());
        assert!(ending.stderr.is_empty());
    }
}

#[test]
fn search_agrees_with_the_stats_of_each_seed() {
    let folder = Folder::new();
    let lines = folder.run("stats --size 11 --seeds 5:205:2 --quick --json");
    let rows: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let best = rows.iter().min_by_key(|row| row["conflicts"].as_u64()).unwrap();
    assert_eq!(rows.len(), 100);
    assert_eq!(rows[1]["seed"], "7");
    assert_eq!(
        folder.json("search --size 11 --seeds 5:205:2"),
        json!({ "seed": best["seed"], "conflicts": best["conflicts"] })
    );
    assert_eq!(folder.run("stats --size 5 --seeds 0:3").lines().count(), 4);
}

#[test]
fn a_written_rule_file_reads_back_to_the_same_table_and_travels_inside_a_scene() {
    let folder = Folder::new();
    for flags in ["--rules paper-2d", "--no-prevention", ""] {
        folder.run(&format!("table {flags} -o RULES.TOML"));
        assert_eq!(folder.json("table --rules RULES.TOML"), folder.json(&format!("table {flags}")));
    }
    let changed = folder.read_text("RULES.TOML").replace("*11***01** -> 0", "★ 1 1 ★ ★ ★ 0 1 1 ★ → 0");
    folder.write("RULES.TOML", changed);
    let stats = folder.json("stats --rules RULES.TOML --save-scene scene.toml");
    std::fs::remove_file(folder.path("RULES.TOML")).unwrap();
    assert_eq!(stats, folder.json("stats scene.toml"));
    assert_ne!(stats, folder.json("stats"));
}

#[test]
fn notes_and_random_seeds_go_to_standard_error() {
    let folder = Folder::new();
    assert!(folder.stderr("stats --size 15 --top wall").contains("used no coin"));
    assert!(folder.stderr("render --size 15 --top wall --width 40 -o fig.png").contains("used no coin"));
    assert_eq!(folder.stderr("render --size 15 --width 40 -o fig.png"), "");
    let message = folder.stderr("table --seed random --save-scene scene.toml");
    let seed: u32 = message.trim().strip_prefix("seed ").unwrap().parse().unwrap();
    assert!(folder.read_text("scene.toml").contains(&format!("seed = \"{seed}\"")));
}

#[test]
fn explain_mentions_the_cartridge_clean_up_and_repair() {
    /// The decision code of a cell that was changed after it was generated.
    const CHANGED: u8 = 5;
    let folder = Folder::new();
    for (recipe, width, words) in
        [("--rules atari --size 20x300", 20, "clean-up pass"), ("--rules paper-2d --repair", 32, "Repair changed it")]
    {
        let decisions = folder.cells(&format!("{recipe} --field decisions"));
        let index = decisions.iter().position(|&decision| decision == CHANGED).unwrap();
        let explanation = folder.run(&format!("explain {},{} {recipe}", index % width, index / width));
        assert!(explanation.contains(words));
    }
}

#[test]
fn help_version_completions_and_info_print_their_text() {
    let folder = Folder::new();
    assert!(folder.run("--help").contains("Examples:"));
    assert!(folder.run("render --help").contains("--conflict-color"));
    assert_eq!(folder.run("--version").trim(), concat!("entombed ", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.run(&format!("completions {shell}")).contains("xray-depth"));
    }
    assert!(folder.run("info").contains("largest 3D texture"));
}

#[test]
fn a_text_slice_marks_the_passages_of_the_exported_array() {
    let folder = Folder::new();
    let walls = folder.cells("--size 20");
    let is_open = |cell @ [x, y, z]: [i32; 3]| {
        let is_inside = cell.iter().all(|coordinate| (0..20).contains(coordinate));
        is_inside && walls[(z * 400 + y * 20 + x) as usize] == 0
    };
    for axis in ["x", "y", "z"] {
        let text = folder.run(&format!("slice --size 20 --at {axis}=0:20 --ways"));
        let symbols = text.chars().filter(|&symbol| symbol != '\n');
        for (index, symbol) in (0..).zip(symbols) {
            let column = index % 20;
            let row = index / 20 % 20;
            let layer = index / 400;
            let cell_in = |layer| match axis {
                "x" => [layer, column, row],
                "y" => [column, layer, row],
                _ => [column, row, layer],
            };
            let expected = match [layer - 1, layer, layer + 1].map(cell_in).map(is_open) {
                [_, false, _] => '#',
                [false, true, false] => '.',
                [false, true, true] => '>',
                [true, true, false] => '<',
                [true, true, true] => 'x',
            };
            assert_eq!(symbol, expected, "{axis} {index}");
        }
    }
}

#[test]
fn a_text_slice_marks_as_stranded_only_open_cells_with_no_passage_down() {
    let folder = Folder::new();
    let unmarked = folder.run("slice --size 20 --at z=0:20 --ways");
    let marked = folder.run("slice --size 20 --at z=0:20 --ways --show-stranded");
    assert!(marked.contains('!'));
    for (before, after) in unmarked.chars().zip(marked.chars()) {
        assert!(after == before || (after == '!' && "<.".contains(before)));
    }
}

#[test]
fn an_oblique_slice_reopens_as_itself_and_the_plane_of_a_view_is_not_inherited() {
    let folder = Folder::new();
    folder.run("slice --size 12 --plane 1,2,-1,9 --width 300 -o first.png");
    folder.run("slice first.png -o again.png");
    assert!(folder.read("first.png") == folder.read("again.png"));
    folder.run("render first.png --width 60 -o view.png");
    for from in ["view.png", "first.png --at z=6", "first.png --plane none"] {
        assert_eq!(folder.run(&format!("slice {from}")), folder.run("slice --size 12"));
    }
    for (flags, cause) in [
        ("1,1,1,999 -o a.svg", "misses the maze"),
        ("1,1,1,9", "no rows to print"),
        ("1,1,1,9 --at z=1 -o a.svg", "give one"),
    ] {
        folder.assert_reports(&format!("slice --plane {flags}"), USAGE_ERROR, cause);
    }
}

#[test]
fn a_section_shows_only_the_cells_made_so_far() {
    let folder = Folder::new();
    let layer = folder.run("slice --size 8x6x3 --at z=1 --grown 59");
    assert_eq!(layer, format!(".#.#.#..\n##.?????\n{}", "????????\n".repeat(4)));
}

#[test]
fn a_deep_layer_that_is_made_alone_is_that_of_the_whole_maze() {
    let folder = Folder::new();
    for remedy in ["", "--backtrack", "--lookahead 2"] {
        let maze = format!("--size 70x40x100 {remedy}");
        let signs = "--ways --show-stranded";
        let whole = folder.run(&format!("slice {maze} {signs} --at z=:"));
        let alone = folder.run(&format!("slice {maze} {signs} --at z=71"));
        assert_eq!(whole.split("\n\n").nth(71).unwrap(), alone.trim_end(), "{remedy}");
    }
}
