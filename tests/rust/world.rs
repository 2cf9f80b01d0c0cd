//! A random driver of the kernel that keeps its own books, and checks every effect against them.

use fastrand::Rng;
use mortise::kernel::*;
use std::collections::{BTreeMap, BTreeSet};

/// The kinds of effect and fault that have come up.
pub type Seen = BTreeSet<String>;

const TEXTS: [&str; 5] = ["manager", "a", "b", "c", "d"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Job {
    Queued(CallMode),
    Running,
    WithoutTurn,
    Parked,
    Resuming,
    LifecycleRequest,
    Consulting,
    Transition,
    Wait,
}

#[derive(Default)]
struct Row {
    spec: Option<PluginSpec>,
    is_active: bool,
    takes_calls: bool,
    in_doubt: bool,
}

pub struct World<'a> {
    seed: u64,
    random: Rng,
    seen: &'a mut Seen,
    kernel: Kernel,
    now: f64,
    names: Vec<Name>,
    methods: [Name; 2],
    rows: BTreeMap<u32, Row>,
    /// By task id: its stage, caller and target.
    jobs: BTreeMap<u32, (Job, Name, Name)>,
    /// By task id: the method of the latest call that had it.
    called: BTreeMap<u32, Name>,
    /// The caller and target of each method that runs on.
    abandoned: Vec<(Name, Name)>,
    /// Two plugins that nothing is done to, and that must go on working.
    bystanders: [Name; 2],
}

impl<'a> World<'a> {
    pub fn new(seed: u64, seen: &'a mut Seen) -> Self {
        let mut kernel = Kernel::default();
        let names = [Name::MANAGER].into_iter().chain(TEXTS[1..].iter().map(|text| kernel.intern(text))).collect();
        let methods = ["read", "write"].map(|text| kernel.intern(text));
        let bystanders = ["y", "z"].map(|text| kernel.intern(text));
        let (rows, jobs, called, abandoned) = Default::default();
        let random = Rng::with_seed(seed);
        let mut world =
            Self { seed, random, seen, kernel, now: 0.0, names, methods, rows, jobs, called, abandoned, bystanders };
        for name in bystanders {
            world.register(name, PluginSpec::default());
            world.request(Name::HOST, name, Goal::Start, false);
            world.drain();
            world.finish_one(&[Job::Transition], true);
            world.drain();
        }
        world
    }

    fn name(&mut self) -> Name {
        self.names[self.random.usize(..self.names.len())]
    }

    fn row(&mut self, name: Name) -> &mut Row {
        self.rows.entry(name.0).or_default()
    }

    fn pick(&mut self, stages: &[Job]) -> Option<TaskId> {
        let found: Vec<u32> = self.jobs.iter().filter(|(_, job)| stages.contains(&job.0)).map(|(&id, _)| id).collect();
        self.random.choice(found).map(TaskId)
    }

    fn set_stage(&mut self, id: TaskId, stage: Job) {
        self.jobs.get_mut(&id.0).unwrap().0 = stage;
    }

    fn register(&mut self, name: Name, spec: PluginSpec) {
        let result = self.kernel.register(name, spec.clone(), self.now);
        assert_eq!(result.is_ok(), self.row(name).spec.is_none(), "seed {}", self.seed);
        self.row(name).spec.get_or_insert(spec);
    }

    fn random_terms(&mut self) -> PluginSpec {
        let count = if self.random.u8(..3) == 0 { self.random.usize(1..3) } else { 0 };
        PluginSpec {
            needs: (0..count).map(|_| Need { plugin: self.name(), required: self.random.bool() }).collect(),
            grants: (self.random.u8(..5) == 0).then(|| vec![Grant::parse("a.read").unwrap()]),
            concurrent: self.random.u8(..4) == 0,
            remote: self.random.bool(),
            finishes_calls: self.random.u8(..4) == 0,
        }
    }

