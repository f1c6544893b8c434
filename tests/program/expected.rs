//! The results that define a maze. `expected.jsonl` and `expected-wide.jsonl` have SHA-256 hashes of one byte for each cell.

use serde_json::{Value, json};

use crate::support::{Folder, fixture, sha256};

fn expectations() -> Vec<Value> {
    lines_of("expected.jsonl")
}

fn lines_of(name: &str) -> Vec<Value> {
    let lines = std::fs::read_to_string(fixture(name)).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_generator_makes_the_expected_mazes() {
    let folder = Folder::new();
    assert_eq!(expectations().len(), 20);
    for expected in expectations() {
        let recipe = expected["recipe"].as_str().unwrap();
        for generator in
            ["reference", "cpu", "gpu"].into_iter().filter(|&name| name != "gpu" || !recipe.contains("atari"))
        {
            for field in ["walls", "conflicts"].into_iter().filter(|&field| expected[field].is_string()) {
                let (_, cells) = folder.array::<u8>(&format!("{recipe} --generator {generator} --field {field}"));
                assert_eq!(sha256(cells), expected[field], "{field} of {recipe} by {generator}");
            }
        }
    }
}

#[test]
fn stats_are_the_expected_ones() {
    let folder = Folder::new();
    for expected in expectations().iter().filter(|expected| expected["stats"].is_object()) {
        let (recipe, stats) = (expected["recipe"].as_str().unwrap(), &expected["stats"]);
        assert_eq!(&folder.json(&format!("stats {recipe}")), stats, "{recipe}");
        let counts = json!({ "cells": stats["cells"], "walls": stats["walls"], "conflicts": stats["conflicts"] });
        assert_eq!(folder.json(&format!("stats --quick {recipe}")), counts, "{recipe}");
    }
}

#[test]
fn the_rules_compile_to_the_expected_tables() {
    let folder = Folder::new();
    let flat = folder.json("table --rules paper-2d");
    assert_eq!(
        (&flat["table"], &flat["conflict_contexts"]),
        (&json!("111R00RR1111R000111R0000R01RR000"), &json!(["01001"]))
    );
    assert_eq!(flat["entries"][0b00100]["decision"], "prevention");

    let table = folder.json("table");
    let contexts: Vec<_> =
        table["conflict_contexts"].as_array().unwrap().iter().map(|bits| bits.as_str().unwrap()).collect();
    assert_eq!(
        sha256(table["table"].as_str().unwrap()),
        "5bde0b78dee823c2a97cb2370d32a63b3ba5951a968580f9397de229046187ff"
    );
    assert_eq!(sha256(contexts.join(" ")), "b59614d22efc2092cc8d3d8c466501e652ef2ffaa21f63700bf6cfbd3f3db284");
    let report = folder.run("table");
    assert!(report.contains("428 open, 402 wall, 194 coin") && report.contains("Conflict contexts: 19"));
    assert_eq!(report.matches("overruled in 16 of its 64 contexts").count(), 4);
}

#[test]
fn every_generator_makes_the_expected_mazes_from_wide_contexts() {
    let (folder, expectations) = (Folder::new(), lines_of("expected-wide.jsonl"));
    std::fs::copy(fixture("rules-v2.toml"), folder.path("rules-v2.toml")).unwrap();
    assert_eq!(expectations.len(), 10);
    for expected in expectations {
        let recipe = expected["recipe"].as_str().unwrap();
        for generator in ["reference", "cpu", "gpu"] {
            for field in ["walls", "conflicts", "decisions"]
                .into_iter()
                .filter(|&field| field != "decisions" || generator == "cpu")
            {
                let (_, cells) = folder.array::<u8>(&format!("{recipe} --generator {generator} --field {field}"));
                assert_eq!(sha256(cells), expected[field], "{field} of {recipe} by {generator}");
            }
        }
        let [stats, quick] = ["", "--quick"].map(|flag| folder.json(&format!("stats {flag} {recipe}")));
        assert!(
            expected["stats"].as_object().unwrap().iter().all(|(key, value)| stats[key] == *value),
            "{recipe}: {stats}"
        );
        assert_eq!([&quick["walls"], &quick["conflicts"]], [&stats["walls"], &stats["conflicts"]]);
    }
}
