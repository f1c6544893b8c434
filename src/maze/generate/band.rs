//! The unit of work of the fast 3D generators: a band of consecutive layers.

use std::ops::Range;

use super::layer_buffer::LayerBuffer;
use crate::maze::border::Border;

/// Where a generator stores its cells, laid out as the words of a `BitVolume`.
pub struct Output<'a> {
    pub walls: &'a mut [u64],
    pub conflicts: &'a mut [u64],
}

/// Where a generator stores a maze.
pub struct Storage<'a> {
    /// The layers that must be stored. No later one is made.
    pub layers: Range<u64>,
    pub cells: Output<'a>,
    /// The cells whose coins backtracking has flipped. Other generators leave this alone, and it may be empty.
    pub flipped_coins: &'a mut [u64],
    /// The lid, which backtracking may change. It has the words of one layer.
    pub lid: &'a mut [u64],
}

impl Storage<'_> {
    /// The walls, the conflicts and the flipped coins of a layer. They are empty if it is not stored.
    pub fn layer(&mut self, z: usize) -> [&mut [u64]; 3] {
        let words = if self.layers.contains(&(z as u64)) { self.lid.len() } else { 0 };
        [&mut *self.cells.walls, self.cells.conflicts, self.flipped_coins]
            .map(|plane| plane.get_mut(z * words..(z + 1) * words).unwrap_or_default())
    }
}

pub struct Band<'a> {
    pub border: &'a Border,
    /// The first holds the layer above the band, and receives the band's last layer. A wide context takes two.
    pub buffers: &'a [LayerBuffer],
    pub first_layer: u64,
    pub layer_count: usize,
    /// Where the band's cells go, unless they are only counted.
    pub output: Option<Output<'a>>,
}
