//! Each notation against the cells that it means. A `/` stands for a line break.

use crate::import::ImportWarning;
use crate::import::tests::{read, read_with};
use crate::maze::ReadOptions;

const MAZE: &str = "#.#./...#/#.##";

fn read_text(text: &str, wall_chars: Option<&str>) -> (String, Vec<ImportWarning>) {
    let options = ReadOptions { wall_chars: wall_chars.map(String::from), ..ReadOptions::default() };
    read_with(text.replace('/', "\n").as_bytes(), &options)
}

#[test]
fn every_notation_gives_the_same_maze_without_a_warning() {
    for text in [
        MAZE,
        "# #/   #/# ##",
        "# . # ./. . . #/# . # #",
        "    #.#./    ...#/    #.##  /",
        "\t#.#./\t...#/\t#.##",
        "  # . # . /  . . . # /  # . # # ",
        "█ █/   █/█ ██",
        "%.%./.P.%/%.%%",
        "@.@./...@/@.@@",
        "* */   */* **",
        "x x/   x/x xx",
        "X X/ S X/XEXX",
        "#S#./<>x#/#!##",
        "1010/0001/1011",
        "1 1/   1/1 11",
        "1 0 1 0/0 0 0 1/1 0 1 1",
        "1  0  1  0/0  0  0  1/1  0  1  1",
        "1.0e+00 0.0e+00 1.0e+00 0.0e+00/0.0 0.0 0.0 1.0/1. 0. 1. 1.",
        "1,0,1,0/0,0,0,1/1,0,1,1",
        "1,0,1,0/0,0,0,1/1,E,1,1",
        "1E+00,0E+00,1,0/0,0,0,1/1,0,1,1",
        "1, 0, 1, 0,/0, 0, 0, 1,/1, 0, 1, 1,/,,,,",
        "\"1\";\"0\";\"1\";\"0\"/0;0;0;1/1;0;1;1",
        ",1,0,1,0/,0,0,0,1/,1,0,1,1",
        "#\t.\t#\t./.\t.\t.\t#/#\t.\t#\t#",
        "#,,#,/,,,#/#,,#,#",
        "#\t\t#\t/\t\t\t#/#\t\t#\t#",
        "type octile/height 3/width 4/map/@.T./.G.@/O.TT",
    ] {
        assert_eq!(read_text(text, None), (MAZE.into(), vec![]), "{text}");
    }
}

#[test]
fn a_header_is_skipped_with_a_warning() {
    for (text, lines) in [
        ("4 3/#.#./...#/#.##", 1),
        ("4x3//# #/   #/# ##", 1),
        ("4/3/0 1/1 2/# . # ./. . . #/# . # #", 4),
        ("width: 4/height: 3/start (0, 1)/#.#./...#/#.##", 3),
        ("3 4/1 0/0 1/1010/0001/1011", 3),
        ("3 4/1 0 1 0/0 0 0 1/1 0 1 1", 1),
        ("4 3/0 0 1 1/1 0 1 0/0 0 0 1/1 0 1 1", 2),
        ("4 3 1 0/1 0 1 0/0 0 0 1/1 0 1 1", 1),
        ("start 1 1/1010/0001/1011", 1),
        ("0123/#.#./...#/#.##", 1),
        ("sep=;/1;0;1;0/0;0;0;1/1;0;1;1", 1),
        ("0,1,2,3/1,0,1,0/0,0,0,1/1,0,1,1", 1),
        (",0,1,2,3/0,1,0,1,0/1,0,0,0,1/2,1,0,1,1", 1),
    ] {
        assert_eq!(read_text(text, None), (MAZE.into(), vec![ImportWarning::SkippedHeader { lines }]), "{text}");
    }
    assert_eq!(read_text("3 5/1 111/1   1/111 1", None).0, "#.###/#...#/###.#");
    assert_eq!(read_text("3 5/XXXXX/X*  X/XXXXX", Some("X1")).0, "#####/#...#/#####");
    assert_eq!(read_text("2 2/0 1/0 0", None).0, ".#/..");
    let cut_short = read_text("5 5/#####/#   #/#####", None).1;
    assert!(cut_short.contains(&ImportWarning::HeaderHasOtherHeight { height: 3 }));
    let ten = format!("10 10{}", "/1111100000".repeat(10));
    assert_eq!(read_text(&ten, None).0, ["#####....."; 10].join("/"));
}

