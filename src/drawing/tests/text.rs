//! Text stays on the page, clear of other text, and at the size that was asked for.

use glam::DVec2;
use proptest::prelude::*;

use crate::analysis::Explanation;
use crate::drawing::annotation::draw_inset;
use crate::drawing::{Annotations, Drawing, Shape, draw_explanation, draw_sections, sheet_size};
use crate::geometry::Rect;
use crate::maze::Maze;
use crate::scene::Rgb;
use crate::scene::layout::ViewTransform;
use crate::testing::{scene, seeded};
use crate::text::Font;

#[derive(Debug, PartialEq)]
struct Label<'a> {
    text: &'a str,
    rect: Rect,
    size: f64,
}

fn labels(drawing: &Drawing) -> Vec<Label<'_>> {
    let labels = drawing.shapes.iter().filter_map(|(shape, _)| {
        let Shape::Text { text, at, size } = shape else { return None };
        let rect = Rect::from_centre_size(*at, DVec2::new(Font::default().width(text), 0.8) * size);
        Some(Label { text, rect, size: *size })
    });
    labels.collect()
}

fn has_label(drawing: &Drawing, text: &str) -> bool {
    labels(drawing).iter().any(|label| label.text == text)
}

#[track_caller]
fn assert_legible(drawing: &Drawing, page_size: DVec2) {
    let labels = labels(drawing);
    for (index, Label { text, rect, .. }) in labels.iter().enumerate() {
        assert!(Rect::from_size(page_size).contains_rect(*rect), "{text} is cut off");
        let overlapping = labels[..index].iter().find(|earlier| rect.overlaps(earlier.rect));
        assert_eq!(overlapping, None, "it runs into {text}");
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn text_is_never_cut_off_and_keeps_its_size(
        [width, height] in prop::array::uniform2(55..200u8),
        angle in 0.0..6.3f64,
        distance in 25.0..60.0f64,
        has_fixed_size: bool,
    ) {
        let eye = format!("{},{},-20", 7.0 + distance * angle.cos(), 7.0 + distance * angle.sin());
        let has_panels = angle >= 3.0;
        let scene = scene(&[
            ("size", "15"),
            ("clip", "z=5:"),
            ("eye", &eye),
            ("color", "decision"),
            ("annotate", if has_panels { "axes,legend,sections" } else { "axes,legend,caption" }),
            ("width", &format!("{width}mm")),
            ("height", &format!("{height}mm")),
            ("font_size", if has_fixed_size { "7pt" } else { "auto" }),
        ]);
        let maze = Maze::of(&scene.source).unwrap();
        let view = ViewTransform::of_figure(&scene);
        let mut annotations = Drawing::default();
        Annotations::new(&scene, &maze, &[], 1000, 100.0).draw(&mut annotations, &scene, None, None, &view);
        prop_assert!(["x", "y", "z"].iter().all(|name| has_label(&annotations, name)));

        let selected = scene.apply_named(&[("select", "14,6,5")]).unwrap();
        let mut with_inset = Drawing::default();
        Annotations::default().draw(&mut with_inset, &selected, Some(&maze), None, &ViewTransform::of_figure(&selected));
        if !has_panels {
            assert_legible(&with_inset, view.figure_rect.size());
        }

        let slice = scene.apply_named(&[("at", "z=5:9")]).unwrap();
        let sheet = draw_sections(&slice, &maze, &[]);
        for (drawing, page_size) in [(annotations, view.figure_rect.size()), (sheet, sheet_size(&slice))] {
            assert_legible(&drawing, page_size);
            if !has_fixed_size {
                continue;
            }
            for Label { text, size, .. } in labels(&drawing) {
                let points = size / page_size.x * slice.figure.inches(1.0).x * 72.0;
                let is_tick_number = text.parse::<u32>().is_ok() && points < 6.5;
                let expected = if is_tick_number { 0.88 * 7.0 } else { 7.0 };
                prop_assert!((points - expected).abs() < 0.02, "{text} has {points} points");
            }
        }
    }
}

#[test]
fn an_explanation_and_an_inset_are_legible_at_any_width() {
    for rules in ["paper-3d", "paper-2d", "atari"] {
        for width in ["42mm", "88mm", "120mm", "180mm"] {
            let mut scene = scene(&[("rules", rules), ("width", width), ("font_size", "7pt")]);
            let maze = Maze::of(&scene.source).unwrap();
            for cell in maze.conflicts.set_cells().take(12).chain([[0; 3], [5, 5, 0]]) {
                let page = draw_explanation(&scene, &maze, &Explanation::of(&maze, cell).unwrap());
                assert_legible(&page.drawing, page.size);
                for label in labels(&page.drawing) {
                    assert!((label.size * page.points_per_unit() - 7.0).abs() < 0.01);
                }

                scene.style.select = Some(cell);
                let view = ViewTransform::of_page(&scene);
                let mut inset = Drawing::default();
                draw_inset(&mut inset, &scene, &maze, &view);
                assert_legible(&inset, view.figure_rect.size());
                assert!(has_label(&inset, "x"));
            }
        }
    }
}

#[test]
fn an_inset_has_the_tones_of_the_view_or_is_left_out() {
    let annotations_of = |inset| {
        let scene = scene(&[("size", "15"), ("select", "14,6,1"), ("wall_color", "#ffc080"), ("inset", inset)]);
        let maze = Maze::of(&scene.source).unwrap();
        let mut drawing = Drawing::default();
        Annotations::default().draw(&mut drawing, &scene, Some(&maze), None, &ViewTransform::of_page(&scene));
        drawing
    };
    // Seven of the eleven cells are walls, and each has one top face.
    let walls = annotations_of("on").shapes.into_iter().filter(|(_, paint)| paint.color == Rgb([0xff, 0xc0, 0x80]));
    assert_eq!(walls.count(), 7);
    assert!(annotations_of("off").shapes.is_empty());
}
