//! A plugin's deadlines and limits, and their defaults.

/// The longest delay that a JavaScript timer takes.
const LONGEST: f64 = i32::MAX as f64;

/// The default for the largest message, and for the bytes that are held.
const DEFAULT_SIZE: f64 = 128.0 * 1024.0 * 1024.0;

/// The most methods that a plugin may list for itself. Each call to it looks through them.
pub const MAX_METHODS: u32 = 2_000;

/// The most fields that a plugin may give its profile. Each update copies them.
pub const MAX_PROFILE_FIELDS: u32 = 200;

/// The most bytes that a plugin may give its profile. An icon as a data URL is the largest real part.
pub const MAX_PROFILE_SIZE: u32 = 4 * 1024 * 1024;

/// The options of one plugin that the engine enforces. Times are in milliseconds.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// How long one call may run.
    pub queue_timeout: f64,
    /// How long `activate` or `deactivate` may run. Zero means the default.
    pub activation_timeout: f64,
    /// How long the other end has to answer the handshake.
    pub connect_timeout: f64,
    /// How long a person has to answer. Only the manager's counts.
    pub prompt_timeout: f64,
    /// How long a ping may go unanswered.
    pub unresponsive_timeout: f64,
    /// The first wait before a dropped socket is dialled again.
    pub reconnect_delay: f64,
    /// The largest message, in bytes.
    pub max_message_size: f64,
    /// The most bytes of each kind that the host holds for the plugin. Zero means the default.
    pub max_held_size: f64,
    /// The deepest nesting of a message.
    pub max_message_depth: f64,
    /// The most messages in a second.
    pub max_message_rate: f64,
    /// The most calls that the plugin may have made and not had answered.
    pub max_pending_calls: f64,
    /// The most subscriptions.
    pub max_subscriptions: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            queue_timeout: 10_000.0,
            activation_timeout: 0.0,
            connect_timeout: 30_000.0,
            prompt_timeout: 30.0 * 60_000.0,
            unresponsive_timeout: 5_000.0,
            reconnect_delay: 1_000.0,
            max_message_size: DEFAULT_SIZE,
            max_held_size: 0.0,
            max_message_depth: 1_000.0,
            max_message_rate: 100_000.0,
            max_pending_calls: 100_000.0,
            max_subscriptions: 10_000.0,
        }
    }
}

impl Limits {
    /// The most bytes of each kind that the host holds for the plugin. By default it is room for the largest message.
    pub fn held_size(&self) -> f64 {
        if self.max_held_size > 0.0 { self.max_held_size } else { self.max_message_size.max(DEFAULT_SIZE) }
    }

    /// How long a start or a stop may run. By default a plugin that is given long calls or a long
    /// connection is given at least as long to start.
    pub fn transition_timeout(&self) -> f64 {
        if self.activation_timeout > 0.0 {
            return self.activation_timeout;
        }
        self.queue_timeout.max(self.connect_timeout + 1_000.0).max(60_000.0)
    }
}

/// The time `span` after `now`. Even an infinite span ends.
#[inline(always)]
pub(crate) fn after(now: f64, span: f64) -> f64 {
    now + span.min(LONGEST)
}
