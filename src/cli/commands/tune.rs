//! `entombed tune` searches for a table with fewer conflicts.

use std::io::Write;

use clap::{ArgMatches, Command};
use serde_json::json;

use crate::analysis::{DEFAULT_TUNING_STEPS, REPORTED_SEEDS, Rates, Tuned, Tuning};
use crate::cli::flags::{switch, value_flag};
use crate::cli::outputs::create_output;
use crate::cli::terminal::{note, with_progress};
use crate::cli::{flags, scenes};
use crate::error::Result;
use crate::export::{TomlFormat, format_of};
use crate::maze::{Grid, Recipe};
use crate::rules::Group;
use crate::scene::io::{Content, parse_integer, parse_number, rule_file_text};
use crate::scene::{Key, Scene};

const EXAMPLES: &str = "\
Examples:
  entombed tune --coins 24% -o rules.toml
  entombed stats --size 128 --rules rules.toml";

pub fn declare() -> Command {
    let command = Command::new("tune").about("Search for a table with fewer conflicts").after_help(EXAMPLES).args([
        value_flag(
            "coins",
            "SHARE",
            "The least share of cells to leave to the coin, as in 24% [default: that of --rules]",
        ),
        value_flag("steps", "N", "The length of the search; more may find a better table [default: 2400]"),
        switch("json", "Print JSON"),
        flags::output_flag("The rule file to write, as .toml; without it, the prevention rules are printed"),
    ]);
    flags::with_setting_flags(
        command,
        &[Key::Rules, Key::Seed, Key::Top, Key::Sides, Key::Edges, Key::Priority, Key::Prevention],
    )
    .mut_arg("seed", |seed| seed.help("The seed of the search; another finds another table [default: 1]"))
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let scene = scenes::scene_from(matches, Scene::default())?;
    let tuning = Tuning {
        recipe: scene.source.recipe_for("tuning")?.clone(),
        coins: flags::parse_flag(matches, "coins", parse_share)?,
        steps: flags::parse_flag(matches, "steps", parse_integer)?.unwrap_or(DEFAULT_TUNING_STEPS),
    };
    tuning.check()?;
    let create = |path| format_of::<TomlFormat>(path).and_then(|_| create_output(matches, &scene, path, Content::Data));
    let output = flags::output_path(matches).map(create).transpose()?;
    let tuned = with_progress(|progress| tuning.run(rayon::current_num_threads(), progress, |_| {}))?;
    let set = tuned.rules.set();
    let rules: Vec<_> = set.group(Group::Prevention).iter().map(ToString::to_string).collect();
    let has_file = output.map(|output| output.save_text(&rule_file_text(&set))).transpose()?.is_some();
    if tuning.recipe.priority != Recipe::default().priority {
        note(format_args!("a rule file has no priority; use it with --priority {}", scene.setting_text(Key::Priority)));
    }

    let Tuned { size, start, result, .. } = tuned;
    if result == start {
        note("no better table was found; try more --steps, or fewer --coins");
    }
    if matches.get_flag("json") {
        let rates = |rates: Rates| json!({ "conflict_rate": rates.conflicts, "coin_share": rates.coins });
        let seeds: Vec<_> = REPORTED_SEEDS.map(|seed| seed.to_string()).collect();
        let report = json!({ "size": size, "seeds": seeds, "start": rates(start), "result": rates(result), "prevention": rules });
        return Ok(writeln!(out, "{report}")?);
    }
    writeln!(out, "        conflicts  coins  prevention rules")?;
    let start_rules = tuning.recipe.table().rules().iter().filter(|grouped| grouped.group == Group::Prevention).count();
    for (name, rates, count) in [("start", start, start_rules), ("result", result, rules.len())] {
        writeln!(out, "{name:<6}  {:>8.4}%  {:>4.1}%  {count}", 100.0 * rates.conflicts, 100.0 * rates.coins)?;
    }
    let size = Grid { size, ..scene.grid() }.size_text();
    writeln!(
        out,
        "Measured at {size} on seeds {} to {}, which the search did not use.",
        REPORTED_SEEDS.start(),
        REPORTED_SEEDS.end()
    )?;
    for rule in rules.iter().filter(|_| !has_file) {
        writeln!(out, "{rule}")?;
    }
    Ok(())
}

/// Reads `24%` or `0.24`. A number above 1 can only be a percentage.
fn parse_share(text: &str) -> Result<f64> {
    let percentage = text.trim().strip_suffix('%');
    let number = parse_number(percentage.unwrap_or(text).trim())?;
    Ok(if percentage.is_some() || number > 1.0 { number / 100.0 } else { number })
}
