//! Shows the progress bar on standard error, and prints messages and results without disturbing it.

use std::io::{IsTerminal, Write};
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::export::Written;
use crate::progress::Progress;

const BAR_STEPS: u64 = 1000;
/// Work that is done sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(250);
const BAR_REFRESH_INTERVAL: Duration = Duration::from_millis(80);

static BAR: LazyLock<ProgressBar> = LazyLock::new(|| {
    let style = ProgressStyle::with_template("{msg:16} [{bar:32}] {percent:>3}%")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::with_draw_target(Some(BAR_STEPS), ProgressDrawTarget::hidden()).with_style(style.progress_chars("=> "))
});

/// Prints a line to standard error without tearing the progress bar.
pub fn print_to_stderr(message: std::fmt::Arguments<'_>) {
    // If standard error is closed, there is nowhere to report that.
    let _ = BAR.suspend(|| writeln!(std::io::stderr(), "{message}"));
}

/// Prints a warning or a hint.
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
        // Nothing is sent. The sender is dropped when the work ends or panics, and that wakes the other thread.
        let (_sender, receiver) = mpsc::channel();
        scope.spawn(move || show_bar(progress, &receiver));
        work(progress)
    })
}

/// Keeps the bar up to date until the channel is disconnected.
fn show_bar(progress: &Progress, receiver: &mpsc::Receiver<()>) {
    let is_running_after = |wait| receiver.recv_timeout(wait) == Err(mpsc::RecvTimeoutError::Timeout);
    if !is_running_after(BAR_DELAY) {
        return;
    }
    BAR.set_draw_target(ProgressDrawTarget::stderr());
    while is_running_after(BAR_REFRESH_INTERVAL) {
        BAR.set_position((progress.fraction() * BAR_STEPS as f32) as u64);
        BAR.set_message(progress.stage());
    }
    BAR.finish_and_clear();
    BAR.set_draw_target(ProgressDrawTarget::hidden());
}

/// Writes to standard output without tearing the progress bar.
pub fn write_result_line(out: &mut dyn Write, line: impl std::fmt::Display) -> std::io::Result<()> {
    BAR.suspend(|| writeln!(out, "{line}").and_then(|()| out.flush()))
}

/// Prints the notes that came with writing a file.
pub fn print_notes(written: &Written) {
    for text in &written.notes {
        note(text);
    }
}
