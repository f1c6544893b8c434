//! Bad input gets an error that names the cause, and nothing is lost.

use std::process::Output;

use crate::support::{FAILURE, Folder, PROGRAM, USAGE_ERROR};

/// The `ulimit` arguments that allow about 400 MB of address space.
const MEMORY_CAP: &str = "-v 400000";

#[track_caller]
fn assert_fails(output: &Output, status: i32, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(message.contains(cause), "{message}");
    assert!(!message.contains("panicked"), "{message}");
    assert!(output.stdout.is_empty());
}

/// Runs the program under a `ulimit` on Linux, and without a limit elsewhere.
fn run_limited(folder: &Folder, limit: &str, arguments: &str) -> Output {
    if cfg!(not(target_os = "linux")) {
        return folder.attempt(arguments);
    }
    let script = format!("ulimit {limit} && exec \"$0\" \"$@\"");
    folder.command("sh", "-c").args([&script, PROGRAM]).args(arguments.split_whitespace()).output().unwrap()
}

#[test]
fn bad_arguments_are_rejected_without_a_large_allocation() {
    let folder = Folder::new();
    for (arguments, cause) in [
        ("stats --size 0", "at least 1"),
        ("stats --size 32769x1x1", "32768"),
        ("stats --size 1x1x32769", "32768"),
        ("stats --size 99999999999999999999999", "32768"),
        ("stats --size 1x32768x4097", "2^33"),
        ("stats --quick --size 32768x32768x99999999999999", "2^64"),
        ("stats --size 4x4", "64x32x128"),
        ("stats --size 2000 --repair", "2^30"),
        ("stats --seed -1", "out of range"),
        ("stats --seeds 5:5", "empty"),
        ("stats --priority 1,1,3", "each of 1, 2 and 3"),
        ("stats --quick --repair", "--repair"),
        ("stream --repair", "repair"),
        ("search --repair", "repair"),
        ("stats --edges easy", "does not apply"),
        ("stats --rules paper-2d --sides wall", "does not apply"),
        ("stats --rules atari --top wall", "does not apply"),
        ("stats --rules atari --no-prevention", "does not apply"),
        ("stats --rules atari --repair", "does not apply"),
        ("stats --rules atari --seed 65536", "65535"),
        ("stats --rules atari --size 16x60", "20 wide"),
        ("stats --rules atari --generator gpu", "no gpu"),
        ("stats --rules paper-4d", "paper-3d"),
        ("explain -1,0,0", "outside the maze"),
        ("explain --jsn 1,1,1", "no flag '--jsn'"),
        ("table -o a.toml --save-scene ./a.toml", "both name"),
        ("slice --rules paper-2d --size 8x500 -o a.pdf", "limit of 200"),
        ("slice --at z=32", "outside the maze"),
        ("slice --size 8000x8000x1 -o a.svg", "16777216"),
        ("export --size 300 -o a.glb", "256³"),
        ("export --size 600 -o a.vox", "512³"),
        ("export --size 2000 -o a.obj", ".npy or .vti"),
        ("export --field walls -o a.csv", "only to .npy"),
        ("render -o a.jpg", "end in .png"),
        ("render -o a.png --width 32769 --height 9", "32768"),
        ("render -o a.png --width 30000", "2^29"),
        ("render -o a.png --width 0", "at least one pixel"),
        ("render -o a.png --fov nan", "finite"),
        ("render -o a.png --clip z=9:9", "empty"),
        ("render -o a.png --eye 1,2,3 --look-at 1,2,3", "own target"),
        ("render -o a.png --plane 0,0,0,5", "normal is zero"),
        ("render -o a.png --samples 5", "1 to 4"),
        ("render -o a.png --wall-color reddish", "#rrggbb"),
        ("render -o a.png --conflict-contexts 0000000000", "not a conflict context"),
        ("render -o a.png --route 0,0,0:0,0,99", "outside the maze"),
        ("render -o a.png --animate orbit --frames 0", "from 1 to"),
        ("render -o a.png --sise 5", "--size"),
        ("rendr", "not a command, a flag or a file"),
    ] {
        assert_fails(&run_limited(&folder, MEMORY_CAP, arguments), USAGE_ERROR, cause);
    }
    assert!(folder.names().is_empty());
}

