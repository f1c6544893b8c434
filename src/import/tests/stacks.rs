//! TIFF files as ImageJ, OME and tifffile lay them out.

use super::*;

const MASK: [[u8; 6]; 2] = [[9, 0, 0, 9, 9, 0], [0, 9, 9, 9, 9, 9]];
const CELLS: &str = "#../##.|.##/###";
const BLANK: [u8; 6] = [0; 6];

/// A directory's description, and the tags in which it differs from a grey page of 3x2 bytes.
type Directory<'a> = (&'a str, &'a [(u16, &'a [u16])]);

/// The directories take the pixels in equal parts, unless there is only one.
pub fn tiff(directories: &[Directory<'_>], pixels: &[u8]) -> Vec<u8> {
    let mut file = [b"II*\0\0\0\0\0", pixels].concat();
    let mut link = 4;
    let part = (pixels.len() / directories.len()) as u16;
    for (&(description, changes), index) in directories.iter().zip(0..) {
        let place = [8 + index * part];
        let defaults: [(u16, &[u16]); 6] =
            [(256, &[3]), (257, &[2]), (258, &[8]), (262, &[1]), (273, &place), (279, &[part])];
        let shorts =
            |values: &[u16]| (3u16, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect());
        let mut tags: std::collections::BTreeMap<u16, (u16, usize, Vec<u8>)> =
            defaults.iter().chain(changes).map(|&(tag, values)| (tag, shorts(values))).collect();
        tags.insert(270, (2, description.len() + 1, [description.as_bytes(), b"\0"].concat()));
        let mut entries = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, (kind, count, mut value)) in tags {
            if value.len() > 4 {
                let offset = numbers(&[file.len() as u32]);
                file.extend(std::mem::replace(&mut value, offset));
            }
            value.resize(4, 0);
            entries.extend([&tag.to_le_bytes()[..], &kind.to_le_bytes(), &numbers(&[count as u32]), &value].concat());
        }
        let offset = numbers(&[file.len() as u32]);
        file[link..link + 4].copy_from_slice(&offset);
        file.extend(entries);
        link = file.len();
        file.extend([0; 4]);
    }
    file
}

pub fn stack(description: &str, pages: &[[u8; 6]]) -> Vec<u8> {
    tiff(&vec![(description, &[][..]); pages.len()], pages.as_flattened())
}

pub fn ome(order: &str, [z, c, t]: [usize; 3], planes: &str) -> String {
    format!(
        r#"<OME><Image><Pixels DimensionOrder="{order}" SizeZ="{z}" SizeC="{c}" SizeT="{t}">{planes}</Pixels></Image></OME>"#
    )
}

fn read_channel(file: &[u8], channel: usize) -> String {
    read_with(file, &ReadOptions { channel: Some(channel), ..ReadOptions::default() })
}

