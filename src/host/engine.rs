//! The kernel, the values that go with its ids, and the one way in which it is given input.
//!
//! No plugin's code runs while effects are carried out: methods and hooks are spawned, and answers go by channel.

use super::{Call, Error, Value, events::Events, names::Names, runner::Runner, wording::Attempt};
use crate::{
    connector::{
        clock::{Alarm, now},
        peer::Outcome,
    },
    kernel::{Kernel, Name, TaskId},
};
use futures_channel::oneshot;
use futures_util::future::AbortHandle;
use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
    rc::Rc,
};
use wasm_bindgen_futures::spawn_local;

/// The longest sleep on the way to a deadline. A pause of the page shows only as a timer that is late.
const LONGEST_SLEEP: f64 = 1_000.0;
/// A timer that is later than this shows that the host could not run. In a hidden page, all may be a second late.
const SLACK: f64 = 1_100.0;

/// What goes with a plugin's row in the kernel.
pub struct Record {
    pub id: Name,
    pub name: String,
    pub methods: RefCell<Vec<String>>,
    pub runner: Box<dyn Runner>,
    /// Why it last failed to start or stop.
    pub failure: RefCell<Option<Error>>,
}

impl Record {
    /// Its profile, as other plugins see it.
    pub fn describe(&self) -> Value {
        super::json!({ "name": self.name, "methods": *self.methods.borrow() })
    }
}

/// What goes with one of the kernel's tasks.
pub struct Task {
    pub from: Rc<Record>,
    pub to: Rc<Record>,
    pub attempt: Attempt,
    /// A call, until its turn.
    pub call: Option<Call>,
    pub waiter: Option<oneshot::Sender<Outcome>>,
    /// Drops the future that works on it.
    pub work: Option<AbortHandle>,
}

/// Takes the name of a plugin, and its problem.
pub type ProblemListener = Rc<dyn Fn(&str, &Error)>;

#[derive(Default)]
pub struct Engine {
    pub kernel: RefCell<Kernel>,
    pub names: RefCell<Names>,
    pub records: RefCell<HashMap<u32, Rc<Record>>>,
    pub tasks: RefCell<HashMap<u32, Task>>,
    pub events: Events,
    pub on_problem: RefCell<Option<ProblemListener>>,
    alarm: Alarm,
    is_draining: Cell<bool>,
}

impl Engine {
    /// Gives the kernel an input, and carries out the effects.
    pub fn input<T>(self: &Rc<Self>, give: impl FnOnce(&mut Kernel, &mut Names, f64) -> T) -> T {
        let answer = give(&mut self.kernel.borrow_mut(), &mut self.names.borrow_mut(), now());
        self.drain();
        answer
    }

    /// An input that comes of an effect leaves its own effects to the loop that is running.
    fn drain(self: &Rc<Self>) {
        if self.is_draining.replace(true) {
            return;
        }
        for effect in std::iter::from_fn(|| self.kernel.borrow_mut().poll()) {
            self.carry_out(effect);
        }
        self.is_draining.set(false);
        self.names.borrow_mut().sweep(&mut self.kernel.borrow_mut());
        self.set_alarm();
    }

    fn set_alarm(self: &Rc<Self>) {
        let Some(deadline) = self.kernel.borrow_mut().next_deadline() else { return };
        let (engine, set_at) = (Rc::downgrade(self), now());
        let due = deadline.clamp(set_at, set_at + LONGEST_SLEEP);
        self.alarm.ring_by(due, move || {
            let Some(engine) = engine.upgrade() else { return };
            engine.alarm.clear();
            engine.input(|kernel, _, now| {
                if now - due > SLACK {
                    kernel.paused(due, now);
                }
                kernel.tick(now);
            });
        });
    }

    pub fn record(&self, id: Name) -> Option<Rc<Record>> {
        self.records.borrow().get(&id.0).cloned()
    }

    pub fn find(&self, name: &str) -> Option<Rc<Record>> {
        self.record(self.names.borrow().find(name)?)
    }

    /// Whether this very plugin is registered, and not just another of its name.
    pub fn holds(&self, record: &Rc<Record>) -> bool {
        self.record(record.id).is_some_and(|held| Rc::ptr_eq(&held, record))
    }

    pub fn take_task(&self, id: TaskId) -> Option<Task> {
        self.tasks.borrow_mut().remove(&id.0)
    }

    /// Tells the host of a problem that no caller hears of.
    pub fn report(&self, plugin: &str, problem: Error) {
        let Some(listener) = self.on_problem.borrow().clone() else {
            return web_sys::console::warn_1(&problem.to_string().into());
        };
        let plugin = plugin.to_owned();
        spawn_local(async move { listener(&plugin, &problem) });
    }
}
