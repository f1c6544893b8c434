//! Checks each reader against files that are built here, byte by byte.

use proptest::prelude::*;

use super::detect::read_cells;
use crate::maze::VolumeOrigin;

/// Reads a file, and returns the error or the cells as `#` and `.`, with `/` between rows and `|` between layers.
fn read(bytes: &[u8], threshold: Option<f64>) -> String {
    let origin = VolumeOrigin { threshold, ..VolumeOrigin::default() };
    let cells = match read_cells(std::io::Cursor::new(bytes), bytes.len() as u64, origin, &Default::default()) {
        Ok(Some(volume)) if volume.cells.words().len() < 1000 => volume.cells,
        Ok(_) => return "no volume".into(),
        Err(error) => return error.to_string(),
    };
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
        assert_eq!(read(&npy(descr, Order::Fortran, "(2, 1, 3)", &values), None), "#.#|.#.", "{descr}");
    }
    assert_eq!([0, 7].map(|lone| read(&npy("'|u1'", Order::C, "(1, 2)", &[lone; 2]), None)), ["..", "##"]);
    assert_eq!(read(&npy("'<f2'", Order::C, "(1, 3)", &[0, 0x3C, 0, 0x3E, 0, 0x7E]), Some(1.0)), ".#.");
}

#[test]
fn the_error_for_an_unusable_npy_names_the_cause() {
    for (file, cause) in [
        (npy("'|u1'", Order::C, "(1, 3)", &[1, 2, 3]), "--threshold"),
        (npy("'|O'", Order::C, "(1, 1)", &[0; 8]), "objects"),
        (npy("[('a', '<i4')]", Order::C, "(1, 1)", &[0; 4]), "records"),
        (npy("'|u1'", Order::C, "(1, 1, 1, 1)", &[0]), "4 dimensions"),
        (npy("'|u1'", Order::C, "(2000, 2000, 2000)", &[0]), "cut short"),
        (npy("'|u1'", Order::C, "(99999, 99999, 99999)", &[0]), "limit"),
        (npy("'|u1'", Order::C, "(0, 3)", &[]), "no cells"),
    ] {
        assert!(read(&file, None).contains(cause), "{}", read(&file, None));
    }
}

#[test]
fn text_has_dots_or_spaces_in_any_encoding() {
    let wide: Vec<u8> = "\u{feff}#.\r\n.#\r\n\r\n##\r\n<x".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(&wide, None), "#./.#|##/..");
    assert_eq!(read(b"\n# #\n#\n   \n\n\n###\n #\n  #\n\n", None), "#.#/#../...|###/.#./..#");
}

#[test]
fn the_error_for_an_invalid_text_names_the_cause() {
    for (text, cause) in [
        ("#.#\n#.\n", "line 2: this row has 2"),
        ("##\n##\n\n##", "line 4: this layer"),
        ("###\n#S#", "'S'"),
        ("# 5x3\n#####\n#...#\n#####", "line 1: '5'"),
        ("#####\n#...#\n# made by hand", "line 3: 'm'"),
        ("1 1 1\n1 0 1", "# for a wall"),
        ("+--+\n|  |\n+--+", "# for a wall"),
        ("# a scene\n# with nothing set", "no volume"),
        ("####\n[maze]", "no volume"),
        (&"#\n".repeat(40_000), "limit"),
    ] {
        assert!(read(text.as_bytes(), None).contains(cause), "{text}");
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
    let body = chunks
        .map(|(name, content)| [name.as_bytes(), &numbers(&[content.len() as u32, 0]), &content].concat())
        .concat();
    [b"VOX \x96\0\0\0MAIN", &numbers(&[0, body.len() as u32])[..], &body].concat()
}

#[test]
fn a_vox_scene_is_moved_turned_and_without_its_hidden_layers() {
    assert_eq!(read(&vox(1), None), ".....#/#....#/###.##");
    assert!(read(&vox(0), None).contains("contain each other"));
    assert!((4..vox(1).len()).all(|length| read(&vox(1)[..length], None) == "it is cut short"));
}

/// One change to a file.
#[derive(Clone, Copy, Debug)]
enum Damage {
    Insert,
    Replace,
    Delete,
}

/// A position, a byte, and what to do there. Bytes that mean something in one of the formats are favoured.
fn any_damage() -> impl Strategy<Value = (prop::sample::Index, u8, Damage)> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"\0\xff019 ,()'\n#."[..])];
    let damage = (0..3u8).prop_map(|number| match number {
        0 => Damage::Insert,
        1 => Damage::Replace,
        _ => Damage::Delete,
    });
    (any::<prop::sample::Index>(), byte, damage)
}

fn fuzz_cases() -> u32 {
    std::env::var("ENTOMBED_FUZZ_CASES").map_or(2000, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(crate::testing::seeded(fuzz_cases()))]

    #[test]
    fn a_damaged_file_is_read_or_refused(format in 0..3usize, changes in prop::collection::vec(any_damage(), 1..6)) {
        let mut bytes = match format {
            0 => vox(1),
            1 => npy("'<i2'", Order::Fortran, "(2, 1, 3)", &[1; 12]),
            _ => b"#.#\n...\n\n# #\n###\n".to_vec(),
        };
        for (position, byte, damage) in changes {
            let index = position.index(bytes.len());
            match damage {
                Damage::Insert => bytes.insert(index, byte),
                Damage::Replace => bytes[index] = byte,
                Damage::Delete => {
                    bytes.remove(index);
                }
            }
        }
        prop_assert!(!read(&bytes, None).is_empty());
    }
}
