//! One connection that gets a message on each line. The first byte chooses its transport and dialect.

#![no_main]

#[path = "../../tests/rust/json.rs"]
mod json;

use mortise::{
    kernel::{Grant, Limits},
    protocol::{Intent, Link, Meter, Transport::*},
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, lines)) = data.split_first() else { return };
    let transport = [Frame, Worker, Socket, Custom][usize::from(choice % 4)];
    let limits = Limits { max_message_rate: 5.0, connect_timeout: 3_000.0, ..Limits::default() };
    let mut link = Link::new(transport, choice > 127, limits, 0.0);
    let mut meter = Meter::default();
    let mut now = 0.0;
    for line in lines.split(|&byte| byte == b'\n') {
        now += line.len() as f64 * 10.0;
        match serde_json::from_slice(line) {
            Ok(message) => {
                match json::decode_checked(&message, link.is_2018()) {
                    Intent::Hello => link.hello(now),
                    Intent::Response => link.greeted(),
                    Intent::Call2018 | Intent::BadRequest2018 => link.heard_2018(),
                    _ => link.heard(now),
                }
                meter.admit(&limits, line.len() as f64, 1.0, false, now);
            }
            Err(_) => match line.first() {
                Some(b'l') => link.loaded(now),
                Some(b'g') => link.greet(now),
                Some(b'd') => link.dropped(line.len() > 1, now),
                Some(b'f') => link.faltered(now),
                Some(b'w') => drop(link.watch(now)),
                Some(b'F') => link.focus(line.len() > 1),
                _ => {
                    if let Some(grant) = Grant::parse(&String::from_utf8_lossy(line)) {
                        let parts = grant.parts();
                        assert!(parts.key.is_none() || parts.plugin.is_some(), "a key of no plugin");
                    }
                }
            },
        }
        link.tick(true, now);
        while link.poll().is_some() {}
        assert!(link.next_deadline() > now, "a timer that would fire for ever");
    }
});
