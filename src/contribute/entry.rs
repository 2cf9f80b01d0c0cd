//! One contribution, checked.

use serde_json::Value;

use crate::keys::Keys;
use crate::{Context, Object, When};

/// Who an entry comes from. A later one has the first claim to a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    /// A plugin that runs outside the page, or is held to a list of grants.
    Plugin,
    /// One of the host's own plugins.
    Host,
    /// The person at the keyboard.
    User,
}

impl Source {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Source::Plugin => "plugin",
            Source::Host => "host",
            Source::User => "user",
        }
    }
}

/// One contribution.
#[derive(Clone, Debug)]
pub struct Entry {
    /// As it is shown to the host: what was declared, with defaults and its `owner`.
    pub fields: Object,
    /// Its `when`, or a command's `enablement`.
    pub(crate) condition: Option<When>,
    /// A key binding's keys on this platform.
    pub(crate) keys: Option<Keys>,
}

impl Entry {
    pub(crate) fn new(fields: Object) -> Entry {
        Entry { fields, condition: None, keys: None }
    }

    /// A field that holds text.
    pub fn text(&self, field: &str) -> Option<&str> {
        self.fields.get(field)?.as_str()
    }

    /// The items of a field that holds a list of texts.
    pub(crate) fn texts(&self, field: &str) -> impl Iterator<Item = &str> {
        self.fields.get(field).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
    }

    pub(crate) fn number(&self, field: &str) -> Option<f64> {
        self.fields.get(field)?.as_f64()
    }

    pub(crate) fn applies(&self, context: Context) -> bool {
        self.condition.as_ref().is_none_or(|condition| condition.holds(context))
    }
}

/// The plugin that an id belongs to. No plugin that can be called has a dot in its name.
pub fn owner_of(id: &str) -> &str {
    id.split('.').next().unwrap_or_default()
}
