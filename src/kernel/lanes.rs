//! A plugin's call queue: first come, first served, unless one caller floods it.

use super::{Name, TaskId, slab::Slab, task::Task};
use std::collections::VecDeque;

/// A caller with more calls queued than this gives way...
const FLOOD: usize = 128;
/// ...to a caller with fewer, who has waited this many milliseconds.
const PATIENCE: f64 = 100.0;

/// One caller's queued calls, oldest first. It is never empty.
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

    pub(super) fn iter(&self) -> impl Iterator<Item = &Lane> {
        self.0.iter()
    }

    /// The one lane, if there is just one.
    pub(super) fn only(&self) -> Option<&Lane> {
        if let [lane] = &self.0[..] { Some(lane) } else { None }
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

    /// Removes a call that has just left `tasks`, if it is still here.
    pub(super) fn remove(&mut self, call: &Task, tasks: &Slab<Task>) {
        let Some(lane) = self.of(call.from) else { return };
        let number = |id: &TaskId| tasks.get(id.0).map_or(call.number, |task| task.number);
        if let Ok(at) = lane.calls.binary_search_by_key(&call.number, number) {
            lane.calls.remove(at);
        }
        self.close_empty();
    }

    /// Moves some of one caller's calls to the end of `taken`, in one pass.
    pub(super) fn take_from(&mut self, caller: Name, chosen: &dyn Fn(&TaskId) -> bool, taken: &mut Vec<TaskId>) {
        let Some(lane) = self.of(caller) else { return };
        taken.extend(lane.calls.iter().copied().filter(chosen));
        lane.calls.retain(|id| !chosen(id));
        self.close_empty();
    }

    fn close_empty(&mut self) {
        self.0.retain(|lane| !lane.calls.is_empty());
    }

    pub(super) fn calls(&self) -> Vec<TaskId> {
        self.0.iter().flat_map(|lane| lane.calls.iter().copied()).collect()
    }

    /// Takes the call whose turn is next.
    pub(super) fn pop(&mut self, tasks: &Slab<Task>, now: f64) -> Option<TaskId> {
        let fronts = self.0.iter().filter_map(|lane| {
            let task = tasks.get(lane.calls.front()?.0)?;
            let starved = lane.calls.len() <= FLOOD && now - task.created >= PATIENCE;
            let rank = if task.is_sent_ahead { 0 } else { 2 - u8::from(starved) };
            Some((rank, task.number, lane.caller))
        });
        let (.., caller) = fronts.min_by_key(|&(rank, number, _)| (rank, number))?;
        let call = self.of(caller)?.calls.pop_front();
        self.close_empty();
        call
    }
}
