//! The real window, on an X server of its own, driven by xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, PROGRAM};

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

struct Desktop {
    explorer: Running,
    _server: Running,
    display: String,
    window: String,
    folder: Folder,
}

/// Asks until there is an answer. Only a hang takes as long as this allows.
#[track_caller]
fn wait_for<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

impl Desktop {
    fn open(flags: &str) -> Self {
        let folder = Folder::new();
        let mut server = folder.command("Xvfb", "-displayfd 1 -screen 0 1100x700x24 -nolisten tcp -noreset");
        let mut server =
            Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("scripts/test installs Xvfb"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        let explorer = Running(folder.command(PROGRAM, flags).env("DISPLAY", &display).spawn().unwrap());
        let mut desktop = Self { explorer, _server: server, display, window: String::new(), folder };
        desktop.window = wait_for("the window", || desktop.xdotool("search --onlyvisible --name ^entombed.*seed"));
        // There is no window manager to give it the focus.
        desktop.xdotool(&format!("windowfocus --sync {}", desktop.window));
        desktop.wait_until_idle();
        desktop
    }

    fn xdotool(&self, arguments: &str) -> Option<String> {
        let output = self
            .folder
            .command("xdotool", arguments)
            .env("DISPLAY", &self.display)
            .output()
            .expect("scripts/test installs xdotool");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_string())
    }

    /// Returns once the explorer uses no processor time at all, which a window that kept drawing would never do.
    fn wait_until_idle(&self) {
        let ticks = || {
            let status = std::fs::read_to_string(format!("/proc/{}/stat", self.explorer.0.id())).unwrap();
            status.split_whitespace().skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
        };
        wait_for("an idle window", || {
            let before = ticks();
            std::thread::sleep(Duration::from_millis(600));
            (ticks() == before).then_some(())
        });
    }

    fn act(&self, arguments: &str) {
        self.xdotool(arguments).unwrap();
        self.wait_until_idle();
    }

    /// Presses F12, and returns the scene of the figure that it saves.
    fn save(&self, name: &str) -> toml::Table {
        self.xdotool("key F12").unwrap();
        wait_for(name, || self.folder.path(name).exists().then_some(()));
        self.folder.picture(name).scene().parse().unwrap()
    }
}

fn point(scene: &toml::Table, key: &str) -> glam::DVec3 {
    glam::DVec3::from_array([0, 1, 2].map(|axis| scene["camera"][key][axis].as_float().unwrap()))
}

#[test]
fn the_window_slices_flies_and_saves_a_figure() {
    let desktop = Desktop::open("--size 15 --width 400");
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
        let mut desktop = Desktop::open(&format!("--size 9 --width 2400 --adapter {adapter}"));
        for (width, height) in [(1, 1), (900, 3), (40, 600), (1000, 650)]
            .into_iter()
            .chain((0..40).map(|step| (300 + 17 * step, 650 - 9 * step)))
        {
            desktop.xdotool(&format!("windowsize {} {width} {height}", desktop.window)).unwrap();
        }
        desktop.wait_until_idle();
        desktop.xdotool("key F12").unwrap();
        wait_for("the export to start", || desktop.folder.names().pop());
        desktop.xdotool(&format!("windowclose {}", desktop.window)).unwrap();
        wait_for("the program to end", || desktop.explorer.0.try_wait().unwrap());
        assert_eq!(desktop.folder.names(), ["entombed-001.png"]);
        assert_eq!(desktop.folder.picture("entombed-001.png").info.size(), (2400, 1800));
    }
}
