//! The choice of what is done about conflicts.

use egui::Ui;

use crate::app::actions::Explorer;
use crate::app::panels::widgets::{Button, Segment, note, segments, setting_switch, slider, switch};
use crate::app::theme::Icon;
use crate::maze::{Recipe, Rules};
use crate::named::{Named, named_enum};
use crate::rules::MAX_LOOKAHEAD;
use crate::scene::Key;

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit_recipe(|recipe| {
        if !recipe.rules.is_cartridge() {
            show_choice(ui, recipe);
        }
        if matches!(recipe.rules, Rules::Paper3d | Rules::Tuned3d) {
            show_tuned_switch(ui, recipe);
        }
    });
    let label = match explorer.scene.source.recipe() {
        Some(recipe) if recipe.backtrack.is_some() => "Mark the flipped coins",
        Some(recipe) if recipe.repair.is_some() => "Mark what repair changed",
        Some(recipe) if recipe.rules.is_cartridge() => "Mark what the game's clean-up changed",
        _ => return,
    };
    explorer.edit_style(|style| {
        setting_switch(ui, label, Key::ShowRepaired, &mut style.show_repaired);
    });
}

/// A button that repairs the maze. It is shown only for one that has conflicts and can be repaired.
pub fn show_repair_button(ui: &mut Ui, explorer: &mut Explorer) {
    let has_conflicts = explorer.cpu_maze().is_some_and(|cpu_maze| cpu_maze.counts.conflicts > 0);
    let can_repair = explorer
        .scene
        .source
        .recipe()
        .is_some_and(|recipe| Remedy::Repair.applies_to(recipe) && !recipe.rules.is_cartridge());
    let button =
        Button::new(Icon::Wrench, "Remove all conflicts").tooltip("Repair the maze. The Build tab has other remedies");
    if has_conflicts && can_repair && button.clicked(ui) {
        explorer.edit_recipe(|recipe| Remedy::Repair.apply(recipe));
    }
}

fn show_choice(ui: &mut Ui, recipe: &mut Recipe) {
    let current = Remedy::of(recipe);
    let remedies: Vec<_> = Remedy::ALL.iter().copied().filter(|remedy| remedy.applies_to(recipe)).collect();
    let segment =
        |&remedy: &Remedy| Segment { label: remedy.name(), tooltip: remedy.help(), is_chosen: remedy == current };
    if let Some(index) = segments(ui, &remedies.iter().map(segment).collect::<Vec<_>>())
        && remedies[index] != current
    {
        remedies[index].apply(recipe);
    }
    note(ui, current.help());
    if current == Remedy::Lookahead {
        show_lookahead(ui, recipe);
    }
    if !recipe.rules.stencil().is_paper() {
        note(ui, "Backtracking and repair need the paper's context.");
    }
}

/// The tuned table goes with any other remedy.
fn show_tuned_switch(ui: &mut Ui, recipe: &mut Recipe) {
    let tooltip = "Other prevention rules on the same ten cells, with far fewer conflicts. They are not from the paper";
    let mut is_tuned = recipe.rules == Rules::Tuned3d;
    if switch(ui, "Use the tuned table", tooltip, &mut is_tuned).changed() {
        recipe.rules = if is_tuned { Rules::Tuned3d } else { Rules::Paper3d };
        recipe.prevention |= is_tuned;
    }
}

fn show_lookahead(ui: &mut Ui, recipe: &mut Recipe) {
    slider(ui, "Rounds", egui::Slider::new(&mut recipe.lookahead, 1..=MAX_LOOKAHEAD));
    let mut repairs = recipe.repair.is_some();
    if Remedy::Repair.applies_to(recipe) && setting_switch(ui, "Repair afterwards", Key::Repair, &mut repairs).changed()
    {
        recipe.repair = repairs.then_some(Recipe::NEWEST_REPAIR);
    }
}

named_enum! {
    /// What is done about conflicts. Repair may also follow lookahead.
    pub enum Remedy { None = "keep", Lookahead = "look ahead", Backtracking = "backtrack", Repair = "repair" }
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
            Self::None => "Leaves the conflicts where the rules put them, as the paper does.",
            Self::Lookahead => "Derives further rules that steer clear of most conflicts.",
            Self::Backtracking => {
                "Removes each conflict as it appears, by flipping a coin that was tossed just before."
            }
            Self::Repair => "Changes cells afterwards, until no conflict is left.",
        }
    }
}
