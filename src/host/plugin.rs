//! What the author of a plugin implements.

use super::{Context, Error, ErrorKind, Value};
use crate::kernel::Route;
use serde::Deserialize;

/// A plugin in the host's own program.
///
/// It gets one call at a time, unless its profile says [`concurrent`](super::Profile::concurrent). When a call is
/// cancelled or passes its deadline, its future is dropped, and with it the calls that it awaits.
///
/// ```
/// use mortise::host::{Call, Context, Error, Plugin, Value};
/// use std::cell::Cell;
///
/// struct Counter(Cell<u32>);
///
/// impl Plugin for Counter {
///     async fn call(&self, call: Call, context: &Context) -> Result<Value, Error> {
///         if call.method() == "add" {
///             self.0.set(self.0.get().saturating_add(call.arg(0)?));
///             context.emit("changed", (self.0.get(), call.caller()))?;
///         }
///         Ok(self.0.get().into())
///     }
/// }
/// ```
#[expect(async_fn_in_trait, reason = "a page has one thread, so no future need be `Send`")]
pub trait Plugin: 'static {
    /// Runs one of the methods that its profile lists. The caller's permissions have been checked.
    async fn call(&self, call: Call, context: &Context) -> Result<Value, Error>;

    /// Runs as it starts. It may call and listen already, and calls to it wait. An error fails the start.
    async fn activate(&self, _context: &Context) -> Result<(), Error> {
        Ok(())
    }

    /// Runs as it stops. Afterwards it is inactive and its subscriptions are over, also after an error.
    async fn deactivate(&self, _context: &Context) -> Result<(), Error> {
        Ok(())
    }
}

/// One call to a plugin.
#[derive(Clone, Debug)]
pub struct Call {
    pub(super) caller: String,
    pub(super) route: Route,
    pub(super) args: Vec<Value>,
}

impl Call {
    /// The plugin that calls, or `manager` for the host. It comes from the connection, never from a message.
    pub fn caller(&self) -> &str {
        &self.caller
    }

    /// The method, as the profile lists it. For a call to `plugin.service` that is `service.method`.
    #[expect(clippy::misnamed_getters, reason = "the route has the method without its service")]
    pub fn method(&self) -> &str {
        &self.route.key
    }

    /// All the arguments.
    pub fn args(&self) -> &[Value] {
        &self.args
    }

    /// One argument, counting from zero. One that is missing reads as null, so it fits an `Option`.
    pub fn arg<'a, T: Deserialize<'a>>(&'a self, index: usize) -> Result<T, Error> {
        T::deserialize(self.args.get(index).unwrap_or(&Value::Null)).map_err(|cause| {
            let (method, plugin) = (self.method(), self.route.plugin());
            let message = format!("Argument {index} for {method} of \"{plugin}\" does not fit: {cause}.");
            Error::new(ErrorKind::InvalidArgument, message)
        })
    }
}
