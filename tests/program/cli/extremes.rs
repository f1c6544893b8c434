//! Tests of coordinates, ranges and sizes at the limits of their types and of the machine.

use crate::support::{Folder, USAGE_ERROR};

#[test]
fn a_coordinate_at_the_limit_of_its_type_is_outside_the_maze() {
    let folder = Folder::new();
    for number in [i32::MAX, i32::MIN] {
        for arguments in [
            format!("render -o a.png --at z={number}"),
            format!("render -o a.png --clip z={number}"),
            format!("render -o a.png --select 1,{number},1"),
            format!("render -o a.png --route 0,0,0:{number},1,1"),
            format!("slice --at z={number}"),
            format!("slice --at x={number}::4294967295"),
            format!("explain {number},{number},{number}"),
        ] {
            folder.assert_reports(&format!("{arguments} --size 8"), USAGE_ERROR, "outside the maze");
        }
    }
}

#[test]
fn an_end_or_a_step_at_the_limit_of_its_type_stops_at_the_end_of_the_maze() {
    let folder = Folder::new();
    for (extreme, plain) in [
        ("slice --at z=1:2147483647:4294967295", "slice --at z=1"),
        ("slice --at z=6:2147483647", "slice --at z=6:"),
        ("slice --clip x=1:2147483647", "slice --clip x=1:"),
        ("search --seeds 7:4294967300:4294967295", "search --seeds 7:8"),
    ] {
        assert_eq!(folder.run(&format!("{extreme} --size 8")), folder.run(&format!("{plain} --size 8")));
    }
}

/// The maze would not fit either, so an error about the analysis shows that it was checked before generating.
#[cfg(target_os = "linux")]
#[test]
fn an_analysis_that_cannot_fit_in_memory_is_refused_before_generating() {
    let folder = Folder::new();
    for (arguments, analysis) in [
        ("stats", "finding the regions"),
        ("slice --route corners -o a.png", "finding the regions"),
        ("slice --route 0,0,0:1,1,1 -o a.png", "finding a path"),
        ("slice --show-stranded", "finding the stranded patches"),
        ("render --route corners -o a.png", "finding the regions"),
    ] {
        let script = format!("ulimit -v 400000 && exec \"$0\" {arguments} --size 32768x32768x4");
        let output = folder.command("sh", "-c").args([&script, crate::support::PROGRAM]).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.contains(&format!("error: {analysis} needs")), "{arguments}: {message}");
    }
}
