//! Who a plugin's caller is, as far as that can be known after an `await`.

use crate::kernel::{Effect, Kernel, Name};

#[derive(Clone, Copy)]
struct Caller {
    name: Name,
    running: u32,
    /// Calls that have failed while their methods run on.
    abandoned: u32,
}

/// The callers whose methods may be executing in one plugin.
#[derive(Default)]
pub(in crate::kernel) struct Callers {
    list: Vec<Caller>,
    /// What the driver was last told.
    told_doubt: bool,
}

impl Callers {
    pub(in crate::kernel) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub(in crate::kernel) fn names(&self) -> impl Iterator<Item = Name> {
        self.list.iter().map(|caller| caller.name)
    }

    pub(in crate::kernel) fn is_serving(&self) -> bool {
        self.list.iter().any(|caller| caller.running > 0)
    }

    pub(in crate::kernel) fn abandoned(&self) -> u32 {
        self.list.iter().map(|caller| caller.abandoned).sum()
    }

    /// With two callers, code could be acting for either. With an abandoned call alone, it could be acting
    /// for that or for the host.
    pub(in crate::kernel) fn in_doubt(&self) -> bool {
        match self.list[..] {
            [] => false,
            [only] => only.running == 0,
            _ => true,
        }
    }

    fn count(&mut self, name: Name, running: i32, abandoned: i32) {
        let at = self.list.iter().position(|caller| caller.name == name).unwrap_or_else(|| {
            self.list.push(Caller { name, running: 0, abandoned: 0 });
            self.list.len() - 1
        });
        let caller = &mut self.list[at];
        caller.running = caller.running.saturating_add_signed(running);
        caller.abandoned = caller.abandoned.saturating_add_signed(abandoned);
        if caller.running == 0 && caller.abandoned == 0 {
            self.list.swap_remove(at);
        }
    }
}

impl Kernel {
    /// The method of an abandoned call has ended.
    pub fn abandoned_call_ended(&mut self, plugin: Name, caller: Name) {
        if self.plugins.get(plugin).is_some() {
            self.count_calls(plugin, caller, 0, -1);
        }
    }

    /// The method of a call that failed while parked is about to go on. [`Kernel::abandoned_call_ended`] must follow.
    pub fn abandoned_call_resumed(&mut self, plugin: Name, caller: Name) {
        if self.plugins.get(plugin).is_some() {
            self.count_calls(plugin, caller, 0, 1);
        }
    }

    /// A call has been given its turn.
    #[inline(always)]
    pub(super) fn call_started(&mut self, plugin: Name, caller: Name) {
        self.count_calls(plugin, caller, 1, 0);
    }

    /// A call has ended or given up its turn. The method of one that `is_abandoned` runs on.
    #[inline(always)]
    pub(super) fn call_stopped(&mut self, plugin: Name, caller: Name, is_abandoned: bool) {
        self.count_calls(plugin, caller, -1, is_abandoned.into());
    }

    /// Adds to a caller's running and abandoned calls, and tells the driver if that changes the doubt.
    fn count_calls(&mut self, plugin: Name, caller: Name, running: i32, abandoned: i32) {
        let callers = &mut self.plugins[plugin].callers;
        callers.count(caller, running, abandoned);
        if callers.told_doubt != callers.in_doubt() {
            callers.told_doubt = !callers.told_doubt;
            self.effects.push_back(Effect::Doubt(plugin, callers.told_doubt));
        }
    }
}
