//! The error that a Rust host and its plugins deal in.

use std::fmt;

/// What went wrong, for a program to match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A deadline passed.
    Timeout,
    /// The caller gave the call up.
    Canceled,
    /// No plugin has that name.
    NotRegistered,
    /// The name is taken.
    AlreadyRegistered,
    /// The plugin does not list the method.
    NotExposed,
    /// A plugin that is not active tried to call, emit or listen.
    NotActive,
    /// The plugin was stopped or removed first.
    Deactivated,
    /// The asker's permissions do not allow it.
    Denied,
    /// A plugin that this one requires did not start.
    ActivationFailed,
    /// A plugin's dependencies lead back to it.
    DependencyCycle,
    /// Some plugins seem to wait for each other's calls.
    CallCycle,
    /// A frame or worker never answered.
    ConnectFailed,
    /// A frame or worker has gone, or was reloaded.
    Disconnected,
    /// A frame or worker has stopped answering.
    Unresponsive,
    /// A plugin's address is not one that is safe to load.
    UnsafeUrl,
    /// A frame shares the host's origin, and can do all that the host can.
    NotIsolated,
    /// A message is not well formed, or holds a value that is not JSON.
    BadMessage,
    /// A limit on size, rate or number was passed.
    LimitExceeded,
    /// A profile, an argument or a result does not have the form that is needed.
    InvalidArgument,
    /// The host has been dropped.
    Disposed,
    /// A plugin's own code failed.
    Plugin,
}

impl ErrorKind {
    /// The `code` that JavaScript sees on such an error.
    pub fn code(self) -> &'static str {
        match self {
            Self::Timeout => "TIMEOUT",
            Self::Canceled => "CANCELED",
            Self::NotRegistered => "NOT_REGISTERED",
            Self::AlreadyRegistered => "ALREADY_REGISTERED",
            Self::NotExposed => "NOT_EXPOSED",
            Self::NotActive => "NOT_ACTIVE",
            Self::Deactivated => "DEACTIVATED",
            Self::Denied => "DENIED",
            Self::ActivationFailed => "ACTIVATION_FAILED",
            Self::DependencyCycle => "DEPENDENCY_CYCLE",
            Self::CallCycle => "CALL_CYCLE",
            Self::ConnectFailed => "CONNECT_FAILED",
            Self::Disconnected => "DISCONNECTED",
            Self::Unresponsive => "UNRESPONSIVE",
            Self::UnsafeUrl => "UNSAFE_URL",
            Self::NotIsolated => "NOT_ISOLATED",
            Self::BadMessage => "BAD_MESSAGE",
            Self::LimitExceeded => "LIMIT_EXCEEDED",
            Self::InvalidArgument => "INVALID_ARGUMENT",
            Self::Disposed => "DISPOSED",
            Self::Plugin => "PLUGIN_ERROR",
        }
    }
}

/// A kind to match on, and a sentence that names the cause.
///
/// ```
/// use mortise::host::{Error, ErrorKind};
///
/// let error = Error::plugin("The disk is full.");
/// assert_eq!(error.kind(), ErrorKind::Plugin);
/// assert_eq!(error.to_string(), "The disk is full.");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error of any kind.
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    /// A failure of a plugin's own code. It fits `map_err`.
    pub fn plugin(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Plugin, message)
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
