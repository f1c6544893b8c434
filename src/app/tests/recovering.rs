//! Tests of the recovery files, through several windows that share a settings folder.

use std::path::Path;
use std::sync::Arc;

use egui::Key;

use super::User;
use crate::app::actions::{Action, Explorer};
use crate::app::state::{Autosave, RecoveryFile, State};
use crate::testing::{backend, scene};

/// A new window with this settings folder. Dropping it is quitting.
fn open_with(settings_folder: &Path, settings: &[(&str, &str)]) -> User {
    let mut user = User::open(&[("size", "2")]);
    let mut state = State::new(backend(), Arc::new(|| {}), scene(settings)).unwrap();
    state.start_autosave(Autosave::start(settings_folder.into(), state.waker.clone()));
    *user.harness.state_mut() = Explorer::new(state);
    user.settle();
    user
}

fn titles_with(settings_folder: &Path, text: &str) -> Vec<String> {
    RecoveryFile::list(settings_folder).iter().map(RecoveryFile::title).filter(|title| title.contains(text)).collect()
}

#[test]
fn the_views_of_two_windows_outlast_any_amount_of_looking() {
    let settings = tempfile::tempdir().unwrap();
    let mut windows = ["6", "7"].map(|size| open_with(settings.path(), &[("size", size)]));
    for user in &mut windows {
        user.press(Key::B);
    }
    // The same window goes on to other files.
    let path = windows[0].folder.path().join("other.toml");
    for seed in 0..16 {
        std::fs::write(&path, format!("maze = {{ size = 4, seed = {seed} }}")).unwrap();
        windows[0].run(Action::Open(path.clone()));
        if seed % 2 == 0 {
            windows[0].press(Key::Num1);
        }
    }
    drop(windows);
    assert_eq!(titles_with(settings.path(), " view").len(), 2);
    assert!((5..=7).contains(&titles_with(settings.path(), "4×4×4").len()));

    let mut user = open_with(settings.path(), &[("size", "5")]);
    user.click(&["File"]);
    user.click_containing("Recover a scene");
    user.click_containing("6×6×6, paper-3d rules, seed 1; 1 view");
    assert_eq!((user.setting("size").as_str(), user.state().scene.views.len()), ("6x6x6", 1));
    assert!(user.state().recent_files.is_empty());
}

#[test]
fn the_last_scene_of_an_earlier_release_is_offered_until_the_user_answers() {
    for (answer, size, view_count) in [("No, thank you", "32x32x32", 0), ("Carry on", "7x7x7", 2)] {
        let settings = tempfile::tempdir().unwrap();
        let text = "version = 2\nmaze.size = 7\n[[view]]\n[[view]]\n";
        std::fs::write(settings.path().join("last-scene.toml"), text).unwrap();
        let mut user = open_with(settings.path(), &[]);
        user.assert_shows("your last scene? Just now: a scene; 2 views");
        user.click(&[answer]);
        assert_eq!((user.setting("size").as_str(), user.state().scene.views.len()), (size, view_count));
        assert!(!user.shows("your last scene"));
    }
}

#[test]
fn edited_rules_outlast_another_algorithm_and_the_window() {
    let settings = tempfile::tempdir().unwrap();
    let mut user = open_with(settings.path(), &[("size", "9")]);
    user.click(&["Rules", "*11***01** -> 0"]);
    let edited = user.state().scene.source.rules().clone();
    user.click(&["Atari"]);
    drop(user);
    assert_eq!(titles_with(settings.path(), "9×9×9, custom 3D rules").len(), 1);

    let mut user = open_with(settings.path(), &[("size", "9")]);
    user.click(&["your 3D rules"]);
    assert_eq!(user.state().scene.source.rules(), &edited);
}

#[test]
fn a_failed_save_is_shown_and_made_up_for() {
    let home = tempfile::tempdir().unwrap();
    let settings = home.path().join("settings");
    std::fs::write(&settings, "not a folder").unwrap();
    let mut user = open_with(&settings, &[("size", "5")]);
    user.press(Key::B);
    let start = std::time::Instant::now();
    while !user.shows("Your work is not being saved for recovery: cannot make the folder") {
        assert!(start.elapsed() < super::TIMEOUT);
        user.harness.step();
    }
    std::fs::remove_file(&settings).unwrap();
    drop(user);
    assert_eq!(titles_with(&settings, "1 view").len(), 1);
}
