//! A private desktop for the real window: an X server, with or without a Wayland compositor on it, driven by xdotool.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use glam::DVec3;

use crate::image::{VISIBLE_CHANNEL_ERROR, pixels_differ};
use crate::support::{Folder, PROGRAM};

pub const SCREEN_WIDTH: usize = 1100;
pub const SCREEN_HEIGHT: usize = 700;
/// The window opens at nine tenths of the screen's height.
pub const WINDOW_HEIGHT: usize = SCREEN_HEIGHT * 9 / 10;
/// Flags that make the 3D view easy to find among the panels.
pub const PLAIN_VIEW: &str = "--background #00005a --samples 1";
/// The background that [`PLAIN_VIEW`] sets.
pub const VIEW_BACKGROUND: [u8; 3] = [0, 0, 0x5a];
/// The key covers this much of the 3D view at its bottom right, and the compass this much at its bottom left.
const KEY_SIZE: [usize; 2] = [248, 121];
const COMPASS_SIZE: [usize; 2] = [82, 82];
/// Only a hang takes this long.
const TIMEOUT: Duration = Duration::from_secs(120);

/// A process that ends with the test.
struct KillOnDrop(Child);

impl Drop for KillOnDrop {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Polls until there is a value, and returns it.
#[track_caller]
pub fn wait_for<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = poll() {
            return value;
        }
        assert!(start.elapsed() < TIMEOUT, "timed out waiting for {what}");
        std::thread::sleep(Duration::from_millis(50));
    }
}

/// Polls until the condition holds.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    wait_for(what, || condition().then_some(()));
}

/// The fields are dropped in order, so each process ends before the one that it runs on.
pub struct Desktop {
    explorer: Option<KillOnDrop>,
    compositor: Option<KillOnDrop>,
    _server: KillOnDrop,
    display: String,
    /// The folder of the screen's framebuffer, the compositor's socket and the explorer's log.
    runtime: tempfile::TempDir,
    /// The X11 id of the window.
    pub window: String,
    pub folder: Folder,
}

impl Desktop {
    pub fn x11() -> Self {
        let folder = Folder::new();
        let runtime = tempfile::tempdir().unwrap();
        let flags =
            format!("-displayfd 1 -screen 0 {SCREEN_WIDTH}x{SCREEN_HEIGHT}x24 -nolisten tcp -noreset -nocursor");
        let mut xvfb = folder.command("Xvfb", &flags);
        xvfb.arg("-fbdir").arg(runtime.path()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = KillOnDrop(xvfb.spawn().expect("scripts/test installs Xvfb"));
        // The server prints the number of its display once it is ready.
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let display = format!(":{number}");
        Self { explorer: None, compositor: None, _server: server, display, runtime, window: String::new(), folder }
    }

    pub fn wayland() -> Self {
        let mut desktop = Self::x11();
        let flags = "--backend=x11-backend.so --shell=kiosk-shell.so --use-pixman --no-config --socket=test";
        let mut weston = desktop.command("weston", &format!("{flags} --width={SCREEN_WIDTH} --height={SCREEN_HEIGHT}"));
        desktop.compositor =
            Some(KillOnDrop(weston.stderr(Stdio::null()).spawn().expect("scripts/test installs weston")));
        wait_until("the compositor", || desktop.runtime.path().join("test").exists());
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
        let mut command = self.command(PROGRAM, flags);
        let log = File::create(self.runtime.path().join("log")).unwrap();
        if self.compositor.is_some() {
            command.env_remove("DISPLAY").env("WAYLAND_DISPLAY", "test");
        }
        command.envs(variables.iter().copied()).stdout(log.try_clone().unwrap()).stderr(log);
        self.explorer = Some(KillOnDrop(command.spawn().unwrap()));
    }

    /// Starts the explorer, and waits until its window is idle.
    pub fn open(mut self, flags: &str, variables: &[(&str, &str)]) -> Self {
        self.start(flags, variables);
        let criteria = if self.compositor.is_some() { "--class Weston" } else { "--name ^entombed.*seed" };
        self.window = wait_for("the window", || {
            assert!(self.status().is_none(), "{}", self.log());
            self.tool("xdotool", &format!("search --onlyvisible {criteria}"))
        });
        // There is no window manager to give it the focus.
        self.act(&format!("windowfocus --sync {}", self.window));
        self
    }

    /// Sends a signal, such as `STOP`, to the Wayland compositor.
    pub fn signal_compositor(&self, signal: &str) {
        self.signal(self.compositor.as_ref().unwrap(), signal);
    }

    pub fn signal_explorer(&self, signal: &str) {
        self.signal(self.explorer.as_ref().unwrap(), signal);
    }

    fn signal(&self, process: &KillOnDrop, signal: &str) {
        let process_id = process.0.id();
        let mut kill = self.command("sh", "-c");
        assert!(kill.arg(format!("kill -{signal} {process_id}")).status().unwrap().success());
    }

    /// The explorer's exit status, or `None` while it runs.
    pub fn status(&mut self) -> Option<ExitStatus> {
        self.explorer.as_mut().unwrap().0.try_wait().unwrap()
    }

    pub fn wait_for_exit(&mut self) -> ExitStatus {
        wait_for("the program to end", || self.status())
    }

    /// Presses Ctrl+Q, and checks that the explorer exits cleanly.
    pub fn quit(&mut self) {
        self.send("key ctrl+q");
        assert!(self.wait_for_exit().success());
    }

    /// The explorer's standard output and standard error so far.
    pub fn log(&self) -> String {
        std::fs::read_to_string(self.runtime.path().join("log")).unwrap()
    }

    /// Runs a program on this desktop, and returns its output if it succeeds.
    pub fn tool(&self, program: &str, arguments: &str) -> Option<String> {
        let output = self.command(program, arguments).output().expect("scripts/test installs the tools");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_string())
    }

