//! Switching, ordering and adding rules while the maze follows.

use anyhow::Result;
use egui::{RichText, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{action_button, error_label, heading, note};
use crate::app::values::{SaveRequest, error_text};
use crate::maze::{MazeSource, Rules, cell_text};
use crate::named::Named;
use crate::rules::{Group, GroupedRule, Rule, RuleSet, Stencil};

#[derive(Default)]
pub struct Form {
    /// Each rule, and whether it is on. Only those that are on are part of the scene.
    listed: Vec<(GroupedRule, bool)>,
    stencil: Option<Stencil>,
    new_rule: String,
    new_group: Option<Group>,
    fault: Option<String>,
}

fn set_of(listed: &[(GroupedRule, bool)], stencil: &Stencil) -> Result<RuleSet> {
    let mut set = RuleSet::empty(stencil.clone());
    for (term, _) in listed.iter().filter(|(_, is_on)| *is_on) {
        set.add(term.group, term.rule)?;
    }
    Ok(set)
}

fn listing(set: &RuleSet) -> Vec<(GroupedRule, bool)> {
    Group::ALL
        .iter()
        .flat_map(|&group| set.group(group).iter().map(move |&rule| (GroupedRule { group, rule }, true)))
        .collect()
}

/// Puts a list in force, or explains why not and leaves all as it was.
fn enact(
    explorer: &mut Explorer,
    form: &mut Form,
    stencil: &Stencil,
    listed: Result<Vec<(GroupedRule, bool)>>,
) -> bool {
    let outcome = listed.and_then(|listed| {
        let set = set_of(&listed, stencil)?;
        let paper = [Rules::Paper3d, Rules::Paper2d].into_iter().find(|rules| rules.set() == set);
        let source = explorer.pending_scene().source.with_rules(paper.unwrap_or_else(|| Rules::from_set(set)));
        explorer.try_run(Action::SetSource(source))?;
        form.listed = listed;
        Ok(())
    });
    form.fault = outcome.err().map(|error| error_text(&error));
    form.fault.is_none()
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    let source = explorer.pending_scene().source.clone();
    if source.rules().is_cartridge() {
        return note(
            ui,
            "The cartridge's routine cannot be changed. Choose paper-2d in the Maze tab to edit its rules.",
        );
    }
    let (stencil, in_force) = (&source.rules().stencil(), source.rules().set());
    let is_of_other_context = form.stencil.replace(stencil.clone()).as_ref() != Some(stencil);
    if is_of_other_context || set_of(&form.listed, stencil).ok().as_ref() != Some(&in_force) {
        form.listed = listing(&in_force);
    }
    ui.spacing_mut().item_spacing.y = 4.0;
    show_new_rule(ui, explorer, form, stencil);
    ui.separator();
    for rank in 0..3 + usize::from(!source.is_imported()) {
        show_group(ui, explorer, form, &source, rank);
    }
    if let Some(maze) = explorer.maze().filter(|maze| maze.source.recipe().is_some_and(|recipe| recipe.lookahead > 0)) {
        let count = maze.table.lookahead.rules.len();
        note(ui, format!("Lookahead derives {count} rules from the invariants, and puts them before prevention."));
    }
    ui.separator();
    ui.horizontal(|ui| {
        if ui.button("The paper's rules").clicked() {
            let paper = RuleSet::paper(stencil.dimension);
            enact(explorer, form, paper.stencil(), Ok(listing(&paper)));
            explorer.edit_recipe(|recipe| recipe.priority = [1, 2, 3]);
        }
        action_button(ui, explorer, "Save rule file", Action::Save(SaveRequest::Rules));
    });
    let or_drop = if explorer.layout.takes_drops { ", or drop it on the window" } else { "" };
    note(ui, format!("To load a rule file, open it in the Export tab{or_drop}."));
}

fn show_new_rule(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, stencil: &Stencil) {
    note(ui, format!("A pattern lists {}: 1 wall, 0 open, * either.", stencil.letters()));
    if !stencil.is_paper() {
        let places = stencil
            .variables()
            .iter()
            .map(|variable| format!("{}\u{a0}({})", variable.letter, cell_text(variable.offset)));
        note(ui, places.collect::<Vec<_>>().join("  "));
    }
    let group = form.new_group.get_or_insert(Group::Prevention);
    let mut is_submitted = ui
        .horizontal(|ui| {
            let label = ui.label("New rule");
            let example = format!("{:*<1$} -> 0", "1", stencil.len());
            let text =
                egui::TextEdit::singleline(&mut form.new_rule).hint_text(example).font(egui::TextStyle::Monospace);
            ui.add(text.desired_width(f32::INFINITY)).labelled_by(label.id).lost_focus()
                && ui.input(|input| input.key_pressed(egui::Key::Enter))
        })
        .inner;
    ui.horizontal(|ui| {
        is_submitted |= ui.button("Add to").clicked();
        egui::ComboBox::from_id_salt("group").selected_text(group.title()).show_ui(ui, |ui| {
            Group::ALL.iter().for_each(|&other| drop(ui.selectable_value(group, other, other.title())));
        });
    });
    if is_submitted {
        let added = Rule::parse(&form.new_rule, stencil).map(|rule| (GroupedRule { group: *group, rule }, true));
        let listed = added.map(|added| [&form.listed[..], &[added]].concat());
        if enact(explorer, form, stencil, listed.map_err(Into::into)) {
            form.new_rule.clear();
        }
    }
    error_label(ui, form.fault.as_deref());
}

/// The group that comes `rank`-th in strength; prevention is always last.
fn show_group(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, source: &MazeSource, rank: usize) {
    let priority = source.recipe().map_or([1, 2, 3], |recipe| recipe.priority);
    let group = priority.get(rank).map_or(Group::Prevention, |&number| Group::ALL[usize::from(number) - 1]);
    ui.horizontal(|ui| {
        heading(ui, &format!("{}. {}", rank + 1, group.title()));
        if (1..3).contains(&rank)
            && !source.is_imported()
            && ui.small_button("Raise").on_hover_text("Let it overrule the invariant above").clicked()
        {
            explorer.edit_recipe(|recipe| recipe.priority.swap(rank - 1, rank));
        }
    });
    let is_off = group == Group::Prevention && source.recipe().is_some_and(|recipe| !recipe.prevention);
    let purpose = source.rules().set().purpose(group).unwrap_or("not as in the paper");
    note(ui, if is_off { "switched off in the Maze tab" } else { purpose });
    let mut listed = form.listed.clone();
    let mut has_changed = false;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 16.0;
        for (term, is_on) in listed.iter_mut().filter(|(term, _)| term.group == group) {
            let text = RichText::new(term.rule.to_string()).monospace().size(11.5);
            has_changed |= ui.add(egui::Checkbox::new(is_on, text)).changed();
            if ui.available_size_before_wrap().x < 55.0 + 7.0 * term.rule.length as f32 {
                ui.end_row();
            }
        }
    });
    if has_changed {
        enact(explorer, form, &source.rules().stencil(), Ok(listed));
    }
}
