//! `entombed stats` prints the statistics of a maze, or of many.

mod analyser;
mod csv;
mod report;
mod study;
mod sweep;

use std::io::{ErrorKind, Write};

use clap::{ArgAction, ArgMatches, Command};

use crate::analysis::SeedRange;
use crate::cli::flags;
use crate::cli::flags::{SuggestingParser, switch, value_flag};
use crate::cli::outputs::{SceneCopy, inputs};
use crate::cli::terminal::{note, with_progress};
use crate::error::{Context, Result, require};
use crate::export::Output;
use crate::named::Named;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::io::{note_on_seeds, parse_seeds};

use self::analyser::{Breakdown, Request};
use self::report::{Layout, Report};
use self::study::Study;
use self::sweep::Sweep;

const EXAMPLES: &str = "\
Examples:
  entombed stats --size 50
  entombed stats --size 1024 --quick
  entombed stats --size 15 --seeds 0:100 --json
  entombed stats --size 50 --by context
  entombed stats --quick --sweep size=10,20,40 --sweep lookahead=0:4 --seeds 0:100 -o runs.csv";

pub fn declare() -> Command {
    let sweep_help = "Try each of these values of a maze setting, as in size=10,20 or lookahead=0:4; may be repeated";
    let command = Command::new("stats").about("Count walls, conflicts, regions and more").after_help(EXAMPLES).args([
        switch("json", "Print JSON: one line for each maze"),
        switch("quick", "Count only cells, walls and conflicts, holding only a few layers"),
        value_flag("seeds", "START:END[:STEP]", "Give a row for each of these seeds").conflicts_with("seed"),
        value_flag("sweep", "SETTING=VALUES", sweep_help).action(ArgAction::Append).conflicts_with("save-scene"),
        value_flag("by", "WHAT", "Also count the conflicts of each context, or of each layer along x, y or z")
            .value_parser(SuggestingParser(Breakdown::NAMES)),
        flags::output_flag("A .csv for the rows; the terminal then gets the mean and spread of the conflict rate"),
    ]);
    flags::with_scene_flags(command, &[])
}

pub fn run(matches: &ArgMatches, out: &mut dyn Write) -> Result<()> {
    let request = request(matches)?;
    let seeds = parse_seed_range(matches)?;
    let sweep = match matches.get_many::<String>("sweep") {
        Some(texts) => Sweep::parse(matches, texts)?,
        None => Sweep::of_one(matches)?,
    };
    for combination in &sweep.combinations {
        check_seeds(seeds, &combination.scene).map_err(|error| sweep.name_values(&combination.values, error))?;
    }
    let first_scene = &sweep.combinations[0].scene;
    let inputs = inputs(matches, std::slice::from_ref(first_scene)).with(sweep.rule_files());
    let output = flags::output_path(matches).map(|path| csv::create(path, &inputs)).transpose()?;
    let study = Study { matches, request, sweep: &sweep, seeds };
    with_progress(|progress| study.check(progress))?;
    let layout = if matches.get_flag("json") {
        Layout::Json
    } else if output.is_some() {
        Layout::Summary
    } else if study.is_series() {
        Layout::Rows
    } else {
        Layout::Listing
    };
    SceneCopy::create(matches, first_scene)?.save(first_scene, None)?;

    let mut report = Report::new(out, layout, &study);
    with_progress(|progress| run_study(&study, &mut report, output, progress))?;
    Ok(report.finish()?)
}

/// Gives every run to the report, and to the CSV file if there is one.
fn run_study(study: &Study<'_>, report: &mut Report<'_>, output: Option<Output>, progress: &Progress) -> Result<()> {
    let Some(output) = output else { return study.run(progress, |index, run| Ok(report.add(index, run)?)) };
    let keys = study.keys();
    output.save(|file| {
        csv::write_heading(file, study.sweep, &keys)?;
        study.run(progress, |index, run| {
            csv::write_row(file, study.sweep, &study.sweep.combinations[index], &keys, run)?;
            match report.add(index, run) {
                // The file is still wanted when the reader of the terminal's rows has had enough.
                Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
                result => Ok(result?),
            }
        })
    })?;
    Ok(())
}

fn request(matches: &ArgMatches) -> Result<Request> {
    let breakdown = flags::last::<String>(matches, "by").map(|name| Breakdown::from_name(name));
    let breakdown = breakdown.transpose().context("--by")?;
    let is_quick = matches.get_flag("quick");
    require!(!is_quick || breakdown.is_none(), "--by needs the whole maze, which --quick does not hold");
    Ok(Request { is_quick, breakdown })
}

/// The value of `--seeds`, checked against the scene's recipe.
pub fn seed_range(matches: &ArgMatches, scene: &Scene) -> Result<Option<SeedRange>> {
    let seeds = parse_seed_range(matches)?;
    check_seeds(seeds, scene)?;
    Ok(seeds)
}

fn parse_seed_range(matches: &ArgMatches) -> Result<Option<SeedRange>> {
    let Some(text) = flags::last::<String>(matches, "seeds") else { return Ok(None) };
    if let Some(remark) = note_on_seeds(text) {
        note(format_args!("--seeds {remark}"));
    }
    Ok(Some(parse_seeds(text).context("--seeds")?))
}

fn check_seeds(seeds: Option<SeedRange>, scene: &Scene) -> Result<()> {
    let Some(seeds) = seeds else { return Ok(()) };
    let checked = scene.source.recipe_for("it").and_then(|recipe| seeds.check(recipe));
    checked.context("--seeds")
}
