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
    let figure = explorer.page_settings();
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
        explorer.run(Action::SetPageSettings(Figure {
            width,
            height: Height::Auto,
            dpi,
            font_size,
            background: Background::WHITE,
            ..figure
        }));
    }
    let figure = explorer.page_settings();
    let [width, height] = figure.whole_pixels(height_per_width(explorer));
    let [width_mm, height_mm] = [width, height].map(|pixels| pixels / figure.dpi * MILLIMETRES_PER_INCH);
    // The picture on screen gives the shape only roughly.
    let (about, shown) = if explorer.shows_picture() { ("About ", "picture") } else { ("", "frame in the view") };
    note(
        ui,
        format!(
            "{about}{width} × {height} pixels, {width_mm:.0} × {height_mm:.0} mm. The {shown} shows what is saved."
        ),
    );
    if figure.checked_pixels(height_per_width(explorer)).is_err() {
        ui.colored_label(ui.visuals().warn_fg_color, "A PNG or a TIFF cannot have that size.");
    }
}

fn height_per_width(explorer: &Explorer) -> f64 {
    match &explorer.picture.latest {
        Some(Ok(picture)) => f64::from(picture.image.size[1]) / f64::from(picture.image.size[0]),
        _ => layout::height_per_width(&explorer.scene),
    }
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let figure @ Figure { width, height, dpi, .. } = explorer.page_settings();
    if let Some(width) = length_row(ui, "Width", width, dpi) {
        explorer.run(Action::SetSetting(Key::Width, width.to_string()));
    }

    let inches = figure.inches(height_per_width(explorer)).y;
    let fixed = Height::Fixed(height.fixed().unwrap_or(in_unit(inches, unit_of(width), dpi)));
    let mut chosen = height;
    let mut options = vec![("4 : 3", Height::Auto), ("as the maze", Height::Fit), ("fixed", fixed)];
    if explorer.shows_picture() {
        options.splice(..2, [("as needed", Height::Auto)]);
    }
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
        explorer.edit_page_settings(|figure| figure.dpi = values[0]);
    }
}

pub fn show_font_size(ui: &mut Ui, explorer: &mut Explorer) {
    let size = layout::figure_size(&explorer.scene);
    let page_points = explorer.page().filter(|_| explorer.shows_page()).map(|page| page.font_size());
    explorer.edit_page_settings(|figure| {
        let points =
            (10.0 * page_points.unwrap_or(POINTS_PER_INCH * figure.text_size(size) / figure.dpi)).round() / 10.0;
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
