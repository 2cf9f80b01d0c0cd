//! A Rust host's connection to one frame or worker, from the plugin's activation to its deactivation.
//!
//! The [`Session`] decides on each message and each step. This module carries that out, and asks of the engine
//! through [`HostSide`]. Nothing here stays borrowed while the engine or a plugin's code runs.

mod channel;
mod events;
mod handshake;
mod iframe;
mod inbound;
mod outbound;
mod port;
mod requests;
mod serve;
mod value;
mod web_worker;

pub use channel::Connector;
pub use iframe::Frame;
pub use value::MAX_DEPTH;
pub use web_worker::Worker;

use super::clock::{Alarm, now};
use crate::{
    kernel::{Limits, Listening, Route},
    model::error::{Error, ErrorKind},
    protocol::{Client, Link, Phase, Session, Step},
};
use channel::Channel;
use futures_channel::oneshot;
use futures_util::future::{AbortHandle, LocalBoxFuture};
use serde_json::Value;
use std::{
    any::Any,
    cell::{Cell, RefCell},
    collections::HashMap,
    rc::Rc,
};

/// Something that lasts until it is dropped.
pub type Guard = Box<dyn Any>;

/// Takes an event's payload.
pub type Listener = Box<dyn Fn(&[Value])>;

/// The engine, as one connection sees it. All is done in the name of that connection's plugin.
pub trait HostSide {
    /// Makes a call at once. Dropping the future cancels it.
    fn start_call(&self, route: Route, args: Vec<Value>) -> Result<LocalBoxFuture<'static, Outcome>, Error>;
    /// Cancels its calls to a plugin: those of one method, or all.
    fn cancel(&self, path: &str, method: Option<&str>) -> Result<(), Error>;
    /// Emits an event. Its payload is kept for later listeners if `reserve` finds room, for as long as that guard is.
    fn emit_within(&self, event: &str, payload: Vec<Value>, reserve: &dyn Fn() -> Option<Guard>) -> Result<(), Error>;
    /// Subscribes, without a replay.
    fn subscribe(&self, source: &str, event: &str, how: Listening, listener: Listener) -> Result<Guard, Error>;
    /// The payload that is kept of an event.
    fn last_payload(&self, source: &str, event: &str) -> Option<Rc<[Value]>>;
    /// Replaces its list of methods.
    fn set_methods(&self, methods: Vec<String>) -> Result<(), Error>;
    /// Spends of its allowance of work, if there is that much left.
    fn charge(&self, units: f64) -> bool;
    /// Tells the host of a problem that no caller hears of.
    fn report(&self, problem: Error);
    /// Has the plugin stopped, as its peer is of no more use.
    fn stop_as_lost(&self);
}

/// How a call ends.
pub type Outcome = Result<Value, Error>;

pub struct Connection {
    name: String,
    host: Box<dyn HostSide>,
    session: RefCell<Session>,
    /// Absent once the connection is closed.
    channel: RefCell<Option<Box<dyn Channel>>>,
    /// The fast lane. A client that is greeted twice answers with two ports, and may send on either.
    ports: RefCell<Vec<port::Port>>,
    alarm: Alarm,
    client: RefCell<Client>,
    /// Goes up when the client is replaced, so that an answer for the old one is not sent to the new.
    generation: Cell<u32>,
    /// Whether a 2018 peer speaks JSON text, as it does unless it has shown otherwise.
    speaks_text: Cell<bool>,
    requests: requests::Requests,
    /// The peer's calls that it may still abort, by the bits of its id for each.
    served: RefCell<HashMap<u64, AbortHandle>>,
    events: events::Events,
    /// What is known of why the channel is failing.
    trouble: RefCell<Option<String>>,
    /// Why calls are refused now.
    failure: RefCell<Option<Error>>,
    /// Those who wait for the attempt to connect.
    waiters: RefCell<Vec<oneshot::Sender<Result<(), Error>>>>,
}

impl Connection {
    /// Loads the frame or worker, and begins the handshake.
    pub fn open(
        name: &str,
        limits: Limits,
        connector: &dyn Connector,
        host: Box<dyn HostSide>,
    ) -> Result<Rc<Self>, Error> {
        let connection = Rc::new(Self {
            name: name.into(),
            host,
            session: RefCell::new(Session::new(connector.transport(), connector.is_2018(), limits, now())),
            channel: RefCell::default(),
            ports: RefCell::default(),
            alarm: Alarm::default(),
            client: RefCell::default(),
            generation: Cell::new(0),
            speaks_text: Cell::new(true),
            requests: requests::Requests::default(),
            served: RefCell::default(),
            events: events::Events::default(),
            trouble: RefCell::default(),
            failure: RefCell::default(),
            waiters: RefCell::default(),
        });
        let channel = connector.open(&connection)?;
        let is_up = channel.is_up_at_once();
        connection.channel.replace(Some(channel));
        if is_up {
            connection.session.borrow_mut().link.greet(now());
        }
        connection.take_steps();
        Ok(connection)
    }