    /// Returns once the explorer uses no processor time at all, which a window that kept drawing would never do.
    pub fn wait_until_idle(&self) {
        let process_id = self.explorer.as_ref().unwrap().0.id();
        wait_until("an idle window", || {
            let before = ThreadStatus::of_process(process_id);
            std::thread::sleep(Duration::from_millis(500));
            ThreadStatus::of_process(process_id) == before && before.iter().all(ThreadStatus::is_idle)
        });
    }

    /// Runs xdotool commands.
    pub fn send(&self, commands: &str) {
        self.tool("xdotool", commands).unwrap();
    }

    /// Runs xdotool commands, and waits until the explorer has dealt with them.
    pub fn act(&self, commands: &str) {
        self.send(commands);
        self.wait_until_idle();
    }

    /// Presses Ctrl+S, renames the saved file to `scene.toml`, and returns the scene.
    pub fn scene(&self) -> toml::Table {
        self.send("key ctrl+s");
        let path = self.folder.path("entombed-001.toml");
        let text = wait_for("the saved scene", || std::fs::read_to_string(&path).ok().filter(|text| !text.is_empty()));
        std::fs::rename(path, self.folder.path("scene.toml")).unwrap();
        text.parse().unwrap()
    }

    /// Presses F12, waits for the figure of this name, and returns its scene.
    pub fn save_figure(&self, name: &str) -> toml::Table {
        self.send("key F12");
        wait_until(name, || self.folder.path(name).exists());
        self.folder.image(name).scene().parse().unwrap()
    }

    /// The screen's pixels, row by row.
    pub fn pixels(&self) -> Vec<[u8; 3]> {
        // The file has a header, and ends with the pixels.
        let file = std::fs::read(self.runtime.path().join("Xvfb_screen0")).unwrap();
        let (pixels, _) = file[file.len() - 4 * SCREEN_WIDTH * SCREEN_HEIGHT..].as_chunks();
        pixels.iter().map(|&[blue, green, red, _]| [red, green, blue]).collect()
    }

