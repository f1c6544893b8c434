//! `entombed search` finds the seed with the fewest conflicts.

use std::io::Write;

use clap::{ArgMatches, Command};

use crate::analysis::{BestSeed, search};
use crate::cli::flags::{switch, value_flag};
use crate::cli::outputs::SceneCopy;
use crate::cli::terminal::with_progress;
use crate::cli::{flags, maze_builder, opening};
use crate::error::{Context, Result};

const EXAMPLES: &str = "\
Example:
  entombed search --size 10 --seeds 0:10000 --save-scene best.toml";

pub fn declare() -> Command {
    let command = Command::new("search").about("Find the lowest seed with the fewest conflicts").args([
        switch("json", "Print JSON"),
        value_flag("seeds", "START:END[:STEP]", "The seeds to try").default_value("0:10000").conflicts_with("seed"),
    ]);
    flags::with_scene_flags(command.after_help(EXAMPLES), &[])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let mut scene = opening::scene(matches)?;
    let recipe = scene.source.recipe_for("search")?;
    recipe.check()?;
    maze_builder::reject_gpu(matches, &scene, "search")?;
    let seeds = super::stats::seed_range(matches, &scene)?.context("--seeds has a default")?;
    let copy = SceneCopy::create(matches, &scene)?;
    let BestSeed { seed, conflicts } = with_progress(|progress| {
        search(recipe, seeds, scene.generator.cpu_backend(), rayon::current_num_threads(), progress)
    })?;
    scene.source.recipe_mut_for("search")?.seed = seed;
    copy.save(&scene, None)?;
    if matches.get_flag("json") {
        writeln!(out, "{}", serde_json::json!({ "seed": seed.to_string(), "conflicts": conflicts }))?;
    } else {
        writeln!(out, "seed      {seed}\nconflicts {conflicts}")?;
    }
    Ok(())
}
