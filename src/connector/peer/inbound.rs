//! Takes each message of the peer through the session, and does what that decides.

use super::{
    Connection, Outcome,
    serve::Request,
    value::{Reader, Unread},
};
use crate::{
    connector::{clock::now, envelope::Message},
    kernel::Route,
    model::error::{Error, ErrorKind},
    protocol::{Decision, Extent, Intent, Refusal, Waiter, decode},
};
use js_sys::JsString;
use serde_json::Value;
use std::rc::Rc;
use wasm_bindgen::prelude::*;

impl Connection {
    /// Takes anything at all. It counts as this connection's plugin's, whoever it claims to be from.
    pub(super) fn receive(self: &Rc<Self>, data: &JsValue) {
        let Some(message) = self.parse(data).filter(|_| !self.is_closed()) else { return };
        let (body, extent) = self.read_body(&message);
        let decision = self.session.borrow_mut().receive(&message, extent, self.requests.awaits(&message), now());
        if matches!(decision, Decision::Act(Intent::Call2018) | Decision::Refuse(_, Waiter::Peer2018)) {
            self.speaks_text.set(data.is_string());
        }
        self.take_steps();
        match decision {
            Decision::Ignore => {}
            Decision::Refuse(refusal, waiter) => self.refuse(&message, refusal, waiter),
            Decision::Act(intent) => {
                if let Err(problem) = self.act(&message, intent, body, extent.size) {
                    self.complain(problem);
                }
            }
        }
    }

    /// Pages post messages for purposes of their own, so one that is no envelope is no fault.
    fn parse(&self, data: &JsValue) -> Option<Message> {
        let message = match data.dyn_ref::<JsString>() {
            Some(text) if f64::from(text.length()) > self.limits().held_size() => {
                self.complain(self.word_refusal(Refusal::TooLarge));
                return None;
            }
            Some(text) => parse_json(text).ok()?,
            None => data.clone(),
        };
        (message.is_object() && message.unchecked_ref::<Message>().action().is_string())
            .then(|| message.unchecked_into())
    }

    /// Copies the arguments or the result, which the 2018 envelope has in `value`.
    fn read_body(&self, message: &Message) -> (Outcome, Extent) {
        let is_2018 = decode(message, self.session.borrow().link.is_2018()) == Intent::Call2018;
        let (limits, charge) = (self.limits(), |units| self.host.charge(units));
        let mut reader = Reader::new(&limits, &charge);
        let body = reader.read(&if is_2018 { message.value() } else { message.payload() });
        let body = body.map_err(|unread| match unread {
            Unread::OverLimit => self.word_refusal(Refusal::TooLarge),
            Unread::TooMuchWork => {
                self.refused(ErrorKind::LimitExceeded, "it comes after too much data in a short time")
            }
            Unread::NotJson(kind) => {
                self.refused(ErrorKind::BadMessage, &format!("it holds a {kind}, which is not JSON"))
            }
        });
        (body, reader.extent)
    }

    fn act(self: &Rc<Self>, message: &Message, intent: Intent, body: Outcome, size: f64) -> Result<(), Error> {
        let (name, key) = (|| text(message.name()), || text(message.key()));
        match intent {
            Intent::Hello => self.hear_hello(message),
            Intent::Call => {
                let route = Route::new(&name(), &key());
                self.serve(Request::new(message, false), route, body.map(into_list), size);
            }
            Intent::Call2018 => {
                let route = Route::new(&key(), &text(message.kind()));
                self.serve(Request::new(message, true), route, body.map(into_list), size);
            }
            Intent::Response => self.take_response(message, body),
            Intent::Emit => self.emit(&key(), into_list(body?), size)?,
            Intent::On | Intent::Once => self.subscribe(name(), key(), intent == Intent::Once)?,
            Intent::Off => self.events.unsubscribe(name(), key()),
            Intent::Cancel => self.host.cancel(&name(), message.key().as_string().as_deref())?,
            Intent::Abort => self.abort(message),
            Intent::Pong => self.answered_ping(),
            // This host opens no stream and sends no call ahead.
            Intent::Stream | Intent::Decline => {}
            // The session acts on none of these.
            Intent::Nothing | Intent::Malformed | Intent::BadRequest | Intent::BadRequest2018 => {}
        }
        Ok(())
    }

    /// Fails whatever waits on a message that will not be acted on.
    fn refuse(self: &Rc<Self>, message: &Message, refusal: Refusal, waiter: Waiter) {
        let reason = self.word_refusal(refusal);
        match waiter {
            Waiter::Peer => self.reply(&Request::new(message, false), Err(reason.clone())),
            Waiter::Peer2018 => self.reply(&Request::new(message, true), Err(reason.clone())),
            Waiter::Request => self.take_response(message, Err(reason.clone())),
            Waiter::Stream | Waiter::Nobody => {}
        }
        self.complain(reason);
    }

    fn word_refusal(&self, refusal: Refusal) -> Error {
        let limits = self.limits();
        let why = match refusal {
            Refusal::TooLarge => format!("it is over {} bytes", limits.max_message_size),
            Refusal::TooDeep => format!("it is nested over {} deep", limits.max_message_depth),
            Refusal::TooFast => format!("it is one more than {} a second", limits.max_message_rate),
            Refusal::TooMuchHeld => format!("its pending calls would hold over {} bytes", limits.held_size()),
            Refusal::Malformed => {
                let why = "its action is unknown, or a name is not a short text, or the arguments are not a list";
                return self.refused(ErrorKind::BadMessage, why);
            }
        };
        self.refused(ErrorKind::LimitExceeded, &why)
    }

    pub(super) fn refused(&self, kind: ErrorKind, why: &str) -> Error {
        Error::new(kind, format!("A message from \"{}\" was refused: {why}.", self.name))
    }
}

#[wasm_bindgen]
extern "C" {
    /// Unlike that of `js_sys`, it does not copy the text into wasm memory.
    #[wasm_bindgen(catch, js_namespace = JSON, js_name = parse)]
    fn parse_json(text: &JsString) -> Result<JsValue, JsValue>;
}

/// A field that the session has found to be a name.
fn text(field: JsValue) -> String {
    field.as_string().unwrap_or_default()
}

/// A field that the session has found to be a list, or absent.
fn into_list(body: Value) -> Vec<Value> {
    if let Value::Array(items) = body { items } else { Vec::new() }
}
