//! The kernel's rules, one scenario each, on virtual time.

use mortise::kernel::{CallMode, Effect, Effect::*, Fault, Goal, Grant, Kernel, Name, Need, PluginSpec, Right, TaskId};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

struct Rig {
    kernel: Kernel,
    method: Name,
}

impl Rig {
    fn new() -> Self {
        let mut kernel = Kernel::default();
        let method = kernel.intern("read");
        Self { kernel, method }
    }

    fn effects(&mut self) -> Vec<Effect> {
        std::iter::from_fn(|| self.kernel.poll()).collect()
    }

    fn register(&mut self, name: &str, spec: PluginSpec) -> Name {
        let name = self.kernel.intern(name);
        self.kernel.register(name, spec, 0.0).unwrap();
        name
    }

    /// Starts a plugin, with every hook agreeing, and returns who was activated, in order.
    fn start(&mut self, name: Name) -> Vec<Name> {
        self.kernel.request(Name::HOST, name, Goal::Start, false, 0.0).unwrap();
        let mut order = Vec::new();
        while let Some(effect) = self.kernel.poll() {
            if let Activate(task, _) | Consult { task, .. } = effect {
                self.kernel.finish(task, true, 0.0);
            } else if let Started(name) = effect {
                order.push(name);
            }
        }
        order
    }

    fn active(&mut self, name: &str) -> Name {
        let name = self.register(name, PluginSpec::default());
        self.start(name);
        name
    }

    fn call(&mut self, from: Name, to: Name, now: f64) -> TaskId {
        self.kernel.call(from, to, self.method, CallMode::Plain, now).unwrap()
    }

    /// Fires the timer whenever the kernel asks, up to `end`.
    fn run_until(&mut self, end: f64) -> Vec<Effect> {
        while let Some(at) = self.kernel.next_deadline().filter(|&at| at <= end) {
            self.kernel.tick(at);
        }
        self.effects()
    }
}

#[test]
fn a_calls_clock_starts_with_its_turn() {
    let mut rig = Rig::new();
    let [a, files] = ["a", "files"].map(|name| rig.active(name));
    let [first, second] = [rig.call(a, files, 0.0), rig.call(a, files, 0.0)];
    assert_eq!(rig.run_until(9_999.0), [Run(first)]);
    let effects = rig.run_until(19_999.0);
    assert!(effects.contains(&Abandon(first, Fault::Timeout)) && effects.ends_with(&[Run(second)]));
    assert!(rig.run_until(20_000.0).contains(&Abandon(second, Fault::Timeout)));
}

#[test]
fn a_flood_gives_way_to_a_caller_who_has_waited() {
    let mut rig = Rig::new();
    let [flooder, other, files] = ["flooder", "other", "files"].map(|name| rig.active(name));
    let flood: Vec<TaskId> = (0..1000).map(|_| rig.call(flooder, files, 0.0)).collect();
    let lone = rig.call(other, files, 0.0);
    rig.kernel.finish(flood[0], true, 50.0);
    rig.kernel.finish(flood[1], true, 100.0);
    assert_eq!(rig.effects(), [Run(flood[0]), Run(flood[1]), Run(lone)]);
}

#[test]
fn a_cancel_or_an_abort_leaves_the_other_calls_in_their_order() {
    let mut rig = Rig::new();
    let [a, other, files] = ["a", "other", "files"].map(|name| rig.active(name));
    let write = rig.kernel.intern("write");
    let mut call = |from, method| rig.kernel.call(from, files, method, CallMode::Plain, 0.0).unwrap();
    let calls = [(a, write), (a, rig.method), (other, write), (a, write), (a, rig.method), (a, rig.method)]
        .map(|(from, method)| call(from, method));
    rig.kernel.abort(calls[4], 0.0);
    rig.kernel.cancel(a, files, write, 0.0).unwrap();
    let (mut failed, mut ran) = (Vec::new(), Vec::new());
    while let Some(effect) = rig.kernel.poll() {
        match effect {
            Reject(task, Fault::Canceled) | Abandon(task, Fault::Canceled) => failed.push(task),
            Run(task) if task != calls[0] => {
                ran.push(task);
                rig.kernel.finish(task, true, 0.0);
            }
            _ => {}
        }
    }
    assert_eq!((failed, ran), ([4, 0, 3].map(|at| calls[at]).into(), [1, 2, 5].map(|at| calls[at]).into()));
}

