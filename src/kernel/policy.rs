//! What a plugin may do: by its grants, and whatever those are.

use super::{Fault, Kernel, Name, Right, State};

impl Kernel {
    /// Whether `asker` has the right to `key` of `plugin`. A plugin without `permissions` has every right.
    pub fn allows(&self, right: Right, asker: Name, plugin: Name, key: Name) -> bool {
        let Some(row) = self.plugins.get(asker) else { return false };
        let Some(grants) = &row.grants else { return true };
        let (target, key) = (self.names.text(plugin), self.names.text(key));
        // These two speak only of the asker, and have checks of their own.
        let own_affairs = right == Right::Call && plugin == Name::MANAGER && matches!(key, "canCall" | "updateProfile");
        asker == plugin || own_affairs || grants.iter().any(|grant| grant.covers(right, target, key))
    }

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
