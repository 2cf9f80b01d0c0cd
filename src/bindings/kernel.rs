//! The kernel, in plain numbers. Each method is documented on its namesake in [`crate::kernel`].

use super::profile::{Options, ParsedSpec, read_limits};
use crate::kernel::{CallMode, Effect, Fault, Goal, Kernel, Listening, Name, Question, Right, TaskId, Topic};
use wasm_bindgen::prelude::*;

/// The low four bits of a polled effect.
#[wasm_bindgen]
pub enum EffectKind {
    None,
    Run,
    Resume,
    Resolve,
    Reject,
    Abandon,
    Consult,
    Activate,
    Deactivate,
    Started,
    Stopped,
    StartFailed,
    WakeFailed,
    Doubt,
    Cycle,
    Forget,
}

/// What a lifecycle request asks for.
#[wasm_bindgen]
pub enum Wish {
    Start,
    Stop,
    Toggle,
}

/// One engine's kernel.
#[wasm_bindgen(js_name = Kernel)]
#[derive(Default)]
pub struct Handle {
    pub(super) kernel: Kernel,
    /// The names that belong to the effect polled last.
    subject: Vec<Name>,
}

/// An id, or a fault made negative.
fn answer(result: Result<u32, Fault>) -> i32 {
    result.map_or_else(|fault| -(fault as i32), |id| id as i32)
}

fn numbers(names: &[Name]) -> Vec<u32> {
    names.iter().map(|name| name.0).collect()
}

#[wasm_bindgen(js_class = Kernel)]
impl Handle {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// The next effect, as `task << 9 | detail << 4 | kind`. The detail is a fault, or the flag of a doubt.
    pub fn poll(&mut self) -> i32 {
        use EffectKind as Kind;
        let pack = |kind: Kind, task: TaskId, detail: u32| (task.0 << 9 | detail << 4 | kind as u32) as i32;
        let none = TaskId(0);
        let (packed, subject) = match self.kernel.poll() {
            None => return Kind::None as i32,
            Some(Effect::Run(task)) => return pack(Kind::Run, task, 0),
            Some(Effect::Resume(task)) => return pack(Kind::Resume, task, 0),
            Some(Effect::Resolve(task)) => return pack(Kind::Resolve, task, 0),
            Some(Effect::Reject(task, fault)) => return pack(Kind::Reject, task, fault as u32),
            Some(Effect::Abandon(task, fault)) => return pack(Kind::Abandon, task, fault as u32),
            Some(Effect::Consult { task, subject }) => (pack(Kind::Consult, task, 0), subject.to_vec()),
            Some(Effect::Activate(task, name)) => (pack(Kind::Activate, task, 0), vec![name]),
            Some(Effect::Deactivate(task, name)) => (pack(Kind::Deactivate, task, 0), vec![name]),
            Some(Effect::Started(name)) => (pack(Kind::Started, none, 0), vec![name]),
            Some(Effect::Stopped(name)) => (pack(Kind::Stopped, none, 0), vec![name]),
            Some(Effect::StartFailed(fault, names)) => (pack(Kind::StartFailed, none, fault as u32), names),
            Some(Effect::WakeFailed(name)) => (pack(Kind::WakeFailed, none, 0), vec![name]),
            Some(Effect::Doubt(name, doubt)) => (pack(Kind::Doubt, none, doubt.into()), vec![name]),
            Some(Effect::Cycle(names)) => (pack(Kind::Cycle, none, 0), names),
            Some(Effect::Forget(topic)) => (pack(Kind::Forget, none, 0), vec![Name(topic.source), Name(topic.event)]),
        };
        self.subject = subject;
        packed
    }

    /// The names that belong to the effect polled last.
    pub fn subject(&self) -> Vec<u32> {
        numbers(&self.subject)
    }

    pub fn intern(&mut self, text: &str) -> u32 {
        self.kernel.intern(text).0
    }

    #[wasm_bindgen(js_name = wantsSweep)]
    pub fn wants_sweep(&self) -> bool {
        self.kernel.wants_sweep()
    }

    pub fn sweep(&mut self) -> Vec<u32> {
        numbers(&self.kernel.sweep())
    }

    pub fn register(&mut self, name: u32, spec: ParsedSpec, now: f64) -> i32 {
        answer(self.kernel.register(Name(name), spec.0, now).map(|()| name))
    }

    pub fn amend(&mut self, name: u32, spec: ParsedSpec, now: f64) -> Vec<u32> {
        self.kernel.amend(Name(name), spec.0, now)
    }

    #[wasm_bindgen(js_name = setLimits)]
    pub fn set_limits(&mut self, name: u32, options: &Options) {
        self.kernel.set_limits(Name(name), read_limits(options));
    }

    #[wasm_bindgen(js_name = setLeaving)]
    pub fn set_leaving(&mut self, name: u32) {
        self.kernel.set_leaving(Name(name));
    }

    #[wasm_bindgen(js_name = markLost)]
    pub fn mark_lost(&mut self, name: u32) {
        self.kernel.mark_lost(Name(name));
    }

    pub fn unregister(&mut self, name: u32, now: f64) {
        self.kernel.unregister(Name(name), now);
    }

    pub fn dispose(&mut self, now: f64) {
        self.kernel.dispose(now);
    }

