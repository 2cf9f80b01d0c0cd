//! Tells a peer that has stopped answering from one that is only slow.

use super::Step;
use crate::model::limits::after;

/// What is known of a peer that answers pings.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Liveness {
    /// It last spoke at this time.
    Heard(f64),
    /// A ping is out.
    Pinged,
    /// The ping has gone unanswered, and the host has been told.
    Silent,
}

impl Liveness {
    /// Pings after `quiet` of silence, and gives up `patience` later. Returns when to check again.
    pub(super) fn check(&mut self, quiet: f64, patience: f64, now: f64) -> (Option<Step>, f64) {
        match *self {
            Self::Heard(at) if now < at + quiet => (None, after(at, quiet).max(now + 1.0)),
            Self::Heard(_) => {
                *self = Self::Pinged;
                (Some(Step::Ping), after(now, patience))
            }
            Self::Pinged => {
                *self = Self::Silent;
                (Some(Step::Unresponsive), f64::INFINITY)
            }
            Self::Silent => (None, f64::INFINITY),
        }
    }
}
