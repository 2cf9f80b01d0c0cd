//! Queued calls that are sent to a client before their turn, so that a burst does not cost a round trip for each.
//!
//! They stay queued here, and get their turns, clocks and cancellations as any call does. The kernel only promises
//! that no other call comes between them, as the client runs them in a row.

use crate::kernel::{CallMode, Kernel, Name, State, TaskId, task::Kind};

/// The most calls that are sent ahead at a time.
const WINDOW: usize = 256;

impl Kernel {
    /// The calls that may be sent ahead of their turns now: the next of the caller that is being served, if nobody
    /// else waits. Say with [`send_ahead`](Self::send_ahead) which of them are.
    pub fn next_in_line(&self, plugin: Name) -> Vec<TaskId> {
        let Some(row) = self.plugins.registered(plugin) else { return Vec::new() };
        let (Some(running), Some(queue)) = (row.running, row.queue.only()) else { return Vec::new() };
        if row.concurrent || row.state != State::Active || self.task(running).from != queue.caller {
            return Vec::new();
        }
        let is_plain = |&id: &TaskId| self.task(id).kind == Kind::Call(CallMode::Plain);
        queue.calls.iter().copied().take(WINDOW).take_while(is_plain).collect()
    }

    /// The first `count` calls that [`next_in_line`](Self::next_in_line) gave have been sent. Zero takes all back.
    pub fn send_ahead(&mut self, plugin: Name, count: usize) {
        let Some(row) = self.plugins.get(plugin) else { return };
        let fronts: Vec<(usize, TaskId)> =
            row.queue.iter().flat_map(|queue| queue.calls.iter().copied().take(WINDOW).enumerate()).collect();
        for (place, id) in fronts {
            self.task_mut(id).is_sent_ahead = place < count;
        }
    }
}
