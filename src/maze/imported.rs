//! Volumes that were imported from a file or passed in by a program, and not generated.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::bit_volume::{BitVolume, count_bits, inside_mask};

/// The file that a volume was read from.
#[derive(Clone, Debug, Default)]
pub struct VolumeOrigin {
    pub name: String,
    /// The real path of the volume's own file. There is none for a pipe, or for cells that a scene held.
    pub path: Option<PathBuf>,
    pub options: ReadOptions,
    /// Whether these options alone would read other cells from the file.
    pub needs_its_scene: bool,
    pub reduction: Option<Reduction>,
    pub provenance: Provenance,
}

/// How a file that holds more than its cells was reduced to them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reduction {
    /// Each cell is a square with this many pixels a side.
    Squares(usize),
    FirstFrame,
}

/// Who chose a volume, which decides where its cells may be copied to.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Provenance {
    /// The user opened the volume itself.
    #[default]
    Opened,
    /// A scene or a figure, which may be someone else's, led to the volume's file.
    Named,
    /// A scene or a figure held the cells. This is its real path, unless it came through a pipe.
    Embedded(Option<PathBuf>),
}

impl VolumeOrigin {
    /// The file that the cells were read from, whether it is a volume, a scene or a figure.
    pub fn file(&self) -> Option<&Path> {
        match &self.provenance {
            Provenance::Embedded(holder) => holder.as_deref(),
            Provenance::Opened | Provenance::Named => self.path.as_deref(),
        }
    }

    /// The pixels to a cell, whether they were given or found.
    pub fn pixels_per_cell(&self) -> Option<usize> {
        match self.reduction {
            Some(Reduction::Squares(side)) => Some(side),
            _ => self.options.pixels_per_cell,
        }
    }

    /// The name for a message. A file that the user did not choose is shown by its real path.
    pub fn title(&self) -> String {
        match &self.path {
            Some(path) if self.provenance == Provenance::Named => path.display().to_string(),
            _ => self.name.clone(),
        }
    }
}

/// How to read a file as a volume.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// In an array, wall is above this. In a picture, wall is at or below it.
    pub threshold: Option<f64>,
    /// In text, exactly these characters are walls.
    pub wall_chars: Option<String>,
    /// The name of the array in an `.npz`.
    pub array: Option<String>,
    /// The channel of a TIFF, counted from 0.
    pub channel: Option<usize>,
    /// The side of a cell in a picture, which is at least 1. By default it is found from the picture.
    pub pixels_per_cell: Option<usize>,
}

/// Imported cells. Clones share them.
#[derive(Clone)]
pub struct ImportedVolume {
    /// The cells as they were read, before any inverting.
    pub cells: Arc<BitVolume>,
    pub checksum: u64,
    /// The fraction of cells that differ from the next along x.
    pub transition_density: f32,
    pub is_inverted: bool,
    pub origin: VolumeOrigin,
}

impl ImportedVolume {
    pub fn new(cells: BitVolume, origin: VolumeOrigin) -> Self {
        let (checksum, transition_density) = rayon::join(|| checksum(&cells), || transition_density(&cells));
        Self { checksum, transition_density, cells: cells.into(), is_inverted: false, origin }
    }

    /// The size and the percentage of walls, as they were read, so that a user can see a misreading.
    pub fn summary(&self) -> String {
        let [x, y, z] = self.size();
        let size = if z == 1 { format!("{x}x{y}") } else { format!("{x}x{y}x{z}") };
        let percent = 100.0 * self.cells.count() as f64 / (x * y * z) as f64;
        let reduction = match self.origin.reduction {
            Some(Reduction::Squares(side)) => format!(", with {side}x{side} pixels to a cell"),
            Some(Reduction::FirstFrame) => ", in the first frame".into(),
            None => String::new(),
        };
        format!("{size} cells, {percent:.1}% walls{reduction}")
    }

    pub fn size(&self) -> [u64; 3] {
        self.cells.size().map(|side| side as u64)
    }
}

/// A hash of the size and the cells. Saved scenes hold this number, so the formula must stay.
fn checksum(cells: &BitVolume) -> u64 {
    let mix = |hash: u64, word: u64| {
        let product = (hash ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        product ^ (product >> 29)
    };
    let sides = cells.size().map(|side| side as u64);
    sides.iter().chain(cells.words()).copied().fold(0, mix)
}

/// This leaves out the pairs of cells that straddle two words, which is near enough.
fn transition_density(cells: &BitVolume) -> f32 {
    let paired: Vec<_> = (0..cells.words_per_row()).map(|column| inside_mask(cells.size()[0], column) >> 1).collect();
    let changes_in = |row: &[u64]| -> u64 {
        row.iter().zip(&paired).map(|(word, paired)| u64::from(((word ^ (word >> 1)) & paired).count_ones())).sum()
    };
    let pairs = count_bits(&paired) * cells.rows().len() as u64;
    cells.rows().map(changes_in).sum::<u64>() as f32 / pairs.max(1) as f32
}

/// Scenes are compared at every frame, which must not take a pass over the cells.
impl PartialEq for ImportedVolume {
    fn eq(&self, other: &Self) -> bool {
        self.checksum == other.checksum
            && self.is_inverted == other.is_inverted
            && self.origin.name == other.origin.name
    }
}

impl Eq for ImportedVolume {}

impl std::fmt::Debug for ImportedVolume {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "ImportedVolume({:?}, {:016x}, inverted: {})", self.origin.name, self.checksum, self.is_inverted)
    }
}
