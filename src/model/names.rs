//! Names of plugins, methods and events.

/// An interned name. A plugin's id is its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(pub u32);

impl Name {
    /// The host, which is no plugin and may do anything. It also stands for "no method".
    pub const HOST: Name = Name(0);
    /// The plugin that the host's permission hooks belong to.
    pub const MANAGER: Name = Name(1);
    /// The longest name, in UTF-16 units.
    pub const MAX_LENGTH: u32 = 1024;
}

/// What a client gives for a caller that it cannot tell.
pub const UNKNOWN_CALLER: &str = "(unknown)";

/// Whether a plugin with this name could be called, and told from every other. A dot would begin a service's name.
pub fn is_plugin_name(text: &str) -> bool {
    let length = text.encode_utf16().count();
    (1..=Name::MAX_LENGTH as usize).contains(&length) && !text.contains('.') && text != UNKNOWN_CALLER
}
