//! Calls: admission, turns and their end.

mod ahead;
pub(super) mod callers;
mod cancels;
mod cycles;
pub(super) mod questions;
pub(super) mod queue;
mod reach;
pub(super) mod refusals;

use crate::kernel::{
    CallMode, Effect, Fault, Kernel, Name, Right, TaskId,
    task::{Kind, Stage, Task},
};

/// The most tasks in one engine, whatever the plugins' own limits are. Their ids must fit an effect's 22 bits.
const MAX_TASKS: usize = 2_000_000;

impl Kernel {
    /// Admits a call. It ends with `finish` after its [`Effect::Run`], or with an effect that fails it.
    pub fn call(&mut self, from: Name, to: Name, method: Name, mode: CallMode, now: f64) -> Result<TaskId, Fault> {
        self.now = now;
        if mode == CallMode::Trusted {
            // A plugin may queue a request in the name of a party that is no plugin.
            self.plugins.row(from);
        }
        self.admit(from, to, method, mode)?;
        let id = self.create(Kind::Call(mode), from, to, method);
        self.task_mut(id).place = self.plugins[from].calls_made.len() as u32;
        self.plugins[from].calls_made.push(id);
        let target = &self.plugins[to];
        let free = target.concurrent || mode == CallMode::Turnless || target.running.is_none();
        if free && target.takes_calls() {
            self.run(id);
        } else {
            self.plugins[to].queue.push(from, id);
            self.report_cycle(id);
            self.touch(to);
            self.settle();
        }
        Ok(id)
    }

    fn admit(&self, from: Name, to: Name, method: Name, mode: CallMode) -> Result<(), Fault> {
        if self.disposed {
            return Err(Fault::Disposed);
        }
        let target = self.plugins.registered(to).ok_or(Fault::NotRegistered)?;
        let caller = self.plugins.get(from).ok_or(Fault::NotActive)?;
        if mode != CallMode::Trusted {
            if !self.allows(Right::Call, from, to, method) {
                return Err(Fault::NotGranted);
            }
            if caller.calls_made.len() as f64 >= caller.limits.max_pending_calls || self.tasks.len() >= MAX_TASKS {
                return Err(Fault::TooManyCalls);
            }
        }
        // An inactive plugin may list more methods once it has started.
        if mode == CallMode::Unlisted && target.takes_calls() {
            return Err(Fault::NotExposed);
        }
        Ok(())
    }

    /// A running call gives up its turn while it waits for a plugin to start or stop. Its clock runs on.
    pub fn park(&mut self, id: TaskId, now: f64) {
        self.now = now;
        if self.stage_of_call(id) == Some(Stage::Running) {
            let task = *self.task(id);
            self.task_mut(id).stage = Stage::WithoutTurn;
            self.leave(id, &task, false);
            self.settle();
        }
    }

    /// A parked call asks for its turn back, ahead of queued calls.
    pub fn resume(&mut self, id: TaskId, now: f64) {
        self.now = now;
        if self.stage_of_call(id) == Some(Stage::WithoutTurn) {
            let task = self.task_mut(id);
            task.stage = Stage::Resuming;
            let plugin = task.to;
            self.plugins[plugin].resuming.push(id);
            self.serve(plugin);
        }
    }

    pub(in crate::kernel) fn stage_of_call(&self, id: TaskId) -> Option<Stage> {
        self.tasks.get(id.0).filter(|task| matches!(task.kind, Kind::Call(_))).map(|task| task.stage)
    }

    /// Gives out as many turns as the plugin has.
    pub(in crate::kernel) fn serve(&mut self, name: Name) {
        loop {
            let plugin = &mut self.plugins[name];
            if !plugin.takes_calls() || (plugin.running.is_some() && !plugin.concurrent) {
                return;
            }
            if !plugin.resuming.is_empty() {
                let id = plugin.resuming.remove(0);
                self.task_mut(id).stage = Stage::Running;
                self.enter(id);
                self.effects.push_back(Effect::Resume(id));
            } else if let Some(id) = plugin.queue.pop(&self.tasks, self.now) {
                self.run(id);
            } else {
                return;
            }
        }
    }

