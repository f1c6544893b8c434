//! Adds to an error or a warning what the user can do about it in the window.

use crate::actionable::ActionableError;
use crate::scene::io::Warning;

/// The text of an error, followed by advice if there is any.
pub fn error_text(error: &anyhow::Error) -> String {
    let advice = match ActionableError::within(error) {
        // The window opens a rule file as rules, and offers to locate a volume.
        None | Some(ActionableError::RuleFileAsScene { .. } | ActionableError::VolumeNotFound { .. }) => {
            return format!("{error:#}");
        }
        Some(ActionableError::ArrayHasNan | ActionableError::ArrayHasManyValues { .. }) => {
            "say what is wall with Threshold in the Export tab"
        }
        Some(ActionableError::SeveralArrays { .. }) => "name one under Array in the Export tab",
        Some(ActionableError::ImageHasManyTones | ActionableError::FigureWithoutScene) => {
            "to read it as a maze, give the lightest grey of a wall as Threshold in the Export tab"
        }
        Some(ActionableError::UnknownCell { .. } | ActionableError::ThinWalls { .. }) => {
            "name the characters of walls under Walls are in the Export tab"
        }
        Some(ActionableError::TooManyVectorFaces { .. }) => {
            "set Faces to raster under Advanced in the Export tab, or cut the maze"
        }
        Some(ActionableError::EmbeddedImageTooLarge(_)) => "change Resolution in the Export tab",
        Some(ActionableError::SectionsTooLarge { .. }) => "zoom in, and save only what is in sight",
        Some(ActionableError::AnimationFrameTooLarge { .. }) => "choose a smaller video width",
        Some(ActionableError::TourWithoutViews) => "keep some in the Record tab",
        Some(ActionableError::RulesTooLargeForGpu) => "set Generator to cpu under Advanced in the Build tab",
    };
    format!("{error:#}; {advice}")
}

/// The text of a warning, followed by advice if there is any.
pub fn warning_text(warning: &Warning) -> String {
    let advice = match warning {
        Warning::FontReplaced(_) | Warning::Import(_) => {
            return warning.to_string();
        }
        Warning::PresetOverridden(_) => "choose the preset under Look from in the View menu",
        Warning::CameraPlacedForOtherSize { .. } => "choose Frame the maze in the View menu",
        Warning::VolumeIsNoMaze { .. } => "Show them, in the corner of the view, marks them",
    };
    format!("{warning}; {advice}")
}
