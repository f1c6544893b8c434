//! Reads enough of an MP4 to tell whether it is whole.
//!
//! An MP4 is a sequence of boxes, each with its size and its kind, and some hold more boxes. `mdat` holds the encoded
//! frames, and `moov` holds their index.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use crate::error::{Context, Result, ensure};

/// The nested boxes that lead to the table of the frames' sizes.
const PATH_TO_FRAME_SIZES: [&str; 6] = ["moov", "trak", "mdia", "minf", "stbl", "stsz"];
const CUT_SHORT: &str = "the video is cut short; the disk may be full";

/// Fails unless the boxes fill the file exactly, and hold this many frames with all their bytes.
pub fn check_complete(file: &mut (impl Read + Seek), expected_frames: u32) -> Result<()> {
    let mut range = 0..file.seek(SeekFrom::End(0))?;
    let frame_data = find_box(file, range.clone(), "mdat")?;
    for kind in PATH_TO_FRAME_SIZES {
        range = find_box(file, range, kind)?;
    }

    file.seek(SeekFrom::Start(range.start))?;
    let _version_and_flags = read_u32(file)?;
    // This is 0 unless all the frames have one size.
    let common_size = read_u32(file)?;
    let frames = read_u32(file)?;
    ensure!(frames == expected_frames, "the video has {frames} of its {expected_frames} frames");
    let mut total_bytes = 0;
    for _ in 0..frames {
        total_bytes += u64::from(if common_size == 0 { read_u32(file)? } else { common_size });
    }
    ensure!(total_bytes <= frame_data.end - frame_data.start, "{CUT_SHORT}");
    Ok(())
}

/// Where the contents of the first box of a kind are, among the boxes that must fill a range of the file.
fn find_box(file: &mut (impl Read + Seek), range: Range<u64>, kind: &str) -> Result<Range<u64>> {
    /// This size means that the real one follows the kind, in 64 bits.
    const LARGE: u32 = 1;
    let mut found = None;
    let mut start = range.start;
    while start < range.end {
        file.seek(SeekFrom::Start(start))?;
        let short_size = read_u32(file)?;
        let this_kind: [u8; 4] = read_bytes(file)?;
        let size = if short_size == LARGE { u64::from_be_bytes(read_bytes(file)?) } else { short_size.into() };
        let contents = file.stream_position()?..start.saturating_add(size);
        ensure!(contents.start <= contents.end && contents.end <= range.end, "{CUT_SHORT}");
        start = contents.end;
        if this_kind == kind.as_bytes() {
            found.get_or_insert(contents);
        }
    }
    found.context(CUT_SHORT)
}

fn read_u32(file: &mut impl Read) -> Result<u32> {
    Ok(u32::from_be_bytes(read_bytes(file)?))
}

fn read_bytes<const N: usize>(file: &mut impl Read) -> Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).context(CUT_SHORT)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    fn boxed(kind: &str, contents: &[u8]) -> Vec<u8> {
        [&(contents.len() as u32 + 8).to_be_bytes(), kind.as_bytes(), contents].concat()
    }

    #[test]
    fn only_a_whole_file_with_every_frame_is_complete() {
        // There are two frames, of five and six bytes.
        let sizes = [0, 0, 2, 5, 6].map(u32::to_be_bytes).concat();
        let index = PATH_TO_FRAME_SIZES.iter().rfold(sizes, |contents, kind| boxed(kind, &contents));
        let is_complete = |bytes: &[u8], frames| check_complete(&mut Cursor::new(bytes), frames).is_ok();
        let large_box = [&1u32.to_be_bytes()[..], b"mdat", &27u64.to_be_bytes(), &[0; 11]].concat();
        for frame_data in [boxed("mdat", &[0; 11]), large_box] {
            let file = [index.clone(), frame_data].concat();
            assert!(is_complete(&file, 2));
            assert!(!is_complete(&file, 3));
            assert!((0..file.len()).all(|length| !is_complete(&file[..length], 2)));
        }
        assert!(!is_complete(&[index, boxed("mdat", &[0; 10])].concat(), 2));
    }
}
