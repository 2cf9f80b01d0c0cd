//! The plugin table: one row for a plugin of any kind.

use super::{
    Grant, Limits, Name, TaskId,
    calls::{callers::Callers, queue::CallQueue, refusals::Refusal},
};
use crate::model::bucket::Bucket;
use serde::Serialize;
use std::ops::{Index, IndexMut};

/// Where a plugin is in its lifecycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// Calls to it ask for its start.
    #[default]
    Inactive,
    /// It may call and listen. Calls to it wait.
    Activating,
    /// It takes calls.
    Active,
    /// Its `deactivate` runs. It still takes calls, which end when that does.
    Deactivating,
}

/// A plugin that must start before another.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    /// The one to start first.
    pub plugin: Name,
    /// Whether the other fails without it, and stops before it.
    pub required: bool,
}

#[derive(Default)]
pub(super) struct Plugin {
    pub registered: bool,
    /// It is being removed, and may not start again.
    pub leaving: bool,
    /// Its peer has died. Calls that come while it stops wait, and then start it again.
    pub lost: bool,
    pub concurrent: bool,
    /// Its start can be cut off at once, as it runs outside the page.
    pub remote: bool,
    /// Calls that are running when it stops run on to their end.
    pub finishes_calls: bool,
    pub grants: Option<Vec<Grant>>,
    /// Those that its profile lists now.
    pub listed_needs: Vec<Need>,
    /// Those that its latest start checked for a cycle.
    pub started_needs: Vec<Need>,
    pub limits: Limits,

    pub state: State,
    pub lifecycle_requests: Vec<TaskId>,
    pub transition: Option<TaskId>,
    /// How many other plugins its transition still waits for.
    pub awaited: u32,

    pub queue: CallQueue,
    /// The call that began or resumed last, while it runs. In a serial plugin it holds the turn.
    pub running: Option<TaskId>,
    pub resuming: Vec<TaskId>,
    /// How many calls to it have left the queue and not ended.
    pub under_way: u32,
    pub callers: Callers,

    /// Its own calls that are pending, in no order.
    pub calls_made: Vec<TaskId>,
    /// How many of its own lifecycle requests are open.
    pub lifecycle_requests_made: u32,
    pub latest_request: Option<(TaskId, u64)>,
    pub subscriptions: u32,
    pub allowance: Bucket,
    pub refusals: Vec<Refusal>,
}

impl Plugin {
    /// The needs in force. A change waits for the next start, or it could close a cycle that no start has seen.
    pub(super) fn needs(&self) -> &[Need] {
        if self.state == State::Inactive { &self.listed_needs } else { &self.started_needs }
    }

    #[inline(always)]
    pub(super) fn takes_calls(&self) -> bool {
        self.state == State::Active || (self.state == State::Deactivating && !self.lost)
    }
}

/// Rows by name. A row outlives its plugin until a sweep finds that nothing names it, so a name taken
/// from a task or a subscription always has one.
pub(super) struct Plugins(Vec<Option<Box<Plugin>>>);

impl Default for Plugins {
    fn default() -> Self {
        let mut plugins = Self(Vec::new());
        plugins.row(Name::HOST);
        plugins.row(Name::MANAGER);
        plugins
    }
}

impl Plugins {
    /// The row for a name, made if there is none.
    pub(super) fn row(&mut self, name: Name) -> &mut Plugin {
        let at = name.0 as usize;
        if at >= self.0.len() {
            self.0.resize_with(at + 1, || None);
        }
        self.0[at].get_or_insert_default()
    }

    pub(super) fn get(&self, name: Name) -> Option<&Plugin> {
        self.0.get(name.0 as usize)?.as_deref()
    }

    #[inline(always)]
    pub(super) fn registered(&self, name: Name) -> Option<&Plugin> {
        self.get(name).filter(|plugin| plugin.registered)
    }

    pub(super) fn forget(&mut self, name: Name) {
        if let Some(slot) = self.0.get_mut(name.0 as usize) {
            *slot = None;
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Name, &Plugin)> {
        self.0.iter().enumerate().filter_map(|(at, slot)| Some((Name(at as u32), slot.as_deref()?)))
    }

    /// One more than the highest name with a row.
    pub(super) fn bound(&self) -> usize {
        self.0.len()
    }
}

impl Index<Name> for Plugins {
    type Output = Plugin;

    #[inline(always)]
    fn index(&self, name: Name) -> &Plugin {
        self.get(name).expect("a plugin's row")
    }
}

impl IndexMut<Name> for Plugins {
    #[inline(always)]
    fn index_mut(&mut self, name: Name) -> &mut Plugin {
        self.0[name.0 as usize].as_mut().expect("a plugin's row")
    }
}
