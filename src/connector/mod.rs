//! The browser's side of frames and workers.
//!
//! Both drivers share the listeners and the form of envelopes. For a Rust host, `peer` holds the whole connection.

#[cfg(feature = "host")]
pub(crate) mod clock;
pub(crate) mod envelope;
mod frame;
#[cfg(feature = "host")]
pub(crate) mod peer;
mod worker;

pub use frame::{watch_frame, watch_strays};
pub use worker::{script_status, watch_worker};

use gloo_events::EventListener;

/// The listeners on one frame or worker. Dropping it removes them.
#[must_use]
pub struct Watch(#[expect(dead_code, reason = "held for its drop")] Vec<EventListener>);
