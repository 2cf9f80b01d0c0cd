//! The rules of what plugins add to an IDE: commands, menus, keys, views, status items, settings and languages.
//!
//! They are a crate and a WebAssembly module of their own, so that a host without contributions does not download
//! them.
//!
//! ```
//! use mortise_contribute::{Platform, Registry, Source};
//!
//! let mut registry = Registry::new(Platform::Linux);
//! let contributes = r#"{ "commands": [{ "command": "git.pull", "title": "Pull" }] }"#;
//! assert!(registry.declare("git", Source::Plugin, contributes).is_empty());
//! assert_eq!(registry.command("git.pull").unwrap().text("method"), Some("pull"));
//! ```

#![deny(missing_docs)]

mod declaration;
mod entry;
mod fields;
mod keymap;
mod keys;
mod languages;
mod menus;
mod order;
mod points;
mod registry;
mod schema;
mod when;

#[cfg(target_arch = "wasm32")]
mod bindings;

pub use entry::{Entry, Source};
pub use keys::Platform;
pub use registry::Registry;
pub use when::{Context, When};

/// A JSON object.
pub type Object = serde_json::Map<String, serde_json::Value>;
