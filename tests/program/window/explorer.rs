//! The real window, as people use it on X11 and on Wayland.

use super::desktop::{Desktop, PLAIN_VIEW, SCREEN, heading, point, wait_for};

impl Desktop {
    /// Presses F12, and returns the scene of the figure that it saves.
    fn save(&self, name: &str) -> toml::Table {
        self.tool("xdotool", "key F12").unwrap();
        wait_for(name, || self.folder.path(name).exists().then_some(()));
        self.folder.picture(name).scene().parse().unwrap()
    }
}

#[test]
fn the_window_slices_flies_and_saves_a_figure() {
    let desktop = Desktop::x11().open("--size 15 --width 400", &[]);
    desktop.folder.write("entombed-002.png", "someone else's");
    let start = desktop.save("entombed-001.png");

    desktop.act("key 3 Next keydown w sleep 0.4 keyup w");
    let flown = desktop.save("entombed-003.png");
    assert_eq!(flown["cut"]["clip"][0].as_str(), Some("z=8:"));
    let (travel, heading) =
        (point(&flown, "eye") - point(&start, "eye"), point(&start, "look_at") - point(&start, "eye"));
    assert!(travel.length() > 0.3 && travel.normalize().dot(heading.normalize()) > 0.99, "{travel}");
    assert_eq!(desktop.folder.read("entombed-002.png"), b"someone else's");
    desktop.folder.run("render entombed-003.png -o again.png");
    assert!(desktop.folder.read("again.png") == desktop.folder.read("entombed-003.png"));

    desktop.act("key 0 g");
    for step in ["mousemove 550 300", "mousedown 3", "mousemove 600 300", "mousemove 650 300", "mouseup 3"] {
        desktop.act(step);
    }
    let inside = desktop.save("entombed-004.png");
    let [x, y, z] = point(&inside, "eye").floor().to_array();
    assert_eq!(desktop.folder.json(&format!("explain {x},{y},{z} --size 15"))["value"], 0);
    assert!(
        (point(&inside, "look_at") - point(&inside, "eye")).normalize().abs().max_element() < 0.99,
        "it did not turn"
    );
}

#[test]
fn the_window_survives_resizing_and_finishes_its_export_when_closed() {
    for adapter in ["vulkan", "opengl"] {
        let mut desktop = Desktop::x11().open(&format!("--size 9 --width 2400 --adapter {adapter}"), &[]);
        for (width, height) in [(1, 1), (900, 3), (40, 600), (1000, 650)]
            .into_iter()
            .chain((0..40).map(|step| (300 + 17 * step, 650 - 9 * step)))
        {
            desktop.tool("xdotool", &format!("windowsize {} {width} {height}", desktop.window)).unwrap();
        }
        desktop.wait_until_idle();
        desktop.tool("xdotool", "key F12").unwrap();
        wait_for("the export to start", || desktop.folder.names().pop());
        desktop.tool("xdotool", &format!("windowclose {}", desktop.window)).unwrap();
        wait_for("the program to end", || desktop.status());
        assert_eq!(desktop.folder.names(), ["entombed-001.png"]);
        assert_eq!(desktop.folder.picture("entombed-001.png").info.size(), (2400, 1800));
    }
}

#[test]
fn the_window_shows_the_figure_s_pixels_on_x11_and_on_wayland() {
    for (desktop, adapter) in [(Desktop::x11(), "vulkan"), (Desktop::x11(), "opengl"), (Desktop::wayland(), "vulkan")] {
        let desktop = desktop.open(&format!("--size 15 {PLAIN_VIEW} --adapter {adapter}"), &[]);
        desktop.assert_view_is_the_figure();
        desktop.act("key r c");
        desktop.assert_view_is_the_figure();
    }
}

