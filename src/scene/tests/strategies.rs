//! Proptest strategies for scenes and for the text of settings.

use std::sync::Arc;

use glam::{DVec2, DVec3};
use proptest::prelude::*;
use proptest::{array, collection, option, sample};

use crate::analysis::RouteEnds;
use crate::maze::MazeSource;
use crate::scene::{
    Background, Camera, Cut, Cutaway, Figure, Height, Label, LayerRange, Length, NamedView, Palette, Preset, Rgb,
    Scene, SliceSettings, Style, Thickness, palette,
};
use crate::testing::{any_named, any_recipe};

/// The second name has all that a TOML writer must escape.
const VIEW_NAMES: [&str; 2] = ["plan", "“Bob’s” \"best\" 'one' \\ \u{a0}迷路 # ]]"];

/// A valid scene of a 3D view. Some minor settings are derived from others, to keep the tuples of strategies short.
pub fn any_scene() -> impl Strategy<Value = Scene> {
    let parts = (any_recipe(), any_named(), any_camera(), any_cut(), any_style(), any_figure(), any::<bool>());
    parts.prop_map(|(mut recipe, generator, camera, cut, mut style, figure, wants_repair)| {
        let is_repaired = wants_repair && recipe.rules.stencil().is_paper();
        recipe.repair = is_repaired.then_some(1);
        if camera.preset == Some(Preset::Cell) {
            style.select = Some([0; 3]);
        }
        style.show_repaired = is_repaired;
        style.conflict_contexts = recipe.table().conflict_contexts().take(2).collect();
        let view_count = figure.samples as usize % 3;
        let label = |(index, &text): (usize, &&str)| Label {
            cell: [0; 3],
            text: text.into(),
            offset: (index > 0).then_some(DVec2::new(-style.xray_depth, 2.0)),
        };
        let labels: Vec<_> = VIEW_NAMES[..view_count].iter().enumerate().map(label).collect();
        let view = |&name: &&str| NamedView {
            name: name.into(),
            camera,
            cut,
            settings: [
                is_repaired.then(|| "paths".into()),
                style.passages.then(|| "0.5".into()),
                style.cues.then(|| "0,0,0".into()),
                style.cues.then(|| "true".into()),
                None,
                wants_repair.then(|| name.into()),
            ],
            labels: style.cues.then(|| labels[1..].to_vec()),
            pause: style.cues.then_some(1.5),
            seconds: wants_repair.then_some(style.xray_depth),
        };
        let views = Arc::new(VIEW_NAMES[..view_count].iter().map(view).collect());
        let source = MazeSource::Generated(recipe);
        Scene { source, generator, camera, cut, slices: SliceSettings::default(), style, figure, labels, views }
    })
}

fn any_camera() -> impl Strategy<Value = Camera> {
    let point = || option::of(array::uniform3(-1e4..1e4f64).prop_map(DVec3::from_array));
    let parts = (option::of(any_named()), point(), point(), option::of(1.0..170.0f64), any_named());
    parts.prop_map(|(preset, eye, look_at, fov, projection)| Camera { preset, eye, look_at, fov, projection })
}

fn any_cut() -> impl Strategy<Value = Cut> {
    let range = || option::of(1..200i32).prop_map(|end| LayerRange { start: 0, end });
    let plane = option::of(array::uniform4(-1e3..1e3f64));
    let first_layers = LayerRange { start: 0, end: Some(3) };
    let cutaways = [Cutaway::Corner, Cutaway::Box([first_layers, LayerRange::default(), first_layers])];
    let cutaway = option::weighted(0.2, sample::select(cutaways.to_vec()));
    let parts = ([range(), range(), range()], plane, cutaway, any::<Option<u64>>());
    parts.prop_map(|(clip, plane, cutaway, grown)| Cut { clip, plane, cutaway, grown })
}

fn any_color() -> impl Strategy<Value = Rgb> {
    any::<[u8; 3]>().prop_map(Rgb)
}

fn any_style() -> impl Strategy<Value = Style> {
    let colors = [any_color(), any_color(), any_color()];
    let route = sample::select(vec![None, Some(RouteEnds::Corners), Some(RouteEnds::Cells([[0; 3]; 2]))]);
    let parts = (any_named(), any_named(), 0.1..99.0f64, any::<bool>(), any_named(), colors, route, any_named());
    parts.prop_map(|(show, conflicts, xray_depth, has_selection, color, colors, route, renderer)| {
        let [wall_color, cut_color, conflict_color] = colors;
        Style {
            show,
            thickness: match xray_depth {
                ..10.0 => Thickness::Auto,
                ..30.0 => Thickness::Fixed(xray_depth / 100.0),
                _ => Thickness::WHOLE,
            },
            conflicts,
            xray_depth,
            select: has_selection.then_some([0; 3]),
            isolate: xray_depth > 80.0,
            cursor: xray_depth < 20.0,
            color,
            wall_color: has_selection.then_some(wall_color),
            cut_color,
            conflict_color,
            route,
            renderer,
            cues: xray_depth > 50.0,
            passages: xray_depth < 10.0,
            ..Style::default()
        }
    })
}

fn any_length() -> impl Strategy<Value = Length> {
    prop_oneof![
        (1..4000u64).prop_map(Length::Pixels),
        (1.0..9.0f64, any_named()).prop_map(|(number, unit)| Length::Physical(number, unit))
    ]
}

fn any_figure() -> impl Strategy<Value = Figure> {
    let background =
        prop_oneof![Just(Background::Transparent), Just(Background::DARK), any_color().prop_map(Background::Solid)];
    let parts = (any_length(), option::of(any_length()), 72.0..1200.0f64, 1..=4u32, background, any::<[bool; 5]>());
    parts.prop_map(|(width, height, dpi, samples, background, annotate)| Figure {
        width,
        height: match height {
            Some(height) => Height::Fixed(height),
            None if samples.is_multiple_of(2) => Height::Auto,
            None => Height::Fit,
        },
        dpi,
        samples,
        background,
        annotate,
        palette: if annotate[..4] == [true; 4] && !background.is_dark() { Palette::Grey } else { Palette::Default },
        title: if annotate[2..] == [true; 3] {
            "“迷路” – <b>\"a\"\\ '×' #1\n[second line]".into()
        } else {
            String::new()
        },
        inset: annotate[..3] != [true; 3],
        text_color: annotate[0].then_some(palette::ROUTE),
        ..Figure::default()
    })
}

/// Text made of the pieces that the parsers react to.
pub fn tricky_text() -> impl Strategy<Value = String> {
    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "0", "1", "7", "-", "−", ":", ",", "=", "x", "×", "z", "*", "->", "→", "#", "e999", "nan", "0x", "mm", ".", " ",
        "\"", "{", "}", "[", "]", "\n", "none", "2147483647", "18446744073709551615", "é", "\0", "context", "3d",
        "invariant_1",
    ];
    collection::vec(sample::select(PIECES), 0..12).prop_map(|pieces| pieces.concat())
}
