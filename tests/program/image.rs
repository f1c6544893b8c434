//! Reads and compares the PNG files that the program writes.

use std::io::Cursor;
use std::path::Path;

/// A channel that differs by more than this, out of 255, differs visibly.
pub const VISIBLE_CHANNEL_ERROR: u8 = 8;

/// A decoded PNG. A still image has one frame, and the methods look only at the first.
pub struct Image {
    pub info: png::Info<'static>,
    pub frames: Vec<Vec<u8>>,
}

impl Image {
    pub fn read(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap();
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
        let info = reader.info().clone();
        let frame_count = info.animation_control.map_or(1, |control| control.num_frames);
        let mut frames = Vec::new();
        for _ in 0..frame_count {
            let mut frame = vec![0; reader.output_buffer_size().unwrap()];
            reader.next_frame(&mut frame).unwrap();
            frames.push(frame);
        }
        Self { info, frames }
    }

    pub fn pixels(&self) -> impl Iterator<Item = &[u8]> {
        self.frames[0].chunks(self.info.bytes_per_pixel())
    }

    /// The RGB of the pixel in a column and a row.
    pub fn pixel(&self, column: usize, row: usize) -> &[u8] {
        let index = row * self.info.width as usize + column;
        &self.frames[0][index * self.info.bytes_per_pixel()..][..3]
    }

    /// The RGB at a position given as fractions of the width and the height.
    pub fn color_at(&self, x: f64, y: f64) -> &[u8] {
        let column = x * f64::from(self.info.width);
        let row = y * f64::from(self.info.height);
        self.pixel(column as usize, row as usize)
    }

    /// The fraction of pixels that differ visibly from those of an image of the same size.
    pub fn visible_difference(&self, other: &Self) -> f64 {
        self.fraction_differing_by(other, VISIBLE_CHANNEL_ERROR)
    }

    /// The fraction of pixels in which some channel differs by more than `tolerance`.
    pub fn fraction_differing_by(&self, other: &Self, tolerance: u8) -> f64 {
        assert_eq!(self.info.size(), other.info.size());
        let differing = self.pixels().zip(other.pixels()).filter(|(a, b)| pixels_differ(a, b, tolerance));
        differing.count() as f64 / self.pixels().count() as f64
    }

    /// The mean red, green and blue of each square block of `side` pixels. The blocks stop at least two pixels short of
    /// the right and bottom edges, since rasterisers round an image's size differently.
    pub fn block_means(&self, side: usize) -> Vec<f64> {
        let width = self.info.width as usize;
        let height = self.info.height as usize;
        let columns = (width - 2) / side;
        let rows = (height - 2) / side;
        let mut means = vec![0.0; 3 * columns * rows];
        for (index, pixel) in self.pixels().enumerate() {
            let column = index % width / side;
            let row = index / width / side;
            if column < columns && row < rows {
                for channel in 0..3 {
                    means[3 * (row * columns + column) + channel] += f64::from(pixel[channel]) / (side * side) as f64;
                }
            }
        }
        means
    }

    /// The text of the embedded scene.
    pub fn scene(&self) -> String {
        let chunk = self.info.utf8_text.iter().find(|chunk| chunk.keyword == "entombed:scene").unwrap();
        chunk.get_text().unwrap()
    }
}

/// Whether some channel differs by more than `tolerance`.
pub fn pixels_differ(first: &[u8], second: &[u8], tolerance: u8) -> bool {
    first.iter().zip(second).any(|(a, b)| a.abs_diff(*b) > tolerance)
}
