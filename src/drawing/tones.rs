//! The two colours that tell walls from open cells in diagrams and keys.

use crate::scene::{Palette, Rgb, Scene, Show, palette};

/// The colours of walls and of open cells in a diagram.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CellTones {
    pub wall: Rgb,
    pub open: Rgb,
}

impl CellTones {
    /// The tones of a figure that is only diagrams.
    pub fn of_diagram(scene: &Scene) -> Self {
        let has_own_color = scene.style.wall_color.is_some() || scene.figure.palette == Palette::Grey;
        let wall = if has_own_color { scene.colors().solid } else { palette::DIAGRAM_WALL };
        Self { wall, open: palette::WHITE }
    }

    /// As in the 3D view: what is solid has its own colour, and what is empty is dark.
    pub fn of_view(scene: &Scene) -> Self {
        Self::solid_and_empty(scene.style.show, scene.solid_color(), palette::DARK)
    }

    /// The tones of a section on paper.
    pub fn of_section(scene: &Scene) -> Self {
        Self::solid_and_empty(scene.style.show, scene.colors().solid, scene.figure.background.opaque_color())
    }

    /// The tones of a figure of the 3D view. What is empty is dark only if the solid is too pale to tell from the page.
    pub fn of_figure(scene: &Scene) -> Self {
        const MAX_LUMINANCE: f32 = 0.55;
        if scene.colors().solid.luminance() > MAX_LUMINANCE { Self::of_view(scene) } else { Self::of_section(scene) }
    }

    fn solid_and_empty(show: Show, solid: Rgb, empty: Rgb) -> Self {
        match show {
            Show::Paths => Self { wall: empty, open: solid },
            Show::Walls | Show::Conflicts => Self { wall: solid, open: empty },
        }
    }

    pub fn of(self, is_wall: bool) -> Rgb {
        if is_wall { self.wall } else { self.open }
    }
}
