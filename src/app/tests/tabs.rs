//! Tests of the Build, Explore and Inspect tabs, and of the list of controls.

use egui::Key;
use egui_kittest::kittest::Queryable;
use glam::DVec3;

use super::{User, section_position};
use crate::app::actions::Action;
use crate::app::state::Playback;
use crate::axis::Axis;
use crate::drawing::Emphasis;
use crate::maze::Rules;
use crate::scene::layout;

#[test]
fn the_build_tab_generates_mazes_and_keeps_the_old_one_on_an_error() {
    let mut user = User::open(&[]);
    user.click(&["5³"]);
    user.assert_shows("No conflicts in 125 cells");
    user.click(&["15³"]);
    user.assert_shows("Conflicts: 32 of 3,375 cells (0.95%)");
    user.type_into("Seed", "lucky");
    user.assert_shows("'lucky'");
    assert_eq!(user.setting("seed"), "1");
    user.type_into("Size x", "nan");
    user.click(&["repair"]);
    user.assert_shows("No conflicts in 3,375 cells");
    user.click(&["keep", "Inspect", "Kinds of conflict", "Statistics"]);
    user.assert_shows("1,811");

    user.click(&["Build"]);
    for field in ["Size x", "Size y", "Size z"] {
        user.type_into(field, "8");
    }
    user.click(&["Search for a seed", "Find the best"]);
    user.assert_shows("has the fewest conflicts: 0");
    user.assert_shows("No conflicts in 512 cells");
}

#[test]
fn what_was_typed_takes_effect_when_another_tab_is_clicked() {
    let mut user = User::open(&[("size", "5")]);
    user.focus_field("Seed");
    user.replace_text("77");
    user.click(&["Explore", "Colours"]);
    user.type_into("Plain cells", "#102030");
    assert_eq!([user.setting("seed"), user.setting("wall_color")], ["77", "#102030"]);
}

#[test]
fn a_newer_request_replaces_an_older_one() {
    let mut user = User::open(&[("size", "5")]);
    user.click(&["Advanced", "reference"]);
    user.harness.get_by_label("1024³").click();
    user.harness.run_steps(2);
    assert!(user.state().is_generating());
    assert_eq!(user.setting("size"), "5x5x5");
    user.click(&["15³"]);
    assert_eq!(user.state().maze().unwrap().size(), [15; 3]);
}

#[test]
fn one_key_finds_a_conflict_and_says_which_invariant_it_broke() {
    let mut user = User::open(&[("size", "15")]);
    user.press(Key::N);
    let first = user.state().scene.style.select.unwrap();
    let maze = user.state().maze().unwrap();
    user.assert_shows("It breaks invariant");
    user.assert_shows("It keeps invariant");
    user.click(&["Next conflict"]);
    let second = user.state().scene.style.select.unwrap();
    assert_ne!(second, first);
    assert!(maze.is_conflict(second));
    user.click(&["Previous conflict"]);
    assert_eq!(user.state().scene.style.select, Some(first));

    // The list of contexts is below the explanation.
    user.click(&["Deselect", "1011001001", "Next conflict"]);
    assert_eq!(maze.context(user.state().scene.style.select.unwrap()), Some(0b10_1100_1001));
}

#[test]
fn conflicts_are_isolated_within_the_cuts_and_escape_brings_back_the_view() {
    let mut user = User::open(&[("size", "40"), ("clip", "x=:20,z=25:")]);
    let maze = user.state().maze().unwrap();
    let before = user.state().scene.clone();
    for _ in 0..12 {
        user.press(Key::N);
        let scene = &user.state().scene;
        let cell = scene.isolated_cell().unwrap();
        assert!(maze.is_conflict(cell) && before.clip_region().contains(cell));
        assert_eq!(scene.cut, before.cut);
    }
    user.press(Key::Escape);
    assert_eq!(user.state().scene, before);

    // The face x = 0 has no conflict, so the view shows what the cut hides.
    let mut user = User::open(&[("size", "15"), ("clip", "x=0")]);
    user.press(Key::N);
    let scene = &user.state().scene;
    assert!(scene.clip_region().cells.contains(scene.style.select.unwrap()));
    assert_eq!(user.setting("clip"), "x=0:1");
}

#[test]
fn pointing_at_a_case_shows_it_and_the_changes_of_the_coin_come_on_request() {
    let mut user = User::open(&[("size", "15"), ("select", "14,6,1"), ("isolate", "on")]);
    for (heading, is_wall) in [("is a wall", true), ("is open", false)] {
        user.harness.get_by_label_contains(&format!("If x {heading}")).hover();
        user.settle();
        assert_eq!(user.state().emphasis(), Emphasis::Case { is_wall });
    }
    user.click(&["after"]);
    assert_eq!(user.state().emphasis(), Emphasis::Changes { is_flipped: true });
    user.click(&["hidden"]);
    assert_eq!(user.state().emphasis(), Emphasis::None);
}

