//! Messages and the progress bar, both on standard error.

use std::io::{IsTerminal, Write};
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::progress::Progress;

const BAR_STEPS: u64 = 1000;

static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{msg:16} [{bar:32}] {percent:>3}%")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::hidden()).with_style(style.progress_chars("=> "))
});

pub fn print_to_stderr(message: std::fmt::Arguments<'_>) {
    // With standard error closed there is nobody left to tell.
    BAR.suspend(|| drop(writeln!(std::io::stderr(), "{message}")));
}

pub fn note(text: impl std::fmt::Display) {
    print_to_stderr(format_args!("note: {text}"));
}

/// Runs `work`, showing its progress on a terminal if it takes more than a moment.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !std::io::stderr().is_terminal() {
        return work(progress);
    }
    std::thread::scope(|scope| {
        let (_until_done, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            let is_running =
                |wait| done.recv_timeout(Duration::from_millis(wait)) == Err(mpsc::RecvTimeoutError::Timeout);
            if !is_running(250) {
                return;
            }
            BAR.set_draw_target(ProgressDrawTarget::stderr());
            while is_running(80) {
                BAR.set_position((progress.fraction() * BAR_STEPS as f32) as u64);
                BAR.set_message(progress.stage());
            }
            BAR.finish_and_clear();
            BAR.set_draw_target(ProgressDrawTarget::hidden());
        });
        work(progress)
    })
}

/// Writes to standard output without tearing the progress bar.
pub fn print_line(out: &mut dyn Write, line: impl std::fmt::Display) -> std::io::Result<()> {
    BAR.suspend(|| writeln!(out, "{line}").and_then(|()| out.flush()))
}
