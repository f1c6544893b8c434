//! Turns a panic into an error that says what happened and where.

use std::any::Any;
use std::cell::Cell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use parking_lot::Mutex;

use crate::error::{Failure, failed};

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message} (at {location})")]
pub struct Panic {
    pub message: String,
    pub location: String,
}

impl From<Panic> for Failure {
    fn from(panic: Panic) -> Self {
        failed!("{panic}")
    }
}

/// The latest panics of all threads. A thread pool passes a panic's message on to its caller, but not its location.
static LATEST: Mutex<VecDeque<Panic>> = Mutex::new(VecDeque::new());
const MAX_LATEST: usize = 64;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`. A panic on this thread goes to the log, and is not printed, since the caller reports it.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    static INSTALL_HOOK: Once = Once::new();
    INSTALL_HOOK.call_once(install_hook);
    let was_catching = IS_CATCHING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    outcome.map_err(|payload| {
        let message = message_of(&*payload);
        let recorded = LATEST.lock().iter().find(|panic| panic.message == message).cloned();
        recorded.unwrap_or(Panic { message, location: "an unknown place".into() })
    })
}

fn install_hook() {
    let previous_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |info| {
        if let Some(location) = info.location() {
            let mut latest = LATEST.lock();
            latest.push_front(Panic { message: message_of(info.payload()), location: location.to_string() });
            latest.truncate(MAX_LATEST);
        }
        if IS_CATCHING.get() {
            log::error!("{info}");
        } else {
            previous_hook(info);
        }
    }));
}

fn message_of(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    text.unwrap_or("no cause was given").into()
}

#[test]
fn a_panic_keeps_its_location_even_from_a_thread_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let (panic, line) = (catch(|| pool.install(|| assert_eq!(pool.current_num_threads(), 0))).unwrap_err(), line!());
    assert!(panic.location.starts_with(&format!("{}:{line}:", file!())), "{panic}");
}
