//! JSON as an envelope, and what the decoder promises of any message. The fuzzer uses this too.

use mortise::{
    kernel::Name,
    protocol::{Action, Envelope, Field, Intent, Shape, decode},
};
use serde_json::Value;

pub struct Json<'a>(pub &'a Value);

impl Envelope for Json<'_> {
    fn action(&self) -> Option<Action> {
        Some(match self.0["action"].as_str()? {
            "request" | "call" => Action::Request,
            "response" => Action::Response,
            "emit" | "notification" => Action::Emit,
            "on" | "listen" => Action::On,
            "once" => Action::Once,
            "off" => Action::Off,
            "cancel" => Action::Cancel,
            "abort" => Action::Abort,
            "pull" | "stop" | "yield" | "end" => Action::Stream,
            "pong" => Action::Pong,
            "decline" => Action::Decline,
            _ => Action::Unknown,
        })
    }

    fn shape(&self, field: Field) -> Shape {
        match &self.0[format!("{field:?}").to_lowercase()] {
            Value::Null => Shape::Absent,
            Value::String(text) => Shape::Text(text.encode_utf16().count() as u32),
            Value::Number(_) => Shape::Number,
            Value::Array(_) => Shape::List,
            Value::Bool(_) | Value::Object(_) => Shape::Other,
        }
    }

    fn id(&self) -> Option<f64> {
        self.0["id"].as_f64()
    }

    fn is_handshake(&self) -> bool {
        self.0["key"] == "handshake"
    }
}

/// Decodes a message, and panics unless it has the fields that its intent promises.
pub fn decode_checked(message: &Value, is_2018: bool) -> Intent {
    let intent = decode(&Json(message), is_2018);
    let is_name = |field: &str| {
        message[field]
            .as_str()
            .is_some_and(|text| (1..=Name::MAX_LENGTH as usize).contains(&text.encode_utf16().count()))
    };
    let is_arguments = |field: &str| message[field].is_array() || message[field].is_null();
    let id = &message["id"];
    let holds = match intent {
        Intent::Call => is_name("name") && is_name("key") && is_arguments("payload"),
        Intent::Call2018 => is_name("key") && is_name("type") && is_arguments("value"),
        Intent::Emit => is_name("key") && message["payload"].is_array(),
        Intent::On | Intent::Once | Intent::Off => is_name("name") && is_name("key"),
        Intent::Cancel => is_name("name") && (is_name("key") || message["key"].is_null()),
        Intent::Response | Intent::Abort | Intent::Stream | Intent::Decline => id.is_number(),
        Intent::BadRequest | Intent::BadRequest2018 => id.is_number() || id.is_string(),
        Intent::Hello => message["key"] == "handshake",
        // A request that can be answered always is.
        Intent::Nothing | Intent::Pong | Intent::Malformed => !(message["action"] == "request" && id.is_number()),
    };
    assert!(holds, "{intent:?} for {message}");
    intent
}
