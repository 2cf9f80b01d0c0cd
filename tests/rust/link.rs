//! A connection's life, on virtual time.

use mortise::{
    kernel::Limits,
    protocol::{Link, Phase, Step, Step::*, Transport},
};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen_test::wasm_bindgen_test as test;

fn steps(link: &mut Link) -> Vec<Step> {
    std::iter::from_fn(|| link.poll()).collect()
}

fn open(transport: Transport) -> Link {
    Link::new(transport, false, Limits::default(), 0.0)
}

fn connected(transport: Transport) -> Link {
    let mut link = open(transport);
    link.loaded(0.0);
    link.greeted(0.0);
    assert_eq!(steps(&mut link), [Greet, Connected]);
    link
}

/// Lets the next deadline come, and returns its time.
fn wait(link: &mut Link) -> f64 {
    let at = link.next_deadline();
    link.tick(true, at);
    at
}

#[test]
fn a_silent_worker_is_greeted_again_until_the_deadline() {
    let mut link = open(Transport::Worker);
    link.greet(0.0);
    let times = [wait(&mut link), wait(&mut link), wait(&mut link)];
    assert_eq!((times, steps(&mut link)), ([250.0, 750.0, 1750.0], vec![Greet; 4]));
    let mut last = 0.0;
    while link.phase() == Phase::Greeting {
        last = wait(&mut link);
    }
    assert_eq!(last, 30_000.0);
    assert!(steps(&mut link).ends_with(&[TimedOut, Reset]));
}

#[test]
fn a_reload_resets_once_whether_its_hello_or_its_load_comes_first() {
    let mut early = connected(Transport::Frame);
    early.hello(10.0);
    early.loaded(20.0);
    assert_eq!(steps(&mut early), [Reset, Unsubscribe, Greet]);

    let mut late = connected(Transport::Frame);
    late.loaded(10.0);
    late.hello(20.0);
    assert_eq!(steps(&mut late), [Ping, Reset, Unsubscribe, Greet]);
}

#[test]
fn a_page_that_connected_before_its_load_event_is_not_reset_by_it() {
    let mut link = open(Transport::Frame);
    link.hello(0.0);
    assert_eq!(wait(&mut link), 500.0);
    link.greeted(0.0);
    link.loaded(900.0);
    assert_eq!(steps(&mut link), [Greet, Connected]);
}

#[test]
fn a_client_that_is_still_there_after_a_load_event_keeps_everything() {
    let mut link = connected(Transport::Frame);
    link.loaded(10.0);
    assert_eq!((steps(&mut link), link.phase()), (vec![Ping], Phase::Checking));
    link.answered_ping(20.0);
    assert_eq!((steps(&mut link), link.may_repeat()), (vec![Connected], false));
}

#[test]
fn a_client_that_is_silent_after_a_load_event_loses_its_calls_and_its_successor_its_subscriptions() {
    let mut link = connected(Transport::Frame);
    link.loaded(10.0);
    let now = wait(&mut link);
    assert_eq!(steps(&mut link), [Ping, Reset, Greet]);
    link.hello(now);
    assert_eq!(steps(&mut link), [Unsubscribe, Greet]);
}

#[test]
fn a_slow_client_is_greeted_once() {
    let mut link = open(Transport::Frame);
    link.hello(0.0);
    wait(&mut link);
    link.loaded(900.0);
    assert_eq!((steps(&mut link), link.next_deadline()), (vec![Greet], 30_000.0));
}

#[test]
fn a_page_that_never_answers_its_greeting_connects_by_a_request_or_by_a_ping() {
    let mut asking = open(Transport::Frame);
    asking.loaded(0.0);
    asking.heard_request(10.0);
    wait(&mut asking);
    assert_eq!(steps(&mut asking), [Greet, Connected]);

    let mut idle = open(Transport::Frame);
    idle.loaded(0.0);
    let now = wait(&mut idle);
    idle.answered_ping(now);
    assert_eq!(steps(&mut idle), [Greet, Ping, Connected]);
}

#[test]
fn only_a_client_that_has_had_two_greetings_is_suspected_of_repeating_itself() {
    let mut link = open(Transport::Frame);
    link.loaded(0.0);
    link.hello(10.0);
    link.greeted(20.0);
    assert!(!link.may_repeat());
    link.greeted(30.0);
    assert!(link.may_repeat());
}

#[test]
fn a_silent_socket_is_dialled_again_once_no_call_waits_on_it() {
    let mut link = open(Transport::Socket);
    link.hello(0.0);
    link.greeted(0.0);
    steps(&mut link);
    link.tick(false, 30_000.0);
    link.tick(false, 32_500.0);
    assert_eq!(steps(&mut link), [Ping, Unresponsive]);
    wait(&mut link);
    assert_eq!(steps(&mut link), []);
    link.tick(false, link.next_deadline());
    wait(&mut link);
    assert_eq!(steps(&mut link), [Silenced, Reset, Redial]);
}

