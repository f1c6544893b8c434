//! Each reader against files written here, byte by byte.

use proptest::prelude::*;

use super::detect::read_cells;
use crate::maze::VolumeOrigin;

/// The layers as rows of `#` and `.`, with `/` after a row and `|` between layers; or the fault.
fn read(bytes: &[u8], threshold: Option<f64>) -> String {
    let origin = VolumeOrigin { threshold, ..VolumeOrigin::default() };
    let cells = match read_cells(std::io::Cursor::new(bytes), bytes.len() as u64, origin, &Default::default()) {
        Ok(Some(given)) if given.cells.words().len() < 1000 => given.cells,
        Ok(_) => return "no volume".into(),
        Err(error) => return error.to_string(),
    };
    let before = |[x, y, z]: [i32; 3]| if x > 0 || y + z == 0 { "" } else { ["|", "/"][usize::from(y > 0)] };
    cells.cells().flat_map(|cell| [before(cell), if cells.get(cell) { "#" } else { "." }]).collect()
}

fn npy(descr: &str, is_fortran: bool, shape: &str, values: &[u8]) -> Vec<u8> {
    let header = format!(
        "{{'descr': {descr}, 'fortran_order': {}, 'shape': {shape}, }}\n",
        ["False", "True"][usize::from(is_fortran)]
    );
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), values].concat()
}

#[test]
fn an_npy_of_any_type_and_order_has_its_higher_value_as_wall() {
    let pattern = [true, false, false, true, true, false];
    let of = |low: &[u8], high: &[u8]| pattern.map(|is_high| if is_high { high } else { low }).concat();
    for (descr, values) in [
        ("'|b1'", of(&[0], &[1])),
        ("'|i1'", of(&[255], &[0])),
        ("'>u2'", of(&[0, 9], &[1, 0])),
        ("'<i8'", of(&(i64::MAX - 1).to_le_bytes(), &i64::MAX.to_le_bytes())),
        ("'<f2'", of(&[0, 0xBC], &[1, 0])),
        ("'>f4'", of(&(-0.5f32).to_be_bytes(), &0f32.to_be_bytes())),
    ] {
        assert_eq!(read(&npy(descr, false, "(2, 3)", &values), None), "#../##.", "{descr}");
        assert_eq!(read(&npy(descr, true, "(2, 1, 3)", &values), None), "#.#|.#.", "{descr}");
    }
    assert_eq!([0, 7].map(|lone| read(&npy("'|u1'", false, "(1, 2)", &[lone; 2]), None)), ["..", "##"]);
    assert_eq!(read(&npy("'<f2'", false, "(1, 3)", &[0, 0x3C, 0, 0x3E, 0, 0x7E]), Some(1.0)), ".#.");
    for (file, cause) in [
        (npy("'|u1'", false, "(1, 3)", &[1, 2, 3]), "--threshold"),
        (npy("'|O'", false, "(1, 1)", &[0; 8]), "objects"),
        (npy("[('a', '<i4')]", false, "(1, 1)", &[0; 4]), "records"),
        (npy("'|u1'", false, "(1, 1, 1, 1)", &[0]), "4 dimensions"),
        (npy("'|u1'", false, "(2000, 2000, 2000)", &[0]), "cut short"),
        (npy("'|u1'", false, "(99999, 99999, 99999)", &[0]), "limit"),
        (npy("'|u1'", false, "(0, 3)", &[]), "no cells"),
    ] {
        assert!(read(&file, None).contains(cause), "{}", read(&file, None));
    }
}

#[test]
fn text_has_dots_or_spaces_in_any_encoding() {
    let wide: Vec<u8> = "\u{feff}#.\r\n.#\r\n\r\n##\r\n<x".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(&wide, None), "#./.#|##/..");
    assert_eq!(read(b"\n# #\n#\n   \n\n\n###\n #\n  #\n\n", None), "#.#/#../...|###/.#./..#");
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
    let texts = pairs.iter().flatten().map(|text| [&numbers(&[text.len() as u32]), text.as_bytes()].concat());
    [numbers(&[pairs.len() as u32])].into_iter().chain(texts).flatten().collect()
}

/// Two copies of a bent model, one of them turned and moved, and a third on a hidden layer.
fn vox(root_child: u32) -> Vec<u8> {
    let moved = |id, child, layer, frame: &[[&str; 2]]| {
        ("nTRN", [numbers(&[id, 0, child, 0, layer, 1]), attributes(frame)].concat())
    };
    let chunks = [
        ("SIZE", numbers(&[3, 2, 1])),
        ("XYZI", [numbers(&[4]), vec![0, 0, 0, 1, 1, 0, 0, 3, 2, 0, 0, 9, 0, 1, 0, 1]].concat()),
        moved(0, root_child, u32::MAX, &[["_t", "-70 5 9"]]),
        ("nGRP", numbers(&[1, 0, 3, 2, 3, 4])),
        moved(2, 5, 0, &[]),
        // A quarter turn about z: x goes to y.
        moved(3, 5, 0, &[["_r", "17"], ["_t", "4 0 0"]]),
        moved(4, 5, 1, &[["_t", "0 0 30"]]),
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

proptest! {
    #![proptest_config(crate::testing::seeded(std::env::var("ENTOMBED_FUZZ_CASES").map_or(2000, |cases| cases.parse().unwrap())))]

    #[test]
    fn a_damaged_file_is_read_or_refused(
        kind in 0..3usize,
        changes in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(&b"\0\xff019 ,()'\n#."[..])], 0..3u8), 1..6),
    ) {
        let mut bytes = [vox(1), npy("'<i2'", true, "(2, 1, 3)", &[1; 12]), b"#.#\n...\n\n# #\n###\n".into()][kind].clone();
        for (place, byte, how) in changes {
            let index = place.index(bytes.len());
            bytes.splice(index..index + usize::from(how > 0), (how < 2).then_some(byte));
        }
        prop_assert!(!read(&bytes, None).is_empty());
    }
}
