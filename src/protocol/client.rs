//! What a host says to a client of its own accord, and how it knows this package's client.

use super::Phase;

/// The version of the fast lane that a handshake offers.
pub const LANE_VERSION: u32 = 1;

/// The method that a client without a lane is pinged with. No client has it, and each says so.
pub const PING_METHOD: &str = "mortise.ping";

/// The method that lets this package's client save its work before it is stopped.
pub const FAREWELL_METHOD: &str = "mortise.deactivate";

/// How long it has for that, in milliseconds.
pub const FAREWELL_PATIENCE: u32 = 1_000;

/// The error with which a published client refuses a request before its handshake.
pub const UNGREETED_ERROR: &str = "Handshake before communicating";

/// Which client is at the other end, going by the `client` field of its hello.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Client {
    /// Not this package's.
    #[default]
    Other,
    /// This package's, outside a frame.
    Own,
    /// This package's in a frame, with the token that it wants back.
    OwnInFrame(String),
}

impl Client {
    /// The longest token that is given back.
    pub const MAX_TOKEN_LENGTH: u32 = 100;

    /// Whether a hello only repeats that of `known`. A frame's client says it again if it thinks that it was not heard.
    pub fn repeats(&self, known: &Client, phase: Phase) -> bool {
        matches!(self, Self::OwnInFrame(_)) && self == known && phase != Phase::Lost
    }
}
