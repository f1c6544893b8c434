//! The kinds of thing that a file or a panel holds.

use super::Scene;

/// What kind of thing a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Cells, rules or numbers, and no scene.
    Data,
    View,
    Sections,
    Explanation,
    Table,
    Composition,
    Animation,
}

impl Content {
    pub fn of(scene: &Scene) -> Self {
        if scene.explained_cell().is_some() {
            Self::Explanation
        } else if scene.is_diagram() {
            Self::Table
        } else if scene.is_slice() {
            Self::Sections
        } else {
            Self::View
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Data => "data",
            Self::View => "a 3D view",
            Self::Sections => "a section",
            Self::Explanation => "an explanation",
            Self::Table => "a figure of rules",
            Self::Composition => "a figure of panels",
            Self::Animation => "an animation",
        }
    }
}
