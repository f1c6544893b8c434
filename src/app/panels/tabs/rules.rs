//! The Rules tab: switching rules on and off, adding rules, and ordering the invariants. The maze follows each change.

use anyhow::Result;
use egui::{RichText, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{action_button, error_label, heading, note};
use crate::app::values::{SaveRequest, error_text};
use crate::maze::{MazeSource, Rules, cell_text};
use crate::named::Named;
use crate::rules::{Group, Rule, RuleSet, Stencil};

const INVARIANT_COUNT: usize = 3;
/// The numbers of the invariants in the paper's order, strongest first.
const PAPER_PRIORITY: [u8; INVARIANT_COUNT] = [1, 2, 3];

#[derive(Default)]
pub struct Form {
    entries: Vec<RuleEntry>,
    /// The stencil that the entries are for.
    stencil: Option<Stencil>,
    new_rule: String,
    new_group: Option<Group>,
    /// Why the last change was rejected.
    error: Option<String>,
}

/// A rule with a check box. One that is off stays in the list, but is no part of the scene.
#[derive(Clone)]
struct RuleEntry {
    group: Group,
    rule: Rule,
    is_on: bool,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    let source = explorer.pending_scene().source.clone();
    if source.rules().is_cartridge() {
        note(ui, "The cartridge's routine cannot be changed. Choose paper-2d in the Maze tab to edit its rules.");
        return;
    }
    let stencil = source.rules().stencil();
    form.sync_with(&stencil, &source.rules().set());

    ui.spacing_mut().item_spacing.y = 4.0;
    show_pattern_help(ui, &stencil);
    show_new_rule(ui, explorer, form, &stencil);
    ui.separator();
    // Prevention comes after the invariants, and plays no part in an imported volume.
    let group_count = if source.is_imported() { INVARIANT_COUNT } else { INVARIANT_COUNT + 1 };
    for rank in 0..group_count {
        show_group(ui, explorer, form, &source, rank);
    }
    show_lookahead_note(ui, explorer);
    ui.separator();
    ui.horizontal(|ui| {
        if ui.button("The paper's rules").clicked() {
            let paper = RuleSet::paper(stencil.dimension);
            form.apply(explorer, paper.stencil(), entries_of(&paper));
            explorer.edit_recipe(|recipe| recipe.priority = PAPER_PRIORITY);
        }
        action_button(ui, explorer, "Save rule file", Action::Save(SaveRequest::Rules));
    });
    let or_drop = if explorer.layout.accepts_dropped_files { ", or drop it on the window" } else { "" };
    note(ui, format!("To load a rule file, open it in the Export tab{or_drop}."));
}

fn show_pattern_help(ui: &mut Ui, stencil: &Stencil) {
    note(ui, format!("A pattern lists {}: 1 wall, 0 open, * either.", stencil.letters()));
    if !stencil.is_paper() {
        let offsets: Vec<_> = stencil
            .variables()
            .iter()
            .map(|variable| format!("{}\u{a0}({})", variable.letter, cell_text(variable.offset)))
            .collect();
        note(ui, offsets.join("  "));
    }
}

fn show_new_rule(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, stencil: &Stencil) {
    let mut is_submitted = ui.horizontal(|ui| show_pattern_field(ui, &mut form.new_rule, stencil)).inner;
    let group = form.new_group.get_or_insert(Group::Prevention);
    ui.horizontal(|ui| {
        is_submitted |= ui.button("Add to").clicked();
        egui::ComboBox::from_id_salt("group").selected_text(group.title()).show_ui(ui, |ui| {
            for &option in Group::ALL {
                ui.selectable_value(group, option, option.title());
            }
        });
    });
    if is_submitted {
        let group = *group;
        form.add_new_rule(explorer, stencil, group);
    }
    error_label(ui, form.error.as_deref());
}

/// Returns whether Enter was pressed in the field.
fn show_pattern_field(ui: &mut Ui, text: &mut String, stencil: &Stencil) -> bool {
    let label = ui.label("New rule");
    let example = format!("{:*<width$} -> 0", "1", width = stencil.len());
    let text_edit = egui::TextEdit::singleline(text).hint_text(example).font(egui::TextStyle::Monospace);
    let response = ui.add(text_edit.desired_width(f32::INFINITY)).labelled_by(label.id);
    response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
}

/// Shows the group with this rank in strength, counting from zero. Prevention is always last.
fn show_group(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, source: &MazeSource, rank: usize) {
    let priority = source.recipe().map_or(PAPER_PRIORITY, |recipe| recipe.priority);
    let group = match priority.get(rank) {
        Some(&invariant_number) => Group::ALL[usize::from(invariant_number) - 1],
        None => Group::Prevention,
    };
    ui.horizontal(|ui| {
        heading(ui, &format!("{}. {}", rank + 1, group.title()));
        let can_raise = (1..INVARIANT_COUNT).contains(&rank) && !source.is_imported();
        if can_raise && ui.small_button("Raise").on_hover_text("Let it overrule the invariant above").clicked() {
            explorer.edit_recipe(|recipe| recipe.priority.swap(rank - 1, rank));
        }
    });
    let is_off = group == Group::Prevention && source.recipe().is_some_and(|recipe| !recipe.prevention);
    let purpose = source.rules().set().purpose(group).unwrap_or("not as in the paper");
    note(ui, if is_off { "switched off in the Maze tab" } else { purpose });

    let mut entries = form.entries.clone();
    let has_changed = ui.horizontal_wrapped(|ui| show_check_boxes(ui, &mut entries, group)).inner;
    if has_changed {
        form.apply(explorer, &source.rules().stencil(), entries);
    }
}

/// Shows a check box for each rule of the group, and returns whether any was changed.
fn show_check_boxes(ui: &mut Ui, entries: &mut [RuleEntry], group: Group) -> bool {
    ui.spacing_mut().item_spacing.x = 16.0;
    let mut has_changed = false;
    for entry in entries.iter_mut().filter(|entry| entry.group == group) {
        let text = RichText::new(entry.rule.to_string()).monospace().size(11.5);
        has_changed |= ui.checkbox(&mut entry.is_on, text).changed();
        // The row ends if another check box, of about this width in points, would not fit.
        let estimated_width = 55.0 + 7.0 * entry.rule.length as f32;
        if ui.available_size_before_wrap().x < estimated_width {
            ui.end_row();
        }
    }
    has_changed
}

fn show_lookahead_note(ui: &mut Ui, explorer: &Explorer) {
    if let Some(maze) = explorer.maze()
        && maze.source.recipe().is_some_and(|recipe| recipe.lookahead > 0)
    {
        let count = maze.table.lookahead.rules.len();
        note(ui, format!("Lookahead derives {count} rules from the invariants, and puts them before prevention."));
    }
}

impl Form {
    /// Lists the scene's rules afresh if they were changed elsewhere.
    fn sync_with(&mut self, stencil: &Stencil, scene_rules: &RuleSet) {
        let is_in_sync = self.stencil.as_ref() == Some(stencil)
            && rule_set_of(&self.entries, stencil).is_ok_and(|set| set == *scene_rules);
        if !is_in_sync {
            self.stencil = Some(stencil.clone());
            self.entries = entries_of(scene_rules);
        }
    }

    /// Adds the rule that was typed, and clears its field if that succeeds.
    fn add_new_rule(&mut self, explorer: &mut Explorer, stencil: &Stencil, group: Group) {
        match Rule::parse(&self.new_rule, stencil) {
            Ok(rule) => {
                let mut entries = self.entries.clone();
                entries.push(RuleEntry { group, rule, is_on: true });
                self.apply(explorer, stencil, entries);
            }
            Err(error) => self.error = Some(error_text(&error.into())),
        }
        if self.error.is_none() {
            self.new_rule.clear();
        }
    }

    /// Makes these entries the scene's rules, or records the error and leaves all as it was.
    fn apply(&mut self, explorer: &mut Explorer, stencil: &Stencil, entries: Vec<RuleEntry>) {
        match set_scene_rules(explorer, stencil, &entries) {
            Ok(()) => {
                self.entries = entries;
                self.error = None;
            }
            Err(error) => self.error = Some(error_text(&error)),
        }
    }
}

fn set_scene_rules(explorer: &mut Explorer, stencil: &Stencil, entries: &[RuleEntry]) -> Result<()> {
    let set = rule_set_of(entries, stencil)?;
    // Rules that match the paper's go by its name, and not as custom rules.
    let built_in = [Rules::Paper3d, Rules::Paper2d].into_iter().find(|rules| rules.set() == set);
    let rules = built_in.unwrap_or_else(|| Rules::from_set(set));
    let source = explorer.pending_scene().source.with_rules(rules);
    explorer.try_run(Action::SetSource(source))
}

/// The set of the rules that are on.
fn rule_set_of(entries: &[RuleEntry], stencil: &Stencil) -> Result<RuleSet> {
    let mut set = RuleSet::empty(stencil.clone());
    for entry in entries.iter().filter(|entry| entry.is_on) {
        set.add(entry.group, entry.rule)?;
    }
    Ok(set)
}

fn entries_of(set: &RuleSet) -> Vec<RuleEntry> {
    let mut entries = Vec::new();
    for &group in Group::ALL {
        for &rule in set.group(group) {
            entries.push(RuleEntry { group, rule, is_on: true });
        }
    }
    entries
}
