//! The grammar of grants, for code that shows or compares them outside an engine.

use crate::kernel::{Grant, Right};
use js_sys::Array;
use wasm_bindgen::prelude::*;

/// The right, plugin, key and prefix of a grant, or nothing if it is not well formed.
#[wasm_bindgen(js_name = grantParts, unchecked_return_type = "(string | undefined)[] | undefined")]
pub fn grant_parts(entry: &str) -> Option<Array> {
    let grant = Grant::parse(entry)?;
    let parts = grant.parts();
    let right = match parts.right {
        Some(Right::Call) => "call",
        Some(Right::Listen) => "listen",
        Some(Right::Activate) => "activate",
        None => "all",
    };
    Some([Some(right), parts.plugin, parts.key, parts.prefix].into_iter().map(JsValue::from).collect())
}

/// Whether a plugin that has the grant `held` gains nothing by `wanted`.
#[wasm_bindgen(js_name = grantIncludes)]
pub fn grant_includes(held: &str, wanted: &str) -> bool {
    Grant::parse(held).zip(Grant::parse(wanted)).is_some_and(|(held, wanted)| held.includes(&wanted))
}

/// The forms that a grant may have, in words.
#[wasm_bindgen(js_name = grantForms, unchecked_return_type = "string")]
pub fn grant_forms() -> JsValue {
    JsValue::from_str(Grant::FORMS)
}