    fn request(&mut self, from: Name, to: Name, goal: Goal, consult: bool) {
        if let Ok(id) = self.kernel.request(from, to, goal, consult, self.now) {
            assert!(
                self.jobs.insert(id.0, (Job::LifecycleRequest, from, to)).is_none(),
                "seed {}: an id in use",
                self.seed
            );
        }
    }

    fn call(&mut self, from: Name, to: Name) {
        let method = self.methods[self.random.usize(..2)];
        let mode =
            self.random.choice([CallMode::Plain, CallMode::Plain, CallMode::Turnless, CallMode::Prompt]).unwrap();
        let Some(spec) = self.row(from).spec.clone() else { return };
        if let Ok(id) = self.kernel.call(from, to, method, mode, self.now) {
            assert!(self.is_granted(&spec, from, to, method), "seed {}: a call without a grant", self.seed);
            self.called.insert(id.0, method);
            assert!(self.jobs.insert(id.0, (Job::Queued(mode), from, to)).is_none(), "seed {}", self.seed);
        }
    }

    fn is_granted(&self, spec: &PluginSpec, from: Name, to: Name, method: Name) -> bool {
        spec.grants.is_none() || from == to || (to, method) == (self.names[1], self.methods[0])
    }

    /// Leaves a plugin one grant. No call that needs another may be pending afterwards.
    fn revoke(&mut self, plugin: Name) {
        let Some(spec) = self.row(plugin).spec.clone() else { return };
        let spec = PluginSpec { grants: Some(vec![Grant::parse("a.read").unwrap()]), ..spec };
        for id in self.kernel.amend(plugin, spec.clone(), self.now) {
            self.kernel.unsubscribe(id);
        }
        self.drain();
        for (id, &(stage, from, to)) in &self.jobs {
            let is_call = !matches!(stage, Job::LifecycleRequest | Job::Consulting | Job::Transition | Job::Wait);
            let is_revoked = is_call && from == plugin && !self.is_granted(&spec, from, to, self.called[id]);
            assert!(!is_revoked, "seed {}: a call outlived its grant", self.seed);
        }
        self.row(plugin).spec = Some(spec);
    }

    /// The host stands still for longer than any deadline, which must end nothing.
    fn pause(&mut self) {
        self.kernel.tick(self.now);
        self.drain();
        let (since, before) = (self.now, self.jobs.clone());
        self.now += 3_600_000.0;
        self.kernel.paused(since, self.now);
        self.kernel.tick(self.now);
        self.drain();
        assert_eq!(self.jobs, before, "seed {}: a pause ended a task", self.seed);
    }

    fn wait_for_person(&mut self, plugin: Name) {
        if let Ok(id) = self.kernel.wait_for_person(plugin, self.now) {
            assert!(self.jobs.insert(id.0, (Job::Wait, plugin, plugin)).is_none(), "seed {}", self.seed);
        }
    }

    fn finish_one(&mut self, stages: &[Job], succeeded: bool) {
        let Some(id) = self.pick(stages) else { return };
        match self.jobs[&id.0].0 {
            Job::Consulting => self.set_stage(id, Job::LifecycleRequest),
            _ => drop(self.jobs.remove(&id.0)),
        }
        self.kernel.finish(id, succeeded, self.now);
    }

    /// A frame reloads: its calls fail, and the methods that ran on in it end.
    fn reload(&mut self, plugin: Name) {
        let running = self.jobs.iter().filter(|(_, job)| job.0 == Job::Running && job.2 == plugin);
        for id in running.map(|(&id, _)| id).collect::<Vec<_>>() {
            self.jobs.remove(&id);
            self.kernel.finish(TaskId(id), false, self.now);
            self.drain();
        }
        for (from, to) in self.abandoned.extract_if(.., |&mut (_, to)| to == plugin).collect::<Vec<_>>() {
            self.kernel.abandoned_call_ended(to, from);
        }
    }

    fn remove(&mut self, name: Name) {
        self.kernel.unregister(name, self.now);
        self.drain();
        self.row(name).spec = None;
    }

