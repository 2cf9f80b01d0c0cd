//! Why the kernel refuses or fails something.

#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// Why a task failed or an input was refused. The driver words it.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Its deadline passed.
    Timeout = 1,
    /// Its caller gave it up.
    Canceled,
    /// The plugin is not registered.
    NotRegistered,
    /// The name is taken.
    AlreadyRegistered,
    /// The method is not in the plugin's profile.
    NotExposed,
    /// The plugin is not active.
    NotActive,
    /// The plugin was deactivated, or is being removed.
    Deactivated,
    /// The asker's `permissions` do not list it.
    NotGranted,
    /// The asker has too many calls, or too many starts and stops, pending.
    TooManyCalls,
    /// The asker has too many subscriptions.
    TooManySubscriptions,
    /// The asker has used up its allowance of work.
    TooMuchWork,
    /// The plugin could not start or stop, for the reason that the driver last saw for it.
    Inherited,
    /// A plugin that it requires could not be started.
    NeedFailed,
    /// A plugin that it requires is not registered.
    NeedMissing,
    /// Its dependencies lead back to it.
    NeedCycle,
    /// The engine is disposed.
    Disposed,
}
