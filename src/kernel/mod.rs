//! The kernel: registry, lifecycle, call queues, deadlines, subscriptions and grants.
//!
//! It has no clock, no I/O and no JavaScript value. A driver gives it an input and the time, then takes
//! [`Effect`]s from [`Kernel::poll`] until there are none, before it gives the next input that makes a task.

mod calls;
mod effect;
mod events;
mod lifecycle;
mod names;
mod plugin;
mod policy;
mod registry;
mod slab;
mod snapshot;
mod subscriptions;
mod task;
mod time;

pub use crate::model::{
    fault::Fault,
    grants::{GUARDED_FIELDS, Grant, GrantParts, Right},
    limits::{Limits, MAX_METHODS, MAX_PROFILE_FIELDS, MAX_PROFILE_SIZE},
    names::{Name, UNKNOWN_CALLER, is_plugin_name},
    route::{Route, may_list_methods},
};
pub use calls::questions::Question;
pub use effect::Effect;
pub use events::Listening;
pub use plugin::{Need, State};
pub use registry::PluginSpec;
pub use snapshot::{PluginView, Snapshot, Subject, TaskView};
pub use subscriptions::{Subscription, Subscriptions, Topic};
pub use task::{CallMode, Goal, TaskId};

use std::collections::VecDeque;
use task::{Kind, Stage, Task};

/// The state of one engine.
#[derive(Default)]
pub struct Kernel {
    names: names::Names,
    plugins: plugin::Plugins,
    tasks: slab::Slab<Task>,
    events: events::Events,
    effects: VecDeque<Effect>,
    /// Plugins that may be able to move on.
    touched: VecDeque<Name>,
    /// Starts that must fail: the plugin, the one that it required, and the number of the request for that.
    failing_starts: Vec<(Name, Name, u64)>,
    last_number: u64,
    now: f64,
    /// No deadline is earlier than this.
    soonest: f64,
    /// When clocks were last put back for a prompt.
    credited_at: f64,
    disposed: bool,
}

impl Kernel {
    /// The next piece of work for the driver.
    #[inline(always)]
    pub fn poll(&mut self) -> Option<Effect> {
        self.effects.pop_front()
    }

    /// The driver has done the work that an effect gave it: a method, `activate` or `deactivate` has ended, or
    /// the hooks have answered. It also ends a delay or a wait. Never finish a task that an effect has ended.
    pub fn finish(&mut self, id: TaskId, succeeded: bool, now: f64) {
        self.now = now;
        let Some(&Task { kind, stage, to, .. }) = self.tasks.get(id.0) else { return };
        match kind {
            _ if stage == Stage::Queued => {}
            Kind::Call(_) => drop(self.end_call(id, false)),
            Kind::LifecycleRequest(..) => self.take_verdict(id, succeeded),
            Kind::Transition(goal) => self.end_transition(to, goal, succeeded.then_some(()).ok_or(Fault::Inherited)),
            Kind::Delay | Kind::Wait => drop(self.take(id)),
        }
        self.settle();
    }

    fn touch(&mut self, name: Name) {
        if self.touched.back() != Some(&name) {
            self.touched.push_back(name);
        }
    }

    /// Lets every touched plugin move on. Most calls touch none.
    #[inline(always)]
    fn settle(&mut self) {
        if !self.failing_starts.is_empty() || !self.touched.is_empty() {
            self.settle_touched();
        }
    }

    /// A list, not recursion, so that long chains need no stack.
    fn settle_touched(&mut self) {
        loop {
            if let Some(start) = self.failing_starts.pop() {
                self.fail_for_need(start);
            } else if let Some(name) = self.touched.pop_front() {
                self.advance(name);
            } else {
                return;
            }
        }
    }
}
