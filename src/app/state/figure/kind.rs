//! What kind of figure is made of the scene, which is itself always that of a 3D view.

use crate::axis::Axis;
use crate::scene::{Cut, Scene, SectionRange, SliceSettings, Subject, Thickness};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum FigureKind {
    #[default]
    View,
    /// Sections have their own crop, or their own plane.
    Sections(Cut, SliceSettings),
    Explanation,
    Table,
}

impl FigureKind {
    pub fn of(scene: &Scene) -> Self {
        match scene.figure.subject {
            Subject::Explanation if scene.is_diagram() => Self::Explanation,
            Subject::Table => Self::Table,
            _ if scene.is_slice() => Self::Sections(scene.cut, scene.slices.clone()),
            _ => Self::View,
        }
    }

    /// The scene that draws this kind of figure of a 3D view.
    pub fn applied_to(&self, mut scene: Scene) -> Scene {
        match self {
            Self::View => {}
            Self::Explanation => scene.figure.subject = Subject::Explanation,
            Self::Table => scene.figure.subject = Subject::Table,
            Self::Sections(cut, slices) => {
                let extent = scene.extent();
                scene.style.thickness = Thickness::WHOLE;
                scene.cut = Cut { grown: scene.cut.grown, ..*cut };
                scene.slices = slices.clone();
                // The maze may have shrunk since the sections were chosen.
                if scene.cut.check(extent).is_err() {
                    scene.cut.adapt_to_extent(extent);
                }
                scene.slices.at.retain(|sections| sections.range.start < extent[sections.axis]);
                if !scene.is_slice() {
                    scene.slices = SliceSettings::of(SectionRange::single(Axis::Z, extent[Axis::Z] / 2));
                }
            }
        }
        scene
    }
}
