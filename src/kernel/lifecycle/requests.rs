//! Requests that a plugin start or stop, from the host's verdict to their answer.

use crate::kernel::{
    Effect, Fault, Goal, Kernel, Name, Right, State, TaskId,
    task::{Kind, Purpose, Stage, Task},
};

/// The most starts and stops that one plugin may be waiting for.
const MAX_LIFECYCLE_REQUESTS: u32 = 10_000;

impl Kernel {
    /// Asks that a plugin start or stop. If `consult` is set, the host's hooks are asked first, unless
    /// there is nothing to do. The request ends with [`Effect::Resolve`] or [`Effect::Reject`].
    pub fn request(&mut self, from: Name, to: Name, goal: Goal, consult: bool, now: f64) -> Result<TaskId, Fault> {
        self.now = now;
        if self.disposed {
            return Err(Fault::Disposed);
        }
        self.plugins.registered(to).ok_or(Fault::NotRegistered)?;
        let asker = self.plugins.get(from).ok_or(Fault::NotActive)?;
        if from != Name::HOST && asker.lifecycle_requests_made >= MAX_LIFECYCLE_REQUESTS {
            return Err(Fault::TooManyCalls);
        }
        if goal == Goal::Start && !self.allows(Right::Activate, from, to, Name::HOST) {
            return Err(Fault::NotGranted);
        }
        let id = self.open_request(from, to, goal, Purpose::Asked, consult, Name::HOST);
        self.report_cycle(id);
        self.settle();
        Ok(id)
    }

    /// Which way a toggle goes. One that comes in the middle of a change joins it.
    pub fn toggle_goal(&self, plugin: Name) -> Goal {
        match self.plugins.get(plugin).map(|plugin| plugin.state) {
            Some(State::Active | State::Deactivating) => Goal::Stop,
            _ => Goal::Start,
        }
    }

    /// One of the plugin's `activationEvents` has been emitted.
    pub fn wake(&mut self, name: Name, now: f64) {
        self.now = now;
        let asleep = self
            .plugins
            .registered(name)
            .is_some_and(|p| p.state == State::Inactive && p.lifecycle_requests.is_empty());
        if asleep && !self.disposed {
            self.open_request(Name::HOST, name, Goal::Start, Purpose::Wake, true, Name::HOST);
            self.settle();
        }
    }

    pub(in crate::kernel) fn open_request(
        &mut self,
        from: Name,
        to: Name,
        goal: Goal,
        purpose: Purpose,
        consult: bool,
        method: Name,
    ) -> TaskId {
        let consult = consult && !self.is_bound_for(to, goal);
        let id = self.create(Kind::LifecycleRequest(goal, purpose), from, to, method);
        self.plugins[to].lifecycle_requests.push(id);
        self.plugins[from].lifecycle_requests_made += 1;
        if consult {
            self.start_clock(id, Stage::Asking, self.plugins[Name::MANAGER].limits.prompt_timeout);
            self.effects.push_back(Effect::Consult { task: id, subject: [from, to, method] });
        }
        self.touch(to);
        id
    }

    /// Whether the plugin has reached the goal or is on its way, with nobody asking for the opposite.
    pub(in crate::kernel) fn is_bound_for(&self, name: Name, goal: Goal) -> bool {
        let opposed = self.plugins[name].lifecycle_requests.iter().any(|&id| self.goal_of(id) != goal);
        self.is_heading_for(name, goal) && !opposed
    }

    /// Whether a stop of the plugin has begun and not ended.
    pub fn is_stopping(&self, name: Name) -> bool {
        self.plugins.get(name).and_then(|plugin| plugin.transition).is_some_and(|id| self.goal_of(id) == Goal::Stop)
    }

    fn is_heading_for(&self, name: Name, goal: Goal) -> bool {
        let plugin = &self.plugins[name];
        match plugin.transition {
            Some(id) => self.goal_of(id) == goal,
            None => (plugin.state == State::Active) == (goal == Goal::Start),
        }
    }

    pub(in crate::kernel) fn goal_of(&self, id: TaskId) -> Goal {
        match self.task(id).kind {
            Kind::LifecycleRequest(goal, _) | Kind::Transition(goal) => goal,
            Kind::Call(_) | Kind::Delay | Kind::Wait => Goal::Start,
        }
    }

    /// Asks for an inactive plugin's start on behalf of each caller that waits for it.
    pub(in crate::kernel) fn ask_for_callers(&mut self, name: Name) {
        while let Some(queue) = self.plugins[name].queue.yet_to_ask_for_start() {
            queue.has_asked_for_start = true;
            let front = queue.calls[0];
            let &Task { from, method, number, .. } = self.task(front);
            // A lifecycle request outlives calls that are cancelled, and then serves the caller's next.
            let is_theirs =
                |task: &Task| task.from == from && matches!(task.kind, Kind::LifecycleRequest(_, Purpose::Calls(_)));
            if !self.plugins[name].lifecycle_requests.iter().any(|&id| is_theirs(self.task(id))) {
                self.open_request(from, name, Goal::Start, Purpose::Calls(number), true, method);
            }
        }
    }

    /// The host's hooks have answered. The driver knows the reason for a refusal.
    pub(in crate::kernel) fn take_verdict(&mut self, id: TaskId, allowed: bool) {
        let &Task { kind, from, to, .. } = self.task(id);
        let unwanted =
            matches!(kind, Kind::LifecycleRequest(_, Purpose::Calls(_))) && self.plugins[to].queue.of(from).is_none();
        if !allowed || unwanted {
            return self.close_request(id, Err(Fault::Inherited));
        }
        self.credit_if_prompt(id);
        let task = self.task_mut(id);
        (task.stage, task.deadline, task.interrupted) = (Stage::Queued, f64::INFINITY, false);
        self.touch(to);
    }

    /// Ends a lifecycle request, and passes its outcome to whoever waits for it.
    pub(in crate::kernel) fn close_request(&mut self, id: TaskId, outcome: Result<(), Fault>) {
        let task = self.take(id);
        let Kind::LifecycleRequest(_, purpose) = task.kind else { return };
        self.plugins[task.to].lifecycle_requests.retain(|&other| other != id);
        self.plugins[task.from].lifecycle_requests_made -= 1;
        self.touch(task.to);
        self.effects.push_back(outcome.map_or_else(|fault| Effect::Reject(id, fault), |()| Effect::Resolve(id)));
        match purpose {
            Purpose::Asked => {}
            Purpose::Calls(number) => self.release_queue(&task, number, outcome),
            Purpose::Order { required } => self.need_ended(&task, required && outcome.is_err()),
            Purpose::Wake if outcome.is_err_and(|fault| fault != Fault::Deactivated) => {
                self.effects.push_back(Effect::WakeFailed(task.to));
            }
            Purpose::Wake => {}
        }
    }

    /// A refusal fails the call that it was about. The hooks are asked again about the next.
    fn release_queue(&mut self, request: &Task, number: u64, outcome: Result<(), Fault>) {
        let Some(queue) = self.plugins[request.to].queue.of(request.from) else { return };
        queue.has_asked_for_start = false;
        let front = queue.calls[0];
        match outcome {
            Err(Fault::Deactivated) => {
                self.fail_calls_from(request.from, request.to, Name::HOST, Fault::Deactivated);
            }
            Err(_) if self.task(front).number == number && !self.plugins[request.to].takes_calls() => {
                self.fail_call(front, Fault::Inherited);
            }
            _ => {}
        }
    }
}
