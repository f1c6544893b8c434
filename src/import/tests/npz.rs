//! Archives of arrays.

use std::io::{Cursor, Write};

use zip::CompressionMethod::{self, Deflated, Stored};

use super::*;

pub fn archive(entries: &[(&str, &[u8])], method: CompressionMethod) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, bytes) in entries {
        writer.start_file(name, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn row(values: [u8; 3]) -> Vec<u8> {
    npy("'|u1'", Order::C, "(1, 3)", &values)
}

#[test]
fn the_only_array_is_read_and_one_of_several_must_be_named() {
    let named =
        |file: &[u8], name: &str| read_with(file, &ReadOptions { array: Some(name.into()), ..ReadOptions::default() });
    for method in [Stored, Deflated] {
        assert_eq!(read(&archive(&[("arr_0.npy", &row([1, 0, 1]))], method), None), "#.#");
        let two = archive(&[("walls.npy", &row([1, 0, 1])), ("path.npy", &row([0, 1, 0]))], method);
        assert_eq!(read(&two, None), "it has several arrays: 'walls', 'path'");
        assert_eq!(named(&two, "path"), ".#.");
        assert_eq!(named(&two, "maze"), "it has no array 'maze', but 'walls', 'path'");
    }
    assert!(read(&archive(&[("maze.txt", b"#.#")], Stored), None).contains("no NumPy array"));
}

#[test]
fn a_shape_past_the_limit_is_refused_before_it_is_unpacked() {
    let huge = npy("'|u1'", Order::C, "(30000, 30000, 30000)", &[0; 1 << 16]);
    assert!(read(&archive(&[("a.npy", &huge)], Deflated), None).contains("past the limit"));
    let short = npy("'|u1'", Order::C, "(2000, 2000, 2000)", &[0; 1 << 16]);
    assert!(read(&archive(&[("a.npy", &short)], Deflated), None).contains("cut short"));
}

#[test]
fn a_changed_value_fails_the_checksum() {
    let mut file = archive(&[("a.npy", &row([7, 0, 7]))], Stored);
    let values = file.windows(4).position(|bytes| bytes == [b'\n', 7, 0, 7]).unwrap();
    file[values + 2] = 7;
    assert!(read(&file, None).contains("damaged archive"), "{}", read(&file, None));
}
