//! The size of the figure, and of its text.

use egui::Ui;

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Commit, Number, Segment, choice_among, note, number, numbers, row, segments, switch,
};
use crate::named::Named;
use crate::scene::{Background, Figure, Height, Key, Length, MILLIMETRES_PER_INCH, POINTS_PER_INCH, Unit, layout};

const NUMBER_WIDTH: f32 = 64.0;

/// The settings of a figure for a common use.
struct FigurePreset {
    label: &'static str,
    width: Length,
    dpi: f64,
    font_size: Option<f64>,
}

const PRESETS: [FigurePreset; 3] = [
    FigurePreset {
        label: "One column",
        width: Length::Physical(88.0, Unit::Millimetre),
        dpi: 600.0,
        font_size: Some(7.0),
    },
    FigurePreset {
        label: "Two columns",
        width: Length::Physical(180.0, Unit::Millimetre),
        dpi: 600.0,
        font_size: Some(7.0),
    },
    FigurePreset { label: "Screen", width: Length::Pixels(1600), dpi: 300.0, font_size: None },
];

pub fn show_presets(ui: &mut Ui, explorer: &mut Explorer) {
    let figure = explorer.scene.figure.clone();
    let options = PRESETS.each_ref().map(|preset| Segment {
        label: preset.label,
        tooltip: if preset.font_size.is_some() {
            "For a journal: 600 dpi on white, with text of 7 points"
        } else {
            "1600 pixels wide, on white"
        },
        is_chosen: figure.width == preset.width && figure.dpi == preset.dpi,
    });
    if let Some(index) = segments(ui, &options) {
        let FigurePreset { width, dpi, font_size, .. } = PRESETS[index];
        explorer.run(Action::SetFigure(Figure {
            width,
            height: Height::Auto,
            dpi,
            font_size,
            background: Background::WHITE,
            ..figure
        }));
    }
    let [width, height] = layout::figure_pixels(&explorer.scene);
    let [width_mm, height_mm] =
        [width, height].map(|pixels| f64::from(pixels) / explorer.scene.figure.dpi * MILLIMETRES_PER_INCH);
    note(
        ui,
        format!(
            "{width} × {height} pixels, {width_mm:.0} × {height_mm:.0} mm. The frame in the view shows what is saved."
        ),
    );
    if explorer.scene.figure.checked_pixels(layout::height_per_width(&explorer.scene)).is_err() {
        ui.colored_label(ui.visuals().warn_fg_color, "A PNG or a TIFF cannot have that size.");
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let Figure { width, height, dpi, .. } = explorer.scene.figure;
    if let Some(width) = length_row(ui, "Width", width, dpi) {
        explorer.run(Action::SetSetting(Key::Width, width.to_string()));
    }

    let inches = layout::figure_size(&explorer.scene).y / dpi;
    let fixed = Height::Fixed(height.fixed().unwrap_or(in_unit(inches, unit_of(width), dpi)));
    let mut chosen = height;
    let options = [("4 : 3", Height::Auto), ("as the maze", Height::Fit), ("fixed", fixed)];
    choice_among(ui, "Shape", "What sets the figure's height", &mut chosen, options);
    if let Some(length) = height.fixed().and_then(|length| length_row(ui, "Height", length, dpi)) {
        chosen = Height::Fixed(length);
    }
    if chosen != height {
        let text = chosen
            .fixed()
            .map_or(if chosen == Height::Fit { "fit" } else { "auto" }.into(), |length| length.to_string());
        explorer.run(Action::SetSetting(Key::Height, text));
    }

    let resolution = Number { name: "dpi", value: dpi, range: 1.0..=100_000.0, decimals: 0 };
    if let Some(values) = numbers(ui, "Resolution", &[resolution], Commit::AtOnce) {
        explorer.edit_figure(|figure| figure.dpi = values[0]);
    }
}

pub fn show_font_size(ui: &mut Ui, explorer: &mut Explorer) {
    let size = layout::figure_size(&explorer.scene);
    explorer.edit_figure(|figure| {
        let points = (10.0 * POINTS_PER_INCH * figure.text_size(size) / figure.dpi).round() / 10.0;
        row(ui, "Font size", |ui, _| {
            let field =
                Number { name: "pt", value: figure.font_size.unwrap_or(points), range: 1.0..=1000.0, decimals: 1 };
            figure.font_size = number(ui, "Font size", &field, NUMBER_WIDTH, Commit::AtOnce).or(figure.font_size);
            ui.add_space(4.0);
            let mut scales = figure.font_size.is_none();
            if switch(ui, "Automatic", "The text scales with the figure", &mut scales).changed() {
                figure.font_size = (!scales).then_some(points.max(1.0));
            }
        });
    });
}

/// A number with a choice of its unit. Another unit keeps the length.
fn length_row(ui: &mut Ui, label: &str, length: Length, dpi: f64) -> Option<Length> {
    let unit = unit_of(length);
    let (value, decimals) = match length {
        Length::Pixels(pixels) => (pixels as f64, 0),
        Length::Physical(value, Unit::Inch | Unit::Centimetre) => (value, 2),
        Length::Physical(value, _) => (value, 1),
    };
    let units: Vec<_> = [None].into_iter().chain(Unit::ALL.iter().copied().map(Some)).collect();
    let options: Vec<_> = units
        .iter()
        .map(|&other| Segment { label: other.map_or("px", Unit::name), tooltip: "", is_chosen: other == unit })
        .collect();
    row(ui, label, |ui, _| {
        let typed =
            number(ui, label, &Number { name: "", value, range: 0.1..=1e6, decimals }, NUMBER_WIDTH, Commit::AtOnce);
        let converted = segments(ui, &options).map(|index| in_unit(length.inches(dpi), units[index], dpi));
        typed.map(|value| unit.map_or(Length::Pixels(value as u64), |unit| Length::Physical(value, unit))).or(converted)
    })
}

/// Pixels are no unit.
fn unit_of(length: Length) -> Option<Unit> {
    if let Length::Physical(_, unit) = length { Some(unit) } else { None }
}

fn in_unit(inches: f64, unit: Option<Unit>, dpi: f64) -> Length {
    match unit {
        Some(unit) => {
            Length::Physical((100.0 * inches / Length::Physical(1.0, unit).inches(dpi)).round() / 100.0, unit)
        }
        None => Length::Pixels((inches * dpi).round() as u64),
    }
}