#[test]
fn a_bad_file_or_path_is_a_failure_that_names_it() {
    let folder = Folder::new();
    folder.run("slice --width 64 -o good.png");
    let good = folder.read("good.png");
    folder.write("cut.png", &good[..good.len() - 30]);
    let mut bare = Vec::new();
    png::Encoder::new(&mut bare, 1, 1).write_header().unwrap().write_image_data(&[0]).unwrap();
    folder.write("bare.png", bare);
    folder.write("long.toml", "# words ".repeat((1 << 20) + 1));
    folder.write("deep.toml", format!("a = {}", "{b=".repeat(200_000)));
    folder.write("empty.toml", "\n");
    folder.write("rules.toml", "context = '2d'\ninvariant_2 = ['10* -> 1']");
    for (arguments, cause) in [
        ("stats cut.png", "cut.png: it is a broken PNG"),
        ("stats bare.png", "holds no scene"),
        ("stats empty.toml", "empty.toml: it is empty"),
        ("stats long.toml", "8 MiB"),
        ("stats deep.toml", "deep.toml: line 1"),
        ("stats missing.toml", "cannot read missing.toml"),
        ("stats rules.toml", "--rules"),
        ("stats --rules rules.toml", "rules.toml: line 2: rule '10* -> 1'"),
        ("export --size 2000 -o nowhere/a.npy", "does not exist"),
    ] {
        assert_fails(&run_limited(&folder, MEMORY_CAP, arguments), FAILURE, cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_error_names_what_the_machine_lacks() {
    let folder = Folder::new();
    assert_fails(&run_limited(&folder, MEMORY_CAP, "stats /dev/zero"), FAILURE, "not a text file");
    assert_fails(&run_limited(&folder, MEMORY_CAP, "export --size 2000 -o a.npy"), FAILURE, "MiB of memory");
    assert_fails(&folder.attempt("--size 5"), FAILURE, "entombed render -o");
    let unreachable = folder.command(PROGRAM, "").env("DISPLAY", "not a display").output().unwrap();
    assert_fails(&unreachable, FAILURE, "Check DISPLAY");
    assert_fails(&folder.attempt("render --adapter voodoo -o a.png"), FAILURE, "entombed info");
    let without_adapter = |arguments| folder.command(PROGRAM, arguments).env("WGPU_BACKEND", "metal").output().unwrap();
    assert_fails(&without_adapter("stats --generator gpu"), FAILURE, "mesa-vulkan-drivers");
    assert_fails(&without_adapter("render --generator gpu -o a.png"), FAILURE, "needs a graphics adapter");
    assert_fails(
        &folder.attempt("render --generator gpu --adapter cpu -o a.png"),
        USAGE_ERROR,
        "--adapter cpu uses none",
    );
    assert!(folder.names().is_empty());
    folder.write("gpu.toml", "[maze]\ngenerator = 'gpu'");
    assert!(without_adapter("stats gpu.toml").status.success());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_an_interrupt_leaves_the_old_file_and_no_partial_file() {
    let folder = Folder::new();
    folder.write("maze.npy", "old");
    assert_fails(&run_limited(&folder, "-f 16", "export --size 100 -o maze.npy"), FAILURE, "cannot write maze.npy");
    for (signal, number) in [("INT", 2), ("TERM", 15)] {
        let mut export =
            folder.command(PROGRAM, "export --size 1500 --generator reference -o maze.npy").spawn().unwrap();
        // Wait for the partial file to appear.
        while folder.names().len() == 1 {
            assert_eq!(export.try_wait().unwrap(), None);
        }
        let kill = format!("kill -{signal} {}", export.id());
        assert!(folder.command("sh", "-c").arg(kill).status().unwrap().success());
        assert_eq!(std::os::unix::process::ExitStatusExt::signal(&export.wait().unwrap()), Some(number));
    }
    assert_eq!(folder.names(), ["maze.npy"]);
    assert_eq!(folder.read("maze.npy"), b"old");
}
