//! The real window on an X server of its own, or on a Wayland compositor within that, driven by xdotool.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, PROGRAM};

pub const SCREEN: [usize; 2] = [1100, 700];
/// Flags that make the 3D view easy to find among the panels.
pub const PLAIN_VIEW: &str = "--background #00005a --samples 1";
const BACKGROUND: [u8; 3] = [0, 0, 0x5a];

/// A process that ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Asks until there is an answer. Only a hang takes as long as this allows.
#[track_caller]
pub fn wait_for<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

pub struct Desktop {
    explorer: Option<Running>,
    compositor: Option<Running>,
    _server: Running,
    display: String,
    /// Has the screen's pixels, the compositor's socket, and what the explorer writes to its streams.
    runtime: tempfile::TempDir,
    pub window: String,
    pub folder: Folder,
}

impl Desktop {
    pub fn x11() -> Self {
        let (folder, runtime, [width, height]) = (Folder::new(), tempfile::tempdir().unwrap(), SCREEN);
        let flags = format!("-displayfd 1 -screen 0 {width}x{height}x24 -nolisten tcp -noreset -nocursor -fbdir");
        let server =
            folder.command("Xvfb", &flags).arg(runtime.path()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Running(server.expect("scripts/test installs Xvfb"));
        let display = format!(":{}", BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap());
        Self { explorer: None, compositor: None, _server: server, display, runtime, window: String::new(), folder }
    }

    pub fn wayland() -> Self {
        let (mut desktop, [width, height]) = (Self::x11(), SCREEN);
        let flags = "--backend=x11-backend.so --shell=kiosk-shell.so --use-pixman --no-config --socket=test";
        let mut weston = desktop.command("weston", &format!("{flags} --width={width} --height={height}"));
        desktop.compositor = Some(Running(weston.stderr(Stdio::null()).spawn().expect("scripts/test installs weston")));
        wait_for("the compositor", || desktop.runtime.path().join("test").exists().then_some(()));
        desktop
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = self.folder.command(program, arguments);
        command
            .env("DISPLAY", &self.display)
            .env("XDG_RUNTIME_DIR", self.runtime.path())
            .env("XDG_CONFIG_HOME", self.runtime.path());
        command
    }

    /// Starts the explorer, which may then fail.
    pub fn start(&mut self, flags: &str, variables: &[(&str, &str)]) {
        let (mut command, log) = (self.command(PROGRAM, flags), File::create(self.runtime.path().join("log")).unwrap());
        if self.compositor.is_some() {
            command.env_remove("DISPLAY").env("WAYLAND_DISPLAY", "test");
        }
        command.envs(variables.iter().copied()).stdout(log.try_clone().unwrap()).stderr(log);
        self.explorer = Some(Running(command.spawn().unwrap()));
    }

    /// Starts the explorer, and waits until its window is at rest.
    pub fn open(mut self, flags: &str, variables: &[(&str, &str)]) -> Self {
        self.start(flags, variables);
        let title = if self.compositor.is_some() { "--class Weston" } else { "--name ^entombed.*seed" };
        self.window = wait_for("the window", || {
            assert!(self.status().is_none(), "{}", self.log());
            self.tool("xdotool", &format!("search --onlyvisible {title}"))
        });
        // There is no window manager to give it the focus.
        self.act(&format!("windowfocus --sync {}", self.window));
        self
    }

    /// `None` while the explorer runs.
    pub fn status(&mut self) -> Option<ExitStatus> {
        self.explorer.as_mut().unwrap().0.try_wait().unwrap()
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.runtime.path().join("log")).unwrap()
    }

    pub fn tool(&self, program: &str, arguments: &str) -> Option<String> {
        let output = self.command(program, arguments).output().expect("scripts/test installs the tools");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_string())
    }

    /// Returns once the explorer uses no processor time at all, which a window that kept drawing would never do.
    pub fn wait_until_idle(&self) {
        let threads = format!("/proc/{}/task", self.explorer.as_ref().unwrap().0.id());
        // The state and the ticks of each thread. One that waits for a busy processor has the state R.
        let work = || {
            let statuses = std::fs::read_dir(&threads)
                .unwrap()
                .flatten()
                .flat_map(|thread| std::fs::read_to_string(thread.path().join("stat")));
            let fields = |status: String| {
                let fields: Vec<_> = status.rsplit_once(')').unwrap().1.split_whitespace().collect();
                [0, 11, 12].map(|index| fields[index].to_string())
            };
            statuses.map(fields).collect::<Vec<_>>()
        };
        wait_for("an idle window", || {
            let before = work();
            std::thread::sleep(Duration::from_millis(500));
            (work() == before && before.iter().all(|[state, ..]| state == "S" || state == "Z")).then_some(())
        });
    }

    pub fn act(&self, arguments: &str) {
        self.tool("xdotool", arguments).unwrap();
        self.wait_until_idle();
    }

    /// Presses Ctrl+S, and returns the scene that it saves.
    pub fn scene(&self) -> toml::Table {
        self.tool("xdotool", "key ctrl+s").unwrap();
        let name = "entombed-001.toml";
        let text =
            wait_for(name, || std::fs::read_to_string(self.folder.path(name)).ok().filter(|text| !text.is_empty()));
        std::fs::rename(self.folder.path(name), self.folder.path("scene.toml")).unwrap();
        text.parse().unwrap()
    }

    /// The screen's pixels, row by row.
    pub fn pixels(&self) -> Vec<[u8; 3]> {
        // The file ends with them.
        let file = std::fs::read(self.runtime.path().join("Xvfb_screen0")).unwrap();
        file[file.len() - 4 * SCREEN[0] * SCREEN[1]..]
            .as_chunks()
            .0
            .iter()
            .map(|&[blue, green, red, _]| [red, green, blue])
            .collect()
    }

    /// Waits until the 3D view of a window opened with [`PLAIN_VIEW`] has what `render` draws of its scene.
    pub fn assert_view_is_the_figure(&self) {
        self.scene();
        wait_for("the figure in the 3D view", || {
            let screen = self.pixels();
            let places = || (0..screen.len()).filter(|&index| screen[index] == BACKGROUND);
            let [[left, top], [right, bottom]] =
                [places().next()?, places().next_back()?].map(|index| [index % SCREEN[0], index / SCREEN[0]]);
            let [width, height] = [right.checked_sub(left)? + 1, bottom + 1 - top];
            // The view is the middle of a figure of its own height.
            let margin = (height * 4 / 3).saturating_sub(width) / 2;
            self.folder.run(&format!("render scene.toml --width {} --height {height} -o view.png", width + 2 * margin));
            let figure = self.folder.picture("view.png");
            let figure: Vec<_> = figure.pixels().collect();
            let pairs = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
            let pairs = pairs.map(|(x, y)| {
                (screen[(top + y) * SCREEN[0] + left + x], figure[y * (width + 2 * margin) + margin + x])
            });
            assert!(pairs.clone().filter(|(_, drawn)| drawn[..3] != BACKGROUND).count() > width * height / 10);
            // The window adds a tripod.
            let differing = pairs.filter(|(seen, drawn)| seen.iter().zip(*drawn).any(|(a, b)| a.abs_diff(*b) > 8));
            (differing.count() < width * height / 100).then_some(())
        });
    }
}

pub fn point(scene: &toml::Table, key: &str) -> glam::DVec3 {
    glam::DVec3::from_array([0, 1, 2].map(|axis| scene["camera"][key][axis].as_float().unwrap()))
}

pub fn heading(scene: &toml::Table) -> glam::DVec3 {
    (point(scene, "look_at") - point(scene, "eye")).normalize()
}