#[test]
fn vulkan_s_validation_layer_finds_nothing() {
    let layer = [
        ("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation"),
        ("VK_LAYER_ENABLES", "VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT"),
        ("VK_LOADER_DEBUG", "layer"),
    ];
    let mut desktop = Desktop::x11().open("--size 15 --width 300 --adapter vulkan --xray-depth 40", &layer);
    for step in ["key 3 c", "key g keydown w sleep 0.3 keyup w", &format!("windowsize {} 900 500", desktop.window)] {
        desktop.act(step);
    }
    desktop.save("entombed-001.png");
    desktop.tool("xdotool", "key ctrl+q").unwrap();
    assert!(wait_for("the program to end", || desktop.status()).success());
    let log = desktop.log();
    assert!(
        log.contains("Insert instance layer \"VK_LAYER_KHRONOS_validation"),
        "scripts/test installs the layer: {log}"
    );
    assert!(!log.contains("Validation Error") && !log.contains("Validation Warning"), "{log}");
}

#[test]
fn a_stale_wayland_display_gives_way_to_x11() {
    Desktop::x11().open(&format!("--size 5 {PLAIN_VIEW}"), &[("WAYLAND_DISPLAY", "gone")]).assert_view_is_the_figure();
}

#[test]
fn a_captured_absolute_pointer_turns_the_view_as_a_right_drag_does() {
    let desktop = Desktop::x11().open("--size 15 --eye 7.5,7.5,7.5 --look-at 0,7.5,7.5", &[]);
    // Unlike xdotool, xte moves the pointer as a tablet does.
    let glide = |columns: &[u32]| {
        for column in columns {
            desktop.command("xte", "").arg(format!("mousemove {column} 300")).status().unwrap();
            desktop.wait_until_idle();
        }
        heading(&desktop.scene())
    };
    let start = glide(&[500]);
    desktop.act("mousedown 3");
    let dragged = glide(&[530, 560]);
    desktop.act("mouseup 3 key f");
    let captured = glide(&[561, 620]);
    let [by_drag, by_capture] = [start.angle_between(dragged), dragged.angle_between(captured)];
    assert!(by_drag > 0.05 && (by_capture / by_drag - 1.0).abs() < 0.05, "{by_drag} against {by_capture}");
    assert!((captured.z - start.z).abs() < 0.01);
}

#[test]
fn on_wayland_the_window_has_a_name_and_a_locked_mouse_acts_at_the_crosshair() {
    let desktop = Desktop::wayland().open("--size 15 --clip z=7: --camera top", &[("WAYLAND_DEBUG", "client")]);
    // The pointer is over the panel when it is locked, and a click there lets the compositor lock it.
    desktop.act(&format!("mousemove 200 {} click 1 key f", SCREEN[1] - 120));
    let log = desktop.log();
    for request in ["set_app_id(\"entombed\")", "set_title(\"entombed – ", ".locked()"] {
        assert!(log.contains(request), "no {request}");
    }
    let before = desktop.scene();
    desktop.act("click 1 click 4");
    let after = desktop.scene();
    assert!(after["style"]["select"].to_string().replace(' ', "").contains("7,7,"), "{after}");
    assert!((point(&after, "eye") - point(&before, "eye")).normalize().dot(heading(&before)) > 0.999);
}

#[test]
fn french_and_colemak_reach_every_command_and_are_told_their_own_keys() {
    // X11's codes of the keys that QWERTY has W, 3 and R on.
    let [forward, three, p_on_colemak] = ["25", "12", "27"];
    let mut first_screens = Vec::new();
    for (layout, new_seed) in [("us", "r"), ("fr", "r"), ("us -variant colemak", p_on_colemak)] {
        let desktop = Desktop::x11();
        // The server takes the layout of whichever keyboard was used last.
        desktop.tool("xdotool", "key shift").and_then(|_| desktop.tool("setxkbmap", layout)).unwrap();
        let desktop = desktop.open("--size 15", &[]);
        let hint = desktop.pixels()[..60 * SCREEN[0]].to_vec();
        assert!(!first_screens.contains(&hint), "{layout} has the hint of another layout");
        first_screens.push(hint);

        let before = desktop.scene();
        desktop.act(&format!("keydown {forward} sleep 0.2 keyup {forward} key {three} bracketright {new_seed}"));
        let after = desktop.scene();
        assert!((point(&after, "eye") - point(&before, "eye")).dot(heading(&before)) > 0.1, "{layout}");
        assert_eq!(after["cut"]["clip"][0].as_str(), Some("z=8:"), "{layout}");
        assert_ne!(after["maze"]["seed"], before["maze"]["seed"], "{layout}");
    }
}

