//! Shows messages and errors in the status bar.

use crate::app::state::{FailedJob, Message, MessageKind, State};
use crate::error::{Interface, Result};

impl State {
    pub fn show_message(&mut self, text: impl Into<String>) {
        self.message = Some(Message { text: text.into(), kind: MessageKind::Info });
    }

    /// Returns the value, or shows the error.
    pub fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        match outcome {
            Ok(value) => Some(value),
            Err(error) => {
                self.message = Some(Message { text: error.text(Interface::Window), kind: MessageKind::Error });
                None
            }
        }
    }

    /// Like [`Self::report`], but an error comes with an offer to retry `job`.
    pub fn report_job<T>(&mut self, outcome: Result<T>, job: FailedJob) -> Option<T> {
        if outcome.is_err() {
            self.failed_job = Some(job);
        }
        self.report(outcome)
    }

    /// Removes the message, and the offer to retry.
    pub fn clear_status(&mut self) {
        self.message = None;
        self.failed_job = None;
    }
}
