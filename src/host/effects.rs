//! Carries out what the kernel asks for.

use super::{
    Context, Error, ErrorKind, Value,
    engine::{Engine, Task},
    wording::{self, Attempt},
};
use crate::{
    connector::peer::Outcome,
    kernel::{Effect, Fault, Goal, Name, TaskId},
};
use futures_util::future::{AbortHandle, Abortable};
use std::rc::Rc;
use wasm_bindgen_futures::spawn_local;

impl Engine {
    pub fn carry_out(self: &Rc<Self>, effect: Effect) {
        match effect {
            Effect::Run(id) => self.run_call(id),
            Effect::Resolve(id) => self.take_task(id).into_iter().for_each(|task| task.end(Ok(Value::Null))),
            Effect::Reject(id, fault) => self.take_task(id).into_iter().for_each(|task| task.fail(fault)),
            Effect::Abandon(id, fault) => self.abandon(id, fault),
            // Permissions decide here, and the kernel has checked them.
            Effect::Consult { task, subject: [_, plugin, _] } => self.work_for(task, plugin, Goal::Start, false),
            Effect::Activate(task, plugin) => self.work_for(task, plugin, Goal::Start, true),
            Effect::Deactivate(task, plugin) => self.work_for(task, plugin, Goal::Stop, true),
            Effect::Started(plugin) => self.announce("pluginActivated", plugin),
            Effect::Stopped(plugin) => {
                self.release(plugin);
                self.announce("pluginDeactivated", plugin);
            }
            Effect::StartFailed(fault, names) => self.start_failed(fault, &names),
            Effect::Cycle(names) => self.report_cycle(&names),
            Effect::Forget(topic) => self.forget_topic(topic),
            // No call is parked, no event starts a plugin, and each call is told its own caller.
            Effect::Resume(_) | Effect::WakeFailed(_) | Effect::Doubt(..) => {}
        }
    }

    /// Spawns the work for a task, and finishes the task with its outcome, unless the kernel has ended it by then.
    pub fn spawn(self: &Rc<Self>, id: TaskId, work: impl Future<Output = Outcome> + 'static) {
        let (handle, registration) = AbortHandle::new_pair();
        if let Some(task) = self.tasks.borrow_mut().get_mut(&id.0) {
            task.work = Some(handle.clone());
        }
        let engine = Rc::downgrade(self);
        spawn_local(async move {
            let Ok(outcome) = Abortable::new(work, registration).await else { return };
            // The work may have ended its own task in its last step, and the id may be another's by now.
            let Some(engine) = engine.upgrade().filter(|_| !handle.is_aborted()) else { return };
            let succeeded = outcome.is_ok();
            if let Some(task) = engine.take_task(id) {
                task.end(outcome);
            }
            engine.input(|kernel, _, now| kernel.finish(id, succeeded, now));
        });
    }

    /// Runs a plugin's `activate` or `deactivate`, or without `runs_hook` only agrees to the change.
    fn work_for(self: &Rc<Self>, id: TaskId, plugin: Name, goal: Goal, runs_hook: bool) {
        let Some(record) = self.record(plugin) else { return };
        let attempt = if runs_hook { Attempt::Hook(goal) } else { Attempt::Change(goal) };
        let task = Task { from: record.clone(), to: record.clone(), attempt, call: None, waiter: None, work: None };
        self.tasks.borrow_mut().insert(id.0, task);
        let context = Context::new(self, &record);
        self.spawn(id, async move {
            match goal {
                _ if !runs_hook => {}
                Goal::Start => record.runner.activate(&context).await?,
                Goal::Stop => record.runner.deactivate(&context).await?,
            }
            Ok(Value::Null)
        });
    }

    /// Its future is never polled again, so its method is over too.
    fn abandon(&self, id: TaskId, fault: Fault) {
        if let Some(task) = self.take_task(id) {
            self.kernel.borrow_mut().abandoned_call_ended(task.to.id, task.from.id);
            task.fail(fault);
        }
    }

    fn start_failed(self: &Rc<Self>, fault: Fault, names: &[Name]) {
        let Some((&plugin, blamed)) = names.split_first() else { return };
        let Some(record) = self.record(plugin) else { return };
        let cause = blamed.first().and_then(|&need| self.record(need)?.failure.borrow().clone());
        let error = wording::of_start(fault, &record, &self.texts(blamed), cause);
        record.failure.replace(Some(error));
        self.release(plugin);
    }

    /// Lets go of what a plugin had while it was active.
    fn release(&self, plugin: Name) {
        self.events.release(plugin);
        if let Some(record) = self.record(plugin) {
            record.runner.release(&record.name);
        }
    }

    /// Emits one of the manager's events, once the effects are done.
    fn announce(self: &Rc<Self>, event: &'static str, plugin: Name) {
        let Some((manager, record)) = self.record(Name::MANAGER).zip(self.record(plugin)) else { return };
        let (manager, profile) = (Context::new(self, &manager), record.describe());
        // It fails only if the host has been dropped.
        spawn_local(async move { drop(manager.emit(event, [profile])) });
    }

    fn report_cycle(&self, names: &[Name]) {
        let chain = self.texts(names);
        let Some(first) = chain.first() else { return };
        let message = format!(
            "These plugins may be waiting for each other: {}. If so, they wait until a timeout. \
             Make \"{first}\" concurrent, or do not await one of the calls.",
            chain.join(" -> ")
        );
        self.report(first, Error::new(ErrorKind::CallCycle, message));
    }

    fn texts(&self, names: &[Name]) -> Vec<String> {
        let kernel = self.kernel.borrow();
        names.iter().map(|&name| kernel.text(name).to_owned()).collect()
    }
}

impl Task {
    fn fail(self, fault: Fault) {
        if let Some(work) = &self.work {
            work.abort();
        }
        let error = wording::of_fault(fault, &self.from.name, &self.to, &self.attempt);
        self.end(Err(error));
    }

    fn end(self, outcome: Outcome) {
        if let Attempt::Hook(_) = self.attempt {
            self.to.failure.replace(outcome.clone().err());
        }
        if let Some(waiter) = self.waiter {
            drop(waiter.send(outcome));
        }
    }
}
