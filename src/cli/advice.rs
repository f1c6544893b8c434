//! Adds to an error or a warning what the user can do about it on the command line.

use crate::actionable::ActionableError;
use crate::named::Named;
use crate::scene::io::Warning;

/// An error's message with its causes, and advice if there is any.
pub fn error_text(error: &anyhow::Error) -> String {
    let advice = match ActionableError::within(error) {
        None => return format!("{error:#}"),
        Some(ActionableError::VolumeNotFound { name, .. }) => {
            &format!("add --volume PATH/TO/{name}, or take only the look for another maze with --scene")
        }
        Some(ActionableError::RuleFileAsScene { .. }) => "give it after --rules",
        Some(ActionableError::ArrayHasNan | ActionableError::ArrayHasManyValues { .. }) => {
            "say what is wall with --threshold"
        }
        Some(ActionableError::SeveralArrays { .. }) => "choose one with --array",
        Some(ActionableError::ImageHasManyTones | ActionableError::FigureWithoutScene) => {
            "to read it as a maze, give the lightest grey of a wall with --threshold"
        }
        Some(ActionableError::SeveralChannels { .. }) => {
            "choose one with --channel, counting from 0, or if they are layers, save them as slices along z"
        }
        Some(ActionableError::TableOfLabels { .. }) => {
            "if the higher numbers are walls, give --threshold, and else name the wall with --wall-chars"
        }
        Some(ActionableError::UnknownWall { .. }) => "name it with --wall-chars",
        Some(ActionableError::ThinWalls { symbols }) => {
            &format!("to take each character of the lines as a cell of wall, give --wall-chars='{symbols}'")
        }
        Some(ActionableError::TooManyVectorFaces { .. }) => "use --faces raster, or --clip",
        Some(ActionableError::EmbeddedImageTooLarge(_)) => "choose another --dpi",
        Some(ActionableError::SectionsTooLarge { .. }) => "choose fewer, or crop them with --clip",
        Some(ActionableError::AnimationFrameTooLarge { .. }) => "write numbered frames, as in -o frame-%04d.png",
        Some(ActionableError::TourWithoutViews) => "press B in the window to keep one, or add a [[view]]",
        Some(ActionableError::RulesTooLargeForGpu) => "use --generator cpu",
    };
    format!("{error:#}; {advice}")
}

/// A warning's message, and advice if there is any.
pub fn warning_text(warning: &Warning) -> String {
    match warning {
        Warning::FontReplaced(_) => format!("{warning}; --font names its file, or another font"),
        Warning::PresetOverridden(preset) => {
            format!("{warning}; take those and fov out, or give --camera {}", preset.name())
        }
        Warning::CameraPlacedForOtherSize { .. } => {
            format!("{warning}; take out eye and look_at, or give --camera iso")
        }
        Warning::VolumeIsNoMaze { .. } => format!("{warning}; --conflicts surface marks them"),
    }
}
