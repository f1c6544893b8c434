//! Checks each reader against files that are built here, byte by byte.

mod damage;
mod npz;
mod pictures;
mod stacks;

use super::{Conventions, Input, Survey};
use crate::maze::{BitVolume, ReadOptions};
use crate::scene::io::migrate::{CURRENT_READING, READING_2, READING_3};

/// Reads a file, and returns the error or the cells as `#` and `.`, with `/` between rows and `|` between layers.
pub fn read(bytes: &[u8], threshold: Option<f64>) -> String {
    read_with(bytes, &ReadOptions { threshold, ..ReadOptions::default() })
}

/// As [`read`], with any options.
pub fn read_with(bytes: &[u8], options: &ReadOptions) -> String {
    read_by(bytes, options, CURRENT_READING)
}

pub fn read_by(bytes: &[u8], options: &ReadOptions, conventions: Conventions) -> String {
    let progress = Default::default();
    let input = Input::from_pipe(bytes, String::new(), "", &progress);
    match input.and_then(|mut input| input.volume(options, conventions, None, &progress)) {
        Ok(volume) if volume.cells.words().len() < 1000 => as_text(&volume.cells),
        Ok(_) => "a large volume".into(),
        Err(error) => format!("{error}"),
    }
}

/// Reads a file as scenes of version 3 did.
pub fn read_as_version_3(bytes: &[u8]) -> String {
    read_by(bytes, &ReadOptions::default(), READING_3)
}

fn as_text(cells: &BitVolume) -> String {
    let mut text = String::new();
    for cell in cells.cells() {
        match cell {
            [0, 0, 0] => {}
            [0, 0, _] => text.push('|'),
            [0, _, _] => text.push('/'),
            _ => {}
        }
        text.push(if cells.get(cell) { '#' } else { '.' });
    }
    text
}

/// The order of an array's values in its file.
#[derive(Clone, Copy)]
enum Order {
    C,
    Fortran,
}

