//! The rules as diagrams: switching rules on and off, adding rules, and ordering the invariants. The maze follows each change.

use egui::{Color32, RichText, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Button, Pattern, error_label, note, pattern_card, row, save_buttons, setting_switch, text_edit,
};
use crate::app::state::{FigureKind, SaveRequest};
use crate::app::theme::{self, Icon};
use crate::drawing::CellTones;
use crate::error::{Interface, Result};
use crate::export::FigureFormat;
use crate::maze::{MazeSource, Rules, cell_text};
use crate::named::Named;
use crate::rules::{Group, Rule, RuleSet, Stencil};
use crate::scene::Key;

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

/// A rule of the list. One that is off stays in the list, but is no part of the scene.
#[derive(Clone)]
struct RuleEntry {
    group: Group,
    rule: Rule,
    is_on: bool,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    let source = explorer.pending_scene().source.clone();
    if source.rules().is_cartridge() {
        note(ui, "The cartridge's routine cannot be changed. Choose the 2D algorithm to edit its rules.");
        return;
    }
    let stencil = source.rules().stencil();
    form.sync_with(&stencil, &source.rules().set());

    let layers = if source.grid().is_2d() { "" } else { " The layer above is on the left." };
    note(
        ui,
        format!(
            "Where the earlier cells match a pattern, the ringed cell gets the value shown. A dot matches either.{layers} The strongest rules come first. Click one to switch it off."
        ),
    );
    // Prevention comes after the invariants, and plays no part in an imported volume.
    let group_count = if source.is_imported() { INVARIANT_COUNT } else { INVARIANT_COUNT + 1 };
    for rank in 0..group_count {
        show_group(ui, explorer, form, &source, rank);
    }
    show_lookahead_note(ui, explorer);
    error_label(ui, form.error.as_deref());
    ui.horizontal(|ui| {
        if Button::new(Icon::RotateCcw, "The paper's rules").clicked(ui) {
            let paper = RuleSet::paper(stencil.dimension);
            form.apply(explorer, paper.stencil(), entries_of(&paper));
            explorer.edit_recipe(|recipe| recipe.priority = PAPER_PRIORITY);
        }
        let save = Button::new(Icon::Download, "Save rule file").tooltip("Open it as any other file to load it again");
        save.run(ui, explorer, Action::Save(SaveRequest::Rules));
    });
    save_buttons(
        ui,
        explorer,
        FigureFormat::OFFERED.map(|format| (format.title(), SaveRequest::Figure(FigureKind::Table, format))),
    );
}

/// The rules as bit strings, and a field for another.
pub fn show_as_text(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    let rules = explorer.pending_scene().source.rules().clone();
    if rules.is_cartridge() {
        return;
    }
    let stencil = rules.stencil();
    form.sync_with(&stencil, &rules.set());
    show_pattern_help(ui, &stencil);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(18.0, 0.0);
        ui.spacing_mut().interact_size.y = 0.0;
        for entry in form.entries.iter().filter(|entry| entry.is_on) {
            ui.add(egui::Label::new(RichText::new(entry.rule.to_string()).monospace().size(11.0)).extend());
        }
    });
    show_new_rule(ui, explorer, form, &stencil);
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
    let mut is_submitted = show_pattern_field(ui, &mut form.new_rule, stencil);
    let group = form.new_group.get_or_insert(Group::Prevention);
    row(ui, "", |ui, _| {
        is_submitted |= Button::new(Icon::Plus, "Add to").clicked(ui);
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
    let example = format!("{:*<width$} -> 0", "1", width = stencil.len());
    let field = text_edit(text, &example).font(egui::TextStyle::Monospace);
    let response = row(ui, "New rule", |ui, label_id| ui.add(field).labelled_by(label_id));
    response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
}

/// Shows the group with this rank in strength, counting from zero. Prevention is always last.
fn show_group(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form, source: &MazeSource, rank: usize) {
    let priority = source.recipe().map_or(PAPER_PRIORITY, |recipe| recipe.priority);
    let group = match priority.get(rank) {
        Some(&invariant_number) => Group::ALL[usize::from(invariant_number) - 1],
        None => Group::Prevention,
    };
    let mut is_in_use = true;
    ui.horizontal(|ui| {
        let title = group.title()[..1].to_uppercase() + &group.title()[1..];
        if group == Group::Prevention {
            explorer.edit_recipe(|recipe| {
                setting_switch(ui, &title, Key::Prevention, &mut recipe.prevention);
                is_in_use = recipe.prevention;
            });
        } else {
            ui.label(theme::strong_text(title));
        }
        let raise = Button::icon(Icon::ArrowUp, "Let it overrule the one above").subject(group.title());
        if (1..INVARIANT_COUNT).contains(&rank) && !source.is_imported() && raise.clicked(ui) {
            explorer.edit_recipe(|recipe| recipe.priority.swap(rank - 1, rank));
        }
    });
    note(ui, source.rules().set().purpose(group).unwrap_or("not as in the paper"));

    let stencil = source.rules().stencil();
    let tones = CellTones::of_view(&explorer.scene);
    let mut clicked = None;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::Vec2::splat(4.0);
        for (index, entry) in form.entries.iter().enumerate().filter(|(_, entry)| entry.group == group) {
            let name = entry.rule.to_string();
            let fill = if entry.is_on && is_in_use { theme::BUTTON } else { Color32::TRANSPARENT };
            let card = pattern_card(ui, &Pattern::of_rule(&stencil, entry.rule, tones), &name, "", entry.is_on, fill);
            if card.on_hover_text(RichText::new(name).monospace()).clicked() {
                clicked = Some(index);
            }
        }
    });
    if let Some(index) = clicked {
        let mut entries = form.entries.clone();
        entries[index].is_on ^= true;
        form.apply(explorer, &stencil, entries);
    }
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
            Err(error) => self.error = Some(error.text(Interface::Window)),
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
            Err(error) => self.error = Some(error.text(Interface::Window)),
        }
    }
}

fn set_scene_rules(explorer: &mut Explorer, stencil: &Stencil, entries: &[RuleEntry]) -> Result<()> {
    let set = rule_set_of(entries, stencil)?;
    // Rules that match built-in ones go by their name, and not as custom rules.
    let built_in = [Rules::Paper3d, Rules::Paper2d, Rules::Tuned3d].into_iter().find(|rules| rules.set() == set);
    let rules = built_in.unwrap_or_else(|| Rules::from_set(set));
    let source = explorer.pending_scene().source.with_rules(rules);
    explorer.try_run(Action::SetSource(source.into()))
}

/// The set of the rules that are on.
fn rule_set_of(entries: &[RuleEntry], stencil: &Stencil) -> Result<RuleSet> {
    let mut set = RuleSet::empty(stencil.clone());
    for entry in entries.iter().filter(|entry| entry.is_on) {
        set.add(entry.group, entry.rule)?;
    }
    Ok(set)
}

/// The rules of a set. Those of the paper that it lacks are listed as off, so that they can be switched on again.
fn entries_of(set: &RuleSet) -> Vec<RuleEntry> {
    let paper = RuleSet::paper(set.stencil().dimension);
    let mut entries = Vec::new();
    for &group in Group::ALL {
        let mut listed: Vec<_> = set.group(group).iter().map(|&rule| RuleEntry { group, rule, is_on: true }).collect();
        for (index, &rule) in paper.group(group).iter().enumerate() {
            if set.stencil().is_paper() && !set.group(group).contains(&rule) {
                listed.insert(index.min(listed.len()), RuleEntry { group, rule, is_on: false });
            }
        }
        entries.append(&mut listed);
    }
    entries
}
