//! The host's end of the fast lane: a private port, on which envelopes may come in batches.

use super::{Connection, value::to_js};
use crate::{
    model::error::{Error, ErrorKind},
    protocol::MAX_BATCH,
};
use gloo_events::EventListener;
use js_sys::Array;
use serde_json::{Value, json};
use std::{cell::Cell, rc::Rc};
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, MessagePort};

/// Dropping it closes the port.
pub struct Port {
    port: MessagePort,
    _listeners: [EventListener; 2],
}

impl Port {
    pub fn open(port: MessagePort, connection: &Rc<Connection>) -> Self {
        let (connection, received, own) = (Rc::downgrade(connection), Rc::new(Cell::new(0_u64)), port.clone());
        let hear = move |event: &Event| {
            received.set(received.get() + 1);
            let Some(connection) = connection.upgrade() else { return };
            if let Err(notice) = connection.receive_batch(&event.unchecked_ref::<MessageEvent>().data(), received.get())
            {
                drop(own.post_message(&to_js(&notice).value));
            }
        };
        let listeners = ["message", "messageerror"].map(|kind| EventListener::new(&port, kind, hear.clone()));
        port.start();
        Self { port, _listeners: listeners }
    }

    pub fn post(&self, message: &JsValue) -> Result<(), JsValue> {
        self.port.post_message(message)
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        self.port.close();
    }
}

impl Connection {
    /// Takes the message with this number on its port. If it cannot be taken, gives the envelope that says so.
    fn receive_batch(self: &Rc<Self>, data: &JsValue, number: u64) -> Result<(), Value> {
        let name = &self.name;
        // That is how a message comes that the browser could not read.
        if data.is_null() {
            self.complain(Error::new(ErrorKind::BadMessage, format!("A message from \"{name}\" could not be read.")));
            return Err(json!({ "action": "lost", "at": number }));
        }
        let Some(batch) = data.dyn_ref::<Array>() else {
            self.receive(data);
            return Ok(());
        };
        if batch.length() > MAX_BATCH {
            let message = format!("A batch from \"{name}\" was refused: one may hold {MAX_BATCH} envelopes.");
            self.complain(Error::new(ErrorKind::LimitExceeded, message));
            return Err(json!({ "action": "lost" }));
        }
        let generation = self.generation.get();
        for envelope in batch.iter().take_while(|_| self.generation.get() == generation) {
            self.receive(&envelope);
        }
        Ok(())
    }
}
