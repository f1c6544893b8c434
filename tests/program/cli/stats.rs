//! Tests of what `stats` prints.

use serde_json::{Value, json};

use crate::support::Folder;

fn json_lines(folder: &Folder, arguments: &str) -> Vec<Value> {
    let output = folder.run(&format!("{arguments} --json"));
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_size_heads_the_listing_and_is_on_every_line_of_json() {
    let folder = Folder::new();
    folder.run("export --size 5x4x3 -o maze.npy");
    for (flags, text, size) in [
        ("--size 5x4x3", "5x4x3", [5, 4, 3]),
        ("--size 5x4x3 --quick", "5x4x3", [5, 4, 3]),
        ("--size 7x9 --rules paper-2d", "7x9", [7, 9, 1]),
        ("maze.npy", "5x4x3", [5, 4, 3]),
    ] {
        let listing = folder.run(&format!("stats {flags}"));
        assert_eq!(listing.split_whitespace().take(2).collect::<Vec<_>>(), ["size", text]);
        assert_eq!(folder.json(&format!("stats {flags}"))["size"], json!(size));
    }
    let rows = json_lines(&folder, "stats --size 5x4x3 --seeds 0:2");
    assert_eq!(rows.iter().filter(|row| row["size"] == json!([5, 4, 3])).count(), 2);
}

#[test]
fn each_row_of_seeds_has_the_statistics_of_that_seed_alone() {
    let folder = Folder::new();
    for flags in ["--size 9 --lookahead 2", "--size 9 --lookahead 2 --quick", "--size 9 --repair", "--rules atari"] {
        let rows = json_lines(&folder, &format!("stats {flags} --seeds 3:6"));
        assert_eq!(rows.len(), 3);
        for (seed, row) in (3..).zip(rows) {
            let mut alone = folder.json(&format!("stats {flags} --seed {seed}"));
            alone["seed"] = seed.to_string().into();
            assert_eq!(row, alone, "{flags}");
        }
    }
}
