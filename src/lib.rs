//! A plugin engine for web IDEs.
//!
//! To host plugins in a Rust program, start at [`host`]. The other modules are the engine's parts, which the npm
//! package drives too. They are public for its tests, and may change in any release.
//!
//! [`kernel`] and [`protocol`] have no clock and no I/O. The rest compiles for any target, and runs only in a browser.

#![deny(missing_docs)]

pub mod kernel;
mod model;
pub mod protocol;

#[cfg(all(feature = "bindings", target_arch = "wasm32"))]
mod bindings;
#[cfg(feature = "connector")]
pub mod connector;
#[cfg(feature = "host")]
pub mod host;

/// Compiles the manual's example.
#[cfg(all(doctest, feature = "host"))]
#[doc = include_str!("../docs/rust-host.md")]
struct Manual;