    fn advance(&mut self, span: f64) {
        let end = self.now + span;
        while let Some(at) = self.kernel.next_deadline().filter(|&at| at <= end) {
            self.now = self.now.max(at);
            self.kernel.tick(self.now);
            self.drain();
        }
        self.now = end;
    }

    pub fn step(&mut self) {
        let (from, to, now) = (self.name(), self.name(), self.now);
        let (heads, mostly) = (self.random.bool(), self.random.u8(..5) > 0);
        match self.random.u8(..34) {
            0..=2 => {
                let spec = self.random_terms();
                self.register(to, spec);
            }
            3 if !mostly => self.remove(to),
            4..=10 => self.call(from, to),
            11..=13 => self.finish_one(&[Job::Running, Job::WithoutTurn, Job::Parked, Job::Resuming], heads),
            14..=19 => self.finish_one(&[Job::Consulting, Job::Transition], mostly),
            20 => self.request(Name::HOST, to, Goal::Start, heads),
            21 if self.row(from).spec.is_some() => self.request(from, to, Goal::Stop, heads),
            22 => drop(self.kernel.cancel(from, to, if heads { Name::HOST } else { self.methods[0] }, now)),
            23 => self.pick(&[Job::Running, Job::Parked, Job::Queued(CallMode::Plain)]).into_iter().for_each(|id| {
                self.kernel.abort(id, now);
            }),
            24 => self.pick(&[Job::Running]).into_iter().for_each(|id| {
                self.set_stage(id, Job::Parked);
                self.kernel.park(id, now);
            }),
            25 => self.pick(&[Job::Parked]).into_iter().for_each(|id| {
                self.set_stage(id, Job::Resuming);
                self.kernel.resume(id, now);
            }),
            26 if mostly => self.reload(to),
            26 => {
                self.kernel.mark_lost(to);
                self.request(Name::HOST, to, Goal::Stop, false);
            }
            27 => {
                let how = if heads { Listening::Single } else { Listening::Wake };
                let id = self.kernel.subscribe(from, Topic { source: to.0, event: self.methods[0].0 }, how);
                id.into_iter().filter(|_| !mostly).for_each(|id| self.kernel.unsubscribe(id));
            }
            28 => self.kernel.wake(to, now),
            29 if mostly => self.pause(),
            29 => self.revoke(to),
            30 if mostly => self.finish_one(&[Job::Wait], true),
            30 => self.wait_for_person(if heads { Name::HOST } else { to }),
            _ => {
                let span = self.random.choice([1.0, 300.0, 4_000.0, 11_000.0]).unwrap();
                self.advance(span);
            }
        }
        self.drain();
        self.check_bystanders();
    }

    /// Takes every effect, and then checks that the kernel and the books agree on who each caller is.
    fn drain(&mut self) {
        while let Some(effect) = self.kernel.poll() {
            let words = format!("{effect:?}");
            self.seen.extend(words.split(|c: char| !c.is_alphabetic()).map(String::from));
            self.take(effect);
        }
        for (&name, row) in &self.rows {
            let running = self.jobs.values().filter(|job| job.0 == Job::Running && job.2.0 == name);
            let running: Vec<u32> = running.map(|job| job.1.0).collect();
            let lingering = self.abandoned.iter().filter(|(_, to)| to.0 == name).map(|(from, _)| from.0);
            let callers: BTreeSet<u32> = running.iter().copied().chain(lingering).collect();
            let is_unclear = callers.len() > 1 || (running.is_empty() && !callers.is_empty());
            assert_eq!(row.in_doubt, is_unclear, "seed {}: the doubt of {name}", self.seed);
            let is_concurrent = row.spec.as_ref().is_some_and(|spec| spec.concurrent);
            assert!(is_concurrent || running.len() <= 1, "seed {}: two turns at once", self.seed);
        }
    }

