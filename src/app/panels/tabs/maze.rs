//! The recipe of a generated maze, or the settings of an imported volume.

use egui::Ui;

use super::remedy;
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Button, Commit, Number, Segment, choice, closed_group, group, note, numbers, row, segments, setting_switch, switch,
    text_field,
};
use crate::app::theme::{self, Icon};
use crate::axis::Axis;
use crate::maze::{Recipe, Rules};
use crate::named::Named;
use crate::rules::Dimension;
use crate::scene::ConflictMode;
use crate::scene::Key;

const MAX_SIDE: f64 = 32_768.0;
/// The paper's three sizes, and three larger ones.
const PRESET_SIDES: [u64; 6] = [5, 15, 50, 128, 256, 1024];

pub struct Form {
    /// The first seed to search, and the number of seeds.
    seeds: [f64; 2],
}

impl Default for Form {
    fn default() -> Self {
        Self { seeds: [0.0, 1000.0] }
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    let Some(recipe) = explorer.pending_scene().source.recipe().cloned() else {
        show_volume(ui, explorer);
        ui.add_space(4.0);
        return;
    };
    show_algorithm(ui, explorer, &recipe);
    show_size(ui, explorer, &recipe);
    text_field(ui, explorer, "Seed", Key::Seed, "", |ui, explorer| {
        Button::new(Icon::Dices, "New seed").run(ui, explorer, Action::NewSeed);
    });
    ui.add_space(4.0);
    group(ui, "Conflicts", |ui| remedy::show(ui, explorer));
    closed_group(ui, "Search for a seed", |ui| show_seed_search(ui, explorer, form));
    if !recipe.rules.is_cartridge() {
        closed_group(ui, "Outside the maze", |ui| explorer.edit_recipe(|recipe| show_border(ui, recipe)));
    }
}

fn show_volume(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit_source(|source| {
        let size = source.grid().size_text().replace('x', " × ");
        let Some(volume) = source.volume_mut() else { return };
        ui.label(theme::strong_text(&volume.origin.name));
        if let Some(path) = &volume.origin.path {
            note(ui, path.display().to_string());
        }
        note(ui, format!("{size} cells"));
        setting_switch(ui, "Swap wall and open", Key::Invert, &mut volume.is_inverted);
    });
    let tooltip = format!("Checks the volume against the {} rules", explorer.scene.source.rules().name());
    explorer.edit_style(|style| {
        let mut is_on = style.marks_conflicts();
        if switch(ui, "Mark what breaks the rules", &tooltip, &mut is_on).changed() {
            style.conflicts = if is_on { ConflictMode::Surface } else { ConflictMode::Off };
        }
    });
    ui.horizontal_wrapped(|ui| {
        let has_file = explorer.scene.source.volume().is_some_and(|volume| volume.origin.path.is_some());
        let tooltip = "Choose another threshold, array, channel or wall";
        Button::text("Read differently…").tooltip(tooltip).enabled(has_file).run(ui, explorer, Action::AskHowToRead);
        Button::new(Icon::RefreshCw, "Reload").enabled(explorer.document.file.is_some()).run(
            ui,
            explorer,
            Action::Reload,
        );
        Button::new(Icon::Blocks, "Generate a maze instead").run(ui, explorer, Action::SetSource(Box::default()));
    });
}

fn show_algorithm(ui: &mut Ui, explorer: &mut Explorer, recipe: &Recipe) {
    let is_custom = matches!(recipe.rules, Rules::Custom(_));
    let mut own_rules = explorer.own_rules.clone();
    // The latest edit may still be waiting for its maze.
    if is_custom {
        own_rules[recipe.grid().dimension as usize] = Some(recipe.rules.clone());
    }
    // The tuned table is a switch among the remedies.
    let algorithms = [Rules::Paper3d, Rules::Paper2d, Rules::Atari, Rules::AtariEasy];
    let current = if recipe.rules == Rules::Tuned3d { &Rules::Paper3d } else { &recipe.rules };
    let options: Vec<_> = algorithms.iter().cloned().chain(own_rules.into_iter().flatten().rev()).collect();
    let segment = |rules: &Rules| {
        let (label, tooltip) = match rules {
            Rules::Paper3d => ("3D", "The paper's rules in three dimensions"),
            Rules::Paper2d => ("2D", "The paper's rules in two dimensions"),
            Rules::Custom(_) => (own_rules_label(rules), "The rules as you last edited them"),
            Rules::Atari => ("Atari", "The routine of the 1982 cartridge"),
            _ => ("Atari easy", "The cartridge's routine at its easy setting"),
        };
        Segment { label, tooltip, is_chosen: rules == current }
    };
    let shown: Vec<_> = options.iter().map(segment).collect();
    let (built_in, own) = shown.split_at(algorithms.len());
    let mut clicked = row(ui, "Algorithm", |ui, _| segments(ui, built_in));
    if !own.is_empty()
        && let Some(index) = row(ui, "", |ui, _| segments(ui, own))
    {
        clicked = Some(built_in.len() + index);
    }
    if let Some(index) = clicked.filter(|&index| options[index] != *current) {
        explorer.run(Action::SetRules(options[index].clone()));
        if is_custom {
            let label = own_rules_label(&recipe.rules);
            explorer.show_message(format!("Your edits are kept: “{label}” brings them back"));
        }
    }
}

fn own_rules_label(rules: &Rules) -> &'static str {
    match rules.stencil().dimension {
        Dimension::Two => "your 2D rules",
        Dimension::Three => "your 3D rules",
    }
}

