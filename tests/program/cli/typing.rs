//! Tests of how the command line takes what people type and paste: other spellings, slips and flags with no effect.

use crate::support::{Folder, PROGRAM, SUCCESS, USAGE_ERROR, fixture};

/// The standard error of a run that may fail, but must not be killed by a signal.
fn messages(folder: &Folder, arguments: &str) -> String {
    let output = folder.attempt(arguments);
    assert!(output.status.code().is_some());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn unambiguous_spellings_are_understood() {
    let folder = Folder::new();
    let scene = |flags: &str| {
        folder.run(&format!("render --size 9 --width 60 {flags} -o a.png"));
        folder.image("a.png").scene()
    };
    for (typed, meant) in [
        ("--annotate axes --annotate legend", "--annotate axes,legend"),
        ("--annotate axes --annotate none --annotate legend", "--annotate legend"),
        ("--rules paper-2d --size 8,200", "--rules paper-2d --size 8x200"),
        ("–size 10 —eye –20,5,3 –fov 45°", "--size 10 --eye -20,5,3 --fov 45"),
        ("--width 0,8cm --dpi 1200 --wall-color ‘#FFF’", "--width 0.8cm --dpi 1200 --wall-color white"),
        ("--grown all --conflict-contexts all", ""),
        ("--conflict-contexts 11110110 --conflict-contexts 1011100100", "--conflict-contexts 0011110110,1011100100"),
    ] {
        assert_eq!(scene(typed), scene(meant), "{typed}");
    }
    folder.write("hex.toml", "version = 2\n[style]\nwall_color = 0x0a9b78");
    assert_eq!(scene("hex.toml"), scene("--wall-color #0a9b78"));
}

#[test]
fn repeated_at_flags_add_sections_in_order() {
    let folder = Folder::new();
    let layer = |at: &str| folder.run(&format!("slice --size 6x5x4 --at {at}"));
    assert_eq!(layer("z=3 --at x=1 --at z=0"), ["z=3", "x=1", "z=0"].map(layer).join("\n"));
    layer("z=3 --at x=1 --annotate axes -o two.svg");
    assert_eq!(folder.run("slice two.svg"), layer("z=3,x=1"));
}

#[test]
fn a_tilde_that_no_shell_expanded_is_the_home_folder() {
    let folder = Folder::new();
    let status = folder.command(PROGRAM, "slice --output=~/home.svg").env("HOME", folder.path("")).status().unwrap();
    assert!(status.success());
    assert!(folder.path("home.svg").exists());
}

#[test]
fn ambiguous_input_is_rejected_with_advice() {
    let folder = Folder::new();
    for (arguments, advice) in [
        ("stats --rules paper-2d --size 8,020", "write 8020"),
        ("stats --size 1,024x2x2", "write 1024"),
        ("stats --size 1,200", "write 1200"),
        ("stats --sweep size=1,024", "write 1024"),
        ("stats --seed 1,234", "write 1234"),
        ("render --dpi 1,200 -o a.png", "write 1200"),
        ("render --width 1,200 -o a.png", "write 1200"),
        ("slice --clip z=10-20", "write 10:20, which leaves out 20"),
        ("slice --at z=10..20", "write 10:20, which leaves out 20"),
        ("render --width 88 mm -o a.png", "'mm' is not a command, a flag or a file; a value has no spaces"),
        ("render --annotate axes, legend -o a.png", "a value has no spaces"),
        ("stats --repair true", "a switch takes none"),
        ("--repair false", "a switch takes none"),
        ("render -o a.png --width 1,600mm", "could be 1600mm or 1.600mm"),
        ("render -o a.png --dpi 1.200", "write 1200"),
        ("render -o a.png --at z=1 --at z=3", "one section across z"),
        ("render -o a.png --wall-color", "a value is required"),
    ] {
        folder.assert_reports(arguments, USAGE_ERROR, advice);
    }
    folder.write("a.npz", b"PK\x03\x04\0\0");
    assert!(messages(&folder, "stats a.npz").contains("a broken ZIP archive"));
    assert!(messages(&folder, "explain a.npz 1,1,1").contains("the cell comes first"));
    assert!(messages(&folder, "render --clip z=5: figg.png -o a.png").contains("cannot read figg.png"));
}

#[test]
fn doubtful_input_and_flags_with_no_effect_get_a_note() {
    let folder = Folder::new();
    folder.run("stats --size 8 --save-scene saved.toml");
    let saved = folder.read_text("saved.toml");
    folder.write("top.toml", saved.replace("[camera]", "[camera]\ncamera = 'top'"));
    folder.write("larger.toml", saved.replace("\"8x8x8\"", "20"));
    std::fs::copy(fixture("scene-v1.toml"), folder.path("v1.toml")).unwrap();
    let draw = |flags: &str| format!("render --width 60 {flags} -o a.png");
    for (arguments, note) in [
        ("search --size 8 --seeds 10000".into(), "write 0:10000"),
        ("stats --adapter 0 --generator cpu".into(), "--adapter has no effect"),
        ("render --size 4 --width 88 -o a.pdf".into(), "write 88mm"),
        ("render --size 4 --samples 3 -o a.pdf".into(), "--samples has no effect"),
        (draw("--projection orthographic --no-cues"), "--no-cues has no effect"),
        (draw("top.toml"), "clashes with eye and look_at"),
        (draw("larger.toml"), "placed for 8x8x8"),
        ("render --size 4 --width 40 --animate orbit --frames 2 --fps 9 -o f-%d.png".into(), "--fps has no effect"),
        (draw("--xray-depth 3"), "--xray-depth has no effect"),
        (draw("--text outlines"), "--text has no effect"),
        ("table --seed 4".into(), "--seed has no effect"),
        ("explain 1,1,1 --width 88mm".into(), "--width has no effect"),
        ("export --wall-color red -o a.npy".into(), "--wall-color has no effect"),
        ("export --size 3x2x1001 -o a.vox".into(), "MagicaVoxel's world"),
    ] {
        folder.assert_reports(&arguments, SUCCESS, note);
    }
    for flags in ["saved.toml", "v1.toml", "larger.toml --camera iso", "--conflicts xray --xray-depth 3"] {
        assert!(!messages(&folder, &draw(flags)).contains("note:"), "{flags}");
    }
    assert!(!messages(&folder, "render --size 4 --width 20mm --faces raster --samples 3 -o a.pdf").contains("note:"));
}
