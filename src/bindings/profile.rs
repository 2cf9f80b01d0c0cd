//! Reads profiles and options.

use crate::kernel::{GUARDED_FIELDS, Grant, Name, Need, Terms};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

/// A profile, with its plugin names interned.
#[derive(Deserialize)]
struct Profile {
    permissions: Option<Vec<String>>,
    requires: Vec<u32>,
    optional: Vec<u32>,
    concurrent: bool,
    remote: bool,
}

/// A profile that the kernel can take. It is read apart from the kernel, so that no borrow is held meanwhile.
#[wasm_bindgen(js_name = Terms)]
pub struct ReadTerms(pub(super) Terms);

/// Reads a profile. Throws the entry of `permissions` that is not well formed, if there is one.
#[wasm_bindgen(js_name = readTerms)]
pub fn read_terms(profile: JsValue) -> Result<ReadTerms, JsValue> {
    let profile: Profile = serde_wasm_bindgen::from_value(profile)?;
    let parse = |entry: &String| Grant::parse(entry).ok_or_else(|| JsValue::from_str(entry));
    let grants = profile.permissions.map(|entries| entries.iter().map(parse).collect()).transpose()?;
    let required = profile.requires.iter().map(|&id| Need { plugin: Name(id), required: true });
    let optional = profile.optional.iter().map(|&id| Need { plugin: Name(id), required: false });
    let needs = required.chain(optional).collect();
    Ok(ReadTerms(Terms { grants, needs, concurrent: profile.concurrent, remote: profile.remote }))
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
