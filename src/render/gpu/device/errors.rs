//! Turns what goes wrong in wgpu into errors of the work that caused it.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use anyhow::{Result, anyhow};

thread_local! {
    /// wgpu reports an error on the thread whose call caused it, so one job's error never reaches another job.
    static FIRST_ERROR: RefCell<Option<anyhow::Error>> = const { RefCell::new(None) };
    static IS_CATCHING_PANICS: Cell<bool> = const { Cell::new(false) };
}

/// Logs an error, and stores it for [`take`] if it is this thread's first.
pub fn record(error: wgpu::Error) {
    log::error!("{error}");
    let error = match error {
        wgpu::Error::OutOfMemory { .. } => anyhow!("the graphics adapter ran out of memory; choose a smaller size"),
        _ => {
            let text = error.to_string();
            let last_line = text.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or("");
            anyhow!("the graphics device failed: {last_line}")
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
    static INSTALL_HOOK: Once = Once::new();
    INSTALL_HOOK.call_once(install_panic_hook);
    let was_catching = IS_CATCHING_PANICS.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING_PANICS.set(was_catching);
    outcome.unwrap_or_else(|payload| {
        let cause = panic_message(&*payload).and_then(|text| text.lines().next());
        Err(anyhow!("drawing failed: {}", cause.unwrap_or("no cause was given")))
    })
}

/// Sends the panics that [`catch_panics`] will catch to the log, so that they are not printed.
fn install_panic_hook() {
    let previous_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if IS_CATCHING_PANICS.get() {
            log::error!("{panic}");
        } else {
            previous_hook(panic);
        }
    }));
}

/// The text that a panic was raised with, if any.
pub fn panic_message(payload: &(dyn Any + Send)) -> Option<&str> {
    payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied())
}
