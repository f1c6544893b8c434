//! Writes the files of the settings folder on a thread of its own, soon after a change and before the program ends.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::app::state::Waker;
use crate::error::{Context, Result};
use crate::export::{Output, run_before_dying};

/// Writes a file, given its path.
type WriteFile = Box<dyn Fn(&Path) -> Result<()> + Send>;

/// Dropping it writes whatever is still waiting.
pub struct Autosave {
    shared: Arc<Shared>,
    /// Tells the thread to look at the waiting files again. The thread ends when this is dropped.
    changes: mpsc::Sender<()>,
}

struct Shared {
    folder: PathBuf,
    waiting: Mutex<BTreeMap<String, (Instant, WriteFile)>>,
    /// The files whose last write failed, to try again with the next. It stays locked during a write.
    failed: Mutex<BTreeMap<String, WriteFile>>,
    failure: Mutex<Option<String>>,
    waker: Waker,
}

impl Autosave {
    pub fn start(folder: PathBuf, waker: Waker) -> Self {
        let shared = Arc::new(Shared {
            folder,
            waiting: Mutex::default(),
            failed: Mutex::default(),
            failure: Mutex::default(),
            waker,
        });
        let for_signals = Arc::downgrade(&shared);
        run_before_dying(move || for_signals.upgrade().iter().for_each(|shared| shared.finish()));
        let (changes, receiver) = mpsc::channel();
        let for_thread = shared.clone();
        // Without the thread, the files are still written at the end.
        let _ = std::thread::Builder::new().spawn(move || for_thread.run(&receiver));
        Self { shared, changes }
    }

    pub fn folder(&self) -> &Path {
        &self.shared.folder
    }

    /// Writes the file of this name within `delay`, in place of any write of it that is still waiting.
    pub fn schedule(&self, name: &str, delay: Duration, write: impl Fn(&Path) -> Result<()> + Send + 'static) {
        let mut waiting = self.shared.waiting.lock();
        let latest = Instant::now() + delay;
        let due = waiting.get(name).map_or(latest, |&(earlier, _)| earlier.min(latest));
        waiting.insert(name.into(), (due, Box::new(write)));
        if due == latest {
            let _ = self.changes.send(());
        }
    }

    /// Why a file is not saved, for as long as one is not.
    pub fn failure(&self) -> Option<String> {
        self.shared.failure.lock().clone()
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        self.shared.finish();
    }
}

/// Writes a file of the settings folder, which may not exist yet.
pub fn save_text(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    Output::create(path)?.save_text(text)?;
    Ok(())
}

impl Shared {
    fn run(&self, changes: &mpsc::Receiver<()>) {
        loop {
            let next_due = self.waiting.lock().values().map(|&(due, _)| due).min();
            let wait = next_due.map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()));
            if changes.recv_timeout(wait) == Err(mpsc::RecvTimeoutError::Disconnected) {
                return;
            }
            let now = Instant::now();
            if next_due.is_some_and(|due| due <= now) && self.write(|due| due <= now) {
                (self.waker)();
            }
        }
    }

    /// Writes the files that are due and those that failed before. Returns whether [`Autosave::failure`] changed.
    fn write(&self, is_due: impl Fn(Instant) -> bool) -> bool {
        let mut failed = self.failed.lock();
        let mut files = std::mem::take(&mut *failed);
        for (name, (_, write)) in self.waiting.lock().extract_if(.., |_, &mut (due, _)| is_due(due)) {
            files.insert(name, write);
        }
        let mut failure = None;
        for (name, write) in files {
            if let Err(error) = write(&self.folder.join(&name)) {
                failure.get_or_insert(format!("{error}"));
                failed.insert(name, write);
            }
        }
        std::mem::replace(&mut *self.failure.lock(), failure.clone()) != failure
    }

    /// Writes all that is not saved yet. The window is closing, so a failure is printed.
    fn finish(&self) {
        self.write(|_| true);
        if let Some(failure) = &*self.failure.lock() {
            let _ = writeln!(std::io::stderr(), "error: the window's state was not saved: {failure}");
        }
    }
}
