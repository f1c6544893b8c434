//! The readers that are too long for a row of the table, and the helpers of those that are not.
//!
//! A reader parses the text of a setting and stores the result in the scene.

use crate::error::{Result, quoted, require};
use crate::maze::{MazeSource, Recipe};
use crate::named::Named;
use crate::scene::Scene;
use crate::scene::camera::Preset;
use crate::scene::color::Background;
use crate::scene::cut::Cutaway;
use crate::scene::figure::{Annotation, Subject};
use crate::scene::io::parse::{
    items, optional, parse_clips, parse_integer, parse_sections, parse_seed, parse_size, parse_switch,
};
use crate::scene::io::rule_file::parse_rules;
use crate::scene::style::ConflictMode;

/// Stores a parsed value in a field, or passes on the error.
pub fn put<T>(field: &mut T, parsed: Result<T>) -> Result<()> {
    *field = parsed?;
    Ok(())
}

/// The recipe that a setting changes. The "it" in the error is that setting.
pub fn recipe_mut(scene: &mut Scene) -> Result<&mut Recipe> {
    scene.source.recipe_mut_for("it")
}

/// As [`recipe_mut`], for a setting that applies only to the recipes which `select` returns.
pub fn recipe_mut_if(scene: &mut Scene, select: fn(&Scene) -> Option<&Recipe>) -> Result<&mut Recipe> {
    require!(select(scene).is_some(), "it does not apply to the {} rules", scene.source.rules().name());
    recipe_mut(scene)
}

pub fn rules(scene: &mut Scene, text: &str) -> Result<()> {
    let rules = parse_rules(text)?;
    scene.set_source(scene.source.with_rules(rules));
    Ok(())
}

pub fn size(scene: &mut Scene, text: &str) -> Result<()> {
    let mut recipe = recipe_mut(scene)?.clone();
    recipe.size = parse_size(text, &recipe)?;
    recipe.check_streamable()?;
    scene.set_source(MazeSource::Generated(recipe));
    Ok(())
}

pub fn seed(scene: &mut Scene, text: &str) -> Result<()> {
    let recipe = recipe_mut(scene)?;
    recipe.seed = parse_seed(text, recipe)?;
    Ok(())
}

pub fn lookahead(scene: &mut Scene, text: &str) -> Result<()> {
    let recipe = recipe_mut(scene)?;
    recipe.lookahead = optional(text, parse_integer)?.unwrap_or(0);
    Ok(())
}

/// Switches backtracking on or off. If it is already on, its version stays.
pub fn backtrack(scene: &mut Scene, text: &str) -> Result<()> {
    let mut recipe = recipe_mut(scene)?.clone();
    let version = recipe.backtrack.unwrap_or(Recipe::NEWEST_BACKTRACK);
    recipe.backtrack = parse_switch(text)?.then_some(version);
    scene.set_source(MazeSource::Generated(recipe));
    Ok(())
}

/// Sets the version of backtracking, without switching it on.
pub fn backtrack_version(scene: &mut Scene, text: &str) -> Result<()> {
    let recipe = recipe_mut(scene)?;
    let version = parse_integer(text)?;
    recipe.backtrack = recipe.backtrack.map(|_| version);
    Ok(())
}

/// Switches repair on or off. If it is already on, its version stays.
pub fn repair(scene: &mut Scene, text: &str) -> Result<()> {
    let mut recipe = recipe_mut(scene)?.clone();
    let version = recipe.repair.unwrap_or(Recipe::NEWEST_REPAIR);
    recipe.repair = parse_switch(text)?.then_some(version);
    scene.set_source(MazeSource::Generated(recipe));
    Ok(())
}

/// Sets the version of repair, without switching repair on.
pub fn repair_version(scene: &mut Scene, text: &str) -> Result<()> {
    let recipe = recipe_mut(scene)?;
    let version = parse_integer(text)?;
    if recipe.repair.is_some() {
        recipe.repair = Some(version);
    }
    Ok(())
}

pub fn invert(scene: &mut Scene, text: &str) -> Result<()> {
    let is_inverted = parse_switch(text)?;
    require!(
        scene.source.is_imported() || !is_inverted,
        "it applies to a volume from a file; to see a maze's open cells solid, use --show paths"
    );
    if let Some(volume) = scene.source.volume_mut() {
        volume.is_inverted = is_inverted;
    }
    Ok(())
}

pub fn preset(scene: &mut Scene, text: &str) -> Result<()> {
    scene.camera.set_preset(optional(text, Preset::from_name)?);
    Ok(())
}

pub fn cutaway(scene: &mut Scene, text: &str) -> Result<()> {
    let items: Vec<_> = items(text).collect();
    scene.cut.cutaway = match items[..] {
        [] => None,
        [word] if word.eq_ignore_ascii_case("corner") => Some(Cutaway::Corner),
        _ => {
            require!(
                items.iter().all(|item| item.contains('=')),
                "{} is not corner, none, or a box such as x=10:,y=10:,z=:10",
                quoted(text)
            );
            let mut ranges = Default::default();
            parse_clips(&items.join(","), &mut ranges)?;
            Some(Cutaway::Box(ranges))
        }
    };
    Ok(())
}

pub fn slice_sections(scene: &mut Scene, text: &str) -> Result<()> {
    scene.slices.at = items(text).map(parse_sections).collect::<Result<_>>()?;
    Ok(())
}

pub fn conflicts(scene: &mut Scene, text: &str) -> Result<()> {
    scene.style.conflicts = optional(text, ConflictMode::from_name)?.unwrap_or(ConflictMode::Off);
    Ok(())
}

/// Skips the word "all", since an empty list already stands for every context.
pub fn conflict_contexts(scene: &mut Scene, text: &str) -> Result<()> {
    let rules = scene.source.rules();
    scene.style.conflict_contexts = items(text)
        .filter(|item| !item.eq_ignore_ascii_case("all"))
        .map(|item| rules.stencil().parse_context(item))
        .collect::<Result<_>>()?;
    Ok(())
}

pub fn background(scene: &mut Scene, text: &str) -> Result<()> {
    scene.figure.background = optional(text, Background::parse)?.unwrap_or(Background::Transparent);
    Ok(())
}

pub fn font_checksum(scene: &mut Scene, text: &str) -> Result<()> {
    scene.figure.font.checksum = Some(parse_integer(&format!("0x{text}"))?);
    Ok(())
}

pub fn annotations(scene: &mut Scene, text: &str) -> Result<()> {
    scene.figure.annotate = Default::default();
    for item in items(text) {
        let annotation = Annotation::from_name(item)?;
        scene.figure.annotate[annotation as usize] = true;
    }
    Ok(())
}

/// Reads the switch that makes a figure one of this subject.
pub fn subject(scene: &mut Scene, text: &str, subject: Subject) -> Result<()> {
    if parse_switch(text)? {
        scene.figure.subject = subject;
    }
    Ok(())
}
