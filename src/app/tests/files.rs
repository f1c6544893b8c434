//! Tests of saving and opening files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::epaint::ClippedShape;
use egui::{Key, Shape};
use glam::DVec2;

use super::User;
use crate::app::actions::Action;
use crate::app::paint::color;
use crate::app::state::SaveRequest;
use crate::scene::layout::ViewTransform;
use crate::scene::{ColorMode, io, palette};

#[test]
fn a_figure_is_saved_and_reopened_and_its_command_line_copied() {
    let mut user = User::open(&[("size", "9x8x7")]);
    user.click(&["Explore", "decision", "Export", "One column"]);
    user.assert_shows("2079 × 1559 pixels");
    user.click(&["Size of the figure"]);
    user.type_into("Resolution dpi", "100");
    user.click(&["PNG", "Size of the figure", "Scene and data", ".vti", "Scene and data"]);
    user.assert_shows("entombed-001.vti");
    let saved = io::load_scene(&user.folder.path().join("entombed-001.png")).unwrap();
    assert_eq!(saved, user.state().scene_to_save().unwrap());
    let line = user.state().command_line("my fig.png").unwrap();
    assert!(line.starts_with("entombed render --size 9x8x7 --eye "), "{line}");
    assert!(line.ends_with("--width 88mm --dpi 100 --font-size 7pt -o 'my fig.png'"), "{line}");

    user.click(&["Explore", "plain", "Camera and flight", "Top", "Build", "5³", "Export"]);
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
fn reloading_a_changed_volume_keeps_the_cuts_and_the_views() {
    let mut user = User::open(&[("size", "5")]);
    let path = user.folder.path().join("rows.txt");
    std::fs::write(&path, "#.#.\n..##\n").unwrap();
    user.run(Action::Open(path.clone()));
    user.press(Key::Num1);
    user.press(Key::B);
    let before = user.state().scene.clone();
    std::fs::write(&path, "..#.\n#.##\n").unwrap();
    user.click(&["Build", "Reload"]);
    assert!(user.state().maze().unwrap().is_open([0, 0, 0]));
    let after = &user.state().scene;
    assert_eq!((after.camera, after.cut, &after.views), (before.camera, before.cut, &before.views));
}

#[test]
fn the_figure_s_settings_show_only_in_the_export_tab() {
    let mut user = User::open(&[("size", "9")]);
    let working_view = user.state().shown_scene();
    user.click(&["Export", "One column", "Legend", "grey"]);
    assert_eq!(user.state().shown_scene().figure, user.state().scene.figure);
    user.click(&["Explore"]);
    let figure = user.state().shown_scene().figure;
    assert_eq!((figure.background, figure.palette), (working_view.figure.background, working_view.figure.palette));
    assert_eq!(figure.annotate, working_view.figure.annotate);
}

#[test]
fn the_figure_s_frame_has_handles_only_under_the_pointer() {
    let mut user = User::open(&[("size", "9"), ("clip", "z=4:")]);
    user.click(&["Export"]);
    assert_eq!(user.rect_of("z cut handle"), None);
    user.harness.hover_at(user.rect_of("3D view").unwrap().center());
    user.settle();
    assert!(user.rect_of("z cut handle").is_some());
}

#[test]
fn the_frame_of_a_grey_figure_shows_the_selection_in_grey() {
    let mut user = User::open(&[("size", "9"), ("select", "8,8,0")]);
    let is_yellow = |clipped: &ClippedShape| matches!(clipped.shape, Shape::LineSegment { stroke, .. } if stroke.color == color(palette::SELECTION));
    user.click(&["The 3D view alone", "Export"]);
    assert!(user.harness.output().shapes.iter().any(is_yellow));
    user.click(&["grey"]);
    assert!(!user.harness.output().shapes.iter().any(is_yellow));
}

#[test]
fn a_half_cut_maze_fills_the_frame_in_both_directions() {
    let mut user = User::open(&[("size", "20"), ("clip", "x=:10")]);
    user.click(&["Export", "One column", "Fill the frame"]);
    let scene = &user.state().scene;
    let view = ViewTransform::of_figure(scene);
    let corners: Vec<_> = scene.clip_region().corners().into_iter().map(|at| view.project(at).unwrap()).collect();
    let [min, max] = [DVec2::min, DVec2::max].map(|extreme| corners.iter().copied().reduce(extreme).unwrap());
    let filled = (max - min) / view.viewport.size();
    assert!(filled.min_element() > 0.9 && filled.max_element() <= 1.0, "{filled}");
}

#[test]
fn a_volume_that_needs_a_choice_asks_for_it_as_it_opens() {
    let mut user = User::open(&[("size", "5")]);
    let cells = |user: &User| user.state().scene.source.volume().unwrap().cells.count();
    let path = user.folder.path().join("heights.csv");
    std::fs::write(&path, "10,11,90,12\n95,10,91,13\n10,10,12,60\n").unwrap();
    user.run(Action::Open(path));
    user.assert_shows("What is wall in heights.csv?");
    user.assert_shows("about 33% of all");
    user.click(&["Open the volume"]);
    assert_eq!(cells(&user), 4);

    user.click(&["Build", "Read differently…"]);
    user.type_into("Threshold", "80");
    user.click(&["Open the volume"]);
    assert_eq!(cells(&user), 3);

    let path = user.folder.path().join("letters.txt");
    std::fs::write(&path, "abab\nbbab\naaba\n").unwrap();
    user.run(Action::Open(path));
    user.type_into("Walls are", "b");
    user.click(&["Open the volume"]);
    assert_eq!(cells(&user), 6);
}

#[test]
fn only_a_volume_that_keeps_the_rules_is_marked_unasked() {
    let mut user = User::open(&[("size", "12")]);
    let [own, foreign] = ["own.npy", "foreign.txt"].map(|name| user.folder.path().join(name));
    user.run(Action::Save(SaveRequest::As(own.clone())));
    user.run(Action::Open(own));
    assert!(user.state().scene.style.marks_conflicts());

    std::fs::write(&foreign, "########\n#......#\n#......#\n########\n").unwrap();
    user.run(Action::Open(foreign));
    assert!(!user.state().scene.style.marks_conflicts() && !user.shows("violation") && !user.shows("conflicts"));
    user.click(&["Build", "Mark what breaks the rules"]);
    user.assert_shows("Other violations");
}
