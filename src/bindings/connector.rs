//! Frames and workers.

use crate::connector;
use js_sys::Function;
use wasm_bindgen::prelude::*;
use web_sys::{HtmlIFrameElement, Window, Worker};

/// The listeners on one frame or worker. `free` removes them.
#[wasm_bindgen]
pub struct Watch(#[expect(dead_code, reason = "held for its drop")] connector::Watch);

#[wasm_bindgen(js_name = watchFrame)]
pub fn watch_frame(
    host: &Window,
    frame: HtmlIFrameElement,
    origin: JsValue,
    on_message: Function,
    on_load: Function,
) -> Watch {
    Watch(connector::watch_frame(host, frame, origin, on_message, on_load))
}

#[wasm_bindgen(js_name = watchStrays)]
pub fn watch_strays(host: &Window, frame: HtmlIFrameElement, origin: JsValue, on_stray: Function) -> Watch {
    Watch(connector::watch_strays(host, frame, origin, on_stray))
}

#[wasm_bindgen(js_name = watchWorker)]
pub fn watch_worker(worker: &Worker, on_message: Function, on_error: Function) -> Watch {
    Watch(connector::watch_worker(worker, on_message, on_error))
}
