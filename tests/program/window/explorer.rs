//! Tests of the real window, as people use it on X11 and on Wayland.

use std::time::Duration;

use super::desktop::{
    Desktop, PLAIN_VIEW, SCREEN_HEIGHT, SCREEN_WIDTH, VIEW_BACKGROUND, WINDOW_HEIGHT, eye, find_view, heading,
    wait_until,
};
use crate::support::Folder;

#[test]
fn the_window_cuts_flies_and_saves_a_figure() {
    let desktop = Desktop::x11().open("--size 15 --width 400", &[]);
    desktop.folder.write("entombed-002.png", "someone else's");
    let start = desktop.save_figure("entombed-001.png");

    desktop.act("key 3 Next keydown w sleep 0.4 keyup w");
    let flown = desktop.save_figure("entombed-003.png");
    assert_eq!(flown["cut"]["clip"][0].as_str(), Some("z=8:"));
    let travel = eye(&flown) - eye(&start);
    assert!(travel.length() > 0.3, "{travel}");
    assert!(travel.normalize().dot(heading(&start)) > 0.99, "{travel}");
    assert_eq!(desktop.folder.read("entombed-002.png"), b"someone else's");
    desktop.folder.run("render entombed-003.png -o again.png");
    assert!(desktop.folder.read("again.png") == desktop.folder.read("entombed-003.png"));

    desktop.act("key 0 g");
    for step in ["mousemove 550 300", "mousedown 3", "mousemove 600 300", "mousemove 650 300", "mouseup 3"] {
        desktop.act(step);
    }
    let inside = desktop.save_figure("entombed-004.png");
    let [x, y, z] = eye(&inside).floor().to_array();
    assert_eq!(desktop.folder.json(&format!("explain {x},{y},{z} --size 15"))["value"], 0);
    assert!(heading(&inside).abs().max_element() < 0.99, "it did not turn");
}

#[test]
fn the_window_survives_resizing_and_finishes_its_export_when_closed() {
    for adapter in ["vulkan", "opengl"] {
        let mut desktop = Desktop::x11().open(&format!("--size 9 --width 2400 --adapter {adapter}"), &[]);
        let extreme_sizes = [(1, 1), (900, 3), (40, 600), (1000, 650)];
        let dragged_sizes = (0..40).map(|step| (300 + 17 * step, 650 - 9 * step));
        for (width, height) in extreme_sizes.into_iter().chain(dragged_sizes) {
            desktop.send(&format!("windowsize {} {width} {height}", desktop.window));
        }
        desktop.wait_until_idle();
        desktop.send("key F12");
        wait_until("the export to start", || !desktop.folder.names().is_empty());
        desktop.send(&format!("windowclose {}", desktop.window));
        desktop.wait_for_exit();
        assert_eq!(desktop.folder.names(), ["entombed-001.png"]);
        assert_eq!(desktop.folder.image("entombed-001.png").info.size(), (2400, 1800));
    }
}

#[test]
fn the_window_shows_the_pixels_of_the_figure_on_x11_and_on_wayland() {
    for (desktop, adapter) in [
        (Desktop::x11(), "vulkan"),
        (Desktop::x11(), "opengl"),
        (Desktop::x11(), "cpu"),
        (Desktop::wayland(), "vulkan"),
    ] {
        let desktop = desktop.open(&format!("--size 15 {PLAIN_VIEW} --adapter {adapter}"), &[]);
        desktop.assert_view_is_the_figure();
        desktop.act("key r c");
        desktop.assert_view_is_the_figure();
    }
}

