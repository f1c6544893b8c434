//! The Maze tab: the recipe of a generated maze, or the settings of an imported volume.

use egui::Ui;

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    action_button, changed_cells_switch, choice, choice_among, field, heading, key_button, note, row, slider, switch,
    toggle_button, tooltip_button,
};
use crate::maze::{MazeSource, Recipe, Rules};
use crate::named::{Named, named_enum};
use crate::rules::MAX_LOOKAHEAD;
use crate::scene::Key;

pub struct Form {
    /// The range of seeds to search, as it was typed.
    seeds: String,
}

impl Default for Form {
    fn default() -> Self {
        Self { seeds: "0:1000".into() }
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    if explorer.pending_scene().source.is_imported() {
        explorer.edit_source(|source| show_volume(ui, source));
        return;
    }
    explorer.edit_recipe(|recipe| show_rules(ui, recipe));
    field(ui, explorer, "Size", Key::Size);
    explorer.edit_recipe(|recipe| show_size_presets(ui, recipe));
    field(ui, explorer, "Seed", Key::Seed);
    row(ui, "", |ui, _| key_button(ui, explorer, "New seed", Action::NewSeed));
    explorer.edit_recipe(|recipe| show_border(ui, recipe));

    heading(ui, "Fewer conflicts");
    explorer.edit_recipe(|recipe| show_conflict_reduction(ui, recipe));
    changed_cells_switch(ui, explorer);
    show_seed_search(ui, explorer, form);

    heading(ui, "Machine");
    let generator = explorer.pending_scene().generator;
    explorer.edit(generator, Action::SetGenerator, |generator| choice(ui, "Generator", Key::Generator, generator));
    note(ui, format!("Drawing with {}", explorer.backend.title()));
}

fn show_volume(ui: &mut Ui, source: &mut MazeSource) {
    let size = source.grid().size_text().replace('x', " × ");
    let rules = source.rules().name();
    let Some(volume) = source.volume_mut() else { return };
    heading(ui, &volume.origin.name);
    ui.label(format!("{size} cells, checked against the {rules} rules"));
    switch(ui, "Swap wall and open", Key::Invert, &mut volume.is_inverted);
    note(
        ui,
        "Red cells are conflicts, and amber ones go against a rule that they could have kept. C shows or hides both.",
    );
    if ui.button("Generate a maze instead").clicked() {
        *source = MazeSource::default();
    }
}

fn show_rules(ui: &mut Ui, recipe: &mut Recipe) {
    let mut rules = recipe.rules.clone();
    choice_among(ui, "Algorithm", Key::Rules, &mut rules, Rules::BUILT_IN.map(|rules| (rules.name(), rules)));
    if rules != recipe.rules {
        *recipe = recipe.with_rules(rules);
    }
    if matches!(recipe.rules, Rules::Custom(_)) {
        note(ui, "Your own rules are in force; see the Rules tab.");
    }
}

fn show_size_presets(ui: &mut Ui, recipe: &mut Recipe) {
    if recipe.is_2d() {
        return;
    }
    for (label, sides) in [("As the paper", [5, 15, 50]), ("Larger", [128, 256, 1024])] {
        row(ui, label, |ui, _| {
            for side in sides {
                if toggle_button(ui, &format!("{side}³"), recipe.size == [side; 3]).clicked() {
                    recipe.size = [side; 3];
                }
            }
        });
    }
}

fn show_border(ui: &mut Ui, recipe: &mut Recipe) {
    if recipe.rules.is_cartridge() {
        return;
    }
    heading(ui, "Outside the maze");
    choice(ui, "Top", Key::Top, &mut recipe.top);
    if recipe.is_2d() {
        choice(ui, "Edges", Key::Edges, &mut recipe.edges);
    } else {
        choice(ui, "Sides", Key::Sides, &mut recipe.sides);
    }
}

fn show_conflict_reduction(ui: &mut Ui, recipe: &mut Recipe) {
    if recipe.rules.is_cartridge() {
        return;
    }
    switch(ui, "Use the prevention rules", Key::Prevention, &mut recipe.prevention);
    let before = Remedy::of(recipe);
    let mut remedy = before;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for &option in Remedy::ALL.iter().filter(|option| option.applies_to(recipe)) {
            if toggle_button(ui, option.name(), option == before).on_hover_text(option.help()).clicked() {
                remedy = option;
            }
        }
    });
    if remedy != before {
        remedy.apply(recipe);
    }
    if before == Remedy::Lookahead {
        show_lookahead(ui, recipe);
    }
    if !recipe.rules.stencil().is_paper() {
        note(ui, "Backtracking and repair need the paper's context.");
    }
}

fn show_lookahead(ui: &mut Ui, recipe: &mut Recipe) {
    let rounds = egui::Slider::new(&mut recipe.lookahead, 1..=MAX_LOOKAHEAD).clamping(egui::SliderClamping::Edits);
    slider(ui, "Rounds", rounds);
    let mut repairs = recipe.repair.is_some();
    if Remedy::Repair.applies_to(recipe) && switch(ui, "Repair afterwards", Key::Repair, &mut repairs).changed() {
        recipe.repair = repairs.then_some(Recipe::NEWEST_REPAIR);
    }
}

named_enum! {
    /// What is done about conflicts. Repair may also follow lookahead.
    pub enum Remedy { None = "paper's rules", Lookahead = "lookahead", Backtracking = "backtracking", Repair = "repair" }
}

impl Remedy {
    fn of(recipe: &Recipe) -> Self {
        if recipe.backtrack.is_some() {
            Self::Backtracking
        } else if recipe.lookahead > 0 {
            Self::Lookahead
        } else if recipe.repair.is_some() {
            Self::Repair
        } else {
            Self::None
        }
    }

    fn applies_to(self, recipe: &Recipe) -> bool {
        match self {
            Self::None => true,
            Self::Lookahead => !recipe.is_2d(),
            Self::Backtracking => recipe.allows_backtracking(),
            Self::Repair => recipe.rules.stencil().is_paper(),
        }
    }

    fn apply(self, recipe: &mut Recipe) {
        /// This removes three quarters of the conflicts, and takes no time to derive.
        const DEFAULT_ROUNDS: u8 = 3;
        recipe.lookahead = if self == Self::Lookahead { DEFAULT_ROUNDS } else { 0 };
        recipe.backtrack = (self == Self::Backtracking).then_some(Recipe::NEWEST_BACKTRACK);
        recipe.repair = (self == Self::Repair).then_some(Recipe::NEWEST_REPAIR);
    }

    fn help(self) -> &'static str {
        match self {
            Self::None => "Leave the conflicts where the rules put them",
            Self::Lookahead => "Derive further rules that steer clear of most conflicts",
            Self::Backtracking => "Remove each conflict as it appears, by flipping a coin that was tossed just before",
            Self::Repair => "Change cells afterwards until none breaks a rule",
        }
    }
}

fn show_seed_search(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    row(ui, "Try seeds", |ui, label_id| {
        ui.add(egui::TextEdit::singleline(&mut form.seeds).desired_width(90.0)).labelled_by(label_id);
        if explorer.seed_search.is_some() {
            action_button(ui, explorer, "Stop", Action::StopSearch);
        } else if tooltip_button(ui, "Find the best", "Takes the lowest seed with the fewest conflicts").clicked() {
            explorer.run(Action::SearchSeeds(form.seeds.clone()));
        }
    });
}
