//! `entombed stats`.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};
use serde_json::{Map, Value};

use crate::analysis::{Counts, SeedRange, Stats};
use crate::cli::flags::{switch, value_flag};
use crate::cli::maze_builder::MazeBuilder;
use crate::cli::scenes::SceneCopy;
use crate::cli::terminal::{note, print_line, with_progress};
use crate::cli::{flags, maze_builder, scenes};
use crate::error::{invalid, require};
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::io::{note_on_seeds, parse_seeds};

const EXAMPLES: &str = "\
Examples:
  entombed stats --size 50
  entombed stats --size 1024 --quick
  entombed stats --size 15 --seeds 0:100 --json";

type Figures = Vec<(&'static str, Option<u64>)>;

pub fn declare() -> Command {
    let command = Command::new("stats").about("Count walls, conflicts, regions and more").after_help(EXAMPLES).args([
        switch("json", "Print JSON: one line for each maze"),
        switch("quick", "Count only cells, walls and conflicts, holding only a few layers"),
        value_flag("seeds", "START:END[:STEP]", "Give a row for each of these seeds").conflicts_with("seed"),
    ]);
    flags::with_scene_flags(command, &[])
}

pub fn seeds(matches: &ArgMatches, scene: &Scene) -> Result<Option<SeedRange>> {
    matches
        .get_one::<String>("seeds")
        .and_then(|text| note_on_seeds(text))
        .inspect(|text| note(format_args!("--seeds {text}")));
    let parse = |text: &String| {
        let recipe = scene.source.recipe_for("it")?;
        let seeds = parse_seeds(text)?;
        seeds.check(recipe).map(|()| seeds)
    };
    Ok(matches.get_one("seeds").map(parse).transpose().map_err(|error| invalid!("--seeds: {error}"))?)
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let mut scene = scenes::scene(matches)?;
    let (is_quick, is_json, seeds) = (matches.get_flag("quick"), matches.get_flag("json"), seeds(matches, &scene)?);
    require!(!is_quick || !scene.source.is_repaired(), "--repair needs the whole maze, which --quick does not hold");
    let holds_maze = !is_quick || scene.source.is_imported() || maze_builder::asks_for_gpu(matches, &scene);
    let maker = holds_maze.then(|| MazeBuilder::new(matches, &scene)).transpose()?;
    SceneCopy::create(matches)?.save(&scene, None)?;

    let mut last_caveat = None;
    let mut measure = |scene: &Scene, progress: &Progress| -> Result<Figures> {
        let Some(maker) = &maker else {
            return Ok(Counts::streamed(
                scene.source.recipe_for("a quick count")?,
                scene.generator.cpu_backend(),
                progress,
            )?
            .named_values());
        };
        let maze = maker.make(scene, progress)?;
        let caveat = maze.warning();
        if std::mem::replace(&mut last_caveat, caveat) != last_caveat {
            maze_builder::print_maze_warning(&maze);
        }
        Ok(if is_quick {
            Counts::of_maze(&maze).named_values()
        } else {
            Stats::with_progress(&maze, progress)?.named_values()
        })
    };

    let Some(seeds) = seeds else {
        let figures = with_progress(|progress| measure(&scene, progress))?;
        let text = if is_json { json_line(None, &figures) } else { listing(&figures) };
        return Ok(writeln!(out, "{text}")?);
    };
    with_progress(|progress| {
        progress.begin("Seeds", seeds.count());
        for index in 0..seeds.count() {
            let seed = seeds.seed(index);
            scene.source.recipe_mut_for("--seeds")?.seed = seed;
            let figures = measure(&scene, &Progress::default())?;
            let seed_width = seeds.end.to_string().len().max(4);
            let cells_width = scene.grid().cell_count().to_string().len();
            let row = |first: &dyn std::fmt::Display, cell: &dyn Fn(&str, Option<u64>) -> String| {
                let columns = figures
                    .iter()
                    .map(|&(key, value)| format!("  {:>1$}", cell(key, value), key.len().max(cells_width)));
                format!("{first:>seed_width$}{}", columns.collect::<String>())
            };
            if index == 0 && !is_json {
                print_line(out, row(&"seed", &|key, _| key.into()))?;
            }

            print_line(
                out,
                if is_json { json_line(Some(seed), &figures) } else { row(&seed, &|_, value| shown(value)) },
            )?;
            progress.advance(1)?;
        }
        Ok(())
    })
}

fn shown(value: Option<u64>) -> String {
    value.map_or("none".into(), |value| value.to_string())
}

fn listing(figures: &Figures) -> String {
    let lines: Vec<_> = figures.iter().map(|&(key, value)| format!("{key:<17} {}", shown(value))).collect();
    lines.join("\n")
}

fn json_line(seed: Option<u64>, figures: &Figures) -> String {
    let seed = seed.map(|seed| ("seed".to_string(), Value::from(seed.to_string())));
    let entries = seed.into_iter().chain(figures.iter().map(|&(key, value)| (key.to_string(), value.into())));
    Value::from(Map::from_iter(entries)).to_string()
}
