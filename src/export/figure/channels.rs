//! The channels that a figure's pixels are stored with: colour or grey, and alpha only if the page is transparent.

use super::units::RGBA_BYTES;
use crate::scene::{Background, Figure, Palette, Rgb};

#[derive(Clone, Copy)]
pub struct Channels {
    pub is_grey: bool,
    pub has_alpha: bool,
}

impl Channels {
    pub fn of(figure: &Figure) -> Self {
        Self { is_grey: figure.palette == Palette::Grey, has_alpha: figure.background == Background::Transparent }
    }

    pub fn count(self) -> usize {
        usize::from(self.has_alpha) + if self.is_grey { 1 } else { 3 }
    }

    /// Packs RGBA pixels into these channels, in place.
    pub fn pack(self, rgba: &mut [u8]) -> &[u8] {
        match (self.is_grey, self.has_alpha) {
            (false, true) => rgba,
            (false, false) => pack_each(rgba, |[red, green, blue, _]| [red, green, blue]),
            (true, true) => pack_each(rgba, |pixel| [grey_level(pixel), pixel[3]]),
            (true, false) => pack_each(rgba, |pixel| [grey_level(pixel)]),
        }
    }
}

fn pack_each<const N: usize>(rgba: &mut [u8], pack: impl Fn([u8; RGBA_BYTES]) -> [u8; N]) -> &[u8] {
    let pixel_count = rgba.len() / RGBA_BYTES;
    for index in 0..pixel_count {
        let packed = pack(rgba.as_chunks().0[index]);
        rgba.as_chunks_mut().0[index] = packed;
    }
    &rgba[..N * pixel_count]
}

fn grey_level([red, green, blue, _]: [u8; RGBA_BYTES]) -> u8 {
    if red == green && green == blue { red } else { Rgb([red, green, blue]).to_grey().0[0] }
}