    /// Ends when calls can go through, or when the attempt to connect fails.
    pub async fn connected(&self) -> Result<(), Error> {
        if self.is_closed() || self.phase() == Phase::Lost {
            return Err(self.why_gone());
        }
        if self.phase() == Phase::Ready {
            return Ok(());
        }
        let (sender, receiver) = oneshot::channel();
        self.waiters.borrow_mut().push(sender);
        receiver.await.unwrap_or_else(|_| Err(self.why_gone()))
    }

    /// Removes the frame or ends the worker, and fails all that waits for it.
    pub fn close(&self, reason: Error) {
        if self.channel.take().is_some() {
            self.alarm.clear();
            self.fail_waiters(reason);
            self.forget_client();
            self.events.clear();
        }
    }

    fn is_closed(&self) -> bool {
        self.channel.borrow().is_none()
    }

    fn phase(&self) -> Phase {
        self.session.borrow().link.phase()
    }

    fn limits(&self) -> Limits {
        self.session.borrow().link.limits
    }

    /// Gives the link an input, and carries out what follows from it.
    fn tell(self: &Rc<Self>, input: impl FnOnce(&mut Link, f64)) {
        input(&mut self.session.borrow_mut().link, now());
        self.take_steps();
    }

    fn take_steps(self: &Rc<Self>) {
        if self.is_closed() {
            return;
        }
        self.follow_dialect();
        while let Some(step) = self.next_step() {
            self.take_step(step);
        }
        let this = Rc::downgrade(self);
        self.alarm.ring_by(self.session.borrow().link.next_deadline(), move || {
            let Some(this) = this.upgrade() else { return };
            this.alarm.clear();
            this.tell(|link, now| link.tick(this.requests.has_calls(), now));
        });
    }

    fn next_step(&self) -> Option<Step> {
        self.session.borrow_mut().link.poll().filter(|_| !self.is_closed())
    }

    fn take_step(self: &Rc<Self>, step: Step) {
        match step {
            Step::Greet => self.greet(),
            Step::Connected => {
                self.trouble.take();
                self.failure.take();
                self.waiters.take().into_iter().for_each(|waiter| drop(waiter.send(Ok(()))));
            }
            Step::Reset => self.forget_client(),
            Step::Unsubscribe => self.events.unsubscribe_all(),
            Step::TimedOut | Step::Dropped | Step::Silenced => self.give_up(),
            Step::Ping => self.ping(),
            Step::Unresponsive => {
                let message = format!("Plugin \"{}\" has stopped answering.", self.name);
                self.host.report(Error::new(ErrorKind::Unresponsive, message));
            }
            Step::Focused => self.tell_of_focus(),
            Step::Unfocused => self.notify("app", "unfocus", &[]),
            // Only a socket is dialled.
            Step::Redial => {}
        }
    }

    /// The channel is down, for this reason.
    fn drop_for(self: &Rc<Self>, trouble: String) {
        self.trouble.replace(Some(trouble));
        self.tell(|link, now| link.dropped(false, now));
    }

    fn give_up(&self) {
        let why = self.trouble.take().unwrap_or_else(|| {
            let timeout = self.limits().connect_timeout;
            format!("it did not answer within {timeout} ms. Check that it starts a client which allows this origin")
        });
        let was_ready = self.session.borrow().link.was_ready();
        let reason = if was_ready { self.disconnected(&why) } else { self.connect_failed(&why) };
        if was_ready {
            self.host.report(reason.clone());
        }
        self.fail_waiters(reason);
    }

    fn fail_waiters(&self, reason: Error) {
        self.waiters.take().into_iter().for_each(|waiter| drop(waiter.send(Err(reason.clone()))));
        self.failure.replace(Some(reason));
    }

    /// The client is gone. Its own calls run on, as a page may save as it leaves.
    fn forget_client(&self) {
        self.generation.set(self.generation.get().wrapping_add(1));
        self.session.borrow_mut().forget_peer();
        self.ports.take();
        self.served.take();
        self.requests.fail_all(&self.why_gone());
    }

    fn why_gone(&self) -> Error {
        self.failure.borrow().clone().unwrap_or_else(|| self.disconnected("it was reloaded"))
    }

    fn connect_failed(&self, why: &str) -> Error {
        Error::new(ErrorKind::ConnectFailed, format!("Plugin \"{}\" did not connect: {why}.", self.name))
    }

    fn disconnected(&self, why: &str) -> Error {
        Error::new(ErrorKind::Disconnected, format!("Plugin \"{}\" is disconnected: {why}.", self.name))
    }

    /// Tells the host of a refusal, unless it has just heard of one.
    fn complain(&self, problem: Error) {
        let is_due = self.session.borrow_mut().may_complain(problem.kind() == ErrorKind::LimitExceeded, now());
        if is_due {
            self.host.report(problem);
        }
    }
}