#[test]
fn the_clipboard_and_a_screenshot_hold_the_view_without_its_controls() {
    let desktop = Desktop::x11().open(&format!("--size 15 {PLAIN_VIEW}"), &[]);
    desktop.act("key c");
    let view = find_view(&desktop.pixels()).unwrap();
    // The second time, one section fills the window in place of the 3D view.
    for (keys, number) in [("c c", 1), ("v v", 2)] {
        desktop.act(&format!("key {keys}"));
        desktop.act("key ctrl+c");
        let pasted = desktop.command("xclip", "-selection clipboard -target image/png -out").output().unwrap();
        desktop.folder.write("pasted.png", pasted.stdout);
        let screen = desktop.pixels();
        desktop.act("key shift+F12");
        for name in ["pasted.png", &format!("entombed-screenshot-00{number}.png")] {
            let image = desktop.folder.image(name);
            let (width, height) = image.info.size();
            assert_eq!(width as usize > view.width, number == 2, "{name}");
            // The picture lacks the panels' borders, and the buttons, which are few of its pixels.
            assert_eq!(height as usize, view.height - 2);
            let is_as_shown =
                |x: usize, y: usize| image.pixel(x, y) == screen[(view.top + 1 + y) * SCREEN_WIDTH + view.left + 1 + x];
            let changed =
                (0..height as usize).flat_map(|y| (0..width as usize).filter(move |&x| !is_as_shown(x, y))).count();
            assert!((1..(width * height / 10) as usize).contains(&changed), "{name}: {changed}");
        }
    }
}

#[test]
fn the_window_remembers_its_zoom_and_solid_walls() {
    let config_home = tempfile::tempdir().unwrap();
    let variables = [("XDG_CONFIG_HOME", config_home.path().to_str().unwrap())];
    let path = config_home.path().join("entombed/window.toml");
    std::fs::create_dir(path.parent().unwrap()).unwrap();
    std::fs::write(&path, "solid_walls = true").unwrap();
    for zoom in [1.1, 1.2] {
        let mut desktop = Desktop::x11().open("--size 5", &variables);
        desktop.act("key ctrl+plus");
        desktop.quit();
        let saved: toml::Table = std::fs::read_to_string(&path).unwrap().parse().unwrap();
        assert_eq!((saved["zoom"].as_float(), saved["solid_walls"].as_bool()), (Some(zoom), Some(true)));
    }
}

#[test]
fn the_vulkan_validation_layer_finds_nothing() {
    let layer = [
        ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
        ("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"),
        ("VK_LOADER_DEBUG", "layer"),
    ];
    let mut desktop = Desktop::x11().open("--size 15 --width 300 --adapter vulkan --xray-depth 40", &layer);
    for step in ["key 3 c", "key g keydown w sleep 0.3 keyup w", &format!("windowsize {} 900 500", desktop.window)] {
        desktop.act(step);
    }
    desktop.save_figure("entombed-001.png");
    desktop.quit();
    let log = desktop.log();
    assert!(
        log.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation"),
        "scripts/test installs the layer: {log}"
    );
    assert!(!log.contains("Validation Error") && !log.contains("Validation Warning"), "{log}");
}

#[test]
fn a_stale_wayland_display_falls_back_to_x11() {
    Desktop::x11().open(&format!("--size 5 {PLAIN_VIEW}"), &[("WAYLAND_DISPLAY", "gone")]).assert_view_is_the_figure();
}

#[test]
fn a_captured_absolute_pointer_turns_the_view_as_a_right_drag_does() {
    let desktop = Desktop::x11().open("--size 15 --eye 7.5,7.5,7.5 --look-at 0,7.5,7.5", &[]);
    // Unlike xdotool, xte moves the pointer as a tablet does.
    let heading_after_moving_to = |columns: &[u32]| {
        for column in columns {
            desktop.command("xte", "").arg(format!("mousemove {column} 300")).status().unwrap();
            desktop.wait_until_idle();
        }
        heading(&desktop.scene())
    };
    let start = heading_after_moving_to(&[500]);
    desktop.act("mousedown 3");
    let dragged = heading_after_moving_to(&[530, 560]);
    desktop.act("mouseup 3 key f");
    let captured = heading_after_moving_to(&[561, 620]);
    let by_drag = start.angle_between(dragged);
    let by_capture = dragged.angle_between(captured);
    assert!(by_drag > 0.05 && (by_capture / by_drag - 1.0).abs() < 0.05, "{by_drag} against {by_capture}");
    assert!((captured.z - start.z).abs() < 0.01);
}

