//! What a plugin acts through, whether it is in the host's program or at the other end of a connection.

use super::{
    Error, ErrorKind, Subscription, Value,
    engine::{Engine, Record},
    wording,
};
use crate::{
    connector::peer::{Guard, HostSide, Listener, Outcome},
    kernel::{Goal, Listening, MAX_METHODS, Name, Route, may_list_methods},
};
use futures_util::future::LocalBoxFuture;
use serde::{Serialize, de::DeserializeOwned};
use std::rc::{Rc, Weak};

/// One plugin's way to call, emit and listen, under its own name and permissions, while it is active.
///
/// It is cheap to clone, and keeps neither the plugin nor the host alive.
///
/// Arguments are anything that serializes to a list, such as a tuple or an array. Write `()` for none, and
/// `(path,)` for one.
///
/// ```no_run
/// # use mortise::host::{Context, Error};
/// # async fn run(context: &Context) -> Result<(), Error> {
/// let text: String = context.call("files", "read", ("notes.md",)).await?;
/// context.emit("counted", ("notes.md", text.len()))?;
/// context.listen("files", "saved", |payload| println!("{payload:?}"))?.detach();
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct Context {
    name: Rc<str>,
    engine: Weak<Engine>,
    record: Weak<Record>,
}

impl Context {
    pub(super) fn new(engine: &Rc<Engine>, record: &Rc<Record>) -> Self {
        Self { name: record.name.as_str().into(), engine: Rc::downgrade(engine), record: Rc::downgrade(record) }
    }

    /// The plugin's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Calls a method of a plugin, which is started if it is not active. Dropping the future cancels the call.
    ///
    /// Ask for a [`Value`] to take any result.
    pub async fn call<T: DeserializeOwned>(
        &self,
        plugin: &str,
        method: &str,
        args: impl Serialize,
    ) -> Result<T, Error> {
        let result = self.start_call(Route::new(plugin, method), to_list(method, args)?)?.await?;
        serde_json::from_value(result).map_err(|cause| {
            let message = format!("The result of {method} of \"{plugin}\" does not fit: {cause}.");
            Error::new(ErrorKind::InvalidArgument, message)
        })
    }

    /// Emits an event. Listeners in the host's program have run when this returns.
    pub fn emit(&self, event: &str, payload: impl Serialize) -> Result<(), Error> {
        self.emit_within(event, to_list(event, payload)?, &|| Some(Box::new(())))
    }

    /// Listens to an event of a plugin, which need not be registered yet.
    ///
    /// If the event has been emitted since it first had a listener, this one gets the last payload at once.
    pub fn listen(
        &self,
        plugin: &str,
        event: &str,
        listener: impl Fn(&[Value]) + 'static,
    ) -> Result<Subscription, Error> {
        let (engine, record) = self.parts()?;
        let listener = Rc::new(listener);
        let shared = listener.clone();
        let forward = Box::new(move |payload: &[Value]| shared(payload));
        let subscription = engine.subscribe(&record, (plugin, event), Listening::Many, forward)?;
        if let Some(payload) = engine.last_payload(plugin, event) {
            listener(&payload);
        }
        Ok(subscription)
    }

    /// The engine and the plugin, unless either is gone. Do not hold them over an `await`.
    pub(super) fn parts(&self) -> Result<(Rc<Engine>, Rc<Record>), Error> {
        let engine = self.engine.upgrade().ok_or_else(wording::disposed)?;
        let record = self.record.upgrade().filter(|record| engine.holds(record));
        Ok((engine, record.ok_or_else(|| wording::not_registered(&self.name))?))
    }
}

fn to_list(purpose: &str, values: impl Serialize) -> Result<Vec<Value>, Error> {
    let why = match serde_json::to_value(values) {
        Ok(Value::Array(list)) => return Ok(list),
        Ok(Value::Null) => return Ok(Vec::new()),
        Ok(_) => "they are not a list. Write (value,) for a single one".into(),
        Err(cause) => cause.to_string(),
    };
    Err(Error::new(ErrorKind::InvalidArgument, format!("The arguments for {purpose} cannot be sent: {why}.")))
}

impl HostSide for Context {
    fn start_call(&self, route: Route, args: Vec<Value>) -> Result<LocalBoxFuture<'static, Outcome>, Error> {
        let (engine, record) = self.parts()?;
        Ok(Box::pin(engine.call(&record, route, args)?))
    }

    fn cancel(&self, path: &str, method: Option<&str>) -> Result<(), Error> {
        let (engine, record) = self.parts()?;
        engine.cancel(&record, path, method)
    }

    fn emit_within(&self, event: &str, payload: Vec<Value>, reserve: &dyn Fn() -> Option<Guard>) -> Result<(), Error> {
        let (engine, record) = self.parts()?;
        engine.emit(&record, event, payload, reserve)
    }

    fn subscribe(&self, source: &str, event: &str, how: Listening, listener: Listener) -> Result<Guard, Error> {
        let (engine, record) = self.parts()?;
        Ok(Box::new(engine.subscribe(&record, (source, event), how, listener)?))
    }

    fn last_payload(&self, source: &str, event: &str) -> Option<Rc<[Value]>> {
        self.engine.upgrade()?.last_payload(source, event)
    }

    fn set_methods(&self, methods: Vec<String>) -> Result<(), Error> {
        if !may_list_methods(&methods) {
            let (name, length) = (&self.name, Name::MAX_LENGTH);
            let message = format!("Plugin \"{name}\" may list {MAX_METHODS} methods, of {length} characters each.");
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        self.parts()?.1.methods.replace(methods);
        Ok(())
    }

    fn charge(&self, units: f64) -> bool {
        let Ok((engine, record)) = self.parts() else { return false };
        engine.input(|kernel, _, now| kernel.charge(record.id, units, now)).is_ok()
    }

    fn report(&self, problem: Error) {
        if let Some(engine) = self.engine.upgrade() {
            engine.report(&self.name, problem);
        }
    }

    fn stop_as_lost(&self) {
        let Ok((engine, record)) = self.parts() else { return };
        engine.kernel.borrow_mut().mark_lost(record.id);
        drop(engine.change(&record, &record, Goal::Stop));
    }
}
