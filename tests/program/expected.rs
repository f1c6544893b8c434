//! Compares the program's results with the stored ones that define a maze.
//!
//! `expected.jsonl` and `expected-wide.jsonl` have SHA-256 hashes of arrays of one byte for each cell.

use serde_json::{Value, json};

use crate::support::{FAILURE, Folder, USAGE_ERROR, fixture, sha256};

const GENERATORS: [&str; 3] = ["reference", "cpu", "gpu"];

fn read_expectations(name: &str) -> Vec<Value> {
    let lines = std::fs::read_to_string(fixture(name)).unwrap();
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Checks the hash of one field of the maze that a generator makes from the expectation's recipe.
#[track_caller]
fn assert_field_matches(folder: &Folder, expected: &Value, generator: &str, field: &str) {
    let recipe = expected["recipe"].as_str().unwrap();
    let cells = folder.cells(&format!("{recipe} --generator {generator} --field {field}"));
    assert_eq!(sha256(cells), expected[field], "{field} of {recipe} by {generator}");
}

#[test]
fn every_generator_makes_the_expected_mazes() {
    let folder = Folder::new();
    let expectations = read_expectations("expected.jsonl");
    assert_eq!(expectations.len(), 20);
    for expected in &expectations {
        let is_cartridge = expected["recipe"].as_str().unwrap().contains("atari");
        for generator in GENERATORS {
            if generator == "gpu" && is_cartridge {
                continue;
            }
            for field in ["walls", "conflicts"] {
                if expected[field].is_string() {
                    assert_field_matches(&folder, expected, generator, field);
                }
            }
        }
    }
}

/// The stored statistics have no size, since their recipe gives it.
fn without_size(mut stats: Value) -> Value {
    stats.as_object_mut().unwrap().remove("size").unwrap();
    stats
}

#[test]
fn stats_are_the_expected_ones() {
    let folder = Folder::new();
    for expected in read_expectations("expected.jsonl").iter().filter(|expected| expected["stats"].is_object()) {
        let recipe = expected["recipe"].as_str().unwrap();
        let stats = &expected["stats"];
        let measured = folder.json(&format!("stats {recipe}"));
        for (key, value) in stats.as_object().unwrap() {
            assert_eq!(measured.get(key), Some(value), "{key} of {recipe}");
        }
        let counts = json!({ "cells": stats["cells"], "walls": stats["walls"], "conflicts": stats["conflicts"] });
        assert_eq!(without_size(folder.json(&format!("stats --quick {recipe}"))), counts, "{recipe}");
    }
}

#[test]
fn the_rules_compile_to_the_expected_tables() {
    let folder = Folder::new();
    let table_2d = folder.json("table --rules paper-2d");
    assert_eq!(table_2d["table"], "111R00RR1111R000111R0000R01RR000");
    assert_eq!(table_2d["conflict_contexts"], json!(["01001"]));
    assert_eq!(table_2d["entries"][0b00100]["decision"], "prevention");

    let table = folder.json("table");
    let contexts: Vec<_> =
        table["conflict_contexts"].as_array().unwrap().iter().map(|bits| bits.as_str().unwrap()).collect();
    assert_eq!(
        sha256(table["table"].as_str().unwrap()),
        "5bde0b78dee823c2a97cb2370d32a63b3ba5951a968580f9397de229046187ff"
    );
    assert_eq!(sha256(contexts.join(" ")), "b59614d22efc2092cc8d3d8c466501e652ef2ffaa21f63700bf6cfbd3f3db284");
    let report = folder.run("table");
    assert!(report.contains("428 open, 402 wall, 194 coin"));
    assert!(report.contains("Conflict contexts: 19"));
    assert_eq!(report.matches("overruled in 16 of its 64 contexts").count(), 4);
}

#[test]
fn every_generator_makes_the_expected_mazes_from_wide_contexts() {
    let folder = Folder::new();
    let expectations = read_expectations("expected-wide.jsonl");
    folder.copy_fixture("rules-v2.toml");
    assert_eq!(expectations.len(), 10);
    for expected in &expectations {
        for generator in GENERATORS {
            assert_field_matches(&folder, expected, generator, "walls");
            assert_field_matches(&folder, expected, generator, "conflicts");
        }
        assert_field_matches(&folder, expected, "cpu", "decisions");

        let recipe = expected["recipe"].as_str().unwrap();
        let stats = folder.json(&format!("stats {recipe}"));
        for (key, value) in expected["stats"].as_object().unwrap() {
            assert_eq!(&stats[key], value, "{key} of {recipe}");
        }
        let quick = folder.json(&format!("stats --quick {recipe}"));
        assert_eq!(quick["walls"], stats["walls"]);
        assert_eq!(quick["conflicts"], stats["conflicts"]);
    }
}

#[test]
fn both_generators_backtrack_to_the_expected_mazes() {
    let folder = Folder::new();
    let expectations = read_expectations("expected-backtrack.jsonl");
    assert_eq!(expectations.len(), 11);
    for expected in &expectations {
        let recipe = expected["recipe"].as_str().unwrap();
        for generator in ["reference", "cpu"] {
            assert_field_matches(&folder, expected, generator, "walls");
        }
        for stats in ["", "--quick"].map(|quick| folder.json(&format!("stats {quick} {recipe}"))) {
            for (key, value) in expected["stats"].as_object().unwrap() {
                assert_eq!(&stats[key], value, "{key} of {recipe}");
            }
        }
    }
}

#[test]
fn backtracking_says_what_it_cannot_be_combined_with() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--generator gpu", "no gpu generator"),
        ("--lookahead 1", "backtracking and lookahead"),
        ("--repair", "backtracking and repair"),
        ("--rules paper-2d", "for 3D mazes"),
    ] {
        folder.assert_reports(&format!("stats --backtrack {flags}"), USAGE_ERROR, cause);
    }
    folder.write("later.toml", "version = 3\n[maze]\nbacktrack = true\nbacktrack_version = 2");
    folder.assert_reports("stats later.toml", FAILURE, "version 2 is unknown");
}

#[test]
fn each_conflict_is_avoided_by_the_expected_coins() {
    let folder = Folder::new();
    let expectations = read_expectations("expected-avoided-by.jsonl");
    assert_eq!(expectations.len(), 32);
    for expected in &expectations {
        let cell = expected["cell"].to_string().replace(['[', ']'], "");
        assert_eq!(folder.json(&format!("explain {cell} --size 15"))["avoided_by"], expected["avoided_by"], "{cell}");
    }
    let text = folder.run("explain 14,6,1 --size 15");
    assert!(text.contains("if the coin at 14,5,1 (g) had fallen") && text.contains("at 14,5,1  by coin"), "{text}");
    for other in ["0,0,0 --size 15", "14,6,1 --size 15 --lookahead 1", "14,6,1 --size 15 --backtrack"] {
        assert_eq!(folder.json(&format!("explain {other}")).get("avoided_by"), Some(&Value::Null), "{other}");
    }
}
