//! Decides what a saved scene says of the files that it was made from.

use std::path::{Component, Path, PathBuf};

use super::volume_section::can_be_embedded;
use crate::error::{Result, require};
use crate::maze::{ImportedVolume, Provenance};
use crate::scene::Scene;

/// The file that a scene is written to.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    /// The user's working document. It holds a volume's cells or its relative path.
    SceneFile(&'a Path),
    /// A figure, a video or a mesh. It is made to be sent, so it names no folder, and holds cells only on request.
    Figure(&'a Path),
}

impl Destination<'_> {
    /// The scene with the cells and the paths that this destination may have, and no others.
    pub(super) fn adapt(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        let font = &mut scene.figure.font;
        *font = match self {
            Self::SceneFile(file) => font.with_path(|path| relative_to(file, path)),
            Self::Figure(_) => font.with_base_name(),
        };
        if let Some(volume) = scene.source.volume_mut() {
            let is_embedded = can_be_embedded(volume) && self.takes_cells(volume, scene.figure.embeds_cells);
            let origin = &mut volume.origin;
            origin.provenance = if is_embedded { Provenance::Embedded(None) } else { Provenance::Named };
            origin.path = match (self, origin.path.as_deref()) {
                (Self::SceneFile(file), Some(path)) if !is_embedded => Some(relative_to(file, path)),
                _ => None,
            };
        }
        scene
    }

    fn takes_cells(self, volume: &ImportedVolume, is_requested: bool) -> bool {
        match (self, &volume.origin.provenance) {
            (Self::SceneFile(_), Provenance::Named) => volume.origin.path.is_none(),
            (Self::SceneFile(_), _) => true,
            // A figure that replaces itself may hold the only copy of its cells.
            (Self::Figure(file), Provenance::Embedded(Some(holder))) => is_requested || is_same_file(file, holder),
            (Self::Figure(_), _) => is_requested,
        }
    }
}

/// Fails if a scene file could neither hold the scene's volume nor name it.
pub fn check_can_be_reopened(scene: &Scene) -> Result<()> {
    require!(
        scene.source.volume().is_none_or(|volume| can_be_embedded(volume) || volume.origin.path.is_some()),
        "a scene holds at most 128³ cells and cannot name a pipe, so it could not be opened again; save the volume as \
         a file, and open that"
    );
    Ok(())
}

/// Whether two paths lead to one ordinary file, by any names or links.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    // Comparing opens the files, and opening a pipe could wait for ever.
    first.is_file() && second.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
}

/// The folder that the paths in a scene's file start from.
pub(super) fn folder_of(file: &Path) -> Option<PathBuf> {
    let real = file.canonicalize().or_else(|_| std::path::absolute(file)).ok()?;
    real.parent()?.canonicalize().ok()
}

/// A canonical path as it is seen from the folder of `file`. Across drives it stays as it is.
fn relative_to(file: &Path, path: &Path) -> PathBuf {
    let folder = folder_of(file).unwrap_or_default();
    let shared = path.components().zip(folder.components()).take_while(|(first, second)| first == second).count();
    if shared == 0 {
        return path.into();
    }
    let upward = folder.components().skip(shared).map(|_| Component::ParentDir);
    upward.chain(path.components().skip(shared)).collect()
}
