//! Frames and workers that do not load, go away, or send what they should not.

use super::rig::{Rig, assert_fails, guest, inline_worker, worker};
use mortise::host::{ErrorKind::*, Frame, Worker, json};
use std::time::Duration;
use wasm_bindgen_test::wasm_bindgen_test as test;

#[test]
async fn an_unsafe_address_is_not_loaded() {
    for (url, words) in [("javascript:0", "javascript:"), ("about:blank", "about:"), ("", "not a URL")] {
        let rig = Rig::new().await;
        rig.host.register_frame(guest(), Frame::new(url)).unwrap();
        assert_fails(rig.host.activate("guest").await, UnsafeUrl, words);
    }
}

#[test]
async fn a_page_without_a_client_fails_its_start_and_one_on_the_hosts_origin_is_reported() {
    let mut rig = Rig::new().await;
    let profile = guest().connect_timeout(Duration::from_millis(50));
    rig.host.register_frame(profile, Frame::new("/.build/guests/blank.html")).unwrap();
    assert_fails(rig.host.activate("guest").await, ConnectFailed, "within 50 ms");
    assert_eq!(rig.next_problem().await, ("guest".into(), NotIsolated));
}

#[test]
async fn a_worker_that_cannot_start_says_why() {
    let cases = [(Worker::new("/absent.js"), "HTTP 404"), (inline_worker("throw new Error('No ink')"), "No ink")];
    for (worker, words) in cases {
        assert_fails(Rig::with_worker(guest(), worker).await.host.activate("guest").await, ConnectFailed, words);
    }
}

#[test]
async fn a_frame_that_is_taken_out_of_the_page_fails_its_calls() {
    let rig = Rig::with_frame(guest(), "mortise").await;
    rig.host.activate("guest").await.unwrap();
    web_sys::window().unwrap().document().unwrap().get_element_by_id("plugin-guest").unwrap().remove();
    assert_fails(rig.ask("echo", json!([])).await, Disconnected, "taken out of the page");
}

#[test]
async fn a_peer_that_does_not_answer_passes_its_deadline() {
    let rig = Rig::with_worker(guest().call_timeout(Duration::from_millis(20)), worker("mortise")).await;
    assert_fails(rig.ask("hang", json!([])).await, Timeout, "hang");
}

#[test]
async fn a_value_that_is_too_large_or_not_json_fails_its_own_call_alone() {
    let rig = Rig::with_worker(guest().max_message_size(100_000), worker("mortise")).await;
    let cases = [
        ("bytes", BadMessage, "Uint8Array"),
        ("bigint", BadMessage, "bigint"),
        ("text", LimitExceeded, "over 100000 bytes"),
        ("sparse", LimitExceeded, "over 100000 bytes"),
        ("shared", LimitExceeded, "over 100000 bytes"),
        ("circle", LimitExceeded, "over 128 deep"),
    ];
    for (value, kind, words) in cases {
        assert_fails(rig.ask("make", json!([value])).await, kind, words);
        assert_eq!(rig.ask("codeOfSending", json!([value])).await, Ok(json!(kind.code())), "{value}");
    }
    assert_fails(rig.ask("make", json!(["stream"])).await, BadMessage, "stream");
    assert_eq!(rig.ask("echo", json!([1])).await, Ok(json!([1])));
}

#[test]
async fn noise_is_ignored_a_malformed_request_is_answered_and_a_claimed_name_is_not_believed() {
    let code = "
        const call = (key, payload, id) =>
          postMessage({ action: 'request', name: 'probe', key, payload, id, requestInfo: { from: 'manager' } })
        let error
        onmessage = ({ data }) => {
          if (data.key === 'handshake') {
            onmessage = ({ data }) => {
              if (data.id === 'bad') error = data.error
              if (data.id === 'who') call('note', [error, data.payload])
            }
            postMessage({ action: 'response', id: data.id, payload: [] })
            const noise = [null, 7, '{', '[]', [], { action: 7 }, { action: 'response', id: -0.5 }]
            for (const message of noise) postMessage(message)
            call('echo', 'no list', 'bad')
            call('caller', [], 'who')
          }
        }";
    let mut rig = Rig::with_worker(guest(), inline_worker(code)).await;
    rig.host.activate("guest").await.unwrap();
    let note = rig.next_note().await;
    assert!(note[0].as_str().unwrap().contains("not a list"), "{note}");
    assert_eq!(note[1], "guest");
    assert_eq!(rig.next_problem().await, ("guest".into(), BadMessage));
}

#[test]
async fn a_handshake_that_lists_too_many_methods_fails_the_start() {
    let code =
        "onmessage = ({ data }) => postMessage({ action: 'response', id: data.id, payload: Array(2001).fill('m') })";
    let rig = Rig::with_worker(guest(), inline_worker(code)).await;
    assert_fails(rig.host.activate("guest").await, ConnectFailed, "2000 methods");
}

#[test]
async fn a_client_on_another_origin_than_its_url_is_not_let_in() {
    let rig = Rig::with_frame(guest(), "redirect").await;
    assert_fails(rig.host.activate("guest").await, ConnectFailed, "another origin");
}

#[test]
async fn a_batch_that_is_too_long_is_refused_whole_and_its_sender_is_told() {
    let code = "
        const note = (text) => ({ action: 'request', name: 'probe', key: 'note', payload: [text] })
        onmessage = ({ data }) => {
          onmessage = null
          const { port1, port2 } = new MessageChannel()
          postMessage({ action: 'response', id: data.id, payload: [], lane: port2 }, [port2])
          port1.onmessage = ({ data }) => port1.postMessage([note(data.action)])
          port1.postMessage(Array(1025).fill(note('too many')))
        }";
    let mut rig = Rig::with_worker(guest(), inline_worker(code)).await;
    rig.host.activate("guest").await.unwrap();
    assert_eq!(rig.next_note().await, json!(["lost"]));
    assert_eq!(rig.next_problem().await, ("guest".into(), LimitExceeded));
}
