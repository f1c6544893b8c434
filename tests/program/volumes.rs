//! Volumes from files, through the commands.

use crate::support::{Folder, sha256};

fn stderr(folder: &Folder, arguments: &str) -> String {
    String::from_utf8(folder.attempt(arguments).stderr).unwrap()
}

#[test]
fn an_inverted_maze_has_the_expected_conflicts_and_violations() {
    let folder = Folder::new();
    folder.run("export --size 50 -o maze.npy");
    let stats = folder.json("stats maze.npy --invert");
    assert_eq!([&stats["conflicts"], &stats["violations"]], [964, 3144]);
    let (_, conflicts) = folder.array::<u8>("maze.npy --invert --field conflicts");
    assert_eq!(sha256(conflicts), "00758b00ffbea76e26b1d632b2c0ff53fc7883ea5289f2d675db95d5f423413b");

    folder.run("slice maze.npy --invert --at z=9 --annotate legend -o cut.svg");
    assert!(String::from_utf8_lossy(&folder.read("cut.svg")).contains("violation (wall)"));
    let answer = folder.json("explain 0,1,0 maze.npy");
    assert!(answer["decision"].is_null() && answer["context_cells"][0]["value"].is_null());
}

#[test]
fn each_format_gives_back_the_maze_that_was_written() {
    let folder = Folder::new();
    for (recipe, layers) in [("--size 270x9x7", "z=:"), ("--rules paper-2d --size 31x40", "z=0")] {
        folder.run(&format!("export {recipe} -o a.npy"));
        folder.run(&format!("export {recipe} -o a.vox"));
        folder.write("a.txt", folder.run(&format!("slice {recipe} --at {layers} --ways")));
        folder.run(&format!("render {recipe} --conflicts off --route corners --width 300 -o made.png"));
        for file in ["a.npy", "a.vox", "a.txt"] {
            assert_eq!(folder.array::<u8>(file), folder.array::<u8>(recipe), "{file}");
            folder.run(&format!("render {file} --conflicts off --route corners --width 300 -o read.png"));
            assert!(folder.picture("read.png").frames == folder.picture("made.png").frames, "{file}");
        }
        std::fs::remove_file(folder.path("a.txt")).unwrap();
        assert_eq!(folder.array::<u8>("read.png"), folder.array::<u8>(recipe));
    }
    folder.write("scene.txt", "####\n[maze]\nsize = 3");
    assert_eq!(folder.json("stats scene.txt")["cells"], 27);
}

#[test]
fn what_needs_a_recipe_is_refused_and_what_is_no_maze_is_unmarked() {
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
        assert!(stderr(&folder, &format!("{arguments} <b>&.txt")).contains("needs a recipe"), "{arguments}");
    }
    assert!(stderr(&folder, "render <b>&.txt --annotate caption -o a.svg").contains("none is marked"));
    let text = String::from_utf8(folder.read("a.svg")).unwrap();
    assert!(roxmltree::Document::parse(&text).unwrap().descendants().any(|node| node.text() == Some("<b>&.txt, 9×9")));
    assert_eq!(folder.json("stats a.svg")["violations"], 64);
}

#[test]
fn a_model_deep_inside_its_box_is_lit() {
    let folder = Folder::new();
    let layer = |row: &str| [".".repeat(24) + "\n", format!("{row:.^24}\n")].map(|row| row.repeat(8));
    let [bare, filled] =
        [layer(""), layer("########")].map(|[outer, inner]| format!("{outer}{inner}{outer}\n").repeat(8));
    folder.write("block.txt", format!("{bare}{filled}{bare}"));
    folder.run("render block.txt --camera top --wall-color #00ff00 --width 60 --height 60 -o a.png");
    assert!(folder.picture("a.png").pixels().filter(|pixel| pixel[0] < 30 && pixel[1] > 200).count() > 100);
}

#[test]
fn a_scene_names_a_large_volume_by_a_relative_path_and_a_checksum() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("old/figures")).unwrap();
    folder.run("export --size 129 -o old/big.npy");
    folder.run("slice old/big.npy --invert -o old/figures/a.pdf --save-scene old/a.toml");
    let expected = folder.json("stats old/big.npy --invert --quick");
    std::fs::rename(folder.path("old"), folder.path("new")).unwrap();
    assert!(
        ["new/figures/a.pdf", "new/a.toml"]
            .iter()
            .all(|file| folder.json(&format!("stats {file} --quick")) == expected)
    );
    folder.run("export --size 129 --seed 2 -o new/big.npy");
    assert!(stderr(&folder, "stats new/a.toml").contains("big.npy has changed"));
    std::fs::remove_file(folder.path("new/big.npy")).unwrap();
    assert!(stderr(&folder, "stats new/figures/a.pdf").contains("big.npy is gone"));
}
