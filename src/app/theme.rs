//! The colours and the fonts of the window's own controls.

use egui::{Color32, FontFamily, FontId, RichText};
pub use lucide_icons::Icon;

pub const PANEL: Color32 = Color32::from_rgb(30, 34, 42);
/// The fill of menus, dialogs and cards.
pub const RAISED: Color32 = Color32::from_rgb(36, 41, 50);
/// The fill of fields, and of the track of a choice.
pub const SUNKEN: Color32 = Color32::from_rgb(19, 22, 28);
pub const BUTTON: Color32 = Color32::from_rgb(47, 53, 65);
pub const BUTTON_HOVERED: Color32 = Color32::from_rgb(62, 70, 85);
pub const LINE: Color32 = Color32::from_rgb(48, 54, 66);
pub const ACCENT: Color32 = Color32::from_rgb(52, 118, 196);
/// The fill behind whatever is chosen.
pub const CHOSEN: Color32 = Color32::from_rgb(42, 78, 122);
pub const ACCENT_TEXT: Color32 = Color32::from_rgb(132, 186, 250);
pub const STRONG_TEXT: Color32 = Color32::from_rgb(242, 244, 248);
pub const TEXT: Color32 = Color32::from_rgb(208, 213, 222);
pub const WEAK_TEXT: Color32 = Color32::from_rgb(150, 158, 172);

pub const TEXT_SIZE: f32 = 13.0;
pub const SMALL_TEXT_SIZE: f32 = 11.5;
pub const ICON_SIZE: f32 = 15.0;
pub const CONTROL_HEIGHT: f32 = 24.0;
pub const CORNER_RADIUS: u8 = 5;

pub const STRONG_FAMILY: &str = "strong";
pub const ICON_FAMILY: &str = "icons";

pub fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG_FAMILY.into()))
}

pub fn strong_text(text: impl Into<String>) -> RichText {
    RichText::new(text).font(strong_font(TEXT_SIZE)).color(STRONG_TEXT)
}

pub fn icon_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(ICON_FAMILY.into()))
}
