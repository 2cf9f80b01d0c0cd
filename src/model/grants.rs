//! Grants: what a profile's `permissions` allow, and what a plugin may say of itself and of others.

#[cfg(feature = "bindings")]
use wasm_bindgen::prelude::wasm_bindgen;

/// What a plugin may be granted.
#[cfg_attr(feature = "bindings", wasm_bindgen)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Right {
    /// To call a method.
    Call,
    /// To hear an event.
    Listen,
    /// To have the manager activate a plugin.
    Activate,
}

/// One entry of a profile's `permissions`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grant {
    /// `None` for the lone `*`, which grants every right.
    right: Option<Right>,
    /// `plugin.key`, `plugin` for activation, or what comes before a closing `*`.
    text: Box<str>,
    open_ended: bool,
}

/// A grant taken apart, for putting it into words. A part that is `None` sets no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GrantParts<'a> {
    /// What may be done.
    pub right: Option<Right>,
    /// To which plugin.
    pub plugin: Option<&'a str>,
    /// The one method or event.
    pub key: Option<&'a str>,
    /// How the methods or events begin.
    pub prefix: Option<&'a str>,
}

impl Grant {
    /// What [`Grant::parse`] reads, for a message about an entry that it does not.
    pub const FORMS: &str = "plugin.method, plugin.*, on:plugin.event, on:plugin.*, activate:plugin or *";

    /// Reads `files.read`, `files.*`, `on:files.changed`, `on:files.*`, `activate:files` or `*`.
    pub fn parse(entry: &str) -> Option<Grant> {
        let (right, pattern) = match (entry.strip_prefix("on:"), entry.strip_prefix("activate:")) {
            (Some(rest), _) => (Right::Listen, rest),
            (_, Some(rest)) => (Right::Activate, rest),
            _ => (Right::Call, entry),
        };
        let text = pattern.strip_suffix('*').unwrap_or(pattern);
        let open_ended = text.len() < pattern.len();
        let bytes = text.as_bytes();
        let well_formed = match (bytes.last(), open_ended) {
            (None | Some(b'.'), true) => text.is_empty() || right != Right::Activate,
            (Some(&last), false) => last != b'.' && (right == Right::Activate || bytes.contains(&b'.')),
            _ => false,
        };
        let right = (entry != "*").then_some(right);
        (well_formed && !bytes.contains(&b'*') && bytes.first() != Some(&b'.')).then(|| Grant {
            right,
            text: text.into(),
            open_ended,
        })
    }

    /// Its parts. The plugin of a method or an event is taken to end at the first dot.
    pub fn parts(&self) -> GrantParts<'_> {
        let text = &*self.text;
        let dot = text.bytes().position(|byte| byte == b'.').filter(|_| self.right != Some(Right::Activate));
        let part = |range| text.get(range).filter(|part: &&str| !part.is_empty());
        let rest = dot.and_then(|dot| part(dot + 1..text.len()));
        let (key, prefix) = if self.open_ended { (None, rest) } else { (rest, None) };
        GrantParts { right: self.right, plugin: part(0..dot.unwrap_or(text.len())), key, prefix }
    }

    /// Whether a plugin that has this grant gains nothing by `other`.
    pub fn includes(&self, other: &Grant) -> bool {
        // `files.*` does not include `files.disk.read`, which also reaches a plugin named `files.disk`.
        let is_inside = |rest: &str| self.text.is_empty() || !rest.as_bytes().contains(&b'.');
        let is_wider = self.open_ended && other.text.strip_prefix(&*self.text).is_some_and(is_inside);
        self == other || is_wider && (self.right.is_none() || self.right == other.right)
    }

    /// What is left of the pattern after `plugin.`, if it is about that plugin.
    fn key_for(&self, plugin: &str) -> Option<&str> {
        if self.text.is_empty() {
            return Some("");
        }
        self.text.strip_prefix(plugin)?.strip_prefix('.')
    }

    pub(crate) fn covers(&self, right: Right, plugin: &str, key: &str) -> bool {
        match (self.right, right) {
            (None, _) => true,
            (Some(Right::Activate), Right::Activate) => self.open_ended || *self.text == *plugin,
            // Such a grant would be of no use without the method that it is used through.
            (Some(Right::Activate), Right::Call) => plugin == "manager" && key == "activatePlugin",
            // A call starts its target, so whoever may call a plugin may start it.
            (Some(Right::Call), Right::Activate) => self.key_for(plugin).is_some(),
            (Some(own), _) => {
                let fits = |wanted| if self.open_ended { key.starts_with(wanted) } else { key == wanted };
                own == right && self.key_for(plugin).is_some_and(fits)
            }
        }
    }
}

/// The fields of a profile that carry rights, which only the host may change.
pub const GUARDED_FIELDS: [&str; 12] = [
    "canActivate",
    "permission",
    "permissions",
    "url",
    "location",
    "hash",
    "requires",
    "optional",
    "activationEvents",
    "contributes",
    "concurrent",
    "protocol",
];

#[cfg(test)]
mod tests {
    use super::{Grant, Right};

    #[test]
    fn a_grant_includes_another_only_if_it_covers_all_that_the_other_does() {
        let entries =
            "* a.* a.x a.xy a.x.* a.x.y ab.* ab.x on:* on:a.* on:a.x on:a.x.* activate:* activate:a activate:ab";
        let grants: Vec<_> = entries.split(' ').map(|entry| Grant::parse(entry).unwrap()).collect();
        let mut uses = Vec::new();
        for right in [Right::Call, Right::Listen, Right::Activate] {
            for plugin in ["a", "ab", "a.x", "manager"] {
                uses.extend(["x", "xy", "x.y", "x.z", "activatePlugin"].map(|key| (right, plugin, key)));
            }
        }
        for held in &grants {
            for wanted in &grants {
                let gains = uses.iter().any(|&(r, p, k)| wanted.covers(r, p, k) && !held.covers(r, p, k));
                assert_eq!(held.includes(wanted), !gains, "{held:?} {wanted:?}");
            }
        }
    }
}
