//! What people type and paste.

use crate::support::{Folder, PROGRAM, fixture};

/// The exit status and the messages.
fn told(folder: &Folder, arguments: &str) -> (i32, String) {
    let output = folder.attempt(arguments);
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn what_is_plain_is_understood() {
    let folder = Folder::new();
    let scene = |flags: &str| {
        folder.run(&format!("render --size 9 --width 60 {flags} -o a.png"));
        folder.picture("a.png").scene()
    };
    for (typed, meant) in [
        ("--annotate axes --annotate legend", "--annotate axes,legend"),
        ("--annotate axes --annotate none --annotate legend", "--annotate legend"),
        ("--rules paper-2d --size 1,024", "--rules paper-2d --size 1024"),
        ("--rules paper-2d --size 8,200", "--rules paper-2d --size 8x200"),
        ("--size 1,200x3x2", "--size 1200x3x2"),
        ("–size 10 —eye –20,5,3 -fov 45°", "--size 10 --eye -20,5,3 --fov 45"),
        ("--width 0,8cm --dpi 1,200 --wall-color ‘#FFF’", "--width 0.8cm --dpi 1200 --wall-color white"),
        ("--grown all --conflict-contexts all", ""),
        ("--conflict-contexts 11110110 --conflict-contexts 1011100100", "--conflict-contexts 0011110110,1011100100"),
    ] {
        assert_eq!(scene(typed), scene(meant), "{typed}");
    }
    folder.write("hex.toml", "version = 2\n[style]\nwall_color = 0x0a9b78");
    assert_eq!(scene("hex.toml"), scene("--wall-color #0a9b78"));

    let layer = |at: &str| folder.run(&format!("slice --size 6x5x4 --at {at}"));
    assert_eq!(layer("z=3 --at x=1 --at z=0"), ["z=3", "x=1", "z=0"].map(layer).join("\n"));
    layer("z=3 --at x=1 --annotate axes -o two.svg");
    assert_eq!(folder.run("slice two.svg"), layer("z=3,x=1"));
    assert!(
        folder.command(PROGRAM, "slice --output=~/home.svg").env("HOME", folder.path("")).status().unwrap().success()
    );
    assert!(folder.path("home.svg").exists());
}

#[test]
fn what_is_not_plain_is_refused_with_its_cure() {
    let folder = Folder::new();
    for (arguments, cure) in [
        ("slice --clip z=10-20", "write 10:20, which leaves out 20"),
        ("slice --at z=10..20", "write 10:20, which leaves out 20"),
        ("render --width 88 mm -o a.png", "'mm' is a stray word: write --width 88mm"),
        ("render --annotate axes, legend -o a.png", "'legend' is a stray word: write --annotate axes,legend"),
        ("stats --repair true", "'true' is a stray word: --repair takes no value"),
        ("--repair false", "write --no-repair"),
        ("render -o a.png --width 1,600mm", "could be 1600mm or 1.600mm"),
        ("render -o a.png --wall-color", "in quotes"),
    ] {
        let (status, message) = told(&folder, arguments);
        assert!(status == 2 && message.contains(cure), "{arguments}: {message}");
    }
    folder.write("a.npz", b"PK\x03\x04\0\0");
    assert!(told(&folder, "stats a.npz").1.contains("unpack it"));
    assert!(told(&folder, "explain a.npz 1,1,1").1.contains("the cell comes first"));
    assert!(told(&folder, "render --clip z=5: figg.png -o a.png").1.contains("cannot read figg.png"));
}

#[test]
fn what_is_doubtful_or_has_no_effect_gets_a_note() {
    let folder = Folder::new();
    folder.run("stats --size 8 --save-scene saved.toml");
    let saved = String::from_utf8(folder.read("saved.toml")).unwrap();
    folder.write("top.toml", saved.replace("[camera]", "[camera]\ncamera = 'top'"));
    folder.write("larger.toml", saved.replace("\"8x8x8\"", "20"));
    let older: Vec<_> = saved.lines().filter(|line| !line.starts_with('#')).collect();
    folder.write("older.toml", older.join("\n").replace("\"8x8x8\"", "20"));
    std::fs::copy(fixture("scene-v1.toml"), folder.path("v1.toml")).unwrap();
    let draw = |flags: &str| format!("render --width 60 {flags} -o a.png");
    for (arguments, note) in [
        ("search --size 8 --seeds 10000".into(), "write 0:10000"),
        (draw("--dpi 1.200"), "write 1200"),
        (draw("--width 400 --at z=1 --at z=3"), "the last is used"),
        ("stats --adapter 0 --generator cpu".into(), "--adapter has no effect"),
        ("render --size 4 --width 88 -o a.pdf".into(), "write 88mm"),
        ("render --size 4 --samples 3 -o a.pdf".into(), "--samples has no effect"),
        (draw("--projection orthographic --no-cues"), "--no-cues has no effect"),
        (draw("top.toml"), "clashes with eye and look_at"),
        (draw("larger.toml"), "placed for 8x8x8"),
        (draw("older.toml"), "placed for another size"),
        ("render --size 4 --width 40 --animate orbit --frames 2 --fps 9 -o f-%d.png".into(), "--fps has no effect"),
        (draw("--xray-depth 3"), "--xray-depth has no effect"),
        (draw("--text outlines"), "--text has no effect"),
        ("table --seed 4".into(), "--seed has no effect"),
        ("explain 1,1,1 --width 88mm".into(), "--width has no effect"),
        ("export --wall-color red -o a.npy".into(), "--wall-color has no effect"),
        ("export --size 3x2x1001 -o a.vox".into(), "MagicaVoxel's world"),
    ] {
        let (status, message) = told(&folder, &arguments);
        assert!(status == 0 && message.contains(note), "{arguments}: {message}");
    }
    for flags in ["saved.toml", "v1.toml", "larger.toml --camera iso", "--conflicts xray --xray-depth 3"] {
        assert!(!told(&folder, &draw(flags)).1.contains("note:"), "{flags}");
    }
    assert!(!told(&folder, "render --size 4 --width 20mm --faces raster --samples 3 -o a.pdf").1.contains("note:"));
}
