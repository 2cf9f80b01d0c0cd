//! The browser's side of frames and workers: their events, filtered and passed to JavaScript.

mod frame;
mod worker;

pub use frame::{watch_frame, watch_strays};
pub use worker::{script_status, watch_worker};

use gloo_events::EventListener;

/// The listeners on one frame or worker. Dropping it removes them.
#[must_use]
pub struct Watch(#[expect(dead_code, reason = "held for its drop")] Vec<EventListener>);