#[test]
fn on_wayland_the_window_has_a_name_and_a_locked_mouse_acts_at_the_crosshair() {
    let desktop = Desktop::wayland().open("--size 15 --clip z=7: --camera top", &[("WAYLAND_DEBUG", "client")]);
    // The pointer is over the panel when it is locked, and a click there lets the compositor lock it.
    desktop.act(&format!("mousemove 200 {} click 1 key f", SCREEN_HEIGHT - 120));
    let log = desktop.log();
    for request in ["set_app_id(\"entombed\")", "set_title(\"entombed – ", ".locked()"] {
        assert!(log.contains(request), "no {request}");
    }
    let before = desktop.scene();
    desktop.act("click 1 click 4");
    let after = desktop.scene();
    assert!(after["style"]["select"].to_string().replace(' ', "").contains("7,7,"), "{after}");
    assert!((eye(&after) - eye(&before)).normalize().dot(heading(&before)) > 0.999);
}

#[test]
fn french_and_colemak_reach_every_command_and_are_shown_their_own_keys() {
    // These are X11's codes of the keys that QWERTY has W, 3 and R on.
    let w_key = "25";
    let three_key = "12";
    let r_key = "27";
    let mut hints = Vec::new();
    for (layout, new_seed_key) in [("us", "r"), ("fr", "r"), ("us -variant colemak", r_key)] {
        let desktop = Desktop::x11();
        // The server takes the layout of whichever keyboard was used last.
        desktop.send("key shift");
        desktop.tool("setxkbmap", layout).unwrap();
        let desktop = desktop.open("--size 15", &[]);
        let hint = desktop.pixels()[..100 * SCREEN_WIDTH].to_vec();
        assert!(!hints.contains(&hint), "{layout} has the hint of another layout");
        hints.push(hint);

        let before = desktop.scene();
        desktop.act(&format!("keydown {w_key} sleep 0.2 keyup {w_key} key {three_key} bracketright {new_seed_key}"));
        let after = desktop.scene();
        assert!((eye(&after) - eye(&before)).dot(heading(&before)) > 0.1, "{layout}");
        assert_eq!(after["cut"]["clip"][0].as_str(), Some("z=8:"), "{layout}");
        assert_ne!(after["maze"]["seed"], before["maze"]["seed"], "{layout}");
    }
}

/// Sends xdotool commands, and returns whether the camera then moves through several positions.
fn starts_camera_transition(desktop: &Desktop, commands: &str) -> bool {
    // The status bar shows the camera's position, so it changes with each frame of a transition.
    let position_text = || desktop.pixels()[(WINDOW_HEIGHT - 14) * SCREEN_WIDTH..][..400].to_vec();
    let mut seen = vec![position_text()];
    desktop.send(commands);
    for _ in 0..60 {
        seen.push(position_text());
        std::thread::sleep(Duration::from_millis(10));
    }
    seen.dedup();
    seen.len() > 3
}

#[test]
fn the_window_animates_the_camera_stores_a_view_and_undoes_changes() {
    let desktop = Desktop::x11().open(&format!("--size 15 {PLAIN_VIEW}"), &[]);
    desktop.act("key 3 b");
    let first = desktop.scene();
    assert_eq!(first["view"][0]["clip"], first["cut"]["clip"]);

    // A busy machine may show too few frames of one transition, so this tries again.
    wait_until("a camera transition", || {
        let was_animated = starts_camera_transition(&desktop, "key g");
        desktop.act("key ctrl+z");
        was_animated
    });
    assert_eq!(desktop.scene(), first);

    for step in ["key 0 g", "keydown w sleep 0.3 keyup w", "key r"] {
        desktop.act(step);
    }
    let last = desktop.scene();
    desktop.act("key ctrl+z ctrl+z ctrl+z ctrl+z");
    desktop.assert_view_is_the_figure();
    assert_eq!(desktop.scene(), first);
    desktop.act("key ctrl+y ctrl+y ctrl+y ctrl+shift+z");
    assert_eq!(desktop.scene(), last);

    // Click the Record tab, and then the first view's thumbnail.
    desktop.act("mousemove 226 55 click 1");
    desktop.act("mousemove 50 150 click 1");
    let back = desktop.scene();
    assert_eq!(back["camera"], first["camera"]);
    assert_eq!(back["cut"], first["cut"]);
}