    /// Waits until the 3D view of a window opened with [`PLAIN_VIEW`] shows what `render` draws of its scene.
    pub fn assert_view_is_the_figure(&self) {
        self.scene();
        wait_until("the figure in the 3D view", || self.view_matches_saved_scene());
    }

    fn view_matches_saved_scene(&self) -> bool {
        let screen = self.pixels();
        let Some(ScreenRect { left, top, width, height }) = find_view(&screen) else { return false };
        // The view is the middle of a figure of its own height.
        let margin = (height * 4 / 3).saturating_sub(width) / 2;
        self.folder.run(&format!("render scene.toml --width {} --height {height} -o view.png", width + 2 * margin));
        let figure = self.folder.image("view.png");

        let mut maze_pixels = 0;
        let mut differing_pixels = 0;
        for y in 0..height {
            for x in 0..width {
                let shown = screen[(top + y) * SCREEN_WIDTH + left + x];
                let rendered = figure.pixel(margin + x, y);
                if rendered != VIEW_BACKGROUND {
                    maze_pixels += 1;
                }
                let is_under_key = x + KEY_SIZE[0] >= width && y + KEY_SIZE[1] >= height;
                let is_under_compass = x < COMPASS_SIZE[0] && y + COMPASS_SIZE[1] >= height;
                if !is_under_key && !is_under_compass && pixels_differ(&shown, rendered, VISIBLE_CHANNEL_ERROR) {
                    differing_pixels += 1;
                }
            }
        }
        assert!(maze_pixels > width * height / 10);
        // Some pixels differ, since the window outlines a cut and gives it a handle.
        differing_pixels < width * height / 100
    }
}

pub struct ScreenRect {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
}

/// Finds the 3D view, whose bottom right corner is the last pixel that has its background. A thumbnail has that too.
pub fn find_view(screen: &[[u8; 3]]) -> Option<ScreenRect> {
    let last = screen.iter().rposition(|&pixel| pixel == VIEW_BACKGROUND)?;
    let (right, bottom) = (last % SCREEN_WIDTH, last / SCREEN_WIDTH);
    let left = (0..=right).find(|x| screen[bottom * SCREEN_WIDTH + x] == VIEW_BACKGROUND)?;
    let top = (0..=bottom).find(|y| screen[y * SCREEN_WIDTH + right] == VIEW_BACKGROUND)?;
    Some(ScreenRect { left, top, width: right + 1 - left, height: bottom + 1 - top })
}

/// The fields of a thread's `stat` file in `/proc` that show whether it is working.
#[derive(PartialEq)]
struct ThreadStatus {
    state: String,
    user_ticks: String,
    system_ticks: String,
}

impl ThreadStatus {
    fn of_process(process_id: u32) -> Vec<Self> {
        let threads = std::fs::read_dir(format!("/proc/{process_id}/task")).unwrap().flatten();
        threads.filter_map(|thread| Self::read(&thread.path())).collect()
    }

    /// Returns `None` if the thread has ended.
    fn read(thread: &Path) -> Option<Self> {
        let stat = std::fs::read_to_string(thread.join("stat")).ok()?;
        let (_, after_name) = stat.rsplit_once(')').unwrap();
        let fields: Vec<_> = after_name.split_whitespace().collect();
        Some(Self { state: fields[0].into(), user_ticks: fields[11].into(), system_ticks: fields[12].into() })
    }

    /// Whether it is sleeping or a zombie. A thread that waits for a processor gains no ticks, but has the state R.
    fn is_idle(&self) -> bool {
        self.state == "S" || self.state == "Z"
    }
}

/// The position of a saved scene's camera.
pub fn eye(scene: &toml::Table) -> DVec3 {
    camera_point(scene, "eye")
}

/// The unit vector along which a saved scene's camera looks.
pub fn heading(scene: &toml::Table) -> DVec3 {
    (camera_point(scene, "look_at") - eye(scene)).normalize()
}

fn camera_point(scene: &toml::Table, key: &str) -> DVec3 {
    DVec3::from_array([0, 1, 2].map(|axis| scene["camera"][key][axis].as_float().unwrap()))
}
