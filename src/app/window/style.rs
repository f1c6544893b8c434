//! How the panels look.

use egui::{Color32, FontId, TextStyle};

use crate::scene::layout::FONT;

/// The figures' font, and a calm dark theme.
pub fn set_style(window: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    fonts.font_data.insert("figure".into(), egui::FontData::from_static(*FONT).into());
    fonts.families.entry(egui::FontFamily::Proportional).or_default().insert(0, "figure".into());
    fonts.families.entry(egui::FontFamily::Monospace).or_default().push("figure".into());
    window.set_fonts(fonts);
    // A late frame must not turn a click into a long press.
    window.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    window.set_theme(egui::Theme::Dark);
    window.all_styles_mut(|style| {
        let sizes =
            [(TextStyle::Body, 12.5), (TextStyle::Button, 12.5), (TextStyle::Heading, 15.0), (TextStyle::Small, 11.0)];
        style.text_styles.extend(sizes.map(|(text, size)| (text, FontId::proportional(size))));
        (style.spacing.item_spacing, style.spacing.button_padding) = (egui::vec2(6.0, 6.0), egui::vec2(7.0, 3.0));
        style.spacing.slider_width = 130.0;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) = (Color32::from_rgb(30, 34, 42), Color32::from_rgb(36, 41, 50));
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(205);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(220);
        let control = Color32::from_rgb(54, 61, 74);
        (visuals.widgets.inactive.bg_fill, visuals.widgets.inactive.weak_bg_fill) = (control, control);
        (visuals.selection.bg_fill, visuals.selection.stroke.color) =
            (Color32::from_rgb(48, 104, 160), Color32::from_rgb(225, 240, 255));
        visuals.error_fg_color = Color32::from_rgb(255, 140, 115);
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
    });
}
