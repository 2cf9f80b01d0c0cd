//! Work that a plugin asks for in one message, and that costs the host as much as many.
//!
//! The limit on messages cannot see it, so it has an allowance of its own. A unit is about one call's work.

use crate::kernel::{Fault, Kernel, Name};

/// The most units at once.
const BURST: f64 = 20_000.0;
/// How many come back in a second.
const RATE: f64 = 5_000.0;

impl Kernel {
    /// Charges a plugin for work that is about to be done. One in the page could freeze it anyway, and pays nothing.
    pub fn charge(&mut self, asker: Name, units: f64, now: f64) -> Result<(), Fault> {
        let pays = self.plugins.get(asker).is_some_and(|plugin| plugin.remote);
        if pays && !self.plugins[asker].allowance.spend(units, BURST, RATE, now) {
            return Err(Fault::TooMuchWork);
        }
        Ok(())
    }
}