#[test]
fn the_window_remembers_its_size_panels_and_scene_and_survives_damaged_preferences() {
    let config_home = tempfile::tempdir().unwrap();
    let variables = [("XDG_CONFIG_HOME", config_home.path().to_str().unwrap())];
    let mut desktop = Desktop::x11().open(&format!("--size 7 {PLAIN_VIEW}"), &variables);
    desktop.act(&format!("windowsize {} 700 500 key 1 ctrl+b", desktop.window));
    let scene = desktop.scene();
    desktop.quit();
    // A look at the default maze does not replace the remembered scene.
    Desktop::x11().open("", &variables).quit();

    let mut desktop = Desktop::x11().open(PLAIN_VIEW, &variables);
    let geometry = desktop.tool("xdotool", &format!("getwindowgeometry {}", desktop.window)).unwrap();
    assert!(geometry.contains("700x500"));
    assert_eq!(desktop.pixels()[200 * SCREEN_WIDTH + 5], VIEW_BACKGROUND, "the panels are back");
    // Open the File menu, its third entry, and the first scene in that.
    for position in ["20 12", "60 107", "330 107"] {
        desktop.act(&format!("mousemove {position} click 1"));
    }
    assert_eq!(desktop.scene(), scene);
    desktop.quit();

    let preferences = config_home.path().join("entombed/window.toml");
    let last_scene = config_home.path().join("entombed/last-scene.toml");
    std::fs::write(&preferences, "width = nan\nheight = -3\npanels = 7\nrecent = [1, '']").unwrap();
    Folder::new().run_tool("mkfifo", last_scene.to_str().unwrap());
    let not_a_folder = preferences.as_path();
    for damaged_home in [config_home.path(), not_a_folder] {
        let variables = [("XDG_CONFIG_HOME", damaged_home.to_str().unwrap())];
        let mut desktop = Desktop::x11().open(&format!("--size 7 {PLAIN_VIEW}"), &variables);
        desktop.assert_view_is_the_figure();
        desktop.quit();
    }
}

#[test]
fn work_is_saved_when_a_signal_ends_the_window() {
    let config_home = tempfile::tempdir().unwrap();
    let mut desktop = Desktop::x11().open("--size 7", &[("XDG_CONFIG_HOME", config_home.path().to_str().unwrap())]);
    desktop.act("key b");
    // A move of the camera waits for two seconds before it is saved.
    desktop.act("keydown w sleep 0.1 keyup w");
    let scene = desktop.scene();
    desktop.signal_explorer("TERM");
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&desktop.wait_for_exit()), Some(15));

    let paths = config_home.path().join("entombed").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths.filter(|path| !path.ends_with("window.toml")).collect();
    assert_eq!(paths.len(), 1, "{paths:?}");
    let saved: toml::Table = std::fs::read_to_string(&paths[0]).unwrap().parse().unwrap();
    assert_eq!(saved["view"], scene["view"]);
    assert!(eye(&saved).distance(eye(&scene)) < 1e-3);
    assert_eq!(saved["style"]["renderer"].as_str(), Some("auto"));
}

#[test]
fn on_wayland_each_draft_is_shown_none_is_drawn_while_hidden_and_the_refresh_rate_is_learnt() {
    let desktop = Desktop::wayland().open("--size 9 --adapter cpu", &[("RUST_LOG", "entombed=debug")]);
    let count = |text| desktop.log().matches(text).count();
    desktop.send("keydown a");
    wait_until("some frames", || count("shown in") > 30);
    assert!(count("draft at") <= count("shown in") + 3, "{}", desktop.log());
    wait_until("the refresh rate", || count("the monitor refreshes at") == 1);

    // A compositor that is stopped sends no frame callbacks, as for a hidden window.
    desktop.signal_compositor("STOP");
    let frames = count("frame of");
    let drafts = count("draft at");
    wait_until("the flight to go on", || count("frame of") > frames + 15);
    assert!(count("draft at") <= drafts + 4, "{}", desktop.log());
    desktop.signal_compositor("CONT");
    wait_until("more drafts", || count("draft at") > drafts + 15);
    desktop.act("keyup a");
}
