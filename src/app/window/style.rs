//! The fonts, sizes and colours of the panels.

use egui::{Color32, FontFamily, FontId, TextStyle};

use crate::scene::Typeface;

const FONT_NAME: &str = "figure";

/// Sets the font that figures use, and a calm dark theme.
pub fn set_style(context: &egui::Context) {
    context.set_fonts(font_definitions());
    // A late frame must not turn a click into a long press.
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        set_sizes(style);
        set_visuals(&mut style.visuals);
    });
}

fn font_definitions() -> egui::FontDefinitions {
    let mut fonts = egui::FontDefinitions::default();
    fonts.font_data.insert(FONT_NAME.into(), egui::FontData::from_static(&Typeface::built_in().bytes).into());
    fonts.families.entry(FontFamily::Proportional).or_default().insert(0, FONT_NAME.into());
    fonts.families.entry(FontFamily::Monospace).or_default().push(FONT_NAME.into());
    fonts
}

fn set_sizes(style: &mut egui::Style) {
    style.text_styles.insert(TextStyle::Body, FontId::proportional(12.5));
    style.text_styles.insert(TextStyle::Button, FontId::proportional(12.5));
    style.text_styles.insert(TextStyle::Heading, FontId::proportional(15.0));
    style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
    style.spacing.item_spacing = egui::vec2(6.0, 6.0);
    style.spacing.button_padding = egui::vec2(7.0, 3.0);
    style.spacing.slider_width = 130.0;
}

fn set_visuals(visuals: &mut egui::Visuals) {
    visuals.panel_fill = Color32::from_rgb(30, 34, 42);
    visuals.window_fill = Color32::from_rgb(36, 41, 50);
    visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(205);
    visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(220);
    let control_fill = Color32::from_rgb(54, 61, 74);
    visuals.widgets.inactive.bg_fill = control_fill;
    visuals.widgets.inactive.weak_bg_fill = control_fill;
    visuals.selection.bg_fill = Color32::from_rgb(48, 104, 160);
    visuals.selection.stroke.color = Color32::from_rgb(225, 240, 255);
    visuals.error_fg_color = Color32::from_rgb(255, 140, 115);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;
}
