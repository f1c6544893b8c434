//! Runs the same work on several threads.

use std::panic::resume_unwind;
use std::thread;

use crate::progress::Progress;

/// Runs `work` on up to `count` threads, of which the caller's is one, and returns what each of them returned.
///
/// A thread that panics cancels `stop`, so that none waits for it for ever. Its panic then goes on in the caller.
pub fn run_workers<T: Send>(count: usize, stop: &Progress, work: impl Fn() -> T + Sync) -> Vec<T> {
    let guarded_work = || {
        let _guard = CancelOnPanic(stop);
        work()
    };
    thread::scope(|scope| {
        // A thread that cannot start only leaves more for the others.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, guarded_work).ok();
        let helpers: Vec<_> = (1..count).filter_map(spawn).collect();
        let mut results = vec![guarded_work()];
        for helper in helpers {
            results.push(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    })
}

struct CancelOnPanic<'a>(&'a Progress);

impl Drop for CancelOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.cancel();
        }
    }
}

#[test]
fn a_panic_on_any_thread_stops_the_others_and_reaches_the_caller() {
    for is_callers_panic in [true, false] {
        let stop = Progress::default();
        let caller = thread::current().id();
        let work = || {
            assert!((thread::current().id() == caller) != is_callers_panic, "a bug");
            while stop.check().is_ok() {
                thread::yield_now();
            }
        };
        let panic = std::panic::catch_unwind(|| run_workers(2, &stop, work)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"a bug"));
    }
}
