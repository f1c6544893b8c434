//! Tests that the window loses none of the user's work and none of its inputs.

use egui::Key;

use super::User;
use crate::app::actions::Action;
use crate::app::state::{Arrangement, SaveFormat, SaveRequest};
use crate::scene::io::{self, Destination};
use crate::scene::{self, Composition};
use crate::testing::scene;

fn set(key: scene::Key, text: &str) -> Action {
    Action::SetSetting(key, text.into())
}

#[test]
fn a_composed_figure_that_is_saved_over_itself_keeps_every_panel_and_every_edit() {
    let mut user = User::open(&[("size", "5")]);
    let panels = [&[("size", "6")][..], &[("size", "7"), ("at", "z=2")], &[("size", "8")]].map(scene);
    let composition = Composition::new(panels.into()).unwrap();
    let scene_file = user.folder.path().join("all.toml");
    std::fs::write(&scene_file, io::composition_to_toml(&composition, Destination::SceneFile(&scene_file))).unwrap();
    user.run(Action::Open(scene_file.clone()));
    user.run(Action::Save(SaveRequest::Numbered(SaveFormat::Pdf)));

    for path in [scene_file, user.folder.path().join("entombed-001.pdf")] {
        user.run(Action::Open(path.clone()));
        for (panel, title) in [(1, "section"), (2, "undone")] {
            user.run(Action::PickPanel(Some(panel)));
            user.run(set(scene::Key::Title, title));
        }
        // Undo goes back to the second panel, so this edit must land there.
        user.run(Action::Undo);
        user.run(Action::Undo);
        user.run(set(scene::Key::Seed, "9"));
        user.run(Action::Save(SaveRequest::As(path.clone())));

        let saved = io::open_file(&path, &Default::default(), &Default::default()).unwrap().composition.unwrap();
        let keys = [scene::Key::Size, scene::Key::Seed, scene::Key::At, scene::Key::Title];
        let texts: Vec<_> =
            saved.panels.iter().map(|panel| keys.map(|key| panel.setting_text(key)).join(" ")).collect();
        assert_eq!(texts, ["6x6x6 1  ", "7x7x7 9 z=2:3 section", "8x8x8 1  "]);
    }
}

#[test]
fn the_window_does_not_save_over_its_volume() {
    let mut user = User::open(&[("size", "5")]);
    let path = user.folder.path().join("rows.csv");
    std::fs::write(&path, "1,0,1\n0,0,1\n").unwrap();
    user.run(Action::Open(path.clone()));
    user.run(Action::Save(SaveRequest::As(path.clone())));
    user.assert_shows("it is also an input");
    assert_eq!(std::fs::read_to_string(path).unwrap(), "1,0,1\n0,0,1\n");
}

#[test]
fn a_section_in_place_of_the_view_is_what_is_saved() {
    let mut user = User::open(&[("size", "9")]);
    user.run(Action::Arrange(Arrangement::Single));
    user.press(Key::ArrowDown);
    user.run(Action::Save(SaveRequest::Numbered(SaveFormat::Svg)));
    let saved = io::load_scene(&user.folder.path().join("entombed-001.svg")).unwrap();
    let layer = user.state().crosshair.cell[2];
    assert_eq!(saved.setting_text(scene::Key::At), format!("z={layer}:{}", layer + 1));
}

#[test]
fn the_window_offers_to_locate_the_volume_of_a_figure() {
    let mut user = User::open(&[("size", "5"), ("width", "64")]);
    let folder = user.folder.path().to_owned();
    std::fs::create_dir(folder.join("data")).unwrap();
    std::fs::write(folder.join("data/rows.txt"), "#.#\n..#\n").unwrap();
    user.run(Action::Open(folder.join("data/rows.txt")));
    user.click(&["Export", "PNG", "Store the volume in the figure", "PNG"]);
    assert!(!user.state().command_line("a.png").unwrap().contains("data"));
    user.click(&["Build", "Generate a maze instead"]);
    std::fs::rename(folder.join("entombed-002.png"), folder.join("data/whole.png")).unwrap();

    for place in ["data", "data/whole.png"] {
        user.run(Action::Open(folder.join("entombed-001.png")));
        user.assert_shows("Where is rows.txt?");
        user.type_into("Look in", place);
        assert_eq!(user.state().scene.extent(), [3, 2, 1]);
        assert!(user.state().question.is_none() && !user.state().scene.figure.embeds_cells);
    }
}

#[test]
fn a_mesh_has_what_the_window_shows() {
    let mut user = User::open(&[("size", "9"), ("show", "paths"), ("thickness", "0.5"), ("clip", "x=:4")]);
    user.click(&["Export", "Labels", "Scene and data", "Only the largest piece"]);
    user.type_into("Printed cell mm", "10");
    user.click(&[".stl"]);
    user.assert_shows("the mesh is one piece");
    let file = std::fs::read(user.folder.path().join("entombed-001.stl")).unwrap();
    let first_x = |record: &[u8]| f32::from_le_bytes(record[12..16].try_into().unwrap());
    let xs = || file[84..].chunks(50).map(first_x);
    assert_eq!([xs().fold(f32::MAX, f32::min), xs().fold(0.0, f32::max)], [2.5, 40.0]);
}

#[test]
fn grey_and_a_dark_page_exclude_each_other() {
    let mut user = User::open(&[("size", "5"), ("background", "dark"), ("text_color", "white")]);
    user.click(&["Export", "grey"]);
    assert_eq!(["background", "text_color"].map(|key| user.setting(key)), ["white", "auto"]);
    user.click(&["dark"]);
    assert_eq!(["background", "palette"].map(|key| user.setting(key)), ["dark", "default"]);
}