#[test]
fn a_click_in_a_section_selects_and_two_make_a_route() {
    let mut user = User::open(&[("size", "15")]);
    let pane = user.harness.get_by_label("z section").rect();
    let at = |[x, y, _]: [i32; 3]| section_position(pane, [x, y]);
    user.drag(&[at([3, 11, 7])]);
    assert_eq!(user.setting("select"), "3,11,7");

    let maze = user.state().maze().unwrap();
    let open: Vec<_> = maze.walls.cells().filter(|&cell| cell[Axis::Z] == 7 && maze.is_open(cell)).collect();
    let ends = [open[0], open[open.len() / 2]];
    user.click(&["Explore", "Route", "Pick two cells"]);
    for end in ends {
        user.drag(&[at(end)]);
    }
    assert_eq!([user.state().route().first(), user.state().route().last()], ends.each_ref().map(Some));
    let wall = maze.walls.set_cells().nth(900).unwrap();
    for axis in Axis::ALL {
        user.type_into(&format!("End {axis}"), &wall[axis].to_string());
    }
    let last = *user.state().route().last().unwrap();
    assert_eq!(glam::IVec3::from(last).manhattan_distance(wall.into()), 1);
}

#[test]
fn the_autopilot_flies_from_corner_to_corner_without_touching_a_wall() {
    let mut user = User::open(&[("size", "9")]);
    user.click(&["Explore", "Route", "Corner to corner", "Fly the route"]);
    let maze = user.state().maze().unwrap();
    let route = user.state().route().to_vec();
    user.assert_shows(&format!("{} cells from", route.len()));
    let mut eye = user.eye();
    while matches!(user.state().playback, Some(Playback::Autopilot(_))) {
        user.harness.step();
        let next = user.eye();
        assert!(next.distance(eye) < 0.2);
        assert!(maze.is_open(next.floor().as_ivec3().into()));
        eye = next;
    }
    assert_eq!(route.last(), Some(&eye.floor().as_ivec3().into()));
}

#[test]
fn clips_follow_keys_buttons_and_the_handle() {
    let mut user = User::open(&[("size", "20")]);
    for (key, clip) in [(Key::Num1, "x=0:10"), (Key::Num3, "z=10:"), (Key::PageDown, "z=11:"), (Key::PageUp, "z=10:")] {
        user.press(key);
        assert_eq!(user.setting("clip"), clip);
    }
    let handle = user.harness.get_by_label("z cut handle").rect().center();
    user.drag(&[0.0, 20.0, 60.0].map(|up| handle - egui::vec2(0.0, up)));
    assert!((5..10).contains(&user.state().scene.cut.clip[Axis::Z].start), "{}", user.setting("clip"));

    user.press(Key::Num3);
    user.click(&["Explore", "Flip"]);
    assert_eq!(user.setting("clip"), "z=0:11");
    user.click(&["one layer"]);
    assert_eq!(user.setting("clip"), "z=10:11");
    user.click(&["Sweep"]);
    user.harness.run_steps(20);
    assert!(user.state().scene.cut.clip[Axis::Z].start > 11);
    assert_eq!(user.state().scene.clip_region().cells.size(), [20, 20, 1]);

    user.click(&["Clear the cuts", "Cut with an oblique plane"]);
    let scene = &user.state().scene;
    let normal = DVec3::from_slice(&scene.cut.plane.unwrap());
    assert!(normal.dot(layout::camera_pose(scene).forward()) < -0.99);
    assert_eq!(user.setting("clip"), "none");
}

#[test]
fn rules_can_be_switched_ordered_and_added_and_an_invalid_one_changes_nothing() {
    let mut user = User::open(&[("size", "15")]);
    user.click(&["Rules", "*11***01** -> 0"]);
    assert_eq!(user.state().maze().unwrap().table.rules().len(), 17);
    user.click(&["*11***01** -> 0", "Let it overrule the one above: invariant 3", "Rules", "Advanced"]);
    assert_eq!(user.state().scene.source.rules(), &Rules::Paper3d);
    assert_eq!(user.setting("priority"), "1,3,2");

    user.type_into("New rule", "1********* -> 1");
    user.assert_shows("oppose each other in context");
    assert_eq!(user.state().scene.source.rules(), &Rules::Paper3d);
    user.type_into("New rule", "⋆ 1 1 ⋆ ⋆ ⋆ 1 1 ⋆ ⋆ → 0");
    assert_eq!(user.state().maze().unwrap().table.rules().len(), 19);
}

