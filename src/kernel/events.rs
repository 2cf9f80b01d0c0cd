//! Plugins' events: who may listen, how often, and which topics keep their last payload.

use super::{Effect, Fault, Kernel, Name, Right, State, Subscription, Subscriptions, Topic};
#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// How many topics keep their last payload after their last listener has gone.
const IDLE_TOPICS: usize = 4096;

/// How a subscription was made.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listening {
    /// With `on` or `once`: one for a topic.
    Single,
    /// By the other end of a connection: one for a topic.
    Remote,
    /// With `subscribe`: any number.
    Many,
    /// By the engine, on the plugin's behalf: it needs no grant.
    Trusted,
    /// By `activationEvents`. It lasts while the plugin is registered, and carries no payload.
    Wake,
}

impl Listening {
    fn needs_grant(self) -> bool {
        !matches!(self, Self::Trusted | Self::Wake)
    }
}

#[derive(Default)]
pub(super) struct Events {
    table: Subscriptions,
    /// Topics without a listener, oldest first, each with the plugin that listened last.
    idle: Vec<(Topic, u32)>,
}

impl Events {
    pub(super) fn names(&self) -> impl Iterator<Item = Name> {
        let live = self.table.iter().map(|(_, row)| (row.topic, row.owner));
        live.chain(self.idle.iter().copied()).flat_map(|(topic, owner)| [topic.source, topic.event, owner]).map(Name)
    }
}

impl Kernel {
    /// Subscribes `owner` to a topic. Where it may have only one such subscription, returns the one that it has.
    pub fn subscribe(&mut self, owner: Name, topic: Topic, how: Listening) -> Result<u32, Fault> {
        let plugin = self.plugins.registered(owner).ok_or(Fault::NotActive)?;
        if how != Listening::Wake {
            if plugin.state == State::Inactive {
                return Err(Fault::NotActive);
            }
            if how.needs_grant() && !self.allows(Right::Listen, owner, Name(topic.source), Name(topic.event)) {
                return Err(Fault::NotGranted);
            }
        }
        if let Some(id) = self.subscription(owner, topic, how).filter(|_| how != Listening::Many) {
            return Ok(id);
        }
        if f64::from(plugin.subscriptions) >= plugin.limits.max_subscriptions {
            return Err(Fault::TooManySubscriptions);
        }
        self.plugins[owner].subscriptions += 1;
        if self.events.table.listeners(topic).is_empty() {
            self.events.idle.retain(|&(other, _)| other != topic);
        }
        Ok(self.events.table.add(Subscription { topic, owner: owner.0, how }))
    }

    /// The owner's oldest subscription of this kind to a topic.
    pub fn subscription(&self, owner: Name, topic: Topic, how: Listening) -> Option<u32> {
        let wanted = Subscription { topic, owner: owner.0, how };
        self.listeners(topic).iter().copied().find(|&id| self.events.table.get(id) == Some(&wanted))
    }

    /// A topic's subscriptions, in the order in which they hear it.
    pub fn listeners(&self, topic: Topic) -> &[u32] {
        self.events.table.listeners(topic)
    }

    /// Ends a subscription.
    pub fn unsubscribe(&mut self, id: u32) {
        let Events { table, idle } = &mut self.events;
        let Some(Subscription { topic, owner, .. }) = table.remove(id) else { return };
        self.plugins[Name(owner)].subscriptions -= 1;
        if !table.listeners(topic).is_empty() {
            return;
        }
        if self.plugins.registered(Name(topic.source)).is_none() {
            return self.effects.push_back(Effect::Forget(topic));
        }
        if idle.len() >= IDLE_TOPICS {
            // A plugin that invents names pushes out its own topics before those of others.
            let oldest = idle.iter().position(|&(_, other)| other == owner).unwrap_or(0);
            self.effects.push_back(Effect::Forget(idle.remove(oldest).0));
        }
        idle.push((topic, owner));
    }

    pub(super) fn forget_idle_topics(&mut self, source: Name) {
        let is_its = |(topic, _): &mut (Topic, u32)| topic.source == source.0;
        self.effects.extend(self.events.idle.extract_if(.., is_its).map(|(topic, _)| Effect::Forget(topic)));
    }

    pub(super) fn ungranted_subscriptions(&self, owner: Name) -> Vec<u32> {
        self.subscriptions_of(owner, &|&Subscription { topic, how, .. }| {
            how.needs_grant() && !self.allows(Right::Listen, owner, Name(topic.source), Name(topic.event))
        })
    }

    pub(super) fn drop_subscriptions(&mut self, owner: Name, wakes_too: bool) {
        for id in self.subscriptions_of(owner, &|row| wakes_too || row.how != Listening::Wake) {
            self.unsubscribe(id);
        }
    }

    fn subscriptions_of(&self, owner: Name, chosen: &dyn Fn(&Subscription) -> bool) -> Vec<u32> {
        if self.plugins[owner].subscriptions == 0 {
            return Vec::new();
        }
        let rows = self.events.table.iter();
        rows.filter(|(_, row)| row.owner == owner.0 && chosen(row)).map(|(id, _)| id).collect()
    }
}