    fn run(&mut self, id: TaskId) {
        let &Task { kind, to, .. } = self.task(id);
        let plugin = &mut self.plugins[to];
        plugin.under_way += 1;
        let limits = &plugin.limits;
        let span = if kind == Kind::Call(CallMode::Prompt) { limits.prompt_timeout } else { limits.queue_timeout };
        if kind == Kind::Call(CallMode::Turnless) {
            self.start_clock(id, Stage::WithoutTurn, span);
        } else {
            self.start_clock(id, Stage::Running, span);
            self.enter(id);
        }
        self.effects.push_back(Effect::Run(id));
    }

    #[inline(always)]
    fn enter(&mut self, id: TaskId) {
        let &Task { from, to, .. } = self.task(id);
        self.plugins[to].running = Some(id);
        self.call_started(to, from);
    }

    #[inline(always)]
    fn leave(&mut self, id: TaskId, task: &Task, is_abandoned: bool) {
        self.call_stopped(task.to, task.from, is_abandoned);
        let plugin = &mut self.plugins[task.to];
        if plugin.running == Some(id) {
            plugin.running = None;
        }
        if !plugin.queue.is_empty() || !plugin.resuming.is_empty() {
            self.touch(task.to);
        }
    }

    /// Takes a call out of every table, and returns the stage that it had reached.
    pub(in crate::kernel) fn end_call(&mut self, id: TaskId, abandoned: bool) -> Stage {
        let task = self.take(id);
        let made = &mut self.plugins[task.from].calls_made;
        made.swap_remove(task.place as usize);
        if let Some(&moved) = made.get(task.place as usize) {
            self.task_mut(moved).place = task.place;
        }
        self.plugins[task.to].under_way -= u32::from(task.stage != Stage::Queued);
        match task.stage {
            Stage::Running => self.leave(id, &task, abandoned),
            Stage::Queued => self.plugins[task.to].queue.remove(&task, &self.tasks),
            Stage::Resuming => self.plugins[task.to].resuming.retain(|&other| other != id),
            Stage::WithoutTurn | Stage::Asking => {}
        }
        task.stage
    }

    pub(in crate::kernel) fn fail_call(&mut self, id: TaskId, fault: Fault) {
        let effect = match self.end_call(id, true) {
            Stage::Running => Effect::Abandon(id, fault),
            _ => Effect::Reject(id, fault),
        };
        self.effects.push_back(effect);
    }

    /// Fails every call to a plugin, those under way first.
    pub(in crate::kernel) fn fail_calls_to(&mut self, plugin: Name, fault: Fault) {
        for id in [self.calls_under_way(plugin), self.plugins[plugin].queue.calls()].concat() {
            self.fail_call(id, fault);
        }
    }

    /// Fails the calls that a plugin's stop ends.
    pub(in crate::kernel) fn fail_calls_for_stop(&mut self, name: Name) {
        let plugin = &self.plugins[name];
        if !plugin.finishes_calls {
            return self.fail_calls_to(name, Fault::Deactivated);
        }
        for id in plugin.queue.calls() {
            self.fail_call(id, Fault::Deactivated);
        }
    }

    fn calls_under_way(&self, name: Name) -> Vec<TaskId> {
        let plugin = &self.plugins[name];
        // The usual case needs no scan, which would cost as much as every plugin's backlog.
        if plugin.under_way == u32::from(plugin.running.is_some()) {
            return plugin.running.as_slice().to_vec();
        }
        let wanted = |task: &Task| task.to == name && matches!(task.kind, Kind::Call(_)) && task.stage != Stage::Queued;
        self.tasks_where(&wanted).into_iter().map(|(id, _)| id).collect()
    }
}
