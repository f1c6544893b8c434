//! Tests of the toolbar and the key of the 3D view.

use egui::Key;

use super::User;
use crate::geometry::centre_of;

#[test]
fn a_newcomer_learns_what_a_conflict_is_flies_to_one_and_removes_them_all() {
    let mut user = User::open(&[("size", "15")]);
    user.assert_shows("A conflict is a cell where");
    user.assert_shows("conflict (open)");
    user.click(&["Next conflict", "Fly there"]);
    let cell = user.state().scene.style.select.unwrap();
    assert!(user.state().maze().unwrap().is_conflict(cell) && user.eye().distance(centre_of(cell)) < 8.0);
    assert!(!user.shows("A conflict is a cell where"));
    user.click(&["Remove all conflicts"]);
    user.assert_shows("No conflicts in 3,375 cells");
}

#[test]
fn the_toolbar_cuts_thins_and_chooses_what_is_drawn() {
    let mut user = User::open(&[("size", "10")]);
    user.click(&["Thin", "Cut", "The nearest corner", "Show", "paths"]);
    assert!(crate::scene::layout::thickness(&user.state().scene) < 1.0 && user.state().scene.is_cut());
    assert_eq!(user.setting("show"), "paths");
}

#[test]
fn hidden_conflicts_are_counted_even_without_the_key() {
    let mut user = User::open(&[("size", "15"), ("conflict_contexts", "1011001001")]);
    let maze = user.state().maze().unwrap();
    let hidden = maze.conflicts.set_cells().filter(|&cell| maze.context(cell) != Some(0b10_1100_1001)).count();
    user.click(&["Hide the key"]);
    assert!(!user.shows("A conflict is a cell where"));
    user.assert_shows(&format!("{hidden} of 32 conflicts are hidden"));
    user.click(&["Show them"]);
    assert!(!user.shows("are hidden") && user.state().scene.style.conflict_contexts.is_empty());
}

#[test]
fn generation_is_stepped_by_keys_and_by_buttons_that_stay_in_their_places() {
    let mut user = User::open(&[("size", "15")]);
    let before = user.state().scene.clone();
    user.press(Key::Period);
    let places = |user: &User| ["A layer back", "A layer on", "Faster"].map(|label| user.rect_of(label).unwrap());
    let first_places = places(&user);
    user.click(&["A layer on", "A row on", "A row on", "A cell on", "A row back"]);
    user.press(Key::Comma);
    assert_eq!(user.state().scene.cursor_cell(), Some([1, 1, 1]));

    user.click(&["On to the next conflict"]);
    let cell = user.state().scene.cursor_cell().unwrap();
    assert!(user.state().maze().unwrap().is_conflict(cell));
    user.assert_shows("if x is a wall, it breaks");

    let grown = user.state().scene.cut.grown;
    user.press(Key::Space);
    user.harness.run_steps(40);
    assert_eq!(places(&user), first_places);
    user.click(&["Pause"]);
    assert!(user.state().playback.is_none() && user.state().scene.cut.grown > grown);
    user.press(Key::Escape);
    assert_eq!(user.state().scene, before);
}
