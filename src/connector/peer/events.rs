//! The events that the peer emits and hears.

use super::{Connection, Guard};
use crate::{
    kernel::{Listening, Route},
    model::error::Error,
    protocol::NOTIFICATIONS_2018,
};
use serde_json::Value;
use std::{
    cell::RefCell,
    collections::HashMap,
    rc::{Rc, Weak},
};
use wasm_bindgen_futures::spawn_local;

/// A source and one of its events.
type Topic = (String, String);

struct Subscription {
    is_once: bool,
    _guard: Guard,
}

#[derive(Default)]
pub struct Events {
    /// Those that the peer has asked for. The client fans an event out, so one serves all its listeners.
    asked: RefCell<HashMap<Topic, Subscription>>,
    /// Those made for a 2018 peer, which cannot ask.
    implied: RefCell<Option<HashMap<(&'static str, &'static str), Guard>>>,
}

impl Events {
    pub fn unsubscribe(&self, source: String, event: String) {
        let ended = self.asked.borrow_mut().remove(&(source, event));
        drop(ended);
    }

    pub fn unsubscribe_all(&self) {
        self.asked.take();
    }

    pub fn clear(&self) {
        self.unsubscribe_all();
        self.implied.take();
    }
}

/// The room that a payload takes while it is kept for later listeners.
struct Reservation(Weak<Connection>, f64);

impl Drop for Reservation {
    fn drop(&mut self) {
        if let Some(connection) = self.0.upgrade() {
            connection.session.borrow_mut().replace_replay(self.1, 0.0);
        }
    }
}

impl Connection {
    pub(super) fn emit(self: &Rc<Self>, event: &str, payload: Vec<Value>, size: f64) -> Result<(), Error> {
        self.host.emit_within(event, payload, &|| {
            let fits = self.session.borrow_mut().replace_replay(0.0, size);
            fits.then(|| Box::new(Reservation(Rc::downgrade(self), size)) as Guard)
        })
    }

    pub(super) fn subscribe(self: &Rc<Self>, source: String, event: String, is_once: bool) -> Result<(), Error> {
        let topic = (source, event);
        let is_known = self.events.asked.borrow_mut().get_mut(&topic).map(|known| known.is_once &= is_once).is_some();
        if !is_known {
            let heard = topic.clone();
            let guard = self.listen(&topic.0, &topic.1, Listening::Remote, move |this, payload| {
                this.forward(&heard, payload);
            })?;
            self.events.asked.borrow_mut().insert(topic.clone(), Subscription { is_once, _guard: guard });
        }
        if let Some(payload) = self.host.last_payload(&topic.0, &topic.1) {
            self.forward(&topic, &payload);
        }
        Ok(())
    }

    fn forward(&self, topic: &Topic, payload: &[Value]) {
        let (source, event) = topic;
        if self.events.asked.borrow().get(topic).is_some_and(|subscription| subscription.is_once) {
            self.events.unsubscribe(source.clone(), event.clone());
        }
        self.notify(source, event, payload);
    }

    fn listen(
        self: &Rc<Self>,
        source: &str,
        event: &str,
        how: Listening,
        hear: impl Fn(&Rc<Self>, &[Value]) + 'static,
    ) -> Result<Guard, Error> {
        let this = Rc::downgrade(self);
        let listener = move |payload: &[Value]| this.upgrade().iter().for_each(|this| hear(this, payload));
        self.host.subscribe(source, event, how, Box::new(listener))
    }

    /// Subscribes for a peer while it is taken to speak the 2018 envelope.
    pub(super) fn follow_dialect(self: &Rc<Self>) {
        let is_2018 = self.session.borrow().link.is_2018();
        if is_2018 != self.events.implied.borrow().is_some() {
            self.events.implied.replace(is_2018.then(|| self.subscribe_for_2018()));
        }
    }

    /// What its grants do not allow, it does not hear.
    fn subscribe_for_2018(self: &Rc<Self>) -> HashMap<(&'static str, &'static str), Guard> {
        let mut guards = HashMap::new();
        let mut keep = |topic, guard: Result<Guard, Error>| guards.extend(guard.ok().map(|guard| (topic, guard)));
        for route in NOTIFICATIONS_2018 {
            let guard = self.listen(route.plugin, route.event, Listening::Many, move |this, payload| {
                this.notify_2018(route.plugin, route.event, payload, route.needs_focus);
            });
            keep((route.plugin, route.event), guard);
        }
        let broadcasts = self.listen("app", "broadcast", Listening::Many, |this, payload| {
            if let [Value::String(source), Value::String(event), Value::Array(values)] = payload {
                this.notify_2018(source, event, values, false);
            }
        });
        keep(("app", "broadcast"), broadcasts);
        keep(("app", "focusChanged"), self.listen("app", "focusChanged", Listening::Trusted, Self::follow_focus));
        if let Some(payload) = self.host.last_payload("app", "focusChanged") {
            self.session.borrow_mut().link.focus(self.is_named_in(&payload));
        }
        guards
    }

    fn follow_focus(self: &Rc<Self>, payload: &[Value]) {
        self.tell(|link, _| link.focus(self.is_named_in(payload)));
    }

    fn is_named_in(&self, payload: &[Value]) -> bool {
        payload.first().and_then(Value::as_str) == Some(&self.name)
    }

    fn notify_2018(&self, source: &str, event: &str, payload: &[Value], needs_focus: bool) {
        let forwards = self.session.borrow().link.forwards(needs_focus);
        if forwards {
            self.notify(source, event, payload);
        }
    }

    /// Tells a 2018 peer that it has the focus, and sends what follows that.
    pub(super) fn tell_of_focus(self: &Rc<Self>) {
        self.notify("app", "focus", &[]);
        for route in NOTIFICATIONS_2018 {
            let topic = (route.plugin, route.event);
            let may_hear = self.events.implied.borrow().as_ref().is_some_and(|guards| guards.contains_key(&topic));
            let Some(method) = route.after_focus.filter(|_| may_hear) else { continue };
            // A host without that service, or a plugin without the grant, just has no such event.
            let Ok(call) = self.host.start_call(Route::new(route.plugin, method), Vec::new()) else { continue };
            let this = Rc::downgrade(self);
            spawn_local(async move {
                if let (Ok(result), Some(this)) = (call.await, this.upgrade()) {
                    this.notify_2018(route.plugin, route.event, &[result], true);
                }
            });
        }
    }
}