#[test]
fn the_window_glides_keeps_a_view_and_undoes_a_slip() {
    let desktop = Desktop::x11().open(&format!("--size 15 {PLAIN_VIEW}"), &[]);
    desktop.act("key 3 b");
    let first = desktop.scene();
    assert_eq!(first["view"][0]["clip"], first["cut"]["clip"]);

    // The status bar has the eye's place, so it changes with each frame of a glide.
    let eye_text = || desktop.pixels()[(SCREEN[1] * 9 / 10 - 40) * SCREEN[0]..][..400].to_vec();
    let is_gliding = |keys: &str| {
        let mut seen = vec![eye_text()];
        desktop.tool("xdotool", keys).unwrap();
        for _ in 0..60 {
            seen.push(eye_text());
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        seen.dedup();
        seen.len() > 3
    };
    // A busy machine may show too few frames of one.
    wait_for("a glide", || {
        let has_glided = is_gliding("key g");
        desktop.act("key ctrl+z");
        has_glided.then_some(())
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

    // The first view's "Go".
    desktop.act("mousemove 22 135 click 1");
    let back = desktop.scene();
    assert_eq!([&back["camera"], &back["cut"]], [&first["camera"], &first["cut"]]);
}

#[test]
fn the_window_remembers_its_size_panels_and_scene_and_no_damage_there_stops_it() {
    let settings = tempfile::tempdir().unwrap();
    let (home, memory) = ([("XDG_CONFIG_HOME", settings.path().to_str().unwrap())], settings.path().join("entombed"));
    let quit = |mut desktop: Desktop| {
        desktop.tool("xdotool", "key ctrl+q").unwrap();
        assert!(wait_for("the program to end", || desktop.status()).success());
    };
    let desktop = Desktop::x11().open(&format!("--size 7 {PLAIN_VIEW}"), &home);
    desktop.act(&format!("windowsize {} 700 500 key 1 ctrl+b", desktop.window));
    let scene = desktop.scene();
    quit(desktop);
    // A look at the usual maze does not replace it.
    quit(Desktop::x11().open("", &home));

    let desktop = Desktop::x11().open(PLAIN_VIEW, &home);
    assert!(desktop.tool("xdotool", &format!("getwindowgeometry {}", desktop.window)).unwrap().contains("700x500"));
    assert_eq!(desktop.pixels()[200 * SCREEN[0] + 5], [0, 0, 0x5a], "the panels are back");
    // File, and its third entry.
    desktop.act("mousemove 20 12 click 1");
    desktop.act("mousemove 60 85 click 1");
    assert_eq!(desktop.scene(), scene);
    quit(desktop);

    std::fs::write(memory.join("window.toml"), "width = nan\nheight = -3\npanels = 7\nrecent = [1, '']").unwrap();
    std::fs::remove_file(memory.join("last-scene.toml")).unwrap();
    crate::support::Folder::new().run_tool("mkfifo", memory.join("last-scene.toml").to_str().unwrap());
    let not_a_folder = memory.join("window.toml");
    for place in [settings.path(), &not_a_folder] {
        let desktop =
            Desktop::x11().open(&format!("--size 7 {PLAIN_VIEW}"), &[("XDG_CONFIG_HOME", place.to_str().unwrap())]);
        desktop.assert_view_is_the_figure();
        quit(desktop);
    }
}
