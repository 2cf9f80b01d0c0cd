//! Who a plugin's caller is, as far as that can be known after an `await`.

use super::{Effect, Kernel, Name};

#[derive(Clone, Copy)]
struct Caller {
    name: Name,
    running: u32,
    /// Calls that have failed while their methods run on.
    abandoned: u32,
}

/// The callers whose methods may be executing in one plugin.
#[derive(Default)]
pub(super) struct Presence {
    callers: Vec<Caller>,
    /// What the driver was last told.
    told_doubt: bool,
}

impl Presence {
    pub(super) fn is_empty(&self) -> bool {
        self.callers.is_empty()
    }

    pub(super) fn callers(&self) -> impl Iterator<Item = Name> {
        self.callers.iter().map(|caller| caller.name)
    }

    pub(super) fn is_serving(&self) -> bool {
        self.callers.iter().any(|caller| caller.running > 0)
    }

    pub(super) fn abandoned(&self) -> u32 {
        self.callers.iter().map(|caller| caller.abandoned).sum()
    }

    /// With two callers, code could be acting for either. With an abandoned call alone, it could be acting
    /// for that or for the host.
    pub(super) fn in_doubt(&self) -> bool {
        match self.callers[..] {
            [] => false,
            [only] => only.running == 0,
            _ => true,
        }
    }

    fn count(&mut self, name: Name, running: i32, abandoned: i32) {
        let at = self.callers.iter().position(|caller| caller.name == name).unwrap_or_else(|| {
            self.callers.push(Caller { name, running: 0, abandoned: 0 });
            self.callers.len() - 1
        });
        let caller = &mut self.callers[at];
        caller.running = caller.running.saturating_add_signed(running);
        caller.abandoned = caller.abandoned.saturating_add_signed(abandoned);
        if caller.running == 0 && caller.abandoned == 0 {
            self.callers.swap_remove(at);
        }
    }
}

impl Kernel {
    /// The method of an abandoned call has ended.
    pub fn retire(&mut self, plugin: Name, caller: Name) {
        if self.plugins.get(plugin).is_some() {
            self.count_presence(plugin, caller, 0, -1);
        }
    }

    /// The method of a call that failed while parked is about to go on. `retire` it when it ends.
    pub fn linger(&mut self, plugin: Name, caller: Name) {
        if self.plugins.get(plugin).is_some() {
            self.count_presence(plugin, caller, 0, 1);
        }
    }

    /// Adds to a caller's running and abandoned calls, and tells the driver if that changes the doubt.
    pub(super) fn count_presence(&mut self, plugin: Name, caller: Name, running: i32, abandoned: i32) {
        let presence = &mut self.plugins[plugin].presence;
        presence.count(caller, running, abandoned);
        if presence.told_doubt != presence.in_doubt() {
            presence.told_doubt = !presence.told_doubt;
            self.effects.push_back(Effect::Doubt(plugin, presence.told_doubt));
        }
    }
}
