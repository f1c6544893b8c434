//! Tests of the section panes.

use egui::{Key, Modifiers, vec2};

use super::User;
use crate::axis::Axis;
use crate::drawing::{ObliquePlane, oblique_plane};
use crate::scene::io;

#[test]
fn one_key_goes_through_the_three_layouts() {
    let mut user = User::open(&[("size", "15")]);
    let widths = |user: &User| {
        ["3D view", "z section", "y section", "x section"]
            .map(|label| user.rect_of(label).map_or(0.0, |rect| rect.width()))
    };
    let beside = widths(&user);
    assert!(beside[0] > 3.0 * beside[1]);
    assert!(beside[3] > 0.0);
    user.press(Key::V);
    assert!(widths(&user).iter().all(|width| (width - 520.0).abs() < 20.0), "{:?}", widths(&user));
    user.press(Key::V);
    user.click(&["y"]);
    assert!(matches!(widths(&user), [0.0, 0.0, width, 0.0] if width > 1000.0));
    user.click(&["Beside"]);
    assert_eq!(widths(&user), beside);
}

#[test]
fn sections_step_by_keys_slider_and_crosshair_without_cutting_until_asked() {
    let mut user = User::open(&[("size", "15")]);
    user.press(Key::V);
    let before = user.state().scene.clone();
    let maze = user.state().maze().unwrap();
    user.harness.hover_at(user.in_section("y section", [1, 1]));
    user.harness.hover_at(user.in_section("y section", [3, 4]));
    user.press(Key::ArrowDown);
    assert_eq!(user.state().crosshair.cell, [7, 8, 7]);
    user.assert_shows(&format!("3,8,4: {}", if maze.is_wall([3, 8, 4]) { "wall" } else { "open" }));

    user.drag(&[[7, 7], [5, 6], [2, 11], [2, 11]].map(|cell| user.in_section("y section", cell)));
    assert_eq!(user.state().crosshair.cell, [2, 8, 11]);
    user.drag(&[[8, 1], [10, 2], [12, 3], [12, 3]].map(|cell| user.in_section("x section", cell)));
    assert_eq!(user.state().crosshair.cell, [2, 12, 11]);

    user.drag(&[user.rect_of("z layer").unwrap().left_center() + vec2(1.0, 0.0)]);
    let mut visited = Vec::new();
    while visited.last() != Some(&user.state().crosshair.cell[Axis::Z]) {
        visited.push(user.state().crosshair.cell[Axis::Z]);
        user.harness.key_press_modifiers(Modifiers::SHIFT, Key::ArrowDown);
        user.settle();
    }
    let mut layers: Vec<_> = [0].into_iter().chain(maze.conflicts.set_cells().map(|cell| cell[Axis::Z])).collect();
    layers.dedup();
    assert_eq!(visited, layers);
    assert!(layers.len() < 15, "{layers:?}");
    assert_eq!(user.state().scene, before);
    user.click(&["Previous layer with a conflict: z", "Cut the 3D view here: z"]);
    assert_eq!(user.setting("clip"), format!("z={}:", layers[layers.len() - 2]));
}

#[test]
fn the_rulers_and_the_crosshair_keep_to_a_section_that_is_narrower_than_its_pane() {
    let mut user = User::open(&[("size", "15")]);
    user.click(&["One section"]);
    let left_edge = user.in_section("z section", [0, 0]).x.midpoint(user.in_section("z section", [-1, 0]).x);
    assert!(left_edge > user.rect_of("z section").unwrap().left() + 80.0);
    let distance = left_edge - user.painted_text("y").x;
    assert!((0.0..20.0).contains(&distance), "{distance}");

    user.drag(&[[-2, 7], [-2, 5], [-2, 3], [-2, 3]].map(|cell| user.in_section("z section", cell)));
    assert_eq!(user.state().crosshair.cell, [7, 7, 7]);
}

#[test]
fn a_stranded_patch_is_found_and_saved_with_the_layer_that_closed_it() {
    let mut user = User::open(&[("size", "15"), ("width", "300")]);
    user.click(&["Overlays", "Stranded patches", "Ghost of the layer before", "Overlays", "Next stranded patch"]);
    let cell = user.state().crosshair.cell;
    assert!(user.state().maze().unwrap().is_stranded(cell));
    user.click(&["Save this section: z", "With the next layer", "PNG"]);
    let saved = io::load_scene(&user.folder.path().join("entombed-section-001.png")).unwrap();
    assert!(saved.style.show_stranded);
    assert!(saved.style.ghost);
    assert_eq!(
        saved.slices.layers(saved.extent()).collect::<Vec<_>>(),
        [(Axis::Z, cell[Axis::Z]), (Axis::Z, cell[Axis::Z] + 1)]
    );
}

#[test]
fn an_oblique_plane_has_a_section_in_which_a_click_selects() {
    let mut user = User::open(&[("size", "15"), ("plane", "1,2,-1,15"), ("width", "300")]);
    user.drag(&[user.rect_of("oblique section").unwrap().center()]);
    assert_eq!(user.setting("select"), "7,7,7");
    user.click(&["Save this section: oblique", "PNG"]);
    let saved = io::load_scene(&user.folder.path().join("entombed-section-001.png")).unwrap();
    assert_eq!(oblique_plane(&saved), Some(ObliquePlane::new([1.0, 2.0, -1.0, 15.0])));
    user.press(Key::Num0);
    assert_eq!(user.rect_of("oblique section"), None);
}

#[test]
fn zoomed_sections_keep_a_flying_camera_at_their_centre() {
    let mut user = User::open(&[("size", "200"), ("eye", "80.5,90.5,100.5"), ("look_at", "90,95,100")]);
    for _ in 0..3 {
        user.hold(Key::W, Modifiers::NONE, 12);
        let camera_cell = user.eye().floor().as_ivec3().to_array();
        user.drag(&[user.rect_of("z section").unwrap().center()]);
        assert_eq!(user.state().scene.style.select, Some(camera_cell));
        user.press(Key::Escape);
    }
}

#[test]
fn the_wheel_with_shift_steps_through_the_layers() {
    let mut user = User::open(&[("size", "15")]);
    user.harness.hover_at(user.rect_of("y section").unwrap().center());
    // A notch may be reported twice. The last movement is sideways, as macOS reports it.
    for (delta, layer) in [(vec2(0.0, -1.0), 8), (vec2(0.0, -2.0), 9), (vec2(1.0, 0.0), 8)] {
        user.harness.event(egui::Event::MouseWheel {
            source: egui::MouseWheelSource::Wheel,
            unit: egui::MouseWheelUnit::Line,
            phase: egui::TouchPhase::Move,
            delta,
            modifiers: Modifiers::SHIFT,
        });
        user.settle();
        assert_eq!(user.state().crosshair.cell, [7, layer, 7]);
    }
}

#[test]
fn sections_fill_their_panes_beside_an_oblique_one() {
    let mut user = User::open(&[("size", "32"), ("show_stranded", "true")]);
    user.click(&["Cut", "Facing the camera"]);
    let pane = user.rect_of("z section").unwrap();
    user.drag(&[pane.center() - vec2(0.0, 0.4 * pane.size().min_elem())]);
    assert!(user.state().scene.style.select.is_some_and(|cell| cell[Axis::Y] < 4), "{}", user.setting("select"));
}
