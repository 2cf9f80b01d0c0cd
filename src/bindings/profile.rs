//! Reads profiles and options. Typed getters do it, as serde's error texts would link in number formatting.

use crate::kernel::{
    GUARDED_FIELDS, Grant, Limits, MAX_METHODS, MAX_PROFILE_FIELDS, MAX_PROFILE_SIZE, Name, Need, PluginSpec,
};
use wasm_bindgen::prelude::*;

/// Declares a getter for each option, and the function that reads them all over the defaults.
macro_rules! options {
    ($($field:ident: $option:ident),*) => {
        #[wasm_bindgen]
        extern "C" {
            /// A plain object of numbers, so reading it runs no one's code.
            #[wasm_bindgen(typescript_type = "object")]
            pub type Options;
            $(
                #[wasm_bindgen(method, getter = $option)]
                fn $field(this: &Options) -> Option<f64>;
            )*
        }

        pub(super) fn read_limits(options: &Options) -> Limits {
            let default = Limits::default();
            Limits { $($field: options.$field().unwrap_or(default.$field)),* }
        }
    };
}

options! {
    queue_timeout: queueTimeout,
    activation_timeout: activationTimeout,
    connect_timeout: connectTimeout,
    prompt_timeout: promptTimeout,
    unresponsive_timeout: unresponsiveTimeout,
    reconnect_delay: reconnectDelay,
    max_message_size: maxMessageSize,
    max_held_size: maxHeldSize,
    max_message_depth: maxMessageDepth,
    max_message_rate: maxMessageRate,
    max_pending_calls: maxPendingCalls,
    max_subscriptions: maxSubscriptions
}

/// A profile that is known to be well formed.
#[wasm_bindgen(js_name = Terms)]
pub struct ParsedSpec(pub(super) PluginSpec);

/// Reads a profile. Throws the entry of `permissions` that is not well formed, if there is one.
#[wasm_bindgen(js_name = readTerms)]
pub fn read_spec(
    permissions: Option<Vec<String>>,
    requires: &[u32],
    optional: &[u32],
    concurrent: bool,
    remote: bool,
    finishes_calls: bool,
) -> Result<ParsedSpec, JsValue> {
    let parse = |entry: &String| Grant::parse(entry).ok_or_else(|| JsValue::from_str(entry));
    let grants = permissions.map(|entries| entries.iter().map(parse).collect()).transpose()?;
    let required = requires.iter().map(|&id| Need { plugin: Name(id), required: true });
    let optional = optional.iter().map(|&id| Need { plugin: Name(id), required: false });
    Ok(ParsedSpec(PluginSpec { grants, needs: required.chain(optional).collect(), concurrent, remote, finishes_calls }))
}

/// The fields of a profile that only the host may change.
#[wasm_bindgen(js_name = guardedFields, unchecked_return_type = "string[]")]
pub fn guarded_fields() -> js_sys::Array {
    GUARDED_FIELDS.iter().map(|&field| JsValue::from_str(field)).collect()
}

/// The longest name of a plugin, a method or an event.
#[wasm_bindgen(js_name = maxNameLength)]
pub fn max_name_length() -> u32 {
    Name::MAX_LENGTH
}

/// The most methods that a plugin may list for itself.
#[wasm_bindgen(js_name = maxMethods)]
pub fn max_methods() -> u32 {
    MAX_METHODS
}

/// The most fields that a plugin may give its profile.
#[wasm_bindgen(js_name = maxProfileFields)]
pub fn max_profile_fields() -> u32 {
    MAX_PROFILE_FIELDS
}

/// The most bytes that a plugin may give its profile.
#[wasm_bindgen(js_name = maxProfileSize)]
pub fn max_profile_size() -> u32 {
    MAX_PROFILE_SIZE
}

/// How long a start or a stop may run, for a plugin with no options.
#[wasm_bindgen(js_name = defaultActivationTimeout)]
pub fn default_activation_timeout() -> f64 {
    Limits::default().transition_timeout()
}
