//! One peer's whole conversation: what becomes of each message that it sends, and of each that is sent to it.
//!
//! A driver gives each message to [`Session::receive`] and does what the [`Decision`] says. After any input it takes
//! the [`Step`](super::Step)s from the session's [`Link`], which keeps the handshake, reconnection and pings.

use super::{Envelope, Flow, Intent, Link, Phase, Transport, decode, holdings::Holdings, meter::Meter};
use crate::model::limits::Limits;
#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// How large and how deep a message is. The driver measures it, as the value stays with the driver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    /// In bytes, roughly.
    pub size: f64,
    /// The deepest nesting, the envelope included.
    pub depth: f64,
}

/// Why a message is refused.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It is over `maxMessageSize`.
    TooLarge,
    /// It is over `maxMessageDepth`.
    TooDeep,
    /// It is over `maxMessageRate`.
    TooFast,
    /// Its arguments, with those of the peer's pending calls, are over `maxHeldSize`.
    TooMuchHeld,
    /// It is not well formed.
    Malformed,
}

/// Who waits on a message that is refused, and must be given the error.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Waiter {
    /// Nobody.
    Nobody,
    /// The peer, for the reply to its request.
    Peer,
    /// The same, in the 2018 dialect.
    Peer2018,
    /// The host's request with the message's id.
    Request,
    /// The stream with the message's id.
    Stream,
}

/// What becomes of a message from the peer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// Nothing: it is noise, a repeat, or an answer that nobody waits for any more.
    Ignore,
    /// Do what it asks. After a call, [`Session::call_settled`] must follow.
    Act(Intent),
    /// Fail whoever waits on it, and tell the host if [`Session::may_complain`].
    Refuse(Refusal, Waiter),
}

/// One connection, from its plugin's activation to its deactivation.
pub struct Session {
    /// The state of the connection itself.
    pub link: Link,
    meter: Meter,
    holdings: Holdings,
    /// The id and size of the latest request, while the peer may send each several times.
    last_request: Option<(f64, f64)>,
}

impl Session {
    /// A session whose transport is being opened.
    pub fn new(transport: Transport, is_2018: bool, limits: Limits, now: f64) -> Self {
        let link = Link::new(transport, is_2018, limits, now);
        Self { link, meter: Meter::default(), holdings: Holdings::default(), last_request: None }
    }

    /// Decides on a message. `is_awaited` is set if its id is that of a request, or of a stream, that the host reads.
    pub fn receive(&mut self, message: &impl Envelope, extent: Extent, is_awaited: bool, now: f64) -> Decision {
        let intent = decode(message, self.link.is_2018());
        if matches!(intent, Intent::Call2018 | Intent::BadRequest2018) {
            self.link.heard_2018(now);
        }
        self.link.heard(now);
        let was_asked_for = is_awaited && matches!(intent, Intent::Response | Intent::Stream);
        if let Err(refusal) = self.meter.admit(&self.link.limits, extent, was_asked_for, now) {
            return Decision::Refuse(refusal, waiter_of(intent));
        }
        if self.link.phase() != Phase::Ready
            && matches!(intent, Intent::Call | Intent::Emit | Intent::On | Intent::Once)
        {
            self.link.heard_request(now);
        }
        match intent {
            Intent::Nothing => Decision::Ignore,
            Intent::Response if !was_asked_for => Decision::Ignore,
            Intent::Malformed | Intent::BadRequest | Intent::BadRequest2018 => {
                Decision::Refuse(Refusal::Malformed, waiter_of(intent))
            }
            Intent::Call if self.is_repeat(message, extent) => Decision::Ignore,
            Intent::Call | Intent::Call2018 if !self.holdings.hold_arguments(extent.size, self.held_size()) => {
                Decision::Refuse(Refusal::TooMuchHeld, waiter_of(intent))
            }
            _ => Decision::Act(intent),
        }
    }

    /// An old client sends each request once for every handshake that it has had.
    fn is_repeat(&mut self, message: &impl Envelope, extent: Extent) -> bool {
        if !self.link.may_repeat() {
            return false;
        }
        let Some(id) = message.id() else { return false };
        self.last_request.replace((id, extent.size)) == Some((id, extent.size))
    }

    /// A call of the peer's, whose message had this size, has settled.
    pub fn call_settled(&mut self, size: f64) {
        self.holdings.release_arguments(size);
    }

    /// Lets go of an event's payload of size `old`, and says whether one of size `new` may be kept in its place.
    pub fn replace_replay(&mut self, old: f64, new: f64) -> bool {
        self.holdings.replace_replay(old, new, self.held_size())
    }

    /// Decides on messages of this size for a peer that answers pings.
    pub fn send(&mut self, size: f64, now: f64) -> Flow {
        self.holdings.send(size, self.held_size(), now)
    }

    /// The peer has answered a ping, so it is there and has read all that came before.
    pub fn answered_ping(&mut self, now: f64) {
        self.holdings.answered_ping();
        self.link.answered_ping(now);
    }

    /// The driver has carried out a [`Step::Reset`](super::Step::Reset).
    pub fn forget_peer(&mut self) {
        self.holdings.forget_unread();
        self.last_request = None;
    }

    /// Whether to tell the host of one more refusal, for a limit or for the form. A flood must not become one of those.
    pub fn may_complain(&mut self, of_limit: bool, now: f64) -> bool {
        self.meter.may_complain(of_limit, now)
    }

    fn held_size(&self) -> f64 {
        self.link.limits.held_size()
    }
}

fn waiter_of(intent: Intent) -> Waiter {
    match intent {
        Intent::Call | Intent::BadRequest => Waiter::Peer,
        Intent::Call2018 | Intent::BadRequest2018 => Waiter::Peer2018,
        Intent::Response => Waiter::Request,
        Intent::Stream => Waiter::Stream,
        _ => Waiter::Nobody,
    }
}