fn npy(descr: &str, order: Order, shape: &str, values: &[u8]) -> Vec<u8> {
    let is_fortran = match order {
        Order::C => "False",
        Order::Fortran => "True",
    };
    let header = format!("{{'descr': {descr}, 'fortran_order': {is_fortran}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), values].concat()
}

#[test]
fn a_threshold_is_rounded_to_the_type_of_the_array_as_in_numpy() {
    let singles = npy("'<f4'", Order::C, "(1, 3)", &[0.1f32, 0.100_001, 0.7].map(f32::to_le_bytes).concat());
    assert_eq!(read(&singles, Some(0.1)), ".##");
    assert_eq!(read(&singles, Some(0.699_999_98)), "...");
    // These are the half floats nearest to 0.3, which is a little above it, and the next one up.
    let halves = npy("'<f2'", Order::C, "(1, 2)", &[0xCD, 0x34, 0xCE, 0x34]);
    assert_eq!([0.3, 0.0, 1e9, -1e9].map(|threshold| read(&halves, Some(threshold))), [".#", "##", "..", "##"]);
    let doubles = npy("'<f8'", Order::C, "(1, 1)", &f64::from(0.1f32).to_le_bytes());
    assert_eq!(read(&doubles, Some(0.1)), "#");

    let options = ReadOptions { threshold: Some(0.1), ..ReadOptions::default() };
    assert_eq!(read_by(&singles, &options, READING_2), "###");
}

#[test]
fn extra_axes_of_length_one_are_dropped() {
    for (shape, expected) in [
        ("(1, 2, 3, 1)", "#../##."),
        ("(1, 1, 2, 1, 3)", "#../##."),
        ("(1, 1, 1, 6)", "#..##."),
        ("(2, 3, 1)", "#/./.|#/#/."),
    ] {
        assert_eq!(read(&npy("'|u1'", Order::C, shape, &[1, 0, 0, 1, 1, 0]), None), expected, "{shape}");
    }
}

#[test]
fn an_array_that_is_shaped_like_a_picture_is_a_volume_only_if_it_is_a_mask() {
    let file = |shape, high: u8| npy("'|u1'", Order::C, shape, &[0, high].repeat(60));
    for shape in ["(5, 6, 1)", "(5, 6, 3)", "(1, 5, 6, 4)"] {
        assert!(read(&file(shape, 255), Some(9.0)).contains("colours of a picture"), "{shape}");
        assert_eq!(read(&file(shape, 1), None), read_as_version_3(&file(shape, 255)));
    }
    for shape in ["(5, 6, 2)", "(3, 5, 6)", "(6, 3)"] {
        assert!(read(&file(shape, 255), None).starts_with(".#"), "{shape}");
    }
}

#[test]
fn a_survey_gives_the_histogram_the_middle_layer_and_a_threshold_between_the_peaks() {
    let values = [[10, 12, 90, 10, 11], [90, 10, 95, 12, 110], [10; 5]].concat();
    let progress = Default::default();
    for (order, layer) in
        [(Order::C, [90.0, 10.0, 95.0, 12.0, 110.0]), (Order::Fortran, [12.0, 11.0, 95.0, 10.0, 10.0])]
    {
        let file = npy("'|u1'", order, "(3, 1, 5)", &values);
        let mut input = Input::from_pipe(&file[..], String::new(), "", &progress).unwrap();
        let found = Survey::of(&mut input, ReadOptions::default(), &progress).values.unwrap();
        assert_eq!((found.range(), found.suggested_threshold()), ([10.0, 110.0], 50.0));
        assert_eq!(found.histogram(4), [11, 0, 0, 4]);
        assert_eq!(found.layer, layer);
    }
}

#[test]
fn a_format_that_cannot_be_read_is_named() {
    for (start, kind) in [
        (&b"#binvox 1\ndim 2 2 2\n"[..], ".binvox"),
        (b"BM\x46\0\0\0\0\0\0\0\x36\0", "BMP"),
        (b"P1\n2 2\n0 1\n1 0\n", "Netpbm"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"[[1 0]\n [0 1]]", "not valid JSON"),
        (b"<?xml version='1.0'?><VTKFile>", ".vti"),
        (b"\x01\x02\x03\0\x05\x06\x07\x08\x09", "not a text file"),
        (b"####\n[maze]", "a scene"),
    ] {
        assert!(read(start, None).contains(kind), "{kind}: {}", read(start, None));
    }
}

/// A row of three voxels in colours 1, 2 and 3, with a palette of three greys and then only white.
fn vox_with_palette(second: u8, third: u8, extra_chunk: Option<&str>, root_name: &str) -> Vec<u8> {
    let mut palette = vec![255; 1024];
    palette[..12].copy_from_slice(&[9, 9, 9, 255, second, second, second, 255, third, third, third, 255]);
    let mut chunks = vec![
        ("SIZE", numbers(&[3, 1, 1])),
        ("XYZI", [numbers(&[3]), vec![0, 0, 0, 1, 1, 0, 0, 2, 2, 0, 0, 3]].concat()),
        ("nTRN", [numbers(&[0]), attributes(&[["_name", root_name]]), numbers(&[1, 0, 0, 1, 0])].concat()),
        ("nSHP", numbers(&[1, 0, 1, 0, 0])),
        ("LAYR", numbers(&[0, 0])),
        ("RGBA", palette),
    ];
    chunks.extend(extra_chunk.map(|name| (name, Vec::new())));
    vox_of_chunks(&chunks)
}

#[test]
fn colour_3_is_open_only_in_our_own_vox_files() {
    assert_eq!(read(&vox_with_palette(100, 50, None, "castle"), None), "###");
    assert_eq!(read(&vox_with_palette(255, 255, Some("MATL"), "castle"), None), "###");
    assert_eq!(read(&vox_with_palette(100, 50, Some("MATL"), super::OWN_FILE_MARK), None), "##.");
}

#[test]
fn an_npy_of_any_type_and_order_has_its_higher_value_as_wall() {
    let pattern = [true, false, false, true, true, false];
    let encode = |low: &[u8], high: &[u8]| pattern.map(|is_high| if is_high { high } else { low }).concat();
    for (descr, values) in [
        ("'|b1'", encode(&[0], &[1])),
        ("'|i1'", encode(&[255], &[0])),
        ("'>u2'", encode(&[0, 9], &[1, 0])),
        ("'<i8'", encode(&(i64::MAX - 1).to_le_bytes(), &i64::MAX.to_le_bytes())),
        ("'<f2'", encode(&[0, 0xBC], &[1, 0])),
        ("'>f4'", encode(&(-0.5f32).to_be_bytes(), &0f32.to_be_bytes())),
    ] {
        assert_eq!(read(&npy(descr, Order::C, "(2, 3)", &values), None), "#../##.", "{descr}");
        assert_eq!(read(&npy(descr, Order::Fortran, "(2, 3)", &values), None), "#.#/.#.", "{descr}");
    }
    assert_eq!([0, 7].map(|lone| read(&npy("'|u1'", Order::C, "(1, 2)", &[lone; 2]), None)), ["..", "##"]);
    assert_eq!(read(&npy("'<f2'", Order::C, "(1, 3)", &[0, 0x3C, 0, 0x3E, 0, 0x7E]), Some(1.0)), ".#.");
}

#[test]
fn the_error_for_an_unusable_npy_names_the_cause() {
    for (file, cause) in [
        (npy("'|u1'", Order::C, "(1, 3)", &[1, 2, 3]), "more than two values"),
        (npy("'|O'", Order::C, "(1, 1)", &[0; 8]), "objects"),
        (npy("[('a', '<i4')]", Order::C, "(1, 1)", &[0; 4]), "records"),
        (npy("'|u1'", Order::C, "(2, 2, 2, 2)", &[0; 16]), "4 dimensions"),
        (npy("'|u1'", Order::C, "(2000, 2000, 2000)", &[0]), "cut short"),
        (npy("'|u1'", Order::C, "(99999, 99999, 99999)", &[0]), "limit"),
        (npy("'|u1'", Order::C, "(0, 3)", &[]), "no cells"),
    ] {
        assert!(read(&file, None).contains(cause), "{}", read(&file, None));
    }
}

fn numbers(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn attributes(pairs: &[[&str; 2]]) -> Vec<u8> {
    let mut bytes = numbers(&[pairs.len() as u32]);
    for text in pairs.iter().flatten() {
        bytes.extend(numbers(&[text.len() as u32]));
        bytes.extend(text.as_bytes());
    }
    bytes
}

/// A file with two copies of a bent model, one of them turned and moved, and a third on a hidden layer.
fn vox(root_child: u32) -> Vec<u8> {
    let transform = |id, child, layer, frame: &[[&str; 2]]| {
        ("nTRN", [numbers(&[id, 0, child, 0, layer, 1]), attributes(frame)].concat())
    };
    let chunks = [
        ("SIZE", numbers(&[3, 2, 1])),
        ("XYZI", [numbers(&[4]), vec![0, 0, 0, 1, 1, 0, 0, 3, 2, 0, 0, 9, 0, 1, 0, 1]].concat()),
        transform(0, root_child, u32::MAX, &[["_t", "-70 5 9"]]),
        ("nGRP", numbers(&[1, 0, 3, 2, 3, 4])),
        transform(2, 5, 0, &[]),
        // This is a quarter turn about z: x goes to y.
        transform(3, 5, 0, &[["_r", "17"], ["_t", "4 0 0"]]),
        transform(4, 5, 1, &[["_t", "0 0 30"]]),
        ("nSHP", numbers(&[5, 0, 1, 0, 0])),
        ("LAYR", [numbers(&[1]), attributes(&[["_hidden", "1"]])].concat()),
    ];
    vox_of_chunks(&chunks)
}

fn vox_of_chunks(chunks: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let chunk =
        |(name, content): &(&str, Vec<u8>)| [name.as_bytes(), &numbers(&[content.len() as u32, 0]), content].concat();
    let body: Vec<u8> = chunks.iter().flat_map(chunk).collect();
    [b"VOX \x96\0\0\0MAIN", &numbers(&[0, body.len() as u32])[..], &body].concat()
}

#[test]
fn a_vox_scene_is_moved_turned_and_without_its_hidden_layers() {
    assert_eq!(read(&vox(1), None), ".....#/#....#/###.##");
    assert!(read(&vox(0), None).contains("contain each other"));
    assert!((4..vox(1).len()).all(|length| read(&vox(1)[..length], None) == "it is cut short"));
}
