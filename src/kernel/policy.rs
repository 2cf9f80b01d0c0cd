//! What a plugin may be named, and what it may do whatever its grants are.

use super::{Fault, Kernel, Name, State};

/// What a client gives for a caller that it cannot tell.
pub const UNKNOWN_CALLER: &str = "(unknown)";

/// Whether a plugin with this name could be called, and told from every other. A dot would begin a service's name.
pub fn is_plugin_name(text: &str) -> bool {
    let length = text.encode_utf16().count();
    (1..=Name::MAX_LENGTH as usize).contains(&length) && !text.contains('.') && text != UNKNOWN_CALLER
}

impl Kernel {
    /// Where a plugin is in its lifecycle, if it is registered.
    pub fn state(&self, name: Name) -> Option<State> {
        self.plugins.registered(name).map(|plugin| plugin.state)
    }

    /// A plugin may call, cancel and emit from the beginning of its start to the end of its stop.
    pub fn may_act(&self, name: Name) -> Result<(), Fault> {
        match self.state(name) {
            _ if self.disposed => Err(Fault::Disposed),
            None | Some(State::Inactive) => Err(Fault::NotActive),
            Some(_) => Ok(()),
        }
    }

    /// Where the host has no rule of its own, the manager may stop any other plugin, and each may stop itself.
    pub fn may_stop(&self, asker: Name, plugin: Name) -> bool {
        plugin != Name::MANAGER && (asker == Name::MANAGER || asker == plugin)
    }
}
