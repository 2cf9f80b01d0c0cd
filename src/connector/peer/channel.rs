//! What a frame and a worker have in common.

use super::Connection;
use crate::{
    model::error::{Error, ErrorKind},
    protocol::{Transport, is_safe_scheme},
};
use js_sys::{Function, Reflect};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::Url;

/// Where a plugin's code is, and how to load it.
pub trait Connector {
    fn transport(&self) -> Transport;
    /// Whether the host says that it speaks the 2018 envelope.
    fn is_2018(&self) -> bool;
    /// Loads it, and passes its events to the connection.
    fn open(&self, connection: &Rc<Connection>) -> Result<Box<dyn Channel>, Error>;
}

/// A frame or worker that has been loaded, with its listeners. Dropping it ends its code.
pub trait Channel {
    fn post(&self, message: &JsValue) -> Result<(), JsValue>;
    /// Whether it can be greeted without waiting for an event.
    fn is_up_at_once(&self) -> bool;
    /// Whether someone else has taken it out of the page.
    fn is_detached(&self) -> bool;
}

/// A function for the shared listeners, which does not keep the connection alive.
pub fn callback(connection: &Rc<Connection>, hear: impl Fn(&Rc<Connection>, JsValue, JsValue) + 'static) -> Function {
    let connection = Rc::downgrade(connection);
    let closure = Closure::<dyn Fn(JsValue, JsValue)>::new(move |first, second| {
        if let Some(connection) = connection.upgrade() {
            hear(&connection, first, second);
        }
    });
    closure.into_js_value().unchecked_into()
}

/// A field of an object. Anything else has none.
pub fn field(object: &JsValue, key: &str) -> JsValue {
    if object.is_object() { Reflect::get(object, &key.into()).unwrap_or_default() } else { JsValue::UNDEFINED }
}

/// One part of the host's own address, such as its `origin`.
pub fn own_location(part: &str) -> String {
    field(&field(&js_sys::global(), "location"), part).as_string().unwrap_or_default()
}

/// A plugin's address in full, if it is of a kind that is safe to load.
pub fn safe_url(name: &str, url: &str, transport: Transport) -> Result<Url, Error> {
    let refuse = |why| Error::new(ErrorKind::UnsafeUrl, format!("Plugin \"{name}\" cannot be loaded: {why}."));
    let base = field(&field(&js_sys::global(), "document"), "baseURI").as_string();
    let parsed = Url::new_with_base(url, &base.unwrap_or_else(|| own_location("href"))).ok();
    let parsed = parsed.filter(|_| !url.is_empty()).ok_or_else(|| refuse(format!("\"{url}\" is not a URL")))?;
    if !is_safe_scheme(transport, &parsed.protocol(), &own_location("protocol")) {
        return Err(refuse(format!("a {} URL is not safe", parsed.protocol())));
    }
    Ok(parsed)
}
