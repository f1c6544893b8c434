//! Each notation against the cells that it means. A `/` stands for a line break.

use crate::import::tests::{read, read_as_version_3, read_with};
use crate::maze::ReadOptions;

const MAZE: &str = "#.#./...#/#.##";
const BORDERED: &str = "#######/#...#.#/#.#...#/#.##..#/#######";

fn read_as(text: &str, options: &ReadOptions) -> String {
    read_with(text.replace('/', "\n").as_bytes(), options)
}

fn read_text(text: &str, wall_chars: Option<&str>) -> String {
    read_as(text, &ReadOptions { wall_chars: wall_chars.map(String::from), ..ReadOptions::default() })
}

/// The bordered maze with these for wall and open, and this between its cells.
fn bordered(wall: &str, open: &str, separator: &str) -> String {
    let row =
        |row: &str| row.chars().map(|cell| if cell == '#' { wall } else { open }).collect::<Vec<_>>().join(separator);
    BORDERED.split('/').map(row).collect::<Vec<_>>().join("/")
}

#[test]
fn every_notation_gives_the_same_maze() {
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
        "True,False,True,False/False,False,False,True/True,False,True,True",
        "255 0 255 0/0 0 0 255/255 0 255 255",
        "[[1, 0, 1, 0], [0, 0, 0, 1], [1, 0, 1, 1]]",
        r###"{"start": [1, 0], "rows": ["# # ", "   #", "# #\u0023"]}"###,
        r###"[["#", " ", "#", " "],/[" ", " ", " ", "#"],/["#", " ", "#", "#"]]"###,
        "type octile/height 3/width 4/map/@.T./.G.@/O.TT",
    ] {
        assert_eq!(read_text(text, None), MAZE, "{text}");
    }
}

#[test]
fn a_title_or_a_header_is_not_part_of_the_maze() {
    for text in [
        "4 3/#.#./...#/#.##",
        "4x3//# #/   #/# ##",
        "4/3/0 1/1 2/# . # ./. . . #/# . # #",
        "width: 4/height: 3/start (0, 1)/#.#./...#/#.##",
        "3 4/1 0/0 1/1010/0001/1011",
        "3 4/1 0 1 0/0 0 0 1/1 0 1 1",
        "4 3/0 0 1 1/1 0 1 0/0 0 0 1/1 0 1 1",
        "4 3 1 0/1 0 1 0/0 0 0 1/1 0 1 1",
        "start 1 1/1010/0001/1011",
        "0123/#.#./...#/#.##",
        "sep=;/1;0;1;0/0;0;0;1/1;0;1;1",
        "0,1,2,3/1,0,1,0/0,0,0,1/1,0,1,1",
        ",0,1,2,3/0,1,0,1,0/1,0,0,0,1/2,1,0,1,1",
        r#""","V1","V2","V3","V4"/"1",1,0,1,0/"2",0,0,0,1/"3",1,0,1,1"#,
        "A maze,,,/1,0,1,0/0,0,0,1/1,0,1,1",
        "Maze/====/#.#./...#/#.##/# made by hand",
        "# 4x3/#.#./...#/#.##/1 1",
    ] {
        assert_eq!(read_text(text, None), MAZE, "{text}");
    }
    assert_eq!(read_text("3 5/1 111/1   1/111 1", None), "#.###/#...#/###.#");
    assert_eq!(read_text("3 5/XXXXX/X*  X/XXXXX", Some("X1")), "#####/#...#/#####");
    assert_eq!(read_text("2 2/0 1/0 0", None), ".#/..");
    let ten = format!("10 10{}", "/1111100000".repeat(10));
    assert_eq!(read_text(&ten, None), ["#####....."; 10].join("/"));
}

#[test]
fn a_file_has_one_wall_symbol_and_all_else_is_open() {
    for wall in ["#", "█", "%", "*", "X", "x", "W", "+", "0"] {
        for text in
            [bordered(wall, " ", ""), bordered(wall, ".", ""), bordered(wall, " ", " "), bordered(wall, ".", ",")]
        {
            assert_eq!(read_text(&text, None), BORDERED, "{text}");
        }
    }
    for text in [
        "#######/#S**# #/# #***#/# ## E#/#######",
        "#######/#+++#@#/#^#xxx#/#1##23#/#######",
        "%%%%%%%/%oGo%P%/%.%...%/% %%GG%/%%%%%%%",
        "1111111/1200101/1010001/1011331/1111111",
        &bordered("#", "-", " "),
        &bordered("-1", "0", ","),
    ] {
        assert_eq!(read_text(text, None), BORDERED, "{text}");
    }
    assert_eq!(read_text("#S#/#.#/#E#", None), "#.#/#.#/#.#");
    assert_eq!(read_text("1 1 1/1 1 1/1 1 1", None), "###/###/###");
    assert_eq!(read_text("1 1 1 1/1 0 0 1/1 0 * 1", Some("1")), "####/#..#/#..#");
    assert_eq!(read_text("#,#,#/,,/#,,#", None), "###/.../#.#");
}

