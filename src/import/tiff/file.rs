//! How a TIFF is opened, and what its errors say.

use tiff_reader::{Ifd, OpenOptions, ParseBudgets, TiffError};

use crate::error::{Failure, failed};

const DESCRIPTION_TAG: u16 = 270;
/// This allows the deepest volume several channels.
pub const MAX_PAGES: usize = 1 << 18;

pub fn open_options() -> OpenOptions {
    let parse_budgets = ParseBudgets { max_ifds: MAX_PAGES, ..ParseBudgets::default() };
    // Each block is read once, so a cache would only cost time.
    OpenOptions { parse_budgets, block_cache_bytes: 0, block_cache_slots: 0, decode_output_bytes: 1 << 31 }
}

pub fn broken(error: TiffError) -> Failure {
    match error {
        TiffError::UnsupportedCompression(_)
        | TiffError::UnsupportedBitsPerSample(_)
        | TiffError::UnsupportedSampleFormat(_) => {
            failed!("this kind of TIFF cannot be read ({error}); save it as integers or 32-bit floats, with LZW")
        }
        error => failed!("it is a broken TIFF ({error})"),
    }
}

pub fn description(directory: &Ifd) -> Option<&str> {
    directory.tag(DESCRIPTION_TAG)?.value.as_str()
}
