//! What every plugin of one engine contributes, and the context that conditions are read in.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::declaration::{Declaration, Reader, read_json, with_paths};
use crate::entry::owner_of;
use crate::fields::{quoted, shortened};
use crate::points::{self, BUILT_IN};
use crate::schema::Validator;
use crate::{Context, Entry, Object, Platform, Source};

/// The contributions of one engine. Lists are in the order of the plugins' names, whichever was loaded first.
pub struct Registry {
    platform: Platform,
    context: Object,
    pub(crate) plugins: BTreeMap<String, Declaration>,
    pub(crate) user_keys: Vec<Entry>,
}

impl Registry {
    /// An empty registry, whose context has `isMac`, `isWindows` and `isLinux`.
    pub fn new(platform: Platform) -> Registry {
        let flags = ["isMac", "isWindows", "isLinux"].into_iter().zip(Platform::ALL);
        let mut context = Object::new();
        context.extend(flags.map(|(key, each)| (key.into(), (each == platform).into())));
        Registry { platform, context, plugins: BTreeMap::new(), user_keys: Vec::new() }
    }

    /// Replaces what a plugin contributes with its `contributes`, as JSON. Says what was left out, and why.
    pub fn declare(&mut self, owner: &str, source: Source, json: &str) -> Vec<String> {
        let mut reader = Reader::new(owner, source, self.platform);
        reader.read_contributes(json);
        let (declaration, problems) = reader.finish();
        self.plugins.insert(owner.into(), declaration);
        problems
    }

    /// Takes out all that a plugin contributes.
    pub fn withdraw(&mut self, owner: &str) {
        self.plugins.remove(owner);
    }

    /// Replaces the user's key bindings with a list, as JSON. Says what was left out, and why.
    pub fn set_user_keys(&mut self, json: &str) -> Vec<String> {
        let mut reader = Reader::new("", Source::User, self.platform);
        reader.read_user_keys(json);
        let (mut declaration, problems) = reader.finish();
        self.user_keys = declaration.points.remove(points::KEYBINDINGS).unwrap_or_default().list;
        problems
    }

    /// Sets context keys, and says whether that changed any. `null` unsets one.
    pub fn set_context(&mut self, values: Object) -> bool {
        let mut has_changed = false;
        for (key, value) in values {
            has_changed |= *self.context.get(&key).unwrap_or(&Value::Null) != value;
            if value.is_null() {
                self.context.remove(&key);
            } else {
                self.context.insert(key, value);
            }
        }
        has_changed
    }

    /// The host's context, under the keys of one place.
    pub fn context<'a>(&'a self, local: Option<&'a Object>) -> Context<'a> {
        Context { global: &self.context, local }
    }

    /// Whether a point is one that the registry reads itself.
    pub fn is_built_in(point: &str) -> bool {
        BUILT_IN.contains(&point)
    }

    /// Every entry of a built-in point, whatever its condition.
    pub fn entries<'a>(&'a self, point: &str) -> impl Iterator<Item = &'a Entry> {
        self.plugins.values().filter_map(move |plugin| plugin.points.get(point)).flat_map(|entries| &entries.list)
    }

    /// The points that a plugin names, which are not built in.
    pub fn other_points(&self, owner: &str) -> impl Iterator<Item = &str> {
        self.plugins.get(owner).into_iter().flat_map(|plugin| plugin.others.keys().map(String::as_str))
    }

    /// A plugin's entries for a point of the host's, unchecked, each with its path.
    pub fn other_entries(&self, owner: &str, point: &str) -> Vec<(String, Value)> {
        let value = self.plugins.get(owner).and_then(|plugin| plugin.others.get(point));
        with_paths(&format!("contributes.{}", shortened(point)), value.cloned().unwrap_or_default()).collect()
    }

    /// The command with this id.
    pub fn command(&self, id: &str) -> Option<&Entry> {
        self.find(points::COMMANDS, id)
    }

    /// The setting with this key.
    pub fn setting(&self, key: &str) -> Option<&Entry> {
        self.find(points::CONFIGURATION, key)
    }

    /// Checks a value, as JSON, against the schema of a setting.
    pub fn check_setting(&self, key: &str, json: &str) -> Result<(), String> {
        let schema = self.setting(key).and_then(|setting| setting.fields.get("schema"));
        let schema = schema.ok_or_else(|| format!("{} is not declared", quoted(key)))?;
        let checked = read_json(json).and_then(|value| Validator::default().check_value(schema, &value));
        checked.map_err(|problem| problem.describe(key))
    }

    fn find(&self, point: &str, id: &str) -> Option<&Entry> {
        self.plugins.get(owner_of(id))?.points.get(point)?.get(id)
    }

    /// The plugin that is judged as the caller when the user picks an entry, or `None` for the host.
    /// A plugin that points at another's command must not gain by it what its grants deny.
    pub(crate) fn caller_for<'a>(&self, entry: &'a Entry) -> Option<&'a str> {
        let owner = entry.text("owner")?;
        let is_foreign = owner_of(entry.text("command")?) != owner;
        (is_foreign && self.plugins.get(owner)?.source == Source::Plugin).then_some(owner)
    }

    /// An entry's fields, with its `caller` if it has one.
    pub(crate) fn with_caller(&self, entry: &Entry) -> Object {
        let mut fields = entry.fields.clone();
        if let Some(caller) = self.caller_for(entry) {
            fields.insert("caller".into(), caller.into());
        }
        fields
    }
}
