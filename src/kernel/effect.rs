//! What the kernel asks of its driver, and why it refuses.

use super::{Name, TaskId, Topic};
#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// Why a task failed or an input was refused. The driver words it.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Its deadline passed.
    Timeout = 1,
    /// Its caller gave it up.
    Canceled,
    /// The plugin is not registered.
    NotRegistered,
    /// The name is taken.
    AlreadyRegistered,
    /// The method is not in the plugin's profile.
    NotExposed,
    /// The plugin is not active.
    NotActive,
    /// The plugin was deactivated, or is being removed.
    Deactivated,
    /// The asker's `permissions` do not list it.
    NotGranted,
    /// The asker has too many calls, or too many starts and stops, pending.
    TooManyCalls,
    /// The asker has too many subscriptions.
    TooManySubscriptions,
    /// The asker has used up its allowance of work.
    TooMuchWork,
    /// The plugin could not start or stop, for the reason that the driver last saw for it.
    Inherited,
    /// A plugin that it requires could not be started.
    NeedFailed,
    /// A plugin that it requires is not registered.
    NeedMissing,
    /// Its dependencies lead back to it.
    NeedCycle,
    /// The engine is disposed.
    Disposed,
}

/// Work for the driver, to be done in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Run the call's method, then `finish` it.
    Run(TaskId),
    /// A parked call has its turn again.
    Resume(TaskId),
    /// The task is over, and went well.
    Resolve(TaskId),
    /// The task is over, and failed.
    Reject(TaskId, Fault),
    /// A running call failed, but its method runs on: `retire` it when that ends.
    Abandon(TaskId, Fault),
    /// Ask the host's hooks about a ticket, then `finish` it with their verdict.
    Consult {
        /// The ticket.
        task: TaskId,
        /// Who asks, for which plugin, and the method that it wants to call, if any.
        subject: [Name; 3],
    },
    /// Run the plugin's `activate`, then `finish` the task.
    Activate(TaskId, Name),
    /// Run the plugin's `deactivate`, then `finish` the task.
    Deactivate(TaskId, Name),
    /// The plugin is active.
    Started(Name),
    /// The plugin is inactive again, and its subscriptions are gone.
    Stopped(Name),
    /// The first plugin did not start, and its subscriptions are gone. The rest are the dependencies to blame.
    StartFailed(Fault, Vec<Name>),
    /// An event should have started this plugin and did not. Nobody else will hear of it.
    WakeFailed(Name),
    /// Whether the plugin's caller can no longer be told from its running calls.
    Doubt(Name, bool),
    /// These plugins seem to wait for each other.
    Cycle(Vec<Name>),
    /// Stop keeping this topic's last payload, unless it has a listener again.
    Forget(Topic),
}
