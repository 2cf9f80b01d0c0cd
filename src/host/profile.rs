//! What the host says of a plugin.

use super::{Error, ErrorKind};
use crate::{
    connector::peer::MAX_DEPTH,
    kernel::{Grant, Limits},
};
use std::time::Duration;

/// Lower than the npm package's default, as this host copies each message into wasm memory, which never shrinks.
const DEFAULT_MESSAGE_SIZE: f64 = 16.0 * 1024.0 * 1024.0;

/// A plugin's name, methods, permissions and deadlines.
///
/// ```
/// use mortise::host::Profile;
/// use std::time::Duration;
///
/// let linter = Profile::new("linter")
///     .methods(["lint"])
///     .permissions(["files.read", "on:files.saved"])
///     .requires(["files"])
///     .call_timeout(Duration::from_secs(30));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Profile {
    pub(super) name: String,
    pub(super) methods: Vec<String>,
    permissions: Option<Vec<String>>,
    pub(super) requires: Vec<String>,
    pub(super) concurrent: bool,
    pub(super) limits: Limits,
}

impl Profile {
    /// A plugin with no methods, and with every permission.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            methods: Vec::new(),
            permissions: None,
            requires: Vec::new(),
            concurrent: false,
            limits: Limits {
                max_message_size: DEFAULT_MESSAGE_SIZE,
                max_message_depth: MAX_DEPTH,
                ..Limits::default()
            },
        }
    }

    /// The methods that others may call. A frame or worker replaces the list in its handshake.
    pub fn methods<'a>(self, methods: impl IntoIterator<Item = &'a str>) -> Self {
        Self { methods: owned(methods), ..self }
    }

    /// All that it may do to others, such as `files.read`, `files.*`, `on:files.saved` or `activate:files`.
    pub fn permissions<'a>(self, grants: impl IntoIterator<Item = &'a str>) -> Self {
        Self { permissions: Some(owned(grants)), ..self }
    }

    /// The plugins that start before it, and stop after it.
    pub fn requires<'a>(self, plugins: impl IntoIterator<Item = &'a str>) -> Self {
        Self { requires: owned(plugins), ..self }
    }

    /// Lets its calls run side by side.
    pub fn concurrent(self) -> Self {
        Self { concurrent: true, ..self }
    }

    /// How long one call to it may run. The default is 10 seconds.
    pub fn call_timeout(mut self, timeout: Duration) -> Self {
        self.limits.queue_timeout = milliseconds(timeout);
        self
    }

    /// How long its start or stop may run. The default is a minute, or longer if its other timeouts are.
    pub fn activation_timeout(mut self, timeout: Duration) -> Self {
        self.limits.activation_timeout = milliseconds(timeout);
        self
    }

    /// How long its frame or worker has to answer the handshake. The default is 30 seconds.
    pub fn connect_timeout(mut self, timeout: Duration) -> Self {
        self.limits.connect_timeout = milliseconds(timeout);
        self
    }

    /// The most bytes that one message of its frame or worker may take once it is read. The default is 16 MiB.
    pub fn max_message_size(mut self, bytes: u32) -> Self {
        self.limits.max_message_size = bytes.into();
        self
    }

    pub(super) fn grants(&self) -> Result<Option<Vec<Grant>>, Error> {
        let parse = |entry: &String| {
            Grant::parse(entry).ok_or_else(|| {
                let (name, forms) = (&self.name, Grant::FORMS);
                let message = format!("The permission \"{entry}\" of \"{name}\" is not one of these: {forms}.");
                Error::new(ErrorKind::InvalidArgument, message)
            })
        };
        self.permissions.as_ref().map(|entries| entries.iter().map(parse).collect()).transpose()
    }
}

fn owned<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    texts.into_iter().map(String::from).collect()
}

/// At least one, since a limit of zero may stand for the default.
fn milliseconds(span: Duration) -> f64 {
    (span.as_millis() as f64).max(1.0)
}
