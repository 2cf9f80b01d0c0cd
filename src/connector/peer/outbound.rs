//! Sends envelopes by the best way that there is, for as long as the peer reads them.

use super::{
    Connection,
    value::{error_text, to_js},
};
use crate::{
    connector::{clock::now, envelope},
    model::error::{Error, ErrorKind},
    protocol::Flow,
};
use js_sys::JSON;
use serde_json::Value;
use wasm_bindgen::JsValue;

/// What an envelope counts for, besides its payload.
const ENVELOPE_BYTES: usize = 64;

impl Connection {
    pub(super) fn has_lane(&self) -> bool {
        !self.ports.borrow().is_empty()
    }

    /// Whether silence would tell of the peer.
    pub(super) fn answers_pings(&self) -> bool {
        self.has_lane() || self.session.borrow().link.answers_pings()
    }

    /// Sends an envelope whose payload has this size. A peer that has stopped reading is given up.
    pub(super) fn post(&self, envelope: &JsValue, size: usize, as_2018: bool) -> Result<(), Error> {
        let size = (size + ENVELOPE_BYTES) as f64;
        let flow = if self.answers_pings() { self.session.borrow_mut().send(size, now()) } else { Flow::Send };
        if flow == Flow::Refuse {
            return Err(self.give_up_on_reader());
        }
        let sent = match as_2018 {
            true if self.speaks_text.get() => JSON::stringify(envelope).and_then(|text| self.post_on_channel(&text)),
            true => self.post_on_channel(envelope),
            false => self.post_uncounted(envelope),
        };
        if flow == Flow::SendAndPing {
            self.ping();
        }
        sent.map_err(|cause| self.disconnected(&error_text(&cause)))
    }

    /// Sends on the fast lane, if there is one.
    pub(super) fn post_uncounted(&self, envelope: &JsValue) -> Result<(), JsValue> {
        match self.ports.borrow().first() {
            Some(port) => port.post(envelope),
            None => self.post_on_channel(envelope),
        }
    }

    pub(super) fn post_on_channel(&self, message: &JsValue) -> Result<(), JsValue> {
        self.channel.borrow().as_ref().ok_or("it has been stopped")?.post(message)
    }

    /// Sends an event. A peer that is away misses it.
    pub(super) fn notify(&self, source: &str, event: &str, payload: &[Value]) {
        let is_2018 = self.session.borrow().link.is_2018();
        let payload = to_js(payload);
        let envelope = envelope::notification(&source.into(), &event.into(), &payload.value, is_2018);
        drop(self.post(&envelope, payload.size, is_2018));
    }

    fn give_up_on_reader(&self) -> Error {
        let why = format!("it has left more than {} bytes unread", self.limits().held_size());
        let reason = Error::new(ErrorKind::LimitExceeded, self.disconnected(&why));
        self.close(reason.clone());
        self.host.report(reason.clone());
        self.host.stop_as_lost();
        reason
    }
}
