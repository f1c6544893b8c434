//! Tests of settings, scene files and framing.

mod animation;
pub mod strategies;

use glam::{DVec2, DVec3};
use proptest::prelude::*;

use self::strategies::{any_scene, tricky_text};
use super::cut::range_texts;
use super::io::{parse_rule_file, parse_seeds, read_text, rule_file_text};
use super::layout::ViewTransform;
use super::*;
use crate::geometry::Rect;
use crate::maze::{Recipe, Rules};
use crate::named::Named;
use crate::testing::{scene, seeded};

fn to_toml(scene: &Scene) -> String {
    io::to_toml(scene, io::Destination::SceneFile("a.toml".as_ref()))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_scene_survives_saving_and_loading(scene in any_scene()) {
        prop_assert_eq!(io::from_toml(&to_toml(&scene)).unwrap(), scene);
    }

    #[test]
    fn no_text_makes_a_parser_panic(text in tricky_text(), at: prop::sample::Index) {
        for setting in SETTINGS {
            if let Ok(scene) = Scene::default().apply(&[(setting.key, &text)]) {
                prop_assert_eq!(io::from_toml(&to_toml(&scene)).unwrap(), scene);
            }
        }
        let _ = parse_seeds(&text);
        for valid in [to_toml(&Scene::default()), rule_file_text(&Rules::Paper3d.set())] {
            let mut symbols: Vec<char> = valid.chars().collect();
            let at = at.index(symbols.len());
            symbols.splice(at..at, text.chars());
            let mangled = String::from_iter(symbols);
            let _ = io::from_toml(&mangled);
            let _ = parse_rule_file(&mangled);
        }
    }

    #[test]
    fn presets_show_the_whole_clip_region(mut scene in any_scene(), preset in prop::sample::select(&Preset::ALL[..4])) {
        scene.camera.set_preset(Some(preset));
        let view = ViewTransform::of_figure(&scene);
        let viewport = layout::viewport_size(&scene, view.figure_rect.size());
        prop_assume!(view.figure_rect.size().min_element() >= 10.0);
        // A preset frames an isolated cell instead.
        if scene.cut.grown.is_none() && scene.isolated_cell().is_none() {
            for corner in scene.clip_region().corners() {
                let pixel = view.project(corner).unwrap();
                prop_assert!(pixel.cmpge(DVec2::ZERO).all() && pixel.cmple(viewport).all(), "{pixel} in {viewport}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn a_scene_in_ascii_is_the_same_scene(scene in any_scene()) {
        let text = io::to_ascii_toml(&scene, io::Destination::Figure("a.pdf".as_ref()));
        prop_assert!(text.is_ascii());
        prop_assert_eq!(io::from_toml(&text).ok(), io::from_toml(&to_toml(&scene)).ok());
    }
}

#[test]
fn a_column_of_88_mm_at_600_dpi_is_2079_pixels() {
    assert_eq!(layout::figure_pixels(&scene(&[("width", "88mm"), ("dpi", "600")])), [2079, 1559]);
    assert_eq!(layout::figure_pixels(&scene(&[("width", "32768"), ("height", "1in")])), [32768, 300]);
}

#[test]
fn a_change_drops_only_what_no_longer_applies() {
    let clipped = scene(&[
        ("size", "50"),
        ("sides", "open"),
        ("seed", "70000"),
        ("clip", "x=40:,z=2:9"),
        ("eye", "-20,5,3"),
        ("renderer", "rays"),
    ]);
    assert_eq!(range_texts(clipped.apply_named(&[("clip", "z=3")]).unwrap().cut.clip), ["x=40:", "z=3:4"]);
    assert_eq!(clipped.apply_named(&[("size", "50")]).unwrap(), clipped);

    let smaller = clipped.apply_named(&[("size", "20")]).unwrap();
    assert_eq!(smaller.camera, Camera::default());
    assert_eq!(smaller.style.renderer, Renderer::Auto);
    assert_eq!(range_texts(smaller.cut.clip), ["z=2:9"]);
    assert_eq!(
        clipped.apply_named(&[("rules", "atari")]).unwrap().source,
        MazeSource::Generated(Recipe::new(Rules::Atari))
    );
    assert_eq!(clipped.apply_named(&[("rules", "paper-2d")]).unwrap().source.recipe().unwrap().seed, 70000);
}

#[test]
fn an_error_in_a_scene_file_names_the_line_and_the_cause() {
    for (text, expected) in [
        ("version = 5\n[future]\n", "line 1: version 5 is newer"),
        ("[maze]\nsize = 5\nsead = 3\n", "line 3: unknown key 'sead'"),
        ("seed = 3\n", "line 1: unknown key 'seed'; it belongs under [maze]"),
        ("[maze]\nseed = 1\nSeed = 2\n", "line 3: key 'seed' is given twice"),
        ("[[view]]\nname = 'a'\nseed = 3\n", "line 3: unknown key 'seed'; a view has"),
        ("[[view]]\nname = 'a'\n[[view]]\nname = 'a'\n", "line 3: there is already a view called 'a'"),
        ("[[view]]\nname = 'a'\n[[view]]\nclip = 'z=40:'\n", "line 4: clip: z=40: is outside the maze"),
        ("view = 3\n", "line 1: each view is a table"),
        ("[maze]\nseed = 'random'\n", "line 2: a scene names one maze"),
        ("[camera]\nfov = nan\n", "line 2: fov: 'nan' is not a finite number"),
        ("[figure]\nsamples = 9\nannotate = []\n", "line 2: samples: samples must be from 1 to 4"),
        ("[maze]\nrepair = true\nrepair_version = 2\n", "line 3: repair_version: repair version 2 is unknown"),
        (
            "[maze.rules]\ncontext = '2d'\ninvariant_1 = [\n'1**** -> 1',\n'*1*** -> 0']\n",
            "line 5: rules '1**** -> 1' and '*1*** -> 0' of invariant_1 oppose each other in context 11000",
        ),
        (&format!("a = {}", "[".repeat(100_000)), "line 1: "),
    ] {
        let message = io::from_toml(text).unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let text = "# Mächler\n[Maze]\nSize = “8×6×3”\nseed = 0x10\nTOP = 'Wall'\n";
    let expected = scene(&[("size", "8x6x3"), ("seed", "16"), ("top", "wall"), ("cues", "off")]);
    for line_end in ["\n", "\r\n", "\r"] {
        let plain = text.replace('\n', line_end);
        let marked = format!("\u{feff}{plain}");
        let utf16 = |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect();
        let read = |bytes: Vec<u8>| read_text(&bytes[..]).map_err(|error| error.to_string());
        let saved =
            [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into(), plain.clone().into()];
        for bytes in saved {
            assert_eq!(io::from_toml(&read(bytes).unwrap()).unwrap(), expected);
        }
        let refusal = |line| Err(format!("line {line} is not UTF-8 text; save the file as UTF-8"));
        assert_eq!(read([plain.as_bytes(), b"# stray \xe9"].concat()), refusal(6));
        assert_eq!(read(utf16("[maze]", u16::to_le_bytes)), refusal(1));
    }
    assert!(read_text(std::io::repeat(b'#')).unwrap_err().to_string().contains("8 MiB"));
}

#[test]
fn the_presets_match_the_sections() {
    for (preset, right, down) in
        [("top", DVec3::X, DVec3::Y), ("front", DVec3::X, DVec3::Z), ("side", DVec3::Y, DVec3::Z)]
    {
        let view = ViewTransform::of_figure(&scene(&[("camera", preset)]));
        assert!(view.right.abs_diff_eq(right, 1e-9) && view.up.abs_diff_eq(-down, 1e-9), "{preset}");
    }
    assert_eq!(ViewTransform::of_figure(&Scene::default()).forward.signum(), DVec3::new(-1.0, -1.0, 1.0));
}

#[test]
fn a_misspelt_key_is_an_error() {
    assert!(Scene::default().apply_named(&[("sighs", "9")]).unwrap_err().to_string().contains("'sighs'"));
}

#[test]
fn every_scene_is_written_as_version_4_and_version_1_has_no_cues() {
    for cues in ["on", "off"] {
        assert!(to_toml(&scene(&[("cues", cues)])).starts_with("version = 4\n"));
    }
    let has_cues = ["[maze]", "version = 1", "version = 2"].map(|text| io::from_toml(text).unwrap().style.cues);
    assert_eq!(has_cues, [false, false, true]);
}

#[test]
fn a_view_does_not_inherit_the_keys_that_it_leaves_out() {
    let text = "[camera]\nfov = 50\n[cut]\nclip = 'x=3:'\n[[view]]\nname = 'Plan'\ncamera = 'top'\nclip = ['z=6:7']";
    let opened = io::from_toml(text).unwrap();
    let viewed = opened.with_view(opened.view("plan").unwrap());
    let expected = scene(&[("camera", "top"), ("clip", "z=6")]);
    assert_eq!(viewed.camera, expected.camera);
    assert_eq!(viewed.cut, expected.cut);
    assert!(opened.view("side").unwrap_err().to_string().contains("the scene has 'Plan'"));
}

#[test]
fn only_a_wall_colour_that_was_never_chosen_is_automatic() {
    let on_dark =
        |text: &str| io::from_toml(text).unwrap().apply_named(&[("background", "dark")]).unwrap().solid_color();
    assert_eq!(on_dark(&to_toml(&scene(&[("at", "z=3")]))), palette::WALL);
    assert_eq!(on_dark(&to_toml(&scene(&[("at", "z=3"), ("wall_color", "#20242c"), ("cues", "off")]))), palette::INK);
    assert_eq!(on_dark(&to_toml(&scene(&[("show", "paths"), ("cues", "off")]))), palette::PATH);

    assert_eq!(on_dark("version = 1\n[cut]\nat = 'z=3'\n[style]\nwall_color = '#20242c'"), palette::WALL);
    assert_eq!(on_dark("version = 1\n[cut]\nat = 'z=3'\n[style]\nwall_color = '#102030'"), Rgb([16, 32, 48]));
    for more in ["", "wall_color = '#e6e2d8'"] {
        assert_eq!(on_dark(&format!("version = 1\n[style]\nshow = 'paths'\n{more}")), palette::WALL);
    }
}

#[test]
fn a_colour_may_be_short_or_named_and_a_length_in_points() {
    for (text, color) in
        [("#fA0", [255, 170, 0]), ("Black", [0; 3]), ("rebeccapurple", [102, 51, 153]), ("0a9b78", [10, 155, 120])]
    {
        assert_eq!(Rgb::parse(text), Ok(Rgb(color)));
    }
    assert!(["#ff000080", "transparent", "255", "#12345"].iter().all(|text| Rgb::parse(text).is_err()));
    assert_eq!(Length::parse("252 pt").unwrap().inches(300.0), 3.5);
}

#[test]
fn a_fitted_height_leaves_no_wasted_margin() {
    for maze in [("rules", "atari"), ("size", "60x9x4"), ("size", "5x5x40"), ("projection", "orthographic")] {
        let scene =
            layout::resolve_defaults(&scene(&[maze, ("height", "fit"), ("annotate", "caption")]), None).unwrap();
        let view = ViewTransform::of_figure(&scene);
        let corners = scene.clip_region().corners().into_iter().map(|corner| view.project(corner).unwrap());
        let bounds = Rect::bounding(corners).unwrap();
        let viewport = layout::viewport_size(&scene, view.figure_rect.size());
        let margins = [bounds.min, viewport - bounds.max].map(|margin| margin / view.text_size);
        assert!(margins.iter().all(|margin| margin.abs_diff_eq(DVec2::splat(1.1), 0.15)), "{maze:?}: {margins:?}");
    }
}

#[test]
fn a_cutaway_is_the_corner_nearest_the_camera_and_sections_lie_in_its_faces() {
    for (eye, cutaway, layers) in
        [("50,50,-30", "x=10:,y=10:,z=0:10", [9, 9, 10]), ("-9,50,40", "x=0:10,y=10:,z=10:", [10, 9, 9])]
    {
        let scene = scene(&[("size", "20"), ("cutaway", "corner"), ("eye", eye)]);
        let resolved = layout::resolve_defaults(&scene, None).unwrap();
        assert_eq!(resolved.setting_text(Key::Cutaway), cutaway);
        assert_eq!(layout::section_layers(&resolved), layers);
    }
    for (text, cause) in [("x=0:", "the whole maze"), ("x=40:", "outside the maze"), ("edge", "not corner, none, or")] {
        assert!(Scene::default().apply_named(&[("cutaway", text)]).unwrap_err().to_string().contains(cause), "{text}");
    }
}
