//! Calls, from their admission to their method.

use super::{
    Call, Context, Error, Value,
    engine::{Engine, Record, Task},
    names::Names,
    wording::{self, Attempt},
};
use crate::{
    connector::peer::Outcome,
    kernel::{CallMode, Fault, Kernel, Name, Route, TaskId},
};
use futures_channel::oneshot;
use std::{
    rc::{Rc, Weak},
    task::Poll,
};

/// A call's outcome, when it has one. Dropping it before that cancels the call.
pub struct Reply {
    engine: Weak<Engine>,
    id: TaskId,
    outcome: oneshot::Receiver<Outcome>,
}

impl Future for Reply {
    type Output = Outcome;

    fn poll(mut self: std::pin::Pin<&mut Self>, waker: &mut std::task::Context) -> Poll<Outcome> {
        std::pin::Pin::new(&mut self.outcome).poll(waker).map(|sent| sent.unwrap_or_else(|_| Err(wording::disposed())))
    }
}

impl Drop for Reply {
    fn drop(&mut self) {
        // While nothing has been sent, the id is still this call's.
        if let (Ok(None), Some(engine)) = (self.outcome.try_recv(), self.engine.upgrade()) {
            engine.input(|kernel, _, now| kernel.abort(self.id, now));
        }
    }
}

impl Engine {
    pub fn call(self: &Rc<Self>, from: &Rc<Record>, route: Route, args: Vec<Value>) -> Result<Reply, Error> {
        let to = self.find(route.plugin()).ok_or_else(|| wording::not_registered(route.plugin()))?;
        let attempt = Attempt::Call(route.key.clone());
        self.input(|kernel, names, now| {
            let is_unlisted = may_reach(kernel, names, from, &to, &route) == Err(Fault::NotExposed);
            let mode = if is_unlisted { CallMode::Unlisted } else { CallMode::Plain };
            let method = names.intern(kernel, &route.key);
            let admitted = kernel.may_act(from.id).and_then(|()| kernel.call(from.id, to.id, method, mode, now));
            let id = admitted.map_err(|fault| wording::of_fault(fault, &from.name, &to, &attempt))?;
            let (waiter, outcome) = oneshot::channel();
            let call = Some(Call { caller: from.name.clone(), route, args });
            let task = Task { from: from.clone(), to, attempt, call, waiter: Some(waiter), work: None };
            self.tasks.borrow_mut().insert(id.0, task);
            Ok(Reply { engine: Rc::downgrade(self), id, outcome })
        })
    }

    /// A call has its turn.
    pub fn run_call(self: &Rc<Self>, id: TaskId) {
        let mut tasks = self.tasks.borrow_mut();
        let Some(task) = tasks.get_mut(&id.0) else { return };
        let (Some(call), from, to) = (task.call.take(), task.from.clone(), task.to.clone()) else { return };
        drop(tasks);
        // A plugin may have changed its list since the call was admitted, as in its handshake.
        let reached = self.input(|kernel, names, _| may_reach(kernel, names, &from, &to, &call.route));
        let context = Context::new(self, &to);
        self.spawn(id, async move {
            reached.map_err(|fault| {
                let method = if fault == Fault::NotGranted { &call.route.method } else { &call.route.key };
                wording::of_fault(fault, &from.name, &to, &Attempt::Call(method.clone()))
            })?;
            to.runner.call(call, &context).await
        });
    }

    /// Cancels the calls that `from` has made to a plugin: those of one method, or all.
    pub fn cancel(self: &Rc<Self>, from: &Record, path: &str, method: Option<&str>) -> Result<(), Error> {
        let route = Route::new(path, method.unwrap_or_default());
        let Some(to) = self.find(route.plugin()) else { return Ok(()) };
        let canceled = self.input(|kernel, names, now| {
            let key = if method.is_some() { names.intern(kernel, &route.key) } else { Name::HOST };
            kernel.cancel(from.id, to.id, key, now)
        });
        // Any other fault means that there was nothing to cancel.
        if canceled == Err(Fault::TooMuchWork) { Err(wording::too_much_work(&from.name)) } else { Ok(()) }
    }
}

fn may_reach(kernel: &mut Kernel, names: &mut Names, from: &Record, to: &Record, route: &Route) -> Result<(), Fault> {
    let method = names.intern(kernel, &route.method);
    kernel.may_reach(from.id, to.id, method, route, &to.methods.borrow())
}
