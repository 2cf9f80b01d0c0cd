//! Deadlines. One timer serves them all, and the table is scanned only when it fires.

use crate::kernel::{
    Effect, Fault, Kernel, Name, TaskId,
    task::{Kind, Stage},
};

/// How often clocks are put back while a prompt is open.
const PROMPT_TICK: f64 = 250.0;

impl Kernel {
    /// When to call [`tick`](Self::tick) next. It may be early, never late. `None` means that nothing is pending.
    pub fn next_deadline(&mut self) -> Option<f64> {
        if self.tasks.len() == 0 {
            self.soonest = f64::INFINITY;
        }
        self.soonest.is_finite().then_some(self.soonest)
    }

    /// Starts a timer for a connection. It ends with [`Effect::Resolve`], or earlier with `finish`.
    pub fn delay(&mut self, span: f64, now: f64) -> Result<TaskId, Fault> {
        self.now = now;
        if self.disposed {
            return Err(Fault::Disposed);
        }
        let id = self.create(Kind::Delay, Name::HOST, Name::HOST, Name::HOST);
        self.start_clock(id, Stage::WithoutTurn, span);
        Ok(id)
    }

    /// Nothing could run from `since` until `now`: the host showed a native dialog, or was frozen, asleep or busy.
    /// Every clock gets that time back.
    pub fn paused(&mut self, since: f64, now: f64) {
        self.now = now;
        for id in self.tasks.iter().map(|(id, _)| TaskId(id)).collect::<Vec<_>>() {
            let task = self.task_mut(id);
            let lost = (now - task.clocked.max(since)).max(0.0);
            task.deadline += lost;
            task.clocked += lost;
        }
    }

    /// Ends every task whose time is up.
    pub fn tick(&mut self, now: f64) {
        self.now = now;
        let held = self.credit_prompts();
        self.soonest = if held.is_empty() { f64::INFINITY } else { now + PROMPT_TICK };
        let mut due = Vec::new();
        for (id, task) in self.tasks.iter() {
            let stopped = held.get(id as usize) == Some(&true) && !task.is_prompt() && !task.interrupted;
            if stopped {
                continue;
            }
            if task.deadline <= now {
                due.push((TaskId(id), task.number));
            } else {
                self.soonest = self.soonest.min(task.deadline);
            }
        }
        for found in due {
            if let Some(task) = self.still(found) {
                self.fail(found.0, if task.interrupted { Fault::Deactivated } else { Fault::Timeout });
            }
        }
        self.settle();
    }

    /// Ends a task of any kind from outside.
    pub(in crate::kernel) fn fail(&mut self, id: TaskId, fault: Fault) {
        let task = *self.task(id);
        match task.kind {
            Kind::Call(_) => self.fail_call(id, fault),
            Kind::LifecycleRequest(..) => self.close_request(id, Err(fault)),
            Kind::Transition(goal) => self.end_transition(task.to, goal, Err(fault)),
            Kind::Delay | Kind::Wait => {
                self.take(id);
                self.effects.push_back(Effect::Resolve(id));
            }
        }
    }
}
