//! Hears one frame.

use super::Watch;
use gloo_events::EventListener;
use js_sys::Function;
use wasm_bindgen::prelude::*;
use web_sys::{Event, HtmlIFrameElement, Window};

#[wasm_bindgen]
extern "C" {
    /// A `MessageEvent`, read without copying its origin into wasm memory.
    type Message;
    #[wasm_bindgen(method, getter)]
    fn source(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn origin(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn data(this: &Message) -> JsValue;
}

/// Passes on the frame's load events, and the messages that come from both its window and `origin`. One that could
/// not be read comes as `null`. The window is looked up each time, as a frame that is moved gets a new one.
pub fn watch_frame(
    host: &Window,
    frame: HtmlIFrameElement,
    origin: JsValue,
    on_message: Function,
    on_load: Function,
) -> Watch {
    let load = EventListener::new(&frame, "load", move |_| drop(on_load.call0(&JsValue::UNDEFINED)));
    let hear = move |event: &Event| {
        let event: &Message = event.unchecked_ref();
        if event.origin() == origin && is_from(&frame, event) {
            drop(on_message.call1(&JsValue::UNDEFINED, &event.data()));
        }
    };
    Watch(vec![load, EventListener::new(host, "message", hear.clone()), EventListener::new(host, "messageerror", hear)])
}

/// Passes on the messages that the frame sends while it is not on `origin`, each with the origin that it is on.
pub fn watch_strays(host: &Window, frame: HtmlIFrameElement, origin: JsValue, on_stray: Function) -> Watch {
    Watch(vec![EventListener::new(host, "message", move |event| {
        let event: &Message = event.unchecked_ref();
        if event.origin() != origin && is_from(&frame, event) {
            drop(on_stray.call2(&JsValue::UNDEFINED, &event.data(), &event.origin()));
        }
    })])
}

fn is_from(frame: &HtmlIFrameElement, event: &Message) -> bool {
    frame.content_window().is_some_and(|own| JsValue::from(own) == event.source())
}
