//! Tests of flags that are repeated, or that overrule each other.

use crate::support::{Folder, SUCCESS};

#[test]
fn a_value_that_seems_to_count_but_is_ignored_gets_a_note() {
    let folder = Folder::new();
    for (arguments, note) in [
        ("render --width 40 -o a.png --plane 1,0,0,4 --plane=0,1,0,4", "--plane is repeated"),
        ("render --width 40 -o a.png --show conflicts --conflicts off", "--conflicts has no effect"),
        ("slice --select 1,1,1 --select 2,2,2", "--select is repeated"),
        ("slice --route 0,0,0:1,1,1 --route corners", "--route is repeated"),
        ("export -oa.npy --output b.npy", "--output is repeated"),
        ("stats --seeds 0:2 --seeds 5:7", "--seeds is repeated"),
    ] {
        folder.assert_reports(&format!("{arguments} --size 8"), SUCCESS, note);
    }
}

#[test]
fn a_plain_override_is_silent() {
    let folder = Folder::new();
    for flags in [
        "--size 9 --seed 2 --seed 3",
        "--plane 1,0,0,4 --plane 1,0,0,4",
        "--plane 1,0,0,4 --plane none",
        "--plane 1,0,0,4 --plane none --plane 0,1,0,4",
        "--clip x=2: --clip y=2:",
    ] {
        assert_eq!(folder.stderr(&format!("render --size 8 --width 40 -o a.png {flags}")), "", "{flags}");
    }
}
