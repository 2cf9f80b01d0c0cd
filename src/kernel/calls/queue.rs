//! A plugin's call queue: first come, first served, unless one caller floods it.

use crate::kernel::{Name, TaskId, slab::Slab, task::Task};
use std::collections::VecDeque;

/// A caller with more calls queued than this gives way...
const FLOOD: usize = 128;
/// ...to a caller with fewer, who has waited this many milliseconds.
const PATIENCE: f64 = 100.0;

/// One caller's queued calls, oldest first. It is never empty.
pub(in crate::kernel) struct CallerQueue {
    pub caller: Name,
    pub calls: VecDeque<TaskId>,
    /// A lifecycle request is out to start the plugin for these calls.
    pub has_asked_for_start: bool,
}

#[derive(Default)]
pub(in crate::kernel) struct CallQueue(Vec<CallerQueue>);

impl CallQueue {
    pub(in crate::kernel) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(in crate::kernel) fn len(&self) -> usize {
        self.0.iter().map(|queue| queue.calls.len()).sum()
    }

    pub(in crate::kernel) fn iter(&self) -> impl Iterator<Item = &CallerQueue> {
        self.0.iter()
    }

    /// The one queue, if there is just one.
    pub(in crate::kernel) fn only(&self) -> Option<&CallerQueue> {
        if let [queue] = &self.0[..] { Some(queue) } else { None }
    }

    pub(in crate::kernel) fn of(&mut self, caller: Name) -> Option<&mut CallerQueue> {
        self.0.iter_mut().find(|queue| queue.caller == caller)
    }

    pub(in crate::kernel) fn yet_to_ask_for_start(&mut self) -> Option<&mut CallerQueue> {
        self.0.iter_mut().find(|queue| !queue.has_asked_for_start)
    }

    pub(in crate::kernel) fn push(&mut self, caller: Name, call: TaskId) {
        match self.of(caller) {
            Some(queue) => queue.calls.push_back(call),
            None => self.0.push(CallerQueue { caller, calls: VecDeque::from([call]), has_asked_for_start: false }),
        }
    }

    /// Removes a call that has just left `tasks`, if it is still here.
    pub(in crate::kernel) fn remove(&mut self, call: &Task, tasks: &Slab<Task>) {
        let Some(queue) = self.of(call.from) else { return };
        let number = |id: &TaskId| tasks.get(id.0).map_or(call.number, |task| task.number);
        if let Ok(at) = queue.calls.binary_search_by_key(&call.number, number) {
            queue.calls.remove(at);
        }
        self.close_empty();
    }

    /// Moves some of one caller's calls to the end of `taken`, in one pass.
    pub(in crate::kernel) fn take_from(
        &mut self,
        caller: Name,
        chosen: &dyn Fn(&TaskId) -> bool,
        taken: &mut Vec<TaskId>,
    ) {
        let Some(queue) = self.of(caller) else { return };
        taken.extend(queue.calls.iter().copied().filter(chosen));
        queue.calls.retain(|id| !chosen(id));
        self.close_empty();
    }

    fn close_empty(&mut self) {
        self.0.retain(|queue| !queue.calls.is_empty());
    }

    pub(in crate::kernel) fn calls(&self) -> Vec<TaskId> {
        self.0.iter().flat_map(|queue| queue.calls.iter().copied()).collect()
    }

    /// Takes the call whose turn is next.
    pub(in crate::kernel) fn pop(&mut self, tasks: &Slab<Task>, now: f64) -> Option<TaskId> {
        let fronts = self.0.iter().filter_map(|queue| {
            let task = tasks.get(queue.calls.front()?.0)?;
            let starved = queue.calls.len() <= FLOOD && now - task.created >= PATIENCE;
            let rank = if task.is_sent_ahead { 0 } else { 2 - u8::from(starved) };
            Some((rank, task.number, queue.caller))
        });
        let (.., caller) = fronts.min_by_key(|&(rank, number, _)| (rank, number))?;
        let call = self.of(caller)?.calls.pop_front();
        self.close_empty();
        call
    }
}