#[test]
fn one_mask_gives_one_maze_however_it_is_stacked() {
    let pixels = MASK.as_flattened();
    let grey_as_rgb: Vec<_> = pixels.iter().flat_map(|&value| [value; 3]).collect();
    let rgb: Directory<'_> = ("", &[(262, &[2]), (277, &[3])]);
    let thumbnail: Directory<'_> = ("", &[(254, &[1]), (256, &[1]), (279, &[2])]);
    let reversed = ome("XYZCT", [2, 1, 1], r#"<TiffData IFD="1"/><TiffData IFD="0" FirstZ="1"/>"#);
    for (file, number) in [
        stack("", &MASK),
        stack(r#"{"shape": [2, 2, 3]}"#, &MASK),
        stack(r#"{"shape": [2, 3]}"#, &MASK),
        stack(&reversed, &[MASK[1], MASK[0]]),
        tiff(&[("ImageJ=1.54\nimages=2\nslices=2", &[(279, &[6])])], pixels),
        tiff(&[("", &[(32997, &[2])])], pixels),
        tiff(&[("", &[(262, &[0][..])][..]); 2], pixels),
        tiff(&[("", &[]), ("", &[(279, &[0])])], pixels),
        tiff(&[rgb; 2], &grey_as_rgb),
        tiff(&[("", &[]), thumbnail, ("", &[])], &[MASK[0], BLANK, MASK[1]].concat()),
    ]
    .iter()
    .zip(0..)
    {
        assert_eq!([None, Some(8.0)].map(|threshold| read(file, threshold)), [CELLS; 2], "file {number}");
    }
    assert_eq!(read(&npy("'|b1'", Order::C, "(2, 2, 3)", pixels), None), CELLS);
    assert_eq!(read_as_version_3(&stack("", &MASK)), ".##/..#|#../...");
}

#[test]
fn a_channel_must_be_chosen() {
    let by_layer = [BLANK, MASK[0], BLANK, MASK[1]];
    let by_channel = [BLANK, BLANK, MASK[0], MASK[1]];
    let in_green: Vec<_> = MASK.as_flattened().iter().flat_map(|&value| [0, value, 0]).collect();
    for file in [
        stack("ImageJ=1.54\nimages=4\nchannels=2\nslices=2", &by_layer),
        stack(&ome("XYCZT", [2, 2, 1], ""), &by_layer),
        stack(&ome("XYZCT", [2, 2, 1], ""), &by_channel),
        stack(r#"{"shape": [2, 2, 2, 3], "axes": "CZYX"}"#, &by_channel),
        tiff(&[("", &[(262, &[2][..]), (277, &[3])][..]); 2], &in_green),
    ] {
        assert!(read(&file, Some(1.0)).ends_with(" channels"), "{}", read(&file, None));
        assert_eq!([0, 1].map(|channel| read_channel(&file, channel)), [".../...|.../...", CELLS]);
        assert!(read_channel(&file, 3).contains("last channel"));
    }
}

#[test]
fn a_single_picture_is_read_as_it_looks() {
    let pixels = MASK[0];
    let with_second = |second: fn(u8) -> [u8; 2]| pixels.map(second).concat();
    let palette: Vec<u16> = (0..768).map(|index| if index % 256 == 9 { 0 } else { 0xffff }).collect();
    let planes = [pixels; 3].concat();
    for (tags, pixels, expected) in [
        (&[][..], &pixels[..], ".##/..#"),
        (&[(262, &[0][..])], &pixels, "#../##."),
        (&[(262, &[3]), (320, &palette)], &pixels, "#../##."),
        (&[(274, &[4])], &pixels, "..#/.##"),
        (&[(274, &[6])], &pixels, "../.#/##"),
        (&[(262, &[2]), (277, &[3]), (284, &[2]), (273, &[8, 14, 20]), (279, &[6; 3])], &planes, ".##/..#"),
        (&[(277, &[2]), (338, &[2])], &with_second(|alpha| [0, alpha]), "#../##."),
        (&[(277, &[2]), (338, &[0])], &with_second(|other| [0, other]), "it has 2 channels"),
    ] {
        assert_eq!(read(&tiff(&[("", tags)], pixels), None), expected, "{:?}", tags.last());
    }
}

#[test]
fn a_last_strip_may_be_filled_up() {
    // In PackBits, each strip is a run of six literal bytes.
    let strips = [&[5], &MASK[0][..], &[5], &MASK[1]].concat();
    let tags = [(257, &[3][..]), (259, &[32773]), (273, &[8, 15]), (278, &[2]), (279, &[7, 7])];
    assert_eq!(read(&tiff(&[("", &tags)], &strips), None), ".##/..#/#..");
}

#[test]
fn three_layers_that_tifffile_stored_as_colours_are_read_only_if_they_are_a_mask() {
    let read_planes = |high: u8| {
        let tags = [(262, &[2][..]), (277, &[3]), (284, &[2]), (273, &[8, 14, 20]), (279, &[6; 3])];
        let pixels: Vec<_> = [MASK[0], MASK[1], BLANK].concat().iter().map(|value| value / 9 * high).collect();
        read(&tiff(&[(r#"{"shape": [3, 2, 3]}"#, &tags)], &pixels), None)
    };
    assert_eq!(read_planes(1), format!("{CELLS}|.../..."));
    assert!(read_planes(255).contains("may be an axis"));
}

#[test]
fn a_stack_that_is_no_single_volume_is_refused_with_its_cause() {
    for (file, cause) in [
        (stack("ImageJ=1.54\nimages=4\nslices=2\nframes=2", &[BLANK; 4]), "2 points in time"),
        (stack(&ome("XYZCT", [1, 1, 2], ""), &MASK), "2 points in time"),
        (stack(&ome("XYZCT", [2, 2, 1], ""), &MASK), "one file"),
        (stack(r#"{"shape": [2, 2, 2, 3]}"#, &[BLANK; 4]), "more than three dimensions"),
        (stack("ImageJ=1.54\nimages=3", &MASK), "counts 3 pages"),
        (stack("ImageJ=1.54\nimages=900", &[BLANK]), "cut short"),
        (stack("ImageJ=1.54\nimages=99999", &MASK[..1]), "limit"),
        (tiff(&[("", &[(256, &[40_000])])], &BLANK), "limit"),
        (tiff(&[("", &[]), ("", &[(256, &[2])])], MASK.as_flattened()), "page 2 is 2x2"),
    ] {
        let error = read(&file, Some(0.5));
        assert!(error.contains(cause), "{cause}: {error}");
    }
}
