//! The limits on one connection's messages.

use super::{Extent, Refusal};
use crate::model::{bucket::Bucket, limits::Limits};

/// The most envelopes in one message of the fast lane. The host does nothing else while it takes them in.
pub const MAX_BATCH: u32 = 1_024;

/// The shortest time between two complaints about one connection.
const COMPLAINT_GAP: f64 = 1_000.0;

/// What one connection has sent lately.
pub(super) struct Meter {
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
    pub fn admit(&mut self, limits: &Limits, extent: Extent, was_asked_for: bool, now: f64) -> Result<(), Refusal> {
        let rate = limits.max_message_rate;
        if !was_asked_for && !self.messages.spend(1.0, rate.max(1.0), rate, now) {
            Err(Refusal::TooFast)
        } else if extent.size > limits.max_message_size {
            Err(Refusal::TooLarge)
        } else if extent.depth > limits.max_message_depth {
            Err(Refusal::TooDeep)
        } else {
            Ok(())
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
