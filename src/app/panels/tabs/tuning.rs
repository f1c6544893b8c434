//! The search for a table with fewer conflicts.

use egui::Ui;

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, note, row, slider};
use crate::app::theme::Icon;

pub struct Form {
    coin_percentage: f64,
}

impl Default for Form {
    fn default() -> Self {
        Self { coin_percentage: 24.0 }
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    let recipe = explorer.pending_scene().source.recipe();
    if recipe.is_none_or(|recipe| recipe.rules.is_cartridge() || !recipe.rules.stencil().is_paper()) {
        return;
    }
    let percentage = egui::Slider::new(&mut form.coin_percentage, 5.0..=35.0).fixed_decimals(0).suffix("%");
    slider(ui, "Coins", percentage)
        .on_hover_text("The least share of cells to leave to the coin. Fewer give straighter passages");
    let rates = explorer.search.as_ref().filter(|search| search.is_tuning()).map(|search| search.best_rates());
    row(ui, "", |ui, _| match rates {
        Some(_) => Button::new(Icon::Square, "Stop tuning").run(ui, explorer, Action::StopSearch),
        None => Button::new(Icon::Search, "Tune").tooltip("Search for prevention rules with fewer conflicts").run(
            ui,
            explorer,
            Action::Tune { coins: form.coin_percentage / 100.0 },
        ),
    });
    if let Some(rates) = rates {
        note(ui, rates.map_or("Starting…".into(), |best| format!("Best so far: {best}")));
    }
}
