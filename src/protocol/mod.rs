//! What crosses a connection: the two envelope dialects, the handshake, and the limits on messages.
//!
//! Like the kernel, it has no clock, no I/O and no JavaScript value.

mod address;
mod client;
mod envelope;
mod frame;
mod greetings;
mod holdings;
mod link;
mod liveness;
mod meter;
mod notifications;
mod session;
mod states;

pub use address::is_safe_scheme;
pub use client::{Client, FAREWELL_METHOD, FAREWELL_PATIENCE, LANE_VERSION, PING_METHOD, UNGREETED_ERROR};
pub use envelope::{Action, Envelope, Field, Intent, Shape, decode};
pub use holdings::Flow;
pub use link::Link;
pub use meter::MAX_BATCH;
pub use notifications::{NOTIFICATIONS_2018, Notification};
pub use session::{Decision, Extent, Refusal, Session, Waiter};
pub use states::{Phase, Step, Transport};
