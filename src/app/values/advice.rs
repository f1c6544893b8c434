//! Adds to an error or a warning what the user can do about it in the window.

use crate::actionable::ActionableError;
use crate::scene::io::Warning;

/// The text of an error, followed by advice if there is any.
pub fn error_text(error: &anyhow::Error) -> String {
    let advice = match ActionableError::within(error) {
        Some(ActionableError::TooManyVectorFaces { .. }) => {
            "set Faces to raster under Advanced in the Export tab, or cut the maze"
        }
        Some(ActionableError::EmbeddedImageTooLarge(_)) => "change Resolution in the Export tab",
        Some(ActionableError::SectionsTooLarge { .. }) => "zoom in, and save only what is in sight",
        Some(ActionableError::AnimationFrameTooLarge { .. }) => "choose a smaller video width",
        Some(ActionableError::TourWithoutViews) => "keep some in the Record tab",
        Some(ActionableError::RulesTooLargeForGpu) => "set Generator to cpu under Advanced in the Build tab",
        // The window opens a rule file as rules, and asks for what a volume needs.
        _ => return format!("{error:#}"),
    };
    format!("{error:#}; {advice}")
}

/// The text of a warning, followed by advice if there is any.
pub fn warning_text(warning: &Warning) -> String {
    let advice = match warning {
        Warning::FontReplaced(_) => {
            return warning.to_string();
        }
        Warning::PresetOverridden(_) => "choose the preset under Look from in the View menu",
        Warning::CameraPlacedForOtherSize { .. } => "choose Frame the maze in the View menu",
        Warning::VolumeIsNoMaze { .. } => "to see them, turn on Mark what breaks the rules in the Build tab",
    };
    format!("{warning}; {advice}")
}
