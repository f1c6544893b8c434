//! The library's one error type.

/// Why a maze could not be generated or analysed. The message names the cause and is fit to show to a user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request makes no sense, or is past a fixed limit.
    #[error("{0}")]
    Invalid(String),
    /// The request needs more memory than this machine has free.
    #[error("{0}")]
    OutOfMemory(String),
    /// The work was cancelled before it finished.
    #[error("cancelled")]
    Cancelled,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Builds an [`Error::Invalid`] from a format string.
macro_rules! invalid {
    ($($message:tt)*) => { $crate::error::Error::Invalid(format!($($message)*)) };
}

/// Returns an [`Error::Invalid`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::invalid!($($message)*).into());
        }
    };
}

pub(crate) use {invalid, require};

/// A user's text for a message: quoted, with control characters escaped, and cut short if it is long.
pub fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 60;
    let mut shown = String::new();
    for symbol in text.chars().take(MAX_CHARS) {
        if symbol.is_control() {
            shown.extend(symbol.escape_default());
        } else {
            shown.push(symbol);
        }
    }
    if text.chars().nth(MAX_CHARS).is_some() {
        shown.push('…');
    }
    format!("'{shown}'")
}
