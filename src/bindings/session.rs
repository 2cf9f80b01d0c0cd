//! A connection's state. Each method is documented on its namesake in [`crate::protocol`].

use super::kernel::Handle;
use crate::{
    connector::envelope::Message,
    kernel::Name,
    protocol::{self, Decision, Extent, Flow, Intent, Phase, Refusal, Transport, Waiter},
};
use wasm_bindgen::prelude::*;

/// One connection.
#[wasm_bindgen]
pub struct Session {
    session: protocol::Session,
    /// What goes with the latest message that was refused.
    refused: (Refusal, Waiter),
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(kernel: &Handle, plugin: u32, transport: Transport, is_2018: bool, now: f64) -> Self {
        let session = protocol::Session::new(transport, is_2018, kernel.kernel.limits(Name(plugin)), now);
        Self { session, refused: (Refusal::Malformed, Waiter::Nobody) }
    }

    /// What to do with a message. For `Malformed`, it is refused: ask `refusal` why, and `waiter` whom to tell.
    pub fn receive(&mut self, message: &Message, size: f64, depth: f64, is_awaited: bool, now: f64) -> Intent {
        match self.session.receive(message, Extent { size, depth }, is_awaited, now) {
            Decision::Ignore => Intent::Nothing,
            Decision::Act(intent) => intent,
            Decision::Refuse(refusal, waiter) => {
                self.refused = (refusal, waiter);
                Intent::Malformed
            }
        }
    }

    pub fn refusal(&self) -> Refusal {
        self.refused.0
    }

    pub fn waiter(&self) -> Waiter {
        self.refused.1
    }

    /// Takes the plugin's limits from the kernel again. Returns its size, depth, connect and held limits.
    #[wasm_bindgen(js_name = readLimits)]
    pub fn read_limits(&mut self, kernel: &Handle, plugin: u32) -> Vec<f64> {
        let limits = kernel.kernel.limits(Name(plugin));
        self.session.link.limits = limits;
        vec![limits.max_message_size, limits.max_message_depth, limits.connect_timeout, limits.held_size()]
    }

    /// The next `Step`, or zero.
    pub fn poll(&mut self) -> u32 {
        self.session.link.poll().map_or(0, |step| step as u32)
    }

    #[wasm_bindgen(js_name = nextDeadline)]
    pub fn next_deadline(&self) -> f64 {
        self.session.link.next_deadline()
    }

    pub fn phase(&self) -> Phase {
        self.session.link.phase()
    }

    #[wasm_bindgen(js_name = is2018)]
    pub fn is_2018(&self) -> bool {
        self.session.link.is_2018()
    }

    #[wasm_bindgen(js_name = wasReady)]
    pub fn was_ready(&self) -> bool {
        self.session.link.was_ready()
    }

    #[wasm_bindgen(js_name = isUnresponsive)]
    pub fn is_unresponsive(&self) -> bool {
        self.session.link.is_unresponsive()
    }

    #[wasm_bindgen(js_name = hasRoom)]
    pub fn has_room(&self, open: u32) -> bool {
        self.session.link.has_room(open)
    }

    pub fn forwards(&self, needs_focus: bool) -> bool {
        self.session.link.forwards(needs_focus)
    }

    pub fn focus(&mut self, has_focus: bool) {
        self.session.link.focus(has_focus);
    }

    pub fn greet(&mut self, now: f64) {
        self.session.link.greet(now);
    }

    pub fn loaded(&mut self, now: f64) {
        self.session.link.loaded(now);
    }

    pub fn moved(&mut self, now: f64) {
        self.session.link.moved(now);
    }

    pub fn detached(&mut self, now: f64) {
        self.session.link.detached(now);
    }

    #[wasm_bindgen(js_name = answeredPing)]
    pub fn answered_ping(&mut self, now: f64) {
        self.session.answered_ping(now);
    }

    #[wasm_bindgen(js_name = answersPings)]
    pub fn answers_pings(&self) -> bool {
        self.session.link.answers_pings()
    }

    pub fn ungreeted(&mut self, now: f64) {
        self.session.link.ungreeted(now);
    }

    #[wasm_bindgen(js_name = callSettled)]
    pub fn call_settled(&mut self, size: f64) {
        self.session.call_settled(size);
    }

    #[wasm_bindgen(js_name = replaceReplay)]
    pub fn replace_replay(&mut self, old: f64, size: f64) -> bool {
        self.session.replace_replay(old, size)
    }

    pub fn send(&mut self, size: f64, now: f64) -> Flow {
        self.session.send(size, now)
    }

    #[wasm_bindgen(js_name = forgetPeer)]
    pub fn forget_peer(&mut self) {
        self.session.forget_peer();
    }

    #[wasm_bindgen(js_name = allowLatePeer)]
    pub fn allow_late_peer(&mut self) {
        self.session.link.allow_late_peer();
    }

    pub fn hello(&mut self, now: f64) {
        self.session.link.hello(now);
    }

    pub fn greeted(&mut self, now: f64) {
        self.session.link.greeted(now);
    }

    pub fn faltered(&mut self, now: f64) {
        self.session.link.faltered(now);
    }

    pub fn dropped(&mut self, is_final: bool, now: f64) {
        self.session.link.dropped(is_final, now);
    }

    pub fn watch(&mut self, now: f64) -> bool {
        self.session.link.watch(now)
    }

    pub fn tick(&mut self, is_busy: bool, now: f64) {
        self.session.link.tick(is_busy, now);
    }

    #[wasm_bindgen(js_name = mayComplain)]
    pub fn may_complain(&mut self, of_limit: bool, now: f64) -> bool {
        self.session.may_complain(of_limit, now)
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
