//! Sets up egui's fonts, sizes and colours from the theme.

use egui::epaint::text::VariationCoords;
use egui::{Color32, CornerRadius, FontData, FontFamily, FontId, FontTweak, Shadow, Stroke, TextStyle, vec2};

use crate::app::theme::{self, CONTROL_HEIGHT, CORNER_RADIUS, ICON_FAMILY, STRONG_FAMILY, TEXT_SIZE};
use crate::text::Typeface;

pub fn set_style(context: &egui::Context) {
    context.set_fonts(font_definitions());
    // A late frame must not turn a click into a long press.
    context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
    // A field takes effect when it loses the focus, which must be before the button that is clicked next acts.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        set_sizes(style);
        set_visuals(&mut style.visuals);
        // Ctrl+C copies the picture, so no label may hold a selection.
        style.interaction.selectable_labels = false;
    });
}

/// Inter for text, with DejaVu Sans for the symbols that it lacks, and Lucide for icons.
fn font_definitions() -> egui::FontDefinitions {
    const SEMIBOLD: f32 = 600.0;
    static INTER: &[u8] = include_bytes!("../../../assets/inter/InterVariable.ttf");
    let inter = || FontData::from_static(INTER);
    let semibold = FontTweak { coords: VariationCoords::new([(b"wght", SEMIBOLD)]), ..FontTweak::default() };
    let mut fonts = egui::FontDefinitions::default();
    for (name, data) in [
        ("text", inter()),
        (STRONG_FAMILY, inter().tweak(semibold)),
        ("symbols", FontData::from_static(&Typeface::built_in().bytes)),
        (ICON_FAMILY, FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES)),
    ] {
        fonts.font_data.insert(name.into(), data.into());
    }
    let mut fallbacks = vec!["symbols".to_string()];
    fallbacks.extend(fonts.families.remove(&FontFamily::Proportional).unwrap_or_default());
    for (family, first) in [
        (FontFamily::Proportional, "text"),
        (FontFamily::Name(STRONG_FAMILY.into()), STRONG_FAMILY),
        (FontFamily::Name(ICON_FAMILY.into()), ICON_FAMILY),
    ] {
        fonts.families.insert(family, [&[first.to_string()], &fallbacks[..]].concat());
    }
    fonts.families.entry(FontFamily::Monospace).or_default().push("symbols".into());
    fonts
}

fn set_sizes(style: &mut egui::Style) {
    style.text_styles.insert(TextStyle::Body, FontId::proportional(TEXT_SIZE));
    style.text_styles.insert(TextStyle::Button, FontId::proportional(TEXT_SIZE));
    style.text_styles.insert(TextStyle::Heading, theme::strong_font(15.0));
    style.text_styles.insert(TextStyle::Small, FontId::proportional(theme::SMALL_TEXT_SIZE));
    style.spacing.item_spacing = vec2(6.0, 7.0);
    style.spacing.button_padding = vec2(8.0, 3.0);
    style.spacing.interact_size.y = CONTROL_HEIGHT;
    style.spacing.slider_rail_height = 4.0;
    style.spacing.tooltip_width = 320.0;
}

fn set_visuals(visuals: &mut egui::Visuals) {
    // The compositor fills the panels.
    visuals.panel_fill = Color32::TRANSPARENT;
    visuals.window_fill = theme::RAISED;
    visuals.window_stroke = Stroke::new(1.0, theme::BUTTON_HOVERED);
    // A software adapter takes long to blend a shadow.
    visuals.window_shadow = Shadow::NONE;
    visuals.popup_shadow = Shadow::NONE;
    visuals.extreme_bg_color = theme::SUNKEN;
    visuals.faint_bg_color = theme::RAISED;
    visuals.selection.bg_fill = theme::ACCENT;
    visuals.selection.stroke.color = theme::STRONG_TEXT;
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.45 };
    visuals.error_fg_color = Color32::from_rgb(255, 140, 115);
    visuals.warn_fg_color = Color32::from_rgb(245, 196, 98);
    // A blinking cursor would keep an idle window drawing.
    visuals.text_cursor.blink = false;

    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = theme::TEXT;
    widgets.noninteractive.bg_stroke.color = theme::LINE;
    for (widget, fill, text) in [
        (&mut widgets.inactive, theme::BUTTON, theme::TEXT),
        (&mut widgets.hovered, theme::BUTTON_HOVERED, theme::STRONG_TEXT),
        (&mut widgets.active, theme::CHOSEN, theme::STRONG_TEXT),
        (&mut widgets.open, theme::BUTTON_HOVERED, theme::STRONG_TEXT),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::NONE;
        widget.fg_stroke.color = text;
        widget.corner_radius = CornerRadius::same(CORNER_RADIUS);
        widget.expansion = 0.0;
    }
}
