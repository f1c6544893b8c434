//! Buttons, which do something when they are clicked.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Atoms, PopupCloseBehavior, Response, RichText, Role, Ui, Vec2, WidgetInfo, vec2};

use super::labels::{row, with_tooltip};
use crate::app::actions::{Action, Explorer};
use crate::app::state::SaveRequest;
use crate::app::theme::{self, CONTROL_HEIGHT, Icon};

#[derive(Clone, Copy, PartialEq)]
enum Emphasis {
    /// It has no frame until it is pointed at.
    Flat,
    Normal,
    Primary,
}

#[must_use]
#[derive(Clone, Copy)]
pub struct Button<'a> {
    icon: Option<Icon>,
    label: &'a str,
    shows_label: bool,
    /// What the button acts on, which a screen reader reads after the label.
    subject: &'a str,
    tooltip: &'a str,
    emphasis: Emphasis,
    is_selected: bool,
    is_enabled: bool,
}

impl<'a> Button<'a> {
    pub fn new(icon: Icon, label: &'a str) -> Self {
        Self { icon: Some(icon), ..Self::text(label) }
    }

    /// A button without an icon, for one of a row such as that of the file formats.
    pub fn text(label: &'a str) -> Self {
        let emphasis = Emphasis::Normal;
        Self {
            icon: None,
            label,
            shows_label: true,
            subject: "",
            tooltip: "",
            emphasis,
            is_selected: false,
            is_enabled: true,
        }
    }

    /// A flat button whose label is only its tooltip.
    pub fn icon(icon: Icon, label: &'a str) -> Self {
        Self::new(icon, label).flat().with_label(false)
    }

    pub fn with_label(self, shows_label: bool) -> Self {
        Self { shows_label, ..self }
    }

    pub fn subject(self, subject: &'a str) -> Self {
        Self { subject, ..self }
    }

    pub fn tooltip(self, tooltip: &'a str) -> Self {
        Self { tooltip, ..self }
    }

    pub fn flat(self) -> Self {
        Self { emphasis: Emphasis::Flat, ..self }
    }

    pub fn primary(self) -> Self {
        Self { emphasis: Emphasis::Primary, ..self }
    }

    pub fn selected(self, is_selected: bool) -> Self {
        Self { is_selected, ..self }
    }

    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    /// Shows the button, and returns whether it was clicked.
    pub fn clicked(self, ui: &mut Ui) -> bool {
        self.show(ui, "").clicked()
    }

    /// Shows a button that runs an action. Its tooltip names the action's key.
    pub fn run(self, ui: &mut Ui, explorer: &mut Explorer, action: Action) {
        if self.show(ui, &action.key_name(&explorer.layout.keycaps)).clicked() {
            explorer.run(Action::DismissHint);
            explorer.run(action);
        }
    }

    /// Shows a button that opens a popup, which stays until the user clicks elsewhere.
    pub fn popup(self, ui: &mut Ui, width: f32, add_contents: impl FnOnce(&mut Ui)) {
        let config =
            MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside).style(|_: &mut egui::Style| {});
        let mut button = self.widget();
        if self.shows_label {
            button = button.right_text(icon_text(Icon::ChevronDown).size(11.0));
        }
        let (response, _) = MenuButton::from_button(button).config(config).ui(ui, |ui| {
            ui.set_width(width);
            ui.with_layout(egui::Layout::top_down(egui::Align::Min), add_contents);
        });
        self.describe(response, "");
    }

    fn show(self, ui: &mut Ui, key: &str) -> Response {
        let padding = ui.spacing().button_padding;
        if !self.shows_label {
            ui.spacing_mut().button_padding.x = padding.x.min(4.0);
        }
        let response = ui.add_enabled(self.is_enabled, self.widget());
        ui.spacing_mut().button_padding = padding;
        self.describe(response, key)
    }

    fn widget(self) -> egui::Button<'a> {
        let mut atoms = Atoms::default();
        if let Some(icon) = self.icon {
            atoms.push_right(icon_text(icon));
        }
        if self.shows_label {
            atoms.push_right(self.label);
        }
        if self.is_selected || self.emphasis == Emphasis::Primary {
            atoms.map_texts(|text| text.color(theme::STRONG_TEXT));
        }
        let min_size = if self.shows_label { vec2(0.0, CONTROL_HEIGHT) } else { Vec2::ZERO };
        let button = egui::Button::new(atoms).gap(5.0).min_size(min_size).wrap_mode(egui::TextWrapMode::Extend);
        match self.emphasis {
            _ if self.is_selected => button.fill(theme::CHOSEN),
            Emphasis::Flat => button.frame_when_inactive(false),
            Emphasis::Normal => button,
            Emphasis::Primary => button.fill(theme::ACCENT),
        }
    }

    /// Gives the button its name for screen readers, and its tooltip.
    fn describe(self, response: Response, key: &str) -> Response {
        let name =
            || if self.subject.is_empty() { self.label.into() } else { format!("{}: {}", self.label, self.subject) };
        response.widget_info(|| WidgetInfo::labeled(Role::Button, self.is_enabled, name()));
        let needs_label = self.tooltip.is_empty() && !(self.shows_label && key.is_empty());
        let text = if needs_label { self.label } else { self.tooltip };
        if key.is_empty() { with_tooltip(response, text) } else { with_tooltip(response, &format!("{text} ({key})")) }
    }
}

fn icon_text(icon: Icon) -> RichText {
    RichText::new(icon.unicode()).font(theme::icon_font(theme::ICON_SIZE))
}

/// A labelled row with a button for each format, which saves a numbered file in the working folder.
pub fn save_buttons(
    ui: &mut Ui,
    explorer: &mut Explorer,
    requests: impl IntoIterator<Item = (&'static str, SaveRequest)>,
) {
    row(ui, "Save as", |ui, _| {
        for (label, request) in requests {
            Button::text(label).tooltip("Save a numbered file in the working folder").run(
                ui,
                explorer,
                Action::Save(request),
            );
        }
    });
}

/// Adds controls that keep their room in a screenshot, but are not drawn in it.
pub fn unless_posing(ui: &mut Ui, explorer: &mut Explorer, add_controls: impl FnOnce(&mut Ui, &mut Explorer)) {
    ui.scope(|ui| {
        if explorer.screenshot.is_some() {
            ui.set_invisible();
        }
        add_controls(ui, explorer);
    });
}
