//! Spots plugins that seem to wait for each other, such as A → B → A.
//!
//! It is a suspicion, since a call need not be awaited. So it is reported, and the deadlines settle it.

use crate::kernel::{
    Effect, Kernel, Name, TaskId,
    task::{Kind, Stage, Task},
};

/// The longest chain that is followed.
const LONGEST: usize = 32;

impl Kernel {
    /// Reports a call or lifecycle request that has just been queued behind work that may be waiting for it.
    pub(in crate::kernel) fn report_cycle(&mut self, id: TaskId) {
        let task = self.task(id);
        let Some(blocker) = self.blocker_of(task).filter(|&blocker| !self.task(blocker).reported) else { return };
        if let Some(chain) = self.chain_behind(task, blocker).or_else(|| self.chain_ahead(id)) {
            self.task_mut(blocker).reported = true;
            self.effects.push_back(Effect::Cycle(chain));
        }
    }

    /// The work that a queued call or lifecycle request stands behind.
    pub(in crate::kernel) fn blocker_of(&self, task: &Task) -> Option<TaskId> {
        let plugin = &self.plugins[task.to];
        let is_call = matches!(task.kind, Kind::Call(_));
        match task.stage {
            Stage::Queued | Stage::Resuming if is_call && plugin.takes_calls() => plugin.running,
            Stage::Queued => plugin.transition,
            _ => None,
        }
    }

    /// What the plugin's code is busy with.
    fn work_of(&self, name: Name) -> Option<TaskId> {
        let plugin = &self.plugins[name];
        plugin.running.or(plugin.transition)
    }

    /// Follows callers back from the new task, looking for the work that it is queued behind.
    fn chain_behind(&self, task: &Task, blocker: TaskId) -> Option<Vec<Name>> {
        let mut chain = vec![task.to];
        let mut request = task;
        while chain.len() < LONGEST {
            let id = self.work_of(request.from).filter(|&id| self.task(id).began < request.number)?;
            chain.insert(0, request.from);
            if id == blocker {
                return Some(chain);
            }
            request = self.task(id);
        }
        None
    }

    /// Follows each plugin's latest request on from the new task's target, looking for the new task.
    fn chain_ahead(&self, id: TaskId) -> Option<Vec<Name>> {
        let mut at = self.task(id).to;
        let mut chain = vec![at];
        while chain.len() < LONGEST {
            let work = self.task(self.work_of(at)?);
            let latest = self.plugins[at].latest_request?;
            at = self.still(latest).filter(|request| request.number > work.began)?.to;
            chain.push(at);
            if latest.0 == id {
                return Some(chain);
            }
        }
        None
    }
}
