//! Turns what goes wrong in wgpu into errors of the work that caused it.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use anyhow::{Result, anyhow};

thread_local! {
    /// wgpu reports an error on the thread whose call caused it, so one job's error never reaches another job.
    static FIRST_ERROR: RefCell<Option<anyhow::Error>> = const { RefCell::new(None) };
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

pub fn record(error: wgpu::Error) {
    log::error!("{error}");
    let error = match error {
        wgpu::Error::OutOfMemory { .. } => anyhow!("the graphics adapter ran out of memory; choose a smaller size"),
        _ => {
            let text = error.to_string();
            anyhow!(
                "the graphics device failed: {}",
                text.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or("")
            )
        }
    };
    FIRST_ERROR.with_borrow_mut(|first| *first = first.take().or(Some(error)));
}

/// Fails if a call on this thread has failed since the last time.
pub fn take() -> Result<()> {
    FIRST_ERROR.take().map_or(Ok(()), Err)
}

/// Runs code that calls wgpu, which panics in several places when a driver fails.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(
            move |panic| if IS_GUARDED.get() { log::error!("{panic}") } else { usual(panic) },
        ));
    });
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    outcome.unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(anyhow!("drawing failed: {}", text.and_then(|text| text.lines().next()).unwrap_or("no cause was given")))
    })
}
