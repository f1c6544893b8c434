//! Tests of the commands with user-defined contexts, and with lookahead.

use crate::support::Folder;

#[test]
fn the_error_for_an_invalid_context_names_its_file_line_and_cause() {
    let folder = Folder::new();
    let too_many: Vec<_> = (0..33).map(|number| format!("[{}, {}, -1]", number % 8, number / 8)).collect();
    for (more_offsets, rule, cause) in [
        ("[1, 0, 0]", "00", "line 4: context: the offset [1, 0, 0] is not earlier"),
        ("[0, 0, -3]", "00", "line 4: context: the offset [0, 0, -3] is too far"),
        ("[-1, 0, 0]", "00", "line 4: context: the offset [-1, 0, 0] is repeated"),
        ("[0, -1]", "00", "line 4: context: '0,-1' is not of the form [x, y, z]"),
        (&too_many.join(","), "00", "line 4: context: a context has 1 to 32 cells"),
        ("[0, -1, 0]", "000", "line 6: rule '000 -> 1': it has 3 symbols, but needs 2"),
    ] {
        folder.write(
            "r.toml",
            format!("version = 2\ncontext = [\n[-1, 0, 0],\n{more_offsets},\n]\ninvariant_1 = ['{rule} -> 1']"),
        );
        let message = folder.stderr("stats --rules r.toml");
        assert!(message.contains(&format!("r.toml: {cause}")), "{message}");
    }
}

#[test]
fn a_context_of_32_cells_works_with_every_command() {
    let folder = Folder::new();
    let offsets: Vec<_> = (0..32).map(|number| format!("[{}, {}, -1]", number % 8 - 4, number / 8 - 1)).collect();
    let rules = format!("invariant_1 = ['1{0}1 -> 0']\ninvariant_2 = ['*0{0} -> 1']", "*".repeat(30));
    folder.write("r.toml", format!("version = 2\ncontext = [{}]\n{rules}", offsets.join(", ")));
    folder.run("stats --rules r.toml --size 12 --lookahead 1 --save-scene s.toml");
    assert!(folder.run("table s.toml").contains("too large to print"));
    assert!(folder.json("table s.toml")["entries"].is_null());
    folder.run("table s.toml -o again.toml");
    assert_eq!(folder.json("table --rules again.toml"), folder.json("table --rules r.toml"));

    let (_, contexts) = folder.array::<u32>("s.toml --field contexts");
    folder.run("export s.toml -o c.csv");
    let csv = folder.read_text("c.csv");
    let row: Vec<_> = csv.lines().last().unwrap().split(',').collect();
    let [x, y, z] = [0, 1, 2].map(|axis| row[axis].parse::<usize>().unwrap());
    let context = row[4];
    assert_eq!(format!("{:032b}", contexts[(z * 12 + y) * 12 + x]), context);
    assert_eq!(folder.json(&format!("explain {x},{y},{z} s.toml -o why.svg"))["context"], context);
    assert!(folder.run(&format!("explain {x},{y},{z} s.toml")).contains("invariant 1, which demands"));
    let flags = format!("--conflict-contexts {context} --select {x},{y},{z} --color decision");
    folder.run(&format!("render s.toml {flags} --width 300 -o a.png"));

    let best = folder.json("search s.toml --seeds 0:9");
    let best_seed = best["seed"].as_str().unwrap();
    assert_eq!(folder.json(&format!("stats s.toml --seed {best_seed}"))["conflicts"], best["conflicts"]);
    for (arguments, cause) in
        [("s.toml --repair", "paper's context"), ("--rules paper-2d --lookahead 1", "3D"), ("--lookahead 6", "0 to 5")]
    {
        assert!(folder.stderr(&format!("stats {arguments}")).contains(cause));
    }
}

#[test]
fn a_derived_rule_is_explained_by_the_cells_it_reads_and_the_one_it_saves() {
    /// The decision code of a cell that a derived rule decided.
    const DERIVED: u8 = 7;
    let folder = Folder::new();
    let recipe = "--size 12 --lookahead 3";
    let decisions = folder.cells(&format!("{recipe} --field decisions"));
    let walls = folder.cells(recipe);
    let index = decisions.iter().rposition(|&decision| decision == DERIVED).unwrap();
    let [x, y, z] = [index % 12, index / 12 % 12, index / 144];

    let explanation = folder.json(&format!("explain {x},{y},{z} {recipe} -o why.pdf"));
    let derived = &explanation["derived"];
    assert_eq!(explanation["decision"], "derived");
    assert_eq!(derived["outcome"], "decided");
    assert_eq!(derived["demands"], explanation["value"]);
    for read in derived["cells"].as_array().unwrap().iter().filter(|read| read["outside"] == false) {
        let [x, y, z] = [0, 1, 2].map(|axis| read["cell"][axis].as_u64().unwrap() as usize);
        assert_eq!(read["value"], walls[(z * 12 + y) * 12 + x]);
    }

    let number = derived["number"].as_u64().unwrap() as usize;
    let listed = &folder.json(&format!("table {recipe}"))["derived"][number - 1];
    assert_eq!(listed["rule"], derived["rule"]);
    assert_eq!(listed["from"], derived["from"]);
    assert!(folder.run_tool("pdftotext", "why.pdf -").contains("trapped"));
}
