//! The iframe connector.

use super::{
    Connection,
    channel::{Channel, Connector, callback, field, own_location, safe_url},
    value::error_text,
};
use crate::{
    connector::{Watch, watch_frame, watch_strays},
    model::error::{Error, ErrorKind},
    protocol::{Link, Transport},
};
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{Document, Element, HtmlIFrameElement};

const SANDBOX: &str =
    "allow-popups allow-scripts allow-forms allow-top-navigation-by-user-activation allow-same-origin";

/// A plugin's page, which is loaded in a frame while the plugin is active.
///
/// Serve it from another origin than the host's. Only messages from that frame, on that origin, are taken for its.
#[derive(Clone, Debug)]
pub struct Frame {
    url: String,
    parent: Option<Element>,
    is_2018: bool,
}

impl Frame {
    /// The page at this address. It is hidden unless it is given a [`parent`](Self::parent).
    pub fn new(url: impl Into<String>) -> Self {
        Self { url: url.into(), parent: None, is_2018: false }
    }

    /// Shows the frame as the last child of an element.
    #[must_use]
    pub fn parent(self, element: &Element) -> Self {
        Self { parent: Some(element.clone()), ..self }
    }

    /// Says that the page speaks the 2018 envelope, and so has no handshake to wait for.
    #[must_use]
    pub fn speaks_2018(self) -> Self {
        Self { is_2018: true, ..self }
    }

    fn create(&self, document: &Document, name: &str, href: &str) -> Result<HtmlIFrameElement, JsValue> {
        let element: HtmlIFrameElement = document.create_element("iframe")?.unchecked_into();
        element.set_attribute("sandbox", SANDBOX)?;
        element.set_id(&format!("plugin-{name}"));
        element.set_title(name);
        element.set_hidden(self.parent.is_none());
        element.set_src(href);
        let parent = self.parent.clone().or_else(|| document.body().map(Element::from));
        parent.ok_or("the page has no body")?.append_child(&element)?;
        Ok(element)
    }
}

impl Connector for Frame {
    fn transport(&self) -> Transport {
        Transport::Frame
    }

    fn is_2018(&self) -> bool {
        self.is_2018
    }

    fn open(&self, connection: &Rc<Connection>) -> Result<Box<dyn Channel>, Error> {
        let name = &connection.name;
        let url = safe_url(name, &self.url, Transport::Frame)?;
        let origin = url.origin();
        if !origin.contains("://") || origin == "file://" {
            return Err(connection.connect_failed("its url has no origin to know its messages by"));
        }
        if origin == own_location("origin") {
            let message = format!("Plugin \"{name}\" shares the host's origin, and can do all that the host can.");
            connection.host.report(Error::new(ErrorKind::NotIsolated, message));
        }
        let page = web_sys::window().and_then(|window| Some((window.document()?, window)));
        let (document, window) = page.ok_or_else(|| connection.connect_failed("a frame needs a document"))?;
        let element = self
            .create(&document, name, &url.href())
            .map_err(|cause| connection.connect_failed(&error_text(&cause)))?;

        let on_message = callback(connection, |connection, data, _| connection.receive(&data));
        let on_load = callback(connection, |connection, _, _| connection.tell(Link::loaded));
        let watches = [
            watch_frame(&window, element.clone(), origin.as_str().into(), on_message, on_load),
            watch_strays(&window, element.clone(), origin.as_str().into(), callback(connection, hear_stray)),
        ];
        Ok(Box::new(OpenFrame { element, origin, _watches: watches }))
    }
}

/// A sign-in page on the way is no fault. A client that starts on another origin is the plugin itself.
fn hear_stray(connection: &Rc<Connection>, data: JsValue, origin: JsValue) {
    let was_ready = connection.session.borrow().link.was_ready();
    if !was_ready && field(&data, "key") == "handshake" {
        let origin = origin.as_string().unwrap_or_default();
        connection.drop_for(format!("its page has gone to another origin, {origin}. Give that address as its url"));
    }
}

struct OpenFrame {
    element: HtmlIFrameElement,
    origin: String,
    _watches: [Watch; 2],
}

impl Channel for OpenFrame {
    fn post(&self, message: &JsValue) -> Result<(), JsValue> {
        self.element.content_window().ok_or("its frame is not in the page")?.post_message(message, &self.origin)
    }

    fn is_up_at_once(&self) -> bool {
        false
    }

    fn is_detached(&self) -> bool {
        !self.element.is_connected()
    }
}

impl Drop for OpenFrame {
    fn drop(&mut self) {
        self.element.remove();
    }
}
