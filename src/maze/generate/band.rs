//! The unit of work of the fast 3D generators: a band of consecutive layers.

use super::layer_buffer::LayerBuffer;
use super::totals::CellTotals;
use crate::maze::border::Border;

/// Where a generator stores its cells, laid out as the words of a `BitVolume`.
pub struct Output<'a> {
    pub walls: &'a mut [u64],
    pub conflicts: &'a mut [u64],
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

/// Sees a band's totals so far, and returns `false` to make the kernel give up.
pub type KeepGoing<'a> = &'a dyn Fn(&CellTotals) -> bool;
