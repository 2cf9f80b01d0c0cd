//! Copies values between JavaScript and Rust. A plugin chooses what comes, so every read is bounded.

use super::channel::field;
use crate::{kernel::Limits, protocol::Extent};
use js_sys::{Array, JSON, JsString, Object, Reflect};
use serde::Serialize;
use serde_json::{Map, Value};
use wasm_bindgen::prelude::*;

/// The deepest message that is read. Reading, writing and dropping a value all recurse.
pub const MAX_DEPTH: f64 = 128.0;
/// What a value takes in Rust's memory, besides its text.
const VALUE_BYTES: f64 = 32.0;
/// The same for the table of an object's fields.
const TABLE_BYTES: f64 = 512.0;
/// Reading costs a unit of the plugin's allowance of work for this many bytes. A small message whose parts are shared
/// can be large once it is copied, and the limit on the rate of messages cannot see that.
const BYTES_PER_UNIT: f64 = 4096.0;
/// The most of an error's text that is kept.
const MAX_ERROR_LENGTH: u32 = 16 * 1024;
/// The largest whole number that JavaScript holds exactly.
const MAX_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

/// Why a value was not read to its end.
pub enum Unread {
    /// The reader's extent shows which limit it is over.
    OverLimit,
    TooMuchWork,
    /// It holds a value of this type.
    NotJson(String),
}

/// Reads the values of one message, and measures them as it goes.
pub struct Reader<'a> {
    pub extent: Extent,
    limits: &'a Limits,
    charge: &'a dyn Fn(f64) -> bool,
    charged_size: f64,
}

impl<'a> Reader<'a> {
    pub fn new(limits: &'a Limits, charge: &'a dyn Fn(f64) -> bool) -> Self {
        Self { extent: Extent { size: 0.0, depth: 1.0 }, limits, charge, charged_size: 0.0 }
    }

    /// Reads a field of the envelope. As in JSON, `undefined` is null, or left out of an object, and so is `NaN`.
    pub fn read(&mut self, value: &JsValue) -> Result<Value, Unread> {
        self.count(VALUE_BYTES, 1.0)?;
        self.read_at(value, 2.0)
    }

    fn read_at(&mut self, value: &JsValue, depth: f64) -> Result<Value, Unread> {
        if let Some(number) = value.as_f64() {
            let is_whole = number.fract() == 0.0 && number.abs() <= MAX_SAFE_INTEGER;
            Ok(if is_whole { Value::from(number as i64) } else { Value::from(number) })
        } else if value.is_string() {
            self.read_text(value).map(Value::String)
        } else if value.is_null_or_undefined() {
            Ok(Value::Null)
        } else if let Some(flag) = value.as_bool() {
            Ok(Value::Bool(flag))
        } else if let Some(list) = value.dyn_ref::<Array>() {
            self.count(f64::from(list.length()) * VALUE_BYTES, depth)?;
            list.iter().map(|item| self.read_at(&item, depth + 1.0)).collect()
        } else {
            self.read_object(value, depth).map(Value::Object)
        }
    }

    fn read_text(&mut self, text: &JsValue) -> Result<String, Unread> {
        self.count(f64::from(text.unchecked_ref::<JsString>().length()), 1.0)?;
        Ok(text.as_string().unwrap_or_default())
    }

    fn read_object(&mut self, value: &JsValue, depth: f64) -> Result<Map<String, Value>, Unread> {
        if !value.is_object() {
            return Err(Unread::NotJson(value.js_typeof().as_string().unwrap_or_default()));
        }
        let prototype = Object::get_prototype_of(value);
        if prototype != Object::get_prototype_of(&Object::new()) {
            let class = field(&prototype, "constructor").dyn_into::<js_sys::Function>();
            return Err(Unread::NotJson(class.map_or_else(|_| "object".into(), |class| class.name().into())));
        }
        let keys = Object::keys(value.unchecked_ref::<Object>());
        self.count(TABLE_BYTES + f64::from(keys.length()) * 2.0 * VALUE_BYTES, depth)?;
        let mut fields = Map::new();
        for key in keys.iter() {
            let item = Reflect::get(value, &key).unwrap_or_default();
            if !item.is_undefined() {
                fields.insert(self.read_text(&key)?, self.read_at(&item, depth + 1.0)?);
            }
        }
        Ok(fields)
    }

    /// Counts bytes before they are copied.
    fn count(&mut self, bytes: f64, depth: f64) -> Result<(), Unread> {
        self.extent = Extent { size: self.extent.size + bytes, depth: self.extent.depth.max(depth) };
        if self.extent.size > self.limits.max_message_size || depth > self.limits.max_message_depth {
            return Err(Unread::OverLimit);
        }
        let units = (self.extent.size - self.charged_size) / BYTES_PER_UNIT;
        if units < 1.0 {
            return Ok(());
        }
        self.charged_size = self.extent.size;
        if (self.charge)(units) { Ok(()) } else { Err(Unread::TooMuchWork) }
    }
}

/// A value for the peer.
pub struct Written {
    pub value: JsValue,
    /// In bytes, roughly.
    pub size: usize,
}

/// Copies JSON values to JavaScript. By way of text, which crosses once and takes any key, `__proto__` too.
pub fn to_js(json: &(impl Serialize + ?Sized)) -> Written {
    let text = serde_json::to_string(json).unwrap_or_default();
    Written { value: JSON::parse(&text).unwrap_or_default(), size: text.len() }
}

/// The words of anything that was thrown or sent as an error. Never empty.
pub fn error_text(error: &JsValue) -> String {
    let text = if error.is_string() { error.clone() } else { field(error, "message") };
    match text.dyn_ref::<JsString>() {
        Some(text) if text.length() > 0 => text.slice(0, MAX_ERROR_LENGTH).into(),
        _ => "Error".into(),
    }
}
