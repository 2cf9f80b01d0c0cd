//! The calls that the peer makes, and the answers that it gets.

use super::{Connection, Outcome, value::to_js};
use crate::{
    connector::envelope::{Message, response},
    kernel::Route,
    model::error::{Error, ErrorKind},
    protocol::Client,
};
use futures_util::future::abortable;
use js_sys::Reflect;
use serde_json::{Value, json};
use std::rc::Rc;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::spawn_local;

/// As much of a request as its answer needs.
pub struct Request {
    echo: Message,
    is_2018: bool,
}

impl Request {
    pub fn new(message: &Message, is_2018: bool) -> Self {
        // An empty response has the fields that are echoed, and none of the others, which nothing has measured.
        Self { echo: response(message, JsValue::UNDEFINED, JsValue::UNDEFINED, is_2018), is_2018 }
    }
}

fn id_bits(message: &Message) -> Option<u64> {
    message.id().as_f64().map(f64::to_bits)
}

impl Connection {
    /// Makes the call that a request of this size asks for, and answers it.
    pub(super) fn serve(self: &Rc<Self>, request: Request, route: Route, args: Result<Vec<Value>, Error>, size: f64) {
        let missing = request.is_2018.then(|| format!("Endpoint {}/{} not present", route.path, route.method));
        let (call, handle) = match args.and_then(|args| self.host.start_call(route, args)) {
            Ok(call) => abortable(call),
            Err(refusal) => {
                self.session.borrow_mut().call_settled(size);
                return self.refuse_call(&request, refusal, missing);
            }
        };
        let id = id_bits(&request.echo);
        self.served.borrow_mut().extend(id.map(|id| (id, handle)));
        let (this, generation) = (Rc::downgrade(self), self.generation.get());
        spawn_local(async move {
            let outcome = call.await.unwrap_or_else(|_| Err(Error::new(ErrorKind::Canceled, "The call was aborted.")));
            let Some(this) = this.upgrade() else { return };
            this.session.borrow_mut().call_settled(size);
            if this.generation.get() == generation {
                id.and_then(|id| this.served.borrow_mut().remove(&id));
                this.reply(&request, outcome);
            }
        });
    }

    /// `missing` is the 2018 envelope's text for a method that is not there.
    fn refuse_call(&self, request: &Request, refusal: Error, missing: Option<String>) {
        let kind = refusal.kind();
        let is_missing = matches!(kind, ErrorKind::NotRegistered | ErrorKind::NotExposed);
        // The peer may swallow its error, and the host would never know why the plugin does nothing.
        if !is_missing {
            self.complain(refusal.clone());
        }
        self.reply(request, Err(missing.filter(|_| is_missing).map_or(refusal, |text| Error::new(kind, text))));
    }

    pub(super) fn abort(&self, message: &Message) {
        if let Some(call) = id_bits(message).and_then(|id| self.served.borrow_mut().remove(&id)) {
            call.abort();
        }
    }

    /// A peer that is away misses its answer.
    pub(super) fn reply(&self, request: &Request, outcome: Outcome) {
        let (envelope, size) = match outcome {
            Ok(result) => {
                let result = to_js(&result);
                (response(&request.echo, result.value, JsValue::UNDEFINED, request.is_2018), result.size)
            }
            Err(error) => self.failure_response(request, &error),
        };
        drop(self.post(&envelope, size, request.is_2018));
    }

    fn failure_response(&self, request: &Request, error: &Error) -> (Message, usize) {
        // A client takes an empty error for a success.
        let text = Some(error.to_string()).filter(|text| !text.is_empty()).unwrap_or_else(|| "Error".into());
        let envelope = response(&request.echo, JsValue::UNDEFINED, text.as_str().into(), request.is_2018);
        if *self.client.borrow() != Client::Other {
            let thrown = json!({ "name": "Error", "message": text, "code": error.kind().code() });
            drop(Reflect::set(&envelope, &"thrown".into(), &to_js(&thrown).value));
        }
        (envelope, text.len())
    }
}
