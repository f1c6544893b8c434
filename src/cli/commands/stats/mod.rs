//! `entombed stats` prints the statistics of a maze, or of many.

mod analyser;
mod csv;
mod moments;
mod plot;
mod report;
mod study;
mod sweep;

use std::io::{ErrorKind, Write};

use clap::{ArgAction, ArgMatches, Command};

use crate::analysis::SeedRange;
use crate::cli::flags;
use crate::cli::flags::{SuggestingParser, switch, value_flag};
use crate::cli::outputs::{SceneCopy, inputs};
use crate::cli::terminal::{note, print_notes, with_progress};
use crate::error::{Context, Result, require};
use crate::export::{FigureFormat, Output, format_of, save_plot};
use crate::named::Named;
use crate::progress::Progress;
use crate::scene::io::{Content, note_on_seeds, parse_seeds};
use crate::scene::{Key, Scene};

use self::analyser::{Breakdown, Request, Run};
use self::plot::Plotter;
use self::report::{Layout, Report};
use self::study::Study;
use self::sweep::Sweep;

const EXAMPLES: &str = "\
Examples:
  entombed stats --size 50
  entombed stats --size 1024 --quick
  entombed stats --size 15 --seeds 0:100 --json
  entombed stats --size 50 --by context
  entombed stats --quick --sweep size=10,20,40 --sweep lookahead=0:4 --seeds 0:100 -o runs.csv
  entombed stats --quick --sweep size=10,20,40 --sweep lookahead=0:4 --seeds 0:100 -o rate.pdf";

pub fn declare() -> Command {
    let sweep_help = "Try each of these values of a maze setting, as in size=10,20 or lookahead=0:4; may be repeated";
    let command = Command::new("stats").about("Count walls, conflicts, regions and more").after_help(EXAMPLES).args([
        switch("json", "Print JSON: one line for each maze"),
        switch("quick", "Count only cells, walls and conflicts, holding only a few layers"),
        value_flag("seeds", "START:END[:STEP]", "Give a row for each of these seeds").conflicts_with("seed"),
        value_flag("sweep", "SETTING=VALUES", sweep_help).action(ArgAction::Append).conflicts_with("save-scene"),
        value_flag("by", "WHAT", "Also count the conflicts of each context, or of each layer along x, y or z")
            .value_parser(SuggestingParser(Breakdown::NAMES)),
        flags::output_flag(
            "A .csv for the rows or the counts of --by; or a .pdf, .svg, .png or .tif for a plot of them",
        ),
        value_flag("plot", "KEY", "The statistic that a sweep's plot shows [default: conflict_rate]")
            .requires("output"),
    ]);
    flags::with_setting_flags(flags::with_scene_flags(command, &[]), &plot::PAGE_KEYS)
        .mut_arg("width", |width| width.help("The plot's width: pixels, or 88mm, 8.5cm, 3.5in, 250pt [default: 88mm]"))
        .mut_arg("height", |height| height.help("The plot's height [default: as high as it needs]"))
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
    let study = Study { matches, request, sweep: &sweep, seeds };
    let path = flags::output_path(matches);
    let is_plot = path.is_some_and(|path| format_of::<FigureFormat>(path).is_ok());
    if let Some(path) = path.filter(|_| !is_plot) {
        let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
        require!(
            is_csv,
            "-o: stats writes a .csv, or a plot as .pdf, .svg, .png or .tif, and {} is neither; --json prints JSON",
            path.display()
        );
    }
    for flag in plot::PAGE_KEYS.map(Key::flag).into_iter().chain(["plot".into()]) {
        require!(is_plot || !flags::is_given(matches, &flag), "--{flag} applies to a plot, as with -o rate.pdf");
    }
    let plotter = is_plot.then(|| Plotter::new(matches, &study)).transpose()?;
    let output = path.map(|path| inputs.create_output(path, Content::Data)).transpose()?;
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
    with_progress(|progress| run_study(&study, &mut report, output, plotter, progress))?;
    Ok(report.finish()?)
}

/// Gives every run to the report, and writes the file if there is one.
fn run_study(
    study: &Study<'_>,
    report: &mut Report<'_>,
    output: Option<Output>,
    plotter: Option<Plotter<'_>>,
    progress: &Progress,
) -> Result<()> {
    let Some(output) = output else { return study.run(progress, |index, run| Ok(report.add(index, run)?)) };
    let add = |report: &mut Report<'_>, index, run: &Run| match report.add(index, run) {
        // The file is still wanted when the reader of the terminal's rows has had enough.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result?),
    };
    if let Some(mut plotter) = plotter {
        study.run(progress, |index, run| {
            plotter.add(index, run);
            add(report, index, run)
        })?;
        print_notes(&save_plot(output, &plotter.plot(&report.breakdowns)?, &plotter.figure, progress)?);
    } else if let Some(breakdown) = study.request.breakdown {
        study.run(progress, |index, run| add(report, index, run))?;
        output.save(|file| Ok(csv::write_breakdown(file, study.sweep, breakdown, &report.breakdowns)?))?;
    } else {
        let keys = study.keys();
        output.save(|file| {
            csv::write_heading(file, study.sweep, &keys)?;
            study.run(progress, |index, run| {
                csv::write_row(file, study.sweep, &study.sweep.combinations[index], &keys, run)?;
                add(report, index, run)
            })
        })?;
    }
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
