//! The commands that print.

use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, PROGRAM};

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
        ("--size 1,024x2", "--size 1024x2x30 --at z=:"),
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
        assert!(ending.status.success() && ending.stderr.is_empty());
    }
}

#[test]
fn search_agrees_with_the_stats_of_each_seed() {
    let folder = Folder::new();
    let lines = folder.run("stats --size 11 --seeds 5:205:2 --quick --json");
    let rows: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let best = rows.iter().min_by_key(|row| row["conflicts"].as_u64()).unwrap();
    assert_eq!((rows.len(), &rows[1]["seed"]), (100, &json!("7")));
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
    let changed =
        String::from_utf8(folder.read("RULES.TOML")).unwrap().replace("*11***01** -> 0", "★ 1 1 ★ ★ ★ 0 1 1 ★ → 0");
    folder.write("RULES.TOML", changed);
    let stats = folder.json("stats --rules RULES.TOML --save-scene scene.toml");
    std::fs::remove_file(folder.path("RULES.TOML")).unwrap();
    assert!(stats == folder.json("stats scene.toml") && stats != folder.json("stats"));
}

#[test]
fn notes_and_random_seeds_go_to_standard_error() {
    let folder = Folder::new();
    let notes = |arguments: &str| String::from_utf8(folder.attempt(arguments).stderr).unwrap();
    assert!(notes("stats --size 15 --top wall").contains("used no coin"));
    assert!(notes("render --size 15 --top wall --width 40 -o fig.png").contains("used no coin"));
    assert_eq!(notes("render --size 15 --width 40 -o fig.png"), "");
    let seed: u32 =
        notes("table --seed random --save-scene scene.toml").trim().strip_prefix("seed ").unwrap().parse().unwrap();
    assert!(String::from_utf8(folder.read("scene.toml")).unwrap().contains(&format!("seed = \"{seed}\"")));
}

#[test]
fn explain_tells_of_the_cartridge_s_clean_up_and_of_repair() {
    let folder = Folder::new();
    for (recipe, width, words) in
        [("--rules atari --size 20x300", 20, "clean-up pass"), ("--rules paper-2d --repair", 32, "Repair changed it")]
    {
        let changed = folder
            .array::<u8>(&format!("{recipe} --field decisions"))
            .1
            .iter()
            .position(|&decision| decision == 5)
            .unwrap();
        assert!(folder.run(&format!("explain {},{} {recipe}", changed % width, changed / width)).contains(words));
    }
}

#[test]
fn help_version_completions_and_info_answer() {
    let folder = Folder::new();
    assert!(folder.run("--help").contains("Examples:") && folder.run("render --help").contains("--conflict-color"));
    assert_eq!(folder.run("--version").trim(), concat!("entombed ", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.run(&format!("completions {shell}")).contains("xray-depth"));
    }
    assert!(folder.run("info").contains("largest 3D texture"));
}

#[test]
fn text_has_the_ways_and_the_stranded_cells_of_the_array() {
    let folder = Folder::new();
    let (_, walls) = folder.array::<u8>("--size 20");
    let is_open = |[x, y, z]: [i32; 3]| {
        [x, y, z].iter().all(|at| (0..20).contains(at)) && walls[(z * 400 + y * 20 + x) as usize] == 0
    };
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let text = folder.run(&format!("slice --size 20 --at {name}=0:20 --ways"));
        for (index, sign) in (0..).zip(text.chars().filter(|&sign| sign != '\n')) {
            let (right, down) = (index % 20, index / 20 % 20);
            let at = |layer: i32| is_open([[layer, right, down], [right, layer, down], [right, down, layer]][axis]);
            let expected = match [-1, 0, 1].map(|step| at(index / 400 + step)) {
                [_, false, _] => '#',
                [before, _, after] => [['.', '>'], ['<', 'x']][usize::from(before)][usize::from(after)],
            };
            assert_eq!(sign, expected, "{name} {index}");
        }
    }
    let [ways, both] =
        ["", "--show-stranded"].map(|more| folder.run(&format!("slice --size 20 --at z=0:20 --ways {more}")));
    assert!(
        both.contains('!')
            && ways.chars().zip(both.chars()).all(|(way, sign)| sign == way || sign == '!' && "<.".contains(way))
    );
}

#[test]
fn an_oblique_slice_reopens_as_itself_and_a_view_s_plane_is_not_inherited() {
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
        let output = folder.attempt(&format!("slice --plane {flags}"));
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(cause), "{flags}");
    }
}
