//! Tests of the commands on volumes that are imported from files.

use crate::support::{Folder, sha256};

#[test]
fn an_inverted_maze_has_the_expected_conflicts_and_violations() {
    let folder = Folder::new();
    folder.run("export --size 50 -o maze.npy");
    let stats = folder.json("stats maze.npy --invert");
    assert_eq!(stats["conflicts"], 964);
    assert_eq!(stats["violations"], 3144);
    let conflicts = folder.cells("maze.npy --invert --field conflicts");
    assert_eq!(sha256(conflicts), "00758b00ffbea76e26b1d632b2c0ff53fc7883ea5289f2d675db95d5f423413b");

    folder.run("slice maze.npy --invert --at z=9 --annotate legend -o cut.svg");
    assert!(folder.read_text("cut.svg").contains("violation (wall)"));
    let explanation = folder.json("explain 0,1,0 maze.npy");
    assert!(explanation["decision"].is_null());
    assert!(explanation["context_cells"][0]["value"].is_null());
}

#[test]
fn each_format_gives_back_the_maze_that_was_written() {
    let folder = Folder::new();
    for (recipe, layers) in [("--size 270x9x7", "z=:"), ("--rules paper-2d --size 31x40", "z=0")] {
        folder.run(&format!("export {recipe} -o a.npy"));
        folder.run(&format!("export {recipe} -o a.vox"));
        folder.write("a.txt", folder.run(&format!("slice {recipe} --at {layers} --ways")));
        folder.run(&format!("render {recipe} --conflicts off --route corners --width 300 -o generated.png"));
        for file in ["a.npy", "a.vox", "a.txt"] {
            assert_eq!(folder.array::<u8>(file), folder.array::<u8>(recipe), "{file}");
            folder.run(&format!("render {file} --conflicts off --route corners --width 300 -o imported.png"));
            assert!(folder.image("imported.png").frames == folder.image("generated.png").frames, "{file}");
        }
        std::fs::remove_file(folder.path("a.txt")).unwrap();
        assert_eq!(folder.array::<u8>("imported.png"), folder.array::<u8>(recipe));
    }
    for scene in ["####\n[maze]\nsize = 3", "# vtk test\nmaze.'size' = 3"] {
        folder.write("scene.txt", scene);
        assert_eq!(folder.json("stats scene.txt")["cells"], 27, "{scene}");
    }
}

#[test]
fn flags_that_need_a_recipe_fail_and_a_volume_that_is_no_maze_is_unmarked() {
    let folder = Folder::new();
    folder.write("<b>&.txt", "#########\n".repeat(9));
    for arguments in [
        "stats --seed 2",
        "stats --repair",
        "stats --seeds 0:2",
        "search",
        "stream",
        "render --color decision -o a.png",
        "export --field decisions -o a.npy",
    ] {
        assert!(folder.stderr(&format!("{arguments} <b>&.txt")).contains("needs a recipe"), "{arguments}");
    }
    assert!(folder.stderr("render <b>&.txt --annotate caption -o a.svg").contains("none is marked"));
    let text = folder.read_text("a.svg");
    assert!(roxmltree::Document::parse(&text).unwrap().descendants().any(|node| node.text() == Some("<b>&.txt, 9×9")));
    assert_eq!(folder.json("stats a.svg")["violations"], 64);
}

#[test]
fn a_model_deep_inside_its_box_is_lit() {
    let folder = Folder::new();
    // The box is 24 cells a side, with a block of 8 in its middle.
    let eight_rows = |middle: &str| format!("{middle:.^24}\n").repeat(8);
    let eight_layers = |middle: &str| format!("{0}{1}{0}\n", eight_rows(""), eight_rows(middle)).repeat(8);
    folder.write("block.txt", [eight_layers(""), eight_layers("########"), eight_layers("")].concat());
    folder.run("render block.txt --camera top --wall-color #00ff00 --width 60 --height 60 -o a.png");
    let bright_green_pixels = folder.image("a.png").pixels().filter(|pixel| pixel[0] < 30 && pixel[1] > 200).count();
    assert!(bright_green_pixels > 100);
}

#[test]
fn a_scene_names_a_large_volume_by_a_relative_path_and_a_checksum() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("old/figures")).unwrap();
    folder.run("export --size 129 -o old/big.npy");
    folder.run("slice old/big.npy --invert -o old/figures/a.pdf --save-scene old/a.toml");
    let expected = folder.json("stats old/big.npy --invert --quick");
    std::fs::rename(folder.path("old"), folder.path("new")).unwrap();
    for file in ["new/figures/a.pdf --volume new", "new/figures/a.pdf --volume new/a.toml", "new/a.toml"] {
        assert_eq!(folder.json(&format!("stats {file} --quick")), expected, "{file}");
    }
    folder.run("export --size 129 --seed 2 -o new/big.npy");
    assert!(folder.stderr("stats new/a.toml").contains("big.npy has changed"));
    std::fs::remove_file(folder.path("new/big.npy")).unwrap();
    assert!(folder.stderr("stats new/a.toml").contains("big.npy is gone"));
}
