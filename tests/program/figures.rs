//! Tests of raster figures and animations, and of the scenes that they carry.

use crate::support::Folder;

/// Flags that turn on many features at once.
const BUSY_SCENE: &str = "--size 15x12x9 --seed 0xBEEF --clip z=2: --plane 1,1,0,22 --conflicts xray \
    --select 5,5,4 --route corners --annotate axes,legend,caption --eye -20,35,-18 --width 400";

#[test]
fn a_figure_is_redrawn_from_itself() {
    let folder = Folder::new();
    for (command, flags) in [
        ("render", BUSY_SCENE),
        ("render", "--size 20 --camera inside --width 300"),
        ("slice", "--at y=1:5 --clip x=3: --width 300"),
        ("slice", "--clip x=0:6,z=0:4 --width 400 --height 300 --background dark"),
    ] {
        folder.run(&format!("{command} {flags} -o fig.png --save-scene fig.toml"));
        for source in ["fig.png", "fig.toml"] {
            folder.run(&format!("{command} {source} -o again.png"));
            assert!(folder.read("fig.png") == folder.read("again.png"), "{flags} from {source}");
        }
        folder.run(&format!("{command} fig.png --wall-color #336699 -o fig.png"));
        assert!(folder.image("fig.png").visible_difference(&folder.image("again.png")) > 0.02);
    }
}

#[test]
fn a_figure_records_its_resolution_and_colour_space() {
    let folder = Folder::new();
    folder.run("render --size 5 --width 88mm --dpi 600 --samples 1 --background transparent -o fig.png");
    let figure = folder.image("fig.png");
    assert_eq!(figure.info.size(), (2079, 1559));
    assert_eq!(figure.info.pixel_dims.unwrap().xppu, 23622);
    assert!(figure.info.srgb.is_some());
    let corner_alpha = figure.pixels().next().unwrap()[3];
    assert_eq!(corner_alpha, 0);
    assert!(figure.scene().contains("renderer = \"auto\""));
    assert!(figure.scene().contains("eye = ["));
}

#[test]
fn a_figure_looks_the_same_at_every_size() {
    const COLUMNS: usize = 40;
    const ROWS: usize = 30;
    let folder = Folder::new();
    let [small, large] = [400, 1600].map(|width| {
        folder.run(&format!("render {BUSY_SCENE} --width {width} -o fig.png"));
        let block_side = width / COLUMNS;
        let mut mean_greens = vec![0.0; COLUMNS * ROWS];
        for (index, pixel) in folder.image("fig.png").pixels().enumerate() {
            let column = index % width / block_side;
            let row = index / width / block_side;
            mean_greens[row * COLUMNS + column] += f64::from(pixel[1]) / (block_side * block_side) as f64;
        }
        mean_greens
    });
    let worst = small.iter().zip(&large).map(|(small, large)| (small - large).abs()).fold(0.0, f64::max);
    assert!(worst < 12.0, "a block differs by {worst} of 255");
}

#[test]
fn animations_move_and_each_numbered_frame_carries_its_own_scene() {
    let folder = Folder::new();
    for motion in ["orbit", "sweep", "grow", "route"] {
        let flags = format!("render --size 9x8x7 --width 120 --animate {motion} --frames 4");
        folder.run(&format!("{flags} -o moving.png"));
        folder.run(&format!("{flags} -o frame-%03d.png"));
        let frames = folder.image("moving.png").frames;
        assert_eq!(frames.len(), 4, "{motion}");
        assert!(frames.windows(2).all(|pair| pair[0] != pair[1]), "{motion}");
        folder.run("render frame-002.png -o still.png");
        assert!(folder.image("frame-002.png").frames[0] == frames[2]);
        assert!(folder.image("still.png").frames[0] == frames[2]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn vulkan_and_opengl_draw_the_same_figure() {
    let folder = Folder::new();
    for renderer in ["cubes", "rays"] {
        for adapter in ["vulkan", "opengl"] {
            folder.run(&format!(
                "render {BUSY_SCENE} --generator gpu --renderer {renderer} --adapter {adapter} -o {adapter}.png"
            ));
        }
        assert!(folder.image("vulkan.png").visible_difference(&folder.image("opengl.png")) < 0.005, "{renderer}");
    }
}

#[test]
fn animations_stay_in_the_frame_and_a_top_view_still_orbits() {
    let folder = Folder::new();
    folder.run("render --size 16 --clip z=12: --width 120 --animate sweep --frames 2 -o sweep%d.png");
    let first = folder.image("sweep0.png");
    for y in [0.0, 0.999] {
        for percent in 0..100 {
            assert_eq!(first.color_at(f64::from(percent) / 100.0, y), [255; 3]);
        }
    }

    folder.run("render --rules paper-2d --size 20 --width 120 -o top.png");
    folder.run("render top.png --animate orbit --frames 3 -o 50%done.png");
    let frames = folder.image("50%done.png").frames;
    assert!(frames[0] != frames[1]);
}

#[test]
fn a_slice_takes_any_wall_colour_and_its_own_shape() {
    let folder = Folder::new();
    folder.run("slice --size 200x2x1 --wall-color #e6e2d8 --width 30000 -o wide.png");
    let wide = folder.image("wide.png");
    assert_eq!(wide.info.size(), (30000, 300));
    assert!(wide.pixels().any(|pixel| pixel == [0xe6, 0xe2, 0xd8]));
}

#[test]
fn a_tiff_has_the_pixels_of_the_png_and_both_keep_their_scene_through_imagemagick() {
    let folder = Folder::new();
    folder.write("scene.toml", "version = 2\n[maze]\nsize = 7\n[[view]]\nname = '迷路 \"one\"'");
    for command in ["render", "render --background transparent", "slice --annotate axes"] {
        let png = "a.png";
        let tiff = "a.TIFF";
        for name in [png, tiff] {
            folder.run(&format!("{command} scene.toml --width 501 --dpi 254 -o {name}"));
        }
        let properties = folder.run_tool("identify", &format!("-format %C,%x,%U {tiff}"));
        assert_eq!(properties, "LZW,254,PixelsPerInch");
        let channels = if command.contains("transparent") { "rgba" } else { "rgb" };
        folder.run_tool("convert", &format!("{tiff} {channels}:raw"));
        assert!(folder.read("raw") == folder.image(png).frames[0], "{command}");

        folder.run_tool("convert", &format!("{png} -trim trimmed.png"));
        for name in [tiff, "trimmed.png"] {
            folder.run(&format!("{} {name} -o again.png", command.split(' ').next().unwrap()));
            assert!(folder.read("again.png") == folder.read(png), "{command} {name}");
        }
    }
    folder.run_tool("convert", "-size 9x9 xc:red other.tif");
    folder.write("cut.tif", &folder.read("a.TIFF")[..900]);
    for (name, cause) in [("other.tif", "holds no scene"), ("cut.tif", "a broken TIFF")] {
        assert!(folder.stderr(&format!("render {name} -o b.png")).contains(cause));
    }
}
