//! Removes half-written files when the program is interrupted.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The exit status that shells give to a program that Ctrl+C has ended.
const INTERRUPTED_STATUS: i32 = 130;

static PARTIAL_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Locks the list of the files that are being written, which the signal handler removes.
pub fn partial_files() -> MutexGuard<'static, Vec<PathBuf>> {
    PARTIAL_FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Installs signal handlers that remove the partial files and exit. The program works without them, so a failure to
/// install them is ignored.
pub fn remove_partial_files_on_signals() {
    #[cfg(windows)]
    let _ = ctrlc::set_handler(clean_up_and_exit);
    #[cfg(unix)]
    watch_unix_signals();
}

#[cfg(unix)]
fn watch_unix_signals() {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // Once SIGXFSZ is caught, passing the limit on file size is an error from `write` and does not kill the program.
    let mut caught = vec![SIGINT, SIGTERM, SIGXFSZ];
    // `nohup` takes the terminal away and ignores hang-ups, which a handler would undo.
    if std::io::stderr().is_terminal() {
        caught.push(SIGHUP);
    }
    let Ok(mut signals) = signal_hook::iterator::Signals::new(caught) else { return };
    let _ = std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            if signal != SIGXFSZ {
                clean_up_and_exit();
            }
        }
    });
}

fn clean_up_and_exit() {
    // The lock is held until the exit, so that no other thread can start a file.
    let files = partial_files();
    for path in files.iter() {
        let _ = std::fs::remove_file(path);
    }
    std::process::exit(INTERRUPTED_STATUS);
}
