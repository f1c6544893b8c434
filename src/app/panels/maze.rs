//! The recipe.

use egui::Ui;

use super::widgets::{changed_cells_switch, choice, command_button, field, heading, note, row, switch};
use crate::analysis::search;
use crate::app::command::Command;
use crate::app::job::Job;
use crate::app::state::State;
use crate::maze::{Edges, Fill, Recipe, Rules};
use crate::named::Named;
use crate::scene::{Generator, parse_seeds};

pub fn show(ui: &mut Ui, state: &mut State) {
    let recipe = state.wanted().recipe.clone();
    choice(ui, state, "Algorithm", crate::scene::Key::Rules, &Rules::BUILT_IN.map(|rules| rules.name()));
    if matches!(recipe.rules, Rules::Custom(_)) {
        note(ui, "Your own rules are in force; see the Rules tab.");
    }
    field(ui, state, "Size", crate::scene::Key::Size);
    if !recipe.is_flat() {
        for (label, sides) in [("As the paper", [5, 15, 50]), ("Larger", [128, 256, 1024])] {
            row(ui, label, |ui, _| {
                for side in sides {
                    if ui.add(egui::Button::new(format!("{side}³")).selected(recipe.size == [side; 3])).clicked() {
                        state.change(&[(crate::scene::Key::Size, &side.to_string())]);
                    }
                }
            });
        }
    }
    field(ui, state, "Seed", crate::scene::Key::Seed);
    row(ui, "", |ui, _| command_button(ui, state, "New seed (R)", Command::NewSeed));

    if !recipe.rules.is_cartridge() {
        heading(ui, "Outside the maze");
        choice(ui, state, "Top", crate::scene::Key::Top, Fill::NAMES);
        if recipe.is_flat() {
            choice(ui, state, "Edges", crate::scene::Key::Edges, Edges::NAMES);
        } else {
            choice(ui, state, "Sides", crate::scene::Key::Sides, Fill::NAMES);
        }
    }
    heading(ui, "Fewer conflicts");
    if !recipe.rules.is_cartridge() {
        switch(ui, state, "Use the prevention rules", crate::scene::Key::Prevention);
        switch(ui, state, "Repair afterwards", crate::scene::Key::Repair);
    }
    changed_cells_switch(ui, state);
    show_search(ui, state, recipe);

    heading(ui, "Machine");
    choice(ui, state, "Generator", crate::scene::Key::Generator, Generator::NAMES);
    note(ui, format!("Drawing with {}", state.gpu.title()));
}

fn show_search(ui: &mut Ui, state: &mut State, recipe: Recipe) {
    row(ui, "Try seeds", |ui, label| {
        ui.add(egui::TextEdit::singleline(&mut state.panels.search_seeds).desired_width(90.0)).labelled_by(label);
        if state.search.is_some() {
            if ui.button("Stop").clicked() {
                state.search = None;
            }
        } else if ui.button("Find the best").on_hover_text("Takes the lowest seed with the fewest conflicts").clicked()
        {
            let (seeds, engine) = (parse_seeds(&state.panels.search_seeds), state.scene.generator.engine());
            let recipe = Recipe { repair: None, ..recipe };
            state.search =
                Some(Job::start(&state.window, move |progress| Ok(search(&recipe, seeds?, engine, progress)?)));
        }
    });
}
