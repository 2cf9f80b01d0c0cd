//! Hears one worker, and finds out why one did not load.

use super::Watch;
use gloo_events::{EventListener, EventListenerOptions};
use js_sys::{Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Event, MessageEvent, Response, Worker};

#[wasm_bindgen]
extern "C" {
    /// The global one, which a host in a worker has too.
    fn fetch(url: &JsValue) -> Promise;
}

/// Passes on the worker's messages, with `null` for one that could not be read, and its error events.
/// An error that is not cancelled would become the host's own.
pub fn watch_worker(worker: &Worker, on_message: Function, on_error: Function) -> Watch {
    let hear = move |event: &Event| {
        drop(on_message.call1(&JsValue::UNDEFINED, &event.unchecked_ref::<MessageEvent>().data()));
    };
    let message = EventListener::new(worker, "message", hear.clone());
    let unreadable = EventListener::new(worker, "messageerror", hear);
    let cancellable = EventListenerOptions::enable_prevent_default();
    let error = EventListener::new_with_options(worker, "error", cancellable, move |event| {
        event.prevent_default();
        drop(on_error.call1(&JsValue::UNDEFINED, event));
    });
    Watch(vec![message, unreadable, error])
}

/// The HTTP status of a worker's script, or zero if it cannot be fetched. The browser's own event says nothing.
pub async fn script_status(url: JsValue) -> u16 {
    JsFuture::from(fetch(&url)).await.map_or(0, |response| response.unchecked_into::<Response>().status())
}
