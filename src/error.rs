//! [`Failure`], the one error type inside the crate, and the [`Error`] that callers of the library see.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;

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

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// What went wrong, with what a user can do about it. It displays without those hints.
///
/// It is boxed so that a `Result` stays small in tight loops.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    cause: Cause,
    message: String,
    is_in_file: bool,
    hints: Vec<(Interface, String)>,
}

/// The kinds of failure that some caller treats differently.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// The request makes no sense, or is past a limit.
    Invalid,
    /// A sound request could not be carried out.
    Failed,
    OutOfMemory,
    Cancelled,
    /// The reader of our output, such as `head`, has had enough.
    ClosedPipe,
    RuleFileAsScene,
    VolumeNotFound {
        name: String,
    },
    /// A file is not the volume that is being looked for.
    OtherSize,
    /// A volume could be read once the user makes this choice.
    Needs(Choice),
}

/// A choice of how to read a volume.
#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    Threshold,
    WallSymbols,
    Array { names: Vec<String> },
    Channel { count: usize },
}

/// Where a message is shown. A hint names flags in one, and controls in the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interface {
    CommandLine,
    Window,
}

impl Failure {
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self(Box::new(Details { cause, message: message.into(), is_in_file: false, hints: Vec::new() }))
    }

    pub fn cancelled() -> Self {
        Self::new(Cause::Cancelled, "cancelled")
    }

    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub fn with_cause(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    /// Says what to do on the command line, in place of any earlier such hint.
    pub fn flag_hint(self, hint: impl Into<String>) -> Self {
        self.with_hint(Interface::CommandLine, hint.into())
    }

    /// Says what to do in the window.
    pub fn window_hint(self, hint: impl Into<String>) -> Self {
        self.with_hint(Interface::Window, hint.into())
    }

    fn with_hint(mut self, interface: Interface, hint: String) -> Self {
        self.0.hints.insert(0, (interface, hint));
        self
    }

    /// Puts what was being done, or the flag that is at fault, before the message.
    pub fn context(mut self, context: impl Display) -> Self {
        self.0.message = format!("{context}: {self}");
        self
    }

    /// Names the file whose contents are at fault.
    pub fn in_file(mut self, path: &Path) -> Self {
        self.0.is_in_file = true;
        self.context(path.display())
    }

    /// Whether the fault lies in what was asked for, and not in a file or in the machine.
    pub fn is_usage_error(&self) -> bool {
        !self.0.is_in_file && *self.cause() == Cause::Invalid
    }

    /// The message, followed by its hint if it has one.
    pub fn text(&self, interface: Interface) -> String {
        match self.0.hints.iter().find(|(meant_for, _)| *meant_for == interface) {
            Some((_, hint)) => format!("{self}; {hint}"),
            None => self.to_string(),
        }
    }
}

impl Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.message)
    }
}

impl std::error::Error for Failure {}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure.0.cause {
            Cause::Cancelled => Self::Cancelled,
            Cause::OutOfMemory => Self::OutOfMemory(failure.0.message),
            _ => Self::Invalid(failure.0.message),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(message) => Self::new(Cause::Invalid, message),
            Error::OutOfMemory(message) => Self::new(Cause::OutOfMemory, message),
            Error::Cancelled => Self::cancelled(),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        let cause = if error.kind() == io::ErrorKind::BrokenPipe { Cause::ClosedPipe } else { Cause::Failed };
        Self::new(cause, error.to_string())
    }
}

/// Lets `?` take the errors of other libraries, of which only the message matters.
macro_rules! failure_from {
    ($($error:ty),+) => {$(
        #[cfg(feature = "explorer")]
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::new(Cause::Failed, error.to_string())
            }
        }
    )+};
}

failure_from!(std::array::TryFromSliceError, std::num::TryFromIntError, std::sync::mpsc::RecvError);
failure_from!(gif::EncodingError, png::DecodingError, png::EncodingError, tiff::TiffError);
failure_from!(roxmltree::Error, serde_json::Error, toml::de::Error, skrifa::raw::ReadError, subsetter::Error);
failure_from!(wgpu::BufferAsyncError, wgpu::CreateSurfaceError, wgpu::MapRangeError, wgpu::PollError);
failure_from!(wgpu::RequestDeviceError, egui_wgpu::WgpuError, winit::error::EventLoopError, winit::error::OsError);
failure_from!(rayon::ThreadPoolBuildError, toml::ser::Error);
#[cfg(target_os = "linux")]
failure_from!(x11rb::errors::ConnectError, x11rb::errors::ConnectionError, x11rb::errors::ReplyError);

/// Adds to an error what was being done, or makes an error of a missing value.
pub trait Context<T>: Sized {
    fn with_context<C: Display>(self, context: impl FnOnce() -> C) -> Result<T>;

    fn context(self, context: impl Display) -> Result<T> {
        self.with_context(|| context)
    }
}

impl<T, E: Into<Failure>> Context<T> for Result<T, E> {
    fn with_context<C: Display>(self, context: impl FnOnce() -> C) -> Result<T> {
        self.map_err(|error| error.into().context(context()))
    }
}

impl<T> Context<T> for Option<T> {
    fn with_context<C: Display>(self, context: impl FnOnce() -> C) -> Result<T> {
        self.ok_or_else(|| Failure::new(Cause::Failed, context().to_string()))
    }
}

/// Builds a failure that is [`Cause::Invalid`] from a format string.
macro_rules! invalid {
    ($($message:tt)*) => { $crate::error::Failure::new($crate::error::Cause::Invalid, format!($($message)*)) };
}

/// Builds a failure that is [`Cause::Failed`] from a format string.
macro_rules! failed {
    ($($message:tt)*) => { $crate::error::Failure::new($crate::error::Cause::Failed, format!($($message)*)) };
}

/// Returns an [`invalid`] failure unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::invalid!($($message)*).into());
        }
    };
}

/// Returns a [`failed`] failure.
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::failed!($($message)*)) };
}

/// Returns a [`failed`] failure unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            $crate::error::bail!($($message)*);
        }
    }};
}

pub(crate) use {bail, ensure, failed, invalid, require};

/// The first few of some names, each in quotes.
pub fn listed(names: &[String]) -> String {
    const MAX_LISTED: usize = 12;
    let shown: Vec<_> = names.iter().take(MAX_LISTED).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > MAX_LISTED { " and more" } else { "" }
}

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

#[test]
fn a_failure_keeps_its_cause_and_hints_as_it_is_passed_up() {
    let failure = invalid!("too large").flag_hint("use --clip").window_hint("cut it").context("--size");
    assert!(failure.is_usage_error());
    assert_eq!(failure.text(Interface::Window), "--size: too large; cut it");
    let failure = failure.in_file(Path::new("a.toml")).flag_hint("edit it");
    assert!(!failure.is_usage_error());
    assert_eq!(failure.text(Interface::CommandLine), "a.toml: --size: too large; edit it");
    assert_eq!(Error::from(failure), Error::Invalid("a.toml: --size: too large".into()));
}
