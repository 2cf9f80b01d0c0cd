//! Listeners, and the last payload of each event. The kernel's table says who hears what, and in which order.

use super::{
    Error, Value,
    engine::{Engine, Record},
    wording,
};
use crate::{
    connector::peer::{Guard, Listener},
    kernel::{Listening, Name, Topic},
};
use std::{
    cell::RefCell,
    collections::{BTreeMap, HashMap},
    rc::{Rc, Weak},
};
use wasm_bindgen_futures::spawn_local;

/// What goes with a row of the kernel's table.
struct Row {
    id: u32,
    owner: Name,
    listener: Listener,
}

/// A payload that is kept for later listeners, and the room that its sender has for it.
type Kept = (Rc<[Value]>, Guard);

#[derive(Default)]
pub struct Events {
    rows: RefCell<HashMap<u32, Rc<Row>>>,
    /// A topic is here from its first listener until the kernel says to forget it.
    topics: RefCell<BTreeMap<Topic, Option<Kept>>>,
}

impl Events {
    /// Lets go of the listeners and payloads of a plugin whose subscriptions the kernel has ended.
    pub fn release(&self, plugin: Name) {
        let ended: Vec<_> = self.rows.borrow_mut().extract_if(|_, row| row.owner == plugin).collect();
        // What a listener holds may run a plugin's code as it is dropped.
        spawn_local(async move { drop(ended) });
        let own = Topic { source: plugin.0, event: 0 }..=Topic { source: plugin.0, event: u32::MAX };
        self.topics.borrow_mut().range_mut(own).for_each(|(_, kept)| *kept = None);
    }

    /// An id is given out again once its subscription has ended.
    fn is_live(&self, row: &Rc<Row>) -> bool {
        self.rows.borrow().get(&row.id).is_some_and(|live| Rc::ptr_eq(live, row))
    }
}

/// A listener's place. Dropping it ends the subscription, as the stop of the plugin that listens does.
#[derive(Debug)]
#[must_use = "dropping a subscription ends it"]
pub struct Subscription {
    engine: Weak<Engine>,
    row: Weak<Row>,
}

impl Subscription {
    /// Leaves the listener in place until its plugin stops.
    pub fn detach(mut self) {
        self.row = Weak::new();
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        let Some((engine, row)) = self.engine.upgrade().zip(self.row.upgrade()) else { return };
        if engine.events.is_live(&row) {
            engine.events.rows.borrow_mut().remove(&row.id);
            engine.input(|kernel, _, _| kernel.unsubscribe(row.id));
        }
    }
}

impl Engine {
    pub fn subscribe(
        self: &Rc<Self>,
        owner: &Record,
        (source, event): (&str, &str),
        how: Listening,
        listener: Listener,
    ) -> Result<Subscription, Error> {
        let subscribed = self.input(|kernel, names, _| {
            let topic = Topic { source: names.intern(kernel, source).0, event: names.intern(kernel, event).0 };
            kernel.subscribe(owner.id, topic, how).map(|id| (id, topic))
        });
        let (id, topic) = subscribed.map_err(|fault| wording::of_listening(fault, &owner.name, source, event))?;
        let row = Rc::new(Row { id, owner: owner.id, listener });
        let subscription = Subscription { engine: Rc::downgrade(self), row: Rc::downgrade(&row) };
        self.events.rows.borrow_mut().insert(id, row);
        self.events.topics.borrow_mut().entry(topic).or_default();
        Ok(subscription)
    }

    /// Keeps the payload if `reserve` finds room for it, and then runs the listeners.
    pub fn emit(
        &self,
        source: &Record,
        event: &str,
        payload: Vec<Value>,
        reserve: &dyn Fn() -> Option<Guard>,
    ) -> Result<(), Error> {
        self.kernel.borrow().may_act(source.id).map_err(|_| wording::not_active(&source.name))?;
        let Some(topic) = self.names.borrow().find_topic(&source.name, event) else { return Ok(()) };
        let payload: Rc<[Value]> = payload.into();
        if let Some(kept) = self.events.topics.borrow_mut().get_mut(&topic) {
            // The old one gives its room back first.
            *kept = None;
            *kept = reserve().map(|room| (payload.clone(), room));
        }
        for row in self.listeners(topic) {
            // An earlier listener may have ended it.
            if self.events.is_live(&row) {
                (row.listener)(&payload);
            }
        }
        Ok(())
    }

    fn listeners(&self, topic: Topic) -> Vec<Rc<Row>> {
        let rows = self.events.rows.borrow();
        self.kernel.borrow().listeners(topic).iter().filter_map(|id| rows.get(id).cloned()).collect()
    }

    pub fn last_payload(&self, source: &str, event: &str) -> Option<Rc<[Value]>> {
        let topic = self.names.borrow().find_topic(source, event)?;
        self.events.topics.borrow().get(&topic)?.as_ref().map(|(payload, _)| payload.clone())
    }

    pub fn forget_topic(&self, topic: Topic) {
        if self.kernel.borrow().listeners(topic).is_empty() {
            self.events.topics.borrow_mut().remove(&topic);
        }
    }
}
