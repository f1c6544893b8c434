//! Turns what goes wrong in wgpu into errors of the work that caused it.

use std::cell::RefCell;

use crate::error::{Failure, Result, failed};
use crate::panics::{self, Panic};

thread_local! {
    /// wgpu reports an error on the thread whose call caused it, so one job's error never reaches another job.
    static FIRST_ERROR: RefCell<Option<Failure>> = const { RefCell::new(None) };
}

/// Logs an error, and stores it for [`take`] if it is this thread's first.
pub fn record(error: wgpu::Error) {
    log::error!("{error}");
    let error = match error {
        wgpu::Error::OutOfMemory { .. } => failed!("the graphics adapter ran out of memory; choose a smaller size"),
        _ => {
            let text = error.to_string();
            let last_line = text.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or("");
            failed!("the graphics device failed: {last_line}")
        }
    };
    FIRST_ERROR.with_borrow_mut(|first| {
        first.get_or_insert(error);
    });
}

/// Fails if a call to wgpu on this thread has failed since this was last called.
pub fn take() -> Result<()> {
    match FIRST_ERROR.take() {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

/// Runs code that draws, and turns a panic into an error. wgpu panics in several places when a driver fails.
pub fn catch_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panics::catch(work).unwrap_or_else(|Panic { message, location }| {
        Err(failed!("drawing failed: {} (at {location})", message.lines().next().unwrap_or_default()))
    })
}
