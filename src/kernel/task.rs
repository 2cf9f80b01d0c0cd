//! Tasks: everything that someone waits for, in one table.

use super::{Kernel, Name};
use crate::model::limits::after;
#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// A task's id. It is reused once the driver has been told that the task is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaskId(pub u32);

/// Which way a plugin's lifecycle is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// To active.
    Start,
    /// To inactive.
    Stop,
}

/// How a call is to be treated.
#[cfg_attr(feature = "bindings", wasm_bindgen(js_name = Manner))]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallMode {
    /// As any call.
    Plain,
    /// Its method is not in the target's profile, as that stands now.
    Unlisted,
    /// The engine makes it on the plugin's behalf, so no grant or limit applies.
    Trusted,
    /// Its method never reads the caller after an `await`, so it needs no turn.
    Turnless,
    /// A person may be answering it.
    Prompt,
}

/// Who waits for a lifecycle request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The driver.
    Asked,
    /// The asker's calls, of which the one with this number was at the front.
    Calls(u64),
    /// The asker's own start or stop, which fails with it if it is required.
    Order { required: bool },
    /// Nobody: an event set it off.
    Wake,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Call(CallMode),
    /// A request that a plugin start or stop. Several share one transition.
    LifecycleRequest(Goal, Purpose),
    /// A plugin's start or stop itself.
    Transition(Goal),
    /// A connection's timer.
    Delay,
    /// A wait for a person that a plugin, or the host for all of them, has declared.
    Wait,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// Behind other tasks, with no clock running.
    Queued,
    /// A lifecycle request with the host's hooks.
    Asking,
    /// In a plugin's code. A call at this stage counts towards who the plugin's caller is.
    Running,
    /// A call that runs without a turn, or has given its turn up.
    WithoutTurn,
    /// A call that wants its turn back.
    Resuming,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    pub kind: Kind,
    pub stage: Stage,
    pub from: Name,
    pub to: Name,
    pub method: Name,
    /// Its place in the order of all tasks.
    pub number: u64,
    /// For a call: its index in its caller's `calls_made`.
    pub place: u32,
    /// The last number given out when it began to run. It can wait only for tasks with a higher one.
    pub began: u64,
    pub created: f64,
    pub deadline: f64,
    /// When its clock started, or was last put back for a prompt.
    pub clocked: f64,
    /// A stop waits for it, so its deadline is the end of a grace period.
    pub interrupted: bool,
    /// It has been reported as part of a cycle.
    pub reported: bool,
    /// It is queued, and its plugin has it already.
    pub is_sent_ahead: bool,
}

impl Task {
    #[inline(always)]
    pub(super) fn is_prompt(&self) -> bool {
        self.stage == Stage::Asking
            || self.kind == Kind::Wait
            || (self.kind == Kind::Call(CallMode::Prompt) && self.stage != Stage::Queued)
    }
}

impl Kernel {
    pub(super) fn create(&mut self, kind: Kind, from: Name, to: Name, method: Name) -> TaskId {
        self.last_number += 1;
        let id = TaskId(self.tasks.insert(Task {
            kind,
            stage: Stage::Queued,
            from,
            to,
            method,
            number: self.last_number,
            place: 0,
            began: u64::MAX,
            created: self.now,
            deadline: f64::INFINITY,
            clocked: self.now,
            interrupted: false,
            reported: false,
            is_sent_ahead: false,
        }));
        if matches!(kind, Kind::Call(_) | Kind::LifecycleRequest(..)) {
            self.plugins[from].latest_request = Some((id, self.last_number));
        }
        id
    }

    /// Moves a task to `stage` and gives it `span` to finish.
    #[inline(always)]
    pub(super) fn start_clock(&mut self, id: TaskId, stage: Stage, span: f64) {
        let (now, began) = (self.now, self.last_number);
        let deadline = after(now, span);
        let task = self.task_mut(id);
        (task.stage, task.began, task.clocked, task.deadline) = (stage, began, now, deadline);
        self.soonest = self.soonest.min(deadline);
    }

    /// A task that the kernel's own tables name, and that therefore exists.
    #[inline(always)]
    pub(super) fn task(&self, id: TaskId) -> &Task {
        self.tasks.get(id.0).expect("a live task")
    }

    #[inline(always)]
    pub(super) fn task_mut(&mut self, id: TaskId) -> &mut Task {
        self.tasks.get_mut(id.0).expect("a live task")
    }

    /// Takes a task out of the table.
    #[inline(always)]
    pub(super) fn take(&mut self, id: TaskId) -> Task {
        self.credit_if_prompt(id);
        self.tasks.remove(id.0).expect("a live task")
    }

    pub(super) fn tasks_where(&self, wanted: &dyn Fn(&Task) -> bool) -> Vec<(TaskId, u64)> {
        let found = self.tasks.iter().filter(|(_, task)| wanted(task));
        found.map(|(id, task)| (TaskId(id), task.number)).collect()
    }

    /// The task that had this id and number, unless it is over.
    pub(super) fn still(&self, (id, number): (TaskId, u64)) -> Option<&Task> {
        self.tasks.get(id.0).filter(|task| task.number == number)
    }
}
