//! The subscription table: who listens to which event of which source, in the order that they asked.

use super::{Listening, slab::Slab};

/// One event of one source. What the numbers stand for is up to the table's user.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Topic {
    /// The plugin that emits it, where a table serves more than one.
    pub source: u32,
    /// The event's interned name.
    pub event: u32,
}

/// A row of the table. Its callback stays in JavaScript, under the row's id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subscription {
    /// What it listens to.
    pub topic: Topic,
    /// Whose it is.
    pub owner: u32,
    /// How it was made.
    pub how: Listening,
}

/// The table. A topic takes room only while it has a listener.
#[derive(Default)]
pub struct Subscriptions {
    rows: Slab<Subscription>,
    /// Sorted by topic.
    topics: Vec<(Topic, Vec<u32>)>,
}

impl Subscriptions {
    /// Adds a listener after the topic's others, and returns its id.
    pub fn add(&mut self, subscription: Subscription) -> u32 {
        let id = self.rows.insert(subscription);
        match self.position(subscription.topic) {
            Ok(at) => self.topics[at].1.push(id),
            Err(at) => self.topics.insert(at, (subscription.topic, vec![id])),
        }
        id
    }

    /// Removes a listener. Its id may then be given to another.
    pub fn remove(&mut self, id: u32) -> Option<Subscription> {
        let subscription = self.rows.remove(id)?;
        let at = self.position(subscription.topic).ok()?;
        let listeners = &mut self.topics[at].1;
        listeners.retain(|&other| other != id);
        if listeners.is_empty() {
            self.topics.remove(at);
        }
        Some(subscription)
    }

    /// The row with this id.
    pub fn get(&self, id: u32) -> Option<&Subscription> {
        self.rows.get(id)
    }

    /// A topic's listeners, oldest first.
    pub fn listeners(&self, topic: Topic) -> &[u32] {
        self.position(topic).map_or(&[], |at| &self.topics[at].1)
    }

    /// Every row, with its id.
    pub fn iter(&self) -> impl Iterator<Item = (u32, &Subscription)> {
        self.rows.iter()
    }

    fn position(&self, topic: Topic) -> Result<usize, usize> {
        self.topics.binary_search_by_key(&topic, |(other, _)| *other)
    }
}
