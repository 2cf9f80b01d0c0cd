//! A plugin's call queue: first come, first served, unless one caller floods it.

use super::{Name, TaskId, slab::Slab, task::Task};
use std::collections::VecDeque;

/// A caller with more calls queued than this gives way...
const FLOOD: usize = 128;
/// ...to a caller with fewer, who has waited this many milliseconds.
const PATIENCE: f64 = 100.0;

/// One caller's queued calls. It is never empty.
pub(super) struct Lane {
    pub caller: Name,
    pub calls: VecDeque<TaskId>,
    /// A ticket is out to start the plugin for these calls.
    pub has_ticket: bool,
}

#[derive(Default)]
pub(super) struct Lanes(Vec<Lane>);

impl Lanes {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.0.iter().map(|lane| lane.calls.len()).sum()
    }

    pub(super) fn of(&mut self, caller: Name) -> Option<&mut Lane> {
        self.0.iter_mut().find(|lane| lane.caller == caller)
    }

    pub(super) fn without_ticket(&mut self) -> Option<&mut Lane> {
        self.0.iter_mut().find(|lane| !lane.has_ticket)
    }

    pub(super) fn push(&mut self, caller: Name, call: TaskId) {
        match self.of(caller) {
            Some(lane) => lane.calls.push_back(call),
            None => self.0.push(Lane { caller, calls: VecDeque::from([call]), has_ticket: false }),
        }
    }

    /// Removes one call. It is quickest for the oldest, so remove many in the order of [`calls`](Self::calls).
    pub(super) fn remove(&mut self, caller: Name, call: TaskId) {
        let Some(lane) = self.of(caller) else { return };
        if let Some(at) = lane.calls.iter().position(|&other| other == call) {
            lane.calls.remove(at);
        }
        if lane.calls.is_empty() {
            self.0.retain(|lane| lane.caller != caller);
        }
    }

    pub(super) fn calls(&self) -> Vec<TaskId> {
        self.0.iter().flat_map(|lane| lane.calls.iter().copied()).collect()
    }

    pub(super) fn calls_of(&self, caller: Name) -> impl Iterator<Item = TaskId> {
        self.0.iter().filter(move |lane| lane.caller == caller).flat_map(|lane| lane.calls.iter().copied())
    }

    /// Takes the call whose turn is next.
    pub(super) fn pop(&mut self, tasks: &Slab<Task>, now: f64) -> Option<TaskId> {
        let fronts = self.0.iter().filter_map(|lane| {
            let &call = lane.calls.front()?;
            let task = tasks.get(call.0)?;
            let starved = lane.calls.len() <= FLOOD && now - task.created >= PATIENCE;
            Some((!starved, task.number, lane.caller, call))
        });
        let (_, _, caller, call) = fronts.min_by_key(|&(patient, number, ..)| (patient, number))?;
        self.remove(caller, call);
        Some(call)
    }
}
