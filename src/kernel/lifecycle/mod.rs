//! Transitions: a plugin's starts and stops, one at a time, in the order of its lifecycle requests.

mod needs;
mod requests;

use crate::kernel::{
    Effect, Fault, Goal, Kernel, Name, State, TaskId,
    task::{Kind, Stage},
};

/// How long a stop lets a start go on, so that `deactivate` usually follows a whole `activate`.
const GRACE: f64 = 1_000.0;

impl Kernel {
    /// An active plugin's peer has died, and its stop is about to be asked for.
    pub fn mark_lost(&mut self, name: Name) {
        if self.plugins.get(name).is_some_and(|plugin| plugin.state == State::Active) {
            self.plugins[name].lost = true;
        }
    }

    /// Does whatever the plugin's lifecycle requests and queued calls now allow.
    pub(in crate::kernel) fn advance(&mut self, name: Name) {
        while self.step(name) {}
        if self.plugins[name].state == State::Inactive {
            self.ask_for_callers(name);
        } else {
            self.serve(name);
        }
    }

    fn step(&mut self, name: Name) -> bool {
        let plugin = &self.plugins[name];
        let mut allowed = plugin.lifecycle_requests.iter().copied().filter(|&id| self.task(id).stage == Stage::Queued);
        if let Some(transition) = plugin.transition {
            let opposed = self.goal_of(transition) == Goal::Start && allowed.any(|id| self.goal_of(id) == Goal::Stop);
            if opposed && (plugin.remote || self.task(transition).stage == Stage::Queued) {
                self.fail_start(name, Fault::Deactivated, &[]);
                return true;
            }
            if opposed {
                self.interrupt(transition);
            }
            return false;
        }
        let Some(request) = allowed.next() else { return false };
        match (self.goal_of(request), plugin.state) {
            (Goal::Start, State::Inactive) if plugin.leaving => self.close_request(request, Err(Fault::Deactivated)),
            (Goal::Start, State::Inactive) => self.begin(name, Goal::Start),
            (Goal::Stop, State::Active) => self.begin(name, Goal::Stop),
            (Goal::Stop, _) => {
                // A start that was asked for first, and is still with the hooks, comes first.
                let mut earlier = plugin.lifecycle_requests.iter().copied().take_while(|&id| id != request);
                if let Some(start) = earlier.find(|&id| self.goal_of(id) == Goal::Start) {
                    self.interrupt(start);
                    return false;
                }
                self.close_request(request, Ok(()));
            }
            (Goal::Start, _) => self.close_request(request, Ok(())),
        }
        true
    }

    fn interrupt(&mut self, id: TaskId) {
        let end = self.now + GRACE;
        let task = self.task_mut(id);
        if task.deadline > end {
            (task.deadline, task.interrupted) = (end, true);
            self.soonest = self.soonest.min(end);
        }
    }

    fn begin(&mut self, name: Name, goal: Goal) {
        let id = self.create(Kind::Transition(goal), name, name, Name::HOST);
        self.task_mut(id).began = self.last_number;
        let plugin = &mut self.plugins[name];
        (plugin.transition, plugin.awaited) = (Some(id), 0);
        match goal {
            Goal::Start => {
                plugin.state = State::Activating;
                plugin.started_needs = plugin.listed_needs.clone();
                self.start_needs(name);
            }
            Goal::Stop => self.stop_dependants(name),
        }
        self.run_transition_if_ready(name);
    }

    /// Hands the transition to the plugin's own code, once no other plugin has to go first.
    pub(in crate::kernel) fn run_transition_if_ready(&mut self, name: Name) {
        let plugin = &self.plugins[name];
        let Some(id) = plugin.transition.filter(|_| plugin.awaited == 0) else { return };
        self.start_clock(id, Stage::Running, plugin.limits.transition_timeout());
        if self.goal_of(id) == Goal::Start {
            return self.effects.push_back(Effect::Activate(id, name));
        }
        self.plugins[name].state = State::Deactivating;
        self.fail_calls_for_stop(name);
        self.effects.push_back(Effect::Deactivate(id, name));
    }

    /// The plugin's `activate` or `deactivate` has ended, or has had its time. A stop ends inactive either way.
    pub(in crate::kernel) fn end_transition(&mut self, name: Name, goal: Goal, outcome: Result<(), Fault>) {
        match (goal, outcome) {
            (Goal::Start, Ok(())) => {
                self.conclude(name, State::Active, outcome);
                self.effects.push_back(Effect::Started(name));
            }
            (Goal::Start, Err(fault)) => self.fail_start(name, fault, &[]),
            (Goal::Stop, _) => {
                self.conclude(name, State::Inactive, outcome);
                self.effects.push_back(Effect::Stopped(name));
                if !std::mem::take(&mut self.plugins[name].lost) {
                    self.fail_calls_for_stop(name);
                }
            }
        }
        // Those who waited for this transition share its outcome, even if the opposite is asked for next.
        if outcome.is_ok() || goal == Goal::Stop {
            self.close_leading_requests(name, goal, outcome.map_err(|_| Fault::Inherited));
        }
    }

    /// Ends a start in failure, and with it everything that waited for the start.
    pub(in crate::kernel) fn fail_start(&mut self, name: Name, fault: Fault, blamed: &[Name]) {
        self.conclude(name, State::Inactive, Err(fault));
        self.effects.push_back(Effect::StartFailed(fault, [&[name], blamed].concat()));
        self.fail_calls_to(name, Fault::Inherited);
        self.close_leading_requests(name, Goal::Start, Err(Fault::Inherited));
    }

    fn conclude(&mut self, name: Name, state: State, outcome: Result<(), Fault>) {
        let plugin = &mut self.plugins[name];
        plugin.state = state;
        if let Some(id) = plugin.transition.take() {
            self.take(id);
            self.effects.extend(outcome.err().map(|fault| Effect::Reject(id, fault)));
        }
        if state == State::Inactive {
            self.drop_subscriptions(name, false);
        }
        self.touch(name);
    }

    fn close_leading_requests(&mut self, name: Name, goal: Goal, outcome: Result<(), Fault>) {
        loop {
            let mut requests = self.plugins[name].lifecycle_requests.iter().copied();
            match requests.find(|&id| self.task(id).stage == Stage::Queued) {
                Some(id) if self.goal_of(id) == goal => self.close_request(id, outcome),
                _ => return,
            }
        }
    }
}
