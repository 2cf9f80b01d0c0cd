//! The frame and worker listeners, in a real browser.

use js_sys::{Array, Function, Promise};
use mortise::connector::{script_status, watch_frame, watch_worker};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use wasm_bindgen_test::wasm_bindgen_test;
use web_sys::{HtmlIFrameElement, Worker};

#[wasm_bindgen(inline_js = r#"
export function echoFrame() {
  const frame = document.createElement('iframe')
  frame.sandbox = 'allow-scripts'
  frame.srcdoc = '<script>onmessage = ({ data }) => parent.postMessage(data, "*")</script>'
  return frame
}
export const attach = (frame) => new Promise((resolve) => document.body.append(Object.assign(frame, { onload: resolve })))
export const say = (frame, text) => new Promise((resolve) => {
  addEventListener('message', () => setTimeout(resolve), { once: true })
  frame.contentWindow.postMessage(text, '*')
})
export const startWorker = (code) => new Worker(URL.createObjectURL(new Blob([code])))
export const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve))
export const recorder = (list) => (value) => list.push(value instanceof Event ? `${value.defaultPrevented}` : value)
"#)]
extern "C" {
    #[wasm_bindgen(js_name = echoFrame)]
    fn echo_frame() -> HtmlIFrameElement;
    fn attach(frame: &HtmlIFrameElement) -> Promise;
    fn say(frame: &HtmlIFrameElement, text: &str) -> Promise;
    #[wasm_bindgen(js_name = startWorker)]
    fn start_worker(code: &str) -> Worker;
    fn next(target: &Worker, kind: &str) -> Promise;
    fn recorder(list: &Array) -> Function;
}

async fn wait(promise: Promise) {
    JsFuture::from(promise).await.unwrap();
}

fn texts(list: &Array) -> Vec<String> {
    list.iter().filter_map(|item| item.as_string()).collect()
}

#[wasm_bindgen_test]
async fn a_frame_is_heard_only_from_its_own_window_and_origin_and_only_while_watched() {
    let window = web_sys::window().unwrap();
    let (own, other) = (echo_frame(), echo_frame());
    let (heard, misheard, loads) = (Array::new(), Array::new(), Array::new());
    let watch = watch_frame(&window, own.clone(), "null".into(), recorder(&heard), recorder(&loads));
    let elsewhere = "https://plugins.example.com".into();
    let _wrong = watch_frame(&window, own.clone(), elsewhere, recorder(&misheard), recorder(&Array::new()));
    wait(attach(&own)).await;
    wait(attach(&other)).await;
    wait(say(&own, "own")).await;
    wait(say(&other, "other")).await;
    // A frame that is moved has a new window.
    wait(attach(&own)).await;
    wait(say(&own, "moved")).await;
    drop(watch);
    wait(say(&own, "late")).await;
    assert_eq!((texts(&heard), misheard.length(), loads.length()), (vec!["own".into(), "moved".into()], 0, 2));
}

#[wasm_bindgen_test]
async fn a_workers_error_is_passed_on_and_kept_from_the_page() {
    let worker = start_worker("postMessage('hello'); onmessage = () => { throw new Error('broken') }");
    let (heard, errors) = (Array::new(), Array::new());
    let _watch = watch_worker(&worker, recorder(&heard), recorder(&errors));
    wait(next(&worker, "message")).await;
    worker.post_message(&JsValue::NULL).unwrap();
    wait(next(&worker, "error")).await;
    worker.terminate();
    assert_eq!((texts(&heard), texts(&errors)), (vec!["hello".into()], vec!["true".into()]));
}

#[wasm_bindgen_test]
async fn a_scripts_status_is_found_out() {
    assert_eq!(script_status("/no-such-script.js".into()).await, 404);
    assert_eq!(script_status("blob:revoked".into()).await, 0);
}