#[test]
fn a_remote_plugin_pays_for_cancels_by_its_own_backlog_alone() {
    let mut rig = Rig::new();
    let remote = || PluginSpec { remote: true, ..PluginSpec::default() };
    let [flooder, other] = ["flooder", "other"].map(|name| rig.register(name, remote()));
    let [files, editor] = ["files", "editor"].map(|name| rig.active(name));
    for _ in 0..10_000 {
        rig.call(flooder, files, 0.0);
    }
    let mut passed = |from, now| (0..3000).filter(|_| rig.kernel.cancel(from, editor, Name::HOST, now).is_ok()).count();
    assert_eq!([passed(flooder, 0.0), passed(other, 0.0), passed(flooder, 1_000.0)], [2000, 3000, 500]);
}

#[test]
fn a_prompt_stops_the_clocks_of_its_chain_and_no_other() {
    let mut rig = Rig::new();
    rig.kernel.register(Name::MANAGER, PluginSpec::default(), 0.0).unwrap();
    rig.start(Name::MANAGER);
    let [a, menu, files, other] = ["a", "menu", "files", "other"].map(|name| rig.active(name));
    let [outer, inner, unrelated] = [rig.call(a, menu, 0.0), rig.call(menu, files, 0.0), rig.call(a, other, 0.0)];
    rig.run_until(4_000.0);
    let prompt = rig.kernel.call(files, Name::MANAGER, rig.method, CallMode::Prompt, 4_000.0).unwrap();
    let timed_out = |effects: Vec<Effect>| -> Vec<TaskId> {
        effects.into_iter().filter_map(|effect| if let Abandon(task, _) = effect { Some(task) } else { None }).collect()
    };
    assert_eq!(timed_out(rig.run_until(64_000.0)), [unrelated]);
    rig.kernel.finish(prompt, true, 64_000.0);
    assert_eq!(timed_out(rig.run_until(69_999.0)), []);
    let late = timed_out(rig.run_until(70_000.0));
    assert!(late.contains(&outer) && late.contains(&inner));
}

#[test]
fn two_calls_that_began_apart_and_wait_for_each_other_are_reported() {
    let mut rig = Rig::new();
    let [x, a, b] = ["x", "a", "b"].map(|name| rig.active(name));
    for (from, to) in [(x, a), (x, b), (a, b), (b, a)] {
        rig.call(from, to, 0.0);
    }
    assert_eq!(rig.effects().last(), Some(&Cycle(vec![a, b, a])));
}

#[test]
fn a_chain_of_a_thousand_needs_starts_in_order() {
    let mut rig = Rig::new();
    let mut chain = vec![rig.register("0", PluginSpec::default())];
    for at in 1..1000 {
        let needs = vec![Need { plugin: chain[at - 1], required: true }];
        chain.push(rig.register(&at.to_string(), PluginSpec { needs, ..PluginSpec::default() }));
    }
    assert_eq!(rig.start(chain[999]), chain);
}

#[test]
fn a_grant_covers_what_it_names_and_nothing_that_merely_begins_so() {
    let mut rig = Rig::new();
    let entries = ["files.read", "git.remote.*", "on:editor.*", "activate:terminal"];
    let grants = entries.iter().map(|entry| Grant::parse(entry)).collect();
    let guest = rig.register("guest", PluginSpec { grants, ..PluginSpec::default() });
    let mut allows = |right, plugin, key| {
        let plugin = if plugin == "manager" { Name::MANAGER } else { rig.kernel.intern(plugin) };
        let key = rig.kernel.intern(key);
        rig.kernel.allows(right, guest, plugin, key)
    };
    let cases = [
        (Right::Call, "files", "read", true),
        (Right::Call, "files", "readAll", false),
        (Right::Call, "file", "s.read", false),
        (Right::Listen, "files", "read", false),
        (Right::Call, "git", "remote.add", true),
        (Right::Call, "git", "push", false),
        (Right::Listen, "editor", "opened", true),
        (Right::Listen, "editors", "opened", false),
        (Right::Activate, "files", "", true),
        (Right::Activate, "terminal", "", true),
        (Right::Activate, "editor", "", false),
        (Right::Call, "manager", "activatePlugin", true),
        (Right::Call, "manager", "deactivatePlugin", false),
    ];
    for (right, plugin, key, expected) in cases {
        assert_eq!(allows(right, plugin, key), expected, "{right:?} {plugin} {key}");
    }
}

#[test]
fn a_grant_that_is_not_well_formed_is_refused() {
    for entry in
        ["", "files", "files.", ".read", "fi*", "*.read", "files.re*", "on:", "on:files", "activate:", "activate:a.*"]
    {
        assert_eq!(Grant::parse(entry), None, "{entry:?}");
    }
}
