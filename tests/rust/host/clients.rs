//! The standard envelope: this package's client, and the published ones.

use super::rig::{Rig, assert_fails, frame, guest, worker};
use futures_util::{StreamExt, future::select};
use mortise::host::{ErrorKind::*, Profile, Value, json};
use wasm_bindgen_test::wasm_bindgen_test as test;

/// Calls, errors and events, each in both directions.
async fn converse(mut rig: Rig) {
    let values = json!(["é😀", -1.5, 7, true, null, {"list": [{}], "__proto__": {"own": 1}}]);
    assert_eq!(rig.ask("echo", values.clone()).await, Ok(values));
    assert_eq!(rig.probe.call("guest", "caller", ()).await, Ok(json!("probe")));
    assert_eq!(rig.ask("relay", json!(["probe", "caller"])).await, Ok(json!("guest")));
    assert_fails(rig.ask("fail", json!(["No paper"])).await, Plugin, "No paper");
    assert_fails(rig.ask("relay", json!(["probe", "fail"])).await, Plugin, "Out of coffee");
    assert_fails(rig.ask("secret", json!([])).await, NotExposed, "secret");

    rig.host.listen("guest", "ready", rig.noter()).unwrap().detach();
    rig.ask("announce", json!(["ready", 1, 2])).await.unwrap();
    assert_eq!(rig.next_note().await, json!([1, 2]));
    rig.ask("hear", json!(["probe", "saved", "on"])).await.unwrap();
    rig.probe.emit("saved", ("a.md",)).unwrap();
    assert_eq!(rig.next_note().await, json!(["a.md"]));
}

#[test]
async fn converses_with_this_packages_client_in_a_frame() {
    converse(Rig::with_frame(guest(), "mortise").await).await;
}

#[test]
async fn converses_with_this_packages_client_in_a_worker() {
    converse(Rig::with_worker(guest(), worker("mortise")).await).await;
}

#[test]
async fn converses_with_the_published_webview_client() {
    converse(Rig::with_frame(guest(), "webview").await).await;
}

#[test]
async fn converses_with_the_published_iframe_client() {
    converse(Rig::with_frame(guest(), "iframe").await).await;
}

#[test]
async fn converses_with_the_published_client_in_a_worker() {
    converse(Rig::with_worker(guest(), worker("published-worker")).await).await;
}

#[test]
async fn the_oldest_published_clients_call_and_are_called() {
    for version in ["0.2", "0.1", "alpha-11", "alpha-6"] {
        let rig = Rig::with_frame(guest().methods(["echo", "relay"]), version).await;
        assert_eq!(rig.ask("echo", json!([1])).await, Ok(json!([1])), "{version}");
        assert_eq!(rig.ask("relay", json!(["probe", "caller"])).await, Ok(json!("guest")), "{version}");
    }
}

#[test]
async fn two_frames_of_one_origin_are_told_apart() {
    let rig = Rig::with_frame(guest(), "webview").await;
    rig.host.register_frame(Profile::new("twin"), frame("webview")).unwrap();
    assert_eq!(rig.ask("relay", json!(["twin", "caller"])).await, Ok(json!("guest")));
    assert_eq!(rig.ask("relay", json!(["twin", "relay", "probe", "caller"])).await, Ok(json!("twin")));
}

#[test]
async fn a_burst_on_the_fast_lane_is_answered_in_full() {
    let rig = Rig::with_worker(guest(), worker("mortise")).await;
    let echoes: Value = (0..600).map(|number| json!([number])).collect();
    assert_eq!(rig.ask("burst", json!([600])).await, Ok(echoes));
}

#[test]
async fn a_peer_is_held_to_its_permissions_and_the_host_is_told() {
    let mut rig = Rig::with_worker(guest().permissions(["probe.echo"]), worker("mortise")).await;
    assert_eq!(rig.ask("relay", json!(["probe", "echo", 1])).await, Ok(json!([1])));
    assert_eq!(rig.ask("codeOf", json!(["probe", "caller"])).await, Ok(json!("DENIED")));
    assert_eq!(rig.next_problem().await, ("guest".into(), Denied));
}

#[test]
async fn a_peers_once_gets_the_last_payload_and_no_more() {
    let mut rig = Rig::with_worker(guest(), worker("published-worker")).await;
    rig.host.listen("probe", "saved", |_| {}).unwrap().detach();
    rig.probe.emit("saved", (1,)).unwrap();
    rig.ask("hear", json!(["probe", "saved", "once"])).await.unwrap();
    rig.probe.emit("saved", (2,)).unwrap();
    rig.ask("relay", json!(["probe", "note", "end"])).await.unwrap();
    assert_eq!(rig.notes_so_far(), json!([[1], ["end"]]));
}

#[test]
async fn a_peer_cancels_its_call() {
    let rig = Rig::with_worker(guest(), worker("mortise")).await;
    assert_eq!(rig.ask("giveUp", json!([])).await, Ok(json!("CANCELED")));
}

#[test]
async fn dropping_a_call_fires_the_signal_of_the_peers_method() {
    let mut rig = Rig::with_worker(guest(), worker("mortise")).await;
    drop(select(Box::pin(rig.host.call::<Value>("guest", "hang", ())), rig.notes.next()).await);
    assert_eq!(rig.next_note().await, json!(["aborted"]));
}

#[test]
async fn a_peer_offers_a_service_and_asks_about_its_caller() {
    for script in ["mortise", "published-worker"] {
        let rig = Rig::with_worker(guest(), worker(script)).await;
        rig.ask("serve", json!([])).await.unwrap();
        assert_eq!(rig.host.call("guest.maths", "double", (4,)).await, Ok(8), "{script}");
        assert_eq!(rig.ask("ask", json!([])).await, Ok(json!(true)), "{script}");
    }
}

#[test]
async fn a_frame_is_shown_in_its_parent_saves_as_it_stops_and_starts_again() {
    let mut rig = Rig::new().await;
    let document = web_sys::window().unwrap().document().unwrap();
    let panel = document.create_element("div").unwrap();
    document.body().unwrap().append_child(&panel).unwrap();
    rig.host.register_frame(guest(), frame("mortise").parent(&panel)).unwrap();
    rig.host.activate("guest").await.unwrap();
    assert_eq!(panel.child_element_count(), 1);
    rig.host.deactivate("guest").await.unwrap();
    assert_eq!((panel.child_element_count(), rig.next_note().await), (0, json!(["saved"])));
    assert_eq!(rig.ask("echo", json!([1])).await, Ok(json!([1])));
    drop(rig);
    assert_eq!(panel.child_element_count(), 0);
}

#[test]
async fn a_reload_fails_the_call_in_flight_and_the_new_page_takes_the_next() {
    let rig = Rig::with_frame(guest(), "mortise").await;
    assert_fails(rig.ask("reload", json!([])).await, Disconnected, "reloaded");
    assert_eq!(rig.ask("echo", json!([1])).await, Ok(json!([1])));
}
