//! The requests that are the engine's own: the handshake, pings and the farewell.

use super::{Connection, Outcome, channel::field, port::Port, requests::Awaited, value::to_js};
use crate::{
    connector::{clock::now, envelope::Message},
    model::error::{Error, ErrorKind},
    protocol::{Client, FAREWELL_METHOD, FAREWELL_PATIENCE, LANE_VERSION, Link, PING_METHOD, Phase, UNGREETED_ERROR},
};
use futures_util::future::{Either, select};
use gloo_timers::future::TimeoutFuture;
use js_sys::JsString;
use serde_json::{Value, json};
use std::{pin::pin, rc::Rc};
use wasm_bindgen::JsCast;

impl Connection {
    pub(super) fn hear_hello(self: &Rc<Self>, hello: &Message) {
        let token = field(hello, "client");
        let client = match token.dyn_ref::<JsString>() {
            Some(token) if token.length() <= Client::MAX_TOKEN_LENGTH => Client::OwnInFrame(token.into()),
            _ if token.as_bool() == Some(true) => Client::Own,
            _ => Client::Other,
        };
        if !client.repeats(&self.client.borrow(), self.phase()) {
            self.client.replace(client);
            self.tell(Link::hello);
        }
    }

    /// One that cannot be sent goes unanswered, and the link's deadline then ends the attempt.
    pub(super) fn greet(&self) {
        let mut handshake = self.request(self.requests.add(Awaited::Handshake), "handshake", json!([self.name]));
        if !self.has_lane() {
            handshake["lane"] = LANE_VERSION.into();
        }
        match &*self.client.borrow() {
            Client::Other => {}
            Client::Own => handshake["client"] = true.into(),
            Client::OwnInFrame(token) => handshake["client"] = token.as_str().into(),
        }
        drop(self.post_on_channel(&to_js(&handshake).value));
    }

    pub(super) fn take_handshake(self: &Rc<Self>, response: &Message, answer: Outcome) {
        if let Err(error) = answer.and_then(|methods| self.take_methods(methods)) {
            return self.drop_for(format!("its handshake failed: {}", error.to_string().trim_end_matches('.')));
        }
        if let Ok(port) = field(response, "lane").dyn_into() {
            self.ports.borrow_mut().push(Port::open(port, self));
        }
        self.tell(Link::greeted);
    }

    /// A client that gives no list keeps its profile's.
    fn take_methods(&self, methods: Value) -> Result<(), Error> {
        match serde_json::from_value(methods) {
            Ok(Some(methods)) => self.host.set_methods(methods),
            Ok(None) => Ok(()),
            Err(_) => Err(Error::new(ErrorKind::BadMessage, "it gave no list of methods")),
        }
    }

    pub(super) fn ping(&self) {
        let ping = if self.has_lane() {
            json!({ "action": "ping" })
        } else {
            self.request(self.requests.add(Awaited::Ping), PING_METHOD, json!([]))
        };
        drop(self.post_uncounted(&to_js(&ping).value));
    }

    /// Any answer shows that the client is there, an error too.
    pub(super) fn take_ping_response(self: &Rc<Self>, response: &Message) {
        if response.error() == UNGREETED_ERROR { self.tell(Link::ungreeted) } else { self.answered_ping() }
    }

    pub(super) fn answered_ping(self: &Rc<Self>) {
        self.session.borrow_mut().answered_ping(now());
        self.take_steps();
    }

    /// Lets this package's client save its work. It does not hold up the stop for long, and cannot fail it.
    pub async fn say_farewell(self: &Rc<Self>) {
        let is_listening = self.phase() == Phase::Ready && !self.session.borrow().link.is_unresponsive();
        if *self.client.borrow() == Client::Other || !is_listening || self.is_closed() {
            return;
        }
        let saved = pin!(self.ask(FAREWELL_METHOD, Vec::new(), None));
        if let Either::Left((Err(problem), _)) = select(saved, TimeoutFuture::new(FAREWELL_PATIENCE)).await {
            self.host.report(problem);
        }
    }
}
