//! A subscription table for one event bus. Names and callbacks stay in JavaScript.

use crate::kernel::{Subscription, Subscriptions, Topic};
use wasm_bindgen::prelude::*;

/// The listeners of one bus. It is freed when JavaScript collects it, and no other bus can fill or spoil it.
#[wasm_bindgen]
#[derive(Default)]
pub struct BusTable(Subscriptions);

#[wasm_bindgen]
impl BusTable {
    /// An empty table.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a listener after the event's others, and returns its id.
    pub fn subscribe(&mut self, event: u32) -> u32 {
        self.0.add(Subscription { topic: topic(event), owner: 0, tag: 0 })
    }

    /// Removes a listener. Its id may then be given to another.
    pub fn unsubscribe(&mut self, id: u32) {
        self.0.remove(id);
    }

    /// The id of an event's listener, counted from the oldest, or `u32::MAX` past the newest.
    pub fn subscriber(&self, event: u32, index: usize) -> u32 {
        self.0.listeners(topic(event)).get(index).copied().unwrap_or(u32::MAX)
    }
}

fn topic(event: u32) -> Topic {
    Topic { source: 0, event }
}
