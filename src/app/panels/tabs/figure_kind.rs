//! The choice of what the figure is, with the layers of a section and the layout of a page.

use egui::{Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, Segment, choice_among, edit_text, note, segments, slider, switch};
use crate::app::state::{FigureKind, PageEdit};
use crate::app::theme::Icon;
use crate::named::Named;
use crate::scene::{Composition, Key, Scene};

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    show_choice(ui, explorer);
    match explorer.page().filter(|_| explorer.shows_page()) {
        Some(page) => show_page(ui, explorer, &page),
        None => {
            let tooltip = "Add this figure, with its own maze, to a page of panels";
            Button::new(Icon::Plus, "Add panel").tooltip(tooltip).run(ui, explorer, Action::AddPanel);
        }
    }
    if let kind @ FigureKind::Sections(..) = explorer.figure_kind()
        && (!explorer.shows_page() || explorer.document.panel.is_some())
    {
        show_sections(ui, explorer, &kind.applied_to(explorer.scene.clone()));
    }
    ui.separator();
}

fn show_choice(ui: &mut Ui, explorer: &mut Explorer) {
    let current = explorer.figure_kind();
    let sections = match current {
        FigureKind::Sections(..) => current.clone(),
        _ => explorer.whole_section(explorer.layout.section, 1),
    };
    let kinds = [
        ("view", "What the camera sees", FigureKind::View),
        ("section", "A layer through the crosshair", sections),
        ("why", "Why the selected cell is what it is", FigureKind::Explanation),
        ("rules", "The context, the rules and the conflict contexts", FigureKind::Table),
    ];
    let shows_page = explorer.shows_page();
    let mut options: Vec<_> = kinds
        .iter()
        .map(|(label, tooltip, kind)| Segment { label, tooltip, is_chosen: !shows_page && *kind == current })
        .collect();
    if explorer.document.composition.is_some() {
        options.push(Segment { label: "page", tooltip: "The page of panels", is_chosen: shows_page });
    }
    let Some(index) = segments(ui, &options) else { return };
    // Leaving the page this way starts the next panel.
    if shows_page && index < kinds.len() {
        explorer.run(Action::PickPanel(None));
    }
    explorer.run(kinds.get(index).map_or(Action::ShowPage, |(.., kind)| Action::SetFigureKind(kind.clone())));
}

fn show_sections(ui: &mut Ui, explorer: &mut Explorer, scene: &Scene) {
    let field = |ui: &mut Ui, explorer: &mut Explorer, texts, key| {
        edit_text(ui, explorer, texts, scene.setting_text(key), |text| Action::SetSectionSetting(key, text), |_, _| {});
    };
    if scene.slices.is_oblique {
        field(ui, explorer, ["Plane", "nx,ny,nz,d"], Key::Plane);
    } else if let Some(before @ (mut axis, mut layer)) = scene.slices.layers(scene.extent()).next()
        && !scene.grid().is_2d()
    {
        let axes = scene.grid().axes().iter().map(|&axis| (axis.name(), axis));
        choice_among(ui, "Across", "The axis that the section lies across", &mut axis, axes);
        if axis != before.0 {
            layer = explorer.crosshair.cell[axis];
        }
        slider(ui, "Layer", Slider::new(&mut layer, 0..=scene.extent()[axis] - 1));
        if (axis, layer) != before {
            explorer.run(Action::SetSectionSetting(Key::At, format!("{axis}={layer}")));
        }
        field(ui, explorer, ["Layers", "z=0:6"], Key::At);
    }
    field(ui, explorer, ["Crop", "x=0:20,y=0:20"], Key::Clip);
}

fn show_page(ui: &mut Ui, explorer: &mut Explorer, page: &Composition) {
    note(ui, "Click a panel to edit it. For another, choose its kind above, set it up, and click Add panel.");
    ui.horizontal(|ui| {
        explorer.edit(
            page.shares_view,
            |is_on| Action::ChangePage(PageEdit::SameView(is_on)),
            |is_on| {
                switch(ui, "Same view", "The 3D views share the camera and the cuts", is_on);
            },
        );
        explorer.edit(
            page.is_linked,
            |is_on| Action::ChangePage(PageEdit::Link(is_on)),
            |is_on| {
                switch(ui, "Link the panels", "Outline in each panel what the others show of its maze", is_on);
            },
        );
    });
    explorer.edit(
        page.column_count(),
        |columns| Action::ChangePage(PageEdit::Columns(columns)),
        |columns| {
            choice_among(ui, "Columns", "The panels in each row", columns, [("1", 1), ("2", 2), ("3", 3), ("4", 4)]);
        },
    );
    let layout = page.mosaic.as_ref().map(ToString::to_string).unwrap_or_default();
    edit_text(
        ui,
        explorer,
        ["Layout", "as in aab/aac"],
        layout,
        |text| Action::ChangePage(PageEdit::Layout(text)),
        |_, _| {},
    );
}
