//! Start order: `requires` and `optional`.

use crate::kernel::{
    Fault, Goal, Kernel, Name, State,
    task::{Purpose, Stage, Task},
};

impl Kernel {
    /// Opens a lifecycle request for each plugin that must start before this one, or fails its start.
    pub(in crate::kernel) fn start_needs(&mut self, name: Name) {
        let needs = self.plugins[name].needs().to_vec();
        if needs.is_empty() {
            return;
        }
        if let Some(need) = needs.iter().find(|need| need.required && self.plugins.registered(need.plugin).is_none()) {
            return self.fail_start(name, Fault::NeedMissing, &[need.plugin]);
        }
        if let Some(path) = self.find_need_cycle(name) {
            return self.fail_start(name, Fault::NeedCycle, &path);
        }
        for need in needs {
            if self.plugins.registered(need.plugin).is_some() {
                self.await_other(name, need.plugin, Goal::Start, need.required);
            }
        }
    }

    /// Opens a lifecycle request for each plugin that must stop before this one.
    pub(in crate::kernel) fn stop_dependants(&mut self, name: Name) {
        let dependants = self.plugins.iter().filter(|(_, plugin)| {
            plugin.state != State::Inactive && plugin.needs().iter().any(|need| need.required && need.plugin == name)
        });
        for dependant in dependants.map(|(dependant, _)| dependant).collect::<Vec<_>>() {
            self.await_other(name, dependant, Goal::Stop, false);
        }
    }

    fn await_other(&mut self, name: Name, other: Name, goal: Goal, required: bool) {
        self.plugins[name].awaited += 1;
        self.open_request(name, other, goal, Purpose::Order { required }, goal == Goal::Start, Name::HOST);
    }

    /// A lifecycle request that a transition opened has ended. That transition may be over by now.
    pub(in crate::kernel) fn need_ended(&mut self, request: &Task, fatal: bool) {
        let name = request.from;
        let transition = self.plugins[name].transition.map(|id| self.task(id));
        if !transition.is_some_and(|task| task.stage == Stage::Queued && task.number < request.number) {
            return;
        }
        // Left for `settle`, as a long chain of failures would otherwise recurse as deep.
        if fatal {
            self.failing_starts.push((name, request.to, request.number));
        } else {
            self.plugins[name].awaited -= 1;
            self.run_transition_if_ready(name);
        }
    }

    /// Fails a start whose required plugin failed, unless that start is over.
    pub(in crate::kernel) fn fail_for_need(&mut self, (name, need, request): (Name, Name, u64)) {
        if self.plugins[name].transition.is_some_and(|id| self.task(id).number < request) {
            self.fail_start(name, Fault::NeedFailed, &[need]);
        }
    }

    /// A path of needs from `root` that ends at a plugin already on it, without `root` at its head.
    fn find_need_cycle(&self, root: Name) -> Option<Vec<Name>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            OnPath,
            Done,
        }
        let mut visits = vec![Visit::New; self.plugins.bound()];
        visits[root.0 as usize] = Visit::OnPath;
        let mut path = vec![(root, 0)];
        while let Some((name, next)) = path.last_mut() {
            let Some(need) = self.plugins[*name].needs().get(*next) else {
                visits[name.0 as usize] = Visit::Done;
                path.pop();
                continue;
            };
            *next += 1;
            // A cycle that an optional plugin has of its own fails that plugin alone, when it starts.
            let relevant = self.plugins.registered(need.plugin).is_some();
            match visits.get(need.plugin.0 as usize).filter(|_| relevant) {
                Some(Visit::OnPath) if need.plugin == root || self.all_required(&path) => {
                    return Some(path[1..].iter().map(|&(name, _)| name).chain([need.plugin]).collect());
                }
                Some(Visit::New) => {
                    visits[need.plugin.0 as usize] = Visit::OnPath;
                    path.push((need.plugin, 0));
                }
                _ => {}
            }
        }
        None
    }

    /// Whether every step taken along a path is a `requires`.
    fn all_required(&self, path: &[(Name, usize)]) -> bool {
        path.iter().all(|&(name, next)| self.plugins[name].needs()[next - 1].required)
    }
}
