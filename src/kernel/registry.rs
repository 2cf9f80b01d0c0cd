//! Registration, removal and disposal.

use super::{
    CallMode, Fault, Goal, Grant, Kernel, Limits, Name, Need, Right, State,
    task::{Kind, Task},
};

/// What the kernel needs to know of a profile.
#[derive(Clone, Debug, Default)]
pub struct PluginSpec {
    /// Its `permissions`, if it has any.
    pub grants: Option<Vec<Grant>>,
    /// Its `requires` and `optional`.
    pub needs: Vec<Need>,
    /// Whether it takes calls in parallel.
    pub concurrent: bool,
    /// Whether it runs outside the page.
    pub remote: bool,
    /// Whether calls that are running when it stops run on to their end.
    pub finishes_calls: bool,
}

impl Kernel {
    /// Adds an inactive plugin.
    pub fn register(&mut self, name: Name, spec: PluginSpec, now: f64) -> Result<(), Fault> {
        self.now = now;
        if self.disposed {
            return Err(Fault::Disposed);
        }
        if name == Name::HOST || self.plugins.row(name).registered {
            return Err(Fault::AlreadyRegistered);
        }
        // Calls that outlived the name's last holder must not be taken for the newcomer's.
        if !self.plugins[name].calls_made.is_empty() {
            let stale = |task: &Task| task.from == name && matches!(task.kind, Kind::Call(m) if m != CallMode::Trusted);
            self.fail_all(Fault::Canceled, &stale);
        }
        let plugin = &mut self.plugins[name];
        (plugin.registered, plugin.leaving, plugin.limits) = (true, false, Limits::default());
        plugin.refusals.clear();
        self.amend(name, spec, now);
        Ok(())
    }

    /// Replaces a plugin's spec, and fails the calls that its new grants no longer cover. Returns the subscriptions
    /// that they do not.
    pub fn amend(&mut self, name: Name, spec: PluginSpec, now: f64) -> Vec<u32> {
        self.now = now;
        if self.plugins.registered(name).is_none() {
            return Vec::new();
        }
        let plugin = &mut self.plugins[name];
        (plugin.grants, plugin.listed_needs) = (spec.grants, spec.needs);
        (plugin.concurrent, plugin.remote) = (spec.concurrent, spec.remote);
        plugin.finishes_calls = spec.finishes_calls && !spec.remote;
        self.fail_ungranted_calls(name);
        self.touch(name);
        self.settle();
        self.ungranted_subscriptions(name)
    }

    /// Sets a plugin's deadlines and limits, for whatever begins from now on.
    pub fn set_limits(&mut self, name: Name, limits: Limits) {
        if self.plugins.registered(name).is_some() {
            self.plugins[name].limits = limits;
        }
    }

    /// A plugin's deadlines and limits.
    pub fn limits(&self, name: Name) -> Limits {
        self.plugins.get(name).map(|plugin| plugin.limits).unwrap_or_default()
    }

    /// Bars a plugin from starting while it is being removed.
    pub fn set_leaving(&mut self, name: Name) {
        if self.plugins.registered(name).is_some() {
            self.plugins[name].leaving = true;
        }
    }

    /// Removes a plugin at once, in whatever state, and fails all that waits for it.
    pub fn unregister(&mut self, name: Name, now: f64) {
        self.now = now;
        if self.plugins.registered(name).is_some() {
            self.evict(name, Fault::Deactivated);
            self.settle();
        }
    }

    /// Fails everything that is pending, removes every plugin, and refuses all that comes later.
    pub fn dispose(&mut self, now: f64) {
        self.now = now;
        self.disposed = true;
        self.fail_all(Fault::Disposed, &|task| !matches!(task.kind, Kind::Transition(_)));
        for name in self.plugins.iter().map(|(name, _)| name).collect::<Vec<_>>() {
            self.evict(name, Fault::Disposed);
        }
        self.settle();
    }

    fn fail_ungranted_calls(&mut self, name: Name) {
        let is_ungranted = |task: &Task| {
            task.kind != Kind::Call(CallMode::Trusted) && !self.allows(Right::Call, name, task.to, task.method)
        };
        let made = self.plugins[name].calls_made.iter().copied();
        // The latest first, as a queue is cheap to shorten at its end.
        for id in made.rev().filter(|&id| is_ungranted(self.task(id))).collect::<Vec<_>>() {
            self.fail_call(id, Fault::NotGranted);
        }
    }

    fn evict(&mut self, name: Name, fault: Fault) {
        self.fail_calls_to(name, fault);
        while let Some(&request) = self.plugins[name].lifecycle_requests.last() {
            self.close_request(request, Err(fault));
        }
        if let Some(transition) = self.plugins[name].transition {
            self.fail(transition, fault);
        } else if self.plugins[name].state == State::Active {
            self.end_transition(name, Goal::Stop, Ok(()));
        }
        self.drop_subscriptions(name, true);
        self.forget_idle_topics(name);
        self.plugins[name].registered = false;
    }

    fn fail_all(&mut self, fault: Fault, chosen: &dyn Fn(&Task) -> bool) {
        for found in self.tasks_where(chosen) {
            if self.still(found).is_some() {
                self.fail(found.0, fault);
            }
        }
    }
}
