//! Reads and writes envelopes as JavaScript objects, through typed getters and setters.

use crate::protocol::{self, Action, Field, Shape};
use js_sys::{Array, JsString, Object};
use wasm_bindgen::prelude::*;

/// The words of `action` and `key`. They are compared in JavaScript, so no text is copied.
#[wasm_bindgen(skip_typescript)]
#[derive(Clone, Copy, PartialEq)]
enum Word {
    Request = "request",
    Response = "response",
    Call = "call",
    Emit = "emit",
    Notification = "notification",
    On = "on",
    Listen = "listen",
    Once = "once",
    Off = "off",
    Cancel = "cancel",
    Abort = "abort",
    Pull = "pull",
    Stop = "stop",
    Yield = "yield",
    End = "end",
    Pong = "pong",
    Decline = "decline",
    Handshake = "handshake",
}

#[wasm_bindgen]
extern "C" {
    /// An object from a plugin, of which nothing is known, or one that is being made for it.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Message;

    #[wasm_bindgen(method, getter)]
    pub fn action(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter = action)]
    fn action_word(this: &Message) -> Word;
    #[wasm_bindgen(method, getter = key)]
    fn key_word(this: &Message) -> Word;
    #[wasm_bindgen(method, getter)]
    pub fn name(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn key(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn payload(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter = type)]
    pub fn kind(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn value(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn id(this: &Message) -> JsValue;
    #[wasm_bindgen(method, getter)]
    pub fn error(this: &Message) -> JsValue;

    #[wasm_bindgen(method, setter = action)]
    fn set_action(this: &Message, action: Word);
    #[wasm_bindgen(method, setter)]
    fn set_name(this: &Message, name: &JsValue);
    #[wasm_bindgen(method, setter)]
    fn set_key(this: &Message, key: &JsValue);
    #[wasm_bindgen(method, setter)]
    fn set_payload(this: &Message, payload: &JsValue);
    #[wasm_bindgen(method, setter = type)]
    fn set_kind(this: &Message, kind: &JsValue);
    #[wasm_bindgen(method, setter)]
    fn set_value(this: &Message, value: &JsValue);
    #[wasm_bindgen(method, setter)]
    fn set_id(this: &Message, id: &JsValue);
    #[wasm_bindgen(method, setter)]
    fn set_error(this: &Message, error: &JsValue);
}

impl protocol::Envelope for Message {
    fn action(&self) -> Option<Action> {
        Some(match self.action_word() {
            Word::Request | Word::Call => Action::Request,
            Word::Response => Action::Response,
            Word::Emit | Word::Notification => Action::Emit,
            Word::On | Word::Listen => Action::On,
            Word::Once => Action::Once,
            Word::Off => Action::Off,
            Word::Cancel => Action::Cancel,
            Word::Abort => Action::Abort,
            Word::Pull | Word::Stop | Word::Yield | Word::End => Action::Stream,
            Word::Pong => Action::Pong,
            Word::Decline => Action::Decline,
            _ => return Message::action(self).is_string().then_some(Action::Unknown),
        })
    }

    fn shape(&self, field: Field) -> Shape {
        let value = match field {
            Field::Name => self.name(),
            Field::Key => self.key(),
            Field::Payload => self.payload(),
            Field::Type => self.kind(),
            Field::Value => self.value(),
            Field::Id => self.id(),
            Field::Error => self.error(),
        };
        if value.is_string() {
            Shape::Text(value.unchecked_ref::<JsString>().length())
        } else if Array::is_array(&value) {
            Shape::List
        } else if value.is_null_or_undefined() {
            Shape::Absent
        } else if value.as_f64().is_some() {
            Shape::Number
        } else {
            Shape::Other
        }
    }

    fn id(&self) -> Option<f64> {
        Message::id(self).as_f64()
    }

    fn is_handshake(&self) -> bool {
        self.key_word() == Word::Handshake
    }
}

/// An envelope about `member` of `plugin`, in either dialect.
fn envelope(action: Word, plugin: &JsValue, member: &JsValue, body: &JsValue, is_2018: bool) -> Message {
    let message: Message = Object::new().unchecked_into();
    message.set_action(action);
    if is_2018 {
        message.set_key(plugin);
        message.set_kind(member);
        message.set_value(body);
    } else {
        message.set_name(plugin);
        message.set_key(member);
        message.set_payload(body);
    }
    message
}

/// An event, for a plugin.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
pub fn notification(plugin: &JsValue, event: &JsValue, payload: &JsValue, is_2018: bool) -> Message {
    envelope(Word::Notification, plugin, event, payload, is_2018)
}

/// The answer to a plugin's request. Published clients drop one that has no `name`, and only text is echoed.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
pub fn response(request: &Message, result: JsValue, error: JsValue, is_2018: bool) -> Message {
    let echo = |value: JsValue| if value.is_string() { value } else { JsValue::NULL };
    let message = if is_2018 {
        let value = Array::of1(&if result.is_undefined() { JsValue::NULL } else { result });
        envelope(Word::Response, &echo(request.key()), &echo(request.kind()), &value, true)
    } else {
        envelope(Word::Response, &echo(request.name()), &echo(request.key()), &result, false)
    };
    message.set_id(&request.id());
    message.set_error(&error);
    message
}
