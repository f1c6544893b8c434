//! Tests of saving and opening files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::User;
use crate::app::actions::{Action, Explorer};
use crate::app::state::State;
use crate::app::values::SaveRequest;
use crate::scene::layout::ViewTransform;
use crate::scene::{ColorMode, io};
use crate::testing::{backend, scene};

#[test]
fn a_figure_is_saved_and_reopened_and_its_command_line_copied() {
    let mut user = User::open(&[("size", "9x8x7")]);
    user.click(&["Look", "decision", "Export", "One column"]);
    user.assert_shows("2079 × 1559 pixels");
    user.type_into("Dots per inch", "100");
    user.click(&["Save figure (F12)", ".vti"]);
    user.assert_shows("entombed-001.vti");
    let saved = io::load_scene(&user.folder.path().join("entombed-001.png")).unwrap();
    assert_eq!(saved, user.state().scene_to_save().unwrap());
    let line = user.state().command_line("my fig.png").unwrap();
    assert!(line.starts_with("entombed render --size 9x8x7 --eye "), "{line}");
    assert!(line.ends_with("--width 88mm --dpi 100 --font-size 7pt -o 'my fig.png'"), "{line}");

    user.click(&["Look", "plain", "Top", "Maze", "5³", "Export"]);
    user.type_into("File", "entombed-001.png");
    user.click(&["Open"]);
    assert_eq!(user.state().scene, saved);
    assert_eq!(saved.style.color, ColorMode::Decision);
    assert_eq!(ViewTransform::of_figure(&user.state().scene), ViewTransform::of_figure(&saved));
}

#[test]
fn an_export_can_be_cancelled_also_while_closing_and_leaves_no_file() {
    let mut user = User::open(&[("size", "9"), ("width", "20000"), ("samples", "4")]);
    for (closes, button) in [(false, "Cancel"), (true, "Cancel the file and close")] {
        user.harness.key_press(Key::F12);
        user.harness.run_steps(2);
        if closes {
            user.harness.state_mut().run(Action::Quit);
            user.harness.run_steps(3);
        }
        user.click(&[button]);
        user.assert_shows("Cancelled");
        assert_eq!(user.folder.path().read_dir().unwrap().count(), 0);
        assert_eq!(user.state().is_closing, closes);
    }
}

#[test]
fn of_several_exports_cancel_stops_one_and_closing_stops_the_rest() {
    let mut user = User::open(&[("size", "9"), ("width", "20000"), ("samples", "4")]);
    for name in ["first.png", "second.png", "third.png"] {
        let path = user.folder.path().join(name);
        user.harness.state_mut().run(Action::Save(SaveRequest::As(path)));
    }
    user.harness.state_mut().run(Action::Cancel);
    while user.state().message.is_none() {
        user.harness.step();
    }
    assert!(user.state().exports.progress().is_some_and(|progress| progress.check().is_ok()));

    user.harness.state_mut().run(Action::Quit);
    user.harness.run_steps(3);
    user.click(&["Cancel the file and close"]);
    assert!(user.state().is_closing);
    assert_eq!(user.folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_dropped_file_is_opened_as_a_scene_or_as_rules() {
    #[derive(Debug)]
    struct Dropped(PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            std::fs::read(&self.0).map_err(|error| error.to_string())
        }
    }

    let mut user = User::open(&[("size", "5")]);
    for (text, size) in [("[maze]\nsize = 7", "7x7x7"), ("context = '2d'", "32x32"), ("[maze]\nsighs = 9", "32x32")] {
        let path = user.folder.path().join("dropped.toml");
        std::fs::write(&path, text).unwrap();
        user.harness.input_mut().dropped_files.push(Arc::new(Dropped(path)));
        user.settle();
        assert_eq!(user.setting("size"), size);
    }
    user.assert_shows("line 2: unknown key 'sighs'");
}

#[test]
fn a_last_scene_whose_volume_is_gone_says_so_when_it_is_reopened() {
    let mut user = User::open(&[("size", "5")]);
    let mut state = State::new(backend(), Arc::new(|| {}), scene(&[("size", "5")])).unwrap();
    state.last_scene = Some("version = 2\n[volume]\npath = 'gone.npy'".into());
    *user.harness.state_mut() = Explorer::new(state);
    user.run(Action::ReopenLastScene);
    assert!(user.harness.query_by_label_contains("gone.npy is gone").is_some());
}
