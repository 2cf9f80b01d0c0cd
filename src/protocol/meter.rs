//! The limits on one connection's messages.

use crate::kernel::{Limits, bucket::Bucket};
#[cfg(target_arch = "wasm32")]
use wasm_bindgen::prelude::wasm_bindgen;

/// The most envelopes in one message of the fast lane. The host does nothing else while it takes them in.
pub const MAX_BATCH: u32 = 1_024;

/// The shortest time between two complaints about one connection.
const COMPLAINT_GAP: f64 = 1_000.0;

/// Whether a message may pass.
#[cfg_attr(target_arch = "wasm32", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It may.
    Pass,
    /// It is over `maxMessageSize`.
    TooLarge,
    /// It is over `maxMessageDepth`.
    TooDeep,
    /// It is over `maxMessageRate`.
    TooFast,
}

/// What one connection has sent lately.
pub struct Meter {
    /// Holds one second's worth.
    messages: Bucket,
    /// When the host was last told of a refusal, and of a malformed message.
    complained_at: [f64; 2],
}

impl Default for Meter {
    fn default() -> Self {
        Self { messages: Bucket::default(), complained_at: [f64::NEG_INFINITY; 2] }
    }
}

impl Meter {
    /// Judges a message of this size and depth. One that the host has asked for does not count towards the rate.
    pub fn admit(&mut self, limits: &Limits, size: f64, depth: f64, was_asked_for: bool, now: f64) -> Verdict {
        let rate = limits.max_message_rate;
        if !was_asked_for && !self.messages.spend(1.0, rate.max(1.0), rate, now) {
            return Verdict::TooFast;
        }
        if size > limits.max_message_size {
            Verdict::TooLarge
        } else if depth > limits.max_message_depth {
            Verdict::TooDeep
        } else {
            Verdict::Pass
        }
    }

    /// Whether to tell the host of one more refusal, or malformed message. A flood must not become a flood of those.
    pub fn may_complain(&mut self, of_limit: bool, now: f64) -> bool {
        let last = &mut self.complained_at[usize::from(of_limit)];
        let is_due = now - *last >= COMPLAINT_GAP;
        if is_due {
            *last = now;
        }
        is_due
    }
}
