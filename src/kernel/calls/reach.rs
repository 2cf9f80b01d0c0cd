//! Whether a plugin offers the method that a call is for.

use crate::kernel::{Fault, Kernel, Name, Right, Route};

/// The requests that a client takes to be the engine's own, whatever service they are addressed to.
const RESERVED_METHODS: [&str; 2] = ["handshake", "mortise.deactivate"];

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