    pub fn call(&mut self, from: u32, to: u32, method: u32, mode: CallMode, now: f64) -> i32 {
        answer(self.kernel.call(Name(from), Name(to), Name(method), mode, now).map(|task| task.0))
    }

    pub fn finish(&mut self, task: u32, succeeded: bool, now: f64) {
        self.kernel.finish(TaskId(task), succeeded, now);
    }

    pub fn cancel(&mut self, from: u32, to: u32, method: u32, now: f64) -> i32 {
        answer(self.kernel.cancel(Name(from), Name(to), Name(method), now).map(|()| 0))
    }

    pub fn charge(&mut self, asker: u32, units: f64, now: f64) -> bool {
        self.kernel.charge(Name(asker), units, now).is_ok()
    }

    #[wasm_bindgen(js_name = nextInLine)]
    pub fn next_in_line(&self, plugin: u32) -> Vec<u32> {
        self.kernel.next_in_line(Name(plugin)).iter().map(|task| task.0).collect()
    }

    #[wasm_bindgen(js_name = sendAhead)]
    pub fn send_ahead(&mut self, plugin: u32, count: usize) {
        self.kernel.send_ahead(Name(plugin), count);
    }

    pub fn abort(&mut self, task: u32, now: f64) {
        self.kernel.abort(TaskId(task), now);
    }

    pub fn park(&mut self, task: u32, now: f64) {
        self.kernel.park(TaskId(task), now);
    }

    pub fn resume(&mut self, task: u32, now: f64) {
        self.kernel.resume(TaskId(task), now);
    }

    #[wasm_bindgen(js_name = retire)]
    pub fn abandoned_call_ended(&mut self, plugin: u32, caller: u32) {
        self.kernel.abandoned_call_ended(Name(plugin), Name(caller));
    }

    #[wasm_bindgen(js_name = linger)]
    pub fn abandoned_call_resumed(&mut self, plugin: u32, caller: u32) {
        self.kernel.abandoned_call_resumed(Name(plugin), Name(caller));
    }

    pub fn request(&mut self, from: u32, to: u32, wish: Wish, consult: bool, now: f64) -> i32 {
        let goal = match wish {
            Wish::Start => Goal::Start,
            Wish::Stop => Goal::Stop,
            Wish::Toggle => self.kernel.toggle_goal(Name(to)),
        };
        answer(self.kernel.request(Name(from), Name(to), goal, consult, now).map(|task| task.0))
    }

    pub fn wake(&mut self, plugin: u32, now: f64) {
        self.kernel.wake(Name(plugin), now);
    }

    pub fn delay(&mut self, span: f64, now: f64) -> i32 {
        answer(self.kernel.delay(span, now).map(|task| task.0))
    }

    pub fn tick(&mut self, now: f64) {
        self.kernel.tick(now);
    }

    /// Infinite while nothing is pending.
    #[wasm_bindgen(js_name = nextDeadline)]
    pub fn next_deadline(&mut self) -> f64 {
        self.kernel.next_deadline().unwrap_or(f64::INFINITY)
    }

    pub fn allows(&self, right: Right, asker: u32, plugin: u32, key: u32) -> bool {
        self.kernel.allows(right, Name(asker), Name(plugin), Name(key))
    }

    #[wasm_bindgen(js_name = sortQuestion)]
    pub fn sort_question(&self, asker: u32, from: Option<u32>, to: u32, method: u32, exact: bool) -> Question {
        self.kernel.sort_question(Name(asker), from.map(Name), Name(to), Name(method), exact)
    }

    #[wasm_bindgen(js_name = mayPrompt)]
    pub fn may_prompt(&mut self, asker: u32, from: u32, to: u32, method: u32, now: f64) -> bool {
        self.kernel.may_prompt(Name(asker), [from, to, method].map(Name), now)
    }

    pub fn allowed(&mut self, asker: u32, from: u32, to: u32, method: u32) {
        self.kernel.allowed(Name(asker), [from, to, method].map(Name));
    }

    #[wasm_bindgen(js_name = waitForPerson)]
    pub fn wait_for_person(&mut self, plugin: u32, now: f64) -> i32 {
        answer(self.kernel.wait_for_person(Name(plugin), now).map(|task| task.0))
    }

    pub fn paused(&mut self, since: f64, now: f64) {
        self.kernel.paused(since, now);
    }

    #[wasm_bindgen(js_name = isStopping)]
    pub fn is_stopping(&self, name: u32) -> bool {
        self.kernel.is_stopping(Name(name))
    }

    pub fn subscribe(&mut self, owner: u32, source: u32, event: u32, how: Listening) -> i32 {
        answer(self.kernel.subscribe(Name(owner), Topic { source, event }, how))
    }

    pub fn subscription(&self, owner: u32, source: u32, event: u32, how: Listening) -> Option<u32> {
        self.kernel.subscription(Name(owner), Topic { source, event }, how)
    }

    pub fn unsubscribe(&mut self, id: u32) {
        self.kernel.unsubscribe(id);
    }

    pub fn listeners(&self, source: u32, event: u32) -> Vec<u32> {
        self.kernel.listeners(Topic { source, event }).to_vec()
    }

    pub fn snapshot(&self, now: f64) -> Result<JsValue, JsValue> {
        super::snapshot::rows(&self.kernel.snapshot(now))
    }
}
