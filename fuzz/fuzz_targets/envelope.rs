//! One connection that gets a message on each line. The first byte chooses its transport and dialect.

#![no_main]

#[path = "../../tests/rust/json.rs"]
mod json;

use mortise::{
    kernel::{Grant, Limits},
    protocol::{Decision, Extent, Intent, Session, Transport::*},
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, lines)) = data.split_first() else { return };
    let transport = [Frame, Worker, Socket, Custom][usize::from(choice % 4)];
    let limits = Limits { max_message_rate: 5.0, connect_timeout: 3_000.0, ..Limits::default() };
    let mut session = Session::new(transport, choice > 127, limits, 0.0);
    let mut now = 0.0;
    for line in lines.split(|&byte| byte == b'\n') {
        now += line.len() as f64 * 10.0;
        match serde_json::from_slice(line) {
            Ok(message) => {
                json::decode_checked(&message, session.link.is_2018());
                let extent = Extent { size: line.len() as f64, depth: 1.0 };
                match session.receive(&json::Json(&message), extent, true, now) {
                    Decision::Act(Intent::Hello) => session.link.hello(now),
                    Decision::Act(Intent::Response) => session.link.greeted(now),
                    Decision::Act(Intent::Pong) => session.answered_ping(now),
                    _ => {}
                }
            }
            Err(_) => match line.first() {
                Some(b'l') => session.link.loaded(now),
                Some(b'm') => session.link.moved(now),
                Some(b'D') => session.link.detached(now),
                Some(b'u') => session.link.ungreeted(now),
                Some(b'g') => session.link.greet(now),
                Some(b'd') => session.link.dropped(line.len() > 1, now),
                Some(b'f') => session.link.faltered(now),
                Some(b'w') => drop(session.link.watch(now)),
                Some(b'F') => session.link.focus(line.len() > 1),
                _ => {
                    if let Some(grant) = Grant::parse(&String::from_utf8_lossy(line)) {
                        let parts = grant.parts();
                        assert!(parts.key.is_none() || parts.plugin.is_some(), "a key of no plugin");
                    }
                }
            },
        }
        session.link.tick(true, now);
        while session.link.poll().is_some() {}
        assert!(session.link.next_deadline() > now, "a timer that would fire for ever");
    }
});
