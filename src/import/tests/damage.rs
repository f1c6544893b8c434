//! Feeds damaged files of every format to the readers, which must neither panic nor hang.

use proptest::prelude::*;

use super::*;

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

fn sound_files() -> Vec<Vec<u8>> {
    let array = npy("'<i2'", Order::Fortran, "(2, 1, 3)", &[1; 12]);
    vec![
        vox(1),
        npz::archive(&[("a.npy", &array)], zip::CompressionMethod::Stored),
        npz::archive(&[("a.npy", &array), ("b.txt", b"#")], zip::CompressionMethod::Deflated),
        array,
        pictures::png(png::ColorType::Rgba, png::BitDepth::Eight, [2, 1], &[0, 0, 0, 255, 9, 9, 9, 0]),
        stacks::stack("", &[[0, 9, 9, 0, 0, 9], [9; 6]]),
        stacks::stack(&stacks::ome("XYZCT", [2, 1, 1], r#"<TiffData IFD="1" FirstZ="1"/>"#), &[[9; 6]; 2]),
        stacks::stack(r#"{"shape": [2, 2, 3], "axes": "ZYX"}"#, &[[9; 6]; 2]),
        stacks::tiff(&[("ImageJ=1\nimages=2", &[(274, &[6])])], &[1; 12]),
        stacks::tiff(&[("", &[(258, &[1]), (262, &[3]), (320, &[0, 900, 0, 900, 0, 900])])], &[0x40; 2]),
        stacks::tiff(
            &[("", &[(277, &[2]), (338, &[1]), (322, &[16]), (323, &[16]), (324, &[8]), (325, &[512])])],
            &[1; 512],
        ),
        stacks::tiff(&[("", &[(258, &[1]), (259, &[4])])], &[0xc0, 0x04, 0x00, 0x40]),
        br#"{"maze": [[[1, 0], [0, 1]], [[1, 1], [0, 0]]]}"#.to_vec(),
        b"A maze\n2 3 5\n # # # # #\n # S     #\n # # # # #\n\n # # # # #\n #       #\n # # # # #\n0 0 0".to_vec(),
        b"#.#\n...\n\n# #\n###\n".to_vec(),
        b"3 2\n1, 0, 1\n0,0,1.0\n".to_vec(),
        b",0,1,2\n0,1,0,1\n1,0,0,1\n".to_vec(),
        b"  # . S\n  . . #\n".to_vec(),
        b"type octile\nheight 2\nwidth 3\nmap\n@.T\n...\n".to_vec(),
    ]
}

fn fuzz_cases() -> u32 {
    std::env::var("ENTOMBED_FUZZ_CASES").map_or(8000, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(crate::testing::seeded(fuzz_cases()))]

    #[test]
    fn a_damaged_file_is_read_or_refused(mut bytes in prop::sample::select(sound_files()), changes in prop::collection::vec(any_damage(), 1..6)) {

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
        for threshold in [None, Some(0.5)] {
            let outcome = read(&bytes, threshold);
            // A library's panic is caught, but our own code must have none.
            prop_assert!(!outcome.is_empty() && !outcome.contains("(at src"), "{}", outcome);
        }
    }
}
