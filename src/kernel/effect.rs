//! What the kernel asks of its driver.

use super::{Fault, Name, TaskId, Topic};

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
    /// A running call failed, but its method runs on: call `abandoned_call_ended` when that ends.
    Abandon(TaskId, Fault),
    /// Ask the host's hooks about a lifecycle request, then `finish` it with their verdict.
    Consult {
        /// The request.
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
