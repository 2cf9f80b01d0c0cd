//! Which plugin and method a call is for.

use super::{limits::MAX_METHODS, names::Name};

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
    pub(crate) fn is_listed_as(&self, listed: &str) -> bool {
        let is_service =
            |prefix: &str| self.key != self.method && prefix.ends_with('.') && self.key.starts_with(prefix);
        listed == self.key || listed.strip_suffix('*').is_some_and(is_service)
    }
}

/// Whether a plugin may give this list of methods for itself.
pub fn may_list_methods(methods: &[String]) -> bool {
    let fits = |method: &String| method.encode_utf16().count() <= Name::MAX_LENGTH as usize;
    methods.len() <= MAX_METHODS as usize && methods.iter().all(fits)
}
