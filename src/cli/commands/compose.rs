//! `entombed compose` lays out figures and scenes as the panels of one figure.

use std::io::Write;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use crate::cli::flags::{switch, value_flag};
use crate::cli::outputs::{SceneCopy, inputs};
use crate::cli::terminal::{note, print_notes, with_progress};
use crate::cli::{flags, maze_builder, opening, scenes, unused_flags};
use crate::error::{Cause, Context, Failure, Result, invalid, require};
use crate::export::{CompositionFile, FigureFormat, format_of};
use crate::render::{Backend, MazeCache, MazeRenderer};
use crate::scene::io::{Content, Warning, open_file, optional};
use crate::scene::{Composition, Key, Mosaic, Scene};

const EXAMPLES: &str = "\
Examples:
  entombed compose view.pdf section.svg why.png -o fig.pdf
  entombed compose a.toml b.toml --columns 1 --width 88mm --title Before --title After -o fig.pdf
  entombed compose view.pdf cut.pdf detail.pdf --layout aab/aac --link -o fig.pdf
  entombed compose fig.pdf --palette grey --font Arial -o print.tif
  entombed render fig.pdf --panel b -o b.png";

pub fn declare() -> Command {
    let files = Arg::new("file")
        .value_name("FILE")
        .help("The panels, in order: figures that entombed wrote, scenes or volumes. A composed figure gives all of its panels")
        .num_args(1..)
        .action(ArgAction::Append)
        .required(true);
    let columns =
        value_flag("columns", "N", "The panels in each row [default: up to 3; 2 for four panels, or for wide ones]")
            .value_parser(value_parser!(usize));
    let command = Command::new("compose").about("Lay out figures as the panels of one").after_help(EXAMPLES).args([
        flags::path_valued(files),
        flags::output_flag("The .pdf, .svg, .png or .tif to write").required(true),
        columns,
        value_flag("layout", "ROWS", "Rows of letters, as in aab/aac: a repeated letter spans, and . leaves a gap")
            .conflicts_with("columns"),
        switch("link", "In each panel, outline and letter the sections and crops that others show of its maze"),
        switch("no-link", "The opposite of --link").overrides_with("link"),
        switch("same-view", "Give every 3D view the camera and the cuts of the first"),
    ]);
    flags::with_page_flags(command)
        .mut_arg("title", |title| {
            title.action(ArgAction::Append).help("The line beneath a panel; give it once for each")
        })
        .mut_arg("width", |width| {
            width.help("The whole figure's width: pixels, or 88mm, 8.5cm, 3.5in, 250pt [default: 180mm]")
        })
        .mut_arg("height", |height| height.help("The whole figure's height [default: as high as the panels need]"))
        .mut_arg("font-size", |size| {
            size.help("The size of all text [default: the first panel's, or 7pt if that fits]")
        })
        .mut_arg("annotate", |list| {
            list.help("Any of axes,legend,caption,sections, for all panels; name legend to keep it [default: their own, and a legend]")
        })
}

pub fn run(matches: &ArgMatches, _: &mut dyn Write) -> Result<()> {
    let path = flags::output_path(matches).context("-o is required")?;
    format_of::<FigureFormat>(path)?;
    let mut composition = read_panels(matches)?;
    apply_flags(matches, &mut composition)?;
    unused_flags::warn_about_page(matches, &composition.figure);
    for scene in &composition.panels {
        maze_builder::check_analyses_fit(scene, &scene.style.analyses())?;
    }
    let is_view = |scene: &&Scene| Content::of(scene) == Content::View;
    let first_view = composition.panels.iter().find(is_view).cloned();
    let output = inputs(matches, &composition.panels).create_output(path, Content::Composition)?;
    let copy = SceneCopy::for_composition(matches, &composition)?;
    let file = CompositionFile::new(output, composition)?;
    let backend = match first_view {
        Some(scene) => maze_builder::open_backend(matches, &scene)?,
        None => Backend::CPU,
    };

    let mazes = MazeCache::new(backend.clone());
    let (written, composition) =
        with_progress(|progress| file.save(&mut MazeRenderer::new(backend), &mazes, progress))?;
    print_notes(&written);
    copy.save_composition(&composition)
}

/// The panels of all the files. A composed figure on its own keeps its layout.
fn read_panels(matches: &ArgMatches) -> Result<Composition> {
    let paths: Vec<&PathBuf> = matches.get_many("file").into_iter().flatten().collect();
    let options = opening::search_options(matches)?;
    let mut panels = Vec::new();
    for path in &paths {
        let opened = with_progress(|progress| open_file(path, &options, progress)).map_err(with_own_advice)?;
        let scenes = opened.composition.as_ref().map_or(std::slice::from_ref(&opened.scene), |figure| &figure.panels);
        for sharing in scenes.chunk_by(|first, second| first.source.volume() == second.source.volume()) {
            opening::print_volume_summary(&sharing[0]);
        }
        // Only the first panel's font is used.
        let applies = |warning: &&Warning| panels.is_empty() || !matches!(warning, Warning::FontReplaced(_));
        for warning in opened.warnings.iter().filter(applies).filter(|warning| opening::is_relevant(matches, warning)) {
            note(format_args!("{}: {warning}", path.display()));
        }
        match opened.composition {
            Some(composition) if paths.len() == 1 => return Ok(composition),
            Some(composition) => panels.extend(composition.panels),
            None => panels.push(opened.scene),
        }
    }
    Composition::new(panels)
}

/// The usual advice about a file names flags that this command lacks.
fn with_own_advice(error: Failure) -> Failure {
    match error.cause() {
        Cause::Needs(_) | Cause::RuleFileAsScene => {
            invalid!("{error}").flag_hint("draw it with `entombed render` first, and compose that figure")
        }
        _ => error,
    }
}

fn apply_flags(matches: &ArgMatches, composition: &mut Composition) -> Result<()> {
    let texts = scenes::flag_texts(matches)?;
    let changes: Vec<_> =
        texts.iter().filter(|(key, _)| *key != Key::Title).map(|(key, text)| (*key, text.as_str())).collect();
    composition.apply(&changes).map_err(|cause| invalid!("--{}: {}", cause.key.flag(), cause.error))?;
    for panel in &mut composition.panels {
        scenes::embed_cells_on_request(matches, panel)?;
    }
    if let Some(&columns) = flags::last(matches, "columns") {
        (composition.columns, composition.mosaic) = (columns, None);
    }
    if let Some(mosaic) = flags::parse_flag(matches, "layout", |text| optional(text, Mosaic::parse))? {
        composition.mosaic = mosaic;
    }
    composition.is_linked = matches.get_flag("link") || (composition.is_linked && !matches.get_flag("no-link"));
    if matches.get_flag("same-view") {
        composition.start_sharing_view(None);
    }
    let Some(titles) = matches.get_many::<String>("title") else { return Ok(()) };
    let [title_count, panel_count] = [titles.len(), composition.panels.len()];
    require!(
        title_count == panel_count,
        "--title goes once with each panel, and there are {title_count} for {panel_count}; give '' for a panel with none"
    );
    for (panel, title) in composition.panels.iter_mut().zip(titles) {
        *panel = scenes::apply(panel, &[(Key::Title, title.clone())])?;
    }
    Ok(())
}