#[test]
fn time_in_which_the_host_stood_still_is_not_held_against_a_peer() {
    let mut link = open(Transport::Worker);
    link.greet(0.0);
    link.tick(false, 3_600_000.0);
    assert_eq!((steps(&mut link), link.phase()), (vec![Greet, Greet], Phase::Greeting));
}

#[test]
fn a_2018_page_connects_once_for_each_load_even_if_it_speaks_first() {
    let mut link = Link::new(Transport::Frame, true, Limits::default(), 0.0);
    link.heard_2018(0.0);
    link.loaded(10.0);
    assert_eq!(steps(&mut link), [Connected]);
    link.loaded(20.0);
    assert_eq!(steps(&mut link), [Connected]);
}

#[test]
fn a_2018_page_hears_of_the_focus_when_it_changes_and_whenever_it_connects() {
    let mut link = Link::new(Transport::Frame, true, Limits::default(), 0.0);
    link.focus(true);
    assert_eq!((steps(&mut link), link.forwards(false)), (vec![], false));
    link.loaded(10.0);
    link.focus(true);
    assert_eq!((steps(&mut link), link.forwards(true)), (vec![Connected, Focused], true));
    link.focus(false);
    link.loaded(20.0);
    assert_eq!(steps(&mut link), [Unfocused, Connected]);
    assert_eq!([link.forwards(false), link.forwards(true)], [true, false]);
}

#[test]
fn a_hello_overrules_a_2018_profile_but_not_a_2018_request() {
    let declared = || Link::new(Transport::Frame, true, Limits::default(), 0.0);
    let mut current = declared();
    current.hello(0.0);
    current.loaded(10.0);
    assert_eq!((steps(&mut current), current.is_2018()), (vec![Greet], false));

    let mut old = declared();
    old.heard_2018(0.0);
    old.hello(10.0);
    assert_eq!((steps(&mut old), old.is_2018()), (vec![Connected], true));
}

#[test]
fn a_socket_backs_off_to_thirty_seconds_and_starts_afresh_once_it_connects() {
    let mut link = connected(Transport::Socket);
    let mut now = 0.0;
    let mut gap = |link: &mut Link| {
        link.dropped(false, now);
        let before = std::mem::replace(&mut now, wait(link));
        now - before
    };
    let gaps: Vec<f64> = (0..7).map(|_| gap(&mut link) / 1000.0).collect();
    assert_eq!(gaps, [1.0, 2.0, 4.0, 8.0, 16.0, 30.0, 30.0]);
    link.greet(0.0);
    link.greeted(0.0);
    assert_eq!(gap(&mut link), 1000.0);
}

#[test]
fn subscriptions_outlive_a_dropped_socket_unless_a_new_client_speaks() {
    let mut link = connected(Transport::Socket);
    link.dropped(false, 0.0);
    let now = wait(&mut link);
    link.greet(now);
    assert_eq!(steps(&mut link), [Dropped, Reset, Redial, Greet]);
    link.hello(now);
    assert_eq!(steps(&mut link), [Unsubscribe, Greet]);
}

#[test]
fn silence_is_reported_once_and_slow_work_never() {
    let mut link = connected(Transport::Worker);
    link.watch(0.0);
    let now = wait(&mut link);
    link.heard(now + 1.0);
    wait(&mut link);
    wait(&mut link);
    assert_eq!((steps(&mut link), link.is_unresponsive()), (vec![Ping, Ping], false));
    wait(&mut link);
    assert_eq!((steps(&mut link), link.next_deadline()), (vec![Unresponsive], f64::INFINITY));
}

#[test]
fn a_call_never_waits_on_a_connection_without_a_deadline() {
    for seed in 0..500 {
        let mut random = fastrand::Rng::with_seed(seed);
        let transports = [Transport::Frame, Transport::Worker, Transport::Socket];
        let mut link = Link::new(transports[random.usize(..transports.len())], random.bool(), Limits::default(), 0.0);
        let mut now = 0.0;
        for _ in 0..60 {
            now += f64::from(random.u32(..6000));
            link.tick(random.bool(), now);
            match random.u8(..12) {
                0 => link.loaded(now),
                1 => link.hello(now),
                2 => link.greeted(now),
                3 => link.greet(now),
                4 => link.dropped(random.bool(), now),
                5 => link.faltered(now),
                6 => link.moved(now),
                7 => link.detached(now),
                8 => drop(link.heard_request(now)),
                9 => link.answered_ping(now),
                10 => link.ungreeted(now),
                _ => link.heard_2018(now),
            }
            let holds_calls = matches!(link.phase(), Phase::Opening | Phase::Greeting | Phase::Checking);
            assert!(!holds_calls || link.next_deadline() <= now + 30_000.0, "seed {seed}");
        }
    }
}
