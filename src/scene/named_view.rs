//! A camera and cuts, and perhaps a few other settings, that are stored in the scene under a name.

use super::camera::Camera;
use super::cut::Cut;
use super::label::Label;

pub const VIEW_KEY_COUNT: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub struct NamedView {
    pub name: String,
    pub camera: Camera,
    pub cut: Cut,
    /// The text of each of `VIEW_KEYS`. Where there is none, the view keeps the scene's.
    pub settings: [Option<String>; VIEW_KEY_COUNT],
    /// Without these, the view keeps the scene's.
    pub labels: Option<Vec<Label>>,
    /// How long the leg of a tour takes that leads to this view.
    pub seconds: Option<f64>,
    /// How long a tour stays here.
    pub pause: Option<f64>,
}
