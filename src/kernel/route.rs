//! Which plugin and method a call is for, and whether that plugin offers the method.

use super::{Fault, Kernel, MAX_METHODS, Name, Right};

/// The requests that a client takes to be the engine's own, whatever service they are addressed to.
const RESERVED_METHODS: [&str; 2] = ["handshake", "mortise.deactivate"];

/// Where a call goes. Its path is a plugin's name, and then that of a service if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    /// `plugin` or `plugin.service`.
    pub path: String,
    /// The method, as the caller named it.
    pub method: String,
    /// The method's name within its plugin, which grants go by: `service.method` for a call to a service.
    pub key: String,
}

impl Route {
    /// The route of a call to `method` of `path`.
    pub fn new(path: &str, method: &str) -> Self {
        let key = path.split_once('.').map_or_else(|| method.into(), |(_, service)| format!("{service}.{method}"));
        Self { path: path.into(), method: method.into(), key }
    }

    /// The plugin that is called.
    pub fn plugin(&self) -> &str {
        self.path.split_once('.').map_or(&self.path, |(plugin, _)| plugin)
    }

    /// `service.*` in a list stands for all of that service's methods.
    fn is_listed_as(&self, listed: &str) -> bool {
        let is_service =
            |prefix: &str| self.key != self.method && prefix.ends_with('.') && self.key.starts_with(prefix);
        listed == self.key || listed.strip_suffix('*').is_some_and(is_service)
    }
}

impl Kernel {
    /// Whether a call reaches a plugin that lists these methods. `method` is the id of the route's.
    ///
    /// A published client lists a service's methods without the service. It may also ignore the path, so such a call
    /// needs the grant to the plugin's own method of that name too.
    pub fn may_reach(&self, from: Name, to: Name, method: Name, route: &Route, listed: &[String]) -> Result<(), Fault> {
        let is_remote = self.plugins.get(to).is_some_and(|plugin| plugin.remote);
        if is_remote && RESERVED_METHODS.contains(&route.method.as_str()) {
            Err(Fault::NotExposed)
        } else if listed.iter().any(|listed| route.is_listed_as(listed)) {
            Ok(())
        } else if !is_remote || !listed.contains(&route.method) {
            Err(Fault::NotExposed)
        } else if self.allows(Right::Call, from, to, method) {
            Ok(())
        } else {
            Err(Fault::NotGranted)
        }
    }
}

/// Whether a plugin may give this list of methods for itself.
pub fn may_list_methods(methods: &[String]) -> bool {
    let fits = |method: &String| method.encode_utf16().count() <= Name::MAX_LENGTH as usize;
    methods.len() <= MAX_METHODS as usize && methods.iter().all(fits)
}
