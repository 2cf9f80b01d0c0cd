//! The host's requests to the peer, and their answers.

use super::{
    Connection, Outcome,
    channel::field,
    value::{error_text, to_js},
};
use crate::{
    connector::envelope::Message,
    kernel::Route,
    model::error::{Error, ErrorKind},
    protocol::Link,
};
use futures_channel::oneshot;
use serde_json::{Value, json};
use std::{
    cell::{Cell, RefCell},
    collections::HashMap,
    rc::Rc,
};

/// What a response will be the answer to.
pub enum Awaited {
    Handshake,
    Ping,
    Call(oneshot::Sender<Outcome>),
}

/// The requests that are unanswered, by id.
#[derive(Default)]
pub struct Requests {
    awaited: RefCell<HashMap<u64, Awaited>>,
    next_id: Cell<u64>,
}

impl Requests {
    pub fn add(&self, awaited: Awaited) -> u64 {
        let id = self.next_id.replace(self.next_id.get() + 1);
        self.awaited.borrow_mut().insert(id, awaited);
        id
    }

    pub fn awaits(&self, message: &Message) -> bool {
        id_of(message).is_some_and(|id| self.awaited.borrow().contains_key(&id))
    }

    pub fn has_calls(&self) -> bool {
        self.awaited.borrow().values().any(|awaited| matches!(awaited, Awaited::Call(_)))
    }

    pub fn fail_all(&self, reason: &Error) {
        for awaited in self.awaited.take().into_values() {
            if let Awaited::Call(caller) = awaited {
                drop(caller.send(Err(reason.clone())));
            }
        }
    }

    fn remove(&self, id: u64) -> Option<Awaited> {
        self.awaited.borrow_mut().remove(&id)
    }
}

fn id_of(message: &Message) -> Option<u64> {
    message.id().as_f64().filter(|id| *id >= 0.0 && id.fract() == 0.0).map(|id| id as u64)
}

/// If a request's future is dropped before the answer, this fires the signal of the method that runs for it.
struct AbortOnDrop<'a>(&'a Connection, u64);

impl Drop for AbortOnDrop<'_> {
    fn drop(&mut self) {
        let Self(connection, id) = *self;
        if connection.requests.remove(id).is_some() && connection.has_lane() {
            drop(connection.post_uncounted(&to_js(&json!({ "action": "abort", "id": id })).value));
        }
    }
}

impl Connection {
    /// Runs a method of the peer's, once the connection can carry the request.
    pub async fn call(self: &Rc<Self>, caller: &str, route: &Route, args: Vec<Value>) -> Outcome {
        if self.channel.borrow().as_ref().is_some_and(|channel| channel.is_detached()) {
            self.trouble.replace(Some("its frame was taken out of the page".into()));
            self.tell(Link::detached);
        }
        self.connected().await?;
        if self.session.borrow().link.is_2018() {
            let message = format!("Plugin \"{}\" speaks the 2018 envelope, which takes no calls.", self.name);
            return Err(Error::new(ErrorKind::NotExposed, message));
        }
        if self.has_lane() {
            self.tell(|link, now| _ = link.watch(now));
        }
        self.ask(&route.method, args, Some(json!({ "from": caller, "path": route.path }))).await
    }

    pub(super) async fn ask(&self, method: &str, args: Vec<Value>, request_info: Option<Value>) -> Outcome {
        let (sender, answer) = oneshot::channel();
        let id = self.requests.add(Awaited::Call(sender));
        let _abort = AbortOnDrop(self, id);
        let mut request = self.request(id, method, args.into());
        if let Some(info) = request_info {
            request["requestInfo"] = info;
        }
        let request = to_js(&request);
        self.post(&request.value, request.size, false)?;
        answer.await.unwrap_or_else(|_| Err(self.why_gone()))
    }

    pub(super) fn request(&self, id: u64, method: &str, args: Value) -> Value {
        let mut request = json!({ "action": "request", "id": id, "name": self.name, "key": method });
        request["payload"] = args;
        request
    }

    /// Settles the request that a response is for. `result` is its payload, or why that was refused.
    pub(super) fn take_response(self: &Rc<Self>, response: &Message, result: Outcome) {
        let Some(id) = id_of(response) else { return };
        let error = response.error();
        // Whatever code the peer gives its error, it must not pass for one of the engine's.
        let outcome = if error.is_truthy() { Err(Error::plugin(error_text(&error))) } else { result };
        match self.requests.remove(id) {
            Some(Awaited::Handshake) => self.take_handshake(response, outcome),
            Some(Awaited::Ping) => self.take_ping_response(response),
            Some(Awaited::Call(caller)) if field(response, "stream").is_truthy() => {
                drop(self.post_uncounted(&to_js(&json!({ "action": "stop", "id": id })).value));
                drop(caller.send(Err(self.refused(ErrorKind::BadMessage, "it is a stream, which is not JSON"))));
            }
            Some(Awaited::Call(caller)) => drop(caller.send(outcome)),
            None => {}
        }
    }
}
