//! Tests of the Record tab: named views, figures of them, previews and videos.

use egui::{Event, Key, Role};
use egui_kittest::kittest::Queryable;

use super::User;
use crate::app::actions::Action;
use crate::app::state::{Tab, VideoSettings};
use crate::named::Named;
use crate::scene::animation::Motion;
use crate::scene::io;

/// A user who has stored the whole maze, the maze cut in half and its inside as views.
fn with_three_views() -> User {
    let mut user = User::open(&[("size", "12"), ("samples", "1")]);
    for key in [Key::B, Key::Num3, Key::B, Key::Num0, Key::G, Key::B] {
        user.press(key);
    }
    assert_eq!(user.state().layout.tab, Tab::Build);
    user.click(&["Record"]);
    user
}

#[test]
fn views_are_kept_renamed_reordered_deleted_gone_to_and_saved() {
    let mut user = with_three_views();
    let names = |user: &User| user.state().scene.views.iter().map(|view| view.name.clone()).collect::<Vec<_>>();
    for (name, error) in [("View 1", Some("already a view")), (" ", Some("needs a name")), ("Bob’s “cut”", None)]
    {
        user.harness.get_all_by_role(Role::TextInput).nth(2).unwrap().focus();
        user.harness.run_steps(2);
        user.replace_text(name);
        user.press(Key::Enter);
        if let Some(error) = error {
            user.assert_shows(error);
        }
    }
    user.click(&["Move it earlier: View 3", "Delete it: View 1", "Go to this view: Bob’s “cut”"]);
    assert_eq!(names(&user), ["View 3", "Bob’s “cut”"]);
    let scene = &user.state().scene;
    assert_eq!(scene.camera, scene.views[1].camera);
    assert_eq!(user.setting("clip"), "z=6:");

    user.click(&["Give it the present camera and cuts: View 3"]);
    user.run(Action::SAVE_SCENE);
    let saved = io::load_scene(&user.folder.path().join("entombed-001.toml")).unwrap();
    assert_eq!(saved.views, user.state().scene.views);
    assert_eq!(saved.views[0].cut, saved.cut);
}

#[test]
fn the_views_become_the_panels_of_a_figure_and_each_reopens() {
    let mut user = with_three_views();
    let views = user.state().scene.views.clone();
    user.click(&["Add the views as panels", "SVG"]);
    let saved = user.folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
    user.run(Action::Open(saved));
    user.assert_shows("the panels a to c");
    for (index, view) in views.iter().enumerate() {
        user.run(Action::PickPanel(Some(index)));
        assert_eq!((user.state().scene.camera, user.state().scene.cut), (view.camera, view.cut));
    }
}

#[test]
fn kept_views_and_the_size_outlast_a_smaller_maze() {
    let mut user = User::open(&[("size", "15"), ("clip", "z=8:"), ("grown", "3000"), ("lookahead", "1")]);
    user.click(&["Record", "Keep this view", "Build"]);
    let before = user.state().scene.clone();
    for (smaller, back) in [("5³", "15³"), ("2D", "3D"), ("Atari", "3D")] {
        user.click(&[smaller]);
        user.run(Action::GoToView(0));
        assert_eq!(user.setting("clip"), "none");
        let text = io::to_toml(&user.state().scene, io::Destination::SceneFile("a.toml".as_ref()));
        assert_eq!(io::from_toml(&text).unwrap().views, before.views);
        user.click(&[back]);
        assert_eq!((&user.state().scene.source, &user.state().scene.views), (&before.source, &before.views));
    }
}

#[test]
fn every_motion_is_previewed_without_changing_the_scene_and_saved() {
    let mut user = with_three_views();
    for (number, &motion) in Motion::ALL.iter().enumerate() {
        user.click(&["Go to this view: View 1"]);
        let before = user.state().scene.clone();
        user.run(Action::SetVideoSettings(VideoSettings { motion, secs: 1.0, frames_per_second: 5, width: 61 }));
        user.click(&["Preview"]);
        user.harness.run_steps(4);
        let shown = user.state().displayed_scene();
        assert!(shown.camera != before.camera || shown.cut != before.cut, "{motion:?}");
        assert_eq!(user.state().scene, before, "{motion:?}");
        user.harness.run_steps(30);
        let final_view = if motion == Motion::Tour { 2 } else { 0 };
        assert_eq!(user.state().displayed_scene().camera, before.views[final_view].camera);

        user.click(&["GIF"]);
        let file = std::fs::File::open(user.folder.path().join(format!("entombed-00{}.gif", number + 1))).unwrap();
        let frames: Vec<_> = gif::Decoder::new(file).unwrap().into_iter().map(Result::unwrap).collect();
        assert_eq!(frames.len(), 5);
        assert_eq!((frames[0].width, frames[0].height), (61, 34));
        assert!(frames[0].buffer != frames[2].buffer);
    }
}

#[test]
fn a_video_that_is_being_saved_can_be_cancelled() {
    let mut user = with_three_views();
    user.run(Action::SetVideoSettings(VideoSettings { secs: 120.0, width: 1920, ..user.state().layout.video }));
    user.harness.get_by_label("MP4").click();
    while user.state().current_progress().is_none_or(|progress| progress.fraction() == 0.0) {
        assert!(!user.state().can_retry(), "{:?}", user.state().message);
        user.harness.step();
    }
    user.click(&["Cancel"]);
    user.assert_shows("Cancelled");
    assert_eq!(user.folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_name_that_is_being_typed_goes_to_its_own_view_whatever_is_clicked_next() {
    let mut user = with_three_views();
    let start_typing = |user: &mut User, text: &str| {
        user.harness.get_all_by_role(Role::TextInput).nth(4).unwrap().focus();
        user.harness.run_steps(2);
        user.harness.event(Event::Text(text.into()));
        user.harness.run_steps(2);
    };
    start_typing(&mut user, "a");
    user.harness.get_all_by_role(Role::TextInput).next().unwrap().click();
    user.settle();
    start_typing(&mut user, "b");
    user.click(&["Delete it: View 1"]);
    let names: Vec<_> = user.state().scene.views.iter().map(|view| &view.name).collect();
    assert_eq!(names, ["View 2", "View 3ab"]);
}

#[test]
fn steering_ends_a_preview_without_its_cuts_and_keeping_a_view_takes_that_moment() {
    let mut user = User::open(&[("size", "12")]);
    for (action, keeps_cut) in [(Action::Orbit(glam::DVec2::X), false), (Action::AddView, true)] {
        user.run(Action::Preview(Motion::Sweep));
        user.harness.run_steps(60);
        let shown = user.state().displayed_scene().cut;
        user.run(action);
        assert!(user.state().preview.is_none());
        assert_eq!(user.state().scene.cut == shown, keeps_cut);
    }
    assert_eq!(user.state().scene.views[0].cut, user.state().scene.cut);
}

#[test]
fn a_view_keeps_its_cell_and_is_given_a_title_and_its_times() {
    let mut user = User::open(&[("size", "15")]);
    for key in [Key::B, Key::N, Key::B, Key::Escape] {
        user.press(key);
    }
    user.click(&["Record"]);
    user.type_into("The title of View 2", "A conflict");
    user.type_into("View 2 leg", "1.5");
    user.type_into("View 2 pause", "4");
    user.click(&["Go to this view: View 2"]);
    let scene = &user.state().scene;
    assert!(scene.isolated_cell().is_some());
    assert_eq!(scene.figure.title, "A conflict");
    assert_eq!([scene.views[1].seconds, scene.views[1].pause], [Some(1.5), Some(4.0)]);
}