    fn take(&mut self, effect: Effect) {
        let seed = self.seed;
        match effect {
            Effect::Run(id) => {
                let (Job::Queued(mode), _, to) = self.jobs[&id.0] else { panic!("seed {seed}: run twice") };
                assert!(self.row(to).takes_calls, "seed {seed}: a call ran in a plugin that has not started");
                self.set_stage(id, if mode == CallMode::Turnless { Job::WithoutTurn } else { Job::Running });
            }
            Effect::Resume(id) => {
                assert_eq!(self.jobs[&id.0].0, Job::Resuming, "seed {seed}");
                self.set_stage(id, Job::Running);
            }
            Effect::Abandon(id, _) => {
                let (stage, from, to) = self.jobs.remove(&id.0).unwrap();
                assert_eq!(stage, Job::Running, "seed {seed}");
                self.abandoned.push((from, to));
            }
            // The kernel's own lifecycle requests and transitions end too, without having been in the books.
            Effect::Reject(id, _) | Effect::Resolve(id) => {
                assert_ne!(self.jobs.remove(&id.0).map(|job| job.0), Some(Job::Running), "seed {seed}");
            }
            Effect::Consult { task, subject: [from, to, _] } => {
                self.jobs.insert(task.0, (Job::Consulting, from, to));
            }
            Effect::Activate(id, name) | Effect::Deactivate(id, name) => {
                let is_start = matches!(effect, Effect::Activate(..));
                assert_ne!(self.row(name).is_active, is_start, "seed {seed}: started or stopped twice");
                let overlaps = self.jobs.values().any(|job| job.0 == Job::Transition && job.2 == name);
                assert!(!overlaps, "seed {seed}: two transitions at once");
                self.jobs.insert(id.0, (Job::Transition, name, name));
            }
            Effect::Started(name) => (self.row(name).is_active, self.row(name).takes_calls) = (true, true),
            Effect::Stopped(name) => (self.row(name).is_active, self.row(name).takes_calls) = (false, false),
            Effect::Doubt(name, doubt) => self.row(name).in_doubt = doubt,
            Effect::StartFailed(..) | Effect::WakeFailed(_) | Effect::Cycle(_) | Effect::Forget(_) => {}
        }
    }

    fn check_bystanders(&mut self) {
        let [from, to] = self.bystanders;
        let id = self.kernel.call(from, to, self.methods[0], CallMode::Plain, self.now).unwrap();
        assert_eq!((self.kernel.poll(), self.kernel.poll()), (Some(Effect::Run(id)), None), "seed {}", self.seed);
        self.kernel.finish(id, true, self.now);
    }

    /// From here on no plugin, hook or person answers anything.
    pub fn let_everything_time_out(&mut self) {
        let limits = Limits { prompt_timeout: 20_000.0, ..Limits::default() };
        self.names.iter().for_each(|&name| self.kernel.set_limits(name, limits));
        self.advance(24.0 * 3_600_000.0);
        assert_eq!(self.jobs, BTreeMap::new(), "seed {}: pending for ever", self.seed);
    }

    pub fn remove_all(&mut self) {
        for name in self.names.clone().into_iter().chain(self.bystanders) {
            self.remove(name);
        }
    }

    pub fn dispose(&mut self) {
        self.kernel.dispose(self.now);
        self.drain();
    }

    pub fn assert_empty(&mut self) {
        let seed = self.seed;
        for (from, to) in std::mem::take(&mut self.abandoned) {
            self.kernel.abandoned_call_ended(to, from);
        }
        self.drain();
        assert_eq!(self.jobs, BTreeMap::new(), "seed {seed}");
        assert_eq!(self.kernel.next_deadline(), None, "seed {seed}");
        let snapshot = self.kernel.snapshot(self.now);
        assert!(snapshot.plugins.is_empty() && snapshot.pending.is_empty(), "seed {seed}: {snapshot:?}");
        // Every table holds the names in it, so all are empty if all names but the manager's are released.
        assert_eq!(self.kernel.sweep().len(), TEXTS.len() - 1 + 4, "seed {seed}");
    }
}
