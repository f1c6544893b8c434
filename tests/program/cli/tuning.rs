//! `tune`, and the table that it found for `tuned-3d`.

use crate::support::{Folder, sha256};

#[test]
fn a_tuned_rule_file_has_the_rates_that_were_reported() {
    let folder = Folder::new();
    let report = folder.json("tune --coins 20% --steps 40 --json -o rules.toml");
    let total = |key: &str| -> f64 {
        let runs = folder.run("stats --size 128 --seeds 1:9 --rules rules.toml --json");
        runs.lines().map(|run| serde_json::from_str::<serde_json::Value>(run).unwrap()[key].as_f64().unwrap()).sum()
    };
    for (rate, count) in [("conflict_rate", "conflicts"), ("coin_share", "random_choices")] {
        let measured = total(count) / (8.0 * 128f64.powi(3));
        assert!((report["result"][rate].as_f64().unwrap() - measured).abs() < 1e-12, "{report}");
    }
}

#[test]
fn what_cannot_be_tuned_is_refused_before_the_search() {
    let folder = Folder::new();
    folder.assert_reports("tune --rules atari", 2, "start from paper-2d");
    folder.assert_reports("tune --coins 120%", 2, "from 0% to 100%");
    folder.assert_reports("tune -o rules.png", 2, ".toml");
    assert!(folder.names().is_empty());
}

#[test]
fn the_built_in_table_gives_the_same_maze_for_ever() {
    let folder = Folder::new();
    for generator in ["reference", "cpu", "gpu"] {
        let cells = folder.cells(&format!("--rules tuned-3d --size 70x60x50 --seed 7 --generator {generator}"));
        assert_eq!(sha256(cells), "c7b08e170b29b95a37948e82f0275e6740b2d3b12339a1c1a39f09d44ca79362");
    }
}