fn show_size(ui: &mut Ui, explorer: &mut Explorer, recipe: &Recipe) {
    let side = |&axis: &Axis| Number {
        name: axis.name(),
        value: recipe.size[axis] as f64,
        range: 1.0..=MAX_SIDE,
        decimals: 0,
    };
    let sides: Vec<_> = recipe.grid().axes().iter().map(side).collect();
    if let Some(sides) = numbers(ui, "Size", &sides, Commit::OnRelease) {
        let sides: Vec<_> = sides.iter().map(f64::to_string).collect();
        explorer.run(Action::SetSetting(Key::Size, sides.join("x")));
    }
    if recipe.is_2d() {
        return;
    }
    let labels = PRESET_SIDES.map(|side| format!("{side}³"));
    let preset = |(&side, label)| {
        let tooltip = if side <= 50 { "A size from the paper" } else { "" };
        Segment { label, tooltip, is_chosen: recipe.size == [side; 3] }
    };
    let presets: Vec<_> = PRESET_SIDES.iter().zip(labels.iter().map(String::as_str)).map(preset).collect();
    if let Some(index) = row(ui, "", |ui, _| segments(ui, &presets)) {
        explorer.edit_recipe(|recipe| recipe.size = [PRESET_SIDES[index]; 3]);
    }
}

fn show_border(ui: &mut Ui, recipe: &mut Recipe) {
    note(ui, "The first cells are decided by neighbours that lie outside the maze.");
    choice(ui, "Lid", Key::Top, &mut recipe.top);
    if recipe.is_2d() {
        choice(ui, "Edges", Key::Edges, &mut recipe.edges);
    } else {
        choice(ui, "Sides", Key::Sides, &mut recipe.sides);
    }
}

fn show_seed_search(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    /// Every whole number up to this one is exact in a field.
    const MAX_SEED: f64 = (1u64 << 53) as f64;
    let [first, count] = form.seeds;
    let parts = [("from", first, 0.0), ("count", count, 1.0)].map(|(name, value, min)| Number {
        name,
        value,
        range: min..=MAX_SEED,
        decimals: 0,
    });
    if let Some(values) = numbers(ui, "Seeds", &parts, Commit::AtOnce) {
        form.seeds = [values[0], values[1]];
    }
    row(ui, "", |ui, _| {
        if explorer.search.as_ref().is_some_and(|search| !search.is_tuning()) {
            Button::new(Icon::Square, "Stop the search").run(ui, explorer, Action::StopSearch);
        } else {
            let search = Action::SearchSeeds(format!("{first}:{}", first as u64 + count as u64));
            Button::new(Icon::Search, "Find the best")
                .tooltip("Take the lowest seed with the fewest conflicts")
                .run(ui, explorer, search);
        }
    });
}