#[test]
fn blanks_are_cells_unless_they_lie_round_or_within_a_border() {
    let plain = bordered("#", " ", "");
    for text in [format!("  {}", plain.replace('/', " /  ")), plain.replace('/', "//"), format!("       /{plain}")] {
        assert_eq!(read_text(&text, None), BORDERED, "{text}");
    }
    assert_eq!(read_text(" # #/  #/ #", None), ".#.#/..#./.#..");
}

#[test]
fn what_slice_prints_keeps_its_meaning() {
    for (text, cells) in
        [("#####/...../.....", "#####/...../....."), ("..</x.>", ".../..."), ("xxx#/x!x.", "...#/....")]
    {
        assert_eq!(read_text(text, None), cells);
    }
    assert_eq!(read_text("#.#//..#//#..", None), "#.#|..#|#..");
}

#[test]
fn a_table_of_labels_needs_a_threshold() {
    for (table, cells) in [("0,5,2.5/2,2,2/0,1,7", ".##/.../..#"), ("0 1 2/1 2 3/2 3 4", ".../..#/.##")] {
        assert!(read_text(table, None).contains("table of labels"));
        assert_eq!(read_as(table, &ReadOptions { threshold: Some(2.0), ..ReadOptions::default() }), cells);
    }
}

#[test]
fn scenes_of_version_3_keep_their_reading() {
    for (text, cells) in [
        ("###/#*#/###", "###/###/###"),
        ("  ###/  # #/  ###", "..###/..#.#/..###"),
        ("9 9/# # #/#   #/# # #", "#.#.#/#...#/#.#.#"),
        ("###//#.#//###", "###|#.#|###"),
    ] {
        assert_eq!(read_as_version_3(text.replace('/', "\n").as_bytes()), cells);
    }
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
        assert_eq!(read_text(text, Some(walls)), MAZE, "{text}");
    }
    assert!(read_text("1,1,1/1,-1,1", Some("1")).ends_with("#.#"));
}

#[test]
fn text_has_layers_in_any_encoding() {
    let wide: Vec<u8> = "\u{feff}#.\r\n.#\r\n\r\n##\r\n<x".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(&wide, None), "#./.#|##/..");
    assert_eq!(read(b"\n# #\n#\n   \n\n\n###\n #\n  #\n\n", None), "#.#/#../...|###/.#./..#");
    for text in
        ["1,0/0,1//1,1/0,0", "[[[1, 0], [0, 1]], [[1, 1], [0, 0]]]", "2 2 2/#./.#/##/..", "2 2 2/#./.#//##/..//0 0 0"]
    {
        assert_eq!(read_text(text, None), "#./.#|##/..", "{text}");
    }
}

#[test]
fn ambiguous_or_damaged_text_is_refused_with_its_cause() {
    for (text, cause) in [
        ("#.#/#./", "line 2: this row has 2"),
        ("##/##//##", "line 4: this layer"),
        ("#####/#...#/Level two/#...#/#####", "line 3: 'Level two' is not a row"),
        ("Read this first./It is no maze.", "which of"),
        ("abab/bbab/aaba", "which of"),
        ("*****/*###*/*. .*/*****", "which of"),
        ("1 2 1/2 1 2/1 2 1", "which of"),
        ("1 2 1/1 0 2/1 2 1", "table of labels"),
        ("5 5/#####/#   #/#####", "header says 5 5, but it has 3 rows"),
        ("3 2 4/#.#./...#//#.#./...#", "header says 3 2 4, but it has 2 layers"),
        ("|#.#.|/|...#|/|#.##|", "a column beside"),
        ("#######/#     #/#     #/#     #/###", "line 5: this row has 3"),
        ("# #   #/  #   #/#   #  ", "every other column"),
        ("1,0//0,1//1,1", "each row is a layer"),
        ("1111/10001/11111", "line 1: this row has 4"),
        ("1 1 1/1 0 0 1/1 1 1 1", "line 1: this row has 3"),
        ("5 5/11111/10001/10101/10001/1111", "line 6: this row has 4"),
        ("1,0,1/1,,1", "line 2: a cell is empty"),
        ("n.a.,1,1,1/1,0,0,1/1,1,1,1", "line 1: 'n.a.' is not"),
        ("1,0,1/1,wall,1/1,1,1", "line 2: 'wall' is not"),
        ("0.5 1.0/0.0 1.0", "table of labels"),
        ("type octile/height 2/width 2/map/@./##", "'#' is not a cell"),
        ("+--+/|  |/+--+", "thin walls"),
        (" _ _/|_| |", "thin walls"),
        ("┌─┐/└─┘", "thin walls"),
        ("type octile/height 3/width 2/map/@./.@", "header says 3 2"),
        (&"#/".repeat(40_000), "limit"),
    ] {
        let error = read_text(text, None);
        assert!(error.contains(cause), "{text}: {error}");
    }
}
