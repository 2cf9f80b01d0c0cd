//! What becomes of each message of a peer.

use crate::json::Json;
use mortise::{
    kernel::Limits,
    protocol::{Decision, Decision::*, Extent, Flow, Intent, Refusal::*, Session, Transport, Waiter},
};
use serde_json::{Value, json};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

const SMALL: Extent = Extent { size: 10.0, depth: 2.0 };

fn open(limits: Limits) -> Session {
    Session::new(Transport::Frame, false, limits, 0.0)
}

fn request(id: u32) -> Value {
    json!({"action": "request", "name": "files", "key": "read", "payload": [], "id": id})
}

fn receive(session: &mut Session, message: &Value, extent: Extent, now: f64) -> Decision {
    session.receive(&Json(message), extent, false, now)
}

#[test]
fn the_rate_allows_one_seconds_worth_at_once_and_then_refills() {
    let mut session = open(Limits { max_message_rate: 10.0, ..Limits::default() });
    let mut passed =
        |now| (0..100).filter(|&id| receive(&mut session, &request(id), SMALL, now) == Act(Intent::Call)).count();
    assert_eq!([passed(0.0), passed(0.0), passed(500.0), passed(60_000.0)], [10, 0, 5, 10]);
    let answer = json!({"action": "response", "id": 1});
    assert_eq!(session.receive(&Json(&answer), SMALL, true, 60_000.0), Act(Intent::Response), "never too fast");
}

#[test]
fn size_and_depth_are_refused_just_past_their_limits() {
    let limits = Limits { max_message_size: 100.0, max_message_depth: 5.0, ..Limits::default() };
    let decide = |size, depth| receive(&mut open(limits), &request(1), Extent { size, depth }, 0.0);
    assert_eq!(decide(100.0, 5.0), Act(Intent::Call));
    assert_eq!(decide(101.0, 5.0), Refuse(TooLarge, Waiter::Peer));
    assert_eq!(decide(100.0, 6.0), Refuse(TooDeep, Waiter::Peer));
}

#[test]
fn a_refusal_goes_to_whoever_waits_on_the_message() {
    let huge = Extent { size: f64::INFINITY, depth: 1.0 };
    let waiter = |message: Value| match receive(&mut open(Limits::default()), &message, huge, 0.0) {
        Refuse(_, waiter) => waiter,
        other => panic!("{other:?} for {message}"),
    };
    assert_eq!(waiter(json!({"action": "request", "key": "files", "type": "read", "id": 1})), Waiter::Peer2018);
    assert_eq!(waiter(json!({"action": "response", "id": 1})), Waiter::Request);
    assert_eq!(waiter(json!({"action": "yield", "id": 1})), Waiter::Stream);
    assert_eq!(waiter(json!({"action": "emit", "key": "saved", "payload": []})), Waiter::Nobody);
}

#[test]
fn an_answer_that_nobody_waits_for_is_ignored() {
    assert_eq!(receive(&mut open(Limits::default()), &json!({"action": "response", "id": 1}), SMALL, 0.0), Ignore);
}

#[test]
fn an_old_clients_failure_is_an_answer_and_not_a_call() {
    let failure = json!({"action": "request", "name": "me", "key": "read", "id": 1, "error": "no such method"});
    assert_eq!(open(Limits::default()).receive(&Json(&failure), SMALL, true, 0.0), Act(Intent::Response));
}

#[test]
fn a_client_that_has_answered_two_greetings_has_its_repeats_ignored() {
    let mut session = open(Limits::default());
    let twice = |session: &mut Session, id| [(); 2].map(|()| receive(session, &request(id), SMALL, 0.0));
    session.link.greeted(0.0);
    assert_eq!(twice(&mut session, 1), [Act(Intent::Call); 2]);
    session.link.greeted(0.0);
    assert_eq!(twice(&mut session, 2), [Act(Intent::Call), Ignore]);
}

#[test]
fn pending_arguments_are_bounded_but_one_call_always_fits() {
    let mut session = open(Limits { max_held_size: 5.0, ..Limits::default() });
    assert_eq!(receive(&mut session, &request(1), SMALL, 0.0), Act(Intent::Call));
    assert_eq!(receive(&mut session, &request(2), SMALL, 0.0), Refuse(TooMuchHeld, Waiter::Peer));
    session.call_settled(SMALL.size);
    assert_eq!(receive(&mut session, &request(3), SMALL, 0.0), Act(Intent::Call));
}

#[test]
fn a_peer_that_does_not_answer_its_ping_is_sent_no_more_than_the_limit() {
    let mut session = open(Limits { max_held_size: 800.0, ..Limits::default() });
    assert_eq!([session.send(50.0, 0.0), session.send(50.0, 0.0)], [Flow::Send, Flow::SendAndPing]);
    assert_eq!([session.send(1000.0, 1.0), session.send(1.0, 2.0)], [Flow::Send; 2], "a burst may be over it");
    assert_eq!(session.send(1.0, 1000.0), Flow::Refuse);
    session.answered_ping(1000.0);
    assert_eq!(session.send(1.0, 1000.0), Flow::SendAndPing);
}
