//! `entombed stats` prints a maze's statistics.

use std::io::Write;

use anyhow::Result;
use clap::{ArgMatches, Command};
use serde_json::{Map, Value};

use crate::analysis::{Analysis, Counts, SeedRange, Stats};
use crate::cli::flags::{switch, value_flag};
use crate::cli::maze_builder::MazeBuilder;
use crate::cli::scenes::SceneCopy;
use crate::cli::terminal::{note, with_progress, write_result_line};
use crate::cli::{flags, maze_builder, scenes};
use crate::error::{invalid, require};
use crate::maze::{CpuGenerator, Grid, Maze};
use crate::memory;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::io::{note_on_seeds, parse_seeds};

const EXAMPLES: &str = "\
Examples:
  entombed stats --size 50
  entombed stats --size 1024 --quick
  entombed stats --size 15 --seeds 0:100 --json";

/// Each statistic of a maze under its JSON key.
type Statistics = Vec<(&'static str, Option<u64>)>;

pub fn declare() -> Command {
    let command = Command::new("stats").about("Count walls, conflicts, regions and more").after_help(EXAMPLES).args([
        switch("json", "Print JSON: one line for each maze"),
        switch("quick", "Count only cells, walls and conflicts, holding only a few layers"),
        value_flag("seeds", "START:END[:STEP]", "Give a row for each of these seeds").conflicts_with("seed"),
    ]);
    flags::with_scene_flags(command, &[])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let mut scene = scenes::scene(matches)?;
    let grid = scene.grid();
    let is_json = matches.get_flag("json");
    let seeds = seed_range(matches, &scene)?;
    let mut analyser = Analyser::new(matches, &scene)?;
    SceneCopy::create(matches)?.save(&scene, None)?;

    let Some(seeds) = seeds else {
        let statistics = with_progress(|progress| analyser.analyse(&scene, progress))?;
        let text = if is_json { json_line(None, grid, &statistics) } else { listing(grid, &statistics) };
        writeln!(out, "{text}")?;
        return Ok(());
    };
    let columns = Columns {
        seed_width: seeds.end.to_string().len().max("seed".len()),
        value_width: grid.cell_count().to_string().len(),
    };
    with_progress(|progress| {
        progress.begin("Seeds", seeds.count());
        for index in 0..seeds.count() {
            let seed = seeds.seed(index);
            scene.source.recipe_mut_for("--seeds")?.seed = seed;
            let statistics = analyser.analyse(&scene, &Progress::default())?;
            if is_json {
                write_result_line(out, json_line(Some(seed), grid, &statistics))?;
            } else {
                if index == 0 {
                    write_result_line(out, columns.heading(&statistics))?;
                }
                write_result_line(out, columns.row(seed, &statistics))?;
            }
            progress.advance(1)?;
        }
        Ok(())
    })
}

/// The value of `--seeds`, checked against the scene's recipe.
pub fn seed_range(matches: &ArgMatches, scene: &Scene) -> Result<Option<SeedRange>> {
    let Some(text) = matches.get_one::<String>("seeds") else { return Ok(None) };
    if let Some(remark) = note_on_seeds(text) {
        note(format_args!("--seeds {remark}"));
    }
    let name_the_flag = |error| invalid!("--seeds: {error}");
    let recipe = scene.source.recipe_for("it").map_err(name_the_flag)?;
    let seeds = parse_seeds(text).map_err(name_the_flag)?;
    seeds.check(recipe).map_err(name_the_flag)?;
    Ok(Some(seeds))
}

/// Generates and analyses one maze after another.
struct Analyser {
    is_quick: bool,
    method: Method,
    /// The warning of the maze before, which is not printed twice in a row.
    last_warning: Option<String>,
}

/// How the mazes are made. A generator is set up once for all seeds, since that can take longer than a small maze.
enum Method {
    /// The CPU counts each maze layer by layer, and never stores it.
    Streamed(CpuGenerator),
    /// The CPU generates each maze whole.
    Stored(CpuGenerator),
    /// The maze is an imported volume, or the GPU generates it.
    Built(MazeBuilder),
}

impl Method {
    fn choose(matches: &ArgMatches, scene: &Scene, is_quick: bool) -> Result<Self> {
        let recipe = match scene.source.recipe() {
            Some(recipe) if !maze_builder::asks_for_gpu(matches, scene) => recipe,
            _ => return Ok(Self::Built(MazeBuilder::new(matches, scene)?)),
        };
        let set_up = || with_progress(|progress| CpuGenerator::new(recipe, scene.generator.cpu_backend(), progress));
        if is_quick {
            return Ok(Self::Streamed(set_up()?));
        }
        recipe.check()?;
        memory::check_available(Maze::bytes_for(&scene.source), "this maze")?;
        Ok(Self::Stored(set_up()?))
    }
}

impl Analyser {
    fn new(matches: &ArgMatches, scene: &Scene) -> Result<Self> {
        let is_quick = matches.get_flag("quick");
        require!(
            !is_quick || !scene.source.is_repaired(),
            "--repair needs the whole maze, which --quick does not hold"
        );
        if !is_quick {
            maze_builder::check_analyses_fit(scene, &[Analysis::Regions, Analysis::Path])?;
        }
        Ok(Self { is_quick, method: Method::choose(matches, scene, is_quick)?, last_warning: None })
    }

    fn analyse(&mut self, scene: &Scene, progress: &Progress) -> Result<Statistics> {
        let recipe = || scene.source.recipe_for("generating");
        let maze = match &self.method {
            Method::Streamed(generator) => return Ok(Counts::streamed(recipe()?, generator, progress)?.named_values()),
            Method::Stored(generator) => Maze::generate_with(recipe()?, generator, progress)?,
            Method::Built(builder) => builder.build(scene, progress)?,
        };
        let warning = maze.warning();
        if warning != self.last_warning
            && let Some(text) = &warning
        {
            note(text);
        }
        self.last_warning = warning;
        if self.is_quick {
            Ok(Counts::of_maze(&maze).named_values())
        } else {
            Ok(Stats::with_progress(&maze, progress)?.named_values())
        }
    }
}

/// The widths, in characters, of the table that has a row for each seed.
struct Columns {
    seed_width: usize,
    /// The width of the number of cells, which leaves room for the other statistics too.
    value_width: usize,
}

impl Columns {
    fn heading(&self, statistics: &Statistics) -> String {
        self.line("seed", statistics, |key, _| key.into())
    }

    fn row(&self, seed: u64, statistics: &Statistics) -> String {
        self.line(&seed.to_string(), statistics, |_, value| value_text(value))
    }

    fn line(&self, first: &str, statistics: &Statistics, text_of: impl Fn(&str, Option<u64>) -> String) -> String {
        let mut line = format!("{first:>width$}", width = self.seed_width);
        for &(key, value) in statistics {
            let width = key.len().max(self.value_width);
            line += &format!("  {:>width$}", text_of(key, value));
        }
        line
    }
}

fn value_text(value: Option<u64>) -> String {
    value.map_or("none".into(), |value| value.to_string())
}

/// The size and the statistics of one maze, each on its own line.
fn listing(grid: Grid, statistics: &Statistics) -> String {
    let line = |key: &str, text: String| format!("{key:<17} {text}");
    let mut lines = vec![line("size", grid.size_text())];
    lines.extend(statistics.iter().map(|&(key, value)| line(key, value_text(value))));
    lines.join("\n")
}

fn json_line(seed: Option<u64>, grid: Grid, statistics: &Statistics) -> String {
    let mut object = Map::new();
    if let Some(seed) = seed {
        // A seed is a string, since many JSON readers would round a 64-bit number.
        object.insert("seed".into(), seed.to_string().into());
    }
    object.insert("size".into(), grid.size.to_vec().into());
    for &(key, value) in statistics {
        object.insert(key.into(), value.into());
    }
    Value::from(object).to_string()
}
