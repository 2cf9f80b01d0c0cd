//! Decides what a message from a plugin asks for. Its values stay where they are.

use crate::model::names::Name;
#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// The known values of `action`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// `request`, or its synonym `call`.
    Request,
    /// The answer to a request.
    Response,
    /// `emit`, or its synonym `notification`.
    Emit,
    /// `on`, or its synonym `listen`.
    On,
    /// Like `on`, for one event.
    Once,
    /// Ends a subscription.
    Off,
    /// Cancels calls by plugin and method.
    Cancel,
    /// Cancels one call by id. Fast lane only.
    Abort,
    /// `pull`, `stop`, `yield` or `end`. Fast lane only.
    Stream,
    /// The answer to a ping. Fast lane only.
    Pong,
    /// Gives back calls that were sent ahead and have not run. Fast lane only.
    Decline,
    /// Any other text.
    Unknown,
}

/// The fields whose shape matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// The plugin that is called or heard.
    Name,
    /// The method or event; in the 2018 dialect, the plugin.
    Key,
    /// The arguments.
    Payload,
    /// In the 2018 dialect, the method.
    Type,
    /// In the 2018 dialect, the arguments.
    Value,
    /// Pairs a request with its response.
    Id,
    /// Why a request failed.
    Error,
}

/// What kind of value a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Nothing, or null.
    Absent,
    /// Text of this length.
    Text(u32),
    /// A number.
    Number,
    /// An array.
    List,
    /// Anything else.
    Other,
}

/// A message, as far as the decoder looks at it.
pub trait Envelope {
    /// Its `action`, if that is text.
    fn action(&self) -> Option<Action>;
    /// The shape of one of its fields.
    fn shape(&self, field: Field) -> Shape;
    /// Its `id`, if that is a number.
    fn id(&self) -> Option<f64>;
    /// Whether its `key` is `handshake`.
    fn is_handshake(&self) -> bool;
}

/// What a message asks for. Each promises that the fields which it needs have the right shape.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// It is not meant for the engine, or needs nothing done.
    Nothing,
    /// A client has just started, and asks for a handshake.
    Hello,
    /// Call `key` of `name` with `payload`.
    Call,
    /// Call `type` of `key` with `value`.
    Call2018,
    /// Settle the host's request `id`.
    Response,
    /// Emit `key` with `payload`.
    Emit,
    /// Subscribe to `key` of `name`.
    On,
    /// Subscribe to one `key` of `name`.
    Once,
    /// Unsubscribe from `key` of `name`.
    Off,
    /// Cancel its calls to `name`: those of `key`, if there is one.
    Cancel,
    /// Cancel its call `id`.
    Abort,
    /// A message of the stream `id`.
    Stream,
    /// The answer to a ping.
    Pong,
    /// The calls that were sent ahead have not run, from the one with `id` on.
    Decline,
    /// It is not well formed, and has no id to answer.
    Malformed,
    /// It is not well formed, and someone waits for an answer to its `id`.
    BadRequest,
    /// The same, in the 2018 dialect.
    BadRequest2018,
}

/// Reads a message. `is_2018` is set for a connection that is known to speak that dialect.
pub fn decode(message: &impl Envelope, is_2018: bool) -> Intent {
    let Some(action) = message.action() else { return Intent::Nothing };
    let is_name = |field| matches!(message.shape(field), Shape::Text(1..=Name::MAX_LENGTH));
    let is_absent = |field| message.shape(field) == Shape::Absent;
    let is_arguments = |field| matches!(message.shape(field), Shape::List | Shape::Absent);
    let has_id = || matches!(message.shape(Field::Id), Shape::Number | Shape::Text(..=Name::MAX_LENGTH));
    let has_number = || message.shape(Field::Id) == Shape::Number;
    let speaks_2018 = || is_2018 || (is_absent(Field::Name) && !is_absent(Field::Type) && !is_absent(Field::Key));
    let only_if = |is_sound: bool, intent| if is_sound { intent } else { Intent::Malformed };

    // The oldest clients answer a request that fails with the same action.
    let is_failure = || is_absent(Field::Payload) && !is_absent(Field::Error) && has_number();

    match action {
        Action::Request if !is_2018 && is_failure() => Intent::Response,
        Action::Request if message.is_handshake() && is_absent(Field::Type) => Intent::Hello,
        Action::Request | Action::Unknown if speaks_2018() => {
            if action == Action::Request && is_name(Field::Key) && is_name(Field::Type) && is_arguments(Field::Value) {
                Intent::Call2018
            } else {
                only_if(has_id(), Intent::BadRequest2018)
            }
        }
        // Such a plugin can do nothing but make requests.
        _ if is_2018 => Intent::Nothing,
        Action::Request if is_name(Field::Name) && is_name(Field::Key) && is_arguments(Field::Payload) => Intent::Call,
        Action::Request => only_if(has_id(), Intent::BadRequest),
        // Pages post messages with an `action` for purposes of their own.
        Action::Unknown if has_id() => Intent::BadRequest,
        Action::Unknown => Intent::Nothing,
        Action::Pong => Intent::Pong,
        Action::Response => only_if(has_number(), Intent::Response),
        // A published client whose listener throws sends the notification back, without its payload.
        Action::Emit if is_absent(Field::Payload) => Intent::Nothing,
        Action::Emit => only_if(is_name(Field::Key) && is_arguments(Field::Payload), Intent::Emit),
        Action::On => only_if(is_name(Field::Name) && is_name(Field::Key), Intent::On),
        Action::Once => only_if(is_name(Field::Name) && is_name(Field::Key), Intent::Once),
        Action::Off => only_if(is_name(Field::Name) && is_name(Field::Key), Intent::Off),
        Action::Cancel => {
            only_if(is_name(Field::Name) && (is_name(Field::Key) || is_absent(Field::Key)), Intent::Cancel)
        }
        Action::Decline => only_if(has_number(), Intent::Decline),
        Action::Abort => only_if(has_number(), Intent::Abort),
        Action::Stream => only_if(has_number(), Intent::Stream),
    }
}
