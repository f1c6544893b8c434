//! Work in the background, so that the window never waits.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use anyhow::{Result, anyhow};

use crate::progress::Progress;

/// Asks the window for a frame, from any thread.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// Work on a thread of its own. Dropping the job cancels it.
pub struct Job<T> {
    pub progress: Arc<Progress>,
    outcome: mpsc::Receiver<Result<T>>,
}

impl<T: Send + 'static> Job<T> {
    /// Starts `work`, and wakes the window when it is done.
    pub fn start(waker: &Waker, work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let (progress, (sender, outcome)) = (Arc::new(Progress::default()), mpsc::channel());
        let (waker, shared) = (waker.clone(), progress.clone());
        // If the thread cannot start, the sender is dropped, and that is reported as the outcome.
        let _ = std::thread::Builder::new().spawn(move || {
            if sender.send(work(&shared)).is_ok() {
                waker();
            }
        });
        Self { progress, outcome }
    }

    pub fn poll(&self) -> Option<Result<T>> {
        self.poll_within(Duration::ZERO)
    }

    pub fn poll_within(&self, patience: Duration) -> Option<Result<T>> {
        match self.outcome.recv_timeout(patience) {
            Err(mpsc::RecvTimeoutError::Timeout) => None,
            received => Some(received.unwrap_or_else(|_| Err(stopped()))),
        }
    }

    pub fn wait(&self) -> Result<T> {
        self.outcome.recv().unwrap_or_else(|_| Err(stopped()))
    }

    /// Takes the outcome of a job that is done, and clears its place.
    pub fn finish(place: &mut Option<Self>) -> Option<Result<T>> {
        place.as_ref()?.poll().inspect(|_| *place = None)
    }
}

fn stopped() -> anyhow::Error {
    anyhow!("the work in the background stopped unexpectedly")
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// A value that is worked out in the background, again whenever what it depends on, the key, changes.
pub struct BackgroundValue<Key, T> {
    key: Option<Key>,
    job: Option<Job<T>>,
    /// For the current key once the job is done, and until then for the one before.
    pub value: Option<T>,
}

impl<Key, T> Default for BackgroundValue<Key, T> {
    fn default() -> Self {
        Self { key: None, job: None, value: None }
    }
}

impl<Key: PartialEq, T: Send + 'static> BackgroundValue<Key, T> {
    pub fn ready(key: Key, value: T) -> Self {
        Self { key: Some(key), job: None, value: Some(value) }
    }

    pub fn has_failed(&self) -> bool {
        self.key.is_some() && self.job.is_none() && self.value.is_none()
    }

    /// Has the next update start the work again, if it failed.
    pub fn retry(&mut self) {
        if self.has_failed() {
            self.key = None;
        }
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.job.as_ref().map(|job| &*job.progress)
    }

    /// Starts `work` if the key is new, and takes in its result. A failure is returned once.
    pub fn update(
        &mut self,
        waker: &Waker,
        key: Key,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Result<()> {
        if self.key.as_ref() != Some(&key) {
            (self.key, self.job) = (Some(key), Some(Job::start(waker, work)));
        }
        if let Some(outcome) = Job::finish(&mut self.job) {
            self.value = None;
            self.value = Some(outcome?);
        }
        Ok(())
    }
}
