//! What a figure's file holds beside its picture.

use std::path::Path;

use crate::scene::io::Destination;
use crate::scene::{Composition, Figure, Scene, io, layout};

pub struct Metadata {
    /// The size, the background and the font of the whole file.
    pub figure: Figure,
    /// The title that a viewer shows for the file.
    pub description: String,
    /// The text from which the figure is opened again. It is empty for a plot.
    pub toml: String,
    /// The same text, for the places that take nothing but ASCII.
    pub ascii_toml: String,
}

impl Metadata {
    /// The metadata of a scene that is saved in `file`.
    pub fn of_scene(scene: &Scene, file: &Path) -> Self {
        Self {
            figure: scene.figure.clone(),
            description: layout::caption(scene),
            toml: io::to_toml(scene, Destination::Figure(file)),
            ascii_toml: io::to_ascii_toml(scene, Destination::Figure(file)),
        }
    }

    /// The metadata of a composed figure that is saved in `file`.
    pub fn of_composition(composition: &Composition, file: &Path) -> Self {
        let describe = |(index, panel)| format!("({}) {}", Composition::letter(index), layout::caption(panel));
        let descriptions: Vec<_> = composition.panels.iter().enumerate().map(describe).collect();
        Self {
            figure: composition.figure.clone(),
            description: descriptions.join(". "),
            toml: io::composition_to_toml(composition, Destination::Figure(file)),
            ascii_toml: io::composition_to_ascii_toml(composition, Destination::Figure(file)),
        }
    }

    /// The element that holds the text in an SVG or a PDF.
    pub fn xml(&self) -> String {
        if self.toml.is_empty() { String::new() } else { io::xml_element(&self.ascii_toml) }
    }
}
