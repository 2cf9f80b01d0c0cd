//! The 2018 envelope.

use super::rig::{Rig, assert_fails, frame, guest, inline_worker};
use mortise::host::{ErrorKind::*, Profile, json};
use wasm_bindgen_test::wasm_bindgen_test as test;

#[test]
async fn a_frame_is_known_by_its_first_request_and_takes_no_calls() {
    let mut rig = Rig::with_frame(guest().methods(["echo"]), "2018").await;
    rig.host.activate("guest").await.unwrap();
    assert_eq!(rig.next_note().await, json!([["guest"], "Endpoint probe/absent not present"]));
    assert_fails(rig.ask("echo", json!([])).await, NotExposed, "2018");
}

#[test]
async fn a_frame_hears_the_compiler_only_while_it_has_the_focus() {
    let mut rig = Rig::new().await;
    let [app, compiler, chain] = ["app", "compiler", "txlistener"].map(|name| rig.add(Profile::new(name)));
    rig.host.register_frame(guest(), frame("2018").speaks_2018()).unwrap();
    for name in ["app", "compiler", "txlistener", "guest"] {
        rig.host.activate(name).await.unwrap();
    }
    rig.next_note().await;
    compiler.emit("compilationFinished", ("unseen",)).unwrap();
    app.emit("focusChanged", ("guest",)).unwrap();
    compiler.emit("compilationFinished", ("seen",)).unwrap();
    app.emit("focusChanged", ("other",)).unwrap();
    chain.emit("newTransaction", (7,)).unwrap();
    assert_eq!(rig.next_note().await, json!(["focus", []]));
    assert_eq!(rig.next_note().await, json!(["compilationFinished", ["seen"]]));
    assert_eq!(rig.next_note().await, json!(["unfocus", []]));
    assert_eq!(rig.next_note().await, json!(["newTransaction", [7]]));
}

#[test]
async fn a_worker_is_answered_in_text_or_in_objects_as_it_asks() {
    for (write, form) in [("JSON.stringify", "string"), ("Object", "object")] {
        let code = format!(
            "const ask = (type, value, id) =>
              postMessage({write}({{ action: 'request', key: 'probe', type, value, id }}))
            onmessage = ({{ data }}) => {{
              const answer = typeof data === 'string' ? JSON.parse(data) : data
              if (answer.id === 1) ask('note', [typeof data, answer], 2)
            }}
            ask('double', [21], 1)"
        );
        let mut rig = Rig::with_worker(guest(), inline_worker(&code).classic().speaks_2018()).await;
        rig.host.activate("guest").await.unwrap();
        let answer = json!({"action": "response", "key": "probe", "type": "double", "value": [42], "id": 1});
        assert_eq!(rig.next_note().await, json!([form, answer]));
    }
}
