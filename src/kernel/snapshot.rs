//! A picture of the kernel's tables, for people.

use super::{
    CallMode, Goal, Kernel, Name, State,
    task::{Kind, Stage, Task},
};
use serde::Serialize;

/// The registered plugins and everything pending.
#[derive(Debug, Serialize)]
pub struct Snapshot<'a> {
    /// One entry for each registered plugin.
    pub plugins: Vec<PluginView<'a>>,
    /// One entry for each call, start, stop and open question to the host's hooks.
    pub pending: Vec<TaskView<'a>>,
}

/// One plugin.
#[derive(Debug, Serialize)]
pub struct PluginView<'a> {
    /// Its name.
    pub name: &'a str,
    /// Where it is in its lifecycle.
    pub state: State,
    /// How many calls it is running.
    pub running: u32,
    /// How many calls wait for it.
    pub queued: u32,
    /// How many failed calls still have their methods running in it.
    pub abandoned: u32,
    /// How many subscriptions it has.
    pub subscriptions: u32,
}

/// One pending task.
#[derive(Debug, Serialize)]
pub struct TaskView<'a> {
    /// Its id, which a later task may reuse.
    pub task: u32,
    /// What it is, between whom.
    pub subject: Subject<'a>,
    /// `queued` or `running`.
    pub state: &'static str,
    /// Milliseconds since it was asked for.
    pub age: f64,
    /// The task that it stands behind or has asked for, if there is one.
    pub awaits: Option<Subject<'a>>,
}

/// What a task is, between whom.
#[derive(Debug, Serialize)]
pub struct Subject<'a> {
    /// `call`, `activation`, `deactivation` or `prompt`.
    pub kind: &'static str,
    /// Who asked, unless it was the host.
    pub from: Option<&'a str>,
    /// The plugin that it is about.
    pub to: &'a str,
    /// The method, for a call.
    pub method: Option<&'a str>,
}

impl Kernel {
    /// Describes the tables as they are at `now`.
    pub fn snapshot(&self, now: f64) -> Snapshot<'_> {
        let mut latest: Vec<Option<&Task>> = vec![None; self.plugins.bound()];
        for (_, task) in self.tasks.iter() {
            let known = &mut latest[task.from.0 as usize];
            let is_request = matches!(task.kind, Kind::Call(_) | Kind::LifecycleRequest(..));
            if is_request && known.is_none_or(|other| other.number < task.number) {
                *known = Some(task);
            }
        }
        let plugins = self.plugins.iter().filter(|(_, plugin)| plugin.registered).map(|(name, plugin)| PluginView {
            name: self.names.text(name),
            state: plugin.state,
            running: plugin.under_way,
            queued: plugin.queue.len() as u32,
            abandoned: plugin.callers.abandoned(),
            subscriptions: plugin.subscriptions,
        });
        // An allowed request is shown by the transition that it waits for.
        let shown = self.tasks.iter().filter(|(_, task)| match task.kind {
            Kind::Delay | Kind::Wait => false,
            Kind::LifecycleRequest(..) => task.stage == Stage::Asking,
            Kind::Call(_) | Kind::Transition(_) => true,
        });
        let pending = shown.map(|(id, task)| TaskView {
            task: id,
            subject: self.subject(task),
            state: if task.stage == Stage::Queued { "queued" } else { "running" },
            age: now - task.created,
            awaits: self.awaited_by(task, &latest).map(|other| self.subject(other)),
        });
        Snapshot { plugins: plugins.collect(), pending: pending.collect() }
    }

    fn awaited_by<'a>(&'a self, task: &Task, latest: &[Option<&'a Task>]) -> Option<&'a Task> {
        match (task.kind, task.stage) {
            (Kind::LifecycleRequest(..), _) => None,
            (Kind::Call(_), Stage::Queued | Stage::Resuming) => {
                let blocker = self.blocker_of(task).or(self.plugins[task.to].lifecycle_requests.first().copied());
                blocker.map(|id| self.task(id))
            }
            _ => {
                let since = |name: Name| latest[name.0 as usize].filter(|request| request.number > task.began);
                // The manager asks for starts and stops in its caller's name.
                let is_request =
                    |request: &&Task| task.to == Name::MANAGER && matches!(request.kind, Kind::LifecycleRequest(..));
                since(task.from).filter(is_request).or(since(task.to))
            }
        }
    }

    fn subject(&self, task: &Task) -> Subject<'_> {
        let text = |name| (name != Name::HOST).then(|| self.names.text(name));
        let kind = match task.kind {
            _ if task.stage == Stage::Asking => "prompt",
            Kind::Call(CallMode::Prompt) => "prompt",
            Kind::LifecycleRequest(Goal::Start, _) | Kind::Transition(Goal::Start) => "activation",
            Kind::LifecycleRequest(Goal::Stop, _) | Kind::Transition(Goal::Stop) => "deactivation",
            Kind::Call(_) | Kind::Delay | Kind::Wait => "call",
        };
        let from = match (task.kind, self.plugins[task.to].lifecycle_requests.first()) {
            (Kind::Transition(_), Some(&request)) => self.task(request).from,
            _ => task.from,
        };
        Subject { kind, from: text(from), to: self.names.text(task.to), method: text(task.method) }
    }
}
