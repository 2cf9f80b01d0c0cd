//! The bytes that the host holds on one connection's account. Each kind is bounded by `maxHeldSize`.

#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// The peer is pinged once this share of the limit has been sent, to learn whether it reads.
const PING_SHARE: f64 = 0.125;
/// How long a peer has to answer that ping before the limit holds, as one burst may well be over it.
const READ_PATIENCE: f64 = 1_000.0;
/// Not even a burst may be more than this many times the limit.
const BURST_FACTOR: f64 = 4.0;

/// What becomes of a message for the peer.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// Send it.
    Send,
    /// Send it, and then a ping.
    SendAndPing,
    /// The peer has stopped reading.
    Refuse,
}

/// One connection's account.
#[derive(Default)]
pub(super) struct Holdings {
    /// The arguments of its calls that are pending.
    arguments: f64,
    /// Its events' last payloads, which are kept for later listeners.
    replays: f64,
    /// What it has been sent and is not known to have read.
    unread: f64,
    /// For the ping that is out: how much was unread before it, and when it went.
    ping: Option<(f64, f64)>,
}

impl Holdings {
    /// Takes on a call's arguments if there is room. There always is for one call.
    pub fn hold_arguments(&mut self, size: f64, limit: f64) -> bool {
        let fits = self.arguments == 0.0 || self.arguments + size <= limit;
        if fits {
            self.arguments += size;
        }
        fits
    }

    /// A call that was taken on has settled.
    pub fn release_arguments(&mut self, size: f64) {
        self.arguments = (self.arguments - size).max(0.0);
    }

    /// Lets go of an event's payload of size `old`, and says whether there is room to keep one of size `new`.
    pub fn replace_replay(&mut self, old: f64, new: f64, limit: f64) -> bool {
        self.replays = (self.replays - old).max(0.0);
        let fits = self.replays + new <= limit;
        if fits {
            self.replays += new;
        }
        fits
    }

    /// Judges a message for a peer that answers pings.
    pub fn send(&mut self, size: f64, limit: f64, now: f64) -> Flow {
        if let Some((_, sent_at)) = self.ping {
            let allowed = if now - sent_at < READ_PATIENCE { limit * BURST_FACTOR } else { limit };
            if self.unread > allowed {
                return Flow::Refuse;
            }
        }
        self.unread += size;
        if self.ping.is_some() || self.unread < limit * PING_SHARE {
            return Flow::Send;
        }
        self.ping = Some((self.unread, now));
        Flow::SendAndPing
    }

    /// The peer has answered a ping, so it has read all that came before.
    pub fn answered_ping(&mut self) {
        if let Some((read, _)) = self.ping.take() {
            self.unread -= read;
        }
    }

    /// The peer is gone, and what it had not read with it.
    pub fn forget_unread(&mut self) {
        (self.unread, self.ping) = (0.0, None);
    }
}
