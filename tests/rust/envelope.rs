//! The decoder of both dialects, the message limits and the rule on addresses.

use crate::json::decode_checked;
use mortise::protocol::{Intent, Transport, is_safe_scheme};
use serde_json::{Value, json};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

#[test]
fn reads_what_the_published_clients_send() {
    let cases = [
        (json!({"action": "request", "key": "handshake", "id": -1}), Intent::Hello),
        (json!({"action": "request", "name": "files", "key": "read", "payload": [], "id": 1}), Intent::Call),
        (json!({"action": "response", "name": "a", "key": "read", "id": 0}), Intent::Response),
        (json!({"action": "listen", "name": "files", "key": "changed"}), Intent::On),
        (json!({"action": "emit", "key": "saved", "payload": []}), Intent::Emit),
        (json!({"action": "cancel", "name": "files"}), Intent::Cancel),
        (json!({"action": "notification", "name": "files", "key": "changed", "error": "x"}), Intent::Nothing),
        (json!({"action": "keydown", "key": "a"}), Intent::Nothing),
    ];
    for (message, intent) in cases {
        assert_eq!(decode_checked(&message, false), intent, "{message}");
    }
}

#[test]
fn tells_a_2018_request_by_its_shape() {
    let request = json!({"action": "request", "key": "config", "type": "getConfig", "value": ["a"], "id": 1});
    assert_eq!(decode_checked(&request, false), Intent::Call2018);
    let bare = json!({"action": "request", "id": 1});
    assert_eq!(decode_checked(&bare, true), Intent::BadRequest2018);
    assert_eq!(decode_checked(&bare, false), Intent::BadRequest);
}

#[test]
fn a_2018_plugin_can_only_make_requests() {
    let subscription = json!({"action": "on", "name": "files", "key": "changed"});
    assert_eq!(decode_checked(&subscription, true), Intent::Nothing);
}

#[test]
fn any_mix_of_fields_gives_an_intent_that_they_bear_out() {
    let actions =
        ["request", "response", "emit", "on", "once", "off", "cancel", "abort", "end", "pong", "decline", "other"];
    let values = [
        Value::Null,
        json!(""),
        json!("a"),
        json!("handshake"),
        json!("x".repeat(1025)),
        json!(1),
        json!([]),
        json!({}),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let mut seen = Vec::new();
    for _ in 0..20_000 {
        let mut message = json!({"action": random.choice(actions)});
        for field in ["name", "key", "payload", "type", "value", "id", "error"] {
            message[field] = values[random.usize(..values.len())].clone();
        }
        let intent = decode_checked(&message, random.u8(..4) == 0);
        if !seen.contains(&intent) {
            seen.push(intent);
        }
    }
    assert_eq!(seen.len(), Intent::BadRequest2018 as usize + 1, "every intent comes up: {seen:?}");
}

#[test]
fn a_frame_loads_from_the_web_or_from_the_hosts_own_scheme() {
    let is_safe = |scheme, page| is_safe_scheme(Transport::Frame, scheme, page);
    assert!(is_safe("https:", "https:") && is_safe("app:", "app:"));
    for scheme in ["javascript:", "data:", "about:", "file:", "vbscript:"] {
        assert!(!is_safe(scheme, "https:"), "{scheme}");
    }
    assert!(!is_safe("about:", "about:"));
}
