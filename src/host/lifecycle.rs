//! Registration, starts and stops.

use super::{
    Error, ErrorKind, Profile,
    engine::{Engine, Record, Task},
    runner::Runner,
    wording::{self, Attempt},
};
use crate::kernel::{Fault, Goal, Name, Need, PluginSpec, is_plugin_name};
use futures_channel::oneshot;
use std::rc::Rc;

impl Engine {
    pub fn register(self: &Rc<Self>, profile: Profile, runner: Box<dyn Runner>) -> Result<Rc<Record>, Error> {
        let grants = profile.grants()?;
        let Profile { name, methods, requires, concurrent, limits, .. } = profile;
        if !is_plugin_name(&name) {
            let most = Name::MAX_LENGTH;
            let message = format!("\"{name}\" cannot name a plugin. Use 1 to {most} characters, and no dot.");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let remote = runner.is_remote();
        let registered = self.input(|kernel, names, now| {
            let id = names.intern(kernel, &name);
            let needs =
                requires.iter().map(|need| Need { plugin: names.intern(kernel, need), required: true }).collect();
            kernel.register(id, PluginSpec { grants, needs, concurrent, remote, finishes_calls: false }, now)?;
            kernel.set_limits(id, limits);
            Ok::<_, Fault>(id)
        });
        let id = registered.map_err(|_| wording::already_registered(&name))?;
        let record = Rc::new(Record { id, name, methods: methods.into(), runner, failure: None.into() });
        self.records.borrow_mut().insert(id.0, record.clone());
        Ok(record)
    }

    /// Asks at once that a plugin start or stop. The future only waits for that, and does not keep the engine alive.
    pub fn change(
        self: &Rc<Self>,
        from: &Rc<Record>,
        to: &Rc<Record>,
        goal: Goal,
    ) -> impl Future<Output = Result<(), Error>> + use<> {
        let (waiter, outcome) = oneshot::channel();
        let attempt = Attempt::Change(goal);
        let asked = self.input(|kernel, _, now| {
            let is_refused = goal == Goal::Stop && !kernel.may_stop(from.id, to.id);
            let id = if is_refused { Err(Fault::NotGranted) } else { kernel.request(from.id, to.id, goal, false, now) };
            let id = id.map_err(|fault| wording::of_fault(fault, &from.name, to, &attempt))?;
            let task =
                Task { from: from.clone(), to: to.clone(), attempt, call: None, waiter: Some(waiter), work: None };
            self.tasks.borrow_mut().insert(id.0, task);
            Ok(())
        });
        async move {
            asked?;
            outcome.await.map_err(|_| wording::disposed())?.map(drop)
        }
    }

    /// Stops a plugin and then removes it, also if its `deactivate` fails.
    pub fn unregister(
        self: &Rc<Self>,
        from: &Rc<Record>,
        record: Rc<Record>,
    ) -> impl Future<Output = Result<(), Error>> + use<> {
        let may_leave = self.kernel.borrow().may_stop(from.id, record.id);
        if may_leave {
            self.kernel.borrow_mut().set_leaving(record.id);
        }
        let (stopped, engine) = (self.change(from, &record, Goal::Stop), Rc::downgrade(self));
        let (waiter, outcome) = oneshot::channel();
        // Spawned, so that a plugin is not left half removed if the caller stops waiting.
        wasm_bindgen_futures::spawn_local(async move {
            let stopped = stopped.await;
            if let Some(engine) = engine.upgrade().filter(|engine| may_leave && engine.holds(&record)) {
                engine.input(|kernel, _, now| kernel.unregister(record.id, now));
                engine.records.borrow_mut().remove(&record.id.0);
            }
            drop(waiter.send(stopped));
        });
        async move { outcome.await.map_err(|_| wording::disposed())? }
    }
}
