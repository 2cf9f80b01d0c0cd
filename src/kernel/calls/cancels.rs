//! Calls that their caller gives up.

use crate::kernel::{Fault, Kernel, Name, State, TaskId, task::Stage};

/// A cancel looks through its caller's pending calls, and is [charged](Kernel::charge) a unit for this many.
const CALLS_PER_UNIT: f64 = 1_000.0;

impl Kernel {
    /// Cancels the calls that `from` has made to `to`: those of one method, or all if that is [`Name::HOST`].
    pub fn cancel(&mut self, from: Name, to: Name, method: Name, now: f64) -> Result<(), Fault> {
        self.now = now;
        let idle = self.plugins.registered(to).ok_or(Fault::NotRegistered)?.state == State::Inactive;
        let pending = self.plugins.get(from).map_or(0, |caller| caller.calls_made.len());
        self.charge(from, pending as f64 / CALLS_PER_UNIT, now)?;
        let count = if pending == 0 { 0 } else { self.fail_calls_from(from, to, method, Fault::Canceled) };
        self.settle();
        if idle && count == 0 { Err(Fault::NotActive) } else { Ok(()) }
    }

    /// Cancels one call.
    pub fn abort(&mut self, id: TaskId, now: f64) {
        self.now = now;
        if self.stage_of_call(id).is_some() {
            self.fail_call(id, Fault::Canceled);
            self.settle();
        }
    }

    /// Fails one caller's calls to a plugin, chosen as by [`cancel`](Self::cancel), and says how many there were.
    /// It looks at no other caller's, so that their backlog costs this one nothing.
    pub(in crate::kernel) fn fail_calls_from(&mut self, from: Name, to: Name, method: Name, fault: Fault) -> usize {
        let tasks = &self.tasks;
        let chosen = |id: &TaskId| tasks.get(id.0).filter(|task| method == Name::HOST || task.method == method);
        let under_way = |id: &TaskId| chosen(id).is_some_and(|task| task.to == to && task.stage != Stage::Queued);
        let mut calls: Vec<TaskId> = self.plugins[from].calls_made.iter().copied().filter(under_way).collect();
        self.plugins[to].queue.take_from(from, &|id| chosen(id).is_some(), &mut calls);
        for &id in &calls {
            self.fail_call(id, fault);
        }
        calls.len()
    }
}
