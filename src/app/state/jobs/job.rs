//! Background jobs, which keep the window from ever waiting.
//!
//! A [`Job`] runs a closure on its own thread. The window polls it every frame, and the job wakes the window when it is
//! done, so that there is such a frame. Cancellation is cooperative: dropping the job sets a flag in its [`Progress`],
//! which the work checks as it goes. So replacing a job cancels the old one, and a stale result can never arrive.
//! `state/jobs/background.rs` lists the explorer's jobs.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use crate::error::{Failure, Result, failed};
use crate::panics;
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
        let progress = Arc::new(Progress::default());
        let (sender, outcome) = mpsc::channel();
        let waker = waker.clone();
        let thread_progress = progress.clone();
        // If the thread cannot start, the sender is dropped, and that is reported as the outcome.
        let _ = std::thread::Builder::new().spawn(move || {
            let outcome = panics::catch(|| work(&thread_progress))
                .unwrap_or_else(|panic| Err(failed!("this is a bug in entombed, which is worth reporting: {panic}")));
            if sender.send(outcome).is_ok() {
                waker();
            }
        });
        Self { progress, outcome }
    }

    /// Takes the outcome if the job is done. There is only one outcome, so the job must not be polled after that.
    pub fn poll(&self) -> Option<Result<T>> {
        self.poll_within(Duration::ZERO)
    }

    /// Like [`Self::poll`], but waits for up to `timeout`.
    pub fn poll_within(&self, timeout: Duration) -> Option<Result<T>> {
        match self.outcome.recv_timeout(timeout) {
            Ok(outcome) => Some(outcome),
            Err(mpsc::RecvTimeoutError::Timeout) => None,
            Err(mpsc::RecvTimeoutError::Disconnected) => Some(Err(stopped_unexpectedly())),
        }
    }

    /// Blocks until the job is done.
    pub fn wait(&self) -> Result<T> {
        self.outcome.recv().unwrap_or_else(|_| Err(stopped_unexpectedly()))
    }

    /// If the job in `slot` is done, takes its outcome and empties the slot.
    pub fn finish(slot: &mut Option<Self>) -> Option<Result<T>> {
        let outcome = slot.as_ref()?.poll()?;
        *slot = None;
        Some(outcome)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// The error of a job whose thread never started.
fn stopped_unexpectedly() -> Failure {
    failed!("the work in the background stopped unexpectedly")
}

/// A cached value that a job computes, and computes again whenever the key, which is all it depends on, changes.
pub struct BackgroundValue<Key, T> {
    /// The key that the last job was started for.
    key: Option<Key>,
    job: Option<Job<T>>,
    /// The value for the current key. While the job is running, it is still the value for the key before.
    pub value: Option<T>,
}

impl<Key, T> Default for BackgroundValue<Key, T> {
    fn default() -> Self {
        Self { key: None, job: None, value: None }
    }
}

impl<Key: PartialEq, T: Send + 'static> BackgroundValue<Key, T> {
    /// Wraps a value that has already been computed.
    pub fn ready(key: Key, value: T) -> Self {
        Self { key: Some(key), job: None, value: Some(value) }
    }

    pub fn has_failed(&self) -> bool {
        self.key.is_some() && self.job.is_none() && self.value.is_none()
    }

    /// Makes the next update start the work again, if it failed.
    pub fn retry(&mut self) {
        if self.has_failed() {
            self.key = None;
        }
    }

    /// The progress of the job, while one is running.
    pub fn progress(&self) -> Option<&Progress> {
        self.job.as_ref().map(|job| &*job.progress)
    }

    /// Starts `work` if the key is new, and stores its result once it is done. An error is returned only once.
    pub fn update(
        &mut self,
        waker: &Waker,
        key: Key,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Result<()> {
        if self.key.as_ref() != Some(&key) {
            self.key = Some(key);
            self.job = Some(Job::start(waker, work));
        }
        if let Some(outcome) = Job::finish(&mut self.job) {
            // The old value goes even if the job has failed.
            self.value = None;
            self.value = Some(outcome?);
        }
        Ok(())
    }
}

#[test]
fn a_job_that_panics_wakes_the_window_and_says_where() {
    let (sender, woken) = mpsc::channel();
    let waker: Waker = Arc::new(move || sender.send(()).unwrap());
    let job = Job::<()>::start(&waker, |_| panic!("a job went wrong"));
    woken.recv_timeout(Duration::from_secs(120)).unwrap();
    let message = job.poll().unwrap().unwrap_err().to_string();
    assert!(message.contains("a job went wrong") && message.contains("job.rs:"), "{message}");
}
