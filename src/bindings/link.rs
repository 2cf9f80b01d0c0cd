//! A connection's state. Each method is documented on its namesake in [`crate::protocol`].

use super::kernel::Handle;
use crate::{
    kernel::Name,
    protocol::{self, Flow, Holdings, Meter, Phase, Transport, Verdict},
};
use wasm_bindgen::prelude::*;

/// One connection.
#[wasm_bindgen]
pub struct Link {
    link: protocol::Link,
    meter: Meter,
    holdings: Holdings,
}

#[wasm_bindgen]
impl Link {
    #[wasm_bindgen(constructor)]
    pub fn new(kernel: &Handle, plugin: u32, transport: Transport, is_2018: bool, now: f64) -> Self {
        let link = protocol::Link::new(transport, is_2018, kernel.kernel.limits(Name(plugin)), now);
        Self { link, meter: Meter::default(), holdings: Holdings::default() }
    }

    /// Takes the plugin's limits from the kernel again. Returns its size, depth, connect and held limits.
    #[wasm_bindgen(js_name = readLimits)]
    pub fn read_limits(&mut self, kernel: &Handle, plugin: u32) -> Vec<f64> {
        let limits = kernel.kernel.limits(Name(plugin));
        self.link.limits = limits;
        vec![limits.max_message_size, limits.max_message_depth, limits.connect_timeout, limits.held_size()]
    }

    /// The next `Step`, or zero.
    pub fn poll(&mut self) -> u32 {
        self.link.poll().map_or(0, |step| step as u32)
    }

    #[wasm_bindgen(js_name = nextDeadline)]
    pub fn next_deadline(&self) -> f64 {
        self.link.next_deadline()
    }

    pub fn phase(&self) -> Phase {
        self.link.phase()
    }

    #[wasm_bindgen(js_name = is2018)]
    pub fn is_2018(&self) -> bool {
        self.link.is_2018()
    }

    #[wasm_bindgen(js_name = wasReady)]
    pub fn was_ready(&self) -> bool {
        self.link.was_ready()
    }

    #[wasm_bindgen(js_name = isUnresponsive)]
    pub fn is_unresponsive(&self) -> bool {
        self.link.is_unresponsive()
    }

    #[wasm_bindgen(js_name = hasRoom)]
    pub fn has_room(&self, open: u32) -> bool {
        self.link.has_room(open)
    }

    pub fn forwards(&self, needs_focus: bool) -> bool {
        self.link.forwards(needs_focus)
    }

    pub fn focus(&mut self, has_focus: bool) {
        self.link.focus(has_focus);
    }

    pub fn greet(&mut self, now: f64) {
        self.link.greet(now);
    }

    pub fn loaded(&mut self, now: f64) {
        self.link.loaded(now);
    }

    pub fn moved(&mut self, now: f64) {
        self.link.moved(now);
    }

    pub fn detached(&mut self, now: f64) {
        self.link.detached(now);
    }

    #[wasm_bindgen(js_name = heardRequest)]
    pub fn heard_request(&mut self, now: f64) -> bool {
        self.link.heard_request(now)
    }

    #[wasm_bindgen(js_name = answeredPing)]
    pub fn answered_ping(&mut self, now: f64) {
        self.holdings.answered_ping();
        self.link.answered_ping(now);
    }

    #[wasm_bindgen(js_name = answersPings)]
    pub fn answers_pings(&self) -> bool {
        self.link.answers_pings()
    }

    pub fn ungreeted(&mut self, now: f64) {
        self.link.ungreeted(now);
    }

    #[wasm_bindgen(js_name = holdArguments)]
    pub fn hold_arguments(&mut self, size: f64) -> bool {
        self.holdings.hold_arguments(size, self.link.limits.held_size())
    }

    #[wasm_bindgen(js_name = releaseArguments)]
    pub fn release_arguments(&mut self, size: f64) {
        self.holdings.release_arguments(size);
    }

    #[wasm_bindgen(js_name = replaceReplay)]
    pub fn replace_replay(&mut self, old: f64, size: f64) -> bool {
        self.holdings.replace_replay(old, size, self.link.limits.held_size())
    }

    pub fn send(&mut self, size: f64, now: f64) -> Flow {
        self.holdings.send(size, self.link.limits.held_size(), now)
    }

    #[wasm_bindgen(js_name = forgetUnread)]
    pub fn forget_unread(&mut self) {
        self.holdings.forget_unread();
    }

    #[wasm_bindgen(js_name = mayRepeat)]
    pub fn may_repeat(&self) -> bool {
        self.link.may_repeat()
    }

    #[wasm_bindgen(js_name = allowLatePeer)]
    pub fn allow_late_peer(&mut self) {
        self.link.allow_late_peer();
    }

    pub fn hello(&mut self, now: f64) {
        self.link.hello(now);
    }

    pub fn greeted(&mut self, now: f64) {
        self.link.greeted(now);
    }

    pub fn heard2018(&mut self, now: f64) {
        self.link.heard_2018(now);
    }

    pub fn faltered(&mut self, now: f64) {
        self.link.faltered(now);
    }

    pub fn dropped(&mut self, is_final: bool, now: f64) {
        self.link.dropped(is_final, now);
    }

    pub fn watch(&mut self, now: f64) -> bool {
        self.link.watch(now)
    }

    pub fn tick(&mut self, is_busy: bool, now: f64) {
        self.link.tick(is_busy, now);
    }

    pub fn admit(&mut self, size: f64, depth: f64, was_asked_for: bool, now: f64) -> Verdict {
        self.link.heard(now);
        self.meter.admit(&self.link.limits, size, depth, was_asked_for, now)
    }

    #[wasm_bindgen(js_name = mayComplain)]
    pub fn may_complain(&mut self, of_limit: bool, now: f64) -> bool {
        self.meter.may_complain(of_limit, now)
    }
}

#[wasm_bindgen(js_name = maxBatch)]
pub fn max_batch() -> u32 {
    protocol::MAX_BATCH
}

#[wasm_bindgen(js_name = isSafeScheme)]
pub fn is_safe_scheme(transport: Transport, scheme: &str, page: &str) -> bool {
    protocol::is_safe_scheme(transport, scheme, page)
}
