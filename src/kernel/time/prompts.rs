//! Stops the clock of everything that waits for a person.
//!
//! The kernel cannot see an `await`, so it goes by order: running code may be waiting for any call or lifecycle request
//! that its plugin has made since that code began.

use crate::kernel::{
    CallMode, Fault, Kernel, Name, TaskId,
    task::{Kind, Stage, Task},
};

/// A prompt answered faster than this had no person in it, and is not worth a scan.
const INSTANT: f64 = 2.0;

/// How much longer scans stand apart for each task in the table, so that they stay a small part of the work.
const SCAN_GAP_PER_TASK: f64 = 0.001;

/// What is known of one plugin while the wait is traced.
#[derive(Clone, Copy)]
struct Trace {
    /// The number of its latest request that waits for a person.
    held_request: u64,
    /// Calls that it made after this number help to put a prompt to the person.
    prompting_since: u64,
    /// Whatever is queued for it waits for a person.
    blocked: bool,
}

impl Kernel {
    /// A plugin begins to wait for a person. The clocks of its running calls stop, and of all that waits for them;
    /// for [`Name::HOST`], all clocks do. End it with `finish`. It ends by itself at the manager's `prompt_timeout`.
    pub fn wait_for_person(&mut self, plugin: Name, now: f64) -> Result<TaskId, Fault> {
        self.now = now;
        if self.disposed {
            return Err(Fault::Disposed);
        }
        self.plugins.get(plugin).ok_or(Fault::NotRegistered)?;
        let id = self.create(Kind::Wait, plugin, plugin, Name::HOST);
        self.start_clock(id, Stage::WithoutTurn, self.plugins[Name::MANAGER].limits.prompt_timeout);
        Ok(id)
    }

    /// Call this as a task stops being a prompt, if it was one.
    #[inline(always)]
    pub(in crate::kernel) fn credit_if_prompt(&mut self, id: TaskId) {
        let task = self.task(id);
        if task.is_prompt() && self.now - task.clocked >= INSTANT {
            // When many end together, as for a list of plugins, a scan for each would be quadratic.
            if self.now - self.credited_at >= INSTANT + self.tasks.len() as f64 * SCAN_GAP_PER_TASK {
                self.credit_prompts();
            }
            // Stopped clocks were left out of the next deadline.
            self.soonest = self.now;
        }
    }

    /// Gives back the time spent waiting for a person. Returns which tasks wait, by id; nothing if none does.
    pub(in crate::kernel) fn credit_prompts(&mut self) -> Vec<bool> {
        let prompts = self.tasks.iter().filter(|(_, task)| task.is_prompt());
        let Some(since) = prompts.map(|(_, task)| task.clocked).reduce(f64::min) else { return Vec::new() };
        let held = self.trace_wait();
        let now = self.now;
        self.credited_at = now;
        for id in (0..held.len()).filter(|&id| held[id]) {
            let task = self.task_mut(TaskId(id as u32));
            if !task.is_prompt() && !task.interrupted {
                task.deadline += now - task.clocked.max(since);
                task.clocked = now;
            }
        }
        held
    }

    fn trace_wait(&self) -> Vec<bool> {
        if self.tasks.iter().any(|(_, task)| task.kind == Kind::Wait && task.from == Name::HOST) {
            return (0..self.tasks.bound() as u32)
                .map(|id| self.tasks.get(id).is_some_and(|task| task.kind != Kind::Delay))
                .collect();
        }
        let mut held = vec![false; self.tasks.bound()];
        let blank = Trace { held_request: 0, prompting_since: u64::MAX, blocked: false };
        let mut traces = vec![blank; self.plugins.bound()];
        let mut changed = true;
        while changed {
            changed = false;
            for (id, task) in self.tasks.iter() {
                if !held[id as usize] && task.kind != Kind::Delay && trace(task, &mut traces) {
                    (held[id as usize], changed) = (true, true);
                }
            }
        }
        held
    }
}

/// Whether the task waits for a person, given what is known so far. If it does, notes what follows from that.
fn trace(task: &Task, traces: &mut [Trace]) -> bool {
    let (from, to) = (task.from.0 as usize, task.to.0 as usize);
    let in_line = task.stage == Stage::Queued && !matches!(task.kind, Kind::Transition(_));
    let for_prompt = matches!(task.kind, Kind::Call(mode) if mode != CallMode::Trusted)
        && task.number > traces[from].prompting_since;
    let prompting = task.is_prompt() || (for_prompt && !in_line);
    // The manager asks for starts and stops in its caller's name.
    let for_caller = task.to == Name::MANAGER && traces[from].held_request > task.began;
    let waits = if in_line { traces[to].blocked } else { for_caller || traces[to].held_request > task.began };
    if !prompting && !waits {
        return false;
    }
    if prompting {
        let asker = if task.stage == Stage::Asking { Name::MANAGER.0 as usize } else { to };
        traces[asker].prompting_since = traces[asker].prompting_since.min(task.began);
    }
    if !matches!(task.kind, Kind::Transition(_)) {
        traces[from].held_request = traces[from].held_request.max(task.number);
    }
    if !in_line && task.stage != Stage::WithoutTurn {
        traces[to].blocked = true;
    }
    true
}
