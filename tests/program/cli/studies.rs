//! Tests of what a study needs: sweeps, CSV output, breakdowns, region labels and a route's cells.

use std::collections::HashMap;

use serde_json::Value;

use crate::support::{Folder, PROGRAM, USAGE_ERROR};

fn read_rows(folder: &Folder, name: &str) -> Vec<HashMap<String, String>> {
    let mut reader = csv::Reader::from_path(folder.path(name)).unwrap();
    let headings = reader.headers().unwrap().clone();
    let by_heading = |row: csv::StringRecord| {
        headings.iter().zip(&row).map(|(heading, value)| (heading.to_owned(), value.to_owned())).collect()
    };
    reader.records().map(|row| by_heading(row.unwrap())).collect()
}

fn json_lines(folder: &Folder, arguments: &str) -> Vec<Value> {
    folder.run(arguments).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_row_of_a_sweep_has_the_statistics_of_its_own_run() {
    let folder = Folder::new();
    folder.run("stats --sweep size=7,70x5x4 --sweep top=wall,random --sweep backtrack=off,on --seeds 3:5 -o runs.csv");
    assert!(folder.read_text("runs.csv").starts_with("size,top,backtrack,seed,cells,walls,conflicts,flipped"));
    let rows = read_rows(&folder, "runs.csv");
    let names: Vec<_> =
        rows.iter().map(|row| ["size", "top", "backtrack", "seed"].map(|key| &row[key][..]).join(" ")).collect();
    assert_eq!(names.len(), 16);
    assert_eq!(names[..3], ["7 wall off 3", "7 wall off 4", "7 wall on 3"]);
    assert_eq!(names[15], "70x5x4 random on 4");
    for row in &rows {
        let backtrack = if row["backtrack"] == "on" { "--backtrack" } else { "" };
        let flags = format!("--size {} --top {} --seed {} {backtrack}", row["size"], row["top"], row["seed"]);
        let alone = folder.json(&format!("stats --json {flags}"));
        for (key, value) in alone.as_object().unwrap().iter().filter(|(_, value)| value.is_number()) {
            // Parsing JSON may change the last bit of a mean.
            assert!((row[key].parse::<f64>().unwrap() - value.as_f64().unwrap()).abs() < 1e-12, "{key} of {flags}");
        }
        assert_eq!(row["flipped_coins"].is_empty(), backtrack.is_empty());
    }
}

#[test]
fn the_summary_has_the_mean_and_the_standard_deviation_of_the_rows() {
    let folder = Folder::new();
    let summary = folder.run("stats --quick --sweep size=10,14 --seeds 0:600 -o runs.csv");
    let rows = read_rows(&folder, "runs.csv");
    assert_eq!(summary.lines().count(), 3);
    for (line, rows) in summary.lines().skip(1).zip(rows.chunks(600)) {
        assert!(rows.iter().zip(0..).all(|(row, seed)| row["seed"] == seed.to_string()));
        let number = |text: &str| text.trim_end_matches('%').parse::<f64>().unwrap();
        let rates: Vec<_> = rows.iter().map(|row| 100.0 * number(&row["conflicts"]) / number(&row["cells"])).collect();
        let mean = rates.iter().sum::<f64>() / 600.0;
        let deviation = (rates.iter().map(|rate| (rate - mean).powi(2)).sum::<f64>() / 599.0).sqrt();
        let printed: Vec<_> = line.split_whitespace().map(number).collect();
        assert_eq!(printed[..2], [number(&rows[0]["size"]), 600.0]);
        assert!((printed[2] - mean).abs() < 1e-4 && (printed[3] - deviation).abs() < 1e-4, "{line}");
    }
}

#[test]
fn rules_and_priorities_can_be_swept() {
    let folder = Folder::new();
    folder.run("table --rules paper-2d -o =\"my\".toml");
    let flags = "--size 30x9 --edges game --sweep rules=paper-2d,=\"my\".toml --sweep priority=123,132";
    let lines = json_lines(&folder, &format!("stats --json {flags} -o runs.csv"));
    let alone = folder.json("stats --json --rules paper-2d --size 30x9 --edges game --priority 1,3,2");
    assert_eq!(lines[3]["rules"], "=\"my\".toml");
    assert_eq!(lines[3]["priority"], serde_json::json!([1, 3, 2]));
    assert_eq!(lines[3]["walls"], alone["walls"]);
    assert_eq!(read_rows(&folder, "runs.csv")[3]["rules"], "./=\"my\".toml");
}

#[test]
fn a_sweep_draws_a_random_seed_once() {
    let lines = json_lines(&Folder::new(), "stats --json --quick --seed random --sweep size=4:8");
    assert_eq!(lines.len(), 4);
    assert!(lines.iter().all(|line| line["seed"].is_string() && line["seed"] == lines[0]["seed"]));
}

#[test]
fn a_sweep_with_one_bad_combination_does_not_start() {
    let folder = Folder::new();
    folder.write("runs.csv", "earlier");
    for (flags, cause) in [
        ("--sweep lookahead=0:7", "--sweep lookahead=6"),
        ("--sweep size=5,40000", "--sweep size=40000"),
        ("--sweep repair=off,on --quick", "--sweep repair=on: --repair needs the whole maze"),
        ("--sweep generator=cpu,gpu --backtrack", "no gpu generator"),
        ("--sweep generator=cpu,gpu --adapter cpu", "--sweep generator=gpu: --generator gpu needs"),
        ("--sweep fov=30,40", "is not a maze setting"),
        ("--sweep size", "such as size=10,20"),
        ("--sweep size=5,,6", "such as size=10,20"),
        ("--sweep priority=1,2,3", "three digits"),
        ("--sweep size=5 --size 6", "set the same thing"),
        ("--sweep seed=1,2 --seeds 0:3", "set the same thing"),
        ("--sweep size=5 --sweep size=6", "twice"),
        ("--sweep seed=0:99999999999", "past the limit"),
        ("--by z --quick", "--by needs the whole maze"),
    ] {
        let arguments = format!("stats {flags} -o runs.csv");
        folder.assert_reports(&arguments, USAGE_ERROR, cause);
        assert!(folder.attempt(&arguments).stdout.is_empty(), "{flags}");
    }
    folder.assert_reports("stats -o runs.json", USAGE_ERROR, "stats writes a .csv");
    assert_eq!((folder.names(), folder.read_text("runs.csv")), (vec!["runs.csv".into()], "earlier".into()));
}

#[test]
fn the_csv_is_whole_although_the_reader_of_the_rows_has_left() {
    let folder = Folder::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command(PROGRAM, "stats --size 6 --seeds 0:50 --json -o runs.csv");
    assert!(command.stdout(writer).output().unwrap().status.success());
    assert_eq!(read_rows(&folder, "runs.csv").len(), 50);
}

#[test]
fn a_breakdown_agrees_with_the_list_of_conflicts() {
    let folder = Folder::new();
    folder.run("export --size 70x12x7 -o conflicts.csv");
    let conflicts = read_rows(&folder, "conflicts.csv");
    for (by, entries) in [("x", 70), ("y", 12), ("z", 7), ("context", 19)] {
        let stats = folder.json(&format!("stats --size 70x12x7 --json --by {by}"));
        let counts = stats["by"].as_object().unwrap();
        assert_eq!(counts.len(), entries);
        let listing = folder.run(&format!("stats --size 70x12x7 --by {by}"));
        let table: Vec<_> = listing.lines().skip_while(|line| !line.is_empty()).skip(2).collect();
        assert_eq!(table.len(), entries);
        for ((name, count), line) in counts.iter().zip(table) {
            assert_eq!(*count, conflicts.iter().filter(|row| row[by] == *name).count(), "{by} {name}");
            assert_eq!(line.split_whitespace().collect::<Vec<_>>(), [name, &count.to_string()]);
        }
    }
}

#[test]
fn exported_region_labels_agree_with_the_statistics() {
    let folder = Folder::new();
    let (shape, labels) = folder.array::<u32>("--size 70x30x20 --field regions");
    let stats = folder.json("stats --json --size 70x30x20");
    assert_eq!(shape, [20, 30, 70]);
    assert_eq!(stats["regions"], *labels.iter().max().unwrap());
    assert_eq!(stats["largest_region"], labels.iter().filter(|&&label| label == 1).count());
    let walls = folder.cells("--size 70x30x20");
    assert!(labels.iter().zip(walls).all(|(&label, wall)| (label == 0) == (wall == 1)));
}

#[test]
fn an_exported_route_steps_through_open_cells() {
    let folder = Folder::new();
    folder.run("export --size 12 --route corners -o route.csv");
    let walls = folder.cells("--size 12");
    let rows = read_rows(&folder, "route.csv");
    let cells: Vec<_> =
        rows.iter().map(|row| ["x", "y", "z"].map(|axis| row[axis].parse::<usize>().unwrap())).collect();
    assert!(cells.len() > 30 && cells[0] == [0, 0, 0]);
    assert!(cells.iter().all(|[x, y, z]| walls[(z * 12 + y) * 12 + x] == 0));
    assert!(cells.windows(2).all(|pair| (0..3).map(|axis| pair[0][axis].abs_diff(pair[1][axis])).sum::<usize>() == 1));
    folder.assert_reports("export --route corners -o maze.npy", USAGE_ERROR, "--route applies only to .csv");
    folder.assert_reports("export --route 0,0,0:99,0,0 -o other.csv", USAGE_ERROR, "outside the maze");
    assert!(!folder.path("other.csv").exists());
}