#[test]
fn edited_rules_come_back_after_another_algorithm() {
    let mut user = User::open(&[("size", "9")]);
    user.click(&["Conflicts", "Rules", "*11***01** -> 0"]);
    let edited = user.state().scene.source.rules().clone();
    user.click(&["2D"]);
    user.assert_shows("Your edits are kept");
    user.click(&["*000* -> 1"]);
    let edited_in_2d = user.state().scene.source.rules().clone();
    user.click(&["3D", "your 3D rules"]);
    assert_eq!(user.state().scene.source.rules(), &edited);
    user.click(&["your 2D rules"]);
    assert_eq!(user.state().scene.source.rules(), &edited_in_2d);
}

#[test]
fn a_rule_that_is_off_can_be_switched_on_after_another_algorithm() {
    let mut user = User::open(&[("size", "9")]);
    user.click(&["Rules", "*11***01** -> 0", "2D", "your 3D rules", "*11***01** -> 0"]);
    assert_eq!(user.state().scene.source.rules(), &Rules::Paper3d);
}

#[test]
fn the_list_of_controls_offers_no_seed_for_a_volume() {
    let mut user = User::open(&[("size", "5")]);
    user.press(Key::F1);
    user.assert_shows("a new seed");
    let path = user.folder.path().join("rows.txt");
    std::fs::write(&path, "#.#\n..#\n").unwrap();
    user.run(Action::Open(path));
    user.assert_shows("keep this view");
    assert!(!user.shows("a new seed"));
}

#[test]
fn a_corner_is_cut_out_where_the_camera_is_and_its_handles_move_it() {
    let mut user = User::open(&[("size", "20"), ("eye", "-30,60,-20")]);
    user.click(&["Explore", "Cut out a corner"]);
    assert_eq!(user.setting("cutaway"), "x=0:10,y=10:,z=0:10");
    let handle = user.rect_of("cutaway z end handle").unwrap().center();
    user.drag(&[handle, handle + egui::vec2(0.0, 40.0), handle + egui::vec2(0.0, 2000.0)]);
    assert_eq!(user.setting("cutaway"), "x=0:10,y=10:,z=0:19");
    user.run(Action::Orbit(glam::DVec2::X * 500.0));
    assert_eq!(user.setting("cutaway"), "x=0:10,y=10:,z=0:19");
    user.press(Key::Num0);
    assert_eq!(user.setting("cutaway"), "none");
}

#[test]
fn the_remedies_are_one_choice_and_the_status_bar_shows_their_effect() {
    let mut user = User::open(&[("size", "15")]);
    let settings = |user: &User| ["lookahead", "backtrack", "repair"].map(|key| user.setting(key)).join(" ");
    user.click(&["backtrack", "Mark the flipped coins"]);
    assert_eq!(settings(&user), "0 true false");
    user.click(&["keep"]);
    user.assert_shows("0 → 32 conflicts");
    user.click(&["look ahead", "Repair afterwards"]);
    assert_eq!(settings(&user), "3 false true");
    user.click(&["repair"]);
    assert_eq!(settings(&user), "0 false true");
}

#[test]
fn a_conflict_shows_its_coin_and_a_click_walks_back_along_the_causes() {
    let mut user = User::open(&[("size", "15")]);
    user.run(Action::Click(Some([14, 6, 1])));
    assert_eq!(user.state().avoidance().unwrap().coins, [[14, 5, 1]]);
    user.assert_shows("had fallen the other way");
    user.click(&["The cells that decided it", "What decided those", "g: coin"]);
    assert_eq!(user.setting("select"), "14,5,1");
    assert_eq!(user.state().avoidance(), None);
    user.run(Action::Undo);
    user.click(&["Go to the coin: 14,5,1"]);
    user.assert_shows("so the coin decided");
}

#[test]
fn the_key_of_the_inspected_cell_lists_only_the_marks_that_its_diagram_has() {
    let marks = ["outside the maze", "read by the broken rule", "coin to flip", "read by the derived rule"];
    for (cell, lookahead, expected) in
        [("14,6,1", "0", [true, true, true, false]), ("8,8,6", "3", [false, false, false, true])]
    {
        let mut user = User::open(&[("size", "15"), ("lookahead", lookahead), ("select", cell)]);
        user.click(&["Inspect"]);
        assert_eq!(marks.map(|mark| user.shows(mark)), expected, "{cell}");
    }
}

#[test]
fn the_tuned_table_is_a_remedy_and_a_table_that_was_found_can_be_undone() {
    let mut user = User::open(&[("size", "12")]);
    user.click(&["Use the tuned table"]);
    assert_eq!(user.setting("rules"), "tuned-3d");
    user.click(&["Use the tuned table", "2D", "Rules"]);
    user.type_into("Coins", "10");
    user.click(&["Tune"]);
    user.assert_shows("In large mazes: ");
    assert_ne!(user.setting("rules"), "paper-2d");
    user.run(Action::Undo);
    assert_eq!(user.setting("rules"), "paper-2d");
}
