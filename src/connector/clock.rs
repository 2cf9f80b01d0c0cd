//! The time, and a timer that is set by it.

use gloo_timers::callback::Timeout;
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// In milliseconds. The global one, which a host in a worker has too.
    #[wasm_bindgen(js_namespace = performance)]
    pub fn now() -> f64;
}

/// One timer, which may ring early: setting it anew for every call would cost more than the call.
#[derive(Default)]
pub struct Alarm(RefCell<Option<(f64, Timeout)>>);

impl Alarm {
    /// Sees that `ring` runs by the time `at`, unless an earlier ring is due. That must first [`clear`](Self::clear).
    pub fn ring_by(&self, at: f64, ring: impl FnOnce() + 'static) {
        let mut timer = self.0.borrow_mut();
        if at < timer.as_ref().map_or(f64::INFINITY, |(due, _)| *due) {
            let wait = (at - now()).ceil().clamp(0.0, f64::from(i32::MAX));
            *timer = Some((at, Timeout::new(wait as u32, ring)));
        }
    }

    pub fn clear(&self) {
        self.0.take();
    }
}
