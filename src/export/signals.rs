//! Stops child processes and removes half-written files when the program is interrupted.

use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

static PARTIAL_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static CHILDREN: Mutex<Vec<Weak<Mutex<Child>>>> = Mutex::new(Vec::new());
static LAST_TASKS: Mutex<Vec<Box<dyn Fn() + Send>>> = Mutex::new(Vec::new());

/// Has a task run if a signal ends the program. It may still write files.
pub fn run_before_dying(task: impl Fn() + Send + 'static) {
    lock(&LAST_TASKS).push(Box::new(task));
}

/// Locks the list of the files that are being written, which the signal handler removes.
pub fn partial_files() -> MutexGuard<'static, Vec<PathBuf>> {
    lock(&PARTIAL_FILES)
}

/// A child process that is killed on an interrupt or when dropped, so that it cannot recreate a partial file.
pub struct ChildGuard(Arc<Mutex<Child>>);

impl ChildGuard {
    pub fn spawn(command: &mut Command) -> std::io::Result<Self> {
        // The list is locked first, so that an interrupt cannot miss the child.
        let mut children = lock(&CHILDREN);
        let child = Arc::new(Mutex::new(command.spawn()?));
        children.retain(|child| child.strong_count() > 0);
        children.push(Arc::downgrade(&child));
        Ok(Self(child))
    }

    /// Locks the child. An interrupt waits for the lock, so do not block while holding it.
    pub fn child(&self) -> MutexGuard<'_, Child> {
        lock(&self.0)
    }

    pub fn wait(&self) -> std::io::Result<ExitStatus> {
        const POLL_INTERVAL: Duration = Duration::from_millis(5);
        loop {
            if let Some(status) = self.child().try_wait()? {
                return Ok(status);
            }
            std::thread::sleep(POLL_INTERVAL);
        }
    }
}

impl Drop for ChildGuard {
    fn drop(&mut self) {
        kill_and_wait(&self.0);
    }
}

/// Installs signal handlers that remove the partial files and exit. The program works without them, so a failure to
/// install them is ignored.
pub fn remove_partial_files_on_signals() {
    #[cfg(windows)]
    let _ = ctrlc::set_handler(|| {
        /// The status of a program that Ctrl+C has ended.
        const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
        clean_up_and(|| std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed()));
    });
    #[cfg(unix)]
    watch_unix_signals();
}

#[cfg(unix)]
fn watch_unix_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // Once SIGXFSZ is caught, passing the limit on file size is an error from `write` and does not kill the program.
    let mut caught = vec![SIGINT, SIGTERM, SIGXFSZ];
    // `nohup` ignores hang-ups, which a handler would undo.
    if !are_hang_ups_ignored() {
        caught.push(SIGHUP);
    }
    let Ok(mut signals) = signal_hook::iterator::Signals::new(caught) else { return };
    let _ = std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            if signal != SIGXFSZ {
                clean_up_and(|| die_by(signal));
            }
        }
    });
}

/// A shell leaves a loop or a script only if the signal itself has ended the program.
#[cfg(unix)]
fn die_by(signal: i32) {
    // The first process of a container cannot be killed in this way.
    if std::process::id() != 1 {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    // An ordinary exit would run the graphics driver's destructors while other threads use it, which can crash.
    signal_hook::low_level::exit(128 + signal);
}

/// Whether the program was started with SIGHUP ignored. Asking `sigaction` would need `unsafe`.
#[cfg(unix)]
fn are_hang_ups_ignored() -> bool {
    if let Some(mask) = ignored_signals_mask() {
        return mask & (1 << (signal_hook::consts::SIGHUP - 1)) != 0;
    }
    // A child inherits ignored signals, so this shell survives only if hang-ups are ignored.
    let shell = Command::new("/bin/sh").args(["-c", "kill -HUP $$"]).output();
    shell.map_or(true, |output| output.status.success())
}

/// One bit for each ignored signal, from signal 1 up, on a system with Linux's `/proc`.
#[cfg(unix)]
fn ignored_signals_mask() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let digits = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(digits.trim(), 16).ok()
}

fn clean_up_and(exit: impl FnOnce()) {
    for task in lock(&LAST_TASKS).iter() {
        task();
    }
    // The locks are held until the exit, so that no other thread can start a file or a child.
    let files = partial_files();
    let children = lock(&CHILDREN);
    for child in children.iter().filter_map(Weak::upgrade) {
        kill_and_wait(&child);
    }
    for path in files.iter() {
        let _ = std::fs::remove_file(path);
    }
    exit();
}

fn kill_and_wait(child: &Mutex<Child>) {
    let mut child = lock(child);
    let _ = child.kill();
    let _ = child.wait();
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
