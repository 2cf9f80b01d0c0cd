//! The worker connector.

use super::{
    Connection,
    channel::{Channel, Connector, callback, field, own_location, safe_url},
    value::error_text,
};
use crate::{
    connector::{Watch, script_status, watch_worker},
    model::error::Error,
    protocol::{Link, Phase, Transport},
};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{ErrorEvent, WorkerOptions, WorkerType};

/// A plugin's script, which runs in a Web Worker while the plugin is active.
///
/// It must be on the host's origin, whose storage it then shares, or be a `data:` URL, which has an origin of its own.
#[derive(Clone, Debug)]
pub struct Worker {
    url: String,
    kind: WorkerType,
    is_2018: bool,
}

impl Worker {
    /// The module at this address.
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), kind: WorkerType::Module, is_2018: false }
    }

    /// Runs it as a classic script, which may use `importScripts`.
    #[must_use]
    pub fn classic(self) -> Self {
        Self { kind: WorkerType::Classic, ..self }
    }

    /// Says that the script speaks the 2018 envelope, and so has no handshake to wait for.
    #[must_use]
    pub fn speaks_2018(self) -> Self {
        Self { is_2018: true, ..self }
    }
}

impl Connector for Worker {
    fn transport(&self) -> Transport {
        Transport::Worker
    }

    fn is_2018(&self) -> bool {
        self.is_2018
    }

    fn open(&self, connection: &Rc<Connection>) -> Result<Box<dyn Channel>, Error> {
        let url = safe_url(&connection.name, &self.url, Transport::Worker)?;
        let href = url.href();
        if url.protocol().starts_with("http") && url.origin() != own_location("origin") {
            return Err(connection.connect_failed(&format!("its script {href} is on another origin")));
        }
        let options = WorkerOptions::new();
        options.set_name(&connection.name);
        options.set_type(self.kind);
        let worker = web_sys::Worker::new_with_options(&href, &options)
            .map_err(|cause| connection.connect_failed(&error_text(&cause)))?;
        let on_message = callback(connection, |connection, data, _| connection.receive(&data));
        let on_error = callback(connection, move |connection, event, _| hear_error(connection, &href, &event));
        let watch = watch_worker(&worker, on_message, on_error);
        Ok(Box::new(OpenWorker { worker, _watch: watch }))
    }
}

/// An error before the handshake is why the worker fails, unless it answers after all.
fn hear_error(connection: &Rc<Connection>, href: &str, event: &JsValue) {
    let Some(thrown) = event.dyn_ref::<ErrorEvent>().filter(|_| field(event, "message").is_truthy()) else {
        return explain_load_failure(connection, href);
    };
    let trouble = format!("its script threw \"{}\" at line {}", error_text(thrown), thrown.lineno());
    if connection.phase() == Phase::Ready {
        return connection.complain(Error::plugin(format!("In plugin \"{}\", {trouble}.", connection.name)));
    }
    connection.trouble.replace(Some(trouble));
    connection.tell(Link::faltered);
}

/// The browser's own event does not say why. The link's deadline ends the wait if the server does not answer.
fn explain_load_failure(connection: &Rc<Connection>, href: &str) {
    let trouble = format!("its script {href} did not load");
    connection.trouble.replace(Some(trouble.clone()));
    let (connection, href) = (Rc::downgrade(connection), JsValue::from(href));
    spawn_local(async move {
        let hint = match script_status(href).await {
            0 => ": it cannot be fetched".into(),
            status @ 400.. => format!(" (HTTP {status})"),
            _ => ": check its syntax, its imports and its content type".into(),
        };
        if let Some(connection) = connection.upgrade() {
            connection.drop_for(trouble + &hint);
        }
    });
}

struct OpenWorker {
    worker: web_sys::Worker,
    _watch: Watch,
}

impl Channel for OpenWorker {
    fn post(&self, message: &JsValue) -> Result<(), JsValue> {
        self.worker.post_message(message)
    }

    fn is_up_at_once(&self) -> bool {
        true
    }

    fn is_detached(&self) -> bool {
        false
    }
}

impl Drop for OpenWorker {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