#[test]
fn letters_and_crosses_are_read_as_people_mean_them() {
    assert_eq!(read_text("#S#/#.#/#E#", None).0, "#.#/#.#/#.#");
    assert_eq!(read_text("xxxxx/x   x/xxx x", None).0, "#####/#...#/###.#");
    assert_eq!(read_text("1 1 1/1 1 1", None).0, "###/###");
    assert_eq!(read_text("1 1 1 1/1 0 0 1/1 0 * 1", Some("1")).0, "####/#..#/#..#");
    assert_eq!(read_text("#,#,#/,,/#,,#", None).0, "###/.../#.#");
}

#[test]
fn chosen_characters_are_the_only_walls() {
    for (text, walls) in [
        ("01*1/1110/0100", "0*"),
        ("0,1,0,1/1,1,1,0/0,1,0,0", "0"),
        ("4 3/w#w,/~ cw/w,ww", "w"),
        ("+ |/   +/+ -+", "+-|"),
        ("2020/0102/2022", "2"),
    ] {
        assert_eq!(read_text(text, Some(walls)).0, MAZE, "{text}");
    }
    assert!(read_text("1,1,1/1,-1,1", Some("1")).0.contains("line 2: '-1' is not one cell"));
}

#[test]
fn text_has_layers_in_any_encoding() {
    let wide: Vec<u8> = "\u{feff}#.\r\n.#\r\n\r\n##\r\n<x".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(&wide, None), "#./.#|##/..");
    assert_eq!(read(b"\n# #\n#\n   \n\n\n###\n #\n  #\n\n", None), "#.#/#../...|###/.#./..#");
    assert_eq!(read_text("1,0/0,1//1,1/0,0", None).0, "#./.#|##/..");
}

#[test]
fn a_doubtful_reading_gets_a_warning() {
    for (text, warning) in [
        ("###/#*#/###", ImportWarning::SeveralWallCharacters("#*".into())),
        ("xxx/x#x/x x", ImportWarning::CrossesAreOpen),
        ("  ###/  # #/  ###", ImportWarning::BlankMargin),
        ("### /# # /### ", ImportWarning::BlankMargin),
        ("#,#,#,/#,,#,", ImportWarning::BlankMargin),
        ("#,#,#/#,,#/,,", ImportWarning::BlankMargin),
        ("# # #/#   #/# # #", ImportWarning::MayBeSpaceSeparated),
        ("###//#.#//###", ImportWarning::MayBeDoubleSpaced),
    ] {
        assert_eq!(read_text(text, None).1, [warning], "{text}");
    }
}

#[test]
fn ambiguous_or_damaged_text_is_refused_with_its_cause() {
    for (text, cause) in [
        ("#.#/#./", "line 2: this row has 2"),
        ("##/##//##", "line 4: this layer"),
        ("# 5x3/#####/#...#/#####", "line 1: '5'"),
        ("#####/#...#/# made by hand", "line 3: 'd'"),
        ("Maze/#####/#   #/#####", "line 1: 'M'"),
        ("#a#b#c#d#e#", "line 1: 'e'"),
        ("xxx/x.x/xxx", "line 1: 'x'"),
        ("1 2 1/1 0 1/1 1 1", "line 1: '2'"),
        ("1111/10001/11111", "line 1: this row has 4"),
        ("1 1 1/1 0 0 1/1 1 1 1", "line 1: this row has 3"),
        ("# # #/# . #/#   #", "line 3: this row has 2"),
        ("5 5/11111/10001/10101/10001/1111", "line 6: this row has 4"),
        ("#####/#   #/#####/1 1", "its last line, '1 1',"),
        ("1,0,1/1,,1", "line 2: a cell is empty"),
        ("1,0,1/1,10,1", "line 2: '10' is not one cell"),
        ("0.5 1.0/0.0 1.0", "line 1: '0.5' is not one cell"),
        ("type octile/height 2/width 2/map/@./##", "line 6: '#'"),
        ("+--+/|  |/+--+", "thin walls"),
        (" _ _/|_| |", "thin walls"),
        ("┌─┐/└─┘", "thin walls"),
        ("type octile/height 3/width 2/map/@./.@", "header says 2x3"),
        (&"#/".repeat(40_000), "limit"),
    ] {
        let (error, _) = read_text(text, None);
        assert!(error.contains(cause), "{text}: {error}");
    }
}
