//! What a connection can be, and what it asks of its driver.

#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// What carries a connection's messages.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    /// A frame, which may be reloaded or moved.
    Frame,
    /// A worker, a thread or a process.
    Worker,
    /// A socket, which is dialled again when it drops.
    Socket,
    /// A host's own, which need not shake hands.
    Custom,
}

/// Where a connection stands.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The transport is not up. Calls wait.
    Opening,
    /// A handshake is out. Calls wait.
    Greeting,
    /// A frame has fired its load event, and its client is asked whether it is still there. Calls wait.
    Checking,
    /// Calls go through.
    Ready,
    /// A socket waits to be dialled again. Calls are refused.
    Waiting,
    /// Nothing more will be tried, unless the peer speaks up. Calls are refused.
    Lost,
}

/// Work for a connection's driver, to be done in order.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Send a handshake.
    Greet = 1,
    /// Let waiting calls through.
    Connected,
    /// Fail the calls in flight each way: their other end is gone.
    Reset,
    /// End the peer's subscriptions: it is a new client, which will make its own.
    Unsubscribe,
    /// Fail waiting calls: the attempt has had its time.
    TimedOut,
    /// Fail waiting calls: the transport is down.
    Dropped,
    /// Open the transport afresh.
    Redial,
    /// Send a ping.
    Ping,
    /// Tell the host that a ping has gone unanswered.
    Unresponsive,
    /// Tell a 2018 peer that it has the focus, and send what follows that.
    Focused,
    /// Tell a 2018 peer that it has lost the focus.
    Unfocused,
    /// Fail waiting calls: a socket has stayed silent, and is taken to be down.
    Silenced,
}
