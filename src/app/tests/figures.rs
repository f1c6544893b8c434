//! Tests of the Export tab's figures: their kinds, their labels, and the page of panels.

use egui::{Event, Key, vec2};

use super::User;
use crate::app::actions::Action;
use crate::app::state::{Arrangement, FigureKind, SaveRequest, Tab};
use crate::scene::io::{self, Content};
use crate::scene::{self, Composition};

impl User {
    fn saved(&self, name: &str) -> io::OpenedFile {
        io::open_file(&self.folder.path().join(name), &Default::default(), &Default::default()).unwrap()
    }

    fn saved_page(&self, name: &str) -> Composition {
        self.saved(name).composition.unwrap()
    }
}

#[test]
fn a_page_of_four_panels_is_made_reopened_revised_and_saved_again() {
    let mut user = User::open(&[("size", "15"), ("cutaway", "corner"), ("background", "dark")]);
    user.click(&["Export"]);
    user.run(Action::Click(Some([14, 6, 1])));
    user.click(&["Label the selected cell"]);
    user.harness.event(Event::Text("a <conflict>".into()));
    user.press(Key::Enter);
    user.click(&["Add panel", "section", "Add panel", "view", "Remove the label: 14,6,1"]);
    user.run(Action::GoToPreset(Some(scene::Preset::Cell)));
    user.click(&["Add panel", "view"]);
    user.press(Key::Escape);
    user.click(&["Build", "backtrack", "Export", "Add panel", "Link the panels", "PDF"]);

    let page = user.saved_page("entombed-001.pdf");
    let kinds: Vec<_> = page.panels.iter().map(Content::of).collect();
    assert_eq!(kinds, [Content::View, Content::Sections, Content::View, Content::View]);
    assert_eq!(page.panels[0].labels[0].text, "a <conflict>");
    assert_eq!(page.panels[1].setting_text(scene::Key::At), "z=1:2");
    assert_eq!(page.panels[2].isolated_cell(), Some([14, 6, 1]));
    assert_eq!(
        page.panels.iter().map(|panel| panel.source.backtracks()).collect::<Vec<_>>(),
        [false, false, false, true]
    );
    assert!(page.is_linked && page.figure.width.to_string() == "180mm");

    let path = user.folder.path().join("entombed-001.pdf");
    user.click(&["Build"]);
    user.run(Action::Open(path.clone()));
    assert!(user.state().shows_page());
    user.click(&["Panel b"]);
    user.type_into("Layers", "z=2");
    user.click(&["grey"]);
    user.run(Action::Save(SaveRequest::As(path)));
    let mut expected = page;
    expected.panels[1] = expected.panels[1].apply_named(&[("at", "z=2")]).unwrap();
    expected.apply(&[(scene::Key::Palette, "grey")]).unwrap();
    assert_eq!(user.saved_page("entombed-001.pdf"), expected);
}

#[test]
fn what_was_typed_takes_effect_before_the_next_click() {
    let mut user = User::open(&[("size", "5"), ("select", "2,2,0")]);
    user.click(&["Build"]);
    user.focus_field("Seed");
    user.replace_text("7");
    user.click(&["Export"]);
    assert_eq!(user.setting("seed"), "7");

    user.focus_field("Title");
    user.replace_text("a title");
    user.click(&["SVG", "Label the selected cell"]);
    assert!(std::fs::read_to_string(user.folder.path().join("entombed-001.svg")).unwrap().contains("a title"));
    user.harness.event(Event::Text("a label".into()));
    user.click(&["Add panel"]);
    assert_eq!(user.state().page().unwrap().panels[0].labels[0].text, "a label");
}

#[test]
fn panels_are_moved_spanned_and_removed_in_place_and_that_is_undone() {
    let mut user = User::open(&[("size", "5")]);
    for seed in ["1", "2", "3"] {
        user.run(Action::SetSetting(scene::Key::Seed, seed.into()));
        user.run(Action::AddPanel);
    }
    let summary = |user: &User| {
        let page = user.state().page().unwrap();
        let seeds: String = page.panels.iter().map(|panel| panel.setting_text(scene::Key::Seed)).collect();
        format!("{seeds} {}", page.mosaic.map(|mosaic| mosaic.to_string()).unwrap_or_default())
    };
    user.click(&["Panel b", "Move the panel earlier", "Span one more column", "Span one more row"]);
    assert_eq!(summary(&user), "213 aab/aac");

    user.click(&["Same view"]);
    let middle = user.rect_of("Panel a").unwrap().center();
    let before = user.state().scene.camera;
    user.drag(&[middle, middle + vec2(30.0, 0.0), middle + vec2(60.0, 0.0)]);
    assert!(user.state().page().unwrap().panels.iter().all(|panel| panel.camera == user.state().scene.camera));
    assert_ne!(user.state().scene.camera, before);

    user.click(&["Remove the panel"]);
    assert_eq!(summary(&user), "13 ");
    user.run(Action::Undo);
    assert_eq!(summary(&user), "213 aab/aac");
}

#[test]
fn each_kind_of_figure_is_shown_as_it_is_saved_and_opens_as_what_it_is() {
    let mut user = User::open(&[("size", "15"), ("select", "14,6,1"), ("width", "500")]);
    for (number, (kind, content)) in
        [("section", Content::Sections), ("why", Content::Explanation), ("rules", Content::Table)]
            .into_iter()
            .enumerate()
    {
        user.click(&["Export", kind, "PNG"]);
        let name = format!("entombed-00{}.png", number + 1);
        assert_eq!(user.saved(&name).content, content);
        let path = user.folder.path().join(&name);
        let decoder = png::Decoder::new(std::io::BufReader::new(std::fs::File::open(&path).unwrap()));
        let (width, height) = decoder.read_info().unwrap().info().size();
        let shown = user.state().picture.latest.clone().unwrap().unwrap().image.size.map(f64::from);
        assert!((shown[1] / shown[0] * f64::from(width) / f64::from(height) - 1.0).abs() < 0.01, "{kind}");

        let before = user.state().figure_scene().unwrap();
        user.click(&["view", "Build"]);
        user.run(Action::Open(path));
        assert_eq!(user.state().layout.tab, Tab::Export);
        assert_eq!(user.state().figure_scene().unwrap(), before);
    }
    user.run(Action::Arrange(Arrangement::Single));
    user.click(&["view"]);
    assert_eq!(user.state().figure_kind(), FigureKind::View);
}

#[test]
fn a_label_is_dragged_in_the_view_and_in_a_section() {
    for kind in ["view", "section"] {
        let mut user = User::open(&[("size", "15"), ("label", "7,7,7:the centre")]);
        user.click(&["Export"]);
        if kind == "section" {
            user.click(&[kind]);
        }
        let start = user.rect_of("Move label 1").unwrap().center();
        let way = (user.harness.ctx.content_rect().center() - start).normalized() * 60.0;
        user.drag(&[start, start + way / 2.0, start + way]);
        assert!(user.state().scene.labels[0].offset.is_some());
        assert!(user.rect_of("Move label 1").unwrap().center().distance(start + way) < 4.0, "{kind}");
    }
}
