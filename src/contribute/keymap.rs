//! The choice among key bindings.

use std::collections::{BTreeMap, BTreeSet};

use crate::keys::Keys;
use crate::points::KEYBINDINGS;
use crate::{Entry, Object, Registry, Source};

impl Registry {
    /// The bindings of this platform that the user has not removed, from the first claim to a key to the last:
    /// the user's, the host's, then the other plugins' by name. Within one list, a later entry comes first.
    fn ranked_bindings(&self) -> Vec<(&Entry, &Keys)> {
        let of_source = |source| {
            let plugins = self.plugins.values().filter(move |plugin| plugin.source == source);
            plugins.filter_map(|plugin| plugin.points.get(KEYBINDINGS)).flat_map(|entries| entries.list.iter().rev())
        };
        fn target(entry: &Entry) -> (&str, Option<&str>) {
            (entry.text("command").unwrap_or_default(), entry.text("key"))
        }
        let mut removed = BTreeSet::new();
        removed.extend(self.user_keys.iter().map(target).filter_map(|(id, key)| Some((id.strip_prefix('-')?, key))));
        let is_kept = |entry: &&Entry| {
            let (command, key) = target(entry);
            !removed.contains(&(command, key)) && !removed.contains(&(command, None))
        };
        let declared = of_source(Source::Host).chain(of_source(Source::Plugin)).filter(is_kept);
        self.user_keys.iter().rev().chain(declared).filter_map(|entry| Some((entry, entry.keys.as_ref()?))).collect()
    }

    /// The bindings whose commands exist, in order of precedence. One is `active` if its keys would run it now.
    ///
    /// `is_granted(caller, command)` says whether a plugin may run another's command. Without that, its binding
    /// is left out, and takes the key from no other.
    pub fn keybindings(&self, is_granted: &dyn Fn(&str, &Entry) -> bool) -> Vec<Object> {
        let context = self.context(None);
        let mut taken = BTreeSet::new();
        // The first binding to claim a stroke decides whether it runs a command or begins a chord.
        let mut begins_chord = BTreeMap::new();
        let mut bindings = Vec::new();
        for (entry, keys) in self.ranked_bindings() {
            let Some(command) = entry.text("command").and_then(|id| self.command(id)) else { continue };
            if self.caller_for(entry).is_some_and(|caller| !is_granted(caller, command)) {
                continue;
            }
            let is_active = entry.applies(context)
                && command.applies(context)
                && *begins_chord.entry(keys.first_stroke()).or_insert(keys.is_chord()) == keys.is_chord()
                && taken.insert(keys.as_str());
            let mut fields = self.with_caller(entry);
            fields.insert("active".into(), is_active.into());
            bindings.push(fields);
        }
        bindings
    }
}
